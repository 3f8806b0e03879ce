//! Shorter integer terms, for people and for the indices of generated code. Each rule is an identity,
//! and its result is kept only if it is shorter as written.

use super::Range;
use super::wrap::{fold_quotient, quotient, unwrap};
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Linear, Node, Sort, Store, Term};

/// Shortens a formula whose terms are short.
pub type Conditions<'c, 'a> = &'c mut dyn FnMut(&mut Store<'a>, Formula) -> Res<Formula>;

/// Each pair of summands may combine, so a longer sum is only flattened.
const LONGEST_SUM: usize = 64;

struct Shortener<'s, 'a> {
    store: &'s mut Store<'a>,
    /// By node: its length as written, and the range that it has whatever its variables are.
    facts: Table<'a, Expr, (u32, Range<'a>)>,
}

/// An equal expression, with each integer term in it shortened from the leaves up.
pub fn shorten_terms<'a>(
    store: &mut Store<'a>,
    root: Expr,
    conditions: Conditions<'_, 'a>,
) -> Res<Expr> {
    let (cx, nodes) = (store.cx(), store.through_products(&[root], &|_| true)?);
    let (mut images, mut it) = (Images::new(cx), Shortener { store, facts: Table::new(cx) });
    for &node in &nodes {
        if let Node::Ite { condition, .. } = *it.store.node(node) {
            images.set(condition, conditions(it.store, images.formula(condition))?)?;
        }
        let mut image = it.rebuild(node, &images)?;
        if it.store.sort(image) == Sort::Int && !it.store.is_var(image) {
            image = it.shorten(image.term())?.into();
        }
        images.set(node, image)?;
    }
    Ok(images.of(root))
}

