//! Turns the triangular ends of a hipped roof into gables.

use glam::DVec3;

use crate::geometry::polygon::{Skeleton, around};

/// A face is the end of a wing if the slopes beside it are within 40° of facing each other.
const FACING: f64 = -0.766;

/// Carries the ridge on to the wall at each end of a wing, shortest walls first.
/// Tells which faces now stand upright.
pub(super) fn raise(skeleton: &mut Skeleton) -> Vec<bool> {
    let count = skeleton.faces.len();
    let mut beside = vec![Vec::new(); count];
    for [left, right] in skeleton.arcs().into_iter().map(|arc| arc.faces) {
        beside[left].push(right);
        beside[right].push(left);
    }
    // Rounded, so that noise doesn't choose among a square's sides.
    let width = |face: usize| {
        let [a, b] = skeleton.edge(face);
        a.distance(b) as f32
    };
    let mut ends: Vec<usize> = (0..count).filter(|&face| skeleton.faces[face].len() == 3).collect();
    ends.sort_by(|&a, &b| width(a).total_cmp(&width(b)));
    let mut is_gable = vec![false; count];
    for end in ends {
        if let [one, other] = beside[end][..]
            && !is_gable[one]
            && !is_gable[other]
            && skeleton.inward(one).dot(skeleton.inward(other)) < FACING
        {
            is_gable[end] = raise_end(skeleton, end, [one, other]).is_some();
        }
    }
    is_gable
}

fn raise_end(skeleton: &mut Skeleton, end: usize, sides: [usize; 2]) -> Option<()> {
    let apex = skeleton.faces[end][2];
    let [a, b] = skeleton.edge(end);
    // Each side's plane is at height 0 over one end of the wall; the peak is where they cross.
    let height = |side: usize, at| skeleton.inward(side).dot(at - skeleton.edge(side)[0]);
    let lead = |at| height(sides[0], at) - height(sides[1], at);
    let share = Some(lead(a) / (lead(a) - lead(b))).filter(|share| (0.1..0.9).contains(share))?;
    let peak = a.lerp(b, share);
    let peak: DVec3 = peak.extend(height(sides[0], peak));
    let is_hip = |edge: &[usize; 2]| {
        edge.contains(&apex)
            && edge.iter().any(|&node| [a, b].contains(&skeleton.nodes[node].truncate()))
    };
    let hips = sides.map(|side| around(&skeleton.faces[side]).position(|edge| is_hip(&edge)));
    let hips = [hips[0]?, hips[1]?];
    let new = skeleton.nodes.len();
    skeleton.nodes.push(peak);
    skeleton.faces[end][2] = new;
    for (side, hip) in sides.into_iter().zip(hips) {
        skeleton.faces[side].insert(hip + 1, new);
    }
    drop_if_straight(skeleton, apex, sides);
    Some(())
}

/// Where only the two sides still meet at the old apex, it lies in the middle of a straight ridge.
fn drop_if_straight(skeleton: &mut Skeleton, apex: usize, sides: [usize; 2]) {
    let neighbours = sides.map(|side| {
        let face = &skeleton.faces[side];
        let place = face.iter().position(|&node| node == apex)?;
        Some([face.len() - 1, 1].map(|step| face[(place + step) % face.len()]))
    });
    if let [Some([a, b]), Some([c, d])] = neighbours
        && (a, b) == (d, c)
    {
        sides.into_iter().for_each(|side| skeleton.faces[side].retain(|&node| node != apex));
    }
}
