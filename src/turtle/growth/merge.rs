//! Merges the strings before and after a step.
//!
//! Modules are paired twice over. First each predecessor is paired with what is like it in its
//! successor, as an apex is with the apex that it gives. Then the images that the homomorphism
//! makes of each pair are paired command by command, and so are those of what is left between pairs.

use std::ops::Range;

use super::align::Rows;
use super::role::{Role, names};
use crate::builtins::{Alphabet, Command, Symbol, Type};
use crate::turtle::dispatch::{Cursor, Dispatch};
use crate::vm::{Snapshot, Transition, Word};

/// How much of a module is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::turtle) struct Presence {
    pub share: f32,
    /// All that is drawn after it in its branch comes or goes with it.
    pub is_last: bool,
    /// The same holds at least of the segments, so it may be thin as well as short.
    pub is_tip: bool,
}

impl Presence {
    pub const WHOLE: Self = Self { share: 1.0, is_last: false, is_tip: false };

    /// What its width is multiplied by.
    pub fn girth(self) -> f32 {
        if self.is_tip { self.share } else { 1.0 }
    }
}

/// One command of a string.
#[derive(Clone, Copy)]
struct Token {
    command: Command,
    /// The places of its first symbol and its first value, and those after its last.
    symbols: [u32; 2],
    values: [u32; 2],
}

fn range([start, end]: [u32; 2]) -> Range<usize> {
    start as usize..end as usize
}

fn rise(command: Command) -> i8 {
    let role = Role::of(command);
    i8::from(role == Role::Open) - i8::from(role == Role::Close)
}

/// The string on one side of the step.
struct Side<'a> {
    snapshot: &'a Snapshot<'a>,
    tokens: Vec<Token>,
    /// For each module of the derived string and for its end, the first token of its image.
    firsts: Vec<u32>,
}

impl<'a> Side<'a> {
    fn new(snapshot: &'a Snapshot, dispatch: &Dispatch) -> Self {
        let (word, mut at, mut tokens) = (snapshot.interpreted, Cursor::default(), Vec::new());
        while at.symbol < word.symbols.len() {
            let module = dispatch.read(word, at);
            if let Some(command) = module.command.filter(|&it| Role::of(it) != Role::Idle) {
                let symbols = [at.symbol, module.end.symbol].map(|place| place as u32);
                let values = [at.value, module.end.value].map(|place| place as u32);
                tokens.push(Token { command, symbols, values });
            }
            at = module.end;
        }
        // A command that several modules spell belongs to the last, which has its parameters.
        let mut passed = 0;
        let first = |start: u32| {
            passed += tokens[passed..].iter().take_while(|token| token.symbols[1] <= start).count();
            passed as u32
        };
        Self { snapshot, firsts: snapshot.image_starts().map(first).collect(), tokens }
    }

    fn image(&self, modules: Range<usize>) -> Range<usize> {
        range([self.firsts[modules.start], self.firsts[modules.end]])
    }

    fn symbols(&self, token: usize) -> &[Symbol] {
        &self.snapshot.interpreted.symbols[range(self.tokens[token].symbols)]
    }

    fn values(&self, token: usize) -> &[f32] {
        &self.snapshot.interpreted.values[range(self.tokens[token].values)]
    }
}

/// Whether two commands differ only in numbers that can be blended.
fn are_alike(alphabet: &Alphabet, [old, new]: &[Side; 2], a: usize, b: usize) -> bool {
    let symbols = old.symbols(a);
    symbols == new.symbols(b) && {
        let types = &alphabet[symbols[symbols.len() - 1]].types;
        let (count, values) = (names(old.tokens[a].command), [old.values(a), new.values(b)]);
        let is_name = |(index, ty): (usize, &Type)| {
            std::iter::repeat_n(index < count || ty.is_handle(), ty.width())
        };
        let mut slots = types.iter().enumerate().flat_map(is_name).enumerate();
        slots.all(|(at, is_name)| !is_name || values[0][at] == values[1][at])
    }
}

fn paired_tokens(
    transition: &Transition,
    sides: &[Side; 2],
    alphabet: &Alphabet,
) -> Vec<[usize; 2]> {
    let [old, new] = sides;
    let symbol = |side: &Side, at: usize| side.snapshot.derived[at];
    let rise_of = |side: &Side, at| alphabet[symbol(side, at)].command.map_or(0, rise);
    let modules = Rows {
        rise: [&|at| rise_of(old, at), &|at| rise_of(new, at)],
        are_alike: &|a, b| symbol(old, a) == symbol(new, b),
    };
    let tokens = Rows {
        rise: [&|at| rise(old.tokens[at].command), &|at| rise(new.tokens[at].command)],
        are_alike: &|a, b| are_alike(alphabet, sides, a, b),
    };
    let (mut pairs, mut kin) = (Vec::new(), Vec::new());
    for [predecessor, successor] in transition.step.replacements() {
        kin.clear();
        modules.align([predecessor.clone(), successor.clone()], &mut kin);
        let mut done = [predecessor.start, successor.start];
        let mut align_up_to = |ends: [usize; 2]| {
            tokens.align([old.image(done[0]..ends[0]), new.image(done[1]..ends[1])], &mut pairs);
            done = ends;
        };
        for &[a, b] in &kin {
            align_up_to([a, b]);
            align_up_to([a + 1, b + 1]);
        }
        align_up_to([predecessor.end, successor.end]);
    }
    pairs
}

