//! A skeleton for a plant, and how much each vertex follows each of its bones.
//!
//! The bones share out the plant's wood. From the twigs down, a segment starts a bone once the
//! wood that it bears, and that no bone above has taken, is a full share. So the stoutest axes get
//! the most bones, and a twig gets none. A branch that has bones has one at its base. The share is
//! the smallest that keeps to the count.
//!
//! Along an axis, a vertex follows its bone alone at that bone's middle, and two bones equally
//! where they meet. A branch starts with the weights of its place on its parent, so it never comes
//! loose, and what has no bones keeps those weights throughout.

use glam::Vec3;

use super::anchors::Anchor;
use super::{Axes, Item, NO_SEGMENT, Scene, Segment};

/// How often the range of the bones' share is halved.
const SEARCH_STEPS: usize = 24;

/// The bones that a vertex follows. The weights add up to `u16::MAX`, and an unused bone is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Influence {
    pub bones: [u16; 4],
    pub weights: [u16; 4],
}

impl Influence {
    fn only(bone: u16) -> Self {
        Self { bones: [bone, 0, 0, 0], weights: [u16::MAX, 0, 0, 0] }
    }

    /// The weakest of more than four bones are dropped.
    fn mix(self, other: Self, share: f32) -> Self {
        let mut all = [(0, 0.0); 8];
        for (influence, share) in [(self, 1.0 - share), (other, share)] {
            for (bone, weight) in influence.bones.into_iter().zip(influence.weights) {
                let mut slots = all.iter_mut();
                if let Some(slot) = slots.find(|(known, sum)| *known == bone || *sum == 0.0) {
                    *slot = (bone, slot.1 + share * f32::from(weight));
                }
            }
        }
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        let scale = f32::from(u16::MAX) / all[..4].iter().map(|(_, weight)| weight).sum::<f32>();
        let mut weights: [u16; 4] = std::array::from_fn(|at| (all[at].1 * scale) as u16);
        weights[0] = u16::MAX - weights[1..].iter().sum::<u16>();
        Self {
            bones: std::array::from_fn(|at| if weights[at] > 0 { all[at].0 } else { 0 }),
            weights,
        }
    }
}

pub(crate) struct Bone {
    /// Only the first has none. A parent comes before its children.
    pub parent: Option<u16>,
    pub position: Vec3,
    /// Unit vectors: toward its other end, and across that.
    pub heading: Vec3,
    pub left: Vec3,
    /// The weights at its two ends.
    ends: [Influence; 2],
}

/// A segment's two ends, as shares of the way along a bone.
#[derive(Clone, Copy)]
struct Stretch {
    bone: u16,
    shares: [f32; 2],
}

pub(crate) struct Rig {
    bones: Vec<Bone>,
    stretches: Vec<Stretch>,
}

/// Which segments start a bone, if each bone is to bear a `share` of the `wood`.
fn starts(axes: &Axes, wood: &[f64], share: f64) -> Vec<bool> {
    let mut borne = wood.to_vec();
    let (mut starts, mut has_bones) = (vec![false; wood.len()], vec![false; wood.len()]);
    for (index, segment) in axes.segments().iter().enumerate().rev() {
        let is_base = segment.is_lateral || segment.parent == NO_SEGMENT;
        starts[index] = borne[index] >= share || is_base && has_bones[index];
        if segment.parent != NO_SEGMENT {
            has_bones[segment.parent as usize] |= starts[index] || has_bones[index];
            borne[segment.parent as usize] += if starts[index] { 0.0 } else { borne[index] };
        }
    }
    starts
}

/// The most even choice of at most `count` segments to start bones.
fn choose(axes: &Axes, count: usize) -> Vec<bool> {
    let volume = |segment: &Segment| {
        let radius = f64::from(segment.radii[0].midpoint(segment.radii[1]).max(f32::MIN_POSITIVE));
        f64::from(segment.length()) * radius * radius
    };
    let wood: Vec<f64> = axes.segments().iter().map(volume).collect();
    if wood.len() <= count {
        return vec![true; wood.len()];
    }
    let total: f64 = wood.iter().sum();
    let (mut low, mut high, mut best) = (total * 1e-12, total * 2.0, vec![false; wood.len()]);
    for _ in 0..SEARCH_STEPS {
        let share = low.sqrt() * high.sqrt();
        let found = starts(axes, &wood, share);
        if found.iter().filter(|&&starts| starts).count() <= count {
            (high, best) = (share, found);
        } else {
            low = share;
        }
    }
    best
}

