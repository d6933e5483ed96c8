//! Works out the successors of the modules whose rules are known.

use std::ops::Range;

use super::group::Member;
use super::kernel::{Id, STRIP, Strip, bits_where};
use super::lanes::{Lane, PerLane};
use super::translate::Body;
use super::{Batch, Setting, Verdict};
use crate::vm::draft::RUN_BLOCK;
use crate::vm::word::Cursor;

/// What the successors of one rule have in common.
pub(super) struct Shape {
    pub first_symbol: usize,
    pub size: Cursor,
    pub replaces: Cursor,
}

/// In place of a count of draws: the machine may draw any number.
const UNKNOWN: u16 = u16::MAX;

fn draws(member: &Member) -> usize {
    member.body.as_ref().map_or(0, |body| body.draws)
}

impl<'a> Batch<'a> {
    pub(super) fn write_successors(&mut self, setting: &mut Setting<'a, '_>) {
        self.shapes.clear();
        self.successors.clear();
        let (wins, is_in_sequence) =
            (std::mem::take(&mut self.wins), setting.machine.random.is_in_sequence());
        let waits = |member: &Member| is_in_sequence && draws(member) > 0;
        for (member, winners) in wins.iter().filter(|(member, _)| !waits(member)) {
            self.write(setting, member, winners.clone());
        }
        if wins.iter().any(|(member, _)| waits(member)) {
            let before = setting.machine.random.clone();
            let end = self.draw_in_sequence(setting, &wins);
            let drawing = || wins.iter().filter(|(member, _)| waits(member));
            let mut is_sound = true;
            for (member, winners) in drawing() {
                let drawn = self.winners[winners.clone()].partition_point(|&lane| lane < end);
                is_sound &= self.write(setting, member, winners.start..winners.start + drawn);
                for &lane in &self.winners[winners.start + drawn..winners.end] {
                    (self.verdicts[lane], self.details[lane]) =
                        (Verdict::Decided, [member.rule as u32, 0]);
                }
            }
            // The machine is to run one of them again, so it must draw for all.
            if !is_sound {
                setting.machine.random = before;
                let lanes = drawing().flat_map(|(_, winners)| &self.winners[winners.clone()]);
                lanes.for_each(|&lane| self.verdicts[lane] = Verdict::Open);
            }
        }
        // The last successor too is copied as a whole block.
        self.successors.symbols.extend([0; RUN_BLOCK]);
        self.successors.values.extend([0.0; RUN_BLOCK]);
        self.wins = wins;
    }

    /// Draws from cpfg's one sequence for each lane in turn, up to the first where the machine may
    /// draw too, or pass over modules. Gives that lane.
    #[inline(never)]
    fn draw_in_sequence(
        &mut self,
        setting: &mut Setting,
        wins: &[(&Member, Range<usize>)],
    ) -> Lane {
        let (symbols, entries) = (&setting.pass.word.symbols, &setting.plan.outer.entries);
        let counts = self.draw_counts.get_or_insert_with(PerLane::default);
        counts.first(self.count).fill(0);
        for (member, winners) in wins {
            let count = member.body.as_ref().map_or(UNKNOWN, |body| body.draws as u16);
            self.winners[winners.clone()].iter().for_each(|&lane| counts[lane] = count);
        }
        let most = wins.iter().map(|(member, _)| draws(member)).max().unwrap_or(0);
        let (draws, sequence) = (&mut self.draws[..most], setting.machine.random.sequence());
        for lane in 0..self.count as Lane {
            let (entry, mut count) =
                (&entries[usize::from(symbols[self.places[lane] as usize])], counts[lane]);
            if entry.may_skip || count == UNKNOWN || matches!(self.verdicts[lane], Verdict::Open) {
                if entry.may_skip || entry.may_draw {
                    return lane;
                }
                count = 0;
            }
            // As many for each, since a count that varies would be a branch at random.
            for (nth, draws) in draws.iter_mut().enumerate() {
                draws[lane] = sequence.ahead(nth + 1);
            }
            sequence.skip(count.into());
        }
        self.count as Lane
    }

