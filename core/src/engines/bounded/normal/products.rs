//! Products in the normal form: `z = x·y` over three variables. Division is a product and a row.

use super::infer::{infer_ranges, is_news};
use super::interval::{Interval, WIDEST_FINITE};
use super::literal::{Form, Literal, Summand, Test};
use super::problem::{Problem, Sum};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::product::narrowed;

/// A variable this wide has two digits that are both finite.
const WIDEST_SPLIT: u64 = 1 << 57;

impl<'a> Problem<'a> {
    /// The literal that compares a short sum, less a number, with zero.
    pub(super) fn relate(
        &mut self,
        summands: &[(i64, u32)],
        test: Test,
        number: i64,
    ) -> Res<Literal> {
        let mut sum = Sum { summands: List::new(self.cx), constant: -number };
        summands.iter().try_for_each(|it| sum.add_variable(it.0, it.1))?;
        self.compare(&mut sum, test)
    }

    /// A variable that equals the sum. It leaves anything in `sum`.
    pub(super) fn name_sum(&mut self, sum: &mut Sum<'a>) -> Res<u32> {
        if let ([Summand { variable, coefficient: 1 }], 0) = (&sum.summands[..], sum.constant) {
            return Ok(*variable);
        }
        let name = self.variable(Interval::ALL)?;
        sum.add_variable(-1, name)?;
        let equation = self.compare(sum, Test::Equal)?;
        self.add_clause(&[equation]).map(|()| name)
    }

    /// A variable that is `term` where `sign` is positive, and its negation where that is negative.
    /// Where `sign` is zero it is one.
    fn signed(&mut self, term: u32, sign: u32) -> Res<u32> {
        if self.range(sign).low > 0 {
            return Ok(term);
        }
        let result = self.variable(Interval::ALL)?;
        let mut cases = [Literal::FALSE; 3];
        for (case, (factor, test, number)) in
            cases.iter_mut().zip([(1, Test::AtMost, -1), (0, Test::Equal, 0), (-1, Test::Above, 0)])
        {
            let applies = self.relate(&[(1, sign)], test, number)?;
            if applies != Literal::FALSE {
                *case =
                    self.relate(&[(1, result), (factor, term)], Test::Equal, (factor == 0).into())?;
                self.add_clause(&[!applies, *case])?;
            }
        }
        // This follows, and shows the range of the result.
        self.add_clause(&cases).map(|()| result)
    }

    /// The variables for the Euclidean quotient and remainder. They mean nothing if the divisor is
    /// zero.
    pub(super) fn divide_by(&mut self, dividend: u32, divisor: u32) -> Res<[u32; 2]> {
        let size = self.signed(divisor, divisor)?;
        let [quotient, multiple, rest] = [(); 3].map(|()| self.variable(Interval::ALL));
        let (quotient, multiple, rest) = (quotient?, multiple?, rest?);
        self.restrict(size, Interval { low: 1, ..Interval::ALL });
        self.restrict(rest, Interval { low: 0, ..Interval::ALL });
        self.products.push([size, quotient, multiple])?;
        let equation = self.relate(&[(1, multiple), (1, rest), (-1, dividend)], Test::Equal, 0)?;
        let is_less = self.relate(&[(1, rest), (-1, size)], Test::AtMost, -1)?;
        // The signs agree, which the product shows only once the divisor is fixed.
        let above = self.relate(&[(1, dividend)], Test::AtMost, -1)?;
        let below = self.relate(&[(1, quotient)], Test::AtMost, -1)?;
        for clause in [&[equation][..], &[is_less], &[above, !below], &[!above, below]] {
            self.add_clause(clause)?;
        }
        Ok([self.signed(quotient, divisor)?, rest])
    }
}

