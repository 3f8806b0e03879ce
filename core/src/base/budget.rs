//! Fuel, stack and interrupt: the three ways, beside memory, in which work is cut short.
//!
//! One unit of fuel is one step of an inner loop, 10 to 25 nanoseconds on a desktop. What is
//! burnt never depends on the target, an address or the size of the arena.

use core::cell::Cell;

/// Why work ended early. Whatever was being changed when one arose must be dropped, unless its
/// type says that it survives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// As wide as a handle and never zero, so most results are returned in registers and test cheaply.
#[repr(u32)]
pub enum Stop {
    Memory = 1,
    Fuel,
    Stack,
    Interrupt,
    #[cfg(feature = "std")]
    Timeout,
    /// The fuel given to [`Budget::slice`] is spent.
    Slice,
    /// The turn is over. All that was under way survives, and goes on when it is called again.
    Pause,
    /// The method does not apply to this formula.
    Unsupported,
    /// A check of our own work failed.
    Internal,
}

impl Stop {
    /// Whether it is a limit on the whole call, and not on one method.
    #[cfg(feature = "theories")]
    pub fn ends_the_call(self) -> bool {
        use Stop::*;
        !matches!(self, Memory | Stack | Slice | Pause | Unsupported | Internal)
    }
}

pub type Res<T> = Result<T, Stop>;

#[cfg(feature = "std")]
pub use std::time::Instant;
#[cfg(not(feature = "std"))]
pub type Instant = core::convert::Infallible;

/// Whether paused work keeps its state. If not, it is stopped instead, and starts again.
pub const PAUSES: bool = cfg!(any(feature = "search", feature = "slices"));

/// The caller's hook.
pub trait Interrupt {
    /// Whether the caller wants work to stop.
    fn is_wanted(&self) -> bool;
}

/// Fuel between two polls of the interrupt hook.
const POLL_PERIOD: u64 = 1 << 14;
/// Calls of [`Budget::tick`] between two polls.
const TICK_PERIOD: u32 = 1 << 10;

pub struct Budget {
    /// Fuel that may burn before the limits are looked at again.
    credit: Cell<u32>,
    /// Fuel used once `credit` reaches zero.
    granted: Cell<u64>,
    fuel_end: Cell<u64>,
    slice_end: Cell<u64>,
    /// The fuel used at which the innermost turn ends, and at which the caller wants a pause.
    turn_end: Cell<u64>,
    pause_at: Cell<u64>,
    /// While paused work finds its place again: what it may still burn at no cost.
    resuming: Cell<usize>,
    polls: Cell<bool>,
    ticks: Cell<u32>,
    #[cfg(feature = "std")]
    deadline: Cell<Option<std::time::Instant>>,
    stack_base: Cell<usize>,
    stack_bytes: Cell<usize>,
    interrupt: Cell<Option<&'static dyn Interrupt>>,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    core::ptr::from_ref(core::hint::black_box(&marker)).addr()
}

impl Budget {
    pub fn new() -> Self {
        Self {
            credit: Cell::new(0),
            granted: Cell::new(0),
            fuel_end: Cell::new(u64::MAX),
            slice_end: Cell::new(u64::MAX),
            turn_end: Cell::new(u64::MAX),
            pause_at: Cell::new(u64::MAX),
            resuming: Cell::new(0),
            polls: Cell::new(false),
            ticks: Cell::new(0),
            #[cfg(feature = "std")]
            deadline: Cell::new(None),
            stack_base: Cell::new(0),
            stack_bytes: Cell::new(usize::MAX),
            interrupt: Cell::new(None),
        }
    }

    pub fn set_interrupt(&self, hook: Option<&'static dyn Interrupt>) {
        self.interrupt.set(hook);
    }

    /// Measures the stack from here on.
    #[inline]
    pub fn anchor_stack(&self, bytes: usize) {
        self.stack_base.set(stack_address());
        self.stack_bytes.set(bytes);
    }

