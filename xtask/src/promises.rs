//! The tests, programs, headers and monitor images of each release, run on today's product.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::commands::{cargo, read, run, target_folder};
use crate::install::Install;
use crate::{Result, root};

struct Release {
    commit: &'static str,
    /// The lines of a file that are left out. They expect the refusal of what has become valid, or
    /// a wrong result.
    lines: &'static [(&'static str, &'static [RangeInclusive<usize>])],
    /// Rust tests that are left out, each with the reason.
    tests: &'static [(&'static str, &'static str)],
}

/// The newest first. A file of tests that is the same in the release above it runs only there.
#[allow(clippy::single_range_in_vec_init)]
#[rustfmt::skip]
const RELEASES: &[Release] = &[
    Release {
        commit: "4fc3e7f",
        lines: &[
            // It expects `unknown` for `(< 1.5 0.5)`, which is now refuted.
            ("tests/tests/suite/theories/scripts.rs", &[152..=152]),
        ],
        tests: &[
            ("layers::", "it reads the release's own source"),
            ("bare::", "it builds the release's own source"),
            ("a_build_script_writes_a_monitor", "it builds the release's own source"),
            ("only_abstraction_lets_an_unchecked", "it expects `unknown` where there is now a model"),
        ],
    },
    Release {
        commit: "505812d",
        lines: &[
            ("cli/tests/command/pysmt_client.py", &[34..=34]),
            ("tests/c/misuse.c", &[63..=63]),
            ("tests/tests/suite/commands.rs", &[147..=150]),
            ("tests/tests/suite/errors.rs", &[28..=35, 41..=41, 43..=44]),
            ("tests/tests/suite/faults.rs", &[58..=58]),
            ("tests/tests/suite/sets/faults.rs", &[175..=176]),
        ],
        tests: &[
            ("layers::", "it reads the release's own source"),
            ("bare::", "it builds the release's own source"),
            ("a_model_of_the_input_covers", "it names the engine that answers"),
            ("sets::faults::each_allocation", "it expects one order among equally wide solutions"),
            ("a_limit_is_named_and_leaves", "it expects a limit where there is now a count"),
            ("every_encoding_reads_like", "it expects a line end between bars to be changed"),
        ],
    },
];

/// In a file, a text and what replaces it, so that the releases' tests try fewer cases. Today's
/// tests have the volume.
const LESS_VOLUME: [[&str; 3]; 10] = [
    ["tests/src/lib.rs", "quick * ", "quick.div_ceil(4) * "],
    ["tests/tests/suite/faults.rs", "count in 0.. ", "count in (0..).step_by(7) "],
    ["tests/tests/suite/sets/faults.rs", "|count| count + 1)", "|count| count + 7)"],
    ["cli/tests/source/kinds.rs", "1 << 16, 65", "1 << 12, 9"],
    // The solver takes minutes to choose for this formula.
    ["cli/tests/source/kinds.rs", "    nested_loops(all);", ""],
    // These ask for fixed counts of each outcome, so they keep their volume.
    ["tests/tests/suite/proofs.rs", "..cases(", "..cases(4 * "],
    ["tests/tests/suite/specialists.rs", "..cases(", "..cases(4 * "],
    ["tests/tests/suite/theories/random.rs", "..cases(", "..cases(4 * "],
    ["tests/tests/suite/z3.rs", "..cases(", "..cases(4 * "],
    ["cli/tests/source/sizes.rs", "cases(16)", "cases(2 * 16)"],
];

/// What the tests may use. They link the builds that today's tests have, which saves minutes.
const CRATES: [&str; 6] = ["residua", "residua_verify", "easy_smt", "libc", "proptest", "tempfile"];

/// Of these and the programs, a release may lack some.
const TESTS: [&str; 6] = [
    "tests/tests/suite/main.rs",
    "cli/tests/command/main.rs",
    "cli/tests/monitors.rs",
    "cli/tests/source/main.rs",
    "checker/tests/files.rs",
    "checker/tests/rules.rs",
];

