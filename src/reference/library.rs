//! The entries of the standard library: whatever has a `///` comment.

use super::declared::opening_comment;
use super::{Describer, Entry, Kind};
use crate::Options;
use crate::check::Target;
use crate::model::Analysis;
use crate::source::bundled::{GRAMMARS, STDLIB};
use crate::source::{Dialect, FileId, Files, Source};
use crate::syntax::Heading;
use crate::syntax::typed::{Role, Typed};

/// An entry for each library, with its text.
pub(crate) fn libraries() -> impl Iterator<Item = (Entry, &'static str)> {
    STDLIB.iter().filter_map(|&(file, text)| {
        let name = format!("std/{}", file.strip_suffix(".lsys")?);
        let entry =
            Entry::new(Kind::Library, &name, format!("import \"{name}\""), &opening_comment(text));
        Some((Entry { topic: name, ..entry }, text))
    })
}

/// The documented names of one library, in the order of its text. `with_all_params` adds those
/// parameters that it has from its imports.
pub(crate) fn library_entries(library: &Entry, text: &str, with_all_params: bool) -> Vec<Entry> {
    let source = Source::unsaved(&library.name, text.as_bytes());
    let analysis = Analysis::of(source, &Options::new(), &Files::default());
    let describer = Describer { analysis: &analysis, shows_types: false };
    let mut definitions = analysis.checked.references.0.clone();
    let is_param = |target| matches!(target, Target::Constant(index) if analysis.checked.constants[index].param.is_some());
    definitions.retain(|reference| {
        let is_own = reference.span.file == FileId(0);
        reference.is_definition && (is_own || with_all_params && is_param(reference.target))
    });
    definitions.sort_by_key(|reference| reference.span);
    let mut entries: Vec<Entry> = Vec::new();
    for entry in definitions.iter().filter_map(|reference| describer.target(reference.target)) {
        if !entry.text.is_empty() && entries.iter().all(|e| e.signatures != entry.signatures) {
            let usage = usage(&entry, text).map_or_else(String::new, |line| format!("\n{line}"));
            let example = format!("{}{usage}", library.signatures[0]);
            entries.push(Entry { topic: library.name.clone(), example, ..entry });
        }
    }
    entries
}

/// The statements of a library that define a name, with their comments. A rule that belongs to a
/// stage comes under its heading, as one that replaces it must.
pub(crate) fn definitions(text: &str, name: &str) -> String {
    let (mut found, mut heading) = (String::new(), None);
    for passage in Typed::of(text, Dialect::Lsys).passages {
        let (range, mut words) = (passage.range(), passage.lexemes.iter());
        let defined = match passage.heading {
            Some(Heading::Section(_)) => {
                heading = Some(&text[range]);
                continue;
            }
            Some(Heading::Param | Heading::Let | Heading::Function | Heading::Module) => {
                words.find(|word| word.role != Role::Heading)
            }
            Some(_) => None,
            // The predecessor follows any left context.
            None => match words.clone().find(|word| word.role == Role::Infix) {
                Some(sign) if sign.text == "<" => {
                    words.skip_while(|it| it.role != Role::Infix).nth(1)
                }
                _ => words.next(),
            },
        };
        if defined.is_some_and(|word| word.text == name) {
            let stage = heading.take_if(|_| passage.heading.is_none());
            let above = text[..range.start].lines().rev().take_while(|line| line.starts_with("//"));
            let start = range.start - above.map(|line| line.len() + 1).sum::<usize>();
            found.extend(
                stage.into_iter().chain([&text[start..range.end]]).flat_map(|it| [it, "\n"]),
            );
        }
    }
    found
}

/// The shortest line of the library or of a bundled grammar that calls a function or a module.
fn usage<'t>(entry: &Entry, library: &'t str) -> Option<&'t str> {
    let call = format!("{}(", entry.name);
    let calls = |line: &&str| {
        line.match_indices(&call).any(|(at, _)| {
            let before = &line[..at];
            let is_definition = before.is_empty() || before == "fn " || before == "module ";
            !is_definition && !before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
        })
    };
    let is_whole = |line: &&str| line.matches('(').count() == line.matches(')').count();
    let lines = GRAMMARS.iter().map(|(_, text)| *text).chain([library]).flat_map(str::lines);
    let uses = lines.filter(calls).filter(is_whole).map(str::trim);
    uses.filter(|line| !line.starts_with("//")).min_by_key(|line| line.len())
}
