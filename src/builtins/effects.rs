//! What running a piece of code reads and does, besides giving a value.

use bitflags::bitflags;

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Effects: u16 {
        /// It draws random numbers.
        const DRAWS = 1;
        const RESEEDS = 1 << 1;
        /// It sets a variable or an array that outlasts it.
        const ASSIGNS = 1 << 2;
        const STOPS = 1 << 3;
        /// It prints, or opens, scans or writes a file. Loading a whole file is pure.
        const INPUT_OUTPUT = 1 << 4;
        /// It derives a sub-model.
        const GROWS = 1 << 5;
        const READS_GRAPHS = 1 << 6;
        const READS_CURVES = 1 << 7;

        /// What makes it matter when, and how often, the code runs.
        const ORDERED = Self::RESEEDS.bits()
            | Self::ASSIGNS.bits()
            | Self::STOPS.bits()
            | Self::INPUT_OUTPUT.bits()
            | Self::GROWS.bits();
    }
}
