//! The turtle, which turns a string into a scene.
//!
//! A [`Walker`] reads the string and feeds a canvas. `quick` runs the commonest modules, and
//! `commands` is the general path for all of them.

mod arguments;
mod canvas;
mod commands;
mod companions;
mod dispatch;
mod extent;
mod mapping;
mod parallel;
mod pose;
mod quick;
mod round;
mod setup;
mod shapes;
mod style;
mod surfaces;
#[cfg(test)]
mod tests;
mod trig;
mod tropisms;
mod tubes;
mod walker;

use crate::builtins::{Alphabet, Environment};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::source::Diagnostic;
use crate::vm::{Heap, Word};
use canvas::Purpose;
pub(crate) use companions::{Companions, companions};
use dispatch::Dispatch;
use extent::Extent;
pub(crate) use setup::Setup;
use walker::{Answer, Cursor, Walker};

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
        let dispatch = Dispatch::new(self.alphabet, self.setup);
        let canvas = self.walk(word, &dispatch, Purpose::Draw)?.canvas;
        let bounds = self.bounds(canvas.extent, word)?;
        if self.setup.would_clip(bounds) {
            self.environment.remark(Diagnostic::warning(
                "`front distance` and `back distance` would cut the model, but it is shown whole",
            ));
        }
        Ok(Scene { bounds, view: self.setup.view(), ..canvas.scene })
    }

    /// The figures of what [`Self::draw`] gives, without building it.
    pub fn measure(&self, word: &Word) -> Result<Measure, Diagnostic> {
        let dispatch = Dispatch::new(self.alphabet, self.setup);
        let extent = match parallel::measure(&Walker::new(*self, &dispatch, Purpose::Measure), word)
        {
            Some(extent) => extent,
            None => self.walk(word, &dispatch, Purpose::Measure)?.canvas.extent,
        };
        Ok(Measure { bounds: self.bounds(extent, word)?, triangles: extent.triangles })
    }

    /// Fills in the parameters of `?P`, `?H`, `?L` and `?U`.
    pub fn answer_queries(&self, word: &mut Word) -> Result<(), Diagnostic> {
        let dispatch = Dispatch::new(self.alphabet, self.setup);
        for Answer { values, vector } in self.walk(word, &dispatch, Purpose::Query)?.answers {
            word.values[values]
                .iter_mut()
                .zip(vector.to_array())
                .for_each(|(slot, value)| *slot = value);
        }
        Ok(())
    }

    fn walk<'b>(
        &self,
        word: &Word,
        dispatch: &'b Dispatch,
        purpose: Purpose,
    ) -> Result<Walker<'b>, Diagnostic>
    where
        'a: 'b,
    {
        let mut walker = Walker::new(*self, dispatch, purpose);
        walker.run(word, Cursor::default(), word.symbols.len())?;
        walker.finish().map_err(Diagnostic::error)?;
        walker.warnings.drain(..).for_each(|warning| self.environment.remark(warning));
        Ok(walker)
    }

    /// If something was not finite, a careful walk looks for the module to blame.
    fn bounds(&self, extent: Extent, word: &Word) -> Result<Bounds, Diagnostic> {
        if let Some(bounds) = extent.bounds() {
            return Ok(bounds);
        }
        self.walk(word, &Dispatch::new(self.alphabet, self.setup).careful(), Purpose::Measure)?;
        Err(Diagnostic::error("the model has grown so large that its coordinates are not finite"))
    }
}
