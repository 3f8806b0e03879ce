//! Handles, names and wrong arguments.

use residua::{Answer, Automaton, Error, Optimum, Set, Solver, Sort};

use super::{count, declare, first, line, set_of_script, solve};
use crate::{replies, solver};

fn names(solver: &Solver<'_>, set: Set) -> Vec<(String, Sort)> {
    let variable = |at| {
        let mut name = String::new();
        solver.set_variable(set, at, &mut name).map(|sort| (name, sort)).unwrap()
    };
    (0..solver.set_dimension(set).unwrap()).map(variable).collect()
}

#[test]
fn a_set_outlives_its_scope_and_a_freed_handle_is_refused() {
    let (mut solver, set) = solve("x", "(< 0 x 4)");
    let other = solver.set_complement(set).unwrap();
    solver.reset();
    assert_eq!(replies(&mut solver, "(reset)(declare-const x Int)"), "");
    assert_eq!(solver.set_count(Set::from_bits(set.to_bits())), Ok(Some(3)));
    assert_eq!(solver.set_free(set), Ok(()));
    let (newer, x) = (solver.solutions().unwrap(), solver.constant("x").unwrap().unwrap());
    let out = &mut String::new();
    for stale in
        [set, Set::from_bits(0), Set::from_bits(newer.to_bits() + 1), Set::from_bits(u64::MAX)]
    {
        let errors = [
            solver.set_free(stale).err(),
            solver.set_dimension(stale).err(),
            solver.set_variable(stale, 0, out).err(),
            solver.set_count(stale).err(),
            solver.set_count_decimal(stale, out).err(),
            solver.set_list(stale, |_| true).err(),
            solver.set_contains(stale, &[1]).err(),
            solver.set_subset(other, stale, |_| ()).err(),
            solver.set_equiv(stale, other, |_| ()).err(),
            solver.set_union(other, stale).err(),
            solver.set_intersection(stale, other).err(),
            solver.set_complement(stale).err(),
            solver.set_project(stale, &[]).err(),
            solver.set_minimize(stale, x, out).err(),
            solver.set_maximize(stale, x, out).err(),
            solver.set_states(stale, Automaton::Minimal).err(),
            solver.set_draw(stale, Automaton::Residual, 9, out).err(),
        ];
        assert_eq!((errors, &out[..]), ([Some(Error::BadHandle); 17], ""));
    }
    assert_eq!(solver.set_contains(other, &[i64::MIN]), Ok(true));
}

#[test]
fn freed_sets_give_their_memory_back_and_the_model_stays() {
    let (mut solver, set) = solve("x y", "(and (< 0 x y 40) (= (mod (+ x y) 7) 3))");
    assert_eq!(solver.check(), Answer::Sat);
    let model = replies(&mut solver, "(get-model)");
    let mut round = || {
        let again = solver.solutions().unwrap();
        let outside = solver.set_complement(again).unwrap();
        let all = solver.set_union(set, outside).unwrap();
        assert_eq!(solver.set_count(all), Ok(None));
        assert_eq!(solver.set_draw(again, Automaton::Minimal, 9999, &mut String::new()), Ok(()));
        [again, outside, all].into_iter().for_each(|it| solver.set_free(it).unwrap());
        solver.statistics().memory
    };
    let memory: Vec<usize> = (0..30).map(|_| round()).collect();
    assert!(memory[29] <= memory[2] + 256, "{memory:?}");
    assert_eq!(replies(&mut solver, "(get-model)"), model);
}

