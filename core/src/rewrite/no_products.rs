//! What stands for `products` in a build that has none.

use super::Ranges;
use crate::base::budget::Res;
use crate::formula::{Formula, Store};

#[inline(always)]
pub fn linear(_: &mut Store<'_>, formula: Formula) -> Res<Formula> {
    Ok(formula)
}

pub use linear as open;

pub fn ranges<'a>(store: &Store<'a>, formula: Formula) -> Res<Ranges<'a>> {
    Ranges::infer(store, formula)
}
