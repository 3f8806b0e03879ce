//! Builds many monitors into one C program and one Rust program, and compares what those say with
//! the monitor's image, the solver, and brute force.

use std::cell::Cell;
use std::fmt::Write;

use residua::{Error, IntType, Language, Monitor, Solver, Source};
use residua_tests::tree::{BOOLS, INTS, Tree};
use tempfile::{TempDir, tempdir};

use crate::{RESIDUA, attempt, has, printed, run, write};

pub const TOOLS: [&str; 4] = ["cc", "c++", "rustc", "clippy-driver"];
const WARNINGS: [&str; 6] =
    ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wshadow", "-Wconversion"];

/// The values of each input. A program goes through all combinations, the last input fastest.
type Grid = Vec<Vec<i64>>;
type Holds<'b> = Box<dyn FnMut(&[i64]) -> bool + 'b>;

pub struct Case {
    pub script: String,
    /// `None` for a Boolean.
    pub types: Vec<Option<IntType>>,
    pub chosen: usize,
    /// Values to try where they fit, beside those near zero and the ends of a wide type.
    pub notable: Vec<i64>,
}

/// What says whether the formula holds. Only with an image is the solver asked to choose.
pub enum Reference {
    Image(Vec<u8>),
    Function(fn(&[i64]) -> bool),
    /// Over `x0`, `x1` and `b0`, with the radius of its quantifiers.
    Tree(Tree, i128),
}

/// A case that was compiled.
pub struct Built {
    case: Case,
    names: Vec<String>,
    reference: Reference,
    pub c: String,
    pub rust: String,
}

fn spelt(kind: IntType) -> String {
    format!("{kind:?}").to_lowercase()
}

impl Case {
    /// `number` is its place in the programs.
    pub fn build(self, number: usize, fuel: u64) -> Result<Built, Error> {
        self.build_against(None, number, fuel)
    }

    /// With no reference, the monitor's image is one.
    pub fn build_against(
        self,
        reference: Option<Reference>,
        number: usize,
        fuel: u64,
    ) -> Result<Built, Error> {
        let (mut solver, mut names) = (Solver::new()?, Vec::new());
        solver.run(&self.script, &mut String::new())?;
        solver.set_fuel(Some(fuel));
        solver.monitor_inputs(|name, _| names.push(String::from_utf8(name.to_vec()).unwrap()));
        let typed = names.iter().zip(&self.types);
        let types: Vec<_> = typed.filter_map(|(name, kind)| Some((&**name, (*kind)?))).collect();
        let reference = match reference {
            Some(reference) => reference,
            None => Reference::Image(solver.compile(<[u8]>::to_vec)?),
        };
        let prefix = format!("m{number}");
        let mut code = |language| {
            let source = Source::new(language, &prefix).types(&types).choose(&names[self.chosen]);
            solver.compile_source(&source, str::to_owned)
        };
        let (c, rust) = (code(Language::C)?, code(Language::Rust)?);
        Ok(Built { case: self, names, reference, c, rust })
    }

    /// Every value of a type of 8 bits, as long as the grid stays within `room` points.
    fn grid(&self, room: usize) -> Grid {
        let each =
            (room as f64).powf(1.0 / self.types.iter().flatten().count().max(1) as f64) as usize;
        let each = each.min(256);
        let values = |(at, kind): (usize, &Option<IntType>)| {
            let Some(range) = kind.map(IntType::values) else { return vec![0, 1] };
            if range.end().abs_diff(*range.start()) < each as u64 {
                return range.collect();
            }
            let (low, high) = (*range.start(), *range.end());
            let near = (0..64).flat_map(|step| [step, -1 - step, low + 2 + step, high - 2 - step]);
            let powers = [7, 15, 31, 32, 62]
                .into_iter()
                .flat_map(|bits| [1 << bits, -(1 << bits), (1 << bits) - 1]);
            let mut notable = self.notable.clone();
            notable.rotate_left(at.min(self.notable.len()));
            let mut values = vec![low, high];
            for value in
                notable.into_iter().chain([0, low + 1, high - 1, -1, 3]).chain(powers).chain(near)
            {
                if range.contains(&value) && !values.contains(&value) && values.len() < each {
                    values.push(value);
                }
            }
            values
        };
        self.types.iter().enumerate().map(values).collect()
    }
}

