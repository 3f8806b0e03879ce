//! Joining two classes, and all that follows: congruences, truth values, equal fields, and for two
//! integers that congruence merges an atom of arithmetic.

use super::{Change, EGraph, Form, Id, Kind, NO, NONE, Why, YES};
use crate::base::budget::Res;
use crate::engines::sat::{Lit, Sat};
use crate::engines::smt::{Arithmetic, Entry};

impl<'a> EGraph<'a> {
    pub(super) fn merge(
        &mut self,
        sat: &mut Sat<'a>,
        arithmetic: &mut Arithmetic<'a>,
        mut a: Id,
        mut b: Id,
        why: Why,
    ) -> Res<()> {
        if self.root(a) == self.root(b) {
            return Ok(());
        }
        let weight = |root: Id| self.node(root).size as usize + self.parents(root).len();
        if weight(self.root(a)) > weight(self.root(b)) {
            (a, b) = (b, a);
        }
        let (absorbed, root) = (self.root(a), self.root(b));
        let rigid = [self.node(absorbed).rigid, self.node(root).rigid];
        self.log(Change::Merge {
            edge: (a, b),
            absorbed,
            rigid: rigid[1],
            parents: self.parents(root).len() as u32,
        })?;
        self.link(a, b, why)?;
        self.set_roots(absorbed, root)?;
        match rigid {
            [truth @ (YES | NO), NONE] => self.settle_ring(sat, root, truth)?,
            [NONE, truth @ (YES | NO)] => self.settle_ring(sat, absorbed, truth)?,
            [NONE, _] | [_, NONE] => {}
            [left, right] => self.merge_rigid(sat, left, right)?,
        }
        self.swap_rings(root, absorbed);
        self.nodes[root as usize].size += self.node(absorbed).size;
        self.nodes[root as usize].rigid = if rigid[1] == NONE { rigid[0] } else { rigid[1] };
        if rigid[0] > NO && rigid[0] != NONE && rigid[1] == NONE {
            for at in 0..self.parents(root).len() {
                self.nodes.cx().burn(1)?;
                self.check_equation(sat, self.parents(root)[at])?;
            }
        }
        for at in 0..self.parents(absorbed).len() {
            let parent = self.parents(absorbed)[at];
            self.nodes.cx().burn(4)?;
            self.parents.push(root as usize, parent)?;
            match self.node(parent).kind {
                Kind::Equation(_) => self.check_equation(sat, parent)?,
                _ => self.sign(parent)?,
            }
        }
        if let (Kind::Integer(left), Kind::Integer(right)) = (self.node(a).kind, self.node(b).kind)
            && !matches!(why, Why::Literal(_))
            && !sat.has_conflict()
        {
            let equal = self.equation(sat, arithmetic, left, right)?;
            arithmetic.need(sat, equal)?;
            self.imply(sat, equal, a, b)?;
        }
        Ok(())
    }

    /// The atom that makes two forms equal.
    pub fn equation(
        &mut self,
        sat: &mut Sat<'a>,
        arithmetic: &mut Arithmetic<'a>,
        left: Form,
        right: Form,
    ) -> Res<Lit> {
        self.sum.clear();
        self.sum.extend_from_slice(&self.forms[left.range()])?;
        for Entry { var, coefficient } in &self.forms[right.range()] {
            self.sum.push(Entry { var: *var, coefficient: coefficient.neg(self.sum.cx())? })?;
        }
        arithmetic.compare(sat, &mut self.sum, true)
    }

    /// Joins two rings, or parts them again.
    pub(super) fn swap_rings(&mut self, left: Id, right: Id) {
        let next = (self.node(right).next, self.node(left).next);
        (self.nodes[left as usize].next, self.nodes[right as usize].next) = next;
    }

    pub(super) fn set_roots(&mut self, ring: Id, root: Id) -> Res<()> {
        let mut member = ring;
        for _ in 0..self.node(ring).size {
            self.nodes[member as usize].root = root;
            member = self.node(member).next;
        }
        self.nodes.cx().burn(2 + self.node(ring).size as usize / 2)
    }

    fn merge_rigid(&mut self, sat: &mut Sat<'a>, left: Id, right: Id) -> Res<()> {
        let function = self.node(left).function;
        if function == NONE || function != self.node(right).function {
            self.explain(left, right)?;
            return sat.refute(&self.causes);
        }
        for at in 0..self.args(left).len() {
            let why = Why::Injective(left, right);
            self.pending.push((self.args(left)[at], self.args(right)[at], why))?;
        }
        Ok(())
    }

    /// Gives a truth value to the members of a ring.
    fn settle_ring(&mut self, sat: &mut Sat<'a>, ring: Id, truth: Id) -> Res<()> {
        let mut member = ring;
        for _ in 0..self.node(ring).size {
            if let Kind::Boolean(lit) = self.node(member).kind {
                self.imply(sat, lit.negate_if(truth == NO), member, truth)?;
            }
            member = self.node(member).next;
        }
        Ok(())
    }

    pub(super) fn check_equation(&mut self, sat: &mut Sat<'a>, id: Id) -> Res<()> {
        match (self.node(id).kind, self.args(id)) {
            (Kind::Equation(lit), &[left, right]) if self.root(left) == self.root(right) => {
                self.imply(sat, lit, left, right)
            }
            (Kind::Equation(lit), &[left, right]) => self.deny(sat, lit, [left, right]),
            _ => Ok(()),
        }
    }

    /// An equation is false if different constructors make its sides.
    fn deny(&mut self, sat: &mut Sat<'a>, equation: Lit, sides: [Id; 2]) -> Res<()> {
        let [Some(left), Some(right)] = sides.map(|it| self.rigid(it)) else { return Ok(()) };
        if self.node(left).function == self.node(right).function
            || sat.has_conflict()
            || sat.value(equation).is_some()
        {
            return Ok(());
        }
        self.causes.clear();
        if sat.is_deciding() {
            self.explain_all(&[(sides[0], left), (sides[1], right)])?;
        }
        sat.imply(!equation, &self.causes)
    }
}
