//! The one CDCL(T) context of a solver: search alone, or once there is a term beyond arithmetic,
//! search with its plug-ins.

use crate::base::budget::Res;
use crate::base::mem::Boxed;
use crate::engines::smt::{Outcome, Search};
use crate::formula::{Formula, Store};
#[cfg(feature = "theories")]
use crate::quantifiers::instances::Kernel;

pub enum Context<'a> {
    Plain(Boxed<'a, Search<'a>>),
    #[cfg(feature = "theories")]
    Full(Boxed<'a, Kernel<'a>>),
}

impl<'a> Context<'a> {
    pub fn is_plain(&self) -> bool {
        matches!(self, Self::Plain(_))
    }

    pub fn search(&mut self) -> &mut Search<'a> {
        match self {
            Self::Plain(search) => search,
            #[cfg(feature = "theories")]
            Self::Full(kernel) => &mut kernel.ground.search,
        }
    }

    /// One that is `tracked` is not asserted, as each check assumes it.
    pub fn add(&mut self, store: &mut Store<'a>, formula: Formula, tracked: bool) -> Res<()> {
        match self {
            Self::Plain(_) if tracked => Ok(()),
            Self::Plain(search) => search.assert(store, formula),
            #[cfg(feature = "theories")]
            Self::Full(kernel) if tracked => kernel.admit(store, formula),
            #[cfg(feature = "theories")]
            Self::Full(kernel) => kernel.assert(store, formula),
        }
    }

    #[cfg_attr(not(feature = "theories"), allow(unused_variables))]
    pub fn push(&mut self, store: &mut Store<'a>) -> Res<()> {
        match self {
            Self::Plain(search) => search.push(),
            #[cfg(feature = "theories")]
            Self::Full(kernel) => kernel.push(store),
        }
    }

    pub fn pop(&mut self) -> Res<()> {
        match self {
            Self::Plain(search) => search.pop(),
            #[cfg(feature = "theories")]
            Self::Full(kernel) => kernel.pop(),
        }
    }

    /// For the rest of the turn. All that it holds and assumes is quantifier-free arithmetic.
    pub fn check_arithmetic(&mut self, store: &mut Store<'a>, assumed: &[Formula]) -> Res<Outcome> {
        match self {
            Self::Plain(search) => search.check(store, assumed, store.cx().turn_left()),
            #[cfg(feature = "theories")]
            Self::Full(kernel) => kernel.assign(store, assumed),
        }
    }
}
