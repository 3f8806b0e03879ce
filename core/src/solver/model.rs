//! Values in the model, and the check of a model before it is reported.

use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Features, Formula, Images, Node, Sort, Valuation};

impl<'a> Core<'a> {
    /// Whether the last check said `sat` or left a best model, and the assertions have not changed since.
    pub fn has_model(&self) -> bool {
        matches!(self.verdict, Verdict::Sat(_))
    }

    /// The value of a term, or of a formula as 0 or 1. `None` without a model.
    pub fn value(&mut self, expr: Expr) -> Res<Option<Int<'a>>> {
        if self.require_arithmetic(expr).is_err() {
            return self.interpreted_value(expr);
        }
        let cx = self.cx();
        let Verdict::Sat(model) = &mut self.verdict else { return Ok(None) };
        let mut model = core::mem::replace(model, Valuation::new(cx));
        let value = self.evaluate(expr, &mut model);
        self.verdict = Verdict::Sat(model);
        value.map(Some)
    }

    /// Quantified parts are decided afresh, with the model's values in place.
    pub(super) fn evaluate(&mut self, expr: Expr, model: &mut Valuation<'a>) -> Res<Int<'a>> {
        if !self.store.has(expr, Features::QUANTIFIER) {
            return match self.store.sort(expr) {
                Sort::Bool => model.holds(&self.store, expr.formula()).map(Int::from),
                Sort::Int => model.value(&self.store, expr.term()),
            };
        }
        let statistics = self.statistics;
        let value = self.scratch(|core| {
            let ground = core.settle_quantifiers(expr, model)?;
            core.evaluate(ground, model)
        });
        model.forget();
        self.statistics = statistics;
        value
    }

    /// Replaces each outermost quantifier by its truth in the model.
    #[inline(never)]
    fn settle_quantifiers(&mut self, expr: Expr, model: &Valuation<'a>) -> Res<Expr> {
        let (cx, mut images) = (self.cx(), Images::new(self.cx()));
        for &below in &self.store.outside_quantifiers(expr)? {
            let image = if matches!(self.store.node(below), Node::Exists { .. }) {
                let mut pairs = List::new(cx);
                for &var in &self.store.free_vars(below)? {
                    pairs.push((var, model.constant(&mut self.store, var)?))?;
                }
                let sentence = self.store.substitute(below, &pairs)?.formula();
                Formula::constant(self.portfolio().decide(sentence)?.is_some()).into()
            } else {
                self.store.rebuild(below, &images)?
            };
            images.set(below, image)?;
        }
        Ok(images.of(expr))
    }

    /// A model that fails an assertion is an internal error, never an answer. One beyond
    /// arithmetic was checked when it was found.
    pub(super) fn verify(
        &mut self,
        assumptions: &[Formula],
        model: &mut Valuation<'a>,
        quantified_too: bool,
    ) -> Res<()> {
        if self.interpretation.give_values(&self.store, model)? {
            return Ok(());
        }
        for at in 0..self.assertions.len() + assumptions.len() {
            let formula = match at.checked_sub(self.assertions.len()) {
                Some(at) => assumptions[at],
                None => self.assertions[at].formula,
            };
            let affordable = quantified_too || !self.store.has(formula, Features::QUANTIFIER);
            if affordable && self.evaluate(formula.into(), model)?.is_zero() {
                return Err(Stop::Internal);
            }
        }
        model.forget();
        Ok(())
    }
}
