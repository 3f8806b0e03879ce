//! One member of a set, as a callback sees it.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use residua::Solution;

use crate::call::contain;
use crate::pointers::required;
use crate::status::residua_status::{self, *};
use crate::term::residua_sort;
use crate::text::{Writer, residua_write_fn};

/// A value for each variable of a set, lent to a callback until it returns. It works in the
/// solver's memory, so neither another thread nor the interrupt hook may use it. Variables are
/// numbered from 0, and a number past the last is RESIDUA_ERROR_BAD_HANDLE.
pub struct residua_solution<'s>(&'s Solution<'s>);

/// Takes one solution, and returns whether it wants another.
pub type residua_solution_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, solution: &residua_solution<'_>) -> bool>;

/// A callback as a closure. Without a callback, it wants no more.
///
/// # Safety
/// `each` accepts `context` for as long as the closure lives.
pub(crate) unsafe fn visitor(
    each: residua_solution_fn,
    context: *mut c_void,
) -> impl Fn(&Solution<'_>) -> bool {
    // SAFETY: the caller's promise.
    move |solution| each.is_some_and(|each| unsafe { each(context, &residua_solution(solution)) })
}

fn inspect(
    solution: Option<&residua_solution<'_>>,
    work: impl FnOnce(&Solution<'_>) -> Result<(), residua_status>,
) -> residua_status {
    contain(|| work(required(solution)?.0)).map_or(RESIDUA_LIMIT_INTERNAL, residua_status::of)
}

/// The number of variables.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solution_dimension(
    solution: Option<&residua_solution<'_>>,
    dimension: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    inspect(solution, |solution| {
        required(dimension)?.write(solution.dimension());
        Ok(())
    })
}

/// Writes the name of a variable, unless `write` is NULL, and gives its sort.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solution_variable(
    solution: Option<&residua_solution<'_>>,
    at: usize,
    write: residua_write_fn,
    context: *mut c_void,
    sort: Option<&mut MaybeUninit<residua_sort>>,
) -> residua_status {
    inspect(solution, |solution| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::optional(write, context) };
        required(sort)?.write(solution.variable(at, &mut out)?.into());
        Ok(())
    })
}

/// The value of a variable. A Boolean is 0 or 1. Fails with RESIDUA_ERROR_OVERFLOW.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solution_value_int(
    solution: Option<&residua_solution<'_>>,
    at: usize,
    value: Option<&mut MaybeUninit<i64>>,
) -> residua_status {
    inspect(solution, |solution| {
        required(value)?.write(solution.value_int(at)?);
        Ok(())
    })
}

/// Writes the value of a variable, whatever its size, under the limits. A Boolean is 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solution_value_decimal(
    solution: Option<&residua_solution<'_>>,
    at: usize,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    inspect(solution, |solution| {
        // SAFETY: the caller's promise.
        Ok(solution.value_decimal(at, &mut unsafe { Writer::required(write, context) }?)?)
    })
}

/// Writes `x=3 y=-1 b=true`, with no newline, under the limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solution_print(
    solution: Option<&residua_solution<'_>>,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    inspect(solution, |solution| {
        // SAFETY: the caller's promise.
        Ok(solution.print(&mut unsafe { Writer::required(write, context) }?)?)
    })
}
