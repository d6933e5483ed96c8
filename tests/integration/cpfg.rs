//! What goes with cpfg's dialect, and takes more than a script to test.

use lsc::{Grammar, Options, Picture};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{folder_with, lsc};

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["x", "z", "h", "1", "ran(1)"][..]).prop_map(str::to_owned);
    let shapes = ["(A+B)", "(A<B)", "(A>B)", "(A&&B)", "(A||B)", "(A?B:C)", "(!A)", "t[A]"];
    leaf.prop_recursive(3, 12, 3, move |inner| {
        (prop::sample::select(shapes.to_vec()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(shape, [a, b, c])| shape.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The added term is 0, and makes the whole expression one that needs the stack.
    #[test]
    fn plain_logic_gives_what_the_stack_does(all in prop::collection::vec(expression(), 50)) {
        let [plain, stacked] = ["0", "0*((z+2)||z)"].map(|zero| {
            let modules: String = all.iter().map(|it| format!("B({it}+{zero},ran(1))")).collect();
            let text = format!(
                "Define: {{array t[2] = {{0, 3}};}}\nAxiom: A(2,0,0.5)\nA(x,z,h) --> {modules}\n"
            );
            let folder = folder_with(&[("m.l", &text)]);
            let grammar = Grammar::load(folder.path().join("m.l"), &Options::new()).unwrap();
            grammar.derive().unwrap().string()
        });
        prop_assert_eq!(plain, stacked);
    }
}

#[test]
fn the_names_of_a_function_set_are_defined_as_written() {
    let function = |name: &str, y: u8| {
        format!(
            "fver 1 1\nname: {name}\nsamples: 5\nflip: off\npoints: 4\n0 {y}\n0.3 {y}\n0.7 {y}\n1 {y}\n"
        )
    };
    let set = format!("funcgalleryver 1 1\nitems: 2\n{}{}", function("Bend", 3), function("y", 4));
    let folder = folder_with(&[
        ("m.l", "Axiom: A(9)\nA(lone) --> F(func(Bend,0),func(y,0),func(LONE,0),lone)\n"),
        ("m.v", "function set: all.fset\nfunction: lone.func\n"),
        ("all.fset", &set),
        ("lone.func", &function("lone", 5)),
    ]);
    assert_eq!(lsc(folder.path(), &["derive", "m.l", "-o", "-"]).succeeds(), "F(3,4,5,9)\n");
}

#[test]
fn a_seedling_with_a_long_animation_is_told_its_steps() {
    let told = |last: &str, flags: &[&str]| {
        let frames = format!("last frame: {last}\n");
        let folder = folder_with(&[("m.l", "Axiom: FA\nA --> FA\n"), ("m.a", &frames)]);
        lsc(folder.path(), &[&["derive", "m.l"], flags].concat()).stderr
    };
    assert!(told("40", &[]).contains("try --steps 40"));
    for stderr in [told("4", &[]), told("40", &["--steps", "2"])] {
        assert!(!stderr.contains("try --steps"), "{stderr}");
    }
}

#[test]
fn hairlines_are_explained_if_there_are_widths_and_no_view_file() {
    let is_told = |files: &[(&str, &str)]| {
        lsc(folder_with(files).path(), &["derive", "m.l"]).stderr.contains("hairlines")
    };
    assert!(is_told(&[("m.l", "Axiom: !(0.1)F")]));
    assert!(!is_told(&[("m.l", "Axiom: F")]));
    assert!(!is_told(&[("m.l", "Axiom: !(0.1)F"), ("m.v", "line style: pixel")]));
}

/// The middle of a square that faces the eye. Its red is ambient, its green diffuse and its blue
/// specular, and a ball lies between it and the direction 1, 0, 1.
fn square_under(view: &str) -> [u8; 3] {
    let model = "Axiom: ;(1) [@M(-2,-2,0) {.f(4)-(90)f(4)-(90)f(4)}] @M(1.5,0,1.5) @O(1)";
    let folder = folder_with(&[("m.l", model), ("m.v", view)]);
    let material = [1, 0, 100, 0, 0, 0, 200, 0, 0, 0, 0, 0, 0, 200, 10];
    std::fs::write(folder.path().join("m.mat"), material).unwrap();
    let grammar = Grammar::load(folder.path().join("m.l"), &Options::new()).unwrap();
    let mut picture = Picture::default();
    picture.size = [101; 2];
    let pixels = grammar.derive().unwrap().scene().unwrap().pixels(&picture);
    *pixels.unwrap()[101 * 50 + 50].first_chunk().unwrap()
}

#[test]
fn materials_are_lit_as_in_opengl() {
    for (view, expected) in [
        ("render mode: filled", [0, 200, 0]),
        ("render mode: shaded", [120, 0, 0]),
        // The cosines are those of 45 degrees, and for the highlight of 22.5 to the tenth power.
        ("render mode: shaded\nlight direction: 1,0,1", [120, 141, 91]),
        ("render mode: shadows\nlight direction: 1,0,1", [120, 28, 0]),
        ("render mode: shadows\nlight direction: 1,0,1\nshadow map: color: 0 0.5 0", [120, 71, 0]),
        ("render mode: shaded\nlight: V: 0 0 1 A: 0.3 0 0 D: 0 0.5 0 S: 0 0 0.25", [50, 100, 50]),
        ("render mode: shaded\nlight: O: 0 0 3 T: 1 1 0", [45, 50, 50]),
        ("render mode: shaded\nlight: O: 0 0 3 P: 1 0 -1 0 30", [20, 0, 0]),
    ] {
        let found = square_under(view);
        let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2);
        assert!(is_near, "{view}: {found:?}");
    }
}
