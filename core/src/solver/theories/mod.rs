//! Questions beyond linear arithmetic. They start afresh at each check, and none of their terms
//! reaches the engines of arithmetic but through `theories`.

mod parts;
mod turns;

use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List};
use crate::base::num::Int;
use crate::engines::smt::Counters;
use crate::engines::smt::theories::{Evaluator, Model};
use crate::formula::{Expr, Features, Formula, Head, Store};
use crate::quantifiers::instances::Answer;
use crate::solver::portfolio::{Engine, Portfolio};
use turns::Theories;

/// What a model says beyond arithmetic.
pub type Interpretation<'a> = Boxed<'a, Model<'a>>;

impl<'a> Core<'a> {
    /// Whether the assertions, the objectives or `more` go beyond linear arithmetic.
    pub(super) fn needs_theories(&self, more: &[Formula]) -> bool {
        let formulas = self.assertions.iter().map(|it| it.formula).chain(more.iter().copied());
        let formulas = formulas.chain(self.preferences.formulas());
        let mut all =
            formulas.map(Expr::from).chain(self.objectives.iter().map(|it| it.term.into()));
        self.store.has_applications() && all.any(|it| self.store.has(it, Features::THEORY))
    }

    /// Refuses what only arithmetic can take, if it holds anything else.
    pub fn require_arithmetic(&self, expr: impl Into<Expr>) -> Res<()> {
        if self.store.has(expr, Features::THEORY) { Err(Stop::Unsupported) } else { Ok(()) }
    }

    fn with_theories<T>(
        &mut self,
        work: impl FnOnce(&mut Store<'a>, &mut Theories<'_, 'a>) -> Res<T>,
    ) -> (Res<T>, Counters) {
        let (rules, mut statistics) = (self.options.rules, self.statistics);
        let complete = &mut |store: &mut Store<'a>, formula| {
            Portfolio { store, engine: Engine::Auto, rules, statistics: &mut statistics }
                .decide(formula)
        };
        let mut theories = Theories { complete, rules, counters: Counters::default() };
        (work(&mut self.store, &mut theories), theories.counters)
    }

    /// Decides the untracked assertions together with `assumed`.
    pub(super) fn decide_theories(&mut self, assumed: &[Formula]) -> Res<Answer<'a>> {
        if !matches!(self.options.engine, Engine::Auto | Engine::Search) {
            return Err(Stop::Unsupported);
        }
        let (cx, start) = (self.cx(), self.cx().used());
        let untracked = List::collect(
            cx,
            self.assertions.iter().filter(|it| !it.tracked).map(|it| it.formula),
        )?;
        let (answer, counters) =
            self.with_theories(|store, it| it.decide(store, &untracked, assumed));
        self.statistics.charge(Engine::Search, cx.used() - start);
        self.statistics.count_search(Counters::default(), counters);
        self.statistics.answered_by = Some(Engine::Search);
        answer
    }

    pub(super) fn judge_theories(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        match self.decide_theories(assumed)? {
            Answer::Unsat(mut core) => {
                self.add_premises(&mut core)?;
                Ok(Verdict::Unsat { core, reduced: true })
            }
            _ if !self.objectives.is_empty() => Err(Stop::Unsupported),
            Answer::Sat(model) => self.keep(model),
            // Verifiers read from it which of their conditions failed.
            Answer::Open(candidate) if self.options.abstracts => {
                let verdict = self.keep(candidate)?;
                self.reason = Some(Stop::Unsupported);
                Ok(verdict)
            }
            Answer::Open(_) => Err(Stop::Unsupported),
        }
    }

    /// Only the lack of a model matters here, so no answer counts as one.
    pub(super) fn theories_refute(&mut self, assumed: &[Formula]) -> Res<bool> {
        match self.decide_theories(assumed) {
            Err(Stop::Unsupported) => Ok(false),
            answer => Ok(matches!(answer?, Answer::Unsat(_))),
        }
    }

    pub(super) fn interpreted_value(&mut self, expr: Expr) -> Res<Option<Int<'a>>> {
        self.scratch(|core| core.interpret(|model| model.number(expr)))
    }

    fn keep(&mut self, model: Boxed<'a, Model<'a>>) -> Res<Verdict<'a>> {
        let valuation = turns::valuation(&self.store, &model)?;
        self.interpretation = Some(model);
        Ok(Verdict::Sat(valuation))
    }

    /// Asks the model about terms of any theory. `None` without a model.
    pub fn interpret<T>(
        &mut self,
        ask: impl FnOnce(&mut Evaluator<'_, 'a>) -> Res<T>,
    ) -> Res<Option<T>> {
        let Verdict::Sat(valuation) = &self.verdict else { return Ok(None) };
        let mut model = match self.interpretation.take() {
            Some(model) => model,
            None => turns::extend(&self.store, valuation)?,
        };
        let (result, _) =
            self.with_theories(|store, it| ask(&mut Evaluator::new(store, &mut model, it)));
        self.interpretation = Some(model);
        result.map(Some)
    }

    /// Whether the model has a table for a function.
    pub fn interprets(&self, head: Head) -> bool {
        self.interpretation.as_ref().is_some_and(|model| model.functions.contains(&head))
    }
}
