//! Putting a term in an unknown's place, so that it has fewer values to try, or none.

use core::cmp::Ordering;

use super::problem::Problem;
use super::terms::Terms;
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::ends;
use crate::codegen::source::walk::postorder;
use crate::formula::{Expr, Formula, Node, Relation, Term, Var};
use crate::rewrite::Range;

/// Looping over this many values is as good as dividing by a coefficient.
const FEW_VALUES: i128 = 64;

/// An unknown, and what has taken its place.
pub type Replaced = Option<(Var, Term)>;

impl<'a> Problem<'a> {
    /// `added` are the new unknowns in the value.
    pub fn replace(
        &mut self,
        terms: &mut Terms<'_, 'a>,
        var: Var,
        value: Term,
        added: &[Var],
    ) -> Res<Replaced> {
        for part in &mut self.parts {
            *part = terms.put(*part, var, value)?.formula();
        }
        for key in &mut self.keys {
            *key = terms.put(*key, var, value)?.term();
        }
        let ends = terms.ends(var.term())?;
        self.parts.push(terms.between(value, ends)?)?;
        self.know(var);
        self.unknowns.extend_from_slice(added)?;
        Ok(Some((var, value)))
    }

    /// Solves an equation over several unknowns for the one with the most values, among those with a
    /// constant coefficient. Unless that is a unit, a congruence is left.
    pub fn solve_equation(&mut self, terms: &mut Terms<'_, 'a>) -> Res<Replaced> {
        let mut best: Option<((bool, i128), _)> = None;
        for (at, &part) in self.parts.iter().enumerate() {
            let Some(excess) = terms.excess(part, Relation::Equal)? else { continue };
            let own = self.unknowns_in(terms, excess)?;
            let mut fewest = i128::MAX;
            for &var in &own {
                fewest = fewest.min(terms.size(var)?);
            }
            for &var in own.iter().filter(|_| own.len() > 1) {
                let Some(line) = terms.line(excess, var)? else { continue };
                let Some(slope) = terms.as_number(line.slope).filter(|&it| it != 0) else {
                    continue;
                };
                let rank = (slope.abs() == 1, terms.size(var)?);
                if (rank.0 || fewest > FEW_VALUES) && best.is_none_or(|(best, _)| rank > best) {
                    best = Some((rank, (at, var, slope, line.rest)));
                }
            }
        }
        let Some((_, (at, var, slope, rest))) = best else { return Ok(None) };
        let (multiple, size) = (terms.affine(-slope.signum(), rest, 0)?, terms.int(slope.abs())?);
        let left = terms.store.modulo(multiple, &size)?;
        self.parts[at] = terms.store.has_value(left, &Int::ZERO)?;
        let value = terms.store.div(multiple, &size)?;
        self.replace(terms, var, value, &[])
    }

    /// An unknown that an equation gives by a division, and that quotient. The equation stays.
    pub fn quotient(&self, terms: &mut Terms<'_, 'a>) -> Res<Replaced> {
        for &part in &self.parts {
            if let Some(excess) = terms.excess(part, Relation::Equal)?
                && let [var] = self.unknowns_in(terms, excess)?[..]
                && let Some(line) = terms.line(excess, var)?
                && let Some(sign) = terms.sign(line.slope, true)?
            {
                let sign = if sign == Ordering::Less { -1 } else { 1 };
                let (multiple, size) =
                    (terms.affine(-sign, line.rest, 0)?, terms.affine(sign, line.slope, 0)?);
                return Ok(Some((var, terms.divide(multiple, size, true)?)));
            }
        }
        Ok(None)
    }

    /// The dividend and the divisor of a part that says that one divides the other.
    fn as_congruence(terms: &mut Terms<'_, 'a>, part: Formula) -> Res<Option<[Term; 2]>> {
        let Some((form, range)) = Range::of_literal(terms.store, part)? else { return Ok(None) };
        let (dividend, divisor) =
            match (terms.store.node(form).clone(), Applied::of(terms.store, form)) {
                (Node::Mod { dividend, divisor }, _) => (dividend, terms.store.number(&divisor)?),
                (_, Some(Applied::Division { dividend, divisor, wants_quotient: false })) => {
                    (dividend, divisor)
                }
                _ => return Ok(None),
            };
        let mut possible = terms.ranges.of(terms.store, form)?;
        possible.meet(&range);
        let Some(rest) = possible.as_point() else { return Ok(None) };
        let is_plain = terms.as_number(divisor).is_some()
            || rest.is_zero() && terms.sign(divisor, true)? == Some(Ordering::Greater);
        let dividend = terms.store.affine(&Int::ONE, dividend, &rest.neg(terms.cx())?)?;
        Ok(is_plain.then_some([dividend, divisor]))
    }

