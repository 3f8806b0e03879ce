//! The bridge between arithmetic and the e-graph, which together are the theory of the search.
//!
//! Each atom `x = y` or `x = 5` is a wire, whoever made it. Two bounds that meet imply such an atom,
//! if the e-graph knows its term. An *offset* `x + 5` is an application, so that congruence passes
//! through it. Other equalities wait for the model, and for `combine`.

use super::egraph::{EGraph, Form, Id, Kind, NONE};
use crate::base::budget::Res;
use crate::base::mem::{List, with_new};
use crate::base::num::Int;
use crate::engines::sat::{Lit, Sat, Theory, Verdict};
use crate::engines::smt::encode::{Encoder, Image};
use crate::engines::smt::simplex::Side;
use crate::engines::smt::{Arithmetic, CONSTANT, Entry};
use crate::formula::{Expr, Formula, Store};

/// The function of an offset. Its nodes are in no slot, so nothing but congruence sees them.
const OFFSET: u32 = NONE - 1;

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

    fn add(&mut self, expr: Expr, sum: &[Entry<'a>], args: &[Id]) -> Res<Id> {
        let start = self.graph.forms.len() as u32;
        self.graph.forms.extend(sum.iter().filter(|it| !it.coefficient.is_zero()).cloned())?;
        let kind = Kind::Integer(Form { start, end: self.graph.forms.len() as u32 });
        self.graph.add(
            expr,
            if args.is_empty() { NONE } else { OFFSET },
            kind,
            args,
            self.generation,
        )
    }

    /// The node of a leaf or a number, which is this entry. An application has its own already.
    fn node(&mut self, expr: Expr, entry: Entry<'a>) -> Res<Id> {
        match self.slots.id(expr) {
            Some(id) => Ok(id),
            None => self.add(expr, &[entry], &[]).and_then(|id| self.slots.set_id(expr, id)),
        }
    }

    fn unknown(&mut self, var: u32, leaf: Expr) -> Res<Id> {
        self.node(leaf, Entry { var, coefficient: Int::ONE })
    }

    fn number(&mut self, value: &Int<'a>) -> Res<Id> {
        self.slots.has_built = true;
        let number = self.store.number(value)?;
        self.node(number.into(), Entry { var: CONSTANT, coefficient: value.clone() })
    }

    /// Has a literal make a node equal to an unknown plus a number that is not zero.
    pub fn wire_offset(&mut self, lit: Lit, id: Id, var: u32, by: &Int<'a>) -> Res<()> {
        let Some(leaf) = self.leaf(var) else { return Ok(()) };
        let args = [self.unknown(var, leaf)?, self.number(by)?];
        let sum = [
            Entry { var, coefficient: Int::ONE },
            Entry { var: CONSTANT, coefficient: by.clone() },
        ];
        let expr = self.store.affine(&Int::ONE, leaf.term(), by)?;
        let offset = self.add(expr.into(), &sum, &args)?;
        self.graph.wire(lit, id, offset)
    }

    /// Gives the new atoms their wires.
    pub fn wire_atoms(&mut self, sat: &Sat<'a>) -> Res<()> {
        let first = core::mem::replace(&mut self.slots.wired, sat.var_count());
        for lit in (first..sat.var_count()).map(Lit::positive) {
            let Some((var, constant)) = self.arithmetic.equation_of(lit) else { continue };
            let (constant, sides) = (constant.clone(), self.arithmetic.sides(var));
            let Some((left, right)) = sides else { continue };
            let known = |var| self.leaf(var).map(|leaf| (var, leaf));
            let (Some(left), right @ (None | Some(Some(_)))) = (known(left), right.map(known))
            else {
                continue;
            };
            let is_call = |leaf: Expr| self.store.head(leaf).is_some();
            match right.flatten() {
                None => {
                    let ends = (self.unknown(left.0, left.1)?, self.number(&constant)?);
                    self.graph.wire(lit, ends.0, ends.1)?;
                }
                Some(right) if constant.is_zero() => {
                    let ends = (self.unknown(left.0, left.1)?, self.unknown(right.0, right.1)?);
                    self.graph.wire(lit, ends.0, ends.1)?;
                }
                // Congruence makes applications equal, and from there it passes on to the other side.
                Some(right) if is_call(right.1) => {
                    let own = self.unknown(left.0, left.1)?;
                    self.wire_offset(lit, own, right.0, &constant)?;
                }
                Some(right) if is_call(left.1) => {
                    let own = self.unknown(right.0, right.1)?;
                    self.wire_offset(lit, own, left.0, &constant.neg(self.store.cx())?)?;
                }
                Some(_) => continue,
            }
            self.arithmetic.need(sat, lit)?;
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
            let is_shared = match self.arithmetic.sides(var) {
                Some((only, None)) => node(only).is_some_and(is_argument),
                Some((left, Some(right))) => {
                    value.is_zero() && node(left).or(node(right)).is_some()
                }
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