    /// Gives false if some lane is left to the machine for a fault.
    fn write(&mut self, setting: &mut Setting, member: &Member, winners: Range<usize>) -> bool {
        let Some(body) = &member.body else { return true };
        match member.only_updates {
            true => self.update(setting, body, winners),
            false => self.write_rows(setting, member, body, winners),
        }
    }

    #[inline(never)]
    fn update(&mut self, setting: &mut Setting, body: &Body, winners: Range<usize>) -> bool {
        let Self { starts, verdicts, columns, updated, start, end, .. } = self;
        if updated.is_empty() {
            updated.extend_from_slice(&setting.pass.word.values[start.value..end.value]);
            updated.extend([0.0; RUN_BLOCK]);
        }
        let (inputs, mut is_sound) = (setting.inputs(starts, &[]), true);
        let (own, first, updated) = (&starts[0], start.value, &mut updated[..]);
        body.kernel.run(
            (&inputs, setting.machine),
            &self.winners[winners],
            columns,
            |mut strip| {
                let mut patches = body.patches.iter().peekable();
                for (offset, &constant) in body.values.iter().enumerate() {
                    let values = match patches.next_if(|(at, _)| *at == offset) {
                        Some(&(_, id)) => strip.narrowed(id),
                        None => [constant; STRIP],
                    };
                    for (&lane, value) in strip.lanes.iter().zip(values) {
                        updated[own[lane] as usize - first + offset] = value;
                    }
                }
                is_sound &= !strip.leave_faults(verdicts);
            },
        );
        is_sound
    }

    #[inline(never)]
    fn write_rows(
        &mut self,
        setting: &mut Setting,
        member: &Member,
        body: &Body,
        winners: Range<usize>,
    ) -> bool {
        let Self { starts, draws, verdicts, details, columns, shapes, successors, .. } = self;
        let (shape, width) = (shapes.len() as u32, body.values.len());
        let size = Cursor { symbol: body.symbols.len(), value: width };
        shapes.push(Shape { first_symbol: successors.symbols.len(), size, replaces: member.size });
        successors.symbols.extend_from_slice(&body.symbols);
        let (first, rows) = (successors.values.len(), &mut successors.values);
        // Successors that are all alike share a row.
        let stride = if body.patches.is_empty() { 0 } else { width };
        let end = first + width.max(stride * winners.len());
        rows.extend_from_slice(&body.values);
        while rows.len() < end {
            rows.extend_from_within(first..rows.len().min(first + end - rows.len()));
        }
        let (inputs, mut is_sound, mut row) = (setting.inputs(starts, draws), true, first);
        body.kernel.run(
            (&inputs, setting.machine),
            &self.winners[winners],
            columns,
            |mut strip| {
                let own = &mut rows[row..][..stride * strip.lanes.len()];
                for &(offset, id) in &body.patches {
                    let values = strip.narrowed(id);
                    own[offset..]
                        .iter_mut()
                        .step_by(stride)
                        .zip(values)
                        .for_each(|(to, from)| *to = from);
                }
                for (at, &lane) in strip.lanes.iter().enumerate() {
                    details[lane] = [shape, (row + at * stride) as u32];
                }
                is_sound &= !strip.leave_faults(verdicts);
                row += own.len();
            },
        );
        is_sound
    }
}

impl Strip<'_> {
    /// A column as the string holds it. What is not finite there is a fault.
    #[inline(always)]
    fn narrowed(&mut self, id: Id) -> [f32; STRIP] {
        let values = self.columns[id].map(|value| value as f32);
        if values.iter().fold(0u32, |any, value| any | u32::from(!value.is_finite())) != 0 {
            self.faults |= bits_where(&self.columns[id], |value| !(value as f32).is_finite());
        }
        values
    }
}
