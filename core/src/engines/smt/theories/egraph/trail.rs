//! Following the trail, forward and back.
//!
//! Nodes and wires may come at any level. They *arrive* at the end of the trail, and when
//! backtracking undoes that they arrive again, lower down. Only a `pop` forgets them.

use super::{Change, EGraph, Kind, Logged, NONE, Why, Wire};
use crate::base::budget::Res;
use crate::engines::sat::Sat;
use crate::engines::smt::Arithmetic;

/// The sizes at a `push`.
#[derive(Clone, Copy)]
pub struct Extent {
    pub nodes: u32,
    args: u32,
    forms: u32,
    wires: u32,
    log: u32,
    head: u32,
}

impl<'a> EGraph<'a> {
    pub(super) fn log(&mut self, change: Change) -> Res<()> {
        self.log.push(Logged {
            change,
            trail: self.head as u32,
            signatures: self.signed.len() as u32,
        })
    }

    /// Whether some node or wire has yet to arrive.
    pub fn is_behind(&self) -> bool {
        self.arrived != (self.nodes.len() as u32, self.wires.len() as u32)
    }

    /// Follows the trail to its end, or to a conflict.
    pub fn propagate(&mut self, sat: &mut Sat<'a>, arithmetic: &mut Arithmetic<'a>) -> Res<()> {
        self.synchronize(sat, arithmetic)?;
        // After a restart all arrive for good, so one is due once arriving has cost as much.
        if self.resent > sat.trail().len() {
            sat.backtrack(0)?;
            self.synchronize(sat, arithmetic)?;
        }
        if !sat.is_deciding() {
            self.resent = 0;
        }
        self.nodes.cx().burn(1 + (sat.trail().len() - self.head) / 2)?;
        loop {
            if sat.has_conflict() {
                self.pending.clear();
                return self.rewind(self.head.saturating_sub(1));
            } else if let Some((left, right, why)) = self.pending.pop() {
                self.merge(sat, arithmetic, left, right, why)?;
            } else if let Some(&lit) = sat.trail().get(self.head) {
                self.head += 1;
                let mut next = self.wired.get(lit.index()).copied().unwrap_or(NONE);
                while let Some(&Wire { ends, older, .. }) = self.wires.get(next as usize) {
                    self.pending.push((ends.0, ends.1, Why::Literal(lit)))?;
                    next = older;
                }
            } else if self.is_behind() {
                self.take_in(sat)?;
            } else {
                return Ok(());
            }
        }
    }

    /// At the end of the trail.
    fn take_in(&mut self, sat: &mut Sat<'a>) -> Res<()> {
        let (cx, (nodes, wires)) = (self.nodes.cx(), self.arrived);
        self.log(Change::Arrival { nodes, wires })?;
        self.arrived = (self.nodes.len() as u32, self.wires.len() as u32);
        // First, as what an equation implies below is past `head`.
        cx.burn((self.wires.len() - wires as usize) / 2)?;
        for &Wire { lit, ends, .. } in &self.wires[wires as usize..] {
            if sat.value(lit) == Some(true) && self.root(ends.0) != self.root(ends.1) {
                self.pending.push((ends.0, ends.1, Why::Literal(lit)))?;
            }
        }
        for id in nodes..self.arrived.0 {
            cx.burn(2 + self.args(id).len())?;
            for at in 0..self.args(id).len() {
                let root = self.root(self.args(id)[at]) as usize;
                if self.parents.get(root).last() != Some(&id) {
                    self.parents.push(root, id)?;
                }
            }
            match self.node(id).kind {
                Kind::Equation(_) => self.check_equation(sat, id)?,
                _ if !self.args(id).is_empty() => self.sign(id)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Forgets what the SAT solver has taken back.
    pub fn synchronize(&mut self, sat: &mut Sat<'a>, arithmetic: &mut Arithmetic<'a>) -> Res<()> {
        let place = sat.take_unchanged();
        arithmetic.rewind(place);
        self.rewind(place)
    }

    fn rewind(&mut self, place: usize) -> Res<()> {
        self.head = self.head.min(place);
        while self.log.last().is_some_and(|it| it.trail as usize > place) {
            self.undo()?;
        }
        Ok(())
    }

    fn undo(&mut self) -> Res<()> {
        let Some(Logged { change, signatures, .. }) = self.log.pop() else { return Ok(()) };
        self.signatures.truncate(signatures as usize);
        self.signed.truncate(signatures as usize);
        match change {
            Change::Merge { edge: (a, b), absorbed, rigid, parents } => {
                // Later merges may have turned the edge round.
                let from = if self.node(a).target == b { a } else { b };
                self.nodes[from as usize].target = NONE;
                let root = self.root(absorbed);
                self.swap_rings(root, absorbed);
                self.nodes[root as usize].size -= self.node(absorbed).size;
                self.nodes[root as usize].rigid = rigid;
                self.parents.shorten(root as usize, parents as usize);
                self.set_roots(absorbed, absorbed)
            }
            Change::Arrival { nodes, wires } => {
                let later = core::mem::replace(&mut self.arrived, (nodes, wires));
                for id in (nodes..later.0).rev() {
                    for at in 0..self.args(id).len() {
                        let root = self.root(self.args(id)[at]) as usize;
                        if self.parents.get(root).last() == Some(&id) {
                            self.parents.shorten(root, self.parents.len_of(root) - 1);
                        }
                    }
                }
                self.resent += (later.0 - nodes + (later.1 - wires) / 4) as usize;
                self.nodes.cx().burn((later.0 - nodes) as usize)
            }
        }
    }

    /// At level zero.
    pub fn extent(&self) -> Extent {
        Extent {
            nodes: self.nodes.len() as u32,
            args: self.args.len() as u32,
            forms: self.forms.len() as u32,
            wires: self.wires.len() as u32,
            log: self.log.len() as u32,
            head: self.head as u32,
        }
    }

    pub fn truncate(&mut self, extent: Extent) -> Res<()> {
        while self.log.len() > extent.log as usize
            || self.arrived.0 > extent.nodes
            || self.arrived.1 > extent.wires
        {
            self.undo()?;
        }
        (self.head, self.resent) = (self.head.min(extent.head as usize), 0);
        for wire in self.wires[extent.wires as usize..].iter().rev() {
            self.wired[wire.lit.index()] = wire.older;
        }
        self.wires.truncate(extent.wires as usize);
        self.nodes.truncate(extent.nodes as usize);
        self.args.truncate(extent.args as usize);
        self.forms.truncate(extent.forms as usize);
        self.parents.truncate(extent.nodes as usize)
    }
}
