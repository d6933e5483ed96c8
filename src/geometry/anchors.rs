//! Follows a surface along a straight line of the plan, and sets frames on it for rows of pieces.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::box_tree::BoxTree;
use super::polygon::extent;
use super::{Curve, Frame, Mesh};

/// Stretches whose ends are nearer than this share of their coordinates join up.
const SEAM: f64 = 1e-6;

/// A row's last piece is left out when it is shorter than this share of a step.
const SHORTEST_PIECE: f64 = 0.02;

/// Where an upright plane cuts a surface without a break.
pub(crate) struct Run {
    pub curve: Curve,
    /// For each triangle crossed, the length of the run up to its far edge, and its normal.
    normals: Vec<(f64, DVec3)>,
}

/// The part of a run that lies on one triangle.
struct Stretch {
    from: DVec3,
    to: DVec3,
    normal: DVec3,
}

/// Finds the triangles of a surface that an upright plane may cut.
pub(crate) struct PlanIndex(BoxTree);

impl PlanIndex {
    pub fn new(surface: &Mesh) -> Self {
        let rectangle = |&triangle| extent(surface.corners(triangle).map(|p| p.as_dvec3().xz()));
        Self(BoxTree::new(surface.triangles.iter().map(rectangle)))
    }

    /// `aside` is a point's distance from the plane. Even as rounded, it is greatest and least at a
    /// rectangle's corners.
    fn near(&self, aside: impl Fn(DVec3) -> f64) -> Vec<usize> {
        self.0.find(|[min, max]| {
            let corners = [min, max, min.with_x(max.x), max.with_x(min.x)];
            let sides = corners.map(|DVec2 { x, y: z }| aside(DVec3::new(x, 0.0, z)) < 0.0);
            sides.contains(&true) && sides.contains(&false)
        })
    }
}

/// The runs of the upper side of `surface` that lie over or under the line through `through`.
/// They follow `direction`, which must be level and of unit length. An index only saves time.
pub(crate) fn runs(
    surface: &Mesh,
    index: Option<&PlanIndex>,
    through: DVec3,
    direction: DVec3,
) -> Vec<Run> {
    let across = direction.cross(DVec3::Y);
    let aside = |point: DVec3| (point - through).dot(across);
    let cut = |triangle: usize| {
        let corners = surface.corners(surface.triangles[triangle]).map(DVec3::from);
        cross(corners, corners.map(aside), direction)
    };
    let mut stretches: Vec<_> = match index {
        Some(index) => index.near(aside).into_iter().filter_map(cut).collect(),
        None => (0..surface.triangles.len()).filter_map(cut).collect(),
    };
    // A solid faces up as much as down. A sheet that mostly faces down is just wound that way.
    let covered = |side: f64| -> f64 {
        let facing = stretches.iter().filter(|stretch| stretch.normal.y * side > 0.0);
        facing.map(|stretch| (stretch.to - stretch.from).dot(direction)).sum()
    };
    let side = if covered(-1.0) > 2.0 * covered(1.0) { -1.0 } else { 1.0 };
    stretches.retain(|stretch| stretch.normal.y * side > 0.0);
    let middle = |stretch: &Stretch| (stretch.from + stretch.to).dot(direction);
    stretches.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    // Rounding grows with the coordinates, and so does what counts as a seam.
    let seam =
        SEAM * stretches.iter().fold(0.0, |most, s| s.to.length().max(s.from.length()).max(most));
    let mut chains: Vec<Vec<Stretch>> = Vec::new();
    for stretch in stretches {
        let meets =
            |chain: &&mut Vec<Stretch>| chain[chain.len() - 1].to.distance(stretch.from) <= seam;
        // Only the latest chains can still be growing: one for each layer of the surface.
        match chains.iter_mut().rev().take(64).find(meets) {
            Some(chain) => chain.push(stretch),
            None => chains.push(vec![stretch]),
        }
    }
    chains
        .iter()
        .filter_map(|chain| Run::new(chain))
        .filter(|run| run.curve.length() > seam)
        .collect()
}

/// `aside` is each corner's distance from the cutting plane.
fn cross(corners: [DVec3; 3], aside: [f64; 3], direction: DVec3) -> Option<Stretch> {
    let mut ends = [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .filter(|&(a, b)| (aside[a] < 0.0) != (aside[b] < 0.0))
        .map(|(a, b)| corners[a].lerp(corners[b], aside[a] / (aside[a] - aside[b])));
    let (from, to) = (ends.next()?, ends.next()?);
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).try_normalize()?;
    let onward = (to - from).dot(direction);
    let (from, to) = if onward > 0.0 { (from, to) } else { (to, from) };
    (onward != 0.0).then_some(Stretch { from, to, normal })
}

