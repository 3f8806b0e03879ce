//! A specification as it is written. Every `&str` is a place in its text.

use crate::base::mem::List;

/// An expression, by its place in [`File::nodes`].
pub type Id = usize;

#[derive(Clone, Copy)]
pub struct Interval {
    pub low: Id,
    pub high: Id,
    pub is_inclusive: bool,
}

pub enum Shape<'s, 'a> {
    Number,
    Truth(bool),
    Name,
    /// An enumeration, and one of its values.
    Member(&'s str, &'s str),
    Index(&'s str, Id),
    Call(&'s str, List<'a, Id>),
    Prefix(&'s str, Id),
    /// Operators that bind equally, each with the operand after it.
    Chain(Id, List<'a, (&'s str, Id)>),
    Implies(Id, Id),
    Choice([Id; 3]),
    /// `forall`, `exists` or `sum`.
    Binder {
        word: &'s str,
        name: &'s str,
        range: Interval,
        body: Id,
    },
}

/// An input, an output, a state or a disturbance.
#[derive(Clone, Copy)]
pub struct Declared<'s> {
    pub word: &'s str,
    pub ty: &'s str,
    pub length: Option<Id>,
    pub range: Option<Interval>,
    pub first: Option<Id>,
}

pub enum Statement<'s, 'a> {
    Const(Id),
    Enum(List<'a, &'s str>),
    Field(Declared<'s>),
    Let(List<'a, &'s str>, Id),
    Next {
        index: Option<Id>,
        value: Id,
    },
    /// `require` or `keep`, with its whole text.
    Rule {
        is_keep: bool,
        condition: Id,
        text: &'s str,
    },
    /// `minimize` or `maximize`, which is its name.
    Objective(Id),
}

pub struct File<'s, 'a> {
    /// Each with its name.
    pub statements: List<'a, (&'s str, Statement<'s, 'a>)>,
    /// Each with its text.
    pub nodes: List<'a, (&'s str, Shape<'s, 'a>)>,
}
