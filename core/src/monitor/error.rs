//! Why an image or a check was refused.

use core::fmt;

/// Why a [`Monitor`](crate::Monitor) refused an image or some values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MonitorError {
    /// The bytes do not start with the magic number.
    NotAnImage,
    /// The image has this format version, which the reader does not know.
    Version(u32),
    /// There are fewer bytes than the image says.
    Truncated,
    /// There are more bytes than the image says.
    TrailingBytes,
    /// The checksum does not match.
    Checksum,
    /// The checksum matches, but the contents break the format.
    Malformed,
    /// There is not one value per input.
    InputCount,
    /// The name at this place among the caller's is not an input.
    UnknownInput(usize),
    /// The input at this place has no value.
    MissingInput(usize),
    /// The input at this place has several values.
    RepeatedInput(usize),
    /// The Boolean input at this place is neither 0 nor 1.
    NotBoolean(usize),
    /// The monitor needs more working memory than it was given.
    Scratch,
}

impl fmt::Display for MonitorError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotAnImage => out.write_str("not a monitor image"),
            Self::Version(version) => {
                let known = super::format::VERSION;
                write!(out, "the image has format version {version}; this reader knows {known}")
            }
            Self::Truncated => out.write_str("the image is truncated"),
            Self::TrailingBytes => out.write_str("there are bytes after the end of the image"),
            Self::Checksum => out.write_str("the image is damaged: its checksum does not match"),
            Self::Malformed => out.write_str("the image is malformed"),
            Self::InputCount => out.write_str("there must be one value per input"),
            Self::UnknownInput(at) => write!(out, "name {at} is not an input"),
            Self::MissingInput(at) => write!(out, "input {at} has no value"),
            Self::RepeatedInput(at) => write!(out, "input {at} has several values"),
            Self::NotBoolean(at) => write!(out, "input {at} is Boolean, so it must be 0 or 1"),
            Self::Scratch => out.write_str("the monitor needs more scratch memory"),
        }
    }
}

impl core::error::Error for MonitorError {}
