//! CDCL: conflict-driven clause learning (Marques-Silva and Sakallah), laid out as in Eén and
//! Sörensson's MiniSat. It runs alone, or under a [`Theory`].
//!
//! Invariant: the trail lists the true literals in order of assignment, and each that is neither a
//! decision nor at level zero has a reason, a clause whose other literals were false before it.
//! Its levels ascend, but for the literals of lemmas that came `late`.

mod analyze;
mod clauses;
#[cfg(feature = "theories")]
mod late;
mod literal;
mod propagate;
mod reduce;
mod restart;
mod solve;
#[cfg(test)]
mod tests;
mod vsids;

pub use clauses::Worth;
pub use literal::Lit;
pub use restart::Restarts;
pub use solve::{NoTheory, Outcome, Theory, Verdict};
pub use vsids::Vsids;

use crate::base::budget::{Res, Stop};
use crate::base::mem::Lists;
use crate::base::mem::{Cx, List};
use clauses::{Clauses, Reason, Watch};
use reduce::Scope;

#[derive(Clone, Copy)]
struct Variable {
    level: u32,
    reason: Reason,
    /// The value it last had.
    phase: bool,
    mark: analyze::Mark,
}

/// Where a decision level starts.
#[derive(Clone, Copy)]
struct Level {
    /// The decision or assumption.
    first: Lit,
    trail: u32,
    explanations: u32,
    /// Set only while a clause is learnt: one of its literals is of this level.
    in_clause: bool,
}

pub struct Sat<'a> {
    cx: Cx<'a>,
    /// By literal.
    values: List<'a, Option<bool>>,
    variables: List<'a, Variable>,
    trail: List<'a, Lit>,
    levels: List<'a, Level>,
    /// The trail up to here has been propagated.
    propagated: usize,
    /// The trail up to here is as the theory last saw it.
    unchanged: usize,
    clauses: Clauses<'a>,
    /// The reasons that the theory gave for literals on the trail.
    explanations: Clauses<'a>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Lists<'a, Watch>,
    /// A false clause that is still to be analysed.
    conflict: Option<Reason>,
    /// The clauses are unsatisfiable, whatever is assumed.
    refuted: bool,
    order: Vsids<'a>,
    restarts: Restarts,
    scopes: List<'a, Scope>,
    learnt_count: u32,
    learnt_limit: u32,
    /// The clause being built; after `Unsat`, the failed assumptions.
    clause: List<'a, Lit>,
    marked: List<'a, Lit>,
    path: List<'a, (Lit, u32)>,
    /// Whether `solve` may return [`Stop::Pause`], which all its callers must then survive.
    pub pauses: bool,
    /// Whether clauses may come at any level, and leave the decisions in place.
    #[cfg(feature = "theories")]
    pub takes_late: bool,
    pub conflicts: u64,
}

impl<'a> Sat<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            cx,
            values: List::new(cx),
            variables: List::new(cx),
            trail: List::new(cx),
            levels: List::new(cx),
            propagated: 0,
            unchanged: 0,
            clauses: Clauses::new(cx),
            explanations: Clauses::new(cx),
            watches: Lists::new(cx),
            conflict: None,
            refuted: false,
            order: Vsids::new(cx),
            restarts: Restarts::new(),
            scopes: List::new(cx),
            learnt_count: 0,
            learnt_limit: reduce::FIRST_LIMIT,
            clause: List::new(cx),
            marked: List::new(cx),
            path: List::new(cx),
            pauses: false,
            #[cfg(feature = "theories")]
            takes_late: false,
            conflicts: 0,
        }
    }

    #[inline]
    fn is_late(&self) -> bool {
        #[cfg(feature = "theories")]
        return self.takes_late;
        #[cfg(not(feature = "theories"))]
        false
    }

    /// A place on the trail that an assigned literal does not come before.
    #[inline]
    pub fn earliest_place(&self, lit: Lit) -> usize {
        let level = self.levels.get((self.level_of(lit) as usize).wrapping_sub(1));
        level.filter(|_| self.is_late()).map_or(0, |level| level.trail as usize)
    }

    /// A new variable, as its positive literal. It is first tried false.
    pub fn fresh(&mut self) -> Res<Lit> {
        let var = self.variables.len();
        if var >= 1 << 30 {
            return Err(Stop::Memory);
        }
        let mark = analyze::Mark::None;
        self.variables.push(Variable { level: 0, reason: Reason::NONE, phase: false, mark })?;
        self.values.extend_from_slice(&[None; 2])?;
        self.watches.open()?;
        self.watches.open()?;
        self.order.open()?;
        Ok(Lit::positive(var))
    }

    pub fn var_count(&self) -> usize {
        self.variables.len()
    }

    /// After `Sat` every literal has a value, until the solver is next changed.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// Whether an assigned literal has its value whatever is decided or assumed.
    #[inline]
    pub fn is_settled(&self, lit: Lit) -> bool {
        self.level_of(lit) == 0
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.variables[lit.var()].level
    }

    /// Whether anything has been decided or assumed.
    #[inline]
    pub fn is_deciding(&self) -> bool {
        !self.levels.is_empty()
    }

    #[cfg(feature = "theories")]
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// How much of the trail has stayed in place since the last call.
    #[inline]
    pub fn take_unchanged(&mut self) -> usize {
        core::mem::replace(&mut self.unchanged, usize::MAX).min(self.trail.len())
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) -> Res<()> {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let variable = &mut self.variables[lit.var()];
        (variable.level, variable.reason) = (self.levels.len() as u32, reason);
        self.trail.push(lit)
    }

    /// Undoes the decision levels above `level`.
    pub fn backtrack(&mut self, level: usize) -> Res<()> {
        let Some(&Level { trail, explanations, .. }) = self.levels.get(level) else {
            return Ok(());
        };
        let (first, mut kept) = (trail as usize, trail as usize);
        for place in first..self.trail.len() {
            let lit = self.trail[place];
            if self.is_late() && self.level_of(lit) as usize <= level {
                self.trail[kept] = lit;
                kept += 1;
                continue;
            }
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.variables[lit.var()].phase = !lit.is_negated();
            self.order.insert(lit.var())?;
        }
        self.cx.burn(self.trail.len() - first)?;
        self.trail.truncate(kept);
        self.levels.truncate(level);
        self.explanations.truncate(explanations);
        self.propagated = self.propagated.min(first);
        self.unchanged = self.unchanged.min(first);
        self.conflict = None;
        Ok(())
    }
}
