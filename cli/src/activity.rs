//! What happens while a solver works: Ctrl-C is noticed, and a terminal shows progress.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget};

const QUIET: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether Ctrl-C stops the work at hand; otherwise it ends the process.
static CATCHING: AtomicBool = AtomicBool::new(false);
static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);

struct Progress {
    start: Instant,
    next_draw: Duration,
    spinner: Option<ProgressBar>,
}

/// Makes the next Ctrl-C stop the work at hand, or else end the process. One after that ends it.
pub fn catch_interrupt(catching: bool) {
    CATCHING.store(catching, Relaxed);
}

#[cfg(unix)]
pub fn install_handler() {
    extern "C" fn on_interrupt(signal: libc::c_int) {
        INTERRUPTED.store(true, Relaxed);
        if !CATCHING.swap(false, Relaxed) {
            // SAFETY: both calls are allowed in a signal handler.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
    // SAFETY: the handler touches only atomics, and makes only calls that are safe in one.
    unsafe { libc::signal(libc::SIGINT, on_interrupt as *const () as libc::sighandler_t) };
}

#[cfg(not(unix))]
pub fn install_handler() {}

/// The solver's interrupt hook.
pub fn poll() -> bool {
    if let Ok(mut progress) = PROGRESS.lock() {
        let begin = || Progress { start: Instant::now(), next_draw: QUIET, spinner: None };
        progress.get_or_insert_with(begin).draw();
    }
    INTERRUPTED.load(Relaxed)
}

/// Ends a stretch of work: clears the progress line. Call it before writing or waiting.
pub fn pause() {
    let progress = PROGRESS.lock().ok().and_then(|mut progress| progress.take());
    if let Some(spinner) = progress.and_then(|progress| progress.spinner) {
        spinner.finish_and_clear();
    }
}

/// Lets work go on after Ctrl-C has had its effect.
pub fn forget_interrupt() {
    INTERRUPTED.store(false, Relaxed);
}

impl Progress {
    fn draw(&mut self) {
        let elapsed = self.start.elapsed();
        if elapsed < self.next_draw {
            return;
        }
        self.next_draw = elapsed + REDRAW;
        if !io::stderr().is_terminal() {
            self.next_draw = Duration::MAX;
            return;
        }
        let spinner = self.spinner.get_or_insert_with(|| {
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
                .with_style(indicatif::ProgressStyle::default_spinner())
        });
        spinner.set_message(format!("working for {:.0} s; Ctrl-C stops", elapsed.as_secs_f64()));
        spinner.tick();
    }
}
