//! The sizes of minimal and residual automata, after Durand-Gasselin and Habermehl, and drawings.
//!
//! The paper's automata have two more states: the empty one, and a final one after the signs.

use std::collections::BTreeSet;

use residua::Automaton::{self, Minimal, Residual};
use residua::{Set, Solver};
use residua_tests::cases;

use super::random::{affordable, all_points, for_most_seeds, formula, value};
use super::{declare, set_of_script, solve, width};
use crate::{replies, solver};

/// The same set with no memory of its formula, so its residuals come from its minimal automaton.
fn anonymous(solver: &mut Solver<'_>, set: Set) -> Set {
    solver.set_intersection(set, set).unwrap()
}

/// States of the minimal and of the residual automaton; the latter both ways.
fn sizes(names: &str, formula: &str) -> [usize; 2] {
    let (mut solver, set) = solve(names, formula);
    let sizes = [Minimal, Residual].map(|automaton| solver.set_states(set, automaton).unwrap());
    let copy = anonymous(&mut solver, set);
    assert_eq!(solver.set_states(copy, Residual), Ok(sizes[1]), "{formula}");
    sizes
}

fn draw(solver: &mut Solver<'_>, set: Set, automaton: Automaton) -> Option<String> {
    let mut text = String::new();
    let drawn = solver.set_draw(set, automaton, 20_000, &mut text);
    drawn.map_err(|error| assert_eq!(error, residua::Error::TooLarge)).ok().map(|()| text)
}

/// An automaton read back from its drawing.
#[derive(Default)]
struct Drawing {
    initial: BTreeSet<usize>,
    formulas: Vec<String>,
    signs: Vec<Vec<String>>,
    edges: Vec<Vec<(String, usize)>>,
}

impl Drawing {
    fn read(text: &str) -> Self {
        let mut drawing = Self::default();
        let patterns =
            |text: &str| text.replace("\\n", " ").split(' ').map(str::to_owned).collect();
        for line in text.lines() {
            let label = line.split('"').nth(1).unwrap_or("");
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [from, "->", to, ..] if from.starts_with("start") => {
                    drawing.initial.insert(to[1..].parse().unwrap());
                }
                [from, "->", to, ..] => {
                    let (patterns, to): (Vec<_>, _) = (patterns(label), to[1..].parse().unwrap());
                    let edges = &mut drawing.edges[from[1..].parse::<usize>().unwrap()];
                    edges.extend(patterns.into_iter().map(|pattern| (pattern, to)));
                }
                [state, ..] if state.starts_with('q') => {
                    let parts = label.split_once("\\nsigns ");
                    drawing.formulas.push(parts.map_or(label, |it| it.0).to_owned());
                    drawing.signs.push(parts.map_or(Vec::new(), |it| patterns(it.1)));
                    drawing.edges.push(Vec::new());
                }
                _ => {}
            }
        }
        drawing
    }

    fn accepts(&self, from: &BTreeSet<usize>, point: &[i64]) -> bool {
        let fits = |pattern: &String, at: u32| {
            let bits = point.iter().map(|value| b'0' + (value >> at & 1) as u8);
            pattern.bytes().zip(bits).all(|(wanted, bit)| wanted == b'-' || wanted == bit)
        };
        let last = width(point) - 1;
        let states = (0..last).fold(from.clone(), |states, at| {
            let edges = states.iter().flat_map(|&state| &self.edges[state]);
            edges.filter(|edge| fits(&edge.0, at)).map(|edge| edge.1).collect()
        });
        states.iter().flat_map(|&state| &self.signs[state]).any(|signs| fits(signs, last))
    }

    /// Each state's formula with those of its successors, which is the same in any numbering.
    fn shape(&self) -> BTreeSet<(bool, &str, BTreeSet<&str>)> {
        let targets =
            |at: usize| self.edges[at].iter().map(|it| &self.formulas[it.1][..]).collect();
        let state = |at: usize| (self.initial.contains(&at), &self.formulas[at][..], targets(at));
        (0..self.formulas.len()).map(state).collect()
    }
}

