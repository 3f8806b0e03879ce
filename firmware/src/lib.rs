//! What the applications and the tests share. There is no allocator.

#![no_std]

#[cfg(feature = "solver")]
pub mod admission;
pub mod board;
pub mod stack;

/// The images that the build script compiled from `monitors/`.
pub mod images {
    pub static TANK: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tank.bin"));
    pub static REGION: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/region.bin"));
}

/// The source that the build script compiled from `monitors/`.
pub mod emitted {
    include!(concat!(env!("OUT_DIR"), "/tank.rs"));
    include!(concat!(env!("OUT_DIR"), "/region.rs"));
}

/// The source that the build script compiled from `specs/`.
pub mod specs {
    include!(concat!(env!("OUT_DIR"), "/hoist.rs"));
}
