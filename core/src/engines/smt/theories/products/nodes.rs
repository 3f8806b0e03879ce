//! Lemmas on products as they were written, each with its two factors.

use super::signs::{QUADRANTS, Valued};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Formula, Node, Op, Operation, Term};
use crate::rewrite::products::{HIGHEST_EXPONENT, expand};

/// A product is rewritten by equations only so many times over.
const LAST_GENERATION: u32 = 12;
const FEW_REMAINDERS: i16 = 4;
/// How many pairs of products are compared in one round, for each product.
const PAIRS: usize = 4;

/// The relevant products, each with whether its value is wrong.
pub struct Nodes<'a>(List<'a, (Valued<'a>, bool)>);

impl<'a> Nodes<'a> {
    pub fn new(round: &Round<'_, 'a>) -> Res<Self> {
        let mut all = List::new(round.cx());
        for &id in &round.relevancy.of_op(round.ground, Op::Multiply)? {
            let args = round.ground.graph.args(id);
            let terms = [args[0], args[1], id].map(|id| round.expr(id).term());
            let [a, b, whole] = terms.map(|term| round.ground.value(term));
            let values = [a?, b?, whole?];
            let is_wrong = values[0].mul(&values[1], round.cx())? != values[2];
            all.push((Valued { terms, values, generation: round.generation(id) }, is_wrong))?;
        }
        Ok(Self(all))
    }

    pub fn wrong(&self) -> impl Iterator<Item = &Valued<'a>> {
        self.0.iter().filter(|it| it.1).map(|it| &it.0)
    }

    pub fn signs_near_zero(&self, round: &mut Round<'_, 'a>) -> Res<()> {
        for it in self.wrong() {
            rewrite(round, it)?;
            it.signs_near_zero(round)?;
        }
        Ok(())
    }

    pub fn tangents(&self, round: &mut Round<'_, 'a>, skips: &dyn Fn(Expr) -> bool) -> Res<()> {
        for it in self.wrong().filter(|it| !skips(it.terms[2].into())) {
            let [a, b, _] = it.values.clone();
            for point in [[a.clone(), Int::ZERO], [Int::ZERO, b.clone()], [a, b]] {
                it.lemmas(round, &point, &QUADRANTS)?;
            }
        }
        Ok(())
    }

    /// Monotonicity: `a·c − b·c` is the product of `a − b` and `c`, and `a² − b²` that of `a ± b`.
    pub fn compare_pairs(&self, round: &mut Round<'_, 'a>) -> Res<()> {
        let cx = round.cx();
        for first in self.wrong() {
            let mut found = 0;
            for (second, _) in self.0.iter().filter(|it| it.0.terms[2] != first.terms[2]) {
                cx.burn(2)?;
                let is_square = |it: &Valued<'a>| it.terms[0] == it.terms[1];
                let mut places = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
                // Each is an operand of the first, plus a multiple of one of the second.
                let parts = match places.find(|&(a, b)| first.terms[a] == second.terms[b]) {
                    Some((a, b)) => [(1 - a, -1, 1 - b), (a, 0, b), (2, -1, 2)],
                    None if is_square(first) && is_square(second) => {
                        [(0, -1, 0), (0, 1, 0), (2, -1, 2)]
                    }
                    None => continue,
                };
                let [a, b, whole] =
                    parts.map(|(own, times, other): (usize, i16, usize)| -> Res<(Term, _)> {
                        let times = Int::from(times);
                        let term = round.store.add_scaled(
                            first.terms[own],
                            &times,
                            second.terms[other],
                        )?;
                        Ok((term, first.values[own].add_mul(&times, &second.values[other], cx)?))
                    });
                let (a, b, whole, generation) =
                    (a?, b?, whole?, first.generation.max(second.generation));
                let pair =
                    Valued { terms: [a.0, b.0, whole.0], values: [a.1, b.1, whole.1], generation };
                found += usize::from(pair.signs_near_zero(round)?);
                if found == PAIRS {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Multiplies each equation whose newest leaf is one factor by the other factor.
fn rewrite<'a>(round: &mut Round<'_, 'a>, product: &Valued<'a>) -> Res<()> {
    if product.generation >= LAST_GENERATION {
        return Ok(());
    }
    round.cx().burn(round.relevancy.equations.len())?;
    let (cx, mut equations) = (round.cx(), round.relevancy.equations.duplicate()?);
    // A quotient with few remainders is, in each case, a fraction of its dividend.
    for &factor in &product.terms[..2] {
        if let Node::Div { dividend, divisor } = round.store.node(factor).clone()
            && divisor <= Int::from(FEW_REMAINDERS)
        {
            let rest = round.store.add_scaled(dividend, &divisor.neg(cx)?, factor)?;
            for value in (0..FEW_REMAINDERS).map(Int::from).filter(|it| *it < divisor) {
                equations.push(round.store.has_value(rest, &value)?)?;
            }
        }
    }
    for &equation in &equations {
        let Some(atom) = round.store.as_atom(equation).cloned() else { continue };
        let is_simple = |leaf: &Term| round.store.op(*leaf) != Some(Op::Multiply);
        let newest = round.store.monomials(atom.form).map(|it| it.leaf).filter(is_simple).last();
        let Some(at) = product.terms[..2].iter().position(|&it| Some(it) == newest) else {
            continue;
        };
        let zero = round.store.atom_linear(&atom)?;
        let zero = round.store.term(&zero)?;
        let multiple = round.store.product(zero, product.terms[1 - at])?;
        if let Some(multiple) = expand(round.store, multiple)? {
            let vanishes = round.store.has_value(multiple, &Int::ZERO)?;
            round.clause(&[!equation, vanishes], product.generation + 3)?;
        }
    }
    Ok(())
}

pub fn refine_bits(round: &mut Round<'_, '_>, pointwise: bool) -> Res<bool> {
    let (ground, mut any) = (round.ground, false);
    for &leaf in &round.relevancy.bitwise {
        let Node::Bitwise { op, left, right } = *round.store.node(leaf) else { continue };
        let (a, b) = (ground.value(left)?, ground.value(right)?);
        let result = a.bitwise(op, &b, round.cx())?;
        if result != ground.value(leaf.term())? {
            any = true;
            if pointwise {
                let store = &mut *round.store;
                let clause = [
                    !store.has_value(left, &a)?,
                    !store.has_value(right, &b)?,
                    store.has_value(leaf.term(), &result)?,
                ];
                round.clause(&clause, 0)?;
            }
        }
    }
    Ok(any)
}

/// Whether some power has a wrong value. Each gets a lemma for the exponent that it has.
pub fn refine_powers(round: &mut Round<'_, '_>, pointwise: bool) -> Res<bool> {
    let (cx, ground, mut any) = (round.cx(), round.ground, false);
    for &id in &round.relevancy.of_op(ground, Op::Power)? {
        let (power, store) = (round.expr(id).term(), &mut *round.store);
        let Some((_, [base, exponent])) = store.as_product(power) else { continue };
        let (number, times) = (ground.value(base)?, ground.value(exponent)?);
        let is_defined = times.is_positive() || times.is_zero() && !number.is_zero();
        if !is_defined || times > Int::from(HIGHEST_EXPONENT) {
            continue;
        }
        any |= Operation::Power.apply(&number, &times, cx)? != Some(ground.value(power)?);
        if !pointwise {
            continue;
        }
        let product = store.power(base, &times)?;
        let clause = [
            !store.has_value(exponent, &times)?,
            if times.is_zero() { store.has_value(base, &Int::ZERO)? } else { Formula::FALSE },
            store.equal(power, product)?,
        ];
        round.clause(&clause, 0)?;
    }
    Ok(any)
}
