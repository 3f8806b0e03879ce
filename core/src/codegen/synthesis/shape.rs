//! How a term moves with one variable, while the others stay: along a line, one way, or bent one way.
//!
//! An `Ordering` gives a direction. `Greater` is rising or convex, though not strictly, and `Equal`
//! is flat or straight. `None` is not known.

use core::cmp::Ordering::{self, Equal, Greater, Less};

use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::codegen::source::applied::{Applied, Fold, Folding};
use crate::codegen::source::extremes::as_extreme;
use crate::codegen::source::walk::{postorder, transform};
use crate::formula::{Formula, Images, Linear, Node, Relation, Sort, Term, Var};

/// Each `ite` over the variable doubles a term. Past this many pieces, a loop is smaller.
const MOST_PIECES: usize = 64;

type Direction = Option<Ordering>;

/// Of a sum.
fn both(left: Direction, right: Direction) -> Direction {
    match (left?, right?) {
        (Equal, other) | (other, Equal) => Some(other),
        (left, right) => (left == right).then_some(left),
    }
}

/// Of a multiple.
fn times(direction: Direction, sign: Direction) -> Direction {
    match (direction, sign) {
        (Some(Equal), _) | (_, Some(Equal)) => Some(Equal),
        _ => Some(if direction? == sign? { Greater } else { Less }),
    }
}

/// `slope · var + rest`, where neither holds the variable.
#[derive(Clone, Copy)]
pub struct Line {
    pub slope: Term,
    pub rest: Term,
}

