//! Soft assertions that share no variable are optimised apart. Each part has a bracket of its own, and
//! gets some fuel before any gets more. What it gains goes into the best model at once.

use super::oll::Oll;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, locals, resumable};
use crate::base::num::Int;
use crate::formula::{Formula, Linear, Scheduler, Sort, Store, Term, Valuation, Var};
use crate::rewrite::independent_parts;
use crate::solver::Core;
use crate::solver::optimize::{Bracket, Climb, Maximum};
use crate::solver::portfolio::shares;

struct Part<'a> {
    formula: Formula,
    score: Term,
    vars: List<'a, Var>,
    /// What the whole bracket has of it: its value, and the most that it can be.
    reached: Int<'a>,
    ceiling: Option<Int<'a>>,
    /// While it is under way.
    bracket: Option<Bracket<'a>>,
}

/// With no part, the question is optimised as a whole.
struct Parts<'a> {
    parts: List<'a, Part<'a>>,
    scheduler: Scheduler<'a>,
    /// The constant of the score, and the ceilings that parts have.
    ceiling: Int<'a>,
    unbounded: usize,
}

locals!(Parts);

/// The conjuncts and the summands that belong together, if they fall apart.
fn split<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    score: &Linear<'a>,
) -> Res<List<'a, (Formula, Term)>> {
    let (cx, mark) = (store.cx(), store.mark());
    // Each summand stands among the conjuncts as a formula that is like no other.
    let (mut summands, mut all) = (Table::new(cx), List::from_slice(cx, &[formula])?);
    for summand in &score.monomials {
        let cases =
            [store.fresh_var(Sort::Bool)?.formula(), store.at_most(summand.leaf, &Int::ZERO)?];
        let token = store.or(&cases)?;
        summands.add(token, summand)?;
        all.push(token)?;
    }
    let (whole, mut found) = (store.and(&all)?, List::new(cx));
    let groups = independent_parts(store, whole)?;
    if groups.len() == 1 {
        store.rewind(mark);
        return Ok(found);
    }
    for &group in &groups {
        let (mut conjuncts, mut sum) = (store.conjuncts(group)?, Linear::zero(cx));
        sum.monomials
            .extend(conjuncts.iter().filter_map(|it| summands.get(it)).map(|&it| it.clone()))?;
        conjuncts.retain(|it| !summands.contains(it));
        if !sum.monomials.is_empty() {
            found.push((store.and(&conjuncts)?, store.finish_sum(sum)?))?;
        }
    }
    Ok(found)
}

impl<'a> Parts<'a> {
    /// Takes what a part's bracket has gained into the whole one. A limit leaves that as it was.
    fn merge(&mut self, at: usize, own: &Bracket<'a>, climb: &mut Climb<'_, 'a>) -> Res<()> {
        let (cx, part, whole) = (self.parts.cx(), &mut self.parts[at], &mut *climb.bracket);
        if own.reached > part.reached {
            whole.reached = whole.reached.add(&own.reached.sub(&part.reached, cx)?, cx)?;
            part.reached = own.reached.clone();
            part.vars.iter().try_for_each(|&var| whole.model.set(var, own.model.get(var)))?;
        }
        if let Some(refused) = &own.refused {
            let ceiling = refused.sub(&Int::ONE, cx)?;
            let former = part.ceiling.replace(ceiling.clone());
            self.unbounded -= usize::from(former.is_none());
            self.ceiling = self.ceiling.add(&ceiling.sub(&former.unwrap_or(Int::ZERO), cx)?, cx)?;
        }
        if self.unbounded == 0 {
            climb.refuse(self.ceiling.add(&Int::ONE, cx)?);
        }
        Ok(())
    }
}

