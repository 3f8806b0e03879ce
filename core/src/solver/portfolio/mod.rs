//! The portfolio: rewrite, split into independent parts, and race the engines on each part. Only
//! fuel and the formula's shape decide, so every machine does the same.
//!
//! Each step is a task of the scheduler. `shares` says how much fuel each gets, and each engine has
//! a file that sets it to work.

// A build without an engine has `absent.rs` in its place.
#![allow(clippy::duplicate_mod)]

#[cfg_attr(not(feature = "automata"), path = "absent.rs")]
mod automata;
mod decide;
mod maximize;
mod parts;
#[cfg(feature = "theories")]
mod products;
mod race;
#[cfg_attr(not(feature = "search"), path = "absent.rs")]
mod search;
mod shape;
pub mod shares;
mod statistics;
#[cfg_attr(not(feature = "propagation"), path = "absent.rs")]
mod steady;
#[cfg_attr(not(feature = "normal"), path = "absent.rs")]
mod team;
#[cfg_attr(not(feature = "unroll"), path = "absent.rs")]
mod unroll;

pub use statistics::{Engine, Statistics};

use crate::base::budget::{Res, Stop};
use crate::formula::{Formula, Store, Valuation};
use crate::rewrite::{self, Rules};

/// A model, or `None` if there is none.
pub type Decision<'a> = Option<Valuation<'a>>;

/// What an engine may assume of its formula, which also says what its model is good for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// It is the whole question, with its sums and gates as they were written.
    Whole,
    /// It shares no variable with the rest of the question.
    Part,
    /// A part to which the rules of rewriting have been applied.
    SimplifiedPart,
}

pub struct Portfolio<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub engine: Engine,
    pub rules: Rules,
    pub statistics: &'s mut Statistics,
}

impl<'a> AsMut<Store<'a>> for Portfolio<'_, 'a> {
    fn as_mut(&mut self) -> &mut Store<'a> {
        self.store
    }
}

impl<'a> Portfolio<'_, 'a> {
    /// Runs a task to its end, for a caller that cannot pause.
    pub fn atomically<T>(&mut self, task: impl FnOnce(&mut Portfolio<'_, 'a>) -> T) -> T {
        let (engine, rules, statistics) = (self.engine, self.rules, &mut *self.statistics);
        self.store.atomically(|store| task(&mut Portfolio { store, engine, rules, statistics }))
    }

    /// Puts the fuel that `work` burns down to an engine.
    fn charging<T>(&mut self, engine: Engine, work: impl FnOnce(&mut Self) -> T) -> T {
        let (before, result) = (self.store.cx().used(), work(self));
        self.charge_since(engine, before);
        result
    }

    fn charge_since(&mut self, engine: Engine, used: u64) {
        self.statistics.charge(engine, self.store.cx().used() - used);
    }

    fn simplify(&mut self, formula: Formula) -> Res<Formula> {
        let rules = self.rules;
        Ok(self.if_affordable(|store| rewrite::simplify(store, formula, rules))?.unwrap_or(formula))
    }

    /// Runs work that can be done without; `None`, with its nodes forgotten, if it takes too much.
    fn if_affordable<T>(&mut self, work: impl FnOnce(&mut Store<'a>) -> Res<T>) -> Res<Option<T>> {
        let (cx, mark) = (self.store.cx(), self.store.mark());
        match cx.slice(shares::rewriting(self.store.len()), || work(self.store)) {
            Ok(None) | Err(Stop::Memory | Stop::Stack) => {
                self.store.rewind(mark);
                Ok(None)
            }
            outcome => outcome,
        }
    }
}
