//! Start-up, logging and the end of a run, on every board. Logs leave by semihosting.

#[cfg(target_arch = "arm")]
use cortex_m as _;
#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
use defmt_semihosting as _;
#[cfg(target_arch = "riscv32")]
use riscv as _;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;
pub use semihosting::process::exit;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    defmt::error!("{}", defmt::Display2Format(info));
    semihosting::process::abort()
}

#[cfg(target_arch = "arm")]
#[cortex_m_rt::exception]
unsafe fn HardFault(frame: &cortex_m_rt::ExceptionFrame) -> ! {
    defmt::panic!("hard fault at {=u32:#x}", frame.pc())
}

#[cfg(feature = "solver")]
pub use arena::{ARENA_BYTES, take_arena};

#[cfg(feature = "solver")]
mod arena {
    use core::mem::MaybeUninit;

    use static_cell::ConstStaticCell;

    pub const ARENA_BYTES: usize = 96 * 1024;

    /// The memory for a solver. Panics when called twice.
    pub fn take_arena() -> &'static mut [MaybeUninit<u8>] {
        static ARENA: ConstStaticCell<[MaybeUninit<u8>; ARENA_BYTES]> =
            ConstStaticCell::new([MaybeUninit::uninit(); ARENA_BYTES]);
        ARENA.take()
    }
}
