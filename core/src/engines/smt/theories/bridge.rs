//! The bridge between arithmetic and the e-graph, which together are the theory of the search.
//!
//! Each atom `x = y` or `x = 5` is a wire, whoever made it. Two bounds that meet imply such an atom,
//! if the e-graph knows its term. Other equalities wait for the model, and for `combine`.

use super::egraph::{EGraph, Form, Id, Kind, NONE};
use crate::base::budget::Res;
use crate::base::mem::{List, with_new};
use crate::base::num::Int;
use crate::engines::sat::{Lit, Sat, Theory, Verdict};
use crate::engines::smt::encode::{Encoder, Image};
use crate::engines::smt::simplex::Side;
use crate::engines::smt::{Arithmetic, CONSTANT, Entry};
use crate::formula::{Expr, Formula, Store};

/// What a node of the store has become.
#[derive(Clone, Copy)]
pub struct Slot {
    pub lit: Option<Lit>,
    unknown: u32,
    /// As it is, then negated.
    pub ids: [Id; 2],
    /// Its own, then that of its denial.
    pub definitions: [Formula; 2],
}

impl Slot {
    const EMPTY: Self =
        Self { lit: None, unknown: NONE, ids: [NONE; 2], definitions: [Formula::TRUE; 2] };

    pub fn unknown(&self) -> Option<u32> {
        Some(self.unknown).filter(|&it| it != NONE)
    }
}

with_new! {
    pub struct Slots<'a> {
        /// By node of the store.
        slots: List<'a, Slot>,
        /// By unknown, the leaf that it stands for.
        leaves: List<'a, Option<Expr>>,
        /// The atoms before this SAT variable have their wires.
        wired: usize = 0,
        /// Whether a node was made or looked up in the store.
        pub has_built: bool = false,
    }
}

impl<'a> Slots<'a> {
    #[inline]
    pub fn get(&self, expr: impl Into<Expr>) -> &Slot {
        self.slots.get(expr.into().index()).unwrap_or(&Slot::EMPTY)
    }

    #[inline]
    pub fn get_mut(&mut self, expr: impl Into<Expr>) -> Res<&mut Slot> {
        let at = expr.into().index();
        if at >= self.slots.len() {
            self.slots.cx().burn((at - self.slots.len()) / 8)?;
            self.slots.resize(at + 1, Slot::EMPTY)?;
        }
        Ok(&mut self.slots[at])
    }

    #[inline]
    pub fn id(&self, expr: Expr) -> Option<Id> {
        Some(self.get(expr).ids[usize::from(expr != expr.node())]).filter(|&id| id != NONE)
    }

    pub fn set_id(&mut self, expr: Expr, id: Id) -> Res<Id> {
        self.get_mut(expr).map(|slot| slot.ids[usize::from(expr != expr.node())] = id).map(|()| id)
    }

    pub fn set_image(&mut self, expr: Expr, image: Image) -> Res<()> {
        match image {
            Image::Literal(lit) | Image::BoolVar(lit) => self.get_mut(expr)?.lit = Some(lit),
            Image::Unknown(unknown) | Image::IntVar(unknown) => {
                self.get_mut(expr)?.unknown = unknown;
                self.leaves.resize(self.leaves.len().max(unknown as usize + 1), None)?;
                self.leaves[unknown as usize] = Some(expr);
            }
            Image::Remainder(_) | Image::Sum => {}
        }
        Ok(())
    }

    pub fn forget_image(&mut self, expr: Expr) -> Res<()> {
        let slot = self.get_mut(expr)?;
        slot.lit = None;
        // A quotient may have been made for a remainder, in an older scope.
        let unknown = core::mem::replace(&mut slot.unknown, NONE);
        self.leaves.get_mut(unknown as usize).into_iter().for_each(|leaf| *leaf = None);
        Ok(())
    }

    pub fn forget_node(&mut self, expr: Expr, id: Id) -> Res<()> {
        if self.id(expr) == Some(id) { self.set_id(expr, NONE).map(drop) } else { Ok(()) }
    }

    /// After a `pop`.
    pub fn truncate(&mut self, encoder: &mut Encoder<'a>) {
        (self.wired, self.has_built) = (self.wired.min(encoder.sat.var_count()), false);
        encoder.arithmetic.pinned.iter_mut().for_each(List::clear);
    }
}

