//! Exact, incremental simplex over bounded variables, after Dutertre and de Moura.
//!
//! 1. A variable is an *unknown*, or a *slack* that names a primitive integer form over unknowns.
//!    All of them, and all bounds, are integers.
//! 2. Each basic variable has a row `denominator · basic = Σ coefficient · nonbasic`, in integers
//!    with no common factor.
//! 3. A nonbasic variable has an integer value within its bounds. So the value of a basic one is
//!    an integer over its row's denominator, and no fraction is ever stored.
//! 4. A slack with no bound may be *dormant*: it has no row, and costs a pivot nothing.
//! 5. Every basic or dormant variable that may break a bound is among the suspects.

mod bounds;
mod check;
#[cfg(feature = "theories")]
mod room;
mod tableau;
mod weigh;

pub use bounds::{Bound, Side};
pub use check::Feasibility;
#[cfg(feature = "theories")]
pub use room::Room;

use super::sparse::{self, Entry, Sparse};
use crate::base::budget::Res;
use crate::base::mem::Lists;
use crate::base::mem::{Cx, List, Pool};
use crate::base::num::Int;

const NONE: u32 = u32::MAX;
const DORMANT: u32 = u32::MAX - 1;

struct Variable<'a> {
    /// The numerator, if the variable is basic.
    value: Int<'a>,
    /// The bounds in force, by [`Side`].
    bounds: [u32; 2],
    /// Its row, `NONE` if it is nonbasic, or `DORMANT`.
    row: u32,
    /// How many rows hold it.
    occurrences: u32,
    is_slack: bool,
    is_suspect: bool,
}

pub struct Row<'a> {
    pub basic: u32,
    /// Positive.
    pub denominator: Int<'a>,
    pub entries: Sparse<'a>,
    /// Set only while rows are gathered.
    gathered: bool,
}

pub struct Simplex<'a> {
    pub cx: Cx<'a>,
    variables: List<'a, Variable<'a>>,
    /// By variable. That of an unknown is the unknown itself.
    forms: Pool<'a, Entry<'a>>,
    /// Those in `free_rows` are empty, and have no basic variable.
    rows: List<'a, Row<'a>>,
    free_rows: List<'a, u32>,
    /// By variable: the rows that hold it, among repeats and rows that no longer do.
    columns: Lists<'a, u32>,
    /// In order of assertion.
    bounds: List<'a, Bound<'a>>,
    suspects: List<'a, u32>,
    /// After a failure: the places in [`Simplex::bounds`] of some that cannot all hold.
    pub conflict: List<'a, u32>,
    /// The last column gathered, as rows and places in them.
    column: List<'a, (u32, u32)>,
    spare: Sparse<'a>,
    /// Pivots since the last verdict.
    streak: u32,
    pub pivots: u64,
}

impl<'a> Simplex<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            cx,
            variables: List::new(cx),
            forms: Pool::new(cx),
            rows: List::new(cx),
            free_rows: List::new(cx),
            columns: Lists::new(cx),
            bounds: List::new(cx),
            suspects: List::new(cx),
            conflict: List::new(cx),
            column: List::new(cx),
            spare: List::new(cx),
            streak: 0,
            pivots: 0,
        }
    }

    #[inline]
    pub fn var_count(&self) -> u32 {
        self.variables.len() as u32
    }

    pub fn unknown(&mut self) -> Res<u32> {
        self.name(&[Entry { var: self.var_count(), coefficient: Int::ONE }])
    }

    /// The variable that equals a primitive form.
    pub fn name(&mut self, form: &[Entry<'a>]) -> Res<u32> {
        self.cx.burn(3 + form.len() / 2)?;
        let var = self.forms.intern(form)?;
        if var == self.var_count() {
            let is_slack = form.len() > 1;
            self.columns.open()?;
            self.variables.push(Variable {
                value: Int::ZERO,
                bounds: [NONE; 2],
                row: if is_slack { DORMANT } else { NONE },
                occurrences: 0,
                is_slack,
                is_suspect: false,
            })?;
        }
        Ok(var)
    }

    #[inline]
    pub fn form(&self, var: u32) -> &[Entry<'a>] {
        self.forms.get(var)
    }

    #[inline]
    pub fn is_slack(&self, var: u32) -> bool {
        self.variables[var as usize].is_slack
    }

    /// The row of a basic variable.
    #[inline]
    pub fn row_of(&self, var: u32) -> Option<&Row<'a>> {
        self.rows.get(self.variables[var as usize].row as usize)
    }

    /// The numerator and denominator of a variable that is not dormant.
    #[inline]
    pub fn value(&self, var: u32) -> (&Int<'a>, Int<'a>) {
        let denominator = self.row_of(var).map_or(Int::ONE, |row| row.denominator.clone());
        (&self.variables[var as usize].value, denominator)
    }

    /// The nearest integer to the value. For a dormant slack, its form at the rounded unknowns.
    pub fn round(&self, var: u32) -> Res<Int<'a>> {
        let cx = self.cx;
        let own = |var: u32| {
            let (numerator, denominator) = self.value(var);
            if denominator.is_one() {
                return Ok(numerator.clone());
            }
            cx.burn(2)?;
            numerator
                .sub(&numerator.mod_centered(&denominator, cx)?, cx)?
                .div_floor(&denominator, cx)
        };
        if self.variables[var as usize].row != DORMANT {
            return own(var);
        }
        cx.burn(self.form(var).len())?;
        let mut form = self.form(var).iter();
        form.try_fold(Int::ZERO, |sum, it| sum.add_mul(&it.coefficient, &own(it.var)?, cx))
    }

    /// The value of a variable that is not dormant, rounded down.
    pub fn floor(&self, var: u32) -> Res<Int<'a>> {
        let (numerator, denominator) = self.value(var);
        numerator.div_floor(&denominator, self.cx)
    }

    /// Lists the unknowns whose values are not integers.
    pub fn fractional(&self, found: &mut List<'a, u32>) -> Res<()> {
        found.clear();
        self.cx.burn(1 + self.rows.len() / 4)?;
        for row in self.rows.iter().filter(|row| !row.denominator.is_one()) {
            let variable = &self.variables[row.basic as usize];
            self.cx.burn(1)?;
            if !variable.is_slack && !variable.value.mod_floor(&row.denominator, self.cx)?.is_zero()
            {
                found.push(row.basic)?;
            }
        }
        Ok(())
    }

    /// The unknowns rounded to the nearest integers, by variable; zero for the slacks.
    pub fn rounded_point(&self) -> Res<List<'a, Int<'a>>> {
        let mut point = List::filled(self.cx, self.variables.len(), Int::ZERO)?;
        self.cx.burn(point.len())?;
        for var in (0..self.var_count()).filter(|&var| !self.is_slack(var)) {
            point[var as usize] = self.round(var)?;
        }
        Ok(point)
    }

    /// Moves to integer values of the unknowns that respect every bound.
    pub fn adopt(&mut self, point: &[Int<'a>]) -> Res<()> {
        for var in 0..self.var_count() {
            if self.variables[var as usize].row != DORMANT {
                let value = sparse::dot(self.form(var), point, self.cx)?;
                self.variables[var as usize].value = value.mul(&self.value(var).1, self.cx)?;
                self.suspect(var)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn suspect(&mut self, var: u32) -> Res<()> {
        let variable = &mut self.variables[var as usize];
        if variable.is_suspect || variable.bounds == [NONE; 2] {
            return Ok(());
        }
        variable.is_suspect = true;
        self.suspects.push(var)
    }
}
