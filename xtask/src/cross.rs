//! The tools that build firmware and emulate boards, and installing those that are missing.
//!
//! The bare-metal targets of the current toolchain are used if all are there. Otherwise Debian's
//! compiler builds `core` from source; it comes first on `PATH` for these commands alone.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::Result;
use crate::commands::{read, run};

pub const CORTEX_M4: &str = "thumbv7em-none-eabi";
pub const CORTEX_M4F: &str = "thumbv7em-none-eabihf";
pub const CORTEX_M33: &str = "thumbv8m.main-none-eabihf";
pub const CORTEX_M0: &str = "thumbv6m-none-eabi";
pub const RISC_V: &str = "riscv32imac-unknown-none-elf";
pub const RISC_V_IMC: &str = "riscv32imc-unknown-none-elf";
const TARGETS: [&str; 6] = [CORTEX_M4, CORTEX_M4F, CORTEX_M33, CORTEX_M0, RISC_V, RISC_V_IMC];

const LINKER: &str = "ld.lld-22";

/// Packages, each with a file or a program that shows that it is there.
const DEBIAN_RUST: [(&str, &str); 5] = [
    ("rustc-web", "/usr/bin/rustc"),
    ("cargo-web", "/usr/bin/cargo"),
    ("rust-web-clippy", "/usr/bin/cargo-clippy"),
    ("rust-web-src", "/usr/lib/rustlib/src/rust/library/core"),
    ("lld-22", LINKER),
];
const QEMU: [(&str, &str); 2] =
    [("qemu-system-arm", "qemu-system-arm"), ("qemu-system-misc", "qemu-system-riscv32")];

