//! Timing one whole process, and measuring its peak memory.
//!
//! A child's peak starts at the size of the process that it was forked from. So each run is
//! started by a fresh copy of this program, which is smaller than any solver.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io, sync::mpsc, thread};

use crate::Result;

#[derive(clap::Args)]
pub struct Launch {
    timeout: f64,
    #[arg(last = true, required = true)]
    command: Vec<String>,
}

pub struct Measured {
    pub seconds: f64,
    pub kibibytes: u64,
    pub timed_out: bool,
    /// By a signal, or with a status above 1.
    pub crashed: bool,
    pub output: String,
}

/// Runs `command` on `file`, for at most `timeout` seconds.
pub fn measure(command: &[String], file: &Path, timeout: f64) -> Result<Measured> {
    let mut launcher = Command::new(env::current_exe()?);
    let done =
        launcher.args(["launch", &timeout.to_string(), "--"]).args(command).arg(file).output()?;
    let report = String::from_utf8_lossy(&done.stderr);
    let (true, [seconds, kibibytes, crashed]) =
        (done.status.success(), &report.split_whitespace().collect::<Vec<_>>()[..])
    else {
        return Err(format!("cannot run {}: {}", command[0], report.trim()).into());
    };
    let seconds: f64 = seconds.parse()?;
    Ok(Measured {
        seconds,
        kibibytes: kibibytes.parse()?,
        timed_out: seconds >= timeout,
        crashed: seconds < timeout && crashed.parse()?,
        output: String::from_utf8_lossy(&done.stdout).into_owned(),
    })
}

/// Between fork and exec: an interrupted benchmark leaves no solver behind.
fn end_with_parent() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    // SAFETY: this option takes one number, which the variadic call reads as an unsigned long.
    if unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) } != 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(())
}

impl Launch {
    pub fn run(self) -> Result {
        let mut command = Command::new(&self.command[0]);
        command
            .args(&self.command[1..])
            .stdin(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0);
        // SAFETY: the hook makes one system call. Having one also brings about a true fork, after
        // which the child does not count this program's code as its memory.
        unsafe { command.pre_exec(end_with_parent) };
        let (started, start_of) = mpsc::channel::<i32>();
        let timeout = Duration::try_from_secs_f64(self.timeout)?;
        thread::spawn(move || {
            thread::sleep(timeout + Duration::from_millis(5));
            // SAFETY: the call takes no pointer, and the group is the child's own.
            start_of.recv().map(|group| unsafe { libc::kill(-group, libc::SIGKILL) })
        });
        let start = Instant::now();
        let child = command.spawn()?.id() as i32;
        started.send(child)?;
        // SAFETY: `rusage` is plain numbers.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        // SAFETY: both pointers are to locals.
        if unsafe { libc::wait4(child, &mut status, 0, &mut usage) } < 0 {
            return Err(io::Error::last_os_error().into());
        }
        let seconds = start.elapsed().as_secs_f64();
        let kibibytes = usage.ru_maxrss / if cfg!(target_os = "macos") { 1024 } else { 1 };
        let crashed = !libc::WIFEXITED(status) || libc::WEXITSTATUS(status) > 1;
        eprintln!("{seconds} {kibibytes} {crashed}");
        Ok(())
    }
}
