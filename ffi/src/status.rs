//! The one result type: its numbers, its messages, and the Rust errors that it stands for.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;

use residua::MonitorError;
#[cfg(feature = "solver")]
use residua::{Error, Reason};

use self::residua_status::*;
use crate::numbered::{Numbered, look_up, number};

/// How a call ended. Later versions may add statuses; no number ever changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
// A build without a feature never gives its statuses.
#[allow(dead_code)]
pub enum residua_status {
    /// Success.
    RESIDUA_OK = 0,
    /// The buffer is full, or the cap on the heap is reached.
    RESIDUA_LIMIT_MEMORY = 1,
    /// The fuel is spent.
    RESIDUA_LIMIT_FUEL = 2,
    /// The stack budget is spent.
    RESIDUA_LIMIT_STACK = 3,
    /// The timeout or the deadline has passed.
    RESIDUA_LIMIT_TIMEOUT = 4,
    /// residua_solver_interrupt was called, or the interrupt hook asked to stop.
    RESIDUA_LIMIT_INTERRUPTED = 5,
    /// The chosen engine, or every engine in this build, does not apply to the question.
    RESIDUA_LIMIT_INCOMPLETE = 6,
    /// The solver's check of its own work failed. This is a bug.
    RESIDUA_LIMIT_INTERNAL = 7,
    /// A pointer that is needed is NULL.
    RESIDUA_ERROR_NULL = 100,
    /// A number that its enum lacks, a name that is not UTF-8, or a misaligned or overlong array.
    RESIDUA_ERROR_BAD_ARGUMENT = 101,
    /// A callback called the solver that is running it.
    RESIDUA_ERROR_BUSY = 102,
    /// A handle that was not given out, or one from a closed scope.
    RESIDUA_ERROR_BAD_HANDLE = 103,
    /// An integer where a formula is needed, or the other way round.
    RESIDUA_ERROR_WRONG_SORT = 104,
    /// Something other than a variable, where one is needed.
    RESIDUA_ERROR_NOT_VARIABLE = 105,
    /// A product of two unknowns, or a divisor that is not a constant.
    RESIDUA_ERROR_NOT_LINEAR = 106,
    /// A divisor of zero.
    RESIDUA_ERROR_DIVISION_BY_ZERO = 107,
    /// Text that is not a decimal integer.
    RESIDUA_ERROR_BAD_NUMERAL = 108,
    /// A pop with no open scope.
    RESIDUA_ERROR_NO_SCOPE = 109,
    /// The last check did not say sat, or the assertions have changed since.
    RESIDUA_ERROR_NO_MODEL = 110,
    /// The last check did not say unsat, or the assertions have changed since.
    RESIDUA_ERROR_NO_CORE = 111,
    /// The value does not fit 64 bits.
    RESIDUA_ERROR_OVERFLOW = 112,
    /// A command of a script failed, and the output says why. Other commands took effect.
    RESIDUA_ERROR_SCRIPT = 113,
    /// No constant has this name.
    RESIDUA_ERROR_UNKNOWN_NAME = 114,
    /// The caller's array is too short. The length that it needs has been written.
    RESIDUA_ERROR_CAPACITY = 115,
    /// Two constants have one name, so they cannot both be inputs of a monitor.
    RESIDUA_ERROR_REPEATED_NAME = 116,
    /// The picture would be larger than the caller allows.
    RESIDUA_ERROR_TOO_LARGE = 117,
    /// A part of a datatype is out of place, or the datatype has no value.
    RESIDUA_ERROR_BAD_DATATYPE = 118,
    /// A pattern holds something other than an application, or lacks a variable.
    RESIDUA_ERROR_BAD_PATTERN = 119,
    /// There is no proof: the answer needs functions, arrays or other sorts.
    RESIDUA_ERROR_PROOF_THEORIES = 120,
    /// There is no proof: the answer needs a product, or division by an unknown or zero.
    RESIDUA_ERROR_PROOF_PRODUCTS = 121,
    /// There is no proof: the answer needs bitwise operators.
    RESIDUA_ERROR_PROOF_BITWISE = 122,
    /// There is no proof: the answer needs a term that is not standard SMT-LIB.
    RESIDUA_ERROR_PROOF_SPELLING = 123,
    /// There is no proof: the prover gave up on an answer that other methods reached.
    RESIDUA_ERROR_PROOF_EFFORT = 124,
    /// A set or a monitor needs bounds on a variable of a product, and there are none.
    RESIDUA_ERROR_UNBOUNDED = 125,
    /// The bytes do not start with the magic number.
    RESIDUA_MONITOR_NOT_AN_IMAGE = 200,
    /// The image has a format version that this reader does not know.
    RESIDUA_MONITOR_VERSION = 201,
    /// There are fewer bytes than the image says.
    RESIDUA_MONITOR_TRUNCATED = 202,
    /// There are more bytes than the image says.
    RESIDUA_MONITOR_TRAILING_BYTES = 203,
    /// The checksum does not match.
    RESIDUA_MONITOR_CHECKSUM = 204,
    /// The checksum matches, but the contents break the format.
    RESIDUA_MONITOR_MALFORMED = 205,
    /// There is not one value per input.
    RESIDUA_MONITOR_INPUT_COUNT = 206,
    /// No input has this name or place.
    RESIDUA_MONITOR_UNKNOWN_INPUT = 207,
    /// An input has no value.
    RESIDUA_MONITOR_MISSING_INPUT = 208,
    /// An input has several values.
    RESIDUA_MONITOR_REPEATED_INPUT = 209,
    /// A Boolean input is neither 0 nor 1.
    RESIDUA_MONITOR_NOT_BOOLEAN = 210,
    /// The monitor needs more working memory than it was given.
    RESIDUA_MONITOR_SCRATCH = 211,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_status {}

#[cfg(feature = "solver")]
const LAST_ERROR: residua_status = RESIDUA_ERROR_UNBOUNDED;

/// Every status. Only the calls that give messages refer to it, so firmware need not link it.
static MESSAGES: &[(residua_status, &CStr)] = &[
    (RESIDUA_OK, c"success"),
    (RESIDUA_LIMIT_MEMORY, c"the memory limit was reached"),
    (RESIDUA_LIMIT_FUEL, c"the fuel limit was reached"),
    (RESIDUA_LIMIT_STACK, c"the stack limit was reached"),
    (RESIDUA_LIMIT_TIMEOUT, c"the timeout was reached"),
    (RESIDUA_LIMIT_INTERRUPTED, c"interrupted"),
    (RESIDUA_LIMIT_INCOMPLETE, c"no available engine applies to this question"),
    (RESIDUA_LIMIT_INTERNAL, c"internal error: a check of the solver's own work failed"),
    (RESIDUA_ERROR_NULL, c"a pointer is NULL"),
    (RESIDUA_ERROR_BAD_ARGUMENT, c"an argument is out of range, or a name is not UTF-8"),
    (RESIDUA_ERROR_BUSY, c"a callback called the solver that is running it"),
    (RESIDUA_ERROR_BAD_HANDLE, c"the handle was not given out, or its scope is closed"),
    (RESIDUA_ERROR_WRONG_SORT, c"a term has the wrong sort"),
    (RESIDUA_ERROR_NOT_VARIABLE, c"a term is not a variable"),
    (RESIDUA_ERROR_NOT_LINEAR, c"the term is not linear"),
    (RESIDUA_ERROR_DIVISION_BY_ZERO, c"the divisor is zero"),
    (RESIDUA_ERROR_BAD_NUMERAL, c"the text is not a decimal integer"),
    (RESIDUA_ERROR_NO_SCOPE, c"there is no scope to pop"),
    (
        RESIDUA_ERROR_NO_MODEL,
        c"there is no model: the last check was not sat, or assertions have changed",
    ),
    (
        RESIDUA_ERROR_NO_CORE,
        c"there is no core: the last check was not unsat, or assertions have changed",
    ),
    (RESIDUA_ERROR_OVERFLOW, c"the value does not fit 64 bits"),
    (RESIDUA_ERROR_SCRIPT, c"a command of the script failed"),
    (RESIDUA_ERROR_UNKNOWN_NAME, c"no constant has this name"),
    (RESIDUA_ERROR_CAPACITY, c"the array is too short"),
    (RESIDUA_ERROR_REPEATED_NAME, c"two constants have the same name"),
    (RESIDUA_ERROR_TOO_LARGE, c"the picture is larger than its limit"),
    #[cfg(feature = "theories")]
    (
        RESIDUA_ERROR_BAD_DATATYPE,
        c"a part of a datatype is out of place, or the datatype has no value",
    ),
    #[cfg(feature = "theories")]
    (RESIDUA_ERROR_BAD_PATTERN, c"a pattern is no application, or lacks a variable"),
    #[cfg(feature = "proof")]
    (
        RESIDUA_ERROR_PROOF_THEORIES,
        c"there is no proof: the answer needs functions, arrays or other sorts",
    ),
    #[cfg(feature = "proof")]
    (
        RESIDUA_ERROR_PROOF_PRODUCTS,
        c"there is no proof: the answer needs a product, or division by an unknown or zero",
    ),
    #[cfg(feature = "proof")]
    (RESIDUA_ERROR_PROOF_BITWISE, c"there is no proof: the answer needs bitwise operators"),
    #[cfg(feature = "proof")]
    (
        RESIDUA_ERROR_PROOF_SPELLING,
        c"there is no proof: the answer needs a term that is not standard SMT-LIB",
    ),
    #[cfg(feature = "proof")]
    (
        RESIDUA_ERROR_PROOF_EFFORT,
        c"there is no proof: the prover gave up on an answer that other methods reached",
    ),
    (RESIDUA_ERROR_UNBOUNDED, c"a variable of a product has no bounds"),
    (RESIDUA_MONITOR_NOT_AN_IMAGE, c"not a monitor image"),
    (RESIDUA_MONITOR_VERSION, c"the image has a format version that this reader does not know"),
    (RESIDUA_MONITOR_TRUNCATED, c"the image is truncated"),
    (RESIDUA_MONITOR_TRAILING_BYTES, c"there are bytes after the end of the image"),
    (RESIDUA_MONITOR_CHECKSUM, c"the image is damaged: its checksum does not match"),
    (RESIDUA_MONITOR_MALFORMED, c"the image is malformed"),
    (RESIDUA_MONITOR_INPUT_COUNT, c"there must be one value per input"),
    (RESIDUA_MONITOR_UNKNOWN_INPUT, c"there is no such input"),
    (RESIDUA_MONITOR_MISSING_INPUT, c"an input has no value"),
    (RESIDUA_MONITOR_REPEATED_INPUT, c"an input has several values"),
    (RESIDUA_MONITOR_NOT_BOOLEAN, c"a Boolean input is neither 0 nor 1"),
    (RESIDUA_MONITOR_SCRATCH, c"the monitor needs more scratch memory"),
];

impl residua_status {
    pub(crate) fn of(outcome: Result<(), Self>) -> Self {
        outcome.err().unwrap_or(RESIDUA_OK)
    }

