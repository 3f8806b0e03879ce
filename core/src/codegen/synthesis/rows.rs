//! Listing, ahead of time, the values of some unknowns that can be part of a solution.

use super::evaluate::Evaluator;
use super::problem::Problem;
use super::search::Step;
use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, sort_long_by};
use crate::base::num::Int;
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::Packed;
use crate::codegen::source::walk::postorder;
use crate::formula::{Expr, Formula, Var};

/// A longer table is rarely worth its flash.
const MOST_ROWS: usize = 4096;

struct Listing<'l, 'a> {
    vars: &'l [Var],
    /// For each variable, the parts that are decided once it has a value.
    tests: List<'a, Formula>,
    evaluator: Evaluator<'a>,
    row: List<'a, Packed>,
    rows: List<'a, List<'a, Packed>>,
}

impl<'a> Listing<'_, 'a> {
    fn extend(&mut self, terms: &mut Terms<'_, 'a>) -> Res<()> {
        let at = self.row.len();
        let Some(&var) = self.vars.get(at) else {
            self.rows.push(self.row.duplicate()?)?;
            return if self.rows.len() <= MOST_ROWS { Ok(()) } else { Err(Stop::Unsupported) };
        };
        let (low, high) = terms.ends(var.term())?;
        for value in low..=high {
            terms.cx().burn(4)?;
            self.evaluator.set(var, terms.int(value)?)?;
            if self.evaluator.holds((terms.store, terms.arrays), self.tests[at])? {
                self.row.push(Packed(value))?;
                self.extend(terms)?;
                self.row.pop();
            }
        }
        Ok(())
    }
}

/// How many of the variables an expression needs, from the first on, if it needs nothing else.
fn needed(terms: &Terms<'_, '_>, root: impl Into<Expr>, vars: &[Var]) -> Res<Option<usize>> {
    let mut count = Some(0);
    for &expr in &postorder(terms.store, &[root.into()], &mut |_| true)? {
        count = match Applied::of(terms.store, expr) {
            Some(Applied::Element(_)) => None,
            None if terms.store.is_var(expr) => count
                .zip(vars.iter().position(|&it| it == expr.var()))
                .map(|(count, at)| count.max(at + 1)),
            _ => count,
        };
    }
    Ok(count)
}

impl<'a> Problem<'a> {
    /// Adds steps that take these unknowns from a table, and leaves the rest of the problem. Where
    /// the table's order says which solution is best, no key is left.
    pub fn tabulate(
        &mut self,
        terms: &mut Terms<'_, 'a>,
        vars: &[Var],
        steps: &mut List<'a, Step<'a>>,
    ) -> Res<()> {
        let cx = terms.cx();
        let mut tests = List::filled(cx, vars.len(), Formula::TRUE)?;
        for &part in &self.parts.take() {
            match needed(terms, part, vars)? {
                Some(count @ 1..) => {
                    tests[count - 1] = terms.store.and(&[tests[count - 1], part])?
                }
                _ => self.parts.push(part)?,
            }
        }
        let (evaluator, row, rows) = (Evaluator::new(cx), List::new(cx), List::new(cx));
        let mut listing = Listing { vars, tests, evaluator, row, rows };
        listing.extend(terms)?;

        let mut is_ordered = true;
        for &key in &self.keys {
            is_ordered &= needed(terms, key, vars)?.is_some();
        }
        // Each row with its keys, and with what it asks of everything else.
        let (rest, mut ranked) = (terms.store.and(&self.parts)?, List::new(cx));
        for row in &listing.rows {
            let (mut pairs, mut keys) = (List::new(cx), List::<Int<'a>>::new(cx));
            for (&var, &Packed(value)) in vars.iter().zip(row) {
                listing.evaluator.set(var, terms.int(value)?)?;
                pairs.push((var, terms.number(value)?.into()))?;
            }
            for &key in self.keys.iter().filter(|_| is_ordered) {
                keys.push(listing.evaluator.value((terms.store, terms.arrays), key)?)?;
            }
            let asked = terms.store.substitute(rest.into(), &pairs)?.formula();
            ranked.push((keys, &row[..], terms.settle(asked)?))?;
        }
        sort_long_by(cx, &mut ranked, |a, b| (&a.0[..], a.1) < (&b.0[..], b.1))?;
        // A row that asks the same as a better one is never the best.
        let (mut seen, mut rows) = (Table::new(cx), List::new(cx));
        for &(_, row, asked) in ranked.iter().filter(|it| it.2 != Formula::FALSE) {
            let is_new = seen.insert(asked, ())?;
            rows.extend((is_new || !is_ordered).then_some(row))?;
        }
        if rows.is_empty() {
            return Err(Stop::Unsupported);
        }

        let index = terms.fresh(0, rows.len() as i128 - 1)?;
        steps.push(Step::Count(index))?;
        for (at, &var) in vars.iter().enumerate() {
            let entry =
                terms.table(&List::collect(cx, rows.iter().map(|row| row[at]))?, index.term())?;
            let range = terms.ranges.of(terms.store, entry)?;
            terms.ranges.assume(var, range)?;
            steps.push(Step::Let(var, entry))?;
            self.know(var);
        }
        if is_ordered {
            self.keys.clear();
        }
        Ok(())
    }
}
