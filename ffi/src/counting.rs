//! Counting with a lower bound, and listing in any order.

use core::ffi::c_void;

use residua::Set;

use crate::call::{command, residua_solver};
use crate::pointers::required;
use crate::set::residua_set;
use crate::solution::{residua_solution_fn, visitor};
use crate::status::residua_status;
use crate::text::{Writer, residua_write_fn};

/// Like residua_set_count_decimal. While it works, `at_least` is called with ever greater numbers
/// that the count is known to reach, each whole in one call. So after a limit, the last of them is
/// a lower bound. `at_least` may be NULL. Needs the feature `counting`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_count_watched(
    solver: Option<&residua_solver>,
    set: residua_set,
    write: residua_write_fn,
    context: *mut c_void,
    at_least: residua_write_fn,
    at_least_context: *mut c_void,
) -> residua_status {
    command(solver, "set_count_watched", |solver| {
        // SAFETY: the caller's promise.
        let (mut out, bounds) = unsafe {
            (Writer::required(write, context)?, Writer::optional(at_least, at_least_context))
        };
        let show = |found: &str| bounds.write_bytes(found.as_bytes());
        Ok(solver.set_count_watched(Set::from_bits(set.bits), &mut out, show)?)
    })
}

/// Like residua_set_list, in whatever order is quickest. Of an infinite set, some solutions may
/// never come. Needs the feature `counting`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_set_list_any_order(
    solver: Option<&residua_solver>,
    set: residua_set,
    each: residua_solution_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "set_list_any_order", |solver| {
        required(each)?;
        // SAFETY: the caller's promise.
        let each = unsafe { visitor(each, context) };
        Ok(solver.set_list_any_order(Set::from_bits(set.bits), each)?)
    })
}
