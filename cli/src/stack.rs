//! A stack of our own, so that its size is known whatever `ulimit -s` says. Only the pages that
//! are touched take memory.

const LARGEST: usize = 256 << 20;
/// For the frames outside the solver, and those below its last test.
const MARGIN: usize = 256 << 10;

#[cfg(unix)]
fn size() -> usize {
    let tightest = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    });
    (tightest[0].min(tightest[1]) / 16).clamp(2 * MARGIN, LARGEST)
}

#[cfg(not(unix))]
fn size() -> usize {
    LARGEST / 8
}

pub fn run<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(size(), work)
}

/// The bytes that a solver may use, inside [`run`].
pub fn budget() -> usize {
    stacker::remaining_stack().map_or(MARGIN, |left| left.saturating_sub(MARGIN))
}