    /// Allows `fuel` more units, during which the interrupt hook is polled if `polls`.
    #[inline]
    pub fn refuel(&self, fuel: u64, polls: bool) {
        let was_unlimited = !self.polls.get() && self.fuel_end.get() == u64::MAX;
        if was_unlimited && !polls && fuel == u64::MAX {
            return;
        }
        self.settle();
        self.fuel_end.set(self.granted.get().saturating_add(fuel));
        self.polls.set(polls);
    }

    /// Ends polled work once `timeout` has passed, and at `latest`.
    #[cfg(feature = "std")]
    pub fn start_clock(
        &self,
        timeout: Option<core::time::Duration>,
        latest: Option<std::time::Instant>,
    ) {
        let own = timeout.and_then(|timeout| std::time::Instant::now().checked_add(timeout));
        self.deadline.set(own.into_iter().chain(latest).min());
    }

    #[cfg(not(feature = "std"))]
    pub fn start_clock(&self, _: Option<core::time::Duration>, _: Option<Instant>) {}

    /// Runs `wait`, whose time does not count.
    #[cfg(feature = "smtlib")]
    pub fn off_the_clock<T>(&self, wait: impl FnOnce() -> T) -> T {
        #[cfg(feature = "std")]
        if let Some(deadline) = self.deadline.get() {
            let (start, result) = (std::time::Instant::now(), wait());
            self.deadline.set(deadline.checked_add(start.elapsed()));
            return result;
        }
        wait()
    }

    #[cold]
    fn poll(&self) -> Res<()> {
        if !self.polls.get() {
            return Ok(());
        }
        #[cfg(feature = "std")]
        if self.deadline.get().is_some_and(|deadline| std::time::Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        match self.interrupt.get() {
            Some(hook) if hook.is_wanted() => Err(Stop::Interrupt),
            _ => Ok(()),
        }
    }

    /// All fuel burnt so far.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn used(&self) -> u64 {
        self.granted.get() - u64::from(self.credit.get())
    }

    #[inline]
    fn settle(&self) {
        self.granted.set(self.used());
        self.credit.set(0);
    }

    #[inline]
    pub fn burn(&self, fuel: usize) -> Res<()> {
        match (self.credit.get() as usize).checked_sub(fuel) {
            Some(left) => {
                self.credit.set(left as u32);
                Ok(())
            }
            None => self.burn_past_credit(fuel),
        }
    }

    #[cold]
    fn burn_past_credit(&self, fuel: usize) -> Res<()> {
        if PAUSES && self.resuming.get() > fuel {
            self.resuming.set(self.resuming.get() - fuel);
            return self.tick();
        }
        let used = self.used().saturating_add(fuel as u64);
        self.granted.set(used);
        self.credit.set(0);
        let fuel_left = self.fuel_end.get().checked_sub(used).ok_or(Stop::Fuel)?;
        self.poll()?;
        let slice_left = self.slice_end.get().checked_sub(used).ok_or(Stop::Slice)?;
        let credit = POLL_PERIOD.min(fuel_left).min(slice_left);
        self.granted.set(used + credit);
        self.credit.set(credit as u32);
        Ok(())
    }

    /// One step of a long loop whose fuel is burnt elsewhere. It costs none, but lets the clock
    /// and the interrupt hook stop the loop.
    #[inline]
    pub fn tick(&self) -> Res<()> {
        self.ticks.set(self.ticks.get().wrapping_add(1));
        if self.ticks.get().is_multiple_of(TICK_PERIOD) { self.poll() } else { Ok(()) }
    }

    /// Every recursive function calls this first, as do enough others that less than 4 KiB of
    /// frames lie between two calls.
    #[inline]
    pub fn descend(&self) -> Res<()> {
        if self.stack_base.get().abs_diff(stack_address()) > self.stack_bytes.get() {
            return Err(Stop::Stack);
        }
        self.burn(1)
    }

