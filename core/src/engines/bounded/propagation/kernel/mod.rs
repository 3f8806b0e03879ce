//! The state of a search: bounds, the constraints that move them, and why each one moved.

mod bound;
mod clauses;
mod edges;
mod hall;
mod products;
mod rows;
#[cfg(test)]
mod tests;
mod trail;
mod watches;

pub use bound::{Bound, RADIUS, View};
pub use hall::Member;
pub use products::Operand;
pub use rows::Weighted;
pub use trail::{Mark, Reason, Trail};

use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List};
use crate::formula::HAS_PRODUCTS;
use clauses::Clauses;
use edges::Edges;
use hall::Distinct;
use products::Products;
use rows::Rows;

/// Rows can push each other one step at a time across a wide range. A trail with this many events
/// for each variable is such a crawl, which other engines end at once.
const EVENTS_PER_VARIABLE: usize = 256;
const SPARE_EVENTS: usize = 1 << 16;

pub struct Kernel<'a> {
    pub cx: Cx<'a>,
    pub trail: Trail<'a>,
    pub clauses: Clauses<'a>,
    pub edges: Edges<'a>,
    pub rows: Rows<'a>,
    pub distinct: Distinct<'a>,
    pub products: Products<'a>,
    /// The events before this one have been shown to clauses and edges.
    head: usize,
}

impl<'a> Kernel<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let mut kernel = Self {
            cx,
            trail: Trail::new(cx)?,
            clauses: Clauses::new(cx),
            edges: Edges::new(cx),
            rows: Rows::new(cx),
            distinct: Distinct::new(cx),
            products: Products::new(cx),
            head: 1,
        };
        kernel.variable(0, 0)?;
        Ok(kernel)
    }

    /// Its ends are within `RADIUS`.
    pub fn variable(&mut self, low: i32, high: i32) -> Res<View> {
        self.cx.burn(2)?;
        self.clauses.open(low, high)?;
        self.edges.open()?;
        self.rows.open()?;
        self.trail.open(low, high)
    }

    /// A new Boolean.
    pub fn flag(&mut self) -> Res<Bound> {
        Ok(self.variable(0, 1)?.at_least(1))
    }

    /// Moves bounds until nothing more follows, or there is a conflict. Cheap constraints go first.
    pub fn propagate(&mut self) -> Res<()> {
        let longest = SPARE_EVENTS + EVENTS_PER_VARIABLE * self.trail.variable_count();
        while self.trail.conflict.is_none() {
            if let Some(event) = self.trail.events.get(self.head) {
                let (view, old, new) = (event.view, event.old, event.new);
                self.head += 1;
                if self.head > longest {
                    return Err(Stop::Unsupported);
                }
                self.clauses.propagate(&mut self.trail, view, old, new)?;
                self.edges.propagate(&mut self.trail, view, old, new)?;
            } else if !(self.rows.step(&mut self.trail)?
                || HAS_PRODUCTS && self.products.step(&mut self.trail)?
                || self.distinct.step(&mut self.trail)?)
            {
                if self.trail.level() == 0 {
                    self.trail.forget_events();
                    self.head = 1;
                    self.rows.seen = 1;
                    self.distinct.seen = 1;
                    self.products.seen = 1;
                    self.rows.drop_derived(0);
                }
                break;
            }
        }
        Ok(())
    }

    /// Undoes the levels above `level`.
    pub fn backtrack(&mut self, level: usize) -> Res<()> {
        let Some(kept) = self.trail.start_of(level + 1) else { return Ok(()) };
        self.rows.undo(&self.trail, kept)?;
        self.distinct.undo(kept);
        if HAS_PRODUCTS {
            self.products.undo(kept);
        }
        self.head = self.head.min(kept);
        self.trail.backtrack(level)
    }

    /// Appends bounds that held before the event at `time`, and that make `reason` imply `effect`.
    #[inline]
    pub fn explain(
        &mut self,
        reason: Reason,
        effect: Bound,
        time: u32,
        causes: &mut List<'a, Bound>,
    ) -> Res<()> {
        let trail = &self.trail;
        match reason {
            Reason::Decision => Err(Stop::Internal),
            Reason::Clause(at) => {
                let others = self.clauses.get(at).iter().filter(|it| it.view != effect.view);
                causes.extend(others.map(|&it| !it))
            }
            Reason::Rival(view) => causes.push(view.at_least(trail.root(view) + 1)),
            Reason::Noted(at) => causes.extend_from_slice(trail.note(at)),
            Reason::Edge(at) => self.edges.explain(at, effect, causes),
            Reason::BrokenEdge(at) => self.edges.explain_breach(trail, at, time, causes),
            Reason::Row(at) => self.rows.explain(trail, at, Some(effect), time, causes),
            Reason::BrokenRow(at) => self.rows.explain(trail, at, None, time, causes),
        }
    }

    /// Appends bounds that hold now, and that the constraints refute.
    pub fn explain_conflict(&mut self, causes: &mut List<'a, Bound>) -> Res<()> {
        let (mut effect, reason) = self.trail.conflict.ok_or(Stop::Internal)?;
        if matches!(reason, Reason::Edge(_)) {
            effect.least = self.trail.high(effect.view) + 1;
        }
        causes.push(!effect)?;
        self.explain(reason, effect, self.trail.events.len() as u32, causes)
    }
}
