//! The greatest value of a term. Three methods take turns, with more fuel each round.

use super::{Engine, Strategy};
use crate::budget::{Res, Stop};
use crate::formula::{Features, Formula, Sort, Term};
use crate::num::Int;

const FIRST_FUEL: u64 = 1_000_000;
/// Probing cannot prove that there is no bound, so it gives up on finding one past so many bits.
const LONGEST_STEP: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Incremental search, once quantifiers are eliminated. No bitwise terms.
    Search,
    /// The automaton of all values of the term.
    Automata,
    /// Separate checks of whether a value can be reached, by whichever engine is best at that.
    Probing,
}

/// What earlier turns have found out.
struct Bracket<'a> {
    /// A value that some model has.
    reached: Option<Int<'a>>,
    /// A value that every model stays below.
    refused: Option<Int<'a>>,
    /// How far to aim while nothing is refused.
    step: Int<'a>,
}

impl<'a> Strategy<'_, 'a> {
    /// `None` if there is no greatest value. The formula has a model.
    pub fn maximize(&mut self, formula: Formula, objective: Term) -> Res<Option<Int<'a>>> {
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let has =
            |features| self.store.has(formula, features) || self.store.has(objective, features);
        let suits_search = !has(Features::QUANTIFIER | Features::BITWISE);
        let probes = self.engine == Engine::Unroll || self.engine == Engine::Auto && !suits_search;
        // Automata get less fuel on what search does best.
        let mut running = [
            matches!(self.engine, Engine::Auto | Engine::Search).then_some((Method::Search, 1)),
            (self.engine != Engine::Search)
                .then_some((Method::Automata, if suits_search { 8 } else { 1 })),
            probes.then_some((Method::Probing, 1)),
        ];
        let mut bracket = Bracket { reached: None, refused: None, step: Int::ONE };
        let (mut fuel, mut failure) = (FIRST_FUEL, Stop::Unsupported);
        while running != [None; 3] {
            for at in 0..running.len() {
                let Some((method, divisor)) = running[at] else { continue };
                let alone = running.iter().flatten().count() == 1;
                let share = if alone { u64::MAX } else { fuel / divisor };
                let outcome =
                    cx.slice(share, || self.maximize_by(method, formula, objective, &mut bracket));
                self.store.rewind(mark);
                match outcome {
                    Ok(Some(maximum)) => return Ok(maximum),
                    Ok(None) => {}
                    Err(Stop::Unsupported) => running[at] = None,
                    Err(stop @ (Stop::Memory | Stop::Stack)) => {
                        (running[at], failure) = (None, stop)
                    }
                    Err(stop) => return Err(stop),
                }
            }
            fuel = fuel.saturating_mul(4);
        }
        Err(failure)
    }

    fn maximize_by(
        &mut self,
        method: Method,
        formula: Formula,
        objective: Term,
        bracket: &mut Bracket<'a>,
    ) -> Res<Option<Int<'a>>> {
        let (cx, before) = (self.store.cx(), self.store.cx().used());
        let (engine, maximum) = match method {
            #[cfg(feature = "search")]
            Method::Search => {
                use crate::optimize::maximize;
                let floor = &mut bracket.reached;
                (Engine::Search, maximize(self.store, formula, objective, self.rules, floor))
            }
            #[cfg(feature = "automata")]
            Method::Automata => {
                let mut workshop = crate::solutions::Workshop::new(self.store, self.rules);
                (Engine::Automata, workshop.maximum(formula, objective))
            }
            Method::Probing => return self.probe(formula, objective, bracket).map(Some),
            #[cfg(not(all(feature = "search", feature = "automata")))]
            _ => (Engine::Auto, Err(Stop::Unsupported)),
        };
        self.statistics.charge(engine, cx.used() - before);
        maximum
    }

    /// Aims ever higher until a value is refused, and then halves the gap.
    fn probe(
        &mut self,
        formula: Formula,
        objective: Term,
        bracket: &mut Bracket<'a>,
    ) -> Res<Int<'a>> {
        let (cx, score) = (self.store.cx(), self.store.fresh_var(Sort::Int)?);
        let (scored, mark) = (self.store.equal(score.term(), objective)?, self.store.mark());
        loop {
            let step = match (&bracket.reached, &bracket.refused) {
                (Some(reached), Some(refused)) => {
                    refused.sub(reached, cx)?.div_floor(&Int::from(2), cx)?
                }
                _ if bracket.step.bit_length() > LONGEST_STEP => return Err(Stop::Unsupported),
                _ => bracket.step.clone(),
            };
            let goal = match &bracket.reached {
                Some(reached) if !step.is_positive() => return Ok(reached.clone()),
                Some(reached) => Some(reached.add(&step, cx)?),
                None => None,
            };
            let high = goal.as_ref().map(|goal| self.store.at_least(score.term(), goal));
            let question =
                self.store.and(&[formula, scored, high.unwrap_or(Ok(Formula::TRUE))?])?;
            match self.decide(question)? {
                Some(model) => bracket.reached = Some(model.get(score)),
                None => bracket.refused = Some(goal.ok_or(Stop::Internal)?),
            }
            if bracket.refused.is_none() {
                bracket.step = Int::ONE.add_mul(&step, &step, cx)?;
            }
            self.store.rewind(mark);
        }
    }
}
