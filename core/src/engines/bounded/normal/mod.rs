//! One normal form for formulas without quantifiers: clauses over linear literals, on machine
//! words. The engines that read it do not see how the formula was spelt.
//!
//! A Boolean, an integer with two values and an `ite` between two numbers are all a variable of
//! width one. A variable that the assertions fix is a number, and a row that is a clause is one.

mod infer;
mod interval;

mod literal;
mod problem;
mod products;
mod tidy;
mod translate;

pub use interval::{Interval, WIDEST_FINITE};
pub use literal::{Form, Literal, Summand, Test};
pub use problem::{Problem, word};

use crate::base::budget::Res;
use crate::formula::{Formula, Store, Term};

/// What an engine adds to the statistics.
#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub conflicts: u64,
    pub pivots: u64,
}

/// The problem has a solution exactly if the formula has a model. Quantifiers, bitwise terms and
/// numbers past a word are `Stop::Unsupported`.
pub fn normalize<'a>(
    store: &Store<'a>,
    formula: Formula,
    objective: Option<Term>,
) -> Res<Problem<'a>> {
    let mut problem = translate::translate(store, formula, objective, false)?;
    tidy::anchor(&mut problem)?;
    infer::infer_ranges(&mut problem)?;
    tidy::compact(&mut problem)?;
    Ok(problem)
}

/// Like [`normalize`], where products are more than variables. Only propagation reads the result.
/// The formula must not depend on what a division by zero gives. With a `radius`, variables without
/// bounds are confined to a box, so a problem with no solution says nothing.
pub fn normalize_products<'a>(
    store: &Store<'a>,
    formula: Formula,
    objective: Option<Term>,
    radius: Option<i64>,
) -> Res<Problem<'a>> {
    let mut problem = translate::translate(store, formula, objective, true)?;
    products::infer(&mut problem)?;
    radius.map_or(Ok(()), |radius| products::confine(&mut problem, radius))?;
    products::split_wide(&mut problem)?;
    tidy::compact(&mut problem)?;
    Ok(problem)
}
