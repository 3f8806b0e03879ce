//! The solver in a static buffer.

#![no_std]
#![no_main]

use core::fmt::Write;

use residua::{Answer, Error, Solver, Sort};
use residua_firmware::admission::Slot;

const STACK_BYTES: usize = 16 * 1024;
/// What `Solver::set_stack` says to leave beyond the budget.
const STACK_MARGIN: usize = 4 * 1024;
/// A smaller budget counts as this, as work that does not recurse never tests the stack.
const LEAST_BUDGET: usize = 4 * 1024;

/// Accepts only the expected text.
struct Expected(&'static str);

impl Write for Expected {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        self.0 = defmt::unwrap!(self.0.strip_prefix(text), "got {=str} for {=str}", text, self.0);
        Ok(())
    }
}

/// Asks for `3x = 12`, in a scope of its own.
fn solve_an_equation(solver: &mut Solver<'_>) {
    let mut replies = Expected("sat\n((x 4))\n");
    let script =
        "(push) (declare-const x Int) (assert (= (* 3 x) 12)) (check-sat) (get-value (x)) (pop)";
    defmt::unwrap!(solver.run(script, &mut replies));
    defmt::assert_eq!(replies.0, "");
}

/// Whether `count` distinct numbers fit in `[1, count)`.
fn ask_about_pigeons(solver: &mut Solver<'_>, count: i64) -> Result<Answer, Error> {
    let mut pigeons = heapless::Vec::<_, 16>::new();
    let (low, high) = (solver.int(1)?, solver.int(count)?);
    for _ in 0..count {
        let pigeon = solver.variable(Sort::Int)?;
        for fact in [solver.le(low, pigeon)?, solver.lt(pigeon, high)?] {
            solver.assert(fact)?;
        }
        for &other in &pigeons {
            let apart = solver.ne(pigeon, other)?;
            solver.assert(apart)?;
        }
        defmt::unwrap!(pigeons.push(pigeon));
    }
    Ok(solver.check())
}

/// `∀y (y is a power of two ∨ … ∨ ¬(y = 1 ∨ ¬(y = 0 ∨ x ≠ y)))`, nested `depth` deep. Only automata
/// apply, and they recurse at every level.
fn ask_about_nesting(solver: &mut Solver<'_>, depth: i64) -> Result<Answer, Error> {
    let (x, y) = (solver.variable(Sort::Int)?, solver.variable(Sort::Int)?);
    let mut formula = solver.eq(x, y)?;
    for level in 0..depth {
        let level = solver.int(level)?;
        let parts = [solver.eq(y, level)?, solver.not(formula)?];
        formula = solver.or(&parts)?;
    }
    let parts = [solver.is_power_of_two(y)?, formula];
    let body = solver.or(&parts)?;
    let formula = solver.forall(&[y], body)?;
    solver.assert(formula)?;
    Ok(solver.check())
}

fn runs_at(slot: &Slot, tick: i64) -> bool {
    (tick - slot.offset).rem_euclid(slot.task.period.into()) < slot.task.length.into()
}

#[embedded_test::tests]
mod solver {
    use defmt::{assert, assert_eq, unwrap};
    use residua::{Engine, Reason};
    use residua_firmware::admission::{Refusal, Schedule, Task};
    use residua_firmware::{board, stack};
    use residua_reference::TRANSCRIPTS;

    use super::*;

    #[test]
    fn answers_models_and_fuel_are_those_of_the_host() {
        let (arena, mut deepest) = (board::take_arena(), 0);
        for host in TRANSCRIPTS {
            let mut solver = unwrap!(Solver::new_in(arena));
            solver.set_engine(host.engine);
            solver.set_fuel(Some(host.limit));
            let mut replies = Expected(host.replies);
            deepest =
                stack::measure(&mut || unwrap!(solver.run(host.script, &mut replies))).max(deepest);
            let outcome = (replies.0, solver.statistics().fuel);
            assert_eq!(outcome, ("", host.fuel), "{} on {=str}", host.engine, host.script);
        }
        let count =
            |answer: &str| TRANSCRIPTS.iter().filter(|it| it.replies.starts_with(answer)).count();
        defmt::info!(
            "{} sat, {} unsat, {} unknown; {} bytes of stack",
            count("sat"),
            count("unsat"),
            count("unknown"),
            deepest
        );
        assert!(count("sat") > 50 && count("unsat") > 10 && deepest <= STACK_BYTES);
        for &engine in Engine::SPECIALISTS {
            assert!(TRANSCRIPTS.iter().any(|it| it.engine == engine), "{}", engine);
        }
        // The relaxation calculates in floating point.
        assert!(TRANSCRIPTS.iter().any(|it| it.engine == Engine::Propagation && it.pivots > 0));
        assert!(
            TRANSCRIPTS
                .iter()
                .any(|it| it.script.contains("far past 64 bits") && it.replies.starts_with("sat"))
        );
    }

