//! An assignment as polynomials: the true literals, and the value that search gave each monomial.
//!
//! A monomial that search does not know has its true value here. So a product of two polynomials can
//! be wrong only through a monomial that search got wrong.

use super::signs::{Valued, near_zero};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, with_new};
use crate::base::num::Int;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Formula, Op, Relation, Term};
use crate::rewrite::products::{Monomial, Polynomial, Ring};

/// Lemmas of one round. More would mostly be about a part of the model that the first ones move.
const MOST_LEMMAS: usize = 48;
/// Of the terms in a lemma, for E-matching, which is to prefer those that were written.
const GENERATION: u32 = 6;

/// A true literal. Unless it is an equation, or the denial of one, it says that this is at least zero.
pub struct Fact<'a> {
    pub literal: Formula,
    pub polynomial: Polynomial<'a>,
    pub is_equation: bool,
    /// Whether it comes from a lemma on products.
    pub is_derived: bool,
}

with_new! {
    pub struct Monomials<'a> {
        pub ring: Ring<'a>,
        /// Each with whether search knows it.
        values: Table<'a, Monomial, (Int<'a>, bool)>,
        /// By a factor: the products that search has got wrong.
        pub wrong: Table<'a, Term, List<'a, Monomial>>,
        /// Of the products that were written.
        pub degree: usize = 2,
    }
}

pub struct Scene<'s, 'r, 'a> {
    pub round: &'s mut Round<'r, 'a>,
    pub monomials: Monomials<'a>,
    /// The number of lemmas before this round.
    before: usize,
}

impl<'s, 'r, 'a> Scene<'s, 'r, 'a> {
    /// With the facts that share a leaf with a product, and all equations.
    pub fn new(
        round: &'s mut Round<'r, 'a>,
        is_derived: &dyn Fn(Expr) -> bool,
    ) -> Res<(Self, List<'a, Fact<'a>>)> {
        let (cx, before) = (round.cx(), round.findings.lemmas.len());
        let (mut it, mut facts) =
            (Self { round, monomials: Monomials::new(cx), before }, List::new(cx));
        let mut products = List::new(cx);
        for &id in &it.round.relevancy.of_op(it.round.ground, Op::Multiply)? {
            let (term, monomials) = (it.round.expr(id).term(), &mut it.monomials);
            if let Some(polynomial) = monomials.ring.read(it.round.store, term)?
                && let [only] = &polynomial.monomials[..]
                && only.coefficient.is_one()
                && polynomial.constant.is_zero()
            {
                if !is_derived(term.into()) {
                    monomials.degree = monomials.degree.max(monomials.ring.degree(&polynomial));
                }
                let is_new =
                    monomials.values.insert(only.leaf, (it.round.ground.value(term)?, true))?;
                products.extend(is_new.then_some(only.leaf))?;
            }
        }
        for &product in &products {
            if it.true_value(product)? != it.value_of(product)?.0 {
                for run in it.monomials.ring.factors(product).chunk_by(|a, b| a == b) {
                    it.monomials.wrong.entry(run[0], List::new(cx))?.push(product)?;
                }
            }
        }
        for &literal in &it.round.relevancy.literals {
            let (store, is_derived) = (&*it.round.store, is_derived(literal.into()));
            let Some(atom) = store.as_atom(literal).filter(|it| it.relation != Relation::Congruent)
            else {
                continue;
            };
            let is_equation = atom.relation == Relation::Equal && !literal.is_negated();
            if is_derived && !is_equation {
                continue;
            }
            let Some(mut polynomial) = it.monomials.ring.read(store, atom.form)? else { continue };
            polynomial.add_constant(&atom.constant.neg(cx)?)?;
            match (atom.relation, literal.is_negated()) {
                (Relation::AtMost, false) => polynomial.scale(&Int::MINUS_ONE)?,
                (Relation::AtMost, true) => polynomial.add_constant(&Int::MINUS_ONE)?,
                _ => {}
            }
            if !polynomial.monomials.is_empty() {
                facts.push(Fact { literal, polynomial, is_equation, is_derived })?;
            }
        }
        Ok((it, facts))
    }

