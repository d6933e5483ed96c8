//! Finds where rings touch or cross, and makes every touch an exactly shared corner.

use glam::DVec2;

use super::{Flaw, around, distance_to_edge};

/// Rings that touch more often than this, for each corner, run over themselves again and again.
const TOUCHES_A_CORNER: usize = 4;

/// Merges corners within `tolerance` of each other, and adds a corner to each edge that one lies on.
pub(super) fn join(rings: &mut Vec<Vec<DVec2>>, tolerance: f64) -> Result<(), Flaw> {
    merge_corners(rings, tolerance);
    let edges: Vec<[DVec2; 2]> = rings.iter().flat_map(|ring| around(ring)).collect();
    let mut touches = touches(&edges, tolerance)?;
    if touches.is_empty() {
        return Ok(());
    }
    let along = |&(edge, point): &(usize, DVec2)| point.distance_squared(edges[edge][0]);
    touches.sort_by(|a, b| a.0.cmp(&b.0).then(along(a).total_cmp(&along(b))));
    touches.dedup();
    let mut touches = touches.into_iter().peekable();
    let mut edge = 0;
    for ring in rings {
        for corner in std::mem::take(ring) {
            ring.push(corner);
            while let Some((_, point)) = touches.next_if(|touch| touch.0 == edge) {
                ring.push(point);
            }
            edge += 1;
        }
    }
    Ok(())
}

fn merge_corners(rings: &mut Vec<Vec<DVec2>>, tolerance: f64) {
    // Sorted along a slant, since many corners share an x or a y.
    let slant = |point: DVec2| point.dot(DVec2::new(0.8317, 0.5552));
    let mut corners: Vec<&mut DVec2> = rings.iter_mut().flatten().collect();
    corners.sort_by(|a, b| slant(**a).total_cmp(&slant(**b)));
    let mut kept: Vec<DVec2> = Vec::with_capacity(corners.len());
    for corner in corners {
        let least = slant(*corner) - 2.0 * tolerance;
        let mut nearby = kept.iter().rev().take_while(|&&other| slant(other) >= least);
        match nearby.find(|other| other.distance(*corner) <= tolerance) {
            Some(&other) => *corner = other,
            None => kept.push(*corner),
        }
    }
    for ring in rings.iter_mut() {
        ring.dedup();
        if ring.first() == ring.last() {
            ring.pop();
        }
    }
    rings.retain(|ring| ring.len() > 1);
}

/// Each corner that lies inside an edge, with that edge's index.
fn touches(edges: &[[DVec2; 2]], tolerance: f64) -> Result<Vec<(usize, DVec2)>, Flaw> {
    let padded = |(index, &[a, b]): (usize, &[DVec2; 2])| (index, a.min(b), a.max(b) + tolerance);
    let mut boxes: Vec<_> = edges.iter().enumerate().map(padded).collect();
    boxes.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
    let mut touches = Vec::new();
    for (place, &(first, min, max)) in boxes.iter().enumerate() {
        let beside = boxes[place + 1..].iter().take_while(|other| other.1.x <= max.x);
        for &(second, ..) in beside.filter(|other| other.1.y <= max.y && min.y <= other.2.y) {
            let reach = side_reached(edges[first], edges[second], tolerance);
            if reach == Reach::OneSide {
                continue;
            }
            if reach == Reach::BothSides
                && side_reached(edges[second], edges[first], tolerance) == Reach::BothSides
            {
                return Err(Flaw::Crossing(crossing(edges[first], edges[second])));
            }
            for (edge, corner) in [(first, edges[second][0]), (second, edges[first][0])] {
                let [a, b] = edges[edge];
                if corner != a && corner != b && distance_to_edge(corner, [a, b]) <= tolerance {
                    touches.push((edge, corner));
                }
            }
        }
        if touches.len() > TOUCHES_A_CORNER * edges.len() {
            return Err(Flaw::Crossing(touches[0].1));
        }
    }
    Ok(touches)
}

#[derive(PartialEq)]
enum Reach {
    OneSide,
    TheLine,
    BothSides,
}

/// Where an edge's ends lie in relation to the line through `a` and `b`.
fn side_reached([a, b]: [DVec2; 2], edge: [DVec2; 2], tolerance: f64) -> Reach {
    let [from, to] = edge.map(|end| (b - a).perp_dot(end - a));
    if (from * from).min(to * to) <= tolerance * tolerance * a.distance_squared(b) {
        Reach::TheLine
    } else if (from > 0.0) == (to > 0.0) {
        Reach::OneSide
    } else {
        Reach::BothSides
    }
}

fn crossing([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> DVec2 {
    a + (b - a) * ((c - a).perp_dot(d - c) / (b - a).perp_dot(d - c))
}
