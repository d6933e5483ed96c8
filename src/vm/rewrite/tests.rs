//! Holds batches, images and threads to the machine, on grammars made at random.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::source::Source;
use crate::stable_hash::mix;
use crate::vm::{Manner, Printer};
use crate::{Grammar, Options};

/// `GRAMMARS=N` in the environment asks for more.
const GRAMMARS: u64 = 200;
const MAX_MODULES: usize = 3000;

/// Each module's name and number of parameters.
const MODULES: [(&str, usize); 6] = [("A", 1), ("B", 2), ("C", 0), ("D", 1), ("F", 1), ("+", 0)];

struct Writer {
    state: u64,
    is_cpfg: bool,
    /// How likely the features are that this grammar has at all, in percent.
    draws: u64,
    effects: u64,
    contexts: u64,
    faults: u64,
    skips: u64,
    weights: u64,
    names: Vec<String>,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let rate = |salt, percent| if mix(seed, salt) % 5 < 2 { percent } else { 0 };
        Self {
            state: seed,
            is_cpfg: seed.is_multiple_of(2),
            draws: rate(1, 15),
            effects: rate(2, 15),
            contexts: rate(3, 40),
            faults: rate(4, 4),
            skips: rate(5, 12),
            weights: rate(6, 70),
            names: Vec::new(),
        }
    }

    fn below(&mut self, count: usize) -> usize {
        self.state = mix(self.state, 1);
        (self.state % count as u64) as usize
    }

    fn chance(&mut self, percent: u64) -> bool {
        (self.below(100) as u64) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn leaf(&mut self) -> String {
        if self.chance(self.draws) {
            return self.pick(&["ran(3)", "ran(3)", "ran(1)", "nran(1, 1)"]).into();
        }
        if self.names.is_empty() || self.chance(30) {
            return self.pick(&["1", "2", "0.5", "3", "g", "h", "t[1]"]).into();
        }
        let place = self.below(self.names.len());
        self.names[place].clone()
    }

    fn number(&mut self, depth: usize) -> String {
        if depth == 0 || self.chance(25) {
            return self.leaf();
        }
        let [x, y] = [(); 2].map(|()| self.number(depth - 1));
        if self.chance(self.faults) {
            let risks = [format!("{x} / ({y})"), format!("t[{x}]"), format!("sqrt({x} - 0.2)")];
            return risks[self.below(3)].clone();
        }
        match self.below(11) {
            0 | 1 => format!("({x} + {y})"),
            2 => format!("({x} - {y})"),
            3 => format!("({x} * 0.7)"),
            4 => format!("({x} / (1 + fabs({y})))"),
            5 => format!("({x} % 3)"),
            6 => format!("sin(40 * {x})"),
            7 => format!("(fabs({x}) ^ 0.6)"),
            8 => format!("({} ? {x} : {y})", self.condition(depth - 1)),
            9 => format!("t[floor(fabs({x})) % 3]"),
            _ => format!("mean({x}, {y})"),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        if depth > 0 && self.chance(25) {
            let join = self.pick(&["&&", "||"]);
            return format!("({} {join} {})", self.condition(depth - 1), self.condition(depth - 1));
        }
        let (x, test) = (self.number(depth), self.pick(&["<", "<=", ">", "!=", "=="]));
        format!("{x} {test} {}", self.pick(&["1", "2", "0.5"]))
    }

    fn module(
        &mut self,
        (name, width): (&str, usize),
        value: impl Fn(&mut Self) -> String,
    ) -> String {
        let values: Vec<_> = (0..width).map(|_| value(self)).collect();
        if width == 0 { format!("{name} ") } else { format!("{name}({}) ", values.join(", ")) }
    }

    fn pattern(&mut self, module: (&str, usize)) -> String {
        self.module(module, |this| {
            this.names.push(format!("p{}", this.names.len()));
            this.names[this.names.len() - 1].clone()
        })
    }

    fn any_pattern(&mut self) -> String {
        let module = self.pick(&MODULES);
        self.pattern(module)
    }

    fn row(&mut self, most: usize) -> String {
        let piece = |_| match self.below(6) {
            0 if self.chance(self.skips) => "[ C % F(1) ] ".into(),
            0 if most > 2 => format!("[ {}] ", self.row(2)),
            _ => {
                let module = self.pick(&MODULES);
                self.module(module, |this| this.number(2))
            }
        };
        (0..most).map(piece).collect()
    }

    fn block(&mut self) -> String {
        if self.chance(self.effects) {
            return self.pick(&["{ g = g + 0.25; }", "{ t[1] = 3 - t[1]; }"]).into();
        }
        if !self.chance(20) {
            return String::new();
        }
        let (name, value) = (format!("v{}", self.names.len()), self.number(2));
        let change = format!("if ({}) {{ {name} = {}; }}", self.condition(1), self.number(1));
        self.names.push(name.clone());
        format!("{{ {name} = {value}; {change} }}")
    }

    fn rule(&mut self, module: (&str, usize), is_production: bool) -> String {
        self.names.clear();
        let mut text = String::new();
        if self.chance(self.contexts) {
            text += &format!("{}< ", self.any_pattern());
        }
        text += &self.pattern(module);
        if self.chance(self.skips) {
            text += &self.any_pattern();
        }
        if self.chance(self.contexts) {
            let branch =
                if self.chance(30) { format!("[ {}] ", self.any_pattern()) } else { String::new() };
            text += &format!("> {branch}{}", self.any_pattern());
        }
        let has_guard = self.chance(60);
        if has_guard {
            text += &format!(": {} {} ", self.block(), self.condition(2));
        }
        let weight = match self.below(4) {
            _ if !(is_production && self.chance(self.weights)) => String::new(),
            0 => format!(": fabs({})", self.number(1)),
            _ => format!(": {}", self.pick(&["1", "2", "0.5", "0"])),
        };
        if has_guard {
            text += &self.block();
        }
        let length = self.pick(&[1, 2, 2, 3, 4, 9]);
        let successor = match self.chance(35) {
            true => self.module(module, |this| this.number(3)),
            false => self.row(length),
        };
        format!("{text} --> {successor}{weight}\n")
    }

    fn rules(&mut self, count: usize, is_production: bool) -> String {
        let rule = |_| {
            let module = self.pick(&MODULES[..5]);
            self.rule(module, is_production)
        };
        (0..count).map(rule).collect()
    }

    fn grammar(&mut self) -> String {
        let mut text = String::from(match self.is_cpfg {
            true => "#define mean(x, y) ((x + y) / 2)\nLsystem: 1\n",
            false => "fn mean(x, y) = (x + y) / 2\n",
        });
        text += if self.weights > 0 { "seed: 5\n" } else { "" };
        text += self.pick(&["", "", "ignore: + C\n", "ring lsystem\n"]);
        text += if !self.is_cpfg && self.chance(15) { "random: lineage\n" } else { "" };
        text += "Define: { array t[3] = {2, 1, 0.5}; }\nStart: { g = 1; h = 2; }\n";
        text += "EndEach: { h = h + 0.5; }\nderivation length: 5\n";
        let (draws, faults) = (std::mem::take(&mut self.draws), std::mem::take(&mut self.faults));
        text += &format!("Axiom: {}\n", self.row(60));
        (self.draws, self.faults) = (draws, faults);
        text += &self.rules(8, true);
        for (heading, percent) in [("decomposition", 25), ("homomorphism", 50)] {
            if self.chance(percent) {
                let depth = 1 + self.below(2);
                text += &format!("{heading}\nmaximum depth: {depth}\n{}", self.rules(3, false));
            }
        }
        text + if self.is_cpfg { "endlsystem\n" } else { "" }
    }
}

/// The string after each step and after the homomorphism, or the error, and the warnings.
fn outcome(name: &str, text: &str, manner: Manner) -> (Vec<String>, BTreeSet<String>) {
    let mut options = Options::new();
    (options.controls.manner, options.controls.printer) = (manner, Printer::Muted);
    let grammar =
        Grammar::from_source(Source::unsaved(name, text.as_bytes()), &options, options.files());
    let mut derivation =
        grammar.and_then(|it| it.start()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut strings = Vec::new();
    let last = loop {
        match derivation.advance() {
            Ok(true) if derivation.modules() < MAX_MODULES => strings.push(derivation.string()),
            Ok(_) => break derivation.interpreted_string(),
            Err(error) => break Err(error),
        }
    };
    // Other threads go on for a while after an error, and may warn.
    let warnings = derivation.take_warnings().into_iter().filter(|_| last.is_ok()).collect();
    strings.push(last.unwrap_or_else(|error| {
        error.to_string().lines().filter(|it| !it.starts_with("warning")).collect()
    }));
    (strings, warnings)
}

fn assert_same_in_any_manner(name: &str, text: &str) -> usize {
    let expected = outcome(name, text, Manner::Singly);
    for manner in [Manner::Usual, Manner::InSmallChunks] {
        assert!(outcome(name, text, manner) == expected, "{manner:?} differs in {name}:\n{text}");
    }
    expected.0.len()
}

#[test]
fn any_grammar_gives_what_the_machine_alone_does() {
    let count = std::env::var("GRAMMARS").map_or(GRAMMARS, |count| count.parse().unwrap());
    let steps = |seed| {
        let mut writer = Writer::new(seed);
        let name = if writer.is_cpfg { "model.l" } else { "model.lsys" };
        assert_same_in_any_manner(name, &writer.grammar())
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let steps: usize = pool.install(|| (0..count).into_par_iter().map(steps).sum());
    assert!(steps as u64 > 3 * count, "too many of the grammars fail early");
}

#[test]
fn images_give_what_the_machine_alone_does() {
    let text = "derivation length: 7\nAxiom: X\nX --> F[+X]YF[-X]\nF --> FF\nY --> *\n";
    assert!(assert_same_in_any_manner("model.lsys", text) > 4);
}