    /// The status of a solver's call that has this number, if there is one.
    #[cfg(feature = "solver")]
    pub(crate) fn numbered(number: u32) -> Option<Self> {
        let is_known = number <= RESIDUA_LIMIT_INTERNAL as u32
            || (RESIDUA_ERROR_NULL as u32..=LAST_ERROR as u32).contains(&number);
        // SAFETY: limits and errors are each numbered without gaps, as a test below shows.
        is_known.then(|| unsafe { core::mem::transmute::<u32, Self>(number) })
    }

    pub(crate) fn message(status: MaybeUninit<Self>) -> &'static CStr {
        look_up(status, MESSAGES).unwrap_or(c"not a status")
    }
}

/// A phrase for people, for any number. It lasts for good.
#[unsafe(no_mangle)]
pub extern "C" fn residua_status_message(status: MaybeUninit<residua_status>) -> *const c_char {
    residua_status::message(status).as_ptr()
}

/// Whether the status is a RESIDUA_LIMIT_ one: the call was right, but its work ended early.
#[unsafe(no_mangle)]
pub extern "C" fn residua_status_is_limit(status: MaybeUninit<residua_status>) -> bool {
    (RESIDUA_LIMIT_MEMORY as u32..RESIDUA_ERROR_NULL as u32).contains(&number(status))
}

