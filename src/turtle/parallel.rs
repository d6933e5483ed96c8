//! Walks a long, branching string on all cores.
//!
//! The turtle's state at a place depends only on the modules on the way there from the root, not
//! on the side branches between. So the string is cut into blocks, and one walker skims it, passing
//! over every block that lies inside such a side branch. Copies of that walker then take a stretch
//! each, with a sink each, and the sinks are joined in order. They do the very sums that one walker
//! would, so the result is the same to the bit.
//!
//! A polygon's corners are no part of the state. The cuts are put where none seems to be open, and
//! if one turns out to be, or anything else fails, the caller walks the string in one piece.

use rayon::prelude::*;

use super::canvas::add_warning;
use super::dispatch::Cursor;
use super::sinks::Sink;
use super::walker::{Walked, Walker};
use crate::builtins::{Alphabet, Command, Symbol};
use crate::vm::Word;

/// A shorter string is done before threads are of use.
const MIN_MODULES: usize = 100_000;
const MIN_BLOCK_MODULES: usize = 512;
const MAX_BLOCKS: usize = 4096;
const STRETCHES_PER_THREAD: usize = 3;
/// How far past a bracket a `}` is looked for.
const POLYGON_LOOKAHEAD: usize = 256;

/// A piece of the string that ends just after a bracket, where no segment is still open.
struct Block {
    start: Cursor,
    end: usize,
    /// The least depth in it, and the depth at its end.
    depths: [i64; 2],
}

/// `None` if the string does not lend itself to this, or if the walk fails.
pub(super) fn walk<S: Sink>(walker: &Walker, word: &Word, empty: &S) -> Option<Walked<S>> {
    let threads = if word.symbols.len() < MIN_MODULES { 1 } else { rayon::current_num_threads() };
    if threads == 1 {
        return None;
    }
    let blocks = blocks(word, walker.alphabet())?;
    let stretches: Vec<_> =
        blocks.chunks(blocks.len().div_ceil(threads * STRETCHES_PER_THREAD)).collect();
    let walkers = skim(walker.one_of(stretches.len()), word, &stretches, empty)?;
    let sinks: Vec<S> = stretches.iter().map(|it| empty.for_stretch(it[0].start.symbol)).collect();
    let walk = |((mut walker, mut sink), stretch): ((Walker<'_>, S), &[Block])| {
        for block in stretch {
            walker.run(word, block.start, block.end, &mut sink).ok()?;
            if walker.is_in_polygon() {
                return None;
            }
        }
        Some((sink, walker.take_warnings(), walker.outermost_look()))
    };
    let walked: Vec<_> =
        walkers.into_par_iter().zip(sinks).zip(stretches).map(walk).collect::<Option<_>>()?;
    let (mut sinks, mut warnings, mut look) = (Vec::new(), Vec::new(), None);
    for (sink, own, outermost) in walked {
        sinks.push(sink);
        own.into_iter().for_each(|warning| add_warning(&mut warnings, warning));
        look = Some(outermost);
    }
    let mut sink = S::join(sinks)?;
    walker.finish(&mut sink, look?).ok()?;
    Some((sink, warnings))
}

/// A walker for the start of each stretch. `None` if skimming would be much of the work.
fn skim<'a>(
    mut walker: Walker<'a>,
    word: &Word,
    stretches: &[&[Block]],
    empty: &impl Sink,
) -> Option<Vec<Walker<'a>>> {
    let stretches = &stretches[..stretches.len() - 1];
    let ways: Vec<_> = stretches.iter().map(|stretch| on_the_way(stretch)).collect();
    let blocks = stretches.iter().copied().flatten().zip(ways.iter().flatten());
    let skimmed = blocks.filter(|(_, matters)| **matters);
    if skimmed.map(|(block, _)| block.end - block.start.symbol).sum::<usize>()
        > word.symbols.len() / 4
    {
        return None;
    }
    let mut walkers = vec![walker.clone()];
    for (stretch, way) in stretches.iter().zip(ways) {
        for (block, matters) in stretch.iter().zip(way) {
            if !matters {
                walker.pass_over(block.depths[0] as usize, block.depths[1] as usize);
                continue;
            }
            let mut discarded = empty.for_stretch(block.start.symbol);
            walker.run(word, block.start, block.end, &mut discarded).ok()?;
            if walker.is_in_polygon() {
                return None;
            }
        }
        walker.take_warnings();
        walkers.push(walker.clone());
    }
    Some(walkers)
}

