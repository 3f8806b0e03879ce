//! How each language spells types, names, numbers and conversions.

use core::fmt::{self, Display, Formatter};

use crate::codegen::source::kind::Kind;
use crate::codegen::source::request::Language;
use crate::formula::Var;

#[derive(Clone, Copy)]
pub enum Name<'n> {
    Given(&'n str),
    Temporary(usize),
    Counter(usize),
}

impl Display for Name<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(name) => out.write_str(name),
            Self::Temporary(number) => write!(out, "t{number}"),
            Self::Counter(number) => write!(out, "k{number}"),
        }
    }
}

/// A variable of the formula, as the code has it.
#[derive(Clone, Copy)]
pub struct Argument<'n> {
    pub var: Var,
    pub name: Name<'n>,
    /// `None` for a Boolean.
    pub kind: Option<Kind>,
}

/// A type; `None` is the Boolean one.
#[derive(Clone, Copy)]
pub struct Type(pub Language, pub Option<Kind>);

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Some(kind) = self.1 else { return out.write_str("bool") };
        match (self.0, kind.is_signed) {
            (Language::C, true) => write!(out, "int{}_t", kind.bits),
            (Language::C, false) => write!(out, "uint{}_t", kind.bits),
            (Language::Rust, true) => write!(out, "i{}", kind.bits),
            (Language::Rust, false) => write!(out, "u{}", kind.bits),
        }
    }
}

/// A number, beside a value of this type.
#[derive(Clone, Copy)]
pub struct Number(pub Language, pub Kind, pub i128);

impl Display for Number {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Language::C, Kind { is_signed: false, .. }, value) => write!(out, "{value}u"),
            // The digits of a type's least value do not fit that type, and cppcheck objects to its macro.
            Self(Language::C, _, value)
                if [Kind::I32, Kind::I64].map(Kind::lowest).contains(&value) =>
            {
                let bits = if value == Kind::I64.lowest() { 64 } else { 32 };
                write!(out, "({} - 1 /* INT{bits}_MIN */)", value + 1)
            }
            Self(_, _, value) => write!(out, "{value}"),
        }
    }
}

/// A named value in another type. If it does not fit an unsigned one, it wraps.
#[derive(Clone, Copy)]
pub struct Converted<'n> {
    pub language: Language,
    pub name: Name<'n>,
    pub from: Kind,
    pub to: Kind,
}

impl Converted<'_> {
    pub fn is_rust_cast(&self) -> bool {
        let (values, room) = (self.from.values(), self.to.values());
        self.language == Language::Rust
            && !(room.contains(values.start()) && room.contains(values.end()))
    }
}

impl Display for Converted<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (name, to) = (self.name, Type(self.language, Some(self.to)));
        match self.language {
            _ if self.from == self.to => write!(out, "{name}"),
            Language::C => write!(out, "({to}){name}"),
            Language::Rust if self.is_rust_cast() => write!(out, "{name} as {to}"),
            Language::Rust => write!(out, "{to}::from({name})"),
        }
    }
}
