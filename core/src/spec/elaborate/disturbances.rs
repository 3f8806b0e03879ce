//! Taking the disturbances out of conditions and objectives, which must allow for the worst.

use super::scope::Scope;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::codegen::source::applied::{Applied, Fold};
use crate::codegen::source::walk::replace;
use crate::codegen::synthesis::Cells;
use crate::formula::{Expr, Formula, Images, Sort, Var};
use crate::spec::model::{Field, Place, Role};

impl Scope<'_, '_, '_, '_> {
    /// The condition for all values of the disturbances, or the greatest value of the term.
    pub fn at_worst(&mut self, mut expr: Expr) -> Res<Expr> {
        for at in 0..self.model.fields.len() {
            let field = self.model.fields[at];
            expr = match field.place {
                _ if field.role != Role::Disturbance => expr,
                Place::Scalar(var) => self.over(var, expr)?,
                Place::Array(array, _) if self.terms.store.sort(expr) == Sort::Bool => {
                    self.for_all_elements(&field, array, expr.formula())?.into()
                }
                Place::Array(array, _) => self.over_each_element(&field, array, expr)?,
            };
        }
        Ok(expr)
    }

    fn over(&mut self, var: Var, expr: Expr) -> Res<Expr> {
        match self.terms.store.sort(expr) {
            _ if !self.terms.mentions(expr, &[var])? => Ok(expr),
            Sort::Bool => self.terms.for_all(var, expr.formula()).map(Expr::from),
            _ => self.terms.greatest(var, expr.term()).map(Expr::from),
        }
    }

    fn over_each_element(&mut self, field: &Field<'_>, array: usize, expr: Expr) -> Res<Expr> {
        let (cx, (low, high)) = (self.terms.cx(), field.range);
        let vars = List::try_collect(cx, (0..field.len()).map(|_| self.terms.fresh(low, high)))?;
        let mut cells = Cells::new(cx);
        cells.add(array as u32, List::collect(cx, vars.iter().map(|&it| it.into()))?)?;
        let unrolled = self.terms.unroll(expr, &cells, false)?;
        vars.iter().try_fold(unrolled, |expr, &var| self.over(var, expr))
    }

    /// A loop that looks at one element in each turn stays a loop.
    fn for_all_elements(
        &mut self,
        field: &Field<'_>,
        array: usize,
        formula: Formula,
    ) -> Res<Formula> {
        let cx = self.terms.cx();
        cx.descend()?;
        let mut parts = self.terms.store.conjuncts(formula)?;
        for part in &mut parts {
            let (mut reads, mut counters) = (List::new(cx), List::new(cx));
            for &(expr, applied) in &self.terms.applied(&[(*part).into()])? {
                match applied {
                    Applied::Element(it) if it.array == array => reads.push(expr)?,
                    Applied::Fold(fold) => counters.push(fold.counter)?,
                    _ => {}
                }
            }
            *part = match (&reads[..], Applied::of(self.terms.store, *part)) {
                ([], _) => *part,
                (_, Some(Applied::Fold(fold))) if part.is_negated() => {
                    let body = (!self.for_all_elements(field, array, !fold.body.formula())?).into();
                    !Applied::Fold(Fold { body, ..fold }).build(self.terms.store)?.formula()
                }
                (&[only], _) if !self.terms.mentions(only, &counters)? => {
                    let (var, mut images) =
                        (self.terms.fresh(field.range.0, field.range.1)?, Images::new(cx));
                    images.set(only, var)?;
                    let body = replace(self.terms.store, *part, images)?;
                    self.terms.for_all(var, body)?
                }
                _ => self.over_each_element(field, array, (*part).into())?.formula(),
            };
        }
        self.terms.store.and(&parts)
    }
}
