//! Measuring the stack by painting it. Interrupts must be off, as they are after a reset.

use core::arch::asm;

const PAINT: u32 = 0xc5ac_ce55;

unsafe extern "C" {
    /// The end of static data, where the stack may grow to. Both runtimes define it.
    static mut __sheap: u32;
}

#[inline(always)]
fn stack_pointer() -> *mut u32 {
    let pointer;
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "arm")]
    unsafe {
        asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack))
    };
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "riscv32")]
    unsafe {
        asm!("mv {}, sp", out(reg) pointer, options(nomem, nostack))
    };
    pointer
}

/// The bytes of stack that `work` used, its own frame included.
#[inline(never)]
pub fn measure(work: &mut dyn FnMut()) -> usize {
    let (bottom, top) = (&raw mut __sheap, stack_pointer());
    let mut word = bottom;
    while word < top {
        // SAFETY: nothing lives between static data and the stack pointer, and this loop makes
        // no call that would put a frame there.
        unsafe { word.write_volatile(PAINT) };
        word = word.wrapping_add(1);
    }
    core::hint::black_box(work)();
    word = bottom;
    // SAFETY: as above.
    while word < top && unsafe { word.read_volatile() } == PAINT {
        word = word.wrapping_add(1);
    }
    defmt::assert!(word > bottom, "the stack overflowed");
    top.addr() - word.addr()
}
