//! Where a `.l` file runs otherwise than a `.lsys` file would, because cpfg does.
//!
//! The compiler and the VM ask for a habit by name, and never for the dialect. The habits of the
//! preprocessor, the checker and the turtle each have a file of their own there.

use crate::source::Dialect;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// Random numbers come from one sequence, whatever the value of `seed:`. So their order counts,
    /// and rules that draw them run on one thread.
    pub draws_in_sequence: bool,
    /// All productions of a system with a seed compete, and one with no weight has the weight 1.
    /// In other systems and stages weights do nothing.
    pub competes_by_seed: bool,
    /// `&&`, `||` and `?:` are worked out on a stack, as `compile::cpfg_logic` explains.
    pub has_stack_logic: bool,
    /// A division by zero gives the dividend, and a file that cannot be read gives -1. Both warn.
    pub forgives_faults: bool,
    /// An index keeps its fraction until the element's place is known, and is clamped to its
    /// dimension. Starting values that don't fit are left out, and random ones are drawn twice.
    pub has_loose_arrays: bool,
    /// Each `?(n)` has its own variables and runs its own blocks, even if a rule rewrites it. A
    /// label loses its fraction, and of two equal labels the first counts.
    pub has_instances: bool,
    /// A decomposition may rewrite `%`, `?` and `$`.
    pub decomposes_marks: bool,
    /// At the maximum depth, which may be 0, first blocks and conditions still run. Only a
    /// homomorphism that asks for it warns there.
    pub tries_past_depth: bool,
    /// The right context of a homomorphism's rule starts after its predecessor's first module.
    pub looks_right_from_first: bool,
    /// Each letter is a module, but as the turtle draws it takes those after `@`, `~` or `?` before
    /// the homomorphism can.
    pub spells_commands: bool,
    /// If a query stands anywhere in the text, the string is interpreted before each step. After the
    /// last it is interpreted once to be measured, unless the view gives a box. `End` is part of
    /// the last step.
    pub interprets_in_passes: bool,
    /// A label's text is printed as 0.
    pub hides_text: bool,
}

impl Habits {
    pub fn of(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Lsys => Self::default(),
            Dialect::Cpfg => Self {
                draws_in_sequence: true,
                competes_by_seed: true,
                has_stack_logic: true,
                forgives_faults: true,
                has_loose_arrays: true,
                has_instances: true,
                decomposes_marks: true,
                tries_past_depth: true,
                looks_right_from_first: true,
                spells_commands: true,
                interprets_in_passes: true,
                hides_text: true,
            },
        }
    }
}
