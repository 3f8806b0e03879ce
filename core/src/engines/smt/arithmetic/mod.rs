//! Linear integer arithmetic as the theory of CDCL(T), after Griggio's "A Practical Approach to
//! Satisfiability Modulo Linear Integer Arithmetic".
//!
//! Invariant: the simplex holds the bounds of the *needed* literals on the trail before `head`,
//! each with its place on the trail as its reason. A literal is needed if some formula relies on
//! it; the formulas are monotone in the others, which may therefore be wrong in a model.
//!
//! Pruning is weak: until the trail is complete, only the rational relaxation is checked.

mod atoms;
mod layers;
mod propagate;
#[cfg(feature = "theories")]
mod share;

use super::simplex::{Feasibility, Side, Simplex};
use crate::base::budget::Res;
use crate::base::mem::Lists;
use crate::base::mem::{Cx, List};
use crate::base::num::Int;
use crate::engines::sat::{Lit, Sat, Theory, Verdict};
use atoms::Atom;
pub use layers::Layers;

/// The literal of the solver's first variable, which is always true.
pub const TRUE: Lit = Lit::positive(0);

#[derive(Clone)]
struct Meaning<'a> {
    atom: Option<Atom<'a>>,
    /// For the positive literal, then the negative one.
    needed: [bool; 2],
}

pub struct Arithmetic<'a> {
    pub simplex: Simplex<'a>,
    /// By SAT variable.
    meanings: List<'a, Meaning<'a>>,
    /// By simplex variable: the SAT variables of its atoms, by constant, with `=` before `≤`.
    atoms: Lists<'a, u32>,
    head: usize,
    /// The rows have been searched for consequences of the bounds before this one.
    examined: usize,
    /// The fuel that a relaxation had taken when a pause cut it short, or else zero.
    relaxing: u64,
    causes: List<'a, Lit>,
    scratch: List<'a, u32>,
    pub layers: Layers<'a>,
    /// The variables whose two bounds have just met, if another theory wants to know.
    #[cfg(feature = "theories")]
    pub pinned: Option<List<'a, u32>>,
}

