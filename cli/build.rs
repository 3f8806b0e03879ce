//! Links the C library statically on GNU/Linux, where loading it takes longer, and more memory,
//! than solving most files does.
//!
//! `-C target-feature=+crt-static` would reach every crate of the workspace, shared libraries
//! included, and `cargo install` would not see it. So the shared libraries that `std` asks for
//! are shadowed by linker scripts that name their archives. Without the archives, or with
//! `RESIDUA_LINK_DYNAMIC` set, linking is as usual.
//!
//! For the same reason, `startup.ld` puts the code that small questions run on few pages.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const SHADOWED: [&str; 7] = ["c", "gcc_s", "m", "dl", "pthread", "rt", "util"];
const ARCHIVES: [&str; 4] = ["libc.a", "libm.a", "libgcc_eh.a", "libgcc.a"];

fn locate(file: &str) -> Option<String> {
    let output = Command::new("cc").arg(format!("-print-file-name={file}")).output().ok()?;
    let path = String::from_utf8(output.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_absolute().then(|| format!("\"{path}\""))
}

/// Whether the linker is GNU ld or lld. Others do not read a script that only adds a section.
fn takes_script(flags: &str) -> bool {
    let version = Command::new("ld").arg("--version").output();
    version.is_ok_and(|it| it.stdout.starts_with(b"GNU ld")) && !flags.contains("link")
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=RESIDUA_LINK_DYNAMIC");
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let is_plain = variable("TARGET").ends_with("-linux-gnu")
        && variable("TARGET") == variable("HOST")
        && variable("RUSTC_LINKER").is_empty()
        && variable("RESIDUA_LINK_DYNAMIC").is_empty()
        && !variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
        && !variable("CARGO_ENCODED_RUSTFLAGS").contains("sanitizer");
    let archives: Option<Vec<String>> = ARCHIVES.into_iter().map(locate).collect();
    let Some(archives) = archives.filter(|_| is_plain) else { return Ok(()) };
    let folder = PathBuf::from(variable("OUT_DIR"));
    for library in SHADOWED {
        fs::write(
            folder.join(format!("lib{library}.so")),
            format!("GROUP({})", archives.join(" ")),
        )?;
    }
    for argument in [&format!("-L{}", folder.display()), "-static", "-no-pie"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    if variable("PROFILE") == "release" && takes_script(&variable("CARGO_ENCODED_RUSTFLAGS")) {
        println!("cargo::rerun-if-changed=startup.ld");
        println!("cargo::rustc-link-arg-bins=-T{}/startup.ld", variable("CARGO_MANIFEST_DIR"));
    }
    Ok(())
}
