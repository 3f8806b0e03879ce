//! Optimisation by search: ask for ever larger gains until one is refused, then bisect.
//!
//! The objective is unbounded exactly when some implicant has a ray along which it grows. There
//! are finitely many implicants, so gains that never end lead into one that has.

use crate::budget::{Res, Stop};
use crate::formula::{Features, Formula, Sort, Store, Term, Valuation};
use crate::num::Int;
use crate::quantifiers::{eliminate, has_ray};
use crate::rewrite::{Rules, open_outermost};
use crate::search::{Outcome, Search};

/// The greatest value of `objective` over the models of a formula, or `None` if
/// there is no greatest. There is a model. `floor` is a value that one attains, if any is known, and
/// is kept up to date, so that work that is cut short is not lost.
pub fn maximize<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    objective: Term,
    rules: Rules,
    floor: &mut Option<Int<'a>>,
) -> Res<Option<Int<'a>>> {
    let cx = store.cx();
    let model = &mut Valuation::new(cx);
    let score = store.fresh_var(Sort::Int)?;
    let scored = store.equal(score.term(), objective)?;
    let mut formula = store.and(&[formula, scored])?;
    if store.has(formula, Features::QUANTIFIER) {
        formula = open_outermost(store, formula)?;
        formula = eliminate(store, formula, rules)?;
    }
    let mut search = Search::new(cx)?;
    search.assert(store, formula)?;
    let mut best = match floor {
        Some(floor) => floor.clone(),
        None if matches!(search.check(store, &[], u64::MAX)?, Outcome::Sat) => {
            search.model(model)?;
            model.get(score)
        }
        None => return Err(Stop::Internal),
    };
    let (mut step, mut refused, mut gains) = (Int::ONE, None::<Int<'a>>, 0u32);
    loop {
        if let Some(refused) = &refused {
            step = refused.sub(&best, cx)?.div_floor(&Int::from(2), cx)?;
            if step.is_zero() {
                return Ok(Some(best));
            }
        }
        let goal = best.add(&step, cx)?;
        let reached = store.at_least(score.term(), &goal)?;
        if !matches!(search.check(store, &[reached], u64::MAX)?, Outcome::Sat) {
            refused = Some(goal);
            continue;
        }
        model.clear();
        search.model(model)?;
        let gain = model.get(score).sub(&best, cx)?;
        (best, step) = (model.get(score), gain.mul(&Int::from(4), cx)?);
        *floor = Some(best.clone());
        gains += 1;
        if refused.is_none() && gains.is_multiple_of(4) && has_ray(store, formula, score, model)? {
            return Ok(None);
        }
    }
}
