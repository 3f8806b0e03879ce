//! The way into a solver. Every call passes here, to be refused if it re-enters, to have a panic
//! caught, and to have its failure recorded.

use core::cell::{Cell, UnsafeCell};
use core::ffi::c_char;
use core::mem::MaybeUninit;

use residua::{Error, Solver};

use crate::interrupt::Interrupt;
use crate::pointers::required;
use crate::status::residua_status::{self, *};

/// Holds the longest name of a call and the longest message.
const MESSAGE_BYTES: usize = 128;

#[derive(Clone, Copy)]
pub(crate) struct Failure {
    status: residua_status,
    /// Whether it comes from a poisoned term, so that an earlier call is to blame.
    inherited: bool,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(crate) fn inherited(status: residua_status) -> Self {
        Self { status, inherited: true }
    }

    pub(crate) fn status(self) -> residua_status {
        self.status
    }
}

impl From<residua_status> for Failure {
    fn from(status: residua_status) -> Self {
        Self { status, inherited: false }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        residua_status::from(error).into()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Idle,
    Busy,
    /// A panic left the solver half changed. It can only be freed.
    Broken,
}

/// A solver, with all of its memory.
pub struct residua_solver {
    // All calls share the solver, as another thread may hold it to interrupt. That thread touches
    // only an atomic flag.
    pub(crate) guarded: Guarded,
    pub(crate) interrupt: Interrupt,
    #[cfg(feature = "std")]
    pub(crate) on_heap: bool,
}

/// A solver that one call at a time may borrow.
pub(crate) struct Guarded {
    solver: UnsafeCell<Solver<'static>>,
    state: Cell<State>,
    /// The last failure, and the name of its call after `residua_`.
    blame: Cell<(residua_status, &'static str)>,
    message: UnsafeCell<MaybeUninit<[u8; MESSAGE_BYTES]>>,
}

impl Guarded {
    pub(crate) fn new(solver: Solver<'static>) -> Self {
        Self {
            solver: UnsafeCell::new(solver),
            state: Cell::new(State::Idle),
            blame: Cell::new((RESIDUA_OK, "")),
            message: UnsafeCell::new(MaybeUninit::uninit()),
        }
    }

    pub(crate) fn state(&self) -> State {
        self.state.get()
    }

    #[inline]
    fn enter<T>(&self, work: impl FnOnce(&mut Solver<'static>) -> Outcome<T>) -> Outcome<T> {
        match self.state.get() {
            State::Idle => self.state.set(State::Busy),
            State::Busy => return Err(RESIDUA_ERROR_BUSY.into()),
            State::Broken => return Err(RESIDUA_LIMIT_INTERNAL.into()),
        }
        // SAFETY: the solver was idle, so this is the only borrow until it is idle again.
        let outcome = contain(|| work(unsafe { &mut *self.solver.get() }));
        self.state.set(if outcome.is_some() { State::Idle } else { State::Broken });
        outcome.unwrap_or(Err(RESIDUA_LIMIT_INTERNAL.into()))
    }

    #[cold]
    #[inline(never)]
    fn record(&self, name: &'static str, failure: Failure) -> residua_status {
        if !failure.inherited || self.blame.get().0 != failure.status {
            self.blame.set((failure.status, name));
        }
        failure.status
    }

    /// The last failure in words, valid until this is called again.
    pub(crate) fn message(&self) -> *const c_char {
        let (status, name) = self.blame.get();
        if status == RESIDUA_OK {
            return c"".as_ptr();
        }
        let cause = residua_status::message(MaybeUninit::new(status)).to_bytes();
        let text = [b"residua_", name.as_bytes(), b": ", cause].into_iter().flatten();
        // SAFETY: no reference to the message outlives this function.
        let message = unsafe { &mut *self.message.get() }.write([0; MESSAGE_BYTES]);
        message[..MESSAGE_BYTES - 1].iter_mut().zip(text).for_each(|(to, &from)| *to = from);
        self.message.get().cast()
    }
}

/// `None` if `work` panics, in a build that unwinds.
#[inline]
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    #[cfg(panic = "unwind")]
    return std::panic::catch_unwind(core::panic::AssertUnwindSafe(work)).ok();
    #[cfg(not(panic = "unwind"))]
    Some(work())
}

/// Runs the body of the call `residua_NAME`.
#[inline]
pub(crate) fn attempt<T>(
    solver: Option<&residua_solver>,
    name: &'static str,
    work: impl FnOnce(&mut Solver<'static>) -> Outcome<T>,
) -> Result<T, residua_status> {
    let guarded = &required(solver)?.guarded;
    guarded.enter(work).map_err(|failure| guarded.record(name, failure))
}

/// Like [`attempt`], for a call that returns a status and nothing else.
#[inline]
pub(crate) fn command(
    solver: Option<&residua_solver>,
    name: &'static str,
    work: impl FnOnce(&mut Solver<'static>) -> Outcome,
) -> residua_status {
    residua_status::of(attempt(solver, name, work))
}

/// Like [`command`], with one output that is written on success.
#[inline]
pub(crate) fn query<T>(
    solver: Option<&residua_solver>,
    name: &'static str,
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce(&mut Solver<'static>) -> Outcome<T>,
) -> residua_status {
    command(solver, name, |solver| {
        required(out)?.write(work(solver)?);
        Ok(())
    })
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::solver::{residua_solver_free, residua_solver_new, residua_solver_push};

    #[test]
    fn a_panic_fails_the_call_and_every_later_one() {
        let pointer = residua_solver_new(1 << 20);
        // SAFETY: the solver lives until the last line.
        let solver = unsafe { pointer.as_ref() };
        assert_eq!(residua_solver_push(solver), RESIDUA_OK);
        assert_eq!(command(solver, "test", |_| panic!("a bug")), RESIDUA_LIMIT_INTERNAL);
        assert_eq!(residua_solver_push(solver), RESIDUA_LIMIT_INTERNAL);
        // SAFETY: it is not used again.
        unsafe { residua_solver_free(pointer) };
    }
}
