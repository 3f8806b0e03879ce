//! The e-graph: congruence closure with explanations (Nieuwenhuis and Oliveras, "Fast congruence
//! closure and extensions", 2007).
//!
//! Invariant: the classes are the closure of the *wires* of the trail before `head`, and each change
//! is logged with the length of trail that it needs.
//!
//! The table of signatures only grows between two undos. An entry whose node has another signature
//! by now does no harm, as a candidate is always compared by its present roots.

mod explain;
mod merge;
mod trail;

pub use trail::Extent;

use core::ops::Range;

use crate::base::budget::Res;
use crate::base::mem::{Index, List, Lists, mix, with_new};
use crate::engines::sat::Lit;
use crate::engines::smt::Sparse;
use crate::formula::{Expr, Formula};

/// The number of a node.
pub type Id = u32;
pub const NONE: u32 = u32::MAX;
pub const YES: Id = 0;
pub const NO: Id = 1;

/// A run of [`EGraph::forms`].
#[derive(Clone, Copy)]
pub struct Form {
    pub start: u32,
    pub end: u32,
}

impl Form {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    Plain,
    Integer(Form),
    Boolean(Lit),
    /// Its literal follows once its two arguments are in one class. It joins no class itself.
    Equation(Lit),
    /// A constructor's application, or a value. It equals only one of the same function, and then
    /// their arguments are equal.
    Rigid,
}

#[derive(Clone, Copy)]
enum Why {
    Literal(Lit),
    Congruent,
    /// They are arguments of these two, which are rigid and equal.
    Injective(Id, Id),
}

with_new! {
    pub fn new(id: Id, expr: Expr, function: u32, kind: Kind, args: (u32, u32), generation: u32);
    #[derive(Clone, Copy)]
    pub struct ENode {
        pub expr: Expr = expr,
        /// `NONE` for a leaf.
        pub function: u32 = function,
        pub kind: Kind = kind,
        /// How many instances it took to make it.
        pub generation: u32 = generation,
        pub root: Id = id,
        /// Of a root: a rigid member, if there is one.
        pub rigid: Id = if matches!(kind, Kind::Rigid) { id } else { NONE },
        args: (u32, u32) = args,
        /// The members of a class form a ring.
        next: Id = id,
        size: u32 = 1,
        /// The edge in the forest of proofs.
        target: Id = NONE,
        why: Why = Why::Congruent,
        /// The last searches that met it as an ancestor, and that explained its edge.
        met: u64 = 0,
        explained: u64 = 0,
    }
}

#[derive(Clone, Copy)]
enum Change {
    Merge {
        edge: (Id, Id),
        absorbed: Id,
        rigid: Id,
        parents: u32,
    },
    /// The nodes and wires from these on were taken in.
    Arrival {
        nodes: u32,
        wires: u32,
    },
}

#[derive(Clone, Copy)]
struct Logged {
    change: Change,
    trail: u32,
    signatures: u32,
}

/// A literal that merges two nodes.
#[derive(Clone, Copy)]
struct Wire {
    lit: Lit,
    ends: (Id, Id),
    /// The literal's wire before this one.
    older: u32,
}

with_new! {
    pub struct EGraph<'a> {
        /// The affine expressions, over the simplex's unknowns, of integer terms.
        pub forms: Sparse<'a>,
        pub nodes: List<'a, ENode>,
        args: List<'a, Id>,
        /// Of a root: the nodes with an argument in its class.
        parents: Lists<'a, Id>,
        signatures: Index<'a>,
        signed: List<'a, Id>,
        wires: List<'a, Wire>,
        /// By literal, its newest wire.
        wired: List<'a, u32>,
        head: usize = 0,
        /// How many nodes and wires have been taken in.
        arrived: (u32, u32) = (0, 0),
        /// The nodes and wires that backtracking has sent away since the last restart.
        resent: usize = 0,
        pending: List<'a, (Id, Id, Why)>,
        log: List<'a, Logged>,
        searches: u64 = 0,
        causes: List<'a, Lit>,
        goals: List<'a, (Id, Id)>,
        sum: Sparse<'a>,
    }
}

impl<'a> EGraph<'a> {
    /// Makes [`YES`] and [`NO`].
    pub fn start(&mut self) -> Res<()> {
        self.add(Formula::TRUE.into(), NONE, Kind::Rigid, &[], 0)?;
        self.add(Formula::FALSE.into(), NONE, Kind::Rigid, &[], 0).map(drop)
    }

    #[inline]
    pub fn node(&self, id: Id) -> &ENode {
        &self.nodes[id as usize]
    }

    #[inline]
    pub fn root(&self, id: Id) -> Id {
        self.node(id).root
    }

    #[inline]
    pub fn args(&self, id: Id) -> &[Id] {
        let (start, end) = self.node(id).args;
        &self.args[start as usize..end as usize]
    }

    #[inline]
    pub fn parents(&self, root: Id) -> &[Id] {
        self.parents.get(root as usize)
    }

    /// The rigid member of the node's class.
    #[inline]
    pub fn rigid(&self, id: Id) -> Option<Id> {
        Some(self.node(self.root(id)).rigid).filter(|&it| it != NONE)
    }

    /// The node is known to congruence from the next [`EGraph::propagate`] on.
    pub fn add(
        &mut self,
        expr: Expr,
        function: u32,
        kind: Kind,
        args: &[Id],
        generation: u32,
    ) -> Res<Id> {
        let (id, start) = (self.nodes.len() as Id, self.args.len() as u32);
        self.nodes.cx().burn(4 + args.len())?;
        self.args.extend_from_slice(args)?;
        self.parents.open()?;
        let run = (start, self.args.len() as u32);
        self.nodes.push(ENode::new(id, expr, function, kind, run, generation)).map(|()| id)
    }

    /// Makes the literal merge two nodes.
    pub fn wire(&mut self, lit: Lit, left: Id, right: Id) -> Res<()> {
        self.wired.resize(self.wired.len().max(lit.index() + 1), NONE)?;
        let older = core::mem::replace(&mut self.wired[lit.index()], self.wires.len() as u32);
        self.wires.push(Wire { lit, ends: (left, right), older })
    }

    #[inline]
    fn hash(&self, id: Id) -> u32 {
        let start = mix(0, self.node(id).function);
        self.args(id).iter().fold(start, |hash, &arg| mix(hash, self.root(arg)))
    }

    #[inline]
    fn find(&self, id: Id, hash: u32) -> Option<Id> {
        let found = self.signatures.find(hash, |at| {
            let other = self.signed[at];
            let mut pairs = self.args(id).iter().zip(self.args(other));
            self.node(other).function == self.node(id).function
                && pairs.all(|(&left, &right)| self.root(left) == self.root(right))
        });
        found.map(|at| self.signed[at])
    }

    /// The same node for all that are congruent to this one.
    pub fn canonical(&self, id: Id) -> Id {
        let is_alone = self.node(id).next == id;
        if is_alone || self.args(id).is_empty() {
            id
        } else {
            self.find(id, self.hash(id)).unwrap_or(id)
        }
    }

    /// Enters the node's present signature, or notes that another node has it.
    fn sign(&mut self, id: Id) -> Res<()> {
        let hash = self.hash(id);
        match self.find(id, hash) {
            Some(other) if self.root(other) == self.root(id) => Ok(()),
            Some(other) => self.pending.push((id, other, Why::Congruent)),
            None => self.signatures.add(hash).and_then(|_| self.signed.push(id)),
        }
    }
}