#[cfg(feature = "solver")]
impl From<Error> for residua_status {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit(Reason::Memory) => RESIDUA_LIMIT_MEMORY,
            Error::Limit(Reason::Fuel) => RESIDUA_LIMIT_FUEL,
            Error::Limit(Reason::Stack) => RESIDUA_LIMIT_STACK,
            Error::Limit(Reason::Timeout) => RESIDUA_LIMIT_TIMEOUT,
            Error::Limit(Reason::Interrupted) => RESIDUA_LIMIT_INTERRUPTED,
            Error::Limit(Reason::Incomplete) => RESIDUA_LIMIT_INCOMPLETE,
            Error::BadHandle => RESIDUA_ERROR_BAD_HANDLE,
            Error::WrongSort => RESIDUA_ERROR_WRONG_SORT,
            Error::NotVariable => RESIDUA_ERROR_NOT_VARIABLE,
            Error::NotLinear => RESIDUA_ERROR_NOT_LINEAR,
            Error::DivisionByZero => RESIDUA_ERROR_DIVISION_BY_ZERO,
            Error::BadNumeral => RESIDUA_ERROR_BAD_NUMERAL,
            Error::NoScope => RESIDUA_ERROR_NO_SCOPE,
            Error::NoModel => RESIDUA_ERROR_NO_MODEL,
            Error::NoCore => RESIDUA_ERROR_NO_CORE,
            Error::Overflow => RESIDUA_ERROR_OVERFLOW,
            Error::RepeatedName => RESIDUA_ERROR_REPEATED_NAME,
            Error::Script => RESIDUA_ERROR_SCRIPT,
            Error::TooLarge => RESIDUA_ERROR_TOO_LARGE,
            #[cfg(feature = "theories")]
            Error::BadDatatype => RESIDUA_ERROR_BAD_DATATYPE,
            #[cfg(feature = "theories")]
            Error::BadPattern => RESIDUA_ERROR_BAD_PATTERN,
            #[cfg(feature = "theories")]
            Error::Unbounded => RESIDUA_ERROR_UNBOUNDED,
            #[cfg(feature = "proof")]
            Error::NoProof(residua::Obstacle::Theories) => RESIDUA_ERROR_PROOF_THEORIES,
            #[cfg(feature = "proof")]
            Error::NoProof(residua::Obstacle::Products) => RESIDUA_ERROR_PROOF_PRODUCTS,
            #[cfg(feature = "proof")]
            Error::NoProof(residua::Obstacle::Bitwise) => RESIDUA_ERROR_PROOF_BITWISE,
            #[cfg(feature = "proof")]
            Error::NoProof(residua::Obstacle::Spelling) => RESIDUA_ERROR_PROOF_SPELLING,
            #[cfg(feature = "proof")]
            Error::NoProof(residua::Obstacle::Effort) => RESIDUA_ERROR_PROOF_EFFORT,
            _ => RESIDUA_LIMIT_INTERNAL,
        }
    }
}