fn points(grid: &Grid) -> impl Iterator<Item = Vec<i64>> {
    (0..grid.iter().map(Vec::len).product()).map(move |mut rest: usize| {
        let mut point = vec![0; grid.len()];
        for (value, values) in point.iter_mut().zip(grid).rev() {
            (*value, rest) = (values[rest % values.len()], rest / values.len());
        }
        point
    })
}

/// Both programs read jobs as 64-bit words: a monitor, whether to choose, and a grid. For each point
/// they write a verdict as a byte, and after it the chosen value, if they were to choose.
fn c_program(all: &[Built]) -> String {
    let (mut includes, mut arms) = (String::new(), String::new());
    for (number, Built { case, .. }) in all.iter().enumerate() {
        let name = |kind: &Option<IntType>| {
            kind.map_or("bool".into(), |it| {
                spelt(it).replace('i', "int").replace('u', "uint") + "_t"
            })
        };
        let cast = |(at, kind)| format!("({})v[{at}]", name(kind));
        let list = case.types.iter().enumerate().map(cast).collect::<Vec<_>>().join(", ");
        _ = writeln!(includes, "#include \"m{number}.h\"\n#include \"m{number}.h\"");
        _ = writeln!(
            arms,
            "case {number}: {{ {} it = 1; if (!chooses) return m{number}_check({list});
             bool found = m{number}_choose({list}, &it); *out = it; return found; }}",
            name(&case.types[case.chosen])
        );
    }
    format!(
        "#include <stdio.h>\n{includes}
        static bool ask(int64_t number, bool chooses, const int64_t *v, int64_t *out) {{
            switch (number) {{ {arms} default: return false; }}
        }}
        static int64_t word(void) {{ int64_t it; return fread(&it, 8, 1, stdin) == 1 ? it : -1; }}
        int main(void) {{
            static int64_t grid[64][256], sizes[64], v[64];
            for (int64_t number = word(); number >= 0; number = word()) {{
                int64_t chooses = word(), inputs = word(), count = 1, out = 0;
                for (int64_t at = 0; at < inputs; at++) {{
                    count *= sizes[at] = word();
                    for (int64_t nth = 0; nth < sizes[at]; nth++) grid[at][nth] = word();
                }}
                for (int64_t point = 0; point < count; point++) {{
                    for (int64_t at = inputs - 1, rest = point; at >= 0; rest /= sizes[at--])
                        v[at] = grid[at][rest % sizes[at]];
                    putchar(ask(number, chooses != 0, v, &out));
                    if (chooses) fwrite(&out, 8, 1, stdout);
                }}
            }}
            return 0;
        }}\n"
    )
}

fn rust_program(all: &[Built]) -> String {
    let (mut includes, mut arms) = (String::new(), String::new());
    for (number, Built { case, .. }) in all.iter().enumerate() {
        let cast = |(at, kind): (usize, &Option<IntType>)| {
            kind.map_or(format!("v[{at}] != 0"), |it| format!("v[{at}] as {}", spelt(it)))
        };
        let list = case.types.iter().enumerate().map(cast).collect::<Vec<_>>().join(", ");
        _ = writeln!(includes, "include!(\"m{number}.rs\");");
        _ = writeln!(arms, "({number}, 0) => m{number}_check({list}).then_some(0),");
        _ = writeln!(arms, "({number}, _) => m{number}_choose({list}).map(i64::from),");
    }
    format!(
        "use std::io::{{Read, Write}};\n{includes}
        fn main() {{
            let (mut bytes, mut out) = (Vec::new(), Vec::new());
            std::io::stdin().read_to_end(&mut bytes).unwrap();
            let mut words = bytes.chunks(8).map(|it| i64::from_ne_bytes(it.try_into().unwrap()));
            while let Some(number) = words.next() {{
                let mut word = || words.next().unwrap();
                let chooses = word();
                let grid: Vec<Vec<i64>> = (0..word()).map(|_| (0..word()).map(|_| word()).collect()).collect();
                let mut v = [0; 64];
                for mut rest in 0..grid.iter().map(Vec::len).product() {{
                    for (at, values) in grid.iter().enumerate().rev() {{
                        (v[at], rest) = (values[rest % values.len()], rest / values.len());
                    }}
                    let answer = match (number, chooses) {{ {arms} _ => None }};
                    out.push(u8::from(answer.is_some()));
                    if chooses != 0 {{ out.extend(answer.unwrap_or(1).to_ne_bytes()); }}
                }}
            }}
            std::io::stdout().write_all(&out).unwrap();
        }}\n"
    )
}

