//! Macro definitions and their expansion.

use rustc_hash::FxHashMap;

use super::expanded::MacroInfo;
use super::scan::{self, Arena, Kind, Piece};
use crate::limits::{MAX_EXPANSION, MAX_NESTING};
use crate::source::Diagnostic;

struct Macro {
    info: MacroInfo,
    parameters: Option<Vec<String>>,
    body: Vec<Piece>,
    is_expanding: bool,
}

/// What a macro's parameter stands for in one call.
struct Argument {
    /// For `#` and `##`.
    written: Vec<Piece>,
    expanded: Vec<Piece>,
}

impl Macro {
    /// What stands for one piece of the body.
    fn substitute<'a>(
        &'a self,
        at: usize,
        arguments: &'a [Argument],
        arena: &Arena,
    ) -> &'a [Piece] {
        let name = arena.text(&self.body[at]);
        let Some(position) = self.parameters.iter().flatten().position(|p| p == name) else {
            return &self.body[at..=at];
        };
        let around = &self.body[at.saturating_sub(1)..self.body.len().min(at + 2)];
        let is_operand = self.body[at].kind == Kind::QuotedParameter
            || around.iter().any(|piece| piece.kind == Kind::Paste);
        if is_operand { &arguments[position].written } else { &arguments[position].expanded }
    }
}

#[derive(Default)]
pub(super) struct Macros {
    all: Vec<Macro>,
    defined: FxHashMap<String, usize>,
    produced: usize,
}

