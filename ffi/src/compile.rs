//! Compiling the assertions to a monitor.

use core::ffi::c_void;

use crate::call::{command, residua_solver};
use crate::status::residua_status;
use crate::text::{Writer, residua_write_fn};

/// Compiles the assertions to an image for residua_monitor_from_bytes, under the limits, and writes
/// it in one piece. The monitor's inputs are all declared constants, in order.
/// Fails with RESIDUA_ERROR_REPEATED_NAME. Needs the feature `automata`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_compile(
    solver: Option<&residua_solver>,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_compile", |solver| {
        // SAFETY: the caller's promise.
        let out = unsafe { Writer::required(write, context) }?;
        Ok(solver.compile(|image| out.write_bytes(image))?)
    })
}
