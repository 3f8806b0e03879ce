//! The clausifier: from formulas to clauses (Tseitin), atoms and unknowns.
//!
//! Invariant: each node with an image is defined by what was added with it, and those definitions
//! can be met whatever values the older variables have.

mod gates;
#[cfg(feature = "theories")]
mod open;
mod terms;

use super::arithmetic::{Arithmetic, TRUE};
use super::sparse::Sparse;
use crate::base::budget::{Res, Stop};
use crate::base::mem::Lists;
use crate::base::mem::{Cx, List, Table};
use crate::base::num::Int;
use crate::engines::sat::{Lit, Sat};
use crate::formula::{Expr, Features, Formula, Node, Sort, Store, Term, Valuation};
use gates::Uses;
use terms::Division;

#[derive(Clone, Copy)]
pub enum Image {
    Literal(Lit),
    BoolVar(Lit),
    Unknown(u32),
    IntVar(u32),
    /// By its place among the divisions.
    Remainder(u32),
    /// A sum whose leaves have images.
    Sum,
}

#[derive(Clone, Copy)]
pub struct Sizes {
    pub images: u32,
    divisions: u32,
    gates: u32,
    simplex: u32,
}

pub struct Encoder<'a> {
    pub sat: Sat<'a>,
    pub arithmetic: Arithmetic<'a>,
    images: Table<'a, Expr, Image>,
    divisions: Table<'a, (Term, Int<'a>), Division<'a>>,
    /// The SAT variables of the gates, in order, and the literals that each is monotone in.
    gates: List<'a, u32>,
    inputs: Lists<'a, Lit>,
    sum: Sparse<'a>,
    clause: List<'a, Lit>,
    pending: List<'a, Lit>,
    /// The literals with no meaning here that have just come to be needed.
    #[cfg(feature = "theories")]
    pub wanted: List<'a, Lit>,
}

