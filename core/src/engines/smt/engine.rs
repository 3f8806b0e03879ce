//! The engine as its callers see it: a stack of assertions, and checks under assumptions.
//!
//! An assertion inside a scope is guarded by the scope's selector, which every check assumes. All
//! else that a scope adds only defines its own variables, so whatever was learnt without them
//! still holds after the `pop`.

use super::encode::{Encoder, Sizes};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, List, sort};
use crate::engines::sat::{Lit, Outcome};
use crate::formula::{Formula, Store, Valuation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub conflicts: u64,
    pub pivots: u64,
    pub cuts: u64,
}

struct Scope {
    sizes: Sizes,
    /// Made by the first assertion.
    selector: Option<Lit>,
}

pub struct Search<'a> {
    pub(super) encoder: Encoder<'a>,
    scopes: List<'a, Scope>,
    /// The selectors, then the assumptions.
    pub(super) assumed: List<'a, Lit>,
    core: List<'a, Formula>,
    /// Whether the last check ended in [`Stop::Pause`].
    pub is_paused: bool,
}

impl<'a> Search<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Boxed<'a, Self>> {
        let (scopes, assumed, core) = (List::new(cx), List::new(cx), List::new(cx));
        let mut search = Boxed::new(
            cx,
            Self { encoder: Encoder::new(cx), scopes, assumed, core, is_paused: false },
        )?;
        search.encoder.start()?;
        Ok(search)
    }

    /// Whether checks may end in [`Stop::Pause`].
    pub fn pauses(&mut self) -> &mut bool {
        &mut self.encoder.sat.pauses
    }

    /// A quantifier or a bitwise term is [`Stop::Unsupported`].
    pub fn assert(&mut self, store: &Store<'a>, formula: Formula) -> Res<()> {
        let mut selector = None;
        if let Some(scope) = self.scopes.last_mut() {
            selector = Some(scope.selector.map_or_else(|| self.encoder.fresh(), Ok)?);
            scope.selector = selector;
        }
        self.encoder.assert(store, formula, selector)
    }

    pub fn push(&mut self) -> Res<()> {
        self.encoder.sat.push()?;
        self.scopes.push(Scope { sizes: self.encoder.sizes(), selector: None })
    }

    /// Forgets the assertions since the last `push`, and every node first seen since.
    pub fn pop(&mut self) -> Res<()> {
        let scope = self.scopes.pop().ok_or(Stop::Internal)?;
        self.encoder.sat.pop()?;
        self.encoder.truncate(scope.sizes)
    }

    /// Pauses once about `fuel` units are burnt.
    pub fn check(&mut self, store: &Store<'a>, assumptions: &[Formula], fuel: u64) -> Res<Outcome> {
        let (cx, start) = (store.cx(), store.cx().used());
        self.assume(store, assumptions)?;
        let Encoder { sat, arithmetic, .. } = &mut self.encoder;
        let outcome = sat.solve(arithmetic, &self.assumed, fuel.saturating_sub(cx.used() - start));
        self.conclude(outcome, assumptions)
    }

    /// The first step of a check.
    #[inline]
    pub(super) fn assume(&mut self, store: &Store<'a>, assumptions: &[Formula]) -> Res<()> {
        let (cx, start) = (store.cx(), store.cx().used());
        self.assumed.clear();
        self.assumed.extend(self.scopes.iter().filter_map(|scope| scope.selector))?;
        for &assumption in assumptions {
            self.assumed.push(self.encoder.assume(store, assumption)?)?;
        }
        if self.is_paused {
            cx.set_used(start);
        }
        Ok(())
    }

    /// The last step of a check.
    #[inline]
    pub(super) fn conclude(&mut self, outcome: Res<Outcome>, given: &[Formula]) -> Res<Outcome> {
        self.is_paused = outcome == Err(Stop::Pause);
        let outcome = outcome?;
        if outcome != Outcome::Paused {
            self.encoder.arithmetic.layers.start_afresh();
        }
        self.core.clear();
        if outcome == Outcome::Unsat && !given.is_empty() {
            let mut failed = List::from_slice(self.core.cx(), self.encoder.sat.failed())?;
            sort(&mut failed);
            let selectors = self.assumed.len() - given.len();
            for (lit, &assumption) in self.assumed[selectors..].iter().zip(given) {
                if failed.binary_search(lit).is_ok() {
                    self.core.push(assumption)?;
                }
            }
        }
        Ok(outcome)
    }

    /// After `Sat`: gives a value to every variable that the engine has seen.
    pub fn model(&self, valuation: &mut Valuation<'a>) -> Res<()> {
        self.encoder.model(valuation)
    }

    /// After `Unsat`: assumptions that contradict the assertions.
    pub fn core(&self) -> &[Formula] {
        &self.core
    }

    pub fn counters(&self) -> Counters {
        let Encoder { sat, arithmetic, .. } = &self.encoder;
        let tally = arithmetic.layers.tally;
        Counters {
            conflicts: sat.conflicts,
            pivots: arithmetic.simplex.pivots + tally.pivots,
            cuts: tally.cuts,
        }
    }
}
