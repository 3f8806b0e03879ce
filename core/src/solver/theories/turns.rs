//! The lemmas and the complete engines, in turns, on a question beyond linear arithmetic.

use super::parts::Parts;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List};
use crate::base::scheduler::restarting;
use crate::engines::smt::Counters;
use crate::engines::smt::theories::{Model, evaluate::Oracle, value::Sizes};
use crate::formula::{Features, Formula, Scheduler, Sort, Store, Valuation};
use crate::quantifiers::instances::{Answer, Engine, Question};
use crate::rewrite::Rules;

/// For one question about a model. Its quantifier is left undecided if it needs more.
const QUESTION_FUEL: u64 = 5_000_000;
/// The first turn of the lemmas, which ends nine in ten of verifiers' goals many times over.
const FIRST_TURN: u64 = 2_000_000;
/// Both start again each round, which wastes at most a third of the last round's fuel.
const GROWTH: u64 = 4;

/// The complete engines: a model of a formula of linear arithmetic, or `None` if it has none.
pub type Complete<'f, 'a> =
    &'f mut dyn FnMut(&mut Store<'a>, Formula) -> Res<Option<Valuation<'a>>>;

pub struct Theories<'f, 'a> {
    pub complete: Complete<'f, 'a>,
    pub rules: Rules,
    pub counters: Counters,
}

impl<'a> Theories<'_, 'a> {
    /// The store is left as it was.
    pub fn decide(
        &mut self,
        store: &mut Store<'a>,
        assertions: &[Formula],
        assumptions: &[Formula],
    ) -> Res<Answer<'a>> {
        let mark = store.mark();
        let (rules, matching_only) = (self.rules, store.matching_only);
        let question = Question { assertions, assumptions, sizes: None, rules, matching_only };
        let answer = self.take_turns(store, question);
        store.rewind(mark);
        answer
    }

    /// The lemmas on the whole question and the complete engines on its arithmetic, each afresh
    /// with more fuel, until the arithmetic is decided.
    fn take_turns(&mut self, store: &mut Store<'a>, question: Question<'_, 'a>) -> Res<Answer<'a>> {
        let cx = store.cx();
        let mut outcome = cx.slice(FIRST_TURN, || self.ask(store, question)).transpose();
        if is_final(&outcome) {
            return outcome.unwrap_or(Err(Stop::Internal));
        }
        let parts = Parts::new(store, [question.assertions, question.assumptions])?;
        // Once matching has run dry, only arithmetic that the lemmas cannot decide is worth a turn.
        if question.matching_only
            && !store.has(parts.pure, Features::QUANTIFIER | Features::BITWISE)
            && let Some(outcome) = outcome
        {
            return outcome;
        }
        let shares =
            [u64::from(parts.pure != Formula::TRUE), u64::from(outcome.is_none()) * GROWTH];
        let scheduler = Scheduler::with(store, GROWTH, &shares.map(|it| it * FIRST_TURN))?;
        let decided = scheduler.finish(store, |store, turn| {
            if turn.task == 0 {
                return match restarting(cx, || (self.complete)(store, parts.pure)) {
                    Err(Stop::Unsupported | Stop::Memory) => Ok(None),
                    decision => decision.map(|it| Some(Some(it))),
                };
            }
            outcome = cx.slice(cx.turn_left(), || self.ask(store, question)).transpose();
            outcome.as_ref().map(|_| is_final(&outcome).then_some(None)).ok_or(Stop::Pause)
        });
        let mut found = match decided?.flatten() {
            Some(Some(found)) => found,
            Some(None) => return parts.core(store, question.assumptions).map(Answer::Unsat),
            None => return outcome.unwrap_or(Err(Stop::Internal)),
        };
        drop(outcome);
        let assertions = &parts.rest(store, question.assertions)?;
        let mut assumptions = List::new(cx);
        for &assumption in question.assumptions {
            if !parts.is_apart(store, assumption)? {
                assumptions.push(assumption)?;
            }
        }
        let mut answer =
            self.ask(store, Question { assertions, assumptions: &assumptions, ..question })?;
        if let Answer::Sat(model) | Answer::Open(model) = &mut answer {
            parts.merge(store, &mut found, model)?;
        }
        Ok(answer)
    }

    fn ask(&mut self, store: &mut Store<'a>, question: Question<'_, 'a>) -> Res<Answer<'a>> {
        let (cx, mark) = (store.cx(), store.mark());
        cx.descend()?;
        let mut engine = Boxed::new(cx, Engine::new(store, question)?)?;
        let mut answer = engine.run(store, self);
        self.counters.conflicts += engine.ground.sat.conflicts;
        self.counters.pivots += engine.ground.graph.arithmetic.simplex.pivots;
        drop(engine);
        store.rewind(mark);
        if let Ok(Answer::Sat(model) | Answer::Open(model)) = &mut answer {
            model.restrict(cx, mark)?;
        }
        answer
    }
}

/// Whether a turn has ended the check. `None` is one that ran out.
fn is_final(outcome: &Option<Res<Answer<'_>>>) -> bool {
    !matches!(outcome, None | Some(Ok(Answer::Open(_)) | Err(Stop::Unsupported)))
}

/// The model that gives the constants of arithmetic these values, and says nothing else.
pub fn extend<'a>(store: &Store<'a>, valuation: &Valuation<'a>) -> Res<Boxed<'a, Model<'a>>> {
    let mut model = Model::new(store.cx())?;
    for (var, number) in valuation.assigned() {
        let value = match store.sort(*var) {
            Sort::Bool => (!number.is_zero()).into(),
            Sort::Int => model.values.number(number.clone())?,
        };
        model.constants.add((*var).into(), value)?;
    }
    model.divide_by_zero(store.cx(), valuation)?;
    Ok(model)
}

/// The values of the constants of arithmetic.
pub fn valuation<'a>(store: &Store<'a>, model: &Model<'a>) -> Res<Valuation<'a>> {
    let mut valuation = Valuation::new(store.cx());
    for &(constant, value) in
        model.constants.entries().iter().filter(|it| store.head(it.0).is_none())
    {
        valuation.define(constant.var(), model.values.as_number(value)?)?;
    }
    Ok(valuation)
}

impl<'a> Oracle<'a> for Theories<'_, 'a> {
    fn satisfy(
        &mut self,
        store: &mut Store<'a>,
        formula: Formula,
        sizes: &Sizes<'a>,
    ) -> Res<Option<Boxed<'a, Model<'a>>>> {
        if !store.has(formula, Features::THEORY) {
            return (self.complete)(store, formula)?.map(|found| extend(store, &found)).transpose();
        }
        let question = Question {
            assertions: &[formula],
            assumptions: &[],
            sizes: Some(sizes),
            rules: self.rules,
            matching_only: false,
        };
        match store.cx().slice(QUESTION_FUEL, || self.ask(store, question))? {
            Some(Answer::Sat(model)) => Ok(Some(model)),
            Some(Answer::Unsat(_)) => Ok(None),
            Some(Answer::Open(_)) | None => Err(Stop::Unsupported),
        }
    }
}
