//! What stands for `boxes` in a build without propagation.

use crate::base::budget::{Res, Stop};
use crate::formula::Formula;
use crate::solver::portfolio::{Decision, Portfolio};

pub fn decide<'a>(
    _: &mut Portfolio<'_, 'a>,
    _: Formula,
    _: &mut bool,
    _: u64,
) -> Res<Decision<'a>> {
    Err(Stop::Unsupported)
}
