//! The kernel with its e-graph: assertions, scopes and search, for formulas of any theory. A
//! quantifier is just a literal here.
//!
//! Terms and lemmas may come at any decision level, and stay until their scope is closed. A lemma is
//! valid, or only constrains what is new, so what was learnt from it about older terms outlasts it.

use super::bridge::{Bridge, Slots};
use super::egraph::{EGraph, Extent, Form, Id, Kind, NO, YES};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, List, Table, with_new};
use crate::base::num::Int;
use crate::engines::sat::{Lit, Outcome, Sat};
use crate::engines::smt::encode::Encoder;
use crate::engines::smt::simplex::Simplex;
use crate::engines::smt::{CONSTANT, Search, TRUE};
use crate::formula::{Expr, Formula, Head, Mark, Op, Store, Term, Valuation};

/// The sizes at a `push`.
#[derive(Clone, Copy)]
struct Scope {
    graph: Extent,
    images: usize,
    functions: usize,
    births: usize,
    defined: usize,
    deniable: usize,
    top: Mark,
}

with_new! {
    fn over(cx: Cx<'a>, search: Boxed<'a, Search<'a>>) in cx;
    pub struct Ground<'a> {
        pub search: Boxed<'a, Search<'a>> = search,
        pub graph: EGraph<'a>,
        pub(super) slots: Slots<'a>,
        pub functions: Table<'a, Head, ()>,
        /// Of the nodes that are made from now on.
        pub generation: u32 = 0,
        /// Of each quantifier, when it was first met.
        pub births: Table<'a, Expr, u32>,
        /// How many images of the clausifier are in `slots`, and how many have been given a meaning.
        pub(super) mirrored: usize = 0,
        pub(super) met: usize = 0,
        /// The nodes with a definition, and the definitions that are still to be asserted.
        pub(super) defined: List<'a, (Expr, bool)>,
        pub(super) definitions: List<'a, Formula>,
        /// By a literal that needs witnesses: the formula that it denies.
        pub(super) deniable: Table<'a, Lit, Formula>,
        /// The new nodes that may be offsets.
        pub(super) sums: List<'a, (Id, Form)>,
        pub(super) path: List<'a, Expr>,
        pub(super) args: List<'a, Id>,
        scopes: List<'a, Scope>,
        /// Apart from its assertions it holds no node from here on, unless `slots` has built some.
        top: Mark = Mark::default(),
    }
}

impl<'a> Ground<'a> {
    /// With the constants `true` and `false`.
    pub fn start(cx: Cx<'a>) -> Res<Boxed<'a, Self>> {
        let mut ground = Boxed::new(cx, Self::over(cx, Search::new(cx)?))?;
        ground.search.encoder.open();
        ground.graph.start()?;
        let slot = ground.slots.get_mut(Formula::TRUE)?;
        (slot.lit, slot.ids) = (Some(TRUE), [YES, NO]);
        Ok(ground)
    }

    #[inline]
    pub fn sat(&self) -> &Sat<'a> {
        &self.search.encoder.sat
    }

