//! The greatest value of a term. The methods take turns on one bracket.

use super::shares::{self, METHODS, Method};
use super::{Engine, Portfolio, automata, search, steady};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::Turn;
use crate::formula::{Features, Mark, Scheduler, Sort, Var};
use crate::rewrite::blocks::read_maximum;
use crate::solver::optimize::{Climb, Maximum, Probe};

/// Probing cannot prove that there is no bound, so it gives up on finding one past so many bits.
const LONGEST_GOAL: usize = 1 << 12;

struct Methods<'a> {
    scheduler: Scheduler<'a>,
    mark: Mark,
    has_steady: bool,
}

struct Probing<'a> {
    score: Var,
    mark: Mark,
    longest: usize,
    goal: Option<Int<'a>>,
}

locals!(Methods, Probing);

impl<'a> Portfolio<'_, 'a> {
    /// This is a task. The bracket may stop short of the greatest value.
    pub fn maximize(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        #[cfg(feature = "theories")]
        if self.store.has_products(climb.formula) || self.store.has_products(climb.objective) {
            return self.maximize_products(climb);
        }
        if Engine::only_built() == Some(Engine::Search) && !cfg!(feature = "blocks") {
            return self.climb_by(Method::Ascent, &mut Turn::endless(), climb);
        }
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let has = |it| self.store.has(climb.formula, it) || self.store.has(climb.objective, it);
        let (is_quantified, is_bitwise) = (has(Features::QUANTIFIER), has(Features::BITWISE));
        let start = |it: &mut Self| {
            let mut scheduler = Scheduler::new(it.store, shares::GROWTH);
            for method in &METHODS {
                scheduler.add(method.share(it.engine, is_quantified, is_bitwise))?;
            }
            Ok(Methods { scheduler, mark, has_steady: false })
        };
        resumable!(self.store, Methods, start(self)?, |Methods { scheduler, mark, has_steady }| {
            let maximum = scheduler.run(self, |it, turn| {
                let method = METHODS[turn.task];
                if !Engine::SPECIALISTS.is_empty()
                    && turn.is_fresh
                    && *has_steady
                    && method != Method::Steady
                {
                    turn.cut(cx, method.beside_steady(turn.fuel))?;
                }
                let outcome = it.climb_by(method, turn, climb);
                if method == Method::Steady {
                    *has_steady = matches!(outcome, Err(Stop::Pause));
                }
                outcome.map(Some)
            });
            self.store.rewind_after(*mark, &maximum);
            maximum?.ok_or(Stop::Unsupported)
        })
    }

    fn climb_by(
        &mut self,
        method: Method,
        turn: &mut Turn,
        climb: &mut Climb<'_, 'a>,
    ) -> Res<Maximum<'a>> {
        match method {
            Method::Steady => steady::maximize(self, turn, climb),
            Method::ReadOff => {
                read_maximum(self.store, turn, (climb.formula, climb.objective), self.rules)
            }
            Method::Ascent => search::maximize(self, turn, climb),
            Method::Automata => automata::maximize(self, turn, climb),
            Method::Probing => turn.bounded(self.store.cx(), || self.probe(climb)),
        }
    }

    #[inline(never)]
    fn probe(&mut self, climb: &mut Climb<'_, 'a>) -> Res<Maximum<'a>> {
        let (formula, objective) = (climb.formula, climb.objective);
        let start = |it: &mut Self| {
            let (score, longest) =
                (it.store.fresh_var(Sort::Int)?, climb.bracket.reached.bit_length() + LONGEST_GOAL);
            Ok(Probing { score, mark: it.store.mark(), longest, goal: None })
        };
        resumable!(
            self.store,
            Probing,
            start(self)?,
            |&mut Probing { score, mark, longest, ref mut goal }| {
                climb.close(goal, &mut |goal, is_bounded| {
                    if !is_bounded && goal.bit_length() > longest {
                        return Err(Stop::Unsupported);
                    }
                    let parts = [
                        formula,
                        self.store.equal(score.term(), objective)?,
                        self.store.at_least(score.term(), goal)?,
                    ];
                    let question = self.store.and(&parts)?;
                    let model = self.decide_task(question)?;
                    self.store.rewind(mark);
                    Ok(model
                        .map_or(Probe::Refused, |model| Probe::Reached(model.get(score), model)))
                })
            }
        )
    }
}
