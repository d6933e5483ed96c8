//! Counts the triangles of knuckles, with no segments kept.
//!
//! A limb ends in a knuckle if branches fork from its last segment. Whether a segment is the last
//! is known only when the walk has come back from all of them. So each segment with a fork waits
//! on a stack, until one goes on from it or the walk turns to a segment before it.

use crate::scene::Joint;

#[derive(Clone, Copy)]
struct Child {
    parent: u32,
    joint: Joint,
    /// What a knuckle would add to the parent.
    triangles: u32,
}

#[derive(Default)]
pub(super) struct Forks {
    first_module: u32,
    waiting: Vec<Child>,
    /// The children of segments before this stretch, which the sink of those must hear of.
    of_earlier: Vec<Child>,
    triangles: u64,
}

impl Forks {
    pub fn from(first_module: usize) -> Self {
        Self { first_module: first_module as u32, ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, parent: u32, joint: Joint, triangles: u32) {
        while let Some(ended) = self.waiting.pop_if(|fork| fork.parent > parent) {
            self.triangles += u64::from(ended.triangles);
        }
        let child = Child { parent, joint, triangles };
        if parent < self.first_module {
            return self.of_earlier.push(child);
        }
        self.waiting.pop_if(|fork| fork.parent == parent);
        if joint == Joint::Fork {
            self.waiting.push(child);
        }
    }

    pub fn append(&mut self, later: Self) {
        self.triangles += later.triangles;
        for child in later.of_earlier.into_iter().chain(later.waiting) {
            self.add(child.parent, child.joint, child.triangles);
        }
    }

    pub fn finish(&mut self) {
        self.triangles += self.waiting.drain(..).map(|it| u64::from(it.triangles)).sum::<u64>();
    }

    pub fn triangles(&self) -> u64 {
        self.triangles
    }
}
