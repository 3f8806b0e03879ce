//! Whole sets of solutions: count, list, optimise, compare and draw.
//!
//! A set is a product of *factors*, which are minimal automata over variables of their own, so
//! independent parts of a formula add their sizes and do not multiply them. A variable in no
//! factor takes every value. A set refers to nothing in the store.
//!
//! Invariant: no factor accepts everything, and a factor that accepts nothing is the only one.

mod algebra;
mod build;
mod count;
mod draw;
mod extreme;
mod graph;
mod halfspaces;
mod inclusion;
mod labels;
mod layers;
mod list;
mod member;
mod picture;
mod residual;
mod symbols;
mod text;
mod variables;
mod walk;

pub use labels::Origin;
pub use picture::Refusal;
pub use text::push_assignment;
pub use variables::Variables;

use crate::automata::Dfa;
use crate::budget::Res;
use crate::formula::{Mark, Store};
use crate::mem::List;
use crate::rewrite::Rules;
use halfspaces::Halfspaces;

struct Factor<'a> {
    dfa: Dfa<'a>,
    /// For each track, the place of its variable in the set.
    places: List<'a, u32>,
}

pub struct Set<'a> {
    pub variables: Variables<'a>,
    factors: List<'a, Factor<'a>>,
    /// The set again, if it is a union whose residual automaton needs no minimal one.
    halfspaces: Option<Halfspaces<'a>>,
    /// Whether `factors` is still to be made from `halfspaces`, by [`Workshop::complete`].
    deferred: bool,
}

/// Where sets are made. The nodes that this adds to the store go when it is dropped.
pub struct Workshop<'s, 'a> {
    store: &'s mut Store<'a>,
    rules: Rules,
    mark: Mark,
}

impl<'s, 'a> Workshop<'s, 'a> {
    pub fn new(store: &'s mut Store<'a>, rules: Rules) -> Self {
        Self { mark: store.mark(), store, rules }
    }
}

impl Drop for Workshop<'_, '_> {
    fn drop(&mut self) {
        self.store.rewind(self.mark);
    }
}

impl<'a> Factor<'a> {
    fn is_empty(&self) -> bool {
        self.dfa.sink(0) == Some(false)
    }

    /// A copy for a set that has each variable at `moved(place)`.
    fn moved(&self, moved: &dyn Fn(u32) -> u32) -> Res<Self> {
        let places = List::collect(self.dfa.cx(), self.places.iter().map(|&place| moved(place)))?;
        Ok(Self { dfa: self.dfa.duplicate()?, places })
    }
}

impl<'a> Set<'a> {
    /// Every value of the variables.
    fn full(variables: Variables<'a>) -> Self {
        Self { factors: List::new(variables.cx()), variables, halfspaces: None, deferred: false }
    }

    fn is_empty(&self) -> bool {
        self.factors.first().is_some_and(Factor::is_empty)
    }

    /// Adds a factor over variables that are in no other.
    fn restrict(&mut self, factor: Factor<'a>) -> Res<()> {
        if self.is_empty() || factor.dfa.sink(0) == Some(true) {
            return Ok(());
        }
        if factor.is_empty() {
            self.factors.clear();
        }
        self.factors.push(factor)
    }

    /// For each variable, the number of its factor.
    fn owners(&self) -> Res<List<'a, Option<u32>>> {
        let cx = self.variables.cx();
        cx.burn(self.variables.len())?;
        let mut owners = List::filled(cx, self.variables.len(), None)?;
        for (number, factor) in (0..).zip(&self.factors) {
            factor.places.iter().for_each(|&place| owners[place as usize] = Some(number));
        }
        Ok(owners)
    }

    /// The places of the variables that are in no factor.
    fn unrestricted(&self) -> Res<List<'a, u32>> {
        let owners = self.owners()?;
        List::collect(owners.cx(), (0..).zip(&owners).filter(|it| it.1.is_none()).map(|it| it.0))
    }
}
