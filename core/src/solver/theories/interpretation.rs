//! What a model says beyond arithmetic, and asking it about terms.

use super::oracle::{Aside, extend, valuation};
use crate::base::budget::{Res, Stop};
use crate::base::mem::Boxed;
use crate::base::num::Int;
use crate::engines::smt::Outcome;
use crate::engines::smt::theories::{Evaluator, Model};
use crate::formula::{Expr, Features, Formula, Head, Mark, Store, Term, Valuation};
use crate::quantifiers::instances::Kernel;
use crate::solver::{Core, Verdict};

/// A model that the kernel has found is the whole truth, and a valuation beside it only a copy.
/// Any other is made from a valuation when it is first asked for.
#[derive(Default)]
pub struct Interpretation<'a> {
    model: Option<Boxed<'a, Model<'a>>>,
    is_found: bool,
    /// The store before the check.
    mark: Mark,
    /// The model of an earlier check, until there is a new one.
    former: Option<Boxed<'a, Model<'a>>>,
    /// How many assertions are known to hold in the latest model.
    pub(super) covered: usize,
    /// The least size that the store has had since then, if that model may name a later node.
    lowest: Option<Mark>,
    /// The attempts at extending that have failed in a row, and the checks until the next.
    failures: u32,
    wait: u32,
}

/// With fewer nodes, a new model costs no more than extending one.
const FEW_NODES: usize = 64;

impl<'a> Interpretation<'a> {
    pub fn begin(&mut self, store: &Store<'a>) {
        let found = self.model.take().filter(|_| self.is_found);
        self.former = found.or(self.former.take()).filter(|_| self.covered > 0);
        (self.is_found, self.mark) = (false, store.mark());
    }

    /// The solver has gone back to so many assertions, and the store to this mark.
    pub fn return_to(&mut self, assertions: usize, mark: Mark) {
        self.covered = self.covered.min(assertions);
        if mark < self.lowest.unwrap_or(self.mark) {
            self.lowest = Some(mark);
        }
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
        (self.former, self.covered, self.lowest) = (None, 0, None);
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
    /// The model of an earlier check, if the kernel's next assignment makes it one of this check.
    pub(super) fn extend_former(
        &mut self,
        kernel: &mut Kernel<'a>,
        assumed: &[Formula],
    ) -> Res<Option<Boxed<'a, Model<'a>>>> {
        let (cx, own, ground) = (self.cx(), &mut self.interpretation, &kernel.ground);
        if own.former.is_none()
            || ground.births.len() > 0
            || ground.graph.nodes.len() < FEW_NODES
            || kernel.is_paused()
        {
            return Ok(None);
        } else if own.wait > 0 {
            own.wait -= 1;
            return Ok(None);
        }
        match kernel.assign(&mut self.store, assumed)? {
            Outcome::Sat => {}
            Outcome::Unsat => return Ok(None),
            Outcome::Paused => return Err(Stop::Pause),
        }
        let Some(mut model) = own.former.take() else { return Ok(None) };
        own.lowest.take().map_or(Ok(()), |mark| model.restrict(cx, mark))?;
        let (all, oracle) = (&self.assertions, &mut Aside { rules: self.options.rules });
        let mut evaluator = Evaluator::new(&mut self.store, &mut model, oracle);
        let is_extended = evaluator.extend(
            &kernel.ground,
            (own.covered, all.len()),
            &|at| all[at].formula,
            assumed,
        );
        drop(evaluator);
        if is_extended
            .or_else(|stop| if stop == Stop::Unsupported { Ok(false) } else { Err(stop) })?
        {
            own.failures = 0;
            return Ok(Some(model));
        }
        (own.wait, own.failures) = ((1 << own.failures) - 1, (own.failures + 1).min(8));
        Ok(None)
    }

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
