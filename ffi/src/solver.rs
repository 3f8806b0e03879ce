//! A solver's life, and its assertion stack.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;
use core::ptr;

use residua::Solver;

use crate::call::{Guarded, State, attempt, command, contain, residua_solver};
use crate::interrupt::Interrupt;
use crate::pointers::array_mut;
use crate::status::residua_status::{self, *};
use crate::term::residua_term;

impl residua_solver {
    /// NULL, with `place` vacant again, if there is no room for the hook.
    ///
    /// # Safety
    /// `place` is vacant, and is the solver's until it is freed.
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    unsafe fn settle(place: *mut Self, solver: Solver<'static>, on_heap: bool) -> *mut Self {
        // SAFETY: the caller's promise. The hook that keeps the reference ends with the solver.
        let settled: &'static Self = unsafe {
            place.write(Self {
                guarded: Guarded::new(solver),
                interrupt: Interrupt::new(),
                #[cfg(feature = "std")]
                on_heap,
            });
            &*place
        };
        let hook = settled.interrupt.hook();
        if attempt(Some(settled), "solver_new", |solver| Ok(solver.set_interrupt(hook)?)).is_ok() {
            return place;
        }
        // SAFETY: written above, and no longer borrowed.
        unsafe { place.drop_in_place() };
        ptr::null_mut()
    }
}

/// A solver that lives in `buffer`, of any alignment, and uses no other memory but the stack. The
/// buffer is the solver's, and must not move, until residua_solver_free or until the solver is no
/// longer used. NULL if the buffer is NULL or too small; 8 KiB are enough to start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_new_in(
    buffer: *mut c_void,
    bytes: usize,
) -> *mut residua_solver {
    // SAFETY: the caller lends these bytes for the solver's life.
    let buffer = unsafe { array_mut(buffer.cast::<MaybeUninit<u8>>(), bytes) };
    let settled = buffer.ok().and_then(|buffer| {
        let padding = buffer.as_ptr().align_offset(align_of::<residua_solver>());
        let (place, rest) =
            buffer.get_mut(padding..)?.split_at_mut_checked(size_of::<residua_solver>())?;
        let solver = contain(|| Solver::new_in(rest))?.ok()?;
        // SAFETY: `place` is aligned, large enough, and apart from the solver's arena.
        Some(unsafe { residua_solver::settle(place.as_mut_ptr().cast(), solver, false) })
    });
    settled.unwrap_or(ptr::null_mut())
}

/// A solver that starts small and takes at most `max_bytes` from the heap; SIZE_MAX sets no cap.
/// The caller frees it with residua_solver_free. NULL if the cap is too small or the heap is full.
/// Needs the feature `std`.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_new(max_bytes: usize) -> *mut residua_solver {
    let layout = core::alloc::Layout::new::<residua_solver>();
    let room = max_bytes.saturating_sub(layout.size());
    let Some(Ok(solver)) = contain(|| Solver::with_memory(room)) else { return ptr::null_mut() };
    // SAFETY: the layout is not empty; the block is fresh, and is freed only if it stays vacant.
    unsafe {
        let place = std::alloc::alloc(layout).cast::<residua_solver>();
        if !place.is_null() && residua_solver::settle(place, solver, true).is_null() {
            std::alloc::dealloc(place.cast(), layout);
            return ptr::null_mut();
        }
        place
    }
}

/// Ends the solver and all that belongs to it, and gives its memory back. It does nothing for
/// NULL, or from one of the solver's own callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_free(solver: *mut residua_solver) {
    // SAFETY: the pointer is NULL or a live solver.
    let Some(live) = (unsafe { solver.as_ref() }) else { return };
    let state = live.guarded.state();
    #[cfg(feature = "std")]
    let frees_place = live.on_heap && state != State::Busy;
    // A broken solver's arena is leaked, since its bookkeeping cannot be trusted.
    if state == State::Idle {
        // SAFETY: no call is running, and the caller does not use the solver again.
        contain(|| unsafe { solver.drop_in_place() });
    }
    #[cfg(feature = "std")]
    if frees_place {
        // SAFETY: `residua_solver_new` allocated it with this layout.
        unsafe { std::alloc::dealloc(solver.cast(), core::alloc::Layout::new::<residua_solver>()) };
    }
}

/// The solver's last failure, as in "residua_term_mul: the term is not linear"; empty if there was
/// none. Passing a poisoned term on keeps the name of the call that made it. The text is the
/// solver's, and lasts until this is called again. For NULL it says that the pointer is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_message(solver: Option<&residua_solver>) -> *const c_char {
    match solver {
        Some(solver) => solver.guarded.message(),
        None => residua_status::message(MaybeUninit::new(RESIDUA_ERROR_NULL)).as_ptr(),
    }
}

/// Adds a formula to the assertions. If it fails, later checks know nothing of the formula.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_assert(
    solver: Option<&residua_solver>,
    formula: residua_term,
) -> residua_status {
    command(solver, "solver_assert", |solver| Ok(solver.assert(formula.get()?)?))
}

/// Adds an assertion that may appear in residua_solver_unsat_core.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_assert_tracked(
    solver: Option<&residua_solver>,
    formula: residua_term,
) -> residua_status {
    command(solver, "solver_assert_tracked", |solver| Ok(solver.assert_tracked(formula.get()?)?))
}

/// Opens a scope.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_push(solver: Option<&residua_solver>) -> residua_status {
    command(solver, "solver_push", |solver| Ok(solver.push()?))
}

/// Closes the newest scope, which frees its assertions, objectives, constants and terms.
/// Fails with RESIDUA_ERROR_NO_SCOPE.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_pop(solver: Option<&residua_solver>) -> residua_status {
    command(solver, "solver_pop", |solver| Ok(solver.pop()?))
}

/// Forgets every scope, assertion and term. Limits, settings and sets stay.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_reset(solver: Option<&residua_solver>) -> residua_status {
    command(solver, "solver_reset", |solver| {
        solver.reset();
        Ok(())
    })
}