impl Run {
    fn new(chain: &[Stretch]) -> Option<Self> {
        let mut points = vec![chain.first()?.from];
        let mut normals = Vec::new();
        let mut length = 0.0;
        for stretch in chain {
            length += points[normals.len()].distance(stretch.to);
            points.push(stretch.to);
            normals.push((length, stretch.normal * stretch.normal.y.signum()));
        }
        Some(Self { curve: Curve::polyline(points, false)?, normals })
    }

    /// Frames `step` apart, each heading for the next. The last reaches just to the run's end.
    pub fn anchors(&self, step: f64) -> impl Iterator<Item = Frame> {
        let length = self.curve.length();
        let count = (length / step - SHORTEST_PIECE).ceil() as usize;
        (0..count).map(move |index| {
            let (from, to) = (index as f64 * step, length.min((index + 1) as f64 * step));
            let [start, end] = [from, to].map(|distance| self.curve.point_at(distance / length));
            let up =
                (0..4).map(|k| self.normal_at(from + (to - from) * (f64::from(k) + 0.5) / 4.0));
            Frame::new(start, end - start, up.sum(), start.distance(end))
        })
    }

    fn normal_at(&self, distance: f64) -> DVec3 {
        let index = self.normals.partition_point(|&(end, _)| end < distance);
        self.normals[index.min(self.normals.len() - 1)].1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{extrude, loft};

    /// A triangular roof face, 8 wide at the eave, that rises 3 over a run of 4.
    fn face() -> Mesh {
        let row =
            |t: f64| [-1.0, 0.0, 1.0].map(|u| DVec3::new(4.0 * u * (1.0 - t), 3.0 * t, -4.0 * t));
        loft([0.0, 0.25, 0.5, 1.0].map(|t| row(t).to_vec()).to_vec(), false, false)
    }

    #[test]
    fn rows_end_at_the_hip_whichever_way_the_face_is_wound() {
        let mut overturned = face();
        overturned.flip();
        for (face, x, length) in [(face(), 0.0, 5.0), (face(), 2.0, 2.5), (overturned, -1.0, 3.75)]
        {
            let [run] = &runs(&face, None, DVec3::X * x, DVec3::NEG_Z)[..] else {
                panic!("one run")
            };
            let anchors: Vec<_> = run.anchors(1.0).collect();
            assert!((anchors.iter().map(|a| a.reach).sum::<f64>() - length).abs() < 1e-6);
            assert!(anchors[0].position.distance(DVec3::X * x) < 1e-6);
            assert!(anchors.iter().all(|a| a.up.distance(DVec3::new(0.0, 0.8, 0.6)) < 1e-6));
        }
        assert!(runs(&face(), None, DVec3::X * 4.5, DVec3::NEG_Z).is_empty());
    }

    #[test]
    fn an_index_changes_no_run() {
        let point = |x: i32, z: i32| DVec3::new(x.into(), (x * z % 5).into(), z.into());
        let hills =
            loft((0..12).map(|z| (0..12).map(|x| point(x, z)).collect()).collect(), false, false);
        let index = PlanIndex::new(&hills);
        // Many of the lines pass right through vertices.
        for (x, z) in (1..22).flat_map(|x| (-3..4).map(move |z| (x, z))) {
            let (through, direction) = (
                DVec3::new(f64::from(x) / 2.0, 3.0, 5.0),
                DVec3::new(z.into(), 0.0, 1.0).normalize(),
            );
            let curves = |index| {
                Vec::from_iter(
                    runs(&hills, index, through, direction).into_iter().map(|run| run.curve),
                )
            };
            assert!(!curves(None).is_empty());
            assert_eq!(curves(Some(&index)), curves(None));
        }
    }

    #[test]
    fn a_solid_gives_a_run_on_each_of_its_tops() {
        let notched = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)];
        let solid =
            extrude(&[notched.map(|(x, y)| DVec2::new(x.into(), y.into())).to_vec()], -1.0, 1.0);
        let heights: Vec<_> = runs(&solid, None, DVec3::ZERO, DVec3::X)
            .iter()
            .map(|run| run.curve.points()[0].y)
            .collect();
        assert_eq!(heights, [2.0, 1.0, 2.0]);
    }
}
