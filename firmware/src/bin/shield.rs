//! A hasty controller drives a simulated hoist twice: alone, and then behind a shield that passes
//! on the safe command nearest to the controller's. The shield is `specs/hoist.rsd`.
//!
//! It allows only commands after which the hoist can still be stopped in time, so the shielded one
//! never leaves its bounds, whatever the controller does.

#![no_std]
#![no_main]

use core::ops::RangeInclusive;

use residua_firmware::board;
use residua_firmware::specs::Hoist;

const SAFE: RangeInclusive<i16> = 200..=1000;
const TICKS: i16 = 120;

/// Stands in for the operator.
fn floor(tick: i16) -> i16 {
    if (45..90).contains(&tick) { 230 } else { 970 }
}

/// The planted fault: it goes flat out until it is nearly there, and so brakes too late.
fn control(height: i16, speed: i8, floor: i16) -> i8 {
    let aim = ((floor - height) / 2).clamp(-22, 22) as i8;
    (aim - speed).clamp(-3, 3)
}

/// Returns the number of ticks out of bounds.
fn simulate(name: &str, shield: fn(i16, i8, i8) -> i8) -> usize {
    let (mut height, mut speed, mut breaches) = (500, 0, 0);
    for tick in 0..TICKS {
        let wanted = control(height, speed, floor(tick));
        let drive = shield(height, speed, wanted);
        defmt::println!(
            "{=str} {} height {} wanted {} drive {}",
            name,
            tick,
            height,
            wanted,
            drive
        );
        let load = (tick * 37 % 41 % 3 - 1) as i8;
        (height, speed) = (height + i16::from(speed), speed + drive + load);
        breaches += usize::from(!SAFE.contains(&height));
    }
    breaches
}

#[board::entry]
fn main() -> ! {
    let alone = simulate("alone", |_, _, wanted| wanted);
    let shielded = simulate("shielded", |height, speed, wanted| {
        let mut hoist = Hoist { height, speed, wanted, drive: 0 };
        // With no safe command, which cannot happen here, it brakes.
        if hoist.solve() { hoist.drive } else { -speed.clamp(-3, 3) }
    });
    defmt::info!("ticks out of bounds: {} alone, {} shielded", alone, shielded);
    board::exit((alone == 0 || shielded > 0).into())
}