    /// Lets an unknown step through just the values that a congruence allows.
    pub fn solve_congruence(&mut self, terms: &mut Terms<'_, 'a>) -> Res<Replaced> {
        let cx = terms.cx();
        for at in 0..self.parts.len() {
            let Some([dividend, divisor]) = Self::as_congruence(terms, self.parts[at])? else {
                continue;
            };
            let [var] = self.unknowns_in(terms, self.parts[at])?[..] else { continue };
            let Some(line) = terms.line(dividend, var)? else { continue };
            let Some(slope) = terms.store.as_number(line.slope).cloned() else { continue };
            let (stride, first) = match terms.store.as_number(divisor).cloned() {
                Some(modulus) => {
                    let shared = slope.gcd(&modulus, cx)?;
                    let stride = modulus.div_floor(&shared, cx)?;
                    let inverse = slope.div_floor(&shared, cx)?.inverse_mod(&stride, cx)?;
                    let rest = terms.store.div(line.rest, &shared)?;
                    let first = terms.store.affine(&inverse.neg(cx)?, rest, &Int::ZERO)?;
                    (terms.store.number(&stride)?, first)
                }
                None if slope.is_unit() && !terms.mentions(divisor, &[var])? => {
                    (divisor, terms.store.affine(&slope.neg(cx)?, line.rest, &Int::ZERO)?)
                }
                None => continue,
            };
            let first = terms.divide(first, stride, false)?;
            let (low, high) = terms.ends(var.term())?;
            let Ok((least, most)) = terms.ends(stride) else { continue };
            let laps = |end: i128| [least, most].map(|stride| end.div_euclid(stride));
            let (low, high) = (laps(low), laps(high));
            let lap = terms.fresh(low[0].min(low[1]), high[0].max(high[1]))?;
            // Whether any value will do is the same for every lap.
            let is_solvable = terms.put(self.parts[at], var, first)?.formula();
            self.parts[at] = if slope.is_unit() { Formula::TRUE } else { is_solvable };
            let value = terms.mul(stride, lap.term()).and_then(|it| terms.add(it, first))?;
            return self.replace(terms, var, value, &[lap]);
        }
        Ok(None)
    }

    /// Splits the only unknown into whole periods and a rest, where a period is such that it adds a
    /// constant to each quotient and nothing to each remainder. Gives the rest too.
    pub fn split_period(&mut self, terms: &mut Terms<'_, 'a>) -> Res<Option<(Var, Term, Var)>> {
        let (cx, mut period) = (terms.cx(), Int::ONE);
        let [var] = self.unknowns[..] else { return Ok(None) };
        let roots = self
            .parts
            .iter()
            .map(|&it| Expr::from(it))
            .chain(self.keys.iter().map(|&it| it.into()));
        for &expr in &postorder(terms.store, &List::collect(cx, roots)?, &mut |_| true)? {
            if let Node::Div { divisor, .. } | Node::Mod { divisor, .. } =
                terms.store.node(expr).clone()
                && terms.line(expr.term(), var)?.is_none()
            {
                period = period.mul(&divisor.div_floor(&period.gcd(&divisor, cx)?, cx)?, cx)?;
            }
        }
        let (period, (low, high)) =
            (period.to_i64().map_or(1, i128::from), terms.ends(var.term())?);
        if period == 1 || 8 * period > high - low {
            return Ok(None);
        }
        let (lap, rest) = (
            terms.fresh(low.div_euclid(period), high.div_euclid(period))?,
            terms.fresh(0, period - 1)?,
        );
        let value =
            terms.affine(period, lap.term(), 0).and_then(|it| terms.add(it, rest.term()))?;
        self.replace(terms, var, value, &[lap])?;
        Ok(Some((var, value, rest)))
    }

    /// Moves an unknown that two parts keep near something known, so that its range is that window.
    pub fn enter_window(&mut self, terms: &mut Terms<'_, 'a>) -> Res<Replaced> {
        let mut bounds = Table::new(terms.cx());
        for &part in &self.parts {
            if let Some((form, range)) = Range::of_literal(terms.store, part)? {
                bounds.entry(form, Range::ALL)?.meet(&range);
            }
        }
        for &(form, ref range) in bounds.entries() {
            if let Some((low, high)) = ends(range)
                && let [var] = self.unknowns_in(terms, form)?[..]
                && (0..terms.size(var)? / 2).contains(&(high - low))
                && let Some(line) = terms.line(form, var)?
                && let Some(slope @ (1 | -1)) = terms.as_number(line.slope)
            {
                let place = terms.fresh(0, high - low)?;
                let value = terms.sub(place.term(), line.rest)?;
                let value = terms.affine(slope, value, slope * low)?;
                return self.replace(terms, var, value, &[place]);
            }
        }
        Ok(None)
    }
}
