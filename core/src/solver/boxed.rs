//! Making a question fit for sets and monitors, which take products only where bounds make them
//! linear arithmetic, and no division by zero.

use super::Core;
use super::optimize::{Bracket, Climb};
use super::portfolio::{Engine, Portfolio, Statistics};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Operation, Store, Term, Var};
use crate::rewrite::enumerations::number_enumerations;
use crate::rewrite::products::{
    doubtful_divisors, expand_powers, is_undefined, lower, open, powers, ranges, without_zeros,
};

/// What keeps a question from being fit.
#[derive(Clone, Copy)]
pub enum Refusal {
    /// A term of another theory.
    Beyond(Expr),
    /// A variable of a product.
    Unbounded(Expr),
    /// A divisor that can be zero.
    Zero(Term),
    /// A power that can have no value.
    Undefined(Expr),
}

impl Core<'_> {
    /// A formula with the same solutions over `vars`, for which `lower` cannot fail. Enumerations
    /// become integers, in `vars` too. It may have new free variables, which stand for `∃`.
    pub fn fit(&mut self, formula: Formula, vars: &mut [Var]) -> Res<Result<Formula, Refusal>> {
        let (store, rules, statistics) =
            (&mut self.store, self.options.rules, &mut Statistics::default());
        let formula = store.with_pairs(formula)?;
        match number_enumerations(store, formula, vars)? {
            Ok(formula) if store.has_products(formula) => fit_products(
                &mut Portfolio { store, engine: Engine::Auto, rules, statistics },
                formula,
            ),
            outcome => Ok(outcome.map_err(Refusal::Beyond)),
        }
    }
}

fn fit_products(
    portfolio: &mut Portfolio<'_, '_>,
    formula: Formula,
) -> Res<Result<Formula, Refusal>> {
    let mut formula = open(portfolio.store, formula)?;
    loop {
        let store = &mut *portfolio.store;
        let expanded = expand_powers(store, formula, false)?;
        let divisors = doubtful_divisors(store, expanded)?;
        let total = without_zeros(store, expanded, &divisors)?;
        let Err(obstacle) = lower(store, total, false)? else {
            let mut faults = List::new(store.cx());
            for &(power, operands) in &powers(store, formula)? {
                faults
                    .push(([formula, is_undefined(store, operands)?], Refusal::Undefined(power)))?;
            }
            for &divisor in &divisors {
                faults.push((
                    [expanded, store.has_value(divisor, &Int::ZERO)?],
                    Refusal::Zero(divisor),
                ))?;
            }
            for (parts, refusal) in &faults {
                let question = portfolio.store.and(parts)?;
                if portfolio.decide(question)?.is_some() {
                    return Ok(Err(*refusal));
                }
            }
            return Ok(Ok(total));
        };
        let (ranges, free) = (ranges(store, total)?, store.free_vars(formula)?);
        let exponent = store
            .as_product(obstacle)
            .filter(|it| it.0 == Operation::Power)
            .map(|it| it.1[1].into());
        let mut open = store.free_vars(exponent.unwrap_or(obstacle))?;
        open.retain(|&var| ranges.of_var(store, var).ends().is_none());
        let mut parts = List::from_slice(store.cx(), &[formula])?;
        let relaxed = relax(store, formula)?;
        for &var in open.iter().filter(|var| free.binary_search(var).is_ok()) {
            let range = ranges.get(var.term());
            for (end, sign) in [(range.low, Int::MINUS_ONE), (range.high, Int::ONE)] {
                if end.is_none() {
                    let signed = portfolio.store.affine(&sign, var.term(), &Int::ZERO)?;
                    parts.extend(bound(portfolio, relaxed, signed)?)?;
                }
            }
        }
        if parts.len() == 1 {
            let is_free = |var: &&Var| free.binary_search(var).is_ok();
            let culprit = open.iter().find(|var| !is_free(var)).or(open.first());
            return Ok(Err(match (portfolio.store.as_product(obstacle), culprit) {
                (Some((Operation::Divide | Operation::Remainder, [_, divisor])), _)
                    if culprit.is_none_or(|var| !is_free(&var)) =>
                {
                    Refusal::Zero(divisor)
                }
                (Some((Operation::Power, _)), None) => Refusal::Beyond(obstacle),
                (_, culprit) => Refusal::Unbounded(culprit.map_or(obstacle, |&var| var.into())),
            }));
        }
        formula = portfolio.store.and(&parts)?;
    }
}

/// What the formula says, with a variable for each product and each quantifier around one.
fn relax(store: &mut Store<'_>, formula: Formula) -> Res<Formula> {
    let mut images = Images::new(store.cx());
    for &node in &store.postorder(&[formula.into()], &mut |it| store.has_products(it))? {
        let image = match store.is_var(node) {
            true => store.fresh_var(store.sort(node))?.into(),
            false => store.rebuild(node, &images)?,
        };
        images.set(node, image)?;
    }
    Ok(images.formula(formula))
}

/// The least upper bound that a formula of linear arithmetic implies for a term, if there is any.
fn bound(
    portfolio: &mut Portfolio<'_, '_>,
    formula: Formula,
    objective: Term,
) -> Res<Option<Formula>> {
    let Some(mut model) = portfolio.decide(formula)? else { return Ok(Some(Formula::FALSE)) };
    let first = model.value(portfolio.store, objective)?;
    let bracket = &mut Bracket::new(portfolio.store.cx(), model);
    bracket.open(portfolio.store.mark(), first);
    let mut climb = Climb { formula, objective, bracket, watch: &mut |_| {} };
    let most = portfolio.atomically(|it| it.maximize(&mut climb))?;
    most.map(|most| portfolio.store.at_most(objective, &most)).transpose()
}
