//! Whether unrolling deserves turns beside search, on a formula with no bitwise term.

use crate::budget::Res;
use crate::formula::{Features, Formula, Node, Relation, Sort, Store};
use crate::mem::Table;

/// It does if asserted literals bound at least half as many terms on both sides as there are
/// integer variables. Equations and propagation then tend to bound the other variables.
pub fn suits(store: &Store<'_>, formula: Formula) -> Res<bool> {
    if store.has(formula, Features::QUANTIFIER) {
        return Ok(false);
    }
    let (mut sides, mut bounded) = (Table::new(store.cx()), 0);
    for &part in &store.conjuncts(formula)? {
        if let Some(atom) = store.as_atom(part).filter(|atom| atom.relation == Relation::AtMost) {
            let seen = sides.entry(atom.form, 0u32)?;
            let side = 1 << u32::from(part.is_negated());
            bounded += usize::from(*seen == 3 - side);
            *seen |= side;
        }
    }
    let nodes = store.postorder(&[formula.into()], &mut |_| true)?;
    Ok(2 * bounded >= nodes.iter().filter(|&&it| *store.node(it) == Node::Var(Sort::Int)).count())
}
