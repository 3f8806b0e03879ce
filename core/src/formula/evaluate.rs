//! Values of variables, and of the expressions over them.

use super::{Atom, Expr, Formula, Node, Relation, Store, Term, Var};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, Table, with_new};
use crate::base::num::Int;

const SHORT_FORM: usize = 3;

impl<'a> Atom<'a> {
    /// Its truth where its form has this value.
    pub fn holds_at(&self, value: &Int<'a>, cx: Cx<'a>) -> Res<bool> {
        Ok(match self.relation {
            Relation::AtMost => *value <= self.constant,
            Relation::Equal => *value == self.constant,
            Relation::Congruent => value.mod_floor(&self.modulus, cx)? == self.constant,
        })
    }
}

with_new! {
    /// Booleans are 0 and 1, and a variable with no value is 0. Values of other nodes are cached
    /// until a variable changes, so call [`Valuation::forget`] when the store is rewound.
    pub struct Valuation<'a> {
        vars: Table<'a, Var, Int<'a>>,
        cache: Table<'a, Expr, Int<'a>>,
    }
}

impl<'a> Valuation<'a> {
    pub fn set(&mut self, var: Var, value: Int<'a>) -> Res<()> {
        self.cache.truncate(0);
        self.define(var, value)
    }

    /// Like [`Valuation::set`], for a variable that no expression evaluated so far holds.
    pub fn define(&mut self, var: Var, value: Int<'a>) -> Res<()> {
        self.vars.insert(var, value).map(drop)
    }

    /// Takes over the values of those variables of `other` that a rewind to `mark` keeps.
    pub fn adopt(&mut self, other: &Self, mark: super::Mark) -> Res<()> {
        for (var, value) in other.assigned().iter().filter(|entry| mark.keeps(entry.0)) {
            self.define(*var, value.clone())?;
        }
        Ok(())
    }

    #[inline]
    pub fn get(&self, var: Var) -> Int<'a> {
        self.vars.get(&var).cloned().unwrap_or(Int::ZERO)
    }

    /// The variables that were given a value.
    pub fn assigned(&self) -> &[(Var, Int<'a>)] {
        self.vars.entries()
    }

    /// Empties the cache.
    pub fn forget(&mut self) {
        self.cache.truncate(0);
    }

    pub fn clear(&mut self) {
        self.vars.truncate(0);
        self.forget();
    }

    /// The variable's value as a formula or a term.
    pub fn constant(&self, store: &mut Store<'a>, var: Var) -> Res<Expr> {
        Ok(match store.sort(var) {
            super::Sort::Bool => Formula::constant(!self.get(var).is_zero()).into(),
            super::Sort::Int => store.number(&self.get(var))?.into(),
        })
    }

    /// A quantifier is [`Stop::Unsupported`].
    pub fn holds(&mut self, store: &Store<'a>, formula: Formula) -> Res<bool> {
        Ok(self.evaluate(store, formula.into())?.is_zero() == formula.is_negated())
    }

    pub fn value(&mut self, store: &Store<'a>, term: Term) -> Res<Int<'a>> {
        self.evaluate(store, term.into())
    }

    /// Of the node, ignoring a negation.
    fn evaluate(&mut self, store: &Store<'a>, root: Expr) -> Res<Int<'a>> {
        if let Ok(known) = self.known(store, root) {
            return Ok(known);
        }
        #[cfg(feature = "theories")]
        if store.has_products(root) {
            return self.evaluate_products(store, root);
        }
        if let Node::Atom(atom) = store.node(root)
            && let Some(value) = self.value_of_short_form(store, atom.form)?
        {
            return atom.holds_at(&value, store.cx()).map(Int::from);
        }
        let missing = &mut |expr: Expr| {
            (!store.is_var(expr) || store.has_products(expr)) && !self.cache.contains(&expr.node())
        };
        for &expr in &store.postorder(&[root], missing)? {
            let value = self.compute(store, expr)?;
            self.cache.add(expr, value)?;
        }
        self.known(store, root)
    }

    /// A division by zero gives zero here.
    #[cfg(feature = "theories")]
    fn evaluate_products(&mut self, store: &Store<'a>, root: Expr) -> Res<Int<'a>> {
        let cx = store.cx();
        for &expr in &store.through_products(&[root], &|it| self.known(store, it).is_err())? {
            let Some((operation, operands)) = store.as_product(expr) else {
                let value = if store.is_var(expr) {
                    Err(Stop::Unsupported)
                } else {
                    self.compute(store, expr)
                };
                self.cache.add(expr, value?)?;
                continue;
            };
            let (left, right) = (self.known(store, operands[0])?, self.known(store, operands[1])?);
            let value = operation.apply(&left, &right, cx)?.unwrap_or(Int::ZERO);
            self.cache.add(expr, value)?;
        }
        self.known(store, root)
    }

    /// A sum of a few variables is cheaper to work out than to cache. `None` for any other form.
    fn value_of_short_form(&self, store: &Store<'a>, form: Term) -> Res<Option<Int<'a>>> {
        let summands = match *store.node(form) {
            Node::Var(_) => return Ok(Some(self.get(form.var()))),
            Node::Sum { monomials, .. } if monomials.len() <= SHORT_FORM => {
                store.summands(monomials)
            }
            _ => return Ok(None),
        };
        store.cx().burn(summands.len())?;
        let mut sum = Int::ZERO;
        for it in summands {
            if !store.is_var(it.leaf) {
                return Ok(None);
            }
            sum = sum.add_mul(&it.coefficient, &self.get(it.leaf.var()), store.cx())?;
        }
        Ok(Some(sum))
    }

    #[inline]
    fn known(&self, store: &Store<'a>, expr: impl Into<Expr>) -> Res<Int<'a>> {
        let expr = expr.into();
        if store.is_var(expr) && !store.has_products(expr) {
            return Ok(self.get(expr.var()));
        }
        self.cache.get(&expr.node()).cloned().ok_or(Stop::Internal)
    }

    fn compute(&self, store: &Store<'a>, expr: Expr) -> Res<Int<'a>> {
        let cx = store.cx();
        let value = |term: Term| self.known(store, term);
        let holds =
            |formula: Formula| Ok(self.known(store, formula)?.is_zero() == formula.is_negated());
        cx.burn(2)?;
        match store.node(expr) {
            Node::True => Ok(Int::ONE),
            Node::Var(_) => Ok(self.get(expr.var())),
            Node::Atom(atom) => atom.holds_at(&value(atom.form)?, cx).map(Int::from),
            Node::And(parts) => store
                .parts(*parts)
                .iter()
                .try_fold(true, |all, &part| Ok(all && holds(part)?))
                .map(Int::from),
            Node::Exists { .. } => Err(Stop::Unsupported),
            Node::Sum { monomials, constant } => {
                store.summands(*monomials).iter().try_fold(constant.clone(), |sum, it| {
                    sum.add_mul(&it.coefficient, &value(it.leaf)?, cx)
                })
            }
            Node::Ite { condition, then, otherwise } => {
                value(if holds(*condition)? { *then } else { *otherwise })
            }
            Node::Div { dividend, divisor } => value(*dividend)?.div_floor(divisor, cx),
            Node::Mod { dividend, divisor } => value(*dividend)?.mod_floor(divisor, cx),
            Node::Bitwise { op, left, right } => value(*left)?.bitwise(*op, &value(*right)?, cx),
        }
    }
}
