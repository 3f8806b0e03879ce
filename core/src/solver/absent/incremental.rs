//! What stands for `incremental` in a build without search.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::Formula;
use crate::solver::{Core, Verdict};

#[derive(Default)]
pub struct Lasting<'a>(core::marker::PhantomData<&'a ()>);

impl Lasting<'_> {
    pub fn keep_below(&mut self, _: usize) {}
}

impl<'a> Core<'a> {
    pub(super) fn decide_arithmetic(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        self.decide_afresh(assumed)
    }

    pub(super) fn core_by_search(&mut self, _: &[Formula]) -> Res<Option<List<'a, Formula>>> {
        Ok(None)
    }

    pub(super) fn pop_incremental(&mut self) {}
}
