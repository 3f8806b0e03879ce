//! Whether unrolling deserves turns beside search, on a formula with no bitwise term.

use crate::budget::Res;
use crate::formula::{Features, Formula, Node, Relation, Sort, Store};
use crate::mem::Table;

/// An adder takes some 400 bytes in the solver, and larger circuits are seldom decided.
const MOST_ADDERS: u64 = 200_000;

/// It does if asserted literals bound at least half as many terms on both sides as there are
/// integer variables, and the sums are not too wide. Equations and propagation then tend to bound
/// the other variables.
pub fn suits(store: &Store<'_>, formula: Formula) -> Res<bool> {
    if store.has(formula, Features::QUANTIFIER) {
        return Ok(false);
    }
    let (mut sides, mut bounded, mut bits) = (Table::new(store.cx()), 0, 0);
    for &part in &store.conjuncts(formula)? {
        if let Some(atom) = store.as_atom(part).filter(|atom| atom.relation == Relation::AtMost) {
            let seen = sides.entry(atom.form, 0u32)?;
            let side = 1 << u32::from(part.is_negated());
            bounded += u64::from(*seen == 3 - side);
            bits += atom.constant.bit_length() as u64;
            *seen |= side;
        }
    }
    let (mut ints, mut rows) = (0, 0u64);
    for &expr in &store.postorder(&[formula.into()], &mut |_| true)? {
        match *store.node(expr) {
            Node::Var(Sort::Int) => ints += 1,
            // Each set bit of a factor adds a row, and about half the bits are set.
            Node::Sum { monomials, .. } => {
                for it in store.summands(monomials) {
                    let span = it.coefficient.bit_length() - it.coefficient.trailing_zeros();
                    rows += 1 + span as u64 / 2;
                }
            }
            _ => {}
        }
    }
    Ok(2 * bounded >= ints && rows.saturating_mul(bits / bounded.max(1)) <= MOST_ADDERS)
}
