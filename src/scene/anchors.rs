//! Where on the plant's segments each vertex of an item belongs.

use super::limb::End;
use super::{Item, NO_SEGMENT, Scene, Shape};

/// So many vertices in a row belong at this share of the way along a segment.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub vertices: usize,
    pub segment: u32,
    pub share: f32,
}

impl Scene {
    /// In the order of [`Self::tessellate`], or for lines two to a line. An organ has one anchor,
    /// for however many vertices.
    pub(super) fn anchors(&self, item: &Item) -> Vec<Anchor> {
        let seam = usize::from(self.is_textured(item));
        let at = |vertices, segment, share| Anchor { vertices, segment, share };
        let ends = |vertices, segment| [0.0, 1.0].map(|share| at(vertices, segment, share));
        match item.shape {
            Shape::Lines(ref segments) => segments.clone().flat_map(|it| ends(1, it)).collect(),
            Shape::Cylinders { ref segments, capped } => {
                let of = |segment: u32| match usize::from(self.axes[segment].sides) {
                    2 => [ends(2, segment), ends(0, segment)],
                    sides => {
                        [ends(sides + seam, segment), ends(if capped { sides } else { 0 }, segment)]
                    }
                };
                segments.clone().flat_map(of).flatten().collect()
            }
            Shape::Limb(limb) => {
                let sides = usize::from(self.axes[limb.first].sides);
                let mut anchors = vec![at(sides + seam, limb.first, 0.0)];
                anchors.extend(limb.segments(&self.axes).map(|it| at(sides + seam, it, 1.0)));
                let first_cap = if limb.start == End::Cap { sides } else { 0 };
                let rest = self.size_of(item).0 - anchors.len() * (sides + seam) - first_cap;
                let last = anchors[anchors.len() - 1];
                anchors.extend([Anchor { vertices: rest, ..last }, at(first_cap, limb.first, 0.0)]);
                anchors
            }
            Shape::Tube(ref range) if item.parent != NO_SEGMENT => {
                let rings = &self.rings[range.start as usize..range.end as usize];
                let section = |index: usize| &self.sections[rings[index].section as usize];
                let on = |vertices, index: usize| {
                    let ring = &rings[index];
                    at(vertices, ring.segment, self.axes[ring.segment].share_at(ring.center))
                };
                let cap = |index: usize| match rings[index].cap(section(index)) {
                    [] => on(0, index),
                    _ => on(section(index).points.len(), index),
                };
                let columns = section(0).columns(seam == 1).count();
                let wall = (0..rings.len()).map(|index| on(columns, index));
                wall.chain([cap(0), cap(rings.len() - 1)]).collect()
            }
            _ => vec![at(usize::MAX, item.parent, 1.0)],
        }
    }
}
