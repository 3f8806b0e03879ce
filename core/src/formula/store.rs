//! The table of nodes. Equal nodes are one node, variables excepted.
//!
//! The store survives every `Stop`: a node is added whole or not at all. It shrinks only by
//! [`Store::rewind`], which forgets the newest nodes.

use core::cell::Cell;

use super::node::Span;
use super::{Expr, Features, Formula, Monomial, Node, Relation, Sort, Term, Var};
use crate::base::budget::{PAUSES, Res, Stop};
use crate::base::mem::{Cx, Frames, Index, Key, List, mix, with_new};
use crate::base::num::Int;
use crate::base::scheduler::Workspace;

pub(super) struct Entry<'a> {
    node: Node<'a>,
    /// One bit for each variable below, free or bound; variables share the 32 bits.
    pub(super) signature: u32,
    pub(super) features: Features,
    /// Set only during a walk.
    pub(super) visited: Cell<bool>,
}

with_new! {
    fn over(cx: Cx<'a>, entries: List<'a, Entry<'a>>) in cx;
    pub struct Store<'a> {
        cx: Cx<'a> = cx,
        pub(super) entries: List<'a, Entry<'a>> = entries,
        pub(super) index: Index<'a>,
        parts: List<'a, Formula>,
        binders: List<'a, Var>,
        monomials: List<'a, Monomial<'a>>,
        /// Of the running task. They may hold any of the nodes.
        pub frames: Frames<'a>,
        /// No rewind goes below this, as paused work holds the nodes.
        pub floor: Mark = Mark::default(),
        /// Nor below this, as the lasting kernel holds them. Only a `pop` lowers it.
        #[cfg(feature = "theories")]
        pub kept: Mark = Mark::default(),
        #[cfg(feature = "theories")]
        pub(super) applications: super::heads::Applications<'a>,
        /// Whether axioms get their instances by matching alone. Then a pattern is part of what its
        /// quantifier means, and keeps even one of pure arithmetic from the engines that decide it.
        #[cfg(feature = "theories")]
        pub matching_only: bool = false,
    }
}

/// A size of the store, to go back to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    nodes: u32,
    parts: u32,
    binders: u32,
    monomials: u32,
}

impl PartialOrd for Mark {
    /// Of two marks that both hold, the later has more nodes.
    fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
        self.nodes.partial_cmp(&other.nodes)
    }
}

impl Mark {
    /// Whether the expression survives a rewind to this mark.
    pub fn keeps(self, expr: impl Into<Expr>) -> bool {
        expr.into().index() < self.nodes as usize
    }
}

pub type Scheduler<'a> = crate::base::scheduler::Scheduler<'a, Store<'a>>;

impl<'a> Workspace<'a> for Store<'a> {
    type Mark = Mark;

    fn frames(&mut self) -> &mut Frames<'a> {
        &mut self.frames
    }

    fn mark(&self) -> Mark {
        self.mark()
    }

    fn rewind(&mut self, mark: Mark) {
        self.rewind(mark);
    }

    fn floor(&mut self) -> &mut Mark {
        &mut self.floor
    }
}

impl AsMut<Self> for Store<'_> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

fn span_after<T>(stored: &[T], items: &[T]) -> Span {
    Span { start: stored.len() as u32, len: items.len() as u32 }
}

