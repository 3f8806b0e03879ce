//! Arrays with several indices, and arrays that a term gives (`lambda`).
//!
//! Several indices are one index of a built-in datatype of tuples, which no user can name.
//!
//! A `lambda` is lifted (Johnsson, "Lambda lifting", 1985): it is the application of a closed
//! [`Op::Abstraction`] to the largest terms in its body that hold none of its variables. So to
//! substitution, congruence and matching it is an application like any other, and binds nothing.

use super::{Expr, Head, Images, Op, Store, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};

/// Marks the index of a variable of an abstraction.
const FORMAL: u32 = 1 << 31;
/// Reads of `lambda`s inside one another are reduced so deep. Lemmas do the rest, off the stack.
const DEEPEST_REDUCTION: u8 = 16;

struct Lifter<'p, 'a> {
    params: &'p [Expr],
    signature: u32,
    /// Whether a node holds a parameter.
    is_open: Table<'a, Expr, bool>,
    images: Images<'a>,
    /// Those of the parameters, and then one for each term that is captured.
    formals: List<'a, Expr>,
    captured: List<'a, Expr>,
}

impl<'a> Lifter<'_, 'a> {
    fn is_open(&mut self, store: &Store<'a>, expr: Expr) -> Res<bool> {
        if store.signature(expr) & self.signature == 0 {
            return Ok(false);
        }
        if let Some(&known) = self.is_open.get(&expr) {
            return Ok(known);
        }
        store.cx().descend()?;
        let mut is_open = self.params.contains(&expr);
        if store.is_quantifier(expr) {
            is_open = store.variables(&[expr])?.iter().any(|it| self.params.contains(it));
        } else {
            for operand in (0..).map_while(|at| store.operand(expr, at)) {
                is_open = is_open || self.is_open(store, operand.node())?;
            }
        }
        self.is_open.add(expr, is_open).map(|_| is_open)
    }

    fn replace(&mut self, store: &mut Store<'a>, expr: Expr) -> Res<()> {
        let formal = store.formal(self.formals.len(), store.type_of(expr))?;
        self.formals.push(formal)?;
        self.images.set(expr, formal)
    }

    fn lift(&mut self, store: &mut Store<'a>, expr: Expr) -> Res<()> {
        if store.signature(expr) == 0 || self.images.contains(expr) {
            return Ok(());
        }
        store.cx().descend()?;
        if !self.is_open(store, expr)? {
            self.captured.push(expr)?;
            return self.replace(store, expr);
        }
        let image = if store.is_quantifier(expr) {
            let mut pairs = List::new(store.cx());
            for &free in &store.variables(&[expr])? {
                self.lift(store, free)?;
                pairs.push((free, self.images.of(free)))?;
            }
            store.instantiate(expr, &pairs)?
        } else {
            let mut at = 0;
            while let Some(operand) = store.operand(expr, at) {
                self.lift(store, operand.node())?;
                at += 1;
            }
            store.reapply(expr, &self.images)?
        };
        self.images.set(expr, image)
    }
}

impl<'a> Store<'a> {
    /// The one sort that stands for these sorts of indices.
    pub fn index_type(&mut self, types: &[Expr]) -> Res<Type> {
        if let [only] = *types {
            return Ok(Type(only));
        }
        let (mark, head) = (self.mark(), Head::indexed(Op::DatatypeName, 0, Type::BOOL));
        let name = self.apply(Head { index: types.len() as u32, ..head }, &[])?;
        if self.members(name).is_empty() {
            self.declare_tuples(name, types.len() as u32).inspect_err(|_| self.rewind(mark))?;
        }
        self.named_type(name, types)
    }

    fn declare_tuples(&mut self, name: Expr, count: u32) -> Res<()> {
        let (cx, places) = (self.cx(), 0..count);
        let types = List::try_collect(cx, places.map(|at| self.parameter_type(at).map(|it| it.0)))?;
        let fields = List::collect(cx, types.iter().map(|&it| (&[][..], Type(it))))?;
        let generic = self.named_type(name, &types)?;
        let constructor = self.declare_constructor(&[], generic, &fields)?;
        self.set_members(name, &[constructor])
    }

    /// Whether it is the name of a datatype of tuples.
    pub fn names_tuples(&self, name: Expr) -> bool {
        self.head(name).is_some_and(|it| it.op == Op::DatatypeName && it.ty == Type::BOOL)
    }

    pub fn is_tuple(&self, ty: Type) -> bool {
        self.type_name(ty).is_some_and(|name| self.names_tuples(name))
    }

    /// Whether the term is made of several indices.
    pub fn makes_tuple(&self, expr: Expr) -> bool {
        self.head(expr).is_some_and(|head| head.op == Op::Construct && self.is_tuple(head.ty))
    }

