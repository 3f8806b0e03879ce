//! What the written functions do, done by evaluation and by the solver.

use super::model::{Place, Role, Type};
use super::session::Session;
use super::syntax::parse_number;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::kind::Packed;
use crate::codegen::synthesis::Cells;
use crate::formula::{Expr, Formula, Sort};

/// What is known when outputs are picked.
pub const GIVEN: [Role; 3] = [Role::Input, Role::State, Role::Past];

impl<'a> Session<'_, '_, 'a> {
    fn is_in_range(&mut self, roles: &[Role]) -> Res<bool> {
        for field in self.fields(roles)?.iter().filter(|it| it.role != Role::Past) {
            for at in 0..field.len() {
                if !(field.range.0..=field.range.1).contains(&self.get(field, at)?) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn is_all_in_range(&mut self) -> Res<bool> {
        Ok(self.is_in_range(&GIVEN)? && self.is_in_range(&[Role::Output])?)
    }

    /// A bit for each broken rule; `None` if a value is out of range.
    pub fn check(&mut self) -> Res<Option<u64>> {
        if !self.is_all_in_range()? {
            return Ok(None);
        }
        let mut broken = 0;
        for at in 0..self.model.rules.len() {
            broken |= u64::from(self.value(self.model.rules[at].formula)?.is_zero()) << at;
        }
        Ok(Some(broken))
    }

    pub fn all_rules(&mut self) -> Res<Formula> {
        self.core
            .store
            .and(&List::collect(self.cx(), self.model.rules.iter().map(|it| it.formula))?)
    }

    /// The cells of the arrays that are outputs.
    pub fn output_cells(&self) -> Res<Cells<'a>> {
        let mut cells = Cells::new(self.cx());
        for field in &self.fields(&[Role::Output])? {
            if let Place::Array(array, _) = field.place {
                let array = array as u32;
                cells.add(array, self.cells.get(&array).ok_or(Stop::Internal)?.duplicate()?)?;
            }
        }
        Ok(cells)
    }

    /// Sets the outputs to some that break no rule, if there are any. With `is_best`, to the best.
    pub fn solve(&mut self, is_best: bool) -> Res<bool> {
        let mark = self.core.store.mark();
        let is_solved =
            self.is_in_range(&GIVEN).and_then(|it| Ok(it && self.pick_outputs(is_best)?));
        self.core.store.rewind(mark);
        self.ranges.rewind(mark);
        is_solved
    }

    fn pick_outputs(&mut self, is_best: bool) -> Res<bool> {
        let (cx, cells) = (self.cx(), self.output_cells()?);
        let mut pairs = List::new(cx);
        for field in &self.fields(&GIVEN)? {
            if let Place::Scalar(var) = field.place {
                let (value, sort) = (self.value(var)?, self.core.store.sort(var));
                pairs.push((var, self.terms().constant(sort, &value)?))?;
            }
        }
        let mut roots = List::collect(cx, [Expr::from(self.all_rules()?)])?;
        roots.extend(self.model.objectives.iter().filter(|_| is_best).map(|it| it.0.into()))?;
        for root in &mut roots {
            let known = self.core.store.substitute(*root, &pairs)?;
            *root = self.terms().unroll(known, &cells, true)?;
        }
        let mut keys = List::collect(cx, roots[1..].iter().map(|it| it.term()))?;
        for &var in self.cells_of(&[Role::Output])?.iter().filter(|_| is_best) {
            let is_bool = self.core.store.sort(var) == Sort::Bool;
            keys.push(if is_bool {
                self.core.store.indicator(var.formula())?
            } else {
                var.term()
            })?;
        }
        let Some(found) = self.ask(roots[0].formula(), &keys)? else { return Ok(false) };
        for field in &self.fields(&[Role::Output])? {
            (0..field.len()).try_for_each(|at| self.set(field, at, field.range.0))?;
        }
        self.adopt(&found).map(|()| true)
    }

    pub fn advance(&mut self) -> Res<()> {
        if !self.is_all_in_range()? {
            return Ok(());
        }
        let (cx, fields) = (self.cx(), self.fields(&[Role::State, Role::Past])?);
        let mut changes = List::new(cx);
        for (field, update) in fields.iter().filter_map(|it| Some((it, it.update?))) {
            for turn in 0..update.count {
                self.evaluator.set(update.counter, Int::from_primitive(turn, cx)?)?;
                let change = self
                    .value(update.index)?
                    .to_primitive()
                    .zip(self.value(update.value)?.to_primitive());
                changes.push((field, Packed(change.ok_or(Stop::Internal)?)))?;
            }
        }
        changes.iter().try_for_each(|&(field, Packed((at, value)))| self.set(field, at, value))
    }

    /// Sets an element of the field with this number from text. False if that is no value of its type.
    pub fn read(&mut self, number: usize, at: usize, text: &str) -> Res<bool> {
        let field = self.model.fields[number];
        let (sign, digits) = text
            .strip_prefix('-')
            .map_or((1, text.strip_prefix('+').unwrap_or(text)), |it| (-1, it));
        let value = parse_number(digits).and_then(|it| i128::try_from(it).ok()).map(|it| sign * it);
        let named = match field.ty {
            Type::Bool => ["false", "true"].iter().position(|it| it.eq_ignore_ascii_case(text)),
            Type::Enum(at) => {
                let (owner, values) = &self.model.enums[at];
                let name = text
                    .split_once('.')
                    .filter(|it| it.0.eq_ignore_ascii_case(owner))
                    .map_or(text, |it| it.1);
                let exact = values.iter().position(|&it| it == name);
                exact.or_else(|| values.iter().position(|it| it.eq_ignore_ascii_case(name)))
            }
            Type::Int => None,
        };
        let value = named
            .map(|it| it as i128)
            .or(value)
            .filter(|it| field.kind.map_or(0..=1, |kind| kind.values()).contains(it));
        value.map_or(Ok(false), |value| self.set(&field, at, value).map(|()| true))
    }
}
