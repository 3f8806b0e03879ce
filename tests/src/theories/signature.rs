//! The sorts and symbols that random formulas are made of.

/// Sets of theories.
pub const FUNCTIONS: u8 = 1;
pub const ARRAYS: u8 = 2;
pub const DATATYPES: u8 = 4;
pub const PRODUCTS: u8 = 8;
pub const REALS: u8 = 16;
pub const RECURSION: u8 = 32;
/// Products, quotients and remainders by constants, and `update-field`.
pub const EXTRAS: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// Declared, so it may have a single element.
    Thing,
    Color,
    Pair,
    Chain,
    Table,
    Grid,
    Flags,
    Palette,
    Bag,
    /// Indexed by arrays.
    Ranks,
}

use Sort::*;

/// Each with its text, the letter of its constants, and the theories that it needs.
pub const SORTS: [(Sort, &str, char, u8); 13] = [
    (Bool, "Bool", 'b', 0),
    (Int, "Int", 'x', 0),
    (Real, "Real", 'r', REALS),
    (Thing, "Thing", 't', FUNCTIONS),
    (Color, "Color", 'c', DATATYPES),
    (Pair, "Pair", 'p', DATATYPES | FUNCTIONS),
    (Chain, "Chain", 'l', DATATYPES),
    (Table, "(Array Int Int)", 'a', ARRAYS),
    (Grid, "(Array Int (Array Int Int))", 'g', ARRAYS),
    (Flags, "(Array Bool Bool)", 'f', ARRAYS),
    (Palette, "(Array Color Int)", 'k', ARRAYS | DATATYPES),
    (Bag, "(Array Thing Bool)", 's', ARRAYS | FUNCTIONS),
    (Ranks, "(Array (Array Bool Bool) Int)", 'n', ARRAYS),
];

/// Of each sort. Binders reuse their names, so every subterm is a term of its own.
pub const CONSTANTS: usize = 3;

impl Sort {
    pub fn text(self) -> &'static str {
        SORTS[self as usize].1
    }

    pub fn constant(self, index: usize) -> String {
        format!("{}{index}", SORTS[self as usize].2)
    }

    pub fn is_in(self, theories: u8) -> bool {
        SORTS[self as usize].3 & !theories == 0
    }

    /// The sorts of an array's indices and elements.
    pub fn as_array(self) -> Option<(Self, Self)> {
        Some(match self {
            Table => (Int, Int),
            Grid => (Int, Table),
            Flags => (Bool, Bool),
            Palette => (Color, Int),
            Bag => (Thing, Bool),
            Ranks => (Flags, Int),
            _ => return None,
        })
    }
}

/// A name, a domain, a range, and the theories that it needs besides those of its sorts.
pub type Symbol = (&'static str, &'static [Sort], Sort, u8);

pub const DECLARED: [Symbol; 11] = [
    ("next", &[Thing], Thing, FUNCTIONS),
    ("join", &[Thing, Thing], Thing, FUNCTIONS),
    ("size", &[Thing], Int, FUNCTIONS),
    ("item", &[Int], Thing, FUNCTIONS),
    ("step", &[Int], Int, FUNCTIONS),
    ("good", &[Thing], Bool, FUNCTIONS),
    ("near", &[Int, Bool], Bool, FUNCTIONS),
    ("sum", &[Table], Int, FUNCTIONS),
    ("rank", &[Flags], Int, FUNCTIONS),
    ("length", &[Chain], Int, FUNCTIONS),
    ("shade", &[Color], Int, FUNCTIONS),
];

pub const BUILT_IN: [Symbol; 37] = [
    ("+", &[Int, Int], Int, 0),
    ("-", &[Int, Int], Int, 0),
    ("<", &[Int, Int], Bool, 0),
    ("<=", &[Int, Int], Bool, 0),
    ("*", &[Int, Int], Int, PRODUCTS),
    ("*", &[Int, Int], Int, PRODUCTS),
    ("div", &[Int, Int], Int, PRODUCTS),
    ("mod", &[Int, Int], Int, PRODUCTS),
    ("red", &[], Color, 0),
    ("green", &[], Color, 0),
    ("(_ is red)", &[Color], Bool, 0),
    ("pair", &[Color, Thing], Pair, 0),
    ("first", &[Pair], Color, 0),
    ("second", &[Pair], Thing, 0),
    ("end", &[], Chain, 0),
    ("link", &[Int, Chain], Chain, 0),
    ("front", &[Chain], Int, 0),
    ("rest", &[Chain], Chain, 0),
    ("(_ is link)", &[Chain], Bool, 0),
    ("(_ update-field first)", &[Pair, Color], Pair, EXTRAS),
    ("(_ update-field front)", &[Chain, Int], Chain, EXTRAS),
    ("(_ update-field rest)", &[Chain, Chain], Chain, EXTRAS),
    ("0.5", &[], Real, 0),
    ("0.50", &[], Real, 0),
    ("0.0", &[], Real, 0),
    ("1.0", &[], Real, 0),
    ("+", &[Real, Real], Real, 0),
    ("-", &[Real, Real], Real, 0),
    ("*", &[Real, Real], Real, 0),
    ("/", &[Real, Real], Real, 0),
    ("<", &[Real, Real], Bool, 0),
    ("<=", &[Real, Real], Bool, 0),
    (">", &[Real, Real], Bool, 0),
    (">=", &[Real, Real], Bool, 0),
    ("to_real", &[Int], Real, 0),
    ("to_int", &[Real], Int, 0),
    ("is_int", &[Real], Bool, 0),
];

pub const RECURSIVE: [Symbol; 6] = [
    ("total", &[Int], Int, RECURSION),
    ("climb", &[Int], Int, RECURSION | FUNCTIONS),
    ("even", &[Int], Bool, RECURSION),
    ("count", &[Chain], Int, RECURSION),
    ("holds", &[Chain, Int], Bool, RECURSION),
    ("glue", &[Chain, Chain], Chain, RECURSION),
];