impl Macros {
    pub fn define(&mut self, info: MacroInfo, parameters: Option<Vec<String>>, body: Vec<Piece>) {
        self.defined.insert(info.name.clone(), self.all.len());
        self.all.push(Macro { info, parameters, body, is_expanding: false });
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_empty(&self) -> bool {
        self.defined.is_empty()
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn into_infos(self) -> Vec<MacroInfo> {
        self.all.into_iter().map(|definition| definition.info).collect()
    }

    /// Counts pieces that were not typed where they appear against the limit.
    pub fn charge(&mut self, pieces: usize, cause: &Piece) -> Result<(), Diagnostic> {
        self.produced += pieces;
        if self.produced <= MAX_EXPANSION {
            return Ok(());
        }
        let message =
            format!("macros and includes expand past the limit of {MAX_EXPANSION} tokens");
        Err(Diagnostic::error(message).at(cause.site))
    }

    pub fn expand(&mut self, text: &[Piece], arena: &mut Arena) -> Result<Vec<Piece>, Diagnostic> {
        if self.is_empty() { Ok(text.to_vec()) } else { self.expand_at(0, text, arena) }
    }

    fn expand_at(
        &mut self,
        depth: usize,
        text: &[Piece],
        arena: &mut Arena,
    ) -> Result<Vec<Piece>, Diagnostic> {
        let mut unread: Vec<Piece> = text.iter().rev().copied().collect();
        let mut out = Vec::with_capacity(text.len());
        while let Some(mut piece) = self.take(&mut unread) {
            let named = self.defined.get(arena.text(&piece)).filter(|_| piece.kind == Kind::Name);
            match named.copied() {
                Some(index) if self.all[index].is_expanding => piece.kind = Kind::SpentName,
                Some(index) if self.all[index].parameters.is_none() || is_call(&unread, arena) => {
                    self.replace(depth, index, piece, &mut unread, arena)?;
                    continue;
                }
                _ => {}
            }
            out.push(piece);
        }
        Ok(out)
    }

    fn take(&mut self, unread: &mut Vec<Piece>) -> Option<Piece> {
        loop {
            match unread.pop()? {
                Piece { kind: Kind::MacroEnd(index), .. } => {
                    self.all[index as usize].is_expanding = false;
                }
                piece => return Some(piece),
            }
        }
    }

    /// Puts a macro's body in front of what is still to be read.
    fn replace(
        &mut self,
        depth: usize,
        index: usize,
        name: Piece,
        unread: &mut Vec<Piece>,
        arena: &mut Arena,
    ) -> Result<(), Diagnostic> {
        if depth >= MAX_NESTING {
            let message = format!("macro calls are nested past the limit of {MAX_NESTING}");
            return Err(Diagnostic::error(message).at(name.site));
        }
        let mut arguments = Vec::new();
        if let Some(count) = self.all[index].parameters.as_ref().map(Vec::len) {
            for written in self.arguments(&name, count, unread, arena)? {
                self.charge(written.len(), &name)?;
                let expanded = self.expand_at(depth + 1, &written, arena)?;
                arguments.push(Argument { written, expanded });
            }
        }
        unread.push(name.of_kind(Kind::MacroEnd(index as u32)));
        for mut piece in self.filled_in(index, &arguments, &name, arena)?.into_iter().rev() {
            piece.site = name.site;
            unread.push(piece);
        }
        self.all[index].is_expanding = true;
        self.all[index].info.uses.push(name.span);
        Ok(())
    }

    /// A macro's body, with its arguments in their places.
    fn filled_in(
        &mut self,
        index: usize,
        arguments: &[Argument],
        name: &Piece,
        arena: &mut Arena,
    ) -> Result<Vec<Piece>, Diagnostic> {
        let (mut out, mut has_left_operand, mut pastes) = (Vec::<Piece>::new(), false, false);
        for at in 0..self.all[index].body.len() {
            let (piece, start, bytes) = (self.all[index].body[at], out.len(), arena.len());
            let pieces = self.all[index].substitute(at, arguments, arena);
            match piece.kind {
                Kind::Paste => {
                    pastes = has_left_operand;
                    continue;
                }
                Kind::QuotedParameter => out.push(quoted(pieces, &piece, arena)),
                _ => out.extend(pieces),
            }
            let added = out.len() - start;
            if pastes && added > 0 {
                let right = out.remove(start);
                match pasted(&out[start - 1], &right, arena) {
                    Some(whole) => out[start - 1] = whole,
                    None => out.insert(start, right),
                }
            }
            (has_left_operand, pastes) = (pastes || added > 0, false);
            self.charge(added + arena.len() - bytes, name)?;
        }
        Ok(out)
    }

    fn arguments(
        &mut self,
        name: &Piece,
        count: usize,
        unread: &mut Vec<Piece>,
        arena: &Arena,
    ) -> Result<Vec<Vec<Piece>>, Diagnostic> {
        let fault = |problem: String| {
            Diagnostic::error(format!("the macro `{}` {problem}", arena.text(name))).at(name.span)
        };
        while self.take(unread).is_some_and(|piece| piece.is_blank()) {}
        let (mut arguments, mut argument, mut open) = (Vec::new(), Vec::new(), 1);
        while open > 0 {
            let mut piece = self.take(unread).ok_or_else(|| fault("has no closing `)`".into()))?;
            let text = arena.text(&piece);
            open += i64::from(text == "(") - i64::from(text == ")");
            if open == 0 || open == 1 && text == "," {
                arguments.push(super::trimmed(&argument).to_vec());
                argument.clear();
                continue;
            }
            if piece.kind == Kind::Newline {
                piece.kind = Kind::Space;
            }
            argument.push(piece);
        }
        if arguments.len() == count || count == 0 && arguments.concat().is_empty() {
            return Ok(arguments);
        }
        Err(fault(format!("takes {count} arguments, but is given {}", arguments.len())))
    }
}

fn quoted(argument: &[Piece], parameter: &Piece, arena: &mut Arena) -> Piece {
    let mut text = String::new();
    for piece in argument {
        match piece.kind {
            Kind::Space if text.ends_with(' ') => {}
            Kind::Space => text.push(' '),
            _ => text += &arena.text(piece).replace('\\', "\\\\").replace('"', "\\\""),
        }
    }
    arena.piece(Kind::String, &format!("\"{text}\""), parameter.span)
}

/// The one name or number that two pieces make, if they do.
fn pasted(left: &Piece, right: &Piece, arena: &mut Arena) -> Option<Piece> {
    let text = [left, right].map(|piece| arena.text(piece)).concat();
    let (kind, range) = scan::next(&text, 0);
    let is_one = matches!(kind, Kind::Name | Kind::Number) && range.end == text.len();
    is_one.then(|| arena.piece(kind, &text, left.span))
}

fn is_call(unread: &[Piece], arena: &Arena) -> bool {
    let counts = |piece: &&Piece| !matches!(piece.kind, Kind::Space | Kind::MacroEnd(_));
    unread.iter().rev().find(counts).is_some_and(|piece| arena.text(piece) == "(")
}
