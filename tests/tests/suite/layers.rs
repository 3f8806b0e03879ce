//! Modules of the core import only from the layers below them.

use std::fs;
use std::path::Path;

/// Lowest first. `mem` and `budget` are one piece, and know each other.
const LAYERS: [&[&str]; 12] = [
    &["mem", "budget"],
    &["num", "monitor"],
    &["formula"],
    &["sat", "rewrite"],
    &["automata", "search", "unroll"],
    &["quantifiers"],
    &["theories", "optimize"],
    &["solutions", "compile"],
    &["strategy"],
    &["solver"],
    &["smtlib"],
    &["api"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|row| row.contains(&module))
}

fn check(path: &Path, module: &str, breaches: &mut Vec<String>) {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.for_each(|entry| check(&entry.unwrap().path(), module, breaches));
    }
    if path.to_string_lossy().contains("tests") {
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for rest in line.split("crate::").skip(1) {
            let imported = rest.trim_start_matches('{').split([':', ';', ',']).next().unwrap();
            let (from, to) = (layer(module).unwrap(), layer(imported));
            if imported != module && to.is_some_and(|to| to >= from && to > 0) {
                breaches.push(format!("{}: {line}", path.display()));
            }
        }
    }
}

#[test]
fn imports_follow_the_layers() {
    let mut breaches = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../core/src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if !["lib", "testing"].contains(&module) {
            assert!(layer(module).is_some(), "{module} has no layer");
            check(&path, module, &mut breaches);
        }
    }
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}
