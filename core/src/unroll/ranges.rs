//! The intervals that the asserted literals keep terms in, by a few rounds of propagation.

use crate::budget::Res;
use crate::formula::{Expr, Formula, Node, Sort, Store, Term};
use crate::mem::{List, Table};
use crate::num::{BitOp, Int};
use crate::rewrite::Range;

const MOST_ROUNDS: usize = 16;

pub struct Ranges<'a> {
    known: Table<'a, Term, Range<'a>>,
    /// Whether this round gave some term an end that it lacked.
    advanced: bool,
    /// Some term has no value left, so the parts have no model.
    pub contradictory: bool,
}

impl<'a> Ranges<'a> {
    /// `order` has the nodes below the sorted `parts`, each after its children.
    pub fn infer(store: &Store<'a>, parts: &[Formula], order: &[Expr]) -> Res<Self> {
        let mut it = Self { known: Table::new(store.cx()), advanced: false, contradictory: false };
        let mut sums = List::new(store.cx());
        for &part in parts {
            if let Some((form, bound)) = Range::of_literal(store, part)? {
                if !it.known.contains(&form) && matches!(store.node(form), Node::Sum { .. }) {
                    sums.push(form)?;
                }
                it.narrow(store, form, &bound)?;
            }
        }
        for _ in 0..MOST_ROUNDS {
            for &expr in order {
                store.cx().burn(1)?;
                if store.sort(expr) == Sort::Int && !store.is_var(expr) {
                    let range = it.upward(store, expr.term())?;
                    it.narrow(store, expr.term(), &range)?;
                }
            }
            for &sum in &sums {
                it.downward(store, sum)?;
            }
            if it.contradictory || !core::mem::take(&mut it.advanced) {
                break;
            }
            sums.reverse();
        }
        Ok(it)
    }

    pub fn of(&self, term: Term) -> Range<'a> {
        self.known.get(&term).cloned().unwrap_or(Range::ALL)
    }

    fn narrow(&mut self, store: &Store<'a>, term: Term, bound: &Range<'a>) -> Res<()> {
        store.cx().burn(6)?;
        let range = self.known.entry(term, Range::ALL)?;
        self.advanced |= range.low.is_none() && bound.low.is_some()
            || range.high.is_none() && bound.high.is_some();
        range.meet(bound);
        self.contradictory |= range.is_empty();
        Ok(())
    }

    /// What the children's ranges say of a term.
    pub fn upward(&self, store: &Store<'a>, term: Term) -> Res<Range<'a>> {
        let cx = store.cx();
        cx.burn(4 * store.children(term.into()).count())?;
        let Node::Bitwise { op, left, right } = *store.node(term) else {
            return Range::of_term(store, term, &|child| self.of(child));
        };
        let (mut range, mut width, mut signed) = (Range::ALL, Some(0), false);
        for side in [self.of(left), self.of(right)] {
            width = width
                .zip(side.ends())
                .map(|(it, (low, high))| super::words::width(low, high).max(it));
            if side.low.is_none_or(|low| low.is_negative()) {
                signed = true;
            } else if op == BitOp::And {
                range.meet(&Range { low: Some(Int::ZERO), high: side.high });
            }
        }
        if let Some(width) = width {
            let size = Int::power_of_two(width - 1, cx)?;
            let low = if signed { size.neg(cx)? } else { Int::ZERO };
            range.meet(&Range { low: Some(low), high: Some(size.sub(&Int::ONE, cx)?) });
        }
        Ok(range)
    }

    /// Bounds each leaf of a form by the form's range, less those of the other leaves.
    fn downward(&mut self, store: &Store<'a>, form: Term) -> Res<()> {
        let cx = store.cx();
        let Node::Sum { monomials, .. } = *store.node(form) else { return Ok(()) };
        let (monomials, mut before) = (store.summands(monomials), List::new(cx));
        let (mut left, mut taken) = (self.of(form), Range::point(&Int::ZERO));
        for it in monomials {
            cx.burn(20)?;
            before.push(left.clone())?;
            left.add_scaled(&it.coefficient.neg(cx)?, &self.of(it.leaf), cx)?;
        }
        for (it, mut rest) in monomials.iter().rev().zip(core::iter::from_fn(|| before.pop())) {
            rest.add_scaled(&Int::MINUS_ONE, &taken, cx)?;
            let Range { low, high } = rest;
            let (low, high) = if it.coefficient.is_negative() { (high, low) } else { (low, high) };
            let low = low.map(|end| end.div_ceil(&it.coefficient, cx)).transpose()?;
            let high = high.map(|end| end.div_floor(&it.coefficient, cx)).transpose()?;
            self.narrow(store, it.leaf, &Range { low, high })?;
            taken.add_scaled(&it.coefficient, &self.of(it.leaf), cx)?;
        }
        Ok(())
    }
}
