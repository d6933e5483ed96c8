//! Matches left and right contexts across branches.
//!
//! An index, made when a pass first needs it, lets a context step over a whole branch at once. What
//! is left is a search, hop by hop, over ignored modules and rows of branches. Nearly all searches end
//! within a few hops. But a long run of ignored modules would be gone through again from each of
//! them, so once the long searches of a kind have taken as many hops as there are modules, a table
//! is made of where each of that kind ends.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::builtins::{Alphabet, Command, Symbol, SymbolInfo};
use crate::bytecode::{PATTERN_BLOCK, Pattern, REGISTERS, Rule, System};
use crate::vm::word::Cursor;
use crate::vm::{Word, memory};

/// A search that takes more hops than this is long.
const MAX_HOPS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    /// To the place after the module before, on the way down to the root.
    Previous,
    /// To the next module, over branches.
    Next,
    /// To the next module, which may be a `[`.
    NextOrBranch,
    BranchEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Plain,
    Open,
    Close,
}

#[derive(Clone, Copy)]
struct Class {
    shape: Shape,
    is_ignored: bool,
    width: u16,
}

pub(super) struct Contexts<'a> {
    word: &'a Word,
    symbols: &'a [Symbol],
    classes: Vec<Class>,
    is_ring: bool,
    /// For a plain module, where its values start. For `[`, the place of its `]`. For `]`, the
    /// place just after the module that a left context comes to when it has passed the branch.
    links: OnceLock<Vec<u32>>,
    /// The memory that `links` takes over, and gives back for the next pass.
    spare: &'a Mutex<Vec<u32>>,
    /// For each kind of search, where it ends from each place.
    ends: [OnceLock<Vec<u32>>; 4],
    /// And the hops that its long searches have taken without that table.
    long_hops: [AtomicUsize; 4],
}

type Registers = [f64; REGISTERS];

/// Fills a pattern's registers with the values from `start` on.
#[inline(always)]
pub(super) fn bind(pattern: &Pattern, word: &Word, start: usize, registers: &mut Registers) {
    let (width, first) = (usize::from(pattern.width), usize::from(pattern.register));
    let (values, registers) = (&word.values[start..], &mut registers[first..]);
    match (values.first_chunk::<PATTERN_BLOCK>(), registers.first_chunk_mut()) {
        _ if width == 0 => {}
        (Some(&[a, b, c, d]), Some(block)) if width <= PATTERN_BLOCK => {
            *block = [a.into(), b.into(), c.into(), d.into()];
        }
        _ => bind_each(&values[..width], registers),
    }
}

#[inline(never)]
fn bind_each(values: &[f32], registers: &mut [f64]) {
    registers.iter_mut().zip(values).for_each(|(register, &value)| *register = value.into());
}

impl<'a> Contexts<'a> {
    pub fn new(
        word: &'a Word,
        alphabet: &Alphabet,
        system: &System,
        spare: &'a Mutex<Vec<u32>>,
    ) -> Self {
        let class = |(info, &is_ignored): (&SymbolInfo, &bool)| {
            let shape = match (info.command, info.width) {
                (Some(Command::Push), 0) => Shape::Open,
                (Some(Command::Pop), 0) => Shape::Close,
                _ => Shape::Plain,
            };
            Class { shape, is_ignored, width: info.width as u16 }
        };
        let classes: Vec<_> = alphabet.symbols.iter().zip(&system.ignored).map(class).collect();
        Self {
            word,
            symbols: &word.symbols,
            classes,
            is_ring: system.is_ring,
            links: OnceLock::new(),
            spare,
            ends: Default::default(),
            long_hops: Default::default(),
        }
    }

    /// Whether a rule's contexts are there around some modules. It binds their parameters.
    /// `near` is any place, and best one close by.
    #[inline(always)]
    pub fn surround(
        &self,
        rule: &Rule,
        modules: Range<usize>,
        near: Cursor,
        registers: &mut Registers,
    ) -> bool {
        let mut take = |pattern: &Pattern, at: usize| {
            if pattern.width > 0 {
                bind(pattern, self.word, self.first_value(at, near), registers);
            }
        };
        let (mut at, mut is_wanted) = (modules.end, true);
        for pattern in &rule.right {
            let Some(pattern) = pattern else {
                at = self.branch_end(at);
                continue;
            };
            (at, is_wanted) = self.right(at, pattern.symbol, self.opens_branch(pattern.symbol));
            if !is_wanted {
                return false;
            }
            take(pattern, at - 1);
        }
        at = modules.start;
        for pattern in &rule.left {
            (at, is_wanted) = self.left(at, pattern.symbol);
            if !is_wanted {
                return false;
            }
            take(pattern, at);
        }
        is_wanted
    }

    /// The place after the next module from `at` on, and whether that is the one wanted.
    /// A branch is passed over unless its `[` is wanted.
    #[inline(always)]
    pub fn right(&self, at: usize, wanted: Symbol, opens_branch: bool) -> (usize, bool) {
        let search = if opens_branch { Search::NextOrBranch } else { Search::Next };
        let mut next = self.search(search, at);
        if next >= self.symbols.len() {
            next = self.search_round(search, 0, next);
        }
        (next + 1, self.symbols.get(next) == Some(&wanted))
    }

    /// The place of the module before `at` on the way down to the root, and whether that is the one wanted.
    #[inline(always)]
    pub fn left(&self, at: usize, wanted: Symbol) -> (usize, bool) {
        let mut after = self.search(Search::Previous, at);
        if after == 0 {
            after = self.search_round(Search::Previous, self.symbols.len(), after);
        }
        (after.wrapping_sub(1), self.symbols.get(after.wrapping_sub(1)) == Some(&wanted))
    }

