//! Whole sets of solutions.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use residua::{Automaton, Set};

use self::residua_automaton::*;
use crate::call::{command, query, residua_solver};
use crate::numbered::Numbered;
use crate::pointers::{array, meaning, required};
use crate::query::residua_optimum;
use crate::solution::{residua_solution_fn, visitor};
use crate::status::residua_status;
use crate::term::{residua_sort, residua_term, terms};
use crate::text::{Writer, residua_write_fn};

/// A set of solutions, over named variables in a fixed order. It lives in one solver's memory until
/// residua_set_free or the solver's end, whatever is asserted, popped or reset. Its bits are not 0.
///
/// Calls on sets need the feature `automata`, work under the limits, and leave the assertions and
/// the model as they were. A call on two sets matches their variables by name; a variable that one
/// lacks takes every value there, and a name with two sorts is RESIDUA_ERROR_WRONG_SORT.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct residua_set {
    pub bits: u64,
}

impl From<Set> for residua_set {
    fn from(set: Set) -> Self {
        Self { bits: set.to_bits() }
    }
}

impl residua_set {
    fn get(self) -> Set {
        Set::from_bits(self.bits)
    }
}

/// Which automaton of a set is meant.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_automaton {
    /// The deterministic automaton with the fewest states.
    RESIDUA_AUTOMATON_MINIMAL = 0,
    /// The canonical residual automaton, which may be exponentially smaller.
    RESIDUA_AUTOMATON_RESIDUAL = 1,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_automaton {}

static AUTOMATA: &[(residua_automaton, Automaton)] = &[
    (RESIDUA_AUTOMATON_MINIMAL, Automaton::Minimal),
    (RESIDUA_AUTOMATON_RESIDUAL, Automaton::Residual),
];

/// A new set: the solutions of the assertions, over all declared constants in order.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_solutions(
    solver: Option<&residua_solver>,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "solver_solutions", result, |solver| Ok(solver.solutions()?.into()))
}

/// A new set: the values of `variables` for which some values of its other constants make the
/// formula true. The assertions play no part. Fails with RESIDUA_ERROR_NOT_VARIABLE, also for a
/// variable given twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_of(
    solver: Option<&residua_solver>,
    formula: residua_term,
    variables: *const residua_term,
    count: usize,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "set_of", result, |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.set_of(formula.get()?, unsafe { terms(variables, count) }?)?.into())
    })
}

/// Gives a set's memory back. Its handle is RESIDUA_ERROR_BAD_HANDLE from then on.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_free(
    solver: Option<&residua_solver>,
    set: residua_set,
) -> residua_status {
    command(solver, "set_free", |solver| Ok(solver.set_free(set.get())?))
}

/// The number of a set's variables.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_dimension(
    solver: Option<&residua_solver>,
    set: residua_set,
    dimension: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    query(solver, "set_dimension", dimension, |solver| Ok(solver.set_dimension(set.get())?))
}

/// Writes the name of a set's variable, unless `write` is NULL, and gives its sort. Variables are
/// numbered from 0, and a number past the last is RESIDUA_ERROR_BAD_HANDLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_variable(
    solver: Option<&residua_solver>,
    set: residua_set,
    at: usize,
    write: residua_write_fn,
    context: *mut c_void,
    sort: Option<&mut MaybeUninit<residua_sort>>,
) -> residua_status {
    query(solver, "set_variable", sort, |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::optional(write, context) };
        Ok(solver.set_variable(set.get(), at, &mut out)?.into())
    })
}

/// The number of solutions, or RESIDUA_INFINITE. From 2^63 on it fails with RESIDUA_ERROR_OVERFLOW.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_count(
    solver: Option<&residua_solver>,
    set: residua_set,
    count: Option<&mut MaybeUninit<u64>>,
) -> residua_status {
    query(solver, "set_count", count, |solver| Ok(solver.set_count(set.get())?.unwrap_or(u64::MAX)))
}

/// Writes the number of solutions, whatever its size, or `infinite`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_count_decimal(
    solver: Option<&residua_solver>,
    set: residua_set,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "set_count_decimal", |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        Ok(solver.set_count_decimal(set.get(), &mut out)?)
    })
}

/// Writes the term for which a set or a monitor was last refused: the variable after
/// RESIDUA_ERROR_UNBOUNDED, the divisor after RESIDUA_ERROR_DIVISION_BY_ZERO, or a term of another
/// theory. Needs the feature `theories`.
#[cfg(feature = "theories")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_refused_term(
    solver: Option<&residua_solver>,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_refused_term", |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        Ok(solver.refused_term(&mut out)?)
    })
}

/// Calls `each` on every solution once, fewest bits first, for as long as it returns true. The set
/// may be infinite. The limits cover the whole call, so it may fail after some solutions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_list(
    solver: Option<&residua_solver>,
    set: residua_set,
    each: residua_solution_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "set_list", |solver| {
        required(each)?;
        // SAFETY: the caller's promise.
        Ok(solver.set_list(set.get(), unsafe { visitor(each, context) })?)
    })
}

