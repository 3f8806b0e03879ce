//! The clausifier as plug-ins see it. To it, an application, a quantifier or a bitwise term is a
//! variable. They read its images in the order of their making, and hand it the operands.

use super::{Encoder, Image};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::engines::smt::sparse::{self, Entry};
use crate::formula::{Expr, Features, Store, Term};

impl<'a> Encoder<'a> {
    /// Before the first formula.
    pub fn open(&mut self) {
        self.sat.takes_late = true;
        self.arithmetic.pinned = Some(List::new(self.sum.cx()));
    }

    pub fn images(&self) -> &[(Expr, Image)] {
        self.images.entries()
    }

    /// Appends a flat term to `forms`, as an affine expression over the unknowns.
    pub fn append_form(
        &mut self,
        store: &Store<'a>,
        term: Term,
        forms: &mut List<'a, Entry<'a>>,
    ) -> Res<()> {
        if store.has(term, Features::COMPOUND_LEAF) && !store.is_var(term) {
            self.define_below(store, &[Expr::from(term).formula()], false)?;
        }
        self.add_term(store, term)?;
        sparse::normalize(&mut self.sum)?;
        forms.extend_from_slice(&self.sum).map(|()| self.sum.clear())
    }
}
