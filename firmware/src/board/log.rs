//! defmt's logger. It never panics: what is logged from within another entry is dropped.

use core::cell::UnsafeCell;

use critical_section::RestoreState;

use super::port::Port;

struct State {
    /// Entries that are begun and not ended.
    depth: u32,
    restore: RestoreState,
    encoder: defmt::Encoder,
    port: Option<Port>,
}

struct Shared(UnsafeCell<State>);

// SAFETY: there is one core, and the state is used only with interrupts off.
unsafe impl Sync for Shared {}

static SHARED: Shared = Shared(UnsafeCell::new(State {
    depth: 0,
    restore: RestoreState::invalid(),
    encoder: defmt::Encoder::new(),
    port: None,
}));

/// # Safety
/// Interrupts are off, and no earlier result is used again.
unsafe fn state() -> &'static mut State {
    // SAFETY: the caller's promise.
    unsafe { &mut *SHARED.0.get() }
}

impl State {
    fn encode(&mut self, step: impl FnOnce(&mut defmt::Encoder, &mut dyn FnMut(&[u8]))) {
        if self.depth == 1 {
            let port = self.port.get_or_insert_with(Port::open);
            step(&mut self.encoder, &mut |bytes| port.write(bytes));
        }
    }
}

/// Turns interrupts off for good, and ends an entry that was cut short, so that the next is read.
///
/// # Safety
/// The code that was running never resumes.
pub(super) unsafe fn take_over() {
    // SAFETY: the section is never left, and the caller's promise covers earlier uses.
    let state = unsafe {
        critical_section::acquire();
        state()
    };
    state.depth = state.depth.min(1);
    state.encode(|encoder, write| encoder.end_frame(write));
    state.depth = 0;
}

#[defmt::global_logger]
struct Logger;

// SAFETY: interrupts are off from `acquire` to the matching `release`, and entries never mix.
unsafe impl defmt::Logger for Logger {
    fn acquire() {
        // SAFETY: the outermost `release` leaves the section; an inner one changed nothing.
        let (restore, state) = unsafe { (critical_section::acquire(), state()) };
        if state.depth == 0 {
            state.restore = restore;
        }
        state.depth = state.depth.wrapping_add(1);
        state.encode(|encoder, write| encoder.start_frame(write));
    }

    unsafe fn write(bytes: &[u8]) {
        // SAFETY: defmt calls this after `acquire`.
        unsafe { state() }.encode(|encoder, write| encoder.write(bytes, write));
    }

    unsafe fn flush() {}

    unsafe fn release() {
        // SAFETY: defmt calls this after `acquire`.
        let state = unsafe { state() };
        state.encode(|encoder, write| encoder.end_frame(write));
        state.depth = state.depth.wrapping_sub(1);
        if state.depth == 0 {
            // SAFETY: this is what the outermost `acquire` saved.
            unsafe { critical_section::release(state.restore) };
        }
    }
}
