//! Residua as the subject of random scripts. `cargo xtask scripts` uses this file too.

use std::panic::{AssertUnwindSafe, catch_unwind};

use residua::{Answer, Reason, Solver};
use residua_tests::random::Dice;
use residua_tests::theories::scripts::{Script, Subject, Trial};

/// For a check that must end, and for one that may not.
const AMPLE_FUEL: u64 = 20_000_000;
const SCARCE_FUEL: u64 = 60_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hindrance {
    None,
    /// Allocations fail at random.
    Memory,
    /// Checks run out of fuel at random.
    Fuel,
    /// Checks go in small slices, and some are left unfinished.
    Slices,
}

struct Residua {
    solver: Solver<'static>,
    fuel: u64,
    hindrance: Hindrance,
    dice: Dice,
}

fn solver(fuel: u64) -> Solver<'static> {
    let mut solver = Solver::new().unwrap();
    solver.set_fuel(Some(fuel));
    solver
}

fn replies(solver: &mut Solver<'_>, commands: &str) -> String {
    let mut out = String::new();
    _ = solver.run(commands, &mut out);
    out.truncate(out.trim_end().len());
    out
}

impl Residua {
    /// Each power of two up to `2^bits` is about as likely.
    fn amount(&mut self, bits: usize) -> u64 {
        let bound = 2 << self.dice.below(bits);
        self.dice.below(bound) as u64
    }

    fn check_in_slices(&mut self) -> (String, Option<String>) {
        let fuel = self.amount(11);
        let most = if self.dice.below(4) == 0 { 1 + self.amount(4) } else { u64::MAX };
        for count in 1.. {
            let answer = match self.solver.check_slice(fuel + count) {
                Answer::Sat => "sat",
                Answer::Unsat => "unsat",
                Answer::Unknown(Reason::Fuel) if count == most => break,
                Answer::Unknown(Reason::Fuel) if self.solver.statistics().fuel < self.fuel => {
                    continue;
                }
                _ => return ("unknown".into(), None),
            };
            return (answer.into(), Some(format!(" in {count} slices, from {fuel} + 1 fuel up")));
        }
        ("unknown".into(), Some(format!(" after {most} slices, from {fuel} + 1 fuel up")))
    }
}

impl Subject for Residua {
    fn run(&mut self, commands: &str) -> String {
        replies(&mut self.solver, commands)
    }

    fn run_hindered(&mut self, command: &str) -> (String, Option<String>) {
        let is_check = command.starts_with("(check-sat");
        match self.hindrance {
            Hindrance::Memory if is_check || self.dice.below(12) == 0 => {
                let count = self.amount(if is_check { 10 } else { 5 });
                self.solver.fail_allocation_after(Some(count));
                let reply = self.run(command);
                let has_failed = !self.solver.fail_allocation_after(None);
                (reply, has_failed.then(|| format!(" with allocation {count} failing")))
            }
            Hindrance::Fuel if is_check => {
                let fuel = self.amount(14);
                self.solver.set_fuel(Some(fuel));
                let reply = self.run(command);
                self.solver.set_fuel(Some(self.fuel));
                (reply, Some(format!(" with {fuel} fuel")))
            }
            Hindrance::Slices if command == "(check-sat)" => self.check_in_slices(),
            _ => (self.run(command), None),
        }
    }

    fn run_afresh(&mut self, commands: &str) -> String {
        replies(&mut solver(self.fuel), commands)
    }
}

/// The seed decides where the hindrance strikes.
pub fn try_script(script: &Script, hindrance: Hindrance, seed: u64) -> Trial {
    let (mut trial, fuel) =
        (Trial::default(), if script.is_decidable() { AMPLE_FUEL } else { SCARCE_FUEL });
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let mut subject = Residua { solver: solver(fuel), fuel, hindrance, dice: Dice(!seed) };
        script.try_on(&mut subject, &mut trial);
    }));
    if outcome.is_err() {
        trial.fault = Some("a panic".into());
    }
    trial
}

/// The transcript of the simplest script that has the same kind of fault.
pub fn shrink(script: Script, mut attempt: impl FnMut(&Script) -> Trial) -> String {
    let kind = |trial: Trial| trial.fault.and_then(|it| it.split(':').next().map(str::to_owned));
    let first = kind(attempt(&script));
    let script = script.shrunk(|it| first.is_some() && kind(attempt(it)) == first);
    let Trial { transcript, fault, .. } = attempt(&script);
    format!("{transcript}; {}\n", fault.as_deref().unwrap_or("it did not happen again"))
}
