//! From a formula to its network. The slots from 1 on are the counted variables, in order.

use super::domain::Domain;
use super::network::{Network, Role};
use super::rule::{Input, Kind, LARGEST, Rule, Slot, TRUE};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::formula::{Atom, Expr, Formula, Node, Operation, Relation, Store, Term, Var};
use crate::rewrite::{Ranges, open_outermost, products};

struct Builder<'s, 'a> {
    store: &'s Store<'a>,
    ranges: Ranges<'a>,
    network: Network<'a>,
    slots: Table<'a, Expr, Slot>,
}

fn word(value: &Int<'_>) -> Res<i64> {
    value.short().filter(|value| value.abs() <= LARGEST).ok_or(Stop::Unsupported)
}

/// Variables of an outermost `∃` are walked too if they have bounds. Any other quantifier is left
/// to the whole solver, once its variables are fixed. The network's nodes must stay in the store.
pub fn build<'a>(store: &mut Store<'a>, mut formula: Formula, vars: &[Var]) -> Res<Network<'a>> {
    if store.has_products(formula) {
        let opened = products::open(store, formula)?;
        match Builder::run(store, products::ranges(store, opened)?, opened, vars) {
            Err(Stop::Unsupported) => formula = products::linear(store, formula)?,
            outcome => return outcome,
        }
    }
    let opened = open_outermost(store, formula)?;
    let ranges = Ranges::infer(store, opened)?;
    let mut bounds = List::from_slice(store.cx(), &[formula])?;
    match Builder::run(store, ranges, opened, vars) {
        Err(Stop::Unsupported) if opened != formula => {}
        outcome => return outcome,
    }
    let ranges = Ranges::infer(store, opened)?;
    for &var in vars {
        bounds.extend(ranges.get(var.term()).constrain(store, var.term())?)?;
    }
    let closed = store.and(&bounds)?;
    Builder::run(store, Ranges::infer(store, closed)?, closed, vars)
}

