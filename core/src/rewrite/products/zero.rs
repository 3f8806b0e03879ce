//! Division by zero, which is some function of the dividend. Each such quotient becomes a variable,
//! by Ackermann's reduction, and every divisor is then kept from being zero.

use super::ranges::{is_nonzero, ranges};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Operation, Sort, Store, Term};
use crate::rewrite::Range;

/// A division whose result is a variable where its divisor is zero.
#[derive(Clone, Copy)]
struct Free {
    operation: Operation,
    dividend: Term,
    is_zero: Formula,
    result: Term,
}

pub fn above_products<'a>(store: &Store<'a>, formula: Formula) -> Res<List<'a, Expr>> {
    store.through_products(&[formula.into()], &|it| {
        store.has_products(it) && !store.is_quantifier(it)
    })
}

/// The divisors outside quantifiers that are not plainly other than zero, oldest first.
pub fn doubtful_divisors<'a>(store: &Store<'a>, formula: Formula) -> Res<List<'a, Term>> {
    let mut divisors = List::new(store.cx());
    for &node in &above_products(store, formula)? {
        let division = store.as_product(node).filter(|it| it.0.is_division());
        divisors.extend(division.map(|it| it.1[1]))?;
    }
    crate::base::mem::sort_long(store.cx(), &mut divisors)?;
    divisors.dedup();
    let mut doubtful = List::new(store.cx());
    if !divisors.is_empty() {
        let ranges = ranges(store, formula)?;
        for &divisor in &divisors {
            doubtful.extend((!is_nonzero(store, &ranges, divisor)?).then_some(divisor))?;
        }
    }
    Ok(doubtful)
}

/// The formula with each of these divisors as one where it would be zero.
pub fn without_zeros(store: &mut Store<'_>, formula: Formula, divisors: &[Term]) -> Res<Formula> {
    Ok(guard(store, formula, divisors, &[])?.0)
}

/// Whether the formula still divides by a divisor, once the atoms over that know that it is zero.
fn matters(store: &mut Store<'_>, formula: Formula, divisor: Term) -> Res<bool> {
    let (cx, is_zero) = (store.cx(), store.has_value(divisor, &Int::ZERO)?);
    let Some(zero) = store.as_atom(is_zero).cloned() else { return Ok(is_zero == Formula::TRUE) };
    let mut images = Images::new(cx);
    for &node in &store.through_products(&[formula.into()], &|it| !store.is_quantifier(it))? {
        let mut image = store.reapply(node, &images)?;
        for literal in [image.formula(), node.formula()] {
            if let Some(atom) = store.as_atom(literal).filter(|it| it.form == zero.form)
                && let Some(truth) = Range::point(&zero.constant).settles(atom, cx)?
            {
                image = Formula::constant(truth != literal.is_negated()).into();
            }
        }
        images.set(node, image)?;
    }
    let (formula, divisor) = (images.formula(formula), images.term(divisor));
    let divides = |&node: &Expr| {
        store.as_product(node).is_some_and(|it| it.0.is_division() && it.1[1] == divisor)
    };
    Ok(above_products(store, formula)?.iter().any(divides))
}

/// A formula with the same values of the variables in its models, that divides by zero nowhere outside
/// its quantifiers. Also whether it has new variables, as some such quotient matters.
pub fn total(store: &mut Store<'_>, formula: Formula) -> Res<(Formula, bool)> {
    let (doubtful, mut live) = (doubtful_divisors(store, formula)?, List::new(store.cx()));
    for &divisor in &doubtful {
        live.extend(matters(store, formula, divisor)?.then_some(divisor))?;
    }
    guard(store, formula, &doubtful, &live)
}

/// Both lists are sorted. Only quotients by the `live` divisors get variables.
fn guard(
    store: &mut Store<'_>,
    formula: Formula,
    doubtful: &[Term],
    live: &[Term],
) -> Res<(Formula, bool)> {
    let (cx, mut free) = (store.cx(), List::<Free>::new(store.cx()));
    if doubtful.is_empty() {
        return Ok((formula, false));
    }
    let (mut images, mut parts) = (Images::new(cx), List::new(cx));
    for &node in &above_products(store, formula)? {
        let division = store.as_product(node).filter(|it| it.0.is_division());
        let Some((operation, [dividend, divisor])) =
            division.filter(|it| doubtful.binary_search(&it.1[1]).is_ok())
        else {
            images.set(node, store.reapply(node, &images)?)?;
            continue;
        };
        let is_live = live.binary_search(&divisor).is_ok();
        let (dividend, divisor) = (images.term(dividend), images.term(divisor));
        let (is_zero, one) = (store.has_value(divisor, &Int::ZERO)?, store.number(&Int::ONE)?);
        let operands = [dividend.into(), store.ite(is_zero, one, divisor)?.into()];
        let mut image = store.operate(store.head(node).ok_or(Stop::Internal)?, &operands)?.term();
        if is_live {
            let result = store.fresh_var(Sort::Int)?.term();
            for other in free.iter().filter(|it| it.operation == operation) {
                let (same, agree) =
                    (store.equal(dividend, other.dividend)?, store.equal(result, other.result)?);
                parts.push(store.or(&[!is_zero, !other.is_zero, !same, agree])?)?;
            }
            free.push(Free { operation, dividend, is_zero, result })?;
            image = store.ite(is_zero, result, image)?;
        }
        images.set(node, image)?;
    }
    parts.push(images.formula(formula))?;
    Ok((store.and(&parts)?, !free.is_empty()))
}
