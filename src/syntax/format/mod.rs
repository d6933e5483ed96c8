//! The formatter. It changes only white space and typographic characters, and keeps the author's
//! line breaks and the spacing between modules.

mod indentation;
mod lines;
mod spacing;

use super::layout::{self, Heading};
use super::typed::Typed;
use super::{lex, parse};
use crate::source::typed::parts;
use crate::source::{Defines, Diagnostic, Dialect, Files, Source, Sources, preprocess};

/// Why a text is left as it is.
pub(crate) struct Refusal {
    pub faults: Vec<Diagnostic>,
    pub sources: Sources,
}

/// The heading and the tokens of each statement, which is all that the parser sees.
#[derive(PartialEq)]
pub(crate) struct Meaning(Vec<(Option<Heading>, Vec<String>)>);

impl Meaning {
    pub fn of(source: Source, dialect: Dialect, files: &Files) -> Result<Self, Refusal> {
        let (mut sources, mut faults) = (Sources::default(), Vec::new());
        let file = sources.add(source);
        let expanded =
            preprocess(file, dialect, Defines::default(), &mut sources, files, &mut faults);
        parse(&expanded, dialect, &mut faults);
        if faults.iter().any(Diagnostic::is_error) {
            return Err(Refusal { faults, sources });
        }
        let tokens = lex(&expanded.text);
        let spelt = |statement: layout::Statement| {
            (statement.heading, statement.body.iter().map(|(t, _)| t.text().to_owned()).collect())
        };
        Ok(Self(
            layout::statements(&expanded.text, &tokens, dialect).into_iter().map(spelt).collect(),
        ))
    }

    /// Whether `source` would mean this, were `text` its text.
    pub fn is_that_of(&self, text: &str, source: &Source, dialect: Dialect, files: &Files) -> bool {
        let changed = Source { text: text.into(), ..source.clone() };
        Self::of(changed, dialect, files).is_ok_and(|meaning| meaning == *self)
    }
}

/// The formatted text of a file that parses, and its meaning, which is unchanged.
pub(crate) fn format(
    source: &Source,
    dialect: Dialect,
    files: &Files,
) -> Result<(String, Meaning), Refusal> {
    let meaning = Meaning::of(source.clone(), dialect, files)?;
    let plain = plain(&source.text);
    // Macros can hide where a statement starts, or join two tokens. Then less is changed.
    let attempts = [laid_out(&plain, dialect, true), laid_out(&plain, dialect, false), plain];
    let is_safe = |text: &String| meaning.is_that_of(text, source, dialect, files);
    let text = attempts.into_iter().find(is_safe).unwrap_or_else(|| source.text.to_string());
    Ok((text, meaning))
}

fn plain(text: &str) -> String {
    parts(text).iter().map(|part| part.plain(text)).collect()
}

fn laid_out(text: &str, dialect: Dialect, may_indent: bool) -> String {
    let typed = Typed::of(text, dialect);
    let lines = lines::of(text, &typed);
    let mut out = String::with_capacity(text.len());
    for (line, width) in lines.iter().zip(indentation::widths(&lines)) {
        if line.follows_blank && !out.is_empty() {
            out.push('\n');
        }
        match width.filter(|_| may_indent) {
            Some(width) => out.extend(std::iter::repeat_n(' ', width)),
            None => out.push_str(line.atoms[0].gap),
        }
        out.push_str(line.atoms[0].text);
        for pair in line.atoms.windows(2) {
            out.push_str(spacing::between(&pair[0], &pair[1]));
            out.push_str(pair[1].text);
        }
        out.truncate(out.trim_end_matches([' ', '\t']).len());
        out.push('\n');
    }
    out
}
