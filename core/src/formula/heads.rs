//! What a node beyond arithmetic applies, and the table that keeps this beside the store's nodes.

use super::node::Span;
use super::{Expr, Sort};
use crate::base::mem::{Key, List, mix, with_new};

/// A sort of any theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Type(pub Expr);

impl Type {
    pub const BOOL: Self = Self(Expr(0));
    pub const INT: Self = Self(Expr(1));

    pub fn of(sort: Sort) -> Self {
        if sort == Sort::Bool { Self::BOOL } else { Self::INT }
    }

    /// `None` for a sort of another theory.
    pub fn plain(self) -> Option<Sort> {
        match self {
            Self::BOOL => Some(Sort::Bool),
            Self::INT => Some(Sort::Int),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Op {
    /// A declared sort; the index is its arity.
    SortName,
    /// The same, with its constructors as members.
    DatatypeName,
    /// A sort of a theory that is read as uninterpreted.
    ForeignName,
    /// The sort that its symbol, one of those three, makes of its arguments.
    Sort,
    ArraySort,
    /// Of a parametric datatype or a defined sort, by index.
    Parameter,
    /// A symbol: its arguments are its domain.
    Function,
    ForeignFunction,
    /// A symbol with its selectors as members.
    Constructor,
    /// A symbol, whose own symbol is its constructor.
    Selector,
    /// The members of a symbol, or the terms of a pattern.
    Group,
    /// A closed symbol: a body, as many parameters as the index says, then the variables for the
    /// arguments of its [`Op::Lambda`].
    Abstraction,
    /// A note of what a `lambda` has at an index.
    Reduct,
    /// A constant or a bound variable, of a sort beyond arithmetic.
    Variable,
    Call,
    Construct,
    Field,
    Test,
    Select,
    Store,
    ConstantArray,
    /// The array that its symbol, an [`Op::Abstraction`], makes of its arguments.
    Lambda,
    /// What an array over the integers holds almost everywhere. With no argument, some value.
    Background,
    /// That an array has an element at an index. Only lemmas say so.
    Has,
    /// Of two terms of a sort beyond arithmetic, as is `Choose`, which is `ite`.
    Equal,
    Choose,
    /// Of many terms of any one sort but `Bool`.
    Distinct,
    Multiply,
    Divide,
    Remainder,
    /// It has no value if the exponent is negative, or for 0⁰.
    Power,
    /// The value of a declared sort with this index. It differs from the others.
    Element,
    /// The body, as many variables as the index says, then patterns.
    Forall,
}

/// What is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub op: Op,
    /// An index, or the bits of a symbol.
    pub index: u32,
    /// Of the result.
    pub ty: Type,
    /// The datatype that an [`Op::Field`] reads, which its result need not tell. Otherwise `Bool`.
    pub owner: Type,
}

impl Op {
    /// Whether its nodes are terms, and not sorts, symbols or groups.
    pub fn makes_terms(self) -> bool {
        self >= Self::Variable
    }
}

impl Head {
    pub fn new(op: Op, ty: Type) -> Self {
        Self::indexed(op, 0, ty)
    }

    pub fn indexed(op: Op, index: u32, ty: Type) -> Self {
        Self { op, index, ty, owner: Type::BOOL }
    }

    pub fn with(op: Op, symbol: Expr, ty: Type) -> Self {
        Self::indexed(op, symbol.0, ty)
    }

    pub fn field(selector: Expr, owner: Type, ty: Type) -> Self {
        Self { owner, ..Self::with(Op::Field, selector, ty) }
    }

    pub fn symbol(self) -> Expr {
        Expr(self.index)
    }

    pub(super) fn has_symbol(self) -> bool {
        matches!(self.op, Op::Sort | Op::Call | Op::Construct | Op::Field | Op::Test | Op::Lambda)
    }
}

impl Key for Type {
    #[inline]
    fn fold(&self, hash: u32) -> u32 {
        self.0.fold(hash)
    }
}

impl Key for Head {
    #[inline]
    fn fold(&self, hash: u32) -> u32 {
        self.ty.0.fold(mix(mix(hash, self.op as u32), self.index))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Application {
    pub head: Head,
    pub args: Span,
    pub name: Span,
    pub members: Expr,
}

with_new! {
    pub(super) struct Applications<'a> {
        /// By node, as far as the last that has one: its place in `all`, plus one.
        pub places: List<'a, u32>,
        pub all: List<'a, Application>,
        pub args: List<'a, Expr>,
        pub names: List<'a, u8>,
        /// Symbols whose names do not say alone what they stand for, in ascending order.
        pub ambiguous: List<'a, Expr>,
        /// Two of the built-in lists that scripts have written, if there are so many.
        pub lists: List<'a, Type>,
        /// How many `lambda`s are being reduced inside one another.
        pub reductions: u8 = 0,
        /// Of recursive definitions, in ascending order.
        pub records: List<'a, Expr>,
    }
}

impl Applications<'_> {
    /// Keeps those of the first `nodes` nodes.
    #[inline]
    pub fn truncate(&mut self, nodes: usize) {
        let Some(first) = self.places.iter().skip(nodes).find(|&&place| place > 0) else { return };
        let first = *first as usize - 1;
        self.args.truncate(self.all[first].args.start as usize);
        self.names.truncate(self.all[first].name.start as usize);
        self.all.truncate(first);
        self.places.truncate(nodes);
        self.records.truncate(self.records.partition_point(|it| it.index() < nodes));
        self.lists.retain(|it| it.0.index() < nodes);
        self.ambiguous.truncate(self.ambiguous.partition_point(|it| it.index() < nodes));
    }

    #[inline]
    pub fn get(&self, node: usize) -> Option<&Application> {
        self.all.get((*self.places.get(node)? as usize).wrapping_sub(1))
    }
}
