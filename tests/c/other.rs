//! Somebody else's Rust static library. With `-Cpanic=abort` it is one for bare metal.

#![cfg_attr(panic = "abort", no_std)]

#[cfg(panic = "abort")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

fn prime(at: usize) -> u8 {
    [2, 3, 5][at]
}

/// With `std`, a place past the end unwinds, and gives zero.
#[unsafe(no_mangle)]
pub extern "C" fn other_prime(at: usize) -> u8 {
    #[cfg(panic = "unwind")]
    return std::panic::catch_unwind(|| prime(at)).unwrap_or(0);
    #[cfg(panic = "abort")]
    prime(at)
}
