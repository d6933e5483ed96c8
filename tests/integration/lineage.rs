//! Under `random: lineage`, an edit leaves the rest of the plant as it was.

use lsc::{Grammar, Options};

const PLANT: &str = "random: lineage
param twigs = 1
param buds = 0
fn jitter(x) = x + ran(1)
derivation length: 5
Axiom: for (i in 0..twigs) { f(ran(1)) } Apex(ran(1))
// more
Apex(x) --> for (i in 0..twigs) { [ Twig(jitter(0)) ] } if (buds) { @O(ran(1)) }
    Node(2) G(jitter(x)) [ Apex(ran(1)) ] Apex(x)
Twig(x) --> Twig(ran(1))
decomposition
maximum depth: 3
Node(n) : n > 0 --> G(ran(1)) Node(n - 1)
Node(n) --> Leaf(0)
homomorphism
Leaf(age) --> G(ran(1))";

/// The parameter of each `G` that is drawn.
fn stems(text: &str, options: Options) -> Vec<String> {
    let drawn = Grammar::compile(text, &options).unwrap().derive().unwrap().interpreted_string();
    let value = |rest: &str| rest.split(')').next().unwrap().to_owned();
    drawn.unwrap().split("G(").skip(1).map(value).collect()
}

#[test]
fn sliders_and_rules_change_only_what_they_touch() {
    let plain = stems(PLANT, Options::new());
    let mut distinct = plain.clone();
    distinct.sort();
    distinct.dedup();
    assert_eq!((plain.len(), distinct.len()), (31 * 4, 31 * 4));
    for (name, value) in [("twigs", 0), ("twigs", 3), ("buds", 1)] {
        assert_eq!(stems(PLANT, Options::new().define(name, value)), plain, "{name} = {value}");
    }
    for rule in ["Apex(x) : ran(1) > 2 --> F", "Twig(x) --> F Twig(x)", "Leaf(t) --> Leaf(t + 1)"] {
        assert_eq!(stems(&PLANT.replace("// more", rule), Options::new()), plain, "{rule}");
    }
    assert_ne!(stems(PLANT, Options::new().seed(1)), plain);
}

#[test]
fn a_leaf_keeps_its_look_as_it_ages_and_the_stem_grows() {
    let text = "random: lineage\nAxiom: A Leaf(0)\nA --> F A\nLeaf(t) : t < 2 --> Leaf(t + 1)
homomorphism\nLeaf(t) --> G(ran(1))";
    let looks: Vec<_> = (0..5).map(|steps| stems(text, Options::new().steps(steps))).collect();
    assert!(looks[0].len() == 1 && looks.iter().all(|look| *look == looks[0]), "{looks:?}");
}

#[test]
fn a_module_that_waits_draws_anew_in_each_step() {
    let text = "random: lineage\nAxiom: for (i in 0..2000) { B }\nB : ran(1) < 0.25 --> G(1)";
    let opened = |steps| stems(text, Options::new().steps(steps)).len() as f64 / 2000.0;
    assert!((opened(1) - 0.25).abs() < 0.03 && (opened(3) - 0.578).abs() < 0.03);
}
