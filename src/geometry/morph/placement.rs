//! Puts each component of a blended shape in its place.
//!
//! A component rides on those that it touches in every pose. Each such assembly is then held by
//! what doesn't move, such as a plant's foot; failing that, its centre of area moves straight.

use glam::{DAffine3, DVec3};

use super::attachments::{Attachment, attachments};
use super::contacts::contacts;
use super::graph::{Partition, cheapest_first};
use super::mix::Mix;
use super::rigid_fit::{centers, rigid_fit};
use super::surface::Surface;

#[derive(Debug)]
pub(super) struct Placement {
    /// In an order in which an attachment's hosts come before it.
    attachments: Vec<Attachment>,
    assemblies: Vec<Assembly>,
    vertex_areas: Vec<f64>,
}

#[derive(Debug)]
struct Assembly {
    vertices: Vec<usize>,
    /// The largest connected set of vertices that are at the same place in every pose.
    still: Vec<usize>,
}

impl Placement {
    pub fn new(surface: &Surface) -> Self {
        let mut vertex_areas = vec![surface.tolerance * surface.tolerance; surface.vertex_count()];
        for (triangle, area) in surface.triangles.iter().zip(&surface.areas) {
            triangle.iter().for_each(|&vertex| vertex_areas[vertex] += area / 3.0);
        }
        let sizes = surface.components.totals(&vertex_areas);
        let contacts = contacts(surface, &sizes);
        let touching = contacts.iter().map(|pair| pair.map(|t| surface.triangles[t][0]));
        let joined = touching.chain(surface.edges.iter().copied());
        let joined = Partition::linked(surface.vertex_count(), joined);
        let assembly = |vertices| Assembly { vertices, still: Vec::new() };
        let mut assemblies: Vec<_> = joined.groups().into_iter().map(assembly).collect();
        let area = |patch: &Vec<usize>| patch.iter().map(|&vertex| vertex_areas[vertex]).sum();
        for patch in cheapest_first(still_patches(surface), area) {
            let assembly = joined.group_of[patch[0]];
            assemblies[assembly].still = patch;
        }
        Self { attachments: attachments(surface, &sizes, &contacts), assemblies, vertex_areas }
    }

    pub fn apply(&self, surface: &Surface, mix: &Mix, points: &mut [DVec3]) {
        self.attachments.iter().for_each(|attachment| attachment.seat(surface, mix, points));
        for Assembly { vertices, still } in &self.assemblies {
            let pair = |&v: &usize| (points[v], surface.mixed(v, mix), self.vertex_areas[v]);
            let motion = if still.is_empty() {
                let [from, to] = centers(&vertices.iter().map(pair).collect::<Vec<_>>());
                DAffine3::from_translation(to - from)
            } else {
                rigid_fit(&still.iter().map(pair).collect::<Vec<_>>())
            };
            vertices.iter().for_each(|&v| points[v] = motion.transform_point3(points[v]));
        }
    }
}

fn still_patches(surface: &Surface) -> Vec<Vec<usize>> {
    let first = &surface.poses[0];
    let still =
        |v: usize| surface.poses.iter().all(|p| p[v].distance(first[v]) <= surface.tolerance);
    let edges = surface.edges.iter().copied().filter(|&[a, b]| still(a) && still(b));
    let mut patches = Partition::linked(first.len(), edges).groups();
    patches.retain(|patch| still(patch[0]));
    patches
}
