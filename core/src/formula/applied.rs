//! Nodes beyond arithmetic: sorts, symbols, and the terms that apply them.
//!
//! Each is a [`Node::Var`] with an [`Application`] beside it, so to arithmetic it is an opaque
//! leaf, and a rewind forgets it like any node. It and all above it have [`Features::THEORY`],
//! which keeps them from the arithmetic engines. A term of any sort but `Bool` is a `Var(Int)`.

use super::heads::Application;
use super::node::Span;
use super::{Expr, Features, Head, Node, Op, Sort, Store, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Key, mix};

/// The digits of a name such as `@0` or `@@12`, which is how models write elements.
pub fn element_number(name: &[u8]) -> Option<&[u8]> {
    let (signs, digits) = name.split_at(name.iter().position(|&it| it != b'@')?);
    (!signs.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(digits)
}

impl<'a> Store<'a> {
    /// Whether there is any node beyond arithmetic.
    #[inline]
    pub fn has_applications(&self) -> bool {
        !self.applications.all.is_empty()
    }

    /// The nodes beyond arithmetic, and their arguments.
    pub fn application_size(&self) -> usize {
        self.applications.all.len() + self.applications.args.len()
    }

    /// `None` for a node of arithmetic.
    #[inline]
    pub fn head(&self, expr: impl Into<Expr>) -> Option<Head> {
        self.applications.get(expr.into().index()).map(|it| it.head)
    }

    #[inline]
    pub fn op(&self, expr: impl Into<Expr>) -> Option<Op> {
        self.head(expr).map(|head| head.op)
    }

    #[inline]
    pub fn args(&self, expr: impl Into<Expr>) -> &[Expr] {
        let found = self.applications.get(expr.into().index());
        found.map_or(&[], |it| &self.applications.args[it.args.range()])
    }

    /// Argument or child number `at`, for a node of any kind.
    #[inline]
    pub fn operand(&self, expr: Expr, at: usize) -> Option<Expr> {
        if self.is_var(expr) { self.args(expr).get(at).copied() } else { self.child(expr, at) }
    }

    /// Of a symbol.
    pub fn name(&self, symbol: Expr) -> &[u8] {
        let found = self.applications.get(symbol.index());
        found.map_or(&[], |it| &self.applications.names[it.name.range()])
    }

    /// Has whatever bears this name printed with its sort, as the arguments do not tell that.
    pub fn mark_ambiguous(&mut self, name: &[u8]) -> Res<()> {
        let symbol = self.fresh_symbol(Head::new(Op::Group, Type::INT), &[], name)?;
        self.applications.ambiguous.push(symbol)
    }

    /// Is told each name that a user gives, so that no element of a declared sort is printed alike.
    pub fn reserve_name(&mut self, name: &[u8]) -> Res<()> {
        if element_number(name).is_some() { self.mark_ambiguous(name) } else { Ok(()) }
    }

    pub fn ambiguous_names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.applications.ambiguous.iter().map(|&it| self.name(it))
    }

    /// The constructors of a datatype's name, or the selectors of a constructor.
    pub fn members(&self, symbol: Expr) -> &[Expr] {
        self.applications.get(symbol.index()).map_or(&[], |it| self.args(it.members))
    }

    /// No mark may lie between the making of the symbol and this.
    pub fn set_members(&mut self, symbol: Expr, members: &[Expr]) -> Res<()> {
        let group = self.apply(Head::new(Op::Group, Type::INT), members)?;
        self.attach(symbol, group);
        Ok(())
    }

    pub(super) fn attach(&mut self, symbol: Expr, members: Expr) {
        let place = self.applications.places[symbol.index()];
        self.applications.all[place as usize - 1].members = members;
    }

    #[inline]
    pub fn type_of(&self, expr: impl Into<Expr>) -> Type {
        let expr = expr.into();
        self.head(expr).map_or_else(|| Type::of(self.sort(expr)), |head| head.ty)
    }

    /// Whether it is a constant or a bound variable, of any sort.
    #[inline]
    pub fn is_variable(&self, expr: Expr) -> bool {
        self.is_var(expr) && self.op(expr).is_none_or(|op| op == Op::Variable)
    }

    /// The application as it is given, made once. Integer arguments are flat.
    pub fn apply(&mut self, head: Head, args: &[Expr]) -> Res<Expr> {
        self.intern_named(head, args, &[])
    }

    /// Like [`Store::apply`], for a symbol that is known by its name.
    pub fn intern_named(&mut self, head: Head, args: &[Expr], name: &[u8]) -> Res<Expr> {
        match self.find_application(head, args, name)? {
            (Some(known), _) => Ok(known),
            (None, hash) => self.add_application(head, args, name, hash),
        }
    }

    /// The application if it has been made, and its hash.
    #[inline]
    pub(super) fn find_application(
        &self,
        head: Head,
        args: &[Expr],
        name: &[u8],
    ) -> Res<(Option<Expr>, u32)> {
        let hash = name.fold(args.fold(head.fold(10)));
        self.cx().burn(4 + args.len())?;
        let table = &self.applications;
        let found = self.index.find(hash, |at| {
            table.get(at).is_some_and(|it| {
                it.head == head
                    && table.args[it.args.range()] == *args
                    && table.names[it.name.range()] == *name
            })
        });
        Ok((found.map(|at| Expr(2 * at as u32)), hash))
    }

    /// A symbol or a variable that differs from every other.
    pub fn fresh_symbol(&mut self, head: Head, args: &[Expr], name: &[u8]) -> Res<Expr> {
        self.add_application(head, args, name, mix(1, self.len() as u32))
    }

    pub fn fresh_variable(&mut self, ty: Type) -> Res<Expr> {
        match ty.plain() {
            Some(sort) => self.fresh_var(sort).map(Expr::from),
            None => self.fresh_symbol(Head::new(Op::Variable, ty), &[], &[]),
        }
    }

    fn add_application(&mut self, head: Head, args: &[Expr], name: &[u8], hash: u32) -> Res<Expr> {
        let (at, table) = (self.len(), &mut self.applications);
        // Nothing fails once the node is there.
        table.places.reserve((at + 1).saturating_sub(table.places.len()))?;
        table.all.reserve(1)?;
        table.args.reserve(args.len())?;
        table.names.reserve(name.len())?;
        let span = |start: usize, len: usize| match u32::try_from(start + len) {
            Ok(_) => Ok(Span { start: start as u32, len: len as u32 }),
            Err(_) => Err(Stop::Memory),
        };
        let spans = (span(table.args.len(), args.len())?, span(table.names.len(), name.len())?);
        let sort = if head.ty == Type::BOOL { Sort::Bool } else { Sort::Int };
        let expr = self.add(Node::Var(sort), hash, self.mark())?;
        let table = &mut self.applications;
        table.all.push(Application { head, args: spans.0, name: spans.1, members: Expr(0) })?;
        table.places.resize(at + 1, 0)?;
        table.places[at] = table.all.len() as u32;
        table.args.extend_from_slice(args)?;
        table.names.extend_from_slice(name)?;

        let mut signature = if head.op == Op::Variable { self.signature(expr) } else { 0 };
        let mut features = match head.op {
            Op::ForeignName | Op::ForeignFunction => Features::FOREIGN | Features::SYMBOLIC,
            Op::Multiply | Op::Divide | Op::Remainder | Op::Power | Op::Forall => Features::NONE,
            _ => Features::SYMBOLIC,
        } | Features::THEORY;
        let symbol = head.has_symbol().then(|| head.symbol());
        for below in args.iter().copied().chain([head.ty.0]).chain(symbol) {
            let below = &self.entries[below.index()];
            (signature, features) = (signature | below.signature, features | below.features);
        }
        if head.op == Op::Abstraction {
            signature = 0;
        }
        let entry = &mut self.entries[at];
        (entry.signature, entry.features) = (signature, features);
        Ok(expr)
    }
}
