//! The bounds that turn a runaway input into an error. `docs/limits.md` lists them for users.

/// The limits that a user may raise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Modules in one string.
    pub modules: usize,
    /// Bytes in one string, and in the values that a derivation holds.
    pub memory: usize,
    /// Loop iterations and function calls in one rule or block.
    pub iterations: u64,
    /// Triangles in one scene or mesh.
    pub triangles: u64,
    /// Pixels in one picture, written or read.
    pub pixels: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            modules: 300_000_000,
            memory: 2 << 30,
            iterations: 100_000_000,
            triangles: 200_000_000,
            pixels: 1 << 28,
        }
    }
}
