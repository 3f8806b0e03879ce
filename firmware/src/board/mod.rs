//! Start-up, logging and the end of a run, on every board.
//!
//! Logs and the exit status leave by semihosting, which needs a debugger or an emulator. With the
//! feature `uart` they leave over a serial port, and the program needs neither.

#[cfg(feature = "solver")]
mod arena;
mod fault;
mod log;
#[cfg_attr(not(feature = "uart"), path = "semihosting.rs")]
#[cfg_attr(feature = "uart", path = "uart.rs")]
mod port;

#[cfg(feature = "solver")]
pub use arena::{ARENA_BYTES, take_arena};
#[cfg(target_arch = "arm")]
use cortex_m as _;
#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
pub use port::exit;
#[cfg(target_arch = "riscv32")]
use riscv as _;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;
