//! An admission check: each request becomes a question, which is solved under a fuel limit.

#![no_std]
#![no_main]

use residua::Solver;
use residua_firmware::admission::{Refusal, Schedule, Task};
use residua_firmware::board;

/// The fuel to spare while the system is busy, and while it is idle.
const BUSY: u64 = 100;
const IDLE: u64 = 5_000_000;

/// Stands in for requests that arrive at run time.
const REQUESTS: [(Task, u64); 6] = [
    (Task { period: 20, length: 4 }, IDLE),
    (Task { period: 30, length: 3 }, IDLE),
    (Task { period: 60, length: 2 }, BUSY),
    (Task { period: 60, length: 2 }, IDLE),
    (Task { period: 7, length: 1 }, IDLE),
    (Task { period: 120, length: 3 }, IDLE),
];

#[board::entry]
fn main() -> ! {
    let mut solver = defmt::unwrap!(Solver::new_in(board::take_arena()));
    let mut schedule = Schedule::default();
    for (task, fuel) in REQUESTS {
        match schedule.admit(&mut solver, task, fuel) {
            Ok(offset) => defmt::info!("{}: admitted at offset {}", task, offset),
            Err(Refusal::Undecided(reason)) => defmt::warn!("{}: put off ({})", task, reason),
            Err(Refusal::Fault(error)) => defmt::panic!("{}: {}", task, error),
            Err(refusal) => defmt::info!("{}: refused ({})", task, refusal),
        }
    }
    defmt::info!("{} tasks are scheduled", schedule.slots().len());
    board::exit(0)
}
