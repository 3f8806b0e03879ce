//! Checks of arithmetic with products and nothing else. The portfolio is complete for them where
//! there are bounds, and the lemmas on theories need none, so the two take turns.

use super::portfolio::Engine;
use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::base::scheduler::restarting;
use crate::formula::{Expr, Features, Formula, Operation, Scheduler};

/// The first turns of the lemmas and of the portfolio. The lemmas end a law of algebra in theirs.
const SHARES: [u64; 2] = [50_000, 400_000];
/// The lemmas start again each turn, which wastes at most half of their last turn's fuel.
const GROWTH: u64 = 3;

struct Turns<'a>(Scheduler<'a>);

locals!(Turns);

impl<'a> Core<'a> {
    /// For a check that goes beyond linear arithmetic: whether it does so by products alone.
    pub(super) fn takes_products(&self, assumptions: &[Formula]) -> bool {
        let formulas =
            self.assertions.iter().map(|it| it.formula).chain(assumptions.iter().copied());
        let mut all =
            formulas.map(Expr::from).chain(self.objectives.iter().map(|it| it.term.into()));
        let engine = self.options.engine;
        (matches!(engine, Engine::Auto | Engine::Search) || engine.name() == "propagation")
            && !self.store.matching_only
            && all.all(|it| !self.store.has(it, Features::SYMBOLIC))
    }

    /// Whether the model says what some division by zero gives.
    pub fn divides_by_zero(&self, operation: Operation) -> bool {
        matches!(&self.verdict, Verdict::Sat(model) if model.by_zero.iter().any(|it| it.0 == operation))
    }

    /// Decides the untracked assertions together with `assumed`. This is a task.
    pub(super) fn decide_products(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        let cx = self.cx();
        resumable!(
            self.store,
            Turns,
            Turns(Scheduler::with(&mut self.store, GROWTH, &SHARES)?),
            |it| {
                let verdict = it.0.run(self, |core, turn| match turn.task {
                    0 => restarting(cx, || core.judge_theories(assumed)).map(Some),
                    _ => core.decide_afresh(assumed).map(Some),
                });
                verdict?.ok_or(Stop::Unsupported)
            }
        )
    }
}
