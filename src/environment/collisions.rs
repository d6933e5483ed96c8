//! vlab's environments `honda81` and `ecosystem`. In both a query is a disc or a sphere, and its
//! first value becomes 0 if it touches a stronger one, and 1 if not.

use std::collections::BTreeMap;

use glam::Vec3;
use rayon::prelude::*;

use super::message::{Field, as_converted, as_sent};
use super::rivals::{Ball, Rivals};
use super::specification::Specification;
use super::{Query, Responder, directives};
use crate::formats::cpfg::Scanner;
use crate::source::{Diagnostic, Files, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Contest {
    /// `honda81`: `?E(vigour, group)`. Two collide when their centres are this near.
    Vigour { distance: f32 },
    /// `ecosystem`: `?E(radius, group)`.
    Size,
    /// `ecosystem` with `vigor: on`: `?E(radius, vigour)`.
    VigourThenSize,
}

#[derive(Clone, Copy)]
enum Key {
    Radius,
    Vigor,
    ThreeDimensions,
    /// It changes no answer.
    Passed,
}

/// A built-in environment: its name, its contest unless its file says otherwise, and that file's
/// keys.
type BuiltIn = (&'static str, Contest, &'static [(&'static str, Key)]);

const BUILT_IN: [BuiltIn; 2] = [
    (
        "honda81",
        Contest::Vigour { distance: 0.0 },
        &[("radius", Key::Radius), ("3d case", Key::ThreeDimensions), ("verbose", Key::Passed)],
    ),
    (
        "ecosystem",
        Contest::Size,
        &[
            ("vigor", Key::Vigor),
            ("3d case", Key::ThreeDimensions),
            ("grid size", Key::Passed),
            ("verbose", Key::Passed),
        ],
    ),
];

#[derive(Clone, Debug)]
pub(super) struct Collisions {
    pub contest: Contest,
    /// Otherwise all is flattened onto the xz plane.
    pub is_3d: bool,
    /// How the `.e` file rounds x, y and z.
    pub conversions: [String; 3],
    /// The `.e` file's `executable:` line.
    pub span: Span,
}

impl Collisions {
    /// `None` if the specification names no built-in environment.
    pub fn load(
        specification: &Specification,
        files: &Files,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<Self>, Diagnostic> {
        let found = BUILT_IN.iter().find(|(name, ..)| *name == specification.name());
        let Some(&(name, contest, keys)) = found else { return Ok(None) };
        let span = specification.executable_span;
        let fault = |message: String| Diagnostic::error(message).at(span);

        let position = specification.formats.iter().find(|format| format.field == Field::Position);
        let conversions = position.and_then(|format| format.conversions().try_into().ok());
        let conversions = conversions.ok_or_else(|| {
            fault(format!("`{name}` needs the three numbers of the turtle's position"))
                .hint("write the line `turtle position: %g %g %g`")
        })?;
        let path = specification.arguments.first();
        let path = path.ok_or_else(|| fault(format!("`{name}` needs a file of parameters")))?;
        let file = files.read(&specification.origin, path).map_err(|cause| fault(cause.into()))?;

        let mut this = Self { contest, is_3d: false, conversions, span };
        for line in directives::read(file, keys, sources, diagnostics) {
            match line.name {
                Key::Radius => {
                    let radius = Scanner::new(&line.value).number();
                    let radius = radius.map_err(|cause| Diagnostic::error(cause).at(line.span))?;
                    this.contest = Contest::Vigour { distance: radius.abs() as f32 };
                }
                Key::Vigor if line.says(["on", "off"], diagnostics) => {
                    this.contest = Contest::VigourThenSize;
                }
                Key::Vigor => this.contest = Contest::Size,
                Key::ThreeDimensions => this.is_3d = line.says(["on", "off"], diagnostics),
                Key::Passed => {}
            }
        }
        Ok(Some(this))
    }

    /// A query's ball and its group, or `None` if it has too few values.
    pub fn ball(&self, query: &Query) -> Option<(Ball, i32)> {
        let round = |axis: usize| match axis == 1 && !self.is_3d {
            true => 0.0,
            false => as_converted(query.position[axis], &self.conversions[axis]),
        };
        let value = |index: usize| query.values.get(index).copied().map(as_sent);
        let (first, second) = (value(0)?, value(1));
        let group = second.unwrap_or(0.0) as i32;
        let (radius, strength, group) = match self.contest {
            Contest::Vigour { distance } => (distance / 2.0, [first, 0.0], group),
            Contest::Size => (first, [first, 0.0], group),
            Contest::VigourThenSize => (first, [second?, first], 0),
        };
        Some((Ball { centre: Vec3::from([0, 1, 2].map(round)), radius, strength }, group))
    }

    /// Which balls of one group are beaten.
    fn losers(&self, balls: &[Ball]) -> Vec<bool> {
        let mut rivals = Rivals::new(balls);
        if self.contest != Contest::VigourThenSize {
            let loses = |(number, ball): (usize, &Ball)| {
                rivals.is_beaten(number, |rival| rival >= ball.strength)
            };
            return balls.par_iter().enumerate().map(loses).collect();
        }
        // Here a tie spares both, and a beaten ball is no match for those later in the string.
        let loses = |(number, ball): (usize, &Ball)| {
            let is_beaten = rivals.is_beaten(number, |rival| rival > ball.strength);
            if is_beaten {
                rivals.withdraw(number);
            }
            is_beaten
        };
        balls.iter().enumerate().map(loses).collect()
    }
}

impl Responder for Collisions {
    fn answer(&mut self, queries: &mut [Query], _: usize) -> Result<Vec<Diagnostic>, Diagnostic> {
        let balls: Vec<_> = queries.par_iter().map(|query| self.ball(query)).collect();
        let mut groups: BTreeMap<i32, (Vec<usize>, Vec<Ball>)> = BTreeMap::new();
        for (index, entry) in balls.iter().enumerate() {
            match *entry {
                Some((ball, _)) if ball.radius < 0.0 => queries[index].values[0] = 1.0,
                Some((ball, group)) => groups.entry(group).or_default().extend([(index, ball)]),
                None => {}
            }
        }
        for (indices, balls) in groups.into_values() {
            for (index, is_beaten) in indices.into_iter().zip(self.losers(&balls)) {
                queries[index].values[0] = if is_beaten { 0.0 } else { 1.0 };
            }
        }
        let warning = || {
            let message = "a `?E` has too few values for this environment, and gets no answer";
            Diagnostic::warning(message).at(self.span)
        };
        Ok(Vec::from_iter(balls.iter().any(Option::is_none).then(warning)))
    }
}
