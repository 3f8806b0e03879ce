//! Variables with ranges, and clauses over them.
//!
//! Invariant: no range is empty, and no coefficient or constant is larger than `LARGEST`. A clause
//! of one literal is no bound on a variable, as that is kept in the range.

use super::interval::{Interval, LARGEST};
use super::literal::{Form, Literal, Summand, Test};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Pool, Table, sort_long_by};
use crate::base::num::{Int, gcd_words};
use crate::formula::{HAS_PRODUCTS, Valuation, Var};

/// A number that fits a problem.
#[inline]
pub fn word(value: i128) -> Res<i64> {
    if value.unsigned_abs() < LARGEST as u128 { Ok(value as i64) } else { Err(Stop::Unsupported) }
}

/// A linear expression, in any order.
pub struct Sum<'a> {
    pub summands: List<'a, Summand>,
    pub constant: i64,
}

impl<'a> Sum<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { summands: List::new(cx), constant: 0 }
    }

    pub fn clear(&mut self) {
        self.summands.clear();
        self.constant = 0;
    }

    #[inline]
    pub fn add(&mut self, factor: i64, summands: &[Summand], constant: i64) -> Res<()> {
        let times = |value: i64| i128::from(factor) * i128::from(value);
        for it in summands {
            self.summands.push(Summand { coefficient: word(times(it.coefficient))?, ..*it })?;
        }
        self.constant = word(i128::from(self.constant) + times(constant))?;
        Ok(())
    }

    pub fn add_variable(&mut self, coefficient: i64, variable: u32) -> Res<()> {
        self.summands.push(Summand { variable, coefficient })
    }
}

/// A variable of the formula is `offset + step · variable`.
#[derive(Clone, Copy)]
pub struct Origin {
    pub var: Var,
    pub step: Summand,
    pub offset: i64,
}

pub struct Problem<'a> {
    pub cx: Cx<'a>,
    pub ranges: List<'a, Interval>,
    /// The form of each variable alone.
    singles: List<'a, Summand>,
    forms: Pool<'a, Summand>,
    pub(super) literals: List<'a, Literal>,
    /// Where each clause ends among the literals.
    pub(super) ends: List<'a, u32>,
    names: Table<'a, Literal, u32>,
    pub(super) origins: List<'a, Origin>,
    /// The variables `x`, `y` and `z` of each `z = x·y`.
    pub products: List<'a, [u32; 3]>,
    /// Variables in ascending order, each with its higher digit. Products and origins mean the sum
    /// of the two, and clauses the variable alone.
    pub(super) digits: List<'a, (u32, Summand)>,
    /// To be made as large as can be.
    pub objective: Sum<'a>,
    /// It is known to have no solution.
    pub refuted: bool,
}