#[test]
fn atoms_have_the_sizes_of_the_paper_and_gain_nothing_from_residuals() {
    assert_eq!(sizes("x y", "(> (- x (* 3 y)) 3)"), [5, 5]);
    for (form, norm) in [
        ("(- x y)", 2),
        ("(- (* 2 x) (* 3 y))", 5),
        ("(+ (* 7 x) (* -12 y) (* 5 z))", 24),
        ("(- (* 31 x) (* 17 y) (* 2 z))", 50),
    ] {
        assert_eq!(sizes("x y z", &format!("(> {form} 0)")), [norm; 2], "{form}");
        assert_eq!(sizes("x y z", &format!("(= {form} 0)")), [norm - 1; 2], "{form}");
        for modulus in [3, 11, 45] {
            assert_eq!(sizes("x y z", &format!("(= (mod {form} {modulus}) 2)")), [modulus; 2]);
        }
    }
    // An even modulus is halved by each symbol.
    assert_eq!(sizes("x", "(= (mod x 40) 3)")[0], 3 + 5);
}

fn pairs(count: usize) -> (String, String) {
    let parts: String = (0..count).map(|at| format!("(> (+ x{at} y{at}) 0)")).collect();
    ((0..count).map(|at| format!("x{at} y{at} ")).collect(), format!("(or false {parts})"))
}

#[test]
fn a_disjunction_of_pairs_has_linearly_many_primes_among_exponentially_many_states() {
    for count in 1..=5 {
        let (names, formula) = pairs(count);
        assert_eq!(sizes(&names, &formula), [3usize.pow(count as u32), 2 * count + 1]);
    }
    let (names, formula) = pairs(30);
    let (mut solver, set) = solve(&names, &formula);
    solver.set_fuel(Some(20_000_000));
    assert_eq!(solver.set_states(set, Residual), Ok(61));
    let drawing = Drawing::read(&draw(&mut solver, set, Residual).unwrap());
    let mut point = [[3, -3]; 30].concat();
    assert!(!drawing.accepts(&drawing.initial, &point));
    point[41] = -2;
    assert!(drawing.accepts(&drawing.initial, &point));
}

#[test]
fn one_variable_is_enough_for_an_exponential_gain() {
    // The highest one has another one n + 1 places below it, among the lowest n + 1.
    for n in 2..=7usize {
        let case = |low: usize| {
            let (bit, top) = (1u64 << low, 1u64 << (low + n + 1));
            format!("(and (<= {top} x {}) (>= (mod x {}) {bit}))", 2 * top - 1, 2 * bit)
        };
        let [minimal, residual] =
            sizes("x", &format!("(or {})", (0..=n).map(case).collect::<String>()));
        assert!(minimal >= 2 << n && residual <= (n + 2) * (n + 2), "{n}: {minimal}, {residual}");
    }
}

#[test]
fn the_direct_construction_is_the_canonical_one() {
    let mut state = 1u64;
    let mut number = |radius: u64| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % (2 * radius + 1)) as i64 - radius as i64
    };
    let mut gains = 0;
    for case in 0..cases(60) {
        let rows: Vec<[i64; 4]> =
            (0..2 + case % 2).map(|_| [2, 2, 1, 9].map(&mut number)).collect();
        let atom = |[a, b, c, d]: &[i64; 4]| format!("(> (+ (* {a} x) (* {b} y) (* {c} z)) {d})");
        let formula = format!("(or {})", rows.iter().map(atom).collect::<String>());
        let [minimal, residual] = sizes("x y z", &formula);
        gains += u64::from(residual < minimal);
        let (mut solver, set) = solve("x y z", &formula);
        let copy = anonymous(&mut solver, set);
        let [direct, general] =
            [set, copy].map(|it| Drawing::read(&draw(&mut solver, it, Residual).unwrap()));
        let degrees = |it: &Drawing| {
            let targets = |edges: &Vec<(String, usize)>| {
                edges.iter().map(|it| it.1).collect::<BTreeSet<_>>().len()
            };
            let mut degrees: Vec<usize> = it.edges.iter().map(targets).collect();
            degrees.sort_unstable();
            (it.initial.len(), degrees)
        };
        assert_eq!(degrees(&direct), degrees(&general), "{formula}");
        for _ in 0..60 {
            let [x, y, z] = [12; 3].map(&mut number);
            let holds = rows.iter().any(|[a, b, c, d]| a * x + b * y + c * z > *d);
            assert_eq!(direct.accepts(&direct.initial, &[x, y, z]), holds, "{formula}");
        }
    }
    assert!(gains >= cases(40), "{gains}");
}

