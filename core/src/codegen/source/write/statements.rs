//! Writing loops, branches and variables. What is worked out inside one is forgotten at its end.

use core::fmt::{Arguments, Display};

use super::block::Block;
use super::cost::{self, Cost};
use super::spell::{Argument, Name, Type};
use super::text::{Text, text};
use crate::base::budget::{Res, Stop};
use crate::codegen::source::kind::Kind;
use crate::codegen::source::request::Language;
use crate::codegen::source::settle::settle;
use crate::codegen::source::words::narrow;
use crate::formula::{Expr, Formula, Node, Sort, Store, Term, Var};

/// A loop or a branch that is yet to be closed.
#[derive(Clone, Copy)]
#[must_use]
pub struct Open {
    values: usize,
    flags: usize,
    unsure: usize,
    cost: Cost,
    turns: u64,
}

impl<'n, 'a> Block<'n, 'a> {
    /// Makes an expression with no quantifier ready to be written.
    pub fn prepare(&mut self, store: &mut Store<'a>, root: impl Into<Expr>) -> Res<Expr> {
        let root = settle(store, &mut self.ranges, root.into())?;
        let root = narrow(store, &mut self.ranges, root, true)?;
        self.uses.truncate(0);
        self.survey(store, &[root]).map(|()| root)
    }

    /// Prepares and writes a formula.
    pub fn test(&mut self, store: &mut Store<'a>, formula: Formula) -> Res<Text<'a>> {
        let formula = self.prepare(store, formula)?.formula();
        self.condition(store, formula)
    }

    /// Prepares and writes a formula, or a term whose value the type is known to hold.
    pub fn expression_as(
        &mut self,
        store: &mut Store<'a>,
        expr: Expr,
        kind: Option<Kind>,
    ) -> Res<Text<'a>> {
        let Some(kind) = kind.filter(|_| store.sort(expr) == Sort::Int) else {
            return self.test(store, expr.formula());
        };
        let term = self.prepare(store, expr)?.term();
        let is_sum = matches!(store.node(term), Node::Sum { .. });
        if is_sum && !self.ranges.fits(store, &store.linear(term)?)? {
            self.wrapped(store, term, kind)
        } else {
            self.operand(store, term, kind)
        }
    }

    /// The cheapest type that holds a term.
    pub fn kind_of(&mut self, store: &Store<'a>, term: Term) -> Res<Option<Kind>> {
        Ok(Kind::word(&self.ranges.of(store, term)?))
    }

    /// From here on, the variable goes by this name.
    pub fn bind(&mut self, var: Var, name: Name<'n>, kind: Option<Kind>) -> Res<()> {
        self.scope.insert(var, (Argument { var, name, kind }, false)).map(drop)
    }

    pub fn fresh_name(&mut self) -> Name<'n> {
        self.temporaries += 1;
        Name::Temporary(self.temporaries)
    }

    /// One that can be assigned to.
    pub fn variable(&mut self, kind: Option<Kind>, first: &dyn Display) -> Res<Name<'n>> {
        let (name, kind) = (self.fresh_name(), Type(self.language, kind));
        self.cost.add(Cost::new(2, 1));
        match self.language {
            Language::C => self.line(format_args!("{kind} {name} = {first};"))?,
            Language::Rust => self.line(format_args!("let mut {name}: {kind} = {first};"))?,
        }
        Ok(name)
    }

    /// An array that can be assigned to.
    pub fn scratch_array(&mut self, kind: Option<Kind>, length: usize) -> Res<Name<'n>> {
        let (name, own) = (self.fresh_name(), Type(self.language, kind));
        let zero = if kind.is_some() { "0" } else { "false" };
        match self.language {
            Language::C => self.line(format_args!("{own} {name}[{length}];"))?,
            Language::Rust => {
                self.line(format_args!("let mut {name}: [{own}; {length}] = [{zero}; {length}];"))?
            }
        }
        Ok(name)
    }

    pub fn assign(&mut self, place: &dyn Display, value: &dyn Display) -> Res<()> {
        self.cost.add(Cost::new(3, 1));
        self.line(format_args!("{place} = {value};"))
    }

    /// Keeps compilers quiet about a name that may not be read.
    pub fn ignore(&mut self, name: &dyn Display) -> Res<()> {
        match self.language {
            Language::C => self.line(format_args!("(void){name};")),
            Language::Rust => self.line(format_args!("let _ = {name};")),
        }
    }

    /// The name is ignored at the end of its scope, unless it is read from here on.
    pub fn may_go_unread(&mut self, name: Name<'n>) -> Res<()> {
        self.unsure.push((name, self.text.len()))
    }

    /// Ends the scope of all but the first `kept` names that may go unread.
    pub fn ignore_unread(&mut self, kept: usize) -> Res<()> {
        while self.unsure.len() > kept
            && let Some((name, start)) = self.unsure.pop()
        {
            let (name, after) = (text!(self.text.cx(), "{name}")?, &self.text.as_str()[start..]);
            self.text.cx().burn(after.len() / 16)?;
            let code = after.lines().filter(|line| !line.trim_start().starts_with("//"));
            let mut words = code
                .flat_map(|line| line.split(|it: char| !it.is_ascii_alphanumeric() && it != '_'));
            if !words.any(|word| word == name.as_str()) {
                self.ignore(&name)?;
            }
        }
        Ok(())
    }

    pub fn open(&mut self, head: Arguments<'_>, turns: u64) -> Res<Open> {
        self.line(format_args!("{head} {{"))?;
        self.depth += 1;
        let cost = core::mem::take(&mut self.cost);
        Ok(Open {
            values: self.values.len(),
            flags: self.flags.len(),
            unsure: self.unsure.len(),
            cost,
            turns,
        })
    }

    pub fn open_if(&mut self, condition: &dyn Display) -> Res<Open> {
        match self.language {
            Language::C => self.open(format_args!("if ({condition})"), 1),
            Language::Rust => self.open(format_args!("if {condition}"), 1),
        }
    }

    /// A loop whose counter has 32 bits, and that counter.
    pub fn open_count(&mut self, low: i128, high: i128) -> Res<(Open, Name<'n>)> {
        let (end, turns) = (high + 1, (high - low + 1) as u64);
        if low <= Kind::I32.lowest() || end > Kind::I32.highest() {
            return Err(Stop::Unsupported);
        }
        self.temporaries += 1;
        let k = Name::Counter(self.temporaries);
        let open = match self.language {
            Language::C => {
                self.open(format_args!("for (int32_t {k} = {low}; {k} < {end}; {k}++)"), turns)
            }
            Language::Rust => self.open(format_args!("for {k} in {low}..{end}_i32"), turns),
        }?;
        self.cost.add(cost::LOOP);
        Ok((open, k))
    }

    pub fn close(&mut self, open: Open) -> Res<()> {
        self.ignore_unread(open.unsure)?;
        self.values.truncate(open.values);
        self.flags.truncate(open.flags);
        self.cost = self.cost.repeated(open.turns);
        self.cost.add(open.cost);
        self.depth -= 1;
        self.line(format_args!("}}"))
    }
}