    pub fn found(&self) -> usize {
        self.round.findings.lemmas.len() - self.before
    }

    pub fn is_full(&self) -> bool {
        self.found() >= MOST_LEMMAS
    }

    fn true_value(&self, monomial: Monomial) -> Res<Int<'a>> {
        let (cx, factors) = (self.round.cx(), self.monomials.ring.factors(monomial));
        cx.burn(factors.len())?;
        factors.iter().try_fold(Int::ONE, |all, &leaf| all.mul(&self.leaf_value(leaf)?, cx))
    }

    fn leaf_value(&self, leaf: Term) -> Res<Int<'a>> {
        match self.round.ground.value(leaf) {
            // A value only steers, so any will do for a leaf that search has no unknown for.
            Err(Stop::Internal) => Ok(Int::ZERO),
            value => value,
        }
    }

    fn value_of(&mut self, monomial: Monomial) -> Res<(Int<'a>, bool)> {
        if let Some(known) = self.monomials.values.get(&monomial) {
            return Ok(known.clone());
        }
        let value = (self.true_value(monomial)?, self.monomials.ring.factors(monomial).len() == 1);
        self.monomials.values.add(monomial, value.clone()).map(|_| value)
    }

    /// The value, and how many of its monomials search does not know.
    fn value(&mut self, polynomial: &Polynomial<'a>) -> Res<(Int<'a>, usize)> {
        let (cx, mut sum, mut new) = (self.round.cx(), polynomial.constant.clone(), 0);
        cx.burn(polynomial.monomials.len())?;
        for it in &polynomial.monomials {
            let (value, is_known) = self.value_of(it.leaf)?;
            (sum, new) = (sum.add_mul(&it.coefficient, &value, cx)?, new + usize::from(!is_known));
        }
        Ok((sum, new))
    }

    /// The rule of signs for a product of polynomials, if the model breaks it, and it has at most so
    /// many `new` monomials. See [`near_zero`] for `reach`.
    pub fn signs(&mut self, factors: [&Polynomial<'a>; 2], new: usize, reach: i16) -> Res<()> {
        if self.is_full() || factors.iter().any(|it| it.monomials.is_empty()) {
            return Ok(());
        }
        let Some(whole) = self.monomials.ring.multiply(factors[0], factors[1])? else {
            return Ok(());
        };
        let (value, unknown) = self.value(&whole)?;
        if unknown > new
            || unknown > 0 && self.monomials.ring.degree(&whole) > self.monomials.degree + 1
        {
            return Ok(());
        }
        let values = [self.value(factors[0])?.0, self.value(factors[1])?.0, value];
        let Some((point, quadrant)) = near_zero(&values, reach, self.round.cx())? else {
            return Ok(());
        };
        let [a, b, whole] = [factors[0], factors[1], &whole]
            .map(|it| self.monomials.ring.write(self.round.store, it));
        Valued { terms: [a?, b?, whole?], values, generation: GENERATION }.lemmas(
            self.round,
            &point,
            &[quadrant],
        )
    }

    /// That the equations make a polynomial zero, if the model breaks that, and it has at most so
    /// many `new` monomials.
    pub fn vanishes(
        &mut self,
        equations: &[Formula],
        polynomial: &Polynomial<'a>,
        new: usize,
    ) -> Res<()> {
        let (value, unknown) = self.value(polynomial)?;
        let is_steep =
            unknown > 0 && self.monomials.ring.degree(polynomial) > self.monomials.degree + 1;
        if self.is_full() || value.is_zero() || unknown > new || is_steep {
            return Ok(());
        }
        let term = self.monomials.ring.write(self.round.store, polynomial)?;
        let mut clause = List::collect(self.round.cx(), equations.iter().map(|&it| !it))?;
        clause.push(self.round.store.has_value(term, &Int::ZERO)?)?;
        self.round.clause(&clause, GENERATION)
    }
}
