//! The store and the solver that the methods work with.

use crate::base::budget::{Res, Stop};
use crate::base::num::Int;
use crate::base::scheduler::restarting;
use crate::formula::{Features, Formula, Mark, Store, Valuation, Var};
use crate::rewrite::{Rules, products, simplify};
use crate::sets::automata::Workshop;
use crate::sets::counting::{Judge, read_digits};

/// A method that starts again each turn wastes at most a third of its last turn's fuel.
pub const GROWTH: u64 = 4;
/// Fuel to prepare a quantified formula, for each node in the store. A pass takes some tens.
const PREPARING_FUEL: u64 = 2_000;

/// Whether a method that stopped so leaves the others a chance.
pub fn retires(stop: Stop) -> bool {
    matches!(stop, Stop::Memory | Stop::Stack | Stop::Unsupported)
}

/// The whole solver, which stands in a layer above. See [`Judge`] for what each call gives.
pub trait Oracle {
    fn decide<'a>(
        &self,
        store: &mut Store<'a>,
        rules: Rules,
        formula: Formula,
    ) -> Res<Option<Valuation<'a>>>;

    fn greatest<'a>(
        &self,
        store: &mut Store<'a>,
        rules: Rules,
        formula: Formula,
        score: Var,
        model: &mut Valuation<'a>,
    ) -> Res<Option<Int<'a>>>;
}

/// The nodes that this adds to the store go when it is dropped.
pub struct Census<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub(super) rules: Rules,
    oracle: &'s dyn Oracle,
    mark: Mark,
}

impl<'s, 'a> Census<'s, 'a> {
    pub fn new(store: &'s mut Store<'a>, rules: Rules, oracle: &'s dyn Oracle) -> Self {
        Self { mark: store.mark(), store, rules, oracle }
    }

    pub fn workshop(&mut self) -> Workshop<'_, 'a> {
        Workshop::new(self.store, self.rules)
    }

    /// Runs `work` on a slice of fuel. Its nodes stay only if it ends well.
    pub(super) fn attempt<T>(
        &mut self,
        fuel: u64,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<Option<T>> {
        let (cx, mark) = (self.store.cx(), self.store.mark());
        let outcome = cx.slice(fuel, || work(self));
        if !matches!(outcome, Ok(Some(_))) {
            self.store.rewind(mark);
        }
        outcome
    }

    /// Runs `work` for the rest of the turn. It starts again in the next.
    pub(super) fn restarting<T>(&mut self, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        restarting(self.store.cx(), || work(self))
    }

    /// An equivalent formula, without products, or the quantifiers that are cheap to remove.
    pub(super) fn prepare(&mut self, mut formula: Formula) -> Res<Formula> {
        formula = products::linear(self.store, formula)?;
        for rewrites in [false, true] {
            if !self.store.has(formula, Features::QUANTIFIER) {
                break;
            }
            let fuel = PREPARING_FUEL * self.store.len() as u64;
            match self.attempt(fuel, |it| match rewrites {
                false => read_digits(it.store, formula, 1),
                true => simplify(it.store, formula, it.rules),
            }) {
                Ok(prepared) => formula = prepared.unwrap_or(formula),
                Err(stop) if retires(stop) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(formula)
    }
}

impl<'a> AsMut<Store<'a>> for Census<'_, 'a> {
    fn as_mut(&mut self) -> &mut Store<'a> {
        self.store
    }
}

impl<'a> Judge<'a> for Census<'_, 'a> {
    fn store(&mut self) -> &mut Store<'a> {
        self.store
    }

    fn greatest(
        &mut self,
        formula: Formula,
        score: Var,
        model: &mut Valuation<'a>,
    ) -> Res<Option<Int<'a>>> {
        self.oracle.greatest(self.store, self.rules, formula, score, model)
    }

    fn decide(&mut self, formula: Formula) -> Res<Option<Valuation<'a>>> {
        self.oracle.decide(self.store, self.rules, formula)
    }
}

impl Drop for Census<'_, '_> {
    fn drop(&mut self) {
        // A panic in the caller's closure leaves a turn open.
        self.store.cx().set_turn_end(u64::MAX);
        self.store.floor = Mark::default();
        self.store.rewind(self.mark);
    }
}
