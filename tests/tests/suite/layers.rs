//! Modules of the core import only from the layers below them, and no folder has a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// For each folder that holds folders, its rows, lowest first. `*` is the folder's own files.
const LAYERS: &[(&str, &[&[&str]])] = &[
    (
        "",
        &[
            &["base"],
            &["formula", "monitor"],
            &["rewrite"],
            &["engines"],
            &["quantifiers"],
            &["sets", "codegen", "proof"],
            &["solver"],
            &["smtlib", "spec"],
            &["api"],
        ],
    ),
    ("base", &[&["budget"], &["mem"], &["num"], &["*"]]),
    ("engines", &[&["sat"], &["unroll"], &["bounded"], &["smt"], &["automata"]]),
    ("engines/bounded", &[&["normal"], &["propagation", "local"]]),
    (
        "engines/smt",
        &[
            &["sparse"],
            &["simplex"],
            &["integer"],
            &["arithmetic"],
            &["encode"],
            &["*"],
            &["theories", "differences"],
        ],
    ),
    ("quantifiers", &[&["*"], &["instances"]]),
    ("sets", &[&["automata"], &["counting"], &["census"]]),
    ("codegen", &[&["*"], &["image", "source"], &["synthesis"]]),
    ("proof", &[&["certificate", "interpolate"]]),
    (
        "solver",
        &[&["optimize"], &["portfolio"], &["absent", "preferences", "recursion", "theories", "*"]],
    ),
];

/// The names that lead from a crate's root to a module or an item.
type Route = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path that its code spells, from the root.
    mentions: Vec<Route>,
    /// What its `use` lines bring in, which its children can name through `super`.
    imports: Vec<Route>,
}

#[derive(Default)]
struct Crate(BTreeMap<Route, Module>);

/// Words, `::` and single marks; comments and a closing module of tests are left out.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("\nmod tests {").next().unwrap();
    let mut tokens: Vec<String> = Vec::new();
    for line in code.lines().map(|line| line.split("//").next().unwrap().replace("::", "∷")) {
        let mut in_word = false;
        for letter in line.chars() {
            let is_word = letter.is_alphanumeric() || letter == '_';
            match tokens.last_mut() {
                Some(word) if is_word && in_word => word.push(letter),
                _ if letter.is_whitespace() => {}
                _ => tokens.push(letter.into()),
            }
            in_word = is_word;
        }
    }
    tokens
}

/// Reads the path at `at`, with any groups in braces, and adds each of its ends to `found`.
fn read_path(tokens: &[String], at: &mut usize, mut route: Route, found: &mut Vec<Route>) {
    if tokens[*at] == "{" {
        while tokens[*at] != "}" {
            *at += 1;
            if tokens[*at] != "}" {
                read_path(tokens, at, route.clone(), found);
            }
            while !matches!(&tokens[*at][..], "," | "}") {
                *at += 1;
            }
        }
        *at += 1;
        return;
    }
    match &tokens[*at][..] {
        "crate" => route.clear(),
        "super" => _ = route.pop(),
        "self" => {}
        name => route.push(name.into()),
    }
    *at += 1;
    if tokens.get(*at).is_some_and(|it| it == "∷") {
        *at += 1;
        return read_path(tokens, at, route, found);
    }
    found.push(route);
}

