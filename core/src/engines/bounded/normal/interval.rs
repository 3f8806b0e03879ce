//! Intervals of words, whose ends may be missing.

use crate::base::num::product::ENDLESS;

/// No number of a problem is larger.
pub const LARGEST: i64 = 1 << 62;
/// A range up to this width counts as finite: a sum of three of its bounds fits 32 bits.
pub const WIDEST_FINITE: i32 = 1 << 29;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ALL: Self = Self { low: -ENDLESS, high: ENDLESS };
    pub const BIT: Self = Self { low: 0, high: 1 };
    pub const EMPTY: Self = Self { low: LARGEST, high: -LARGEST };

    pub fn point(value: i64) -> Self {
        Self { low: value, high: value }
    }

    /// An end past the largest number moves outwards, or to that number if it lies inwards.
    pub fn between(low: Option<i128>, high: Option<i128>) -> Self {
        let largest = i128::from(LARGEST);
        let end = |end: Option<i128>| {
            end.filter(|&it| it <= largest).map_or(ENDLESS, |it| it.max(-largest) as i64)
        };
        Self { low: -end(low.map(|it| -it)), high: end(high) }
    }

    #[inline]
    pub fn least(self) -> Option<i128> {
        (self.low != -ENDLESS).then_some(self.low.into())
    }

    #[inline]
    pub fn most(self) -> Option<i128> {
        (self.high != ENDLESS).then_some(self.high.into())
    }

    /// The ends of its multiple.
    #[inline]
    pub fn times(self, factor: i64) -> [Option<i128>; 2] {
        let ends =
            if factor < 0 { [self.most(), self.least()] } else { [self.least(), self.most()] };
        ends.map(|end| end.map(|it| it * i128::from(factor)))
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.low != -ENDLESS && self.high != ENDLESS
    }

    pub fn is_finite(self) -> bool {
        self.width() <= WIDEST_FINITE as u64
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// One less than the number of its values, and `u64::MAX` if there is no end to them.
    #[inline]
    pub fn width(self) -> u64 {
        if self.is_bounded() { self.high.abs_diff(self.low) } else { u64::MAX }
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Its value that is nearest to `wish`.
    pub fn nearest(self, wish: i64) -> i64 {
        wish.min(self.high).max(self.low)
    }
}
