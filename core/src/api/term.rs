//! Handles of terms.

use crate::formula::Expr;

/// A term of any sort. It belongs to one solver, and is valid until the scope that it
/// was made in is popped. Terms that are built alike are equal.
///
/// A term from a closed scope is [`Error::BadHandle`](crate::Error::BadHandle). One of another solver is refused only if it
/// is out of range, and otherwise stands for some term of this one.
///
/// It has the layout of [`Term::to_bits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Term(u64);

impl Term {
    /// The handle as a number, for foreign code. Never below 2³².
    pub fn to_bits(self) -> u64 {
        self.0
    }

    /// The inverse of [`Term::to_bits`]. Calls refuse a handle that names no term.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub(super) fn new(expr: Expr, scope: u32) -> Self {
        Self(u64::from(scope) << 32 | u64::from(expr.to_bits()))
    }

    pub(super) fn expr(self) -> Expr {
        Expr::from_bits(self.0 as u32)
    }

    pub(super) fn scope(self) -> u32 {
        (self.0 >> 32) as u32
    }
}