impl Crate {
    fn of(folder: &str) -> Self {
        let mut modules = Self::default();
        modules.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[]);
        modules
    }

    fn read(&mut self, folder: &Path, route: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let inner = [route, &[name.into()]].concat();
            match name {
                "tests" | "testing" => {}
                _ if path.is_dir() => self.read(&path, &inner),
                "mod" | "lib" | "main" => self.add(route, &fs::read_to_string(&path).unwrap()),
                _ if path.extension().is_some_and(|it| it == "rs") => {
                    self.add(&inner, &fs::read_to_string(&path).unwrap());
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, route: &[String], text: &str) {
        let (tokens, mut module, mut at) = (tokens(text), Module::default(), 0);
        let is_child = |name: &String| tokens.windows(2).any(|it| it[0] == "mod" && it[1] == *name);
        while at + 1 < tokens.len() {
            let is_local = || matches!(&tokens[at][..], "crate" | "super" | "self");
            if tokens[at + 1] != "∷" || !is_local() && !is_child(&tokens[at]) {
                at += 1;
                continue;
            }
            let (is_use, mut found) = (at > 0 && tokens[at - 1] == "use", Vec::new());
            read_path(&tokens, &mut at, route.to_vec(), &mut found);
            if is_use {
                module.imports.extend(found.clone());
            }
            module.mentions.extend(found);
        }
        self.0.insert(route.to_vec(), module);
    }

    /// The module that defines what `route` names.
    fn home(&self, route: &[String]) -> Route {
        let length = (0..=route.len()).rfind(|&it| self.0.contains_key(&route[..it])).unwrap();
        let (module, item) = (&route[..length], route.get(length));
        match self.0[module].imports.iter().find(|import| import.last() == item) {
            Some(import) if import[..] != route[..=length] => self.home(import),
            _ => module.to_vec(),
        }
    }

    /// Pairs of files or folders side by side, of which the first imports from the second.
    fn arrows(&self) -> BTreeSet<(Route, Route)> {
        let mut arrows = BTreeSet::new();
        for (from, module) in &self.0 {
            for to in module.mentions.iter().map(|route| self.home(route)) {
                if let Some(fork) = from.iter().zip(&to).position(|(one, other)| one != other) {
                    arrows.insert((from[..=fork].to_vec(), to[..=fork].to_vec()));
                }
            }
        }
        arrows
    }

    /// The arrows that are left once every module that is first or last is taken away.
    fn circles(&self) -> Vec<String> {
        let mut arrows = self.arrows();
        loop {
            let before = arrows.clone();
            arrows.retain(|(from, to)| {
                before.iter().any(|it| it.1 == *from) && before.iter().any(|it| it.0 == *to)
            });
            if arrows == before {
                let spell = |(from, to): &(Route, Route)| from.join("/") + " -> " + &to.join("/");
                return arrows.iter().map(spell).collect();
            }
        }
    }
}

#[test]
fn imports_follow_the_layers() {
    let mut breaches = Crate::of("../core/src").arrows();
    breaches.retain(|(from, to)| {
        let folder = from[..from.len() - 1].join("/");
        let Some((_, rows)) = LAYERS.iter().find(|it| it.0 == folder) else { return false };
        let place = |route: &Route| {
            let is_folder = Path::new("../core/src").join(route.join("/")).is_dir();
            let named = |name: &str| rows.iter().position(|row| row.contains(&name));
            match named(route.last().unwrap()) {
                Some(row) => (row, true),
                None if is_folder => panic!("{route:?} has no layer"),
                None => (named("*").unwrap_or_else(|| panic!("{route:?} has no layer")), false),
            }
        };
        let ((upper, one_named), (lower, other_named)) = (place(from), place(to));
        // A folder's own files are ordered only by the test for circles.
        let shares_with_files = rows[upper].contains(&"*") && !(one_named && other_named);
        lower > upper || lower == upper && !shares_with_files
    });
    assert!(breaches.is_empty(), "{breaches:?}");
}

#[test]
fn imports_run_one_way_in_every_folder() {
    let circles =
        ["core", "ffi", "cli", "xtask"].map(|it| Crate::of(&format!("../{it}/src")).circles());
    assert!(circles.iter().all(Vec::is_empty), "{circles:#?}");
}

#[test]
fn a_circle_is_seen_through_groups_and_exports() {
    let mut modules = Crate::default();
    for (route, text) in [
        ("", "mod a;"),
        ("a", "mod x; mod y; mod z; pub use y::Why;"),
        ("a x", "use super::{z::{self, Zed}, Why};"),
        ("a y", "fn f() { crate::a::x::g() }"),
        ("a z", "// use super::x;"),
    ] {
        modules.add(&route.split_whitespace().map(String::from).collect::<Route>(), text);
    }
    assert_eq!(modules.circles(), ["a/x -> a/y", "a/y -> a/x"]);
}