/// Narrows the ranges by rows and by products in turn, and makes rows of the products that have a
/// fixed factor then.
pub fn infer(problem: &mut Problem<'_>) -> Res<()> {
    let mut has_news = true;
    while core::mem::take(&mut has_news) && !problem.refuted {
        for at in 0..problem.products.len() {
            let product = problem.products[at];
            let old = product.map(|it| problem.range(it));
            let (new, fuel) = narrowed(old.map(|it| (it.low, it.high)), product[0] == product[1]);
            problem.cx.burn(fuel)?;
            for ((variable, old), (low, high)) in product.into_iter().zip(old).zip(new) {
                problem.restrict(variable, Interval::between(Some(low.into()), Some(high.into())));
                has_news |= is_news(old, problem.range(variable));
            }
        }
        has_news |= infer_ranges(problem)?;
    }
    for &[x, y, z] in &problem.products.take() {
        let (fixed, other) = if problem.range(x).width() == 0 { (x, y) } else { (y, x) };
        let Interval { low, high } = problem.range(fixed);
        if low < high {
            problem.products.push([x, y, z])?;
            continue;
        }
        let equation = problem.relate(&[(low, other), (-1, z)], Test::Equal, 0)?;
        problem.add_clause(&[equation])?;
    }
    Ok(())
}

/// Keeps each variable without bounds within `radius` of its centre, unless a product or an
/// equation gives it bounds by the others. Solutions may be lost.
pub fn confine(problem: &mut Problem<'_>, radius: i64) -> Res<()> {
    let mut is_defined = List::filled(problem.cx, problem.ranges.len(), false)?;
    problem.products.iter().for_each(|it| is_defined[it[2] as usize] = true);
    for clause in problem.clauses().filter(|it| it.len() == 1 && it[0].test == Test::Equal) {
        let summands = problem.summands(clause[0].form);
        problem.cx.burn(summands.len())?;
        let is_open = |it: &&Summand| {
            it.coefficient.abs() == 1
                && !is_defined[it.variable as usize]
                && !problem.range(it.variable).is_bounded()
        };
        if let Some(newest) = summands.iter().rfind(is_open) {
            is_defined[newest.variable as usize] = true;
        }
    }
    for takes_all in [false, true] {
        for (variable, &is_defined) in (0..).zip(&is_defined) {
            let (range, centre) = (problem.range(variable), problem.range(variable).nearest(0));
            if range.width() > WIDEST_SPLIT && (takes_all || !is_defined) {
                let end = |side: i64| Some(i128::from(centre) + i128::from(side * radius));
                problem.restrict(variable, Interval::between(end(-1), end(1)));
            }
        }
        infer(problem)?;
    }
    Ok(())
}

/// Gives each variable that is bounded but not finite a second digit, as products soon get so wide.
/// The variable itself becomes the lower digit, which is kept as short as can be.
pub fn split_wide(problem: &mut Problem<'_>) -> Res<()> {
    let mut bounds = List::new(problem.cx);
    for variable in 0..problem.ranges.len() as u32 {
        let range = problem.range(variable);
        if !range.is_finite() && range.width() <= WIDEST_SPLIT {
            let base = (range.width() / (WIDEST_FINITE as u64 - 2) + 1) as i64;
            let [low, high] = [range.low, range.high].map(|it| it.div_euclid(base));
            let digit = problem.variable(Interval { low, high })?;
            problem.ranges[variable as usize] = Interval { low: 0, high: base - 1 };
            problem.digits.push((variable, Summand { variable: digit, coefficient: base }))?;
            let most =
                Literal { form: Form::of(variable), test: Test::AtMost, constant: range.high };
            bounds.extend([most, !Literal { constant: range.low - 1, ..most }])?;
        }
    }
    if bounds.is_empty() {
        return Ok(());
    }
    let spell = |problem: &Problem<'_>, sum: &mut Sum<'_>| {
        (0..sum.summands.len()).try_for_each(|at| {
            let Summand { variable, coefficient } = sum.summands[at];
            sum.add(coefficient, problem.high_digit(variable).as_slice(), 0)
        })
    };
    for &bound in &bounds {
        problem.literals.push(bound)?;
        problem.ends.push(problem.literals.len() as u32)?;
    }
    let mut sum = Sum::new(problem.cx);
    for at in 0..problem.literals.len() {
        let literal = problem.literals[at];
        sum.clear();
        sum.add(1, problem.summands(literal.form), -literal.constant)?;
        spell(problem, &mut sum)?;
        problem.literals[at] = problem.compare(&mut sum, literal.test)?;
    }
    core::mem::swap(&mut problem.objective, &mut sum);
    spell(problem, &mut sum)?;
    problem.objective = sum;
    Ok(())
}