/// Whether the set holds these values: one for each variable, with a Boolean as 0 or 1, or else
/// RESIDUA_ERROR_WRONG_SORT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_contains(
    solver: Option<&residua_solver>,
    set: residua_set,
    values: *const i64,
    count: usize,
    contains: Option<&mut MaybeUninit<bool>>,
) -> residua_status {
    query(solver, "set_contains", contains, |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.set_contains(set.get(), unsafe { array(values, count) }?)?)
    })
}

/// Whether `right` holds every solution of `left`. If not, `witness` is called on one that it
/// lacks. The witness may be NULL, and its result is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_subset(
    solver: Option<&residua_solver>,
    left: residua_set,
    right: residua_set,
    witness: residua_solution_fn,
    context: *mut c_void,
    holds: Option<&mut MaybeUninit<bool>>,
) -> residua_status {
    query(solver, "set_subset", holds, |solver| {
        // SAFETY: the caller's promise.
        let show = unsafe { visitor(witness, context) };
        Ok(solver.set_subset(left.get(), right.get(), |solution| _ = show(solution))?)
    })
}

/// Whether two sets hold the same solutions. If not, `witness` is called on one that only one of
/// them holds. The witness may be NULL, and its result is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_equiv(
    solver: Option<&residua_solver>,
    left: residua_set,
    right: residua_set,
    witness: residua_solution_fn,
    context: *mut c_void,
    holds: Option<&mut MaybeUninit<bool>>,
) -> residua_status {
    query(solver, "set_equiv", holds, |solver| {
        // SAFETY: the caller's promise.
        let show = unsafe { visitor(witness, context) };
        Ok(solver.set_equiv(left.get(), right.get(), |solution| _ = show(solution))?)
    })
}

/// A new set, of the solutions that either holds. It has the variables of `left`, and then the
/// others of `right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_union(
    solver: Option<&residua_solver>,
    left: residua_set,
    right: residua_set,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "set_union", result, |solver| {
        Ok(solver.set_union(left.get(), right.get())?.into())
    })
}

/// A new set, of the solutions that both hold. Its variables are as for residua_set_union.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_intersection(
    solver: Option<&residua_solver>,
    left: residua_set,
    right: residua_set,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "set_intersection", result, |solver| {
        Ok(solver.set_intersection(left.get(), right.get())?.into())
    })
}

/// A new set, of all other values of the same variables.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_complement(
    solver: Option<&residua_solver>,
    set: residua_set,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "set_complement", result, |solver| Ok(solver.set_complement(set.get())?.into()))
}

/// A new set over the variables with the numbers in `kept`, in that order: their values in the
/// solutions. A number that is repeated or past the last is RESIDUA_ERROR_BAD_HANDLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_project(
    solver: Option<&residua_solver>,
    set: residua_set,
    kept: *const usize,
    count: usize,
    result: Option<&mut MaybeUninit<residua_set>>,
) -> residua_status {
    query(solver, "set_project", result, |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.set_project(set.get(), unsafe { array(kept, count) }?)?.into())
    })
}

/// Writes the least value of an integer term over the set, if it has one. The term's constants are
/// matched by name. An empty set is RESIDUA_ERROR_NO_MODEL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_minimize(
    solver: Option<&residua_solver>,
    set: residua_set,
    term: residua_term,
    write: residua_write_fn,
    context: *mut c_void,
    optimum: Option<&mut MaybeUninit<residua_optimum>>,
) -> residua_status {
    query(solver, "set_minimize", optimum, |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        residua_optimum::of(solver.set_minimize(set.get(), term.get()?, &mut out)?)
    })
}

/// Like residua_set_minimize, for the greatest value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_maximize(
    solver: Option<&residua_solver>,
    set: residua_set,
    term: residua_term,
    write: residua_write_fn,
    context: *mut c_void,
    optimum: Option<&mut MaybeUninit<residua_optimum>>,
) -> residua_status {
    query(solver, "set_maximize", optimum, |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        residua_optimum::of(solver.set_maximize(set.get(), term.get()?, &mut out)?)
    })
}

/// The number of states of one of the set's automata. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_set_states(
    solver: Option<&residua_solver>,
    set: residua_set,
    automaton: MaybeUninit<residua_automaton>,
    states: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    query(solver, "set_states", states, |solver| {
        Ok(solver.set_states(set.get(), meaning(automaton, AUTOMATA)?)?)
    })
}

/// Writes one of the set's automata as Graphviz DOT. Fails with RESIDUA_ERROR_BAD_ARGUMENT, or with
/// RESIDUA_ERROR_TOO_LARGE if its states and bit patterns together number more than `limit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_draw(
    solver: Option<&residua_solver>,
    set: residua_set,
    automaton: MaybeUninit<residua_automaton>,
    limit: usize,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "set_draw", |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        Ok(solver.set_draw(set.get(), meaning(automaton, AUTOMATA)?, limit, &mut out)?)
    })
}
