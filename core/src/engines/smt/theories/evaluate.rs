//! Values of expressions in a model, straight from the meaning of each operator. This is the check
//! behind every `sat`, and shares nothing with the lemmas.
//!
//! A quantifier is decided by a question of its own, with the model written out in place of every
//! symbol. Its only unknowns are then the quantifier's variables.

use super::model::Model;
use super::value::{FALSE, Shape, Sizes, TRUE, Value};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, Table, with_new};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Head, Images, Node, Op, Store, Type};

pub trait Oracle<'a> {
    /// A model in which declared sorts have these sizes, or `None` if there is none.
    /// [`Stop::Unsupported`] if it cannot tell.
    fn satisfy(
        &mut self,
        store: &mut Store<'a>,
        formula: Formula,
        sizes: &Sizes<'a>,
    ) -> Res<Option<Boxed<'a, Model<'a>>>>;
}

with_new! {
    pub fn new(store: &'e mut Store<'a>, model: &'e mut Model<'a>, oracle: &'e mut dyn Oracle<'a>)
        in store.cx();
    pub struct Evaluator<'e, 'a> {
        pub store: &'e mut Store<'a> = store,
        pub model: &'e mut Model<'a> = model,
        oracle: &'e mut dyn Oracle<'a> = oracle,
        /// By node. `None` if it could not be decided.
        known: Table<'a, Expr, Option<Value>>,
    }
}

