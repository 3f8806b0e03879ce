//! Runs an SMT-LIB file of the host's, which it reads by semihosting. The command line is the fuel,
//! the arena's bytes and the file's path. The last line of the log is the stack that the run took.

#![no_std]
#![no_main]

use core::ffi::CStr;
use core::fmt::{self, Write};

use defmt::unwrap;
use residua::{Script, Solver};
use residua_firmware::{board, stack};
use semihosting::experimental::env;
use semihosting::{fs::File, io::Read};

struct HostFile {
    file: File,
    line: heapless::String<120>,
}

impl Write for HostFile {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for letter in text.chars() {
            if letter == '\n' || self.line.len() + letter.len_utf8() > self.line.capacity() {
                defmt::println!("{=str}", self.line.as_str());
                self.line.clear();
            }
            if letter != '\n' {
                self.line.write_char(letter)?;
            }
        }
        Ok(())
    }
}

impl Script for HostFile {
    fn read(&mut self, buffer: &mut [u8]) -> usize {
        unwrap!(self.file.read(buffer).ok(), "the file cannot be read")
    }

    fn stops_at_error(&self) -> bool {
        true
    }
}

/// The fuel, the bytes of the arena and the open file.
fn arguments() -> Option<(u64, usize, File)> {
    let arguments = env::args::<512>().ok()?;
    let mut words = (&arguments).map(Result::ok);
    let fuel = words.next()??.parse().ok()?;
    let bytes = words.next()??.parse().ok()?;
    let mut path = heapless::String::<512>::new();
    for word in words {
        write!(path, "{}{}", if path.is_empty() { "" } else { " " }, word?).ok()?;
    }
    path.push('\0').ok()?;
    Some((fuel, bytes, File::open(CStr::from_bytes_with_nul(path.as_bytes()).ok()?).ok()?))
}

#[board::entry]
fn main() -> ! {
    let (fuel, bytes, file) =
        unwrap!(arguments(), "expected the fuel, a size and a file that can be read");
    let mut script = HostFile { file, line: heapless::String::new() };
    let mut solver = unwrap!(Solver::new_in(&mut board::take_arena()[..bytes]));
    solver.set_fuel(Some(fuel));
    let mut outcome = Ok(());
    let used = stack::measure(&mut || outcome = solver.run_script(&mut script));
    defmt::println!("stack {}", used);
    board::exit(outcome.is_err().into())
}
