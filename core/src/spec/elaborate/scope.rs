//! What elaboration works with, and the values that it passes around.

use core::fmt::Display;

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Pool, Table};
use crate::codegen::source::write::{Text, text};
use crate::codegen::synthesis::{MOST_TURNS, Terms};
use crate::formula::{Expr, Formula, Sort, Var};
use crate::spec::diagnostic::{Failure, Outcome, Reporter, fail};
use crate::spec::model::{Harm, Model, Site, Type};
use crate::spec::syntax::{File, Statement};

/// The first place where an expression uses each kind of thing that not all may.
#[derive(Clone, Copy, Default)]
pub struct Uses<'s> {
    pub field: Option<&'s str>,
    pub index: Option<&'s str>,
    pub output: Option<&'s str>,
    pub disturbance: Option<&'s str>,
}

#[derive(Clone, Copy)]
pub struct Value<'s> {
    pub expr: Expr,
    pub ty: Type,
    pub uses: Uses<'s>,
    /// When working it out goes wrong: for its own value, and under an operator on the past. The
    /// latter happens in every tick, so only a guard on indices alone prevents it.
    pub faults: [Formula; 2],
}

impl<'s> Value<'s> {
    pub fn plain(expr: impl Into<Expr>, ty: Type) -> Self {
        Self { expr: expr.into(), ty, uses: Uses::default(), faults: [Formula::FALSE; 2] }
    }

    pub fn with(self, expr: impl Into<Expr>, ty: Type) -> Self {
        Self { expr: expr.into(), ty, ..self }
    }
}

/// Of a statement's name.
#[derive(Clone, Copy)]
pub enum Meaning<'s> {
    Unread,
    /// It is being worked out, so a use of it is a circle.
    Open,
    Value(Value<'s>),
    Field(usize),
    Enum(usize),
}

pub struct Scope<'e, 'r, 's, 'a> {
    pub file: &'e File<'s, 'a>,
    pub terms: Terms<'e, 'a>,
    pub reporter: &'e mut Reporter<'r, 's, 'a>,
    pub model: Model<'s, 'a>,
    /// The declared names, and for each the number of its statement.
    pub names: (Pool<'a, u8>, List<'a, usize>),
    /// By statement.
    pub meanings: List<'a, Meaning<'s>>,
    /// Parameters and indices. Those before `frame` belong to a caller.
    pub locals: List<'a, (&'s str, Value<'s>)>,
    pub frame: usize,
    /// The indices of all open `forall`, `exists` and `sum`.
    pub indices: List<'a, Var>,
    /// The value of each operator on the past, by its kind and its two operands.
    pub pasts: Table<'a, (u8, Expr, Expr), Expr>,
    /// How many expressions are open, and how many have been worked out.
    pub depth: usize,
    pub visited: usize,
}

impl<'s, 'a> Scope<'_, '_, 's, 'a> {
    pub fn statement_of(&self, name: &str) -> Option<usize> {
        self.names.0.find(name.as_bytes()).map(|at| self.names.1[at as usize])
    }

    pub fn describe(&self, ty: Type) -> Res<impl Display + use<'a>> {
        match ty {
            Type::Bool => text!(self.terms.cx(), "a Boolean"),
            Type::Int => text!(self.terms.cx(), "an integer"),
            Type::Enum(at) => text!(self.terms.cx(), "a `{}`", self.model.enums[at].0),
        }
    }

    /// The first value, with the uses and faults of the second too. That is only worked out where
    /// the guard holds.
    pub fn merge(
        &mut self,
        mut first: Value<'s>,
        second: Value<'s>,
        guard: Option<Value<'s>>,
    ) -> Res<Value<'s>> {
        let (own, more) = (first.uses, second.uses);
        first.uses = Uses {
            field: own.field.or(more.field),
            index: own.index.or(more.index),
            output: own.output.or(more.output),
            disturbance: own.disturbance.or(more.disturbance),
        };
        for (at, (own, more)) in first.faults.iter_mut().zip(second.faults).enumerate() {
            let guard = guard.filter(|it| at == 0 || it.uses.field.is_none());
            let more = self
                .terms
                .store
                .and(&[guard.map_or(Formula::TRUE, |it| it.expr.formula()), more])?;
            *own = self.terms.store.or(&[*own, more])?;
        }
        Ok(first)
    }

    /// Notes that the value is only defined where `is_safe` holds.
    pub fn demand(
        &mut self,
        value: &mut Value<'s>,
        is_safe: Formula,
        place: &'s str,
        harm: Harm<'s>,
    ) -> Res<()> {
        let is_safe = self.terms.settle(is_safe)?;
        if is_safe != Formula::TRUE {
            let marker = self.terms.store.fresh_var(Sort::Bool)?;
            self.model.sites.push(Site { place, harm, marker })?;
            let fault = self.terms.store.and(&[marker.formula(), !is_safe])?;
            value.faults[0] = self.terms.store.or(&[value.faults[0], fault])?;
        }
        Ok(())
    }

    /// Work on loops, which fails if one would be too long.
    pub fn looping<T>(
        &mut self,
        place: &'s str,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Outcome<T> {
        match work(self) {
            Err(Stop::Unsupported) => {
                fail!(self.reporter, place, "this needs a loop over too many values: the limit is {MOST_TURNS}"; "give it a narrower range")
            }
            outcome => Ok(outcome?),
        }
    }

    /// The error for a name that nothing declares.
    pub fn unknown(&mut self, name: &'s str) -> Failure {
        let help = self.suggest(name).unwrap_or_else(|_| Text::new(self.terms.cx()));
        self.reporter.error(name, format_args!("`{name}` is not declared"), ["", help.as_str()])
    }

    fn suggest(&self, name: &str) -> Res<Text<'a>> {
        let cx = self.terms.cx();
        for (owner, statement) in &self.file.statements {
            if matches!(statement, Statement::Enum(values) if values.contains(&name)) {
                return text!(cx, "write `{owner}.{name}`");
            }
        }
        let declared = self.names.1.iter().map(|&at| self.file.statements[at].0);
        let known = declared.chain(self.locals[self.frame..].iter().map(|it| it.0));
        let builtin = "abs min max prev once since held within total true false".split(' ');
        match known
            .map(|it| -> &str { it })
            .chain(builtin)
            .find(|other| is_near(name.as_bytes(), other.as_bytes()))
        {
            Some(other) => text!(cx, "did you mean `{other}`?"),
            None => Ok(Text::new(cx)),
        }
    }
}

/// Whether two names differ in case, by one letter, or by a swap of two.
fn is_near(mut first: &[u8], mut second: &[u8]) -> bool {
    let is_long = first.len().min(second.len()) > 2;
    while let ([a, left @ ..], [b, right @ ..]) = (first, second)
        && a.eq_ignore_ascii_case(b)
    {
        (first, second) = (left, right);
    }
    while let ([left @ .., a], [right @ .., b]) = (first, second)
        && a.eq_ignore_ascii_case(b)
    {
        (first, second) = (left, right);
    }
    match (first, second) {
        ([], []) => true,
        ([a, b], [c, d]) => is_long && (a, b) == (d, c),
        _ => is_long && first.len() <= 1 && second.len() <= 1,
    }
}
