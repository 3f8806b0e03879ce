//! From the store's nodes to clauses, after Plaisted and Greenbaum. Terms are read from the leaves
//! up, and formulas on demand, so a gate is defined only in the directions in which it is used, and
//! one with a single use is written into its parent.

use super::interval::Interval;
use super::literal::{Form, Literal, Summand, Test};
use super::problem::{Origin, Problem, Sum, word};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, HAS_PRODUCTS, Node, Operation, Relation, Sort, Store, Term};

/// A longer sum gets a variable of its own, so that a chain of `ite` takes linear space.
const LONGEST_IMAGE: usize = 24;

#[derive(Clone, Copy)]
enum Image {
    None,
    Atom(Literal),
    /// For the gate and its negation: whether it is known to imply that formula.
    Gate(u32, [bool; 2]),
    /// A run of `Translator::summands`, and a constant.
    Sum(u32, u32, i64),
}

struct Translator<'s, 'a> {
    store: &'s Store<'a>,
    problem: Problem<'a>,
    /// By node: how many parents it has, up to two. Only a branch of an `ite` counts one.
    uses: List<'a, u8>,
    images: List<'a, Image>,
    summands: List<'a, Summand>,
    /// Formulas, each with a literal that is still to imply it.
    owed: List<'a, (Literal, Formula)>,
    sum: Sum<'a>,
    clause: List<'a, Literal>,
    conjuncts: List<'a, Formula>,
    disjuncts: List<'a, Formula>,
}

fn short(value: &Int<'_>) -> Res<i64> {
    word(value.to_i64().ok_or(Stop::Unsupported)?.into())
}

fn node_at(index: usize) -> Expr {
    Expr::from_bits(2 * index as u32)
}

pub fn translate<'a>(
    store: &Store<'a>,
    formula: Formula,
    objective: Option<Term>,
    reads_products: bool,
) -> Res<Problem<'a>> {
    let cx = store.cx();
    let roots = [Expr::from(formula), objective.map_or(Formula::TRUE.into(), Expr::from)];
    let uses = count_uses(store, roots, HAS_PRODUCTS && reads_products)?;
    let mut translator = Translator {
        store,
        problem: Problem::new(cx)?,
        images: List::filled(cx, uses.len(), Image::None)?,
        uses,
        summands: List::new(cx),
        owed: List::new(cx),
        sum: Sum::new(cx),
        clause: List::new(cx),
        conjuncts: List::new(cx),
        disjuncts: List::new(cx),
    };
    translator.run(formula)?;
    if HAS_PRODUCTS && reads_products {
        translator.define_products()?;
    }
    if let Some(objective) = objective {
        translator.problem.objective = translator.sum_of(objective)?;
    }
    Ok(translator.problem)
}

/// A node is newer than its children, so one pass from the top finds them all.
fn count_uses<'a>(store: &Store<'a>, roots: [Expr; 2], enters_products: bool) -> Res<List<'a, u8>> {
    let len = roots[0].index().max(roots[1].index()) + 1;
    let mut uses = List::filled(store.cx(), len, 0u8)?;
    store.cx().burn(len / 8)?;
    uses[roots[0].index()] = 1;
    uses[roots[1].index()] = 2;
    for at in (0..len).rev() {
        if uses[at] > 0 {
            let parent = node_at(at);
            let is_inlined = matches!(store.node(parent), Node::And(_) | Node::Ite { .. });
            for child in store.children(parent) {
                store.cx().burn(1)?;
                let count = &mut uses[child.index()];
                *count = if is_inlined { 2.min(*count + 1) } else { 2 };
            }
            if enters_products && let Some((_, operands)) = store.as_product(parent) {
                operands.iter().for_each(|&it| uses[Expr::from(it).index()] = 2);
            }
        }
    }
    Ok(uses)
}