pub struct Bridge<'b, 'a> {
    pub store: &'b mut Store<'a>,
    pub graph: &'b mut EGraph<'a>,
    pub slots: &'b mut Slots<'a>,
    pub arithmetic: &'b mut Arithmetic<'a>,
    /// Of the nodes that it makes.
    pub generation: u32,
}

impl<'a> Bridge<'_, 'a> {
    fn leaf(&self, unknown: u32) -> Option<Expr> {
        self.slots.leaves.get(unknown as usize).copied().flatten()
    }

    /// The node of a leaf or a number, which is this entry. An application has its own already.
    fn node(&mut self, expr: Expr, entry: Entry<'a>) -> Res<Id> {
        if let Some(id) = self.slots.id(expr) {
            return Ok(id);
        }
        let start = self.graph.forms.len() as u32;
        self.graph.forms.extend(Some(entry).filter(|it| !it.coefficient.is_zero()))?;
        let kind = Kind::Integer(Form { start, end: self.graph.forms.len() as u32 });
        self.slots.set_id(expr, self.graph.add(expr, NONE, kind, &[], self.generation)?)
    }

    /// Gives the new atoms their wires.
    pub fn wire_atoms(&mut self, sat: &Sat<'a>) -> Res<()> {
        let first = core::mem::replace(&mut self.slots.wired, sat.var_count());
        for lit in (first..sat.var_count()).map(Lit::positive) {
            let Some((var, constant)) = self.arithmetic.equation_of(lit) else { continue };
            let Some((left, right)) = self.arithmetic.sides(var, constant) else { continue };
            let unit = |var| self.leaf(var).map(|it| (it, Entry { var, coefficient: Int::ONE }));
            let (Some(left), right @ (None | Some(Some(_)))) = (unit(left), right.map(unit)) else {
                continue;
            };
            let right = match right.flatten() {
                Some(right) => right,
                None => {
                    self.slots.has_built = true;
                    let entry = Entry { var: CONSTANT, coefficient: constant.clone() };
                    (self.store.number(constant)?.into(), entry)
                }
            };
            let ends = (self.node(left.0, left.1)?, self.node(right.0, right.1)?);
            self.arithmetic.need(sat, lit)?;
            self.graph.wire(lit, ends.0, ends.1)?;
        }
        Ok(())
    }

    /// States the equations that pairs of bounds have come to imply.
    fn share_bounds(&mut self, sat: &mut Sat<'a>) -> Res<()> {
        while let Some(var) = self.arithmetic.pinned.as_mut().and_then(List::pop) {
            let simplex = &self.arithmetic.simplex;
            if sat.has_conflict() || !simplex.is_fixed(var) {
                continue;
            }
            let Some(value) = simplex.bound(var, Side::Lower).cloned() else { continue };
            let node = |unknown| self.leaf(unknown).and_then(|leaf| self.slots.id(leaf));
            let is_argument = |id| !self.graph.parents(self.graph.root(id)).is_empty();
            let is_shared = match self.arithmetic.sides(var, &value) {
                Some((only, None)) => node(only).is_some_and(is_argument),
                Some((left, Some(right))) => node(left).or(node(right)).is_some(),
                None => false,
            };
            if is_shared {
                self.arithmetic.state_value(sat, var, value)?;
            }
        }
        Ok(())
    }
}

impl<'a> Theory<'a> for Bridge<'_, 'a> {
    fn check(&mut self, sat: &mut Sat<'a>, complete: bool, deadline: u64) -> Res<Verdict> {
        let depth = sat.depth();
        self.graph.propagate(sat, self.arithmetic)?;
        if sat.has_news() || sat.depth() != depth {
            return Ok(Verdict::Pending);
        }
        let verdict = self.arithmetic.check(sat, complete, deadline)?;
        // A lemma of arithmetic may have taken decisions back.
        self.graph.synchronize(sat, self.arithmetic)?;
        self.share_bounds(sat)?;
        self.wire_atoms(sat)?;
        Ok(if self.graph.is_behind() { Verdict::Pending } else { verdict })
    }

    fn phase(&self, var: usize) -> Res<Option<bool>> {
        self.arithmetic.phase(var)
    }
}
