//! A *sketch* is a set that has only its formula. Its automata are built for the operations that
//! have no other way.

use super::kept::Kept;
use super::set::Set;
use super::variables::Variables;
use super::workshop::Workshop;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Formula, Store, Var};
use crate::rewrite::Range;

/// Some 2 ms, which no one notices. Automata that are built in it answer every later call at once.
const FIRST_TURN: u64 = 120_000;

impl<'a> Workshop<'_, 'a> {
    /// Like [`Workshop::set_of`], but the automata get only a short turn.
    pub fn sketch(
        &mut self,
        formula: Formula,
        vars: &[Var],
        variables: Variables<'a>,
    ) -> Res<Set<'a>> {
        let mut set = Set::full(variables);
        match Kept::new(self.store, formula, vars) {
            Err(Stop::Memory) => return self.set_of(formula, vars, set.variables),
            kept => (set.kept, set.is_sketch) = (Some(kept?), true),
        }
        match self.store.cx().slice(FIRST_TURN, || self.fill(&mut set, formula, vars)) {
            Ok(_) | Err(Stop::Memory | Stop::Stack | Stop::Fuel) => Ok(set),
            Err(stop) => Err(stop),
        }
    }

    /// Does for a sketch what [`Workshop::set_of`] would have done.
    pub(super) fn work_out(&mut self, set: &mut Set<'a>) -> Res<()> {
        if set.is_sketch {
            let vars = set.variables.declare(self.store)?;
            let formula = set.formula_in(self.store, &vars)?;
            self.fill(set, formula, &vars)?;
        }
        Ok(())
    }

    fn fill(&mut self, set: &mut Set<'a>, formula: Formula, vars: &[Var]) -> Res<()> {
        let built = self.set_of(formula, vars, set.variables.duplicate()?)?;
        *set = Set { kept: set.kept.take(), ..built };
        Ok(())
    }

    /// The number of solutions over `vars`, by automata; `None` if it is infinite.
    pub fn count(&mut self, formula: Formula, vars: &[Var]) -> Res<Option<Int<'a>>> {
        let mut variables = Variables::new(self.store.cx());
        vars.iter().try_for_each(|&var| variables.push(&[], self.store.sort(var)))?;
        let mut set = self.set_of(formula, vars, variables)?;
        self.complete(&mut set)?;
        set.count()
    }
}

impl<'a> Variables<'a> {
    /// A fresh variable for each.
    pub fn declare(&self, store: &mut Store<'a>) -> Res<List<'a, Var>> {
        let mut vars = List::with_capacity(self.cx(), self.len())?;
        self.cx().burn(self.len())?;
        (0..self.len()).try_for_each(|place| vars.push(store.fresh_var(self.sort(place))?))?;
        Ok(vars)
    }

    /// The formula, where those of `vars` that stand for enumerations have values of theirs.
    pub fn within(&self, store: &mut Store<'a>, vars: &[Var], formula: Formula) -> Res<Formula> {
        if !self.has_labels() {
            return Ok(formula);
        }
        let (cx, mut parts) = (self.cx(), List::from_slice(self.cx(), &[formula])?);
        for (place, var) in vars.iter().enumerate().filter(|it| !self.labels(it.0).is_empty()) {
            let count = Int::from_primitive(self.labels(place).len(), cx)?;
            parts.extend(Range::below(&count, cx)?.constrain(store, var.term())?)?;
        }
        store.and(&parts)
    }
}

/// Two sets as formulas over the variables of either.
pub struct Pair<'a> {
    pub variables: Variables<'a>,
    pub vars: List<'a, Var>,
    pub formulas: [Formula; 2],
}

impl<'a> Set<'a> {
    /// Whether it has a formula, and no automata yet. Automata know nothing of enumerations.
    pub fn is_lazy(&self) -> bool {
        self.kept.is_some() && (self.is_sketch || self.deferred || self.variables.has_labels())
    }

    /// Its formula, over `vars`.
    pub fn formula_in(&self, store: &mut Store<'a>, vars: &[Var]) -> Res<Formula> {
        self.kept.as_ref().ok_or(Stop::Internal)?.copy_to(store, vars)
    }

    /// Both have a formula. `None` if a name has two sorts.
    pub fn pair(&self, other: &Self, store: &mut Store<'a>) -> Res<Option<Pair<'a>>> {
        let Some((variables, places)) = self.variables.join(&other.variables)? else {
            return Ok(None);
        };
        let vars = variables.declare(store)?;
        let theirs = List::collect(store.cx(), places.iter().map(|&place| vars[place as usize]))?;
        let mut formulas = [self.formula_in(store, &vars)?, other.formula_in(store, &theirs)?];
        for formula in &mut formulas {
            *formula = variables.within(store, &vars, *formula)?;
        }
        Ok(Some(Pair { variables, vars, formulas }))
    }
}
