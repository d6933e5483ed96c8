//! The examples in the tables of built-ins.

use rayon::prelude::*;

use crate::builtins::{FUNCTIONS, MODULES, SETTINGS};
use crate::{Error, Grammar, Options};

fn warnings_of(example: &str) -> Result<Vec<String>, Error> {
    let grammar = Grammar::compile(example, &Options::new())?;
    let mut derivation = grammar.derive()?;
    derivation.draw()?;
    let remarks = grammar.warnings().into_iter().chain(derivation.take_warnings());
    Ok(remarks.filter(|remark| remark.starts_with("warning")).collect())
}

#[test]
fn every_example_shows_its_built_in_and_runs_without_a_warning() {
    let functions = FUNCTIONS.iter().flat_map(|(_, topic)| *topic).map(|f| (f.name(), f.example));
    let modules = MODULES.iter().flat_map(|(_, topic)| *topic).map(|m| (m.name, m.example));
    let examples: Vec<_> =
        functions.chain(modules).chain(SETTINGS.iter().map(|s| (s.name, s.example))).collect();
    let failure = |&(name, example): &(&str, &str)| match warnings_of(example) {
        _ if !example.contains(name) => Some(format!("{name}: its example doesn't use it")),
        // `?E` always warns that no environment program is there.
        Ok(warnings) if warnings.is_empty() || name == "?E" => None,
        Ok(warnings) => Some(format!("{name}: {}", warnings.concat())),
        Err(error) => Some(format!("{name}: {error}")),
    };
    let failures: Vec<String> = examples.par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
