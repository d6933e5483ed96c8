//! Holds the VM's fast paths against an obvious rewriter, on generated grammars.

mod rewriter;

use lsc::{Grammar, Options};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use rewriter::{Formula, Module, Rule, System, has_value};

const NAMES: &[char] = &['A', 'B', 'C', 'D', '+'];

fn formula() -> impl Strategy<Value = Formula> {
    (0..4usize, -2..3i8, -3..4i8).prop_map(|(variable, scale, offset)| Formula {
        variable,
        scale: scale.into(),
        offset: offset.into(),
    })
}

/// Names with balanced brackets among them.
fn row(names: &'static [char], most: usize) -> impl Strategy<Value = Vec<char>> {
    let joined = move |part| {
        prop::collection::vec(part, 0..most).prop_map(|parts: Vec<Vec<char>>| parts.concat())
    };
    let name = select(names).prop_map(|name| vec![name]);
    let part = name.prop_recursive(2, 8, 3, move |part| {
        joined(part).prop_map(|row| [vec!['['], row, vec![']']].concat())
    });
    joined(part.boxed())
}

fn rule(produced: &'static [char]) -> impl Strategy<Value = Rule> {
    let names = |length| prop::collection::vec(select(NAMES), length);
    let right = prop_oneof![4 => names(0..2), 1 => row(&['A', 'C', '='], 3), 1 => Just(vec!['[', 'A', '=', ']', 'B'])];
    let successor =
        (row(produced, 4), prop::collection::vec(formula(), 4)).prop_map(|(names, formulas)| {
            names.into_iter().zip(formulas.into_iter().cycle()).collect()
        });
    let (left, strict) =
        (prop_oneof![names(0..1), names(0..3)], prop_oneof![names(1..2), names(1..3)]);
    (left, strict, right, prop::option::of(formula()), successor).prop_map(
        |(left, strict, right, condition, successor)| Rule {
            left,
            strict,
            right,
            condition,
            successor,
        },
    )
}

fn system() -> impl Strategy<Value = System> {
    let productions = select(vec![NAMES, NAMES, &['A', 'B', 'C', 'D', '+', '%']])
        .prop_flat_map(|names| prop::collection::vec(rule(names), 2..9));
    (row(NAMES, 8), any::<bool>(), productions, prop::collection::vec(rule(NAMES), 0..3), 1..3usize)
        .prop_map(|(names, ignores_turns, productions, decomposition, depth)| {
            let module =
                |(at, name)| Module { name, value: has_value(name).then_some((at % 3) as f32) };
            let axiom =
                names.into_iter().chain("ABC[A+D]B".chars()).enumerate().map(module).collect();
            System { axiom, ignores_turns, productions, decomposition, depth }
        })
}

fn spelt(word: &[Module], separator: &str) -> String {
    let spell = |module: &Module| match module.value {
        Some(value) => format!("{}({value}){separator}", module.name),
        None => format!("{}{separator}", module.name),
    };
    word.iter().map(spell).collect()
}

fn rule_text(rule: &Rule) -> String {
    let mut bound = 0;
    let mut pattern = |names: &[char]| -> String {
        let spell = |&name: &char| {
            bound += usize::from(has_value(name));
            if has_value(name) { format!("{name}(v{}) ", bound - 1) } else { format!("{name} ") }
        };
        if names.is_empty() { "* ".into() } else { names.iter().map(spell).collect() }
    };
    let head =
        format!("{}< {}> {}", pattern(&rule.left), pattern(&rule.strict), pattern(&rule.right));
    let formula = |Formula { variable, scale, offset }: &Formula| match bound {
        0 => format!("{scale} * 1 + {offset}"),
        _ => format!("{scale} * v{} + {offset}", variable % bound),
    };
    let module = |(name, value): &(char, Formula)| {
        if has_value(*name) { format!("{name}({}) ", formula(value)) } else { format!("{name} ") }
    };
    let successor = if rule.successor.is_empty() {
        "*".into()
    } else {
        rule.successor.iter().map(module).collect::<String>()
    };
    let condition =
        rule.condition.as_ref().map_or("*".into(), |condition| formula(condition) + " > 0");
    format!("{head}: {condition} --> {successor}\n")
}

fn assert_agrees(system: &System, copies: usize, steps: usize, threads: &[usize]) {
    let rules = |rules: &[Rule]| rules.iter().map(rule_text).collect::<String>();
    let text = format!(
        "ignore: {}\nAxiom: for (i in 0..{copies}) {{ {} }}\n{}decomposition\nmaximum depth: {}\n{}",
        if system.ignores_turns { "+" } else { "" },
        spelt(&system.axiom, " "),
        rules(&system.productions),
        system.depth,
        rules(&system.decomposition),
    );
    let mut word = vec![system.axiom.clone(); copies].concat();
    let mut taken = 0;
    while taken < steps && word.len() < 100_000 {
        (word, taken) = (system.step(&word), taken + 1);
    }
    let grammar = Grammar::compile(&text, &Options::new().steps(taken)).unwrap();
    for &count in threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        let string = pool.install(|| grammar.derive().unwrap().string());
        assert!(string == spelt(&word, ""), "on {count} threads after {taken} steps:\n{text}");
    }
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(seeded(400))]
    #[test]
    fn short_strings_agree(system in system()) {
        assert_agrees(&system, 1, 4, &[1]);
    }
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn plain_substitutions_agree(
        rows in prop::collection::vec(row(&['C', 'D', '+'], 14), 2),
        copies in select(vec![1, 9000]),
    ) {
        let unused = Formula { variable: 0, scale: 0.0, offset: 0.0 };
        let rule = |(name, row): (char, &Vec<char>)| Rule {
            left: Vec::new(),
            strict: vec![name],
            right: Vec::new(),
            condition: None,
            successor: row.iter().map(|&name| (name, unused.clone())).collect(),
        };
        let system = System {
            axiom: "C[D]".chars().map(|name| Module { name, value: None }).collect(),
            ignores_turns: false,
            productions: "CD".chars().zip(&rows).map(rule).collect(),
            decomposition: Vec::new(),
            depth: 1,
        };
        assert_agrees(&system, copies, 3, &[1, 2]);
    }

    #[test]
    fn strings_of_many_chunks_agree_on_any_number_of_threads(system in system()) {
        assert_agrees(&system, 50_000 / system.axiom.len(), 2, &[1, 2, 7]);
    }
}
