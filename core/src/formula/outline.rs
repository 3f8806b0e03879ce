//! The body of a recursive function, in the order of its evaluation.
//!
//! `ite` is lazy. So is a conjunction, whose parts go by [`Rank`]: the text's own order is lost, and
//! the parts that do not recur are the ones that can guard those that do. Termination is proved, calls
//! are unfolded and values are worked out by this one order.

use super::{Expr, Formula, Node, Op, Store};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, sort_long_by};

/// The calls of defined functions that a node holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    None,
    Other,
    /// Of the function's own group.
    Own,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// It needs all its operands.
    Strict,
    Conjunction,
    Choice,
    /// It binds variables, so its operands have no values of their own.
    Binder,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub mode: Mode,
    pub rank: Rank,
    edges: (u32, u32),
}

/// The place of a step, and whether it is negated.
#[derive(Clone, Copy)]
pub struct Edge(u32);

impl Edge {
    #[inline]
    pub fn place(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

/// A call of a defined function, and when evaluation reaches it.
pub struct Site {
    pub guard: Formula,
    pub call: Expr,
}

pub struct Outline<'a> {
    /// By node. The parameters come first, and each other step after its operands.
    steps: Table<'a, Expr, Step>,
    edges: List<'a, Edge>,
    pub root: Edge,
}

/// The rank of a call of this symbol.
pub type Ranking<'r, 'a> = &'r dyn Fn(&Store<'a>, Expr) -> Rank;

fn operands<'a>(store: &Store<'a>, node: Expr) -> Res<List<'a, Expr>> {
    if let Node::And(_) = store.node(node) {
        return List::collect(
            store.cx(),
            store.conjuncts(node.formula())?.iter().map(|&it| it.into()),
        );
    }
    let abstraction = store.head(node).filter(|it| it.op == Op::Lambda).map(|it| it.symbol());
    List::collect(store.cx(), (0..).map_while(|at| store.operand(node, at)).chain(abstraction))
}

impl<'a> Outline<'a> {
    pub fn new(
        store: &Store<'a>,
        parameters: &[Expr],
        body: Expr,
        ranking: Ranking<'_, 'a>,
    ) -> Res<Self> {
        let cx = store.cx();
        let mut outline = Self { steps: Table::new(cx), edges: List::new(cx), root: Edge(0) };
        let mut pending = List::from_slice(cx, &[body.node()])?;
        pending.extend(parameters.iter().rev().copied())?;
        while let Some(&node) = pending.last() {
            if outline.steps.contains(&node) {
                pending.pop();
                continue;
            }
            let (operands, waiting) = (operands(store, node)?, pending.len());
            cx.burn(4 + 2 * operands.len())?;
            pending.extend(
                operands.iter().map(|it| it.node()).filter(|it| !outline.steps.contains(it)),
            )?;
            if pending.len() == waiting {
                outline.add(store, node, &operands, ranking)?;
            }
        }
        outline.root = outline.edge(body)?;
        Ok(outline)
    }

    /// Of a function that has its definition.
    pub fn of(store: &Store<'a>, symbol: Expr) -> Res<Self> {
        let it = store.definition(symbol)?;
        Self::new(store, &it.parameters, it.body, &|store, called| match store.standing(called) {
            Some(_) if store.members(called)[0] == it.group => Rank::Own,
            Some(_) => Rank::Other,
            None => Rank::None,
        })
    }

    fn edge(&self, expr: Expr) -> Res<Edge> {
        let place = self.steps.position(&expr.node()).ok_or(Stop::Internal)?;
        Ok(Edge(2 * place as u32 + u32::from(expr != expr.node())))
    }

    fn add(
        &mut self,
        store: &Store<'a>,
        node: Expr,
        operands: &[Expr],
        ranking: Ranking<'_, 'a>,
    ) -> Res<()> {
        let (cx, head) = (store.cx(), store.head(node));
        let mut edges = List::try_collect(cx, operands.iter().map(|&it| self.edge(it)))?;
        let mode = match (store.node(node), head.map(|it| it.op)) {
            (Node::And(_), _) => Mode::Conjunction,
            (Node::Ite { .. }, _) | (_, Some(Op::Choose)) => Mode::Choice,
            (Node::Exists { .. }, _) | (_, Some(Op::Forall | Op::Lambda)) => Mode::Binder,
            _ => Mode::Strict,
        };
        if mode == Mode::Conjunction {
            sort_long_by(cx, &mut edges, |a, b| (self.rank(*a), a.0) < (self.rank(*b), b.0))?;
        }
        let own = head
            .filter(|it| it.op == Op::Call)
            .map_or(Rank::None, |it| ranking(store, it.symbol()));
        let rank = edges.iter().map(|&it| self.rank(it)).fold(own, Rank::max);
        let start = self.edges.len() as u32;
        self.edges.extend_from_slice(&edges)?;
        self.steps.add(node, Step { mode, rank, edges: (start, self.edges.len() as u32) }).map(drop)
    }

    #[inline]
    pub fn steps(&self) -> &[(Expr, Step)] {
        self.steps.entries()
    }

    #[inline]
    pub fn edges(&self, step: Step) -> &[Edge] {
        &self.edges[step.edges.0 as usize..step.edges.1 as usize]
    }

    pub fn rank(&self, edge: Edge) -> Rank {
        self.steps()[edge.place()].1.rank
    }

    fn formula(&self, edge: Edge) -> Formula {
        self.steps()[edge.place()].0.formula().negate_if(edge.is_negated())
    }

    /// The calls that are under no binder, of the functions that are `wanted`.
    pub fn sites(
        &self,
        store: &mut Store<'a>,
        wanted: &dyn Fn(&Store<'a>, Expr) -> bool,
    ) -> Res<List<'a, Site>> {
        let (cx, mut sites) = (store.cx(), List::new(store.cx()));
        let mut guards = List::filled(cx, self.steps.len(), Formula::FALSE)?;
        guards[self.root.place()] = Formula::TRUE;
        for (place, &(node, step)) in self.steps().iter().enumerate().rev() {
            let (guard, edges) = (guards[place], self.edges(step));
            cx.burn(1 + edges.len())?;
            if guard == Formula::FALSE || step.mode == Mode::Binder {
                continue;
            }
            if store.head(node).is_some_and(|it| it.op == Op::Call && wanted(store, it.symbol())) {
                sites.push(Site { guard, call: node })?;
            }
            let mut reached = guard;
            for (at, &edge) in edges.iter().enumerate().filter(|it| self.rank(*it.1) > Rank::None) {
                if step.mode == Mode::Choice && at > 0 {
                    reached = store.and(&[guard, self.formula(edges[0]).negate_if(at == 2)])?;
                } else if step.mode == Mode::Conjunction
                    && at > 0
                    && self.rank(edges[at - 1]) < self.rank(edge)
                {
                    let earlier = edges[..at].iter().map(|&it| self.formula(it));
                    reached = store.and(&List::collect(cx, earlier.chain([guard]))?)?;
                }
                guards[edge.place()] = store.or(&[guards[edge.place()], reached])?;
            }
        }
        Ok(sites)
    }
}
