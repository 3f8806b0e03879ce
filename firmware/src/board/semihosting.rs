//! The log's way out under a debugger.

use semihosting::io::{Stdout, Write, stdout};
pub use semihosting::process::exit;

pub struct Port(Option<Stdout>);

impl Port {
    pub fn open() -> Self {
        Self(stdout().ok())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        if let Some(out) = &mut self.0 {
            _ = out.write_all(bytes);
        }
    }
}
