//! Panics at the worst time: in the middle of a log entry, and with a message that would panic if
//! it were formatted. The handler must still report the first panic, and end the run.

#![no_std]
#![no_main]

use core::fmt;

use residua_firmware::board;

struct Hostile;

impl fmt::Display for Hostile {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        panic!("the handler formatted the message")
    }
}

impl defmt::Format for Hostile {
    fn format(&self, _: defmt::Formatter<'_>) {
        defmt::println!("an entry within an entry");
        panic!("{self}")
    }
}

#[board::entry]
fn main() -> ! {
    defmt::println!("{}", Hostile);
    board::exit(0)
}
