//! Weighted MaxSMT: each group of soft assertions is one objective, the least total weight of those
//! that fail.

use crate::base::budget::Res;
use crate::base::mem::{List, Pool, with_new};
use crate::base::num::Int;
use crate::formula::{Formula, Linear, Term};
use crate::solver::Core;
use crate::solver::optimize::Maximum;

/// How several objectives are weighed against each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Priority {
    /// Each is as good as the earlier ones allow.
    #[default]
    Lex,
    /// Each is optimised as if it were the only one. The model is optimal for the first, and with
    /// each repeated check for the next.
    Box,
    /// Each repeated check gives another model in which no objective can gain unless one loses.
    /// When none is left the check says `unsat`, and the one after it starts again.
    Pareto,
}

pub struct Soft<'a> {
    objective: usize,
    formula: Formula,
    /// The weight is `numerator / denominator`, and the denominator a power of ten.
    numerator: Int<'a>,
    denominator: Int<'a>,
}

with_new! {
    pub struct Preferences<'a> {
        softs: List<'a, Soft<'a>>,
        names: Pool<'a, u8>,
        /// By name, the group's objective; ascending.
        groups: List<'a, usize>,
        /// The optimal models given since the problem last changed.
        pub given: usize = 0,
        /// Their scores, one row after another, if they are to be Pareto-optimal.
        pub front: List<'a, Maximum<'a>>,
        /// What those checks assumed.
        pub assumed: List<'a, Formula>,
    }
}

impl<'a> Preferences<'a> {
    pub fn soft_count(&self) -> usize {
        self.softs.len()
    }

    #[inline]
    pub fn start_over(&mut self) {
        if core::mem::take(&mut self.given) > 0 {
            self.front.clear();
        }
    }

    #[inline]
    pub fn return_to(&mut self, softs: usize, objectives: usize) {
        if softs < self.softs.len() {
            self.softs.truncate(softs);
            self.groups.truncate(self.groups.partition_point(|&it| it < objectives));
            self.names.truncate(self.groups.len());
        }
    }
}

impl<'a> Core<'a> {
    pub fn set_priority(&mut self, priority: Priority) {
        if core::mem::replace(&mut self.options.priority, priority) != priority {
            self.preferences.start_over();
            self.abandon_slices();
        }
    }

    /// Returns the number of the group's objective, which its first member adds. The weight's
    /// denominator is a power of ten.
    pub fn assert_soft(
        &mut self,
        formula: Formula,
        [numerator, denominator]: [Int<'a>; 2],
        group: &[u8],
    ) -> Res<usize> {
        let zero = self.store.number(&Int::ZERO)?;
        self.objectives.reserve(1)?;
        self.preferences.softs.reserve(1)?;
        self.preferences.groups.reserve(1)?;
        let name = self.preferences.names.intern(group)? as usize;
        if name == self.preferences.groups.len() {
            self.preferences.groups.push(self.objectives.len())?;
            self.add_objective(zero, false)?;
        }
        let objective = self.preferences.groups[name];
        self.preferences.softs.push(Soft { objective, formula, numerator, denominator })?;
        self.forget_answer();
        Ok(objective)
    }

    /// The name of an objective that is a group of soft assertions.
    pub fn group_name(&self, objective: usize) -> Option<&[u8]> {
        let name = self.preferences.groups.binary_search(&objective).ok()?;
        Some(self.preferences.names.get(name as u32))
    }

    fn members(&self, objective: usize) -> impl Iterator<Item = &Soft<'a>> {
        self.preferences.softs.iter().filter(move |it| it.objective == objective)
    }

    /// An objective's values count in units of one over this.
    pub fn denominator(&self, objective: usize) -> Res<Int<'a>> {
        self.cx().burn(self.preferences.softs.len() / 8)?;
        Ok(self.members(objective).map(|it| &it.denominator).max().cloned().unwrap_or(Int::ONE))
    }

    /// `term`, and the weight of each soft assertion of the objective that fails.
    pub fn with_penalties(&mut self, objective: usize, term: Term) -> Res<Term> {
        if self.group_name(objective).is_none() {
            return Ok(term);
        }
        let (cx, unit) = (self.cx(), self.denominator(objective)?);
        let (mut sum, store) = (Linear::zero(cx), &mut self.store);
        for soft in self.preferences.softs.iter().filter(|it| it.objective == objective) {
            let weight = unit.div_floor(&soft.denominator, cx)?.mul(&soft.numerator, cx)?;
            let fails = store.indicator(!soft.formula)?;
            store.accumulate(&mut sum, &weight, fails)?;
        }
        store.finish_sum(sum)
    }
}
