//! Which families of rules are on.

/// A family of rules that can be turned off, to measure what it gains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Technique {
    /// Rewriting by bounds, equations and the scopes of quantifiers.
    Rewrite,
    /// Dropping a disjunct that implies another.
    Prune,
    /// Replacing a quantified variable by its best value, or by each of a few.
    Instantiate,
    /// Replacing a congruence over a small window by equations.
    Linearize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules(u8);

impl Rules {
    pub const ALL: Self = Self(15);

    #[inline]
    pub fn has(self, technique: Technique) -> bool {
        self.has_any() && self.0 >> technique as u8 & 1 == 1
    }

    /// Without the feature `rewrite`, every family is off, and its code is not linked.
    #[inline]
    pub fn has_any(self) -> bool {
        cfg!(feature = "rewrite") && self.0 != 0
    }

    pub fn with(self, technique: Technique, on: bool) -> Self {
        Self(self.0 & !(1 << technique as u8) | u8::from(on) << technique as u8)
    }
}
