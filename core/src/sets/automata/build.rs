//! From a formula to its set of solutions.

use super::factor::Factor;
use super::halfspaces::Halfspaces;
use super::places::{Places, places_of};
use super::set::Set;
use super::variables::Variables;
use super::workshop::Workshop;
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::engines::automata::{Dfa, minimal};
use crate::formula::{Formula, Var};
use crate::rewrite::{independent_parts, lower, products, simplify};

impl<'a> Workshop<'_, 'a> {
    pub(super) fn places(&self, vars: &[Var]) -> Res<Places<'a>> {
        let mut places = Table::new(self.store.cx());
        self.store.cx().burn(2 * vars.len())?;
        vars.iter().try_for_each(|&var| places.intern(var).map(drop))?;
        Ok(places)
    }

    /// The simplified formula, with the free variables that have no place bound by `∃`.
    pub(super) fn close(&mut self, formula: Formula, places: &Places<'a>) -> Res<Formula> {
        let formula = products::linear(self.store, formula)?;
        let mut hidden = self.store.free_vars(formula)?;
        hidden.retain(|var| !places.contains(var));
        let closed = self.store.exists(&hidden, formula)?;
        simplify(self.store, closed, self.rules)
    }

    /// The minimal automaton of a simplified formula whose free variables are among `vars`.
    pub(super) fn automaton(&mut self, formula: Formula, vars: &[Var]) -> Res<Dfa<'a>> {
        let mark = self.store.mark();
        let lowered = lower(self.store, formula, self.rules)?;
        let dfa = minimal(self.store, lowered, vars, self.rules)?;
        self.store.rewind(mark);
        Ok(dfa)
    }

    /// The values of `vars`, which are distinct, that extend to a model of the formula.
    pub fn set_of(
        &mut self,
        formula: Formula,
        vars: &[Var],
        variables: Variables<'a>,
    ) -> Res<Set<'a>> {
        let (places, mut set) = (self.places(vars)?, Set::full(variables));
        let formula = self.close(formula, &places)?;
        set.halfspaces = Halfspaces::of(self.store, formula, &places)?;
        set.deferred = set.halfspaces.is_some();
        if set.deferred {
            return Ok(set);
        }
        for &part in &independent_parts(self.store, formula)? {
            let free = self.store.free_vars(part)?;
            let dfa = self.automaton(part, &free)?;
            set.restrict(Factor { dfa, places: places_of(&places, &free)? })?;
            if set.is_empty() {
                break;
            }
        }
        Ok(set)
    }

    /// Makes the factors, which all but the residual automaton need.
    pub fn complete(&mut self, set: &mut Set<'a>) -> Res<()> {
        #[cfg(feature = "counting")]
        self.work_out(set)?;
        if let (true, Some(halfspaces)) = (set.deferred, &set.halfspaces) {
            let vars = self.fresh_vars(halfspaces.places.len())?;
            let formula = halfspaces.formula(self.store, &vars, &halfspaces.bounds)?;
            let places = halfspaces.places.duplicate()?;
            set.restrict(Factor { dfa: self.automaton(formula, &vars)?, places })?;
            set.deferred = false;
        }
        Ok(())
    }

    pub(super) fn fresh_vars(&mut self, count: usize) -> Res<List<'a, Var>> {
        let mut vars = List::with_capacity(self.store.cx(), count)?;
        for _ in 0..count {
            vars.push(self.store.fresh_var(crate::formula::Sort::Int)?)?;
        }
        Ok(vars)
    }
}
