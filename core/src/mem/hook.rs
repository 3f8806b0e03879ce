//! The caller's interrupt hook: a closure in the arena, with its type erased.

use core::{cell::Cell, ptr::NonNull};

use super::{Boxed, Cx};
use crate::budget::Res;

#[derive(Clone, Copy)]
struct Erased {
    closure: NonNull<u8>,
    call: unsafe fn(NonNull<u8>) -> bool,
    drop: unsafe fn(Cx<'_>, NonNull<u8>),
}

pub struct Hook(Cell<Option<Erased>>);

impl Hook {
    pub fn none() -> Self {
        Self(Cell::new(None))
    }

    /// Whether the caller wants work to stop.
    pub fn call(&self) -> bool {
        // SAFETY: `set` paired the closure with its own `call`. The closure cannot reach its
        // solver, which is borrowed while it works, so it is not entered twice.
        self.0.get().is_some_and(|hook| unsafe { (hook.call)(hook.closure) })
    }

    /// # Safety
    /// The hook is not running, and is cleared, with this `cx`, before what `closure` borrows ends.
    pub(super) unsafe fn set<F: FnMut() -> bool>(&self, cx: Cx<'_>, closure: F) -> Res<()> {
        let erased = Erased {
            closure: Boxed::new(cx, closure)?.into_raw().cast(),
            // SAFETY: only called on the live `F` above.
            call: |closure| unsafe { closure.cast::<F>().as_mut()() },
            // SAFETY: only called once, on the `F` above.
            drop: |cx, closure| drop(unsafe { Boxed::<F>::from_raw(cx, closure.cast()) }),
        };
        // SAFETY: the caller's promise.
        unsafe { self.clear(cx) };
        self.0.set(Some(erased));
        Ok(())
    }

    /// # Safety
    /// The hook is not running, and `cx` is the one that it was set with.
    pub(super) unsafe fn clear(&self, cx: Cx<'_>) {
        if let Some(hook) = self.0.take() {
            // SAFETY: taken out of the cell, so dropped once.
            unsafe { (hook.drop)(cx, hook.closure) }
        }
    }
}
