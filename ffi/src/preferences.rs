//! Soft assertions, objectives of equal rank, and the bounds on an optimum.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use residua::Priority;

use self::residua_priority::*;
use crate::call::{command, query, residua_solver};
use crate::numbered::Numbered;
use crate::pointers::{meaning, utf8};
use crate::status::residua_status;
use crate::term::residua_term;

/// How several objectives are weighed against each other.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_priority {
    /// Each is as good as the earlier ones allow.
    RESIDUA_PRIORITY_LEX = 0,
    /// Each is optimised as if it were the only one. The model is optimal for the first, and with
    /// each repeated check for the next.
    RESIDUA_PRIORITY_BOX = 1,
    /// Each repeated check gives another model in which no objective can gain unless one loses.
    /// When none is left the check says unsat, and the one after it starts again.
    RESIDUA_PRIORITY_PARETO = 2,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_priority {}

static PRIORITIES: &[(residua_priority, Priority)] = &[
    (RESIDUA_PRIORITY_LEX, Priority::Lex),
    (RESIDUA_PRIORITY_BOX, Priority::Box),
    (RESIDUA_PRIORITY_PARETO, Priority::Pareto),
];

/// Two numbers, both included, as terms for residua_solver_value_int. An end that is not there is
/// poison.
#[repr(C)]
pub struct residua_bounds {
    pub low: residua_term,
    pub high: residua_term,
    pub has_low: bool,
    pub has_high: bool,
}

/// Adds a formula that may fail, at the price of `weight`. The soft assertions of one `group` are
/// one objective, which is to pay the least; this gives its number. Needs the feature `optimize`,
/// like the next two calls. Also fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_assert_soft(
    solver: Option<&residua_solver>,
    formula: residua_term,
    weight: i64,
    group: *const c_char,
    objective: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    query(solver, "solver_assert_soft", objective, |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.assert_soft(formula.get()?, weight, unsafe { utf8(group) }?)?)
    })
}

/// Chooses how several objectives are weighed. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_priority(
    solver: Option<&residua_solver>,
    priority: MaybeUninit<residua_priority>,
) -> residua_status {
    command(solver, "solver_set_priority", |solver| {
        solver.set_priority(meaning(priority, PRIORITIES)?);
        Ok(())
    })
}

/// What an objective's best value lies between. The ends are equal once it is attained, and an
/// unbounded objective has neither. If a limit ended the check after it had found a model, this
/// works too, and the values are those of the best model found. Fails with RESIDUA_ERROR_NO_MODEL.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_objective_bounds(
    solver: Option<&residua_solver>,
    objective: usize,
    bounds: Option<&mut MaybeUninit<residua_bounds>>,
) -> residua_status {
    query(solver, "solver_objective_bounds", bounds, |solver| {
        let ends = solver.objective_bounds(objective)?;
        let [low, high] = ends.map(|end| end.map_or(residua_term { bits: 0 }, residua_term::from));
        Ok(residua_bounds { low, high, has_low: ends[0].is_some(), has_high: ends[1].is_some() })
    })
}