    #[test]
    fn a_small_arena_gives_unknown_and_then_answers_the_next_question() {
        let (arena, mut seen) = (board::take_arena(), [0; 2]);
        for kibibytes in (12..=96).step_by(4) {
            let mut solver = unwrap!(Solver::new_in(&mut arena[..kibibytes * 1024]));
            unwrap!(solver.push());
            match ask_about_pigeons(&mut solver, 5) {
                Ok(Answer::Unknown(Reason::Memory)) => seen[0] += 1,
                Ok(Answer::Unsat) => seen[1] += 1,
                other => assert_eq!(other, Err(Error::Limit(Reason::Memory))),
            }
            unwrap!(solver.pop());
            solve_an_equation(&mut solver);
        }
        assert!(seen[0] > 0 && seen[1] > 0, "{}", seen);
    }

    #[test]
    fn a_need_for_more_stack_gives_unknown() {
        let mut solver = unwrap!(Solver::new_in(board::take_arena()));
        for (depth, expected) in [(70, Answer::Unknown(Reason::Stack)), (5, Answer::Unsat)] {
            let mut answer = Ok(Answer::Sat);
            let used = stack::measure(&mut || answer = ask_about_nesting(&mut solver, depth));
            defmt::info!("depth {}: {} in {} bytes of stack", depth, answer, used);
            assert!(answer == Ok(expected) && used <= STACK_BYTES);
            solver.reset();
        }
    }

    #[test]
    fn a_stack_budget_is_passed_by_at_most_the_margin() {
        let (arena, mut most, mut stopped) = (board::take_arena(), 0, 0);
        let mut with_little = 0;
        let budgets = |(at, host)| [at * 97 % 6000, at * 61 % 1500].map(|budget| (budget, host));
        for (budget, host) in TRANSCRIPTS.iter().enumerate().flat_map(budgets) {
            let mut solver = unwrap!(Solver::new_in(arena));
            solver.set_engine(host.engine);
            solver.set_fuel(Some(host.limit));
            solver.set_stack(budget);
            let mut replies = heapless::String::<512>::new();
            let used = stack::measure(&mut || _ = solver.run(host.script, &mut replies));
            most = most.max(used.saturating_sub(budget.max(LEAST_BUDGET)));
            with_little = with_little.max(if budget < 1500 { used } else { 0 });
            let (answer, expected) = (replies.lines().next(), host.replies.lines().next());
            if answer == Some("unknown") || expected == Some("unknown") {
                stopped += usize::from(answer != expected);
            } else {
                assert_eq!(answer, expected, "{} on {=str}", host.engine, host.script);
            }
        }
        defmt::info!("{} runs were stopped; at most {} bytes past the budget", stopped, most);
        defmt::info!("at most {} bytes with a budget below 1,500", with_little);
        assert!(stopped > 10 && most <= STACK_MARGIN);
    }

    #[test]
    fn admission_agrees_with_trying_every_offset() {
        const HYPERPERIOD: i64 = 120;
        let mut solver = unwrap!(Solver::new_in(board::take_arena()));
        let (mut schedule, mut refused) = (Schedule::default(), 0);
        for (period, length) in
            [(12, 2), (20, 2), (5, 1), (24, 3), (60, 1), (8, 3), (120, 2), (40, 9)]
        {
            let task = Task { period, length };
            let fits = |slots: &[Slot], offset: i64| {
                let ticks = (0..HYPERPERIOD).filter(|&tick| runs_at(&Slot { task, offset }, tick));
                ticks.into_iter().all(|tick| !slots.iter().any(|slot| runs_at(slot, tick)))
            };
            let before = schedule.slots().len();
            match schedule.admit(&mut solver, task, 20_000_000) {
                Ok(offset) => assert!(fits(&schedule.slots()[..before], offset)),
                Err(refusal) => {
                    assert_eq!(refusal, Refusal::Collides);
                    assert!(!(0..HYPERPERIOD).any(|offset| fits(schedule.slots(), offset)));
                    refused += 1;
                }
            }
        }
        let (admitted, task) = (schedule.slots().len(), Task { period: 120, length: 1 });
        assert_eq!(schedule.admit(&mut solver, task, 10), Err(Refusal::Undecided(Reason::Fuel)));
        assert!(refused > 0 && admitted > 2 && schedule.slots().len() == admitted);
    }
}
