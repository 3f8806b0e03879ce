//! Bound propagation: narrowing ranges by what rows imply, and by what all literals of a clause
//! imply. The aim is to find ends where there were none; the engines do the fine work.
//!
//! It stands beside `rewrite::Ranges` because it works on words, and only on the clauses that woke.
//! On a job shop it takes 0.9 million instructions, where unrolling spends 11 million in that.

use super::interval::Interval;
use super::literal::{Literal, Summand};
use super::problem::Problem;
use crate::base::budget::Res;
use crate::base::mem::{List, Lists};

/// A variable that every literal of a clause bounds is in the first, and a definition is short.
const CANDIDATES: usize = 4;

/// The ends of a sum, without the summands that have none, and how many those are.
struct Activity {
    ends: [i128; 2],
    endless: [u32; 2],
}

impl Activity {
    fn of(problem: &Problem<'_>, summands: &[Summand]) -> Option<Self> {
        let mut activity = Self { ends: [0; 2], endless: [0; 2] };
        for it in summands {
            for (side, end) in problem.range(it.variable).times(it.coefficient).iter().enumerate() {
                activity.ends[side] = activity.ends[side].checked_add(end.unwrap_or(0))?;
                activity.endless[side] += u32::from(end.is_none());
            }
        }
        Some(activity)
    }

    /// The values that `allowed`, as a range for the sum, leaves to one summand with this range.
    fn leaves(&self, allowed: Interval, coefficient: i64, range: Interval) -> Interval {
        let own = range.times(coefficient);
        let end = |limit: Option<i128>, side: usize| {
            let is_known = self.endless[side] == u32::from(own[side].is_none());
            let rest = self.ends[side].checked_sub(own[side].unwrap_or(0)).filter(|_| is_known)?;
            limit?.checked_sub(rest).filter(|it| it.unsigned_abs() < 1 << 126)
        };
        let (mut least, mut most) = (end(allowed.least(), 1), end(allowed.most(), 0));
        if coefficient < 0 {
            (least, most) = (most.map(|it| -it), least.map(|it| -it));
        }
        let size = i128::from(coefficient.abs());
        let down = |value: i128| if size == 1 { value } else { value.div_euclid(size) };
        Interval::between(least.map(|it| -down(-it)), most.map(down))
    }
}

/// Whether a range has gained an end, or lost half of its values. So it does once for each bit.
pub fn is_news(old: Interval, new: Interval) -> bool {
    old.least().is_some() != new.least().is_some()
        || old.most().is_some() != new.most().is_some()
        || new.width() < old.width() / 2
}

/// Returns whether any range has news.
pub fn infer_ranges(problem: &mut Problem<'_>) -> Res<bool> {
    let cx = problem.cx;
    let is_wide = |range: Interval| range.width() > 1;
    if !problem.ranges.iter().any(|&range| is_wide(range)) {
        return Ok(false);
    }
    let (mut readers, mut queue) = (Lists::new(cx), List::new(cx));
    (0..problem.ranges.len()).try_for_each(|_| readers.open())?;
    let mut queued = List::filled(cx, problem.clause_count(), false)?;
    for (at, clause) in problem.clauses().enumerate() {
        cx.burn(clause.len())?;
        let holds = |literal: &Literal, variable: u32| {
            let summands = problem.summands(literal.form);
            literal.allowed() != Interval::ALL
                && summands.binary_search_by_key(&variable, |it| it.variable).is_ok()
        };
        let is_bounded_here = |it: &Summand| {
            is_wide(problem.range(it.variable)) && clause.iter().all(|own| holds(own, it.variable))
        };
        if problem.summands(clause[0].form).iter().any(is_bounded_here) {
            queue.push(at as u32)?;
            queued[at] = true;
            for it in clause.iter().flat_map(|literal| problem.summands(literal.form)) {
                if !problem.range(it.variable).is_bounded() {
                    readers.push(it.variable as usize, at as u32)?;
                }
            }
        }
    }
    let (mut found, mut has_news) = (List::new(cx), false);
    while !queue.is_empty() && !problem.refuted {
        for &at in &queue.take() {
            queued[at as usize] = false;
            found.clear();
            implied_by(problem, problem.clause(at as usize), &mut found)?;
            for &(variable, allowed) in &found {
                let old = problem.range(variable);
                problem.restrict(variable, allowed);
                if is_news(old, problem.range(variable)) {
                    has_news = true;
                    cx.burn(readers.len_of(variable as usize))?;
                    for &reader in readers.get(variable as usize) {
                        if !core::mem::replace(&mut queued[reader as usize], true) {
                            queue.push(reader)?;
                        }
                    }
                }
            }
        }
    }
    Ok(has_news)
}

fn implied_by(
    problem: &Problem<'_>,
    clause: &[Literal],
    found: &mut List<'_, (u32, Interval)>,
) -> Res<()> {
    let first = problem.summands(clause[0].form).iter().map(|it| (it.variable, Interval::EMPTY));
    let wide = first.filter(|it| problem.range(it.0).width() > 1);
    found.extend(wide.take(if clause.len() == 1 { usize::MAX } else { CANDIDATES }))?;
    for literal in clause {
        let summands = problem.summands(literal.form);
        problem.cx.burn(2 + 3 * summands.len())?;
        let activity = Activity::of(problem, summands);
        for (variable, hull) in found.iter_mut() {
            let place = summands.binary_search_by_key(variable, |it| it.variable).ok();
            *hull = hull.hull(place.zip(activity.as_ref()).map_or(Interval::ALL, |(at, sum)| {
                sum.leaves(literal.allowed(), summands[at].coefficient, problem.range(*variable))
            }));
        }
    }
    Ok(())
}
