//! Names, calls, choices and loops.

use super::scope::{Meaning, Scope, Value};
use crate::base::budget::Stop;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::applied::Applied;
use crate::codegen::synthesis::{Cells, MOST_TURNS};
use crate::formula::{Expr, Features, Formula, Var};
use crate::spec::diagnostic::{Outcome, fail};
use crate::spec::model::{Harm, Place, Role, Type};
use crate::spec::syntax::{Id, Interval, Shape, Statement, parse_number};

/// Of expressions, with those of the abbreviations that they use.
const DEEPEST: usize = 250;
const MOST_EXPRESSIONS: usize = 1 << 19;

impl<'s> Scope<'_, '_, 's, '_> {
    pub fn place(&self, id: Id) -> &'s str {
        self.file.nodes[id].0
    }

    pub fn expression(&mut self, id: Id) -> Outcome<Value<'s>> {
        if self.depth == DEEPEST {
            fail!(
                self.reporter,
                self.place(id),
                "with its abbreviations, this is nested too deeply: the limit is {DEEPEST} levels"
            );
        }
        if self.visited == MOST_EXPRESSIONS {
            fail!(
                self.reporter,
                self.place(id),
                "with its abbreviations, the file is too long: the limit is {MOST_EXPRESSIONS} expressions"
            );
        }
        self.terms.cx().descend()?;
        self.terms.cx().burn(8)?;
        (self.depth, self.visited) = (self.depth + 1, self.visited + 1);
        let value = self.shape(id);
        self.depth -= 1;
        value
    }

    pub fn typed(&mut self, id: Id, ty: Type) -> Outcome<Value<'s>> {
        let value = self.expression(id)?;
        self.expect(value, ty, self.place(id))
    }

    pub fn expect(&mut self, value: Value<'s>, ty: Type, place: &'s str) -> Outcome<Value<'s>> {
        let help = match (ty, value.ty) {
            _ if ty == value.ty => return Ok(value),
            (Type::Int, Type::Bool) => {
                "to count it, write `(CONDITION ? 1 : 0)`; Booleans are joined by `&&`, `||` and `!=`"
            }
            (Type::Bool, Type::Int) => "compare it, as in `x != 0`",
            (Type::Enum(_), Type::Int) => "name the value, as in `Mode.idle`",
            _ => "",
        };
        let (wanted, found) = (self.describe(ty)?, self.describe(value.ty)?);
        fail!(self.reporter, place, "expected {wanted}, but this is {found}"; help)
    }

    /// Fails unless the value is known when the file is read.
    pub fn fixed(&mut self, value: Value<'s>, what: &str) -> Outcome<Value<'s>> {
        if let Some(name) = value.uses.field.or(value.uses.index) {
            fail!(self.reporter, name, "{what} must be constant, and `{name}` is not");
        }
        self.model.faults.extend(value.faults)?;
        if self.terms.store.has(value.expr, Features::THEORY) {
            let none = Cells::new(self.terms.cx());
            return Ok(value.with(self.terms.unroll(value.expr, &none, true)?, value.ty));
        }
        Ok(value)
    }

    /// A Boolean counts as 0 or 1.
    pub fn constant(&mut self, id: Id, ty: Type, what: &str) -> Outcome<i128> {
        let value = self.typed(id, ty).and_then(|it| self.fixed(it, what))?.expr;
        match ty {
            Type::Bool => Ok((value.formula() == Formula::TRUE).into()),
            _ => match self.terms.as_number(value.term()) {
                Some(number) => Ok(number),
                None => fail!(self.reporter, self.place(id), "{what} is too large"),
            },
        }
    }

    fn shape(&mut self, id: Id) -> Outcome<Value<'s>> {
        let (place, shape) = &self.file.nodes[id];
        match *shape {
            Shape::Number => {
                let number = parse_number(place).ok_or(Stop::Internal)?;
                let number = Int::from_primitive(number, self.terms.cx())?;
                Ok(Value::plain(self.terms.store.number(&number)?, Type::Int))
            }
            Shape::Truth(truth) => Ok(Value::plain(Formula::constant(truth), Type::Bool)),
            Shape::Name => self.named(place, None),
            Shape::Index(name, index) => self.named(name, Some(index)),
            Shape::Member(owner, name) => self.member(owner, name),
            Shape::Call(name, ref arguments) => self.call(place, name, arguments),
            Shape::Prefix(operator, operand) => self.prefix(operator, operand),
            Shape::Chain(first, ref links) => self.chain(first, links),
            Shape::Implies(premise, conclusion) => {
                let (premise, conclusion) =
                    (self.typed(premise, Type::Bool)?, self.typed(conclusion, Type::Bool)?);
                let formula =
                    self.terms.store.implies(premise.expr.formula(), conclusion.expr.formula())?;
                Ok(self.merge(premise, conclusion, Some(premise))?.with(formula, Type::Bool))
            }
            Shape::Choice(parts) => self.choice(parts),
            Shape::Binder { word, name, range, body } => {
                self.binder(place, [word, name], range, body)
            }
        }
    }

    fn choice(&mut self, [condition, then, otherwise]: [Id; 3]) -> Outcome<Value<'s>> {
        let (condition, then) = (self.typed(condition, Type::Bool)?, self.expression(then)?);
        let (otherwise, test) = (self.typed(otherwise, then.ty)?, condition.expr.formula());
        let value = self.merge(condition, then, Some(condition))?;
        let value = self.merge(value, otherwise, Some(condition.with(!test, Type::Bool)))?;
        Ok(value.with(self.terms.store.choose(test, then.expr, otherwise.expr)?, then.ty))
    }

    /// Works out a statement, which sees only these locals.
    pub fn apart<T>(
        &mut self,
        locals: &[(&'s str, Value<'s>)],
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let frame = core::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend_from_slice(locals)?;
        let result = work(self);
        self.locals.truncate(core::mem::replace(&mut self.frame, frame));
        result
    }

    /// For an abbreviation with parameters, it is [`Meaning::Unread`].
    pub fn meaning(&mut self, name: &'s str) -> Outcome<Meaning<'s>> {
        let Some(at) = self.statement_of(name) else { return Err(self.unknown(name)) };
        let (declared, statement) = &self.file.statements[at];
        match (self.meanings[at], statement) {
            (Meaning::Open, _) => {
                fail!(self.reporter, name, "`{name}` is defined by itself"; "for a value of the last tick, use `prev` or a `state`")
            }
            (Meaning::Unread, Statement::Let(parameters, _)) if !parameters.is_empty() => {}
            (Meaning::Unread, _) => {
                self.meanings[at] = Meaning::Open;
                self.meanings[at] = self.apart(&[], |it| match *statement {
                    Statement::Const(value) => it
                        .expression(value)
                        .and_then(|value| it.fixed(value, "a `const`"))
                        .map(Meaning::Value),
                    Statement::Let(_, value) => it.expression(value).map(Meaning::Value),
                    Statement::Field(field) => it.declare(declared, field).map(Meaning::Field),
                    _ => Ok(Meaning::Unread),
                })?;
            }
            _ => {}
        }
        Ok(self.meanings[at])
    }

    fn named(&mut self, name: &'s str, index: Option<Id>) -> Outcome<Value<'s>> {
        let local = self.locals[self.frame..].iter().rev().find(|it| it.0 == name);
        let field = match (
            local.map(|it| Meaning::Value(it.1)).map_or_else(|| self.meaning(name), Ok)?,
            index,
        ) {
            (Meaning::Value(value), None) => return Ok(value),
            (Meaning::Value(_), Some(_)) => fail!(self.reporter, name, "`{name}` is not an array"),
            (Meaning::Field(at), _) => self.model.fields[at],
            (Meaning::Enum(_), _) => {
                fail!(self.reporter, name, "`{name}` is a type"; "name one of its values, as in `Mode.idle`")
            }
            _ => fail!(self.reporter, name, "`{name}` needs its arguments"),
        };
        let mut value = match (field.place, index) {
            (Place::Scalar(var), None) => Value::plain(var, field.ty),
            (Place::Scalar(_), Some(_)) => fail!(self.reporter, name, "`{name}` is not an array"),
            (Place::Array(..), None) => {
                fail!(self.reporter, name, "`{name}` is an array, and needs an index"; "to go through it, write as in `forall i in 0..N: x[i] > 0`")
            }
            (Place::Array(_, length), Some(id)) => {
                let mut index = self.typed(id, Type::Int)?;
                let (at, last) = (index.expr.term(), length as i128 - 1);
                let is_inside = self.terms.between(at, (0, last))?;
                self.demand(&mut index, is_inside, self.place(id), Harm::Miss(at, name, length))?;
                index.with(field.read(self.terms.store, at)?, field.ty)
            }
        };
        value.uses.field = Some(name);
        match field.role {
            Role::Output => value.uses.output = Some(name),
            Role::Disturbance => value.uses.disturbance = Some(name),
            _ => {}
        }
        // A Boolean disturbance is a number, so that all of them are eliminated alike.
        if field.ty == Type::Bool && field.kind.is_some() {
            value.expr = (!self.terms.at_most(value.expr.term(), 0)?).into();
        }
        Ok(value)
    }

    fn member(&mut self, owner: &'s str, name: &'s str) -> Outcome<Value<'s>> {
        let Meaning::Enum(at) = self.meaning(owner)? else {
            fail!(self.reporter, owner, "`{owner}` is not an enumeration")
        };
        match self.model.enums[at].1.iter().position(|&it| it == name) {
            Some(number) => Ok(Value::plain(self.terms.number(number as i128)?, Type::Enum(at))),
            None => fail!(self.reporter, name, "`{owner}` has no value `{name}`"),
        }
    }

    pub fn count_arguments(&mut self, name: &'s str, given: usize, wanted: usize) -> Outcome<()> {
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            fail!(self.reporter, name, "`{name}` takes {wanted} argument{plural}, not {given}");
        }
        Ok(())
    }

    fn call(&mut self, place: &'s str, name: &'s str, arguments: &[Id]) -> Outcome<Value<'s>> {
        let (file, at) = (self.file, self.statement_of(name));
        if let Some(at) = at
            && let Statement::Let(parameters, body) = &file.statements[at].1
            && !parameters.is_empty()
        {
            self.count_arguments(name, arguments.len(), parameters.len())?;
            let mut locals = List::new(self.terms.cx());
            for (&parameter, &argument) in parameters.iter().zip(arguments) {
                locals.push((parameter, self.expression(argument)?))?;
            }
            self.meaning(name)?;
            self.meanings[at] = Meaning::Open;
            let value = self.apart(&locals, |it| it.expression(*body));
            self.meanings[at] = Meaning::Unread;
            return value;
        }
        match name {
            "abs" => {
                self.count_arguments(name, arguments.len(), 1)?;
                let value = self.typed(arguments[0], Type::Int)?;
                Ok(value.with(self.terms.abs(value.expr.term())?, Type::Int))
            }
            "min" | "max" => {
                self.count_arguments(name, arguments.len(), arguments.len().max(2))?;
                arguments[1..].iter().try_fold(
                    self.typed(arguments[0], Type::Int)?,
                    |value, &other| {
                        let other = self.typed(other, Type::Int)?;
                        let extreme = self
                            .terms
                            .extreme([value.expr.term(), other.expr.term()], name == "min")?;
                        Ok(self.merge(value, other, None)?.with(extreme, Type::Int))
                    },
                )
            }
            "prev" | "once" | "since" | "held" | "within" | "total" => {
                self.past(place, name, arguments)
            }
            _ if at.is_some() => fail!(self.reporter, name, "`{name}` takes no arguments"),
            _ => Err(self.unknown(name)),
        }
    }

    /// Works out an expression in which `name` is an index with this range.
    pub fn indexed<T>(
        &mut self,
        name: &'s str,
        (low, high): (i128, i128),
        work: impl FnOnce(&mut Self, Var) -> Outcome<T>,
    ) -> Outcome<T> {
        let var = self.terms.fresh(low, high)?;
        let mut index = Value::plain(var, Type::Int);
        index.uses.index = Some(name);
        self.locals.push((name, index))?;
        self.indices.push(var)?;
        self.model.indices.push((var, name))?;
        let result = work(self, var);
        self.locals.pop();
        self.indices.pop();
        result
    }

    /// The loop covers all that the ends can be, and skips what lies beyond them.
    fn binder(
        &mut self,
        place: &'s str,
        [word, name]: [&'s str; 2],
        range: Interval,
        body: Id,
    ) -> Outcome<Value<'s>> {
        let (low, high) = (self.typed(range.low, Type::Int)?, self.typed(range.high, Type::Int)?);
        let (first, last) = (
            low.expr.term(),
            self.terms.affine(1, high.expr.term(), i128::from(range.is_inclusive) - 1)?,
        );
        let (least, most) =
            self.looping(place, |it| Ok((it.terms.ends(first)?.0, it.terms.ends(last)?.1)))?;
        let (ends, ty) =
            (self.merge(low, high, None)?, if word == "sum" { Type::Int } else { Type::Bool });
        let (var, body) =
            self.indexed(name, (least, most.max(least)), |it, var| Ok((var, it.typed(body, ty)?)))?;
        let bounds =
            [self.terms.store.le(first, var.term())?, self.terms.store.le(var.term(), last)?];
        let is_inside = self.terms.store.and(&bounds).and_then(|it| self.terms.settle(it))?;
        let mut value = self.merge(ends, body, Some(ends.with(is_inside, Type::Bool)))?;
        let expr: Expr = self.looping(place, |it| {
            if word == "sum" {
                let zero = it.terms.number(0)?;
                let term = it.terms.store.ite(is_inside, body.expr.term(), zero)?;
                return it.terms.sum(var, term).map(Into::into);
            }
            let holds = it
                .terms
                .store
                .implies(is_inside, body.expr.formula().negate_if(word == "exists"))?;
            Ok(it.terms.for_all(var, holds)?.negate_if(word == "exists").into())
        })?;
        if !self.terms.mentions(expr, &self.indices)? {
            value.uses.index = None;
        }
        self.limit_turns(place, expr)?;
        Ok(value.with(expr, ty))
    }

    /// Fails if loops inside each other take too many turns in all.
    pub fn limit_turns(&mut self, place: &'s str, root: Expr) -> Outcome<()> {
        self.looping(place, |it| {
            let mut turns = List::<(Expr, u64)>::new(it.terms.cx());
            // Inner loops come first. One that needs no outer counter runs once.
            for &(expr, applied) in &it.terms.applied(&[root])? {
                let Applied::Fold(fold) = applied else { continue };
                let mut most = 1;
                for &(inner, count) in &turns {
                    if count > most && it.terms.mentions(inner, &[fold.counter])? {
                        most = count;
                    }
                }
                if i128::from(most * fold.turns()) > MOST_TURNS {
                    return Err(Stop::Unsupported);
                }
                turns.push((expr, most * fold.turns()))?;
            }
            Ok(())
        })
    }
}
