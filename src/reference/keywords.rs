//! A line on each keyword. The parser's tables say which statements and directives there are.

use super::{Entry, Kind};
use crate::source::DIRECTIVES;
use crate::syntax::ast::{Moment, Stage};
use crate::syntax::{DECLARATIONS, HEADINGS, Heading};

/// Each with a use of it, its meaning, and whether cpfg has it.
const KEYWORDS: &[(&str, &str, &str, bool)] = &[
    ("if", "if (condition) { ... } else { ... }", "Chooses between statements or modules.", true),
    ("else", "if (condition) { ... } else { ... }", "For when the condition is 0.", true),
    ("while", "while (condition) { statements }", "Repeats while the condition holds.", true),
    ("do", "do { statements } while (condition);", "Runs once, then as `while`.", true),
    ("array", "array name[size] = {1, 2};", "In `define:`, an array of numbers.", true),
    ("for", "for (name in list) { modules }", "Repeats for each element of a list.", false),
    ("in", "for (name in list)", "Comes before a list, or a parameter's range or choices.", false),
    ("as", "import \"path\" as name", "Gives a library its own copy, reached as `name.x`.", false),
    ("private", "private let name = value", "Hides a declaration from importers.", false),
    ("with", "with (name: value, ...)", "Sets parameters for an `import` or a `grow`.", false),
    (
        "grow",
        "grow(steps, seed: n) with (name: value) { modules }",
        "Derives modules by themselves, and gives a mesh.",
        false,
    ),
];

pub(super) fn statements() -> impl Iterator<Item = Entry> {
    let entry = |in_cpfg| {
        move |&(name, heading): &(&str, Heading)| {
            let (rest, text) = statement(heading);
            Entry { in_cpfg, ..Entry::new(Kind::Statement, name, format!("{name}{rest}"), text) }
        }
    };
    HEADINGS.iter().map(entry(true)).chain(DECLARATIONS.iter().map(entry(false)))
}

pub(super) fn keywords() -> impl Iterator<Item = Entry> {
    KEYWORDS.iter().map(|&(name, signature, text, in_cpfg)| Entry {
        in_cpfg,
        ..Entry::new(Kind::Keyword, name, signature.to_owned(), text)
    })
}

pub(super) fn directives() -> impl Iterator<Item = Entry> {
    DIRECTIVES.iter().map(|name| Entry {
        in_cpfg: true,
        ..Entry::new(Kind::Directive, name, format!("#{name}"), "Works as in C's preprocessor.")
    })
}

/// What follows a statement's opening words, and what it means.
fn statement(heading: Heading) -> (&'static str, &'static str) {
    match heading {
        Heading::Lsystem => (": label", "Begins an L-system. Needed only if there are several."),
        Heading::EndLsystem => ("", "Ends an L-system."),
        Heading::Ring => ("", "For contexts, the string's end joins its start."),
        Heading::Seed => (": number", "The seed of the random numbers."),
        Heading::Random => (": lineage", "Keys a module's random numbers by its ancestry."),
        Heading::Steps => (": number", "The number of steps; 1 without it."),
        Heading::MaximumDepth => (": number", "How many levels deep this stage's rules go."),
        Heading::Ignore => (": modules", "Contexts pass over these modules."),
        Heading::Consider => (": modules", "Contexts pass over all but these modules."),
        Heading::Arrays => (": { array name[size] = {1, 2}; }", "Declares arrays of numbers."),
        Heading::Block(moment) => (": { statements }", block(moment)),
        Heading::Axiom => (": modules", "The string before the first step."),
        Heading::Section(Stage::Homomorphism) => ("", "The rules below are applied only to draw."),
        Heading::Section(_) => ("", "The rules below are applied within each step."),
        Heading::Import => (
            " \"path\" as name with (param: value)",
            "Brings in a library's names and rules; with `as`, a copy of its own.",
        ),
        Heading::Param => {
            (" name = value in least..most step s", "A constant that `-D` or the preview can set.")
        }
        Heading::Let => (" name = value", "Names a value."),
        Heading::Function => (" name(a, b) = value", "Defines a function."),
        Heading::Module => (" Name(a, b)", "Declares a module that has no rule."),
        Heading::Assert => {
            (" condition, \"message\"", "Refuses to run unless the condition holds.")
        }
        Heading::View => (" name: value, ...", "Settings for the turtle and for pictures."),
    }
}

fn block(moment: Moment) -> &'static str {
    match moment {
        Moment::Start => "Runs before the axiom. What it assigns to is global.",
        Moment::StartEach => "Runs before each step.",
        Moment::EndEach => "Runs after each step.",
        Moment::End => "Runs after the last step.",
    }
}
