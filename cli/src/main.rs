//! The `residua` command.
//!
//! With glibc it starts without Rust's runtime, whose handler for stack overflows takes a few
//! percent of a small file's time to set up. The solver checks its own stack.

#![cfg_attr(all(target_os = "linux", target_env = "gnu"), no_main)]

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn main() {
    residua_cli::main()
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> libc::c_int {
    // As the runtime would: a closed pipe is an error to handle, and no file that is opened later
    // takes the place of a closed standard stream.
    // SAFETY: the only pointer is to a C string that lives for ever.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        for stream in 0..3 {
            if libc::fcntl(stream, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
    residua_cli::main()
}
