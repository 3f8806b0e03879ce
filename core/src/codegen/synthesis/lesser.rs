//! Two unknowns that cannot both be large, such as the factors of a bounded product.
//!
//! Whichever is the lesser has few values, so one loop over those for each of the two replaces a loop
//! over all values of one.

use super::problem::Problem;
use super::search::Step;
use super::terms::{MOST_TURNS, Terms};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::kind::range_of;
use crate::formula::{Expr, Formula, Relation, Term, Var};

impl<'a> Problem<'a> {
    /// So many values from the low end, such that one of the two takes one of them in each solution.
    fn lesser_values(&self, terms: &mut Terms<'_, 'a>, vars: [Var; 2]) -> Res<i128> {
        let (cx, whole) = (terms.cx(), terms.store.and(&self.parts)?);
        let ranges = [terms.ends(vars[0].term())?, terms.ends(vars[1].term())?];
        let most = ((ranges[0].1 - ranges[0].0).min(ranges[1].1 - ranges[1].0) / 2).min(MOST_TURNS);
        let mut assume = |skipped: i128| {
            for (var, (low, high)) in vars.into_iter().zip(ranges) {
                terms.ranges.assume(var, range_of(low + skipped..=high, cx)?)?;
            }
            terms.settle(whole)
        };
        let (mut few, mut enough) = (0, most);
        while enough - few > 1 {
            let count = few.midpoint(enough);
            *(if assume(count)? == Formula::FALSE { &mut enough } else { &mut few }) = count;
        }
        assume(0)?;
        if enough < most { Ok(enough) } else { Err(Stop::Unsupported) }
    }

    /// Adds loops over which of the two is the lesser, and over its values. One unknown takes the
    /// place of both. Gives the steps that give them their values in the end.
    pub fn loop_over_lesser(
        &mut self,
        terms: &mut Terms<'_, 'a>,
        vars: [Var; 2],
        steps: &mut List<'a, Step<'a>>,
    ) -> Res<[Step<'a>; 2]> {
        let count = self.lesser_values(terms, vars)?;
        let most = terms.size(vars[0])?.max(terms.size(vars[1])?);
        let (side, lesser, other) =
            (terms.fresh(0, 1)?, terms.fresh(0, count - 1)?, terms.fresh(0, most - 1)?);
        let (is_first, mut cases) =
            (terms.at_most(side.term(), 0)?, [[(side, Expr::from(side)); 2]; 2]);
        for (case, offsets) in cases.iter_mut().zip([[lesser, other], [other, lesser]]) {
            for (pair, (var, offset)) in case.iter_mut().zip(vars.into_iter().zip(offsets)) {
                let (low, _) = terms.ends(var.term())?;
                *pair = (var, terms.affine(1, offset.term(), low)?.into());
            }
        }
        // The choice stands outside each product, so that those stay linear in the unknown.
        let by_cases = |terms: &mut Terms<'_, 'a>, root: Expr| {
            let (first, second) = (
                terms.store.substitute(root, &cases[0])?,
                terms.store.substitute(root, &cases[1])?,
            );
            terms.store.choose(is_first, first, second)
        };
        let bounds = terms.bounds(&vars)?;
        self.parts.extend_from_slice(&terms.store.conjuncts(bounds)?)?;
        for part in &mut self.parts {
            *part = match (
                terms.excess(*part, Relation::AtMost)?,
                terms.excess(*part, Relation::Equal)?,
            ) {
                (Some(excess), _) => {
                    by_cases(terms, excess.into()).and_then(|it| terms.at_most(it.term(), 0))?
                }
                (_, Some(excess)) => by_cases(terms, excess.into())
                    .and_then(|it| terms.store.has_value(it.term(), &Int::ZERO))?,
                _ => by_cases(terms, (*part).into())?.formula(),
            };
        }
        self.keys.iter_mut().try_for_each(|key: &mut Term| {
            by_cases(terms, (*key).into()).map(|it| *key = it.term())
        })?;
        self.unknowns.retain(|it| !vars.contains(it));
        self.unknowns.push(other)?;
        steps.extend([Step::Count(side), Step::Count(lesser)])?;
        let [first, second] =
            vars.map(|var| by_cases(terms, var.into()).map(|it| Step::Let(var, it.term())));
        Ok([first?, second?])
    }
}
