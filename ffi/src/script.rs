//! Running and printing SMT-LIB.

use core::ffi::{c_char, c_void};
use core::fmt::{self, Write};

use residua::Script;

use self::residua_script_flag::*;
use crate::call::{command, residua_solver};
use crate::pointers::{array, required, utf8};
use crate::status::residua_status::{self, *};
use crate::term::{build, residua_term};
use crate::text::{Writer, residua_write_fn};

/// Puts at most `capacity` bytes of a script in `buffer`, and returns how many; zero ends the
/// script. It may wait for them: every complete command so far has had its reply.
pub type residua_read_fn = Option<
    unsafe extern "C" fn(context: *mut c_void, buffer: *mut c_char, capacity: usize) -> usize,
>;

/// Flags of residua_solver_run_script, to be joined by `|`.
#[repr(u32)]
pub enum residua_script_flag {
    /// End the run at a failed command that was to change the problem.
    RESIDUA_SCRIPT_STOPS_AT_ERROR = 1,
    /// Skip checks, objectives and other queries, and write nothing but errors.
    RESIDUA_SCRIPT_IGNORES_QUERIES = 2,
}

struct Stream<'a> {
    read: &'a dyn Fn(&mut [u8]) -> usize,
    out: Writer,
    name: &'a str,
    flags: u32,
}

impl Write for Stream<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }
}

impl Script for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> usize {
        // A count past the capacity, such as the -1 of a failed `read`, ends the script.
        Some((self.read)(buffer)).filter(|&count| count <= buffer.len()).unwrap_or(0)
    }

    fn name(&self) -> &str {
        self.name
    }

    fn stops_at_error(&self) -> bool {
        self.flags & RESIDUA_SCRIPT_STOPS_AT_ERROR as u32 != 0
    }

    fn ignores_queries(&self) -> bool {
        self.flags & RESIDUA_SCRIPT_IGNORES_QUERIES as u32 != 0
    }
}

/// Runs the commands of an SMT-LIB script, each under the limits, and writes their replies; a NULL
/// `write` drops them. What a script declares and asserts stays for later calls.
///
/// A failed command writes `(error "...")` and changes nothing; the script goes on, and ends in
/// RESIDUA_ERROR_SCRIPT. A check that meets a limit writes `unknown`, and is no failure. Needs the
/// feature `smtlib`, like the next three calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_run(
    solver: Option<&residua_solver>,
    script: *const c_char,
    length: usize,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_run", |solver| {
        // SAFETY: the caller's promise.
        let (script, mut out) =
            unsafe { (array(script.cast::<u8>(), length)?, Writer::optional(write, context)) };
        Ok(solver.run(script, &mut out)?)
    })
}

/// Like residua_solver_run, for text that arrives in pieces of any size. Both callbacks get
/// `context`. Errors cite `name` as their file. `flags` joins residua_script_flag values.
/// Also fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_run_script(
    solver: Option<&residua_solver>,
    name: *const c_char,
    flags: u32,
    read: residua_read_fn,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_run_script", |solver| {
        let known = RESIDUA_SCRIPT_STOPS_AT_ERROR as u32 | RESIDUA_SCRIPT_IGNORES_QUERIES as u32;
        if flags & !known != 0 {
            return Err(RESIDUA_ERROR_BAD_ARGUMENT.into());
        }
        let read = required(read)?;
        // SAFETY: the caller's promise.
        let read = |to: &mut [u8]| unsafe { read(context, to.as_mut_ptr().cast(), to.len()) };
        // SAFETY: the caller's promise.
        let (name, out) = unsafe { (utf8(name)?, Writer::optional(write, context)) };
        Ok(solver.run_script(&mut Stream { read: &read, out, name, flags })?)
    })
}

/// The constant that has this name, whether a script or residua_term_declare made it.
/// Fails with RESIDUA_ERROR_UNKNOWN_NAME or RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_constant(
    solver: Option<&residua_solver>,
    name: *const c_char,
) -> residua_term {
    build(solver, "term_constant", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.constant(unsafe { utf8(name) }?)?.ok_or(RESIDUA_ERROR_UNKNOWN_NAME)?)
    })
}

/// Writes a term as SMT-LIB, on one line, with `let` for what it holds twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_print(
    solver: Option<&residua_solver>,
    term: residua_term,
    write: residua_write_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "term_print", |solver| {
        // SAFETY: the caller's promise.
        let mut out = unsafe { Writer::required(write, context) }?;
        Ok(solver.print(term.get()?, &mut out)?)
    })
}
