//! Propagation on a formula with products. Variables without bounds are confined to boxes, which
//! take turns: constraints on the coefficients of a template mostly have small solutions.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::engines::bounded::normal::{Counters, Problem, normalize_products};
use crate::engines::bounded::propagation::Decider;
use crate::engines::sat::Outcome;
use crate::formula::{Formula, Scheduler};
use crate::solver::portfolio::{Decision, Engine, Portfolio};

/// The first box is no box, and serves if the formula has bounds of its own.
const RADII: [Option<i64>; 9] = [
    None,
    Some(1),
    Some(3),
    Some(7),
    Some(31),
    Some(255),
    Some(1 << 12),
    Some(1 << 17),
    Some(1 << 24),
];
/// The first turn of the smallest box that is not refuted. The next two get a half and a quarter.
const TURN: u64 = 100_000;

struct Boxes<'a> {
    scheduler: Scheduler<'a>,
    /// A bit for each box that has left.
    closed: u32,
    fuel_left: u64,
}

struct Searching<'a>(Problem<'a>, Decider<'a>);

locals!(Boxes, Searching);

/// This is a task. `is_finite` says whether it is complete for the formula. If not, it ends after
/// about `fuel`.
pub fn decide<'a>(
    portfolio: &mut Portfolio<'_, 'a>,
    formula: Formula,
    is_finite: &mut bool,
    fuel: u64,
) -> Res<Decision<'a>> {
    let cx = portfolio.store.cx();
    let start = |it: &mut Portfolio<'_, 'a>| {
        let scheduler = Scheduler::with(it.store, 2, &[TURN; RADII.len()])?;
        Ok(Boxes { scheduler, closed: 0, fuel_left: fuel })
    };
    let decision = portfolio.charging(Engine::Propagation, |portfolio| {
        resumable!(
            portfolio.store,
            Boxes,
            start(portfolio)?,
            |Boxes { scheduler, closed, fuel_left }| {
                scheduler.run(portfolio, |it, turn| {
                    let (radius, before) = (RADII[turn.task], cx.used());
                    let rank = (!*closed & ((1 << turn.task) - 1)).count_ones();
                    if radius.is_some() && (*is_finite || *fuel_left == 0) {
                        return Ok(None);
                    } else if turn.is_fresh && rank > 0 {
                        turn.cut(cx, if rank > 2 { 0 } else { turn.fuel >> rank })?;
                    }
                    let outcome = search(it, formula, radius);
                    *fuel_left = fuel_left.saturating_sub(cx.used() - before);
                    let is_paused = matches!(outcome, Err(Stop::Pause));
                    *is_finite = radius.is_none() && is_paused;
                    *closed |= u32::from(!is_paused) << turn.task;
                    outcome.map(|it| (it.is_some() || radius.is_none()).then_some(it))
                })
            }
        )
    });
    let decision = decision.inspect_err(|&stop| *is_finite &= stop == Stop::Pause);
    let decision = decision?.ok_or(Stop::Unsupported)?;
    portfolio.statistics.answered_by = Some(Engine::Propagation);
    Ok(decision)
}

fn search<'a>(
    Portfolio { store, statistics, .. }: &mut Portfolio<'_, 'a>,
    formula: Formula,
    radius: Option<i64>,
) -> Res<Decision<'a>> {
    let start = |store: &_| {
        let problem = normalize_products(store, formula, None, radius)?;
        let decider = Decider::new(&problem);
        let applies = problem.refuted || problem.is_finite();
        if applies { Ok(Searching(problem, decider)) } else { Err(Stop::Unsupported) }
    };
    resumable!(store, Searching, start(store)?, |Searching(problem, decider)| {
        if problem.refuted {
            return Ok(None);
        }
        let mut counters = Counters::default();
        let outcome = decider.run(problem, problem.cx.turn_left(), &mut counters);
        statistics.conflicts += counters.conflicts;
        statistics.pivots += counters.pivots;
        match outcome? {
            Outcome::Sat => problem.model(&|it| decider.value(problem, it)).map(Some),
            Outcome::Unsat => Ok(None),
            Outcome::Paused => Err(Stop::Pause),
        }
    })
}
