//! The space between two neighbours on a line.

use super::lines::{Atom, Kind};
use crate::syntax::typed::Role::{self, *};
use crate::syntax::{self, PRIVATE, lex};

pub(super) fn between<'t>(left: &Atom, right: &Atom<'t>) -> &'t str {
    let (Kind::Code { role: before, .. }, Kind::Code { role: after, heading, .. }) =
        (left.kind, right.kind)
    else {
        let is_cramped = right.gap.is_empty() && right.text.starts_with("//");
        return if is_cramped { " " } else { right.gap };
    };
    let wanted = match (before, after) {
        (Heading, Heading) if right.text == ":" => Some(""),
        (Heading, Heading) if left.text.eq_ignore_ascii_case(PRIVATE) => Some(" "),
        // An array's numbers are often lined up as a table.
        _ if heading == Some(syntax::Heading::Arrays) && before != Heading => None,
        _ => by_roles(before, after),
    };
    wanted
        .filter(|space| !space.is_empty() || can_touch(left.text, right.text))
        .unwrap_or(right.gap)
}

/// `None` leaves it to the author.
fn by_roles(before: Role, after: Role) -> Option<&'static str> {
    match (before, after) {
        (Heading, Heading)
        | (Module | Close | CloseBraces, Module | Control)
        | (OpenBlock | OpenBody, CloseBraces) => None,
        (Open | Prefix | TightInfix, _)
        | (_, Close | Separator | TightInfix)
        | (Name | Module | Literal | Close, Open) => Some(""),
        _ => Some(" "),
    }
}

/// Whether two tokens are still those two with nothing between them.
fn can_touch(left: &str, right: &str) -> bool {
    let joined = [left, right].concat();
    let opens_comment = left == "/" && right.starts_with(['/', '*']);
    !opens_comment && lex(&joined).iter().map(|(token, _)| token.text()).eq([left, right])
}
