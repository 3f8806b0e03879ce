//! From a formula to its parts: the steps that come before any race.

use super::team::Team;
use super::{Decision, Engine, Form, Portfolio, search, shares};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, locals, resumable};
use crate::base::scheduler::Turn;
use crate::formula::{Features, Formula, Mark, Scheduler, Valuation};
use crate::rewrite::blocks::with_elimination;
use crate::rewrite::{self, Definitions, Rules, Technique};

/// The store before a question. Once it has not fitted the arena: its cases, negated, last first.
struct Question<'a>(Mark, List<'a, Formula>);

/// One turn of one engine before the rest of the work, while that turn lasts.
struct Opening<'a>(Option<(Engine, Scheduler<'a>)>);

struct Simplified<'a> {
    formula: Formula,
    form: Form,
    team: Team<'a>,
    opening: Opening<'a>,
    /// Once presolve has had its chance.
    presolved: Option<Option<(Formula, Definitions<'a>)>>,
}

locals!(Question, Opening, Simplified);

impl<'a> Portfolio<'_, 'a> {
    /// The store is left as it was.
    pub fn decide(&mut self, formula: Formula) -> Res<Decision<'a>> {
        self.atomically(|portfolio| portfolio.decide_task(formula))
    }

    /// Like [`Portfolio::decide`], but it may pause.
    #[inline(never)]
    pub fn decide_task(&mut self, formula: Formula) -> Res<Decision<'a>> {
        let cx = self.store.cx();
        resumable!(self.store, Question, Question(self.store.mark(), List::new(cx)), |Question(
            mark,
            cases,
        )| loop {
            let outcome = self.decide_case(cases.last().map_or(formula, |&case| !case));
            self.store.rewind_after(*mark, &outcome);
            match outcome {
                Ok(Some(found)) => {
                    let mut model = Valuation::new(cx);
                    return model.adopt(&found, *mark).map(|()| Some(model));
                }
                Ok(None) if cases.len() > 1 => _ = cases.pop(),
                // A disjunction that does not fit the arena may fit a case at a time.
                Err(Stop::Memory) if cases.is_empty() && self.store.is_conjunction(!formula) => {
                    *cases = self.store.conjuncts(!formula)?;
                    cases.reverse();
                }
                outcome => return outcome,
            }
        })
    }

    fn decide_case(&mut self, formula: Formula) -> Res<Decision<'a>> {
        #[cfg(feature = "theories")]
        if self.store.has_products(formula) {
            return self.decide_products(formula);
        }
        let rest = |it: &mut Self| {
            with_elimination(
                it,
                formula,
                it.rules,
                shares::BEFORE_BLOCKS,
                &mut Self::simplify_and_decide,
            )
        };
        if !Engine::Search.is_built() || !Rules::ALL.has(Technique::Rewrite) {
            return rest(self);
        }
        let start = |it: &mut Self| {
            let fuel = shares::as_written(it.store, formula, it.engine)?;
            it.opening(fuel.map(|fuel| (Engine::Search, fuel)))
        };
        resumable!(self.store, Opening, start(self)?, |opening| {
            let search = &mut |it: &mut Self, turn: &mut Turn, engine| {
                search::decide(it, turn, engine, formula, Form::Whole)
            };
            self.open(opening, search)?.map_or_else(|| rest(self), Ok)
        })
    }

    fn opening(&mut self, turn: Option<(Engine, u64)>) -> Res<Opening<'a>> {
        let Some((engine, fuel)) = turn else { return Ok(Opening(None)) };
        Ok(Opening(Some((engine, Scheduler::with(self.store, 0, &[fuel])?))))
    }

    /// The decision that an opening turn reaches, if any.
    #[inline(never)]
    fn open(
        &mut self,
        Opening(opening): &mut Opening<'a>,
        work: &mut dyn FnMut(&mut Self, &mut Turn, Engine) -> Res<Decision<'a>>,
    ) -> Res<Option<Decision<'a>>> {
        let Some((engine, scheduler)) = opening else { return Ok(None) };
        let (engine, step) =
            (*engine, &mut |it: &mut Self, turn: &mut Turn| work(it, turn, *engine).map(Some));
        match self.charging(engine, |it| scheduler.run(it, step)) {
            Ok(None) | Err(Stop::Memory | Stop::Stack | Stop::Unsupported) => *opening = None,
            outcome => return outcome.inspect(|_| self.statistics.answered_by = Some(engine)),
        }
        Ok(None)
    }

    fn searches(&self) -> bool {
        Engine::Search.is_built()
            && matches!(self.engine, Engine::Auto | Engine::Search | Engine::Unroll)
    }

    #[inline(never)]
    fn simplified(&mut self, mut formula: Formula) -> Res<Simplified<'a>> {
        let (mut form, mut team) = (Form::Part, Team::default());
        let is_as_written = self.searches() || self.engine.specialist().is_some();
        if !is_as_written || self.store.has(formula, Features::QUANTIFIER) {
            (formula, form) = (self.simplify(formula)?, Form::SimplifiedPart);
            formula = rewrite::open_outermost(self.store, formula)?;
        }
        let early = team.early_turn(self, formula)?;
        Ok(Simplified { formula, form, team, opening: self.opening(early)?, presolved: None })
    }

    fn presolve(&mut self, formula: Formula) -> Res<Option<(Formula, Definitions<'a>)>> {
        let applies = self.searches()
            // Unrolling alone promises a shortest model, which removing variables would spoil.
            && self.engine != Engine::Unroll
            && self.rules.has(Technique::Rewrite)
            && !formula.is_constant()
            && !self.store.has(formula, Features::QUANTIFIER | Features::BITWISE);
        if applies {
            self.if_affordable(|store| rewrite::presolve(store, formula))
        } else {
            Ok(None)
        }
    }

    fn simplify_and_decide(&mut self, formula: Formula) -> Res<Decision<'a>> {
        resumable!(self.store, Simplified, self.simplified(formula)?, |it| {
            let Simplified { formula, form, ref mut team, ref mut opening, ref mut presolved } =
                *it;
            let early = &mut |it: &mut Self, turn: &mut Turn, engine| {
                team.decide(it, turn, engine, formula)
            };
            if !Engine::SPECIALISTS.is_empty()
                && let Some(decision) = self.open(opening, early)?
            {
                return Ok(decision);
            } else if self.engine.specialist().is_some() {
                return Ok(self.race(formula, Form::Whole, None, team)?.0);
            } else if self.rules.has_any() && presolved.is_none() {
                self.store.cx().pause_point()?;
                *presolved = Some(self.presolve(formula)?);
            }
            let (true, Some(Some((presolved, definitions)))) = (self.rules.has_any(), presolved)
            else {
                return Ok(self.decide_parts(formula, form, None, team)?.0);
            };
            let (mut decision, form) =
                self.decide_parts(*presolved, Form::Part, Some(formula), team)?;
            if let Some(model) = decision.as_mut().filter(|_| form != Form::Whole) {
                definitions.complete(self.store, model)?;
            }
            Ok(decision)
        })
    }
}
