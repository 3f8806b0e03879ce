//! How the command ends when it fails.

use std::io::{self, Write};
use std::path::Path;

pub enum Failure {
    /// An `(error ...)` line, or a marked line of a specification, has already said why.
    Reported,
    /// Bad input, or work that outgrew a limit.
    Input(String),
    Usage(String),
    /// The limit of `-memory:` was met, which z3 reports in its own way.
    OutOfMemory,
    /// Standard output takes no more.
    Output(io::Error),
}

impl Failure {
    /// A file cannot be read or written.
    pub fn of_file(path: &Path, error: &io::Error) -> Self {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "no such file".to_owned(),
            io::ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
            io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
            _ => error.to_string(),
        };
        Self::Input(format!("{}: {cause}", path.display()))
    }

    /// Making a set or a monitor failed. If a term is to blame, this names it.
    pub fn of_refusal(solver: &residua::Solver<'_>, error: residua::Error) -> Self {
        use residua::{Error, Reason};
        let mut term = String::new();
        if solver.refused_term(&mut term).is_ok() && !term.is_empty() {
            return Self::Input(match error {
                Error::Unbounded => {
                    format!("`{term}` has no bounds, which a non-linear term needs here")
                }
                Error::NotLinear => format!("`{term}` can have a negative exponent, or be 0⁰"),
                Error::DivisionByZero => format!("the divisor `{term}` can be zero"),
                Error::Limit(Reason::Incomplete) => {
                    format!("`{term}` is not supported here, only arithmetic and enumerations")
                }
                _ => return error.into(),
            });
        }
        error.into()
    }

    /// Gives the exit status.
    pub fn report(self) -> u8 {
        let (status, message) = match self {
            Self::Reported => return 1,
            Self::OutOfMemory => {
                _ = writeln!(io::stderr(), "(error \"out of memory\")");
                return 101;
            }
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return 0;
            }
            Self::Output(error) => (1, format!("cannot write the output: {error}")),
            Self::Input(message) => (1, message),
            Self::Usage(message) => (2, message),
        };
        _ = writeln!(io::stderr(), "residua: {message}");
        status
    }
}

impl From<residua::Error> for Failure {
    fn from(error: residua::Error) -> Self {
        Self::Input(Self::describe(error))
    }
}

impl Failure {
    /// A limit comes with the flag that sets it.
    pub fn describe(error: residua::Error) -> String {
        let flag = match error {
            residua::Error::Limit(residua::Reason::Memory) => " (--memory)",
            residua::Error::Limit(residua::Reason::Fuel) => " (--fuel)",
            residua::Error::Limit(residua::Reason::Timeout) => " (--timeout)",
            _ => "",
        };
        format!("{error}{flag}")
    }
}
