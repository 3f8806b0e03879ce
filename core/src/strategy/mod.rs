//! Which engine gets how much fuel: rewrite, split into independent parts, and race the engines
//! on each part. Only fuel and the formula's shape decide, so every machine does the same.

mod optimize;
mod plan;
mod race;
mod statistics;
mod turn;

pub use statistics::{Engine, Statistics};

use crate::budget::{Res, Stop};
use crate::formula::{Features, Formula, Mark, Store, Valuation};
use crate::rewrite::{self, Rules};

/// Fuel for optional rewriting: a base, and so much for each node in the store.
const REWRITING_FUEL: (u64, u64) = (2_000_000, 2_000);

pub struct Strategy<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub engine: Engine,
    pub rules: Rules,
    pub statistics: &'s mut Statistics,
}

struct Found<'a> {
    model: Valuation<'a>,
    /// It is a model of the whole formula as it was before presolve.
    is_of_input: bool,
}

/// Copies the values of the variables that a rewind to `mark` keeps.
fn copy_surviving<'a>(from: &Valuation<'a>, mark: Mark, to: &mut Valuation<'a>) -> Res<()> {
    for (var, value) in from.assigned().iter().filter(|entry| mark.keeps(entry.0)) {
        to.define(*var, value.clone())?;
    }
    Ok(())
}

impl<'a> Strategy<'_, 'a> {
    /// A model of the formula, or `None` if it has none. The store is left as it was.
    pub fn decide(&mut self, formula: Formula) -> Res<Option<Valuation<'a>>> {
        let mark = self.store.mark();
        let model = self.rewrite_and_decide(formula);
        self.store.rewind(mark);
        let Some(found) = model? else { return Ok(None) };
        let mut model = Valuation::new(self.store.cx());
        copy_surviving(&found, mark, &mut model)?;
        Ok(Some(model))
    }

    fn rewrite_and_decide(&mut self, mut formula: Formula) -> Res<Option<Valuation<'a>>> {
        let searches = cfg!(feature = "search")
            && matches!(self.engine, Engine::Auto | Engine::Search | Engine::Unroll);
        #[cfg(feature = "search")]
        if let Some(model) = self.search_as_written(formula)? {
            return Ok(model);
        }
        let simplified = !searches || self.store.has(formula, Features::QUANTIFIER);
        if simplified {
            formula = self.simplify(formula)?;
            formula = rewrite::open_outermost(self.store, formula)?;
        }
        #[cfg(feature = "search")]
        if searches
            // Unrolling alone promises a shortest model, which removing variables would spoil.
            && self.engine != Engine::Unroll
            && self.rules.has(rewrite::Technique::Rewrite)
            && !formula.is_constant()
            && !self.store.has(formula, Features::QUANTIFIER | Features::BITWISE)
            && let Some((presolved, definitions)) =
                self.if_affordable(|store| rewrite::presolve(store, formula))?
        {
            let Some(mut found) = self.decide_parts(presolved, Some(formula), false)? else {
                return Ok(None);
            };
            if !found.is_of_input {
                definitions.complete(self.store, &mut found.model)?;
            }
            return Ok(Some(found.model));
        }
        Ok(self.decide_parts(formula, None, simplified)?.map(|found| found.model))
    }

    fn simplify(&mut self, formula: Formula) -> Res<Formula> {
        let rules = self.rules;
        Ok(self.if_affordable(|store| rewrite::simplify(store, formula, rules))?.unwrap_or(formula))
    }

    /// Runs work that can be done without; `None`, with its nodes forgotten, if it takes too much.
    fn if_affordable<T>(&mut self, work: impl FnOnce(&mut Store<'a>) -> Res<T>) -> Res<Option<T>> {
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let fuel = REWRITING_FUEL.0 + REWRITING_FUEL.1 * self.store.len() as u64;
        match cx.slice(fuel, || work(self.store)) {
            Ok(None) | Err(Stop::Memory | Stop::Stack) => {
                self.store.rewind(mark);
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// A part that no engine can finish does not hide another that has no model. `input` is
    /// what the formula was presolved from.
    fn decide_parts(
        &mut self,
        formula: Formula,
        input: Option<Formula>,
        simplified: bool,
    ) -> Res<Option<Found<'a>>> {
        let mut all = Found { model: Valuation::new(self.store.cx()), is_of_input: false };
        if formula.is_constant() {
            return Ok((formula == Formula::TRUE).then_some(all));
        }
        let mut parts = rewrite::independent_parts(self.store, formula)?;
        let (mut fuel, mut failure) = (race::FIRST_PASS_FUEL, None);
        while !parts.is_empty() {
            let mut waiting = parts.len();
            for &part in &parts.take() {
                let (cx, mark) = (self.store.cx(), self.store.mark());
                let outcome = cx.slice(if waiting == 1 { u64::MAX } else { fuel }, || {
                    self.race(part, input.filter(|_| waiting == 1), simplified)
                });
                self.store.rewind(mark);
                match outcome {
                    Ok(None) => {
                        parts.push(part)?;
                        continue;
                    }
                    Ok(Some(None)) => return Ok(None),
                    Ok(Some(Some(found))) if found.is_of_input => return Ok(Some(found)),
                    Ok(Some(Some(found))) => copy_surviving(&found.model, mark, &mut all.model)?,
                    Err(stop @ (Stop::Memory | Stop::Stack | Stop::Unsupported)) => {
                        failure = Some(stop)
                    }
                    Err(stop) => return Err(stop),
                }
                waiting -= 1;
            }
            fuel = fuel.saturating_mul(8);
        }
        failure.map_or(Ok(Some(all)), Err)
    }
}
