//! Objectives, optimised one after another in order of priority.

use super::{Core, Verdict};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Term, Valuation};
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
        _assumptions: &[Formula],
        _model: &mut Valuation<'a>,
    ) -> Res<()> {
        if self.objectives.is_empty() { Ok(()) } else { Err(Stop::Unsupported) }
    }
}
