//! A faulty controller drives a simulated tank twice: alone, and then behind a shield that passes
//! on the safe command nearest to the controller's. The shield is `monitors/shield.smt2`.
//!
//! While the inflow is at most 160, every level in bounds has a safe command, so the shielded tank
//! never leaves them, whatever the controller does.

#![no_std]
#![no_main]

use core::ops::RangeInclusive;

use residua_firmware::board;
use residua_firmware::emitted::shield_choose;

const SAFE: RangeInclusive<i16> = 200..=800;
const TICKS: i16 = 120;

/// Stands in for the operator.
fn set_point(tick: i16) -> i16 {
    match tick {
        ..30 => 690,
        30..80 => 560,
        _ => 760,
    }
}

/// Opens the valve by a notch for each 32 that the level is too high.
fn control(level: i16, set_point: i16) -> i16 {
    // The planted fault: an error beyond 127 wraps around, and so changes its sign.
    let error = (level - set_point) as i8;
    (4 + i16::from(error) / 32).clamp(0, 8)
}

/// Returns the number of ticks out of bounds.
fn simulate(name: &str, shield: fn(i16, i16, i16) -> i16) -> usize {
    let (mut level, mut breaches) = (690, 0);
    for tick in 0..TICKS {
        let inflow = if (20..80).contains(&tick) { 150 } else { 100 };
        let wanted = control(level, set_point(tick));
        let valve = shield(level, inflow, wanted);
        defmt::println!("{=str} {} level {} wanted {} valve {}", name, tick, level, wanted, valve);
        let disturbance = tick * 37 % 41 - 20;
        level += inflow + disturbance - 25 * valve;
        breaches += usize::from(!SAFE.contains(&level));
    }
    breaches
}

#[board::entry]
fn main() -> ! {
    let alone = simulate("alone", |_, _, wanted| wanted);
    // With no safe command, which cannot happen here, the valve is opened fully.
    let shielded = simulate("shielded", |level, inflow, wanted| {
        shield_choose(level, inflow, wanted).unwrap_or(8)
    });
    defmt::info!("ticks out of bounds: {} alone, {} shielded", alone, shielded);
    board::exit((alone == 0 || shielded > 0).into())
}
