//! Products, powers and division by an unknown, as the parts of arithmetic that read them see them.

use super::{Expr, Features, Store, Term};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Table, sort_long};
use crate::base::num::Int;

/// Whether this build has such terms. Code that reads them tests this, so that others do not link it.
pub const HAS_PRODUCTS: bool = cfg!(feature = "theories");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Multiply,
    /// Euclidean, as is `Remainder`. By zero, each is some function of the dividend.
    Divide,
    Remainder,
    Power,
}

impl Operation {
    #[cfg(feature = "theories")]
    #[inline]
    pub fn of(op: super::Op) -> Option<Self> {
        match op {
            super::Op::Multiply => Some(Self::Multiply),
            super::Op::Divide => Some(Self::Divide),
            super::Op::Remainder => Some(Self::Remainder),
            super::Op::Power => Some(Self::Power),
            _ => None,
        }
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// `None` for a division by zero. A power that has no value is `Stop::Unsupported`.
    pub fn apply<'a>(self, left: &Int<'a>, right: &Int<'a>, cx: Cx<'a>) -> Res<Option<Int<'a>>> {
        match self {
            Self::Multiply => left.mul(right, cx),
            Self::Power if right.is_negative() || right.is_zero() && left.is_zero() => {
                Err(Stop::Unsupported)
            }
            Self::Power => (0..right.bit_length()).rev().try_fold(Int::ONE, |result, bit| {
                cx.burn(1)?;
                let square = result.mul(&result, cx)?;
                if right.bit(bit) { square.mul(left, cx) } else { Ok(square) }
            }),
            _ if right.is_zero() => return Ok(None),
            Self::Remainder => left.mod_floor(&right.abs(cx)?, cx),
            Self::Divide if right.is_negative() => left.div_floor(&right.abs(cx)?, cx)?.neg(cx),
            Self::Divide => left.div_floor(right, cx),
        }
        .map(Some)
    }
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
            let operation = Operation::of(self.op(_expr)?)?;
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
