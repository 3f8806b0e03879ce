//! Interval inference through products and quotients.

use crate::base::budget::Res;
use crate::base::mem::Cx;
use crate::base::num::Int;
use crate::base::num::product::{ENDLESS, narrowed};
use crate::formula::{Formula, Node, Operation, Relation, Sort, Store, Term};
use crate::rewrite::{Range, Ranges};

/// Each squaring doubles the length of a bound, and one this long is of no use.
const LONGEST_END: usize = 1 << 12;

/// Like [`Ranges::infer`], for a formula with products.
pub fn ranges<'a>(store: &Store<'a>, formula: Formula) -> Res<Ranges<'a>> {
    let mut ranges = Ranges::infer(store, formula)?;
    let mut terms = store.through_products(&[formula.into()], &|it| !store.is_quantifier(it))?;
    terms.retain(|&it| store.sort(it) == Sort::Int && !store.is_variable(it));
    let round = &|ranges: &mut Ranges<'a>| {
        terms.iter().try_for_each(|&term| match store.as_product(term) {
            Some((Operation::Multiply, factors)) => multiply(store, ranges, term.term(), factors),
            Some((Operation::Power, _)) => Ok(()),
            Some((operation, operands)) => divide(store, ranges, term.term(), operation, operands),
            None => ranges.raise(store, &[term]),
        })
    };
    // After this the sums among the operands have ranges, and so pass bounds on to their leaves.
    round(&mut ranges)?;
    ranges.propagate(store, u32::MAX, round)?;
    Ok(ranges)
}

/// Whether its range or its form keeps a term from being zero.
pub fn is_nonzero<'a>(store: &Store<'a>, ranges: &Ranges<'a>, term: Term) -> Res<bool> {
    if let Node::Ite { condition, then, otherwise } = *store.node(term)
        && store.as_number(then).is_some_and(|it| !it.is_zero())
        && let Some(atom) = store.as_atom(condition).filter(|it| it.relation == Relation::Equal)
    {
        // The other branch is a multiple of what the condition sets to zero.
        let (mut test, mut own) = (store.atom_linear(atom)?, store.linear(otherwise)?);
        let (Some(first), Some(scale)) = (test.monomials.first(), own.monomials.first()) else {
            return Ok(false);
        };
        let (first, scale) = (first.coefficient.clone(), scale.coefficient.clone());
        test.scale(&scale)?;
        own.scale(&first)?;
        if test.monomials[..] == own.monomials[..] && test.constant == own.constant {
            return Ok(true);
        }
    }
    let Range { low, high } = ranges.get(term);
    Ok(low.is_some_and(|it| it.is_positive()) || high.is_some_and(|it| it.is_negative()))
}

/// The greatest absolute value.
pub fn size<'a>(range: &Range<'a>, cx: Cx<'a>) -> Res<Option<Int<'a>>> {
    range.ends().map(|(low, high)| Ok(low.abs(cx)?.max(high.abs(cx)?))).transpose()
}

fn multiply<'a>(
    store: &Store<'a>,
    ranges: &mut Ranges<'a>,
    product: Term,
    [x, y]: [Term; 2],
) -> Res<()> {
    let (cx, left, right) = (store.cx(), ranges.get(x), ranges.get(y));
    if let Some(((low, high), _)) = left.ends().zip(right.ends())
        && low.bit_length().max(high.bit_length()) < LONGEST_END
    {
        let mut ends = [Range::point(&Int::ZERO), Range::point(&Int::ZERO)];
        ends[0].add_scaled(low, &right, cx)?;
        ends[1].add_scaled(high, &right, cx)?;
        ranges.narrow(product, &ends[0].clone().hull(ends[1].clone()))?;
    }
    // An end past a word is missing, or as far in as a word goes.
    let word = |end: Option<Int<'a>>, missing: i64| {
        let far = |it: &Int<'a>| if it.is_negative() { -ENDLESS } else { ENDLESS };
        end.map_or(missing, |it| it.to_i64().unwrap_or(far(&it)).max(-ENDLESS))
    };
    let terms = [x, y, product];
    let words =
        terms.map(|it| ranges.get(it)).map(|it| (word(it.low, -ENDLESS), word(it.high, ENDLESS)));
    if words.iter().any(|it| it.0 > it.1) {
        return Ok(());
    }
    let (found, fuel) = narrowed(words, x == y);
    cx.burn(8 + fuel)?;
    for (term, (low, high)) in terms.into_iter().zip(found) {
        let end = |end: i64, missing| (end != missing).then(|| Int::from_i64(end, cx)).transpose();
        ranges.narrow(term, &Range { low: end(low, -ENDLESS)?, high: end(high, ENDLESS)? })?;
    }
    Ok(())
}

fn divide<'a>(
    store: &Store<'a>,
    ranges: &mut Ranges<'a>,
    result: Term,
    operation: Operation,
    [dividend, divisor]: [Term; 2],
) -> Res<()> {
    let (cx, above, below) = (store.cx(), ranges.get(dividend), ranges.get(divisor));
    cx.burn(8)?;
    if !is_nonzero(store, ranges, divisor)? {
        return Ok(());
    }
    let range = if operation == Operation::Remainder {
        let high = size(&below, cx)?.map(|it| it.sub(&Int::ONE, cx)).transpose()?;
        let mut range = Range { low: Some(Int::ZERO), high };
        range.meet(&Range { low: None, high: above.high.clone().filter(|_| above.is_natural()) });
        range
    } else if below.is_natural() {
        quotients(above, &below, cx)?
    } else {
        let most = size(&above, cx)?;
        Range { low: most.as_ref().map(|it| it.neg(cx)).transpose()?, high: most }
    };
    ranges.narrow(result, &range)
}

/// A range for the quotients by the sizes of the divisors other than zero.
pub fn quotients<'a>(dividends: Range<'a>, divisors: &Range<'a>, cx: Cx<'a>) -> Res<Range<'a>> {
    let least = divisors.low.clone().unwrap_or(Int::ONE).max(Int::ONE);
    Ok(dividends.divided(&least, cx)?.hull(Range::point(&Int::ZERO)))
}
