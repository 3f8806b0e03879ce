//! Equivalent formulas: with no quantifier, or shorter.

use super::Core;
use crate::base::budget::{Res, Stop};
use crate::formula::{Expr, Features, Formula, Sort, Store};
use crate::quantifiers::shorten;
use crate::sets::eliminate;

impl Core<'_> {
    pub fn shorten(&mut self, formula: Formula) -> Res<Formula> {
        if !cfg!(feature = "compat") || self.require_arithmetic(formula).is_err() {
            return Ok(formula);
        }
        let mark = self.store.mark();
        shorten(&mut self.store, formula).inspect_err(|_| self.store.rewind(mark))
    }

    /// An equal expression of any sort, with its integer terms and its conditions shortened.
    #[cfg(feature = "compat")]
    pub fn simplify(&mut self, expr: Expr) -> Res<Expr> {
        let mark = self.store.mark();
        let conditions = &mut |store: &mut Store<'_>, it| {
            if store.has(it, Features::THEORY) { Ok(it) } else { shorten(store, it) }
        };
        let shorter = crate::rewrite::shorten_terms(&mut self.store, expr, conditions);
        let shorter = shorter.and_then(|it| match self.store.sort(it) {
            Sort::Bool => self.shorten(it.formula()).map(Expr::from),
            Sort::Int => Ok(it),
        });
        shorter.inspect_err(|_| self.store.rewind(mark))
    }

    /// An equivalent formula with no quantifier.
    pub fn eliminate(&mut self, formula: Formula) -> Res<Formula> {
        self.require_arithmetic(formula)?;
        let mark = self.store.mark();
        let free = eliminate(&mut self.store, formula, self.options.rules);
        let free = free.and_then(|free| match self.shorten(free) {
            Err(Stop::Memory) => Ok(free),
            shorter => shorter,
        });
        free.inspect_err(|_| self.store.rewind(mark))
    }
}
