//! Interpolants.

use core::mem::MaybeUninit;

use crate::call::residua_solver;
use crate::pointers::array_mut;
use crate::query::{decide, residua_answer};
use crate::status::residua_status;
use crate::term::{residua_term, terms};

/// Whether `count` formulas have a model together; the assertions play no part. If they have none,
/// `interpolants` gets `count - 1` formulas, one for each cut. Each follows from the parts before
/// its cut, contradicts those after it, holds only variables of both sides and no quantifier, and
/// with the next part implies the next one. Needs the feature `interpolate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_interpolants(
    solver: Option<&residua_solver>,
    parts: *const residua_term,
    count: usize,
    interpolants: *mut MaybeUninit<residua_term>,
    answer: Option<&mut MaybeUninit<residua_answer>>,
) -> residua_status {
    decide(solver, "solver_interpolants", answer, |solver| {
        // SAFETY: the caller's promise.
        let (parts, places) =
            unsafe { (terms(parts, count)?, array_mut(interpolants, count.saturating_sub(1))?) };
        let mut places = places.iter_mut();
        Ok(solver
            .interpolants(parts, |found| _ = places.next().map(|it| it.write(found.into())))?)
    })
}
