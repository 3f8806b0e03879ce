//! Writing the elements of arrays, and loops that give a value.

use core::fmt::Display;

use super::block::Block;
use super::cost::Cost;
use super::spell::{Name, Number, Type};
use super::text::{Text, text};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::codegen::source::applied::{Applied, Element, Fold, Folding};
use crate::codegen::source::kind::{Kind, ends};
use crate::codegen::source::request::Language;
use crate::codegen::source::walk::unquantified;
use crate::formula::{Expr, Formula, Node, Sort, Store, Term, Var};

impl<'n, 'a> Block<'n, 'a> {
    /// An element of an array, by the name of its index.
    pub fn indexed(&self, array: &dyn Display, index: &dyn Display) -> Res<Text<'a>> {
        match self.language {
            Language::C => text!(self.text.cx(), "{array}[{index}]"),
            Language::Rust => text!(self.text.cx(), "{array}[{index} as usize]"),
        }
    }

    pub(super) fn element(
        &mut self,
        store: &Store<'a>,
        it: Element,
    ) -> Res<(Text<'a>, Option<Kind>)> {
        let array = self.arrays.get(it.array).ok_or(Stop::Internal)?;
        let index = self.operand(store, it.index, Kind::I32)?;
        self.read_arrays.intern(it.array as u32)?;
        self.cost.add(Cost::new(4, 1));
        Ok((self.indexed(&array.name, &index)?, array.kind))
    }

    pub(super) fn applied_flag(
        &mut self,
        store: &Store<'a>,
        formula: Formula,
        it: Applied,
    ) -> Res<Name<'n>> {
        if let Some(&name) = self.flags.get(&formula) {
            return Ok(name);
        }
        let name = match it {
            Applied::Element(element) => {
                let (text, _) = self.element(store, element)?;
                self.define(None, format_args!("{text}"))?
            }
            Applied::Fold(fold) => {
                self.hoist(store, &[fold.body], &[fold.counter])?;
                let found = self.variable(None, &false)?;
                let (open, counter) = self.open_count(fold.low, fold.high)?;
                self.bind(fold.counter, counter, Some(Kind::I32))?;
                let holds = self.condition(store, fold.body.formula())?;
                self.when(&holds, text!(store.cx(), "{found} = true; break")?.as_str())?;
                self.close(open).map(|()| found)?
            }
            _ => return Err(Stop::Internal),
        };
        self.flags.add(formula, name).map(|_| name)
    }

    /// Works out, ahead of a loop, the loops and divisions in it that need none of its variables.
    pub fn hoist(&mut self, store: &Store<'a>, roots: &[Expr], changing: &[Var]) -> Res<()> {
        let cx = store.cx();
        // For each node that needs any, the variables that have no value yet.
        let mut needs: Table<'a, Expr, List<'a, Var>> = Table::new(cx);
        let order = unquantified(store, roots)?;
        let bound = order.iter().filter_map(|&it| match Applied::of(store, it) {
            Some(Applied::Fold(fold)) => Some(fold.counter),
            _ => None,
        });
        for &var in &List::collect(cx, bound.chain(changing.iter().copied()))? {
            needs.insert(var.into(), List::collect(cx, [var])?)?;
        }
        for &expr in &order {
            let (applied, mut own) = (Applied::of(store, expr), List::new(cx));
            for operand in Applied::operands(store, expr) {
                for &var in needs.get(&operand.node()).into_iter().flatten() {
                    let is_own = matches!(applied, Some(Applied::Fold(it)) if it.counter == var);
                    cx.burn(1)?;
                    own.extend((!is_own && !own.contains(&var)).then_some(var))?;
                }
            }
            let is_costly = matches!(applied, Some(Applied::Fold(_) | Applied::Division { .. }))
                || matches!(store.node(expr), Node::Div { .. } | Node::Mod { .. });
            if !own.is_empty() {
                needs.insert(expr, own)?;
            } else if is_costly
                && !self.values.contains(&expr.term())
                && !self.flags.contains(&expr.formula())
            {
                let name = match applied.filter(|_| store.sort(expr) == Sort::Bool) {
                    Some(applied) => self.applied_flag(store, expr.formula(), applied)?,
                    None => self.value(store, expr.term())?.0,
                };
                self.may_go_unread(name)?;
            }
        }
        Ok(())
    }

    /// `kind` holds the result, and zero.
    pub(super) fn fold(
        &mut self,
        store: &Store<'a>,
        fold: Fold,
        kind: Kind,
    ) -> Res<(Name<'n>, Kind)> {
        self.hoist(store, &[fold.body], &[fold.counter])?;
        if fold.how == Folding::Last {
            return self.bisect(store, fold, kind.pattern());
        }
        let body: Term = fold.body.term();
        let first = match fold.how {
            Folding::Max => ends(&self.ranges.of(store, body)?).ok_or(Stop::Internal)?.0,
            _ => 0,
        };
        let result = self.variable(Some(kind), &Number(self.language, kind, first))?;
        let (open, counter) = self.open_count(fold.low, fold.high)?;
        self.bind(fold.counter, counter, Some(Kind::I32))?;
        let value = self.exactly(store, body, kind)?;
        self.cost.add(Cost::operation(kind));
        if fold.how == Folding::Max {
            let cx = store.cx();
            self.when(
                &text!(cx, "{value} > {result}")?,
                text!(cx, "{result} = {value}")?.as_str(),
            )?;
        } else {
            self.line(format_args!("{result} += {value};"))?;
        }
        self.close(open).map(|()| (result, kind))
    }

    /// Finds the result from its top bit down.
    fn bisect(&mut self, store: &Store<'a>, fold: Fold, kind: Kind) -> Res<(Name<'n>, Kind)> {
        let (cx, language, turns) = (store.cx(), self.language, fold.turns());
        let (result, bit) =
            (self.variable(Some(kind), &Number(language, kind, 0))?, self.fresh_name());
        let (own, top) = (Type(language, Some(kind)), 1_u64 << (turns - 1));
        let open = match language {
            Language::C => self
                .open(format_args!("for ({own} {bit} = {top}u; {bit} != 0u; {bit} >>= 1)"), turns),
            Language::Rust => self.open(
                format_args!("for {bit} in (0..{turns}).rev().map(|it| 1_{own} << it)"),
                turns,
            ),
        }?;
        self.cost.add(Cost::new(24, 5));
        let tried = self.define(Some(kind), format_args!("{result} | {bit}"))?;
        self.bind(fold.counter, tried, Some(kind))?;
        let inside = match (fold.high + 1).count_ones() {
            1 => None,
            _ => Some(
                self.open_if(&format_args!("{tried} <= {}", Number(language, kind, fold.high)))?,
            ),
        };
        let holds = self.condition(store, fold.body.formula())?;
        self.when(&holds, text!(cx, "{result} = {tried}")?.as_str())?;
        inside.into_iter().chain([open]).try_for_each(|it| self.close(it))?;
        Ok((result, kind))
    }
}