    /// A ring goes on at its other end.
    #[cold]
    fn search_round(&self, search: Search, other_end: usize, reached: usize) -> usize {
        if self.is_ring { self.search(search, other_end) } else { reached }
    }

    pub fn branch_end(&self, at: usize) -> usize {
        self.search(Search::BranchEnd, at)
    }

    pub fn opens_branch(&self, symbol: Symbol) -> bool {
        self.classes[usize::from(symbol)].shape == Shape::Open
    }

    /// If it has been made, where the values of each plain module start.
    pub fn index(&self) -> Option<&[u32]> {
        self.links.get().map(Vec::as_slice)
    }

    #[inline(always)]
    fn links(&self) -> &[u32] {
        self.links.get_or_init(|| {
            let mut links =
                std::mem::take(&mut *self.spare.lock().unwrap_or_else(PoisonError::into_inner));
            index(self.word, &self.classes, &mut links);
            links
        })
    }

    /// Where the values of a plain module start. Close to a known place, that takes no index.
    #[inline(always)]
    pub fn first_value(&self, at: usize, near: Cursor) -> usize {
        match self.links.get() {
            Some(links) => links[at] as usize,
            None if at.abs_diff(near.symbol) <= MAX_HOPS => self.count_values(near, at),
            None => self.far_value(at),
        }
    }

    #[inline(always)]
    fn count_values(&self, from: Cursor, to: usize) -> usize {
        let (mut at, mut value) = (from.symbol, from.value);
        let width = |at: usize| usize::from(self.classes[usize::from(self.symbols[at])].width);
        while at < to {
            (at, value) = (at + 1, value + width(at));
        }
        while at > to {
            (at, value) = (at - 1, value - width(at - 1));
        }
        value
    }

    #[cold]
    fn far_value(&self, at: usize) -> usize {
        // A ring's contexts reach from one end to the other.
        let is_near = |end: &Cursor| at.abs_diff(end.symbol) <= MAX_HOPS;
        let end = [Cursor::default(), self.word.end()].into_iter().find(is_near);
        end.map_or_else(|| self.links()[at] as usize, |end| self.count_values(end, at))
    }

    #[inline(always)]
    fn search(&self, search: Search, mut at: usize) -> usize {
        for _ in 0..MAX_HOPS {
            match self.hop(search, at) {
                Some(next) => at = next,
                None => return at,
            }
        }
        self.look_up(search, at)
    }

    /// Where a search goes on, unless it ends here.
    #[inline(always)]
    fn hop(&self, search: Search, at: usize) -> Option<usize> {
        let place = if search == Search::Previous { at.wrapping_sub(1) } else { at };
        let Class { shape, is_ignored, .. } = self.classes[usize::from(*self.symbols.get(place)?)];
        let past_branch = || (self.links()[at] as usize + 1).min(self.symbols.len());
        match (search, shape) {
            // As in cpfg, a side branch is passed over even if brackets are ignored.
            (Search::Previous, Shape::Close) => Some(self.links()[place] as usize),
            (Search::Previous, _) => (is_ignored || shape == Shape::Open).then_some(place),
            (Search::BranchEnd, Shape::Plain) => Some(at + 1),
            (Search::BranchEnd, _) => (shape == Shape::Open).then(past_branch),
            _ if is_ignored => Some(at + 1),
            (Search::Next, Shape::Open) => Some(past_branch()),
            _ => None,
        }
    }

    #[cold]
    fn look_up(&self, search: Search, mut at: usize) -> usize {
        let (ends, spent) = (&self.ends[search as usize], &self.long_hops[search as usize]);
        if ends.get().is_none() && spent.load(Ordering::Relaxed) < self.symbols.len() {
            let mut hops = 0;
            while let Some(next) = self.hop(search, at) {
                (at, hops) = (next, hops + 1);
            }
            spent.fetch_add(hops, Ordering::Relaxed);
            return at;
        }
        let ends = ends.get_or_init(|| {
            let last = self.symbols.len();
            let mut ends = vec![0; last + 1];
            // Each place comes after the one that it hops to.
            for at in (0..=last).map(|at| if search == Search::Previous { at } else { last - at }) {
                ends[at] = self.hop(search, at).map_or(at as u32, |next| ends[next]);
            }
            ends
        });
        ends[at] as usize
    }
}

impl Drop for Contexts<'_> {
    fn drop(&mut self) {
        if let Some(links) = self.links.take() {
            *self.spare.lock().unwrap_or_else(PoisonError::into_inner) = links;
        }
    }
}

fn index(word: &Word, classes: &[Class], links: &mut Vec<u32>) {
    let length = word.symbols.len();
    memory::reserve(links, length);
    links.resize(length, 0);
    // For each open branch, its place and what `resume` was there.
    let mut open: Vec<(u32, u32)> = Vec::new();
    let (mut value, mut resume, links) = (0, 0, &mut links[..length]);
    for (at, &symbol) in word.symbols.iter().enumerate() {
        let (class, place) = (&classes[usize::from(symbol)], at as u32);
        if class.shape == Shape::Plain {
            links[at] = value;
            value += u32::from(class.width);
            resume = if class.is_ignored { resume } else { place + 1 };
        } else if class.shape == Shape::Open {
            links[at] = length as u32;
            open.push((place, resume));
        } else {
            let (start, outside) = open.pop().unwrap_or((place, 0));
            links[start as usize] = place;
            links[at] = outside;
            resume = outside;
        }
    }
}