impl<'a> Shortener<'_, 'a> {
    fn rebuild(&mut self, node: Expr, images: &Images<'a>) -> Res<Expr> {
        #[cfg(feature = "theories")]
        return self.store.reapply(node, images);
        #[cfg(not(feature = "theories"))]
        self.store.rebuild(node, images)
    }

    fn facts(&mut self, term: Term) -> Res<(u32, Range<'a>)> {
        let (store, facts) = (&*self.store, &mut self.facts);
        let known = |facts: &Table<'a, Expr, _>, it: Expr| {
            facts.get(&it.node()).cloned().unwrap_or((1, Range::ALL))
        };
        for &node in &store.through_products(&[term.into()], &|it| !facts.contains(&it))? {
            let own = match store.node(node) {
                Node::Sum { monomials, constant } => {
                    let scaled =
                        store.summands(*monomials).iter().filter(|it| !it.coefficient.is_unit());
                    2 * scaled.count() as u32
                        + u32::from(!constant.is_zero())
                        + u32::from(monomials.len() != 1)
                }
                Node::Div { .. } | Node::Mod { .. } | Node::Atom(_) => 2,
                _ => 1,
            };
            let operands = store.as_product(node).into_iter().flat_map(|it| it.1.map(Expr::from));
            let below = store.children(node).chain(operands).map(|it| known(facts, it).0);
            let range = |it: Term| known(facts, it.into()).1;
            let range = match *store.node(node) {
                Node::Bitwise { op, left, right } => {
                    Range::of_bitwise(op, [left, right].map(range), store.cx())?
                }
                _ => Range::of_term(store, node.term(), &range)?,
            };
            let length = below.fold(own, u32::saturating_add);
            facts.add(node, (length, range))?;
        }
        Ok(known(facts, term.into()))
    }

    /// Applies rules at the top while they gain.
    fn shorten(&mut self, term: Term) -> Res<Term> {
        self.store.cx().descend()?;
        let mut best = self.store.flat(term)?;
        'steps: loop {
            let (length, range) = self.facts(best)?;
            if let Some(value) = range.as_point() {
                return self.store.number(value);
            }
            for &rival in &self.rivals(best)? {
                let rival = self.store.flat(rival)?;
                if self.facts(rival)?.0 < length {
                    best = rival;
                    continue 'steps;
                }
            }
            return Ok(best);
        }
    }

    /// Terms that equal this one.
    fn rivals(&mut self, term: Term) -> Res<List<'a, Term>> {
        let mut rivals = List::new(self.store.cx());
        match self.store.node(term).clone() {
            Node::Div { dividend, divisor } => rivals.push(self.divide(dividend, &divisor)?)?,
            Node::Mod { dividend, divisor } => {
                let reduced = unwrap(self.store, term.into())?.term();
                let quotient = self.divide(dividend, &divisor)?;
                let rest =
                    self.store.add_scaled(dividend, &divisor.neg(self.store.cx())?, quotient)?;
                rivals.extend([reduced, self.refold(rest)?])?;
            }
            Node::Sum { monomials, .. } if monomials.len() <= LONGEST_SUM => {
                let mut all = self.store.linear(term)?;
                for it in &self.store.linear(term)?.monomials {
                    let mut one = self.store.linear(term)?;
                    if self.unfold(&mut one, it.leaf)? {
                        self.unfold(&mut all, it.leaf)?;
                        rivals.push(self.store.term(&one)?)?;
                    }
                }
                let all = self.store.term(&all)?;
                rivals.extend([self.refold(term)?, self.refold(all)?])?;
            }
            Node::Ite { condition, then, otherwise } => {
                let branches = [self.given(condition, then), self.given(!condition, otherwise)];
                rivals.push(self.store.ite(condition, branches[0], branches[1])?)?;
                // Where the condition says that the branches agree, the second serves for both.
                if self.store.equal(then, otherwise)? == condition {
                    rivals.push(otherwise)?;
                }
            }
            _ => {}
        }
        #[cfg(feature = "theories")]
        if self.store.has_products(term) {
            rivals.extend(super::products::expand(self.store, term)?)?;
        }
        Ok(rivals)
    }

    /// The branch that an `ite` on the same condition takes.
    fn given(&self, condition: Formula, term: Term) -> Term {
        match *self.store.node(term) {
            Node::Ite { condition: own, then, .. } if own == condition => then,
            Node::Ite { condition: own, otherwise, .. } if own == !condition => otherwise,
            _ => term,
        }
    }

    /// A term for the quotient. Summands that stay below a factor of the divisor, which the others
    /// are multiples of, are dropped: `(g·a + b) div (g·m)` is `a div m` if `0 ≤ b < g`.
    fn divide(&mut self, dividend: Term, divisor: &Int<'a>) -> Res<Term> {
        let (cx, whole) = (self.store.cx(), self.store.linear(dividend)?);
        for it in whole.monomials.iter().take(LONGEST_SUM) {
            let (factor, mut high) = (it.coefficient.gcd(divisor, cx)?, whole.duplicate()?);
            high.map_coefficients(&|own| {
                let (quotient, rest) = own.div_mod(&factor, cx)?;
                Ok(if rest.is_zero() { quotient } else { Int::ZERO })
            })?;
            high.constant = Int::ZERO;
            let high = self.store.term(&high)?;
            let low = self.store.add_scaled(dividend, &factor.neg(cx)?, high)?;
            let low = self.store.flat(low)?;
            if !factor.is_one()
                && let Some(carry) = self.facts(low)?.1.divided(&factor, cx)?.as_point()
            {
                let high = self.store.affine(&Int::ONE, high, carry)?;
                cx.descend()?;
                return self.divide(high, &divisor.div_floor(&factor, cx)?);
            }
        }
        let quotient = quotient(self.store, dividend, divisor)?;
        let mut sum = self.store.linear(quotient)?;
        for it in &self.store.linear(quotient)?.monomials {
            if let Some(value) = self.facts(it.leaf)?.1.as_point() {
                let times = sum.remove(it.leaf);
                sum.add_constant(&times.mul(value, cx)?)?;
            }
        }
        self.store.term(&sum)
    }

    /// Writes `t mod m` as `t − m·(t div m)`, if the leaf is one.
    fn unfold(&mut self, sum: &mut Linear<'a>, leaf: Term) -> Res<bool> {
        let Node::Mod { dividend, divisor } = self.store.node(leaf).clone() else {
            return Ok(false);
        };
        let quotient = self.divide(dividend, &divisor)?;
        let rest = self.store.add_scaled(dividend, &divisor.neg(self.store.cx())?, quotient)?;
        let times = sum.remove(leaf);
        sum.add_scaled(&times, &self.store.linear(rest)?).map(|()| true)
    }

    /// The reverse, for each quotient where that gains.
    fn refold(&mut self, term: Term) -> Res<Term> {
        let mut best = self.store.flat(term)?;
        for it in self.store.linear(best)?.monomials.iter().take(LONGEST_SUM) {
            let mut sum = self.store.linear(best)?;
            if fold_quotient(self.store, &mut sum, it.leaf)? {
                let folded = self.store.term(&sum)?;
                best = if self.facts(folded)?.0 < self.facts(best)?.0 { folded } else { best };
            }
        }
        Ok(best)
    }
}
