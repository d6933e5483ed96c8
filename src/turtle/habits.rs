//! Where cpfg's turtle does what a reader would not expect. A `.l` file has all of these habits,
//! and a `.lsys` file none.

use crate::source::Dialect;

#[derive(Clone, Copy, Debug)]
pub(super) struct Habits {
    /// A `]` with no `[` is passed over.
    pub ignores_stray_brackets: bool,
    /// A segment starts at its own width, not at that of the segment it grows from.
    pub starts_at_own_width: bool,
    /// An environment is told the initial line width, whatever `!` and `#` have set.
    pub queries_ignore_width: bool,
    /// Spheres and discs have at least 12 sides, and gain few past 24.
    pub clamps_round_sides: bool,
    /// A texture shows only on shapes that have coordinates of their own.
    pub makes_no_texture_coordinates: bool,
    /// Only `F` and `G` record the frame that tropisms and `@R` start from, not `f` and `g`.
    pub records_only_segments: bool,
    /// `@R` undoes the twist of an up direction that is not exactly square to its heading.
    pub wants_square_up: bool,
    /// `@R(0, 0, 0)` heads up the y axis.
    pub takes_no_heading_as_y: bool,
    /// A turn to the recorded heading, or its opposite, leaves the up direction as it is, even if
    /// that is no longer square to the heading.
    pub skews_frame: bool,
    /// `@Ts` with no elasticity sets it to 0.
    pub resets_elasticity: bool,
    /// The scales of sub-L-systems multiply the view's initial scale.
    pub scales_systems_by_view: bool,
    /// `s` with two or three parameters is an older name of `?P`.
    pub has_old_query: bool,
}

impl Habits {
    pub fn of(dialect: Dialect) -> Self {
        let is_cpfg = dialect == Dialect::Cpfg;
        Self {
            ignores_stray_brackets: is_cpfg,
            starts_at_own_width: is_cpfg,
            queries_ignore_width: is_cpfg,
            clamps_round_sides: is_cpfg,
            makes_no_texture_coordinates: is_cpfg,
            records_only_segments: is_cpfg,
            wants_square_up: is_cpfg,
            takes_no_heading_as_y: is_cpfg,
            skews_frame: is_cpfg,
            resets_elasticity: is_cpfg,
            scales_systems_by_view: is_cpfg,
            has_old_query: is_cpfg,
        }
    }
}
