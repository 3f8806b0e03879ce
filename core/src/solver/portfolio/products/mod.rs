//! Arithmetic with products. Propagation reads them as they are. Where bounds make them linear
//! arithmetic, the whole portfolio takes turns with it on that, which covers numbers of any size.

#[cfg_attr(not(feature = "propagation"), path = "no_boxes.rs")]
mod boxes;

mod covers;

use super::{Decision, Engine, Portfolio, steady};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::base::scheduler::{Turn, restarting};
use crate::formula::{Formula, Mark, Scheduler, Sort, Store, Term};
use crate::rewrite::products::{expand_powers, linear, total};
use crate::solver::optimize::{Climb, Maximum};

/// The first turn of propagation, some 3 ms.
const TURN: u64 = 200_000;
/// Long multiplication is far weaker than the propagator, so beside that it is a hedge. It gets a
/// first turn, in which simplex ends the questions that it is better at.
const HEDGE: u64 = 8;
/// Nothing here starts again, so turns grow slowly.
const GROWTH: u64 = 2;
/// Guessing bounds never shows that there is no model, so it ends after this much fuel for each node.
/// That is a blink for a question that a person has typed, and seconds for a generated one.
const FUEL_PER_NODE: u64 = 1_000_000;

struct Rivals<'a> {
    /// With no power or division by zero that can be done without.
    formula: Formula,
    /// Whether that took more than keeping divisors from zero.
    has_changed: bool,
    /// Of propagation, the lowered formula, and covers.
    scheduler: Scheduler<'a>,
    /// Whether propagation is at work, and is complete for the question.
    is_finite: bool,
    patience: u64,
}

struct Lowered<'a>(Formula, core::marker::PhantomData<&'a ()>);

/// With a variable that equals the objective in the rivals' formula.
struct Ascending<'a>(Rivals<'a>, Mark, Term);

locals!(Rivals, Lowered, Ascending);

impl<'a> Rivals<'a> {
    fn new(store: &mut Store<'a>, given: Formula, chosen: Engine) -> Res<Self> {
        let expanded = expand_powers(store, given, true)?;
        let (formula, has_variables) = total(store, expanded)?;
        let propagates = cfg!(feature = "propagation") && chosen != Engine::Search;
        let lowers = chosen.specialist().is_none();
        let shares = [propagates, lowers, lowers].map(|it| TURN * u64::from(it));
        let nodes = store.through_products(&[formula.into()], &|_| true)?.len();
        Ok(Self {
            formula,
            has_changed: has_variables || expanded != given,
            scheduler: Scheduler::with(store, GROWTH, &shares)?,
            is_finite: false,
            patience: FUEL_PER_NODE * nodes as u64,
        })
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

    /// This is a task. Without bounds it may find a model, and else ends in `Stop::Unsupported`. The
    /// model does not say what a division by zero gives.
    pub(super) fn decide_products(&mut self, formula: Formula) -> Res<Decision<'a>> {
        resumable!(self.store, Rivals, Rivals::new(self.store, formula, self.engine)?, |rivals| {
            let &mut Rivals { formula, ref mut scheduler, ref mut is_finite, patience, .. } =
                rivals;
            let decision = scheduler.run(self, |it, turn| {
                match turn.task {
                    0 => boxes::decide(it, formula, is_finite, patience),
                    1 => it.on_lowered(turn, (formula, *is_finite), Self::decide_task),
                    _ if *is_finite => Err(Stop::Unsupported),
                    _ => {
                        if turn.is_fresh && !turn.is_alone {
                            turn.cut(it.store.cx(), turn.fuel / 2)?;
                        }
                        covers::decide(it, formula, patience / 4)
                    }
                }
                .map(Some)
            });
            decision?.ok_or(Stop::Unsupported)
        })
    }

    /// This is a task.
    pub(super) fn maximize_products(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        let start = |Self { store, engine, .. }: &mut Self| {
            let (mark, score) = (store.mark(), store.fresh_var(Sort::Int)?.term());
            let parts = [climb.formula, store.equal(score, climb.objective)?];
            let formula = store.and(&parts)?;
            Ok(Ascending(Rivals::new(store, formula, *engine)?, mark, score))
        };
        resumable!(self.store, Ascending, start(self)?, |Ascending(rivals, mark, score)| {
            let (bracket, watch) = (&mut *climb.bracket, &mut *climb.watch);
            // Propagation steers by the summands of the objective, so it reads that if it can.
            let (formula, objective) = if rivals.has_changed {
                (rivals.formula, *score)
            } else {
                (climb.formula, climb.objective)
            };
            let maximum = rivals.scheduler.run(self, |it, turn| match turn.task {
                0 => {
                    let own = steady::maximize(
                        it,
                        turn,
                        &mut Climb { formula, objective, bracket, watch },
                    );
                    rivals.is_finite = matches!(own, Err(Stop::Pause));
                    own.map(Some)
                }
                1 => it.on_lowered(turn, (rivals.formula, rivals.is_finite), |it, formula| {
                    it.maximize(&mut Climb { formula, objective: *score, bracket, watch }).map(Some)
                }),
                _ => Ok(None),
            });
            self.store.rewind_after(*mark, &maximum);
            maximum?.ok_or(Stop::Unsupported)
        })
    }
}
