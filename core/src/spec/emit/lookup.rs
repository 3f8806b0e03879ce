//! `solve` as a table of the solver's answers, where searching is long and the inputs are few.

use super::solve::Plan;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::codegen::source::kind::Packed;
use crate::codegen::synthesis::Step;
use crate::formula::Expr;
use crate::spec::model::Role;
use crate::spec::session::Session;
use crate::spec::tick::GIVEN;

/// In the tables of all outputs together.
const MOST_ENTRIES: i128 = 1 << 14;
/// For all answers, some seconds.
const FUEL: u64 = 300_000_000;

impl<'a> Session<'_, '_, 'a> {
    /// `None` if there are too many.
    pub fn plan_lookup(&mut self) -> Res<Option<Plan<'a>>> {
        let (cx, outputs) = (self.cx(), self.fields(&[Role::Output])?);
        let mut roots = List::collect(cx, [Expr::from(self.all_rules()?)])?;
        roots.extend(self.model.objectives.iter().map(|it| it.0.into()))?;
        let unrolled = self.attempt(FUEL / 16, |it| {
            List::try_collect(cx, roots.iter().map(|&root| it.unrolled(root)))
        })?;
        let Some(read) = unrolled.map(|it| self.core.store.variables(&it)).transpose()? else {
            return Ok(None);
        };
        let width: usize = outputs.iter().map(|it| it.len()).sum();
        let (mut given, mut count, mut index) = (List::new(cx), 1, self.terms().number(0)?);
        for field in &self.fields(&GIVEN)? {
            cx.burn(field.len() * (1 + read.len() / 16))?;
            for at in 0..field.len() {
                if !read.contains(&self.cell(field, at)?.into()) {
                    continue;
                }
                let (mut terms, (low, high)) = (self.terms(), field.range);
                let value = terms.number(at as i128).and_then(|at| field.read(terms.store, at))?;
                let value = if field.kind.is_some() {
                    value.term()
                } else {
                    terms.store.indicator(value.formula())?
                };
                index =
                    terms.affine(count, value, -count * low).and_then(|it| terms.add(index, it))?;
                count *= high - low + 1;
                if count > MOST_ENTRIES / width as i128 {
                    return Ok(None);
                }
                given.push((*field, at))?;
            }
        }

        // Whether there is a solution, and then a column for each element of each output.
        let (mut columns, start) = (
            List::try_collect(cx, (0..=width).map(|_| List::with_capacity(cx, count as usize)))?,
            cx.used(),
        );
        self.fill(|it| it.range.0)?;
        for mut rest in 0..count {
            for &(field, at) in &given {
                let (low, high) = field.range;
                self.set(&field, at, low + rest % (high - low + 1))?;
                rest /= high - low + 1;
            }
            if cx.used() - start > FUEL {
                return Ok(None);
            }
            columns[0].push(Packed(self.solve(true)?.into()))?;
            let elements = outputs.iter().flat_map(|it| (0..it.len()).map(move |at| (it, at)));
            for (column, (field, at)) in columns[1..].iter_mut().zip(elements) {
                column.push(Packed(self.get(field, at)?))?;
            }
        }
        let (ranges, mut terms, mut values) = (self.ranges.fork()?, self.terms(), List::new(cx));
        let entries =
            List::try_collect(cx, columns.iter().map(|column| terms.table(column, index)))?;
        let (steps, mut entries) = (
            List::collect(cx, [Step::Require(!terms.at_most(entries[0], 0)?)])?,
            entries[1..].iter(),
        );
        for field in &outputs {
            let own = entries.by_ref().take(field.len()).map(|&entry| match field.kind {
                Some(_) => Ok(Expr::from(entry)),
                None => terms.at_most(entry, 0).map(|it| (!it).into()),
            });
            values.push(List::try_collect(cx, own)?)?;
        }
        Ok(Some(Plan { ranges, steps, each: None, values, most_steps: 0 }))
    }
}