const PROGRAMS: [&str; 14] = [
    "tests/c/solving.c",
    "tests/c/misuse.c",
    "tests/c/limits.c",
    "tests/c/buffers.c",
    "tests/c/threads.c",
    "tests/c/sets.c",
    "tests/c/monitors.c",
    "tests/c/proofs.c",
    "tests/c/theories.c",
    "tests/c/wrapper.cpp",
    "examples/dependence.c",
    "examples/loop.c",
    "examples/bmc.cpp",
    "examples/invariant.cpp",
];

#[derive(clap::Args)]
pub struct Promises;

impl Promises {
    pub fn run(self) -> Result {
        // A background job ignores Ctrl-C, and the tests that press it would inherit that.
        // SAFETY: the default action is no handler of ours.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        let prefix = target_folder().join("released/prefix");
        Install { prefix: prefix.clone(), profile: "dev".into() }.run()?;
        let (crates, mut seen, mut failures) = (find_crates()?, HashSet::new(), Vec::new());
        for release in RELEASES {
            let mut git = Command::new("git");
            git.current_dir(root()).args(["cat-file", "-e", release.commit]);
            if !git.status().is_ok_and(|it| it.success()) {
                println!("SKIPPED {}: this copy lacks that commit", release.commit);
                continue;
            }
            println!("== release {}", release.commit);
            let tree = target_folder().join("released").join(release.commit);
            release.unpack(&tree)?;
            for folder in ["tests/tests", "cli/tests"] {
                drop_repeated_tests(&tree.join(folder), &mut seen)?;
            }
            let outcomes = [
                check_record(&tree),
                run_programs(&tree, &prefix),
                release.run_tests(&tree, &prefix, &crates),
            ];
            let errors = outcomes.into_iter().filter_map(Result::err);
            failures.extend(errors.map(|error| format!("{}: {error}", release.commit)));
        }
        if failures.is_empty() { Ok(()) } else { Err(failures.join("\n").into()) }
    }
}

impl Release {
    fn unpack(&self, tree: &Path) -> Result {
        _ = fs::remove_dir_all(tree);
        fs::create_dir_all(tree)?;
        let (archive, mut git) = (tree.join("tree.tar"), Command::new("git"));
        run(git.current_dir(root()).args(["archive", self.commit, "--output"]).arg(&archive))?;
        run(Command::new("tar").current_dir(tree).arg("xmf").arg(archive))?;
        for (file, ranges) in self.lines {
            let mut kept = String::new();
            for (number, line) in (1..).zip(fs::read_to_string(tree.join(file))?.lines()) {
                match ranges.iter().any(|it| it.contains(&number)) {
                    true => println!("left out of {file}: {}", line.trim()),
                    false => kept += line,
                }
                kept += "\n";
            }
            fs::write(tree.join(file), kept)?;
        }
        for [file, old, new] in LESS_VOLUME.iter().filter(|it| tree.join(it[0]).exists()) {
            fs::write(tree.join(file), fs::read_to_string(tree.join(file))?.replace(old, new))?;
        }
        Ok(())
    }

