//! Solves a script in a buffer on the stack. The C library only starts it and takes its output.

#![no_std]
#![no_main]

use core::ffi::c_int;
use core::fmt;
use core::mem::MaybeUninit;

const SCRIPT: &str = "(declare-const x Int)
    (assert (and (< 10 x 20) (exists ((k Int)) (= x (+ (* 9 k) 5)))))
    (check-sat) (get-value (x))";

#[link(name = "c")]
unsafe extern "C" {
    safe fn putchar(byte: c_int) -> c_int;
    safe fn abort() -> !;
}

struct Output;

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().all(|byte| putchar(byte.into()) >= 0).then_some(()).ok_or(fmt::Error)
    }
}

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let mut buffer = [MaybeUninit::uninit(); 96 << 10];
    let solver = residua::Solver::new_in(&mut buffer);
    solver.and_then(|mut solver| solver.run(SCRIPT, &mut Output)).is_err().into()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

/// The host's prebuilt `core` names these two, though nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume() -> ! {
    abort()
}
