//! Connectives as gates, after Tseitin. A conjunction used once, inside another, joins its gate,
//! and the three conjunctions of an `ite` or an equivalence make one gate.

use super::Encoder;
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::engines::sat::Lit;
use crate::formula::{Expr, Formula, Node, Store};

fn parts<'s>(store: &'s Store<'_>, formula: Formula) -> &'s [Formula] {
    match *store.node(formula) {
        Node::And(parts) => store.parts(parts),
        _ => &[],
    }
}

fn may_join(store: &Store<'_>, expr: Expr) -> bool {
    matches!(store.node(expr), Node::And(_) | Node::Ite { .. })
}

/// For each new conjunction or `ite` term that is used, whether it needs an image of its own.
pub struct Uses<'a>(Table<'a, Expr, bool>);

impl<'a> Uses<'a> {
    /// `order` has children before their parents.
    pub fn count(
        store: &Store<'a>,
        order: &[Expr],
        roots: &[Formula],
        asserted: bool,
    ) -> Res<Self> {
        let mut uses = Self(Table::new(store.cx()));
        roots.iter().try_for_each(|&root| uses.note(store, root.into(), asserted))?;
        for &expr in order.iter().rev() {
            let is_and = matches!(store.node(expr), Node::And(_));
            if is_and && !uses.0.contains(&expr) {
                continue;
            }
            if let Some(operands) = store.as_choice(expr.formula()) {
                operands.iter().try_for_each(|&operand| uses.note(store, operand.into(), false))?;
                continue;
            }
            for child in store.children(expr) {
                let part = child.formula();
                let joins = match store.node(child) {
                    Node::Ite { .. } => matches!(store.node(expr), Node::Ite { .. }),
                    _ => is_and && !part.is_negated() && store.as_choice(part).is_none(),
                };
                uses.note(store, child, joins)?;
            }
        }
        Ok(uses)
    }

    fn note(&mut self, store: &Store<'a>, expr: Expr, joins: bool) -> Res<()> {
        store.cx().burn(2)?;
        if may_join(store, expr) {
            match self.0.get_mut(&expr.node()) {
                Some(needs_gate) => *needs_gate = true,
                None => _ = self.0.add(expr.node(), !joins)?,
            }
        }
        Ok(())
    }

    pub fn needs_image(&self, store: &Store<'a>, expr: Expr) -> bool {
        !may_join(store, expr) || self.0.get(&expr) == Some(&true)
    }
}

impl<'a> Encoder<'a> {
    /// Notes that something relies on the literal, and so on the inputs of its gate.
    pub(super) fn need(&mut self, root: Lit) -> Res<()> {
        let mut next = Some(root);
        while let Some(lit) = next {
            let is_news = self.arithmetic.need(&self.sat, lit)?;
            #[cfg(feature = "theories")]
            if is_news && self.is_open() && !self.arithmetic.is_atom(lit) {
                self.wanted.push(lit)?;
            }
            if is_news && let Ok(gate) = self.gates.binary_search(&(lit.var() as u32)) {
                let inputs = self.inputs.get(gate);
                self.pending.cx().burn(4 + inputs.len())?;
                self.pending
                    .extend(inputs.iter().map(|input| input.negate_if(lit.is_negated())))?;
            }
            next = self.pending.pop();
        }
        Ok(())
    }

    /// The negated literals of a conjunction's parts, and of the conjunctions that join it.
    fn negated_parts(&mut self, store: &Store<'a>, conjunction: Formula) -> Res<List<'a, Lit>> {
        let (mut clause, mut nested) = (self.clause.take(), List::new(store.cx()));
        clause.clear();
        let mut next = Some(conjunction);
        while let Some(conjunction) = next {
            for &part in parts(store, conjunction) {
                store.cx().burn(2)?;
                if store.is_conjunction(part) && !self.is_known(part.into()) {
                    nested.push(part)?;
                } else {
                    clause.push(!self.literal(store, part)?)?;
                }
            }
            next = nested.pop();
        }
        Ok(clause)
    }

    fn operands(&mut self, store: &Store<'a>, [a, b, c]: [Formula; 3]) -> Res<[Lit; 3]> {
        Ok([self.literal(store, a)?, self.literal(store, b)?, self.literal(store, c)?])
    }

    fn open_gate(&mut self, inputs: &mut dyn Iterator<Item = Lit>) -> Res<Lit> {
        let output = self.fresh()?;
        self.inputs.open()?;
        for input in inputs {
            self.inputs.push(self.gates.len(), input)?;
        }
        self.gates.push(output.var() as u32).map(|()| output)
    }

    pub(super) fn gate(&mut self, store: &Store<'a>, conjunction: Formula) -> Res<Lit> {
        if let Some(operands) = store.as_choice(conjunction) {
            let [condition, then, otherwise] = self.operands(store, operands)?;
            let output =
                self.open_gate(&mut [condition, !condition, then, otherwise].into_iter())?;
            for flip in [false, true] {
                let [output, then, otherwise] =
                    [output, then, otherwise].map(|it| it.negate_if(flip));
                self.sat.add_clause(&[!output, !condition, then])?;
                self.sat.add_clause(&[!output, condition, otherwise])?;
                // Redundant, but it propagates before the condition is known.
                self.sat.add_clause(&[!output, then, otherwise])?;
            }
            return Ok(output);
        }
        let mut clause = self.negated_parts(store, conjunction)?;
        let output = self.conjoin(&mut clause)?;
        self.clause = clause;
        Ok(output)
    }

    /// A gate that holds if no literal of `clause` does.
    pub(super) fn conjoin(&mut self, clause: &mut List<'a, Lit>) -> Res<Lit> {
        let output = self.open_gate(&mut clause.iter().map(|&lit| !lit))?;
        clause.iter().try_for_each(|&lit| self.sat.add_clause(&[!output, !lit]))?;
        clause.push(output)?;
        self.sat.add_clause(clause).map(|()| output)
    }

    /// Adds `guard ∨ part`, for a part that is no conjunction.
    pub(super) fn assert_part(&mut self, store: &Store<'a>, part: Formula, guard: Lit) -> Res<()> {
        if parts(store, part).is_empty() || self.is_known(part.into()) {
            let lit = self.literal(store, part)?;
            return self.demand(&[guard, lit]);
        }
        if let Some(operands) = store.as_choice(part) {
            let [condition, then, otherwise] = self.operands(store, operands)?;
            self.demand(&[guard, !condition, then])?;
            return self.demand(&[guard, condition, otherwise]);
        }
        let mut clause = self.negated_parts(store, part)?;
        clause.push(guard)?;
        self.demand(&clause)?;
        self.clause = clause;
        Ok(())
    }
}