impl Rig {
    /// It has from 1 to `max_bones` bones, which must be at least 1.
    pub fn new(axes: &Axes, max_bones: u16) -> Self {
        // Several plants, or none, hang on one more bone at the origin.
        let is_one_plant = axes.segments().iter().filter(|it| it.parent == NO_SEGMENT).count() == 1;
        let mut starts = choose(axes, usize::from(max_bones) - usize::from(!is_one_plant));
        let on_root = Stretch { bone: 0, shares: [0.5; 2] };
        let mut rig = Self { bones: Vec::new(), stretches: vec![on_root; starts.len()] };
        if is_one_plant {
            starts[0] = true;
        } else {
            let (position, heading, left) = (Vec3::ZERO, Vec3::Y, Vec3::NEG_X);
            rig.bones.push(Bone {
                parent: None,
                position,
                heading,
                left,
                ends: [Influence::only(0); 2],
            });
        }
        let mut is_on_bone = vec![false; starts.len()];
        for (index, segment) in (0..).zip(axes.segments()) {
            if starts[index as usize] {
                let rest = axes.from(index).skip(1).take_while(|&next| !starts[next as usize]);
                let segments: Vec<u32> = std::iter::once(index).chain(rest).collect();
                segments.iter().for_each(|&it| is_on_bone[it as usize] = true);
                rig.add_bone(axes, &segments);
            } else if !is_on_bone[index as usize] && segment.parent != NO_SEGMENT {
                let Stretch { bone, shares: [_, end] } = rig.stretches[segment.parent as usize];
                rig.stretches[index as usize] = Stretch { bone, shares: [end; 2] };
            }
        }
        rig.blend_ends(axes, &starts);
        rig
    }

    fn add_bone(&mut self, axes: &Axes, segments: &[u32]) {
        let (bone, first) = (self.bones.len() as u16, &axes[segments[0]]);
        let length: f64 = segments.iter().map(|&it| f64::from(axes[it].length())).sum();
        let mut reached = 0.0;
        for &segment in segments {
            let start = reached;
            reached += f64::from(axes[segment].length()) / length;
            self.stretches[segment as usize] =
                Stretch { bone, shares: [start as f32, reached as f32] };
        }
        let chord = axes[segments[segments.len() - 1]].to - first.from;
        let heading = chord.normalize_or(first.heading());
        let parent = self.stretches.get(first.parent as usize).map_or(0, |stretch| stretch.bone);
        self.bones.push(Bone {
            parent: (bone > 0).then_some(parent),
            position: first.from,
            heading,
            left: first.left_across(heading),
            ends: [Influence::only(bone); 2],
        });
    }

    /// The joints along axes come first, since a branch's base takes its weights from them.
    fn blend_ends(&mut self, axes: &Axes, starts: &[bool]) {
        for of_branches in [false, true] {
            for (index, segment) in axes.segments().iter().enumerate() {
                if !starts[index]
                    || segment.parent == NO_SEGMENT
                    || segment.is_lateral != of_branches
                {
                    continue;
                }
                let bone = self.stretches[index].bone;
                let parent = self.stretches[segment.parent as usize].bone;
                let start = match of_branches {
                    true => self.influence(segment.parent, 1.0),
                    false => Influence::only(parent).mix(Influence::only(bone), 0.5),
                };
                self.bones[usize::from(bone)].ends[0] = start;
                if !of_branches {
                    self.bones[usize::from(parent)].ends[1] = start;
                }
            }
        }
    }

    pub fn bones(&self) -> &[Bone] {
        &self.bones
    }

    fn influence(&self, segment: u32, share: f32) -> Influence {
        let Some(&Stretch { bone, shares }) = self.stretches.get(segment as usize) else {
            return Influence::only(0);
        };
        // From -1 at the bone's start to 1 at its end.
        let place = (2.0 * (shares[0] * (1.0 - share) + shares[1] * share) - 1.0).clamp(-1.0, 1.0);
        let end = self.bones[usize::from(bone)].ends[usize::from(place > 0.0)];
        if place.abs() == 1.0 { end } else { Influence::only(bone).mix(end, place.abs()) }
    }

    /// One for each of an item's vertices, of which its lines have two each.
    pub fn influences(&self, scene: &Scene, item: &Item, vertices: usize) -> Vec<Influence> {
        let each = |anchor: Anchor| {
            std::iter::repeat_n(self.influence(anchor.segment, anchor.share), anchor.vertices)
        };
        scene.anchors(item).into_iter().flat_map(each).take(vertices).collect()
    }
}
