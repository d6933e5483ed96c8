//! A model part of the way through a step.
//!
//! The strings before and after the step, both after the homomorphism, are merged into one. A
//! module that is in both has its parameters blended. Any other is only partly there: one that is
//! new by the share of the step that has passed, and one that goes by the rest. The turtle runs
//! such a module to that degree. So at either end of the step, the merged string draws what the
//! string there draws.

mod align;
mod merge;
mod role;

pub(super) use merge::{Presence, merge};
pub(super) use role::Role;
