//! What z3 adds to datatypes: its built-in `List`, and the update of one field.

use super::{Expr, Head, Op, Store, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;

impl<'a> Store<'a> {
    /// The built-in list, over its parameter. It is declared when it is first asked for.
    pub fn generic_list(&mut self) -> Res<Type> {
        // No script's datatype has an argument on its name.
        let head = Head::indexed(Op::DatatypeName, 1, Type::INT);
        let (name, item) =
            (self.intern_named(head, &[Type::INT.0], b"List")?, self.parameter_type(0)?);
        let list = self.named_type(name, &[item.0])?;
        if self.members(name).is_empty() {
            let nil = self.declare_constructor(b"nil", list, &[])?;
            let insert =
                self.declare_constructor(b"insert", list, &[(b"head", item), (b"tail", list)])?;
            self.set_members(name, &[nil, insert])?;
        }
        Ok(list)
    }

    pub fn list_type(&mut self, item: Type) -> Res<Type> {
        let generic = self.generic_list()?;
        self.specialize(generic, &[item.0])
    }

    pub fn is_list(&self, ty: Type) -> bool {
        self.type_name(ty).is_some_and(|name| !self.args(name).is_empty())
    }

    /// The constructor or the selector of a built-in list that has this name.
    pub fn list_member(&self, list: Type, name: &[u8]) -> Option<Expr> {
        let constructors = self.constructors(list).iter().filter(|_| self.is_list(list));
        let members = constructors.flat_map(|it| [it].into_iter().chain(self.members(*it)));
        members.copied().find(|&it| self.name(it) == name)
    }

    /// Is told each sort that a script writes.
    pub fn note_sort(&mut self, ty: Type) -> Res<()> {
        let lists = &self.applications.lists;
        if self.is_list(ty) && lists.len() < 2 && !lists.contains(&ty) && self.is_closed(ty.0)? {
            self.applications.lists.push(ty)?;
        }
        Ok(())
    }

    /// The sort of a bare `nil`, if only one sort of list is in use.
    pub fn only_list(&self) -> Option<Type> {
        if let [only] = self.applications.lists[..] { Some(only) } else { None }
    }

    /// The value with another field in one place. What another constructor made stays as it is.
    pub fn update_field(&mut self, value: Expr, selector: Expr, field: Expr) -> Res<Expr> {
        let (ty, mut fields) = (self.type_of(value), List::new(self.cx()));
        let constructor = self.head(selector).ok_or(Stop::Internal)?.symbol();
        for (at, &range) in self.field_types(constructor, ty)?.iter().enumerate() {
            let own = self.members(constructor)[at];
            fields.push(if own == selector { field } else { self.call(own, &[value], range)? })?;
        }
        let updated = self.call(constructor, &fields, ty)?;
        if self.constructors(ty).len() == 1 {
            return Ok(updated);
        }
        let is_made = self.operate(Head::with(Op::Test, constructor, Type::BOOL), &[value])?;
        self.choose(is_made.formula(), updated, value)
    }

    /// Whether the symbol reads a field of this datatype.
    pub fn is_selector_of(&self, symbol: Expr, ty: Type) -> bool {
        self.op(symbol) == Some(Op::Selector)
            && self.type_name(Type(self.args(symbol)[0])) == self.type_name(ty)
    }
}