/// The first bracket that seems to lie in no polygon, if the alphabet to tell that by is given.
fn next_cut(
    symbols: &[Symbol],
    is_bracket: impl Fn(&Symbol) -> bool,
    alphabet: Option<&Alphabet>,
) -> Option<usize> {
    let mut from = 0;
    loop {
        let bracket = from + symbols[from..].iter().position(&is_bracket)?;
        let Some(alphabet) = alphabet else { return Some(bracket) };
        let mut open = 0;
        let closes_earlier = |&symbol: &Symbol| {
            let command = alphabet[symbol].command;
            open += i32::from(command == Some(Command::Open));
            open -= i32::from(command == Some(Command::Close));
            open < 0
        };
        match symbols[bracket..].iter().take(POLYGON_LOOKAHEAD).position(closes_earlier) {
            Some(close) => from = bracket + close,
            None => return Some(bracket),
        }
    }
}

/// `None` if the string has no brackets, or one too many that closes.
fn blocks(word: &Word, alphabet: &Alphabet) -> Option<Vec<Block>> {
    let rise = |command| {
        i64::from(command == Some(Command::Push)) - i64::from(command == Some(Command::Pop))
    };
    let table: Vec<_> =
        alphabet.symbols.iter().map(|symbol| (rise(symbol.command), symbol.width)).collect();
    let is_bracket = |&symbol: &Symbol| table[usize::from(symbol)].0 != 0;
    table.iter().find(|(rise, _)| *rise != 0)?;
    let has_polygons = alphabet.symbols.iter().any(|it| it.command == Some(Command::Open));
    let (mut cuts, size) = (vec![0], MIN_BLOCK_MODULES.max(word.symbols.len() / MAX_BLOCKS));
    while let Some(rest) = word.symbols.get(cuts.last()? + size..)
        && let Some(bracket) = next_cut(rest, is_bracket, has_polygons.then_some(alphabet))
    {
        cuts.push(word.symbols.len() - rest.len() + bracket + 1);
    }
    cuts.push(word.symbols.len());
    cuts.dedup();
    // The depth is the high half and the count of values the low, so one addition does for both.
    let steps: Vec<i64> = table.iter().map(|&(rise, width)| (rise << 32) + width as i64).collect();
    let sum = |cut: &[usize]| {
        let (least, total) =
            word.symbols[cut[0]..cut[1]].iter().fold((0, 0), |(least, total), &symbol| {
                let total = total + steps[usize::from(symbol)];
                (i64::min(least, total), total)
            });
        (least >> 32, total >> 32, total as u32 as usize)
    };
    let sums: Vec<_> = cuts.par_windows(2).map(sum).collect();
    let (mut depth, mut value) = (0, 0);
    let block = |(cut, (least, rise, values)): (&[usize], (i64, i64, usize))| {
        let block = Block {
            start: Cursor { symbol: cut[0], value },
            end: cut[1],
            depths: [depth + least, depth + rise],
        };
        (depth, value) = (depth + rise, value + values);
        (block.depths[0] >= 0).then_some(block)
    };
    cuts.windows(2).zip(sums).map(block).collect()
}

/// For each block, whether the state at the stretch's end depends on it.
fn on_the_way(stretch: &[Block]) -> Vec<bool> {
    let mut least_after = stretch[stretch.len() - 1].depths[1];
    let mut matters = vec![false; stretch.len()];
    for (block, matters) in stretch.iter().zip(&mut matters).rev() {
        *matters = block.depths[0] <= least_after;
        least_after = least_after.min(block.depths[0]);
    }
    matters
}
