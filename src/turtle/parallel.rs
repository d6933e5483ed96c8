//! Measures a long, branching string on all cores.
//!
//! The turtle's state at a place depends only on the modules on the way there from the root, not
//! on the side branches between. So the string is cut into blocks, and one walker skims it, passing
//! over every block that lies inside such a side branch. Copies of that walker then take a stretch
//! each. They do the very sums that one walker would, so the result is the same to the bit.

use rayon::prelude::*;

use super::extent::Extent;
use super::walker::{Cursor, Walker};
use crate::builtins::{Alphabet, Command, Symbol};
use crate::vm::Word;

/// A shorter string is done before threads are of use.
const MIN_MODULES: usize = 100_000;
const MIN_BLOCK_MODULES: usize = 512;
const MAX_BLOCKS: usize = 4096;
const STRETCHES_PER_THREAD: usize = 3;

/// A stretch of the string that ends just after a bracket, where no segment is still open.
struct Block {
    start: Cursor,
    end: usize,
    /// The least depth in it, and the depth at its end.
    depths: [i64; 2],
}

/// `None` if the string does not lend itself to this, or if the walk has anything to report.
pub(super) fn measure(walker: &Walker, word: &Word) -> Option<Extent> {
    let threads = if word.symbols.len() < MIN_MODULES { 1 } else { rayon::current_num_threads() };
    if threads == 1 || !walker.turtle.setup.backgrounds.is_empty() {
        return None;
    }
    let blocks = blocks(word, walker.turtle.alphabet)?;
    let stretches: Vec<_> =
        blocks.chunks(blocks.len().div_ceil(threads * STRETCHES_PER_THREAD)).collect();
    let ways: Vec<_> =
        stretches[..stretches.len() - 1].iter().map(|stretch| on_the_way(stretch)).collect();
    let skimmed = blocks.iter().zip(ways.iter().flatten()).filter(|(_, matters)| **matters);
    if skimmed.map(|(block, _)| block.end - block.start.symbol).sum::<usize>()
        > word.symbols.len() / 4
    {
        return None;
    }
    let mut walkers = vec![walker.clone()];
    walkers[0].is_one_of_many = true;
    for (stretch, way) in stretches.iter().zip(&ways) {
        let mut next = walkers.last()?.clone();
        stretch
            .iter()
            .zip(way)
            .try_for_each(|(block, &matters)| skim(&mut next, word, block, matters))?;
        next.canvas.extent = Extent::EMPTY;
        walkers.push(next);
    }
    let walk = |(mut walker, stretch): (Walker, &[Block])| {
        walker.run(word, stretch[0].start, stretch.last()?.end).ok()?;
        walker.warnings.is_empty().then_some(walker.canvas.extent)
    };
    walkers
        .into_par_iter()
        .zip(stretches)
        .map(walk)
        .try_reduce(|| Extent::EMPTY, |a, b| Some(a.union(b)))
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
    let (mut cuts, size) = (vec![0], MIN_BLOCK_MODULES.max(word.symbols.len() / MAX_BLOCKS));
    while let Some(rest) = word.symbols.get(cuts.last()? + size..)
        && let Some(bracket) = rest.iter().position(is_bracket)
    {
        cuts.push(word.symbols.len() - rest.len() + bracket + 1);
    }
    cuts.push(word.symbols.len());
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

fn skim(walker: &mut Walker, word: &Word, block: &Block, matters: bool) -> Option<()> {
    if matters {
        return walker.run(word, block.start, block.end).ok();
    }
    let [least, end] = block.depths.map(|depth| depth as usize);
    (least..walker.depth).try_for_each(|_| walker.pop()).ok()?;
    (least..end).try_for_each(|_| walker.push()).ok()
}
