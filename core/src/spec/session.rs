//! A model, a value for each of its fields, and a solver to find such values.

use super::diagnostic::{Diagnostic, Reporter};
use super::model::{Field, Model, Place, Role};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Table};
use crate::base::num::Int;
use crate::codegen::source::kind::Packed;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::write::Array;
use crate::codegen::synthesis::{Cells, Evaluator, Terms};
use crate::formula::{Expr, Formula, Sort, Term, Var};
use crate::solver::Core;

pub struct Session<'c, 's, 'a> {
    pub core: &'c mut Core<'a>,
    pub reporter: Reporter<'c, 's, 'a>,
    pub ranges: Ranges<'a>,
    /// They have the present values of the fields that are arrays.
    pub arrays: List<'a, Array<'a>>,
    /// It has those of the others.
    pub evaluator: Evaluator<'a>,
    pub model: Model<'s, 'a>,
    /// For the solver, a variable for each element of each field.
    pub cells: Cells<'a>,
}

impl<'c, 's, 'a> Session<'c, 's, 'a> {
    pub fn new(
        core: &'c mut Core<'a>,
        text: &'s str,
        report: &'c mut dyn FnMut(&Diagnostic<'_>),
    ) -> Self {
        let cx = core.cx();
        // The model's nodes outlive each question.
        core.options.global_declarations = true;
        let (ranges, arrays, evaluator) = (Ranges::new(cx), List::new(cx), Evaluator::new(cx));
        Self {
            core,
            reporter: Reporter { cx, text, report },
            ranges,
            arrays,
            evaluator,
            model: Model::new(cx),
            cells: Cells::new(cx),
        }
    }

    pub fn cx(&self) -> Cx<'a> {
        self.core.cx()
    }

    pub fn parts(&mut self) -> (Terms<'_, 'a>, &mut Reporter<'c, 's, 'a>) {
        let (rules, store) = (self.core.options.rules, &mut self.core.store);
        (
            Terms { store, ranges: &mut self.ranges, arrays: &mut self.arrays, rules },
            &mut self.reporter,
        )
    }

    pub fn terms(&mut self) -> Terms<'_, 'a> {
        self.parts().0
    }

    /// The fields with any of these roles.
    pub fn fields(&self, roles: &[Role]) -> Res<List<'a, Field<'s>>> {
        List::collect(
            self.cx(),
            self.model.fields.iter().copied().filter(|it| roles.contains(&it.role)),
        )
    }

    pub fn make_cells(&mut self) -> Res<()> {
        for field in &self.model.fields.duplicate()? {
            let Place::Array(array, length) = field.place else { continue };
            let (cx, mut terms) = (self.cx(), self.terms());
            let cells = (0..length).map(|_| match field.kind {
                Some(_) => terms.fresh(field.range.0, field.range.1).map(Expr::from),
                None => terms.store.fresh_var(Sort::Bool).map(Expr::from),
            });
            let cells = List::try_collect(cx, cells)?;
            self.cells.add(array as u32, cells)?;
            self.arrays[array].values.resize(length, Int::ZERO)?;
        }
        Ok(())
    }

    /// The solver's variable for an element.
    pub fn cell(&self, field: &Field<'_>, at: usize) -> Res<Var> {
        match field.place {
            Place::Scalar(var) => Ok(var),
            Place::Array(array, _) => {
                Ok(self.cells.get(&(array as u32)).ok_or(Stop::Internal)?[at].var())
            }
        }
    }

    /// Those of all elements of the fields with these roles.
    pub fn cells_of(&self, roles: &[Role]) -> Res<List<'a, Var>> {
        let fields = self.model.fields.iter().filter(|it| roles.contains(&it.role));
        List::try_collect(
            self.cx(),
            fields.flat_map(|it| (0..it.len()).map(move |at| self.cell(it, at))),
        )
    }

    pub fn value(&mut self, expr: impl Into<Expr>) -> Res<Int<'a>> {
        self.evaluator.value((&self.core.store, &self.arrays), expr)
    }

    pub fn get(&mut self, field: &Field<'_>, at: usize) -> Res<i128> {
        let value = match field.place {
            Place::Scalar(var) => self.value(var)?,
            Place::Array(array, _) => self.arrays[array].values[at].clone(),
        };
        value.to_primitive().ok_or(Stop::Internal)
    }

    pub fn set(&mut self, field: &Field<'_>, at: usize, value: i128) -> Res<()> {
        let value = Int::from_i128(value, self.cx())?;
        match field.place {
            Place::Scalar(var) => return self.evaluator.set(var, value),
            Place::Array(array, _) => self.arrays[array].values[at] = value,
        }
        self.evaluator.forget();
        Ok(())
    }

    /// Sets all elements of all fields.
    pub fn fill(&mut self, mut value: impl FnMut(&Field<'s>) -> i128) -> Res<()> {
        for field in &self.model.fields.duplicate()? {
            self.cx().burn(field.len())?;
            (0..field.len()).try_for_each(|at| self.set(field, at, value(field)))?;
        }
        Ok(())
    }

    /// The first state, and all else zero.
    pub fn restart(&mut self) -> Res<()> {
        self.fill(|it| it.first)
    }

    /// With cells for arrays, and no loops.
    pub fn unrolled(&mut self, root: impl Into<Expr>) -> Res<Expr> {
        let (rules, store) = (self.core.options.rules, &mut self.core.store);
        Terms { store, ranges: &mut self.ranges, arrays: &mut self.arrays, rules }.unroll(
            root,
            &self.cells,
            true,
        )
    }

    /// Like [`Terms::attempt`].
    pub fn attempt<T>(
        &mut self,
        fuel: u64,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<Option<T>> {
        let (cx, mark) = (self.cx(), self.core.store.mark());
        match cx.slice(fuel, || work(self)) {
            Ok(None) | Err(Stop::Memory | Stop::Stack | Stop::Unsupported) => {
                self.core.store.rewind(mark);
                self.ranges.rewind(mark);
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// Values for the variables of an unrolled formula and of the keys, within their ranges, that make
    /// it true and the keys least.
    pub fn ask(
        &mut self,
        formula: Formula,
        keys: &[Term],
    ) -> Res<Option<List<'a, (Var, Int<'a>)>>> {
        let cx = self.cx();
        let roots = List::collect(cx, keys.iter().map(|&it| it.into()).chain([formula.into()]))?;
        let vars = List::collect(cx, self.core.store.variables(&roots)?.iter().map(|it| it.var()))?;
        let numbers = List::collect(
            cx,
            vars.iter().copied().filter(|&it| self.core.store.sort(it) == Sort::Int),
        )?;
        let bounds = self.terms().bounds(&numbers)?;
        let core = &mut *self.core;
        let mut work = || {
            [bounds, formula].into_iter().try_for_each(|it| core.assert(it, false))?;
            keys.iter().try_for_each(|&key| core.add_objective(key, false))?;
            let values = |core: &mut Core<'a>| {
                List::try_collect(
                    cx,
                    vars.iter()
                        .map(|&var| Ok((var, core.value(var.into())?.ok_or(Stop::Internal)?))),
                )
            };
            core.check(&[], None)?.then(|| values(core)).transpose()
        };
        let found = work();
        self.core.reset_assertions();
        found
    }

    /// Like [`Session::ask`], for any formula. The fields take the values that are found.
    pub fn find(&mut self, formula: Formula) -> Res<Option<List<'a, (Var, Int<'a>)>>> {
        let formula = self.unrolled(formula)?.formula();
        let Some(found) = self.ask(formula, &[])? else { return Ok(None) };
        self.fill(|it| it.first.clamp(it.range.0, it.range.1))?;
        self.adopt(&found)?;
        Ok(Some(found))
    }

    /// Gives the fields those values that are for their cells.
    pub fn adopt(&mut self, found: &[(Var, Int<'a>)]) -> Res<()> {
        let mut values = Table::new(self.cx());
        found.iter().try_for_each(|(var, value)| {
            values.insert(*var, value.to_primitive().map(Packed)).map(drop)
        })?;
        for field in &self.model.fields.duplicate()? {
            for at in 0..field.len() {
                if let Some(&Some(Packed(value))) = values.get(&self.cell(field, at)?) {
                    self.set(field, at, value)?;
                }
            }
        }
        Ok(())
    }
}
