//! The cloud library, through its grammar.

use lsc::{Derivation, Grammar, Options};

fn cloud(steps: usize, values: &[(&str, &str)]) -> Derivation {
    let define = |options: Options, (name, value): &(&str, &str)| options.define(name, value);
    let options = values.iter().fold(Options::new().steps(steps), define);
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/clouds.lsys");
    Grammar::load(path, &options).unwrap().derive().unwrap()
}

/// The first parameter of each module with a name.
fn parameters(string: &str, name: &str) -> Vec<f32> {
    let first = |rest: &str| rest.split([',', ')']).next().unwrap().parse().unwrap();
    string.split(&format!("{name}(")).skip(1).map(first).collect()
}

#[test]
fn the_first_head_has_the_figures_of_the_thesis() {
    let string = cloud(25, &[("head", "1"), ("tail", "0")]).interpreted_string().unwrap();
    let balls = parameters(&string, "@O");
    assert_eq!((balls.len(), balls[0]), (6, 2.5));
    assert!(balls[..5].windows(2).all(|pair| (0.0..0.5).contains(&(pair[1] - pair[0]))));
    assert_eq!(string.matches("-(80)\\(11)f(2)").count(), 5);
    assert_eq!(string.matches("-(15)f(0.9)-(15)/(5)").count(), 10);
    let widths = parameters(&string.replace("@#", "@"), "#");
    assert_eq!(widths[0], 1.6);
    assert!(widths.windows(2).all(|pair| (pair[1] / pair[0] - 0.87).abs() < 1e-3));
}

#[test]
fn each_structure_has_its_number_of_clouds() {
    let heads = |structure: usize, second: &str, levels: &str| {
        let structure = structure.to_string();
        let values = [
            ("structure", &*structure),
            ("second", second),
            ("levels", levels),
            ("head", "1"),
            ("tail", "0"),
        ];
        cloud(9, &values).string().matches("CloudBall(2.5,").count()
    };
    let counts: Vec<_> = (1..=10).map(|structure| heads(structure, "0", "1")).collect();
    assert_eq!(counts, [1, 2, 3, 4, 5, 3, 4, 5, 5, 5]);
    assert_eq!(heads(3, "2", "4"), 3 + 6 + 18 + 36);
    assert_eq!(heads(5, "0", "2"), 5 + 2 * 4);
}

#[test]
fn the_head_or_the_tail_grows_first_and_all_is_grown_by_step_25() {
    let bounds = |steps, first| cloud(steps, &[("first", first)]).scene().unwrap().bounds();
    let ([head_min, head_max], [tail_min, tail_max]) = (bounds(6, "head"), bounds(6, "tail"));
    assert!(head_min[0] < -3.0 && head_max[0] < 6.0);
    assert!(tail_min[0] > -1.0 && tail_max[0] > 6.0);
    assert_eq!(bounds(25, "tail"), bounds(40, "head"));
}
