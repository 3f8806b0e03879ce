//! Writing the model out in place of every symbol. The only unknowns of a quantifier's body are then
//! its variables, so a question of its own decides it.

use super::evaluate::{Evaluator, UNDECIDED};
use super::value::{Background, Value};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::recursion::Definition;
use crate::formula::{Expr, Formula, Head, Images, Mark, Op, Type};

/// The variables that stay are all fresh. So a node that is older than they are has a value.
struct Writing<'a> {
    before: Mark,
    /// Of the variables that stay.
    signature: u32,
    images: Images<'a>,
}

impl<'a> Evaluator<'_, 'a> {
    /// Values of the variables of a quantifier, read as `∀`, that make its body false.
    #[inline(never)]
    pub fn counterexample(&mut self, quantifier: Expr) -> Res<Option<List<'a, Value>>> {
        let it = self.store.universal(quantifier)?;
        self.known.set(quantifier.node(), UNDECIDED)?;
        let (vars, body) = self.write_over(&it.vars, it.body.into())?;
        let found = self.witness(!body.formula(), &vars)?;
        let truth = found.is_none() == self.store.head(quantifier).is_some();
        self.known.set(quantifier.node(), truth.into()).map(|()| found)
    }

    /// Such values where each variable whose sort has `choices` takes one of those.
    pub fn counterexample_among(
        &mut self,
        quantifier: Expr,
        choices: &[(Type, Value)],
    ) -> Res<Option<List<'a, Value>>> {
        let (cx, it) = (self.store.cx(), self.store.universal(quantifier)?);
        let (vars, body) = self.write_over(&it.vars, it.body.into())?;
        let mut parts = List::from_slice(cx, &[!body.formula()])?;
        for &var in &vars {
            let (ty, mut cases) = (self.store.type_of(var), List::new(cx));
            for &(_, value) in choices.iter().filter(|it| it.0 == ty) {
                let value = self.term(value, ty)?;
                cases.push(self.store.same(var, value)?)?;
            }
            if !cases.is_empty() {
                parts.push(self.store.or(&cases)?)?;
            }
        }
        let question = self.store.and(&parts)?;
        self.witness(question, &vars)
    }

    /// Values of these variables, its only ones, that make a formula true.
    pub(super) fn witness(
        &mut self,
        formula: Formula,
        vars: &[Expr],
    ) -> Res<Option<List<'a, Value>>> {
        let found = match formula {
            Formula::FALSE => None,
            _ => self.oracle.satisfy(self.store, formula, &self.model.values.sizes)?,
        };
        let Some(mut found) = found else { return Ok(None) };
        let mut values = List::new(self.store.cx());
        for &var in vars {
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

    /// Fresh variables for these, and the body over them alone.
    pub(super) fn write_over(&mut self, vars: &[Expr], body: Expr) -> Res<(List<'a, Expr>, Expr)> {
        let (before, images) = (self.store.mark(), Images::new(self.store.cx()));
        self.write_apart(vars, body, &mut Writing { before, signature: 0, images })
    }

    fn write_apart(
        &mut self,
        vars: &[Expr],
        body: Expr,
        writing: &mut Writing<'a>,
    ) -> Res<(List<'a, Expr>, Expr)> {
        let (cx, mut pairs) = (self.store.cx(), List::new(self.store.cx()));
        for &var in vars {
            let fresh = self.store.fresh_variable(self.store.type_of(var))?;
            writing.signature |= self.store.signature(fresh);
            writing.images.set(fresh, fresh)?;
            pairs.push((var, fresh))?;
        }
        let body = self.store.instantiate(body, &pairs)?;
        Ok((List::collect(cx, pairs.iter().map(|it| it.1))?, self.write_out(body, writing)?))
    }

    fn is_ground(&self, node: Expr, writing: &Writing<'a>) -> bool {
        writing.before.keeps(node) || self.store.signature(node) & writing.signature == 0
    }

    fn write_out(&mut self, expr: Expr, writing: &mut Writing<'a>) -> Res<Expr> {
        let node = expr.node();
        if writing.images.contains(node) {
            return Ok(writing.images.of(expr));
        }
        self.store.cx().descend()?;
        let image = match (self.store.head(node), self.store.args(node)) {
            _ if self.is_ground(node, writing) || self.store.is_variable(node) => {
                self.written(node)?
            }
            (Some(head), _) if head.op == Op::Lambda => self.write_lambda(node, writing)?,
            (Some(head), &[array, index])
                if head.op == Op::Select && self.is_ground(array, writing) =>
            {
                let (array, index) = (
                    (self.store.type_of(array), self.value(array)?),
                    self.write_out(index, writing)?,
                );
                let indices = self.store.indices(index)?;
                self.model.values.read(self.store, array, &indices)?
            }
            _ if self.store.is_quantifier(node) => {
                let it = self.store.universal(node)?;
                let (vars, body) = self.write_apart(&it.vars, it.body.into(), writing)?;
                let written = self.store.forall(&vars, body.formula(), &[])?;
                written.negate_if(it.formula.is_negated()).into()
            }
            (head, _) => {
                let mut args = List::new(self.store.cx());
                while let Some(operand) = self.store.operand(node, args.len()) {
                    args.push(self.write_out(operand, writing)?)?;
                }
                match head {
                    Some(head) if self.store.is_computed(head) => {
                        let symbol = self.write_function(head.symbol(), writing)?;
                        self.store.call(symbol, &args, head.ty)?
                    }
                    Some(head) => self.interpret(head, &args)?,
                    None => self.store.rebuild(node, &writing.images)?,
                }
            }
        };
        writing.images.set(node, image)?;
        Ok(writing.images.of(expr))
    }

    /// A recursive function stays one, with the model written out in a copy of its body.
    #[inline(never)]
    fn write_function(&mut self, original: Expr, writing: &mut Writing<'a>) -> Res<Expr> {
        if !writing.images.contains(original) {
            let (store, it) = (&*self.store, self.store.definition(original)?);
            let (head, standing) =
                store.head(original).zip(store.standing(original)).ok_or(Stop::Internal)?;
            let domain = List::from_slice(store.cx(), store.args(original))?;
            let symbol = self.store.fresh_symbol(head, &domain, &[])?;
            writing.images.set(original, symbol)?;
            let (parameters, body) = self.write_apart(&it.parameters, it.body, writing)?;
            let copy = Definition { symbol, group: it.group, parameters, body };
            let record = self.store.record(&copy, standing)?;
            self.store.define(symbol, record);
        }
        Ok(writing.images.of(original))
    }

    /// Its abstraction may hold symbols too, so it is opened.
    #[inline(never)]
    fn write_lambda(&mut self, lambda: Expr, writing: &mut Writing<'a>) -> Res<Expr> {
        let params = self.store.fresh_indices(self.store.type_of(lambda))?;
        let index = self.store.index_of(&params)?;
        let body = self.store.reduct(lambda, index)?;
        let (params, body) = self.write_apart(&params, body, writing)?;
        self.store.lambda(&params, body)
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
        let (store, values) = (&mut *self.store, &mut self.model.values);
        let Some(function) = self.model.functions.get(&head) else {
            let value = values.default(store, head.ty)?;
            return self.term(value, head.ty);
        };
        let mut chain = values.background(store, (head.ty, function.otherwise), args)?;
        let mut same = List::new(store.cx());
        for (at, &result) in function.results.iter().enumerate().rev() {
            store.cx().burn(1)?;
            if Background::Constant(result) == function.otherwise && !function.is_loose {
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
