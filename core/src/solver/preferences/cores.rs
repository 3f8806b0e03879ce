//! Soft assertions by cores, in turns with the methods that any objective has. Cores lower the bound
//! from above, and do not care how many wishes there are. The others are better where most fail.

use super::oll::Oll;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, locals, resumable};
use crate::base::num::Int;
use crate::engines::smt::{Outcome, Search};
use crate::formula::{Features, Formula, Scheduler, Valuation};
use crate::solver::Core;
use crate::solver::optimize::{Climb, Maximum};
use crate::solver::portfolio::{Engine, shares};

/// Each side's first turn: as much as one other method gets, and a search's setting up for each node.
const TURN: (u64, u64) = (1_000_000, 100);

struct Rivals<'a>(Option<Scheduler<'a>>);

struct Guided<'a> {
    oll: Oll<'a>,
    /// For arithmetic. Beyond that there is the lasting kernel, which needs some assumptions more.
    search: Option<Boxed<'a, Search<'a>>>,
    given: List<'a, Formula>,
}

locals!(Rivals, Guided);

impl<'a> Core<'a> {
    /// As [`Core::maximize`]. It may also give a formula that says that the value is the greatest.
    pub(super) fn maximize_with_cores(
        &mut self,
        climb: &mut Climb<'_, 'a>,
    ) -> Res<(Maximum<'a>, Option<Formula>)> {
        let start = |core: &mut Self, climb: &Climb<'_, 'a>| {
            let has = |it| core.store.has(climb.formula, it) || core.store.has(climb.objective, it);
            let applies = matches!(core.options.engine, Engine::Auto | Engine::Search)
                && core.store.has(climb.objective, Features::ITE)
                && (has(Features::THEORY) || !has(Features::QUANTIFIER | Features::BITWISE));
            let share = TURN.0 + TURN.1 * core.store.len() as u64;
            applies
                .then(|| Scheduler::with(&mut core.store, shares::GROWTH, &[share; 2]))
                .transpose()
        };
        resumable!(self.store, Rivals, Rivals(start(self, climb)?), |Rivals(scheduler)| {
            let Some(scheduler) = scheduler else { return Ok((self.maximize(climb)?, None)) };
            let cx = self.cx();
            let found = scheduler.run(self, |core, turn| match turn.task {
                0 => match turn.bounded(cx, || core.follow_cores(climb)) {
                    Err(Stop::Unsupported) => Ok(None),
                    optimal => Ok(Some((Some(climb.bracket.reached.clone()), Some(optimal?)))),
                },
                _ => Ok(Some((core.maximize(climb)?, None))),
            });
            found?.ok_or(Stop::Unsupported)
        })
    }

    fn guided(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Guided<'a>> {
        let (cx, oll) =
            (self.cx(), Oll::new(&mut self.store, climb.objective)?.ok_or(Stop::Unsupported)?);
        if let Some(given) = self.begin_climb(climb)? {
            return Ok(Guided { oll, search: None, given });
        }
        let mut search = Search::new(cx)?;
        *search.pauses() = true;
        search.assert(&self.store, climb.formula)?;
        Ok(Guided { oll, search: Some(search), given: List::new(cx) })
    }

    /// Narrows the bracket until it has reached the greatest value. This is a task.
    fn follow_cores(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Formula> {
        let cx = self.cx();
        resumable!(self.store, Guided, self.guided(climb)?, |Guided { oll, search, given }| {
            while climb.bracket.reached < oll.ceiling {
                let core = match search {
                    Some(search) => self.search_for_core(search, &oll.question, climb)?,
                    None => {
                        let assumed =
                            List::collect(cx, given.iter().chain(&oll.question).copied())?;
                        self.climb_under(&assumed, climb)?
                    }
                };
                match core {
                    Some(core) => oll.after_core(&core)?,
                    None if climb.bracket.reached < oll.ceiling => {
                        oll.after_model(&mut self.store)?
                    }
                    None => {}
                }
                climb.refuse(oll.ceiling.add(&Int::ONE, cx)?);
                cx.pause_point()?;
            }
            oll.optimality(&mut self.store)
        })
    }

    /// A core of the assumptions, or else the bracket is offered a model of them.
    fn search_for_core(
        &mut self,
        search: &mut Search<'a>,
        assumed: &[Formula],
        climb: &mut Climb<'_, 'a>,
    ) -> Res<Option<List<'a, Formula>>> {
        let (cx, before, start) = (self.cx(), search.counters(), self.cx().used());
        let outcome = search.check(&self.store, assumed, cx.turn_left());
        self.statistics.charge(Engine::Search, cx.used().saturating_sub(start));
        self.statistics.count_search(before, search.counters());
        match outcome? {
            Outcome::Paused => Err(Stop::Pause),
            Outcome::Unsat => List::from_slice(cx, search.core()).map(Some),
            Outcome::Sat => {
                let mut model = Valuation::new(cx);
                search.model(&mut model)?;
                climb
                    .bracket
                    .advance(model.value(&self.store, climb.objective)?, &model)
                    .map(|()| None)
            }
        }
    }
}
