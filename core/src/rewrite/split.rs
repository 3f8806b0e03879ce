//! The top of a question: outermost `∃` opened, and conjuncts grouped so that no two groups share
//! a free variable.

use crate::base::budget::Res;
use crate::base::mem::{List, Table, UnionFind, sort_long};
use crate::formula::{Expr, Features, Formula, Node, Store, Var};

/// The conjunction with its outermost `∃` replaced by fresh constants. Each model of the result
/// is one of `formula`, and there is one if `formula` has any.
pub fn open_outermost(store: &mut Store<'_>, formula: Formula) -> Res<Formula> {
    if !store.has(formula, Features::QUANTIFIER) {
        return Ok(formula);
    }
    open_into(store, formula, &mut List::new(store.cx()))
}

/// Like [`open_outermost`], and adds those constants to `vars`.
pub fn open_into<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    vars: &mut List<'a, Var>,
) -> Res<Formula> {
    let (mut pending, mut parts) = (store.conjuncts(formula)?, List::new(store.cx()));
    while let Some(part) = pending.pop() {
        if !part.is_negated() && matches!(store.node(part), Node::Exists { .. }) {
            let (bound, body) = store.open(part)?;
            vars.extend_from_slice(&bound)?;
            pending.extend_from_slice(&store.conjuncts(body)?)?;
        } else {
            parts.push(part)?;
        }
    }
    store.and(&parts)
}

/// Formulas with no free variable in common, whose conjunction is `formula`. Those with the
/// fewest conjuncts come first.
pub fn independent_parts<'a>(store: &mut Store<'a>, formula: Formula) -> Res<List<'a, Formula>> {
    let cx = store.cx();
    let conjuncts = store.conjuncts(formula)?;
    let mut leaders = UnionFind::new(cx, conjuncts.len())?;
    // The first conjunct to reach a node owns it, and later ones join that conjunct.
    let mut owners: Table<'_, Expr, u32> = Table::new(cx);
    for (place, &conjunct) in (0..).zip(&conjuncts) {
        let roots = match store.has(conjunct, Features::QUANTIFIER) || store.has_products(conjunct)
        {
            true => List::collect(cx, store.free_vars(conjunct)?.iter().map(|&var| var.into()))?,
            false => List::from_slice(cx, &[conjunct.into()])?,
        };
        let reached = store.postorder(&roots, &mut |expr| {
            if let Some(&owner) = owners.get(&expr.node()) {
                leaders.union(place, owner);
                return false;
            }
            store.signature(expr) != 0
        })?;
        reached.iter().try_for_each(|&expr| owners.add(expr, place).map(drop))?;
    }
    drop(owners);
    let mut members =
        List::collect(cx, (0..).zip(&conjuncts).map(|(place, &part)| (leaders.find(place), part)))?;
    if members.iter().all(|member| member.0 == members[0].0) {
        return List::from_slice(cx, &[formula]);
    }
    cx.burn(8 * members.len())?;
    sort_long(cx, &mut members)?;
    let mut groups = List::new(cx);
    for group in members.chunk_by(|a, b| a.0 == b.0) {
        let parts = List::collect(cx, group.iter().map(|member| member.1))?;
        groups.push((group.len() as u32, store.and(&parts)?))?;
    }
    sort_long(cx, &mut groups)?;
    List::collect(cx, groups.iter().map(|group| group.1))
}
