//! How a model goes on beyond the points that an assignment gives it.
//!
//! A plan is only a guess, so nothing here has to be right: the model is checked afterwards.

use super::arrays::Arrays;
use super::egraph::Id;
use super::value::{Value, Values};
use crate::base::budget::Res;
use crate::base::mem::{Key, List, Table, mix, sort_long_by};
use crate::base::num::Int;
use crate::formula::{Expr, Head, Store, Type};

/// What has a background of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Function(Head),
    /// Of arrays, by the class at its root.
    Family(Id),
    /// An array of which the assignment says nothing.
    Constant(Expr),
}

impl Symbol {
    pub fn of_class(arrays: &Arrays<'_>, class: Id) -> Self {
        let forest = &arrays.forest;
        Self::Family(
            forest.place(class).map_or(class, |it| forest.vertex(forest.vertex(it).family).class),
        )
    }
}

impl Key for Symbol {
    fn fold(&self, hash: u32) -> u32 {
        match self {
            Self::Function(head) => head.fold(hash),
            Self::Family(class) => mix(hash, *class),
            Self::Constant(expr) => expr.fold(hash),
        }
    }
}

/// The background of a symbol, in terms of the others.
pub struct Rule<'a> {
    pub params: List<'a, Expr>,
    /// A variable that stands for the [`Fallback`].
    pub otherwise: Expr,
    pub body: Expr,
}

/// What a symbol has where no rule says. Indices at which any array is written are passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    /// The commonest of its results.
    Common,
    /// Its result at its last point. That suits formulas that treat all indices alike (de Moura and
    /// Bjørner, "Generalized, efficient array decision procedures", 2009).
    Last,
    /// Its result at the nearest point below (Bradley, Manna and Sipma, "What's decidable about
    /// arrays?", 2006).
    Nearest,
}

pub struct Plan<'p, 'a> {
    pub rules: &'p Table<'a, Symbol, Rule<'a>>,
    pub fallback: Fallback,
    /// By how much a symbol over the integers grows with each step from the nearest point.
    pub slopes: &'p Table<'a, Symbol, Int<'a>>,
}

/// The arguments of a point, and then its result.
pub type Point<'a> = List<'a, Value>;

pub struct Projection<'p, 'a> {
    pub values: &'p Values<'a>,
    pub params: &'p [Expr],
    pub range: Type,
    pub slope: Option<&'p Int<'a>>,
}

impl<'a> Projection<'_, 'a> {
    /// The fallback as a term over the parameters, unless there are no points.
    pub fn term(
        &self,
        store: &mut Store<'a>,
        points: &mut [Point<'a>],
        fallback: Fallback,
    ) -> Res<Option<Expr>> {
        let rank = |&value: &Value| (self.values.as_number(value).ok(), value);
        store.cx().burn(8 * points.len())?;
        sort_long_by(store.cx(), points, |a, b| a.iter().map(rank).lt(b.iter().map(rank)))?;
        let Some(last) = points.len().checked_sub(1) else { return Ok(None) };
        self.split(store, &points[if fallback == Fallback::Last { last } else { 0 }..], 0).map(Some)
    }

    /// A balanced tree of `ite`, for points that agree in the arguments before place `at`.
    fn split(&self, store: &mut Store<'a>, points: &[Point<'a>], at: usize) -> Res<Expr> {
        store.cx().descend()?;
        let term =
            |store: &mut Store<'a>, value, ty| self.values.term(store, value, ty, &|_, _| None);
        let Some(&param) = self.params.get(at) else {
            let result = term(store, points[0][at], self.range)?;
            let (Some(slope), &[param]) = (self.slope, self.params) else { return Ok(result) };
            let start = self.values.as_number(points[0][0])?.neg(store.cx())?;
            let steps = store.affine(&Int::ONE, param.term(), &start)?;
            return store.add_scaled(result.term(), slope, steps).map(Expr::from);
        };
        let (ty, last) = (store.type_of(param), points[points.len() - 1][at]);
        if points[0][at] == last {
            return self.split(store, points, at + 1);
        }
        if ty != Type::INT {
            let mut groups = points.chunk_by(|a, b| a[at] == b[at]).rev();
            let mut chain = self.split(store, groups.next().unwrap_or(points), at + 1)?;
            for group in groups {
                let (place, then) =
                    (term(store, group[0][at], ty)?, self.split(store, group, at + 1)?);
                let condition = store.same(param, place)?;
                chain = store.choose(condition, then, chain)?;
            }
            return Ok(chain);
        }
        let mut starts = (1..points.len()).filter(|&it| points[it - 1][at] != points[it][at]);
        store.cx().burn(points.len())?;
        let middle = starts.clone().count() / 2;
        let (low, high) = points.split_at(starts.nth(middle).unwrap_or(1));
        let is_high = store.at_least(param.term(), &self.values.as_number(high[0][at])?)?;
        let (low, high) = (self.split(store, low, at)?, self.split(store, high, at)?);
        store.choose(is_high, high, low)
    }
}
