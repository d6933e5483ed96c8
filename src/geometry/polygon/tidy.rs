//! Removes what rounding leaves in a skeleton whose events almost coincide: arcs of no length,
//! and spikes of no width on its faces.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{around, distance_to_edge};
use crate::geometry::topology::DisjointSets;

pub(super) fn tidy(nodes: &[DVec3], faces: &mut [Vec<usize>], tolerance: f64) {
    merge_short_arcs(nodes, faces, tolerance);
    let find = |face: &[usize]| spike(nodes, face, tolerance);
    let mut waiting: Vec<usize> = (0..faces.len()).filter(|&f| find(&faces[f]).is_some()).collect();
    if waiting.is_empty() {
        return;
    }
    let sides =
        faces.iter().enumerate().flat_map(|(face, nodes)| around(nodes).map(move |s| (s, face)));
    let mut owners: FxHashMap<[usize; 2], usize> = sides.collect();
    // Each cut shortens an arc, so this bound is only for what rounding might do.
    for _ in 0..4 * owners.len() {
        let Some(face) = waiting.pop() else { break };
        if let Some(spike) = find(&faces[face]) {
            waiting.extend(cut(spike, face, faces, &mut owners).into_iter().flatten());
        }
    }
}

fn merge_short_arcs(nodes: &[DVec3], faces: &mut [Vec<usize>], tolerance: f64) {
    let mut sets = DisjointSets::new(nodes.len());
    for pair in faces.iter().flat_map(|face| face[2..].windows(2)) {
        if nodes[pair[0]].distance(nodes[pair[1]]) <= tolerance {
            sets.join(pair[0] as u32, pair[1] as u32);
        }
    }
    for face in faces {
        face.iter_mut().for_each(|node| *node = sets.find(*node as u32) as usize);
        face.dedup();
    }
}

/// A face's boundary runs out to a tip and straight back.
struct Spike {
    /// The tip's place in the face.
    place: usize,
    /// The longer of the arcs at the tip, and the node that lies on it at the end of the other.
    long: [usize; 2],
    root: usize,
}

fn spike(nodes: &[DVec3], face: &[usize], tolerance: f64) -> Option<Spike> {
    (2..face.len()).filter(|_| face.len() > 3).find_map(|place| {
        let [before, tip, after] = [place - 1, place, (place + 1) % face.len()].map(|at| face[at]);
        let lies_on = |&(root, long): &(usize, [usize; 2])| {
            let arc = long.map(|end| nodes[end].truncate());
            nodes[root].z > 0.0 && distance_to_edge(nodes[root].truncate(), arc) <= tolerance
        };
        let (root, long) =
            [(before, [tip, after]), (after, [before, tip])].into_iter().find(lies_on)?;
        Some(Spike { place, long, root })
    })
}

/// Hands the spike to the face across its long arc. Returns the faces that changed.
fn cut(
    Spike { place, long: [from, to], root }: Spike,
    face: usize,
    faces: &mut [Vec<usize>],
    owners: &mut FxHashMap<[usize; 2], usize>,
) -> Option<[usize; 2]> {
    let neighbour = *owners.get(&[to, from]).filter(|&&neighbour| neighbour != face)?;
    let side = around(&faces[neighbour]).position(|side| side == [to, from])?;
    faces[neighbour].insert(side + 1, root);
    faces[face].remove(place);
    for changed in [face, neighbour] {
        faces[changed].dedup();
        owners.extend(around(&faces[changed]).map(|side| (side, changed)));
    }
    Some([face, neighbour])
}
