//! The rule of signs for `(a − p)·(b − q)`, at a point `(p, q)`. It is linear in `a`, `b` and `a·b`.

use crate::base::budget::Res;
use crate::base::mem::Cx;
use crate::base::num::Int;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Formula, Linear, Store, Term};

/// For each factor, whether it is at least its coordinate of the point, or else at most that.
pub type Quadrant = [bool; 2];

pub const QUADRANTS: [Quadrant; 4] = [[true, true], [true, false], [false, true], [false, false]];

/// Terms `a`, `b` and one that equals their product, with their values in the model.
#[derive(Clone)]
pub struct Valued<'a> {
    pub terms: [Term; 3],
    pub values: [Int<'a>; 3],
    pub generation: u32,
}

/// The quadrant around the point in which the values break the rule, if they do.
pub fn broken<'a>(
    [a, b, whole]: &[Int<'a>; 3],
    [p, q]: &[Int<'a>; 2],
    cx: Cx<'a>,
) -> Res<Option<Quadrant>> {
    cx.burn(4)?;
    let excess = whole.add_mul(p, q, cx)?.sub(&Int::dot(q, a, p, b, cx)?, cx)?;
    Ok(QUADRANTS.into_iter().find(|&[left, right]| {
        (if left { a >= p } else { a <= p })
            && (if right { b >= q } else { b <= q })
            && (if left == right { excess.is_negative() } else { excess.is_positive() })
    }))
}

/// The same at the points that say something in general: the origin, and the corners beside it.
/// Along the second factor they go as far as `reach`.
pub fn near_zero<'a>(
    values: &[Int<'a>; 3],
    reach: i16,
    cx: Cx<'a>,
) -> Res<Option<([Int<'a>; 2], Quadrant)>> {
    if values[0].mul(&values[1], cx)? == values[2] {
        return Ok(None);
    }
    let [p, q] = [&values[0], &values[1]].map(|it| if it.is_negative() { -1 } else { 1 });
    for point in
        (0..=reach).flat_map(|step| [[0, q * step], [p, q * step]]).map(|it| it.map(Int::from))
    {
        if let Some(quadrant) = broken(values, &point, cx)? {
            return Ok(Some((point, quadrant)));
        }
    }
    Ok(None)
}

fn side<'a>(store: &mut Store<'a>, term: Term, bound: &Int<'a>, above: bool) -> Res<Formula> {
    if above { store.at_least(term, bound) } else { store.at_most(term, bound) }
}

impl<'a> Valued<'a> {
    pub fn lemmas(
        &self,
        round: &mut Round<'_, 'a>,
        [p, q]: &[Int<'a>; 2],
        quadrants: &[Quadrant],
    ) -> Res<()> {
        let (cx, [a, b, whole]) = (round.cx(), self.terms);
        let mut plane = Linear::zero(cx);
        plane.constant = p.mul(q, cx)?;
        for (factor, term) in [(&Int::ONE, whole), (&q.neg(cx)?, a), (&p.neg(cx)?, b)] {
            round.store.accumulate(&mut plane, factor, term)?;
        }
        let plane = round.store.finish_sum(plane)?;
        for &[left, right] in quadrants {
            let store = &mut *round.store;
            let clause = [
                !side(store, a, p, left)?,
                !side(store, b, q, right)?,
                side(store, plane, &Int::ZERO, left == right)?,
            ];
            round.clause(&clause, self.generation)?;
        }
        Ok(())
    }

    /// At the first point near zero at which the model breaks the rule. Only a product that was
    /// written is worth the other quadrants.
    pub fn signs_near_zero(&self, round: &mut Round<'_, 'a>) -> Res<bool> {
        let Some((point, own)) = near_zero(&self.values, 1, round.cx())? else { return Ok(false) };
        let quadrants: &[_] = if self.generation == 0 { &QUADRANTS } else { &[own] };
        self.lemmas(round, &point, quadrants).map(|()| true)
    }
}
