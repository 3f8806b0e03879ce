//! `min` and `max`, which the store has as `ite`.

use crate::base::budget::Res;
use crate::base::num::Int;
use crate::formula::{Node, Relation, Store, Term};

/// The lesser of two terms, or the greater.
pub fn extreme(store: &mut Store<'_>, [left, right]: [Term; 2], is_least: bool) -> Res<Term> {
    let is_ordered = store.le(left, right)?;
    store.ite(is_ordered.negate_if(!is_least), left, right)
}

/// The arguments of [`extreme`], if the term is one.
pub fn as_extreme(store: &Store<'_>, term: Term) -> Res<Option<([Term; 2], bool)>> {
    let Node::Ite { condition, then, otherwise } = *store.node(term) else { return Ok(None) };
    let Some(atom) = store.as_atom(condition).filter(|it| it.relation == Relation::AtMost) else {
        return Ok(None);
    };
    let (cx, excess) = (store.cx(), store.atom_linear(atom)?);
    for (is_least, [low, high]) in [(true, [then, otherwise]), (false, [otherwise, then])] {
        let mut gap = store.difference(low, high)?;
        let scale = gap.content()?;
        gap.add_scaled(&scale.neg(cx)?, &excess)?;
        // The gap is at most this where the condition holds, and greater by the scale where not.
        let is_right = !gap.constant.is_positive() && gap.constant.add(&scale, cx)? >= Int::ZERO;
        if gap.monomials.is_empty() && is_right {
            return Ok(Some(([then, otherwise], is_least)));
        }
    }
    Ok(None)
}
