//! The engines' names, and the account of what each spent.

/// A method of deciding formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Engine {
    /// The formula's shape orders the engines, and they take turns.
    #[default]
    Auto,
    /// Automata whose states are formulas, built only as far as the first model.
    Derivatives,
    /// Automata built whole from their parts, and minimised.
    Classic,
    /// Automata, with one of the two constructions chosen for each subformula.
    Automata,
    /// Clause learning over simplex, and model-based projection for quantifiers.
    Search,
    /// Clause learning over the bits of the variables. No quantifiers.
    Unroll,
}

impl Engine {
    /// Every engine that can do work, so not [`Engine::Auto`].
    pub const WORKERS: &'static [Self] =
        &[Self::Derivatives, Self::Classic, Self::Automata, Self::Search, Self::Unroll];

    /// Whether this build has it.
    pub(crate) fn is_built(self) -> bool {
        self == Self::Auto
            || self == Self::Search && cfg!(feature = "search")
            || self == Self::Unroll && cfg!(feature = "unroll")
            || matches!(self, Self::Derivatives | Self::Classic | Self::Automata)
                && cfg!(feature = "automata")
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Derivatives => "derivatives",
            Self::Classic => "classic",
            Self::Automata => "automata",
            Self::Search => "search",
            Self::Unroll => "unroll",
        }
    }
}

/// What the last check cost. All but the memory figures are the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Statistics {
    /// All fuel burnt, by rewriting too.
    pub fuel: u64,
    /// The engine that had the last word; `None` if there was no answer, or none was needed.
    pub answered_by: Option<Engine>,
    /// Conflicts met by clause learning.
    pub conflicts: u64,
    /// Simplex pivots.
    pub pivots: u64,
    /// States of automata.
    pub states: u64,
    /// Bytes of the arena now in use.
    pub memory: usize,
    /// The most bytes of the arena that were ever in use.
    pub peak_memory: usize,
    engine_fuel: [u64; 6],
}

impl Statistics {
    /// The fuel that one engine burnt.
    pub fn fuel_of(&self, engine: Engine) -> u64 {
        self.engine_fuel[engine as usize]
    }

    #[cfg(feature = "search")]
    pub(crate) fn count_search(
        &mut self,
        before: crate::search::Counters,
        after: crate::search::Counters,
    ) {
        self.conflicts += after.conflicts - before.conflicts;
        self.pivots += after.pivots - before.pivots;
    }

    pub(crate) fn charge(&mut self, engine: Engine, fuel: u64) {
        self.engine_fuel[engine as usize] += fuel;
    }
}
