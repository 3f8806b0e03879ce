//! The portfolio, as the methods that count and list see it.

use super::optimize::{Bracket, Climb};
use super::portfolio::{Engine, Portfolio, Statistics};
use crate::base::budget::{Res, Stop};
use crate::base::num::Int;
use crate::formula::{Features, Formula, Store, Valuation, Var};
use crate::rewrite::Rules;
use crate::sets::census::Oracle;

pub struct WholeSolver;

impl Oracle for WholeSolver {
    fn decide<'a>(
        &self,
        store: &mut Store<'a>,
        rules: Rules,
        formula: Formula,
    ) -> Res<Option<Valuation<'a>>> {
        let statistics = &mut Statistics::default();
        let mut portfolio = Portfolio { store, engine: Engine::Auto, rules, statistics };
        let Some(mut model) = portfolio.decide(formula)? else { return Ok(None) };
        let is_free = !store.has(formula, Features::QUANTIFIER)
            && !store.quantifies_products(formula.into())?;
        if is_free && !model.holds(store, formula)? {
            return Err(Stop::Internal);
        }
        model.forget();
        Ok(Some(model))
    }

    fn greatest<'a>(
        &self,
        store: &mut Store<'a>,
        rules: Rules,
        formula: Formula,
        score: Var,
        model: &mut Valuation<'a>,
    ) -> Res<Option<Int<'a>>> {
        let (cx, statistics) = (store.cx(), &mut Statistics::default());
        let bracket = &mut Bracket::new(cx, core::mem::replace(model, Valuation::new(cx)));
        bracket.open(store.mark(), bracket.model.get(score));
        let mut climb = Climb { formula, objective: score.term(), bracket, watch: &mut |_| {} };
        let mut portfolio = Portfolio { store, engine: Engine::Auto, rules, statistics };
        portfolio.atomically(|it| it.maximize(&mut climb))
    }
}
