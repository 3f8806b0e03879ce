//! Builds many specifications into one C program and one Rust program, and compares what those and
//! the solver make of random traces with brute force.

use std::fmt::Write;

use residua::{Error, Language, Solver};
use tempfile::tempdir;

use super::interpret::{Machine, Values};
use super::tree::{Field, Spec, Type};
use crate::dice::Dice;
use crate::harness::{lint, misra};
use crate::printed;

pub struct Built<'s> {
    spec: &'s Spec,
    machine: Machine<'s>,
    pub c: String,
    rust: String,
}

/// `number` is its place in the programs. The error is what was reported.
pub fn compile(text: &str, number: usize, language: Language) -> Result<String, String> {
    let (name, mut said) = (format!("m{number}"), String::new());
    let code = Solver::new().unwrap().compile_spec(
        &residua::Spec::new(&name, text),
        language,
        |it| said = it.to_string(),
        |it| it.text().to_owned(),
    );
    code.map_err(|error| if error == Error::Spec { said } else { error.to_string() })
}

impl<'s> Built<'s> {
    /// `None` if it is rightly refused, as no state can stay safe.
    pub fn new(spec: &'s Spec, number: usize) -> Option<Self> {
        let (text, mut machine) = (spec.to_string(), Machine::new(spec));
        let c = compile(&text, number, Language::C);
        if spec.rules.iter().any(|it| it.0 == "keep") {
            machine.find_viable();
            if machine.viable.is_empty() {
                assert!(c.is_err_and(|it| it.contains("no state can keep")), "{text}");
                return None;
            }
        }
        let [c, rust] = [c, compile(&text, number, Language::Rust)]
            .map(|it| it.unwrap_or_else(|error| panic!("{error}\n{text}")));
        Some(Self { spec, machine, c, rust })
    }
}

/// Each element of the fields with these roles: the field, its number and place, and its name.
fn elements<'s>(
    spec: &'s Spec,
    roles: &'s [&str],
) -> impl Iterator<Item = (&'s Field, (usize, usize), String)> {
    let fields = spec.fields.iter().enumerate().filter(|it| roles.contains(&it.1.role));
    fields.flat_map(|(at, it)| {
        let name = move |nth| it.length.map_or(format!("f{at}"), |_| format!("f{at}[{nth}]"));
        (0..it.length.unwrap_or(1)).map(move |nth| (it, (at, nth), name(nth)))
    })
}

