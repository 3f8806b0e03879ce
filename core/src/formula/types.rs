//! Sorts beyond arithmetic, and the symbols of datatypes.
//!
//! The symbols of a parametric datatype are made once, over [`Op::Parameter`]. Each application
//! carries the sort that it has.

use super::inhabit::first_empty;
use super::{Expr, Features, Head, Op, Store, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;

impl<'a> Store<'a> {
    pub fn array_type(&mut self, index: Type, element: Type) -> Res<Type> {
        self.apply(Head::new(Op::ArraySort, Type::INT), &[index.0, element.0]).map(Type)
    }

    /// The sorts of the indices and of the elements.
    pub fn as_array(&self, ty: Type) -> Option<(Type, Type)> {
        match (self.op(ty.0), self.args(ty.0)) {
            (Some(Op::ArraySort), &[index, element]) => Some((Type(index), Type(element))),
            _ => None,
        }
    }

    pub fn parameter_type(&mut self, index: u32) -> Res<Type> {
        self.apply(Head::indexed(Op::Parameter, index, Type::INT), &[]).map(Type)
    }

    /// The sort that a sort's name makes of `args`.
    pub fn named_type(&mut self, name: Expr, args: &[Expr]) -> Res<Type> {
        self.apply(Head::with(Op::Sort, name, Type::INT), args).map(Type)
    }

    pub fn type_name(&self, ty: Type) -> Option<Expr> {
        self.head(ty.0).filter(|head| head.op == Op::Sort).map(Head::symbol)
    }

    /// None unless it is a datatype.
    pub fn constructors(&self, ty: Type) -> &[Expr] {
        self.type_name(ty).map_or(&[], |name| self.members(name))
    }

    /// A constructor of `ty`, with a selector for each field.
    pub fn declare_constructor(
        &mut self,
        name: &[u8],
        ty: Type,
        fields: &[(&[u8], Type)],
    ) -> Res<Expr> {
        let domain = List::collect(self.cx(), fields.iter().map(|field| field.1.0))?;
        let constructor = self.fresh_symbol(Head::new(Op::Constructor, ty), &domain, name)?;
        let mut selectors = List::new(self.cx());
        for &(name, range) in fields {
            let head = Head::with(Op::Selector, constructor, range);
            selectors.push(self.fresh_symbol(head, &[ty.0], name)?)?;
        }
        self.set_members(constructor, &selectors)?;
        Ok(constructor)
    }

    /// Of the datatype of a constructor or a selector. Anything else has none.
    pub fn parameter_count(&self, symbol: Expr) -> usize {
        match self.op(symbol) {
            Some(Op::Constructor) => self.args(self.type_of(symbol).0).len(),
            Some(Op::Selector) => self.args(self.args(symbol)[0]).len(),
            _ => 0,
        }
    }

    /// `generic`, with `args` in place of its parameters.
    pub fn specialize(&mut self, generic: Type, args: &[Expr]) -> Res<Type> {
        let Some(head) = self.head(generic.0).filter(|_| !args.is_empty()) else {
            return Ok(generic);
        };
        self.cx().descend()?;
        if head.op == Op::Parameter {
            return args.get(head.index as usize).map(|&it| Type(it)).ok_or(Stop::Internal);
        }
        let mut parts = List::from_slice(self.cx(), self.args(generic.0))?;
        for part in &mut parts {
            *part = self.specialize(Type(*part), args)?.0;
        }
        self.apply(head, &parts).map(Type)
    }

    /// Whether `actual` is an instance of `generic`, with the parameters that are `found` so far.
    pub fn unify(&self, generic: Type, actual: Type, found: &mut [Option<Type>]) -> Res<bool> {
        let Some(head) = self.head(generic.0).filter(|_| !found.is_empty()) else {
            return Ok(generic == actual);
        };
        self.cx().descend()?;
        if head.op == Op::Parameter {
            let slot = found.get_mut(head.index as usize).ok_or(Stop::Internal)?;
            return Ok(*slot.get_or_insert(actual) == actual);
        }
        let mut fits = self.head(actual.0) == Some(head);
        for (&left, &right) in self.args(generic.0).iter().zip(self.args(actual.0)) {
            fits = fits && self.unify(Type(left), Type(right), found)?;
        }
        Ok(fits)
    }

    /// Whether a sort holds no parameter.
    pub fn is_closed(&self, sort: Expr) -> Res<bool> {
        self.cx().descend()?;
        let mut args = self.args(sort).iter();
        args.try_fold(self.op(sort) != Some(Op::Parameter), |all, &arg| {
            Ok(all && self.is_closed(arg)?)
        })
    }

    /// The sort of what a selector gives for a value of the datatype `ty`.
    pub fn field_type(&mut self, selector: Expr, ty: Type) -> Res<Type> {
        let args = List::from_slice(self.cx(), self.args(ty.0))?;
        self.specialize(self.type_of(selector), &args)
    }

    pub fn field_types(&mut self, constructor: Expr, ty: Type) -> Res<List<'a, Type>> {
        let (cx, places) = (self.cx(), 0..self.members(constructor).len());
        List::try_collect(cx, places.map(|at| self.field_type(self.members(constructor)[at], ty)))
    }

    /// Checks datatypes that were declared together. Returns the place of one that cannot be, and why.
    pub fn finish_datatypes(&mut self, group: &[Type]) -> Res<Option<(usize, &'static str)>> {
        // They are new, so nothing but their own symbols and the sorts of fields is made of them.
        let first = group.iter().filter_map(|&ty| self.type_name(ty)).map(Expr::index).min();
        let first = first.unwrap_or(self.len());
        if let Some(place) = first_empty(self, group, first)? {
            return Ok(Some((place, "has no value: each of its constructors needs one already")));
        }
        let mut is_foreign = false;
        for (place, &ty) in group.iter().enumerate() {
            for &field in self.constructors(ty).iter().flat_map(|&it| self.args(it)) {
                if self.recurs_in_array(Type(field), first, false)? {
                    return Ok(Some((place, "holds itself in an array's index, which no set can")));
                }
                is_foreign |= self.has(field, Features::FOREIGN);
            }
        }
        for at in (first..self.len()).filter(|_| is_foreign) {
            let expr = Expr(2 * at as u32);
            let name = self.type_name(Type(expr));
            if self.op(expr) == Some(Op::DatatypeName) && !self.names_tuples(expr)
                || self.args(expr).iter().chain(&name).any(|&it| self.has(it, Features::FOREIGN))
            {
                self.entries[at].features = self.entries[at].features | Features::FOREIGN;
            }
        }
        Ok(None)
    }

    /// Whether a datatype from node `first` on stands in the index of an array.
    fn recurs_in_array(&self, ty: Type, first: usize, in_index: bool) -> Res<bool> {
        self.cx().descend()?;
        let is_new = |name: Expr| name.index() >= first && self.op(name) == Some(Op::DatatypeName);
        let mut found = in_index && self.type_name(ty).is_some_and(is_new) && !self.is_tuple(ty);
        for (at, &arg) in self.args(ty.0).iter().enumerate().filter(|it| it.1.index() >= first) {
            let in_index = in_index || at == 0 && self.op(ty.0) == Some(Op::ArraySort);
            found = found || self.recurs_in_array(Type(arg), first, in_index)?;
        }
        Ok(found)
    }
}
