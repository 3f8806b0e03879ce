//! Test vectors: values of all fields, and what the three functions must make of them.
//!
//! The solver finds values that break each rule alone, and values on both sides of each comparison,
//! where it can such that the comparison decides the rule. The ends of the ranges are added.

use super::model::{Field, Role};
use super::session::Session;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::kind::Packed;
use crate::codegen::source::walk::{postorder, replace};
use crate::codegen::source::write::{Text, text};
use crate::formula::{Formula, Images, Relation};

/// For one question, and for all: some seconds.
const QUESTION_FUEL: u64 = 2_000_000;
const FUEL: u64 = 240_000_000;
/// Of a rule that loops over an array, only so many comparisons are taken.
const MOST_COMPARISONS: usize = 24;
/// In all vectors together, which must fit a target's flash.
const MOST_VALUES: usize = 1 << 15;

pub struct Vector<'a> {
    pub purpose: Text<'a>,
    /// The elements of all fields: at the start, and after `solve` and `advance`.
    pub values: [List<'a, Packed>; 2],
    /// As [`Session::check`] gives it.
    pub broken: Option<u64>,
    pub is_solved: bool,
}

struct Maker<'m, 'c, 's, 'a> {
    session: &'m mut Session<'c, 's, 'a>,
    fields: &'m [Field<'s>],
    vectors: List<'a, Vector<'a>>,
    start: u64,
}

