//! Cuts a text into lines of atoms: the stretches that the formatter copies as they are.

use std::ops::Range;

use crate::source::typed::PartKind;
use crate::syntax::Heading;
use crate::syntax::typed::{Role, Typed};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Code {
        role: Role,
        heading: Option<Heading>,
        starts_statement: bool,
    },
    Comment,
    /// One whole line of one.
    Directive,
}

pub(super) struct Atom<'t> {
    pub kind: Kind,
    pub text: &'t str,
    /// The white space before it on its line.
    pub gap: &'t str,
}

pub(super) struct Line<'t> {
    pub follows_blank: bool,
    /// Never empty.
    pub atoms: Vec<Atom<'t>>,
}

pub(super) fn of<'t>(text: &'t str, typed: &Typed) -> Vec<Line<'t>> {
    let (mut lines, mut end) = (Vec::<Line>::new(), 0);
    for (range, kind) in stretches(typed) {
        let space = &text[end..range.start];
        let gap = space.rsplit('\n').next().unwrap_or_default();
        end = range.end;
        let atom = Atom { kind, text: &text[range], gap };
        match (lines.last_mut(), space.matches('\n').count()) {
            (Some(line), 0) => line.atoms.push(atom),
            (_, breaks) => lines.push(Line { follows_blank: breaks > 1, atoms: vec![atom] }),
        }
    }
    lines
}

/// All that is not white space, in order.
fn stretches(typed: &Typed) -> Vec<(Range<usize>, Kind)> {
    let mut all = Vec::new();
    for passage in &typed.passages {
        all.extend(passage.lexemes.iter().enumerate().map(|(at, lexeme)| {
            let (role, heading) = (lexeme.role, passage.heading);
            (lexeme.range.clone(), Kind::Code { role, heading, starts_statement: at == 0 })
        }));
    }
    for line in typed.parts.split(|part| part.kind == PartKind::Newline) {
        match line {
            [first, .., last] | [first @ last] if first.in_directive => {
                let is_blank = line.iter().all(|part| part.kind == PartKind::Space);
                all.extend(
                    (!is_blank).then_some((first.range.start..last.range.end, Kind::Directive)),
                );
            }
            _ => {
                let comments = line.iter().filter(|part| part.kind == PartKind::Comment);
                all.extend(comments.map(|part| (part.range.clone(), Kind::Comment)));
            }
        }
    }
    all.sort_by_key(|(range, _)| range.start);
    all
}
