//! Picks the board's memory map, and compiles the monitors and the specifications.

mod monitors;
mod specs;
mod subjects;

use std::path::{Path, PathBuf};
use std::{env, fs};

use residua::{IntType, Language, Source};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn link_for(target: &str, out: &Path) -> Result<()> {
    let board = match target {
        "thumbv7em-none-eabi" | "thumbv7em-none-eabihf" => "stm32f405",
        "thumbv8m.main-none-eabihf" => "an505",
        "thumbv6m-none-eabi" => "microbit",
        "riscv32imac-unknown-none-elf" | "riscv32imc-unknown-none-elf" => "virt",
        _ => return Err(format!("there is no board for the target {target}").into()),
    };
    println!("cargo::rustc-cfg=board=\"{board}\"");
    fs::copy(format!("memory/{board}.x"), out.join("memory.x"))?;
    println!("cargo::rustc-link-search={}", out.display());
    // Cortex-M's `link.x` includes the memory map by itself.
    if board == "virt" {
        println!("cargo::rustc-link-arg=-Tmemory.x");
    }
    // Containers of different types are often the same code.
    if !cfg!(feature = "unfolded") {
        println!("cargo::rustc-link-arg=--icf=all");
    }
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=-Tdefmt.x");
    println!("cargo::rustc-link-arg-tests=-Tembedded-test.x");
    Ok(())
}

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=memory");
    println!("cargo::rerun-if-changed=monitors");
    println!("cargo::rerun-if-changed=specs");
    link_for(&env::var("TARGET")?, &out)?;
    for name in ["tank", "region"] {
        fs::write(out.join(format!("{name}.bin")), monitors::image(name)?)?;
    }
    let rust = |name, int| Source::new(Language::Rust, name).default_type(int);
    for (name, source) in [
        ("tank", rust("tank", IntType::I16).choose("valve")),
        ("region", rust("region", IntType::U32)),
    ] {
        fs::write(out.join(format!("{name}.rs")), monitors::code(name, &source)?)?;
    }
    ["hoist", "motor", "timer"].into_iter().try_for_each(|name| specs::build(name, &out))?;
    if cfg!(feature = "cost") { subjects::build(&out) } else { Ok(()) }
}
