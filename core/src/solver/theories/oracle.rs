//! Questions on the side, about a model or a candidate. Each goes to a kernel of its own, or if it is
//! arithmetic to the complete engines.

use crate::base::budget::{Res, Stop};
use crate::base::mem::Boxed;
use crate::engines::smt::theories::{Model, evaluate::Oracle, value::Sizes};
use crate::formula::{Features, Formula, Sort, Store, Valuation};
use crate::quantifiers::instances::{Answer, Kernel, Question, Settings};
use crate::rewrite::Rules;
use crate::solver::Core;
use crate::solver::portfolio::{Engine, Portfolio, Statistics};

/// For one question about a model. Its quantifier is left undecided if it needs more.
const QUESTION_FUEL: u64 = 5_000_000;

pub struct Aside {
    pub rules: Rules,
}

impl<'a> Core<'a> {
    pub(super) fn with_oracle<T>(
        &mut self,
        work: impl FnOnce(&mut Store<'a>, &mut Aside) -> T,
    ) -> T {
        work(&mut self.store, &mut Aside { rules: self.options.rules })
    }
}

impl Aside {
    /// The store is left as it was.
    pub fn ask<'a>(
        &mut self,
        store: &mut Store<'a>,
        formula: Formula,
        sizes: Option<&Sizes<'a>>,
    ) -> Res<Answer<'a>> {
        let (cx, mark) = (store.cx(), store.mark());
        cx.descend()?;
        let matching_only = store.matching_only && sizes.is_none();
        let mut kernel =
            Kernel::new(cx, Settings { rules: self.rules, matching_only, lasts: false })?;
        let mut answer = cx.without_pauses(|| {
            kernel.assert(store, formula)?;
            kernel.check(store, Question { assumptions: &[], sizes }, self)
        });
        drop(kernel);
        store.rewind(mark);
        if let Ok(Answer::Sat(model) | Answer::Open(model)) = &mut answer {
            model.restrict(cx, mark)?;
        }
        answer
    }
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

impl<'a> Oracle<'a> for Aside {
    fn satisfy(
        &mut self,
        store: &mut Store<'a>,
        formula: Formula,
        sizes: &Sizes<'a>,
    ) -> Res<Option<Boxed<'a, Model<'a>>>> {
        if !store.has(formula, Features::THEORY) {
            let (engine, rules, statistics) =
                (Engine::Auto, self.rules, &mut Statistics::default());
            let found = Portfolio { store, engine, rules, statistics }.decide(formula)?;
            return found.map(|found| extend(store, &found)).transpose();
        }
        match store.cx().slice(QUESTION_FUEL, || self.ask(store, formula, Some(sizes)))? {
            Some(Answer::Sat(model)) => Ok(Some(model)),
            Some(Answer::Unsat(_)) => Ok(None),
            Some(Answer::Open(_)) | None => Err(Stop::Unsupported),
        }
    }
}