impl<'a> Core<'a> {
    fn parts(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Parts<'a>> {
        let (cx, score) = (self.cx(), self.store.linear(climb.objective)?);
        let (mut parts, mut ceiling, mut unbounded) = (List::new(cx), score.constant.clone(), 0);
        if score.monomials.len() > 1 && self.begin_climb(climb)?.is_none() {
            let model = &mut climb.bracket.model;
            for &(formula, score) in &split(&mut self.store, climb.formula, &score)? {
                let (mut vars, own) =
                    (self.store.free_vars(formula)?, Oll::new(&mut self.store, score)?);
                vars.extend_from_slice(&self.store.free_vars(score)?)?;
                // From here on, a change of their values needs no memory.
                vars.iter().try_for_each(|&var| model.define(var, model.get(var)))?;
                let (reached, own) =
                    (self.evaluate(score.into(), model)?, own.map(|it| it.ceiling));
                ceiling = ceiling.add(own.as_ref().unwrap_or(&Int::ZERO), cx)?;
                unbounded += usize::from(own.is_none());
                parts.push(Part { formula, score, vars, reached, ceiling: own, bracket: None })?;
            }
        }
        let mut scheduler = Scheduler::new(&mut self.store, shares::GROWTH);
        parts.iter().try_for_each(|_| scheduler.add(shares::PART))?;
        Ok(Parts { parts, scheduler, ceiling, unbounded })
    }

    /// As [`Core::maximize`], where there may be soft assertions. It may also give a formula that says
    /// that the value is the greatest, and that later objectives can take apart. This is a task.
    pub(in crate::solver) fn maximize_preferred(
        &mut self,
        climb: &mut Climb<'_, 'a>,
    ) -> Res<(Maximum<'a>, Option<Formula>)> {
        if self.preferences.soft_count() == 0 {
            return Ok((self.maximize(climb)?, None));
        }
        let cx = self.cx();
        resumable!(self.store, Parts, self.parts(climb)?, |it| {
            if it.parts.is_empty() {
                return self.maximize_with_cores(climb);
            }
            let mut scheduler =
                core::mem::replace(&mut it.scheduler, Scheduler::new(&mut self.store, 0));
            let endless = scheduler.run(self, |core, turn| core.climb_part(it, turn.task, climb));
            it.scheduler = scheduler;
            if endless?.is_some() {
                return Ok((None, None));
            }
            let mut values = List::new(cx);
            for part in &it.parts {
                values.push(
                    self.store
                        .has_value(part.score, part.ceiling.as_ref().ok_or(Stop::Internal)?)?,
                )?;
            }
            Ok((Some(it.ceiling.clone()), Some(self.store.and(&values)?)))
        })
    }

    /// Gives a part its turn. `Some` if it has no bound, and `None` once its ceiling is its optimum.
    fn climb_part(
        &mut self,
        parts: &mut Parts<'a>,
        at: usize,
        climb: &mut Climb<'_, 'a>,
    ) -> Res<Option<()>> {
        let (cx, part) = (self.cx(), &mut parts.parts[at]);
        if part.ceiling.as_ref() == Some(&part.reached) {
            return Ok(None);
        }
        let mut bracket = match part.bracket.take() {
            Some(bracket) => bracket,
            None => {
                let mut bracket = Bracket::new(cx, Valuation::new(cx));
                bracket.open(self.store.mark(), part.reached.clone());
                bracket.refused =
                    part.ceiling.as_ref().map(|it| it.add(&Int::ONE, cx)).transpose()?;
                bracket
            }
        };
        let (formula, objective, watch) = (part.formula, part.score, &mut |_: &Bracket<'a>| {});
        let outcome = self.maximize_with_cores(&mut Climb {
            formula,
            objective,
            bracket: &mut bracket,
            watch,
        });
        if let Ok((Some(best), _)) = &outcome {
            bracket.refused = Some(best.add(&Int::ONE, cx)?);
        }
        parts.merge(at, &bracket, climb)?;
        parts.parts[at].bracket = outcome.is_err().then_some(bracket);
        Ok(outcome?.0.is_none().then_some(()))
    }
}
