//! Elimination over monomials.
//!
//! Divisions by one `b` give equations `a = b·q + r`. Without the dividends, they say that `b·p` is a
//! sum of remainders, for some sum `p` of quotients. The rule of signs for `b·p` then bounds `p`, and
//! that settles most laws of indices. Elimination only suggests `p`: the rule holds for any.

use super::multiply::primitive;
use super::scene::{Fact, Scene};
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_long};
use crate::base::num::Int;
use crate::formula::{Op, Operation, Term};
use crate::rewrite::products::{Monomial, Polynomial};

/// Elimination is cubic, and a law has a few dozen literals.
const MOST_ROWS: usize = 96;

/// A sum of a few remainders is less than so many divisors.
const REACH: i16 = 4;

struct Row<'a> {
    polynomial: Polynomial<'a>,
    /// An equation that has no pivot yet.
    is_open: bool,
    has_changed: bool,
}

impl<'a> Scene<'_, '_, 'a> {
    pub fn cancel_dividends(&mut self, facts: &[Fact<'a>]) -> Res<()> {
        let (relevancy, mut divisors) = (self.round.relevancy, Table::new(self.round.cx()));
        for &id in &relevancy.of_op(self.round.ground, Op::Remainder)? {
            if let Some((_, [_, divisor])) = self.round.store.as_product(self.round.expr(id)) {
                divisors.intern(divisor)?;
            }
        }
        for &(divisor, ()) in divisors.entries().iter().take(MOST_ROWS) {
            self.cancel_for(facts, divisor)?;
        }
        Ok(())
    }

    fn cancel_for(&mut self, facts: &[Fact<'a>], divisor: Term) -> Res<()> {
        let cx = self.round.cx();
        let Some(factor) = self.monomials.ring.read(self.round.store, divisor)? else {
            return Ok(());
        };
        let factor = primitive(factor)?;
        let Some(lead) = factor.monomials.last().map(|it| it.leaf) else { return Ok(()) };
        let is_steep = |fact: &&Fact<'a>| self.monomials.ring.degree(&fact.polynomial) > 1;
        let linear = facts.iter().filter(|it| !is_steep(it) && it.polynomial.monomials.len() > 1);
        let mut rows = List::new(cx);
        for fact in facts.iter().filter(is_steep).chain(linear).take(MOST_ROWS) {
            let polynomial = fact.polynomial.duplicate()?;
            rows.push(Row { polynomial, is_open: fact.is_equation, has_changed: true })?;
        }
        // What holds no remainder goes first. A remainder by another divisor may be a dividend.
        for takes_remainders in [false, true] {
            for at in 0..rows.len() {
                if rows[at].is_open
                    && let Some(pivot) =
                        self.pivot(&rows[at].polynomial, &factor, divisor, takes_remainders)?
                {
                    eliminate(&mut rows, at, pivot)?;
                }
            }
            for row in rows.iter_mut() {
                if core::mem::take(&mut row.has_changed) {
                    let [cofactor, _] = self.monomials.ring.split(&row.polynomial, lead)?;
                    self.signs(
                        [&factor, &primitive(cofactor)?],
                        factor.monomials.len() - 1,
                        REACH,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// A monomial that is no multiple of one of `factor`, and no remainder by the divisor.
    fn pivot(
        &mut self,
        row: &Polynomial<'a>,
        factor: &Polynomial<'a>,
        divisor: Term,
        takes_remainders: bool,
    ) -> Res<Option<Monomial>> {
        let (ring, store) = (&mut self.monomials.ring, &*self.round.store);
        let divisor_of = |leaf: &Term| {
            store.as_product(*leaf).filter(|it| it.0 == Operation::Remainder).map(|it| it.1[1])
        };
        'monomials: for it in &row.monomials {
            for part in &factor.monomials {
                if ring.divide(it.leaf, part.leaf)?.is_some() {
                    continue 'monomials;
                }
            }
            let is_kept = match ring.factors(it.leaf) {
                [only] if takes_remainders => divisor_of(only) == Some(divisor),
                all => !takes_remainders && all.iter().any(|it| divisor_of(it).is_some()),
            };
            if !is_kept {
                return Ok(Some(it.leaf));
            }
        }
        Ok(None)
    }

    /// Resultants: `a·t + b = 0` and `c·t + d = 0` give `a·d = b·c`. That is worth having if its degree
    /// is no higher, as such equations often differ by linear ones. The rarest leaves go first,
    /// of those in at `least` so many equations.
    pub fn cancel_leaves(&mut self, facts: &[Fact<'a>], least: usize) -> Res<()> {
        let (cx, mut uses) = (self.round.cx(), List::new(self.round.cx()));
        for (at, fact) in facts.iter().enumerate().filter(|it| it.1.is_equation && !it.1.is_derived)
        {
            uses.extend(self.suspects(&fact.polynomial)?.iter().map(|&leaf| (leaf, at)))?;
        }
        sort_long(cx, &mut uses)?;
        let mut runs =
            List::collect(cx, uses.chunk_by(|a, b| a.0 == b.0).map(|run| (run.len(), run)))?;
        sort_long(cx, &mut runs)?;
        let mut fewest = usize::MAX;
        for &(count, run) in runs.iter().filter(|it| it.0 >= least).take(MOST_ROWS) {
            if count > fewest.min(MOST_ROWS / 8) {
                break;
            }
            for (at, first) in run.iter().enumerate() {
                for second in &run[..at] {
                    if self.resultant([&facts[first.1], &facts[second.1]], first.0)? {
                        fewest = count;
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns whether there is one of no higher degree.
    fn resultant(&mut self, [first, second]: [&Fact<'a>; 2], leaf: Term) -> Res<bool> {
        let ring = &mut self.monomials.ring;
        let part = ring.of_leaf(leaf)?;
        let ([a, b], [c, d]) =
            (ring.split(&first.polynomial, part)?, ring.split(&second.polynomial, part)?);
        let Some((mut resultant, other)) = ring.multiply(&a, &d)?.zip(ring.multiply(&b, &c)?)
        else {
            return Ok(false);
        };
        resultant.add_scaled(&Int::MINUS_ONE, &other)?;
        if ring.degree(&resultant)
            > ring.degree(&first.polynomial).max(ring.degree(&second.polynomial))
        {
            return Ok(false);
        }
        self.vanishes(&[first.literal, second.literal], &resultant, usize::MAX).map(|()| true)
    }
}

/// Takes the pivot of one equation out of all other rows.
fn eliminate(rows: &mut [Row<'_>], at: usize, pivot: Monomial) -> Res<()> {
    let equation = rows[at].polynomial.duplicate()?;
    let (cx, own) =
        (equation.monomials.cx(), equation.coefficient(pivot).cloned().unwrap_or(Int::ONE));
    rows[at].is_open = false;
    cx.burn(rows.len() / 2)?;
    for (_, row) in rows.iter_mut().enumerate().filter(|it| it.0 != at) {
        if let Some(other) = row.polynomial.coefficient(pivot).cloned() {
            row.polynomial.scale(&own)?;
            row.polynomial.add_scaled(&other.neg(cx)?, &equation)?;
            row.polynomial = primitive(row.polynomial.duplicate()?)?;
            row.has_changed = true;
        }
    }
    Ok(())
}
