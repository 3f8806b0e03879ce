//! Writing code: each sum and leaf once, into a constant of the narrowest type that
//! cannot overflow, and conditions as expressions over those.
//!
//! What is written is settled and narrow, so no comparison is always true and no value is long.

use core::fmt::Arguments;

use super::cost::Cost;
use super::spell::{Argument, Name, Type};
use super::text::Text;
use super::unit::Unit;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Table, with_new};
use crate::base::num::Int;
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::request::Language;
use crate::codegen::source::walk::unquantified;
use crate::formula::{Expr, Formula, Node, Store, Term, Var};

/// The most sums that are tried as parts of others, which takes quadratic time.
const REUSED_SUMS: usize = 128;

/// The call that decides a quantifier.
pub struct Call<'a> {
    pub text: Text<'a>,
    pub arguments: List<'a, Var>,
    pub steps: u64,
}

/// A field of the caller's, or a table of the code's own.
pub struct Array<'a> {
    /// `None` for Booleans.
    pub kind: Option<Kind>,
    /// How the code names it.
    pub name: Text<'a>,
    /// Of a table, and of a field where that is known.
    pub values: List<'a, Int<'a>>,
    pub is_table: bool,
}

with_new! {
    pub fn new(cx: Cx<'a>, language: Language, ranges: Ranges<'a>) in cx;
    pub struct Block<'n, 'a> {
        pub language: Language = language,
        pub ranges: Ranges<'a> = ranges,
        pub text: Text<'a>,
        pub cost: Cost = Cost::default(),
        pub calls: Table<'a, Formula, Call<'a>>,
        /// How many loops and branches are open.
        pub depth: usize = 0,
        pub arrays: &'n [Array<'a>] = &[],
        /// Those that the code has read.
        pub read_arrays: Table<'a, u32, ()>,
        /// Each variable, and whether the code has read it.
        pub(super) scope: Table<'a, Var, (Argument<'n>, bool)>,
        pub(super) values: Table<'a, Term, (Name<'n>, Kind)>,
        pub(super) flags: Table<'a, Formula, Name<'n>>,
        pub(super) uses: Table<'a, Expr, u32>,
        /// How often each form was compared.
        pub(super) tests: Table<'a, Term, u32>,
        pub(super) sums: List<'a, Term>,
        /// Names that may go unread, and where in the text they could first be read.
        pub(super) unsure: List<'a, (Name<'n>, usize)>,
        pub(super) temporaries: usize = 0,
    }
}

impl<'n, 'a> Block<'n, 'a> {
    /// With these variables in scope.
    pub fn over(unit: &Unit<'_, 'a>, ranges: &Ranges<'a>, scope: &[Argument<'n>]) -> Res<Self> {
        let mut block = Self::new(unit.cx(), unit.language, ranges.fork()?);
        for &argument in scope {
            unit.cx().burn(1)?;
            block.scope.add(argument.var, (argument, false))?;
        }
        Ok(block)
    }

    /// Looks at what is to be written, to find what can be shared.
    pub fn survey(&mut self, store: &Store<'a>, roots: &[Expr]) -> Res<()> {
        for &expr in &unquantified(store, roots)? {
            for child in Applied::operands(store, expr) {
                *self.uses.entry(child.node(), 0)? += 1;
            }
            if matches!(store.node(expr), Node::Sum { monomials, constant }
                if monomials.len() > 1 && constant.is_zero() && self.sums.len() < REUSED_SUMS)
            {
                self.sums.push(expr.term())?;
            }
        }
        Ok(())
    }

    pub fn argument(&self, var: Var) -> Res<Argument<'n>> {
        Ok(self.scope.get(&var).ok_or(Stop::Internal)?.0)
    }

    pub fn read(&mut self, var: Var) -> Res<Argument<'n>> {
        let (argument, is_read) = self.scope.get_mut(&var).ok_or(Stop::Internal)?;
        *is_read = true;
        Ok(*argument)
    }

    pub fn is_read(&self, var: Var) -> bool {
        self.scope.get(&var).is_some_and(|it| it.1)
    }

    pub fn line(&mut self, line: Arguments<'_>) -> Res<()> {
        writeln!(self.text, "{:indent$}{line}", "", indent = 4 + 4 * self.depth)
    }

    /// One statement under a condition.
    pub fn when(&mut self, condition: &Text<'_>, statement: &str) -> Res<()> {
        match self.language {
            Language::C => self.line(format_args!("if ({condition}) {{ {statement}; }}")),
            Language::Rust => self.line(format_args!("if {condition} {{ {statement}; }}")),
        }
    }

    pub fn define(&mut self, kind: Option<Kind>, value: Arguments<'_>) -> Res<Name<'n>> {
        self.temporaries += 1;
        let (name, kind) = (Name::Temporary(self.temporaries), Type(self.language, kind));
        match self.language {
            Language::C => self.line(format_args!("const {kind} {name} = {value};"))?,
            Language::Rust => self.line(format_args!("let {name}: {kind} = {value};"))?,
        }
        Ok(name)
    }
}
