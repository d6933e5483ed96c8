//! The one diagnostic type, and its rendering.

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use super::{Sources, Span};

/// A line longer than this is not quoted, since it would bury the message.
const MAX_QUOTED_LINE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
    /// Something the user should be told that is nobody's fault.
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    pub span: Option<Span>,
    pub message: String,
    pub hints: Vec<String>,
    /// Other places that led here, each with words that "at PLACE" completes.
    pub related: Vec<(Span, String)>,
    /// Text that mends the fault when it replaces the span.
    pub fix: Option<String>,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self { severity, span: None, message, hints: Vec::new(), related: Vec::new(), fix: None }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    pub fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Offers `name`, if there is one, in place of the span's text.
    pub fn suggest(mut self, name: Option<&str>) -> Self {
        if let Some(name) = name {
            self.hints.push(format!("did you mean `{name}`?"));
            self.fix = Some(name.to_owned());
        }
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The text for a terminal, ending in a line break.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let (word, tint) = match self.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Note => ("note", Color::Cyan),
        };
        let quoted = self.span.and_then(|span| self.quote(span, sources, word, tint, color));
        quoted.unwrap_or_else(|| {
            let place = self.span.map_or_else(String::new, |span| sources.place(span) + ": ");
            let notes = self.notes(sources).map(|note| format!("  note: {note}\n"));
            let hints = self.hints.iter().map(|hint| format!("  help: {hint}\n"));
            format!("{word}: {place}{}\n{}", self.message, notes.chain(hints).collect::<String>())
        })
    }

    fn notes(&self, sources: &Sources) -> impl Iterator<Item = String> {
        self.related.iter().map(|(span, words)| format!("{words} at {}", sources.place(*span)))
    }

    fn quote(
        &self,
        span: Span,
        sources: &Sources,
        word: &str,
        tint: Color,
        color: bool,
    ) -> Option<String> {
        let source = sources.get(span.file);
        let (before, after) = source.text.split_at_checked(span.start as usize)?;
        let (head, tail) = (before.rsplit('\n').next()?, after.split('\n').next()?);
        if tail.is_empty() || head.len() + tail.len() > MAX_QUOTED_LINE {
            return None;
        }
        // Only a span's first line is underlined.
        let length = tail.ceil_char_boundary(span.range().len().max(1));
        let place = (source.name.as_str(), before.len()..before.len() + length);
        let config = Config::new().with_index_type(IndexType::Byte).with_color(color);
        let label = Label::new(place.clone()).with_color(tint).with_message("here");
        let mut report = Report::build(ReportKind::Custom(word, tint), place)
            .with_config(config)
            .with_message(&self.message)
            .with_label(label);
        report.with_notes(self.notes(sources));
        report.with_helps(&self.hints);
        let mut bytes = Vec::new();
        let cache = (source.name.as_str(), ariadne::Source::from(&*source.text));
        report.finish().write(cache, &mut bytes).ok()?;
        let text = String::from_utf8(bytes).ok()?;
        // ariadne tints a custom kind even when colour is off.
        let body = text.split_once(':').map_or("", |(_, body)| body);
        Some(if color { text } else { format!("{word}:{}", body.trim_start_matches("\x1b[0m")) })
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let near = |candidate: &'a str| {
        let longest = candidate.len().max(name.len());
        if candidate == name || longest > 100 {
            return None;
        }
        let distance = strsim::damerau_levenshtein(&lower, &candidate.to_lowercase());
        (distance <= (longest + 1) / 3 && distance < longest).then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(near).min().map(|(_, candidate)| candidate)
}
