//! Interval inference: the ranges that a conjunction keeps its terms in. Bounds go up from leaves to
//! terms and down from a sum to its leaves, as in HC4 (Benhamou, Goualard, Granvilliers and Puget).

use super::range::Range;
use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Table};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, HAS_PRODUCTS, Node, Relation, Sort, Store, Term};

/// Bounds can creep for as long as they are large, so only so many rounds run that find no new end.
const TIGHTENING_ROUNDS: u32 = 2;
/// Enough for a disjunction of conjunctions, as in `x = 0 ∨ 3 ≤ x ≤ 5`.
const MOST_NESTING: usize = 2;

pub struct Ranges<'a> {
    pub known: Table<'a, Term, Range<'a>>,
    /// The conjunction was seen to have no model. The ranges then mean nothing.
    pub is_empty: bool,
    /// Whether this round has moved an end, and found one where there was none.
    has_moved: bool,
    has_found: bool,
}

impl<'a> Ranges<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { known: Table::new(cx), is_empty: false, has_moved: false, has_found: false }
    }

    /// What the literals among `parts` say in so many words.
    pub fn stated(store: &Store<'a>, parts: &[Formula]) -> Res<Self> {
        let mut ranges = Self::new(store.cx());
        store.cx().burn(parts.len())?;
        for &part in parts {
            if let Some((form, bound)) = Range::of_literal(store, part)? {
                ranges.narrow(form, &bound)?;
            }
        }
        Ok(ranges)
    }

    /// All that is cheap to see, for each term outside the formula's quantifiers.
    pub fn infer(store: &Store<'a>, formula: Formula) -> Res<Self> {
        let mut ranges = Self::new(store.cx());
        ranges.is_empty = formula == Formula::FALSE;
        for &part in &store.conjuncts(formula)? {
            ranges.meet(&Self::implied(store, part, MOST_NESTING)?)?;
        }
        let is_free = &mut |it| !matches!(store.node(it), Node::Exists { .. });
        let mut terms = store.postorder(&[formula.into()], is_free)?;
        terms.retain(|&it| store.sort(it) == Sort::Int && !store.is_var(it));
        ranges.propagate(store, u32::MAX, &|ranges| ranges.raise(store, &terms))?;
        Ok(ranges)
    }

    /// The bounds that a literal gives, or any part of a conjunction, or all cases of a disjunction.
    fn implied(store: &Store<'a>, formula: Formula, nesting: usize) -> Res<Self> {
        let mut all = Self::stated(store, &[formula])?;
        let (&Node::And(span), 1..) = (store.node(formula), nesting) else { return Ok(all) };
        for (at, &part) in store.parts(span).iter().enumerate() {
            store.cx().burn(2 + all.known.len())?;
            let own = Self::implied(store, part.negate_if(formula.is_negated()), nesting - 1)?;
            if at == 0 || !formula.is_negated() {
                all.meet(&own)?;
                continue;
            }
            for (form, bound) in core::mem::replace(&mut all, Self::new(store.cx())).known.entries()
            {
                if let Some(other) = own.known.get(form) {
                    all.narrow(*form, &bound.clone().hull(other.clone()))?;
                }
            }
            if all.known.len() == 0 {
                break;
            }
        }
        Ok(all)
    }

    pub fn get(&self, term: Term) -> Range<'a> {
        self.known.get(&term).cloned().unwrap_or(Range::ALL)
    }

    /// Of a variable, with a Boolean as 0 or 1.
    pub fn of_var(&self, store: &Store<'a>, var: crate::formula::Var) -> Range<'a> {
        match store.sort(var) {
            Sort::Int => self.get(var.term()),
            Sort::Bool => Range::between(Int::ZERO, Int::ONE),
        }
    }

    pub fn narrow(&mut self, term: Term, bound: &Range<'a>) -> Res<()> {
        let range = self.known.entry(term, Range::ALL)?;
        self.has_found |= range.low.is_none() && bound.low.is_some()
            || range.high.is_none() && bound.high.is_some();
        self.has_moved |= range.meet(bound);
        self.is_empty |= range.is_empty();
        Ok(())
    }

    pub fn meet(&mut self, other: &Self) -> Res<()> {
        other.known.entries().iter().try_for_each(|(term, bound)| self.narrow(*term, bound))
    }

    /// In each of at most so many rounds, runs `upward`, and then bounds the leaves of each sum that
    /// had a range to begin with.
    pub fn propagate(
        &mut self,
        store: &Store<'a>,
        rounds: u32,
        upward: &dyn Fn(&mut Self) -> Res<()>,
    ) -> Res<()> {
        let forms = self.known.entries().iter().map(|it| it.0);
        let (mut forms, mut idle) = (List::collect(store.cx(), forms)?, 0);
        forms.retain(|&it| matches!(store.node(it), Node::Sum { .. }));
        for _ in 0..rounds {
            (self.has_moved, self.has_found) = (false, false);
            upward(self)?;
            for &form in &forms {
                let Range { low, high } = self.get(form);
                high.map_or(Ok(()), |high| self.lower(store, form, high, false))?;
                low.map_or(Ok(()), |low| self.lower(store, form, low, true))?;
            }
            idle += u32::from(!self.has_found);
            if self.is_empty || !self.has_moved || idle == TIGHTENING_ROUNDS {
                break;
            }
            // A chain is then followed in one round, whichever way it was written.
            forms.reverse();
        }
        Ok(())
    }

    /// What the ranges of its children say of a term.
    pub fn of_children(&self, store: &Store<'a>, term: Term) -> Res<Range<'a>> {
        store.cx().burn(2 + 2 * store.children(term.into()).count())?;
        match *store.node(term) {
            Node::Bitwise { op, left, right } => {
                Range::of_bitwise(op, [self.get(left), self.get(right)], store.cx())
            }
            _ => Range::of_term(store, term, &|child| self.get(child)),
        }
    }

    /// Bounds each term by its children, which come before it, and `x` by the range of `|x|`.
    pub fn raise(&mut self, store: &Store<'a>, terms: &[Expr]) -> Res<()> {
        for term in terms.iter().map(|it| it.term()) {
            self.narrow(term, &self.of_children(store, term)?)?;
            if let Some((var, size)) = operand_of_abs(store, term).zip(self.get(term).high) {
                self.narrow(var, &Range::between(size.neg(store.cx())?, size))?;
            }
        }
        Ok(())
    }

    /// Bounds each leaf of a sum by what the others leave of one of its ends.
    fn lower(&mut self, store: &Store<'a>, form: Term, mut room: Int<'a>, is_low: bool) -> Res<()> {
        let Node::Sum { monomials, constant } = store.node(form) else { return Ok(()) };
        let (cx, summands, mut open) = (store.cx(), store.summands(*monomials), None);
        if HAS_PRODUCTS && !constant.is_zero() {
            // Unlike the form of an atom, an operand may have a constant.
            room = room.sub(constant, cx)?;
        }
        let rises = |at: usize| summands[at].coefficient.is_negative() == is_low;
        // The end at which the leaf leaves the most room.
        let best = |ranges: &Self, at: usize| {
            let range = ranges.known.get(&summands[at].leaf)?;
            if rises(at) { range.low.clone() } else { range.high.clone() }
        };
        for (at, monomial) in summands.iter().enumerate() {
            cx.burn(2)?;
            match best(self, at) {
                Some(end) => room = room.sub(&monomial.coefficient.mul(&end, cx)?, cx)?,
                None if open.is_some() => return Ok(()),
                None => open = Some(at),
            }
        }
        for at in open.map_or(0..summands.len(), |at| at..at + 1) {
            cx.burn(4)?;
            let factor = &summands[at].coefficient;
            let own = room.add_mul(factor, &best(self, at).unwrap_or(Int::ZERO), cx)?;
            let bound = match rises(at) {
                true => Range { low: None, high: Some(own.div_floor(factor, cx)?) },
                false => Range { low: Some(own.div_ceil(factor, cx)?), high: None },
            };
            self.narrow(summands[at].leaf, &bound)?;
        }
        Ok(())
    }
}

/// `x`, if the term is `ite(x ≤ c, -x, x)` for `c` of 0 or -1.
fn operand_of_abs(store: &Store<'_>, term: Term) -> Option<Term> {
    let Node::Ite { condition, then, otherwise } = *store.node(term) else { return None };
    let (sign, Node::Sum { monomials, constant }) = (store.as_atom(condition)?, store.node(then))
    else {
        return None;
    };
    let [only] = store.summands(*monomials) else { return None };
    let is_negation =
        only.leaf == otherwise && only.coefficient == Int::MINUS_ONE && constant.is_zero();
    let is_sign = sign.relation == Relation::AtMost
        && sign.form == otherwise
        && (sign.constant.is_zero() || sign.constant == Int::MINUS_ONE);
    (is_negation && is_sign).then_some(otherwise)
}
