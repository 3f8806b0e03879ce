//! A power with a bounded exponent, as a case for each value of that.

use super::ranges::{is_nonzero, ranges};
use super::tabulate::by_cases;
use super::zero::above_products;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Operation, Sort, Store, Term};
use crate::rewrite::Range;

/// Each case is a longer number or one more product, so the cases grow with the square of this.
pub const HIGHEST_EXPONENT: i16 = 1 << 12;

/// The powers outside quantifiers, oldest first.
pub fn powers<'a>(store: &Store<'a>, formula: Formula) -> Res<List<'a, (Expr, [Term; 2])>> {
    let power = |&node: &Expr| {
        Some((node, store.as_product(node).filter(|it| it.0 == Operation::Power)?.1))
    };
    List::collect(store.cx(), above_products(store, formula)?.iter().filter_map(power))
}

/// That a power has no value: its exponent is negative, or it is 0⁰.
pub fn is_undefined(store: &mut Store<'_>, [base, exponent]: [Term; 2]) -> Res<Formula> {
    let zeros = [store.has_value(base, &Int::ZERO)?, store.has_value(exponent, &Int::ZERO)?];
    let cases = [store.at_most(exponent, &Int::MINUS_ONE)?, store.and(&zeros)?];
    store.or(&cases)
}

/// The formula without the powers whose exponents it bounds from above. Where one has no value it is
/// a fresh variable if `is_free`, and else anything.
pub fn expand_powers<'a>(
    store: &mut Store<'a>,
    mut formula: Formula,
    is_free: bool,
) -> Res<Formula> {
    let cx = store.cx();
    while !powers(store, formula)?.is_empty() {
        let (ranges, mut images, mut parts) =
            (ranges(store, formula)?, Images::new(cx), List::new(cx));
        if ranges.is_empty {
            return Ok(Formula::FALSE);
        }
        for &node in &above_products(store, formula)? {
            let mut image = store.reapply(node, &images)?;
            if let Some((Operation::Power, operands)) = store.as_product(node)
                && let [bases, exponents] = operands.map(|it| ranges.get(it))
                && let Some(high) =
                    exponents.high.clone().filter(|it| *it <= Int::from(HIGHEST_EXPONENT))
            {
                let [base, exponent] = operands.map(|it| images.term(it));
                let low = exponents.low.clone().unwrap_or(Int::ZERO).max(Int::ZERO);
                let is_defined = exponents.is_natural()
                    && (low.is_positive() || is_nonzero(store, &ranges, operands[0])?);
                let values = Range::between(low.clone(), high.max(low)).values(i64::MAX, cx)?;
                let case = &mut |store: &mut Store<'a>, it: &Int<'a>| store.power(base, it);
                let mut cases = by_cases(store, exponent, values.as_deref().unwrap_or(&[]), case)?;
                if is_free && !is_defined {
                    let (undefined, any) =
                        (is_undefined(store, [base, exponent])?, store.fresh_var(Sort::Int)?);
                    cases = store.ite(undefined, any.term(), cases)?;
                }
                // The ranges may rest on this very power, so they are kept.
                parts.extend(
                    exponents
                        .constrain(store, exponent)?
                        .into_iter()
                        .chain(bases.constrain(store, base)?),
                )?;
                image = cases.into();
            }
            images.set(node, image)?;
        }
        if parts.is_empty() {
            break;
        }
        parts.push(images.formula(formula))?;
        formula = store.and(&parts)?;
    }
    Ok(formula)
}
