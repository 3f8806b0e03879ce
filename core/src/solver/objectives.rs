//! Objectives, optimised one after another in order of priority.

use super::{Core, Verdict};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Term, Valuation};
use crate::mem::List;
use crate::num::Int;

#[derive(Clone)]
pub enum Optimum<'a> {
    Attained(Int<'a>),
    /// Later objectives are then optimised as if this one were absent.
    Unbounded,
}

#[derive(Clone)]
pub struct Objective<'a> {
    pub term: Term,
    pub maximize: bool,
    /// Meaningful while there is a model.
    pub optimum: Optimum<'a>,
}

impl<'a> Core<'a> {
    pub fn add_objective(&mut self, term: Term, maximize: bool) -> Res<()> {
        self.objectives.push(Objective { term, maximize, optimum: Optimum::Unbounded })?;
        self.verdict = Verdict::None;
        Ok(())
    }

    pub fn objectives(&self) -> &[Objective<'a>] {
        &self.objectives
    }

    /// Replaces `model` by an optimal one.
    pub(super) fn optimize(
        &mut self,
        assumptions: &[Formula],
        model: &mut Valuation<'a>,
    ) -> Res<()> {
        if self.objectives.is_empty() {
            return Ok(());
        }
        let cx = self.cx();
        let mut parts = List::from_slice(cx, assumptions)?;
        parts.push(self.conjunction()?)?;
        for at in 0..self.objectives.len() {
            let Objective { term, maximize, .. } = self.objectives[at];
            let sign = if maximize { Int::ONE } else { Int::MINUS_ONE };
            let (formula, score) =
                (self.store.and(&parts)?, self.store.affine(&sign, term, &Int::ZERO)?);
            self.objectives[at].optimum = match self.strategy().maximize(formula, score)? {
                None => Optimum::Unbounded,
                Some(best) => {
                    // The model comes from a check of its own, which also tests the optimum.
                    parts.push(self.store.has_value(score, &best)?)?;
                    let attained = self.store.and(&parts)?;
                    *model = self.strategy().decide(attained)?.ok_or(Stop::Internal)?;
                    Optimum::Attained(best.mul(&sign, cx)?)
                }
            };
        }
        Ok(())
    }
}
