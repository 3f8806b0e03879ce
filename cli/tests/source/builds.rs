//! The example in `examples/monitor`, built outside the checkout by Cargo and by CMake.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use tempfile::{TempDir, tempdir};

use crate::{RESIDUA, has, printed, write};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn project(files: &[&str]) -> TempDir {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    for file in files {
        let text = read(&format!("examples/monitor/{file}"));
        write(&folder, file, text.replace("../../core", &format!("{ROOT}/core")));
    }
    folder
}

/// The program follows its script. 3 · speed + 15 may be at most 200 + 40, and then 200 + 90.
fn follows_the_script(folder: &TempDir, build_and_run: impl Fn() -> String) {
    assert_eq!(build_and_run(), "90 is not safe, but 75 is\n");
    write(
        folder,
        "brake.smt2",
        read("examples/monitor/brake.smt2").replace("braking 4", "braking 9"),
    );
    let script = fs::File::options().write(true).open(folder.path().join("brake.smt2")).unwrap();
    script.set_modified(SystemTime::now() + Duration::from_secs(1)).unwrap();
    assert_eq!(build_and_run(), "90 is safe\n");
}

#[test]
#[ignore = "part of the long check"]
fn a_build_script_writes_a_monitor() {
    let folder = project(&["Cargo.toml", "build.rs", "brake.smt2", "src/main.rs"]);
    write(&folder, "Cargo.lock", read("Cargo.lock"));
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/monitor");
    // For one small script, optimising the solver would take longer than it saves.
    let plain = "--config=profile.dev.build-override.opt-level=0";
    let arguments = ["run", "--quiet", "--offline", plain, "--target-dir", target];
    follows_the_script(&folder, || printed(&folder, env!("CARGO"), &arguments, ""));
}

#[test]
fn cmake_writes_a_monitor() {
    if !has("CMake", &["cc", "cmake", "make"]) {
        return;
    }
    let folder = project(&["CMakeLists.txt", "brake.smt2", "main.c"]);
    let path = format!("-DCMAKE_PROGRAM_PATH={}", Path::new(RESIDUA).parent().unwrap().display());
    printed(
        &folder,
        "cmake",
        &["-S", ".", "-B", "build", &path, "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror"],
        "",
    );
    follows_the_script(&folder, || {
        printed(&folder, "cmake", &["--build", "build"], "");
        printed(&folder, folder.path().join("build/monitor").to_str().unwrap(), &[], "")
    });
}

#[test]
fn the_manual_shows_the_example_and_the_real_output() {
    let manual = read("docs/monitors.md");
    assert!(manual.contains(&read("examples/monitor/build.rs")));
    assert!(manual.contains(read("examples/monitor/CMakeLists.txt").split_once("\n\n").unwrap().1));
    assert!(
        manual.contains(read("examples/monitor/Cargo.toml").split_once("told to.\n").unwrap().1)
    );
    let tank = format!("{ROOT}/firmware/monitors/tank.smt2");
    let arguments =
        ["compile", &tank, "-o", "tank.h", "--emit=c-code", "--type=*=i16", "--choose=valve"];
    let folder = tempdir().unwrap();
    assert!(manual.contains(&printed(&folder, RESIDUA, &arguments, "")));
    let shown = manual.split("```c\n").nth(1).unwrap().split("```").next().unwrap();
    let code = fs::read_to_string(folder.path().join("tank.h")).unwrap();
    assert!(code.contains(shown), "{code}");
}
