//! The memory for a solver.

use core::mem::MaybeUninit;

use static_cell::ConstStaticCell;

pub const ARENA_BYTES: usize = 96 * 1024;

/// Panics when called twice.
pub fn take_arena() -> &'static mut [MaybeUninit<u8>] {
    static ARENA: ConstStaticCell<[MaybeUninit<u8>; ARENA_BYTES]> =
        ConstStaticCell::new([MaybeUninit::uninit(); ARENA_BYTES]);
    ARENA.take()
}
