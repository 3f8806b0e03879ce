//! Products `z = x·y`. The rules are those of `base::num::product`; the causes of each bound are
//! few, and are noted at once.

use super::bound::{Bound, View};
use super::trail::Trail;
use crate::base::budget::Res;
use crate::base::mem::{List, Lists, with_new};
use crate::base::num::product::{End, narrow};

/// A product and a row can push each other in small steps. Once a level has this many events, and
/// some for each variable, only steps of a sixteenth of a range are taken, and branching does the rest.
const FREE_EVENTS: usize = 64;

/// `offset + low + base·high`. With one digit, `high` is the variable that is zero.
#[derive(Clone, Copy, PartialEq)]
pub struct Operand {
    pub offset: i64,
    pub base: i64,
    pub low: View,
    pub high: View,
}

impl Operand {
    fn negate_if(self, flip: bool) -> Self {
        let (low, high) = (self.low.negate_if(flip), self.high.negate_if(flip));
        Self { offset: if flip { -self.offset } else { self.offset }, low, high, ..self }
    }

    fn least(self, trail: &Trail<'_>) -> i64 {
        self.offset + i64::from(trail.low(self.low)) + self.base * i64::from(trail.low(self.high))
    }

    /// Bounds that hold, and keep it from being less than `least`.
    fn causes(self, trail: &Trail<'_>, least: i64) -> [Bound; 2] {
        let (root, high) = (trail.root(self.low), trail.low(self.high));
        let low = least.saturating_sub(self.offset + self.base * i64::from(high));
        [self.low.at_least(low.max(root.into()) as i32), self.high.at_least(high)]
    }
}

with_new! {
    pub struct Products<'a> {
        /// Each with whether it is in the queue.
        all: List<'a, ([Operand; 3], bool)>,
        /// By variable, as far as `known`.
        readers: Lists<'a, u32>,
        known: usize = 0,
        queue: List<'a, u32>,
        front: usize = 0,
        pub(super) seen: usize = 1,
        causes: List<'a, Bound>,
    }
}

impl<'a> Products<'a> {
    /// At the root. No operand can be larger than 2⁶².
    pub fn add(&mut self, operands: [Operand; 3]) -> Res<()> {
        let at = self.all.len() as u32;
        for variable in operands.iter().flat_map(|it| [it.low, it.high]).map(View::variable) {
            while self.known <= variable {
                self.readers.open()?;
                self.known += 1;
            }
            if variable > 0 {
                self.readers.push(variable, at)?;
            }
        }
        self.all.push((operands, true))?;
        self.queue.push(at)
    }

    pub(super) fn undo(&mut self, kept: usize) {
        self.seen = self.seen.min(kept);
        self.queue[self.front..].iter().for_each(|&at| self.all[at as usize].1 = false);
        self.queue.clear();
        self.front = 0;
    }

    /// Propagates products until one moves a bound or breaks. False if none does.
    pub(super) fn step(&mut self, trail: &mut Trail<'a>) -> Res<bool> {
        if self.all.is_empty() {
            return Ok(false);
        }
        for variable in trail.events[self.seen..].iter().map(|it| it.view.variable()) {
            let readers = if variable < self.known { self.readers.get(variable) } else { &[] };
            trail.cx.burn(readers.len() / 4)?;
            for &at in readers {
                if !core::mem::replace(&mut self.all[at as usize].1, true) {
                    self.queue.push(at)?;
                }
            }
        }
        self.seen = trail.events.len();
        while let Some(&at) = self.queue.get(self.front) {
            (self.front, self.all[at as usize].1) = (self.front + 1, false);
            self.propagate(trail, self.all[at as usize].0)?;
            if trail.events.len() > self.seen || trail.conflict.is_some() {
                return Ok(true);
            }
        }
        self.undo(self.seen);
        Ok(false)
    }

    fn propagate(&mut self, trail: &mut Trail<'a>, operands: [Operand; 3]) -> Res<()> {
        let signed = |at: usize| operands[at / 2].negate_if(at % 2 == 1);
        let lows = core::array::from_fn(|at| signed(at).least(trail));
        let events = trail.events.len() - trail.start_of(trail.level()).unwrap_or(1);
        let is_crawling = events > FREE_EVENTS + 2 * trail.variable_count();
        let sink = &mut |(at, least): End, causes: &[End]| {
            let least = least.min(1 - lows[at ^ 1]);
            let is_small = least.abs_diff(lows[at]) < lows[at].abs_diff(-lows[at ^ 1]) / 16;
            if trail.conflict.is_some() || is_crawling && is_small {
                return Ok(());
            }
            self.causes.clear();
            self.causes.extend(causes.iter().flat_map(|it| signed(it.0).causes(trail, it.1)))?;
            self.causes.retain(|it| it.least > trail.root(it.view));
            let Operand { offset, base, low, high } = signed(at);
            // Each digit makes up for what the other cannot reach.
            for (own, weight, other, others) in [(high, base, low, 1), (low, 1, high, base)] {
                let need = least - offset - others * i64::from(trail.high(other));
                if own.variable() == 0 || need <= weight * i64::from(trail.low(own)) {
                    continue;
                }
                let need = if weight == 1 { need } else { (need - 1).div_euclid(weight) + 1 };
                let bound = own.at_least(need.min(i64::from(trail.high(own)) + 1) as i32);
                trail.cx.burn(2)?;
                self.causes.push(other.at_most(trail.high(other)))?;
                let reason = trail.write_note(&self.causes)?;
                self.causes.pop();
                trail.set(bound, reason)?;
                if trail.conflict.is_some() {
                    break;
                }
            }
            Ok(())
        };
        let fuel = narrow(lows, operands[0] == operands[1], sink)?;
        trail.cx.burn(fuel)
    }
}
