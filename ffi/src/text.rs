//! Text that goes out through a callback, and a callback that collects it.

use core::ffi::{c_char, c_void};
use core::fmt;

use crate::pointers::required;
use crate::status::residua_status;

/// Takes the next piece of some text. The piece has no NUL at its end, and is lent for this call.
pub type residua_write_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, text: *const c_char, length: usize)>;

/// The context of residua_buffer_write. Start it as `{text, sizeof text, 0}`, with an empty string
/// in `text` if nothing may be written.
#[repr(C)]
pub struct residua_buffer {
    /// The caller's array.
    pub text: *mut c_char,
    /// Its size.
    pub capacity: usize,
    /// The length of all that was written. The text was cut if this is not below `capacity`.
    pub length: usize,
}

/// A residua_write_fn that appends to the residua_buffer `context` as much as fits, and a NUL.
/// It ignores a NULL context, and only counts if the buffer's text is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_buffer_write(
    context: *mut c_void,
    text: *const c_char,
    length: usize,
) {
    // SAFETY: the context is NULL or a buffer.
    let Some(buffer) = (unsafe { context.cast::<residua_buffer>().as_mut() }) else { return };
    let length = if text.is_null() { 0 } else { length };
    if buffer.length < buffer.capacity && !buffer.text.is_null() {
        let taken = length.min(buffer.capacity - buffer.length - 1);
        // SAFETY: the text has `length` bytes, and those taken and the NUL fit the capacity.
        unsafe {
            let end = buffer.text.add(buffer.length);
            end.copy_from(text, taken);
            end.add(taken).write(0);
        }
    }
    buffer.length = buffer.length.saturating_add(length);
}

/// A callback with its context. Without a callback, text is dropped.
pub(crate) struct Writer {
    write: residua_write_fn,
    context: *mut c_void,
}

impl Writer {
    /// # Safety
    /// `write` accepts `context` for as long as the writer lives.
    pub(crate) unsafe fn optional(write: residua_write_fn, context: *mut c_void) -> Self {
        Self { write, context }
    }

    /// # Safety
    /// As for [`Writer::optional`].
    pub(crate) unsafe fn required(
        write: residua_write_fn,
        context: *mut c_void,
    ) -> Result<Self, residua_status> {
        // SAFETY: the caller's promise.
        required(write).map(|_| unsafe { Self::optional(write, context) })
    }

    pub(crate) fn write_bytes(&self, bytes: &[u8]) {
        if let Some(write) = self.write {
            // SAFETY: promised when the writer was made.
            unsafe { write(self.context, bytes.as_ptr().cast(), bytes.len()) };
        }
    }
}

impl fmt::Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_bytes(text.as_bytes());
        Ok(())
    }
}
