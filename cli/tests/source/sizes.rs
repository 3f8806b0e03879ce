//! Conditions like the tank's, with three inputs and two nested quantifiers over short ranges, stay
//! as small as code that is written by hand.

use std::fmt::Write;

use residua::IntType::I16;
use residua::{Language, Solver, Source};
use residua_tests::tree::Tree::{self, Apply, Bind, Number, Var};

use crate::dice::Dice;
use crate::harness::{Case, TOOLS, compare};
use crate::{has, printed, run, write};

const INPUTS: &str = "(declare-const x0 Int) (declare-const x1 Int) (declare-const x2 Int)";
/// The disturbance, and the step that answers it.
const D: usize = 3;
const S: usize = 4;

impl Dice {
    /// Small multiples of the variables, and `gain` times the step.
    fn sum(&mut self, vars: &[usize], gain: i128) -> Tree {
        let times = |factor, var| Apply("*", vec![Number(factor), Var(var)]);
        let small = vars.iter().map(|&var| times(self.pick(&[1, 1, 1, -1, 2, 3, -2, 5]), var));
        Apply("+", small.chain([times(gain, S)]).collect())
    }
}

fn band(low: i128, term: Tree, high: i128) -> Tree {
    Apply("<=", vec![Number(low), term, Number(high)])
}

fn condition(seed: u64) -> String {
    let dice = &mut Dice::new(seed);
    let (noise, reach, gain) = (dice.between(3, 60), dice.between(1, 4), dice.between(3, 100));
    let (low, slack, wide) =
        (dice.between(-300, 1000), dice.between(0, gain), dice.between(100, 3000));
    // A narrow band leaves holes between the steps.
    let high = low + dice.pick(&[wide, wide, 2 * noise + slack]);
    let position = Apply("+", vec![Var(2), Var(S)]);
    let travel = band(0, position.clone(), dice.between(3, 40));
    let level = Apply("-", vec![dice.sum(&[0, 1, D], 0), Apply("*", vec![Number(gain), position])]);
    let at_most = |term, limit| Apply("<=", vec![term, Number(limit)]);
    let parts = match seed % 8 {
        0..3 => vec![travel, band(low, level, high)],
        3 => vec![
            band(low, dice.sum(&[0, 2, D], gain), high),
            band(-noise, dice.sum(&[1, 2], 5), wide),
        ],
        4 => [[0, 1, D], [1, 2, D], [0, 2, D]]
            .map(|vars| {
                let gain = dice.pick(&[gain, -gain, 2]);
                at_most(dice.sum(&vars, gain), dice.between(-500, 1000))
            })
            .into(),
        5 => vec![travel, at_most(Apply("abs", vec![Apply("-", vec![level, Number(low)])]), wide)],
        6 => vec![
            travel,
            Apply("or", vec![at_most(level, low), at_most(dice.sum(&[1, 2], 1), wide)]),
        ],
        _ => {
            let period = dice.between(2 * noise + 2, 200);
            let phase =
                Apply("mod", vec![Apply("+", vec![Var(0), Var(D), Var(S)]), Number(period)]);
            vec![
                travel,
                at_most(phase, dice.between(2 * noise, period - 2)),
                at_most(dice.sum(&[1], 1), wide),
            ]
        }
    };
    let [noises, steps] =
        [(noise, D), (reach, S)].map(|(end, var)| band(dice.pick(&[-end, -end, 0]), Var(var), end));
    let all = |body| Bind("forall", D, Box::new(Apply("=>", vec![noises, body])));
    let some = |body| Bind("exists", S, Box::new(Apply("and", vec![steps, body])));
    let body = Apply("and", parts);
    let formula = if dice.between(0, 2) == 0 { some(all(body)) } else { all(some(body)) };
    format!("{INPUTS} (assert {formula})")
}

#[test]
fn conditions_like_the_tanks_take_at_most_128_bytes_of_thumb_code() {
    if !has("sizes", &["arm-none-eabi-gcc", "arm-none-eabi-nm"]) {
        return;
    }
    let tank = include_str!("../../../firmware/monitors/tank.smt2").to_owned();
    let scripts: Vec<_> =
        [tank].into_iter().chain((0..residua_tests::cases(80)).map(condition)).collect();
    let (folder, mut program, mut looped) = (tempfile::tempdir().unwrap(), String::new(), 0);
    for (number, script) in scripts.iter().enumerate() {
        let (mut solver, prefix) = (Solver::new().unwrap(), format!("m{number}"));
        solver.run(script, &mut String::new()).unwrap();
        let source = Source::new(Language::C, &prefix).default_type(I16);
        let code = solver.compile_source(&source, str::to_owned).unwrap();
        looped += usize::from(code.contains("for ("));
        _ = writeln!(
            program,
            "{code}bool {prefix}_entry(int16_t a, int16_t b, int16_t c) {{ return {prefix}_check(a, b, c); }}"
        );
    }
    write(&folder, "all.c", program);
    let flags = [
        "-Os",
        "-mcpu=cortex-m4",
        "-mthumb",
        "-ffreestanding",
        "-ffunction-sections",
        "-fno-ipa-icf",
    ];
    run(&folder, "arm-none-eabi-gcc", &[&flags[..], &["-c", "all.c"]].concat(), b"");
    let mut sizes = vec![0; scripts.len()];
    for line in
        printed(&folder, "arm-none-eabi-nm", &["--print-size", "--radix=d", "all.o"], "").lines()
    {
        // A call of a helper, or a table, would be a symbol of another shape.
        let [_, size, "t" | "T", name] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        sizes[name[1..].split('_').next().unwrap().parse::<usize>().unwrap()] +=
            size.parse::<usize>().unwrap();
    }
    for (size, script) in sizes.iter().zip(&scripts) {
        assert!((1..=128).contains(size), "{size} bytes for {script}");
    }
    assert!(sizes[0] <= 56, "the tank takes {} bytes", sizes[0]);
    assert!(looped * 4 <= scripts.len(), "{looped} have loops");
    sizes.sort();
    println!(
        "{} conditions, {looped} with loops: median {}, most {}",
        sizes.len(),
        sizes[sizes.len() / 2],
        sizes[sizes.len() - 1]
    );
}

#[test]
fn conditions_like_the_tanks_keep_their_meaning() {
    if !has("tanks", &TOOLS) {
        return;
    }
    let build = |seed: u64| {
        let dice = &mut Dice(seed);
        let notable = (0..40).map(
            |at| if at % 2 == 0 { dice.between(-4, 16) } else { dice.between(-400, 1200) } as i64,
        );
        let case = Case {
            script: condition(seed),
            types: vec![Some(I16); 3],
            chosen: seed as usize % 3,
            notable: notable.collect(),
        };
        case.build(seed as usize, u64::MAX).unwrap()
    };
    let all: Vec<_> = (0..residua_tests::cases(16).max(8)).map(build).collect();
    let seen = compare(&all, 1 << 15, 65);
    assert!(seen.iter().all(|&times| times > 0), "{seen:?}");
}
