//! How calls fail.

use core::fmt;

use crate::base::budget::Stop;
pub use crate::solver::Reason;

/// A failed call. It changed nothing, and the solver stays usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Work ended early.
    Limit(Reason),
    /// A handle that was not given out, or one from a closed scope.
    BadHandle,
    /// An integer where a formula is needed, or the other way round.
    WrongSort,
    /// Something other than a variable, where one is needed.
    NotVariable,
    /// A product of two unknowns, or a divisor that is not a constant.
    NotLinear,
    /// A divisor of zero, or one that is zero in some solution of a set or a monitor.
    DivisionByZero,
    /// Text that is not a decimal integer.
    BadNumeral,
    /// A pop with no open scope.
    NoScope,
    /// The last check did not say `sat`, or the assertions have changed since.
    NoModel,
    /// The last check did not say `unsat`, or the assertions have changed since.
    NoCore,
    /// The value does not fit an `i64`, or the type that was asked for.
    Overflow,
    /// The caller's writer failed.
    Write,
    /// Two constants have one name, so they cannot both be inputs of a monitor.
    RepeatedName,
    /// A command of a script failed, and the output says why. Other commands took effect.
    Script,
    /// The picture would be larger than the caller allows.
    TooLarge,
    /// A part of a datatype is out of place, or the datatype has no value.
    #[cfg(feature = "theories")]
    BadDatatype,
    /// A pattern holds something other than an application, or lacks a variable.
    #[cfg(feature = "theories")]
    BadPattern,
    /// The last check said `unsat`, but proofs do not cover it.
    #[cfg(feature = "proof")]
    NoProof(crate::proof::certificate::Obstacle),
    /// No declared constant has a name that was given.
    #[cfg(feature = "codegen")]
    UnknownName,
    /// A set or a monitor needs bounds on a variable of a product, and there are none.
    #[cfg(feature = "theories")]
    Unbounded,
    /// A specification has an error, which was reported.
    #[cfg(feature = "spec")]
    Spec,
    /// Text that is no value of its field's type.
    #[cfg(feature = "spec")]
    BadValue,
}

impl Error {
    /// A phrase for people.
    pub fn message(self) -> &'static str {
        match self {
            Self::Limit(reason) => reason.message(),
            Self::BadHandle => "the handle was not given out, or its scope is closed",
            Self::WrongSort => "a term has the wrong sort",
            Self::NotVariable => "a term is not a variable",
            Self::NotLinear => "the term is not linear",
            Self::DivisionByZero => "the divisor is zero",
            Self::BadNumeral => "the text is not a decimal integer",
            Self::NoScope => "there is no scope to pop",
            Self::NoModel => {
                "there is no model: the last check was not sat, or assertions have changed"
            }
            Self::NoCore => {
                "there is no core: the last check was not unsat, or assertions have changed"
            }
            Self::Overflow => "the value does not fit 64 bits",
            Self::Script => "a command of the script failed",
            Self::RepeatedName => "two constants have the same name",
            Self::TooLarge => "the picture is larger than its limit",
            #[cfg(feature = "codegen")]
            Self::UnknownName => "no constant has the name that was given",
            #[cfg(feature = "theories")]
            Self::BadDatatype => {
                "a part of a datatype is out of place, or the datatype has no value"
            }
            #[cfg(feature = "theories")]
            Self::BadPattern => "a pattern is no application, or lacks a variable",
            #[cfg(feature = "proof")]
            Self::NoProof(obstacle) => obstacle.message(),
            #[cfg(feature = "theories")]
            Self::Unbounded => "a variable of a product has no bounds",
            #[cfg(feature = "spec")]
            Self::Spec => "the specification has an error",
            #[cfg(feature = "spec")]
            Self::BadValue => "the text is no value of the field's type",
            Self::Write => "the output could not be written",
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Limit(Reason::of(stop))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.message())
    }
}

impl core::error::Error for Error {}