impl<'a> Encoder<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            sat: Sat::new(cx),
            arithmetic: Arithmetic::new(cx),
            images: Table::new(cx),
            divisions: Table::new(cx),
            gates: List::new(cx),
            inputs: Lists::new(cx),
            sum: List::new(cx),
            clause: List::new(cx),
            pending: List::new(cx),
            #[cfg(feature = "theories")]
            wanted: List::new(cx),
        }
    }

    /// Makes [`TRUE`] true.
    pub fn start(&mut self) -> Res<()> {
        let truth = self.fresh()?;
        self.sat.add_clause(&[truth])
    }

    /// Whether plug-ins give meaning to the leaves that have none here.
    #[inline]
    fn is_open(&self) -> bool {
        #[cfg(feature = "theories")]
        return self.sat.takes_late;
        #[cfg(not(feature = "theories"))]
        false
    }

    pub fn fresh(&mut self) -> Res<Lit> {
        self.arithmetic.fresh(&mut self.sat)
    }

    pub fn sizes(&self) -> Sizes {
        Sizes {
            images: self.images.len() as u32,
            divisions: self.divisions.len() as u32,
            gates: self.gates.len() as u32,
            simplex: self.arithmetic.simplex.var_count(),
        }
    }

    /// After [`Sat::pop`].
    pub fn truncate(&mut self, sizes: Sizes) -> Res<()> {
        self.images.truncate(sizes.images as usize);
        self.divisions.truncate(sizes.divisions as usize);
        self.gates.truncate(sizes.gates as usize);
        self.inputs.truncate(sizes.gates as usize)?;
        self.arithmetic.truncate(&mut self.sat, sizes.simplex)
    }

    /// Makes the formula hold, whenever the selector does.
    pub fn assert(
        &mut self,
        store: &Store<'a>,
        formula: Formula,
        selector: Option<Lit>,
    ) -> Res<()> {
        self.sat.reopen()?;
        let guard = selector.map_or(!TRUE, |selector| !selector);
        if is_simple(store, formula) {
            if self.is_open() && !self.is_known(formula.into()) {
                self.define(store, Expr::from(formula).node())?;
            }
            let lit = self.simple_literal(store, formula)?;
            return self.demand(&[guard, lit]);
        }
        let parts = store.conjuncts(formula)?;
        self.define_below(store, &parts, true)?;
        parts.iter().try_for_each(|&part| self.assert_part(store, part, guard))
    }

    /// The literal of a formula that is about to be assumed.
    pub fn assume(&mut self, store: &Store<'a>, formula: Formula) -> Res<Lit> {
        if !self.is_known(formula.into()) {
            self.sat.reopen()?;
            if is_simple(store, formula) {
                self.define(store, Expr::from(formula).node())?;
            } else {
                self.define_below(store, &[formula], false)?;
            }
        }
        let lit = self.literal(store, formula)?;
        self.need(lit).map(|()| lit)
    }

    /// Adds a clause that relies on its literals.
    fn demand(&mut self, clause: &[Lit]) -> Res<()> {
        clause.iter().try_for_each(|&lit| self.need(lit))?;
        self.sat.add_clause(clause)
    }

    fn is_known(&self, expr: Expr) -> bool {
        expr.formula().is_constant() || self.images.contains(&expr.node())
    }

    /// Of a formula that has an image, or is a variable.
    pub fn literal(&mut self, store: &Store<'a>, formula: Formula) -> Res<Lit> {
        let lit = match self.image(store, formula.into())? {
            Image::Literal(lit) | Image::BoolVar(lit) => lit,
            _ => return Err(Stop::Internal),
        };
        Ok(lit.negate_if(formula.is_negated()))
    }

    /// Like [`Encoder::literal`], but an atom is given no image: few are asked for again.
    fn simple_literal(&mut self, store: &Store<'a>, formula: Formula) -> Res<Lit> {
        match store.as_atom(formula).filter(|_| !self.is_open()) {
            Some(atom) => Ok(self.atom(store, atom)?.negate_if(formula.is_negated())),
            None => self.literal(store, formula),
        }
    }

    /// A variable gets its image when it is first asked for.
    fn image(&mut self, store: &Store<'a>, expr: Expr) -> Res<Image> {
        if let Some(&image) = self.images.get(&expr.node()) {
            return Ok(image);
        }
        let image = match store.node(expr) {
            Node::True => return Ok(Image::Literal(TRUE)),
            Node::Var(Sort::Bool) => Image::BoolVar(self.fresh()?),
            Node::Var(Sort::Int) => Image::IntVar(self.arithmetic.unknown()?),
            Node::Exists { .. } if self.is_open() => Image::Literal(self.fresh()?),
            Node::Bitwise { .. } if self.is_open() => Image::Unknown(self.arithmetic.unknown()?),
            _ => return Err(Stop::Internal),
        };
        self.images.add(expr.node(), image).map(|_| image)
    }

    /// Gives images to the nodes below `roots` that need one. If the roots are `asserted`, a
    /// connective among them needs none.
    fn define_below(&mut self, store: &Store<'a>, roots: &[Formula], asserted: bool) -> Res<()> {
        let is_foreign =
            |&root: &Formula| store.has(root, Features::QUANTIFIER | Features::BITWISE);
        if !self.is_open() && roots.iter().any(is_foreign) {
            return Err(Stop::Unsupported);
        }
        let exprs = List::collect(store.cx(), roots.iter().map(|&root| root.into()))?;
        let is_new = &mut |expr: Expr| {
            let is_plain_sum =
                || store.sort(expr) == Sort::Int && !store.has(expr, Features::COMPOUND_LEAF);
            let is_opaque = self.is_open()
                && matches!(store.node(expr), Node::Exists { .. } | Node::Bitwise { .. });
            !store.is_var(expr) && !is_opaque && !is_plain_sum() && !self.is_known(expr)
        };
        let order = store.postorder(&exprs, is_new)?;
        let uses = Uses::count(store, &order, roots, asserted)?;
        let is_wanted = |expr: &&Expr| uses.needs_image(store, **expr);
        order.iter().filter(is_wanted).try_for_each(|&expr| self.define(store, expr))
    }

    /// Gives an image to a node whose children have theirs.
    fn define(&mut self, store: &Store<'a>, expr: Expr) -> Res<()> {
        store.cx().burn(6)?;
        let image = match store.node(expr) {
            Node::True | Node::Var(_) => return Ok(()),
            Node::And(_) => Image::Literal(self.gate(store, expr.formula())?),
            Node::Atom(atom) => Image::Literal(self.atom(store, atom)?),
            Node::Sum { .. } => Image::Sum,
            Node::Ite { .. } => Image::Unknown(self.choice(store, expr.term())?),
            Node::Div { dividend, divisor } => {
                let place = self.division(store, *dividend, divisor)?;
                Image::Unknown(self.divisions.entries()[place as usize].1.quotient)
            }
            Node::Mod { dividend, divisor } => {
                Image::Remainder(self.division(store, *dividend, divisor)?)
            }
            Node::Exists { .. } | Node::Bitwise { .. } => return Err(Stop::Unsupported),
        };
        self.images.add(expr, image).map(drop)
    }

    pub fn model(&self, valuation: &mut Valuation<'a>) -> Res<()> {
        valuation.forget();
        self.images.entries().iter().try_for_each(|&(expr, image)| match image {
            Image::BoolVar(lit) => {
                valuation.define(expr.var(), Int::from(self.sat.value(lit) == Some(true)))
            }
            Image::IntVar(var) => valuation.define(expr.var(), self.arithmetic.simplex.floor(var)?),
            _ => Ok(()),
        })
    }
}

/// Whether it is a constant, a variable, or an atom over variables.
fn is_simple(store: &Store<'_>, formula: Formula) -> bool {
    !matches!(store.node(formula), Node::And(_))
        && !store.has(formula, Features::COMPOUND_LEAF | Features::QUANTIFIER)
}
