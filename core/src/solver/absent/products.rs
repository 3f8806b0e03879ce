//! What stands for `products` in a build that has none.

use crate::base::budget::{Res, Stop};
use crate::formula::Formula;
use crate::solver::{Core, Verdict};

impl<'a> Core<'a> {
    pub(super) fn takes_products(&self, _: &[Formula]) -> bool {
        false
    }

    pub(super) fn decide_products(&mut self, _: &[Formula]) -> Res<Verdict<'a>> {
        Err(Stop::Unsupported)
    }
}
