//! The commands that take a specification, and their files.

use std::fs;

use tempfile::{TempDir, tempdir};

use crate::{RESIDUA, attempt, has, printed, write};

const HALF: &str = "input u8 x in 0..=9;\noutput u8 y;\nrequire half: 2 * y == x;\n";

/// The exit status, and all that is printed.
pub fn residua(folder: &TempDir, arguments: &str, input: impl AsRef<[u8]>) -> (i32, String) {
    let done = attempt(folder, RESIDUA, &arguments.split(' ').collect::<Vec<_>>(), input.as_ref());
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

#[test]
fn an_error_is_drawn_and_leaves_the_old_files_whole() {
    let folder = tempdir().unwrap();
    write(&folder, "it.rsd", "\u{feff}// größe\r\ninput u8 d;\r\nrequire a: 9 / d > 1;\r\n");
    ["it.h", "test.c"].iter().for_each(|name| write(&folder, name, "old"));
    let drawn = "\
error: this divisor can be zero
 --> it.rsd:3:16
  |
3 | require a: 9 / d > 1;
  |                ^
  |
  = example: d = 0
  = help: narrow a range, or guard it, as in `d != 0 && x / d > 1`
";
    assert_eq!(residua(&folder, "compile it.rsd -o it.h --tests test.c", ""), (1, drawn.into()));
    assert!(
        ["it.h", "test.c"].iter().all(|name| fs::read(folder.path().join(name)).unwrap() == b"old")
    );
}

#[test]
fn wrong_usage_is_named() {
    let folder = tempdir().unwrap();
    write(&folder, "it.rsd", HALF);
    for (arguments, cause) in [
        ("it.rsd", "give it to `compile`"),
        ("compile it.rsd -o it.bin", "end OUT with .h or .rs"),
        ("compile it.rsd -o it.h --emit c", "has no image"),
        ("compile it.rsd -o it.h --choose y", "are for scripts"),
        ("compile it.rsd -o it.h --tests ./it.h", "two files"),
        ("compile it.rsd -o it.h --tests other.rsd", "would replace a specification"),
        ("compile it.rsd -o - --emit c-code --tests t.c", "must be a file"),
        ("compile it.smt2 -o it.h --tests t.c", "needs a specification"),
    ] {
        let (status, said) = residua(&folder, arguments, "");
        assert!(status == 2 && said.contains(cause), "{arguments}: {said}");
    }
    assert!(
        residua(&folder, "compile it.rsd -o - --emit rust-code", "").1.contains("pub struct It {")
    );
}

#[test]
fn a_specification_with_no_state_is_a_set() {
    let folder = tempdir().unwrap();
    write(&folder, "it.rsd", HALF);
    write(&folder, "same.rsd", HALF.replace("2 * y == x", "x % 2 == 0 && y == x >> 1"));
    write(&folder, "other.rsd", HALF.replace("2 * y == x", "2 * y == x || x == 9 && y == 7"));
    write(&folder, "past.rsd", HALF.replace("== x", "== prev(x, 0)"));
    assert_eq!(residua(&folder, "count it.rsd", ""), (0, "5\n".into()));
    assert_eq!(residua(&folder, "list it.rsd --limit 2", ""), (0, "x=0 y=0\nx=2 y=1\n".into()));
    assert_eq!(residua(&folder, "equiv it.rsd same.rsd", ""), (0, "equivalent\n".into()));
    assert_eq!(residua(&folder, "equiv it.rsd other.rsd", "").1, "different\nx=9 y=7\n");
    assert!(
        matches!(residua(&folder, "count past.rsd", ""), (1, said) if said.contains("no state"))
    );
}

#[test]
fn the_tests_notice_a_bound_that_is_off_by_one() {
    if !has("tests", &["cc"]) {
        return;
    }
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("tests")).unwrap();
    let rules: String = (0..32).map(|at| format!("require r{at}: x != {};", 300 + at)).collect();
    write(
        &folder,
        "it.rsd",
        format!(
            "input i16 x in -500..=900; input i16 y; {rules} require gap: x - y <= 777 || y < -6000;"
        ),
    );
    printed(
        &folder,
        RESIDUA,
        &["compile", "it.rsd", "-o", "switch.h", "--tests", "tests/it.c"],
        "",
    );
    let code = fs::read_to_string(folder.path().join("switch.h")).unwrap();
    assert!(code.contains("static inline uint64_t switch_check(const struct switch_ *it)"));
    for (from, to) in [
        ("", ""),
        (">= 778", ">= 779"),
        (">= 778", ">= 777"),
        ("<= 900", "<= 901"),
        (">= -500", ">= -499"),
        ("== 331", "== 332"),
    ] {
        assert!(code.contains(from), "{from} in {code}");
        write(&folder, "switch.h", code.replace(from, to));
        printed(&folder, "cc", &["-Wall", "-Wextra", "-Werror", "tests/it.c", "-o", "it"], "");
        assert_eq!(
            attempt(&folder, folder.path().join("it").to_str().unwrap(), &[], b"").status.success(),
            from == to,
            "{to}"
        );
    }
}
