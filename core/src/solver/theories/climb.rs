//! The greatest value of a term beyond arithmetic. Two methods take turns on one bracket: checks
//! under a bound, and the portfolio's own methods on the abstraction. The latter's bounds hold, and
//! its models are candidates.

use super::abstraction::Abstraction;
use super::candidate::Confirmed;
use super::race::Finding;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::Turn;
use crate::engines::smt::theories::{Evaluator, Model};
use crate::formula::{Features, Formula, Scheduler, Term, Valuation};
use crate::solver::Core;
use crate::solver::optimize::{Bracket, Climb, Maximum, Probe};

/// With products or axioms no ray may be found, so it gives up on a bound past so many more bits.
const LONGEST_GOAL: usize = 1 << 12;
/// Looking for a ray costs a search of its own, so it follows only one gain in so many.
const GAINS_PER_RAY: u32 = 4;

struct Methods<'a> {
    scheduler: Scheduler<'a>,
    probing_place: usize,
    /// The value in the interpretation.
    best: Int<'a>,
}

struct Probing<'a> {
    /// What the formula says beyond the assertions, then the goal if one is pending.
    assumed: List<'a, Formula>,
    given: usize,
    goal: Option<Int<'a>>,
    longest: usize,
    gains: u32,
}

struct Relaxing<'a>(Abstraction<'a>, Bracket<'a>);

locals!(Methods, Probing, Relaxing);

impl<'a> Core<'a> {
    /// This is a task. The bracket may stop short of the greatest value.
    pub(in crate::solver) fn maximize(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        if self.leave_theories(climb)? {
            return self.portfolio().maximize(climb);
        }
        let start = |core: &mut Self, climb: &Climb<'_, 'a>| {
            core.extend_model(&climb.bracket.model)?;
            let (scheduler, probing_place) =
                core.contestants(true, &[climb.formula.into(), climb.objective.into()])?;
            Ok(Methods { scheduler, probing_place, best: climb.bracket.reached.clone() })
        };
        resumable!(
            self.store,
            Methods,
            start(self, climb)?,
            |Methods { scheduler, probing_place, best }| {
                *best = best.clone().max(climb.bracket.reached.clone());
                let maximum = scheduler.run(self, |core, turn| match turn.task == *probing_place {
                    true => core.probe(climb, best).map(Some),
                    false => core.relax(turn, climb, best),
                });
                maximum?.ok_or(Stop::Unsupported)
            }
        )
    }

