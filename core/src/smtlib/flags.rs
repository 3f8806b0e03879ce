//! The options that a script has set.

pub struct Flags {
    pub print_success: bool,
    pub unsat_cores: bool,
    /// Models, assignments, assumptions and assertions cost nothing to keep, so these four only
    /// say what was last set.
    pub recorded: [bool; 4],
    /// The same goes for the seed and the verbosity: nothing is random, and nothing is logged.
    pub numbers: [u32; 2],
}

impl Flags {
    pub const DEFAULT: Self =
        Self { print_success: false, unsat_cores: true, recorded: [true; 4], numbers: [0; 2] };
}
