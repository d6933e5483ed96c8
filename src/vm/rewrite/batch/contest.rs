//! Chooses at random among the weighted rules of a symbol, for all its modules at once.

use super::group::{Group, Member};
use super::kernel::bits_where;
use super::lanes::{Lane, PerLane, set_bits};
use super::{Batch, Setting, Verdict};

/// The weight of a rule where it takes no part. It adds nothing, and its sign tells it from 0.
const ABSENT: f64 = -0.0;

#[derive(Default)]
pub(super) struct Contest<'a> {
    /// The lanes that no earlier rule has taken. What follows has one number for each.
    lanes: Vec<Lane>,
    ranks: PerLane<u16>,
    members: Vec<&'a Member>,
    /// A row for each member.
    weights: Vec<f64>,
    /// How many rules take part, and their weights together.
    entrants: Vec<u32>,
    totals: Vec<f64>,
    /// The point among the weights that chance has picked, and the member that it falls to.
    marks: Vec<f64>,
    chosen: Vec<u32>,
    won: Vec<Vec<Lane>>,
}

fn refill<T: Clone>(row: &mut Vec<T>, count: usize, value: T) {
    row.clear();
    row.resize(count, value);
}

impl Contest<'_> {
    pub fn begin(&mut self, lanes: &[Lane]) {
        lanes.clone_into(&mut self.lanes);
        lanes.iter().zip(0..).for_each(|(&lane, rank)| self.ranks[lane] = rank);
        self.members.clear();
        self.weights.clear();
        refill(&mut self.entrants, lanes.len(), 0);
        refill(&mut self.totals, lanes.len(), 0.0);
    }

    pub fn entrants(&self, lane: Lane) -> u32 {
        self.entrants[usize::from(self.ranks[lane])]
    }

    /// The first member whose weight, with those before it, is past the mark.
    fn choose(&mut self) {
        let count = self.lanes.len();
        refill(&mut self.chosen, count, 0);
        self.totals.fill(0.0);
        for weights in self.weights.chunks_exact(count) {
            let sums = self.totals.iter_mut().zip(weights);
            for ((total, weight), (chosen, mark)) in
                sums.zip(self.chosen.iter_mut().zip(&self.marks))
            {
                *total += weight;
                *chosen += u32::from(*total <= *mark);
            }
        }
        self.won.resize_with(self.won.len().max(self.members.len() + 1), Vec::new);
        self.won.iter_mut().for_each(Vec::clear);
        for (&lane, &chosen) in self.lanes.iter().zip(&self.chosen) {
            self.won[chosen as usize].push(lane);
        }
    }
}

impl<'a> Batch<'a> {
    /// Notes a rule's weight in those of `lanes` where its condition holds.
    #[inline(never)]
    pub(super) fn enter_contest(
        &mut self,
        setting: &mut Setting,
        member: &'a Member,
        lanes: &[Lane],
        contest: &mut Contest<'a>,
    ) {
        let (Self { starts, verdicts, columns, has_faults, .. }, test) = (self, &member.test);
        let (inputs, first) = (setting.inputs(starts, &[]), contest.weights.len());
        let weight = test.weight.expect("a rule in a contest has a weight");
        contest.members.push(member);
        contest.weights.resize(first + contest.lanes.len(), ABSENT);
        let (row, ranks, mut done) = (&mut contest.weights[first..], &contest.ranks, 0);
        test.kernel.run((&inputs, setting.machine), lanes, columns, |mut strip| {
            let weights = &strip.columns[weight];
            strip.faults |= bits_where(weights, |it| !(0.0..f64::INFINITY).contains(&it));
            let passed = strip.passed(test.holds, verdicts, has_faults);
            // Adding 0 turns -0 into 0.
            if row.len() == lanes.len() && passed == strip.all() {
                let own = &mut row[done..done + strip.lanes.len()];
                own.iter_mut().zip(weights).for_each(|(own, weight)| *own = weight + 0.0);
            } else {
                for at in set_bits(passed.into()) {
                    row[usize::from(ranks[strip.lanes[at]])] = weights[at] + 0.0;
                }
            }
            done += strip.lanes.len();
        });
        for ((entrants, total), weight) in
            contest.entrants.iter_mut().zip(&mut contest.totals).zip(row)
        {
            *entrants += u32::from(weight.is_sign_positive());
            *total += *weight;
        }
    }

    #[inline(never)]
    pub(super) fn settle(
        &mut self,
        setting: &mut Setting,
        group: &Group,
        contest: &mut Contest<'a>,
    ) {
        let (random, places) = (&mut setting.machine.random, &self.places);
        let lanes = contest.lanes.iter().zip(&contest.totals);
        contest.marks.clear();
        if random.is_in_sequence() {
            // cpfg draws for every module. With one entrant, any number gives the same winner.
            let (mut choice, mut drawn_to) = (random.choice, self.start.symbol);
            contest.marks.extend(lanes.map(|(&lane, total)| {
                let after = places[lane] as usize + 1;
                choice.skip(after - std::mem::replace(&mut drawn_to, after));
                choice.current() * total
            }));
        } else {
            let draws = &mut self.draws[..group.draws];
            contest.marks.extend(lanes.zip(&contest.entrants).map(
                |((&lane, total), &entrants)| {
                    random.move_to(places[lane] as usize);
                    let number = if entrants > 1 { random.for_contest() } else { 0.0 };
                    if entrants > 0 {
                        draws.iter_mut().for_each(|draws| draws[lane] = random.uniform());
                    }
                    number * total
                },
            ));
        }
        contest.choose();
        for (member, won) in contest.members.iter().zip(&contest.won) {
            let first = self.winners.len();
            match self.has_faults {
                true => self
                    .winners
                    .extend(won.iter().filter(|&&it| self.verdicts[it] == Verdict::Kept)),
                false => self.winners.extend_from_slice(won),
            }
            self.award(member, first, |lane| contest.entrants(lane) > 1);
        }
        // Where no weight is above 0, none has won.
        for &lane in
            contest.won[contest.members.len()].iter().filter(|&&it| contest.entrants(it) > 0)
        {
            self.verdicts[lane] = Verdict::Open;
        }
    }
}