impl<'a> Arithmetic<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            simplex: Simplex::new(cx),
            meanings: List::new(cx),
            atoms: Lists::new(cx),
            head: 0,
            examined: 0,
            relaxing: 0,
            causes: List::new(cx),
            scratch: List::new(cx),
            layers: Layers::new(cx),
            #[cfg(feature = "theories")]
            pinned: None,
        }
    }

    /// A SAT variable with no arithmetic meaning.
    pub fn fresh(&mut self, sat: &mut Sat<'a>) -> Res<Lit> {
        self.meanings.push(Meaning { atom: None, needed: [false; 2] })?;
        sat.fresh()
    }

    pub fn unknown(&mut self) -> Res<u32> {
        self.atoms.open()?;
        self.simplex.unknown()
    }

    /// Notes that something relies on the literal. Returns whether that is news.
    pub fn need(&mut self, sat: &Sat<'a>, lit: Lit) -> Res<bool> {
        let meaning = &mut self.meanings[lit.var()];
        if core::mem::replace(&mut meaning.needed[usize::from(lit.is_negated())], true) {
            return Ok(false);
        }
        if meaning.atom.is_some() && sat.value(lit) == Some(true) && !sat.is_settled(lit) {
            let first = sat.earliest_place(lit);
            if first < self.head {
                let later = &sat.trail()[first..];
                self.simplex.cx.burn(later.len() / 8)?;
                self.rewind(first + later.iter().position(|&other| other == lit).unwrap_or(0));
            }
        }
        Ok(true)
    }

    #[inline]
    fn is_needed(&self, lit: Lit) -> bool {
        self.meanings[lit.var()].needed[usize::from(lit.is_negated())]
    }

    /// Forgets the trail from `place` on.
    #[inline]
    pub fn rewind(&mut self, place: usize) {
        if place < self.head {
            let kept = self.simplex.bounds().iter().rposition(|it| (it.reason as usize) < place);
            let kept = kept.map_or(0, |last| last + 1);
            self.simplex.undo(kept);
            (self.head, self.examined) = (place, self.examined.min(kept));
        }
    }

    /// After [`Sat::pop`]: forgets its variables, and those of the simplex from `count` on.
    pub fn truncate(&mut self, sat: &mut Sat<'a>, count: u32) -> Res<()> {
        self.rewind(sat.take_unchanged());
        let kept = sat.var_count();
        for atom in self.meanings[kept..].iter().filter_map(|meaning| meaning.atom.as_ref()) {
            if atom.var < count {
                self.simplex.cx.burn(1 + self.atoms.len_of(atom.var as usize) / 8)?;
                self.atoms.retain(atom.var as usize, |other| (other as usize) < kept);
            }
        }
        self.meanings.truncate(kept);
        self.layers.truncate(count);
        self.atoms.truncate(count as usize)?;
        self.simplex.truncate(count)
    }

    /// Asserts the literal at `head`. Returns `false` after a conflict.
    fn advance(&mut self, sat: &mut Sat<'a>) -> Res<bool> {
        let (place, lit) = (self.head, sat.trail()[self.head]);
        self.head += 1;
        let Some(atom) = &self.meanings[lit.var()].atom else { return Ok(true) };
        if !self.is_needed(lit) && !sat.is_settled(lit) {
            return Ok(true);
        }
        let (var, constant) = (atom.var, atom.constant.clone());
        let (sides, value) = match (atom.is_equation, lit.is_negated()) {
            (true, true) => return Ok(true),
            (true, false) => (&Side::BOTH[..], constant),
            (false, true) => (&Side::BOTH[..1], constant.add(&Int::ONE, self.simplex.cx)?),
            (false, false) => (&Side::BOTH[1..], constant),
        };
        for &side in sides {
            if !self.simplex.tightens(var, side, &value) {
                continue;
            }
            let former = self.simplex.bound(var, side).cloned();
            if !self.simplex.restrict(var, side, value.clone(), place as u32)? {
                self.refute(sat)?;
            } else if self.atoms.len_of(var as usize) > 1 {
                self.propagate_bound(sat, var, side, &value, former, lit)?;
            }
            if sat.has_conflict() {
                self.rewind(place);
                return Ok(false);
            }
            #[cfg(feature = "theories")]
            if let Some(pinned) = &mut self.pinned
                && sides.len() == 1
                && self.simplex.is_fixed(var)
            {
                pinned.push(var)?;
            }
        }
        Ok(true)
    }

    /// Adds the literal behind a bound to `self.causes`.
    #[inline]
    fn blame(&mut self, sat: &Sat<'a>, bound: u32) -> Res<()> {
        self.causes.push(sat.trail()[self.simplex.bounds()[bound as usize].reason as usize])
    }

    /// Reports the conflict of the simplex.
    fn refute(&mut self, sat: &mut Sat<'a>) -> Res<()> {
        self.causes.clear();
        for at in 0..self.simplex.conflict.len() {
            self.blame(sat, self.simplex.conflict[at])?;
        }
        sat.refute(&self.causes)
    }

    /// Whether the rational relaxation is now satisfied. A conflict is reported.
    fn relax(&mut self, sat: &mut Sat<'a>, deadline: u64) -> Res<bool> {
        let (cx, earlier) = (self.simplex.cx, self.relaxing);
        let end = if sat.pauses { deadline.min(cx.next_pause() - 1) } else { deadline };
        let (start, feasibility) = (cx.used(), self.simplex.check(end)?);
        let spent = earlier + (cx.used() - start);
        self.layers.note_relaxation(spent);
        self.relaxing =
            if feasibility == Feasibility::Paused && end < deadline { spent } else { 0 };
        if feasibility == Feasibility::Infeasible {
            self.refute(sat)?;
        }
        Ok(feasibility == Feasibility::Feasible)
    }
}

impl<'a> Theory<'a> for Arithmetic<'a> {
    fn check(&mut self, sat: &mut Sat<'a>, complete: bool, deadline: u64) -> Res<Verdict> {
        self.rewind(sat.take_unchanged());
        self.simplex
            .cx
            .burn(usize::from(self.relaxing == 0) + (sat.trail().len() - self.head) / 2)?;
        while self.head < sat.trail().len() {
            if !self.advance(sat)? {
                return Ok(Verdict::Pending);
            }
        }
        if sat.has_news() || !self.relax(sat, deadline)? {
            return Ok(Verdict::Pending);
        }
        if !complete {
            self.propagate_rows(sat)?;
        } else if !self.make_integral(sat, deadline)? || self.split_disequations(sat)? {
            return Ok(Verdict::Pending);
        }
        Ok(Verdict::Accepted)
    }

    /// An atom is tried with the value that it has now, which needs no pivot. An equation is tried
    /// false if that asks nothing of the values.
    fn phase(&self, var: usize) -> Res<Option<bool>> {
        let Some(atom) = &self.meanings[var].atom else { return Ok(None) };
        let needed = self.meanings[var].needed;
        if atom.is_equation && needed == [true, false] {
            return Ok(Some(false));
        }
        let value = self.simplex.round(atom.var)?;
        Ok(Some(if atom.is_equation { value == atom.constant } else { value <= atom.constant }))
    }
}
