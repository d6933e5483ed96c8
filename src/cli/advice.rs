//! Notes for a cpfg model that will not look as its author meant it to.

use crate::formats::cpfg::animation;
use crate::limits::MAX_STEPS;
use crate::source::Diagnostic;
use crate::{Derivation, Grammar};

/// A model with no more than this is taken for one that has hardly begun to grow.
const FEW_MODULES: usize = 200;
const FEW_TRIANGLES: u64 = 2000;

/// An animation is much longer than the derivation if it has this many times the steps.
const MUCH_LONGER: usize = 5;

/// Many models are meant to be animated, and have a `derivation length` of 1.
pub(super) fn more_steps(
    grammar: &Grammar,
    derivation: &Derivation,
    triangles: u64,
) -> Option<Diagnostic> {
    let is_small = derivation.modules() <= FEW_MODULES && triangles <= FEW_TRIANGLES;
    let path =
        grammar.animation.as_ref().filter(|_| is_small && grammar.options.steps.is_none())?;
    let file = animation::read(&grammar.files.read_path(path).ok()?.text()).ok()?;
    // A last frame past all limits means that the animation runs until it is stopped.
    let (steps, last) = (derivation.step(), file.last_step().filter(|&last| last < MAX_STEPS)?);
    (last >= MUCH_LONGER * steps.max(1)).then(|| {
        Diagnostic::note(format!(
            "little has grown after step {steps}, but {} runs on: try --steps {last}",
            path.display()
        ))
    })
}

pub(super) fn hairlines(grammar: &Grammar) -> Option<Diagnostic> {
    grammar.setup.takes_widths_as_pixels(&grammar.program.alphabet).then(|| {
        Diagnostic::note(
            "lines are drawn as hairlines, since with no view file cpfg takes a width for pixels",
        )
        .hint("put `line style: cylinder` in a file such as `view.v`, and name that with --view")
    })
}