impl<'a> Problem<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let mut problem = Self {
            cx,
            ranges: List::new(cx),
            singles: List::new(cx),
            forms: Pool::new(cx),
            literals: List::new(cx),
            ends: List::new(cx),
            names: Table::new(cx),
            origins: List::new(cx),
            products: List::new(cx),
            digits: List::new(cx),
            objective: Sum::new(cx),
            refuted: false,
        };
        problem.variable(Interval::point(0))?;
        Ok(problem)
    }

    pub fn variable(&mut self, range: Interval) -> Res<u32> {
        let variable = self.ranges.len() as u32;
        if variable >= 1 << 28 {
            return Err(Stop::Memory);
        }
        self.singles.push(Summand { variable, coefficient: 1 })?;
        self.ranges.push(range)?;
        Ok(variable)
    }

    #[inline]
    pub fn range(&self, variable: u32) -> Interval {
        self.ranges[variable as usize]
    }

    pub fn wide_form_count(&self) -> usize {
        self.forms.len()
    }

    #[inline]
    pub fn summands(&self, form: Form) -> &[Summand] {
        match form.variable() {
            Some(variable) => core::slice::from_ref(&self.singles[variable as usize]),
            None => self.forms.get(form.number() as u32),
        }
    }

    /// The variables `[x, y]` of a form `x − y`.
    #[inline]
    pub fn as_difference(&self, form: Form) -> Option<[u32; 2]> {
        match *self.summands(form) {
            [Summand { variable: x, coefficient: 1 }, Summand { variable: y, coefficient: -1 }] => {
                Some([x, y])
            }
            _ => None,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.ranges.iter().all(|range| range.is_finite())
    }

    pub fn is_difference_logic(&self) -> bool {
        let is_difference =
            |form: Form| form.variable().is_some() || self.as_difference(form).is_some();
        self.literals.iter().all(|it| is_difference(it.form))
    }

    /// Of a sum, where each variable has its value nearest to zero.
    pub fn value_at_centre(&self, summands: &[Summand]) -> Res<i64> {
        summands.iter().try_fold(0, |sum, it| {
            let centre = self.range(it.variable).nearest(0);
            word(i128::from(sum) + i128::from(it.coefficient) * i128::from(centre))
        })
    }

    /// The higher digit of a variable that has been split, times its weight.
    pub fn high_digit(&self, variable: u32) -> Option<Summand> {
        let at = self.digits.binary_search_by_key(&variable, |it| it.0).ok()?;
        Some(self.digits[at].1)
    }

    pub fn clause_count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn clause(&self, at: usize) -> &[Literal] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.literals[start as usize..self.ends[at] as usize]
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        (0..self.ends.len()).map(|at| self.clause(at))
    }

    /// The literals of all clauses.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub fn range_of(&self, summands: &[Summand]) -> Interval {
        let mut ends = [Some(0i128); 2];
        for it in summands {
            for (end, own) in ends.iter_mut().zip(self.range(it.variable).times(it.coefficient)) {
                *end = end.zip(own).and_then(|(sum, own)| sum.checked_add(own));
            }
        }
        Interval::between(ends[0], ends[1])
    }

    /// Sorts and merges the summands, and turns fixed variables into numbers.
    pub fn simplify(&self, sum: &mut Sum<'a>) -> Res<()> {
        self.cx.burn(2 + sum.summands.len())?;
        sort_long_by(self.cx, &mut sum.summands, |a, b| a.variable < b.variable)?;
        let mut kept = 0;
        for at in 0..sum.summands.len() {
            let it = sum.summands[at];
            let range = self.range(it.variable);
            if range.low == range.high {
                sum.add(it.coefficient, &[], range.low)?;
            } else if let Some(last) =
                sum.summands[..kept].last_mut().filter(|last| last.variable == it.variable)
            {
                last.coefficient = word(i128::from(last.coefficient) + i128::from(it.coefficient))?;
            } else {
                sum.summands[kept] = it;
                kept += 1;
            }
        }
        sum.summands.truncate(kept);
        sum.summands.retain(|it| it.coefficient != 0);
        Ok(())
    }

    /// The literal that compares `sum` with zero. It leaves anything in `sum`.
    pub fn compare(&mut self, sum: &mut Sum<'a>, test: Test) -> Res<Literal> {
        self.simplify(sum)?;
        let mut literal = Literal { form: Form::of(0), test, constant: -sum.constant };
        let Some(&first) = sum.summands.first() else { return Ok(self.settled(literal)) };
        let sizes = sum.summands.iter().map(|it| it.coefficient.unsigned_abs());
        let divisor = sizes.fold(0, |all, it| if all == 1 { 1 } else { gcd_words(all, it) });
        let divisor = divisor as i64;
        if divisor > 1 {
            if !literal.is_inequality() && literal.constant % divisor != 0 {
                return Ok(if test == Test::Differs { Literal::TRUE } else { Literal::FALSE });
            }
            literal.constant = literal.constant.div_euclid(divisor);
            sum.summands.iter_mut().for_each(|it| it.coefficient /= divisor);
        }
        if first.coefficient < 0 {
            sum.summands.iter_mut().for_each(|it| it.coefficient = -it.coefficient);
            literal = if literal.is_inequality() {
                !Literal { constant: -literal.constant - 1, ..literal }
            } else {
                Literal { constant: -literal.constant, ..literal }
            };
        }
        if sum.summands.len() == 1 {
            return Ok(self.settled(Literal { form: Form::of(first.variable), ..literal }));
        }
        Ok(match literal.truth_within(self.range_of(&sum.summands)) {
            Some(true) => Literal::TRUE,
            Some(false) => Literal::FALSE,
            None => Literal { form: Form::wide(self.forms.intern(&sum.summands)?), ..literal },
        })
    }

    /// Of a literal over one variable: a constant if its range decides it, and a bound if the
    /// range has two values.
    #[inline]
    pub fn settled(&self, literal: Literal) -> Literal {
        let range = self.ranges[literal.form.number()];
        match literal.truth_within(range) {
            Some(true) => Literal::TRUE,
            Some(false) => Literal::FALSE,
            None if range.width() == 1 && !literal.is_inequality() => {
                let is_low = (literal.constant == range.low) != literal.is_negative();
                let test = if is_low { Test::AtMost } else { Test::Above };
                Literal { test, constant: range.low, ..literal }
            }
            None => literal,
        }
    }

    /// Adds `factor` times the truth of a literal, as 0 or 1, to a sum.
    pub fn add_truth(&mut self, sum: &mut Sum<'a>, factor: i64, literal: Literal) -> Res<()> {
        let (step, offset) = match literal.form.variable() {
            Some(_) if literal.positive() == Literal::TRUE => {
                (Summand { variable: 0, coefficient: 1 }, 1)
            }
            Some(variable) if self.range(variable).width() == 1 && literal.is_inequality() => {
                if let Some(truth) = literal.truth_within(self.range(variable)) {
                    return sum.add(factor, &[], truth.into());
                }
                (Summand { variable, coefficient: -1 }, self.range(variable).high)
            }
            _ => (Summand { variable: self.name(literal.positive())?, coefficient: 1 }, 0),
        };
        if literal.is_negative() {
            sum.add(factor, &[], 1)?;
            return sum.add(-factor, &[step], offset);
        }
        sum.add(factor, &[step], offset)
    }

    /// The variables for the quotient and the remainder.
    pub(super) fn divide(&mut self, dividend: &mut Sum<'a>, divisor: i64) -> Res<[u32; 2]> {
        let quotient = self.variable(Interval::ALL)?;
        let remainder = self.variable(Interval { low: 0, high: divisor - 1 })?;
        dividend.add_variable(-divisor, quotient)?;
        dividend.add_variable(-1, remainder)?;
        let equation = self.compare(dividend, Test::Equal)?;
        self.add_clause(&[equation])?;
        Ok([quotient, remainder])
    }

    /// A variable that is 1 if the literal holds, and else 0.
    fn name(&mut self, literal: Literal) -> Res<u32> {
        if let Some(&name) = self.names.get(&literal) {
            return Ok(name);
        }
        let name = self.variable(Interval::BIT)?;
        self.names.add(literal, name)?;
        self.add_clause(&[!Literal::set(name), literal])?;
        self.add_clause(&[Literal::set(name), !literal])?;
        Ok(name)
    }

    pub fn restrict(&mut self, variable: u32, allowed: Interval) {
        let range = self.range(variable).meet(allowed);
        self.refuted |= range.is_empty();
        if !range.is_empty() {
            self.ranges[variable as usize] = range;
        }
    }

    pub fn add_clause(&mut self, literals: &[Literal]) -> Res<()> {
        self.cx.burn(2 + literals.len() / 2)?;
        if literals.contains(&Literal::TRUE) {
            return Ok(());
        }
        let start = self.literals.len();
        self.literals.extend(literals.iter().copied().filter(|&it| it != Literal::FALSE))?;
        match self.literals[start..] {
            [] => self.refuted = true,
            [only] if only.test != Test::Differs && only.form.variable().is_some() => {
                self.literals.pop();
                self.restrict(only.form.number() as u32, only.allowed());
            }
            [only] if self.is_clause(only) => {
                self.literals.pop();
                for at in 0..self.summands(only.form).len() {
                    let Summand { variable, coefficient } = self.summands(only.form)[at];
                    let low = Literal {
                        form: Form::of(variable),
                        test: Test::AtMost,
                        constant: self.range(variable).low,
                    };
                    let wants_low = (coefficient > 0) == (only.test == Test::AtMost);
                    self.literals.push(if wants_low { low } else { !low })?;
                }
                self.ends.push(self.literals.len() as u32)?;
            }
            _ => self.ends.push(self.literals.len() as u32)?,
        }
        Ok(())
    }

    /// Whether a row over variables of two values fails at just one corner of their box.
    fn is_clause(&self, row: Literal) -> bool {
        let summands = self.summands(row.form);
        if !row.is_inequality() || summands.iter().any(|it| self.range(it.variable).width() != 1) {
            return false;
        }
        let range = self.range_of(summands);
        let excess = match row.test {
            Test::AtMost => range.most().map(|most| most - i128::from(row.constant)),
            _ => range.least().map(|least| i128::from(row.constant) + 1 - least),
        };
        excess.is_some_and(|excess| {
            excess > 0 && summands.iter().all(|it| i128::from(it.coefficient.abs()) >= excess)
        })
    }

    /// The model of the formula that a solution stands for.
    pub fn model(&self, value_of: &dyn Fn(u32) -> i64) -> Res<Valuation<'a>> {
        let mut model = Valuation::new(self.cx);
        self.cx.burn(2 * self.origins.len())?;
        for &Origin { var, step, offset } in &self.origins {
            let high = if HAS_PRODUCTS { self.high_digit(step.variable) } else { None };
            let value = value_of(step.variable)
                + high.map_or(0, |it| it.coefficient * value_of(it.variable));
            let value = i128::from(step.coefficient) * i128::from(value);
            model.define(var, Int::from_i128(value + i128::from(offset), self.cx)?)?;
        }
        Ok(model)
    }
}