#[test]
fn variables_are_matched_by_name() {
    let mut solver = solver();
    let mut set = |script: String| set_of_script(&mut solver, &script).unwrap();
    let a = set(declare("x y", "Int") + "(assert (< 0 x y 3))");
    let swapped = set(declare("y x", "Int") + "(assert (and (= x 1) (= y 2)))");
    let wider = set(declare("p", "Bool") + &declare("y", "Int") + "(assert (= p (> y 1)))");
    let clashing = set(declare("x", "Bool"));
    assert_eq!(solver.set_equiv(a, swapped, |_| ()), Ok(true));
    let both = solver.set_intersection(a, wider).unwrap();
    let expected = [("x", Sort::Int), ("y", Sort::Int), ("p", Sort::Bool)];
    assert_eq!(names(&solver, both), expected.map(|(name, sort)| (name.to_owned(), sort)));
    assert_eq!(first(&mut solver, both, 9), ["x=1 y=2 p=true"]);
    let witness = |it: &residua::Solution<'_>| assert_eq!(line(it), "x=1 y=2 p=false");
    assert_eq!(solver.set_subset(a, wider, witness), Ok(false));
    assert_eq!(solver.set_union(a, clashing), Err(Error::WrongSort));
    assert_eq!(solver.set_equiv(clashing, a, |_| ()), Err(Error::WrongSort));
    let x = solver.declare("x", Sort::Int).unwrap();
    assert_eq!(solver.set_maximize(clashing, x, &mut String::new()), Err(Error::WrongSort));
    assert_eq!(solver.set_maximize(wider, x, &mut String::new()), Ok(Optimum::Unbounded));
}

#[test]
fn a_set_of_a_formula_hides_its_other_constants() -> Result<(), Error> {
    let (mut solver, _) = solve("", "false");
    let (a, b) = (solver.variable(Sort::Int)?, solver.variable(Sort::Int)?);
    let (zero, five, triple) = (solver.int(0)?, solver.int(5)?, solver.scale(3, a)?);
    let parts = [solver.le(zero, a)?, solver.lt(a, five)?, solver.eq(b, triple)?];
    let formula = solver.and(&parts)?;
    let multiples = solver.set_of(formula, &[b])?;
    assert_eq!(count(&mut solver, multiples), "5");
    assert_eq!(solver.set_contains(multiples, &[12]), Ok(true));
    // With no names, variables are paired in order.
    let (forth, back) = (solver.set_of(formula, &[a, b])?, solver.set_of(formula, &[b, a])?);
    let (fixed, turned) =
        (solver.set_intersection(forth, back)?, solver.set_project(back, &[1, 0])?);
    assert_eq!(first(&mut solver, fixed, 9), ["||=0 ||=0"]);
    assert_eq!(solver.set_equiv(forth, turned, |_| ()), Ok(true));
    assert_eq!(solver.set_of(formula, &[a, a]), Err(Error::NotVariable));
    assert_eq!(solver.set_of(formula, &[triple]), Err(Error::NotVariable));
    assert_eq!(solver.set_of(a, &[a]), Err(Error::WrongSort));
    Ok(())
}

#[test]
fn wrong_arguments_are_errors() {
    struct Full;
    impl std::fmt::Write for Full {
        fn write_str(&mut self, _: &str) -> std::fmt::Result {
            Err(std::fmt::Error)
        }
    }
    let mut solver = solver();
    let script =
        "(declare-const x Int)(declare-const p Bool)(assert (and p (= x 9223372036854775808)))";
    let set = set_of_script(&mut solver, script).unwrap();
    for values in [&[][..], &[1], &[1, 2], &[1, -1], &[1, 1, 1]] {
        assert_eq!(solver.set_contains(set, values), Err(Error::WrongSort));
    }
    assert_eq!(solver.set_contains(set, &[i64::MIN, 1]), Ok(false));
    for kept in [&[2][..], &[0, 0], &[usize::MAX]] {
        assert_eq!(solver.set_project(set, kept), Err(Error::BadHandle));
    }
    assert_eq!(solver.set_variable(set, 2, &mut String::new()), Err(Error::BadHandle));
    assert_eq!(solver.set_count_decimal(set, &mut Full), Err(Error::Write));
    assert_eq!(solver.set_draw(set, Automaton::Minimal, 999, &mut Full), Err(Error::Write));
    let mut text = String::new();
    let listing = solver.set_list(set, |solution| {
        let values = [0, 1, 2].map(|at| solution.value_int(at));
        assert_eq!(values, [Err(Error::Overflow), Ok(1), Err(Error::BadHandle)]);
        assert_eq!(solution.print(&mut Full), Err(Error::Write));
        assert_eq!(solution.variable(0, &mut text), Ok(Sort::Int));
        solution.value_decimal(0, &mut text).is_ok()
    });
    assert_eq!((listing, &text[..]), (Ok(()), "x9223372036854775808"));
}
