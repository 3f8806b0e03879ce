//! The two ways in which a caller stops work: a flag, and a callback.

use core::cell::Cell;
use core::ffi::c_void;
use core::sync::atomic::{AtomicBool, Ordering};

/// Returns true to stop the work. It runs on the thread that does the work.
pub type residua_interrupt_fn = Option<unsafe extern "C" fn(context: *mut c_void) -> bool>;

pub(crate) struct Interrupt {
    pub(crate) raised: AtomicBool,
    pub(crate) callback: Cell<(residua_interrupt_fn, *mut c_void)>,
}

// SAFETY: `callback` is touched only inside calls, which one thread at a time makes.
unsafe impl Sync for Interrupt {}

impl Interrupt {
    pub(crate) fn new() -> Self {
        Self { raised: AtomicBool::new(false), callback: Cell::new((None, core::ptr::null_mut())) }
    }

    pub(crate) fn hook(&self) -> impl FnMut() -> bool + Send {
        || self.is_wanted()
    }

    fn is_wanted(&self) -> bool {
        let (callback, context) = self.callback.get();
        // SAFETY: the caller gave the two together, for as long as they are set. The callback cannot
        // replace them, as its solver is busy.
        self.raised.load(Ordering::Relaxed) || callback.is_some_and(|it| unsafe { it(context) })
    }
}
