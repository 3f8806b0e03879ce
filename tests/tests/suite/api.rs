//! Random sequences of calls against a naive model, in which a term is its table of values over
//! a small box. Failures shrink to a few calls.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use residua::{Answer, Engine, Error, Reason, Solver, Sort, Term};

use crate::{all_engines, replies};

/// Three integers range from -2 to 2; a point's number has their values as its digits.
const SIDE: usize = 5;
const STRIDES: [usize; 3] = [1, SIDE, SIDE * SIDE];
const POINTS: usize = SIDE * SIDE * SIDE;
const FUEL: u64 = 3_000_000;

#[derive(Clone, Debug)]
enum Call {
    /// An operator, three operands counted from the newest, and a constant.
    Build(u8, [usize; 3], i64),
    Assert {
        formula: usize,
        tracked: bool,
    },
    /// Prints a formula, and asserts the text.
    AssertText(usize),
    Minimize(usize),
    Push {
        by_script: bool,
    },
    Pop {
        by_script: bool,
    },
    Check(Vec<usize>),
    /// Checks with too little fuel, or with a failing allocation.
    Starve(u64, bool),
    Choose(usize),
    Reset,
}

fn call() -> impl Strategy<Value = Call> {
    let pick = || 0..5usize;
    prop_oneof![
        20 => (0..16u8, [pick(), pick(), pick()], -4..5i64).prop_map(|it| Call::Build(it.0, it.1, it.2)),
        3 => (pick(), any::<bool>()).prop_map(|(formula, tracked)| Call::Assert { formula, tracked }),
        1 => pick().prop_map(Call::AssertText),
        1 => pick().prop_map(Call::Minimize),
        3 => any::<bool>().prop_map(|by_script| Call::Push { by_script }),
        3 => any::<bool>().prop_map(|by_script| Call::Pop { by_script }),
        5 => prop::collection::vec(pick(), 0..3).prop_map(Call::Check),
        1 => (0..400u64, any::<bool>()).prop_map(|it| Call::Starve(it.0, it.1)),
        1 => (0..6usize).prop_map(Call::Choose),
        1 => prop_oneof![9 => Just(Call::Check(Vec::new())), 1 => Just(Call::Reset)],
    ]
}

#[derive(Clone)]
struct Known {
    term: Term,
    values: Vec<i64>,
}

#[derive(Clone, Default)]
struct Scope {
    ints: Vec<Known>,
    formulas: Vec<Known>,
    assertions: Vec<(Known, bool)>,
    objectives: Vec<Known>,
}

struct Tester {
    solver: Solver<'static>,
    /// Each variable, and the formula that keeps it in the box.
    variables: Vec<(Term, Term)>,
    scope: Scope,
    outer: Vec<Scope>,
}

fn newest(terms: &[Known], back: usize) -> Known {
    terms[terms.len() - 1 - back % terms.len()].clone()
}

fn table(value: impl Fn(usize) -> i64) -> Vec<i64> {
    (0..POINTS).map(value).collect()
}

impl Tester {
    fn start(mut solver: Solver<'static>) -> Result<Self, Error> {
        let (mut scope, mut variables) = (Scope::default(), Vec::new());
        solver.set_fuel(Some(FUEL));
        for (name, stride) in ["x", "y", "z"].into_iter().zip(STRIDES) {
            let (term, ends) =
                (solver.declare(name, Sort::Int)?, [solver.int(-2)?, solver.int(2)?]);
            let bounds = [solver.ge(term, ends[0])?, solver.le(term, ends[1])?];
            let inside = solver.and(&bounds)?;
            solver.assert(inside)?;
            variables.push((term, inside));
            scope.ints.push(Known { term, values: table(|at| (at / stride % SIDE) as i64 - 2) });
            scope.formulas.push(Known { term: inside, values: table(|_| 1) });
        }
        Ok(Self { solver, variables, scope, outer: Vec::new() })
    }

