//! The order of the engines and their shares of fuel, from the formula's shape.

use super::Engine;
use crate::budget::Res;
use crate::formula::{Features, Formula, Node, Sort, Store};

/// Engines in their order of turns, each with the fuel for its first turn.
pub type Plan = heapless::Vec<(Engine, u64), 3>;

#[derive(Default)]
struct Shape {
    ints: u32,
    bools: u32,
    /// Bits in the largest coefficient, divisor or modulus. An automaton may need a state for
    /// each value below it.
    bits: usize,
}

impl Shape {
    fn of(store: &Store<'_>, formula: Formula) -> Res<Self> {
        let mut shape = Self::default();
        for &expr in &store.postorder(&[formula.into()], &mut |_| true)? {
            let bits = match store.node(expr) {
                Node::Var(sort) => {
                    *if *sort == Sort::Int { &mut shape.ints } else { &mut shape.bools } += 1;
                    0
                }
                Node::Atom(atom) => atom.modulus.bit_length(),
                Node::Div { divisor, .. } | Node::Mod { divisor, .. } => divisor.bit_length(),
                Node::Sum { monomials, .. } => store
                    .summands(*monomials)
                    .iter()
                    .map(|it| it.coefficient.bit_length())
                    .max()
                    .unwrap_or(0),
                _ => 0,
            };
            shape.bits = shape.bits.max(bits);
        }
        Ok(shape)
    }
}

pub fn plan(store: &Store<'_>, formula: Formula, chosen: Engine) -> Res<Plan> {
    if chosen != Engine::Auto {
        return Ok(Plan::from_iter([(chosen, 0)]));
    }
    let shape = Shape::of(store, formula)?;
    let quantified = store.has(formula, Features::QUANTIFIER);
    let few_variables = shape.ints <= 16 && shape.bools <= 16;
    let [search, automata, unroll] = if store.has(formula, Features::BITWISE) {
        [
            0,
            if few_variables || quantified { 400_000 } else { 50_000 },
            if quantified { 0 } else { 200_000 },
        ]
    } else if !quantified {
        [400_000, if few_variables { 50_000 } else { 0 }, 400_000]
    } else if few_variables && shape.bits <= 12 && !store.has(formula, Features::COMPOUND_LEAF) {
        [1_000_000, 5_000_000, 0]
    } else {
        [400_000, if few_variables { 100_000 } else { 25_000 }, 0]
    };
    let entries =
        [(Engine::Search, search), (Engine::Automata, automata), (Engine::Unroll, unroll)];
    let mut plan: Plan =
        entries.into_iter().filter(|&(engine, fuel)| fuel > 0 && engine.is_built()).collect();
    if plan.is_empty() {
        plan = Plan::from_iter([(Engine::Automata, 0)]);
    }
    Ok(plan)
}

/// Whether search is likely to end before rewriting would: the rules work on integer variables,
/// and cost much where there is a lot of Boolean structure.
#[cfg(feature = "search")]
pub fn is_mostly_boolean(store: &Store<'_>, formula: Formula) -> Res<bool> {
    let is_candidate = store.has(formula, Features::QUANTIFIER)
        && !store.has(formula, Features::DIVISION | Features::CONGRUENCE | Features::BITWISE);
    Ok(is_candidate && Shape::of(store, formula)?.bools > 8)
}
