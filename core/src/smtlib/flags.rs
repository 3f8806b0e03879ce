//! The options that a script has set.

#[derive(Clone, Copy)]
pub struct Flags {
    pub print_success: bool,
    pub unsat_cores: bool,
    /// Models, assignments, assumptions and assertions cost nothing to keep, so these four only
    /// say what was last set.
    pub recorded: [bool; 4],
    /// The same goes for the seed and the verbosity: nothing is random, and nothing is logged.
    pub numbers: [u32; 2],
    /// Whether remarks go among the replies, as comments.
    pub remarks_inline: bool,
    /// Whether `:error-behavior` has said `immediate-exit`, which then holds for queries too.
    pub promised_exit: bool,
    /// Only says what was last set, as interpolants need nothing to be kept.
    #[cfg(feature = "interpolate")]
    pub interpolants: bool,
    #[cfg(feature = "compat")]
    pub z3: Parameters,
}

impl Flags {
    pub const DEFAULT: Self = Self {
        print_success: false,
        unsat_cores: true,
        recorded: [true; 4],
        numbers: [0; 2],
        remarks_inline: false,
        promised_exit: false,
        #[cfg(feature = "interpolate")]
        interpolants: false,
        #[cfg(feature = "compat")]
        z3: Parameters::DEFAULT,
    };
}

/// Those of z3's parameters that take effect. A limit of zero is none.
#[cfg(feature = "compat")]
#[derive(Clone, Copy)]
pub struct Parameters {
    /// In milliseconds.
    pub timeout: u32,
    pub rlimit: u32,
    /// The standard's `:reproducible-resource-limit`.
    pub fuel: u32,
    pub compliant: bool,
    pub dump_models: bool,
    pub minimize_cores: bool,
}

#[cfg(feature = "compat")]
impl Parameters {
    pub const DEFAULT: Self = Self {
        timeout: u32::MAX,
        rlimit: 0,
        fuel: 0,
        compliant: false,
        dump_models: false,
        minimize_cores: false,
    };
}
