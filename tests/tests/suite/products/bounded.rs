//! Optima, counts, lists and monitors against brute force.

use residua::{Engine, Monitor, Solver};
use residua_tests::cases;

use super::random::{Guard, Point, Problem};
use super::solver;
use crate::{numeral, replies};

fn loaded(problem: &Problem, engine: Engine) -> Solver<'static> {
    let mut solver = solver();
    solver.set_engine(engine);
    replies(&mut solver, &problem.script());
    solver
}

#[test]
fn optima_agree_with_brute_force() {
    let mut answered = [0; 3];
    for seed in 0..cases(1500) {
        let problem = Problem::new(seed, Guard::Around);
        let Some(solutions) = problem.solutions() else { continue };
        let values: Option<Vec<_>> =
            solutions.iter().map(|&it| problem.objective.value(it)).collect();
        let Some(best) = values.map(|it| it.into_iter().max()) else { continue };
        let expected = best.map_or("unsat".into(), |it| format!("sat\n{}", numeral(it)));
        let reading = best.map_or(String::new(), |_| format!("(eval {})", problem.objective));
        let script = format!("(maximize {})(check-sat){reading}", problem.objective);
        for (at, engine) in
            [Engine::Auto, Engine::Propagation, Engine::Search].into_iter().enumerate()
        {
            if engine == Engine::Search && seed % 4 > 0 {
                continue;
            }
            let out = replies(&mut loaded(&problem, engine), &script);
            // Propagation alone steps aside past a word.
            if engine != Engine::Propagation || !out.starts_with("unknown") {
                assert_eq!(out, expected, "{engine:?} {}{script}", problem.script());
                answered[at] += 1;
            }
        }
    }
    assert!(answered[2] > 0 && 3 * answered[1] > 2 * answered[0], "{answered:?}");
}

#[test]
fn counts_and_lists_agree_with_brute_force() {
    for seed in 0..cases(600) {
        let problem = Problem::new(seed, Guard::Inside);
        let Some(solutions) = problem.solutions() else { continue };
        let (mut solver, mut listed) = (loaded(&problem, Engine::Auto), Vec::<Point>::new());
        let set = solver.solutions().unwrap();
        assert_eq!(solver.set_count(set), Ok(Some(solutions.len() as u64)), "{}", problem.script());
        let each = |it: &residua::Solution<'_>| {
            listed.push([0, 1, 2].map(|at| it.value_int(at).unwrap().into()));
            true
        };
        let outcome = if seed % 4 == 0 {
            solver.set_list(set, each)
        } else {
            solver.set_list_any_order(set, each)
        };
        listed.sort_unstable();
        assert_eq!((outcome, listed), (Ok(()), solutions), "{}", problem.script());
    }
}

#[test]
fn monitors_agree_with_brute_force_inside_the_box_and_out() {
    for seed in 0..cases(400) {
        let problem = Problem::new(seed, Guard::Inside);
        let Some(solutions) = problem.solutions() else { continue };
        let image = loaded(&problem, Engine::Auto).compile(<[u8]>::to_vec).unwrap();
        let monitor = Monitor::from_bytes(&image).unwrap();
        for point in problem.points(1).into_iter().step_by(7) {
            let verdict = monitor.check_in(&point.map(|it| it as i64), &mut [0; 1 << 10]);
            assert_eq!(
                verdict,
                Ok(solutions.binary_search(&point).is_ok()),
                "{}",
                problem.script()
            );
        }
    }
}

#[test]
fn comparisons_agree_with_brute_force() {
    for seed in 0..cases(300) {
        let (first, other) =
            (Problem::new(seed, Guard::Inside), Problem::new(!seed, Guard::Inside));
        let second = Problem { ranges: first.ranges, ..other };
        let Some((left, right)) = first.solutions().zip(second.solutions()) else { continue };
        let mut solver = loaded(&first, Engine::Auto);
        let one = solver.solutions().unwrap();
        replies(&mut solver, &format!("(reset){}", second.script()));
        let (two, mut witness) = (solver.solutions().unwrap(), None);
        let note = |it: &residua::Solution<'_>| {
            witness = Some([0, 1, 2].map(|at| it.value_int(at).unwrap().into()))
        };
        assert_eq!(solver.set_equiv(one, two, note), Ok(left == right), "{seed}");
        assert!(witness.is_none_or(|it| left.contains(&it) != right.contains(&it)), "{seed}");
    }
}
