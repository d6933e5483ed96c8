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
mod state;
mod steering;
#[cfg(test)]
mod tests;
mod trig;
mod tubes;
mod walker;

use glam::Vec3;

use crate::builtins::{Alphabet, Command, Environment};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::source::Diagnostic;
use crate::vm::{Heap, Word};
use assets::Assets;
pub(crate) use companions::{Companions, companions};
use dispatch::Dispatch;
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

impl<'a> Turtle<'a> {
    pub fn draw(&self, word: &Word) -> Result<Scene, Diagnostic> {
        let mut assets = self.assets();
        let sink = self.walk(word, &self.dispatch(), &assets, SceneSink::new(self.setup))?;
        let bounds = self.conclude(sink.bounds(), word)?.bounds;
        if self.setup.would_clip(bounds) {
            self.environment.remark(Diagnostic::warning(
                "`front distance` and `back distance` would cut the model, but it is shown whole",
            ));
        }
        Ok(Scene { bounds, view: self.setup.view(), ..sink.into_scene(&mut assets) })
    }

    /// The figures of what [`Self::draw`] gives, without building it.
    pub fn measure(&self, word: &Word) -> Result<Measure, Diagnostic> {
        let sink =
            self.walk(word, &self.dispatch(), &self.assets(), BoundsSink::new(self.setup))?;
        self.conclude(&sink, word)
    }

    /// What `keep` makes of each query module, in the string's order.
    pub fn queries<T: Send>(
        &self,
        word: &Word,
        keep: impl Fn(&Query) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Diagnostic> {
        Ok(self.walk(word, &self.dispatch(), &self.assets(), QuerySink::new(&keep))?.into_kept())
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
        word: &Word,
        dispatch: &Dispatch,
        assets: &Assets,
        sink: S,
    ) -> Result<S, Diagnostic> {
        let walker = Walker::new(dispatch, assets.clone());
        let (sink, warnings) = match parallel::walk(&walker, word, &sink) {
            Some(walked) => walked,
            None => walker.walk(word, sink)?,
        };
        warnings.into_iter().for_each(|warning| self.environment.remark(warning));
        Ok(sink)
    }

    /// If something was not finite, a walk without the quick loop looks for the module to blame.
    fn conclude(&self, sink: &BoundsSink, word: &Word) -> Result<Measure, Diagnostic> {
        let Some(bounds) = sink.bounds() else {
            let dispatch = self.dispatch().without_quick_loop();
            self.walk(word, &dispatch, &self.assets(), BoundsSink::new(self.setup))?;
            return Err(Diagnostic::error(
                "the model has grown so large that its coordinates are not finite",
            ));
        };
        if let Some(loss) = sink.loss().filter(|loss| loss.matters(bounds)) {
            let span = self.alphabet[word.symbols[loss.module as usize]].span;
            self.environment.remark(loss.warning().at(span));
        }
        Ok(Measure { bounds, triangles: sink.triangles() })
    }
}