/// A command of the merged string.
#[derive(Clone, Copy)]
struct Entry {
    role: Role,
    /// Its token before the step and after it.
    tokens: [Option<u32>; 2],
    presence: Presence,
}

impl Entry {
    /// The strings that it is in, as bits.
    fn sides(&self) -> u8 {
        u8::from(self.tokens[0].is_some()) | u8::from(self.tokens[1].is_some()) << 1
    }
}

/// Between two pairs, what goes stands before what is new, and so stays in its place.
fn interleave(sides: &[Side; 2], pairs: &[[usize; 2]], share: f32) -> Vec<Entry> {
    let (mut entries, mut done) = (Vec::new(), [0, 0]);
    let ends = sides.each_ref().map(|side| side.tokens.len());
    let role = |side: usize, token: usize| Role::of(sides[side].tokens[token].command);
    for &pair in pairs.iter().chain([&ends]) {
        for (side, share) in [(0, 1.0 - share), (1, share)] {
            entries.extend((done[side]..pair[side]).map(|token| Entry {
                role: role(side, token),
                tokens: [0, 1].map(|it| (it == side).then_some(token as u32)),
                presence: Presence { share, ..Presence::WHOLE },
            }));
        }
        if pair != ends {
            let tokens = pair.map(|token| Some(token as u32));
            entries.push(Entry { role: role(0, pair[0]), tokens, presence: Presence::WHOLE });
        }
        done = pair.map(|token| token + 1);
    }
    entries
}

/// Finds, from the end back, what follows each command in its branch.
fn mark_tips(entries: &mut [Entry], sides: &[Side; 2]) {
    // The strings that the later shapes are in, and those that the later segments are in.
    let (mut later, mut outer) = ([0_u8; 2], Vec::new());
    for entry in entries.iter_mut().rev() {
        let own = entry.sides();
        (entry.presence.is_last, entry.presence.is_tip) =
            (later[0] & !own == 0, later[1] & !own == 0);
        let side = usize::from(own == 2);
        match entry.tokens[side].map(|token| sides[side].tokens[token as usize].command) {
            Some(Command::Pop) => outer.push(std::mem::take(&mut later)),
            Some(Command::Push) => {
                let after = outer.pop().unwrap_or_default();
                later = [later[0] | after[0], later[1] | after[1]];
            }
            _ if entry.role == Role::Shape => later[0] |= own,
            _ if entry.role.draws() => later = later.map(|sides| sides | own),
            _ => {}
        }
    }
}

/// A branch that comes or goes whole keeps its brackets. Any other odd bracket is a switch.
fn keep_whole_branches(entries: &mut [Entry]) {
    // Each open bracket, and the strings that what it holds so far is in.
    let mut open: Vec<(usize, u8)> = Vec::new();
    for at in 0..entries.len() {
        let mut inside = entries[at].sides();
        match entries[at].role {
            Role::Open => open.push((at, 0)),
            Role::Close if let Some((start, held)) = open.pop() => {
                inside |= held;
                if inside != 3 {
                    (entries[start].presence, entries[at].presence) =
                        (Presence::WHOLE, Presence::WHOLE);
                }
            }
            _ => {}
        }
        open.last_mut().into_iter().for_each(|(_, held)| *held |= inside);
    }
}

/// The string at a `share` of the way through the step, and the presence of each of its symbols.
pub(in crate::turtle) fn merge(
    transition: &Transition,
    share: f32,
    dispatch: &Dispatch,
) -> (Word, Vec<Presence>) {
    let sides = [&transition.before, &transition.after].map(|it| Side::new(it, dispatch));
    let mut entries =
        interleave(&sides, &paired_tokens(transition, &sides, dispatch.alphabet()), share);
    mark_tips(&mut entries, &sides);
    keep_whole_branches(&mut entries);
    let (mut word, mut presences) = (Word::default(), Vec::new());
    for Entry { role, tokens, mut presence } in entries {
        let side = usize::from(tokens[0].is_none());
        let Some(token) = tokens[side].map(|token| token as usize) else { continue };
        let command = sides[side].tokens[token].command;
        let is_mark = matches!(command, Command::Label | Command::Handle);
        match role {
            // It bears only on what comes or goes with it.
            Role::Turn | Role::Switch if presence.is_last && !is_mark => presence = Presence::WHOLE,
            Role::Switch | Role::Open | Role::Close if presence.share < 1.0 => {
                if side != usize::from(share >= 0.5) {
                    continue;
                }
                presence = Presence::WHOLE;
            }
            _ => {}
        }
        let values = sides[side].values(token);
        let later = tokens[1].map_or(values, |token| sides[1].values(token as usize));
        let blend = |(&from, &to): (&f32, &f32)| {
            if from == to { to } else { from * (1.0 - share) + to * share }
        };
        word.values.extend(values.iter().zip(later).map(blend));
        word.symbols.extend(sides[side].symbols(token));
        presences.resize(word.symbols.len(), presence);
    }
    (word, presences)
}