    #[inline]
    pub(super) fn simplex(&self) -> &Simplex<'a> {
        &self.search.encoder.arithmetic.simplex
    }

    /// The node of an expression, if it has one.
    #[inline]
    pub fn id(&self, expr: Expr) -> Option<Id> {
        self.slots.id(expr)
    }

    /// A connective that is only asserted, or part of one other, has none.
    #[inline]
    pub fn lit(&self, formula: Formula) -> Option<Lit> {
        self.slots.get(formula).lit.map(|lit| lit.negate_if(formula.is_negated()))
    }

    #[inline]
    pub fn holds(&self, formula: Formula) -> bool {
        self.lit(formula).is_some_and(|lit| self.sat().value(lit) == Some(true))
    }

    /// What is said of a node, or of its denial. It is asserted, and relevant only when the node is.
    #[inline]
    pub fn definition(&self, expr: Expr, is_denial: bool) -> Formula {
        self.slots.get(expr).definitions[usize::from(is_denial)]
    }

    /// After `Sat`, for a leaf that has been met or a term that has a node.
    pub fn value(&self, term: Term) -> Res<Int<'a>> {
        if let Some(unknown) = self.slots.get(term).unknown() {
            return self.value_of_unknown(unknown);
        }
        match self.id(term.into()).map(|id| self.graph.node(id).kind) {
            Some(Kind::Integer(form)) => self.value_of_form(form),
            _ => Err(Stop::Internal),
        }
    }

    #[inline]
    fn value_of_unknown(&self, unknown: u32) -> Res<Int<'a>> {
        match self.simplex().value(unknown) {
            (whole, denominator) if denominator.is_one() => Ok(whole.clone()),
            _ => self.simplex().floor(unknown),
        }
    }

    #[inline]
    pub(super) fn value_of_form(&self, form: Form) -> Res<Int<'a>> {
        let cx = self.graph.forms.cx();
        match &self.graph.forms[form.range()] {
            [only] if only.var == CONSTANT => Ok(only.coefficient.clone()),
            [only] if only.coefficient.is_one() => self.value_of_unknown(only.var),
            entries => entries.iter().try_fold(Int::ZERO, |sum, it| {
                cx.burn(1)?;
                let value =
                    if it.var == CONSTANT { Int::ONE } else { self.value_of_unknown(it.var)? };
                sum.add_mul(&it.coefficient, &value, cx)
            }),
        }
    }

    /// Makes the formula hold in this scope.
    pub fn assert(&mut self, store: &mut Store<'a>, formula: Formula) -> Res<()> {
        self.search.assert(store, formula)?;
        // What holds needs no witnesses against it, though each of its lemmas mentions its denial.
        for &part in &store.conjuncts(formula)? {
            let is_positive = part.is_negated() == store.is_exists(part);
            let is_deniable =
                store.is_quantifier(part.into()) || store.op(part) == Some(Op::Distinct);
            if is_positive && is_deniable && self.definition(part.into(), true) == Formula::TRUE {
                self.slots.get_mut(part)?.definitions[1] = part;
                self.defined.push((part.into(), true))?;
            }
        }
        self.internalize(store)
    }

    pub fn add_lemma(&mut self, store: &mut Store<'a>, lemma: Formula) -> Res<()> {
        self.definitions.push(lemma)?;
        self.internalize(store)
    }

    /// Gives a literal to a formula that may be relied on.
    pub fn admit(&mut self, store: &mut Store<'a>, formula: Formula) -> Res<()> {
        self.search.encoder.assume(store, formula)?;
        self.internalize(store)
    }

    /// Lets search choose whether two integer nodes are equal, and merge them if so.
    pub fn split(&mut self, left: Id, right: Id) -> Res<()> {
        let kinds = (self.graph.node(left).kind, self.graph.node(right).kind);
        let (Kind::Integer(a), Kind::Integer(b)) = kinds else { return Err(Stop::Internal) };
        let Encoder { sat, arithmetic, .. } = &mut self.search.encoder;
        let equal = self.graph.equation(sat, arithmetic, a, b)?;
        arithmetic.need(sat, equal)?;
        arithmetic.need(sat, !equal)?;
        self.graph.wire(equal, left, right)
    }

    /// Goes on from where search stands, for about `fuel`. Each assumption has been admitted. After
    /// `Sat` the assignment is complete, and no class is at odds with it.
    pub fn solve(&mut self, store: &mut Store<'a>, assumed: &[Formula], fuel: u64) -> Res<Outcome> {
        let Search { encoder, assumed: lits, .. } = {
            self.search.assume(store, assumed)?;
            &mut *self.search
        };
        let (graph, slots, arithmetic) =
            (&mut self.graph, &mut self.slots, &mut encoder.arithmetic);
        let mut bridge = Bridge { store, graph, slots, arithmetic, generation: 0 };
        let outcome = encoder.sat.solve(&mut bridge, lits, fuel);
        self.search.conclude(outcome, assumed)
    }

    /// Has search start again, from these values as far as it can.
    pub fn suggest(&mut self, values: &Valuation<'a>) -> Res<()> {
        let Encoder { sat, arithmetic, .. } = &mut self.search.encoder;
        sat.backtrack(0)?;
        self.graph.synchronize(sat, arithmetic)?;
        self.graph.forms.cx().burn(values.assigned().len())?;
        for (var, value) in values.assigned() {
            let slot = self.slots.get(*var);
            if let Some(lit) = slot.lit {
                sat.prefer(lit.negate_if(value.is_zero()));
            } else if let Some(unknown) = slot.unknown() {
                arithmetic.simplex.suggest(unknown, value.clone())?;
            }
        }
        Ok(())
    }

    /// Notes that any node of the store may be held from now on.
    pub fn hold_nodes(&mut self) {
        self.slots.has_built = true;
    }

    /// The store must not be rewound below this.
    pub fn top(&mut self, store: &Store<'a>) -> Mark {
        if core::mem::take(&mut self.slots.has_built) {
            self.top = store.mark();
        }
        self.top
    }

    /// What [`Ground::top`] will be once only so many scopes are open, if more are.
    pub fn top_at(&self, depth: usize) -> Option<Mark> {
        self.scopes.get(depth).map(|scope| scope.top)
    }

    pub fn push(&mut self, store: &mut Store<'a>) -> Res<()> {
        // What holds without any decision is worked out here, so that no `pop` undoes it.
        self.search.encoder.sat.backtrack(0)?;
        self.internalize(store)?;
        let Encoder { sat, arithmetic, .. } = &mut self.search.encoder;
        self.graph.propagate(sat, arithmetic)?;
        self.internalize(store)?;
        let scope = Scope {
            graph: self.graph.extent(),
            images: self.met,
            functions: self.functions.len(),
            births: self.births.len(),
            defined: self.defined.len(),
            deniable: self.deniable.len(),
            top: self.top(store),
        };
        self.scopes.push(scope)?;
        self.search.push()
    }

    pub fn pop(&mut self) -> Res<()> {
        let scope = self.scopes.pop().ok_or(Stop::Internal)?;
        let encoder = &mut self.search.encoder;
        encoder.sat.backtrack(0)?;
        self.graph.synchronize(&mut encoder.sat, &mut encoder.arithmetic)?;
        for &(expr, _) in &encoder.images()[scope.images..] {
            self.slots.forget_image(expr)?;
        }
        for id in scope.graph.nodes..self.graph.nodes.len() as Id {
            self.slots.forget_node(self.graph.node(id).expr, id)?;
        }
        self.deniable.truncate(scope.deniable);
        for &(expr, is_denial) in &self.defined[scope.defined..] {
            let slot = self.slots.get_mut(expr)?;
            slot.definitions[usize::from(is_denial)] = Formula::TRUE;
            // A literal is needed only once, so one that stays gets its witnesses again.
            encoder
                .wanted
                .extend(slot.lit.filter(|_| is_denial).into_iter().flat_map(|lit| [lit, !lit]))?;
        }
        self.defined.truncate(scope.defined);
        self.functions.truncate(scope.functions);
        self.births.truncate(scope.births);
        (self.mirrored, self.met, self.top) = (scope.images, scope.images, scope.top);
        self.graph.truncate(scope.graph)?;
        self.search.pop()?;
        self.slots.truncate(&mut self.search.encoder);
        Ok(())
    }
}
