//! The crates as a user gets them: packaged, or from a Git URL, and built outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::commands::{self, read};
use crate::{Result, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(clap::Args)]
pub struct Package;

fn cargo(folder: &Path, target: &Path, arguments: &[&str]) -> Result<String> {
    read(commands::cargo().current_dir(folder).env("CARGO_TARGET_DIR", target).args(arguments))
}

fn expect(what: &str, printed: &str, expected: &str) -> Result {
    if printed != expected {
        return Err(format!("{what} printed {printed:?}, not {expected:?}").into());
    }
    println!("ok: {what}");
    Ok(())
}

impl Package {
    pub fn run(self) -> Result {
        let scratch = tempfile::tempdir()?;
        let (outside, target) = (scratch.path(), &scratch.path().join("target"));
        let crates = ["-p", "residua", "-p", "residua-cli"];
        cargo(root(), target, &[&["package", "--quiet", "--no-verify"], &crates[..]].concat())?;
        for name in ["residua", "residua-cli"] {
            let archive = target.join(format!("package/{name}-{VERSION}.crate"));
            read(Command::new("tar").current_dir(outside).arg("xf").arg(archive))?;
        }

        // The packaged core stands in for the published one.
        let patch = format!("patch.crates-io.residua.path='residua-{VERSION}'");
        let (packaged, url) =
            (format!("residua-cli-{VERSION}"), format!("file://{}", root().display()));
        for (name, source) in [
            ("packaged", &["--path", &packaged, "--config", &patch][..]),
            ("cloned", &["--git", &url, "residua-cli"]),
        ] {
            cargo(outside, target, &[&["install", "--quiet", "--root", name], source].concat())?;
            let mut residua = Command::new(outside.join(name).join("bin/residua"));
            let printed = read(residua.arg(root().join("examples/coins.smt2")))?;
            expect(&format!("the {name} command"), &printed, "sat\n((amount 59))\n")?;
        }

        let (original, bare) = (root().join("tests/bare"), outside.join("bare"));
        fs::create_dir_all(bare.join("src"))?;
        fs::copy(original.join("src/main.rs"), bare.join("src/main.rs"))?;
        let manifest = fs::read_to_string(original.join("Cargo.toml"))?;
        fs::write(
            bare.join("Cargo.toml"),
            manifest.replace("../../core", &format!("../residua-{VERSION}")),
        )?;
        let printed = cargo(&bare, target, &["run", "--quiet"])?;
        expect("a no_std program on the packaged core", &printed, "sat\n((x 14))\n")
    }
}
