//! Clauses, end to end in one block, and the ways to add one.
//!
//! A clause is its length, its [`Worth`], then its literals, of which the first two are watched.

use super::{Lit, Sat};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, sort_long};

pub const HEADER: usize = 2;
const FLAG: u32 = 1 << 31;

/// The place of a clause, among the explanations if flagged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason(pub u32);

impl Reason {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn is_explanation(self) -> bool {
        self.0 & FLAG != 0
    }
}

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause; while it is true the clause needs no visit.
    pub blocker: Lit,
    /// Flagged if the clause has just two literals.
    clause: u32,
}

impl Watch {
    #[inline]
    pub fn is_binary(self) -> bool {
        self.clause & FLAG != 0
    }

    #[inline]
    pub fn clause(self) -> u32 {
        self.clause & !FLAG
    }
}

/// Why a clause is kept.
#[derive(Clone, Copy)]
pub struct Worth {
    /// The LBD: the number of decision levels in a learnt clause. Zero if it must never be deleted.
    pub glue: u16,
    /// How many more reductions it survives without being used.
    pub grace: u16,
}

impl Worth {
    pub const PERMANENT: Self = Self { glue: 0, grace: 0 };

    pub fn learnt(glue: usize) -> Self {
        Self { glue: glue.clamp(1, 1000) as u16, grace: if glue <= 6 { 2 } else { 1 } }
    }
}

pub struct Clauses<'a> {
    pub words: List<'a, Lit>,
}

impl<'a> Clauses<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { words: List::new(cx) }
    }

    /// The place of the next clause.
    #[inline]
    pub fn end(&self) -> u32 {
        self.words.len() as u32
    }

    #[inline]
    pub fn truncate(&mut self, end: u32) {
        self.words.truncate(end as usize);
    }

    #[inline]
    fn open(&mut self, len: usize) -> Res<u32> {
        let at = self.end();
        if self.words.len() + len >= (FLAG / 2) as usize {
            return Err(Stop::Memory);
        }
        self.words.reserve(HEADER + len)?;
        self.words.extend_from_slice(&[Lit(len as u32), Lit(0)])?;
        Ok(at)
    }

    #[inline]
    pub fn get(&self, at: u32) -> &[Lit] {
        &self.words[at as usize + HEADER..][..self.words[at as usize].index()]
    }

    #[inline]
    pub fn get_mut(&mut self, at: u32) -> &mut [Lit] {
        let len = self.words[at as usize].index();
        &mut self.words[at as usize + HEADER..][..len]
    }

    pub fn after(&self, at: u32) -> u32 {
        at + HEADER as u32 + self.words[at as usize].0
    }

    #[inline]
    pub fn worth(&self, at: u32) -> Worth {
        let word = self.words[at as usize + 1].0;
        Worth { glue: word as u16, grace: (word >> 16) as u16 }
    }

    #[inline]
    pub fn set_worth(&mut self, at: u32, worth: Worth) {
        self.words[at as usize + 1] = Lit(u32::from(worth.glue) | u32::from(worth.grace) << 16);
    }
}

