//! Panics and the processor's faults. Each is logged once, and ends the run.
//!
//! A handler cannot panic again: it logs only numbers and fixed text, so none of the program's
//! formatting code runs, and the logger has no panic of its own.

use super::{log, port};

/// As a shell reports an abort.
const ABORTED: i32 = 134;

fn abort(report: impl FnOnce()) -> ! {
    // SAFETY: this function does not return.
    unsafe { log::take_over() };
    report();
    port::exit(ABORTED)
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    let text = info.message().as_str().unwrap_or("(a message with arguments)");
    abort(|| defmt::error!("panicked at {=str}:{=u32}: {=str}", file, line, text))
}

#[cfg(target_arch = "arm")]
#[cortex_m_rt::exception]
unsafe fn HardFault(frame: &cortex_m_rt::ExceptionFrame) -> ! {
    abort(|| defmt::error!("fault at {=u32:#x}", frame.pc()))
}

#[cfg(target_arch = "riscv32")]
#[unsafe(export_name = "ExceptionHandler")]
extern "C" fn exception(_: &riscv_rt::TrapFrame) -> ! {
    abort(|| defmt::error!("fault at {=usize:#x}", riscv::register::mepc::read()))
}
