//! Enums as C passes them.

use core::mem::MaybeUninit;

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
pub(crate) fn look_up<E: Numbered, T: Copy>(passed: MaybeUninit<E>, table: &[(E, T)]) -> Option<T> {
    let row = table.iter().find(|row| number(MaybeUninit::new(row.0)) == number(passed));
    row.map(|row| row.1)
}