impl<'a> Store<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let mut store = Self::over(cx, List::with_capacity(cx, 32)?);
        store.add(Node::True, 0, store.mark())?;
        Ok(store)
    }

    #[inline]
    pub fn cx(&self) -> Cx<'a> {
        self.cx
    }

    /// The number of nodes.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The node behind a handle, whether or not the handle is negated.
    #[inline]
    pub fn node(&self, expr: impl Into<Expr>) -> &Node<'a> {
        &self.entries[expr.into().index()].node
    }

    pub fn sort(&self, expr: impl Into<Expr>) -> Sort {
        match self.node(expr) {
            Node::Var(sort) => *sort,
            Node::True | Node::Atom(_) | Node::And(_) | Node::Exists { .. } => Sort::Bool,
            _ => Sort::Int,
        }
    }

    #[inline]
    pub fn is_var(&self, expr: impl Into<Expr>) -> bool {
        matches!(self.node(expr), Node::Var(_))
    }

    /// Whether any of `features` occurs in the expression.
    #[inline]
    pub fn has(&self, expr: impl Into<Expr>, features: Features) -> bool {
        self.entries[expr.into().index()].features.intersects(features)
    }

    /// Expressions whose signatures share no bit share no variable.
    #[inline]
    pub fn signature(&self, expr: impl Into<Expr>) -> u32 {
        self.entries[expr.into().index()].signature
    }

    #[inline]
    pub fn parts(&self, span: Span) -> &[Formula] {
        &self.parts[span.range()]
    }

    #[inline]
    pub fn binders(&self, span: Span) -> &[Var] {
        &self.binders[span.range()]
    }

    /// The bits in the node's own largest coefficient, divisor or modulus.
    pub fn coefficient_bits(&self, expr: Expr) -> usize {
        match self.node(expr) {
            Node::Atom(atom) => atom.modulus.bit_length(),
            Node::Div { divisor, .. } | Node::Mod { divisor, .. } => divisor.bit_length(),
            Node::Sum { monomials, .. } => self
                .summands(*monomials)
                .iter()
                .fold(0, |most, it| it.coefficient.bit_length().max(most)),
            _ => 0,
        }
    }

    /// Whether `var` is among these binders, which are sorted.
    pub fn binds(&self, span: Span, var: Var) -> bool {
        self.binders(span).binary_search(&var).is_ok()
    }

    #[inline]
    pub fn summands(&self, span: Span) -> &[Monomial<'a>] {
        &self.monomials[span.range()]
    }

    /// The node's child number `at`. Binders are not children.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline)]
    pub fn child(&self, expr: Expr, at: usize) -> Option<Expr> {
        match *self.node(expr) {
            Node::True | Node::Var(_) => None,
            Node::And(parts) => self.parts(parts).get(at).map(|&part| part.into()),
            Node::Sum { monomials, .. } => {
                self.summands(monomials).get(at).map(|it| it.leaf.into())
            }
            Node::Atom(ref atom) => (at == 0).then_some(atom.form.into()),
            Node::Exists { body, .. } => (at == 0).then_some(body.into()),
            Node::Div { dividend, .. } | Node::Mod { dividend, .. } => {
                (at == 0).then_some(dividend.into())
            }
            Node::Ite { condition, then, otherwise } => {
                [condition.into(), then.into(), otherwise.into()].get(at).copied()
            }
            Node::Bitwise { left, right, .. } => [left.into(), right.into()].get(at).copied(),
        }
    }

    pub fn children(&self, expr: Expr) -> impl Iterator<Item = Expr> {
        (0..).map_while(move |at| self.child(expr, at))
    }

    pub fn fresh_var(&mut self, sort: Sort) -> Res<Var> {
        Ok(self.add(Node::Var(sort), mix(1, self.len() as u32), self.mark())?.var())
    }

    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.entries.len() as u32,
            parts: self.parts.len() as u32,
            binders: self.binders.len() as u32,
            monomials: self.monomials.len() as u32,
        }
    }

    /// Forgets the nodes made since `mark`. Their handles must not be used again.
    pub fn rewind(&mut self, mark: Mark) {
        let mark = if PAUSES && mark < self.floor { self.floor } else { mark };
        #[cfg(feature = "theories")]
        let mark = if mark < self.kept { self.kept } else { mark };
        #[cfg(feature = "theories")]
        self.applications.truncate(mark.nodes as usize);
        self.index.truncate(mark.nodes as usize);
        self.entries.truncate(mark.nodes as usize);
        self.parts.truncate(mark.parts as usize);
        self.binders.truncate(mark.binders as usize);
        self.monomials.truncate(mark.monomials as usize);
        self.entries.relax();
        self.parts.relax();
        self.binders.relax();
        self.monomials.relax();
    }

    /// Like [`Store::rewind`] after work that has ended. Paused work keeps its nodes.
    pub fn rewind_after<T>(&mut self, mark: Mark, outcome: &Res<T>) {
        if !PAUSES || !matches!(outcome, Err(Stop::Pause)) {
            self.rewind(mark);
        }
    }

    /// Runs `work` on at most `fuel` units. The outer error is a limit of the whole call. The inner one
    /// says why this work alone failed, and then the store is as it was.
    pub fn attempt<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<Res<T>> {
        let (cx, mark) = (self.cx(), self.mark());
        let failure = match cx.slice(fuel, || work(self)) {
            Ok(Some(result)) => return Ok(Ok(result)),
            Ok(None) => Stop::Slice,
            Err(stop @ (Stop::Memory | Stop::Stack | Stop::Unsupported)) => stop,
            Err(stop) => return Err(stop),
        };
        self.rewind(mark);
        Ok(Err(failure))
    }

    /// Runs work that could pause for a caller that cannot.
    pub fn atomically<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if !PAUSES {
            return work(self);
        }
        let (cx, outer) = (self.cx, core::mem::replace(&mut self.frames, Frames::new(self.cx)));
        let result = cx.without_pauses(|| work(self));
        self.frames = outer;
        result
    }

    /// Interns an atom or a leaf.
    pub(super) fn intern(&mut self, node: Node<'a>) -> Res<Expr> {
        let hash = match &node {
            Node::Atom(atom) => {
                atom.modulus.fold(atom.constant.fold(atom.form.fold(atom.relation as u32)))
            }
            Node::Ite { condition, then, otherwise } => (*condition, *then, *otherwise).fold(3),
            Node::Div { dividend, divisor } => divisor.fold(dividend.fold(4)),
            Node::Mod { dividend, divisor } => divisor.fold(dividend.fold(5)),
            Node::Bitwise { op, left, right } => (*op as u8, *left, *right).fold(6),
            _ => return Err(Stop::Internal),
        };
        match self.find(hash, 1, &|known| *known == node)? {
            Some(known) => Ok(known),
            None => self.add(node, hash, self.mark()),
        }
    }

    pub(super) fn intern_and(&mut self, parts: &[Formula]) -> Res<Formula> {
        let hash = parts.fold(7);
        let same =
            |known: &Node<'a>| matches!(*known, Node::And(span) if self.parts(span) == parts);
        if let Some(known) = self.find(hash, parts.len(), &same)? {
            return Ok(known.formula());
        }
        let (before, span) = (self.mark(), span_after(&self.parts, parts));
        self.parts.extend_from_slice(parts)?;
        Ok(self.add(Node::And(span), hash, before)?.formula())
    }

    pub(super) fn intern_exists(&mut self, bound: &[Var], body: Formula) -> Res<Formula> {
        let hash = bound.fold(body.fold(8));
        let same = |known: &Node<'a>| matches!(*known, Node::Exists { vars, body: other } if other == body && self.binders(vars) == bound);
        if let Some(known) = self.find(hash, bound.len(), &same)? {
            return Ok(known.formula());
        }
        let (before, vars) = (self.mark(), span_after(&self.binders, bound));
        self.binders.extend_from_slice(bound)?;
        Ok(self.add(Node::Exists { vars, body }, hash, before)?.formula())
    }

    /// The monomials are sorted by leaf, distinct and not zero.
    pub(super) fn intern_sum(&mut self, summands: &[Monomial<'a>], offset: &Int<'a>) -> Res<Term> {
        if let [only] = summands
            && only.coefficient.is_one()
            && offset.is_zero()
        {
            return Ok(only.leaf);
        }
        let hash = summands.fold(offset.fold(9));
        let same = |known: &Node<'a>| {
            matches!(known, Node::Sum { monomials, constant }
                if constant == offset && self.summands(*monomials) == summands)
        };
        if let Some(known) = self.find(hash, summands.len(), &same)? {
            return Ok(known.term());
        }
        let (before, monomials) = (self.mark(), span_after(&self.monomials, summands));
        self.monomials.extend_from_slice(summands)?;
        Ok(self.add(Node::Sum { monomials, constant: offset.clone() }, hash, before)?.term())
    }

    #[inline]
    fn find(&self, hash: u32, size: usize, same: &dyn Fn(&Node<'a>) -> bool) -> Res<Option<Expr>> {
        self.cx().burn(4 + size)?;
        Ok(self.index.find(hash, |at| same(&self.entries[at].node)).map(|at| Expr(2 * at as u32)))
    }

    /// Adds a new node, or goes back to `before`.
    pub(super) fn add(&mut self, node: Node<'a>, hash: u32, before: Mark) -> Res<Expr> {
        let at = self.len();
        let mut signature = if matches!(node, Node::Var(_)) { 1 << (at % 32) } else { 0 };
        let mut features = match &node {
            Node::Exists { .. } => Features::QUANTIFIER,
            Node::Ite { .. } => Features::ITE,
            Node::Div { .. } | Node::Mod { .. } => Features::DIVISION,
            Node::Bitwise { .. } => Features::BITWISE,
            Node::Atom(atom) if atom.relation == Relation::Congruent => Features::CONGRUENCE,
            _ => Features::NONE,
        };
        let entry = Entry { node, signature, features, visited: Cell::new(false) };
        let pushed = if at < 1 << 30 { self.entries.push(entry) } else { Err(Stop::Memory) };
        if let Err(stop) = pushed.and_then(|()| self.index.add(hash)) {
            self.rewind(before);
            return Err(stop);
        }
        let expr = Expr(2 * at as u32);
        let mut inherit = |child: Expr| {
            let child = &self.entries[child.index()];
            (signature, features) = (signature | child.signature, features | child.features);
        };
        match *self.node(expr) {
            Node::Sum { monomials, .. } => {
                self.summands(monomials).iter().for_each(|it| inherit(it.leaf.into()));
            }
            Node::Atom(ref atom) => inherit(atom.form.into()),
            _ => self.children(expr).for_each(inherit),
        }
        let entry = &mut self.entries[at];
        (entry.signature, entry.features) = (signature, features);
        Ok(expr)
    }
}
