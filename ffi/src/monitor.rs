//! The monitor reader. It refers to nothing of the solver, so it links alone.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;

use residua::Monitor;

use crate::pointers::{array, array_mut, bytes, required};
use crate::status::residua_status::{self, *};

/// The newest format of images that this reader knows. It reads all earlier ones too.
pub const RESIDUA_MONITOR_FORMAT_VERSION: u32 = 1;

/// The words of working memory that residua_monitor_check keeps on the stack.
pub const RESIDUA_MONITOR_STACK_SCRATCH_WORDS: usize = 20;

/// Marks a monitor that `residua_monitor_from_bytes` accepted.
const SEAL: u64 = 0x5253_4d31;

/// A validated image, which says whether values satisfy a formula. The caller gives it room, and
/// may copy it, but leaves its fields alone. It is never freed, and threads may share it.
#[repr(C)]
pub struct residua_monitor {
    seal: u64,
    opaque: [MaybeUninit<usize>; 14],
}

const _: () = {
    assert!(RESIDUA_MONITOR_FORMAT_VERSION == Monitor::FORMAT_VERSION);
    assert!(RESIDUA_MONITOR_STACK_SCRATCH_WORDS == Monitor::STACK_SCRATCH_WORDS);
    assert!(size_of::<Monitor<'_>>() <= size_of::<residua_monitor>() - size_of::<u64>());
    assert!(align_of::<Monitor<'_>>() <= align_of::<u64>());
};

/// One of the constants that a monitor's formula declared.
#[repr(C)]
pub struct residua_monitor_input {
    /// Its name, inside the image, with no NUL at its end.
    pub name: *const c_char,
    pub name_length: usize,
    /// Whether its value must be 0 or 1.
    pub is_boolean: bool,
}

/// A value for the input of this name.
#[repr(C)]
pub struct residua_named_value {
    pub name: *const c_char,
    pub value: i64,
}

#[inline]
fn open(monitor: Option<&residua_monitor>) -> Result<&Monitor<'_>, residua_status> {
    let monitor = required(monitor)?;
    if monitor.seal != SEAL {
        return Err(RESIDUA_ERROR_BAD_HANDLE);
    }
    // SAFETY: the seal shows that a `Monitor` was written here, and its image is still lent.
    Ok(unsafe { &*monitor.opaque.as_ptr().cast() })
}

/// Runs the body of a call with one output.
#[inline(always)]
fn ask<T>(
    monitor: Option<&residua_monitor>,
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce(&Monitor<'_>) -> Result<T, residua_status>,
) -> residua_status {
    residua_status::of(open(monitor).and_then(|monitor| {
        required(out)?.write(work(monitor)?);
        Ok(())
    }))
}

/// Validates an image of any alignment, in time linear in its length. The image is borrowed, and
/// must stay unchanged for as long as the monitor is used.
///
/// Fails with RESIDUA_MONITOR_NOT_AN_IMAGE, _VERSION, _TRUNCATED, _TRAILING_BYTES, _CHECKSUM or
/// _MALFORMED. Other calls then refuse the monitor, like a zeroed one, as RESIDUA_ERROR_BAD_HANDLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_monitor_from_bytes(
    monitor: Option<&mut MaybeUninit<residua_monitor>>,
    image: *const c_void,
    length: usize,
) -> residua_status {
    residua_status::of(required(monitor).and_then(|monitor| {
        let monitor = monitor.as_mut_ptr();
        // SAFETY: the image is the caller's promise. `opaque` is large and aligned enough for a
        // `Monitor`, as asserted above.
        unsafe {
            (*monitor).seal = 0;
            let valid = Monitor::from_bytes(array(image.cast(), length)?)?;
            (&raw mut (*monitor).opaque).cast::<Monitor<'_>>().write(valid);
            (*monitor).seal = SEAL;
        }
        Ok(())
    }))
}

/// The number of inputs.
#[unsafe(no_mangle)]
pub extern "C" fn residua_monitor_input_count(
    monitor: Option<&residua_monitor>,
    count: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    ask(monitor, count, |monitor| Ok(monitor.inputs().len()))
}

/// The input whose value comes at this place. Fails with RESIDUA_MONITOR_UNKNOWN_INPUT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_monitor_input_at(
    monitor: Option<&residua_monitor>,
    position: usize,
    input: Option<&mut MaybeUninit<residua_monitor_input>>,
) -> residua_status {
    ask(monitor, input, |monitor| {
        let input = monitor.inputs().nth(position).ok_or(RESIDUA_MONITOR_UNKNOWN_INPUT)?;
        Ok(residua_monitor_input {
            name: input.name().as_ptr().cast(),
            name_length: input.name().len(),
            is_boolean: input.is_boolean(),
        })
    })
}

