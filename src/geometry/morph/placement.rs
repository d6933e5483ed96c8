//! Puts each component of a blended shape in its place.
//!
//! A component rides on those that it touches in every pose. Each such assembly is then held by
//! what doesn't move, such as a plant's foot; failing that, its centre of area moves straight.

use std::collections::BinaryHeap;

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3, DVec4};

use super::contacts::{Seat, contacts, relative_seats};
use super::graph::{Partition, cheapest_first};
use super::mix::Mix;
use super::surface::Surface;

#[derive(Debug)]
pub(super) struct Placement {
    /// In an order in which a rider's hosts come before it.
    riders: Vec<Rider>,
    assemblies: Vec<Assembly>,
    vertex_areas: Vec<f64>,
}

#[derive(Debug)]
struct Rider {
    vertices: Vec<usize>,
    holds: Vec<Hold>,
}

/// A triangle of a rider, and how it sits on a triangle of a host in each pose.
#[derive(Debug)]
struct Hold {
    host: usize,
    guest: usize,
    seats: Vec<Seat>,
    weight: f64,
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
        Self { riders: riders(surface, &sizes, &contacts), assemblies, vertex_areas }
    }

    pub fn apply(&self, surface: &Surface, mix: &Mix, points: &mut [DVec3]) {
        for rider in &self.riders {
            let pairs = rider.holds.iter().filter_map(|hold| hold.pairs(surface, mix, points));
            let motion = rigid_fit(&pairs.flatten().collect::<Vec<_>>());
            rider.vertices.iter().for_each(|&v| points[v] = motion.transform_point3(points[v]));
        }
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

/// Spreads from the largest component along the contacts, to large components first.
fn riders(surface: &Surface, sizes: &[f64], contacts: &[[usize; 2]]) -> Vec<Rider> {
    let mut touched = vec![Vec::new(); sizes.len()];
    for (own, other) in contacts.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        touched[surface.component_of(own)].push((own, other));
    }
    let mut vertices = surface.components.groups();
    let mut placed = vec![false; sizes.len()];
    let entry = |reached: bool, component: usize| (reached, sizes[component].to_bits(), component);
    let mut queue: BinaryHeap<_> = (0..sizes.len()).map(|c| entry(false, c)).collect();
    let mut riders = Vec::new();
    while let Some((reached, _, component)) = queue.pop() {
        if std::mem::replace(&mut placed[component], true) {
            continue;
        }
        let mut holds = Vec::new();
        for &(guest, host) in &touched[component] {
            match surface.component_of(host) {
                other if placed[other] => holds.push(Hold::new(surface, host, guest, sizes[other])),
                other => queue.push(entry(true, other)),
            }
        }
        if reached {
            riders.push(Rider { vertices: std::mem::take(&mut vertices[component]), holds });
        }
    }
    riders
}

/// Where a point is, where it should be, and how much that matters.
type Pair = (DVec3, DVec3, f64);

impl Hold {
    /// A hold counts for more the larger its host and the less it slips.
    fn new(surface: &Surface, host: usize, guest: usize, host_size: f64) -> Self {
        let (seats, drift) = relative_seats(surface, host, guest);
        let weight = host_size / (drift * drift + 0.01 * surface.areas[guest]);
        Self { host, guest, seats, weight }
    }

    /// Points along the guest's three axes, so that one hold alone fixes a rotation too.
    fn pairs(&self, surface: &Surface, mix: &Mix, points: &[DVec3]) -> Option<[Pair; 3]> {
        let host = Seat::of(surface, self.host, points)?;
        let guest = Seat::of(surface, self.guest, points)?;
        let center = host.center + host.rotation * mix.sum(|pose| self.seats[pose].center);
        let rotation = host.rotation * mix.shortest_turn(|pose| self.seats[pose].rotation);
        let arms = DVec3::AXES.map(|axis| axis * surface.areas[self.guest].sqrt());
        let pair =
            |arm| (guest.center + guest.rotation * arm, center + rotation * arm, self.weight);
        Some(arms.map(pair))
    }
}

fn centers(pairs: &[Pair]) -> [DVec3; 2] {
    let total: f64 = pairs.iter().map(|pair| pair.2).sum();
    let add = |[a, b]: [DVec3; 2], &(from, to, weight): &Pair| {
        [a + from * (weight / total), b + to * (weight / total)]
    };
    pairs.iter().fold([DVec3::ZERO; 2], add)
}

/// The rigid motion that brings points nearest to their goals.
fn rigid_fit(pairs: &[Pair]) -> DAffine3 {
    let [from, to] = centers(pairs);
    let outer = |&(point, goal, weight): &Pair| {
        let [x, y, z] = (point - from).to_array().map(|along| (goal - to) * along * weight);
        DMat3::from_cols(x, y, z)
    };
    let rotation = nearest_rotation(pairs.iter().map(outer).sum());
    DAffine3::from_rotation_translation(rotation, to - rotation * from)
}

/// The rotation's quaternion is the leading eigenvector of a 4×4 matrix, which repeated squaring
/// brings out. Where points on a line leave a choice, it is the smallest rotation.
fn nearest_rotation(matrix: DMat3) -> DQuat {
    let size = matrix.to_cols_array().iter().map(|entry| entry.abs()).sum::<f64>();
    if !size.is_normal() {
        return DQuat::IDENTITY;
    }
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = (matrix / size).to_cols_array_2d();
    let mut power = DMat4::from_cols_array_2d(&[
        [xx - yy - zz, xy + yx, zx + xz, yz - zy],
        [xy + yx, yy - xx - zz, yz + zy, zx - xz],
        [zx + xz, yz + zy, zz - xx - yy, xy - yx],
        [yz - zy, zx - xz, xy - yx, xx + yy + zz],
    ]) + DMat4::IDENTITY;
    for _ in 0..20 {
        power *= power;
        power /= power.diagonal().element_sum();
    }
    let weights = power.diagonal();
    let column: DVec4 = power.col(if weights.w > 0.01 { 3 } else { weights.max_position() });
    DQuat::from_vec4(column.normalize())
}