    fn run_tests(&self, tree: &Path, prefix: &Path, crates: &[String]) -> Result {
        let package = tree.join("tests");
        let rustc = |file: &str| {
            let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
            rustc
                .current_dir(tree)
                .args([file, "--edition=2024", "--cap-lints=allow"])
                .args(crates);
            rustc.arg("-L").arg(target_folder().join("debug/deps"));
            rustc.env("CARGO", cargo().get_program());
            rustc.env("CARGO_MANIFEST_DIR", &package).env("CARGO_TARGET_TMPDIR", tree);
            for name in ["residua", "residua-verify"] {
                rustc.env(format!("CARGO_BIN_EXE_{name}"), prefix.join("bin").join(name));
            }
            rustc
        };
        // Only the helpers, which do the brute force, repay optimising.
        let helpers = ["--crate-type=lib", "--crate-name=residua_tests", "-Copt-level=1"];
        run(rustc("tests/src/lib.rs").args(helpers).arg("-Cdebug-assertions"))?;
        for (name, reason) in self.tests {
            println!("left out: {name}, as {reason}");
        }
        let mut failed = Vec::new();
        for file in TESTS.into_iter().filter(|it| tree.join(it).exists()) {
            println!("== {file} of {}", self.commit);
            let flags = ["--test", "--extern=residua_tests=libresidua_tests.rlib", "-o", "program"];
            let mut test = Command::new(tree.join("program"));
            test.current_dir(&package).env_remove("RESIDUA_EFFORT").arg("--quiet");
            test.args(self.tests.iter().flat_map(|it| ["--skip", it.0]));
            failed.extend(
                run(rustc(file).args(flags)).and_then(|()| run(&mut test)).err().map(|_| file),
            );
        }
        if failed.is_empty() { Ok(()) } else { Err(format!("{} failed", failed.join(", ")).into()) }
    }
}

/// The flags by which `rustc` finds each of [`CRATES`].
fn find_crates() -> Result<Vec<String>> {
    let flags = ["--workspace", "--no-run", "--quiet", "--message-format=json-render-diagnostics"];
    let messages = read(cargo().arg("test").args(flags))?;
    let find = |name: &str| {
        let start = format!("/deps/lib{name}-");
        let path = messages.split('"').find(|it| it.contains(&start) && it.ends_with(".rlib"));
        Ok(format!("--extern={name}={}", path.ok_or(format!("Cargo built no `{name}`"))?))
    };
    CRATES.into_iter().map(find).collect()
}

/// Unmarks the tests of each file whose text was seen before. They are still type-checked. Those
/// that read a release's docs or images stay, as these may differ.
fn drop_repeated_tests(path: &Path, seen: &mut HashSet<String>) -> Result {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|it| drop_repeated_tests(&it?.path(), seen));
    }
    if path.extension().is_some_and(|it| it == "rs") {
        let text = fs::read_to_string(path)?;
        let reads_files = text.contains("CARGO_MANIFEST_DIR") || text.contains("include_");
        if !reads_files && !seen.insert(text.clone()) {
            fs::write(path, text.replace("#[test]", "#[allow(dead_code)]"))?;
        }
    }
    Ok(())
}

/// Another test compares today's record with the header and the library.
fn check_record(tree: &Path) -> Result {
    let record = |root: &Path| fs::read_to_string(root.join("tests/c/abi.txt"));
    let (then, now) = (record(tree)?, record(root())?);
    match then.lines().find(|line| now.lines().all(|it| it != *line)) {
        Some(line) => Err(format!("the C interface has lost `{line}`").into()),
        None => Ok(()),
    }
}

/// With the release's headers and with today's, and always with today's library.
fn run_programs(tree: &Path, prefix: &Path) -> Result {
    for file in PROGRAMS.into_iter().filter(|it| tree.join(it).exists()) {
        let mut printed = Vec::new();
        for headers in [tree, prefix] {
            let (program, is_c) = (tree.join("program"), file.ends_with(".c"));
            let mut cc = Command::new(if is_c { "cc" } else { "c++" });
            cc.arg(if is_c { "-std=c99" } else { "-std=c++17" }).arg(tree.join(file));
            cc.args(["-Wall", "-Wextra", "-Werror", "-pthread", "-I"]).arg(headers.join("include"));
            run(cc.arg("-L").arg(prefix.join("lib")).args(["-lresidua", "-o"]).arg(&program))?;
            let libraries = env::join_paths([prefix.join("lib")])?;
            let output = read(Command::new(program).env("LD_LIBRARY_PATH", libraries));
            printed.push(output.map_err(|error| format!("{file}: {error}"))?);
        }
        if printed[0] != printed[1] {
            return Err(format!("{file} prints something else with today's headers").into());
        }
        println!("ok: {file}");
    }
    Ok(())
}
