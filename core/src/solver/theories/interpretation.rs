//! What a model says beyond arithmetic, and asking it about terms.

use super::oracle::{extend, valuation};
use crate::base::budget::{Res, Stop};
use crate::base::mem::Boxed;
use crate::base::num::Int;
use crate::engines::smt::theories::{Evaluator, Model};
use crate::formula::{Expr, Features, Head, Mark, Store, Term, Valuation};
use crate::solver::{Core, Verdict};

/// A model that the kernel has found is the whole truth, and a valuation beside it only a copy.
/// Any other is made from a valuation when it is first asked for.
#[derive(Default)]
pub struct Interpretation<'a> {
    model: Option<Boxed<'a, Model<'a>>>,
    is_found: bool,
    /// The store before the check.
    mark: Mark,
}

impl<'a> Interpretation<'a> {
    pub fn begin(&mut self, store: &Store<'a>) {
        *self = Self { mark: store.mark(), ..Self::default() };
    }

    pub fn is_found(&self) -> bool {
        self.is_found
    }

    pub(super) fn forget(&mut self) {
        (self.model, self.is_found) = (None, false);
    }

    /// Returns a verdict whose values are still to be given.
    pub(super) fn adopt(
        &mut self,
        store: &Store<'a>,
        mut model: Boxed<'a, Model<'a>>,
    ) -> Res<Verdict<'a>> {
        if self.mark < store.mark() {
            model.restrict(store.cx(), self.mark)?;
        }
        (self.model, self.is_found) = (Some(model), true);
        Ok(Verdict::Sat(Valuation::new(store.cx())))
    }

    /// Sets the constants of arithmetic, if the model was found by the kernel. Returns whether it was.
    pub fn give_values(&mut self, store: &Store<'a>, values: &mut Valuation<'a>) -> Res<bool> {
        self.model.take_if(|_| !self.is_found);
        let Some(model) = &self.model else { return Ok(false) };
        valuation(store, model).map(|own| *values = own).map(|()| true)
    }
}

impl<'a> Core<'a> {
    /// Asks the model about terms of any theory. `None` without a model.
    pub fn interpret<T>(
        &mut self,
        ask: impl FnOnce(&mut Evaluator<'_, 'a>) -> Res<T>,
    ) -> Res<Option<T>> {
        let Verdict::Sat(valuation) = &self.verdict else { return Ok(None) };
        if self.interpretation.model.is_none() {
            self.interpretation.model = Some(extend(&self.store, valuation)?);
        }
        self.ask_model(ask).map(Some)
    }

    pub(super) fn ask_model<T>(
        &mut self,
        ask: impl FnOnce(&mut Evaluator<'_, 'a>) -> Res<T>,
    ) -> Res<T> {
        let mut model = self.interpretation.model.take().ok_or(Stop::Internal)?;
        let result =
            self.with_oracle(|store, oracle| ask(&mut Evaluator::new(store, &mut model, oracle)));
        self.interpretation.model = Some(model);
        result
    }

    pub(in crate::solver) fn interpreted_value(&mut self, expr: Expr) -> Res<Option<Int<'a>>> {
        self.scratch(|core| core.interpret(|model| model.number(expr)))
    }

    /// Makes the interpretation the whole truth, if these values have been that so far.
    pub(super) fn extend_model(&mut self, values: &Valuation<'a>) -> Res<()> {
        if !self.interpretation.is_found {
            let model = extend(&self.store, values)?;
            self.interpretation.adopt(&self.store, model)?;
        }
        Ok(())
    }

    /// The value of a term in the best model so far, which has these values if it is arithmetic.
    pub(in crate::solver) fn score_in(
        &mut self,
        score: Term,
        values: &mut Valuation<'a>,
    ) -> Res<Int<'a>> {
        if !self.interpretation.is_found && !self.store.has(score, Features::THEORY) {
            return self.evaluate(score.into(), values);
        }
        self.extend_model(values)?;
        self.scratch(|core| core.ask_model(|model| model.number(score)))
    }

    /// Whether the model has a table for a function.
    pub fn interprets(&self, head: Head) -> bool {
        self.interpretation.model.as_ref().is_some_and(|model| model.functions.contains(&head))
    }
}
