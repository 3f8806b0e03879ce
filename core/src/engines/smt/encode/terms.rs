//! Atoms and compound leaves, over the unknowns of the simplex.
//!
//! A tree of `ite` is one unknown, which equals the leaf that is reached. `t div m` is an unknown
//! `q` with `0 ≤ t − m·q < m`; `t mod m` is that difference, and a congruence is an equation on it.

use super::{Encoder, Image};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::engines::sat::Lit;
use crate::engines::smt::arithmetic::TRUE;
use crate::engines::smt::sparse::{self, CONSTANT, Entry, Sparse};
use crate::formula::{Atom, Node, Relation, Store, Term};

/// A longer remainder gets an unknown, so that nested ones stay linear in size.
const INLINED_ENTRIES: usize = if cfg!(test) { 4 } else { 12 };

pub struct Division<'a> {
    pub quotient: u32,
    remainder: Sparse<'a>,
}

impl<'a> Encoder<'a> {
    fn add_entry(&mut self, var: u32, coefficient: Int<'a>) -> Res<()> {
        self.sum.push(Entry { var, coefficient })
    }

    /// Adds a flat term to `self.sum`.
    pub(super) fn add_term(&mut self, store: &Store<'a>, term: Term) -> Res<()> {
        let Node::Sum { monomials, constant } = store.node(term) else {
            return self.add_leaf(store, term, &Int::ONE);
        };
        for monomial in store.summands(*monomials) {
            self.add_leaf(store, monomial.leaf, &monomial.coefficient)?;
        }
        if constant.is_zero() { Ok(()) } else { self.add_entry(CONSTANT, constant.clone()) }
    }

    fn add_leaf(&mut self, store: &Store<'a>, leaf: Term, factor: &Int<'a>) -> Res<()> {
        match self.image(store, leaf.into())? {
            Image::IntVar(var) | Image::Unknown(var) => self.add_entry(var, factor.clone()),
            Image::Remainder(place) => self.add_remainder(place, factor),
            _ => Err(Stop::Internal),
        }
    }

    fn add_remainder(&mut self, place: u32, factor: &Int<'a>) -> Res<()> {
        sparse::append(&mut self.sum, factor, &self.divisions.entries()[place as usize].1.remainder)
    }

    /// The literal of `self.sum = limit` or `self.sum ≤ limit`. Leaves the sum empty.
    fn compare(&mut self, equal: bool, limit: &Int<'a>) -> Res<Lit> {
        self.add_entry(CONSTANT, limit.neg(self.sum.cx())?)?;
        self.arithmetic.compare(&mut self.sat, &mut self.sum, equal)
    }

    pub(super) fn atom(&mut self, store: &Store<'a>, atom: &Atom<'a>) -> Res<Lit> {
        if atom.relation == Relation::Congruent {
            let place = self.division(store, atom.form, &atom.modulus)?;
            self.add_remainder(place, &Int::ONE)?;
        } else {
            self.add_term(store, atom.form)?;
        }
        self.compare(atom.relation != Relation::AtMost, &atom.constant)
    }

    /// Asserts `low ≤ sum ≤ high`.
    fn confine(&mut self, sum: &[Entry<'a>], low: &Int<'a>, high: &Int<'a>) -> Res<()> {
        for (limit, negated) in [(&low.sub(&Int::ONE, self.sum.cx())?, true), (high, false)] {
            self.sum.extend_from_slice(sum)?;
            let lit = self.compare(false, limit)?;
            self.demand(&[lit.negate_if(negated)])?;
        }
        Ok(())
    }

    /// The unknown of an `ite`, and of those in its branches that have no image.
    pub(super) fn choice(&mut self, store: &Store<'a>, root: Term) -> Res<u32> {
        let (cx, var) = (store.cx(), self.arithmetic.unknown()?);
        // Each term is reached if neither of its literals holds.
        let mut pending = List::from_slice(cx, &[(root, [!TRUE; 2])])?;
        let (mut numbers, mut is_numeric) = (None::<(&Int<'a>, &Int<'a>)>, true);
        while let Some((term, [first, second])) = pending.pop() {
            cx.burn(4)?;
            if let Node::Ite { condition, then, otherwise } = *store.node(term)
                && !self.is_known(term.into())
            {
                let missed = if first == !TRUE {
                    second
                } else {
                    !self.conjoin(&mut List::from_slice(cx, &[first, second])?)?
                };
                let condition = self.literal(store, condition)?;
                pending.extend([(otherwise, [missed, condition]), (then, [missed, !condition])])?;
                continue;
            }
            self.add_term(store, term)?;
            self.add_entry(var, Int::MINUS_ONE)?;
            let equal = self.compare(true, &Int::ZERO)?;
            self.demand(&[first, second, equal])?;
            match store.as_number(term) {
                Some(it) => {
                    numbers =
                        Some(numbers.map_or((it, it), |(low, high)| (low.min(it), high.max(it))))
                }
                None => is_numeric = false,
            }
        }
        if let Some((low, high)) = numbers.filter(|_| is_numeric) {
            self.confine(&[Entry { var, coefficient: Int::ONE }], low, high)?;
        }
        Ok(var)
    }

    /// The place of a division among `self.divisions`.
    pub(super) fn division(
        &mut self,
        store: &Store<'a>,
        dividend: Term,
        divisor: &Int<'a>,
    ) -> Res<u32> {
        let (cx, key) = (store.cx(), (dividend, divisor.clone()));
        if let Some(place) = self.divisions.position(&key) {
            return Ok(place as u32);
        }
        self.add_term(store, dividend)?;
        let quotient = self.arithmetic.unknown()?;
        self.add_entry(quotient, divisor.neg(cx)?)?;
        sparse::normalize(&mut self.sum)?;
        let mut remainder = self.sum.duplicate()?;
        if remainder.len() > INLINED_ENTRIES {
            let var = self.arithmetic.unknown()?;
            self.add_entry(var, Int::MINUS_ONE)?;
            let equal = self.compare(true, &Int::ZERO)?;
            self.demand(&[equal])?;
            remainder = Sparse::from_slice(cx, &[Entry { var, coefficient: Int::ONE }])?;
        }
        self.sum.clear();
        self.confine(&remainder, &Int::ZERO, &divisor.sub(&Int::ONE, cx)?)?;
        Ok(self.divisions.add(key, Division { quotient, remainder })? as u32)
    }
}
