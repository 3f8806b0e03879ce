//! A product over variables with few values, as a table. Search gets through that far
//! sooner than through long multiplication.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Features, Sort, Store, Term, Valuation, Var};
use crate::rewrite::Ranges;

/// A table of this size is made in some milliseconds.
const MOST_POINTS: usize = 1 << 11;

/// The case for the value of `term`, which is among the ascending `values`.
pub fn by_cases<'a>(
    store: &mut Store<'a>,
    term: Term,
    values: &[Int<'a>],
    case: &mut dyn FnMut(&mut Store<'a>, &Int<'a>) -> Res<Term>,
) -> Res<Term> {
    store.cx().descend()?;
    let (below, above) = values.split_at(values.len() / 2);
    let Some(last) = below.last() else { return case(store, above.first().unwrap_or(&Int::ONE)) };
    let (then, otherwise) =
        (by_cases(store, term, below, case)?, by_cases(store, term, above, case)?);
    let is_below = store.at_most(term, last)?;
    store.ite(is_below, then, otherwise)
}

/// An equal term wherever the variables are in their ranges, if they have few values in all.
pub fn tabulate<'a>(store: &mut Store<'a>, term: Term, ranges: &Ranges<'a>) -> Res<Option<Term>> {
    let (cx, mut axes, mut room) = (store.cx(), List::new(store.cx()), MOST_POINTS);
    if store.has(term, Features::QUANTIFIER) || store.quantifies_products(term.into())? {
        return Ok(None);
    }
    for &var in &store.free_vars(term)? {
        let Some(values) = ranges.of_var(store, var).values(room as i64, cx)? else {
            return Ok(None);
        };
        room /= values.len().max(1);
        axes.push((var, values))?;
    }
    table(store, term, &axes, &mut Valuation::new(cx)).map(Some)
}

fn table<'a>(
    store: &mut Store<'a>,
    term: Term,
    axes: &[(Var, List<'a, Int<'a>>)],
    point: &mut Valuation<'a>,
) -> Res<Term> {
    let [(var, values), rest @ ..] = axes else { return store.number(&point.value(store, term)?) };
    let axis =
        if store.sort(*var) == Sort::Int { var.term() } else { store.indicator(var.formula())? };
    by_cases(store, axis, values, &mut |store, value| {
        point.set(*var, value.clone())?;
        table(store, term, rest, point)
    })
}
