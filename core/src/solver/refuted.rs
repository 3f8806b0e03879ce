//! What an `unsat` rests on, for proofs and interpolants.

use super::{Core, Verdict};
use crate::formula::Formula;

impl Core<'_> {
    /// After `unsat`: the core as it stands, with no work to make it smaller.
    pub fn refuted(&self) -> Option<&[Formula]> {
        if let Verdict::Unsat { core, .. } = &self.verdict { Some(core) } else { None }
    }
}

#[cfg(feature = "interpolate")]
impl<'a> Core<'a> {
    /// One formula for each cut between two parts, or `None` if the parts have a model.
    pub fn interpolants(
        &mut self,
        parts: &[Formula],
    ) -> crate::base::budget::Res<Option<crate::base::mem::List<'a, Formula>>> {
        let (cx, mark) = (self.cx(), self.store.mark());
        let parts = crate::base::mem::List::try_collect(
            cx,
            parts.iter().map(|&it| self.as_arithmetic(it)),
        )?;
        let found = crate::proof::interpolate::interpolants(&mut self.store, &parts);
        if !matches!(found, Ok(Some(_))) {
            self.store.rewind(mark);
        }
        found
    }
}
