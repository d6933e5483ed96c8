//! How far each line is indented.
//!
//! A statement starts at the margin, and braces go on to the next tab stop. Within that, a line that the author
//! moved further right stays so, which keeps whatever was lined up.

use super::lines::{Kind, Line};
use crate::syntax::typed::Role;

const STEP: usize = 4;

/// A top-level statement, or the inside of a pair of braces.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The role of its `{`.
    opener: Option<Role>,
    margin: usize,
    /// How far its `}` is indented.
    closer: usize,
    /// How far the line that now stands at the margin was indented.
    typed_margin: Option<usize>,
}

#[derive(Default)]
struct Indenter {
    level: Level,
    outer: Vec<Level>,
    is_between_statements: bool,
}

/// `None` for a line that keeps its own indentation.
pub(super) fn widths(lines: &[Line]) -> Vec<Option<usize>> {
    let mut indenter = Indenter::default();
    let mut widths: Vec<_> = lines.iter().map(|line| indenter.code(line)).collect();
    // A comment moves with the code below it, unless it has lines of its own to stay level with.
    let (mut typed_below, mut below) = (0, 0);
    for (line, width) in lines.iter().zip(&mut widths).rev() {
        let first = &line.atoms[0];
        match (*width, first.kind) {
            (Some(width), _) => (typed_below, below) = (typed_width(line), width),
            (None, Kind::Comment) if !first.text.contains('\n') => {
                *width = Some(below + typed_width(line).saturating_sub(typed_below));
            }
            _ => {}
        }
    }
    widths
}

fn next_stop(column: usize) -> usize {
    (column / STEP + 1) * STEP
}

fn typed_width(line: &Line) -> usize {
    let advance = |column, blank| if blank == '\t' { next_stop(column) } else { column + 1 };
    line.atoms[0].gap.chars().fold(0, advance)
}

impl Indenter {
    /// `None` for a line with no code.
    fn code(&mut self, line: &Line) -> Option<usize> {
        let mut width = None;
        for atom in &line.atoms {
            let Kind::Code { role, starts_statement, .. } = atom.kind else { continue };
            if starts_statement {
                self.outer.clear();
                self.level = Level { typed_margin: Some(typed_width(line)), ..Level::default() };
                width = Some(0);
            }
            let width = *width.get_or_insert_with(|| self.continuation(role, atom.text, line));
            self.pass(role, width);
            self.is_between_statements =
                atom.text == ";" || matches!(role, Role::OpenBlock | Role::CloseBraces);
        }
        width
    }

    fn continuation(&mut self, role: Role, text: &str, line: &Line) -> usize {
        let (level, typed) = (&mut self.level, typed_width(line));
        let in_block = level.opener == Some(Role::OpenBlock);
        if role == Role::CloseBraces {
            return level.closer;
        }
        if in_block && (self.is_between_statements || role == Role::OpenBlock) {
            level.typed_margin = Some(typed);
            return level.margin;
        }
        let is_first = level.typed_margin.is_none();
        let offset = typed.saturating_sub(*level.typed_margin.get_or_insert(typed));
        let may_be_level = matches!(text, "{" | "}" | "]" | ")" | "-->") && offset == 0;
        if in_block && is_first {
            // Its statement began on the line of the brace, so nothing shows where the margin was.
            level.typed_margin = Some(typed.saturating_sub(STEP));
            return level.margin + STEP;
        }
        let least = if level.opener == Some(Role::OpenBody) || may_be_level { 0 } else { STEP };
        level.margin + offset.max(least)
    }

    fn pass(&mut self, role: Role, width: usize) {
        match role {
            Role::OpenBlock | Role::OpenBody => {
                let in_block = self.level.opener == Some(Role::OpenBlock);
                let closer = if in_block { self.level.margin } else { width };
                let margin = next_stop(closer);
                self.outer.push(self.level);
                self.level = Level { opener: Some(role), margin, closer, typed_margin: None };
            }
            Role::CloseBraces => self.level = self.outer.pop().unwrap_or(self.level),
            _ => {}
        }
    }
}
