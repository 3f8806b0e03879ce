//! The crates as a user gets them: packaged, or from a Git URL, and built outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::commands::{self, read};
use crate::{Result, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const ODD: &str = "(declare-const x Int)(assert (= (* 2 x) 1))(check-sat)";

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
        let crates = ["-p", "residua", "-p", "residua-cli", "-p", "residua-verify"];
        cargo(root(), target, &[&["package", "--quiet", "--no-verify"], &crates[..]].concat())?;
        for name in ["residua", "residua-cli", "residua-verify"] {
            let archive = target.join(format!("package/{name}-{VERSION}.crate"));
            read(Command::new("tar").current_dir(outside).arg("xf").arg(archive))?;
        }

        // The packaged core stands in for the published one.
        let patch = format!("patch.crates-io.residua.path='residua-{VERSION}'");
        let url = format!("file://{}", root().display());
        fs::write(outside.join("odd.smt2"), ODD)?;
        for name in ["packaged", "cloned"] {
            for package in ["residua-cli", "residua-verify"] {
                let folder = format!("{package}-{VERSION}");
                let source = match name {
                    "cloned" => vec!["--git", &url, package],
                    _ if package == "residua-cli" => vec!["--path", &folder, "--config", &patch],
                    _ => vec!["--path", &folder],
                };
                let install = ["install", "--quiet", "--root", name];
                cargo(outside, target, &[&install[..], &source].concat())?;
            }
            let run = |program: &str, arguments: &[&str]| {
                let mut command = Command::new(outside.join(name).join("bin").join(program));
                read(command.current_dir(outside).args(arguments))
            };
            let printed = run("residua", &[&root().join("examples/coins.smt2").to_string_lossy()])?;
            expect(&format!("the {name} command"), &printed, "sat\n((amount 59))\n")?;
            let proof = format!("{name}.proof");
            run("residua", &["--proof", &proof, "odd.smt2"])?;
            let printed = run("residua-verify", &["odd.smt2", &proof])?;
            expect(&format!("the {name} checker"), &printed, "valid\n")?;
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
