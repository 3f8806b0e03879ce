//! Logs the stack and the instructions that the example monitors take, on the STM32F405. The
//! emulator's clock must count instructions.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use residua::Monitor;
use residua_firmware::{board, images, stack};

const REPEATS: u32 = 200;

/// Clock ticks for [`REPEATS`] calls.
#[inline(never)]
fn ticks(work: &mut dyn FnMut()) -> u64 {
    let start = SYST::get_current();
    for _ in 0..REPEATS {
        black_box(&mut *work)();
    }
    u64::from(start.wrapping_sub(SYST::get_current()) & 0xff_ffff)
}

/// Instructions in one call, by comparison with a loop of known length.
fn instructions(work: &mut dyn FnMut()) -> u64 {
    const ROUNDS: u32 = 10_000;
    // SAFETY: it only counts a register down.
    let mut known = || unsafe {
        core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) ROUNDS => _, options(nomem, nostack));
    };
    let idle = ticks(&mut || ());
    (ticks(work) - idle) * u64::from(2 * ROUNDS) / (ticks(&mut known) - idle)
}

fn report(name: &str, image: &[u8], typical: [i64; 3], extreme: [i64; 3]) {
    let monitor = defmt::unwrap!(Monitor::from_bytes(image));
    let mut load = || _ = black_box(Monitor::from_bytes(black_box(image)));
    let check = |values: &[i64]| _ = black_box(black_box(&monitor).check(black_box(values)));
    defmt::assert!(monitor.check(&typical).is_ok());
    defmt::println!(
        "{=str} {} {} {} {} {} {}",
        name,
        image.len(),
        monitor.max_steps(),
        instructions(&mut || check(&typical)),
        instructions(&mut || check(&extreme)),
        instructions(&mut load),
        stack::measure(&mut || check(&extreme)).max(stack::measure(&mut load)),
    );
}

#[board::entry]
fn main() -> ! {
    let mut clock = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
    clock.set_clock_source(SystClkSource::Core);
    clock.set_reload(0xff_ffff);
    clock.clear_current();
    clock.enable_counter();
    report("tank", images::TANK, [500, 100, 4], [i64::MAX, i64::MIN, 4]);
    report("region", images::REGION, [0x4000, 1000, 0x8000], [1 << 62, 1 << 61, i64::MAX]);
    board::exit(0)
}
