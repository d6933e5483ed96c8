//! Matches left and right contexts across branches.
//!
//! An index made once for each pass lets a context step over a whole branch at once. What is
//! left is a search, hop by hop, over ignored modules and rows of branches. Nearly all searches end
//! within a few hops. But a long run of ignored modules would be gone through again from each of
//! them, so the first long search of a kind makes a table of where each of that kind ends.

use std::ops::Range;
use std::sync::OnceLock;

use crate::builtins::{Alphabet, Command, Symbol, SymbolInfo};
use crate::bytecode::{PATTERN_BLOCK, Pattern, REGISTERS, Rule, System};
use crate::vm::{Word, memory};

/// A search that takes more hops than this is looked up.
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
    links: &'a [u32],
    /// For each kind of search, where it ends from each place.
    ends: [OnceLock<Vec<u32>>; 4],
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
    /// `links` is only a buffer, kept from pass to pass.
    pub fn new(
        word: &'a Word,
        alphabet: &Alphabet,
        system: &System,
        links: &'a mut Vec<u32>,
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
        index(word, &classes, links);
        Self {
            word,
            symbols: &word.symbols,
            classes,
            is_ring: system.is_ring,
            links,
            ends: Default::default(),
        }
    }

    /// Whether a rule's contexts are there around some modules. It binds their parameters.
    #[inline(always)]
    pub fn surround(&self, rule: &Rule, modules: Range<usize>, registers: &mut Registers) -> bool {
        let mut at = modules.end;
        for pattern in &rule.right {
            at = match pattern {
                None => self.search(Search::BranchEnd, at),
                Some(pattern) => {
                    match self.next(at, pattern.symbol).or_else(|| self.first(pattern.symbol)) {
                        Some(next) if self.take(pattern, next, registers) => next + 1,
                        _ => return false,
                    }
                }
            };
        }
        at = modules.start;
        for pattern in &rule.left {
            at = match self.previous(at).or_else(|| self.last()) {
                Some(previous) if self.take(pattern, previous, registers) => previous,
                _ => return false,
            };
        }
        true
    }

    #[inline(always)]
    fn take(&self, pattern: &Pattern, at: usize, registers: &mut Registers) -> bool {
        let matches = self.symbols[at] == pattern.symbol;
        if matches && pattern.width > 0 {
            bind(pattern, self.word, self.links[at] as usize, registers);
        }
        matches
    }

    /// The module before `at`, on the way down to the root.
    #[inline(always)]
    fn previous(&self, at: usize) -> Option<usize> {
        self.search(Search::Previous, at).checked_sub(1)
    }

    /// The next module from `at` on. A branch is passed over unless its `[` is `wanted`.
    #[inline(always)]
    fn next(&self, at: usize, wanted: Symbol) -> Option<usize> {
        let end = match self.classes[usize::from(wanted)].shape {
            Shape::Open => self.search(Search::NextOrBranch, at),
            _ => self.search(Search::Next, at),
        };
        (end < self.symbols.len()).then_some(end)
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
        let past_branch = || (self.links[at] as usize + 1).min(self.symbols.len());
        match (search, shape) {
            // As in cpfg, a side branch is passed over even if brackets are ignored.
            (Search::Previous, Shape::Close) => Some(self.links[place] as usize),
            (Search::Previous, _) => (is_ignored || shape == Shape::Open).then_some(place),
            (Search::BranchEnd, Shape::Plain) => Some(at + 1),
            (Search::BranchEnd, _) => (shape == Shape::Open).then(past_branch),
            _ if is_ignored => Some(at + 1),
            (Search::Next, Shape::Open) => Some(past_branch()),
            _ => None,
        }
    }

    #[cold]
    fn look_up(&self, search: Search, at: usize) -> usize {
        let ends = self.ends[search as usize].get_or_init(|| {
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

    /// Where a ring goes on after its end.
    #[cold]
    fn first(&self, wanted: Symbol) -> Option<usize> {
        self.is_ring.then(|| self.next(0, wanted))?
    }

    #[cold]
    fn last(&self) -> Option<usize> {
        self.is_ring.then(|| self.previous(self.symbols.len()))?
    }

    /// Where the values of the modules from `at` on start.
    pub fn first_value(&self, at: usize) -> usize {
        let is_plain = |&symbol: &Symbol| self.classes[usize::from(symbol)].shape == Shape::Plain;
        let plain = self.symbols[at..].iter().position(is_plain);
        plain.map_or(self.word.values.len(), |offset| self.links[at + offset] as usize)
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
