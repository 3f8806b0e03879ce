//! The leaves beyond linear arithmetic that code can work out: products, quotients by an unknown,
//! elements of arrays, and loops.
//!
//! To the store, the last two are applications of functions that it knows nothing about. Their
//! arguments say all about them, so substitution needs no help. A counter belongs to its loops, and
//! is never put in a variable's place.

use super::kind::Packed;
use crate::base::budget::{Res, Stop};
use crate::formula::{Expr, Images, Store, Term, Var};
#[cfg(feature = "theories")]
use crate::{
    base::{mem::List, num::Int},
    formula::{Head, Op, Type},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folding {
    Sum,
    Max,
    /// Whether the body holds for some value.
    Any,
    /// The last value for which the body holds, or zero. The values start at 1, and the body holds
    /// up to some point and not after it.
    Last,
}

/// A loop. Its counter takes at least one value.
#[derive(Clone, Copy)]
#[repr(Rust, packed(8))]
pub struct Fold {
    pub how: Folding,
    pub counter: Var,
    pub low: i128,
    pub high: i128,
    pub body: Expr,
}

impl Fold {
    pub fn turns(&self) -> u64 {
        match self.how {
            Folding::Last => u64::from(self.high.ilog2()) + 1,
            _ => (self.high - self.low + 1) as u64,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(8))]
pub struct Element {
    pub array: usize,
    pub length: usize,
    /// One that misses the array stands for the nearest that does not.
    pub index: Term,
    /// The least and the greatest value; `None` for Booleans.
    pub values: Option<[i128; 2]>,
}

#[derive(Clone, Copy)]
pub enum Applied {
    Product([Term; 2]),
    /// Euclidean. A divisor of zero counts as one.
    Division {
        dividend: Term,
        divisor: Term,
        wants_quotient: bool,
    },
    Element(Element),
    Fold(Fold),
    /// A long sum that is known to lie between these values, which fit a word.
    Word(Term, Packed<[i128; 2]>),
}

#[cfg(feature = "theories")]
const FOLDS: [(Folding, &[u8]); 4] = [
    (Folding::Sum, b"sum"),
    (Folding::Max, b"max"),
    (Folding::Any, b"any"),
    (Folding::Last, b"last"),
];

#[cfg(feature = "theories")]
impl Applied {
    pub fn of(store: &Store<'_>, expr: impl Into<Expr>) -> Option<Self> {
        let expr = expr.into();
        let (head, args) = (store.head(expr)?, store.args(expr));
        let number = |at: usize| store.as_number(args.get(at)?.term())?.to_primitive::<i128>();
        let first = args.first()?.term();
        Some(match head.op {
            Op::Multiply => Self::Product([first, args[1].term()]),
            Op::Divide | Op::Remainder => {
                let wants_quotient = head.op == Op::Divide;
                Self::Division { dividend: first, divisor: args[1].term(), wants_quotient }
            }
            Op::Call if cfg!(feature = "spec") => match store.name(head.symbol()) {
                b"element" => Self::Element(Element {
                    index: first,
                    array: number(1)? as usize,
                    length: number(2)? as usize,
                    values: number(3).zip(number(4)).map(Into::into),
                }),
                b"word" => Self::Word(first, Packed([number(1)?, number(2)?])),
                name => Self::Fold(Fold {
                    how: FOLDS.iter().find(|it| it.1 == name)?.0,
                    counter: first.var(),
                    body: *args.get(1)?,
                    low: number(2)?,
                    high: number(3)?,
                }),
            },
            _ => return None,
        })
    }

    pub fn build(self, store: &mut Store<'_>) -> Res<Expr> {
        let cx = store.cx();
        let mut call = |name: &[u8], operands: &[Expr], numbers: &[i128], is_bool: bool| {
            let mut args = List::from_slice(cx, operands)?;
            for &number in numbers {
                args.push(store.number(&Int::from_i128(number, cx)?)?.into())?;
            }
            store.foreign_call(name, &args, if is_bool { Type::BOOL } else { Type::INT })
        };
        match self {
            Self::Product([left, right]) => store.product(left, right).map(Expr::from),
            Self::Division { dividend, divisor, wants_quotient } => {
                let op = if wants_quotient { Op::Divide } else { Op::Remainder };
                store.operate(Head::new(op, Type::INT), &[dividend.into(), divisor.into()])
            }
            Self::Element(Element { array, length, index, values }) => {
                let [low, high] = values.unwrap_or_default();
                let numbers = [array as i128, length as i128, low, high];
                let count = if values.is_some() { 4 } else { 2 };
                call(b"element", &[index.into()], &numbers[..count], values.is_none())
            }
            Self::Word(term, Packed(values)) => call(b"word", &[term.into()], &values, false),
            Self::Fold(Fold { how, counter, low, high, body }) => {
                let name = FOLDS.iter().find(|it| it.0 == how).ok_or(Stop::Internal)?.1;
                call(name, &[counter.into(), body], &[low, high], how == Folding::Any)
            }
        }
    }

    /// Children and arguments alike.
    pub fn operands(store: &Store<'_>, expr: Expr) -> impl Iterator<Item = Expr> {
        (0..).map_while(move |at| store.operand(expr, at))
    }

    pub fn rebuild<'a>(store: &mut Store<'a>, expr: Expr, images: &Images<'a>) -> Res<Expr> {
        store.reapply(expr, images)
    }
}

#[cfg(not(feature = "theories"))]
impl Applied {
    #[inline(always)]
    pub fn of(_: &Store<'_>, _: impl Into<Expr>) -> Option<Self> {
        None
    }

    pub fn build(self, _: &mut Store<'_>) -> Res<Expr> {
        Err(Stop::Unsupported)
    }

    pub fn operands(store: &Store<'_>, expr: Expr) -> impl Iterator<Item = Expr> {
        store.children(expr)
    }

    pub fn rebuild<'a>(store: &mut Store<'a>, expr: Expr, images: &Images<'a>) -> Res<Expr> {
        store.rebuild(expr, images)
    }
}

impl Applied {
    pub fn term(self, store: &mut Store<'_>) -> Res<Term> {
        self.build(store).map(Expr::term)
    }
}
