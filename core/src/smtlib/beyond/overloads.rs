//! One name for several declared symbols, which their sorts tell apart.
//!
//! Invariant: symbols with one name differ in their domain or their range. Only the first may be
//! among the solver's constants; a later constant is a function with no arguments.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::{Expr, Head, Op, Type};
use crate::smtlib::environment::Meaning;
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::reader::{Reader, Site};

pub const AMBIGUOUS: &str = "the sort of `%` is ambiguous; write `(as % SORT)`";

impl<'a> Reader<'_, '_, 'a> {
    /// The symbols with this name, and the constant.
    fn namesakes(&mut self, name: &[u8]) -> Res<List<'a, Expr>> {
        let (mut all, mut outcome) = (List::new(self.core.cx()), Ok(()));
        self.environment
            .each_symbol(name, self.horizon, &mut |it| outcome = outcome.and(all.push(it)));
        all.extend(self.core.constants.find_among(name, self.constant_horizon)?.map(Expr::from))?;
        outcome.and(all.cx().burn(all.len())).map(|()| all)
    }

    /// Gives the name, written at `at`, to a new symbol.
    pub fn name_symbol(&mut self, name: List<'a, u8>, at: Position, symbol: Expr) -> Read<()> {
        let (others, store) = (self.namesakes(&name)?, &self.core.store);
        let (domain, range) = (store.args(symbol), store.type_of(symbol));
        // A second constant of arithmetic is far more likely a slip.
        let is_plain = |ty: Type| domain.is_empty() && ty.plain().is_some();
        let mut twins =
            others.iter().filter(|&&it| store.args(it) == domain).map(|&it| store.type_of(it));
        let (has_twin, is_applied) = (twins.clone().next().is_some(), !domain.is_empty());
        if others.is_empty() || twins.any(|ty| ty == range || is_plain(ty) && is_plain(range)) {
            self.require_free(&name, at)?;
        }
        if is_applied {
            self.require_no_operator(&name, at)?;
        }
        if has_twin {
            self.core.store.mark_ambiguous(&name)?;
        }
        Ok(self.define(name, Meaning::Symbol(symbol))?)
    }

    /// Declares a constant, though a symbol or another constant has its name.
    pub fn overload_constant(&mut self, name: List<'a, u8>, at: Position, sort: Type) -> Read<()> {
        let symbol = self.core.store.fresh_symbol(Head::new(Op::Function, sort), &[], &name)?;
        self.name_symbol(name, at, symbol)
    }

    /// Of all that share the symbol's name, the one that takes the operands from `base` on, and
    /// gives `sort` if the script says so. It may be the constant.
    pub fn resolve(&mut self, symbol: Expr, site: Site) -> Read<Expr> {
        let (Site { base, at, sort }, mut count) = (site, 0);
        if let Some(built_in) = self.list_namesake(symbol, site) {
            let all =
                self.namesakes(&List::from_slice(self.core.cx(), self.core.store.name(symbol))?)?;
            if !all
                .iter()
                .try_fold(false, |any, &it| Res::Ok(any || self.fits(it, sort, base, true)?))?
            {
                return Ok(built_in);
            }
        }
        self.environment
            .each_symbol(self.core.store.name(symbol), self.horizon, &mut |_| count += 1);
        if count <= 1 && base < self.operands.len() {
            return Ok(symbol);
        }
        let name = List::from_slice(self.core.cx(), self.core.store.name(symbol))?;
        let all = self.namesakes(&name)?;
        if all.len() <= 1 {
            return Ok(symbol);
        }
        // An integer stands for a real only where nothing takes it as it is.
        for converts in [false, true] {
            let mut found = None;
            for &candidate in &all {
                if self.fits(candidate, sort, base, converts)? && found.replace(candidate).is_some()
                {
                    return Err(self.lexer.fail_at(at, AMBIGUOUS, &[&name, &name]));
                }
            }
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(self.lexer.fail_at(at, "no declaration of `%` has these sorts", &[&name]))
    }

    fn fits(&self, symbol: Expr, sort: Option<Type>, base: usize, converts: bool) -> Res<bool> {
        let (store, domain) = (&self.core.store, self.core.store.args(symbol));
        let mut found = List::filled(store.cx(), store.parameter_count(symbol), None)?;
        let mut fits = domain.len() == self.operands.len() - base
            && sort.map_or(Ok(true), |it| store.unify(store.type_of(symbol), it, &mut found))?;
        for (operand, &wanted) in (base..self.operands.len()).zip(domain) {
            let (given, wanted) = (self.operand_type(operand), Type(wanted));
            fits &= converts && given == Type::INT && self.is_real(wanted)
                || store.unify(wanted, given, &mut found)?;
        }
        Ok(fits)
    }

    /// The constructor of this datatype that has the name.
    pub fn constructor_of(&self, ty: Type, name: &[u8]) -> Option<Expr> {
        self.member_of(ty, name, Op::Constructor)
    }

    /// The same for a constructor or a selector.
    pub fn member_of(&self, ty: Type, name: &[u8], op: Op) -> Option<Expr> {
        let store = &self.core.store;
        let mut found = store.list_member(ty, name).filter(|&it| store.op(it) == Some(op));
        self.environment.each_symbol(name, self.horizon, &mut |it| {
            let is_own = || match op {
                Op::Selector => store.is_selector_of(it, ty),
                _ => store.type_name(store.type_of(it)) == store.type_name(ty),
            };
            if store.op(it) == Some(op) && is_own() {
                found = Some(it);
            }
        });
        found
    }
}