impl<'a> Evaluator<'_, 'a> {
    pub fn value(&mut self, expr: Expr) -> Res<Value> {
        let node = expr.node();
        let value = match self.known.get(&node) {
            Some(&known) => known,
            None => {
                let value = match self.compute(node) {
                    Err(Stop::Unsupported) => None,
                    value => Some(value?),
                };
                self.known.insert(node, value).map(|_| value)?
            }
        };
        Ok(value.ok_or(Stop::Unsupported)? ^ u32::from(expr != node))
    }

    /// Of an integer term, or of a formula as 0 or 1.
    pub fn number(&mut self, term: impl Into<Expr>) -> Res<Int<'a>> {
        let value = self.value(term.into())?;
        self.model.values.as_number(value)
    }

    fn compute(&mut self, expr: Expr) -> Res<Value> {
        let cx = self.store.cx();
        cx.descend()?;
        cx.burn(5)?;
        if self.store.is_quantifier(expr) {
            let holds = self.counterexample(expr)?.is_none();
            return Ok((holds == self.store.head(expr).is_some()).into());
        }
        let number = match self.store.node(expr).clone() {
            Node::True => return Ok(TRUE),
            Node::And(_) => return self.conjunction(expr),
            Node::Atom(atom) => return Ok(atom.holds_at(&self.number(atom.form)?, cx)?.into()),
            Node::Ite { condition, then, otherwise } => {
                let holds = self.value(condition.into())? == TRUE;
                return self.value(if holds { then } else { otherwise }.into());
            }
            Node::Sum { monomials, mut constant } => {
                for at in 0..monomials.len() {
                    let it = self.store.summands(monomials)[at].clone();
                    constant = constant.add_mul(&it.coefficient, &self.number(it.leaf)?, cx)?;
                }
                constant
            }
            Node::Div { dividend, divisor } => self.number(dividend)?.div_floor(&divisor, cx)?,
            Node::Mod { dividend, divisor } => self.number(dividend)?.mod_floor(&divisor, cx)?,
            Node::Bitwise { op, left, right } => {
                self.number(left)?.bitwise(op, &self.number(right)?, cx)?
            }
            _ => match self.store.head(expr).filter(|head| head.op != Op::Variable) {
                Some(head) => return self.application(expr, head),
                None => return self.model.constant(self.store, expr),
            },
        };
        self.model.values.number(number)
    }

    /// A false part settles it, even if another cannot be decided. Quantifiers are tried last.
    fn conjunction(&mut self, expr: Expr) -> Res<Value> {
        let mut outcome = Ok(TRUE);
        for quantifiers in [false, true] {
            let mut at = 0;
            while let Some(part) = self.store.child(expr, at) {
                at += 1;
                let is_open = self.store.is_quantifier(part) && !self.known.contains(&part.node());
                if quantifiers || !is_open {
                    match self.value(part) {
                        Ok(FALSE) => return Ok(FALSE),
                        Err(Stop::Unsupported) => outcome = Err(Stop::Unsupported),
                        other => _ = other?,
                    }
                }
            }
        }
        outcome
    }

    fn application(&mut self, expr: Expr, head: Head) -> Res<Value> {
        if let (Op::Choose, &[condition, then, otherwise]) = (head.op, self.store.args(expr)) {
            let holds = self.value(condition)? == TRUE;
            return self.value(if holds { then } else { otherwise });
        }
        let mut args = List::new(self.store.cx());
        while let Some(&arg) = self.store.args(expr).get(args.len()) {
            args.push(self.value(arg)?)?;
        }
        self.operate(head, &args)
    }

    #[inline(never)]
    fn operate(&mut self, head: Head, args: &[Value]) -> Res<Value> {
        let (cx, values) = (self.store.cx(), &mut self.model.values);
        match (head.op, args) {
            (Op::Equal, [left, right]) => return Ok((left == right).into()),
            (Op::Distinct, _) => {
                let mut sorted = List::from_slice(cx, args)?;
                cx.burn(args.len())?;
                crate::base::mem::sort_long(cx, &mut sorted)?;
                return Ok(sorted.windows(2).all(|pair| pair[0] != pair[1]).into());
            }
            (Op::Element, _) => return values.element(head.index),
            (Op::Construct, _) => return values.constructed(cx, head.symbol(), args),
            (Op::Test | Op::Field, &[value]) => {
                let Shape::Constructed(constructor, fields) = values.shape(value) else {
                    return Err(Stop::Internal);
                };
                if head.op == Op::Test {
                    return Ok((constructor == head.symbol()).into());
                }
                if let Some(at) =
                    self.store.members(constructor).iter().position(|&it| it == head.symbol())
                {
                    return Ok(fields[at]);
                }
            }
            (Op::ConstantArray, &[value]) => {
                return values.array(self.store, head.ty, value, List::new(cx));
            }
            (Op::Select, &[array, index]) => {
                let (background, pairs) = values.entries(cx, array)?;
                return Ok(pairs
                    .iter()
                    .find(|pair| pair.0 == index)
                    .map_or(background, |pair| pair.1));
            }
            (Op::Store, &[array, index, value]) => {
                let (background, mut pairs) = values.entries(cx, array)?;
                pairs.retain(|pair| pair.0 != index);
                pairs.push((index, value))?;
                return values.array(self.store, head.ty, background, pairs);
            }
            (Op::Multiply | Op::Divide | Op::Remainder, &[left, right]) => {
                let (left, right) = (values.as_number(left)?, values.as_number(right)?);
                if head.op == Op::Multiply {
                    return values.number(left.mul(&right, cx)?);
                }
                if !right.is_zero() {
                    let (quotient, rest) = left.div_mod(&right.abs(cx)?, cx)?;
                    let quotient = if right.is_negative() { quotient.neg(cx)? } else { quotient };
                    return values.number(if head.op == Op::Divide { quotient } else { rest });
                }
            }
            (Op::Call, _) => {}
            _ => return Err(Stop::Unsupported),
        }
        self.model.call(self.store, head, args)
    }

    /// Values of the variables of a quantifier, read as `∀`, that make its body false.
    #[inline(never)]
    pub fn counterexample(&mut self, quantifier: Expr) -> Res<Option<List<'a, Value>>> {
        let (cx, it) = (self.store.cx(), self.store.universal(quantifier)?);
        self.known.insert(quantifier.node(), None)?;
        let mut pairs = List::new(cx);
        for &var in &it.vars {
            pairs.push((var, self.store.fresh_variable(self.store.type_of(var))?))?;
        }
        for &free in &self.store.variables(&[quantifier])? {
            pairs.push((free, self.written(free)?))?;
        }
        let body = self.store.instantiate(it.body.into(), &pairs)?;
        let denial = !self.write_out(body, &mut Images::new(cx))?.formula();
        let found = match denial {
            Formula::FALSE => None,
            _ => self.oracle.satisfy(self.store, denial, &self.model.values.sizes)?,
        };
        let truth = found.is_none() == self.store.head(quantifier).is_some();
        self.known.insert(quantifier.node(), Some(truth.into()))?;
        let Some(mut found) = found else { return Ok(None) };
        let mut values = List::new(cx);
        for &(_, var) in &pairs[..it.vars.len()] {
            let (value, ty) = (found.constant(self.store, var)?, self.store.type_of(var));
            values.push(self.model.values.import(self.store, &found.values, value, ty)?)?;
        }
        Ok(Some(values))
    }

    /// The value of a ground expression, as a term.
    pub fn written(&mut self, expr: Expr) -> Res<Expr> {
        let value = self.value(expr)?;
        self.term(value, self.store.type_of(expr))
    }

    fn term(&mut self, value: Value, ty: Type) -> Res<Expr> {
        self.model.values.term(self.store, value, ty, &|_, _| None)
    }

    /// Puts the model's tables in place of the functions.
    fn write_out(&mut self, expr: Expr, images: &mut Images<'a>) -> Res<Expr> {
        let node = expr.node();
        if images.contains(node) || self.store.is_variable(node) {
            return Ok(images.of(expr));
        }
        self.store.cx().descend()?;
        let image = if self.store.signature(node) == 0 {
            self.written(node)?
        } else if self.store.is_quantifier(node) {
            let it = self.store.universal(node)?;
            let body = self.write_out(it.body.into(), images)?.formula();
            self.store.forall(&it.vars, body, &[])?.negate_if(it.formula.is_negated()).into()
        } else {
            let mut args = List::new(self.store.cx());
            while let Some(operand) = self.store.operand(node, args.len()) {
                args.push(self.write_out(operand, images)?)?;
            }
            match self.store.head(node) {
                Some(head) => self.interpret(head, &args)?,
                None => self.store.rebuild(node, images)?,
            }
        };
        images.set(node, image)?;
        Ok(images.of(expr))
    }

    #[inline(never)]
    fn interpret(&mut self, head: Head, args: &[Expr]) -> Res<Expr> {
        let is_defined = match (head.op, args) {
            (Op::Call, _) => return self.table(head, args),
            (Op::Divide | Op::Remainder, &[_, divisor]) => {
                !self.store.has_value(divisor.term(), &Int::ZERO)?
            }
            (Op::Field, _) => {
                let constructor = self.store.head(head.symbol()).ok_or(Stop::Internal)?.symbol();
                self.store.operate(Head::with(Op::Test, constructor, Type::BOOL), args)?.formula()
            }
            _ => return self.store.operate(head, args),
        };
        let (defined, otherwise) = (self.store.operate(head, args)?, self.table(head, args)?);
        self.store.choose(is_defined, defined, otherwise)
    }

    /// The model's function at `args`, as a chain of `ite`.
    pub fn table(&mut self, head: Head, args: &[Expr]) -> Res<Expr> {
        let (store, Model { values, functions, .. }) = (&mut *self.store, &mut *self.model);
        let Some(function) = functions.get(&head) else {
            let value = values.default(store, head.ty)?;
            return self.term(value, head.ty);
        };
        let (mut chain, mut same) =
            (values.term(store, function.otherwise, head.ty, &|_, _| None)?, List::new(store.cx()));
        for (at, &result) in function.results.iter().enumerate().rev() {
            store.cx().burn(1)?;
            if result == function.otherwise {
                continue;
            }
            same.clear();
            for (&arg, &value) in args.iter().zip(function.points.get(at as u32)) {
                let value = values.term(store, value, store.type_of(arg), &|_, _| None)?;
                same.push(store.same(arg, value)?)?;
            }
            let (condition, result) =
                (store.and(&same)?, values.term(store, result, head.ty, &|_, _| None)?);
            chain = store.choose(condition, result, chain)?;
        }
        Ok(chain)
    }
}