#[test]
fn drawings_accept_the_solutions() {
    for_most_seeds(40, |seed| {
        let (formula, mut solver) = (formula(7000 + seed), solver());
        let set = affordable(&mut solver, &formula)?;
        let states = solver.set_states(set, Minimal).unwrap();
        for automaton in [Minimal, Residual].into_iter().take(if states < 100 { 2 } else { 1 }) {
            let drawing = Drawing::read(&draw(&mut solver, set, automaton)?);
            assert_eq!(solver.set_states(set, automaton), Ok(drawing.signs.len()));
            for point in all_points().step_by(11) {
                let accepts = drawing.accepts(&drawing.initial, &point);
                assert_eq!(accepts, value(&formula, &point) == 1, "{automaton:?} of {formula}");
            }
        }
        Some(())
    });
}

#[test]
fn a_state_accepts_the_solutions_of_its_formula() {
    let variables = declare("x y", "Int") + &declare("p", "Bool");
    for formula in [
        "(and (<= 0 x 5) (= y (ite p x (- x))))",
        "(or (> (- x (* 3 y)) 1) (> (+ (* 2 x) y) 0))",
        "(exists ((k Int)) (and (>= k 0) (= x (+ (* 3 k) y))))",
        "(= (int.and x y) 2)",
    ] {
        for automaton in [Minimal, Residual] {
            let (mut solver, mut other) = (solver(), solver());
            assert_eq!(replies(&mut solver, &format!("{variables}(assert {formula})")), "");
            let set = solver.solutions().unwrap();
            let drawing = Drawing::read(&draw(&mut solver, set, automaton).unwrap());
            for (state, label) in drawing.formulas.iter().enumerate() {
                let meant =
                    set_of_script(&mut other, &format!("{variables}(assert {label})")).unwrap();
                for point in all_points().take(512).map(|point| point[..3].to_vec()) {
                    let accepts = drawing.accepts(&[state].into(), &point);
                    assert_eq!(other.set_contains(meant, &point), Ok(accepts), "{label}");
                }
            }
            solver.reset();
            let later = Drawing::read(&draw(&mut solver, set, Minimal).unwrap());
            assert!(later.formulas.iter().all(|it| it.starts_with('q') || it == "true"));
        }
    }
}

#[test]
fn the_residual_automaton_has_every_edge_that_inclusion_allows() {
    let (mut solver, set) = solve("x", "(>= x 2)");
    let drawing = Drawing::read(&draw(&mut solver, set, Residual).unwrap());
    let [two, one, zero] = ["(>= x 2)", "(> x 0)", "(>= x 0)"];
    let expected = [
        (true, two, [two, one].into()),
        (false, one, [two, one, zero].into()),
        (false, zero, [two, one, zero].into()),
    ];
    assert_eq!(drawing.shape(), expected.into());
}

#[test]
fn the_limit_counts_states_and_patterns() {
    let (mut solver, set) = solve("x", "(= (mod x 3) 0)");
    // Three states, six edges, and two states that accept one sign each.
    for (limit, fits) in [(0, false), (10, false), (11, true)] {
        let mut text = String::new();
        let refusal = solver.set_draw(set, Minimal, limit, &mut text).err();
        assert_eq!(refusal, (!fits).then_some(residua::Error::TooLarge));
        assert_eq!(text.is_empty(), !fits);
    }
    // Few states, but 2³⁹ patterns.
    let names: String = (0..40).map(|at| format!(" x{at}")).collect();
    let (mut solver, set) = solve(&names, &format!("(= (mod (+{names}) 2) 0)"));
    assert_eq!((solver.set_states(set, Minimal), draw(&mut solver, set, Minimal)), (Ok(2), None));
}
