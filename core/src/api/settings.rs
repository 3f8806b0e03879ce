//! Limits, and the choice of engines and rules.

use super::{Engine, Error, Solver, Technique};
use crate::solver::Options;

impl<'m> Solver<'m> {
    fn configure(&mut self, change: impl FnOnce(&mut Options)) {
        self.home.with_mut(|state| change(&mut state.core.options));
    }

    /// Limits the work of each check, query and script command. Fuel is deterministic: with one
    /// version and enough memory, equal calls on equal fuel end alike on every machine. A desktop
    /// burns roughly 60 million units a second.
    pub fn set_fuel(&mut self, fuel: Option<u64>) {
        self.configure(|options| options.fuel = fuel.unwrap_or(u64::MAX));
    }

    /// Limits the time of each check, query and script command.
    #[cfg(feature = "std")]
    pub fn set_timeout(&mut self, timeout: Option<core::time::Duration>) {
        self.configure(|options| options.timeout = timeout);
    }

    /// Ends every check, query and script command at this moment, whatever the timeout.
    #[cfg(feature = "std")]
    pub fn set_deadline(&mut self, deadline: Option<std::time::Instant>) {
        self.configure(|options| options.deadline = deadline);
    }

    /// Limits how deep a call recurses. Leave 4 KiB more for the frames below the last test. The
    /// default is 256 KiB, and 12 KiB on bare metal.
    pub fn set_stack(&mut self, bytes: usize) {
        self.configure(|options| options.stack_bytes = bytes);
    }

    /// Has `hook` polled as fuel burns, some thousands of times a second on a desktop; work stops
    /// when it returns `true`. The hook is kept in the arena, and may align to at most 8 bytes.
    ///
    /// ```
    /// use residua::{Answer, Reason, Solver, Sort};
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let stop = AtomicBool::new(false); // Another thread may set this.
    /// let mut solver = Solver::new()?;
    /// solver.set_interrupt(|| stop.load(Ordering::Relaxed))?;
    /// let ready = solver.declare("ready", Sort::Bool)?;
    /// solver.assert(ready)?;
    ///
    /// stop.store(true, Ordering::Relaxed);
    /// assert_eq!(solver.check(), Answer::Unknown(Reason::Interrupted));
    /// stop.store(false, Ordering::Relaxed);
    /// assert_eq!(solver.check(), Answer::Sat);
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn set_interrupt(&mut self, hook: impl FnMut() -> bool + Send + 'm) -> Result<(), Error> {
        Ok(self.home.set_hook(hook)?)
    }

    /// Drops the interrupt hook.
    pub fn clear_interrupt(&mut self) {
        self.home.clear_hook();
    }

    /// Chooses the engine for checks. One that does not apply gives `unknown`.
    pub fn set_engine(&mut self, engine: Engine) {
        self.configure(|options| options.engine = engine);
    }

    /// Turns a family of rules on or off. All start on; answers stay the same.
    /// Without the feature `rewrite`, all stay off.
    pub fn set_technique(&mut self, technique: Technique, on: bool) {
        self.configure(|options| options.rules = options.rules.with(technique, on));
    }

    /// Has each model checked against quantified assertions too, by solving afresh. It is always
    /// checked against the others.
    pub fn set_validate(&mut self, validate: bool) {
        self.configure(|options| options.validate = validate);
    }

    /// Makes one allocation fail after `count` more. Returns whether a fault was still pending.
    #[cfg(feature = "testing")]
    #[doc(hidden)]
    pub fn fail_allocation_after(&mut self, count: Option<u64>) -> bool {
        self.home.context().arena.fail_after(count)
    }
}
