//! Evaluating arrays and functions that terms give, and comparing the loose values that hold them.
//!
//! A `lambda` becomes a finite array where it plainly is one. Otherwise its body is kept, with the
//! model written out in it, and whether it equals another array is a question for the oracle.

use super::code::Code;
use super::evaluate::Evaluator;
use super::value::{Background, FALSE, Shape, Value, is_loose};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, sort_long};
use crate::formula::{Expr, Head, Node, Op, Relation, Type};

/// A `lambda` over a sort of at most so many values is worked out at each.
const MOST_INDICES: usize = 256;

type Bindings<'a> = List<'a, (Expr, Value)>;

/// The indices at which a body may differ from what it is at all others.
struct Exceptions<'a> {
    indices: Table<'a, Value, ()>,
    /// The terms that hold a parameter, with their values at those others.
    elsewhere: Bindings<'a>,
}

impl<'a> Evaluator<'_, 'a> {
    #[inline]
    pub fn are_equal(&mut self, ty: Type, left: Value, right: Value) -> Res<bool> {
        if left == right || !is_loose(left) && !is_loose(right) {
            return Ok(left == right);
        }
        self.compare(ty, left, right)
    }

    pub(super) fn are_distinct(&mut self, ty: Type, values: &[Value]) -> Res<bool> {
        let (cx, mut sorted) = (self.store.cx(), List::from_slice(self.store.cx(), values)?);
        cx.burn(values.len())?;
        sort_long(cx, &mut sorted)?;
        let mut holds = sorted.windows(2).all(|pair| pair[0] != pair[1]);
        for &loose in sorted.iter().filter(|&&it| is_loose(it)) {
            cx.burn(values.len())?;
            for &other in sorted.iter().filter(|&&it| it < loose) {
                holds = holds && !self.are_equal(ty, loose, other)?;
            }
        }
        Ok(holds)
    }

    #[inline(never)]
    fn compare(&mut self, ty: Type, left: Value, right: Value) -> Res<bool> {
        let (cx, values) = (self.store.cx(), &self.model.values);
        cx.descend()?;
        let (Shape::Constructed(constructor, ours), Shape::Constructed(other, theirs)) =
            (values.shape(left), values.shape(right))
        else {
            return Ok(self.difference(ty, left, right)?.is_none());
        };
        if constructor != other {
            return Ok(false);
        }
        let (ours, theirs) = (List::from_slice(cx, ours)?, List::from_slice(cx, theirs)?);
        let types = self.store.field_types(constructor, ty)?;
        self.are_all_equal(&types, &ours, &theirs)
    }

    fn are_all_equal(&mut self, types: &[Type], left: &[Value], right: &[Value]) -> Res<bool> {
        let mut pairs = types.iter().zip(left.iter().zip(right));
        pairs.try_fold(true, |all, (&ty, (&a, &b))| Ok(all && self.are_equal(ty, a, b)?))
    }

    /// Indices at which two arrays differ.
    pub fn difference(
        &mut self,
        ty: Type,
        left: Value,
        right: Value,
    ) -> Res<Option<List<'a, Value>>> {
        if left == right {
            return Ok(None);
        }
        self.transient(|it| {
            let (indices, values) = (it.store.fresh_indices(ty)?, &it.model.values);
            let left = values.read(it.store, (ty, left), &indices)?;
            let right = values.read(it.store, (ty, right), &indices)?;
            let agree = it.store.same(left, right)?;
            it.witness(!agree, &indices)
        })
    }

    /// Does work that gives values to no node outside a frame, and then forgets its nodes.
    fn transient<T>(&mut self, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        let (mark, thawed) = (self.store.mark(), self.thawed.len());
        let (calls, result) = (self.calls.sizes(), work(self));
        self.thawed.truncate(thawed);
        self.calls.truncate(calls);
        self.store.rewind(mark);
        result
    }

    /// The entries of an array whose indices equal this one by other handles, or may do so.
    fn rivals(&mut self, (ty, array): (Type, Value), index: Value) -> Res<List<'a, [Value; 2]>> {
        let (mut found, (ty, _)) =
            (List::new(self.store.cx()), self.store.as_array(ty).ok_or(Stop::Internal)?);
        if ty.plain().is_none() {
            for &entry in &self.model.values.entries(array)?.1 {
                if self.are_equal(ty, entry[0], index)? {
                    found.push(entry)?;
                }
            }
        }
        Ok(found)
    }

    #[inline]
    pub fn select(&mut self, (ty, array): (Type, Value), index: Value) -> Res<Value> {
        if (is_loose(array) || is_loose(index))
            && let Some(entry) = self.rivals((ty, array), index)?.last()
        {
            return Ok(entry[1]);
        }
        match self.model.values.entry(array, index)? {
            Background::Constant(element) => Ok(element),
            Background::Term(code) => {
                let (ty, _) = self.store.as_array(ty).ok_or(Stop::Internal)?;
                let indices = self.model.values.indices(self.store, index, ty)?;
                self.run(code, &self.store.index_types(ty)?, &indices)
            }
        }
    }

    pub(super) fn overwrite(
        &mut self,
        (ty, mut array): (Type, Value),
        index: Value,
        element: Value,
    ) -> Res<Value> {
        if is_loose(array) || is_loose(index) {
            for entry in &self.rivals((ty, array), index)? {
                array = self.model.values.with(self.store, ty, array, (entry[0], None))?;
            }
        }
        self.model.values.with(self.store, ty, array, (index, Some(element)))
    }

    /// What the model's table gives for the application `expr`, whose arguments have these values.
    pub(super) fn call(&mut self, expr: Expr, head: Head, point: &[Value]) -> Res<Value> {
        let cx = self.store.cx();
        let Some(place) = self.model.functions.position(&head) else {
            return self.model.values.default(self.store, head.ty);
        };
        let function = &self.model.functions.entries()[place].1;
        let (count, otherwise) = (function.results.len(), function.otherwise);
        let is_loose = function.is_loose || point.iter().any(|&it| is_loose(it));
        match (is_loose, function.points.find(point), otherwise) {
            (false, Some(at), _) => return Ok(function.results[at as usize]),
            (false, _, Background::Constant(value)) => return Ok(value),
            _ => {}
        }
        let types = self.store.args(expr).iter().map(|&it| self.store.type_of(it));
        let types = List::collect(cx, types)?;
        for at in (0..count).filter(|_| is_loose) {
            cx.burn(4)?;
            let function = &self.model.functions.entries()[place].1;
            let (other, result) =
                (List::from_slice(cx, function.points.get(at as u32))?, function.results[at]);
            if self.are_all_equal(&types, point, &other)? {
                return Ok(result);
            }
        }
        self.fall_back(otherwise, &types, point)
    }

    /// What a background is at values of these sorts.
    pub(super) fn fall_back(&mut self, to: Background, types: &[Type], at: &[Value]) -> Res<Value> {
        match to {
            Background::Constant(value) => Ok(value),
            Background::Term(code) => self.run(code, types, at),
        }
    }

    #[inline(never)]
    fn run(&mut self, code: Code, types: &[Type], args: &[Value]) -> Res<Value> {
        let (cx, places) = (self.store.cx(), types.iter().enumerate());
        let formals = List::try_collect(cx, places.map(|(at, &ty)| self.store.formal(at, ty)))?;
        // One code may serve several sorts.
        let key = (code, self.store.apply(Head::new(Op::Group, Type::INT), &formals)?);
        let body = match self.thawed.get(&key) {
            Some(&body) => body,
            None => {
                let body = self.model.values.codes.thaw(self.store, code, &formals)?;
                self.thawed.add(key, body).map(|_| body)?
            }
        };
        let bindings = List::collect(cx, formals.iter().copied().zip(args.iter().copied()))?;
        self.under(&bindings, |it| it.value(body))
    }

    fn bind(&self, abstraction: Expr, args: &[Value]) -> Res<Bindings<'a>> {
        let captured = self.store.abstracted(abstraction).2.iter().copied();
        List::collect(self.store.cx(), captured.zip(args.iter().copied()))
    }

    /// The array that an abstraction makes of these values.
    #[inline(never)]
    pub(super) fn closure(&mut self, ty: Type, abstraction: Expr, args: &[Value]) -> Res<Value> {
        let (cx, mut bindings) = (self.store.cx(), self.bind(abstraction, args)?);
        let (index, element) = self.store.as_array(ty).ok_or(Stop::Internal)?;
        let (body, params, _) = self.store.abstracted(abstraction);
        let params = List::from_slice(cx, params)?;
        let (indices, background) =
            match self.under(&bindings, |it| it.exceptions(body, &params))? {
                Some(Exceptions { indices, mut elsewhere }) => {
                    elsewhere.extend_from_slice(&bindings)?;
                    let indices = List::collect(cx, indices.entries().iter().map(|it| it.0))?;
                    (indices, Background::Constant(self.under(&elsewhere, |it| it.value(body))?))
                }
                None => match self.model.values.all(self.store, index, MOST_INDICES)? {
                    Some(all) => {
                        (all, Background::Constant(self.model.values.default(self.store, element)?))
                    }
                    None => (List::new(cx), self.close(abstraction, args)?),
                },
            };
        let mut entries = List::new(cx);
        for &place in &indices {
            let values = self.model.values.indices(self.store, place, index)?;
            bindings.truncate(args.len());
            bindings.extend(params.iter().copied().zip(values.iter().copied()))?;
            entries.push([place, self.under(&bindings, |it| it.value(body))?])?;
        }
        self.model.values.array(self.store, ty, background, entries)
    }

    /// The body of an abstraction over these values, with the model written out in it.
    pub(super) fn close(&mut self, abstraction: Expr, args: &[Value]) -> Res<Background> {
        let (cx, bindings) = (self.store.cx(), self.bind(abstraction, args)?);
        let (body, params, _) = self.store.abstracted(abstraction);
        let params = List::from_slice(cx, params)?;
        self.transient(|it| {
            it.under(&bindings, |it| {
                let (params, body) = it.write_over(&params, body)?;
                if it.store.signature(body) == 0 {
                    return it.value(body).map(Background::Constant);
                }
                it.model.values.codes.freeze(it.store, body, &params).map(Background::Term)
            })
        })
    }

    /// They are known if the parameters are only the index of finite arrays, or one side of equations.
    fn exceptions(&mut self, body: Expr, params: &[Expr]) -> Res<Option<Exceptions<'a>>> {
        let (cx, index) = (self.store.cx(), self.store.index_of(params)?);
        let mut found = Exceptions { indices: Table::new(cx), elsewhere: List::new(cx) };
        let (mut seen, mut next) = (Table::<Expr, ()>::new(cx), 0);
        seen.intern(body.node())?;
        while let Some(&(expr, ())) = seen.entries().get(next) {
            cx.burn(4)?;
            next += 1;
            let store = &*self.store;
            let is_fixed =
                |it: Expr| store.signature(it) == 0 || store.is_formal(it) && !params.contains(&it);
            let place = match (store.op(expr), store.args(expr), store.node(expr)) {
                _ if is_fixed(expr) => continue,
                _ if params.contains(&expr) || store.is_quantifier(expr) => return Ok(None),
                (Some(Op::Select), &[array, at], _) if at == index && is_fixed(array) => {
                    let array = self.value(array)?;
                    let (Background::Constant(element), entries) =
                        self.model.values.entries(array)?
                    else {
                        return Ok(None);
                    };
                    entries.iter().try_for_each(|it| found.indices.intern(it[0]).map(drop))?;
                    found.elsewhere.push((expr, element))?;
                    continue;
                }
                (Some(Op::Equal), &[at, other] | &[other, at], _)
                    if at == index && is_fixed(other) =>
                {
                    self.value(other)?
                }
                (.., Node::Atom(atom))
                    if atom.relation == Relation::Equal
                        && store.monomials(atom.form).any(|it| index == it.leaf.into())
                        && store.monomials(atom.form).all(|it| {
                            is_fixed(it.leaf.into())
                                || index == it.leaf.into() && it.coefficient.is_unit()
                        }) =>
                {
                    let mut rest = store.atom_linear(atom)?;
                    let sign = rest.remove(index.term());
                    rest.scale(&sign.neg(cx)?)?;
                    let solution = self.store.term(&rest)?;
                    self.value(solution.into())?
                }
                _ => {
                    let mut operands = (0..).map_while(|at| store.operand(expr, at));
                    operands.try_for_each(|it| seen.intern(it.node()).map(drop))?;
                    continue;
                }
            };
            found.indices.intern(place)?;
            found.elsewhere.push((expr, FALSE))?;
        }
        // An index that is loose may stand for others.
        Ok(Some(found).filter(|it| !it.indices.entries().iter().any(|it| is_loose(it.0))))
    }
}
