//! Turning what C passes into Rust values, or into the status that refuses it.

use core::ffi::{CStr, c_char};
#[cfg(feature = "solver")]
use core::mem::MaybeUninit;
use core::slice;

#[cfg(feature = "solver")]
use crate::numbered::{Numbered, look_up};
use crate::status::residua_status::{self, *};

pub(crate) fn required<T>(pointer: Option<T>) -> Result<T, residua_status> {
    pointer.ok_or(RESIDUA_ERROR_NULL)
}

fn admit<T>(start: *const T, count: usize) -> Result<(), residua_status> {
    if start.is_null() {
        Err(RESIDUA_ERROR_NULL)
    } else if count > isize::MAX as usize / size_of::<T>() || !start.is_aligned() {
        Err(RESIDUA_ERROR_BAD_ARGUMENT)
    } else {
        Ok(())
    }
}

/// # Safety
/// `start` is NULL, or leads to `count` items that stay unchanged for `'a`.
pub(crate) unsafe fn array<'a, T>(
    start: *const T,
    count: usize,
) -> Result<&'a [T], residua_status> {
    if count == 0 {
        return Ok(&[]);
    }
    admit(start, count)?;
    // SAFETY: the caller's promise; `admit` checked the rest.
    Ok(unsafe { slice::from_raw_parts(start, count) })
}

/// # Safety
/// `start` is NULL, or leads to `count` items that nothing else uses for `'a`.
pub(crate) unsafe fn array_mut<'a, T>(
    start: *mut T,
    count: usize,
) -> Result<&'a mut [T], residua_status> {
    if count == 0 {
        return Ok(&mut []);
    }
    admit(start, count)?;
    // SAFETY: the caller's promise; `admit` checked the rest.
    Ok(unsafe { slice::from_raw_parts_mut(start, count) })
}

/// # Safety
/// `text` is NULL, or a NUL-terminated string that stays unchanged for `'a`.
pub(crate) unsafe fn bytes<'a>(text: *const c_char) -> Result<&'a [u8], residua_status> {
    admit(text, 1)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// # Safety
/// As for [`bytes`].
#[cfg(feature = "solver")]
pub(crate) unsafe fn utf8<'a>(text: *const c_char) -> Result<&'a str, residua_status> {
    // SAFETY: the caller's promise.
    str::from_utf8(unsafe { bytes(text) }?).map_err(|_| RESIDUA_ERROR_BAD_ARGUMENT)
}

/// Like [`look_up`], for an argument that must be in the table.
#[cfg(feature = "solver")]
pub(crate) fn meaning<E: Numbered, T: Copy>(
    passed: MaybeUninit<E>,
    table: &[(E, T)],
) -> Result<T, residua_status> {
    look_up(passed, table).ok_or(RESIDUA_ERROR_BAD_ARGUMENT)
}
