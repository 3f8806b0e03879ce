//! What the assertion stack knows of a set.

use crate::api::error::Error;
use crate::api::set_table::{Set, Sets};
use crate::api::state::State;
use crate::base::budget::Res;
use crate::sets::automata::{self, Origin, Workshop};

impl<'a> State<'a> {
    pub(super) fn workshop(&mut self) -> (Workshop<'_, 'a>, &mut Sets<'a>) {
        (Workshop::new(&mut self.core.store, self.core.options.rules), &mut self.sets)
    }

    /// The formula of a set, while it and its variables are in scope.
    pub(super) fn origin(&self, set: Set) -> Result<Option<Origin<'a>>, Error> {
        let terms = self.sets.origin(set)?;
        let Some((&formula, variables)) = terms.split_first() else { return Ok(None) };
        match self.formula(formula).and_then(|formula| Ok((formula, self.variables(variables)?))) {
            Ok((formula, vars)) => Ok(Some(Origin { formula, vars })),
            Err(Error::BadHandle) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The names and sorts of variables. One that was not declared has the empty name.
    pub(super) fn describe(&self, vars: &[crate::formula::Var]) -> Res<automata::Variables<'a>> {
        let mut variables = automata::Variables::new(self.core.cx());
        for &var in vars {
            variables
                .push(self.core.constants.name(var).unwrap_or(&[]), self.core.store.sort(var))?;
            #[cfg(feature = "theories")]
            for &constructor in crate::rewrite::enumerations::enumerators(
                &self.core.store,
                self.core.store.type_of(var),
            ) {
                variables.label(self.core.store.name(constructor))?;
            }
        }
        Ok(variables)
    }
}
