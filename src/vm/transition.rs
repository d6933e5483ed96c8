//! What a step made of each module, kept so that a model can be shown part of the way through it.

use std::iter::repeat_n;
use std::ops::Range;

use super::Word;
use crate::builtins::Symbol;

/// For each predecessor of a pass, where it ends in the old string and its successor in the new.
/// A module that no rule rewrites is its own successor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ancestry(Vec<[u32; 2]>);

impl Ancestry {
    pub(super) fn push(&mut self, old_end: usize, new_end: usize) {
        self.0.push([old_end as u32, new_end as u32]);
    }

    /// The places of each predecessor and its successor.
    pub fn replacements(&self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let starts = [&[0, 0]].into_iter().chain(&self.0);
        starts
            .zip(&self.0)
            .map(|(start, end)| [0, 1].map(|at| start[at] as usize..end[at] as usize))
    }
}

/// The string at a whole step.
pub(crate) struct Snapshot<'a> {
    pub derived: &'a [Symbol],
    pub interpreted: &'a Word,
    /// `None` if there is no homomorphism.
    pub images: Option<&'a Ancestry>,
}

impl Snapshot<'_> {
    /// For each derived module and for the string's end, the start of its image. Of several modules
    /// that one rule takes, the last has the image.
    pub fn image_starts(&self) -> impl Iterator<Item = u32> {
        let own = if self.images.is_some() { 0..0 } else { 0..self.derived.len() };
        let images = self.images.into_iter().flat_map(Ancestry::replacements);
        let starts = images.flat_map(|[modules, image]| repeat_n(image.start, modules.len()));
        own.chain(starts).chain([self.interpreted.symbols.len()]).map(|start| start as u32)
    }
}

pub(crate) struct Transition<'a> {
    pub before: Snapshot<'a>,
    pub after: Snapshot<'a>,
    /// From one derived string to the other.
    pub step: &'a Ancestry,
}

/// What a derivation keeps of a step that is to be shown in part.
#[derive(Default)]
pub(super) struct History {
    /// The string before the step, derived and interpreted, and what leads from one to the other.
    pub derived: Vec<Symbol>,
    pub interpreted: Word,
    pub earlier_images: Ancestry,
    pub step: Ancestry,
    /// Those of the homomorphism's latest pass.
    pub images: Ancestry,
}