impl From<MonitorError> for residua_status {
    fn from(error: MonitorError) -> Self {
        match error {
            MonitorError::NotAnImage => RESIDUA_MONITOR_NOT_AN_IMAGE,
            MonitorError::Version(_) => RESIDUA_MONITOR_VERSION,
            MonitorError::Truncated => RESIDUA_MONITOR_TRUNCATED,
            MonitorError::TrailingBytes => RESIDUA_MONITOR_TRAILING_BYTES,
            MonitorError::Checksum => RESIDUA_MONITOR_CHECKSUM,
            MonitorError::InputCount => RESIDUA_MONITOR_INPUT_COUNT,
            MonitorError::UnknownInput(_) => RESIDUA_MONITOR_UNKNOWN_INPUT,
            MonitorError::MissingInput(_) => RESIDUA_MONITOR_MISSING_INPUT,
            MonitorError::RepeatedInput(_) => RESIDUA_MONITOR_REPEATED_INPUT,
            MonitorError::NotBoolean(_) => RESIDUA_MONITOR_NOT_BOOLEAN,
            MonitorError::Scratch => RESIDUA_MONITOR_SCRATCH,
            _ => RESIDUA_MONITOR_MALFORMED,
        }
    }
}

#[cfg(all(test, feature = "solver"))]
mod tests {
    use super::*;

    #[test]
    fn poison_holds_exactly_the_statuses_of_solvers() {
        for number in 0..RESIDUA_MONITOR_NOT_AN_IMAGE as u32 {
            let listed = MESSAGES.iter().map(|row| row.0).find(|&status| status as u32 == number);
            assert_eq!(residua_status::numbered(number), listed);
        }
    }

    #[test]
    fn c_and_rust_word_a_failure_alike() {
        use {Error::*, Reason::*};
        let limits = [Memory, Fuel, Stack, Timeout, Interrupted, Incomplete, Internal].map(Limit);
        let of_terms = [BadHandle, WrongSort, NotVariable, NotLinear, DivisionByZero, BadNumeral];
        let others = [NoScope, NoModel, NoCore, Overflow, RepeatedName, Script, TooLarge];
        for error in limits.into_iter().chain(of_terms).chain(others) {
            let message = residua_status::message(MaybeUninit::new(error.into()));
            assert_eq!(message.to_str(), Ok(error.message()));
        }
    }
}
