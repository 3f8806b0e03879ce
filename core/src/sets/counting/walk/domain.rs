//! The values that a slot may still take: an interval, with holes once it fits a word.

/// Invariant: both ends are members. Bit k of `bits` says whether `low + k` is one; a domain of
/// more than 64 values has no holes, and all bits set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    pub low: i64,
    pub high: i64,
    pub bits: u64,
}

/// A domain with more values is halved, so that a stretch with no or only solutions is one step.
const TRIED_ONE_BY_ONE: u64 = 16;

/// The bits from 0 to `gap`, which is not negative.
fn ones(gap: i64) -> u64 {
    u64::MAX >> (63 - gap.min(63))
}

impl Domain {
    pub fn new(low: i64, high: i64) -> Self {
        Self { low, high, bits: ones(high - low) }
    }

    /// The values `base + k`, for the set bits k.
    #[inline]
    pub fn of_bits(base: i64, bits: u64) -> Option<Self> {
        let (first, last) = (bits.trailing_zeros(), bits.checked_ilog2()?);
        Some(Self {
            low: base + i64::from(first),
            high: base + i64::from(last),
            bits: bits >> first,
        })
    }

    #[inline]
    pub fn ends(&self) -> (i64, i64) {
        (self.low, self.high)
    }

    #[inline]
    pub fn is_fixed(&self) -> bool {
        self.low == self.high
    }

    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.high - self.low < 64
    }

    #[inline]
    pub fn size(&self) -> u64 {
        if self.is_narrow() {
            self.bits.count_ones().into()
        } else {
            (self.high - self.low + 1) as u64
        }
    }

    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        (self.low..=self.high).contains(&value) && self.bits >> (value - self.low).min(63) & 1 == 1
    }

    /// Whether every value of a range that is not empty is a member.
    #[inline]
    pub fn covers(&self, low: i64, high: i64) -> bool {
        self.low <= low
            && high <= self.high
            && (!self.is_narrow() || !(self.bits >> (low - self.low)) & ones(high - low) == 0)
    }

    /// Whether it shares a value with `other + offset`.
    #[inline]
    pub fn meets(&self, other: &Self, offset: i64) -> bool {
        let shift = other.low + offset - self.low;
        if self.high < other.low + offset || other.high + offset < self.low {
            false
        } else if !self.is_narrow() || !other.is_narrow() {
            true
        } else if shift >= 0 {
            self.bits >> shift & other.bits != 0
        } else {
            other.bits >> -shift & self.bits != 0
        }
    }

    /// `None` if nothing is left, as for all that follow.
    #[inline]
    pub fn within(&self, low: i64, high: i64) -> Option<Self> {
        let (low, high) = (low.max(self.low), high.min(self.high));
        if low > high {
            None
        } else if self.is_narrow() {
            Self::of_bits(low, self.bits >> (low - self.low) & ones(high - low))
        } else {
            Some(Self::new(low, high))
        }
    }

    /// Without a member, unless that lies inside a domain that can have no holes.
    #[inline]
    pub fn without(&self, value: i64) -> Option<Self> {
        if self.is_narrow() {
            return Self::of_bits(self.low, self.bits & !(1 << (value - self.low)));
        }
        let [first, last] = [self.low, self.high].map(|end| i64::from(end == value));
        Some(Self::new(self.low + first, self.high - last))
    }

    /// Takes the next branch off what is `left` of a domain that is being split.
    pub fn next_branch(left: &mut Option<Self>, is_halved: &mut bool) -> Option<Self> {
        let whole = left.take()?;
        if *is_halved {
            return Some(whole);
        }
        *is_halved = whole.size() > TRIED_ONE_BY_ONE;
        let last = if *is_halved { whole.low + (whole.high - whole.low) / 2 } else { whole.low };
        *left = whole.within(last + 1, whole.high);
        whole.within(whole.low, last)
    }
}
