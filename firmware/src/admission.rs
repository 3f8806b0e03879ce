//! Admitting periodic tasks to a processor that never preempts.
//!
//! Invariant: no two admitted tasks ever run at once. A task is added only on a model, so a
//! question that ends in `unknown` costs a refusal and never a collision.

use residua::{Answer, Error, Reason, Solver, Sort, Term};

const MAX_TASKS: usize = 8;

/// Runs for `length` ticks in every `period`.
#[derive(Clone, Copy, defmt::Format)]
pub struct Task {
    pub period: u32,
    pub length: u32,
}

/// A task, and the first tick at which it runs.
#[derive(Clone, Copy)]
pub struct Slot {
    pub task: Task,
    pub offset: i64,
}

#[derive(Clone, Copy, PartialEq, defmt::Format)]
pub enum Refusal {
    /// The task is empty, or longer than its period.
    Invalid,
    /// The table of tasks is full.
    Full,
    /// Every offset collides with an admitted task.
    Collides,
    /// A limit was reached. There may be a slot, so it is worth asking again with more fuel.
    Undecided(Reason),
    /// The question was built wrongly.
    Fault(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit(reason) => Self::Undecided(reason),
            _ => Self::Fault(error),
        }
    }
}

#[derive(Default)]
pub struct Schedule {
    slots: heapless::Vec<Slot, MAX_TASKS>,
}

impl Schedule {
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Adds the task and returns its offset, spending at most `fuel`. Resets the solver.
    pub fn admit(
        &mut self,
        solver: &mut Solver<'_>,
        task: Task,
        fuel: u64,
    ) -> Result<i64, Refusal> {
        if !(1..=task.period).contains(&task.length) {
            return Err(Refusal::Invalid);
        }
        solver.reset();
        solver.set_fuel(Some(fuel));
        let offset = self.ask(solver, task)?;
        let offset = match solver.check() {
            Answer::Sat => solver.value_int(offset)?,
            Answer::Unsat => return Err(Refusal::Collides),
            Answer::Unknown(reason) => return Err(Refusal::Undecided(reason)),
            _ => return Err(Refusal::Undecided(Reason::Incomplete)),
        };
        self.slots.push(Slot { task, offset }).map_err(|_| Refusal::Full)?;
        Ok(offset)
    }

    /// Asserts that the returned offset lies in the first period, and collides with no slot.
    fn ask(&self, solver: &mut Solver<'_>, task: Task) -> Result<Term, Error> {
        let offset = solver.declare("offset", Sort::Int)?;
        let in_first_period = within(solver, offset, 0, i64::from(task.period) - 1)?;
        solver.assert(in_first_period)?;
        for slot in &self.slots {
            let (ours, theirs) = (solver.variable(Sort::Int)?, solver.variable(Sort::Int)?);
            let periods = (i64::from(task.period), i64::from(slot.task.period));
            // How long after their run number `theirs` our run number `ours` starts.
            let lag = solver
                .linear(&[(1, offset), (periods.0, ours), (-periods.1, theirs)], -slot.offset)?;
            let overlap =
                within(solver, lag, 1 - i64::from(task.length), i64::from(slot.task.length) - 1)?;
            let apart = solver.not(overlap)?;
            let always_apart = solver.forall(&[ours, theirs], apart)?;
            solver.assert(always_apart)?;
        }
        Ok(offset)
    }
}

/// `low ≤ term ≤ high`.
fn within(solver: &mut Solver<'_>, term: Term, low: i64, high: i64) -> Result<Term, Error> {
    let (low, high) = (solver.int(low)?, solver.int(high)?);
    let bounds = [solver.le(low, term)?, solver.le(term, high)?];
    solver.and(&bounds)
}
