//! The lines `name: value` that `.e` files and environments' parameter files consist of.

use crate::formats::cpfg::commands;
use crate::source::{Diagnostic, File, Sources, Span, closest};

pub(super) struct Directive<T> {
    pub name: T,
    /// All that follows the colon, with its leading spaces.
    pub value: String,
    pub span: Span,
}

/// The lines that start with a known name. As in vlab, case counts, and other lines only warn.
pub(super) fn read<T: Copy>(
    file: File,
    known: &[(&str, T)],
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Directive<T>> {
    let id = sources.add(file.into_source());
    let text = &sources.get(id).text;
    let mut directives = Vec::new();
    for command in commands(text) {
        let line = &text[command.range.clone()];
        let written = line.split(':').next().unwrap_or_default();
        let span = Span::new(id, command.range);
        if let Some(&(_, name)) = known.iter().find(|(name, _)| *name == written) {
            directives.push(Directive { name, value: command.arguments.to_owned(), span });
        } else if !["/*", "//", "#"].iter().any(|comment| line.starts_with(comment)) {
            let message = format!("`{written:.40}` is not known here, so the line is skipped");
            let guess = closest(written, known.iter().map(|(name, _)| *name));
            let name_span = Span { end: span.start + written.len() as u32, ..span };
            diagnostics.push(Diagnostic::warning(message).at(name_span).suggest(guess));
        }
    }
    directives
}

impl<T> Directive<T> {
    /// Whether the value is the word `yes`. Like vlab, it takes any other for `no`.
    pub fn says(&self, [yes, no]: [&str; 2], diagnostics: &mut Vec<Diagnostic>) -> bool {
        let word = self.value.split_whitespace().next().unwrap_or_default();
        if word != yes && word != no {
            let message = format!("`{word:.40}` is neither `{yes}` nor `{no}`, so it means `{no}`");
            diagnostics.push(Diagnostic::warning(message).at(self.span));
        }
        word == yes
    }
}
