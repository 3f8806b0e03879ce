//! The version of the library.

use core::ffi::c_char;

/// The version of the library, such as "0.1.0". RESIDUA_VERSION is that of this header.
#[unsafe(no_mangle)]
pub extern "C" fn residua_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
