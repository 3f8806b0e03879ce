//! The names of z3's built-in `List`. Each counts only where the script's own does not apply.

use crate::base::budget::Res;
use crate::formula::{Expr, Op, Type};
use crate::smtlib::failure::Read;
use crate::smtlib::operator::Operator::{Distinct, Equal, Ite};
use crate::smtlib::reader::{Awaited, Callee, Reader, Site};

impl Reader<'_, '_, '_> {
    /// The symbol of lists that the latest token names from `start` on.
    pub fn list_symbol(&mut self, start: usize) -> Res<Option<Expr>> {
        let name = &self.lexer.text()[start..];
        if !matches!(name, b"nil" | b"insert" | b"head" | b"tail") || self.environment.is_linear {
            return Ok(None);
        }
        let list = self.core.store.generic_list()?;
        Ok(self.core.store.list_member(list, name))
    }

    /// The same, for a constructor.
    pub fn list_constructor(&mut self, start: usize) -> Res<Option<Expr>> {
        Ok(self.list_symbol(start)?.filter(|&it| self.core.store.op(it) == Some(Op::Constructor)))
    }

    /// The namesake of a symbol in the list that is the application's last operand, or else its sort.
    pub fn list_namesake(&self, symbol: Expr, site: Site) -> Option<Expr> {
        let last = (site.base..self.operands.len()).last().map(|it| self.operand_type(it));
        self.core.store.list_member(last.or(site.sort)?, self.core.store.name(symbol))
    }

    /// Pushes the empty list, if the latest token is `nil` and its place tells of what.
    pub fn bare_nil(&mut self) -> Read<bool> {
        if self.lexer.text() != b"nil" || self.environment.is_linear {
            return Ok(false);
        }
        let sort = self.awaited_list()?.or(self.core.store.only_list());
        let Some(nil) = self.list_symbol(0)?.filter(|_| sort.is_some()) else { return Ok(false) };
        let site = Site { base: self.operands.len(), at: self.lexer.at, sort };
        self.apply_callee(&Callee::Symbol(nil), site).map(|()| true)
    }

    /// The sort of list that the next operand must have, if what has been read tells.
    fn awaited_list(&mut self) -> Res<Option<Type>> {
        let Some(frame) = self.frames.last().copied() else { return Ok(None) };
        let count = self.operands.len().saturating_sub(frame.base as usize);
        let previous = (count > 0).then(|| self.operand_type(self.operands.len() - 1));
        let store = &mut self.core.store;
        let sort = match (frame.awaited, self.heads.last(), previous) {
            (Awaited::Operands(Equal | Distinct | Ite), ..) => previous,
            (Awaited::Beyond, Some(&Callee::Symbol(symbol)), Some(item))
                if store.list_member(store.type_of(symbol), b"insert") == Some(symbol) =>
            {
                Some(store.list_type(item)?)
            }
            (Awaited::Beyond, Some(&Callee::Symbol(symbol)), _) => {
                store.args(symbol).get(count).map(|&it| Type(it))
            }
            _ => None,
        };
        Ok(match sort {
            Some(sort) if store.is_list(sort) && store.is_closed(sort.0)? => Some(sort),
            _ => None,
        })
    }
}
