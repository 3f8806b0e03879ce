//! The top of a question: a tree of independent parts and of cases, with automata at its leaves.
//!
//! Rewriting can do more in one case than in the whole disjunction. So that a hard leaf does not
//! hide an easy one, the tree is walked in rounds, with more fuel for a leaf in each.
//!
//! Invariant: a child is visited in the store that its parent left, so every round meets the same
//! tree, and a node is known by its path.

use super::compile::Library;
use super::eliminate::{Removed, eliminate, tidy};
use crate::budget::{Res, Stop};
use crate::formula::{Expr, Features, Formula, Relation, Store, Valuation, Var};
use crate::mem::{List, Table};
use crate::num::Int;
use crate::rewrite;

const FIRST_FUEL: u64 = 50_000;
const GROWTH: u64 = 4;
/// The product of the numbers of cases along a path stays within this.
const MOST_CASES: usize = 256;
const ROOT: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    /// The model now satisfies the node.
    Satisfied,
    Refuted,
    /// More fuel may settle it.
    Open,
    /// It needs more memory or stack than there is.
    Failed(Stop),
}

pub struct Cases<'a, 'c> {
    store: &'c mut Store<'a>,
    library: &'c mut Library<'a>,
    /// Shared by all nodes. One that is satisfied has set each variable that matters to it.
    model: &'c mut Valuation<'a>,
    /// Nodes by their parent and their place under it, and the verdicts that stay.
    nodes: Table<'a, (u32, u32), Verdict>,
    eliminates: bool,
    /// For each leaf in this round.
    fuel: u64,
    /// The leaves for which it was not enough.
    open: usize,
}

impl<'a, 'c> Cases<'a, 'c> {
    /// Whether the formula has a model, which is then written over `model`.
    pub fn decide(
        store: &'c mut Store<'a>,
        library: &'c mut Library<'a>,
        model: &'c mut Valuation<'a>,
        formula: Formula,
        eliminates: bool,
    ) -> Res<bool> {
        let nodes = Table::new(store.cx());
        let mut cases =
            Self { store, library, model, nodes, eliminates, fuel: FIRST_FUEL, open: 0 };
        loop {
            let mark = cases.store.mark();
            let verdict = cases.node(formula, ROOT, 1);
            cases.store.rewind(mark);
            match verdict? {
                Verdict::Open if cases.open == 1 => cases.fuel = u64::MAX,
                Verdict::Open => cases.fuel = cases.fuel.saturating_mul(GROWTH),
                Verdict::Failed(stop) => return Err(stop),
                verdict => return Ok(verdict == Verdict::Satisfied),
            }
            cases.open = 0;
        }
    }

    /// `width` is the product of the numbers of cases above the node.
    fn node(&mut self, mut formula: Formula, id: u32, width: usize) -> Res<Verdict> {
        let cx = self.store.cx();
        cx.descend()?;
        let mut removed = List::new(cx);
        if self.eliminates {
            formula = eliminate(self.store, formula, self.library.rules, &mut removed)?;
        }
        let verdict = if formula.is_constant() {
            if formula == Formula::TRUE { Verdict::Satisfied } else { Verdict::Refuted }
        } else {
            let parts = rewrite::independent_parts(self.store, formula)?;
            if parts.len() > 1 {
                self.children(id, &parts, Verdict::Satisfied, &|cases, part, id| {
                    cases.connected(part, id, width)
                })?
            } else {
                self.connected(formula, id, width)?
            }
        };
        if verdict == Verdict::Satisfied {
            self.complete(&removed)?;
        }
        Ok(verdict)
    }

    /// Visits children for as long as their verdicts are `usual` or undecided.
    fn children(
        &mut self,
        parent: u32,
        children: &[Formula],
        usual: Verdict,
        visit: &dyn Fn(&mut Self, Formula, u32) -> Res<Verdict>,
    ) -> Res<Verdict> {
        let mut all = usual;
        for (place, &child) in (0..).zip(children) {
            let key = (parent, place);
            let id =
                self.nodes.position(&key).map_or_else(|| self.nodes.add(key, Verdict::Open), Ok)?;
            let mut verdict = self.nodes.entries()[id].1;
            if let Verdict::Open | Verdict::Satisfied = verdict {
                let mark = self.store.mark();
                verdict = visit(self, child, id as u32)?;
                self.store.rewind(mark);
                self.nodes.insert(key, verdict)?;
            }
            match verdict {
                Verdict::Open | Verdict::Failed(_) if all != Verdict::Open => all = verdict,
                Verdict::Satisfied | Verdict::Refuted if verdict != usual => return Ok(verdict),
                _ => {}
            }
        }
        Ok(all)
    }

