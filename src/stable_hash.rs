//! Hashes that random numbers are keyed by. Unlike a library's, they never change.

/// SplitMix64's step between two states.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64's output function.
#[inline]
pub(crate) fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A hash that goes on from `state` with one more value.
#[inline]
pub(crate) fn mix(state: u64, value: u64) -> u64 {
    scramble(state.wrapping_add(value.wrapping_add(1).wrapping_mul(GOLDEN)))
}

pub(crate) fn hash_text(text: &str) -> u64 {
    text.bytes().map(u64::from).fold(0, mix)
}
