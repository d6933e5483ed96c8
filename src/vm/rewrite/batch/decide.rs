//! Finds the rule for each module of a symbol, as `Rewriter::apply` would one by one.

use super::contest::Contest;
use super::group::{Group, Member};
use super::kernel::{Inputs, Strip};
use super::lanes::{Lane, PerLane, keep, set_bits};
use super::{Batch, MIN_LANES, Setting, Verdict};
use crate::builtins::Symbol;
use crate::bytecode::{Pattern, Rule};
use crate::vm::rewrite::plan::Fallback;
use crate::vm::word::Cursor;

impl<'a> Batch<'a> {
    /// `open` are the symbol's lanes, in order.
    pub(super) fn decide(
        &mut self,
        setting: &mut Setting<'a, '_>,
        symbol: Symbol,
        open: &mut Vec<Lane>,
    ) {
        let Setting { pass, plan, .. } = *setting;
        let entry = &plan.outer.entries[usize::from(symbol)];
        if open.len() < MIN_LANES || entry.ends_batch {
            return open.iter().for_each(|&lane| self.verdicts[lane] = Verdict::Open);
        }
        let group = plan.groups[usize::from(symbol)]
            .get_or_init(|| Group::new(pass.runtime, pass.plan, plan, symbol));
        self.starts.resize_with(self.starts.len().max(group.patterns), PerLane::default);
        self.draws.resize_with(self.draws.len().max(group.draws), PerLane::default);
        let (mut lanes, mut contest) = (std::mem::take(&mut self.trying), None::<Contest>);
        let mut decided = self.winners.len();
        for member in &group.members {
            let rule = &pass.runtime.program.rules[member.rule];
            if decided < self.winners.len() || self.has_faults {
                keep(open, |lane| self.verdicts[lane] == Verdict::Kept);
                decided = self.winners.len();
            }
            if open.is_empty() {
                break;
            }
            lanes.clone_from(open);
            if let Some(contest) = contest.as_ref().filter(|_| rule.contest.is_none()) {
                keep(&mut lanes, |lane| contest.entrants(lane) == 0);
            }
            self.find_patterns(setting, member, rule, &mut lanes);
            if rule.contest.is_some() {
                let contest = contest.get_or_insert_with(|| {
                    let mut contest = self.contest.take().unwrap_or_default();
                    contest.begin(open);
                    contest
                });
                self.enter_contest(setting, member, &lanes, contest);
                continue;
            }
            let first = self.winners.len();
            self.test(setting, member, &lanes);
            self.award(member, first, |_| false);
            self.draw_by_place(setting, member, first);
        }
        if let Some(mut contest) = contest {
            self.settle(setting, group, &mut contest);
            self.contest = Some(contest);
        }
        if !group.is_whole || entry.fallback != Fallback::Keep {
            keep(open, |lane| self.verdicts[lane] == Verdict::Kept);
            open.iter().for_each(|&lane| self.verdicts[lane] = Verdict::Open);
        }
        self.trying = lanes;
    }

    /// Keeps the lanes where the rule's other modules and its contexts are there, and notes where
    /// their values start.
    #[inline(never)]
    fn find_patterns(
        &mut self,
        setting: &Setting,
        member: &Member,
        rule: &Rule,
        lanes: &mut Vec<Lane>,
    ) {
        let (places, symbols) = (&self.places, &setting.pass.word.symbols[..]);
        let (own, others) = self.starts.split_first_mut().expect("the scan has made the first");
        let others = &mut others[member.first_pattern..];
        let mut offset = 0;
        for ((pair, ahead), starts) in rule.strict.windows(2).zip(1..).zip(&mut *others) {
            offset += u32::from(pair[0].width);
            keep(lanes, |lane| {
                starts[lane] = own[lane] + offset;
                symbols.get(places[lane] as usize + ahead) == Some(&pair[1].symbol)
            });
        }
        let Some(contexts) = setting.contexts.filter(|_| rule.has_context()) else { return };
        let looks_from_first = setting.pass.runtime.program.habits.looks_right_from_first
            && !setting.pass.plan.is_step;
        let length = if looks_from_first { 1 } else { rule.strict.len() };
        let (mut others, reached) = (others[rule.strict.len() - 1..].iter_mut(), &mut self.reached);
        // `after` is 1 if the place that a search has reached lies after the module that it found.
        let mut note_values =
            |pattern: &Pattern, lanes: &[Lane], reached: &PerLane<u32>, after: usize| {
                let starts = others.next().expect("each pattern has its starts");
                let found = lanes.iter().map(|&lane| {
                    let near = Cursor { symbol: places[lane] as usize, value: own[lane] as usize };
                    (lane, reached[lane] as usize - after, near)
                });
                match contexts.index() {
                    _ if pattern.width == 0 => {}
                    Some(index) => found.for_each(|(lane, at, _)| starts[lane] = index[at]),
                    None => found.for_each(|(lane, at, near)| {
                        starts[lane] = contexts.first_value(at, near) as u32
                    }),
                }
            };
        for (nth, pattern) in rule.right.iter().enumerate() {
            if nth == 0 {
                lanes.iter().for_each(|&lane| reached[lane] = places[lane] + length as u32);
            }
            let Some(pattern) = pattern else {
                lanes.iter().for_each(|&lane| {
                    reached[lane] = contexts.branch_end(reached[lane] as usize) as u32
                });
                continue;
            };
            match contexts.opens_branch(pattern.symbol) {
                true => follow(lanes, reached, |at| contexts.right(at, pattern.symbol, true)),
                false => follow(lanes, reached, |at| contexts.right(at, pattern.symbol, false)),
            }
            note_values(pattern, lanes, reached, 1);
        }
        for (nth, pattern) in rule.left.iter().enumerate() {
            if nth == 0 {
                lanes.iter().for_each(|&lane| reached[lane] = places[lane]);
            }
            follow(lanes, reached, |at| contexts.left(at, pattern.symbol));
            note_values(pattern, lanes, reached, 0);
        }
    }

