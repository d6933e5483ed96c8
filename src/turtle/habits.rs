//! Where cpfg's turtle does what a reader would not expect. A `.l` file has all of these habits,
//! and a `.lsys` file none.

use crate::source::Dialect;

#[derive(Clone, Copy, Debug)]
pub(super) struct Habits {
    /// A `]` with no `[` is passed over.
    pub ignores_stray_brackets: bool,
    /// A segment starts at its own width, not at that of the segment it grows from.
    pub starts_at_own_width: bool,
    /// Spheres and discs have at least 12 sides, and gain few past 24.
    pub clamps_round_sides: bool,
    /// A texture shows only on shapes that have coordinates of their own.
    pub makes_no_texture_coordinates: bool,
    /// `@R` undoes the twist even of an up direction that it was given.
    pub untwists_given_up: bool,
}

impl Habits {
    pub fn of(dialect: Dialect) -> Self {
        let is_cpfg = dialect == Dialect::Cpfg;
        Self {
            ignores_stray_brackets: is_cpfg,
            starts_at_own_width: is_cpfg,
            clamps_round_sides: is_cpfg,
            makes_no_texture_coordinates: is_cpfg,
            untwists_given_up: is_cpfg,
        }
    }
}
