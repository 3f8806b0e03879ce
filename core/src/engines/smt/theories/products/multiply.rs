//! Products of what is known (Handelman; Sherali and Adams). A true literal is taken apart into a
//! factor and a cofactor, or is multiplied by a monomial or by a short literal.

use super::scene::{Fact, Scene};
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::formula::Term;
use crate::rewrite::products::{Monomial, Polynomial};

/// A linear literal with at most so many leaves serves as a multiplier, as `i < n` does.
const SHORT: usize = 3;

/// The cofactor without its content, so that the points beside zero are values that it can have.
pub fn primitive<'a>(mut polynomial: Polynomial<'a>) -> Res<Polynomial<'a>> {
    let content = polynomial.content()?.gcd(&polynomial.constant, polynomial.monomials.cx())?;
    if !content.is_zero() {
        polynomial.divide(&content)?;
    }
    Ok(polynomial)
}

impl<'a> Scene<'_, '_, 'a> {
    /// The leaves of its products that are in some wrong one.
    pub fn suspects(&self, polynomial: &Polynomial<'a>) -> Res<List<'a, Term>> {
        let (ring, mut leaves) = (&self.monomials.ring, List::new(self.round.cx()));
        let products =
            polynomial.monomials.iter().map(|it| ring.factors(it.leaf)).filter(|it| it.len() > 1);
        leaves
            .extend(products.flatten().copied().filter(|it| self.monomials.wrong.contains(it)))?;
        crate::base::mem::sort_long(leaves.cx(), &mut leaves)?;
        leaves.dedup();
        Ok(leaves)
    }

    /// Each wrong monomial and each literal as one of its leaves times the rest.
    pub fn factor(&mut self, facts: &[Fact<'a>]) -> Res<()> {
        let mut wrong = List::new(self.round.cx());
        for (leaf, products) in self.monomials.wrong.entries() {
            let steep = products.iter().filter(|&&it| self.monomials.ring.factors(it).len() > 2);
            wrong.extend(steep.map(|&it| (*leaf, it)))?;
        }
        for &(leaf, product) in &wrong {
            self.take_out(leaf, &self.monomials.ring.single(product)?)?;
        }
        for fact in facts.iter().filter(|it| it.polynomial.monomials.len() > 1) {
            for &leaf in &self.suspects(&fact.polynomial)? {
                self.take_out(leaf, &fact.polynomial)?;
            }
        }
        Ok(())
    }

    fn take_out(&mut self, leaf: Term, whole: &Polynomial<'a>) -> Res<()> {
        let ring = &mut self.monomials.ring;
        let part = ring.of_leaf(leaf)?;
        let (factor, [cofactor, _]) = (ring.single(part)?, ring.split(whole, part)?);
        self.signs([&factor, &primitive(cofactor)?], 0, 1)
    }

    /// The monomials that make a wrong product of some summand.
    fn multipliers(&mut self, polynomial: &Polynomial<'a>) -> Res<Table<'a, Monomial, ()>> {
        let (monomials, mut found) = (&mut self.monomials, Table::new(self.round.cx()));
        for it in &polynomial.monomials {
            let Some(products) = monomials.wrong.get(&monomials.ring.factors(it.leaf)[0]) else {
                continue;
            };
            for &product in products {
                self.round.cx().burn(1)?;
                if let Some(Some(rest)) = monomials.ring.divide(product, it.leaf)? {
                    found.intern(rest)?;
                }
            }
        }
        Ok(found)
    }

    /// Each equation times a monomial, where that brings at most so many `new` ones.
    pub fn multiply_equations(&mut self, facts: &[Fact<'a>], new: usize) -> Res<()> {
        for fact in facts.iter().filter(|it| it.is_equation) {
            for &(multiplier, ()) in self.multipliers(&fact.polynomial)?.entries() {
                let ring = &mut self.monomials.ring;
                if let Some(multiple) =
                    ring.multiply(&fact.polynomial, &ring.single(multiplier)?)?
                {
                    self.vanishes(&[fact.literal], &multiple, new)?;
                }
            }
            if self.is_full() {
                break;
            }
        }
        Ok(())
    }

    /// The same for the other literals, which are also multiplied by each other.
    pub fn multiply_bounds(&mut self, facts: &[Fact<'a>], new: usize) -> Res<()> {
        let cx = self.round.cx();
        let mut short = Table::<Monomial, List<'a, usize>>::new(cx);
        for (at, Fact { polynomial, .. }) in facts.iter().enumerate().filter(|it| !it.1.is_equation)
        {
            let is_sign = polynomial.monomials.len() == 1
                && (polynomial.constant.is_zero() || polynomial.constant.is_unit());
            if polynomial.monomials.len() <= SHORT
                && self.monomials.ring.degree(polynomial) == 1
                && !is_sign
            {
                for it in &polynomial.monomials {
                    short.entry(it.leaf, List::new(cx))?.push(at)?;
                }
            }
        }
        for fact in facts.iter().filter(|it| !it.is_equation) {
            for &(multiplier, ()) in self.multipliers(&fact.polynomial)?.entries() {
                self.signs([&self.monomials.ring.single(multiplier)?, &fact.polynomial], new, 1)?;
                for &other in short.get(&multiplier).into_iter().flatten() {
                    self.signs([&facts[other].polynomial, &fact.polynomial], 0, 1)?;
                }
            }
            if self.is_full() {
                break;
            }
        }
        Ok(())
    }
}
