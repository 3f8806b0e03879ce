//! Explanations: the forest of proofs, and the literals on the path between two nodes.

use super::{EGraph, ENode, Id, NONE, Why};
use crate::base::budget::{Res, Stop};
use crate::engines::sat::{Lit, Sat};

impl<'a> EGraph<'a> {
    /// Makes the node the root of its tree of proofs, and hangs that below `target`.
    pub(super) fn link(&mut self, mut from: Id, mut target: Id, mut why: Why) -> Res<()> {
        while from != NONE {
            self.nodes.cx().burn(1)?;
            let node = &mut self.nodes[from as usize];
            let former = (node.target, from, node.why);
            (node.target, node.why) = (target, why);
            (from, target, why) = former;
        }
        Ok(())
    }

    /// Implies a literal that follows from the equality of two nodes.
    pub(super) fn imply(&mut self, sat: &mut Sat<'a>, lit: Lit, left: Id, right: Id) -> Res<()> {
        if sat.has_conflict() || sat.value(lit) == Some(true) {
            return Ok(());
        }
        self.causes.clear();
        if sat.is_deciding() {
            self.explain(left, right)?;
        }
        sat.imply(lit, &self.causes)
    }

    /// Leaves in `self.causes` the literals that make two nodes equal.
    pub(super) fn explain(&mut self, left: Id, right: Id) -> Res<()> {
        self.explain_all(&[(left, right)])
    }

    pub(super) fn explain_all(&mut self, pairs: &[(Id, Id)]) -> Res<()> {
        let cx = self.nodes.cx();
        self.causes.clear();
        self.goals.clear();
        self.goals.extend_from_slice(pairs)?;
        self.searches += 1;
        let (explanation, mut next) = (self.searches, self.goals.pop());
        while let Some((left, right)) = next {
            let ancestor = self.common_ancestor(left, right)?;
            for mut id in [left, right] {
                while id != ancestor {
                    cx.burn(1)?;
                    let ENode { target, why, explained, .. } = *self.node(id);
                    self.nodes[id as usize].explained = explanation;
                    match why {
                        _ if explained == explanation => {}
                        Why::Literal(lit) => self.causes.push(lit)?,
                        Why::Injective(left, right) => self.goals.push((left, right))?,
                        Why::Congruent => {
                            for at in 0..self.args(id).len() {
                                let pair = (self.args(id)[at], self.args(target)[at]);
                                if pair.0 != pair.1 {
                                    self.goals.push(pair)?;
                                }
                            }
                        }
                    }
                    id = target;
                }
            }
            next = self.goals.pop();
        }
        Ok(())
    }

    fn common_ancestor(&mut self, mut left: Id, mut right: Id) -> Res<Id> {
        let (cx, search) = (self.nodes.cx(), self.searches + 1);
        self.searches = search;
        while let Some(node) = self.nodes.get_mut(left as usize) {
            cx.burn(1)?;
            (node.met, left) = (search, node.target);
        }
        loop {
            let node = self.nodes.get(right as usize).ok_or(Stop::Internal)?;
            if node.met == search {
                return Ok(right);
            }
            right = node.target;
        }
    }
}
