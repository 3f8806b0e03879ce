//! The greatest value of a term: by search, by automata, or by both in turn.

use super::{Engine, Strategy};
use crate::budget::{Res, Stop};
use crate::formula::{Features, Formula, Term};
use crate::num::Int;

const FIRST_FUEL: u64 = 1_000_000;

impl<'a> Strategy<'_, 'a> {
    /// `None` if there is no greatest value. The formula has a model.
    pub fn maximize(&mut self, formula: Formula, objective: Term) -> Res<Option<Int<'a>>> {
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let by_search = matches!(self.engine, Engine::Auto | Engine::Search);
        // The methods still in the running: search, and automata.
        let mut running = [by_search, self.engine != Engine::Search];
        let (mut fuel, mut failure) = (FIRST_FUEL, Stop::Unsupported);
        // Search keeps its best value between turns. Automata get less on what search does best.
        let mut best = None;
        let divisor = if self.store.has(formula, Features::QUANTIFIER) { 1 } else { 8 };
        while running != [false; 2] {
            for method in 0..2 {
                if !running[method] {
                    continue;
                }
                let share =
                    if running[1 - method] { fuel / [1, divisor][method] } else { u64::MAX };
                let (engine, before) = ([Engine::Search, Engine::Automata][method], cx.used());
                let outcome =
                    cx.slice(share, || self.maximize_by(engine, formula, objective, &mut best));
                self.statistics.charge(engine, cx.used() - before);
                self.store.rewind(mark);
                match outcome {
                    Ok(Some(maximum)) => return Ok(maximum),
                    Ok(None) => {}
                    Err(Stop::Unsupported) => running[method] = false,
                    Err(stop @ (Stop::Memory | Stop::Stack)) => {
                        (running[method], failure) = (false, stop)
                    }
                    Err(stop) => return Err(stop),
                }
            }
            fuel = fuel.saturating_mul(4);
        }
        Err(failure)
    }

    #[cfg_attr(not(feature = "search"), allow(unused_variables))]
    fn maximize_by(
        &mut self,
        engine: Engine,
        formula: Formula,
        objective: Term,
        best: &mut Option<Int<'a>>,
    ) -> Res<Option<Int<'a>>> {
        match engine {
            #[cfg(feature = "search")]
            Engine::Search => {
                crate::search::quantifiers::maximize(self.store, formula, objective, best)
            }
            #[cfg(feature = "automata")]
            Engine::Automata => {
                crate::solutions::Workshop::new(self.store, self.rules).maximum(formula, objective)
            }
            _ => Err(Stop::Unsupported),
        }
    }
}