impl Sat<'_> {
    #[inline]
    pub(super) fn literals(&self, reason: Reason) -> &[Lit] {
        let store = if reason.is_explanation() { &self.explanations } else { &self.clauses };
        store.get(reason.0 & !FLAG)
    }

    pub(super) fn watch(&mut self, at: u32) -> Res<()> {
        let lits = self.clauses.get(at);
        let clause = if lits.len() == 2 { at | FLAG } else { at };
        self.watches.push(lits[0].index(), Watch { blocker: lits[1], clause })?;
        self.watches.push(lits[1].index(), Watch { blocker: lits[0], clause })
    }

    /// Stores and watches `self.clause`, which has two literals or more.
    pub(super) fn store(&mut self, worth: Worth) -> Res<Reason> {
        let at = self.clauses.open(self.clause.len())?;
        self.clauses.words.extend_from_slice(&self.clause)?;
        self.clauses.set_worth(at, worth);
        self.learnt_count += u32::from(worth.glue > 0);
        self.watch(at)?;
        Ok(Reason(at))
    }

    /// Makes ready for new clauses.
    #[inline]
    pub fn reopen(&mut self) -> Res<()> {
        if self.is_late() { Ok(()) } else { self.backtrack(0) }
    }

    /// Adds a clause between two searches.
    pub fn add_clause(&mut self, lits: &[Lit]) -> Res<()> {
        self.reopen()?;
        self.add_lemma(lits)
    }

    /// Adds a clause for good, also during a search. Only a unit clause undoes decisions.
    pub fn add_lemma(&mut self, lits: &[Lit]) -> Res<()> {
        self.cx.burn(3 + lits.len())?;
        self.clause.clear();
        for &lit in lits {
            match self.value(lit) {
                Some(true) if self.is_settled(lit) => return Ok(()),
                Some(false) if self.is_settled(lit) => {}
                _ => self.clause.push(lit)?,
            }
        }
        sort_long(self.cx, &mut self.clause)?;
        self.clause.dedup();
        if self.clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(());
        }
        #[cfg(feature = "theories")]
        if self.takes_late && self.is_deciding() && !self.clause.is_empty() {
            return self.insert_late();
        }
        if self.clause.len() < 2 {
            return self.settle(self.clause.first().copied());
        }
        if !self.levels.is_empty() {
            self.move_latest_to(0);
            self.move_latest_to(1);
        }
        let reason = self.store(Worth::PERMANENT)?;
        match (self.value(self.clause[0]), self.value(self.clause[1])) {
            (None, Some(false)) => self.assign(self.clause[0], reason)?,
            // Learning from one conflict need not undo another, so start afresh.
            (Some(false), _) if self.conflict.is_some() => self.backtrack(0)?,
            (Some(false), _) => self.conflict = Some(reason),
            _ => {}
        }
        Ok(())
    }

    /// Adds a clause of at most one literal, which is not settled.
    pub(super) fn settle(&mut self, unit: Option<Lit>) -> Res<()> {
        self.backtrack(0)?;
        self.refuted |= unit.is_none();
        unit.map_or(Ok(()), |unit| self.assign(unit, Reason::NONE))
    }

    /// Of the literals of `self.clause` from `place` on, moves there the best one to watch.
    pub(super) fn move_latest_to(&mut self, place: usize) {
        let rank =
            |lit: Lit| if self.value(lit) == Some(false) { self.level_of(lit) } else { u32::MAX };
        let best = (place..self.clause.len()).max_by_key(|&at| rank(self.clause[at]));
        self.clause.swap(place, best.unwrap_or(place));
    }

    fn explain(&mut self, causes: &[Lit], effect: Option<Lit>) -> Res<Reason> {
        let at = self.explanations.open(causes.len() + usize::from(effect.is_some()))?;
        self.explanations.words.extend(causes.iter().map(|&cause| !cause).chain(effect))?;
        Ok(Reason(at | FLAG))
    }

    /// For a theory: the true literals `causes` imply `effect`.
    pub fn imply(&mut self, effect: Lit, causes: &[Lit]) -> Res<()> {
        match self.value(effect) {
            Some(true) => {}
            Some(false) => self.conflict = Some(self.explain(causes, Some(effect))?),
            None if self.levels.is_empty() => self.assign(effect, Reason::NONE)?,
            None => {
                let reason = self.explain(causes, Some(effect))?;
                self.assign(effect, reason)?;
            }
        }
        Ok(())
    }

    /// For a theory: the true literals `causes` cannot all hold.
    pub fn refute(&mut self, causes: &[Lit]) -> Res<()> {
        self.conflict = Some(self.explain(causes, None)?);
        Ok(())
    }

    /// Whether the solver has a conflict to analyse or a literal to propagate.
    #[inline]
    pub fn has_news(&self) -> bool {
        self.has_conflict() || self.propagated < self.trail.len()
    }

    #[inline]
    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some() || self.refuted
    }
}
