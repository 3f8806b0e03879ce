//! Which engine gets how much fuel.

mod statistics;

pub use statistics::{Engine, Statistics};

use crate::budget::{Res, Stop};
use crate::formula::{Formula, Store, Valuation};
use crate::rewrite::Rules;

pub struct Strategy<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub engine: Engine,
    pub rules: Rules,
    pub statistics: &'s mut Statistics,
}

impl<'a> Strategy<'_, 'a> {
    /// A model of the formula, or `None` if it has none.
    pub fn decide(&mut self, formula: Formula) -> Res<Option<Valuation<'a>>> {
        match formula {
            Formula::TRUE => Ok(Some(Valuation::new(self.store.cx()))),
            Formula::FALSE => Ok(None),
            _ => Err(Stop::Unsupported),
        }
    }
}