/// The place of the input with this name. Fails with RESIDUA_MONITOR_UNKNOWN_INPUT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_monitor_position(
    monitor: Option<&residua_monitor>,
    name: *const c_char,
    position: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    ask(monitor, position, |monitor| {
        // SAFETY: the caller's promise.
        monitor.position(unsafe { bytes(name) }?).ok_or(RESIDUA_MONITOR_UNKNOWN_INPUT)
    })
}

/// The most steps that a check takes. A step handles one word or one decision.
#[unsafe(no_mangle)]
pub extern "C" fn residua_monitor_max_steps(
    monitor: Option<&residua_monitor>,
    steps: Option<&mut MaybeUninit<u64>>,
) -> residua_status {
    ask(monitor, steps, |monitor| Ok(monitor.max_steps()))
}

/// The words of working memory that a check needs.
#[unsafe(no_mangle)]
pub extern "C" fn residua_monitor_scratch_words(
    monitor: Option<&residua_monitor>,
    words: Option<&mut MaybeUninit<usize>>,
) -> residua_status {
    ask(monitor, words, |monitor| Ok(monitor.scratch_words()))
}

/// Puts named values into `values`, which has `count` places too, in the order of the inputs.
/// Fails with RESIDUA_MONITOR_UNKNOWN_INPUT, _REPEATED_INPUT or _MISSING_INPUT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_monitor_arrange(
    monitor: Option<&residua_monitor>,
    named: *const residua_named_value,
    count: usize,
    values: *mut MaybeUninit<i64>,
) -> residua_status {
    residua_status::of(open(monitor).and_then(|monitor| {
        // SAFETY: the caller's promise.
        let (named, values) = unsafe { (array(named, count)?, array_mut(values, count)?) };
        // SAFETY: the caller's promise.
        let name = |given: &residua_named_value| unsafe { bytes(given.name) };
        let place = |given| monitor.position(name(given)?).ok_or(RESIDUA_MONITOR_UNKNOWN_INPUT);
        for (at, given) in named.iter().enumerate() {
            place(given)?;
            if named.iter().take(at).any(|earlier| name(earlier) == name(given)) {
                return Err(RESIDUA_MONITOR_REPEATED_INPUT);
            }
        }
        if count < monitor.inputs().len() {
            return Err(RESIDUA_MONITOR_MISSING_INPUT);
        }
        for given in named {
            values.get_mut(place(given)?).ok_or(RESIDUA_MONITOR_MISSING_INPUT)?.write(given.value);
        }
        Ok(())
    }))
}

/// Whether the values, one per input, satisfy the formula. The verdict is exact for all values.
/// Fails with RESIDUA_MONITOR_INPUT_COUNT or _NOT_BOOLEAN; or with _SCRATCH if the monitor needs
/// more than RESIDUA_MONITOR_STACK_SCRATCH_WORDS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_monitor_check(
    monitor: Option<&residua_monitor>,
    values: *const i64,
    count: usize,
    verdict: Option<&mut MaybeUninit<bool>>,
) -> residua_status {
    // SAFETY: the caller's promise.
    ask(monitor, verdict, |monitor| Ok(monitor.check(unsafe { array(values, count) }?)?))
}

/// Like residua_monitor_check, in the caller's working memory, whose contents do not matter. Fails
/// with RESIDUA_MONITOR_SCRATCH if `words` is below residua_monitor_scratch_words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_monitor_check_in(
    monitor: Option<&residua_monitor>,
    values: *const i64,
    count: usize,
    scratch: *mut MaybeUninit<u32>,
    words: usize,
    verdict: Option<&mut MaybeUninit<bool>>,
) -> residua_status {
    ask(monitor, verdict, |monitor| {
        // SAFETY: the caller's promise.
        let (values, scratch) = unsafe { (array(values, count)?, array_mut(scratch, words)?) };
        let needed = monitor.scratch_words().min(scratch.len());
        let scratch = scratch.get_mut(..needed).unwrap_or_default();
        scratch.fill(MaybeUninit::new(0));
        // SAFETY: every word has just been written.
        let scratch = unsafe { &mut *(&raw mut *scratch as *mut [u32]) };
        Ok(monitor.check_in(values, scratch)?)
    })
}
