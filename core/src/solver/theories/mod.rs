//! Questions beyond linear arithmetic. The lasting kernel decides them, in turns with the other
//! engines on their abstraction.

mod abstraction;
mod candidate;
mod climb;
mod interpretation;
mod oracle;
mod race;
mod ray;

pub use interpretation::Interpretation;

use super::context::Context;
use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::scheduler::Turn;
use crate::formula::{Expr, Features, Formula, Mark, Valuation};
use crate::quantifiers::instances::Answer;
use race::Finding;

impl<'a> Core<'a> {
    /// Whether the assertions or `more` go beyond linear arithmetic.
    fn needs_theories(&self, more: &[Formula]) -> bool {
        let mut all = self.assertions.iter().map(|it| it.formula).chain(more.iter().copied());
        self.store.has_applications() && all.any(|it| self.store.has(it, Features::THEORY))
    }

    /// Refuses what only arithmetic can take, if it holds anything else.
    pub fn require_arithmetic(&self, expr: impl Into<Expr>) -> Res<()> {
        if self.store.has(expr, Features::THEORY) { Err(Stop::Unsupported) } else { Ok(()) }
    }

    /// The same, but a `distinct` of integers is written out in pairs.
    pub(super) fn as_arithmetic(&mut self, formula: Formula) -> Res<Formula> {
        let formula = self.store.with_pairs(formula)?;
        self.require_arithmetic(formula).map(|()| formula)
    }

    /// Decides the untracked assertions together with `assumed`. This is a task.
    pub(super) fn decide(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        if !self.needs_theories(assumed) {
            return self.decide_arithmetic(assumed);
        }
        let model = match self.find(assumed)? {
            Finding::Unsat { core, reduced } => return Ok(Verdict::Unsat { core, reduced }),
            Finding::Sat(model) => model,
            // Verifiers read from it which of their conditions failed.
            Finding::Open(model) if self.options.abstracts && self.objectives.is_empty() => {
                self.reason = Some(Stop::Unsupported);
                model
            }
            Finding::Open(_) => return Err(Stop::Unsupported),
        };
        let verdict = self.interpretation.adopt(&self.store, model)?;
        if self.reason.is_none() && self.objectives.is_empty() {
            self.interpretation.covered = self.assertions.len();
        }
        Ok(verdict)
    }

    /// A model of a formula that implies the assertions. This is a task.
    #[cfg(feature = "optimize")]
    pub(super) fn find_model(&mut self, formula: Formula) -> Res<Option<Valuation<'a>>> {
        if !self.store.has(formula, Features::THEORY) {
            let found = self.portfolio().decide_task(formula)?;
            return Ok(found.inspect(|_| self.interpretation.forget()));
        }
        let assumed = self.beyond_assertions(formula)?;
        match self.find(&assumed)? {
            Finding::Unsat { .. } => Ok(None),
            Finding::Sat(model) => {
                self.interpretation.adopt(&self.store, model)?;
                Ok(Some(Valuation::new(self.cx())))
            }
            Finding::Open(_) => Err(Stop::Unsupported),
        }
    }

    /// The conjuncts of a formula that are not those of an untracked assertion.
    fn beyond_assertions(&self, formula: Formula) -> Res<List<'a, Formula>> {
        let mut asserted = Table::new(self.cx());
        for assertion in self.assertions.iter().filter(|it| !it.tracked) {
            let conjuncts = self.store.conjuncts(assertion.formula)?;
            conjuncts.iter().try_for_each(|&it| asserted.intern(it).map(drop))?;
        }
        let mut rest = self.store.conjuncts(formula)?;
        rest.retain(|it| !asserted.contains(it));
        Ok(rest)
    }

    /// `None` if the question is arithmetic. Only the lack of a model matters here, so no answer
    /// counts as one.
    pub(super) fn theories_refute(&mut self, assumed: &[Formula]) -> Res<Option<bool>> {
        if !self.needs_theories(assumed) {
            return Ok(None);
        }
        let refute = |core: &mut Self| {
            let finding = core.find(assumed);
            core.end_trial();
            finding.map(|it| matches!(it, Finding::Unsat { .. }))
        };
        match self.scratch(refute) {
            Err(Stop::Unsupported) => Ok(Some(false)),
            is_refuted => is_refuted.map(Some),
        }
    }

    /// The kernel's own core for a question that has no model, if it can decide that.
    pub(super) fn core_by_kernel(&mut self, assumed: &[Formula]) -> Res<Option<List<'a, Formula>>> {
        if !self.needs_theories(assumed) {
            return self.core_by_search(assumed);
        }
        let answer = self.kernel_turn(&mut Turn::endless(), assumed, None);
        self.end_trial();
        Ok(if let Answer::Unsat(core) = answer? { Some(core) } else { None })
    }

    /// Has the store keep the nodes that the lasting kernel holds in the scopes that are open.
    pub(super) fn keep_nodes(&mut self) {
        let depth = self.scopes.len();
        self.store.kept = match self.lasting.engine.as_mut().map(|it| (&mut it.context, it.depth)) {
            Some((Context::Full(kernel), own)) => {
                let ground = &mut kernel.ground;
                ground
                    .top_at(depth)
                    .filter(|_| own > depth)
                    .unwrap_or_else(|| ground.top(&self.store))
            }
            _ => Mark::default(),
        };
    }

    /// Has the lasting kernel give up what served only the last check.
    pub(super) fn end_trial(&mut self) {
        self.lasting.engine.take_if(|it| match &mut it.context {
            Context::Full(kernel) => kernel.is_spent() || kernel.end_check().is_err(),
            Context::Plain(_) => false,
        });
        self.keep_nodes();
    }
}
