//! What stands for `preferences` in a build without the feature `optimize`.

use crate::base::budget::Res;
use crate::base::mem::Cx;
use crate::formula::{Formula, Term};
use crate::solver::Core;
use crate::solver::optimize::{Bracket, Order};

pub const KEEPS_BEST: bool = false;

pub type Watch<'w> = Option<&'w core::convert::Infallible>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    Lex,
}

pub enum Progress {}

pub struct Gauge;

impl Gauge {
    pub fn report(&mut self, _: &Bracket<'_>, _: &mut Watch<'_>) {}
}

pub struct Preferences<'a>(core::marker::PhantomData<&'a ()>);

impl<'a> Preferences<'a> {
    pub fn new(_: Cx<'a>) -> Self {
        Self(core::marker::PhantomData)
    }

    pub fn soft_count(&self) -> usize {
        0
    }

    pub fn start_over(&mut self) {}

    pub fn return_to(&mut self, _: usize, _: usize) {}
}

impl<'a> Core<'a> {
    pub fn with_penalties(&mut self, _: usize, term: Term) -> Res<Term> {
        Ok(term)
    }

    pub fn gauge(&self, _: usize, _: Formula, _: Term, _: &mut Bracket<'a>) -> Res<Gauge> {
        Ok(Gauge)
    }

    pub fn take_back_optimum(&mut self) {}

    pub fn note_bounds(&mut self, _: usize, _: &Bracket<'a>) {}

    pub fn optimize_apart(
        &mut self,
        _: &[Formula],
        _: &mut Order<'a>,
        _: &mut Bracket<'a>,
        _: &mut Watch<'_>,
    ) -> Res<Option<bool>> {
        Ok(None)
    }
}
