//! Errors and warnings. They are lent to the caller as they arise, and the first error ends the work.

use core::fmt::{self, Arguments};
use core::ops::Range;

use crate::base::budget::{Res, Stop};
use crate::base::mem::Cx;
use crate::codegen::source::write::Text;

/// An error or a warning about a [`Spec`](crate::Spec). It displays as one line, which starts with
/// the line and the column.
#[derive(Clone, Copy, Debug)]
pub struct Diagnostic<'d> {
    is_error: bool,
    text: &'d str,
    place: &'d str,
    message: &'d str,
    example: &'d str,
    help: &'d str,
}

impl Diagnostic<'_> {
    /// If not, it is a warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// The bytes of the text that it is about.
    pub fn span(&self) -> Range<usize> {
        let start = offset(self.text, self.place);
        start..start + self.place.len()
    }

    /// The cause.
    pub fn message(&self) -> &str {
        self.message
    }

    /// Values that show it, as in `speed = 0, cell[3] = 4201`.
    pub fn example(&self) -> Option<&str> {
        Some(self.example).filter(|it| !it.is_empty())
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        Some(self.help).filter(|it| !it.is_empty())
    }
}

impl fmt::Display for Diagnostic<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = &self.text[..self.span().start];
        let column = before.chars().rev().take_while(|&it| it != '\n').count() + 1;
        let level = if self.is_error { "error" } else { "warning" };
        write!(out, "{}:{column}: {level}: {}", before.split('\n').count(), self.message)?;
        self.example().map_or(Ok(()), |it| write!(out, ", as with {it}"))?;
        self.help().map_or(Ok(()), |it| write!(out, "; {it}"))
    }
}

/// Where a slice of the text starts. A place in the text is always such a slice.
pub fn offset(text: &str, place: &str) -> usize {
    place.as_ptr().addr() - text.as_ptr().addr()
}

#[derive(Clone, Copy)]
pub enum Failure {
    /// The caller has been given the error.
    Reported,
    Stop(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub type Outcome<T> = Result<T, Failure>;

pub struct Reporter<'r, 's, 'a> {
    pub cx: Cx<'a>,
    pub text: &'s str,
    pub report: &'r mut dyn FnMut(&Diagnostic<'_>),
}

impl<'s> Reporter<'_, 's, '_> {
    /// From the start of one place to the end of another.
    pub fn join(&self, first: &str, last: &str) -> &'s str {
        &self.text[offset(self.text, first)..offset(self.text, last) + last.len()]
    }

    /// The example and the help may be empty.
    pub fn say(
        &mut self,
        is_error: bool,
        place: &str,
        message: Arguments<'_>,
        [example, help]: [&str; 2],
    ) -> Res<()> {
        let message = Text::of(self.cx, message)?;
        (self.report)(&Diagnostic {
            is_error,
            text: self.text,
            place,
            message: message.as_str(),
            example,
            help,
        });
        Ok(())
    }

    pub fn error(&mut self, place: &str, message: Arguments<'_>, notes: [&str; 2]) -> Failure {
        self.say(true, place, message, notes).map_or_else(Failure::Stop, |()| Failure::Reported)
    }
}

/// Returns an error at a place. Help may follow the message, after a semicolon.
macro_rules! fail {
    ($reporter:expr, $place:expr, $message:literal) => {
        fail!($reporter, $place, $message; "")
    };
    ($reporter:expr, $place:expr, $message:literal; $help:expr) => {{
        let place = $place;
        return Err($reporter.error(place, format_args!($message), ["", $help]));
    }};
}

pub(super) use fail;
