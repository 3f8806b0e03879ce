//! The warning that a monitor gives one verdict for all its inputs, which is nearly always a mistake.

use std::io::{self, Write};

use residua::{Answer, Error, IntType, Reason, Solver, Term};

use crate::activity;
use crate::failure::Failure;
use crate::options::Options;
use crate::types::Types;
use crate::values::Inputs;

/// For each of two questions, half a second. A formula may be quick to compile and hard to decide.
const FUEL: u64 = 30_000_000;

/// The only verdict within the types, if that can be shown.
fn proved(
    solver: &mut Solver<'_>,
    inputs: &[Term],
    types: &[Option<IntType>],
) -> Result<Option<bool>, Error> {
    let mut bounds = Vec::new();
    for (&input, values) in inputs.iter().zip(types).filter_map(|(a, b)| Some((a, (*b)?.values())))
    {
        let (low, high) = (solver.int(*values.start())?, solver.int(*values.end())?);
        bounds.extend([solver.ge(input, low)?, solver.le(input, high)?]);
    }
    let typed = solver.and(&bounds)?;
    match solver.check_assuming(&[typed])? {
        Answer::Unsat => return Ok(Some(false)),
        Answer::Unknown(reason) => return Err(Error::Limit(reason)),
        _ => {}
    }
    let (all, allowed) = (solver.set_of(typed, inputs)?, solver.solutions()?);
    Ok(solver.set_subset(all, allowed, |_| {})?.then_some(true))
}

/// `known` is the only verdict, if the compiler has found that.
pub fn warn(
    solver: &mut Solver<'_>,
    types: &Types,
    known: Option<bool>,
    options: &Options,
) -> Result<(), Failure> {
    let (inputs, terms) = Inputs::of(solver)?;
    let types = types.of(&inputs)?;
    solver.set_fuel(Some(options.fuel.map_or(FUEL, |fuel| fuel.min(FUEL))));
    let verdict = known.map_or_else(|| proved(solver, &terms, &types), |it| Ok(Some(it)));
    activity::pause();
    let cause = match verdict {
        Ok(Some(true)) => "always true: the assertions hold for every",
        Ok(Some(false)) => "always false: the assertions hold for no",
        Err(error @ Error::Limit(Reason::Interrupted)) => return Err(error.into()),
        Ok(None) | Err(_) => return Ok(()),
    };
    _ = writeln!(io::stderr(), "residua: warning: the check is {cause} value of the inputs' types");
    Ok(())
}
