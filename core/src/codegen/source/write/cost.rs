//! What written code costs. The steps are a bound. The bytes are an estimate, which only chooses
//! between forms; they are fitted to what GCC makes for a Cortex-M4 at `-Os`.

use crate::codegen::source::kind::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub bytes: u64,
    /// Arithmetic operations, comparisons and reads of tables, at worst.
    pub steps: u64,
    /// Among the steps: those of 64 bits, by other than a power of two.
    pub wide_multiplications: u64,
    /// Among the steps: those of 32 bits, and those of 64.
    pub divisions: [u64; 2],
}

/// Saving registers, and returning either verdict.
pub const FUNCTION: Cost = Cost::new(6, 0);
/// For each turn. The bytes include moving values out of the way of the counter.
pub const LOOP: Cost = Cost::new(10, 2);
pub const FLAG: Cost = Cost::new(4, 1);
/// For a third or later test of one value: compilers copy code to skip tests that they can foresee.
pub const RETEST: Cost = Cost::new(3, 0);

/// The bytes beyond a short instruction that it takes to bring in a number.
fn number(value: i128) -> u64 {
    match value {
        0..=255 => 0,
        -255..0 => 2,
        -65535..=65535 => 4,
        _ if i32::try_from(value).is_ok() => 6,
        _ => 12,
    }
}

impl Cost {
    pub const fn new(bytes: u64, steps: u64) -> Self {
        Self { bytes, steps, wide_multiplications: 0, divisions: [0; 2] }
    }

    /// On two words, most operations take more than twice the code.
    fn of(kind: Kind, bytes: u64, steps: u64) -> Self {
        Self::new(if kind.bits == 64 { bytes * 5 / 2 } else { bytes }, steps)
    }

    pub fn comparison(kind: Kind, limit: i128) -> Self {
        Self::of(kind, 6 + number(limit), 1)
    }

    /// One subtraction and one comparison, once it is compiled.
    pub fn interval(kind: Kind, low: i128, high: i128) -> Self {
        Self::of(kind, 11 + number(high.saturating_sub(low)) / 3 + number(low) / 2, 2)
    }

    pub fn addition(kind: Kind, value: i128) -> Self {
        Self::of(kind, 2 + number(value) / 2, 1)
    }

    pub fn summand(kind: Kind, size: i128, is_first: bool) -> Self {
        let steps = u64::from(!is_first) + u64::from(size != 1);
        match size {
            1 => Self::of(kind, if is_first { 0 } else { 2 }, steps),
            _ if size.count_ones() == 1 => Self::of(kind, 2, steps),
            _ => Self::of(kind, 4 + number(size) / 2, steps).multiplying(kind),
        }
    }

    fn multiplying(self, kind: Kind) -> Self {
        Self { wide_multiplications: u64::from(kind.bits == 64), ..self }
    }

    pub fn product(kind: Kind) -> Self {
        Self::of(kind, 4, 1).multiplying(kind)
    }

    pub fn operation(kind: Kind) -> Self {
        Self::of(kind, 7, 1)
    }

    /// Of two words, it calls a helper of the compiler's, which is long but shared.
    pub fn division(kind: Kind, divisor: i128, is_signed: bool) -> Self {
        let (bytes, steps) = if is_signed { (16, 4) } else { (10, 1) };
        let is_wide = kind.bits == 64;
        let mut cost =
            Self::of(kind, bytes + number(divisor) / 2 + if is_wide { 32 } else { 0 }, steps);
        // A signed one is spelt with two, which a compiler need not share.
        cost.divisions[usize::from(is_wide)] = 1 + u64::from(is_signed);
        cost
    }

    pub fn add(&mut self, other: Self) {
        *self = self.combined(other, self.bytes.saturating_add(other.bytes), u64::saturating_add);
    }

    pub fn repeated(self, turns: u64) -> Self {
        self.combined(self, self.bytes, |own, _| own.saturating_mul(turns))
    }

    fn combined(self, other: Self, bytes: u64, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            bytes,
            steps: combine(self.steps, other.steps),
            wide_multiplications: combine(self.wide_multiplications, other.wide_multiplications),
            divisions: [0, 1].map(|at| combine(self.divisions[at], other.divisions[at])),
        }
    }
}
