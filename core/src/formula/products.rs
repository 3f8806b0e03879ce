//! Products, and division by an unknown, as the parts of arithmetic that read them see them.

use super::{Expr, Features, Store, Term};
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_long};

/// Whether this build has such terms. Code that reads them tests this, so that others do not link it.
pub const HAS_PRODUCTS: bool = cfg!(feature = "theories");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Multiply,
    /// Euclidean, as is `Remainder`. By zero, each is some function of the dividend.
    Divide,
    Remainder,
}

impl<'a> Store<'a> {
    /// Whether it goes beyond linear arithmetic, and only by these terms. A quantifier around one
    /// is an application too.
    #[inline]
    pub fn has_products(&self, expr: impl Into<Expr> + Copy) -> bool {
        HAS_PRODUCTS && self.has(expr, Features::THEORY) && !self.has(expr, Features::SYMBOLIC)
    }

    /// The operands are flat.
    #[inline]
    pub fn as_product(&self, _expr: impl Into<Expr> + Copy) -> Option<(Operation, [Term; 2])> {
        #[cfg(feature = "theories")]
        {
            let operation = match self.op(_expr)? {
                super::Op::Multiply => Operation::Multiply,
                super::Op::Divide => Operation::Divide,
                super::Op::Remainder => Operation::Remainder,
                _ => return None,
            };
            let &[left, right] = self.args(_expr) else { return None };
            Some((operation, [left.term(), right.term()]))
        }
        #[cfg(not(feature = "theories"))]
        None
    }

    /// Like [`Store::postorder`], but it also enters applications. Older nodes come first.
    pub fn through_products(
        &self,
        roots: &[Expr],
        enter: &dyn Fn(Expr) -> bool,
    ) -> Res<List<'a, Expr>> {
        let (cx, mut seen, mut next) = (self.cx(), Table::<Expr, ()>::new(self.cx()), 0);
        let meet = |seen: &mut Table<'a, Expr, ()>, expr: Expr| {
            cx.burn(2)?;
            if enter(expr.node()) { seen.intern(expr.node()).map(drop) } else { Ok(()) }
        };
        roots.iter().try_for_each(|&root| meet(&mut seen, root))?;
        while let Some(&(expr, ())) = seen.entries().get(next) {
            #[cfg(feature = "theories")]
            self.args(expr).iter().try_for_each(|&it| meet(&mut seen, it))?;
            self.children(expr).try_for_each(|it| meet(&mut seen, it))?;
            next += 1;
        }
        let mut order = List::collect(cx, seen.entries().iter().map(|it| it.0))?;
        sort_long(cx, &mut order).map(|()| order)
    }

    /// Whether it has a product inside a quantifier, or the reverse. A `Valuation` cannot read that.
    pub fn quantifies_products(&self, expr: Expr) -> Res<bool> {
        if !self.has_products(expr) {
            return Ok(false);
        }
        let above = self.through_products(&[expr], &|it| self.has_products(it))?;
        let is_plain = |it| self.as_product(it).is_some() && !self.has(it, Features::QUANTIFIER);
        Ok(above.iter().any(|&it| self.is_var(it) && !is_plain(it)))
    }
}