impl<'a> Translator<'_, 'a> {
    fn run(&mut self, formula: Formula) -> Res<()> {
        let store = self.store;
        let mut parts = store.conjuncts(formula)?;
        let mut pairs = List::new(store.cx());
        pairs.extend(parts.iter().filter_map(|&part| self.as_two_values(part)))?;
        crate::base::mem::sort_long(store.cx(), &mut pairs)?;
        for at in 0..self.uses.len() {
            if self.uses[at] > 0 && store.is_var(node_at(at)) {
                let pair = pairs.binary_search_by_key(&at, |pair| pair.0).ok();
                self.declare(node_at(at), pair.map(|pair| pairs[pair].1))?;
            }
        }
        // Bounds go first, as they settle other atoms and show which rows are clauses.
        let is_bound = |part: Formula| {
            let is_plain = |atom: &crate::formula::Atom<'a>| {
                store.is_var(atom.form) && atom.relation != Relation::Congruent
            };
            store.is_var(part) || store.as_atom(part).is_some_and(is_plain)
        };
        for &part in parts.iter().filter(|&&part| is_bound(part)) {
            let bound = self.literal(part)?;
            self.problem.add_clause(&[bound])?;
        }
        parts.retain(|&part| !is_bound(part));
        for at in 0..self.uses.len() {
            if self.uses[at] > 0 {
                self.read_leaf(node_at(at))?;
            }
        }
        for &part in &parts {
            self.add_disjunction(Literal::TRUE, part)?;
            self.pay()?;
        }
        self.pay()
    }

    /// Ties each product, which has been read as a variable, to its operands.
    fn define_products(&mut self) -> Res<()> {
        let store = self.store;
        let (mut names, mut divisions) = (Table::new(store.cx()), Table::new(store.cx()));
        for at in 0..self.uses.len() {
            let node = node_at(at);
            if self.uses[at] == 0 || !store.is_var(node) || !store.has_products(node) {
                continue;
            }
            let (operation, [left, right]) = store
                .as_product(node)
                .filter(|it| it.0 != Operation::Power)
                .ok_or(Stop::Unsupported)?;
            let mut product = [0; 3];
            for (variable, term) in product.iter_mut().zip([left, right, node.term()]) {
                if !names.contains(&term) {
                    names.add(term, self.problem.name_sum(&mut self.sum_of(term)?)?)?;
                }
                *variable = *names.get(&term).ok_or(Stop::Internal)?;
            }
            let [x, y, result] = product;
            if operation == Operation::Multiply {
                self.problem.products.push(product)?;
                continue;
            } else if !divisions.contains(&(x, y)) {
                divisions.add((x, y), self.problem.divide_by(x, y)?)?;
            }
            let both = divisions.get(&(x, y)).ok_or(Stop::Internal)?;
            let own = both[usize::from(operation == Operation::Remainder)];
            let equation = self.problem.relate(&[(1, own), (-1, result)], Test::Equal, 0)?;
            self.problem.add_clause(&[equation])?;
        }
        self.problem.origins.retain(|it| !store.has_products(it.var));
        Ok(())
    }

    /// Of `x = a ∨ x = b`: the node of `x`, with `a` and `b`.
    fn as_two_values(&self, part: Formula) -> Option<(usize, [i64; 2])> {
        let [first, second] = self.store.as_pair(part)?.map(|denial| {
            let atom =
                self.store.as_atom(denial).filter(|_| part.is_negated() && denial.is_negated())?;
            let is_value = atom.relation == Relation::Equal && self.store.is_var(atom.form);
            Some((atom.form, short(&atom.constant).ok().filter(|_| is_value)?))
        });
        let (first, second) = first.zip(second).filter(|(a, b)| a.0 == b.0)?;
        Some((Expr::from(first.0).index(), [first.1.min(second.1), first.1.max(second.1)]))
    }

    fn declare(&mut self, var: Expr, values: Option<[i64; 2]>) -> Res<()> {
        let is_bool = self.store.sort(var) == Sort::Bool;
        let is_bit = is_bool || values.is_some();
        let variable = self.problem.variable(if is_bit { Interval::BIT } else { Interval::ALL })?;
        let [offset, next] = values.unwrap_or([0, 1]);
        let step = Summand { variable, coefficient: word(i128::from(next) - i128::from(offset))? };
        self.problem.origins.push(Origin { var: var.var(), step, offset })?;
        if is_bool {
            self.images[var.index()] = Image::Atom(Literal::set(variable));
            return Ok(());
        }
        self.set_image(var, &[step], offset)
    }

    fn set_image(&mut self, leaf: Expr, summands: &[Summand], constant: i64) -> Res<()> {
        self.images[leaf.index()] =
            Image::Sum(self.summands.len() as u32, summands.len() as u32, constant);
        self.summands.extend_from_slice(summands)
    }

    /// Adds a term, whose leaves have been read, to a sum.
    fn add_term(&self, sum: &mut Sum<'a>, term: Term) -> Res<()> {
        let mut add_leaf = |factor: i64, leaf: Term| {
            let Image::Sum(start, len, constant) = self.images[Expr::from(leaf).index()] else {
                return Err(Stop::Unsupported);
            };
            sum.add(factor, &self.summands[start as usize..][..len as usize], constant)
        };
        let Node::Sum { monomials, constant } = self.store.node(term) else {
            return add_leaf(1, term);
        };
        for it in self.store.summands(*monomials) {
            add_leaf(short(&it.coefficient)?, it.leaf)?;
        }
        sum.add(1, &[], short(constant)?)
    }

    fn sum_of(&self, term: Term) -> Res<Sum<'a>> {
        let mut sum = Sum::new(self.store.cx());
        self.add_term(&mut sum, term)?;
        Ok(sum)
    }

    fn read_leaf(&mut self, leaf: Expr) -> Res<()> {
        let single = |variable| [Summand { variable, coefficient: 1 }];
        match self.store.node(leaf) {
            node @ (Node::Div { dividend, divisor } | Node::Mod { dividend, divisor }) => {
                let both = self.problem.divide(&mut self.sum_of(*dividend)?, short(divisor)?)?;
                let own = both[usize::from(matches!(node, Node::Mod { .. }))];
                self.set_image(leaf, &single(own), 0)
            }
            Node::Ite { .. } if self.uses[leaf.index()] > 1 => {
                let choice = self.choose(leaf.term())?;
                self.set_image(leaf, &choice.summands, choice.constant)
            }
            Node::True | Node::Var(_) | Node::Atom(_) | Node::And(_) => Ok(()),
            Node::Sum { .. } | Node::Ite { .. } => Ok(()),
            _ => Err(Stop::Unsupported),
        }
    }

    /// The condition and branches of an `ite` that has no image, as it is part of a tree.
    fn as_fork(&self, term: Term) -> Option<(Formula, [Term; 2])> {
        match (self.store.node(term), self.images[Expr::from(term).index()]) {
            (&Node::Ite { condition, then, otherwise }, Image::None) => {
                Some((condition, [then, otherwise]))
            }
            _ => None,
        }
    }

    /// A literal that is equivalent to the formula.
    fn both_ways(&mut self, formula: Formula) -> Res<Literal> {
        self.literal(!formula)?;
        self.literal(formula)
    }

    /// The value of a tree of `ite`.
    fn choose(&mut self, root: Term) -> Res<Sum<'a>> {
        let cx = self.store.cx();
        let (condition, branches) = self.as_fork(root).ok_or(Stop::Internal)?;
        let mut choice = Sum::new(cx);

        if branches.iter().all(|&branch| self.as_fork(branch).is_none()) {
            let condition = self.both_ways(condition)?;
            let [then, mut otherwise] = [self.sum_of(branches[0])?, self.sum_of(branches[1])?];
            choice.add(1, &then.summands, then.constant)?;
            choice.add(-1, &otherwise.summands, otherwise.constant)?;
            self.problem.simplify(&mut choice)?;
            if choice.summands.is_empty() && otherwise.summands.len() < LONGEST_IMAGE {
                self.problem.add_truth(&mut otherwise, choice.constant, condition)?;
                return Ok(otherwise);
            }
        }
        choice.clear();
        choice.add_variable(1, self.problem.variable(Interval::ALL)?)?;

        // Each entry is reached if both of its literals hold.
        let mut open = List::from_slice(cx, &[(root, [Literal::TRUE; 2])])?;
        let mut cases = List::new(cx);
        while let Some((term, [before, last])) = open.pop() {
            let Some((condition, [then, otherwise])) = self.as_fork(term) else {
                let mut excess = self.sum_of(term)?;
                excess.add(-1, &choice.summands, 0)?;
                let case = self.problem.compare(&mut excess, Test::Equal)?;
                self.problem.add_clause(&[!before, !last, case])?;
                cases.push(case)?;
                continue;
            };
            let mut reached = last;
            if before != Literal::TRUE {
                reached = Literal::set(self.problem.variable(Interval::BIT)?);
                self.problem.add_clause(&[!before, !last, reached])?;
                self.problem.add_clause(&[!reached, before])?;
                self.problem.add_clause(&[!reached, last])?;
            }
            let condition = self.both_ways(condition)?;
            open.extend([(otherwise, [reached, !condition]), (then, [reached, condition])])?;
        }
        // This follows, and shows the range of the choice.
        self.problem.add_clause(&cases)?;
        Ok(choice)
    }

    /// A literal that implies the formula.
    fn literal(&mut self, formula: Formula) -> Res<Literal> {
        let (at, negated) = (Expr::from(formula).index(), formula.is_negated());
        let signed = |literal: Literal| if negated { !literal } else { literal };
        let (gate, mut known) = match (self.images[at], self.store.node(formula)) {
            (Image::Atom(literal), _) => return Ok(signed(literal)),
            (_, Node::True) => return Ok(signed(Literal::TRUE)),
            (_, Node::Atom(atom)) => {
                let mut sum = core::mem::replace(&mut self.sum, Sum::new(self.store.cx()));
                sum.clear();
                self.add_term(&mut sum, atom.form)?;
                let constant = short(&atom.constant)?;
                let literal = if atom.relation == Relation::Congruent {
                    let [_, rest] = self.problem.divide(&mut sum, short(&atom.modulus)?)?;
                    let form = Form::of(rest);
                    self.problem.settled(Literal { form, test: Test::Equal, constant })
                } else {
                    sum.add(-1, &[], constant)?;
                    let is_equation = atom.relation == Relation::Equal;
                    self.problem
                        .compare(&mut sum, if is_equation { Test::Equal } else { Test::AtMost })?
                };
                (self.sum, self.images[at]) = (sum, Image::Atom(literal));
                return Ok(signed(literal));
            }
            (Image::Gate(gate, known), _) => (gate, known),
            _ => (self.problem.variable(Interval::BIT)?, [false; 2]),
        };
        if !core::mem::replace(&mut known[usize::from(negated)], true) {
            self.owed.push((signed(Literal::set(gate)), formula))?;
        }
        self.images[at] = Image::Gate(gate, known);
        Ok(signed(Literal::set(gate)))
    }

    fn is_inlined(&self, formula: Formula) -> bool {
        self.uses[Expr::from(formula).index()] == 1
    }

    /// Defines the gates that have been asked for.
    fn pay(&mut self) -> Res<()> {
        while let Some((premise, formula)) = self.owed.pop() {
            self.conjuncts.push(formula)?;
            while let Some(part) = self.conjuncts.pop() {
                if part != formula && !self.is_inlined(part) {
                    let part = self.literal(part)?;
                    self.problem.add_clause(&[!premise, part])?;
                } else if self.store.is_conjunction(part) {
                    self.conjuncts.extend(self.store.children(part.into()).map(Expr::formula))?;
                } else {
                    self.add_disjunction(premise, part)?;
                }
            }
        }
        Ok(())
    }

    /// Says that the premise implies a formula that is no conjunction.
    fn add_disjunction(&mut self, premise: Literal, formula: Formula) -> Res<()> {
        if let Some([condition, then, otherwise]) = self.store.as_choice(formula) {
            for [first, second] in [[!condition, then], [condition, otherwise]] {
                let clause = [!premise, self.literal(first)?, self.literal(second)?];
                self.problem.add_clause(&clause)?;
            }
            return Ok(());
        }
        self.clause.clear();
        self.clause.push(!premise)?;
        self.disjuncts.push(formula)?;
        while let Some(case) = self.disjuncts.pop() {
            match *self.store.node(case) {
                Node::And(parts)
                    if case.is_negated() && (case == formula || self.is_inlined(case)) =>
                {
                    self.disjuncts.extend(self.store.parts(parts).iter().rev().map(|&it| !it))?;
                }
                _ => {
                    let literal = self.literal(case)?;
                    self.clause.push(literal)?;
                }
            }
        }
        self.problem.add_clause(&self.clause)
    }
}