/// The advisory rules of MISRA C:2012 that the code does not follow.
const ADVISORY: [&str; 7] = ["2.3", "2.4", "2.5", "8.9", "12.1", "15.4", "15.5"];

/// Has cppcheck look for breaches of MISRA's rules in the first few of these headers.
pub fn misra<'c>(headers: impl Iterator<Item = &'c str>) {
    if !has("MISRA", &["cppcheck"]) {
        return;
    }
    let (folder, mut includes) = (&tempdir().unwrap(), String::new());
    for (at, header) in headers.take(residua_tests::cases(5).max(2) as usize).enumerate() {
        write(folder, format!("m{at}.h"), header);
        _ = writeln!(includes, "#include \"m{at}.h\"");
    }
    write(folder, "all.c", includes);
    let flags =
        ["--quiet", "--addon=misra", "--std=c99", "--template={id} {file}:{line} {code}", "all.c"];
    let said = String::from_utf8(attempt(folder, "cppcheck", &flags, b"").stderr).unwrap();
    let is_breach = |line: &&str| {
        line.strip_prefix("misra-c2012-")
            .is_some_and(|it| !ADVISORY.contains(&it.split(' ').next().unwrap()))
    };
    assert!(said.contains("misra-c2012-"), "the addon did not run: {said}");
    assert_eq!(said.lines().filter(is_breach).collect::<Vec<_>>(), [""; 0]);
}

pub fn compile(folder: &TempDir, all: &[Built]) {
    let codes: Vec<_> = all.iter().map(|it| [&it.c[..], &it.rust]).collect();
    lint(folder, &codes, [&c_program(all), &rust_program(all)]);
}

/// Makes the programs `c` and `rust`, and has the code that they include linted as C++ and under
/// clippy. Each pair is of C and Rust.
pub fn lint(folder: &TempDir, codes: &[[&str; 2]], programs: [&str; 2]) {
    let mut library = "//! Monitors.\n#![no_std]\n#![deny(missing_docs)]\n".to_owned();
    for (number, [c, rust]) in codes.iter().enumerate() {
        write(folder, format!("m{number}.h"), c);
        write(folder, format!("m{number}.rs"), rust);
        _ = writeln!(library, "/// One.\npub mod m{number};");
    }
    write(folder, "main.c", programs[0]);
    write(folder, "main.rs", programs[1]);
    write(folder, "lib.rs", library);
    let sanitised = [
        "-std=c99",
        "-Og",
        "-fsanitize=undefined",
        "-fno-sanitize-recover=all",
        "main.c",
        "-o",
        "c",
    ];
    run(folder, "cc", &[&WARNINGS[..], &sanitised].concat(), b"");
    run(
        folder,
        "c++",
        &[&WARNINGS[..], &["-std=c++17", "-fsyntax-only", "-x", "c++", "main.c"]].concat(),
        b"",
    );
    run(
        folder,
        "clippy-driver",
        &["--edition=2024", "-Dwarnings", "--crate-type=lib", "--emit=metadata", "lib.rs"],
        b"",
    );
    run(
        folder,
        "rustc",
        &["--edition=2021", "-Dwarnings", "-Coverflow-checks", "main.rs", "-o", "rust"],
        b"",
    );
}

