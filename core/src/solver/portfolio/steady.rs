//! Optimising by propagation, as a task. One search keeps all that it learns.

use super::{Engine, Portfolio};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::Turn;
use crate::engines::bounded::normal::{Counters, Problem, normalize, normalize_products, word};
use crate::engines::bounded::propagation::{Improver, News};
use crate::formula::Store;
use crate::solver::optimize::{Climb, Maximum};

struct Steady<'a> {
    problem: Problem<'a>,
    /// `None` if no better model exists.
    improver: Option<Improver<'a>>,
}

locals!(Steady);

fn reached(climb: &Climb<'_, '_>) -> Res<i64> {
    word(climb.bracket.reached.to_i64().ok_or(Stop::Unsupported)?.into())
}

impl<'a> Steady<'a> {
    /// `Stop::Unsupported` unless the better models lie in a box.
    fn new(store: &mut Store<'a>, climb: &Climb<'_, 'a>) -> Res<Self> {
        let (mark, objective) = (store.mark(), store.flat(climb.objective)?);
        let has_products = store.has_products(climb.formula) || store.has_products(objective);
        let read = |store: &Store<'a>, formula| match has_products {
            true => normalize_products(store, formula, Some(objective), None),
            false => normalize(store, formula, Some(objective)),
        };
        let mut problem = read(store, climb.formula)?;
        if !problem.is_finite() {
            let parts = [climb.formula, !store.at_most(objective, &climb.bracket.reached)?];
            let better = store.and(&parts)?;
            problem = read(store, better)?;
        }
        store.rewind(mark);
        let improver = (!problem.refuted).then(|| Improver::new(&problem, reached(climb)?));
        Ok(Self { improver: improver.transpose()?, problem })
    }

    /// Narrows the bracket until it has reached the greatest value.
    fn narrow(&mut self, climb: &mut Climb<'_, 'a>, counters: &mut Counters) -> Res<()> {
        let (problem, cx) = (&self.problem, self.problem.cx);
        let Some(improver) = &mut self.improver else { return Ok(()) };
        improver.raise(reached(climb)?)?;
        loop {
            match improver.run(cx.turn_end(), counters)? {
                News::Better => {
                    let model = problem.model(&|variable| improver.value(problem, variable))?;
                    climb.bracket.advance(Int::from_i64(improver.best, cx)?, &model)?;
                }
                News::Lower => {}
                News::Optimal => return Ok(()),
                News::Paused => return Err(Stop::Pause),
            }
            climb.refuse(Int::from_i64(improver.ceiling.max(improver.best) + 1, cx)?);
        }
    }
}

pub fn maximize<'a>(
    portfolio: &mut Portfolio<'_, 'a>,
    turn: &mut Turn,
    climb: &mut Climb<'_, 'a>,
) -> Res<Maximum<'a>> {
    let (cx, counters) = (portfolio.store.cx(), &mut Counters::default());
    let outcome = portfolio.charging(Engine::Propagation, |Portfolio { store, .. }| {
        let start = |steady| {
            turn.reset(cx, turn.fuel);
            steady
        };
        resumable!(store, Steady, Steady::new(store, climb).map(start)?, |it| it
            .narrow(climb, counters))
    });
    portfolio.statistics.conflicts += counters.conflicts;
    portfolio.statistics.pivots += counters.pivots;
    outcome.map(|()| Some(climb.bracket.reached.clone()))
}
