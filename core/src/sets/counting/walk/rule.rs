//! A rule makes one slot, its output, a function of others. Booleans are 0 and 1.

use super::domain::Domain;
use crate::base::num::BitOp;
use crate::base::num::product::{ENDLESS, narrowed};

/// The number of a variable or of a node's value.
pub type Slot = u32;

/// The slot that is always 1: the output of rules that must hold.
pub const TRUE: Slot = 0;

/// No value, constant or sum of terms is larger, so a few of them add up without overflow.
pub const LARGEST: i64 = 1 << 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The weighted sum of the inputs, plus the constant.
    Sum,
    /// Whether that sum is at most the constant.
    AtMost,
    /// Whether it equals the constant.
    Equal,
    /// The first input less the second is not the constant.
    Differ,
    /// Whether each input equals its weight.
    And,
    /// The second input if the first holds, else the third.
    Ite,
    Product,
    /// Euclidean, as is `Mod`, by the second input or else by the constant. By zero it is zero.
    Div,
    Mod,
    Bitwise(BitOp),
    /// Whether the quantifier with the constant's number holds. The inputs are its variables.
    Quantifier,
    /// The inputs all differ, and lie within 64 of the constant. Other rules imply it.
    Clique,
}

#[derive(Clone, Copy)]
pub struct Input {
    pub slot: Slot,
    pub weight: i64,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub kind: Kind,
    pub output: Slot,
    /// Where its inputs start and end in the network's list.
    pub inputs: (u32, u32),
    pub constant: i64,
}

/// What the domains say of a weighted sum.
pub struct Span {
    pub low: i64,
    pub high: i64,
    /// The most that one input can change it by.
    pub swing: i64,
    /// The place of the input that is not fixed, if there is just one.
    pub only: Option<usize>,
}

impl Span {
    #[inline]
    pub fn of(inputs: &[Input], domains: &[Domain]) -> Self {
        let (mut low, mut high, mut swing, mut open, mut last) = (0, 0, 0, 0, 0);
        for (at, input) in inputs.iter().enumerate() {
            let domain = &domains[input.slot as usize];
            let (a, b) = (input.weight * domain.low, input.weight * domain.high);
            (low, high, swing) = (low + a.min(b), high + a.max(b), swing.max((a - b).abs()));
            if a != b {
                (open, last) = (open + 1, at);
            }
        }
        Self { low, high, swing, only: (open == 1).then_some(last) }
    }

    /// The value of the only open input at which the sum is `total`, if its domain has one.
    pub fn root(&self, input: Input, domain: &Domain, total: i64) -> Option<i64> {
        let least = (input.weight * domain.low).min(input.weight * domain.high);
        let needed = total - (self.low - least);
        Some(needed / input.weight).filter(|&it| needed % input.weight == 0 && domain.contains(it))
    }
}

impl Rule {
    pub fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Sum | Kind::AtMost | Kind::Equal)
    }

    /// A range that holds the output, whichever values the inputs take. It is a point once they
    /// are fixed, but for a quantifier or a clique.
    #[inline]
    pub fn image(&self, inputs: &[Input], domains: &[Domain]) -> (i64, i64) {
        let (input, constant) = (|at: usize| &domains[inputs[at].slot as usize], self.constant);
        match self.kind {
            Kind::Sum | Kind::AtMost | Kind::Equal => {
                self.linear_image(&Span::of(inputs, domains), inputs, domains)
            }
            Kind::Differ if !input(0).meets(input(1), constant) => (1, 1),
            Kind::And => inputs.iter().fold((1, 1), |(all, may), it| {
                let domain = &domains[it.slot as usize];
                let agrees = domain.contains(it.weight);
                (all & i64::from(agrees && domain.is_fixed()), may & i64::from(agrees))
            }),
            Kind::Ite => match (input(0).low, input(0).high) {
                (1, _) => (input(1).low, input(1).high),
                (_, 0) => (input(2).low, input(2).high),
                _ => (input(1).low.min(input(2).low), input(1).high.max(input(2).high)),
            },
            Kind::Product => {
                let ranges = [input(0).ends(), input(1).ends(), (-ENDLESS, ENDLESS)];
                narrowed(ranges, inputs[0].slot == inputs[1].slot).0[2]
            }
            Kind::Div => quotients(input(0).ends(), self.divisors(inputs, domains)),
            Kind::Mod => remainders(input(0).ends(), self.divisors(inputs, domains)),
            Kind::Bitwise(op) => bitwise_image(op, input(0), input(1)),
            Kind::Differ | Kind::Quantifier | Kind::Clique => (0, 1),
        }
    }

    /// Of `Div` or `Mod`.
    #[inline]
    pub fn divisors(&self, inputs: &[Input], domains: &[Domain]) -> (i64, i64) {
        inputs.get(1).map_or((self.constant, self.constant), |it| domains[it.slot as usize].ends())
    }

    #[inline]
    pub fn linear_image(&self, span: &Span, inputs: &[Input], domains: &[Domain]) -> (i64, i64) {
        let constant = self.constant;
        match self.kind {
            Kind::Sum => (span.low + constant, span.high + constant),
            Kind::AtMost => ((span.high <= constant).into(), (span.low <= constant).into()),
            _ if constant < span.low || span.high < constant => (0, 0),
            _ => {
                let misses =
                    |it: Input| span.root(it, &domains[it.slot as usize], constant).is_none();
                let may = !span.only.is_some_and(|at| misses(inputs[at]));
                ((span.low == span.high).into(), may.into())
            }
        }
    }
}

/// The extremes are at the corners, on each side of a divisor of zero.
fn quotients((low, high): (i64, i64), (least, most): (i64, i64)) -> (i64, i64) {
    if least == most && least > 0 {
        return (low.div_euclid(least), high.div_euclid(least));
    }
    let divisors = [least, most, -1, 0, 1].into_iter().filter(|it| (least..=most).contains(it));
    let all = divisors.flat_map(|by| [low, high].map(|it| it.checked_div_euclid(by).unwrap_or(0)));
    all.fold((i64::MAX, i64::MIN), |(low, high), it| (low.min(it), high.max(it)))
}

fn remainders((low, high): (i64, i64), (least, most): (i64, i64)) -> (i64, i64) {
    let size = most.max(-least).max(1);
    let first = low.rem_euclid(size);
    if least == most && first + (high - low) < size {
        (first, first + (high - low))
    } else if low >= 0 && least != most {
        (if high < least { low } else { 0 }, high.min(size - 1))
    } else {
        (0, size - 1)
    }
}

/// All values of a range share the bits above those in which its ends differ.
fn bitwise_image(op: BitOp, left: &Domain, right: &Domain) -> (i64, i64) {
    let below = |bits: i64| (u64::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)) as i64;
    let [a, b] = [left, right].map(|it| (it.low, below(it.low ^ it.high)));
    // The bits that are surely one, and those that may be.
    let (sure, may) = match op {
        BitOp::Xor => ((a.0 ^ b.0) & !(a.1 | b.1), (a.0 ^ b.0) | a.1 | b.1),
        _ => (op.apply(a.0 & !a.1, b.0 & !b.1), op.apply(a.0 | a.1, b.0 | b.1)),
    };
    if (sure ^ may) >= 0 {
        return (sure, may);
    }
    let ends = [left.low, left.high, right.low, right.high];
    let most = below(ends.into_iter().fold(0, |all, end| all | end.max(!end)));
    (!most, most)
}
