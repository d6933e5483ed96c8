//! Finds where separate components stay in touch, as a horn does with its head.

use std::time::Duration;

use glam::{DAffine3, DQuat, DVec3};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::builder::build_bvh2;

use super::rotations::frame;
use super::surface::{Surface, centroid};

/// Triangles touch if their boxes come within this fraction of the whole shape's size.
const TOUCHING: f32 = 0.005;
/// Boxes tried for one triangle, so that a heap of them doesn't take quadratic time.
const MAX_CANDIDATES: usize = 2000;
/// Contacts kept between two components.
const MAX_CONTACTS: usize = 48;

/// Where a triangle is, and how it is turned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub center: DVec3,
    pub rotation: DQuat,
}

impl Seat {
    pub fn of(surface: &Surface, triangle: usize, points: &[DVec3]) -> Option<Self> {
        let corners = surface.corners(triangle, points);
        let seat =
            || Self { center: centroid(corners), rotation: DQuat::from_mat3(&frame(corners)) };
        surface.spans_plane(corners).then(seat)
    }

    pub fn transform(self) -> DAffine3 {
        DAffine3::from_rotation_translation(self.rotation, self.center)
    }
}

/// A seat as it looks from another in each pose, and how far it strays in that view.
pub(super) fn relative_seats(surface: &Surface, host: usize, guest: usize) -> (Vec<Seat>, f64) {
    let relative = |points: &Vec<DVec3>| {
        let (host, guest) = (Seat::of(surface, host, points)?, Seat::of(surface, guest, points)?);
        let back = host.rotation.conjugate();
        Some(Seat { center: back * (guest.center - host.center), rotation: back * guest.rotation })
    };
    let seats: Vec<_> = surface.poses.iter().filter_map(relative).collect();
    let drift = seats.iter().map(|seat| seat.center.distance(seats[0].center)).fold(0.0, f64::max);
    (seats, drift)
}

/// Pairs of triangles of different components that touch, and have an area, in every pose.
/// `sizes` has each component's area; a triangle pairs with the largest component that it touches.
pub(super) fn contacts(surface: &Surface, sizes: &[f64]) -> Vec<[usize; 2]> {
    if surface.triangles_by_component().count < 2 {
        return Vec::new();
    }
    let sound =
        |&t: &usize| surface.poses.iter().all(|p| surface.spans_plane(surface.corners(t, p)));
    let triangles: Vec<usize> = (0..surface.triangles.len()).filter(sound).collect();
    let boxes: Vec<_> = surface.poses.iter().map(|pose| boxes(surface, &triangles, pose)).collect();
    let tree = build_bvh2(&boxes[0], BvhBuildParams::fastest_build(), &mut Duration::default());
    let rank = |t| (sizes[surface.component_of(t)].to_bits(), surface.component_of(t));
    let largest = triangles.iter().map(|&triangle| rank(triangle)).max();
    let mut found = Vec::new();
    for (index, &guest) in triangles.iter().enumerate().filter(|t| Some(rank(*t.1)) != largest) {
        let mut near = Vec::new();
        tree.aabb_traverse(boxes[0][index], |tree, node| {
            let leaf = &tree.nodes[node as usize];
            near.extend(
                &tree.primitive_indices[leaf.first_index as usize..][..leaf.prim_count as usize],
            );
            near.len() < MAX_CANDIDATES
        });
        let touches = |&other: &usize| {
            rank(triangles[other]) > rank(guest)
                && boxes.iter().all(|boxes| boxes[index].intersect_aabb(&boxes[other]))
        };
        let hosts = near.into_iter().map(|other: u32| other as usize).filter(touches);
        let merit = |&host: &usize| (rank(host), !widest_gap(surface, host, guest).to_bits(), host);
        found.extend(
            hosts.map(|other| triangles[other]).max_by_key(merit).map(|host| [host, guest]),
        );
    }
    thin_out(surface, found)
}

/// The triangles' boxes, padded, in units of the pose's size.
fn boxes(surface: &Surface, triangles: &[usize], points: &[DVec3]) -> Vec<Aabb> {
    let corners = triangles.iter().flat_map(|&triangle| surface.corners(triangle, points));
    let low = corners.clone().fold(DVec3::INFINITY, DVec3::min);
    let size = corners.fold(DVec3::NEG_INFINITY, DVec3::max).distance(low);
    let padded = |&triangle: &usize| {
        let corners = surface.corners(triangle, points).map(|p| ((p - low) / size).as_vec3a());
        let tight = Aabb::from_points(&corners);
        Aabb::new(tight.min - TOUCHING / 2.0, tight.max + TOUCHING / 2.0)
    };
    triangles.iter().map(padded).collect()
}

fn widest_gap(surface: &Surface, a: usize, b: usize) -> f64 {
    let gap =
        |p: &Vec<DVec3>| centroid(surface.corners(a, p)).distance(centroid(surface.corners(b, p)));
    surface.poses.iter().map(gap).fold(0.0, f64::max)
}

fn thin_out(surface: &Surface, mut contacts: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    let components = |contact: &[usize; 2]| contact.map(|triangle| surface.component_of(triangle));
    contacts.sort_by_key(components);
    let groups = contacts.chunk_by(|a, b| components(a) == components(b));
    groups.flat_map(|all| all.iter().step_by(all.len().div_ceil(MAX_CONTACTS))).copied().collect()
}
