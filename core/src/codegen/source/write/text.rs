//! Text in the arena, which `write!` can append to.

use core::fmt;

use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List};

pub struct Text<'a> {
    bytes: List<'a, u8>,
    failure: Stop,
}

impl<'a> Text<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { bytes: List::new(cx), failure: Stop::Internal }
    }

    pub fn of(cx: Cx<'a>, arguments: fmt::Arguments<'_>) -> Res<Self> {
        let mut text = Self::new(cx);
        text.write_fmt(arguments).map(|()| text)
    }

    pub fn push(&mut self, text: &str) -> Res<()> {
        self.bytes.cx().burn(1 + text.len() / 16)?;
        self.bytes.extend_from_slice(text.as_bytes())
    }

    /// Appends the separator, unless the text is empty.
    pub fn separate(&mut self, separator: &str) -> Res<()> {
        if self.bytes.is_empty() { Ok(()) } else { self.push(separator) }
    }

    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Res<()> {
        fmt::write(self, arguments).map_err(|_| self.failure)
    }

    pub fn cx(&self) -> Cx<'a> {
        self.bytes.cx()
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes).unwrap_or_default()
    }
}

impl fmt::Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text).map_err(|stop| {
            self.failure = stop;
            fmt::Error
        })
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

/// Like `format!`, in the arena.
macro_rules! text {
    ($cx:expr, $($format:tt)*) => {
        $crate::codegen::source::write::Text::of($cx, format_args!($($format)*))
    };
}

/// Appends some lines, each of which is a format, or returns the failure.
macro_rules! lines {
    ($text:expr, $($line:literal)*) => {{ $(writeln!($text, $line)?;)* }};
}

pub(crate) use {lines, text};