impl<'a> Maker<'_, '_, '_, 'a> {
    fn values(&mut self) -> Res<List<'a, Packed>> {
        let elements = self.fields.iter().flat_map(|it| (0..it.len()).map(move |at| (it, at)));
        List::try_collect(
            self.session.cx(),
            elements.map(|(field, at)| self.session.get(field, at).map(Packed)),
        )
    }

    fn restore(&mut self, values: &[Packed]) -> Res<()> {
        let elements = self.fields.iter().flat_map(|it| (0..it.len()).map(move |at| (it, at)));
        elements
            .zip(values)
            .try_for_each(|((field, at), &Packed(value))| self.session.set(field, at, value))
    }

    /// Makes each ring add up to its sum.
    fn fill_rings(&mut self) -> Res<()> {
        for pair in self.session.model.fields.duplicate()?.windows(2).filter(|it| it[0].is_ring) {
            let (ring, sum) = (&pair[0], &pair[1]);
            let length = ring.len() / sum.len();
            for copy in 0..sum.len() {
                let mut left = self.session.get(sum, copy)?;
                for at in 0..length {
                    let share = left.div_euclid((length - at) as i128);
                    self.session.set(ring, copy * length + at, share)?;
                    left -= share;
                }
            }
        }
        Ok(())
    }

    /// Adds the present values, unless they are there already.
    fn add(&mut self, purpose: &Text<'a>) -> Res<()> {
        self.fill_rings()?;
        let before = self.values()?;
        if self.vectors.iter().any(|it| it.values[0][..] == before[..]) {
            return Ok(());
        }
        let broken = self.session.check()?;
        let is_solved = self.session.model.has(Role::Output) && self.session.solve(true)?;
        self.session.advance()?;
        let (values, purpose) = ([before, self.values()?], text!(self.session.cx(), "{purpose}")?);
        self.vectors.push(Vector { purpose, values, broken, is_solved })
    }

    fn is_full(&self) -> bool {
        self.vectors.iter().map(|it| 2 * it.values[0].len()).sum::<usize>() > MOST_VALUES
    }

    /// Adds a vector for the first of the wishes that the solver can meet.
    fn find(&mut self, purpose: Text<'a>, wishes: &[&[Formula]]) -> Res<()> {
        for wish in wishes {
            let formula = self.session.core.store.and(wish)?;
            if self.session.cx().used() - self.start < FUEL
                && let Some(Some(_)) = self.session.attempt(QUESTION_FUEL, |it| it.find(formula))?
            {
                return self.add(&purpose);
            }
        }
        Ok(())
    }

    fn add_comparisons(&mut self, id: &str, rule: Formula, others: Formula) -> Res<()> {
        let cx = self.session.cx();
        let Some(rule) = self.session.attempt(QUESTION_FUEL, |it| it.unrolled(rule))? else {
            return Ok(());
        };
        let mut tests = postorder(&self.session.core.store, &[rule], &mut |_| true)?;
        tests.retain(|it| {
            self.session
                .core
                .store
                .as_atom(it.formula())
                .is_some_and(|it| it.relation != Relation::Congruent)
        });
        for test in tests
            .iter()
            .step_by(tests.len().div_ceil(MOST_COMPARISONS).max(1))
            .map(|it| it.formula())
        {
            let store = &mut self.session.core.store;
            let Some(atom) = store.as_atom(test).cloned() else { continue };
            let mut with = |truth| {
                let mut images = Images::new(cx);
                images.set(test, truth)?;
                replace(store, rule.formula(), images)
            };
            let (then, otherwise) = (with(Formula::TRUE)?, with(Formula::FALSE)?);
            let decides = !store.iff(then, otherwise)?;
            for offset in
                [0, 1, -1].into_iter().take(if atom.relation == Relation::Equal { 3 } else { 2 })
            {
                let (store, value) = (
                    &mut self.session.core.store,
                    atom.constant.add(&Int::from(offset as i16), cx)?,
                );
                let (edge, side) =
                    (store.has_value(atom.form, &value)?, test.negate_if(offset != 0));
                let purpose =
                    text!(cx, "{} a bound of `{id}`", if offset == 0 { "on" } else { "beside" })?;
                if !self.is_full() {
                    self.find(
                        purpose,
                        &[&[edge, decides, others], &[edge, decides], &[side, decides], &[edge]],
                    )?;
                }
            }
        }
        Ok(())
    }

    fn add_ranges(&mut self) -> Res<()> {
        let Some(base) = self.vectors.last().map(|it| it.values[0].duplicate()).transpose()? else {
            return Ok(());
        };
        for field in self.fields.iter().filter(|it| it.role != Role::Past) {
            let ((low, high), last) = (field.range, field.len() - 1);
            for (value, at) in [
                (low, 0),
                (high, last),
                (low - 1, last),
                (high + 1, 0),
                (low - 1, 0),
                (high + 1, last),
            ] {
                if field.kind.is_some_and(|it| it.values().contains(&value)) && !self.is_full() {
                    self.restore(&base)?;
                    self.session.set(field, at, value)?;
                    self.add(&text!(self.session.cx(), "{} is {value}", field.label(at))?)?;
                }
            }
        }
        Ok(())
    }
}

impl<'s, 'a> Session<'_, 's, 'a> {
    /// Over these fields, which are all that the code has. The first vector is how they start.
    pub fn vectors(&mut self, fields: &[Field<'s>]) -> Res<List<'a, Vector<'a>>> {
        let (cx, rules, all) = (self.cx(), self.model.rules.duplicate()?, self.all_rules()?);
        let mut maker = Maker { session: self, fields, vectors: List::new(cx), start: cx.used() };
        maker.session.restart()?;
        maker.add(&text!(cx, "the first state")?)?;
        maker.find(text!(cx, "nothing is broken")?, &[&[all], &[]])?;
        maker.add_ranges()?;
        let mut others = List::new(cx);
        for (at, rule) in rules.iter().enumerate() {
            let rest = rules.iter().enumerate().filter(|it| it.0 != at).map(|it| it.1.formula);
            others.push(maker.session.core.store.and(&List::collect(cx, rest)?)?)?;
            maker.find(
                text!(cx, "`{}` is broken", rule.id)?,
                &[&[!rule.formula, others[at]], &[!rule.formula]],
            )?;
        }
        for (rule, &others) in rules.iter().zip(&others) {
            maker.add_comparisons(rule.id, rule.formula, others)?;
        }
        Ok(maker.vectors)
    }
}
