//! Engines take turns on one formula, with more fuel each round, so a bad first pick costs a small
//! factor. Search resumes where it paused; automata start again, and hold no memory between turns.

use super::plan::plan;
use super::{Engine, Found, Strategy};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Valuation};
use crate::mem::List;
#[cfg(feature = "search")]
use crate::{mem::Boxed, search};

const GROWTH: u64 = 3;
/// Fuel for each of several independent parts, before any gets more.
pub const FIRST_PASS_FUEL: u64 = 3_000_000;

/// For each node in the store.
#[cfg(feature = "search")]
const AS_WRITTEN_FUEL: u64 = 10_000;

/// `None` if the turn's fuel was not enough; else a model, if there is one.
type Turn<'a> = Res<Option<Option<Valuation<'a>>>>;

struct Entrant<'a> {
    engine: Engine,
    fuel: u64,
    progress: Progress<'a>,
}

/// What an engine keeps between turns.
enum Progress<'a> {
    None(core::marker::PhantomData<&'a ()>),
    #[cfg(feature = "search")]
    Search(Boxed<'a, search::quantifiers::Player<'a>>),
    #[cfg(feature = "unroll")]
    Unroll(Boxed<'a, search::unroll::Unroller<'a>>),
}

impl Progress<'_> {
    const NONE: Self = Self::None(core::marker::PhantomData);
}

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

    #[cfg_attr(not(all(feature = "search", feature = "automata")), allow(unused_variables))]
    fn turn(
        &mut self,
        entrant: &mut Entrant<'a>,
        formula: Formula,
        simplified: bool,
        fuel: u64,
    ) -> Turn<'a> {
        match entrant.engine {
            #[cfg(feature = "search")]
            Engine::Search => self.search(&mut entrant.progress, formula, fuel),
            #[cfg(feature = "unroll")]
            Engine::Unroll => self.unroll(&mut entrant.progress, formula, fuel),
            #[cfg(feature = "automata")]
            engine @ (Engine::Derivatives | Engine::Classic | Engine::Automata) => {
                let (cx, mark) = (self.store.cx(), self.store.mark());
                let outcome = cx.slice(fuel, || self.automata(engine, formula, simplified));
                self.store.rewind(mark);
                outcome
            }
            _ => Err(Stop::Unsupported),
        }
    }

    /// Gives search one turn before any rewriting, where that is likely to be enough.
    #[cfg(feature = "search")]
    pub(super) fn search_as_written(&mut self, formula: Formula) -> Turn<'a> {
        if !matches!(self.engine, Engine::Auto | Engine::Search)
            || !super::plan::is_mostly_boolean(self.store, formula)?
        {
            return Ok(None);
        }
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let (before, fuel) = (cx.used(), AS_WRITTEN_FUEL * self.store.len() as u64);
        let outcome = self.search(&mut Progress::None(core::marker::PhantomData), formula, fuel);
        self.statistics.charge(Engine::Search, cx.used() - before);
        match outcome {
            Ok(None) | Err(Stop::Memory | Stop::Stack) => {
                self.store.rewind(mark);
                Ok(None)
            }
            outcome => {
                self.statistics.answered_by = Some(Engine::Search);
                outcome
            }
        }
    }

    #[cfg(feature = "search")]
    fn search(&mut self, progress: &mut Progress<'a>, formula: Formula, fuel: u64) -> Turn<'a> {
        let cx = self.store.cx();
        let mut player = match core::mem::replace(progress, Progress::NONE) {
            Progress::Search(player) => player,
            _ => search::quantifiers::Player::new(self.store, formula)?,
        };
        let before = player.search().counters();
        let outcome = player.play(self.store, &[], cx.used().saturating_add(fuel));
        self.statistics.count_search(before, player.search().counters());
        Ok(match outcome? {
            search::Outcome::Sat => {
                Some(Some(core::mem::replace(&mut player.model, Valuation::new(cx))))
            }
            search::Outcome::Unsat => Some(None),
            search::Outcome::Paused => {
                *progress = Progress::Search(player);
                None
            }
        })
    }

    #[cfg(feature = "unroll")]
    fn unroll(&mut self, progress: &mut Progress<'a>, formula: Formula, fuel: u64) -> Turn<'a> {
        // Where search applies, it does better unless the variables are bounded.
        let has_rival = self.engine == Engine::Auto
            && !self.store.has(formula, crate::formula::Features::BITWISE);
        let mut unroller = match core::mem::replace(progress, Progress::NONE) {
            Progress::Unroll(unroller) => unroller,
            _ if has_rival && !search::unroll::suits(self.store, formula)? => {
                return Err(Stop::Unsupported);
            }
            _ => search::unroll::Unroller::new(self.store, formula)?,
        };
        if has_rival && !unroller.is_bounded() {
            return Err(Stop::Unsupported);
        }
        let before = unroller.conflicts();
        let outcome = unroller.run(self.store, fuel);
        self.statistics.conflicts += unroller.conflicts() - before;
        Ok(match outcome? {
            search::Outcome::Sat => Some(Some(unroller.model(self.store)?)),
            search::Outcome::Unsat => Some(None),
            search::Outcome::Paused => {
                *progress = Progress::Unroll(unroller);
                None
            }
        })
    }

    /// The model may also give values to variables newer than `formula`.
    #[cfg(feature = "automata")]
    fn automata(
        &mut self,
        engine: Engine,
        mut formula: Formula,
        simplified: bool,
    ) -> Res<Option<Valuation<'a>>> {
        use crate::automata::{Construction, Counters, solve};
        use crate::rewrite::{lower, open_outermost};
        let construction = match engine {
            Engine::Derivatives => Construction::Derivatives,
            Engine::Classic => Construction::Classic,
            _ => Construction::Mixed,
        };
        if !simplified {
            formula = self.simplify(formula)?;
        }
        formula = lower(self.store, formula, self.rules)?;
        formula = open_outermost(self.store, formula)?;
        let mut counters = Counters::default();
        let model = solve(self.store, formula, construction, self.rules, &mut counters);
        self.statistics.states += counters.states;
        model
    }
}
