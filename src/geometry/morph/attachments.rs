//! Seats components on those that they touch: a horn on its head, a fin along its back.

use std::collections::BinaryHeap;

use glam::{DAffine3, DQuat, DVec3};

use super::contacts::{Seat, relative_seats};
use super::mix::Mix;
use super::rigid_fit::{Pair, rigid_fit};
use super::surface::Surface;

/// An attachment bends if the quaternions of its anchors have a smaller dot product than this: 45°.
const STIFF: f64 = 0.924;
/// Holds that shape an attachment that bends.
const MAX_GUIDES: usize = 64;
/// An anchor shapes about this fraction of the stretch that all of them cover.
const GUIDE_REACH: f64 = 0.05;

#[derive(Debug)]
pub(super) struct Attachment {
    vertices: Vec<usize>,
    anchors: Vec<Anchor>,
    /// How far each anchor's influence goes, if the attachment bends with its host.
    reach: Option<f64>,
}

/// A triangle of an attachment, and how it sits on a triangle of a host in each pose.
#[derive(Debug)]
struct Anchor {
    host: usize,
    guest: usize,
    seats: Vec<Seat>,
    weight: f64,
}

/// Spreads from the largest component along the contacts, to large components first.
pub(super) fn attachments(
    surface: &Surface,
    sizes: &[f64],
    contacts: &[[usize; 2]],
) -> Vec<Attachment> {
    let mut touched = vec![Vec::new(); sizes.len()];
    for (own, other) in contacts.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        touched[surface.component_of(own)].push((own, other));
    }
    let mut vertices = surface.components.groups();
    let mut placed = vec![false; sizes.len()];
    let entry = |reached: bool, component: usize| (reached, sizes[component].to_bits(), component);
    let mut queue: BinaryHeap<_> = (0..sizes.len()).map(|c| entry(false, c)).collect();
    let mut attachments = Vec::new();
    while let Some((reached, _, component)) = queue.pop() {
        if std::mem::replace(&mut placed[component], true) {
            continue;
        }
        let mut anchors = Vec::new();
        for &(guest, host) in &touched[component] {
            match surface.component_of(host) {
                other if placed[other] => {
                    anchors.push(Anchor::new(surface, host, guest, sizes[other]))
                }
                other => queue.push(entry(true, other)),
            }
        }
        if reached {
            attachments.push(Attachment::new(
                surface,
                std::mem::take(&mut vertices[component]),
                anchors,
            ));
        }
    }
    attachments
}

impl Attachment {
    fn new(surface: &Surface, vertices: Vec<usize>, anchors: Vec<Anchor>) -> Self {
        let seats = |points: &[DVec3]| -> Vec<Seat> {
            anchors.iter().filter_map(|anchor| Seat::of(surface, anchor.guest, points)).collect()
        };
        let rest = seats(&surface.poses[0]);
        let bends = surface.poses[1..].iter().any(|points| {
            let turn = |(now, rest): (Seat, &Seat)| now.rotation * rest.rotation.conjugate();
            let turns: Vec<DQuat> = seats(points).into_iter().zip(&rest).map(turn).collect();
            turns.iter().any(|turn| turn.dot(turns[0]).abs() < STIFF)
        });
        let distances = rest.iter().map(|seat| seat.center.distance(rest[0].center));
        let reach = GUIDE_REACH * distances.fold(surface.tolerance, f64::max);
        Self { vertices, reach: bends.then_some(reach), anchors }
    }

    /// Moves the attachment to where its hosts now are.
    pub fn seat(&self, surface: &Surface, mix: &Mix, points: &mut [DVec3]) {
        let pairs = self.anchors.iter().filter_map(|anchor| anchor.pairs(surface, mix, points));
        let motion = rigid_fit(&pairs.flatten().collect::<Vec<_>>());
        self.vertices.iter().for_each(|&v| points[v] = motion.transform_point3(points[v]));
        if let Some(reach) = self.reach {
            self.conform(surface, mix, points, reach);
        }
    }

    /// A long attachment bends almost as its host does. Each vertex makes up the difference by
    /// following the anchors near it.
    fn conform(&self, surface: &Surface, mix: &Mix, points: &mut [DVec3], reach: f64) {
        let rest = &surface.poses[0];
        let guide = |anchor: &Anchor| {
            let [now, goal] = anchor.now_and_goal(surface, mix, points)?.map(Seat::transform);
            Some((Seat::of(surface, anchor.guest, rest)?.center, goal * now.inverse()))
        };
        let some = self.anchors.iter().step_by(self.anchors.len().div_ceil(MAX_GUIDES));
        let guides: Vec<(DVec3, DAffine3)> = some.filter_map(guide).collect();
        for &vertex in &self.vertices {
            let (mut shift, mut total) = (DVec3::ZERO, f64::MIN_POSITIVE);
            for (center, motion) in &guides {
                let distance = 1.0 + center.distance_squared(rest[vertex]) / (reach * reach);
                let weight = (distance * distance).recip();
                shift += (motion.transform_point3(points[vertex]) - points[vertex]) * weight;
                total += weight;
            }
            points[vertex] += shift / total;
        }
    }
}

impl Anchor {
    /// An anchor counts for more the larger its host and the less it slips.
    fn new(surface: &Surface, host: usize, guest: usize, host_size: f64) -> Self {
        let (seats, drift) = relative_seats(surface, host, guest);
        let weight = host_size / (drift * drift + 0.01 * surface.areas[guest]);
        Self { host, guest, seats, weight }
    }

    /// Where the guest is, and where it belongs on the host.
    fn now_and_goal(&self, surface: &Surface, mix: &Mix, points: &[DVec3]) -> Option<[Seat; 2]> {
        let host = Seat::of(surface, self.host, points)?;
        let goal = Seat {
            center: host.center + host.rotation * mix.sum(|pose| self.seats[pose].center),
            rotation: host.rotation * mix.shortest_turn(|pose| self.seats[pose].rotation),
        };
        Some([Seat::of(surface, self.guest, points)?, goal])
    }

    /// Points along the guest's three axes, so that one anchor alone fixes a rotation too.
    fn pairs(&self, surface: &Surface, mix: &Mix, points: &[DVec3]) -> Option<[Pair; 3]> {
        let [now, goal] = self.now_and_goal(surface, mix, points)?.map(Seat::transform);
        let arms = DVec3::AXES.map(|axis| axis * surface.areas[self.guest].sqrt());
        Some(arms.map(|arm| (now.transform_point3(arm), goal.transform_point3(arm), self.weight)))
    }
}