impl<'s, 'a> Builder<'s, 'a> {
    fn run(
        store: &'s Store<'a>,
        ranges: Ranges<'a>,
        formula: Formula,
        vars: &[Var],
    ) -> Res<Network<'a>> {
        let cx = store.cx();
        let mut builder = Self { store, ranges, network: Network::new(cx), slots: Table::new(cx) };
        builder.network.add_slot(Role::Output, Domain::new(1, 1))?;
        if builder.ranges.is_empty {
            builder.network.is_empty = true;
            return Ok(builder.network);
        }
        vars.iter().try_for_each(|&var| builder.variable(var, Role::Counted).map(drop))?;
        for &conjunct in &store.conjuncts(formula)? {
            builder.require(conjunct)?;
        }
        builder.network.add_cliques()?;
        Ok(builder.network)
    }

    fn variable(&mut self, var: Var, role: Role) -> Res<Slot> {
        if let Some(&slot) = self.slots.get(&var.into()) {
            return Ok(slot);
        }
        let range = self.ranges.of_var(self.store, var);
        let (low, high) = range.ends().ok_or(Stop::Unsupported)?;
        let slot = self.network.add_slot(role, Domain::new(word(low)?, word(high)?))?;
        self.slots.add(var.into(), slot).map(|_| slot)
    }

    fn require(&mut self, conjunct: Formula) -> Res<()> {
        let store = self.store;
        if let Some(atom) = store.as_atom(conjunct) {
            let is_disequation = conjunct.is_negated() && atom.relation == Relation::Equal;
            let is_bound = store.is_var(atom.form) && !store.has_products(atom.form);
            if is_bound && !is_disequation && atom.relation != Relation::Congruent {
                // The variable's range says it all.
                return self.variable(atom.form.var(), Role::Hidden).map(drop);
            }
            self.define_below(atom.form.into())?;
            if is_disequation
                && let inputs = self.summands(atom.form)?
                && let [Input { weight: 1, .. }, Input { weight: -1, .. }] = inputs[..]
            {
                return self.network.add_rule(Kind::Differ, TRUE, &inputs, word(&atom.constant)?);
            }
        }
        self.define_below(conjunct.into())?;
        let Input { slot, weight } = self.literal(conjunct)?;
        self.network.is_empty |= !self.network.confine(slot, weight, weight)?;
        Ok(())
    }

    /// Gives a slot to each node down to the quantifiers. A sum gets one only as an operand.
    fn define_below(&mut self, root: Expr) -> Res<()> {
        let (store, slots) = (self.store, &self.slots);
        let is_quantifier = |expr: Expr| matches!(store.node(expr), Node::Exists { .. });
        let enter = |it: Expr| !slots.contains(&it.node()) && !is_quantifier(it);
        let order = match store.has_products(root) {
            true => store.through_products(&[root], &enter)?,
            false => store.postorder(&[root], &mut { enter })?,
        };
        for &expr in &order {
            let slot = match *store.node(expr) {
                Node::True => TRUE,
                Node::Sum { .. } => continue,
                Node::Var(_) if store.has_products(expr) => {
                    let (operation, [left, right]) =
                        store.as_product(expr).ok_or(Stop::Unsupported)?;
                    let kind = match operation {
                        Operation::Multiply => Kind::Product,
                        Operation::Divide => Kind::Div,
                        Operation::Remainder => Kind::Mod,
                        Operation::Power => return Err(Stop::Unsupported),
                    };
                    let inputs = [self.operand(left)?, self.operand(right)?];
                    self.output(kind, &inputs, 0)?
                }
                Node::Var(_) => {
                    self.variable(expr.var(), Role::Hidden)?;
                    continue;
                }
                Node::Atom(ref atom) => self.atom(atom)?,
                Node::And(parts) => {
                    let mut inputs = List::new(store.cx());
                    for &part in store.parts(parts) {
                        inputs.push(self.literal(part)?)?;
                    }
                    self.output(Kind::And, &inputs, 0)?
                }
                Node::Ite { condition, then, otherwise } => {
                    let inputs =
                        [self.literal(condition)?, self.operand(then)?, self.operand(otherwise)?];
                    self.output(Kind::Ite, &inputs, 0)?
                }
                Node::Div { dividend, ref divisor } => self.divide(Kind::Div, dividend, divisor)?,
                Node::Mod { dividend, ref divisor } => self.divide(Kind::Mod, dividend, divisor)?,
                Node::Bitwise { op, left, right } => {
                    let inputs = [self.operand(left)?, self.operand(right)?];
                    self.output(Kind::Bitwise(op), &inputs, 0)?
                }
                Node::Exists { .. } => return Err(Stop::Internal),
            };
            self.slots.add(expr, slot)?;
        }
        Ok(())
    }

    /// Of a formula that has a slot, or is a quantifier.
    fn literal(&mut self, formula: Formula) -> Res<Input> {
        let (node, weight) = (formula.positive(), (!formula.is_negated()).into());
        if let Some(&slot) = self.slots.get(&node.into()) {
            return Ok(Input { slot, weight });
        }
        let (vars, mut inputs) = (self.store.free_vars(node)?, List::new(self.store.cx()));
        for &var in &vars {
            inputs.push(Input { slot: self.variable(var, Role::Hidden)?, weight: 1 })?;
        }
        let slot = self.output(Kind::Quantifier, &inputs, self.network.quantifiers.len() as i64)?;
        self.network.quantifiers.push((node, vars))?;
        self.slots.add(node.into(), slot)?;
        Ok(Input { slot, weight })
    }

    fn atom(&mut self, atom: &Atom<'a>) -> Res<Slot> {
        let inputs = if atom.relation == Relation::Congruent {
            let slot = self.divide(Kind::Mod, atom.form, &atom.modulus)?;
            List::from_slice(self.store.cx(), &[Input { slot, weight: 1 }])?
        } else {
            self.summands(atom.form)?
        };
        let kind = if atom.relation == Relation::AtMost { Kind::AtMost } else { Kind::Equal };
        // The sum is smaller, so a constant beyond this says the same.
        let most = if atom.constant.is_negative() { -LARGEST } else { LARGEST };
        self.output(kind, &inputs, word(&atom.constant).unwrap_or(most))
    }

    fn divide(&mut self, kind: Kind, dividend: Term, divisor: &Int<'a>) -> Res<Slot> {
        let input = self.operand(dividend)?;
        self.output(kind, &[input], word(divisor)?)
    }

    /// The monomials of a flat term, whose leaves have slots.
    fn summands(&self, term: Term) -> Res<List<'a, Input>> {
        let (mut inputs, mut size) = (List::new(self.store.cx()), 0i64);
        for it in self.store.monomials(term) {
            let slot = *self.slots.get(&it.leaf.into()).ok_or(Stop::Internal)?;
            let (weight, domain) = (word(&it.coefficient)?, self.network.domain(slot));
            let most = domain.low.abs().max(domain.high.abs()).max(1);
            size = size.saturating_add(most.saturating_mul(weight.abs()));
            inputs.push(Input { slot, weight })?;
        }
        if size < LARGEST { Ok(inputs) } else { Err(Stop::Unsupported) }
    }

    fn operand(&mut self, term: Term) -> Res<Input> {
        let slot = match (self.slots.get(&term.into()), self.store.node(term)) {
            (Some(&slot), _) => slot,
            (None, Node::Sum { constant, .. }) => {
                let slot = self.output(Kind::Sum, &self.summands(term)?, word(constant)?)?;
                self.slots.add(term.into(), slot)?;
                slot
            }
            _ => return Err(Stop::Internal),
        };
        Ok(Input { slot, weight: 1 })
    }

    /// A new slot, and the rule that defines it.
    fn output(&mut self, kind: Kind, inputs: &[Input], constant: i64) -> Res<Slot> {
        let rule = Rule { kind, output: TRUE, inputs: (0, 0), constant };
        let (low, high) = rule.image(inputs, &self.network.domains);
        if low < -LARGEST || high > LARGEST {
            return Err(Stop::Unsupported);
        }
        let slot = self.network.add_slot(Role::Output, Domain::new(low, high))?;
        self.network.add_rule(kind, slot, inputs, constant).map(|()| slot)
    }
}
