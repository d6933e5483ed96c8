//! What cpfg's preprocessor, which is C's, does that `.lsys` has no use for: there `#`, `$` and `'`
//! are only modules.

use super::scan::{Arena, Kind, Piece};
use crate::source::Diagnostic;

/// C takes `$` for a letter, so a name that touches one is never a macro's.
pub(super) fn shield_names_at_dollars(pieces: &mut [Piece], arena: &Arena) {
    for at in 0..pieces.len() {
        if arena.text(&pieces[at]) == "$" {
            let around = at.saturating_sub(1)..pieces.len().min(at + 2);
            let names = pieces[around].iter_mut().filter(|piece| piece.kind == Kind::Name);
            names.for_each(|name| name.kind = Kind::SpentName);
        }
    }
}

/// Warns of the first macro on a line that C would take for part of a quoted character.
pub(super) fn macro_after_apostrophe(
    line: &[Piece],
    arena: &Arena,
    is_macro: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let quoted = line.split(|piece| arena.text(piece) == "'").skip(1).step_by(2).flatten();
    let name = quoted.filter(|piece| piece.kind == Kind::Name).find(|p| is_macro(arena.text(p)))?;
    let message = "cpfg expands no macro after a `'`, up to the next one or the end of the line";
    Some(Diagnostic::warning(message).at(name.span).hint("lsc expands it"))
}

/// Turns each `##` of a macro's body, with the space around it, into one piece, and likewise each
/// `#` with the parameter after it.
pub(super) fn with_operators(body: &[Piece], parameters: &[String], arena: &Arena) -> Vec<Piece> {
    let is_hash = |piece: &Piece| arena.text(piece) == "#";
    let is_parameter = |piece: &Piece| parameters.iter().any(|name| name == arena.text(piece));
    let (mut out, mut rest) = (Vec::<Piece>::new(), body);
    while let Some((&first, after)) = rest.split_first() {
        rest = after;
        match (after, super::trimmed(after)) {
            ([second, after @ ..], _) if is_hash(&first) && is_hash(second) => {
                let following = super::trimmed(after);
                // C refuses a `##` at either end, so it can only be two modules.
                if out.is_empty() || following.is_empty() {
                    out.push(first);
                    continue;
                }
                while out.pop_if(|last| last.is_blank()).is_some() {}
                out.push(first.of_kind(Kind::Paste));
                rest = following;
            }
            (_, [name, after @ ..]) if is_hash(&first) && is_parameter(name) => {
                out.push(name.of_kind(Kind::QuotedParameter));
                rest = after;
            }
            _ => out.push(first),
        }
    }
    out
}
