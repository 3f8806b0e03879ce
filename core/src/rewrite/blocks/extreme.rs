//! Monotone instantiation with any condition on the variable.
//!
//! In `∃y (U ∧ φ)`, let U mention y alone, and let a greater y only help φ. Then y may be the
//! greatest value in U, which a scan finds. If U has no greatest and φ is made of bounds, those
//! hold in the limit. If there is no φ, any value will do.

use super::facts::Facts;
use super::pieces::Tables;
use super::scan::{Extreme, Scanner};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Relation, Sort, Store, Var};
use crate::mem::List;
use crate::num::Int;
use crate::rewrite::occurrences::Occurrences;
use crate::rewrite::range::Range;
use crate::rewrite::trend::Trends;

/// `∃var. body` without the variable.
pub fn instantiate<'a>(
    store: &mut Store<'a>,
    var: Var,
    body: Formula,
    tables: &mut Tables<'a>,
) -> Res<Option<Formula>> {
    let cx = store.cx();
    let (mut own, mut uses, mut rest) = (List::new(cx), List::new(cx), List::new(cx));
    let mut is_plain = true;
    for &part in &store.conjuncts(body)? {
        if !store.mentions(part, var)? {
            rest.push(part)?;
        } else if store.free_vars(part)?.len() == 1 {
            is_plain &= Range::of_literal(store, part)?.is_some_and(|it| it.0 == var.term());
            own.push(part)?;
        } else {
            uses.push(part)?;
        }
    }
    if is_plain || store.sort(var) != Sort::Int {
        return Ok(None);
    }
    let (y, helped) =
        (Occurrences { var, uses: &uses, rest: &rest, block: &[] }, store.and(&uses)?);
    let trend = Trends::new(store, &y, helped)?.of(helped);
    let Some(greatest) = [false, true].into_iter().find(|&upward| trend.only_gains(upward)) else {
        return Ok(None);
    };
    let (ends, own) = (Facts::of(store, &own)?.ends(store, var.term())?, store.and(&own)?);
    let instance = match Scanner::new(store, own, tables)?.extreme(greatest, ends)? {
        Extreme::Empty => Formula::FALSE,
        Extreme::At(value) => {
            let value = store.number(&Int::from_i64(value, cx)?)?;
            y.at(store, value)?
        }
        Extreme::Unbounded => {
            for &part in &uses {
                if y.solved(store, part)?.is_none_or(|it| it.relation != Relation::AtMost) {
                    return Err(Stop::Unsupported);
                }
            }
            Formula::TRUE
        }
    };
    rest.push(instance)?;
    store.and(&rest).map(Some)
}
