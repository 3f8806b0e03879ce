//! The code in docs/c.md and the README: its programs print what it says, and its recipes build them elsewhere.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{compile, has, output, prefix, run, scratch, source};

/// The language and the text of each fenced block.
fn blocks() -> Vec<(String, String)> {
    let page =
        ["docs/c.md", "README.md"].map(|it| fs::read_to_string(source(it)).unwrap()).concat();
    let fenced = page.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap());
    fenced.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

fn block_with(word: &str) -> String {
    blocks().into_iter().find(|block| block.1.contains(word)).unwrap().1
}

/// The language, the code and the output of each program.
fn programs() -> Vec<[String; 3]> {
    let blocks = blocks();
    let code = blocks.iter().enumerate().filter(|(_, it)| it.0 == "c" || it.0 == "cpp");
    code.map(|(at, it)| [it.0.clone(), it.1.clone(), blocks[at + 1].1.clone()]).collect()
}

#[test]
fn every_program_prints_what_the_page_shows() {
    if !has("manual", &["cc", "c++"]) {
        return;
    }
    assert!(programs().len() >= 4);
    for (at, [language, code, printed]) in programs().into_iter().enumerate() {
        let file = scratch(&format!("manual{at}.{language}"));
        fs::write(&file, code).unwrap();
        assert_eq!(run(&compile(&format!("manual{at}"), &file, &[])), printed);
    }
}

/// A folder outside the checkout, with the first program as `app.c`.
fn project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("app.c"), &programs()[0][1]).unwrap();
    folder
}

fn works(program: &Path, is_shared: bool) {
    assert_eq!(output(&mut Command::new(program)), programs()[0][2]);
    let needs = output(Command::new("readelf").arg("--dynamic").arg(program));
    assert_eq!(needs.contains("[libresidua.so]"), is_shared, "{needs}");
}

#[test]
fn a_project_builds_by_pkg_config() {
    if !has("pkg-config", &["cc", "pkg-config", "readelf"]) {
        return;
    }
    let project = project();
    let mut shell = Command::new("sh");
    shell.current_dir(&project).env("PREFIX", prefix());
    output(shell.arg("-ec").arg(block_with("pkg-config --cflags")));
    works(&project.path().join("app"), true);
    works(&project.path().join("app-static"), false);
}

#[test]
fn a_project_builds_by_find_package() {
    if !has("find_package", &["cc", "cmake", "make", "readelf"]) {
        return;
    }
    let project = project();
    fs::write(project.path().join("CMakeLists.txt"), block_with("find_package")).unwrap();
    let cmake = || {
        let mut cmake = Command::new("cmake");
        cmake.current_dir(&project).env("CMAKE_PREFIX_PATH", prefix());
        cmake
    };
    output(cmake().args(["-S", ".", "-B", "build"]));
    output(cmake().args(["--build", "build"]));
    works(&project.path().join("build/app"), true);
    works(&project.path().join("build/app-static"), false);

    let later = block_with("find_package").replace("residua 0.1 ", "residua 999 ");
    fs::write(project.path().join("CMakeLists.txt"), later).unwrap();
    let refusal = cmake().arg("build").output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("requested version \"999\""));
}
