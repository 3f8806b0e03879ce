//! What stands for `theories` in a build without that feature, where all terms are arithmetic.

use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Store, Term, Valuation};
use crate::solver::optimize::{Climb, Maximum};
use crate::solver::{Core, Verdict};

#[derive(Default)]
pub struct Interpretation<'a>(core::marker::PhantomData<&'a ()>);

impl<'a> Interpretation<'a> {
    pub fn begin(&mut self, _: &Store<'a>) {}

    pub fn return_to(&mut self, _: usize, _: crate::formula::Mark) {}

    pub fn is_found(&self) -> bool {
        false
    }

    pub fn give_values(&mut self, _: &Store<'a>, _: &mut Valuation<'a>) -> Res<bool> {
        Ok(false)
    }
}

impl<'a> Core<'a> {
    pub fn require_arithmetic(&self, _: impl Into<Expr>) -> Res<()> {
        Ok(())
    }

    pub(super) fn as_arithmetic(&mut self, formula: Formula) -> Res<Formula> {
        Ok(formula)
    }

    pub(super) fn decide(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        self.decide_arithmetic(assumed)
    }

    pub(super) fn maximize(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        self.portfolio().maximize(climb)
    }

    #[cfg(feature = "optimize")]
    pub(super) fn begin_climb(&mut self, _: &mut Climb<'_, 'a>) -> Res<Option<List<'a, Formula>>> {
        Ok(None)
    }

    #[cfg(feature = "optimize")]
    pub(super) fn climb_under(
        &mut self,
        _: &[Formula],
        _: &mut Climb<'_, 'a>,
    ) -> Res<Option<List<'a, Formula>>> {
        Err(Stop::Unsupported)
    }

    #[cfg(feature = "optimize")]
    pub(super) fn find_model(&mut self, formula: Formula) -> Res<Option<Valuation<'a>>> {
        self.portfolio().decide_task(formula)
    }

    pub(super) fn score_in(&mut self, score: Term, model: &mut Valuation<'a>) -> Res<Int<'a>> {
        self.evaluate(score.into(), model)
    }

    pub(super) fn theories_refute(&mut self, _: &[Formula]) -> Res<Option<bool>> {
        Ok(None)
    }

    pub(super) fn core_by_kernel(&mut self, assumed: &[Formula]) -> Res<Option<List<'a, Formula>>> {
        self.core_by_search(assumed)
    }

    pub(super) fn interpreted_value(&mut self, _: Expr) -> Res<Option<Int<'a>>> {
        Err(Stop::Unsupported)
    }

    pub(super) fn keep_nodes(&mut self) {}

    pub(super) fn end_trial(&mut self) {}
}
