//! Simplifying by ranges alone, and one spelling for all tests of a remainder.
//!
//! In the result no range settles an atom, and there is no congruence. A test of `mod (c ± f) m`
//! is a test of `mod f m`, so tests that differ in `c` share their leaf and can merge. Every divisor
//! is positive, and every index is inside its array.

use super::applied::{Applied, Element, Fold, Folding};
use super::extremes::extreme;
use super::kind::range_of;
use super::ranges::Ranges;
use super::walk::transform;
use crate::base::budget::Res;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Node, Relation, Store, Term};
use crate::rewrite::Range;

/// Leaves quantifiers as they are.
pub fn settle<'a>(store: &mut Store<'a>, ranges: &mut Ranges<'a>, root: Expr) -> Res<Expr> {
    transform(store, root, Images::new(store.cx()), &mut |store, expr| {
        Ok(match store.node(expr).clone() {
            Node::Atom(_) => {
                let (literal, positive) = (expr.formula(), expr.formula().positive());
                settle_atom(store, ranges, positive)?.negate_if(literal.is_negated()).into()
            }
            Node::Mod { dividend, divisor } => remainder(store, ranges, dividend, &divisor)?.into(),
            Node::Div { .. } | Node::Bitwise { .. } => {
                match ranges.of(store, expr.term())?.as_point() {
                    Some(value) => store.number(value)?.into(),
                    None => expr,
                }
            }
            _ => match Applied::of(store, expr) {
                Some(applied) => {
                    let settled = settle_applied(store, ranges, applied)?;
                    if expr == expr.node() { settled } else { (!settled.formula()).into() }
                }
                None => expr,
            },
        })
    })
}

/// The nearest value to the term's that is in the range.
pub fn clamp<'a>(
    store: &mut Store<'a>,
    ranges: &mut Ranges<'a>,
    mut term: Term,
    range: &Range<'a>,
) -> Res<Term> {
    for (end, is_least) in [(&range.low, false), (&range.high, true)] {
        if let Some(end) = end {
            let end = store.number(end)?;
            term = settled_extreme(store, ranges, [term, end], is_least)?;
        }
    }
    Ok(term)
}

/// Like [`extreme`], but with no test where the ranges tell.
pub fn settled_extreme<'a>(
    store: &mut Store<'a>,
    ranges: &mut Ranges<'a>,
    [left, right]: [Term; 2],
    is_least: bool,
) -> Res<Term> {
    for [low, high] in [[left, right], [right, left]] {
        let is_ordered = store.le(low, high)?;
        if ranges.decide(store, is_ordered)? == Formula::TRUE {
            return Ok(if is_least { low } else { high });
        }
    }
    extreme(store, [left, right], is_least)
}

fn settle_applied<'a>(store: &mut Store<'a>, ranges: &mut Ranges<'a>, it: Applied) -> Res<Expr> {
    match it {
        Applied::Element(element) => {
            let places = range_of(0..=element.length as i128 - 1, store.cx())?;
            let index = clamp(store, ranges, element.index, &places)?;
            Applied::Element(Element { index, ..element }).build(store)
        }
        Applied::Division { dividend, divisor, wants_quotient } => {
            let is_negative = store.at_most(divisor, &Int::MINUS_ONE)?;
            let is_negative = ranges.decide(store, is_negative)?;
            let signed = |store: &mut Store<'a>, term| {
                let negated = store.affine(&Int::MINUS_ONE, term, &Int::ZERO)?;
                store.ite(is_negative, negated, term)
            };
            let (size, positive) =
                (signed(store, divisor)?, Range { low: Some(Int::ONE), high: None });
            let divisor = clamp(store, ranges, size, &positive)?;
            let result = Applied::Division { dividend, divisor, wants_quotient }.term(store)?;
            Ok(if wants_quotient { signed(store, result)? } else { result }.into())
        }
        Applied::Fold(Fold { how: Folding::Any, body, .. })
            if body == Formula::TRUE.into() || body == Formula::FALSE.into() =>
        {
            Ok(body)
        }
        _ => it.build(store),
    }
}

/// A dividend that stays within one period needs no division.
fn remainder<'a>(
    store: &mut Store<'a>,
    ranges: &mut Ranges<'a>,
    dividend: Term,
    divisor: &Int<'a>,
) -> Res<Term> {
    let cx = store.cx();
    match ranges.of(store, dividend)?.divided(divisor, cx)?.as_point() {
        Some(quotient) => store.affine(&Int::ONE, dividend, &quotient.mul(divisor, cx)?.neg(cx)?),
        None => store.modulo(dividend, divisor),
    }
}

fn settle_atom<'a>(store: &mut Store<'a>, ranges: &mut Ranges<'a>, test: Formula) -> Res<Formula> {
    let (cx, test) = (store.cx(), ranges.decide(store, test)?);
    let Some(atom) = store.as_atom(test).cloned() else { return Ok(test) };
    let (dividend, modulus) = match (atom.relation, store.node(atom.form)) {
        (Relation::Congruent, _) => (atom.form, atom.modulus),
        (_, Node::Mod { dividend, divisor }) => (*dividend, divisor.clone()),
        _ => return Ok(test),
    };
    // The remainders that pass are those from `first` to `first + spread`.
    let (mut first, spread) = match atom.relation {
        Relation::AtMost => (Int::ZERO, atom.constant),
        _ => (atom.constant, Int::ZERO),
    };
    let mut form = store.linear(dividend)?;
    first = first.sub(&core::mem::replace(&mut form.constant, Int::ZERO), cx)?;
    if form.monomials.first().is_some_and(|it| it.coefficient.is_negative()) {
        form.scale(&Int::MINUS_ONE)?;
        first = first.add(&spread, cx)?.neg(cx)?;
    }
    let first = first.mod_floor(&modulus, cx)?;
    let last = first.add(&spread, cx)?;
    let wraps = last >= modulus;
    let window = if wraps {
        Range::between(last.sub(&modulus, cx)?.add(&Int::ONE, cx)?, first.sub(&Int::ONE, cx)?)
    } else {
        Range::between(first, last)
    };
    let form = store.term(&form)?;
    let rest = remainder(store, ranges, form, &modulus)?;
    let [low, high] = window.constrain(store, rest)?;
    let bounds = [ranges.decide(store, low)?, ranges.decide(store, high)?];
    Ok(store.and(&bounds)?.negate_if(wraps))
}
