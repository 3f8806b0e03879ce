//! Declarations of inputs, outputs, states and disturbances, and their updates.

use super::scope::{Meaning, Scope, Value};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::codegen::source::kind::{Kind, Packed};
use crate::codegen::source::write::{Array, Text};
use crate::formula::{Sort, Var};
use crate::spec::diagnostic::{Outcome, fail};
use crate::spec::model::{Field, Harm, Place, Role, Type, Update};
use crate::spec::syntax::{Declared, Id, Shape};

const LONGEST_ARRAY: i128 = 4096;
/// In all fields together, with those of the past.
const MOST_VALUES: i128 = 1 << 17;

impl<'s> Scope<'_, '_, 's, '_> {
    /// Gives the field a place, and returns its number.
    pub fn add_field(&mut self, mut field: Field<'s>, length: Option<i128>) -> Outcome<usize> {
        let cx = self.terms.cx();
        cx.burn(self.model.fields.len() / 8)?;
        let taken: usize = self.model.fields.iter().map(Field::len).sum();
        if taken as i128 + length.unwrap_or(1) > MOST_VALUES {
            fail!(
                self.reporter,
                field.name,
                "this takes too much state: the limit is {MOST_VALUES} values in all"
            );
        }
        field.place = match (length, field.kind) {
            (None, None) => Place::Scalar(self.terms.store.fresh_var(Sort::Bool)?),
            (None, Some(_)) => Place::Scalar(self.terms.fresh(field.range.0, field.range.1)?),
            (Some(length), kind) => {
                self.terms.arrays.push(Array {
                    kind,
                    name: Text::new(cx),
                    values: List::new(cx),
                    is_table: false,
                })?;
                Place::Array(self.terms.arrays.len() - 1, length as usize)
            }
        };
        self.model.fields.push(field)?;
        Ok(self.model.fields.len() - 1)
    }

    fn type_named(&mut self, name: &'s str) -> Outcome<(Type, Option<Kind>)> {
        if let Some((sign @ ("i" | "u"), bits @ ("8" | "16" | "32" | "64"))) =
            name.split_at_checked(1)
        {
            return Ok((
                Type::Int,
                Some(Kind { bits: bits.parse().unwrap_or(64), is_signed: sign == "i" }),
            ));
        }
        match self.statement_of(name).map(|at| self.meanings[at]) {
            _ if name == "bool" => Ok((Type::Bool, None)),
            Some(Meaning::Enum(at)) => {
                Ok((Type::Enum(at), Kind::narrowest(0, self.model.enums[at].1.len() as i128 - 1)))
            }
            _ => {
                let help = match name {
                    "float" | "double" | "f32" | "f64" | "real" => {
                        "there are no fractions; use an integer in a smaller unit"
                    }
                    _ => "the types are `bool`, `i8` to `i64`, `u8` to `u64`, and enumerations",
                };
                fail!(self.reporter, name, "`{name}` is not a type"; help)
            }
        }
    }

    pub fn declare(&mut self, name: &'s str, declared: Declared<'s>) -> Outcome<usize> {
        let (ty, mut kind) = self.type_named(declared.ty)?;
        let mut range = match (ty, kind) {
            (Type::Enum(at), _) => (0, self.model.enums[at].1.len() as i128 - 1),
            (_, Some(kind)) => (kind.lowest(), kind.highest()),
            (_, None) => (0, 1),
        };
        if let Some(given) = declared.range {
            let place = self.reporter.join(self.place(given.low), self.place(given.high));
            if ty == Type::Bool {
                fail!(self.reporter, place, "a Boolean has no range");
            }
            let (low, high) = (
                self.constant(given.low, ty, "a range")?,
                self.constant(given.high, ty, "a range")?,
            );
            let (high, (least, most), word) =
                (high - i128::from(!given.is_inclusive), range, declared.ty);
            if low > high {
                fail!(self.reporter, place, "this range is empty"; if given.is_inclusive { "" } else { "`..` leaves out its end, and `..=` includes it" });
            }
            if low < least || high > most {
                fail!(
                    self.reporter,
                    place,
                    "this range does not fit `{word}`, which is {least}..={most}"
                );
            }
            range = (low, high);
        }
        let length = declared
            .length
            .map(|id| self.constant(id, Type::Int, "the length of an array"))
            .transpose()?;
        if let Some(id) =
            declared.length.filter(|_| length.is_some_and(|it| !(1..=LONGEST_ARRAY).contains(&it)))
        {
            fail!(
                self.reporter,
                self.place(id),
                "the length of an array must be from 1 to the limit of {LONGEST_ARRAY}"
            );
        }
        let first = declared.first.map(|id| self.constant(id, ty, "a first value")).transpose()?;
        if let Some((id, first)) =
            declared.first.zip(first).filter(|it| !(range.0..=range.1).contains(&it.1))
        {
            let (low, high) = range;
            fail!(
                self.reporter,
                self.place(id),
                "the first value, {first}, is outside the range of `{name}`, {low}..={high}"
            );
        }
        let role = match declared.word {
            "input" => Role::Input,
            "output" => Role::Output,
            "state" => Role::State,
            _ => Role::Disturbance,
        };
        if role == Role::Disturbance {
            kind = Kind::narrowest(range.0, range.1);
        }
        self.add_field(Field::new(name, role, (ty, kind), range, first.unwrap_or(0)), length)
    }

    /// `next name = value`, `next name[3] = value` or, for every element, `next name[i] = value`.
    /// `done` has the fields and elements that have an update.
    pub fn next(
        &mut self,
        name: &'s str,
        index: Option<Id>,
        value: Id,
        done: &mut List<'_, (usize, Option<Packed>)>,
    ) -> Outcome<()> {
        let at = match self.meaning(name)? {
            Meaning::Field(at)
                if matches!(self.model.fields[at].role, Role::State | Role::Input) =>
            {
                at
            }
            _ => fail!(
                self.reporter,
                name,
                "only a state or an input has a `next`, and `{name}` is neither"
            ),
        };
        let (field, mut element, mut counter) = (self.model.fields[at], None, name);
        let last = field.len() as i128 - 1;
        match (field.place, index) {
            (Place::Scalar(_), None) => counter = &name[..0],
            (Place::Scalar(_), Some(_)) => fail!(self.reporter, name, "`{name}` is not an array"),
            (Place::Array(..), None) => {
                fail!(self.reporter, name, "`{name}` is an array"; "name its index, as in `next x[i] = x[i] + 1;`")
            }
            (_, Some(id))
                if matches!(self.file.nodes[id].1, Shape::Name)
                    && self.statement_of(self.place(id)).is_none() =>
            {
                counter = self.place(id);
            }
            (_, Some(id)) => {
                (element, counter) =
                    (Some(self.constant(id, Type::Int, "the index of a `next`")?), &counter[..0]);
                if element.is_some_and(|it| !(0..=last).contains(&it)) {
                    fail!(self.reporter, self.place(id), "the indices of `{name}` are 0..={last}");
                }
            }
        }
        if done.iter().any(|it| {
            it.0 == at && (it.1.is_none() || element.is_none() || it.1 == element.map(Packed))
        }) {
            fail!(self.reporter, name, "`{name}` already has a `next`");
        }
        done.push((at, element.map(Packed)))?;
        let (counter, mut next) =
            self.indexed(counter, (0, last), |it, var| Ok((var, it.typed(value, field.ty)?)))?;
        if field.role == Role::State {
            if let Some(other) = next.uses.disturbance {
                fail!(self.reporter, other, "the `next` of a state cannot use the disturbance `{other}`, which is never known"; "model the plant with an input and its `next`");
            }
            if field.kind.is_some() {
                let (term, place) = (next.expr.term(), self.place(value));
                let is_inside = self.terms.between(term, field.range)?;
                self.demand(&mut next, is_inside, place, Harm::Escape(term, at))?;
            }
        }
        self.model.faults.extend(next.faults)?;
        Ok(self.update(at, counter, next, element)?)
    }

    fn update(
        &mut self,
        at: usize,
        counter: Var,
        next: Value<'s>,
        element: Option<i128>,
    ) -> Res<()> {
        let field = self.model.fields[at];
        let mut update =
            Update { counter, count: field.len(), index: counter.term(), value: next.expr };
        if let Some(element) = element {
            let others = match field.update {
                Some(earlier) => self.terms.put(earlier.value, earlier.counter, counter)?,
                None => field.read(self.terms.store, counter.term())?,
            };
            let is_it = self.terms.store.has_value(counter.term(), &self.terms.int(element)?)?;
            update.value = self.terms.store.choose(is_it, next.expr, others)?;
        }
        self.model.fields[at].update = Some(update);
        Ok(())
    }
}
