//! Roofs over any polygon. The skeleton parts the slopes, and a section gives their heights.

mod error;
mod gables;
mod lines;
mod section;
mod solid;
mod surface;

use glam::{DVec2, DVec3};

use super::polygon::{Polygon, Skeleton, to_scene};
pub(crate) use error::RoofError;
pub(crate) use section::Section;
pub(crate) use solid::Building;

/// A mansard's lower slopes, in degrees, and the share of the way to the ridge that they cover.
const MANSARD_PITCH: f64 = 70.0;
const MANSARD_SHARE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RoofShape {
    Hip,
    Gable,
    Mansard,
    Flat,
}

/// A roof's surface, with its eaves at height 0.
#[derive(Clone, Debug)]
pub(crate) struct Roof {
    skeleton: Skeleton,
    /// For each face of the skeleton, whether it stands upright as a gable.
    is_gable: Vec<bool>,
    section: Section,
    upturn: Option<Upturn>,
}

/// Eaves that curve up toward the outer corners.
#[derive(Clone, Debug)]
struct Upturn {
    /// Each corner, and how high it is lifted.
    corners: Vec<(DVec2, f64)>,
    /// How far from a corner the roof is affected.
    reach: f64,
}

impl Roof {
    /// The outline to build on. A corner in the middle of a straight end would cut its gable in two.
    pub fn eaves(outline: &Polygon, has_gables: bool) -> Polygon {
        if has_gables { outline.simplified(1e-5 * outline.size()) } else { outline.clone() }
    }

    /// `pitch` is in degrees, below 90.
    pub fn pitched(outline: &Polygon, pitch: f64, shape: RoofShape) -> Result<Self, RoofError> {
        let mut roof = Self::curved(outline, Section::level(), shape == RoofShape::Gable)?;
        let run = roof.skeleton.height();
        roof.section = match shape {
            RoofShape::Hip | RoofShape::Gable => Section::pitched(&[(2.0 * run, pitch)]),
            RoofShape::Mansard => {
                Section::pitched(&[(MANSARD_SHARE * run, pitch.max(MANSARD_PITCH)), (run, pitch)])
            }
            RoofShape::Flat => Section::level(),
        };
        Ok(roof)
    }

    pub fn curved(
        outline: &Polygon,
        section: Section,
        has_gables: bool,
    ) -> Result<Self, RoofError> {
        let mut skeleton = Skeleton::of(outline)?;
        let is_gable = if has_gables {
            gables::raise(&mut skeleton)
        } else {
            vec![false; skeleton.faces.len()]
        };
        Ok(Self { skeleton, is_gable, section, upturn: None })
    }

    /// Lifts each outer corner of `outline`: by `lift` from an octagon's sharpness on, less where
    /// it is blunter.
    pub fn upturned(self, outline: &Polygon, lift: f64, reach: f64) -> Self {
        let lifted = |[a, b, c]: [DVec2; 3]| {
            let turn = (b - a).angle_to(c - b).to_degrees();
            (turn > 15.0).then(|| (b, lift * ((turn - 15.0) / 30.0).min(1.0)))
        };
        let corners = outline.bends().filter_map(lifted).collect();
        Self { upturn: Some(Upturn { corners, reach }), ..self }
    }

    pub fn bytes(&self) -> usize {
        self.skeleton.bytes()
    }

    /// The point of the roof over a point of the skeleton's faces.
    fn point(&self, node: DVec3) -> DVec3 {
        let place = node.truncate();
        let lift = self.upturn.as_ref().map_or(0.0, |upturn| upturn.at(place));
        to_scene(place, self.section.height(node.z) + lift)
    }

    /// The longest straight piece that still follows the curve of the eaves.
    fn step(&self) -> f64 {
        self.upturn.as_ref().map_or(f64::INFINITY, |upturn| upturn.reach / 5.0)
    }

    /// The faces that are not gables.
    fn slopes(&self) -> impl Iterator<Item = usize> {
        (0..self.is_gable.len()).filter(|&face| !self.is_gable[face])
    }
}

impl Upturn {
    fn at(&self, place: DVec2) -> f64 {
        let lift = |&(corner, lift): &(DVec2, f64)| {
            let nearness = (1.0 - place.distance(corner) / self.reach).max(0.0);
            lift * nearness * nearness
        };
        self.corners.iter().map(lift).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests;
