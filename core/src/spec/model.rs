//! What a specification means. Every `&str` is a place in its text.

use core::fmt::{self, Display};

use crate::base::budget::Res;
use crate::base::mem::{List, with_new};
use crate::codegen::source::applied::{Applied, Element};
use crate::codegen::source::kind::Kind;
use crate::formula::{Expr, Formula, Store, Term, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    State,
    /// State that an operator on the past needs.
    Past,
    Disturbance,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    /// By its place in [`Model::enums`]. Its values are numbered from 0.
    Enum(usize),
}

#[derive(Clone, Copy)]
pub enum Place {
    Scalar(Var),
    /// The number of the array, and its length.
    Array(usize, usize),
}

/// For each value of the counter, from 0: the element at `index` gets `value`.
#[derive(Clone, Copy)]
pub struct Update {
    pub counter: Var,
    pub count: usize,
    /// It reads no array.
    pub index: Term,
    pub value: Expr,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(8))]
pub struct Field<'s> {
    /// For the past, the text of the operator.
    pub name: &'s str,
    pub role: Role,
    pub ty: Type,
    /// `None` for Booleans, which count as 0 and 1.
    pub kind: Option<Kind>,
    pub range: (i128, i128),
    pub first: i128,
    pub place: Place,
    pub update: Option<Update>,
    /// Whether it has the values in the window of a `total`. The next field is their sum.
    pub is_ring: bool,
}

impl<'s> Field<'s> {
    /// It has no place yet.
    pub fn new(
        name: &'s str,
        role: Role,
        (ty, kind): (Type, Option<Kind>),
        range: (i128, i128),
        first: i128,
    ) -> Self {
        Self {
            name,
            role,
            ty,
            kind,
            range,
            first,
            place: Place::Array(0, 0),
            update: None,
            is_ring: false,
        }
    }

    pub fn len(&self) -> usize {
        match self.place {
            Place::Scalar(_) => 1,
            Place::Array(_, length) => length,
        }
    }

    pub fn is_kept(&self) -> bool {
        matches!(self.role, Role::State | Role::Past)
    }

    /// The element at the index, or the field if it is no array.
    pub fn read(&self, store: &mut Store<'_>, index: Term) -> Res<Expr> {
        match self.place {
            Place::Scalar(var) => Ok(var.into()),
            Place::Array(array, length) => {
                let (values, index) = (self.kind.map(|_| self.range.into()), store.flat(index)?);
                Applied::Element(Element { array, length, index, values }).build(store)
            }
        }
    }

    /// An element's name, as in `cell[3]`.
    pub fn label(&self, at: usize) -> impl Display {
        Shown(move |out: &mut fmt::Formatter<'_>| match self.place {
            Place::Scalar(_) => out.write_str(self.name),
            Place::Array(..) => write!(out, "{}[{at}]", self.name),
        })
    }
}

struct Shown<F>(F);

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> Display for Shown<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(out)
    }
}

/// A `require` or a `keep`.
#[derive(Clone, Copy)]
pub struct Rule<'s> {
    pub id: &'s str,
    pub text: &'s str,
    pub is_keep: bool,
    /// It holds no disturbance. For a `keep`, it comes to say where the outputs lead, too.
    pub formula: Formula,
}

#[derive(Clone, Copy)]
pub enum Harm<'s> {
    ZeroDivisor,
    /// The index, the array's name and its length.
    Miss(Term, &'s str, usize),
    /// The next value of the field with this number.
    Escape(Term, usize),
}

/// A place where something could go wrong.
#[derive(Clone, Copy)]
pub struct Site<'s> {
    pub place: &'s str,
    pub harm: Harm<'s>,
    /// [`Model::faults`] can only hold if some marker does.
    pub marker: Var,
}

with_new! {
    pub struct Model<'s, 'a> {
        pub fields: List<'a, Field<'s>>,
        /// Each with the names of its values.
        pub enums: List<'a, (&'s str, List<'a, &'s str>)>,
        pub rules: List<'a, Rule<'s>>,
        /// Each is to be least, and has its text. It holds no disturbance.
        pub objectives: List<'a, (Term, &'s str)>,
        pub sites: List<'a, Site<'s>>,
        /// Each says that something goes wrong at a site whose marker is true. The indices of the
        /// `forall`, `exists` and `sum` around the site are free.
        pub faults: List<'a, Formula>,
        pub indices: List<'a, (Var, &'s str)>,
    }
}

impl Model<'_, '_> {
    pub fn has(&self, role: Role) -> bool {
        self.fields.iter().any(|it| it.role == role)
    }

    /// Writes what the type of the field with this number holds.
    pub fn describe(&self, number: usize, out: &mut dyn fmt::Write) -> fmt::Result {
        match (self.fields[number].ty, self.fields[number].kind) {
            (Type::Enum(at), _) => {
                self.enums[at].1.iter().enumerate().try_for_each(|(at, name)| {
                    write!(out, "{}`{name}`", if at == 0 { "one of " } else { ", " })
                })
            }
            (_, Some(kind)) => {
                write!(out, "a whole number from {} to {}", kind.lowest(), kind.highest())
            }
            (_, None) => out.write_str("`true`, `false`, 1 or 0"),
        }
    }

    /// A value as a specification spells it, but for the name of an enumeration.
    pub fn spell(&self, ty: Type, value: i128) -> impl Display {
        Shown(move |out: &mut fmt::Formatter<'_>| match ty {
            Type::Bool => write!(out, "{}", value != 0),
            Type::Enum(at) if (0..self.enums[at].1.len() as i128).contains(&value) => {
                out.write_str(self.enums[at].1[value as usize])
            }
            _ => write!(out, "{value}"),
        })
    }
}
