//! Logs the flash, stack and instructions that the example monitors take on the STM32F405, as C
//! source and as images. The emulator's clock must count instructions.

#![no_std]
#![no_main]

use core::hint::black_box;
use core::ops::RangeInclusive;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use defmt::unwrap;
use residua::Monitor;
use residua_firmware::{board, stack};

/// A C function that the build script made.
struct Subject {
    name: &'static str,
    flash: u32,
    image: &'static [u8],
    /// Those of its inputs' type.
    values: RangeInclusive<i64>,
    /// Inputs for which the monitor is true.
    safe: &'static [i64],
    /// Calls it, or if the flag is not set a function of [`IDLE`] instructions.
    call: unsafe extern "C" fn(bool, *const i64) -> bool,
}

static SUBJECTS: &[Subject] = include!(concat!(env!("OUT_DIR"), "/subjects.rs"));

const IDLE: u32 = 2;
const CLIMBS: usize = 40;
const STEPS: usize = 250;

#[inline(never)]
fn ticks(work: &mut dyn FnMut()) -> u32 {
    let start = SYST::get_current();
    black_box(work)();
    start.wrapping_sub(SYST::get_current()) & 0xff_ffff
}

/// Counts instructions. The clock ticks several times in each, so one call is enough.
struct Clock {
    idle: u32,
    known: u32,
}

impl Clock {
    const ROUNDS: u32 = 100_000;

    fn start() -> Self {
        let mut clock = unwrap!(cortex_m::Peripherals::take()).SYST;
        clock.set_clock_source(SystClkSource::Core);
        clock.set_reload(0xff_ffff);
        clock.clear_current();
        clock.enable_counter();
        // SAFETY: it only counts a register down.
        let known = ticks(&mut || unsafe {
            core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) Self::ROUNDS => _, options(nomem, nostack));
        });
        defmt::assert!(known > 8 * Self::ROUNDS, "the clock is too slow");
        Self { idle: ticks(&mut || ()), known }
    }

    fn count(&self, work: &mut dyn FnMut()) -> u32 {
        let (ticks, known) =
            (u64::from(ticks(work).saturating_sub(self.idle)), u64::from(self.known));
        ((ticks * u64::from(2 * Self::ROUNDS) + known / 2) / known) as u32
    }
}

impl Subject {
    fn run(&self, real: bool, values: &[i64]) -> bool {
        defmt::assert!(values.len() == self.safe.len());
        // SAFETY: it reads one value for each input.
        unsafe { (self.call)(real, values.as_ptr()) }
    }

    /// The highest cost that is found by climbing from safe inputs, one changed input at a time.
    fn worst(&self, cost: &mut dyn FnMut(&[i64]) -> u32) -> u32 {
        let (mut rng, mut worst) = (fastrand::Rng::with_seed(1), 0);
        let (low, high) = (*self.values.start(), *self.values.end());
        for _ in 0..CLIMBS {
            let mut values: heapless::Vec<i64, 8> = self.safe.iter().copied().collect();
            let mut height = 0;
            for _ in 0..STEPS {
                let (at, reach) = (rng.usize(..values.len()), 1 << rng.u32(..32));
                let old = values[at];
                let new = [old + rng.i64(-reach..=reach), reach, old + rng.i64(-30..=30), 0];
                values[at] = new[rng.usize(..new.len())].clamp(low, high);
                match cost(&values) {
                    found if found >= height => height = found,
                    _ => values[at] = old,
                }
            }
            worst = worst.max(height);
        }
        worst
    }

    fn report_source(&self, clock: &Clock, monitor: &Monitor<'_>) -> (usize, u32) {
        let count = |real, values: &[i64]| {
            clock.count(&mut || _ = black_box(self.run(black_box(real), values)))
        };
        let idle = count(false, self.safe) - IDLE;
        let worst = self.worst(&mut |values| {
            let (found, is_safe) = (self.run(true, values), monitor.check(values) == Ok(true));
            defmt::assert!(
                found == is_safe || found && self.name.ends_with("choose"),
                "{}",
                values
            );
            count(true, values) - idle
        });
        let depth =
            |real| stack::measure(&mut || _ = self.worst(&mut |values| self.deep(real, values)));
        (depth(true) - depth(false), worst)
    }

    /// Calls it below a frame that is deeper than all others of the climb.
    #[inline(never)]
    fn deep(&self, real: bool, values: &[i64]) -> u32 {
        let frame = black_box([0u8; 512]);
        let verdict = self.run(real, values);
        black_box(&frame);
        verdict.into()
    }

    fn report(&self, clock: &Clock) {
        let monitor = unwrap!(Monitor::from_bytes(self.image));
        defmt::assert!(self.run(true, self.safe), "{=str}", self.name);
        let (source_stack, source_worst) = self.report_source(clock, &monitor);
        let mut load = || _ = black_box(Monitor::from_bytes(black_box(self.image)));
        let check = |values: &[i64]| _ = black_box(black_box(&monitor).check(black_box(values)));
        defmt::println!(
            "{=str} {} {} {} {} {} {} {}",
            self.name,
            self.flash,
            source_stack,
            source_worst,
            self.image.len(),
            stack::measure(&mut || check(self.safe)).max(stack::measure(&mut load)),
            self.worst(&mut |values| clock.count(&mut || check(values))),
            clock.count(&mut load),
        );
    }
}

#[board::entry]
fn main() -> ! {
    let clock = Clock::start();
    SUBJECTS.iter().for_each(|subject| subject.report(&clock));
    board::exit(0)
}
