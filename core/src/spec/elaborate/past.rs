//! The operators on the past, as state with an update.
//!
//! Under a `forall`, `exists` or `sum`, the state is an array, with an element for each value of
//! the indices that the operands use. `held` and `within` count, and only `total` keeps its window.

use super::scope::{Scope, Value};
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::{Kind, Packed, ends};
use crate::codegen::source::walk::postorder;
use crate::formula::{Expr, Formula, Sort, Term, Var};
use crate::spec::diagnostic::{Outcome, fail};
use crate::spec::model::{Field, Place, Role, Type, Update};
use crate::spec::syntax::{Id, Statement};

/// Of `held` and `within`, and of `total`.
const LONGEST_WINDOWS: [i128; 2] = [u32::MAX as i128, 1 << 16];

/// The copies of one operator's state.
#[derive(Clone, Copy)]
struct Copies<'s> {
    text: &'s str,
    /// `None` for one that is no array.
    count: Option<i128>,
    /// The copy that an expression sees.
    index: Term,
    /// The copy that an update sets.
    counter: Var,
    /// The operands, as that update sees them.
    operands: [Expr; 2],
}

impl<'s> Scope<'_, '_, 's, '_> {
    pub fn past(&mut self, text: &'s str, name: &'s str, arguments: &[Id]) -> Outcome<Value<'s>> {
        if self
            .file
            .statements
            .iter()
            .any(|it| matches!(it.1, Statement::Rule { is_keep: true, .. }))
        {
            fail!(self.reporter, name, "a file with `keep` cannot use `{name}`"; "write a `state` and its `next` for it");
        }
        self.count_arguments(name, arguments.len(), if name == "once" { 1 } else { 2 })?;
        let first = match name {
            "prev" => self.expression(arguments[0])?,
            "total" => self.typed(arguments[0], Type::Int)?,
            _ => self.typed(arguments[0], Type::Bool)?,
        };
        let second = match name {
            "once" => first,
            "prev" | "since" => self.typed(arguments[1], first.ty)?,
            _ => {
                let (window, most) = (
                    self.constant(arguments[1], Type::Int, "a window")?,
                    LONGEST_WINDOWS[usize::from(name == "total")],
                );
                if !(1..=most).contains(&window) {
                    fail!(
                        self.reporter,
                        self.place(arguments[1]),
                        "the window of `{name}` must be from 1 to the limit of {most} ticks"
                    );
                }
                Value::plain(self.terms.number(window)?, Type::Int)
            }
        };
        let mut value = self.merge(first, second, None)?;
        if let Some(other) = value.uses.disturbance {
            fail!(
                self.reporter,
                other,
                "`{name}` cannot remember the disturbance `{other}`, which is never known"
            );
        }
        value.faults = [Formula::FALSE, self.terms.store.or(&value.faults)?];
        value.uses.field = value.uses.field.or(Some(name));
        let operands =
            [if name == "once" { Formula::TRUE.into() } else { first.expr }, second.expr];
        Ok(value.with(self.remember(text, name, operands)?, first.ty))
    }

    /// Drops the state that only unused abbreviations have. A field reads none that is made after it.
    pub fn drop_unused_past(&mut self) -> Res<()> {
        let (cx, model) = (self.terms.cx(), &mut self.model);
        let mut roots = List::collect(cx, model.rules.iter().map(|it| Expr::from(it.formula)))?;
        roots.extend(
            model
                .objectives
                .iter()
                .map(|it| it.0.into())
                .chain(model.faults.iter().map(|&it| it.into())),
        )?;
        roots.extend(
            model
                .fields
                .iter()
                .filter(|it| it.role != Role::Past)
                .filter_map(|it| Some(it.update?.value)),
        )?;
        let (mut seen, mut arrays, mut is_used) =
            (Table::new(cx), Table::new(cx), List::filled(cx, model.fields.len(), true)?);
        for (at, field) in
            model.fields.iter().enumerate().rev().filter(|it| it.1.role == Role::Past)
        {
            for &expr in
                &postorder(self.terms.store, &roots.take(), &mut |it| !seen.contains(&it.node()))?
            {
                seen.insert(expr, ())?;
                if let Some(Applied::Element(element)) = Applied::of(self.terms.store, expr) {
                    arrays.insert(element.array as u32, ())?;
                }
            }
            is_used[at] = match field.place {
                Place::Scalar(var) => seen.contains(&var.into()),
                Place::Array(array, _) => arrays.contains(&(array as u32)),
            };
            roots.extend(field.update.filter(|_| is_used[at]).map(|it| it.value))?;
        }
        let mut is_used = is_used.iter();
        model.fields.retain(|_| is_used.next() == Some(&true));
        Ok(())
    }

    /// The operator's value. Equal ones share their state.
    fn remember(&mut self, text: &'s str, name: &str, operands: [Expr; 2]) -> Outcome<Expr> {
        let key = (name.as_bytes()[0], operands[0], operands[1]);
        if let Some(&known) = self.pasts.get(&key) {
            return Ok(known);
        }
        let (copies, [now, second]) = (self.copies(text, operands)?, operands);
        let window = self.terms.as_number(second.term()).unwrap_or(0);
        let value = match name {
            "once" | "since" => {
                let holds = |it: &mut Self, [now, then]: [Expr; 2], before: Expr| {
                    let stays = it.terms.store.and(&[now.formula(), before.formula()])?;
                    it.terms.store.or(&[then.formula(), stays]).map(Expr::from)
                };
                let before =
                    self.slot(copies, None, 0, &|it, before| holds(it, copies.operands, before))?;
                holds(self, operands, before)?
            }
            "held" | "within" | "total" if window == 1 => now,
            // `within(P, N)` is `!held(!P, N)`, but for the ticks before the first.
            "held" | "within" => {
                let (is_turned, most) = (name == "within", window - 1);
                let run = self.slot(
                    copies,
                    Some((0, most)),
                    if is_turned { most } else { 0 },
                    &|it, run| {
                        let (longer, ends) = (
                            it.terms.affine(1, run.term(), 1)?,
                            [it.terms.number(0)?, it.terms.number(most)?],
                        );
                        let longer = it.terms.extreme([longer, ends[1]], true)?;
                        it.terms.store.choose(
                            copies.operands[0].formula().negate_if(is_turned),
                            longer.into(),
                            ends[0].into(),
                        )
                    },
                )?;
                let is_full = !self.terms.at_most(run.term(), most - 1)?;
                self.terms
                    .store
                    .and(&[now.formula().negate_if(is_turned), is_full])?
                    .negate_if(is_turned)
                    .into()
            }
            _ if self.terms.store.sort(now) == Sort::Bool => self.previous(copies, second, None)?,
            _ => self.remember_number(copies, name, [now.term(), second.term()])?,
        };
        self.pasts.insert(key, value)?;
        Ok(value)
    }

    /// `prev` or `total`. What no type holds is remembered in two parts.
    fn remember_number(
        &mut self,
        copies: Copies<'s>,
        name: &str,
        [now, second]: [Term; 2],
    ) -> Outcome<Expr> {
        let (cx, is_total) = (self.terms.cx(), name == "total");
        let (window, zero) =
            (self.terms.as_number(second).filter(|_| is_total), self.terms.number(0)?);
        let first =
            if is_total || self.terms.store.as_number(second).is_none() { now } else { second };
        let first = self.terms.ranges.of(self.terms.store, if is_total { zero } else { first })?;
        let range = ends(&self.terms.ranges.of(self.terms.store, now)?.hull(first));
        let fits = |&(low, high): &(i128, i128)| {
            let times = window.unwrap_or(1);
            Kind::narrowest(low.saturating_mul(times), high.saturating_mul(times)).is_some()
        };
        let Some(range) = range.filter(fits) else {
            let (base, store) = (Int::power_of_two(32, cx)?, &mut *self.terms.store);
            let mut halves =
                [[store.div(now, &base)?, second], [store.modulo(now, &base)?, second]];
            if !is_total {
                (halves[0][1], halves[1][1]) =
                    (store.div(second, &base)?, store.modulo(second, &base)?);
            }
            cx.descend()?;
            let high = self.remember(copies.text, name, halves[0].map(Into::into))?.term();
            let low = self.remember(copies.text, name, halves[1].map(Into::into))?.term();
            return Ok(self.terms.store.add_scaled(low, &base, high)?.into());
        };
        let before = match window {
            None => return self.previous(copies, second.into(), Some(range)),
            Some(2) => self.previous(copies, zero.into(), Some(range))?,
            Some(window) => self.window(copies, range, window - 1)?,
        };
        Ok(self.terms.add(now, before.term())?.into())
    }

    fn previous(
        &mut self,
        copies: Copies<'s>,
        first: Expr,
        range: Option<(i128, i128)>,
    ) -> Outcome<Expr> {
        let fixed = match range {
            None => {
                first.formula().is_constant().then_some((first.formula() == Formula::TRUE).into())
            }
            Some(_) => self.terms.as_number(first.term()),
        };
        let start = fixed.or(range.map(|it| it.0)).unwrap_or(0);
        let before = self.slot(copies, range, start, &|_, _| Ok(copies.operands[0]))?;
        if fixed.is_some() {
            return Ok(before);
        }
        let has_begun =
            self.remember(copies.text, "prev", [Formula::TRUE.into(), Formula::FALSE.into()])?;
        Ok(self.terms.store.choose(has_begun.formula(), before, first)?)
    }

    /// The sum of the last `length` values before this tick, which lie in a ring.
    fn window(
        &mut self,
        copies: Copies<'s>,
        (low, high): (i128, i128),
        length: i128,
    ) -> Outcome<Expr> {
        let oldest = self.slot(
            Copies { count: None, ..copies },
            Some((0, length - 1)),
            0,
            &|it, oldest| {
                let (is_early, later, zero) = (
                    it.terms.at_most(oldest.term(), length - 2)?,
                    it.terms.affine(1, oldest.term(), 1)?,
                    it.terms.number(0)?,
                );
                it.terms.store.choose(is_early, later.into(), zero.into())
            },
        )?;
        let count = copies.count.unwrap_or(1);
        let ring = Field::new(
            copies.text,
            Role::Past,
            (Type::Int, Kind::narrowest(low, high)),
            (low, high),
            0,
        );
        let ring = self.add_field(ring, Some(count.saturating_mul(length)))?;
        let start =
            self.terms.affine(if count > 1 { length } else { 0 }, copies.counter.term(), 0)?;
        let (index, value) = (self.terms.add(start, oldest.term())?, copies.operands[0]);
        let leaving = self.model.fields[ring].read(self.terms.store, index)?.term();
        self.model.fields[ring].update =
            Some(Update { counter: copies.counter, count: count as usize, index, value });
        self.model.fields[ring].is_ring = true;
        self.slot(copies, Some((low * length, high * length)), 0, &|it, sum| {
            let change = it.terms.sub(value.term(), leaving)?;
            it.terms.add(sum.term(), change).map(Expr::from)
        })
    }

    fn copies(&mut self, text: &'s str, operands: [Expr; 2]) -> Res<Copies<'s>> {
        let cx = self.terms.cx();
        let (mut used, mut count, mut index) = (List::new(cx), 1_i128, self.terms.number(0)?);
        for &var in self.indices.iter().rev() {
            if self.terms.mentions(operands[0], &[var])?
                || self.terms.mentions(operands[1], &[var])?
            {
                let (low, high) = self.terms.ends(var.term())?;
                let offset = self.terms.affine(1, var.term(), -low)?;
                index = self.terms.store.add_scaled(index, &self.terms.int(count)?, offset)?;
                used.push(Packed((var, low, count, high - low + 1)))?;
                // Far too many are refused when the state is made.
                count = count.saturating_mul(high - low + 1).min(u64::MAX.into());
            }
        }
        let (counter, mut pairs) = (self.terms.fresh(0, count - 1)?, List::new(cx));
        for &Packed((var, low, stride, size)) in &used {
            let digit = self.terms.store.div(counter.term(), &self.terms.int(stride)?)?;
            let digit = if stride.saturating_mul(size) >= count {
                digit
            } else {
                self.terms.store.modulo(digit, &self.terms.int(size)?)?
            };
            pairs.push((var, self.terms.affine(1, digit, low)?.into()))?;
        }
        let operands = [
            self.terms.store.substitute(operands[0], &pairs)?,
            self.terms.store.substitute(operands[1], &pairs)?,
        ];
        Ok(Copies { text, count: (!used.is_empty()).then_some(count), index, counter, operands })
    }

    /// Adds state with a range, or Boolean state, and gives its value. `next` makes the next value
    /// from the present one.
    fn slot(
        &mut self,
        copies: Copies<'s>,
        range: Option<(i128, i128)>,
        first: i128,
        next: &dyn Fn(&mut Self, Expr) -> Res<Expr>,
    ) -> Outcome<Expr> {
        let ty =
            range.map_or((Type::Bool, None), |(low, high)| (Type::Int, Kind::narrowest(low, high)));
        let at = self.add_field(
            Field::new(copies.text, Role::Past, ty, range.unwrap_or((0, 1)), first),
            copies.count,
        )?;
        let (field, counter) = (self.model.fields[at], copies.counter);
        let present = field.read(self.terms.store, counter.term())?;
        let value = next(self, present)?;
        self.model.fields[at].update =
            Some(Update { counter, count: field.len(), index: counter.term(), value });
        Ok(field.read(self.terms.store, copies.index)?)
    }
}
