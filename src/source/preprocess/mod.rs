//! The C-like preprocessor: comments, `#define`, `#include` and `#if`.

mod condition;
mod expanded;
mod macros;
mod quirks;
mod scan;
mod splice;
pub(crate) mod typed;

use std::iter::Peekable;
use std::path::PathBuf;

use super::{Diagnostic, Dialect, FileId, Files, Sources, Span};
use crate::limits::MAX_INCLUDE_DEPTH;
pub(crate) use expanded::{Expanded, MacroInfo};
use macros::Macros;
use scan::{Arena, Grain, Kind, Piece};
use splice::Spliced;

pub(crate) const DIRECTIVES: &[&str] =
    &["define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error"];

/// Macros that come from outside the file, as pairs of name and text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Defines<'a> {
    /// Defined before the first line.
    pub given: &'a [(String, String)],
    /// Each takes the place of the file's `#define` of that name, or answers its `#ifdef`.
    pub overrides: &'a [(String, String)],
}

/// Expands one file and what it includes. After a fault it gives the text up to there.
pub(crate) fn preprocess(
    file: FileId,
    dialect: Dialect,
    defines: Defines,
    sources: &mut Sources,
    files: &Files,
    diagnostics: &mut Vec<Diagnostic>,
) -> Expanded {
    let mut preprocessor = Preprocessor {
        follows_cpfg: dialect == Dialect::Cpfg,
        overrides: defines.overrides,
        sources,
        files,
        diagnostics,
        arena: Arena::default(),
        macros: Macros::default(),
        including: Vec::new(),
        out: Expanded::new(file),
    };
    for (name, text) in defines.given {
        preprocessor.define_as(name, text, Span::new(file, 0..0));
    }
    if let Err(fault) = preprocessor.file(file, None) {
        preprocessor.diagnostics.push(fault);
    }
    preprocessor.out.macros = preprocessor.macros.into_infos();
    preprocessor.out
}

struct Preprocessor<'a> {
    /// Lines are spliced, and the [`quirks`] apply.
    follows_cpfg: bool,
    overrides: &'a [(String, String)],
    sources: &'a mut Sources,
    files: &'a Files,
    diagnostics: &'a mut Vec<Diagnostic>,
    arena: Arena,
    macros: Macros,
    including: Vec<Option<PathBuf>>,
    out: Expanded,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    span: Span,
    is_active: bool,
    /// No later branch may be taken.
    is_settled: bool,
}

fn trimmed(pieces: &[Piece]) -> &[Piece] {
    let start = pieces.iter().position(|piece| !piece.is_blank()).unwrap_or(pieces.len());
    let end = pieces.iter().rposition(|piece| !piece.is_blank()).map_or(start, |last| last + 1);
    &pieces[start..end]
}

