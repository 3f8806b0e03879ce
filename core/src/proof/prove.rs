//! The prover's loops: search for a model of the clauses, and refute each by instances.

use super::bounds::Bounds;
use super::clauses::Clauses;
use super::encode::Encoder;
use super::failure::{Failure, Obstacle};
use super::instances::Instances;
use super::integers::Integers;
use super::learn::Learner;
use super::log::{Log, Step};
use super::meaning::Ground;
use super::terms::{Term, Terms};
use super::text::Text;
use crate::budget::{Res, Stop};
use crate::mem::{Boxed, List, Table};
use crate::sat::Lit;

/// The prover lacks most engines, and gives up after this fuel: some twenty seconds, and a
/// multiple of what the answer took.
const PATIENCE: (u64, u64) = (1_200_000_000, 32);

/// Writes a proof that the assertions have no model, which took `fuel` to find out. If they have
/// one, `missing` is to blame.
pub fn prove<'a>(
    terms: Terms<'a>,
    assertions: &[Term],
    (fuel, missing): (u64, Obstacle),
    text: &mut Text<'_, 'a>,
) -> Result<(), Failure> {
    let cx = terms.cx;
    text.avoid_names(&terms)?;
    let fuel = fuel.saturating_mul(PATIENCE.1).saturating_add(PATIENCE.0);
    let outcome = cx.slice(fuel, || {
        let (log, sat, bounds) = (Log::new(terms, text), Clauses::new(cx), Bounds::new(cx));
        refute(
            &mut *Boxed::new(cx, Ground { log, sat, bounds, variables: Table::new(cx) })?,
            assertions,
        )
    });
    match outcome {
        Ok(Some(true)) => Ok(()),
        Ok(Some(false)) => Err(missing.into()),
        Ok(None) => Err(Obstacle::Effort.into()),
        Err(_) if text.has_failed => Err(Failure::Write),
        Err(Stop::Unsupported) => Err(Obstacle::Products.into()),
        Err(stop) => Err(stop.into()),
    }
}

/// False if there is a model.
fn refute<'a>(ground: &mut Ground<'_, '_, 'a>, assertions: &[Term]) -> Res<bool> {
    let cx = ground.sat.cx;
    let (mut encoder, mut instances) = (Encoder::new(cx), Boxed::new(cx, Instances::new(cx)?)?);
    let (mut learner, mut integers) = (Learner::new(cx), Integers::new(cx));
    for &assertion in assertions {
        let step = ground.log.rule("assume", &[assertion])?;
        encoder.add(ground, step, &[assertion])?;
    }
    loop {
        if let Some(step) = search(ground, &mut learner, &mut integers)? {
            return ground.log.conclude(step).map(|()| true);
        }
        let mut clauses = List::new(cx);
        for &lit in &encoder.universals {
            if ground.sat.value(lit) == Some(true) {
                clauses.extend(instances.refute(ground, lit)?)?;
            }
        }
        if clauses.is_empty() {
            return Ok(false);
        }
        ground.sat.backtrack(0)?;
        clauses.iter().try_for_each(|(step, clause)| encoder.add(ground, *step, clause))?;
        // The old bounds may settle new atoms.
        ground.sat.unchanged = 0;
    }
}

/// The proof of the empty clause, or `None` at a model.
fn search<'a>(
    Ground { log, sat, bounds, .. }: &mut Ground<'_, '_, 'a>,
    learner: &mut Learner<'a>,
    integers: &mut Integers<'a>,
) -> Res<Option<Step>> {
    while sat.refutation.is_none() {
        sat.propagate()?;
        if let Some(conflict) = sat.conflict.take() {
            learner.learn(sat, log, conflict)?;
            continue;
        }
        sat.tidy(log)?;
        if !bounds.relax(sat)? {
            continue;
        }
        if sat.trail.len() < sat.variables.len() {
            bounds.propagate_rows(sat)?;
            if !sat.has_news() {
                decide(sat, bounds)?;
            }
        } else if integers.check(bounds, sat, log)? {
            break;
        }
    }
    Ok(sat.refutation)
}

fn decide<'a>(sat: &mut Clauses<'a>, bounds: &Bounds<'a>) -> Res<()> {
    loop {
        sat.cx.burn(4)?;
        let lit = Lit::positive(sat.order.pop().ok_or(Stop::Internal)?);
        if sat.value(lit).is_none() {
            let phase = bounds.phase(lit.var())?.unwrap_or(sat.variables[lit.var()].phase);
            return sat.decide(lit.negate_if(!phase));
        }
    }
}
