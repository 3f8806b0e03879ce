//! Functions that are defined by recursion. A definition hangs on its symbol, so it costs nothing
//! until a call is met, and lasts as long as the symbol does.

use super::{Expr, Formula, Head, Op, Store, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;

/// What is known of a definition. Its equation holds in any case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It may have no model. So it is asserted, and a model has a table for the function.
    Doubtful,
    /// It has a model, whatever the other symbols are. Evaluation gives the values that all share.
    Consistent,
    /// Evaluation ends, too.
    Terminating,
}

pub struct Definition<'a> {
    pub symbol: Expr,
    /// The same for functions that call each other.
    pub group: Expr,
    pub parameters: List<'a, Expr>,
    pub body: Expr,
}

impl<'a> Store<'a> {
    /// `None` unless the symbol is a function with a definition.
    #[inline]
    pub fn standing(&self, symbol: Expr) -> Option<Standing> {
        let found =
            self.applications.get(symbol.index()).filter(|it| it.head.op == Op::Function)?;
        let all = [Standing::Doubtful, Standing::Consistent, Standing::Terminating];
        all.get(self.head(found.members)?.index as usize).copied()
    }

    pub fn has_definitions(&self) -> bool {
        !self.applications.records.is_empty()
    }

    /// The constants in the bodies of definitions. A call may rest on them, and does not show it.
    pub fn hidden_constants(&self) -> Res<List<'a, Expr>> {
        let mut found = List::new(self.cx());
        for &record in &self.applications.records {
            let [_, body, parameters @ ..] = self.args(record) else { return Err(Stop::Internal) };
            found.extend(
                self.variables(&[*body])?.iter().copied().filter(|it| !parameters.contains(it)),
            )?;
        }
        Ok(found)
    }

    /// Whether it applies a function whose definition stands in for a table in models.
    #[inline]
    pub fn is_computed(&self, head: Head) -> bool {
        head.op == Op::Call && self.standing(head.symbol()) > Some(Standing::Doubtful)
    }

    pub fn definition(&self, symbol: Expr) -> Res<Definition<'a>> {
        let &[group, body, ref parameters @ ..] = self.members(symbol) else {
            return Err(Stop::Internal);
        };
        Ok(Definition { symbol, group, parameters: List::from_slice(self.cx(), parameters)?, body })
    }

    /// Whether some definition may mention a symbol.
    pub fn has_definition_after(&self, symbol: Expr) -> bool {
        self.applications.records.last().is_some_and(|&record| record > symbol)
    }

    /// What [`Store::define`] takes, which then cannot fail.
    pub fn record(&mut self, it: &Definition<'a>, standing: Standing) -> Res<Expr> {
        let parts = [it.group, it.body].into_iter().chain(it.parameters.iter().copied());
        let parts = List::collect(self.cx(), parts)?;
        let record =
            self.fresh_symbol(Head::indexed(Op::Group, standing as u32, Type::INT), &parts, &[])?;
        self.applications.records.push(record).map(|()| record)
    }

    /// No mark that is still to be used may lie between the symbol and the record.
    pub fn define(&mut self, symbol: Expr, record: Expr) {
        let place = self.applications.places[symbol.index()];
        self.applications.all[place as usize - 1].members = record;
    }

    /// The definition as a quantifier, with the call as its pattern.
    pub fn axiom(&mut self, it: &Definition<'a>) -> Res<Formula> {
        let call = self.call(it.symbol, &it.parameters, self.type_of(it.symbol))?;
        let pattern = self.apply(Head::new(Op::Group, Type::INT), &[call])?;
        let equation = self.same(call, it.body)?;
        self.forall(&it.parameters, equation, &[pattern])
    }
}
