//! A specification with no state, as a set of values of its inputs and outputs.

use super::diagnostic::{Outcome, fail};
use super::model::Role;
use super::session::Session;
use crate::base::mem::List;
use crate::codegen::source::write::{Text, text};
use crate::formula::{Formula, Var};

impl<'a> Session<'_, '_, 'a> {
    /// Says that `check` gives zero. Also gives each variable, with its name.
    pub fn solutions(&mut self) -> Outcome<(Formula, List<'a, (Var, Text<'a>)>)> {
        if let Some(name) = self.model.fields.iter().find(|it| it.is_kept()).map(|it| it.name) {
            fail!(self.reporter, name, "only a specification with no state has solutions, and this is state"; "make it an input");
        }
        let (cx, all) = (self.cx(), self.all_rules()?);
        let (mut cells, mut numbers) = (List::new(cx), List::new(cx));
        for field in &self.fields(&[Role::Input, Role::Output])? {
            for at in 0..field.len() {
                cells.push((self.cell(field, at)?, text!(cx, "{}", field.label(at))?))?;
                numbers.extend(field.kind.and(cells.last()).map(|it| it.0))?;
            }
        }
        let parts = [self.terms().bounds(&numbers)?, self.unrolled(all)?.formula()];
        Ok((self.core.store.and(&parts)?, cells))
    }
}