impl Built {
    fn holds(&self) -> Holds<'_> {
        match &self.reference {
            Reference::Function(holds) => Box::new(holds),
            Reference::Tree(tree, radius) => Box::new(move |values| {
                let mut point = [0; INTS + BOOLS];
                (point[0], point[1], point[INTS]) =
                    (values[0].into(), values[1].into(), values[2].into());
                tree.value(&point, *radius) == 1
            }),
            Reference::Image(image) => {
                let monitor = Monitor::from_bytes(image).unwrap();
                let mut scratch = vec![0; monitor.scratch_words()];
                Box::new(move |point| monitor.check_in(point, &mut scratch).unwrap())
            }
        }
    }

    /// By brute force over a type of 8 bits. Of a wider one, it tries the values around each input,
    /// end and notable value, and around what the code `said`.
    fn nearest_by_trial(&self, mut point: Vec<i64>, said: i64) -> Option<i64> {
        let (case, mut holds) = (&self.case, self.holds());
        let (all, wish) =
            (case.types[case.chosen].map_or(0..=1, IntType::values), point[case.chosen]);
        let mut tried: Vec<i64> = all.clone().take(257).collect();
        if tried.len() > 256 {
            let more = [*all.start(), *all.end(), said];
            let centres = point.iter().chain(&case.notable).chain(&more);
            tried = centres.flat_map(|it| it.saturating_sub(12)..=it.saturating_add(12)).collect();
        }
        tried.sort_by_key(|&value| (value.abs_diff(wish), value));
        tried.dedup();
        tried.into_iter().filter(|value| all.contains(value)).find(|&value| {
            point[case.chosen] = value;
            holds(&point)
        })
    }

    /// What `residua choose` prints, which brute force confirms.
    fn nearest(&self, folder: &TempDir, grid: &Grid) -> Vec<Option<i64>> {
        let case = &self.case;
        write(folder, "script.smt2", &case.script);
        let mut arguments =
            vec!["choose".into(), "script.smt2".into(), format!("|{}|", self.names[case.chosen])];
        for (name, kind) in self.names.iter().zip(&case.types) {
            arguments.extend(kind.map(|kind| format!("--type=|{name}|={}", spelt(kind))));
        }
        let line = |point: Vec<i64>| {
            let words =
                self.names.iter().zip(point).map(|(name, value)| format!("|{name}|={value} "));
            words.collect::<String>() + "\n"
        };
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let replies =
            printed(folder, RESIDUA, &arguments, &points(grid).map(line).collect::<String>());
        let read = |reply: &str| match reply {
            "none" => None,
            "false" | "true" => Some(i64::from(reply == "true")),
            _ => Some(reply.parse().unwrap()),
        };
        let nearest: Vec<_> = replies.lines().map(read).collect();
        for (point, &said) in points(grid).zip(&nearest) {
            assert_eq!(said, self.nearest_by_trial(point, said.unwrap_or(0)), "{}", case.script);
        }
        nearest
    }
}

/// Checks at up to `checks` points of each monitor, and chooses at up to `choices`, times two for
/// each Boolean. Returns how often the programs said true, false, the wish, another value and none.
pub fn compare(all: &[Built], checks: usize, choices: usize) -> [usize; 5] {
    let (folder, mut jobs) = (tempdir().unwrap(), Vec::new());
    compile(&folder, all);
    let grids: Vec<_> =
        all.iter().map(|it| [it.case.grid(checks), it.case.grid(choices)]).collect();
    for (number, grids) in grids.iter().enumerate() {
        for (chooses, grid) in grids.iter().enumerate() {
            jobs.extend([number, chooses, grid.len()].map(|word| word as i64));
            jobs.extend(
                grid.iter().flat_map(|values| [&[values.len() as i64][..], values].concat()),
            );
        }
    }
    let jobs: Vec<u8> = jobs.into_iter().flat_map(i64::to_ne_bytes).collect();
    let outputs =
        ["c", "rust"].map(|it| run(&folder, folder.path().join(it).to_str().unwrap(), &[], &jobs));
    let (place, mut seen) = (Cell::new(0), [0; 5]);
    let expect = |built: &Built, point: &[i64], wanted: &[u8]| {
        let read = place.replace(place.get() + wanted.len());
        for (output, code) in outputs.iter().zip([&built.c, &built.rust]) {
            let said = &output[read..read + wanted.len()];
            assert!(
                said == wanted,
                "{said:?}, not {wanted:?}, at {point:?} of {}\n{code}",
                built.case.script
            );
        }
    };
    for (built, [checked, wished]) in all.iter().zip(&grids) {
        let mut holds = built.holds();
        for point in points(checked) {
            let truth = holds(&point);
            expect(built, &point, &[truth.into()]);
            seen[usize::from(!truth)] += 1;
        }
        let nearest = if !matches!(built.reference, Reference::Image(_)) {
            let replies = outputs[0][place.get()..].chunks(9);
            let said = replies.map(|reply| i64::from_ne_bytes(reply[1..].try_into().unwrap()));
            points(wished).zip(said).map(|it| built.nearest_by_trial(it.0, it.1)).collect()
        } else {
            built.nearest(&folder, wished)
        };
        for (point, nearest) in points(wished).zip(nearest) {
            // With no value, the 1 that was there before must stay.
            expect(
                built,
                &point,
                &[&[nearest.is_some().into()][..], &nearest.unwrap_or(1).to_ne_bytes()].concat(),
            );
            seen[nearest.map_or(4, |value| 2 + usize::from(value != point[built.case.chosen]))] +=
                1;
        }
    }
    assert!(outputs.iter().all(|output| output.len() == place.get()));
    seen
}
