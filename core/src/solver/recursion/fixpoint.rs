//! Definitions that have a model by their shape, also where evaluation does not end.
//!
//! - *Monotone*: a predicate whose calls are all positive has a least fixed point (Tarski).
//! - *Absorbing*: if a result is at most one call, times other terms, the function may be zero
//!   wherever evaluation does not end. Tail recursion is the case with no factor, and any sort.
//! - *Invertible*: if a result is at most one call or its negation, plus other terms, the calls link
//!   the points into trees, unless they run in a circle. Any value at one point of a tree fixes the rest.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::outline::{Edge, Mode, Outline, Rank, Step};
use crate::formula::{Expr, Node, Op, Store, Type};

const MONOTONE: u8 = 1;
const ANTITONE: u8 = 2;
const ABSORBING: u8 = 4;
const INVERTIBLE: u8 = 8;

/// When a group of definitions has a model.
pub enum Fixpoint {
    Always,
    UnlessCyclic,
    Unknown,
}

impl Fixpoint {
    pub fn of<'a>(store: &Store<'a>, group: &[Outline<'a>]) -> Res<Self> {
        let mut shared = u8::MAX;
        for outline in group {
            let mut shapes = List::new(store.cx());
            for &(node, step) in outline.steps() {
                store.cx().burn(1 + outline.edges(step).len())?;
                shapes.push(shape(store, outline, &shapes, node, step))?;
            }
            shared &= along(&shapes, outline.root);
        }
        Ok(match shared {
            _ if shared & (MONOTONE | ABSORBING) != 0 => Self::Always,
            _ if shared & INVERTIBLE != 0 => Self::UnlessCyclic,
            _ => Self::Unknown,
        })
    }
}

fn along(shapes: &[u8], edge: Edge) -> u8 {
    match shapes[edge.place()] {
        shape @ (MONOTONE | ANTITONE) if edge.is_negated() => shape ^ (MONOTONE | ANTITONE),
        shape => shape,
    }
}

fn shape<'a>(
    store: &Store<'a>,
    outline: &Outline<'a>,
    shapes: &[u8],
    node: Expr,
    step: Step,
) -> u8 {
    let edges = outline.edges(step);
    let recurring = || (0..edges.len()).filter(|&at| outline.rank(edges[at]) == Rank::Own);
    let below = recurring().fold(u8::MAX, |all, at| all & along(shapes, edges[at]));
    let (first, is_alone) = (recurring().next(), recurring().count() == 1);
    match (step.mode, first, store.node(node)) {
        _ if step.rank != Rank::Own => u8::MAX,
        (_, None, _) if store.type_of(node) == Type::BOOL => MONOTONE,
        (_, None, _) => ABSORBING | INVERTIBLE,
        (Mode::Conjunction, ..) => below,
        (Mode::Choice, Some(1..), _) => below,
        (_, Some(at), Node::Sum { monomials, constant }) if is_alone => {
            let is_scaled = edges.len() == 1 && constant.is_zero();
            let is_unit = store.summands(*monomials)[at].coefficient.is_unit();
            below & ((ABSORBING * u8::from(is_scaled)) | (INVERTIBLE * u8::from(is_unit)))
        }
        _ if is_alone && store.op(node) == Some(Op::Multiply) => below & ABSORBING,
        _ => 0,
    }
}
