//! The commands in the documentation print what it shows.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{RESIDUA, has, write};

/// A block whose language is followed by a name is that file. Commands follow `$ `.
fn follow(page: &str) {
    let text =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(page)).unwrap();
    let path =
        format!("{}:{}", Path::new(RESIDUA).parent().unwrap().display(), env::var("PATH").unwrap());
    let (folder, mut commands) = (tempfile::tempdir().unwrap(), 0);
    for (head, body) in
        text.split("\n```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap())
    {
        if let Some((_, name)) = head.split_once(' ') {
            write(&folder, name, format!("{body}\n"));
        }
        for exchange in format!("\n{body}").split("\n$ ").skip(1).filter(|_| head == "console") {
            let (command, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path)
                .env_remove("MAKEFLAGS");
            let said =
                String::from_utf8(shell.current_dir(&folder).output().unwrap().stdout).unwrap();
            assert_eq!(said.trim_end(), wanted, "{page}: {command}");
            commands += 1;
        }
    }
    assert!(commands > 0, "{page}");
}

#[test]
fn the_tutorial_can_be_followed() {
    if has("the tutorial", &["cc", "make", "arm-none-eabi-gcc"]) {
        follow("docs/tutorial.md");
    }
}

#[test]
fn the_examples_print_what_they_show() {
    ["README.md", "docs/specifications.md"].into_iter().for_each(follow);
}
