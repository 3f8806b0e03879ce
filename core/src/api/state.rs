//! What a solver keeps in its arena, and the checking of handles.

use super::error::Error;
use super::term::Term;
use crate::base::budget::Res;
use crate::base::mem::{Boxed, Cx, List, Resident};
use crate::formula::{self, Expr, Formula, Sort};
use crate::solver::Core;

/// All that a solver keeps in its arena.
pub(super) struct State<'a> {
    pub core: Core<'a>,
    #[cfg(feature = "smtlib")]
    pub environment: crate::smtlib::Environment<'a>,
    #[cfg(feature = "automata")]
    pub sets: super::set_table::Sets<'a>,
    /// The text of the term for which a set or a monitor was last refused.
    #[cfg(all(feature = "theories", feature = "automata"))]
    pub refused: List<'a, u8>,
}

pub(super) struct States;

impl Resident for States {
    type In<'a> = State<'a>;

    fn new(cx: Cx<'_>) -> Res<Boxed<'_, State<'_>>> {
        Boxed::new(
            cx,
            State {
                core: Core::new(cx)?,
                #[cfg(feature = "smtlib")]
                environment: crate::smtlib::Environment::new(cx),
                #[cfg(feature = "automata")]
                sets: super::set_table::Sets::new(cx),
                #[cfg(all(feature = "theories", feature = "automata"))]
                refused: List::new(cx),
            },
        )
    }
}

impl<'a> State<'a> {
    #[inline]
    pub fn handle(&self, expr: impl Into<Expr>) -> Term {
        let expr = expr.into();
        Term::new(expr, self.core.scope_of(expr))
    }

    #[inline]
    pub fn expr(&self, term: Term) -> Result<Expr, Error> {
        let expr = self.node(term)?;
        #[cfg(feature = "theories")]
        if self.core.store.op(expr).is_some_and(|op| !op.makes_terms()) {
            return Err(Error::BadHandle);
        }
        Ok(expr)
    }

    /// Any node: a term, a sort or a symbol.
    pub fn node(&self, term: Term) -> Result<Expr, Error> {
        let (expr, store) = (term.expr(), &self.core.store);
        let valid = expr.index() < store.len()
            && self.core.scope_of(expr) == term.scope()
            && (expr == expr.node() || store.sort(expr) == Sort::Bool);
        if valid { Ok(expr) } else { Err(Error::BadHandle) }
    }

    pub fn of_type(&self, term: Term, ty: formula::Type) -> Result<Expr, Error> {
        let expr = self.expr(term)?;
        if self.core.store.type_of(expr) == ty { Ok(expr) } else { Err(Error::WrongSort) }
    }

    pub fn formula(&self, term: Term) -> Result<Formula, Error> {
        self.of_type(term, formula::Type::of(Sort::Bool)).map(Expr::formula)
    }

    pub fn integer(&self, term: Term) -> Result<formula::Term, Error> {
        self.of_type(term, formula::Type::of(Sort::Int)).map(Expr::term)
    }

    pub fn formulas(&self, terms: &[Term]) -> Result<List<'a, Formula>, Error> {
        let mut formulas = List::with_capacity(self.core.cx(), terms.len())?;
        for &term in terms {
            formulas.push(self.formula(term)?)?;
        }
        Ok(formulas)
    }

    pub fn variables(&self, terms: &[Term]) -> Result<List<'a, formula::Var>, Error> {
        let mut vars = List::with_capacity(self.core.cx(), terms.len())?;
        for &term in terms {
            let expr = self.expr(term)?;
            if !self.core.store.is_var(expr) || expr != expr.node() {
                return Err(Error::NotVariable);
            }
            #[cfg(feature = "theories")]
            if !self.core.store.is_variable(expr) {
                return Err(Error::NotVariable);
            }
            vars.push(expr.var())?;
        }
        Ok(vars)
    }
}
