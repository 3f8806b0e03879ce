//! What a caller asks for: the language, the names and the types.

use core::ops::RangeInclusive;

/// The language of a monitor's source code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Language {
    /// A header in C99, which C++ can include too.
    C,
    /// Items for `include!` or for a module of their own. They need only `core`.
    Rust,
}

/// The type of an integer argument in a monitor's source code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum IntType {
    /// `i8` or `int8_t`.
    I8,
    /// `i16` or `int16_t`.
    I16,
    /// `i32` or `int32_t`.
    I32,
    /// `i64` or `int64_t`.
    I64,
    /// `u8` or `uint8_t`.
    U8,
    /// `u16` or `uint16_t`.
    U16,
    /// `u32` or `uint32_t`.
    U32,
}

impl IntType {
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::I8 | Self::U8 => 8,
            Self::I16 | Self::U16 => 16,
            Self::I32 | Self::U32 => 32,
            Self::I64 => 64,
        }
    }

    pub(crate) fn is_signed(self) -> bool {
        !matches!(self, Self::U8 | Self::U16 | Self::U32)
    }

    /// The values of the type.
    pub fn values(self) -> RangeInclusive<i64> {
        let highest = i64::MAX >> (64 - self.bits() - u32::from(!self.is_signed()));
        (if self.is_signed() { !highest } else { 0 })..=highest
    }
}

/// How [`Solver::compile_source`](crate::Solver::compile_source) is to write a monitor.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Source<'s> {
    pub(crate) language: Language,
    pub(crate) prefix: &'s str,
    pub(crate) default_type: IntType,
    pub(crate) types: &'s [(&'s str, IntType)],
    pub(crate) chosen: Option<&'s str>,
}

impl<'s> Source<'s> {
    /// A function `PREFIX_check`, whose integer arguments are all `i64`. What cannot be part of an
    /// identifier is replaced in the prefix.
    pub const fn new(language: Language, prefix: &'s str) -> Self {
        Self { language, prefix, default_type: IntType::I64, types: &[], chosen: None }
    }

    /// Sets the type of the integers that [`Source::types`] does not name.
    pub const fn default_type(self, default_type: IntType) -> Self {
        Self { default_type, ..self }
    }

    /// Sets the types of the named integers. If a name is repeated, its last type counts.
    pub const fn types(self, types: &'s [(&'s str, IntType)]) -> Self {
        Self { types, ..self }
    }

    /// Adds a function `PREFIX_choose`, which takes the named argument as a wish. It gives the
    /// nearest value of that argument's type that makes the formula true, and the smaller of two
    /// equally near.
    pub const fn choose(self, name: &'s str) -> Self {
        Self { chosen: Some(name), ..self }
    }
}