    /// For a method from outside: puts the best model where it is kept from now on. Unless the climb is
    /// arithmetic, returns what its checks must assume.
    #[cfg(feature = "optimize")]
    pub(in crate::solver) fn begin_climb(
        &mut self,
        climb: &mut Climb<'_, 'a>,
    ) -> Res<Option<List<'a, Formula>>> {
        if self.leave_theories(climb)? {
            return Ok(None);
        }
        self.extend_model(&climb.bracket.model)?;
        self.beyond_assertions(climb.formula).map(Some)
    }

    /// A core of the assumptions, or else the bracket is offered a model of them. This is a task.
    #[cfg(feature = "optimize")]
    pub(in crate::solver) fn climb_under(
        &mut self,
        assumed: &[Formula],
        climb: &mut Climb<'_, 'a>,
    ) -> Res<Option<List<'a, Formula>>> {
        match self.find(assumed)? {
            Finding::Unsat { core, .. } => Ok(Some(core)),
            Finding::Sat(model) => {
                let value =
                    self.offer(model, climb.objective, &mut climb.bracket.reached.clone())?;
                climb.bracket.advance(value, &Valuation::new(self.cx())).map(|()| None)
            }
            Finding::Open(_) => Err(Stop::Unsupported),
        }
    }

    /// Whether the climb is arithmetic. If so, its bracket has the best model from now on.
    fn leave_theories(&mut self, climb: &mut Climb<'_, 'a>) -> Res<bool> {
        if self.store.has(climb.formula, Features::THEORY)
            || self.store.has(climb.objective, Features::THEORY)
        {
            return Ok(false);
        }
        self.interpretation.give_values(&self.store, &mut climb.bracket.model)?;
        self.interpretation.forget();
        Ok(true)
    }

    /// Makes a model the interpretation, if it is better. Returns its value.
    fn offer(
        &mut self,
        mut model: Boxed<'a, Model<'a>>,
        objective: Term,
        best: &mut Int<'a>,
    ) -> Res<Int<'a>> {
        let value = self.scratch(|core| {
            core.with_oracle(|store, oracle| {
                Evaluator::new(store, &mut model, oracle).number(objective)
            })
        })?;
        if value > *best {
            self.interpretation.adopt(&self.store, model)?;
            *best = value.clone();
        }
        Ok(value)
    }

    fn probe(&mut self, climb: &mut Climb<'_, 'a>, best: &mut Int<'a>) -> Res<Maximum<'a>> {
        let (cx, formula, objective) = (self.cx(), climb.formula, climb.objective);
        let longest = best.bit_length() + LONGEST_GOAL;
        let start = |assumed: List<'a, Formula>| Probing {
            given: assumed.len(),
            assumed,
            goal: None,
            longest,
            gains: 0,
        };
        resumable!(self.store, Probing, start(self.beyond_assertions(formula)?), |it| {
            climb.close(&mut it.goal, &mut |goal, is_bounded| {
                if !is_bounded && goal.bit_length() > it.longest {
                    return Err(Stop::Unsupported);
                } else if it.assumed.len() == it.given {
                    it.assumed.push(self.store.at_least(objective, goal)?)?;
                }
                let finding = self.find(&it.assumed)?;
                it.assumed.truncate(it.given);
                let value = match finding {
                    Finding::Sat(model) => self.offer(model, objective, best)?,
                    Finding::Unsat { .. } => return Ok(Probe::Refused),
                    Finding::Open(_) => return Err(Stop::Unsupported),
                };
                it.gains += 1;
                if value < *goal {
                    return Err(Stop::Internal);
                } else if !is_bounded
                    && it.gains.is_multiple_of(GAINS_PER_RAY)
                    && self.has_ray(formula, objective)?
                {
                    return Ok(Probe::Unbounded);
                }
                Ok(Probe::Reached(value, Valuation::new(cx)))
            })
        })
    }

    /// It leaves once it has the greatest value of the abstraction, unless that is reached.
    fn relax(
        &mut self,
        turn: &mut Turn,
        climb: &mut Climb<'_, 'a>,
        best: &mut Int<'a>,
    ) -> Res<Option<Maximum<'a>>> {
        let (cx, formula, objective) = (self.cx(), climb.formula, climb.objective);
        self.make_room(turn);
        let open = |core: &Self, outer: &Bracket<'a>| {
            let mut bracket = Bracket::new(cx, Valuation::new(cx));
            bracket.open(core.store.mark(), outer.reached.clone());
            bracket.refused = outer.refused.clone();
            bracket
        };
        let start = |core: &mut Self, turn: &Turn, outer: &Bracket<'a>| {
            let abstraction = turn.bounded(cx, || {
                Abstraction::new(&mut core.store, formula, Some(objective.into()))
            })?;
            Ok(Relaxing(abstraction, open(core, outer)))
        };
        resumable!(self.store, Relaxing, start(self, turn, climb.bracket)?, |Relaxing(
            abstraction,
            bracket,
        )| loop {
            let (formula, own) = (abstraction.formula, abstraction.images.term(objective));
            bracket.advance(best.clone(), &Valuation::new(cx))?;
            let (before, watch) = (bracket.reached.clone(), &mut |_: &Bracket<'a>| {});
            let inner = &mut Climb { formula, objective: own, bracket, watch };
            let maximum = turn.bounded(cx, || self.portfolio().maximize(inner));
            // The best model so far is worth a little work past a limit, as is its check.
            if maximum.as_ref().is_err_and(|it| it.ends_the_call()) {
                self.begin_building();
            }
            if bracket.reached > before && maximum != Err(Stop::Slice) {
                let demand = self.store.at_least(objective, &bracket.reached)?;
                if let Confirmed::Model(model) =
                    self.confirm_briefly(abstraction, &mut bracket.model, demand)?
                {
                    let value = self.offer(model, objective, best)?;
                    climb.bracket.advance(value, &Valuation::new(cx))?;
                }
            }
            let past =
                maximum.iter().flatten().map(|it| it.add(&Int::ONE, cx)).next().transpose()?;
            past.or(bracket.refused.clone()).into_iter().for_each(|it| climb.refuse(it));
            match maximum {
                Ok(Some(maximum)) if maximum == *best => return Ok(Some(Some(maximum))),
                Err(Stop::Pause) if bracket.reached <= *best => return Err(Stop::Pause),
                Ok(_) | Err(Stop::Unsupported | Stop::Pause) if abstraction.refine() => {
                    self.store.frames.abandon();
                    *bracket = open(self, climb.bracket);
                }
                Ok(_) | Err(Stop::Unsupported) => return Ok(None),
                Err(stop) => return Err(stop),
            }
        })
    }
}