    /// Sets the clock back, over work that is not to count.
    #[inline]
    pub fn set_used(&self, used: u64) {
        self.granted.set(used);
        self.credit.set(0);
    }

    /// Stops the clock while paused work goes back to its place. That is never more work than it
    /// took to get there.
    pub fn set_resuming(&self, is_resuming: bool) {
        self.resuming.set(0);
        if PAUSES && is_resuming {
            self.settle();
            self.resuming.set(self.used().min(u32::MAX.into()) as usize);
        }
    }

    #[inline]
    pub fn turn_end(&self) -> u64 {
        self.turn_end.get()
    }

    #[inline(never)]
    pub fn turn_left(&self) -> u64 {
        self.turn_end().saturating_sub(self.used())
    }

    pub fn set_turn_end(&self, used: u64) {
        self.turn_end.set(used);
    }

    pub fn set_pause(&self, used: u64) {
        self.pause_at.set(used);
    }

    /// The fuel used from which a pause is due.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn next_pause(&self) -> u64 {
        self.turn_end.get().min(self.pause_at.get())
    }

    /// A place where all callers, up to the nearest [`Budget::without_pauses`], can go on later.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn pause_point(&self) -> Res<()> {
        if PAUSES && self.used() >= self.next_pause() { Err(Stop::Pause) } else { Ok(()) }
    }

    pub fn without_pauses<T>(&self, work: impl FnOnce() -> T) -> T {
        if !PAUSES {
            return work();
        }
        let outer = self.swap_pauses([u64::MAX; 2]);
        let result = work();
        self.swap_pauses(outer);
        result
    }

    #[inline(never)]
    fn swap_pauses(&self, [turn_end, pause_at]: [u64; 2]) -> [u64; 2] {
        [self.turn_end.replace(turn_end), self.pause_at.replace(pause_at)]
    }

    /// Runs `work` on at most `fuel` units; `None` if they were not enough. Slices nest.
    pub fn slice<T>(&self, fuel: u64, work: impl FnOnce() -> Res<T>) -> Res<Option<T>> {
        let outer = self.open_slice(fuel);
        let (value, stop) = match work() {
            Ok(value) => (Some(value), Ok(())),
            Err(stop) => (None, Err(stop)),
        };
        self.close_slice(outer, stop)?;
        Ok(value)
    }

    /// Returns the end of the slice around it.
    #[inline(never)]
    fn open_slice(&self, fuel: u64) -> u64 {
        self.settle();
        self.slice_end.replace(self.slice_end.get().min(self.used().saturating_add(fuel)))
    }

    /// Passes on every stop but that of this slice.
    #[inline(never)]
    fn close_slice(&self, outer: u64, stop: Res<()>) -> Res<()> {
        self.slice_end.set(outer);
        if stop == Err(Stop::Slice) && self.used() <= outer { Ok(()) } else { stop }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(budget: &Budget) -> Res<()> {
        loop {
            budget.burn(1)?;
        }
    }

    #[test]
    fn fuel_is_exact() {
        let budget = Budget::new();
        budget.refuel(100_000, true);
        assert_eq!(spin(&budget), Err(Stop::Fuel));
        assert_eq!(budget.used(), 100_001);
    }

    #[test]
    fn the_slice_that_ran_out_is_the_one_that_reports() {
        let budget = Budget::new();
        assert_eq!(budget.slice(100, || budget.slice(10, || spin(&budget))), Ok(Some(None)));
        assert_eq!(budget.slice(10, || budget.slice(100, || spin(&budget))), Ok(None));
    }

    #[test]
    fn endless_recursion_stops() {
        fn dive(budget: &Budget) -> Res<u32> {
            budget.descend()?;
            Ok(core::hint::black_box(dive(budget)?) + 1)
        }
        let budget = Budget::new();
        budget.anchor_stack(10_000);
        assert_eq!(dive(&budget), Err(Stop::Stack));
    }
}
