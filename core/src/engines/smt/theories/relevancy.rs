//! Relevancy (de Moura and Bjørner, "Relevancy propagation", 2007): the part of an assignment that
//! the formulas rely on, which is all that lemmas, instances and models look at. A true disjunction
//! relies on one true part.

use super::egraph::{EGraph, Id, Kind, NONE};
use super::ground::Ground;
use crate::base::budget::Res;
use crate::base::mem::{Key, List, sort_long, with_new};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Head, Node, Op, Relation, Store};

/// Marks the key of an integer.
const NUMBER: u32 = 1 << 31;

with_new! {
    pub struct Relevancy<'a> {
        /// By node of the store.
        seen: List<'a, bool>,
        pending: List<'a, Expr>,
        pub nodes: List<'a, Id>,
        /// By node, for the relevant ones: equal for integers of one value, and for others of one class.
        keys: List<'a, u32>,
        /// Each with the one class that has it, or `NONE` if several do; and their places by hash.
        numbers: List<'a, (Int<'a>, Id)>,
        places: List<'a, u32>,
        /// Of congruent applications the oldest, with its function and root first; sorted.
        pub applications: List<'a, (u32, Id, Id)>,
        is_listed: List<'a, bool>,
        /// Each as a `∀` that holds.
        pub quantifiers: List<'a, Formula>,
        /// Constants of arithmetic, true equations of it, and its bitwise leaves.
        pub constants: List<'a, Expr>,
        pub equations: List<'a, Formula>,
        pub bitwise: List<'a, Expr>,
        /// The atoms, each negated if it is false.
        pub literals: List<'a, Formula>,
    }
}

impl<'a> Relevancy<'a> {
    #[inline]
    pub fn key(&self, id: Id) -> u32 {
        self.keys[id as usize]
    }

    #[inline]
    pub fn is_relevant(&self, id: Id) -> bool {
        self.key(id) != NONE
    }

    /// Whether the node is among [`Relevancy::applications`].
    #[inline]
    pub fn is_listed(&self, id: Id) -> bool {
        self.is_listed[id as usize]
    }

