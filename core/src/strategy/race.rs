//! Engines take turns on one formula, with more fuel each round, so a bad first pick costs a small
//! factor.

use super::plan::plan;
use super::turn::{Entrant, Progress};
use super::{Engine, Found, Strategy};
use crate::budget::{Res, Stop};
use crate::formula::Formula;
use crate::mem::List;

const GROWTH: u64 = 3;
/// Fuel for each of several independent parts, before any gets more.
pub const FIRST_PASS_FUEL: u64 = 3_000_000;

impl<'a> Strategy<'_, 'a> {
    /// Unrolling reads `input`, if there is one: presolve rearranges sums for the simplex, and
    /// gates that were equal no longer are.
    pub(super) fn race(
        &mut self,
        formula: Formula,
        input: Option<Formula>,
        simplified: bool,
    ) -> Res<Option<Found<'a>>> {
        let (cx, plan) = (self.store.cx(), plan(self.store, formula, self.engine)?);
        let mut entrants = List::collect(
            cx,
            plan.iter().map(|&(engine, fuel)| Entrant { engine, fuel, progress: Progress::NONE }),
        )?;
        let (mark, mut next, mut failure) = (self.store.mark(), 0, Stop::Unsupported);
        // Once memory is short, no engine keeps any while another works.
        let mut crowded = false;
        while !entrants.is_empty() {
            next %= entrants.len();
            let alone = entrants.len() == 1;
            let had_company = entrants
                .iter()
                .enumerate()
                .any(|(at, it)| at != next && !matches!(it.progress, Progress::None(_)));
            let (entrant, before) = (&mut entrants[next], cx.used());
            let input = input.filter(|_| entrant.engine == Engine::Unroll);
            let outcome = self.turn(
                entrant,
                input.unwrap_or(formula),
                simplified,
                if alone { u64::MAX } else { entrant.fuel },
            );
            self.statistics.charge(entrant.engine, cx.used() - before);
            match outcome {
                Ok(Some(model)) => {
                    self.statistics.answered_by = Some(entrant.engine);
                    return Ok(model.map(|model| Found { model, is_of_input: input.is_some() }));
                }
                Ok(None) => {
                    entrant.fuel = entrant.fuel.saturating_mul(GROWTH);
                    next += 1;
                }
                Err(Stop::Memory) if had_company => crowded = true,
                Err(stop @ (Stop::Memory | Stop::Stack | Stop::Unsupported)) => {
                    let retired = entrant.engine;
                    entrants.retain(|it| it.engine != retired);
                    failure = if stop == Stop::Unsupported { failure } else { stop };
                }
                Err(stop) => return Err(stop),
            }
            if crowded {
                entrants.iter_mut().for_each(|it| it.progress = Progress::NONE);
            }
            if entrants.iter().all(|it| matches!(it.progress, Progress::None(_))) {
                self.store.rewind(mark);
            }
        }
        Err(failure)
    }
}
