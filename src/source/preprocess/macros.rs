//! Macro definitions and their expansion.

use rustc_hash::FxHashMap;

use super::expanded::MacroInfo;
use super::scan::{Arena, Kind, Piece};
use crate::limits::{MAX_EXPANSION, MAX_NESTING};
use crate::source::Diagnostic;

struct Macro {
    info: MacroInfo,
    parameters: Option<Vec<String>>,
    body: Vec<Piece>,
    is_expanding: bool,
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

    pub fn expand(&mut self, text: &[Piece], arena: &Arena) -> Result<Vec<Piece>, Diagnostic> {
        if self.is_empty() { Ok(text.to_vec()) } else { self.expand_at(0, text, arena) }
    }

    fn expand_at(
        &mut self,
        depth: usize,
        text: &[Piece],
        arena: &Arena,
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
        arena: &Arena,
    ) -> Result<(), Diagnostic> {
        if depth >= MAX_NESTING {
            let message = format!("macro calls are nested past the limit of {MAX_NESTING}");
            return Err(Diagnostic::error(message).at(name.site));
        }
        let mut arguments = Vec::new();
        if let Some(count) = self.all[index].parameters.as_ref().map(Vec::len) {
            for argument in self.arguments(&name, count, unread, arena)? {
                self.charge(argument.len(), &name)?;
                arguments.push(self.expand_at(depth + 1, &argument, arena)?);
            }
        }
        let mut end = name;
        end.kind = Kind::MacroEnd(index as u32);
        unread.push(end);
        for at in (0..self.all[index].body.len()).rev() {
            let Macro { parameters, body, .. } = &self.all[index];
            let parameter = parameters.iter().flatten().position(|p| p == arena.text(&body[at]));
            let pieces = parameter.map_or(&body[at..=at], |position| &arguments[position]);
            for mut piece in pieces.iter().rev().copied() {
                piece.site = name.site;
                unread.push(piece);
            }
            self.charge(pieces.len(), &name)?;
        }
        self.all[index].is_expanding = true;
        self.all[index].info.uses.push(name.span);
        Ok(())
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

fn is_call(unread: &[Piece], arena: &Arena) -> bool {
    let counts = |piece: &&Piece| !matches!(piece.kind, Kind::Space | Kind::MacroEnd(_));
    unread.iter().rev().find(counts).is_some_and(|piece| arena.text(piece) == "(")
}