fn has_target(target: &str) -> bool {
    let folder = read(Command::new("rustc").args(["--print", "target-libdir", "--target", target]));
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

fn apt(arguments: &[&str]) -> Command {
    let mut apt = Command::new("apt-get");
    apt.env("DEBIAN_FRONTEND", "noninteractive").stdin(Stdio::null());
    apt.args(["-qq", "--no-install-recommends", "--no-remove", "-o", "DPkg::Lock::Timeout=120"]);
    apt.args(arguments);
    apt
}

/// Unpacks QEMU into `folder`, and installs only the libraries that it needs. This is for systems
/// where a newer package, such as a backported `qemu-utils`, forbids installing it.
fn unpack_qemu(folder: &Path) -> Result {
    fs::create_dir_all(folder)?;
    let downloads = tempfile::tempdir_in(folder)?;
    read(apt(&["download"]).args(QEMU.map(|it| it.0)).current_dir(&downloads))?;
    for entry in fs::read_dir(&downloads)? {
        let package = entry?.path();
        let needs = read(Command::new("dpkg-deb").arg("--field").arg(&package).arg("Depends"))?;
        let libraries = needs.split(',').map(str::trim).filter(|it| !it.starts_with("qemu"));
        read(apt(&["satisfy"]).args(libraries))?;
        run(Command::new("dpkg-deb").arg("--extract").arg(&package).arg(folder))?;
    }
    Ok(())
}

pub struct Cross {
    builds_core: bool,
    lints: bool,
    path: Vec<PathBuf>,
}

impl Cross {
    /// Installs what is missing if run as root on Debian, and otherwise names it.
    pub fn prepare() -> Result<Self> {
        let builds_core = !TARGETS.iter().all(|target| has_target(target));
        let own_qemu = Self::output().join("qemu");
        let mut path: Vec<PathBuf> = builds_core.then(|| "/usr/bin".into()).into_iter().collect();
        path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        path.push(own_qemu.join("usr/bin"));
        let cross = Self { builds_core, lints: false, path };

        let mut tools = cross.missing(&[("gcc-arm-none-eabi", "arm-none-eabi-gcc")]);
        if !tools.is_empty() || !cross.has_c_library()? {
            tools.push("libnewlib-arm-none-eabi");
        }
        tools.extend(
            cross.missing(&[
                ("make", "make"),
                ("gcc-riscv64-unknown-elf", "riscv64-unknown-elf-gcc"),
            ]),
        );
        tools.extend(cross.missing(if builds_core { &DEBIAN_RUST } else { &[] }));
        let emulators = cross.missing(&QEMU);
        let names = [&tools[..], &emulators].concat().join(" ");
        if names.is_empty() {
            return Ok(cross);
        }
        if !cross.has("apt-get") || read(Command::new("id").arg("-u"))?.trim() != "0" {
            let targets = TARGETS.join(" ");
            return Err(format!(
                "tools are missing; on Debian 12, run this again as root, or:\n  \
                 sudo apt-get install {names}\n\
                 The packages of Rust and lld are not needed after:\n  rustup target add {targets}"
            )
            .into());
        }
        eprintln!("installing {names}");
        // One unreachable source must not stop the others; a missing package fails below.
        _ = apt(&["update"]).status()?;
        read(apt(&["install"]).args(&tools))?;
        if apt(&["install", "--simulate"]).args(&emulators).output()?.status.success() {
            read(apt(&["install"]).args(&emulators))?;
        } else {
            eprintln!(
                "QEMU conflicts with an installed package; unpacking it in {}",
                own_qemu.display()
            );
            unpack_qemu(&own_qemu)?;
        }
        Ok(cross)
    }

    /// Has Clippy compile our own crates, with warnings denied. A pass of `cargo clippy` would
    /// go through `core` and every dependency a second time.
    pub fn linting(&self) -> Self {
        Self { lints: true, path: self.path.clone(), ..*self }
    }

    /// Whether a program is on the path, or an absolute path exists.
    fn has(&self, program: &str) -> bool {
        self.path.iter().any(|folder| folder.join(program).exists())
    }

    fn missing(&self, packages: &[(&'static str, &str)]) -> Vec<&'static str> {
        packages.iter().filter(|it| !self.has(it.1)).map(|it| it.0).collect()
    }

    fn has_c_library(&self) -> Result<bool> {
        let library = read(self.command("arm-none-eabi-gcc")?.arg("-print-file-name=libc.a"))?;
        Ok(Path::new(library.trim()).is_absolute())
    }

    /// Where builds go.
    pub fn output() -> PathBuf {
        crate::root().join("firmware/target")
    }

    /// A command that runs in `firmware/`, and finds the tools.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Result<Command> {
        let mut command = Command::new(program);
        command.current_dir(crate::root().join("firmware"));
        command.env("PATH", env::join_paths(&self.path)?).env("CARGO_TARGET_DIR", Self::output());
        if self.lints {
            command
                .env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver")
                .env("CLIPPY_ARGS", "-Dwarnings");
        }
        if self.builds_core {
            for inherited in ["CARGO", "RUSTC", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
                command.env_remove(inherited);
            }
            command.env("RUSTC_BOOTSTRAP", "1");
            for target in TARGETS.map(|target| target.to_uppercase().replace(['-', '.'], "_")) {
                command.env(format!("CARGO_TARGET_{target}_LINKER"), LINKER);
            }
        }
        Ok(command)
    }

    /// What every build for a bare-metal target needs.
    pub fn cargo_flags(&self) -> Vec<&'static str> {
        ["--quiet", "--locked"]
            .into_iter()
            .chain(self.builds_core.then_some("-Zbuild-std=core"))
            .collect()
    }

    /// `cargo VERB` for a bare-metal target.
    pub fn cargo(&self, verb: &str, target: &str) -> Result<Command> {
        let mut cargo = self.command("cargo")?;
        cargo.args([verb, "--target", target]).args(self.cargo_flags());
        Ok(cargo)
    }

    /// Builds the program that boots firmware, and returns its path.
    pub fn runner(&self) -> Result<PathBuf> {
        let build =
            ["build", "--quiet", "--locked", "--profile", "runner", "--package", "residua-runner"];
        run(self.command("cargo")?.args(build))?;
        Ok(Self::output().join("runner/residua-runner"))
    }
}