/// Both programs read lines: a specification, whether to solve, and the inputs and outputs, modulo 2⁶⁴.
/// They print whether it was solved, the result of `check`, and the outputs and next state likewise.
fn programs(all: &[Built<'_>]) -> [String; 2] {
    let [mut c, mut rust, mut c_arms, mut rust_arms, mut starts] = [const { String::new() }; 5];
    for (n, built) in all.iter().enumerate() {
        _ = writeln!(c, "#include \"m{n}.h\"\n#include \"m{n}.h\"\nstatic struct m{n} s{n};");
        _ = writeln!(rust, "include!(\"m{n}.rs\");");
        _ = writeln!(starts, "m{n}_init(&s{n});");
        _ = write!(c_arms, "case {n}: ");
        _ = write!(
            rust_arms,
            "{n} => {{ static S: std::sync::Mutex<M{n}> = std::sync::Mutex::new(M{n}::new()); let s = &mut *S.lock().unwrap();"
        );
        for (at, (field, _, name)) in elements(built.spec, &["input", "output"]).enumerate() {
            _ = write!(c_arms, "s{n}.{name} = ({})v[{}]; ", field.ty.in_c(), at + 2);
            let cast = if field.ty == Type::Bool {
                "!= 0".into()
            } else {
                format!("as {}", field.ty.in_rust())
            };
            _ = write!(rust_arms, "s.{name} = v[{}] {cast}; ", at + 2);
        }
        let solves = built.c.contains("_solve(");
        _ = write!(
            c_arms,
            "put(v[1] && {}); put(m{n}_check(&s{n})); ",
            if solves { format!("m{n}_solve(&s{n})") } else { "0".into() }
        );
        _ = write!(
            rust_arms,
            "put((v[1] != 0 && {}) as u64); put(s.check() as u64); ",
            if solves { "s.solve()" } else { "false" }
        );
        if built.c.contains("_advance(") {
            _ = write!(c_arms, "m{n}_advance(&s{n}); ");
            rust_arms += "s.advance(); ";
        }
        for (_, _, name) in elements(built.spec, &["output", "state"]) {
            _ = write!(c_arms, "put((uint64_t)s{n}.{name}); ");
            _ = write!(rust_arms, "put(s.{name} as u64); ");
        }
        (c_arms, rust_arms) = (c_arms + "break;\n", rust_arms + "}\n");
    }
    let c = format!(
        "#include <inttypes.h>\n#include <stdio.h>\n{c}
        static void put(uint64_t value) {{ printf(\"%\" PRIu64 \" \", value); }}
        int main(void) {{
            static uint64_t v[64];
            {starts}
            for (int at = 0; scanf(\"%\" SCNu64, &v[at++]) == 1;) {{
                if (getchar() != '\\n') continue;
                switch (v[0]) {{ {c_arms} default: break; }}
                at = 0;
                putchar('\\n');
            }}
            return 0;
        }}\n"
    );
    let rust = format!(
        "{rust}fn main() {{
            let put = |value: u64| print!(\"{{value}} \");
            for line in std::io::stdin().lines() {{
                let v: Vec<u64> = line.unwrap().split(' ').map(|it| it.parse().unwrap()).collect();
                match v[0] {{ {rust_arms} _ => {{}} }}
                println!();
            }}
        }}\n"
    );
    [c, rust]
}

/// Mostly small, often at an end, and now and then just outside.
fn pick(dice: &mut Dice, field: &Field) -> i128 {
    let ((low, high), (least, most)) = (field.range, field.ty.ends());
    let anywhere =
        (0..3).fold(0, |all, _| all << 30 | dice.between(0, (1 << 30) - 1)) % (high - low + 1);
    match dice.between(0, 199) {
        0 => (low - 1).max(least),
        1 => (high + 1).min(most),
        2..30 => dice.pick(&[low, high]),
        30..100 => dice.between(-3, 9).clamp(low, high),
        _ => low + anywhere,
    }
}

/// What brute force says of one tick.
struct Tick {
    given: Values,
    /// `None` if the outputs were only checked.
    is_solved: Option<bool>,
    broken: u32,
    after: Values,
}

fn replay(spec: &Spec, ticks: &[Tick]) {
    let text = spec.to_string();
    let run = |replay: &mut residua::Replay<'_>| {
        for (number, tick) in ticks.iter().enumerate() {
            let columns = || elements(spec, &["input", "output"]).enumerate();
            for (column, (field, (at, nth), _)) in columns() {
                replay.set(column, &field.ty.spell(tick.given[at][nth]))?;
            }
            let (is_solved, mut broken) = (tick.is_solved.map(|_| replay.solve()).transpose()?, 0);
            let is_in_range = replay.check(|id| broken |= 1 << id[1..].parse::<u32>().unwrap())?;
            let place = format!("tick {number}, {:?}, of\n{text}", tick.given);
            assert_eq!(
                (is_solved, if is_in_range { broken } else { 1 << 31 }),
                (tick.is_solved, tick.broken),
                "{place}"
            );
            for (column, (field, (at, nth), _)) in columns() {
                let mut value = String::new();
                replay.value(column, &mut value)?;
                assert_eq!(value, field.ty.spell(tick.after[at][nth]), "{place}");
            }
            replay.advance()?;
        }
        Ok::<_, Error>(())
    };
    let outcome = Solver::new().unwrap().replay_spec(&residua::Spec::new("", &text), |_| {}, run);
    outcome.and_then(|it| it).unwrap_or_else(|error| panic!("{error}\n{text}"));
}

/// Takes each through so many ticks, of which the solver replays the first `replayed`. Returns how
/// often nothing was broken, something was, a value was out of range, and `solve` did and did not work.
pub fn compare(all: &mut [Built<'_>], count: usize, replayed: usize) -> [usize; 5] {
    let (folder, [c, rust]) = (tempdir().unwrap(), programs(all));
    let codes: Vec<_> = all.iter().map(|it| [&it.c[..], &it.rust]).collect();
    lint(&folder, &codes, [&c, &rust]);
    misra(codes.iter().map(|it| it[0]));
    let (mut input, mut wanted, mut seen) = (String::new(), Vec::new(), [0; 5]);
    for (number, Built { spec, machine, c, .. }) in all.iter_mut().enumerate() {
        let (dice, mut ticks) = (&mut Dice::new(number as u64), Vec::new());
        for _ in 0..count {
            let solves = c.contains("_solve(") && dice.between(0, 3) > 0;
            _ = write!(input, "{number} {}", u8::from(solves));
            for (field, (at, nth), _) in elements(spec, &["input", "output"]) {
                if ticks.is_empty() || dice.between(0, 3) > 0 {
                    machine.now()[at][nth] = pick(dice, field);
                }
                _ = write!(input, " {}", machine.now()[at][nth] as u64);
            }
            input.push('\n');
            let (given, is_solved, broken) =
                (machine.now().clone(), solves.then(|| machine.solve()), machine.check());
            machine.advance();
            let tick = Tick { given, is_solved, broken, after: machine.now().clone() };
            let values = elements(spec, &["output", "state"])
                .map(|(_, (at, nth), _)| format!("{} ", tick.after[at][nth] as u64));
            wanted.push((
                number,
                format!(
                    "{} {broken} {}",
                    u8::from(is_solved == Some(true)),
                    values.collect::<String>()
                ),
            ));
            seen[usize::from(broken != 0) + usize::from(broken == 1 << 31)] += 1;
            is_solved.inspect(|it| seen[3 + usize::from(!it)] += 1);
            ticks.push(tick);
        }
        replay(spec, &ticks[..replayed.min(count)]);
    }
    for program in ["c", "rust"] {
        let said = printed(&folder, folder.path().join(program).to_str().unwrap(), &[], &input);
        assert_eq!(said.lines().count(), wanted.len());
        for ((said, (number, wanted)), given) in said.lines().zip(&wanted).zip(input.lines()) {
            assert!(
                said == wanted,
                "{program} says {said}, not {wanted}, for {given} of\n{}\n{}",
                all[*number].spec,
                all[*number].c
            );
        }
    }
    seen
}
