//! What arithmetic tells the e-graph: its equations between two terms, and those that bounds imply.

use super::Arithmetic;
use super::atoms::Atom;
use crate::base::budget::Res;
use crate::base::num::Int;
use crate::engines::sat::{Lit, Sat};
use crate::engines::smt::simplex::Side;

impl<'a> Arithmetic<'a> {
    /// If the variable is an unknown, or the difference of two: those.
    pub fn sides(&self, var: u32) -> Option<(u32, Option<u32>)> {
        match self.simplex.form(var) {
            [only] => Some((only.var, None)),
            [left, right] if left.coefficient.is_one() && right.coefficient == Int::MINUS_ONE => {
                Some((left.var, Some(right.var)))
            }
            _ => None,
        }
    }

    /// The variable and the constant, if this is the literal of an equation.
    pub fn equation_of(&self, lit: Lit) -> Option<(u32, &Int<'a>)> {
        let atom = self.meanings[lit.var()].atom.as_ref().filter(|it| it.is_equation)?;
        Some((atom.var, &atom.constant))
    }

    pub fn is_atom(&self, lit: Lit) -> bool {
        self.meanings[lit.var()].atom.is_some()
    }

    /// Implies that a variable whose bounds meet has that value, by an atom that may be new.
    pub fn state_value(&mut self, sat: &mut Sat<'a>, var: u32, constant: Int<'a>) -> Res<()> {
        let equal = self.literal(sat, Atom { var, is_equation: true, constant })?;
        self.causes.clear();
        for side in Side::BOTH {
            self.blame(sat, self.simplex.bound_place(var, side))?;
        }
        sat.imply(equal, &self.causes)
    }
}
