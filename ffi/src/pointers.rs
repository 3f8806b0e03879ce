//! Turning what C passes into Rust values, or into the status that refuses it.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;
use core::slice;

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

/// An enum of the header.
///
/// # Safety
/// The type is `repr(u32)`.
pub(crate) unsafe trait Numbered: Copy {}

/// C may pass any number for an enum, so such a parameter is a `MaybeUninit`, which the header
/// shows as the enum itself. It is only ever read as a number.
pub(crate) fn number<E: Numbered>(passed: MaybeUninit<E>) -> u32 {
    // SAFETY: `E` has the layout of a `u32`, and C passed one.
    unsafe { passed.as_ptr().cast::<u32>().read() }
}

/// What a table pairs with the passed enum.
pub(crate) fn meaning<E: Numbered, T: Copy>(
    passed: MaybeUninit<E>,
    table: &[(E, T)],
) -> Result<T, residua_status> {
    let row = table.iter().find(|row| number(MaybeUninit::new(row.0)) == number(passed));
    row.map(|row| row.1).ok_or(RESIDUA_ERROR_BAD_ARGUMENT)
}
