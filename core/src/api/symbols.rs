//! Handles of sorts and functions, and descriptions of datatypes.

use super::term::Term;
use crate::formula::Sort;

/// A sort of any theory: `Int`, `Bool`, a declared sort, an array or a datatype. One that a solver
/// made is valid as long as a [`Term`] made at that time is. Sorts that are built alike are equal.
///
/// It has the layout of [`Type::to_bits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Type(pub(super) Term);

/// No scope has this serial number for long, and no node has such a number at all.
const BUILT_IN: u64 = 0xffff_ffff_ffff_0000;

impl Type {
    /// True or false.
    pub const BOOL: Self = Self::from_bits(BUILT_IN);
    /// The integers.
    pub const INT: Self = Self::from_bits(BUILT_IN | 1);

    /// In a field of [`Solver::declare_datatypes`](crate::Solver::declare_datatypes), the datatype
    /// at this place among those that are being declared.
    pub const fn declared_at(place: u8) -> Self {
        Self::from_bits(BUILT_IN | 0x100 | place as u64)
    }

    pub(super) fn place(self) -> Option<usize> {
        (self.to_bits() >> 8 == (BUILT_IN | 0x100) >> 8).then_some(self.to_bits() as u8 as usize)
    }

    /// The handle as a number, for foreign code. Never below 2³².
    pub fn to_bits(self) -> u64 {
        self.0.to_bits()
    }

    /// The inverse of [`Type::to_bits`]. Calls refuse a handle that names no sort.
    pub const fn from_bits(bits: u64) -> Self {
        Self(Term::from_bits(bits))
    }
}

impl From<Sort> for Type {
    fn from(sort: Sort) -> Self {
        if sort == Sort::Bool { Self::BOOL } else { Self::INT }
    }
}

/// A declared function, a constructor or a selector, for [`Solver::apply`](crate::Solver::apply). It
/// is valid as long as a [`Term`] made at that time is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Function(pub(super) Term);

impl Function {
    /// The handle as a number, for foreign code. Never below 2³².
    pub fn to_bits(self) -> u64 {
        self.0.to_bits()
    }

    /// The inverse of [`Function::to_bits`]. Calls refuse a handle that names no function.
    pub fn from_bits(bits: u64) -> Self {
        Self(Term::from_bits(bits))
    }
}

/// One line in the description of datatypes. Each belongs to the last one of the kind above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Part<'n> {
    /// Starts a datatype with this name.
    Datatype(&'n str),
    /// Starts a constructor with this name.
    Constructor(&'n str),
    /// A field, with the name of its selector and its sort.
    Field(&'n str, Type),
}
