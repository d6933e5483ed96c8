//! The turtle, which turns a string into a scene.
//!
//! There is one walk. A `Walker` reads the string, keeps the turtle's `State`, and hands what it
//! finds to a `Sink`: one for bounds, one for queries and one for a scene. The commonest modules
//! run in `quick`, and `parallel` gives each core a stretch of a long string.

mod appearance;
mod arguments;
mod assets;
mod canvas;
mod companions;
mod dispatch;
mod fault;
mod growth;
mod habits;
mod look;
mod mapping;
mod parallel;
mod patches;
mod pen;
mod polygons;
mod pose;
mod quick;
mod round;
mod sections;
mod setup;
mod shapes;
mod sinks;
mod spellings;
mod state;
mod steering;
#[cfg(test)]
mod tests;
mod trig;
mod tubes;
mod walker;

use std::borrow::Cow;

use glam::Vec3;

use crate::builtins::{Alphabet, Command, Environment};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::source::Diagnostic;
use crate::vm::{Heap, Transition, Word};
use assets::Assets;
pub(crate) use companions::{Companions, companions};
use dispatch::Dispatch;
use growth::Presence;
pub(crate) use setup::{Setup, apply_setting, load_view};
pub(crate) use sinks::Query;
use sinks::{BoundsSink, QuerySink, SceneSink, Sink};
use walker::Walker;

/// The size of a model. Cylinders and discs count as round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    pub bounds: Bounds,
    pub triangles: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Turtle<'a> {
    pub setup: &'a Setup,
    pub alphabet: &'a Alphabet,
    pub heap: &'a Heap,
    pub environment: &'a Environment,
}

/// What the turtle reads: a string, or one merged from the two on either side of a step.
pub(crate) struct Reading<'a> {
    word: Cow<'a, Word>,
    /// Empty if every module is wholly there.
    presences: Vec<Presence>,
}

impl<'a> From<&'a Word> for Reading<'a> {
    fn from(word: &'a Word) -> Self {
        Self { word: Cow::Borrowed(word), presences: Vec::new() }
    }
}

impl<'a> Turtle<'a> {
    /// The model at a `share` of the way through a step.
    pub fn between(&self, transition: &Transition, share: f32) -> Reading<'static> {
        let (word, presences) = growth::merge(transition, share, &self.dispatch());
        Reading { word: Cow::Owned(word), presences }
    }

    pub fn draw<'w>(&self, reading: impl Into<Reading<'w>>) -> Result<Scene, Diagnostic> {
        let (reading, mut assets) = (reading.into(), self.assets());
        let sink = self.walk(&reading, self.dispatch(), &assets, SceneSink::new(self.setup))?;
        let bounds = self.conclude(sink.bounds(), &reading)?.bounds;
        if self.setup.would_clip(bounds) {
            self.environment.remark(Diagnostic::warning(
                "`front distance` and `back distance` would cut the model, but it is shown whole",
            ));
        }
        Ok(Scene { bounds, view: self.setup.view(), ..sink.into_scene(&mut assets) })
    }

    /// The figures of what [`Self::draw`] gives, without building it.
    pub fn measure<'w>(&self, reading: impl Into<Reading<'w>>) -> Result<Measure, Diagnostic> {
        let (reading, sink) = (reading.into(), BoundsSink::new(self.setup));
        self.conclude(&self.walk(&reading, self.dispatch(), &self.assets(), sink)?, &reading)
    }

    /// What `keep` makes of each query module, in the string's order.
    pub fn queries<T: Send>(
        &self,
        word: &Word,
        keep: impl Fn(&Query) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Diagnostic> {
        Ok(self
            .walk(&word.into(), self.dispatch(), &self.assets(), QuerySink::new(&keep))?
            .into_kept())
    }

    /// Fills in the parameters of `?P`, `?H`, `?L` and `?U`.
    pub fn answer_queries(&self, word: &mut Word) -> Result<(), Diagnostic> {
        let answer = |query: &Query| {
            let vector: Vec3 = match query.command {
                Command::QueryPosition => query.position,
                Command::QueryHeading => query.heading,
                Command::QueryLeft => query.left,
                Command::QueryUp => query.up,
                _ => return None,
            };
            Some((query.values.start as u32..query.values.end as u32, vector))
        };
        for (slots, vector) in self.queries(word, answer)? {
            let slots = &mut word.values[slots.start as usize..slots.end as usize];
            slots.iter_mut().zip(vector.to_array()).for_each(|(slot, value)| *slot = value);
        }
        Ok(())
    }

    fn dispatch(&self) -> Dispatch<'a> {
        Dispatch::new(self.alphabet, self.setup)
    }

    fn assets(&self) -> Assets<'a> {
        Assets::new(self.setup, self.heap, self.environment)
    }

    fn walk<S: Sink>(
        &self,
        Reading { word, presences }: &Reading,
        dispatch: Dispatch,
        assets: &Assets,
        sink: S,
    ) -> Result<S, Diagnostic> {
        let dispatch = if presences.is_empty() { dispatch } else { dispatch.without_quick_loop() };
        let walker = Walker::new(&dispatch, assets.clone()).with_presences(presences);
        let (sink, warnings) = match parallel::walk(&walker, word, &sink) {
            Some(walked) => walked,
            None => walker.walk(word, sink)?,
        };
        warnings.into_iter().for_each(|warning| self.environment.remark(warning));
        Ok(sink)
    }

    /// If something was not finite, a walk without the quick loop looks for the module to blame.
    fn conclude(&self, sink: &BoundsSink, reading: &Reading) -> Result<Measure, Diagnostic> {
        let Some(bounds) = sink.bounds() else {
            let dispatch = self.dispatch().without_quick_loop();
            self.walk(reading, dispatch, &self.assets(), BoundsSink::new(self.setup))?;
            return Err(Diagnostic::error(
                "the model has grown so large that its coordinates are not finite",
            ));
        };
        if let Some(loss) = sink.loss().filter(|loss| loss.matters(bounds)) {
            let span = self.alphabet[reading.word.symbols[loss.module as usize]].span;
            self.environment.remark(loss.warning().at(span));
        }
        Ok(Measure { bounds, triangles: sink.triangles() })
    }
}