impl<'a> Terms<'_, 'a> {
    pub fn line(&mut self, term: Term, var: Var) -> Res<Option<Line>> {
        let cx = self.cx();
        cx.descend()?;
        if term == var.term() {
            return Ok(Some(Line { slope: self.number(1)?, rest: self.number(0)? }));
        }
        if !self.mentions(term, &[var])? {
            return Ok(Some(Line { slope: self.number(0)?, rest: term }));
        }
        macro_rules! line {
            ($term:expr) => {
                match self.line($term, var)? {
                    Some(line) => line,
                    None => return Ok(None),
                }
            };
        }
        let (slope, rest) = match (self.store.node(term).clone(), Applied::of(self.store, term)) {
            (Node::Sum { .. }, _) => {
                let (sum, mut slope, mut rest) =
                    (self.store.linear(term)?, Linear::zero(cx), Linear::zero(cx));
                rest.constant = sum.constant.clone();
                for monomial in &sum.monomials {
                    let line = line!(monomial.leaf);
                    self.store.accumulate(&mut slope, &monomial.coefficient, line.slope)?;
                    self.store.accumulate(&mut rest, &monomial.coefficient, line.rest)?;
                }
                (self.store.finish_sum(slope)?, self.store.finish_sum(rest)?)
            }
            (Node::Ite { condition, then, otherwise }, _)
                if !self.mentions(condition, &[var])? =>
            {
                let (then, otherwise) = (line!(then), line!(otherwise));
                let slope = self.store.ite(condition, then.slope, otherwise.slope)?;
                (slope, self.store.ite(condition, then.rest, otherwise.rest)?)
            }
            (
                ref node @ (Node::Div { dividend, ref divisor }
                | Node::Mod { dividend, ref divisor }),
                _,
            ) => {
                let line = line!(dividend);
                let Some(slope) = self.store.as_number(line.slope) else { return Ok(None) };
                match (slope.div_mod(divisor, cx)?, node) {
                    ((_, left), _) if !left.is_zero() => return Ok(None),
                    ((slope, _), Node::Div { .. }) => {
                        (self.store.number(&slope)?, self.store.div(line.rest, divisor)?)
                    }
                    _ => (self.number(0)?, self.store.modulo(line.rest, divisor)?),
                }
            }
            (_, Some(Applied::Product([left, right]))) => {
                let (factor, line) =
                    match (self.mentions(left, &[var])?, self.mentions(right, &[var])?) {
                        (true, true) => return Ok(None),
                        (true, false) => (right, line!(left)),
                        (false, _) => (left, line!(right)),
                    };
                (self.mul(factor, line.slope)?, self.mul(factor, line.rest)?)
            }
            (_, Some(Applied::Fold(fold @ Fold { how: Folding::Sum, .. }))) => {
                let line = line!(fold.body.term());
                (self.sum(fold.counter, line.slope)?, self.sum(fold.counter, line.rest)?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Line { slope, rest }))
    }

    /// Combines the directions of a sum's leaves.
    fn of_sum(
        &mut self,
        term: Term,
        var: Var,
        of_leaf: fn(&mut Self, Term, Var) -> Res<Direction>,
    ) -> Res<Direction> {
        let mut all = Some(Equal);
        for monomial in &self.store.linear(term)?.monomials {
            let own = of_leaf(self, monomial.leaf, var)?;
            all = both(all, times(own, Some(monomial.coefficient.cmp(&Int::ZERO))));
        }
        Ok(all)
    }

    /// Whether it rises or falls, within the ranges.
    pub fn trend(&mut self, term: Term, var: Var) -> Res<Direction> {
        if let Some(line) = self.line(term, var)? {
            return self.sign(line.slope, false);
        }
        Ok(match (self.store.node(term).clone(), Applied::of(self.store, term)) {
            (Node::Sum { .. }, _) => self.of_sum(term, var, Self::trend)?,
            (Node::Div { dividend, .. }, _) => self.trend(dividend, var)?,
            (Node::Ite { condition, then, otherwise }, _)
                if !self.mentions(condition, &[var])?
                    || as_extreme(self.store, term)?.is_some() =>
            {
                both(self.trend(then, var)?, self.trend(otherwise, var)?)
            }
            (_, Some(Applied::Product([left, right]))) => both(
                times(self.trend(left, var)?, self.sign(right, false)?),
                times(self.trend(right, var)?, self.sign(left, false)?),
            ),
            (_, Some(Applied::Division { dividend, divisor, wants_quotient: true }))
                if self.sign(divisor, false)? == Some(Greater) =>
            {
                let below = times(self.trend(divisor, var)?, self.sign(dividend, false)?);
                both(self.trend(dividend, var)?, below.map(Ordering::reverse))
            }
            (_, Some(Applied::Fold(Fold { how: Folding::Sum | Folding::Max, body, .. }))) => {
                self.trend(body.term(), var)?
            }
            _ => None,
        })
    }

    /// Whether it is convex or concave, for any values of the variable.
    pub fn bend(&mut self, term: Term, var: Var) -> Res<Direction> {
        if self.line(term, var)?.is_some() {
            return Ok(Some(Equal));
        }
        Ok(match (self.store.node(term).clone(), Applied::of(self.store, term)) {
            (Node::Sum { .. }, _) => self.of_sum(term, var, Self::bend)?,
            (Node::Ite { condition, then, otherwise }, _) => {
                let own = match as_extreme(self.store, term)? {
                    _ if !self.mentions(condition, &[var])? => Equal,
                    Some((_, true)) => Less,
                    Some((_, false)) => Greater,
                    None => return Ok(None),
                };
                both(Some(own), both(self.bend(then, var)?, self.bend(otherwise, var)?))
            }
            (_, Some(Applied::Product([left, right]))) => {
                match (self.line(left, var)?, self.line(right, var)?) {
                    (Some(_), Some(_)) if left == right => Some(Greater),
                    (Some(left), Some(right)) => {
                        times(self.sign(left.slope, false)?, self.sign(right.slope, false)?)
                    }
                    _ if !self.mentions(left, &[var])? => {
                        times(self.bend(right, var)?, self.sign(left, false)?)
                    }
                    _ if !self.mentions(right, &[var])? => {
                        times(self.bend(left, var)?, self.sign(right, false)?)
                    }
                    _ => None,
                }
            }
            (_, Some(Applied::Fold(Fold { how: Folding::Sum, body, .. }))) => {
                self.bend(body.term(), var)?
            }
            (_, Some(Applied::Fold(Fold { how: Folding::Max, body, .. }))) => {
                both(Some(Greater), self.bend(body.term(), var)?)
            }
            _ => None,
        })
    }

    /// What the term is for each outcome of its tests of the variable, which are added to `tests`.
    pub fn pieces(
        &mut self,
        term: Term,
        var: Var,
        tests: &mut Table<'a, Formula, ()>,
    ) -> Res<List<'a, Term>> {
        let cx = self.cx();
        let (mut pending, mut pieces) = (List::collect(cx, [term])?, List::new(cx));
        while let Some(term) = pending.pop() {
            let Some((leaf, condition, branches)) = self.outermost_test(term, var)? else {
                pieces.push(term)?;
                continue;
            };
            if pending.len() + pieces.len() >= MOST_PIECES {
                return Err(Stop::Unsupported);
            }
            tests.intern(condition)?;
            for branch in branches {
                let mut images = Images::new(cx);
                images.set(leaf, branch)?;
                pending.push(
                    transform(self.store, term.into(), images, &mut |_, it| Ok(it))?.term(),
                )?;
            }
        }
        Ok(pieces)
    }

    /// An `ite` outside all loops whose condition holds the variable.
    fn outermost_test(&mut self, term: Term, var: Var) -> Res<Option<(Term, Formula, [Term; 2])>> {
        let store = &*self.store;
        let enter = &mut |it| {
            store.sort(it) == Sort::Int && !matches!(Applied::of(store, it), Some(Applied::Fold(_)))
        };
        for &expr in postorder(store, &[term.into()], enter)?.iter().rev() {
            if let Node::Ite { condition, then, otherwise } = *store.node(expr)
                && self.mentions(condition, &[var])?
            {
                return Ok(Some((expr.term(), condition, [then, otherwise])));
            }
        }
        Ok(None)
    }

    /// What a literal says is at most zero, or is zero.
    pub fn excess(&mut self, literal: Formula, relation: Relation) -> Res<Option<Term>> {
        let is_plain = relation == Relation::AtMost || !literal.is_negated();
        let atom = self.store.as_atom(literal).filter(|it| it.relation == relation && is_plain);
        let Some(atom) = atom else { return Ok(None) };
        let excess = self.store.literal_linear(atom, literal.is_negated())?;
        self.store.term(&excess).map(Some)
    }

    /// The settled conjuncts. A bound on a `max` over the variables becomes one for each argument.
    pub fn conjuncts(&mut self, formula: Formula, vars: &[Var]) -> Res<List<'a, Formula>> {
        let formula = self.settle(formula)?;
        let (mut parts, mut at, mut splits) = (self.store.conjuncts(formula)?, 0, 0);
        while let Some(&part) = parts.get(at) {
            match self.split_extreme(part, vars)?.filter(|_| splits < MOST_PIECES / 4) {
                Some([first, second]) => {
                    (parts[at], splits) = (first, splits + 1);
                    parts.push(second)?;
                }
                None => at += 1,
            }
        }
        parts.retain(|&part| part != Formula::TRUE);
        Ok(parts)
    }

    fn split_extreme(&mut self, literal: Formula, vars: &[Var]) -> Res<Option<[Formula; 2]>> {
        let Some(excess) = self.excess(literal, Relation::AtMost)? else { return Ok(None) };
        for monomial in &self.store.linear(excess)?.monomials {
            if let Some((branches, is_least)) = as_extreme(self.store, monomial.leaf)?
                && is_least == monomial.coefficient.is_negative()
                && self.mentions(monomial.leaf, vars)?
            {
                let mut with = |branch| {
                    let change = self.sub(branch, monomial.leaf)?;
                    let excess = self.store.add_scaled(excess, &monomial.coefficient, change)?;
                    self.at_most(excess, 0)
                };
                return Ok(Some([with(branches[0])?, with(branches[1])?]));
            }
        }
        Ok(None)
    }

    /// The part of a sum that holds any of the variables, and the rest.
    pub fn separate(&mut self, term: Term, vars: &[Var]) -> Res<[Term; 2]> {
        let mut own = Linear::zero(self.cx());
        for monomial in &self.store.linear(term)?.monomials {
            if self.mentions(monomial.leaf, vars)? {
                own.push(monomial.leaf, monomial.coefficient.clone())?;
            }
        }
        let own = self.store.term(&own)?;
        Ok([own, self.sub(term, own)?])
    }

    /// The sum over the variable's range.
    pub fn sum(&mut self, var: Var, body: Term) -> Res<Term> {
        let ([own, rest], count) = (self.separate(body, &[var])?, self.size(var)?);
        let rest = self.affine(count, rest, 0)?;
        if self.as_number(own).is_some() {
            return Ok(rest);
        }
        let own = self.fold(Folding::Sum, var, own)?.term();
        self.add(own, rest)
    }
}
