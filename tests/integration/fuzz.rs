//! Mutated grammars end in a result or an error, never a panic.
//!
//! The run is seeded and short. For a longer one: `FUZZ_CASES=1000000 FUZZ_SEED=2 cargo test --test integration fuzz`.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsc::{Error, Grammar, Options};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::common::{files_in, folder_with, project};

const SPLINTERS: &str = "( ) [ ] { } , ; : < > = * % $ ? ~ @ # \\ \" /* // --> .. - ^ & . 0 -1 1e38 1e999 0.5 \
    [] \"\" vec3(0,0,0) [[]] box(1,1,1) circle(1) error(\"\") x A F(x) ?(2,1) ?P(0,0) 雲 → （ \0 \
    for if else let in grow(1) step() ran(1) while param fn import module view assert \
    Axiom: Start: seed: ignore: Lsystem: endlsystem homomorphism decomposition #define #if #endif";

struct Mutator<'a> {
    random: ChaCha8Rng,
    corpus: &'a [Vec<&'a str>],
}

/// Words, numbers and single characters.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let piece;
        (piece, rest) = rest.split_at(word.max(rest.ceil_char_boundary(1)));
        pieces.push(piece);
    }
    pieces
}

impl<'a> Mutator<'a> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound.max(1)
    }

    fn stretch(&mut self, of: &[&'a str], longest: usize) -> Vec<&'a str> {
        of.iter().skip(self.below(of.len())).take(1 + self.below(longest)).copied().collect()
    }

    fn mutate(&mut self, mut text: Vec<&'a str>) -> String {
        let splinters: Vec<_> = SPLINTERS.split(' ').chain(["\n", "\n  "]).collect();
        for _ in 0..=self.below(2) {
            let other = &self.corpus[self.below(self.corpus.len())];
            let new = match self.below(5) {
                0 => Vec::new(),
                1 => self.stretch(&text, 1),
                2 => self.stretch(other, 30),
                _ => self.stretch(&splinters, 1),
            };
            let start = self.below(text.len());
            let end = text.len().min(start + self.below(2));
            text.splice(start..end, new);
        }
        text.concat()
    }
}

fn run(path: &std::path::Path) -> Result<(), Error> {
    let options =
        Options::new().steps(2).max_modules(5_000).max_iterations(5_000).max_triangles(100_000);
    let grammar = Grammar::load(path, &options)?;
    grammar.warnings();
    let mut derivation = grammar.derive()?;
    derivation.interpreted_string()?;
    derivation.scene().map(drop)
}

#[test]
fn mutated_grammars_never_panic() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (cases, seed): (u64, u64) = (setting("FUZZ_CASES", 3000), setting("FUZZ_SEED", 1));
    let paths = files_in(&project().join("tests"), &["lsys", "l"]);
    let without_expectations = |path| {
        let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        text.lines()
            .map(|line| format!("{}\n", line.split("//").next().unwrap()))
            .collect::<String>()
    };
    // Models built on the libraries take too long to be run by the thousand.
    let mut texts: Vec<_> =
        paths.iter().map(|path| (path.extension().unwrap(), without_expectations(path))).collect();
    texts.retain(|(_, text)| {
        !text.contains("import") && !text.contains("printf") && !text.contains("relief")
    });
    let corpus: Vec<_> = texts.iter().map(|(_, text)| pieces(text)).collect();
    let folder = folder_with(&[]);
    let try_case = |case: u64| {
        let mut mutator =
            Mutator { random: ChaCha8Rng::seed_from_u64(seed << 40 | case), corpus: &corpus };
        let index = mutator.below(corpus.len());
        let text = mutator.mutate(corpus[index].clone());
        let path = folder.path().join(case.to_string()).with_extension(texts[index].0);
        fs::write(&path, &text).unwrap();
        let outcome =
            catch_unwind(AssertUnwindSafe(|| run(&path).map_err(|error| error.to_string())));
        fs::remove_file(path).unwrap();
        outcome.map(|result| result.is_ok()).map_err(|_| text)
    };
    let outcomes: Vec<_> = (0..cases).into_par_iter().map(try_case).collect();
    let panics: Vec<_> =
        outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).take(10).collect();
    assert!(panics.is_empty(), "{}", panics.join("\n----------\n"));
    let drawn =
        outcomes.iter().filter(|outcome| outcome.as_ref().is_ok_and(|&is_drawn| is_drawn)).count();
    assert!(drawn as u64 > cases / 50, "too few mutants get as far as the turtle");
}
