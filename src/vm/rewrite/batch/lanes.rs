//! The modules of a batch that have rules, each of which is a lane.

use std::ops::{Index, IndexMut};

/// The most modules in a batch. All that is kept about them stays in the cache.
pub(super) const BATCH: usize = 2048;

pub(super) type Lane = u16;

/// One value for each lane.
#[derive(Clone)]
pub(super) struct PerLane<T>(Box<[T; BATCH]>);

impl<T: Copy + Default> Default for PerLane<T> {
    fn default() -> Self {
        Self(vec![T::default(); BATCH].try_into().ok().expect("the lengths are the same"))
    }
}

impl<T> PerLane<T> {
    pub fn first(&mut self, count: usize) -> &mut [T] {
        &mut self.0[..count]
    }
}

// The remainder changes nothing, but shows the compiler that a lane is in bounds.
impl<T> Index<Lane> for PerLane<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: Lane) -> &T {
        &self.0[usize::from(lane) % BATCH]
    }
}

impl<T> IndexMut<Lane> for PerLane<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: Lane) -> &mut T {
        &mut self.0[usize::from(lane) % BATCH]
    }
}

/// As `Vec::retain`, without the branch, which would go either way at random.
#[inline(always)]
pub(super) fn keep(lanes: &mut Vec<Lane>, mut is_kept: impl FnMut(Lane) -> bool) {
    let (row, mut kept) = (&mut lanes[..], 0);
    for at in 0..row.len() {
        let lane = row[at];
        row[kept.min(at)] = lane;
        kept += usize::from(is_kept(lane));
    }
    lanes.truncate(kept);
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
