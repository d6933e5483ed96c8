//! A spatial index that tells whether a ball touches a stronger one.
//!
//! It is a k-d tree in which each node also knows the largest radius and the greatest strength
//! below it. A search skips the nodes that are too far or too weak, tries the stronger child
//! first, and ends at the first find. So it stays quick even where all the balls lie in one heap,
//! which an index that lists every neighbour, as the crates' do, would not.

use std::ops::Range;

use glam::Vec3;

const LEAF_SIZE: usize = 8;

/// Compared by its first number, and where those are equal by its second.
pub(super) type Strength = [f32; 2];

/// The strength of a ball that has been withdrawn.
const NONE: Strength = [f32::NEG_INFINITY; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub centre: Vec3,
    /// Not negative.
    pub radius: f32,
    pub strength: Strength,
}

impl Ball {
    pub fn touches(&self, other: &Ball) -> bool {
        let reach = self.radius + other.radius;
        self.centre.distance_squared(other.centre) <= reach * reach
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The box around the centres.
    min: Vec3,
    max: Vec3,
    radius: f32,
    strength: Strength,
}

pub(super) struct Rivals {
    /// Each with its number, in the order of the leaves.
    balls: Vec<(usize, Ball)>,
    /// Where each ball is in `balls`.
    places: Vec<usize>,
    /// The root is 1, and the children of `n` are `2n` and `2n + 1`.
    nodes: Vec<Node>,
}

/// A node, and the balls below it.
struct Branch {
    node: usize,
    balls: Range<usize>,
}

impl Branch {
    fn children(&self) -> Option<[Self; 2]> {
        let Range { start, end } = self.balls;
        let middle = start.midpoint(end);
        (end - start > LEAF_SIZE).then_some([
            Self { node: 2 * self.node, balls: start..middle },
            Self { node: 2 * self.node + 1, balls: middle..end },
        ])
    }
}

fn stronger(a: Strength, b: Strength) -> Strength {
    if b > a { b } else { a }
}

impl Rivals {
    /// The balls are numbered in the order given.
    pub fn new(balls: &[Ball]) -> Self {
        let mut this = Self {
            balls: balls.iter().copied().enumerate().collect(),
            places: vec![0; balls.len()],
            nodes: vec![Node::default(); 2 * balls.len().div_ceil(LEAF_SIZE).next_power_of_two()],
        };
        this.build(this.root());
        for (place, &(number, _)) in this.balls.iter().enumerate() {
            this.places[number] = place;
        }
        this
    }

    fn root(&self) -> Branch {
        Branch { node: 1, balls: 0..self.balls.len() }
    }

    fn build(&mut self, branch: Branch) {
        let balls = &mut self.balls[branch.balls.clone()];
        let empty = Node { min: Vec3::MAX, max: Vec3::MIN, radius: 0.0, strength: NONE };
        let node = balls.iter().fold(empty, |node, (_, ball)| Node {
            min: node.min.min(ball.centre),
            max: node.max.max(ball.centre),
            radius: node.radius.max(ball.radius),
            strength: stronger(node.strength, ball.strength),
        });
        self.nodes[branch.node] = node;
        if let Some([low, high]) = branch.children() {
            let axis = (node.max - node.min).max_position();
            balls.select_nth_unstable_by(low.balls.len(), |(_, a), (_, b)| {
                a.centre[axis].total_cmp(&b.centre[axis])
            });
            self.build(low);
            self.build(high);
        }
    }

    /// Whether ball `number` touches another whose strength `wins`. If one strength wins, so must
    /// every greater one.
    pub fn is_beaten(&self, number: usize, wins: impl Fn(Strength) -> bool) -> bool {
        self.search(&self.root(), self.places[number], &wins)
    }

    fn search(&self, branch: &Branch, place: usize, wins: &impl Fn(Strength) -> bool) -> bool {
        let (node, ball) = (&self.nodes[branch.node], &self.balls[place].1);
        let centre = ball.centre.max(node.min).min(node.max);
        let best_case = Ball { centre, radius: node.radius, strength: node.strength };
        if !wins(best_case.strength) || !ball.touches(&best_case) {
            return false;
        }
        let Some(mut children) = branch.children() else {
            return branch.balls.clone().any(|other| {
                let rival = &self.balls[other].1;
                other != place && wins(rival.strength) && ball.touches(rival)
            });
        };
        if self.nodes[children[1].node].strength > self.nodes[children[0].node].strength {
            children.swap(0, 1);
        }
        children.iter().any(|child| self.search(child, place, wins))
    }

    /// From now on, ball `number` beats no other.
    pub fn withdraw(&mut self, number: usize) {
        let place = self.places[number];
        self.balls[place].1.strength = NONE;
        self.refresh(self.root(), place);
    }

    fn refresh(&mut self, branch: Branch, place: usize) {
        self.nodes[branch.node].strength = match branch.children() {
            Some([low, high]) => {
                let (first, second) = (low.node, high.node);
                self.refresh(if low.balls.contains(&place) { low } else { high }, place);
                stronger(self.nodes[first].strength, self.nodes[second].strength)
            }
            None => self.balls[branch.balls].iter().map(|(_, b)| b.strength).fold(NONE, stronger),
        };
    }
}
