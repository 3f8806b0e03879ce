//! Showing that an objective beyond arithmetic has no bound.
//!
//! Functions, arrays and datatypes cannot tell one integer from another. So any values of the
//! abstraction that leave the integers of a model in the same order, and its truths as they are,
//! belong to a model too. That region is arithmetic, and has a ray or has none.
//!
//! A product is linear once one factor keeps its value. An axiom can tell integers apart, so beside
//! one all applications keep their values.

use super::abstraction::Abstraction;
use super::oracle::valuation;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, sort_by};
use crate::engines::smt::theories::Evaluator;
use crate::formula::{Expr, Features, Formula, Op, Sort, Term, Type, Valuation};
use crate::quantifiers::has_ray;
use crate::solver::Core;

/// For each node. Without a ray the climb only goes on.
const FUEL: (u64, u64) = (1_000_000, 1_000);

/// The region around the evaluator's model. `values` gets those of the abstraction's variables.
fn region<'a>(
    model: &mut Evaluator<'_, 'a>,
    abstraction: &Abstraction<'a>,
    values: &mut Valuation<'a>,
) -> Res<List<'a, Formula>> {
    let (cx, images) = (model.store.cx(), &abstraction.images);
    let (mut parts, mut terms, mut fixed) = (List::new(cx), List::new(cx), List::new(cx));
    for &expr in abstraction.applications.iter().chain(&abstraction.opaque) {
        if images.of(expr) != expr {
            values.define(images.of(expr).var(), model.number(expr)?)?;
            terms.push(expr)?;
        }
    }
    for &expr in &abstraction.applications {
        terms.extend_from_slice(model.store.args(expr))?;
        let (Some(head), &[left, right]) = (model.store.head(expr), model.store.args(expr)) else {
            continue;
        };
        if matches!(head.op, Op::Multiply | Op::Divide | Op::Remainder) {
            let swaps = head.op == Op::Multiply
                && model.number(left)?.cmp_abs(&model.number(right)?).is_lt();
            let (moving, kept) = if swaps { (right, left) } else { (left, right) };
            let args = [images.of(moving), model.written(kept)?];
            let linear = model.store.operate(head, &args)?;
            fixed.push(kept)?;
            // A division by zero is a function like any other.
            if !model.store.has(linear, Features::THEORY) {
                parts.push(model.store.same(images.of(expr), linear)?)?;
            }
        }
    }
    let mut ordered = List::new(cx);
    terms.extend_from_slice(&model.store.variables(&abstraction.opaque)?)?;
    if !abstraction.opaque.is_empty() {
        terms.extend_from_slice(&model.store.hidden_constants()?)?;
    }
    for &term in &terms {
        match model.store.type_of(term) {
            Type::INT if abstraction.opaque.is_empty() => {
                ordered.push((model.number(term)?, images.of(term).term()))?
            }
            Type::INT | Type::BOOL => fixed.push(term)?,
            _ => {}
        }
    }
    for &term in &fixed {
        let value = model.written(term)?;
        parts.push(model.store.same(images.of(term), value)?)?;
    }
    sort_by(&mut ordered, |a, b| a < b);
    for pair in ordered.windows(2) {
        let ((low, left), (high, right), store) = (&pair[0], &pair[1], &mut *model.store);
        parts.push(if low == high {
            store.equal(*left, *right)?
        } else {
            store.lt(*left, *right)?
        })?;
    }
    Ok(parts)
}

impl<'a> Core<'a> {
    /// Whether the objective is shown to grow for ever from the interpretation, a model of `formula`.
    pub(super) fn has_ray(&mut self, formula: Formula, objective: Term) -> Res<bool> {
        let (cx, fuel) = (self.cx(), FUEL.0 + FUEL.1 * self.store.len() as u64);
        let look = |model: &mut Evaluator<'_, 'a>| {
            let abstraction = Abstraction::linear(model.store, formula, Expr::from(objective))?;
            let mut values = valuation(model.store, model.model)?;
            let mut parts = region(model, &abstraction, &mut values)?;
            let (value, store) = (model.number(objective)?, &mut *model.store);
            let score = store.fresh_var(Sort::Int)?;
            values.define(score, value)?;
            parts.extend([
                abstraction.formula,
                store.equal(score.term(), abstraction.images.term(objective))?,
            ])?;
            let region = store.and(&parts)?;
            if store.has(region, Features::QUANTIFIER | Features::BITWISE) {
                return Ok(false);
            } else if !values.holds(store, region)? {
                return Err(Stop::Internal);
            }
            has_ray(store, region, score, &mut values)
        };
        match self.scratch(|core| cx.without_pauses(|| cx.slice(fuel, || core.ask_model(look)))) {
            Err(Stop::Unsupported | Stop::Memory | Stop::Stack) => Ok(false),
            found => Ok(found? == Some(true)),
        }
    }
}
