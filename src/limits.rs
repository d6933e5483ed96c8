//! The bounds that turn a runaway input into an error. `docs/limits.md` lists them for users.

/// Brackets, or macro calls, inside one another.
pub(crate) const MAX_NESTING: usize = 200;
/// Operators that one expression may pile on top of each other.
pub(crate) const MAX_OPERATORS: usize = 2_000;
/// Tokens that macros and includes may add to one file.
pub(crate) const MAX_EXPANSION: usize = 4_000_000;
/// Files that include or import one another.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 64;
/// Files of libraries, where each counts anew for each `as` that leads to it.
pub(crate) const MAX_LIBRARY_FILES: usize = 1_000;
/// Calls of a grammar's functions inside one another.
pub(crate) const MAX_CALL_DEPTH: usize = 10_000;
/// `grow` inside `grow`.
pub(crate) const MAX_GROW_DEPTH: usize = 8;
/// Numbers in all of a grammar's arrays, or elements in one list.
pub(crate) const MAX_ELEMENTS: usize = 10_000_000;
/// Bytes in one string value.
pub(crate) const MAX_TEXT: usize = 1 << 20;
/// Steps of one derivation.
pub(crate) const MAX_STEPS: usize = 10_000_000;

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
    /// Seconds that an environment program may take over one reply.
    pub reply_seconds: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            modules: 250_000_000,
            memory: 2 << 30,
            iterations: 100_000_000,
            triangles: 200_000_000,
            pixels: 1 << 28,
            reply_seconds: 20,
        }
    }
}

/// Points in one curve, or frames in one row.
pub(crate) const MAX_CURVE_POINTS: usize = 100_000;

/// Control points of one Bézier curve, whose cost grows with their square.
pub(crate) const MAX_BEZIER_POINTS: usize = 64;

/// The degree of a fitted Bézier curve.
pub(crate) const MAX_FIT_DEGREE: usize = 7;

/// Points that one Bézier curve is fitted to.
pub(crate) const MAX_FIT_POINTS: usize = 10_000;

/// Triangles in a mesh that one function sweeps, turns, lofts or merges.
pub(crate) const MAX_SOLID_TRIANGLES: u64 = 20_000_000;

/// Sides of a cylinder, tube or sphere.
pub(crate) const MAX_SIDES: usize = 512;

/// Strips between two points of a tube, or each way across a patch.
pub(crate) const MAX_STRIPS: usize = 1000;

/// Tropisms and torques of one model.
pub(crate) const MAX_TROPISMS: usize = 16;

/// Functions or contours in one set.
pub(crate) const MAX_GALLERY_ITEMS: usize = 256;

/// Pixels along one side of a picture that is drawn.
pub(crate) const MAX_PICTURE_SIDE: u32 = 16_384;

/// Bytes in one line from an environment program.
pub(crate) const MAX_ANSWER_BYTES: usize = 4096;

/// Frames in one animation.
pub(crate) const MAX_FRAMES: usize = 10_000;

/// Joints in one rig.
pub(crate) const MAX_JOINTS: u16 = 4096;
