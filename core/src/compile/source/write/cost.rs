//! What written code costs. The steps are a bound. The bytes are an estimate, which only chooses
//! between forms; they follow what compilers make for 32-bit ARM when they optimise for size.

use crate::compile::source::request::IntType;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub bytes: u64,
    /// Arithmetic operations, comparisons and reads of tables, at worst.
    pub steps: u64,
}

/// Saving registers, and returning either verdict.
pub const FUNCTION: Cost = Cost { bytes: 12, steps: 0 };
/// For each turn. The bytes include moving values out of the way of the counter.
pub const LOOP: Cost = Cost { bytes: 16, steps: 2 };
pub const FLAG: Cost = Cost { bytes: 4, steps: 1 };

/// The bytes beyond a short instruction that it takes to bring in a number.
fn number(value: i64) -> u64 {
    match value {
        0..=255 => 0,
        -255..0 => 2,
        -65535..=65535 => 4,
        _ if i32::try_from(value).is_ok() => 6,
        _ => 12,
    }
}

impl Cost {
    /// On two words, most operations take more than twice the code.
    fn of(kind: IntType, bytes: u64, steps: u64) -> Self {
        Self { bytes: if kind == IntType::I64 { bytes * 5 / 2 } else { bytes }, steps }
    }

    pub fn comparison(kind: IntType, limit: i64) -> Self {
        Self::of(kind, 4 + number(limit), 1)
    }

    /// One subtraction and one comparison, once it is compiled.
    pub fn interval(kind: IntType, low: i64, high: i64) -> Self {
        Self::of(kind, 8 + number(high.saturating_sub(low)) + number(low).saturating_sub(4) * 2, 2)
    }

    pub fn addition(kind: IntType, value: i64) -> Self {
        Self::of(kind, 2 + number(value), 1)
    }

    pub fn summand(kind: IntType, size: i64, is_first: bool) -> Self {
        let steps = u64::from(!is_first) + u64::from(size != 1);
        match size {
            1 => Self::of(kind, if is_first { 0 } else { 3 }, steps),
            _ if size.count_ones() == 1 => Self::of(kind, 4, steps),
            _ => Self::of(kind, 6 + number(size) / 2, steps),
        }
    }

    pub fn operation(kind: IntType) -> Self {
        Self::of(kind, 6, 1)
    }

    /// Of two words, it calls a helper of the compiler's, which is long but shared.
    pub fn division(kind: IntType, divisor: i64, is_signed: bool) -> Self {
        let (bytes, steps) = if is_signed { (18, 4) } else { (10, 1) };
        Self::of(
            kind,
            bytes + number(divisor) / 2 + if kind == IntType::I64 { 32 } else { 0 },
            steps,
        )
    }

    pub fn add(&mut self, other: Self) {
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.steps = self.steps.saturating_add(other.steps);
    }

    pub fn repeated(self, turns: u64) -> Self {
        Self { steps: self.steps.saturating_mul(turns), ..self }
    }
}