    fn build(&mut self, operator: u8, picks: [usize; 3], k: i64) -> Result<(), Error> {
        let [a, b, _] = picks.map(|back| newest(&self.scope.ints, back));
        let [p, q, r] = picks.map(|back| newest(&self.scope.formulas, back));
        let (solver, (u, v)) = (&mut self.solver, (&a.values, &b.values));
        let divisor = if k == 0 { 3 } else { k };
        let (by, (var, inside), stride) =
            (solver.int(divisor)?, self.variables[picks[1] % 3], STRIDES[picks[1] % 3]);
        let along = |at: usize| {
            (0..SIDE).map(move |digit| at - at / stride % SIDE * stride + digit * stride)
        };
        let (term, values) = match operator {
            0 | 1 => {
                (solver.linear(&[(k, a.term), (1, b.term)], 1)?, table(|at| k * u[at] + v[at] + 1))
            }
            2 => (solver.div(a.term, by)?, table(|at| u[at].div_euclid(divisor))),
            3 => (solver.modulo(a.term, by)?, table(|at| u[at].rem_euclid(divisor))),
            4 => (solver.abs(a.term)?, table(|at| u[at].abs())),
            5 => {
                (solver.ite(r.term, a.term, b.term)?, table(|at| [v, u][r.values[at] as usize][at]))
            }
            6 if k == 0 => (solver.bit_xor(a.term, b.term)?, table(|at| u[at] ^ v[at])),
            6 | 7 => (solver.le(a.term, b.term)?, table(|at| (u[at] <= v[at]).into())),
            8 => (solver.gt(a.term, by)?, table(|at| (u[at] > divisor).into())),
            9 => (solver.ne(a.term, b.term)?, table(|at| (u[at] != v[at]).into())),
            10 => (solver.divisible(a.term, by)?, table(|at| (u[at] % divisor == 0).into())),
            11 => (solver.not(p.term)?, table(|at| 1 - p.values[at])),
            12 => (solver.or(&[p.term, q.term])?, table(|at| p.values[at] | q.values[at])),
            13 => (solver.eq(p.term, q.term)?, table(|at| (p.values[at] == q.values[at]).into())),
            14 => {
                let body = solver.and(&[inside, p.term])?;
                (
                    solver.exists(&[var], body)?,
                    table(|at| along(at).any(|it| p.values[it] == 1).into()),
                )
            }
            _ => {
                let body = solver.implies(inside, p.term)?;
                (
                    solver.forall(&[var], body)?,
                    table(|at| along(at).all(|it| p.values[it] == 1).into()),
                )
            }
        };
        let is_int = solver.sort(term)? == Sort::Int;
        if values.iter().all(|value| value.abs() < 1000) {
            if is_int { &mut self.scope.ints } else { &mut self.scope.formulas }
                .push(Known { term, values });
        }
        Ok(())
    }

    /// The points where the assumptions and assertions that `counts` accepts all hold.
    fn solutions(&self, assumptions: &[Known], counts: impl Fn(Term) -> bool) -> Vec<usize> {
        let all = self
            .scope
            .assertions
            .iter()
            .map(|it| (&it.0, it.1))
            .chain(assumptions.iter().map(|it| (it, true)));
        let counted: Vec<_> = all.filter(|(it, tracked)| !tracked || counts(it.term)).collect();
        (0..POINTS).filter(|&at| counted.iter().all(|(it, _)| it.values[at] == 1)).collect()
    }

    fn check(&mut self, picks: &[usize]) -> Result<(), Error> {
        let assumptions: Vec<Known> =
            picks.iter().map(|&it| newest(&self.scope.formulas, it)).collect();
        let solutions = self.solutions(&assumptions, |_| true);
        match self
            .solver
            .check_assuming(&assumptions.iter().map(|it| it.term).collect::<Vec<_>>())?
        {
            Answer::Sat => {
                let mut point = 0;
                for (&(var, _), stride) in self.variables.iter().zip(STRIDES) {
                    point += (self.solver.value_int(var)? + 2) as usize * stride;
                }
                let costs = |at: usize| {
                    self.scope.objectives.iter().map(|it| it.values[at]).collect::<Vec<_>>()
                };
                assert!(solutions.contains(&point), "not a model");
                assert_eq!(solutions.iter().map(|&at| costs(at)).min(), Some(costs(point)));
                let (int, formula) = (newest(&self.scope.ints, 0), newest(&self.scope.formulas, 0));
                assert_eq!(self.solver.value_int(int.term)?, int.values[point]);
                assert_eq!(i64::from(self.solver.value_bool(formula.term)?), formula.values[point]);
            }
            Answer::Unsat => {
                let mut core = Vec::new();
                self.solver.unsat_core(|member| core.push(member))?;
                assert_eq!(
                    self.solutions(&assumptions, |term| core.contains(&term)),
                    [],
                    "not a core"
                );
            }
            Answer::Unknown(reason) => return Err(Error::Limit(reason)),
            answer => panic!("{answer:?}"),
        }
        Ok(())
    }

