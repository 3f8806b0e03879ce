//! From the normal form to constraints. Variable i of the kernel is variable i of the problem, less
//! its value nearest to zero.

mod builder;
mod distinct;
mod literals;
mod values;

pub use builder::{Builder, Link};

use super::kernel::{Bound, Operand, RADIUS, View};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::engines::bounded::normal::{Literal, Problem, Test};
use crate::formula::HAS_PRODUCTS;
use literals::Reader;

fn operand(problem: &Problem<'_>, variable: u32) -> Operand {
    let (high, base) =
        problem.high_digit(variable).map_or((0, 0), |it| (it.variable, it.coefficient));
    let offset = problem.range(variable).nearest(0) + base * problem.range(high).nearest(0);
    Operand { offset, base, low: View::of(variable as usize), high: View::of(high as usize) }
}

/// A variable whose range is not finite keeps only the values within `radius` of its centre.
pub fn load<'a>(problem: &Problem<'a>, radius: i32) -> Res<Builder<'a>> {
    let mut builder = Builder::new(problem.cx)?;
    for &range in &problem.ranges[1..] {
        let (centre, radius) = (range.nearest(0), if range.is_finite() { RADIUS } else { radius });
        let reach = |end: i64| end.abs_diff(centre).min(radius as u64) as i32;
        builder.variable(-reach(range.low), reach(range.high))?;
    }
    if problem.refuted {
        return builder.add_clause(&[]).map(|()| builder);
    }
    for product in problem.products.iter().filter(|_| HAS_PRODUCTS) {
        let operands = product.map(|variable| operand(problem, variable));
        for factor in &operands[..2] {
            builder.is_late[factor.low.variable()] = false;
            builder.is_late[factor.high.variable()] = false;
        }
        builder.kernel.products.add(operands)?;
    }
    let mut reader = Reader::new(problem, builder)?;
    // Rows go first, so that the ranges are narrow when values get their flags.
    let is_row = |clause: &[Literal]| matches!(clause, [it] if it.test != Test::Differs);
    for clause in problem.clauses().filter(|it| is_row(it)) {
        reader.enforce(Bound::TRUE, clause[0])?;
    }
    reader.builder.kernel.propagate()?;
    let mut differences = List::new(problem.cx);
    for clause in problem.clauses().filter(|it| !is_row(it)) {
        if reader.builder.kernel.trail.conflict.is_some() {
            return Ok(reader.builder);
        }
        match *clause {
            [only] if only.form.variable().is_none() => differences.push(only)?,
            _ => reader.add_clause(clause)?,
        }
    }
    reader.builder.kernel.propagate()?;
    distinct::add_disequations(&mut reader, &differences)?;
    reader.builder.complete_encodings()?;
    Ok(reader.builder)
}