    /// The sorts of the indices that this sort stands for.
    pub fn index_types(&self, index: Type) -> Res<List<'a, Type>> {
        let types = if self.is_tuple(index) { self.args(index.0) } else { &[index.0] };
        List::collect(self.cx(), types.iter().map(|&it| Type(it)))
    }

    /// The one term that stands for these indices.
    pub fn index_of(&mut self, indices: &[Expr]) -> Res<Expr> {
        if let [only] = *indices {
            return Ok(only);
        }
        let types = List::collect(self.cx(), indices.iter().map(|&it| self.type_of(it).0))?;
        let ty = self.index_type(&types)?;
        self.call(self.constructors(ty)[0], indices, ty)
    }

    /// The indices that a term stands for.
    pub fn indices(&mut self, index: Expr) -> Res<List<'a, Expr>> {
        let (ty, mut indices) = (self.type_of(index), List::new(self.cx()));
        if !self.is_tuple(ty) {
            return indices.push(index).map(|()| indices);
        }
        for (at, &field) in self.index_types(ty)?.iter().enumerate() {
            indices.push(self.call(
                self.members(self.constructors(ty)[0])[at],
                &[index],
                field,
            )?)?;
        }
        Ok(indices)
    }

    /// A fresh variable for each index of an array.
    pub fn fresh_indices(&mut self, array: Type) -> Res<List<'a, Expr>> {
        let (index, _) = self.as_array(array).ok_or(Stop::Internal)?;
        let types = self.index_types(index)?;
        List::try_collect(self.cx(), types.iter().map(|&ty| self.fresh_variable(ty)))
    }

    /// The variable that every abstraction has at this place.
    pub fn formal(&mut self, place: usize, ty: Type) -> Res<Expr> {
        self.apply(Head::indexed(Op::Variable, FORMAL | place as u32, ty), &[])
    }

    pub fn is_formal(&self, expr: Expr) -> bool {
        self.head(expr).is_some_and(|it| it.op == Op::Variable && it.index & FORMAL != 0)
    }

    /// The closed function of these distinct variables that `body` is, and the terms that it captures.
    pub fn abstraction(&mut self, params: &[Expr], body: Expr) -> Res<(Expr, List<'a, Expr>)> {
        let cx = self.cx();
        let mut lifter = Lifter {
            params,
            signature: params.iter().fold(0, |all, &it| all | self.signature(it)),
            is_open: Table::new(cx),
            images: Images::new(cx),
            formals: List::new(cx),
            captured: List::new(cx),
        };
        params.iter().try_for_each(|&param| lifter.replace(self, param))?;
        lifter.lift(self, body.node())?;
        lifter.formals.insert(0, lifter.images.of(body))?;
        let head = Head::indexed(Op::Abstraction, params.len() as u32, Type::INT);
        Ok((self.apply(head, &lifter.formals)?, lifter.captured))
    }

    /// The body of an abstraction, its parameters, and the variables for what it captures.
    pub fn abstracted(&self, abstraction: Expr) -> (Expr, &[Expr], &[Expr]) {
        let count = self.head(abstraction).map_or(0, |head| head.index as usize);
        let (params, captured) = self.args(abstraction)[1..].split_at(count);
        (self.args(abstraction)[0], params, captured)
    }

    /// The array that has `body` at these distinct variables.
    pub fn lambda(&mut self, params: &[Expr], body: Expr) -> Res<Expr> {
        let index = self.index_of(params)?;
        let ty = self.array_type(self.type_of(index), self.type_of(body))?;
        let (abstraction, captured) = self.abstraction(params, body)?;
        let (lifted, formals, _) = self.abstracted(abstraction);
        if !self.variables(&[lifted])?.iter().any(|it| formals.contains(it)) {
            return self.operate(Head::new(Op::ConstantArray, ty), &[body]);
        }
        match (self.op(body), self.args(body), &captured[..]) {
            (Some(Op::Select), &[array, at], &[only])
                if body == body.node() && (array, at) == (only, index) =>
            {
                Ok(array)
            }
            _ => self.operate(Head::with(Op::Lambda, abstraction, ty), &captured),
        }
    }

    /// What a `lambda` has at an index, unless too many such questions are open.
    pub(super) fn read_lambda(&mut self, head: Head, lambda: Expr, index: Expr) -> Res<Expr> {
        match self.applications.reductions {
            DEEPEST_REDUCTION.. => self.apply(head, &[lambda, index]),
            _ => self.reduct(lambda, index),
        }
    }

    /// The body of a `lambda` at an index. Each is made once, as `lambda`s may share arguments.
    pub fn reduct(&mut self, lambda: Expr, index: Expr) -> Res<Expr> {
        let (cx, note) = (self.cx(), Head::new(Op::Reduct, Type::INT));
        if let Some(known) = self.find_application(note, &[lambda, index], &[])?.0 {
            return Ok(self.applications.get(known.index()).ok_or(Stop::Internal)?.members);
        }
        let (abstraction, indices) =
            (self.head(lambda).ok_or(Stop::Internal)?.symbol(), self.indices(index)?);
        let (body, formals) = (self.args(abstraction)[0], &self.args(abstraction)[1..]);
        let values = indices.iter().chain(self.args(lambda)).copied();
        let pairs = List::collect(cx, formals.iter().copied().zip(values))?;
        self.applications.reductions += 1;
        let reduct = self.instantiate(body, &pairs);
        self.applications.reductions -= 1;
        let (reduct, note) = (reduct?, self.apply(note, &[lambda, index])?);
        self.attach(note, reduct);
        Ok(reduct)
    }
}
