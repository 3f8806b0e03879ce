//! The search for a model, which builds only the states that it visits.
//!
//! States with the shortest constants go first, as they are nearest to accepting. The cases of a
//! disjunction are searched apart, and a state that implies an expanded one is skipped: whatever
//! word it accepts, the other accepts too.

use super::edge::{Edge, Kind};
use super::machine::Machine;
use crate::budget::Res;
use crate::formula::{Relation, Sort, Valuation, Var};
use crate::mem::{List, Table};
use crate::num::Int;
use crate::rewrite::Technique;

const NONE: u32 = u32::MAX;
/// A state is compared with at most this many earlier ones.
const LOOKBACK: usize = 32;

struct Frontier<'a> {
    /// The states and branches seen, each with the position of the one that led to it.
    seen: Table<'a, Edge, u32>,
    /// A binary heap of weights and positions, least first.
    waiting: List<'a, (u32, u32)>,
    /// For each skeleton, its newest entry in `expanded`.
    newest: Table<'a, u32, u32>,
    /// A state, and the entry before it of the same skeleton.
    expanded: List<'a, (Edge, u32)>,
}

impl Frontier<'_> {
    fn push(&mut self, entry: (u32, u32)) -> Res<()> {
        let mut at = self.waiting.len();
        self.waiting.push(entry)?;
        while at > 0 && entry < self.waiting[(at - 1) / 2] {
            self.waiting.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<u32> {
        let (least, mut at) = (self.waiting.swap_remove(0)?, 0);
        let heap = &mut self.waiting[..];
        loop {
            let mut child = 2 * at + 1;
            child += usize::from(child + 1 < heap.len() && heap[child + 1] < heap[child]);
            if child >= heap.len() || heap[at] < heap[child] {
                return Some(least.1);
            }
            heap.swap(at, child);
            at = child;
        }
    }
}

impl<'a> Machine<'a, '_> {
    /// Values of `vars` that extend to a word which the state accepts.
    #[inline(never)]
    pub fn find_model(&mut self, start: Edge, vars: &[Var]) -> Res<Option<Valuation<'a>>> {
        let cx = self.cx;
        let mut frontier = Frontier {
            seen: Table::new(cx),
            waiting: List::new(cx),
            newest: Table::new(cx),
            expanded: List::new(cx),
        };
        self.visit(start, NONE, &mut frontier)?;
        while let Some(at) = frontier.pop() {
            cx.burn(8)?;
            let state = frontier.seen.entries()[at as usize].0;
            if let Some(disjunction) = self.narrowest_disjunction(state) {
                self.split(state, disjunction, at, &mut frontier)?;
            } else if !self.is_subsumed(state, &mut frontier)? {
                let signs = self.accept(state)?;
                if signs != Edge::FALSE {
                    return self.read_model(signs, at, &frontier, vars).map(Some);
                }
                let diagram = self.next(state)?;
                self.visit(diagram, at, &mut frontier)?;
            }
        }
        Ok(None)
    }

    fn visit(&mut self, edge: Edge, parent: u32, frontier: &mut Frontier<'a>) -> Res<()> {
        self.cx.descend()?;
        if edge == Edge::FALSE || frontier.seen.contains(&edge) {
            return Ok(());
        }
        self.cx.burn(4)?;
        let at = frontier.seen.add(edge, parent)? as u32;
        if edge.is_branch() {
            let [low, high] = self.diagrams.open(edge).1;
            self.visit(low, at, frontier)?;
            return self.visit(high, at, frontier);
        }
        let mut weight = 0;
        if edge.is_conjunction() {
            for part in self.conjunctions.members(edge) {
                self.cx.burn(1)?;
                weight = self.weight(part)?.saturating_add(weight);
            }
        } else {
            weight = self.weight(edge)?;
        }
        frontier.push((weight, at))
    }

    /// Roughly, the bits that a literal needs before it can accept.
    fn weight(&self, part: Edge) -> Res<u32> {
        if part.kind() != Kind::Atom {
            return Ok(0);
        }
        let (shape, constant) = self.atoms.open(part);
        let bits = match (shape.relation, part.is_negated()) {
            (Relation::AtMost, negated) if constant.is_negative() == negated => 0,
            (Relation::AtMost, _) | (Relation::Equal, false) => 1 + constant.bit_length(),
            (Relation::Congruent, false) => {
                constant.bit_length().min(shape.modulus.sub(constant, self.cx)?.bit_length())
            }
            _ => 0,
        };
        Ok(bits as u32)
    }

    fn narrowest_disjunction(&self, state: Edge) -> Option<Edge> {
        if !state.is_conjunction() {
            return state.is_disjunction().then_some(state);
        }
        let disjunctions = self.conjunctions.members(state).filter(|part| part.is_disjunction());
        disjunctions.min_by_key(|&part| self.conjunctions.members(part).take(8).count())
    }

    /// Visits the state with each case in place of the disjunction.
    fn split(&mut self, state: Edge, cases: Edge, at: u32, frontier: &mut Frontier<'a>) -> Res<()> {
        let from = self.push_parts(cases)?;
        for case_at in from..self.stack.len() {
            let mut case = !self.stack[case_at];
            if state != cases {
                let parts = self.push_parts(state)?;
                self.stack[parts..].iter_mut().filter(|it| **it == cases).for_each(|it| *it = case);
                case = self.conjoin(parts)?;
            }
            self.visit(case, at, frontier)?;
        }
        self.stack.truncate(from);
        Ok(())
    }

    /// If it is not, the state is recorded as expanded.
    fn is_subsumed(&self, state: Edge, frontier: &mut Frontier<'a>) -> Res<bool> {
        let facts = self.facts(state);
        if !self.uses(Technique::Prune) || facts.rigid && facts.height == 0 {
            return Ok(false);
        }
        let newest = frontier.newest.entry(facts.skeleton, NONE)?;
        let mut at = *newest;
        for _ in 0..LOOKBACK {
            let Some(&(earlier, previous)) = frontier.expanded.get(at as usize) else { break };
            if self.implies(state, earlier)? {
                return Ok(true);
            }
            at = previous;
        }
        frontier.expanded.push((state, *newest))?;
        *newest = frontier.expanded.len() as u32 - 1;
        Ok(false)
    }

    /// The word that leads to the state at `at`, then one of its `signs`. Untested bits are 0.
    fn read_model(
        &mut self,
        mut signs: Edge,
        at: u32,
        frontier: &Frontier<'a>,
        vars: &[Var],
    ) -> Res<Valuation<'a>> {
        let (cx, seen) = (self.cx, frontier.seen.entries());
        // The ones of the word, by level and distance from its end.
        let (mut ones, mut distance) = (Table::new(cx), 0u32);
        while signs.is_branch() {
            let (level, [low, high]) = self.diagrams.open(signs);
            signs = if low == Edge::FALSE { high } else { low };
            if low == Edge::FALSE {
                ones.add((level, 0), ())?;
            }
        }
        let (mut child, mut parent_at) = seen[at as usize];
        while let Some(&(parent, grandparent_at)) = seen.get(parent_at as usize) {
            cx.burn(4)?;
            if parent.is_branch() {
                let (level, [low, _]) = self.diagrams.open(parent);
                if low != child {
                    ones.add((level, distance + 1), ())?;
                }
            } else if self.narrowest_disjunction(parent).is_none() {
                distance += 1;
            }
            (child, parent_at) = (parent, grandparent_at);
        }
        let mut model = Valuation::new(cx);
        for &var in vars {
            let level = self.library.level(var)?;
            let bit = &mut |at: usize| ones.contains(&(level, distance - at as u32));
            let value = match self.store.sort(var) {
                Sort::Bool => Int::from(bit(0)),
                Sort::Int => Int::from_bits(distance as usize + 1, bit, cx)?,
            };
            model.define(var, value)?;
        }
        Ok(model)
    }
}
