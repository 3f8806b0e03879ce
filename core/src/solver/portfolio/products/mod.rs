//! Arithmetic with products. Propagation reads them as they are. Where bounds make them linear
//! arithmetic, the whole portfolio takes turns with it on that, which covers numbers of any size.

#[cfg_attr(not(feature = "propagation"), path = "no_boxes.rs")]
mod boxes;

use super::{Decision, Engine, Portfolio, steady};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::base::scheduler::{Turn, restarting};
use crate::formula::{Formula, Mark, Scheduler, Sort, Store, Term, Valuation};
use crate::rewrite::products::{Total, linear};
use crate::solver::optimize::{Bracket, Climb, Maximum};

/// The first turn of propagation, some 3 ms.
const TURN: u64 = 200_000;
/// Long multiplication is far weaker than the propagator, so beside that it is a hedge. It gets a
/// first turn, in which simplex ends the questions that it is better at.
const HEDGE: u64 = 8;
/// Nothing here starts again, so turns grow slowly.
const GROWTH: u64 = 2;

struct Rivals<'a> {
    total: Total<'a>,
    scheduler: Scheduler<'a>,
    /// Whether propagation is at work, and is complete for the question.
    is_finite: bool,
}

struct Lowered<'a>(Formula, core::marker::PhantomData<&'a ()>);

struct Ascending<'a> {
    rivals: Rivals<'a>,
    mark: Mark,
    /// A variable that equals the objective in the rivals' formula.
    score: Term,
    /// For models that the caller cannot use, as their divisions by zero are variables.
    bracket: Option<Bracket<'a>>,
}

locals!(Rivals, Lowered, Ascending);

impl<'a> Rivals<'a> {
    /// Propagation, and then the lowered formula.
    fn new(store: &mut Store<'a>, formula: Formula, chosen: Engine) -> Res<Self> {
        let total = Total::new(store, formula)?;
        let propagates = cfg!(feature = "propagation") && chosen != Engine::Search;
        let shares = [propagates, chosen.specialist().is_none()].map(|it| TURN * u64::from(it));
        Ok(Self { total, scheduler: Scheduler::with(store, GROWTH, &shares)?, is_finite: false })
    }
}

impl<'a> Portfolio<'_, 'a> {
    /// A turn of `work` on the formula as linear arithmetic.
    fn on_lowered<T>(
        &mut self,
        turn: &mut Turn,
        (formula, is_hedge): (Formula, bool),
        work: impl FnOnce(&mut Self, Formula) -> Res<T>,
    ) -> Res<T> {
        let cx = self.store.cx();
        if is_hedge && turn.is_fresh && !turn.is_alone {
            turn.cut(cx, TURN.max(turn.fuel / HEDGE))?;
        }
        let start = |store: &mut Store<'a>| {
            Ok(Lowered(restarting(cx, || linear(store, formula))?, core::marker::PhantomData))
        };
        resumable!(self.store, Lowered, start(self.store)?, |it| {
            turn.bounded(cx, || work(self, it.0))
        })
    }

    /// This is a task. Without bounds it may find a model, and else ends in `Stop::Unsupported`.
    pub(super) fn decide_products(&mut self, formula: Formula) -> Res<Decision<'a>> {
        resumable!(self.store, Rivals, Rivals::new(self.store, formula, self.engine)?, |rivals| {
            let Rivals { total, scheduler, is_finite } = rivals;
            let decision = scheduler.run(self, |it, turn| {
                let mut decision = if turn.task == 0 {
                    boxes::decide(it, total.formula, is_finite)?
                } else {
                    it.on_lowered(turn, (total.formula, *is_finite), Self::decide_task)?
                };
                decision.iter_mut().try_for_each(|model| total.complete(it.store, model))?;
                Ok(Some(decision))
            });
            decision?.ok_or(Stop::Unsupported)
        })
    }

    /// This is a task.
    pub(super) fn maximize_products(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        let start = |it: &mut Self| {
            let (cx, mark, score) =
                (it.store.cx(), it.store.mark(), it.store.fresh_var(Sort::Int)?);
            let parts = [climb.formula, it.store.equal(score.term(), climb.objective)?];
            let formula = it.store.and(&parts)?;
            let rivals = Rivals::new(it.store, formula, it.engine)?;
            let mut bracket =
                rivals.total.has_variables().then(|| Bracket::new(cx, Valuation::new(cx)));
            bracket.iter_mut().for_each(|it| it.open(mark, climb.bracket.reached.clone()));
            Ok(Ascending { rivals, mark, score: score.term(), bracket })
        };
        resumable!(self.store, Ascending, start(self)?, |ascending| {
            let Ascending { rivals: Rivals { total, scheduler, is_finite }, mark, score, bracket } =
                ascending;
            // Propagation steers by the summands of the objective. A division by zero that has no
            // variable does not matter, so it can read the terms as they were.
            let (formula, objective) = match bracket {
                None => (climb.formula, climb.objective),
                Some(_) => (total.formula, *score),
            };
            let (bracket, watch) = (bracket.as_mut().unwrap_or(climb.bracket), &mut *climb.watch);
            let maximum = scheduler.run(self, |it, turn| {
                let maximum = if turn.task == 0 {
                    let own = steady::maximize(
                        it,
                        turn,
                        &mut Climb { formula, objective, bracket, watch },
                    );
                    *is_finite = matches!(own, Err(Stop::Pause));
                    own
                } else {
                    it.on_lowered(turn, (total.formula, *is_finite), |it, formula| {
                        it.maximize(&mut Climb { formula, objective: *score, bracket, watch })
                    })
                };
                maximum.map(Some)
            });
            self.store.rewind_after(*mark, &maximum);
            maximum?.ok_or(Stop::Unsupported)
        })
    }
}