    /// Adds the lanes where a rule's condition holds to `winners`.
    #[inline(never)]
    fn test(&mut self, setting: &mut Setting, Member { test, .. }: &Member, lanes: &[Lane]) {
        let Self { starts, verdicts, winners, columns, has_faults, .. } = self;
        if test.kernel.is_empty() {
            return winners.extend_from_slice(lanes);
        }
        let inputs = setting.inputs(starts, &[]);
        test.kernel.run((&inputs, setting.machine), lanes, columns, |strip| {
            match strip.passed(test.holds, verdicts, has_faults) {
                passed if passed == strip.all() => winners.extend_from_slice(strip.lanes),
                passed => set_bits(passed.into()).for_each(|at| winners.push(strip.lanes[at])),
            }
        });
    }

    /// Notes that a rule applies to `winners` from `first` on. Its successors are yet to be written.
    #[inline(always)]
    pub(super) fn award(
        &mut self,
        member: &'a Member,
        first: usize,
        is_drawn: impl Fn(Lane) -> bool,
    ) {
        let (winners, verdicts) = (&self.winners[first..], &mut self.verdicts);
        if member.body.is_some() {
            let verdict = if member.only_updates { Verdict::Updated } else { Verdict::Written };
            winners.iter().for_each(|&lane| verdicts[lane] = verdict);
        } else {
            for &lane in winners {
                verdicts[lane] = if is_drawn(lane) { Verdict::Drawn } else { Verdict::Decided };
                self.details[lane] = [member.rule as u32, 0];
            }
        }
        if !winners.is_empty() {
            self.wins.push((member, first..self.winners.len()));
        }
    }

    /// In `.lsys` a module's numbers depend on its place alone, so they can be drawn at any time.
    fn draw_by_place(&mut self, setting: &mut Setting, member: &Member, first: usize) {
        let (count, random) =
            (member.body.as_ref().map_or(0, |it| it.draws), &mut setting.machine.random);
        if count > 0 && !random.is_in_sequence() {
            for &lane in &self.winners[first..] {
                random.move_to(self.places[lane] as usize);
                self.draws[..count].iter_mut().for_each(|draws| draws[lane] = random.uniform());
            }
        }
    }
}

/// Takes each lane's search one module on, and keeps the lanes where that is the one wanted.
#[inline(never)]
fn follow(
    lanes: &mut Vec<Lane>,
    reached: &mut PerLane<u32>,
    next: impl Fn(usize) -> (usize, bool),
) {
    keep(lanes, |lane| {
        let (at, is_wanted) = next(reached[lane] as usize);
        reached[lane] = at as u32;
        is_wanted
    });
}

impl<'a> Setting<'a, '_> {
    pub(super) fn inputs<'i>(
        &self,
        starts: &'i [PerLane<u32>],
        draws: &'i [PerLane<f64>],
    ) -> Inputs<'i>
    where
        'a: 'i,
    {
        Inputs {
            program: &self.pass.runtime.program,
            values: &self.pass.word.values,
            starts,
            draws,
        }
    }
}

impl Strip<'_> {
    /// A bit for each lane where the condition holds. Those with a fault are left to the machine.
    #[inline(always)]
    pub(super) fn passed(
        &self,
        holds: Option<usize>,
        verdicts: &mut PerLane<Verdict>,
        has_faults: &mut bool,
    ) -> u32 {
        *has_faults |= self.leave_faults(verdicts);
        let held = holds.map_or(u32::MAX, |holds| {
            self.columns[holds].iter().rev().fold(0, |bits, &it| 2 * bits + u32::from(it != 0.0))
        });
        held & !self.faults & self.all()
    }

    /// Leaves the lanes with a fault to the machine, and gives whether there are any.
    #[inline(always)]
    pub(super) fn leave_faults(&self, verdicts: &mut PerLane<Verdict>) -> bool {
        let faults = self.faults & self.all();
        set_bits(faults.into()).for_each(|at| verdicts[self.lanes[at]] = Verdict::Open);
        faults != 0
    }
}