    /// A formula that has no independent parts.
    fn connected(&mut self, formula: Formula, id: u32, width: usize) -> Res<Verdict> {
        let Some((others, denials)) = self.narrowest_disjunction(formula, MOST_CASES / width)?
        else {
            return self.leaf(formula, id);
        };
        self.children(id, &denials, Verdict::Refuted, &|cases, denial, id| {
            let case = cases.store.and(&[others, !denial])?;
            let case = tidy(cases.store, case, cases.library.rules)?;
            cases.node(case, id, width * denials.len())
        })
    }

    /// The other conjuncts, and the negated cases, of a disjunction with at most `most` cases.
    #[inline(never)]
    fn narrowest_disjunction(
        &mut self,
        formula: Formula,
        mut most: usize,
    ) -> Res<Option<(Formula, List<'a, Formula>)>> {
        let store = &mut *self.store;
        if !self.library.rules.has(rewrite::Technique::Rewrite)
            || store.has(formula, Features::BITWISE)
        {
            return Ok(None);
        }
        let (mut parts, mut narrowest) = (store.conjuncts(formula)?, None);
        for (at, &part) in parts.iter().enumerate().filter(|it| store.is_conjunction(!*it.1)) {
            let denials = store.conjuncts(!part)?;
            if denials.len() <= most && denials.len() > 1 {
                most = denials.len() - 1;
                narrowest = Some((at, denials));
            }
        }
        let Some((at, denials)) = narrowest else { return Ok(None) };
        parts.swap_remove(at);
        Ok(Some((store.and(&parts)?, denials)))
    }

    #[inline(never)]
    fn leaf(&mut self, formula: Formula, id: u32) -> Res<Verdict> {
        let (cx, vars) = (self.store.cx(), self.store.free_vars(formula)?);
        let (mut formula, mut step, mut offset) = (formula, Int::ONE, Int::ZERO);
        if let [var] = vars[..] {
            formula = self.count_in_steps(formula, var, &mut step, &mut offset)?;
        }
        let fuel = if id == ROOT { u64::MAX } else { self.fuel };
        match cx.slice(fuel, || self.library.find_model(self.store, formula, &vars)) {
            Ok(Some(Some(found))) => {
                for (var, value) in found.assigned() {
                    self.model.define(*var, offset.add_mul(&step, value, cx)?)?;
                }
                Ok(Verdict::Satisfied)
            }
            Ok(Some(None)) => Ok(Verdict::Refuted),
            Ok(None) => {
                self.open += 1;
                Ok(Verdict::Open)
            }
            Err(stop @ (Stop::Memory | Stop::Stack)) => {
                self.library.forget_automata();
                Ok(Verdict::Failed(stop))
            }
            Err(stop) => Err(stop),
        }
    }

    /// Under `x ≡ c (mod m)`, the only variable is written `c + m·x`, which saves a factor of m
    /// states. The old variable is `offset + step · x`.
    fn count_in_steps(
        &mut self,
        mut formula: Formula,
        var: Var,
        step: &mut Int<'a>,
        offset: &mut Int<'a>,
    ) -> Res<Formula> {
        let (cx, store) = (self.store.cx(), &mut *self.store);
        while self.library.rules.has(rewrite::Technique::Rewrite)
            && !store.has(formula, Features::QUANTIFIER | Features::BITWISE)
        {
            let parts = store.conjuncts(formula)?;
            let mut atoms =
                parts.iter().filter(|it| !it.is_negated()).filter_map(|&it| store.as_atom(it));
            let Some(class) = atoms.find(|atom| atom.relation == Relation::Congruent).cloned()
            else {
                break;
            };
            let value = store.affine(&class.modulus, var.term(), &class.constant)?;
            formula = store.replace(formula, var, value)?;
            *offset = offset.add_mul(step, &class.constant, cx)?;
            *step = step.mul(&class.modulus, cx)?;
        }
        Ok(formula)
    }

    /// Gives each removed variable a value, last one first.
    #[inline(never)]
    fn complete(&mut self, removed: &Removed<'a>) -> Res<()> {
        for &(var, held) in removed.iter().rev() {
            let (mark, mut values) = (self.store.mark(), List::<(Var, Expr)>::new(self.store.cx()));
            for &other in self.store.free_vars(held)?.iter().filter(|&&other| other != var) {
                values.push((other, self.model.constant(self.store, other)?))?;
            }
            let own = self.store.substitute(held.into(), &values)?.formula();
            let own = tidy(self.store, own, self.library.rules)?;
            let own = rewrite::open_outermost(self.store, own)?;
            if !Cases::decide(self.store, self.library, self.model, own, false)? {
                return Err(Stop::Internal);
            }
            self.store.rewind(mark);
        }
        Ok(())
    }
}
