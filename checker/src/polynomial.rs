//! Polynomials as the format writes them: a sum of products, in which any other term is an unknown.

use foldhash::HashMap;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::limits::{Res, require};
use crate::terms::{Head, INT, Term, Terms};

/// Multiplying out is the one step whose result can be far longer than its text.
const LARGEST_PRODUCT: u64 = 1 << 26;

/// The coefficient of each sorted product of unknowns.
#[derive(Default)]
pub struct Polynomial(HashMap<Vec<Term>, BigInt>);

impl Polynomial {
    pub fn one() -> Self {
        Self([(Vec::new(), BigInt::one())].into_iter().collect())
    }

    /// Adds a multiple of a term.
    pub fn add(&mut self, terms: &Terms, factor: &BigInt, term: Term) -> Res<()> {
        require(terms.sort(term) == INT, "expected an integer term")?;
        for &summand in terms.args_of("+", term).as_deref().unwrap_or(&[term]) {
            let (mut coefficient, mut unknowns) = (factor.clone(), Vec::new());
            for &part in terms.args_of("*", summand).as_deref().unwrap_or(&[summand]) {
                match terms.head(part) {
                    Head::Number(value) => coefficient *= value,
                    _ => unknowns.push(part),
                }
                require(coefficient.bits() < LARGEST_PRODUCT, "refused: the product is too large")?;
            }
            unknowns.sort_unstable();
            *self.0.entry(unknowns).or_default() += coefficient;
        }
        Ok(())
    }

    /// In bits, roughly.
    fn size(&self) -> u64 {
        self.0.iter().map(|(unknowns, value)| 32 * (1 + unknowns.len() as u64) + value.bits()).sum()
    }

    pub fn times(&self, terms: &Terms, term: Term) -> Res<Self> {
        let (mut other, mut product) = (Self::default(), Self::default());
        other.add(terms, &BigInt::one(), term)?;
        let size = self.size() * other.0.len() as u64 + other.size() * self.0.len() as u64;
        require(size < LARGEST_PRODUCT, "refused: the product is too large")?;
        for (left, first) in &self.0 {
            for (right, second) in &other.0 {
                let mut unknowns = [&left[..], right].concat();
                unknowns.sort_unstable();
                *product.0.entry(unknowns).or_default() += first * second;
            }
        }
        Ok(product)
    }

    /// Its value, if no unknown is left.
    pub fn constant(mut self) -> Option<BigInt> {
        let constant = self.0.remove(&[][..]).unwrap_or_default();
        self.0.values().all(Zero::is_zero).then_some(constant)
    }

    pub fn equals(mut self, terms: &Terms, term: Term) -> Res<bool> {
        self.add(terms, &-BigInt::one(), term)?;
        Ok(self.constant().is_some_and(|rest| rest.is_zero()))
    }
}