fn may_have_directives(text: &str) -> bool {
    let names_one = |rest: &str| {
        let rest = rest.trim_start();
        let starts_with = |name: &&str| {
            rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        DIRECTIVES.iter().any(starts_with) || rest.starts_with(|c: char| c == '/' || !c.is_ascii())
    };
    text.split(['#', '＃']).skip(1).any(names_one)
}

impl Preprocessor<'_> {
    fn file(&mut self, file: FileId, included_by: Option<&Piece>) -> Result<(), Diagnostic> {
        let source = self.sources.get(file);
        let spliced =
            if self.follows_cpfg { Spliced::new } else { Spliced::unchanged }(&source.text);
        let is_plain = self.macros.is_empty()
            && spliced.text.len() == source.text.len()
            && !may_have_directives(&source.text);
        let grain = if is_plain { Grain::Coarse } else { Grain::Fine };
        let mut pieces = self.arena.scan(&spliced, file, grain, self.diagnostics);
        if self.follows_cpfg {
            quirks::shield_names_at_dollars(&mut pieces, &self.arena);
        }
        self.including.push(source.path.as_deref().map(Files::canonical));
        if let Some(directive) = included_by {
            self.macros.charge(pieces.len().max(source.text.len() / 4), directive)?;
        }
        let mut lines = pieces.split_inclusive(|piece| piece.kind == Kind::Newline).peekable();
        let mut open: Vec<Conditional> = Vec::new();
        let mut text = Vec::new();
        while let Some(line) = lines.next() {
            if let Some((name, rest)) = self.directive_in(line) {
                self.emit(&std::mem::take(&mut text))?;
                let rest = self.continued(rest, &mut lines);
                self.directive(file, &name, trimmed(&rest), &mut open)?;
            } else if open.last().is_none_or(|conditional| conditional.is_active) {
                if self.follows_cpfg {
                    let is_macro = |name: &str| self.macros.is_defined(name);
                    self.diagnostics.extend(quirks::macro_after_apostrophe(
                        line,
                        &self.arena,
                        is_macro,
                    ));
                }
                text.extend(line);
            }
        }
        let end = self.sources.get(file).text.len();
        text.push(self.arena.piece(Kind::Newline, "\n", Span::new(file, end..end)));
        self.emit(&text)?;
        self.including.pop();
        open.pop().map_or(Ok(()), |conditional| {
            Err(Diagnostic::error("this `#if` has no `#endif`").at(conditional.span))
        })
    }

    fn emit(&mut self, text: &[Piece]) -> Result<(), Diagnostic> {
        for piece in self.macros.expand(text, &mut self.arena)? {
            let text = self.arena.text(&piece);
            self.out
                .push(if piece.kind == Kind::Space && text == "\n" { " " } else { text }, &piece);
        }
        Ok(())
    }

    /// `#` is a module too, so only a known word after it makes a directive.
    fn directive_in<'p>(&self, line: &'p [Piece]) -> Option<(Piece, &'p [Piece])> {
        let (hash, rest) = trimmed(line).split_first()?;
        let (name, rest) = trimmed(rest).split_first().filter(|_| self.arena.text(hash) == "#")?;
        let word = self.arena.text(name);
        DIRECTIVES.iter().any(|known| known.eq_ignore_ascii_case(word)).then_some((*name, rest))
    }

    /// Joins the lines after one or two backslashes. In cpfg a space after them ends the directive,
    /// which is taken for a slip only if the next line is indented.
    fn continued<'p>(
        &mut self,
        first: &[Piece],
        lines: &mut Peekable<impl Iterator<Item = &'p [Piece]>>,
    ) -> Vec<Piece> {
        let mut whole = first.to_vec();
        let is_indented = |line: &&[Piece]| line[0].kind == Kind::Space;
        while (!self.follows_cpfg || lines.peek().is_some_and(is_indented))
            && let Some(slash) = whole.pop_if(|last| self.arena.text(last) == "\\")
        {
            whole.pop_if(|last| self.arena.text(last) == "\\");
            whole.push(self.arena.piece(Kind::Space, " ", slash.span));
            whole.extend(trimmed(lines.next().unwrap_or_default()));
        }
        whole
    }

    fn directive(
        &mut self,
        file: FileId,
        name: &Piece,
        rest: &[Piece],
        open: &mut Vec<Conditional>,
    ) -> Result<(), Diagnostic> {
        let word = self.arena.text(name).to_ascii_lowercase();
        let is_active = open.last().is_none_or(|conditional| conditional.is_active);
        let unopened = || Diagnostic::error(format!("this `#{word}` has no `#if`")).at(name.span);
        match word.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let holds = is_active && self.holds(&word, name, rest)?;
                let is_settled = holds || !is_active;
                open.push(Conditional { span: name.span, is_active: holds, is_settled });
            }
            "elif" | "else" => {
                let last = open.last_mut().ok_or_else(unopened)?;
                last.is_active =
                    !last.is_settled && (word == "else" || self.holds(&word, name, rest)?);
                last.is_settled |= last.is_active;
            }
            "endif" => _ = open.pop().ok_or_else(unopened)?,
            _ if !is_active => {}
            "define" => self.define(name, rest)?,
            "undef" => self.macros.undefine(&self.macro_name(name, rest)?),
            "include" => self.include(file, name, rest)?,
            _ => return Err(Diagnostic::error(format!("#error {}", self.join(rest))).at(name.span)),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> String {
        pieces.iter().map(|piece| self.arena.text(piece)).collect()
    }

    fn macro_name(&self, directive: &Piece, rest: &[Piece]) -> Result<String, Diagnostic> {
        match rest.first() {
            Some(name) if name.kind == Kind::Name => Ok(self.arena.text(name).to_owned()),
            _ => Err(Diagnostic::error("a macro's name must follow").at(directive.span)),
        }
    }

    fn define(&mut self, directive: &Piece, rest: &[Piece]) -> Result<(), Diagnostic> {
        let (name, span) = (self.macro_name(directive, rest)?, rest[0].span);
        let (mut body, mut parameters) = (&rest[1..], None);
        if body.first().is_some_and(|piece| self.arena.text(piece) == "(") {
            let fault = || Diagnostic::error("a macro's parameters are names between `(` and `)`");
            let close = body.iter().position(|piece| self.arena.text(piece) == ")");
            let close = close.ok_or_else(|| fault().at(span))?;
            let mut names = Vec::new();
            for piece in body[1..close].iter().filter(|piece| !piece.is_blank()) {
                match (piece.kind, self.arena.text(piece)) {
                    (Kind::Name, name) => names.push(name.to_owned()),
                    (_, ",") => {}
                    _ => return Err(fault().at(piece.span)),
                }
            }
            (body, parameters) = (&body[close + 1..], Some(names));
        }
        let info = MacroInfo { name, span, uses: Vec::new() };
        match self.overriding(&info.name) {
            Some(text) => {
                let body = self.scan_outside_text(&text, span);
                self.macros.define(info, parameters, body);
            }
            None if self.follows_cpfg => {
                let names = parameters.as_deref().unwrap_or_default();
                let body = quirks::with_operators(trimmed(body), names, &self.arena);
                self.macros.define(info, parameters, body);
            }
            None => self.macros.define(info, parameters, trimmed(body).to_vec()),
        }
        Ok(())
    }

    fn overriding(&self, name: &str) -> Option<String> {
        self.overrides.iter().rfind(|(known, _)| known == name).map(|(_, text)| text.clone())
    }

    fn define_as(&mut self, name: &str, text: &str, span: Span) {
        let body = self.scan_outside_text(text, span);
        self.macros.define(MacroInfo { name: name.to_owned(), span, uses: Vec::new() }, None, body);
    }

    /// Text that stands in no file is blamed on `span`.
    fn scan_outside_text(&mut self, text: &str, span: Span) -> Vec<Piece> {
        let text = text.replace('\n', " ");
        let mut pieces =
            self.arena.scan(&Spliced::unchanged(&text), span.file, Grain::Fine, &mut Vec::new());
        pieces.iter_mut().for_each(|piece| (piece.span, piece.site) = (span, span));
        pieces
    }

    fn holds(&mut self, word: &str, directive: &Piece, rest: &[Piece]) -> Result<bool, Diagnostic> {
        for piece in rest.iter().filter(|piece| piece.kind == Kind::Name) {
            let name = self.arena.text(piece).to_owned();
            if let Some(text) = self.overriding(&name).filter(|_| !self.macros.is_defined(&name)) {
                self.define_as(&name, &text, piece.span);
            }
        }
        if word == "ifdef" || word == "ifndef" {
            let name = self.macro_name(directive, rest)?;
            return Ok(self.macros.is_defined(&name) == (word == "ifdef"));
        }
        let answered = self.answer_defined(rest);
        let expanded = self.macros.expand(&answered, &mut self.arena)?;
        let verdict = condition::judge(&self.join(&expanded)).map_err(|problem| {
            Diagnostic::error(format!("cannot work out this condition: {problem}"))
                .at(directive.span)
        })?;
        if self.follows_cpfg && verdict.has_fraction && verdict.holds {
            let message = "as in cpfg, a condition is false unless all its numbers are whole";
            self.diagnostics.push(Diagnostic::warning(message).at(directive.span));
            return Ok(false);
        }
        Ok(verdict.holds)
    }

    /// Turns `defined NAME` into 1 or 0.
    fn answer_defined(&mut self, condition: &[Piece]) -> Vec<Piece> {
        let (mut answered, mut is_asked) = (Vec::new(), false);
        for piece in condition {
            let text = self.arena.text(piece);
            if text == "defined" {
                is_asked = true;
            } else if is_asked && piece.kind == Kind::Name {
                let answer = if self.macros.is_defined(text) { "1" } else { "0" };
                answered.push(self.arena.piece(Kind::Number, answer, piece.span));
                is_asked = false;
            } else {
                answered.push(*piece);
            }
        }
        answered
    }

    fn include(
        &mut self,
        from: FileId,
        directive: &Piece,
        rest: &[Piece],
    ) -> Result<(), Diagnostic> {
        let span = rest.iter().fold(directive.span, |span, piece| span.join(piece.span));
        let fault = |message: String| Diagnostic::error(message).at(span);
        let quoted = self.macros.expand(rest, &mut self.arena)?;
        let quoted = self.join(&quoted);
        let path = quoted.strip_prefix(['"', '<']).and_then(|rest| rest.strip_suffix(['"', '>']));
        let path = path.ok_or_else(|| fault("`#include` takes a path in quotes".into()))?;
        let file = self
            .files
            .read(&self.sources.get(from).origin, path)
            .map_err(|error| fault(error.into()))?;
        // A file may come round once, since a guard can stop it then.
        let full = Some(Files::canonical(&file.path));
        if self.including.iter().filter(|open| **open == full).count() >= 2 {
            return Err(fault(format!("`{path}` includes itself, in a cycle with no end")));
        }
        if self.including.len() > MAX_INCLUDE_DEPTH {
            return Err(fault(format!(
                "includes are nested past the limit of {MAX_INCLUDE_DEPTH}"
            )));
        }
        let file = self.sources.add(file.into_source());
        self.file(file, Some(directive))
    }
}