    fn pop(&mut self, by_script: bool) {
        let popped = if by_script {
            replies(&mut self.solver, "(pop)").is_empty()
        } else {
            self.solver.pop().is_ok()
        };
        assert_eq!(popped, !self.outer.is_empty());
        if let Some(outer) = self.outer.pop() {
            // A handle from the closed scope is refused, or else still means what it did.
            let inner = std::mem::replace(&mut self.scope, outer)
                .formulas
                .split_off(self.scope.formulas.len());
            self.scope
                .formulas
                .extend(inner.into_iter().filter(|it| self.solver.sort(it.term).is_ok()));
        }
    }

    fn perform(&mut self, call: &Call) -> Result<(), Error> {
        match *call {
            Call::Build(operator, picks, constant) => self.build(operator, picks, constant)?,
            Call::Assert { formula, tracked } => {
                let formula = newest(&self.scope.formulas, formula);
                (if tracked { Solver::assert_tracked } else { Solver::assert })(
                    &mut self.solver,
                    formula.term,
                )?;
                self.scope.assertions.push((formula, tracked));
            }
            Call::AssertText(formula) => {
                let (formula, mut text) = (newest(&self.scope.formulas, formula), String::new());
                self.solver.print(formula.term, &mut text)?;
                assert_eq!(replies(&mut self.solver, &format!("(assert {text})")), "");
                self.scope.assertions.push((formula, false));
            }
            Call::Minimize(term) => {
                let objective = newest(&self.scope.ints, term);
                self.solver.minimize(objective.term)?;
                self.scope.objectives.push(objective);
            }
            Call::Push { by_script } => {
                if by_script {
                    self.solver.run("(push)", &mut String::new())
                } else {
                    self.solver.push()
                }?;
                self.outer.push(self.scope.clone());
            }
            Call::Pop { by_script } => self.pop(by_script),
            Call::Check(ref picks) => self.check(picks)?,
            Call::Starve(amount, of_fuel) => {
                self.solver.set_fuel(Some(if of_fuel { 5 * amount } else { FUEL }));
                self.solver.fail_allocation_after((!of_fuel).then_some(amount));
                let outcome = self.check(&[]);
                self.solver.set_fuel(Some(FUEL));
                self.solver.fail_allocation_after(None);
                outcome.or_else(|error| {
                    if error == Error::Limit(Reason::Memory) { Ok(()) } else { Err(error) }
                })?;
            }
            Call::Choose(engine) => {
                self.solver.set_engine(all_engines().nth(engine).unwrap_or(Engine::Auto))
            }
            Call::Reset => {
                self.solver.reset();
                assert_eq!(self.solver.sort(self.variables[0].0), Err(Error::BadHandle));
                *self = Self::start(std::mem::replace(&mut self.solver, crate::solver()))?;
            }
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(Config {
        cases: residua_tests::cases(300) as u32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn calls_behave_like_the_naive_model(calls in prop::collection::vec(call(), 0..70)) {
        let (mut tester, mut is_default) = (Tester::start(crate::solver())?, true);
        for call in &calls {
            is_default &= !matches!(call, Call::Choose(_));
            match tester.perform(call) {
                Err(Error::Limit(Reason::Fuel)) => {}
                Err(Error::Limit(Reason::Incomplete)) if !is_default => {}
                outcome => outcome?,
            }
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: residua_tests::cases(100) as u32,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    })]

    /// Each scope rules out some of four values of `x`; the model is the set that is left.
    #[test]
    fn several_scopes_open_and_close_at_once(
        steps in prop::collection::vec((0..4usize, 0..4usize, 0..4u8), 0..30),
    ) {
        let (mut solver, mut left) = (crate::solver(), vec![0b1111u8]);
        replies(&mut solver, "(declare-const x Int)(assert (<= 0 x 3))");
        for (closed, opened, value) in steps {
            let closed = closed.min(left.len() - 1);
            left.truncate(left.len() - closed);
            let outer = left[left.len() - 1];
            left.extend(vec![outer; opened]);
            left.push(outer & !(1 << value));
            let step = format!("(pop {closed})(push {})(assert (distinct x {value}))", opened + 1);
            prop_assert_eq!(replies(&mut solver, &step), "");
            for x in 0..4 {
                let expected = if left[left.len() - 1] >> x & 1 == 1 { "sat" } else { "unsat" };
                let check = format!("(push)(assert (= x {x}))(check-sat)(pop)");
                prop_assert_eq!(replies(&mut solver, &check), expected);
            }
        }
    }
}
