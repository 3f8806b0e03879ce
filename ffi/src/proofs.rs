//! Certificates for unsat.

use core::ffi::c_void;

use crate::call::{command, residua_solver};
use crate::status::residua_status;
use crate::text::{Writer, residua_write_fn};

/// Whether to keep the text of scripts' assertions from now on, so that a proof starts from them
/// as they were written. Needs the feature `proof`, like the next call.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_proofs(
    solver: Option<&residua_solver>,
    on: bool,
) -> residua_status {
    command(solver, "solver_set_proofs", |solver| {
        solver.set_proofs(on);
        Ok(())
    })
}

/// Proves the unsat of the last check, under the limits, and writes the proof as it is made, in the
/// RESOLUTE format. A formula whose text was not kept stands in it as residua_term_print writes it.
/// Fails with RESIDUA_ERROR_NO_CORE, or with a RESIDUA_ERROR_PROOF_ status that names the obstacle.
/// What was written before a failure is no proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_write_proof(
    solver: Option<&residua_solver>,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_write_proof", |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        Ok(solver.write_proof(&mut out)?)
    })
}
