//! The turtle's state, which `[` saves and `]` restores.
//!
//! It has two parts. The pose changes at nearly every module, and each `[` copies it. The style
//! seldom changes, so a pose only points to one, and a branch copies that when it first changes it.

use std::sync::Arc;

use glam::Mat3A;

use super::look::{Look, Paint};
use super::pose::{Pose, between};
use super::setup::Setup;
use super::tubes::{Shaping, Tube};
use crate::limits::MAX_TROPISMS;

#[derive(Clone)]
pub(super) struct Style {
    /// The depth of the branch that made this copy.
    depth: usize,
    pub look: Look,
    /// The index that `;` steps on from, even after `Color`.
    pub color_index: i32,
    pub elasticities: [f32; MAX_TROPISMS],
    pub old_elasticity: f32,
    /// The frame against which twist is undone.
    pub recorded_frame: Mat3A,
    pub shaping: Shaping,
    pub tube: Option<Arc<Tube>>,
}

impl Style {
    /// Leaves only a `share` of what has changed since `earlier`, but for the look.
    pub fn blend_from(&mut self, earlier: &Self, share: f32) {
        let blend = |from: f32, to: &mut f32| *to = from + (*to - from) * share;
        earlier
            .elasticities
            .iter()
            .zip(&mut self.elasticities)
            .for_each(|(&from, to)| blend(from, to));
        blend(earlier.old_elasticity, &mut self.old_elasticity);
        self.recorded_frame = between(earlier.recorded_frame, self.recorded_frame, share);
        if share < 0.5 {
            self.color_index = earlier.color_index;
        }
    }
}

#[derive(Clone)]
pub(super) struct Current {
    pub pose: Pose,
    /// How many brackets are open.
    pub depth: usize,
    /// Since the last segment the turtle has only turned, so its end may still change width.
    pub segment_is_open: bool,
}

/// The state as the quick loop works on it.
pub(super) struct Exposed<'a> {
    pub now: &'a mut Current,
    /// The poses at the open brackets, and after them room for more.
    pub saved: &'a mut [Pose],
    pub styles: &'a [Style],
}

#[derive(Clone)]
pub(super) struct State {
    now: Current,
    saved: Vec<Pose>,
    styles: Vec<Style>,
}

impl State {
    pub fn new(setup: &Setup) -> Self {
        let (color_index, back) = setup.palette.start;
        let paint = setup.palette.color.map_or(Paint::Indexed(color_index), Paint::plain);
        let elasticity = |id: usize| setup.tropisms.get(id).map_or(0.0, |it| it.elasticity);
        let style = Style {
            depth: 0,
            look: Look { paint, back, texture: None, part: None },
            color_index,
            elasticities: std::array::from_fn(elasticity),
            old_elasticity: setup.old_tropism.elasticity,
            recorded_frame: Mat3A::IDENTITY,
            shaping: Shaping::default(),
            tube: None,
        };
        let pose = Pose::new(setup.scale, setup.width(), setup.sides);
        let now = Current { pose, depth: 0, segment_is_open: false };
        Self { now, saved: Vec::new(), styles: vec![style] }
    }

    pub fn expose(&mut self) -> Exposed<'_> {
        Exposed { now: &mut self.now, saved: &mut self.saved, styles: &self.styles }
    }

    pub fn pose(&self) -> &Pose {
        &self.now.pose
    }

    pub fn pose_mut(&mut self) -> &mut Pose {
        &mut self.now.pose
    }

    pub fn depth(&self) -> usize {
        self.now.depth
    }

    pub fn segment_is_open(&self) -> bool {
        self.now.segment_is_open
    }

    pub fn set_segment_open(&mut self, is_open: bool) {
        self.now.segment_is_open = is_open;
    }

    pub fn style(&self) -> &Style {
        &self.styles[self.now.pose.style as usize]
    }

    /// The style outside all branches.
    pub fn outermost_style(&self) -> &Style {
        &self.styles[0]
    }

    pub fn style_mut(&mut self) -> &mut Style {
        if self.style().depth != self.now.depth {
            // Later entries belong to branches that have ended.
            self.styles.truncate(self.now.pose.style as usize + 1);
            self.styles.push(Style { depth: self.now.depth, ..self.style().clone() });
            self.now.pose.style += 1;
        }
        &mut self.styles[self.now.pose.style as usize]
    }

    pub fn record_frame(&mut self) {
        self.style_mut().recorded_frame = self.now.pose.frame;
    }

    pub fn push(&mut self) {
        let Current { pose, depth, .. } = self.now;
        if depth == self.saved.len() {
            let more = depth / 2 + 64;
            self.saved.reserve_exact(more);
            self.saved.resize(depth + more, pose);
        }
        self.saved[depth] = pose;
        self.now.depth += 1;
    }

    /// False if no branch is open.
    pub fn pop(&mut self) -> bool {
        let Some(depth) = self.now.depth.checked_sub(1) else { return false };
        (self.now.depth, self.now.pose) = (depth, self.saved[depth]);
        true
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.saved[..]) + size_of_val(&self.styles[..])
    }
}
