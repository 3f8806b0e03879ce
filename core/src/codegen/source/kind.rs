//! The integer types of the written code.

use core::ops::RangeInclusive;

use super::request::IntType;
use crate::base::budget::Res;
use crate::base::mem::Cx;
use crate::base::num::Int;
use crate::rewrite::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub bits: u32,
    pub is_signed: bool,
}

impl From<IntType> for Kind {
    fn from(kind: IntType) -> Self {
        Self { bits: kind.bits(), is_signed: kind.is_signed() }
    }
}

impl Kind {
    pub const I32: Self = Self { bits: 32, is_signed: true };
    pub const I64: Self = Self { bits: 64, is_signed: true };
    pub const U32: Self = Self { bits: 32, is_signed: false };
    pub const U64: Self = Self { bits: 64, is_signed: false };
    /// Those that are calculated in. No `int` is wider, so C promotes none of them.
    pub const WORDS: [Self; 4] = [Self::I32, Self::U32, Self::I64, Self::U64];

    /// The smallest type to store these values in.
    pub fn narrowest(low: i128, high: i128) -> Option<Self> {
        let mut all = [8, 16, 32, 64].into_iter().map(|bits| Self { bits, is_signed: low < 0 });
        all.find(|kind| kind.values().contains(&low) && kind.values().contains(&high))
    }

    /// The cheapest type to calculate with these values in.
    pub fn word(range: &Range<'_>) -> Option<Self> {
        Self::WORDS.into_iter().find(|kind| kind.holds(range))
    }

    /// The type in which its values are taken as bits.
    pub fn pattern(self) -> Self {
        Self { bits: self.bits.max(32), is_signed: false }
    }

    pub fn lowest(self) -> i128 {
        if self.is_signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn highest(self) -> i128 {
        self.lowest() + (1 << self.bits) - 1
    }

    pub fn values(self) -> RangeInclusive<i128> {
        self.lowest()..=self.highest()
    }

    pub fn range(self, cx: Cx<'_>) -> Res<Range<'_>> {
        range_of(self.values(), cx)
    }

    pub fn holds(self, range: &Range<'_>) -> bool {
        ends(range).is_some_and(|(low, high)| self.lowest() <= low && high <= self.highest())
    }
}

/// A value with an `i128` in it, as a list can hold it: the arena aligns to 8 bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(8))]
pub struct Packed<T: Copy = i128>(pub T);

pub fn range_of<T: Into<i128>>(values: RangeInclusive<T>, cx: Cx<'_>) -> Res<Range<'_>> {
    let (low, high) = values.into_inner();
    Ok(Range::between(Int::from_i128(low.into(), cx)?, Int::from_i128(high.into(), cx)?))
}

/// If both leave room to calculate with.
pub fn ends(range: &Range<'_>) -> Option<(i128, i128)> {
    let short = |end: &Int<'_>| end.to_primitive().filter(|_| end.bit_length() < 126);
    range.ends().and_then(|(low, high)| short(low).zip(short(high)))
}