    /// The value of a relevant integer node.
    pub fn number(&self, id: Id) -> Option<&Int<'a>> {
        self.numbers.get((self.key(id) ^ NUMBER) as usize).map(|it| &it.0)
    }

    /// Whether a relevant node is an integer whose value another class has too.
    #[inline]
    pub fn is_shared(&self, id: Id) -> bool {
        self.numbers.get((self.key(id) ^ NUMBER) as usize).is_some_and(|it| it.1 == NONE)
    }

    /// The applications of a function.
    pub fn of_function(&self, function: u32) -> &[(u32, Id, Id)] {
        let rest = &self.applications[self.applications.partition_point(|it| it.0 < function)..];
        &rest[..rest.partition_point(|it| it.0 == function)]
    }

    /// The applications of a function in one class.
    pub fn in_class(&self, function: u32, root: Id) -> &[(u32, Id, Id)] {
        let start = self.applications.partition_point(|it| (it.0, it.1) < (function, root));
        let rest = &self.applications[start..];
        &rest[..rest.iter().take_while(|it| (it.0, it.1) == (function, root)).count()]
    }

    /// The applications of an operator, at any sort.
    pub fn of_op(&self, ground: &Ground<'a>, op: Op) -> Res<List<'a, Id>> {
        let mut found = List::new(self.nodes.cx());
        found.cx().burn(ground.functions.len() / 4)?;
        for (function, (Head { op: own, .. }, ())) in (0..).zip(ground.functions.entries()) {
            if *own == op {
                found.extend(self.of_function(function).iter().map(|it| it.2))?;
            }
        }
        Ok(found)
    }

    /// Starts afresh, after `Sat`.
    pub fn begin(&mut self, store: &Store<'a>, ground: &Ground<'a>) -> Res<()> {
        let count = ground.graph.nodes.len();
        store.cx().burn(store.len() / 64 + count / 8)?;
        self.seen.clear();
        self.seen.resize(store.len(), false)?;
        self.keys.clear();
        self.keys.resize(count, NONE)?;
        self.numbers.clear();
        self.places.clear();
        self.places.resize((2 * count).next_power_of_two(), NONE)?;
        self.nodes.clear();
        self.quantifiers.clear();
        self.constants.clear();
        self.equations.clear();
        self.bitwise.clear();
        self.literals.clear();
        Ok(())
    }

    /// Takes in what makes the formula true or false. One that has no literal is true.
    pub fn add(&mut self, store: &Store<'a>, ground: &Ground<'a>, root: Expr) -> Res<()> {
        let mut next = Some(root);
        while let Some(expr) = next {
            store.cx().burn(1)?;
            if expr != expr.node()
                && let Some(id) = ground.id(expr).filter(|&id| !self.is_relevant(id))
            {
                self.add_node(ground, id)?;
            }
            if !core::mem::replace(&mut self.seen[expr.index()], true) {
                if let Some(id) = ground.id(expr.node()) {
                    self.add_node(ground, id)?;
                }
                self.visit(store, ground, expr)?;
            }
            next = self.pending.pop();
        }
        Ok(())
    }

    /// The key of a value, which a class has.
    #[inline]
    fn key_of(&mut self, value: Int<'a>, root: Id) -> Res<u32> {
        let (mask, mut slot) = (self.places.len() - 1, value.fold(0) as usize);
        loop {
            let place = &mut self.places[slot & mask];
            match self.numbers.get_mut(*place as usize) {
                Some(known) if known.0 != value => slot = slot.wrapping_add(1),
                Some(known) => {
                    known.1 = if known.1 == root { root } else { NONE };
                    return Ok(NUMBER | *place);
                }
                None => {
                    *place = self.numbers.len() as u32;
                    return self.numbers.push((value, root)).map(|()| NUMBER | *place);
                }
            }
        }
    }

    #[inline]
    fn add_node(&mut self, ground: &Ground<'a>, id: Id) -> Res<()> {
        let graph = &ground.graph;
        self.keys[id as usize] = match graph.node(id).kind {
            Kind::Integer(form) => self.key_of(ground.value_of_form(form)?, graph.root(id))?,
            _ => graph.root(id),
        };
        if let Some(rigid) = graph.rigid(id).filter(|&rigid| !self.is_relevant(rigid)) {
            self.pending.push(graph.node(rigid).expr)?;
        }
        self.nodes.push(id)
    }

    /// Takes in the parts that give a conjunction its value. `truth` is it or its negation.
    fn justify(&mut self, store: &Store<'a>, ground: &Ground<'a>, truth: Formula) -> Res<()> {
        if let Some([condition, then, otherwise]) = store.as_choice(truth)
            && (truth.is_negated() || ground.lit(truth).is_some())
            && ground.lit(condition).is_some()
        {
            let taken = if ground.holds(condition) { then } else { otherwise };
            return self.pending.extend([taken.into(), condition.into()]);
        }
        let parts = |formula: Formula| match *store.node(formula) {
            Node::And(parts) => store.parts(parts),
            _ => &[],
        };
        if !truth.is_negated() {
            return self.pending.extend(parts(truth).iter().map(|&part| part.into()));
        }
        // Above `depth` wait the conjunctions that have joined its gate.
        let (depth, mut best, mut next) = (self.pending.len(), None, Some(truth));
        while let Some(conjunction) = next {
            store.cx().burn(parts(conjunction).len())?;
            for &part in parts(conjunction) {
                match ground.lit(part) {
                    None => self.pending.push(part.into())?,
                    Some(lit) if ground.sat().value(lit) == Some(false) => {
                        let is_new = !self.seen[Expr::from(part).index()];
                        let rank = (is_new, ground.sat().level_of(lit), part);
                        best = Some(best.map_or(rank, |best| rank.min(best)));
                    }
                    Some(_) => {}
                }
            }
            next = (self.pending.len() > depth)
                .then(|| self.pending.pop())
                .flatten()
                .map(Expr::formula);
        }
        self.pending.extend(best.map(|(.., part)| (!part).into()))
    }

    fn visit(&mut self, store: &Store<'a>, ground: &Ground<'a>, given: Expr) -> Res<()> {
        store.cx().burn(1)?;
        let (expr, formula) = (given.node(), given.node().formula());
        match store.node(expr) {
            Node::And(_) => {
                let truth = given.formula().negate_if(ground.holds(!given.formula()));
                return self.justify(store, ground, truth);
            }
            Node::Exists { .. } if ground.holds(!formula) => {
                return self.quantifiers.push(!formula);
            }
            Node::Exists { .. } => {}
            &Node::Ite { condition, then, otherwise } => {
                let taken = if ground.holds(condition) { then } else { otherwise };
                return self.pending.extend([taken.into(), condition.into()]);
            }
            Node::Var(_) => match store.op(expr) {
                None => self.constants.push(expr)?,
                Some(Op::Forall) if ground.holds(formula) => return self.quantifiers.push(formula),
                Some(Op::Forall | Op::Choose) => {}
                Some(Op::Equal) if ground.holds(formula) => {
                    return self.pending.extend_from_slice(store.args(expr));
                }
                // Its members get their nodes from its definitions.
                Some(Op::Distinct) => {}
                Some(_) => self.pending.extend_from_slice(store.args(expr))?,
            },
            Node::Atom(atom) => {
                self.literals.push(formula.negate_if(!ground.holds(formula)))?;
                if atom.relation == Relation::Equal && ground.holds(formula) {
                    self.equations.push(formula)?;
                }
                return self.pending.push(atom.form.into());
            }
            Node::Sum { monomials, .. } => {
                let mut summands = store.summands(*monomials).iter();
                return summands.try_for_each(|it| self.pending.push(it.leaf.into()));
            }
            node => {
                if let Node::Bitwise { .. } = node {
                    self.bitwise.push(expr)?;
                }
                self.pending.extend(store.children(expr))?;
            }
        }
        for is_denial in [false, true] {
            let definition = ground.definition(expr, is_denial);
            if definition != Formula::TRUE {
                self.pending.push(definition.into())?;
            }
        }
        Ok(())
    }

    /// Lists the applications, once all is added.
    pub fn finish(&mut self, graph: &EGraph<'a>) -> Res<()> {
        let cx = self.nodes.cx();
        let mut places = List::filled(cx, graph.nodes.len(), NONE)?;
        self.applications.clear();
        for &id in self.nodes.iter().filter(|&&id| graph.node(id).function != NONE) {
            cx.burn(8)?;
            let place = &mut places[graph.canonical(id) as usize];
            match self.applications.get_mut(*place as usize) {
                Some(known) if graph.node(id).generation < graph.node(known.2).generation => {
                    known.2 = id;
                }
                Some(_) => {}
                None => {
                    *place = self.applications.len() as u32;
                    self.applications.push((graph.node(id).function, graph.root(id), id))?;
                }
            }
        }
        sort_long(cx, &mut self.applications)?;
        self.is_listed.clear();
        self.is_listed.resize(graph.nodes.len(), false)?;
        for &(_, _, id) in &self.applications {
            self.is_listed[id as usize] = true;
        }
        Ok(())
    }
}
