//! The record of the binary interface, `abi.txt`: symbols with their types, the values of
//! constants, and the layouts of structs. With `RESIDUA_RECORD` set, new lines are added to it.
//! Nothing here removes or changes a line, as that would break programs.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;
use std::{env, fs};

use crate::{compile, has, output, prefix, run, scratch, source};

/// The header's declarations as C sees them, each on one line.
fn declarations() -> Vec<String> {
    let text = output(Command::new("cc").args(["-std=c99", "-E", "-P"]).arg(header()));
    let (mut all, mut depth) = (vec![String::new()], 0);
    for letter in text.split_whitespace().collect::<Vec<_>>().join(" ").chars() {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        match letter {
            ';' if depth == 0 => all.push(String::new()),
            _ => all.last_mut().unwrap().push(letter),
        }
    }
    all.iter().filter(|it| it.contains("residua_")).map(|it| it.trim().to_owned()).collect()
}

fn header() -> std::path::PathBuf {
    prefix().join("include/residua.h")
}

/// A declaration as its type and the name at its end.
fn split_name(declaration: &str) -> (&str, &str) {
    declaration.split_at(declaration.rfind([' ', '*']).map_or(declaration.len(), |at| at + 1))
}

struct Function<'a> {
    result: &'a str,
    name: &'a str,
    parameters: Vec<&'a str>,
}

fn function(declaration: &str) -> Option<Function<'_>> {
    let (head, parameters) = declaration.strip_suffix(')')?.rsplit_once('(')?;
    let (result, name) = split_name(head);
    let parameters = parameters.split(", ").map(|it| split_name(it).0.trim()).collect();
    Some(Function { result, name, parameters })
}

fn functions(declarations: &[String]) -> impl Iterator<Item = Function<'_>> {
    declarations.iter().filter(|it| !it.starts_with("typedef")).filter_map(|it| function(it))
}

/// A program that prints what only a compiler knows.
fn probe(declarations: &[String]) -> String {
    let mut body = String::new();
    let mut print = |label: String, value: String| {
        writeln!(body, "printf(\"{label} %llu\\n\", (unsigned long long)({value}));").unwrap();
    };
    for line in fs::read_to_string(header()).unwrap().lines() {
        if let ["#define", name, _] = line.split(' ').collect::<Vec<_>>()[..]
            && !name.starts_with("RESIDUA_VERSION")
            && name != "RESIDUA_MONITOR_FORMAT_VERSION"
        {
            print(format!("define {name} ="), name.into());
        }
    }
    for declaration in declarations {
        let Some((head, rest)) = declaration.split_once(" { ") else { continue };
        let (members, name) = rest.split_once('}').unwrap();
        if head.starts_with("enum") {
            for (member, _) in members.split(", ").filter_map(|it| it.split_once(" = ")) {
                print(format!("{head}: {member} ="), member.into());
            }
            continue;
        }
        let name = name.trim();
        print(format!("struct {name} has size"), format!("sizeof({name})"));
        print(format!("struct {name} has alignment"), format!("__alignof__({name})"));
        for field in members.split_terminator("; ") {
            let bare = split_name(field).1.split('[').next().unwrap();
            print(format!("struct {name}: {field} at"), format!("offsetof({name}, {bare})"));
        }
    }
    format!("#include <stdio.h>\n#include <residua.h>\nint main(void) {{\n{body}}}\n")
}

fn interface() -> BTreeSet<String> {
    let declarations = declarations();
    fs::write(scratch("probe.c"), probe(&declarations)).unwrap();
    let measured = output(&mut Command::new(compile("probe", &scratch("probe.c"), &[])));
    let typed = declarations.iter().filter(|it| !it.contains('{')).map(|it| match function(it) {
        Some(it) => format!("{}{}({})", it.result, it.name, it.parameters.join(", ")),
        None => it.clone(),
    });
    measured.lines().map(String::from).chain(typed).collect()
}

#[test]
fn the_interface_is_as_recorded() {
    if !cfg!(target_pointer_width = "64") {
        return residua_tests::skip("abi", "the record is of 64-bit targets");
    }
    if !has("abi", &["cc"]) {
        return;
    }
    let (path, current) = (source("tests/c/abi.txt"), interface());
    let recorded: BTreeSet<_> =
        fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    let broken: Vec<_> = recorded.difference(&current).collect();
    assert!(broken.is_empty(), "programs rely on these, which are gone or changed: {broken:#?}");
    if env::var_os("RESIDUA_RECORD").is_some() {
        return fs::write(path, current.into_iter().map(|it| it + "\n").collect::<String>())
            .unwrap();
    }
    let new: Vec<_> = current.difference(&recorded).collect();
    assert!(
        new.is_empty(),
        "run this test with RESIDUA_RECORD=1 to promise these for good: {new:#?}"
    );
}

#[test]
fn the_library_exports_the_header_and_nothing_else() {
    if !has("exports", &["cc", "nm"]) {
        return;
    }
    let mut nm = Command::new("nm");
    let symbols = output(nm.args(["-D", "--defined-only"]).arg(prefix().join("lib/libresidua.so")));
    let (exported, declarations) = (symbols.lines().map(|it| split_name(it).1), declarations());
    let declared: BTreeSet<&str> = functions(&declarations).map(|it| it.name).collect();
    assert_eq!(exported.collect::<BTreeSet<_>>(), declared);
}

#[test]
fn every_call_refuses_a_null_object() {
    if !has("null", &["cc"]) {
        return;
    }
    let (declarations, mut body) = (declarations(), String::new());
    for function in functions(&declarations).filter(|it| it.parameters[0].ends_with('*')) {
        let zeros: Vec<_> = function.parameters.iter().map(|it| format!("({it}){{0}}")).collect();
        let call = format!("{}({})", function.name, zeros.join(", "));
        body += &match function.result.trim() {
            "residua_status" => format!("GIVES({call}, RESIDUA_ERROR_NULL);\n"),
            "residua_term" => format!("POISONED({call}, RESIDUA_ERROR_NULL);\n"),
            _ => format!("{call};\n"),
        };
    }
    assert!(body.lines().count() > 90);
    fs::write(scratch("null.c"), format!("#include \"check.h\"\nint main(void) {{\n{body}}}\n"))
        .unwrap();
    run(&compile("null", &scratch("null.c"), &["-I", source("tests/c").to_str().unwrap()]));
}
