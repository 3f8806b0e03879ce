//! "For each value", and "at worst", with as few loops as can be had.
//!
//! A term that moves one way, or is convex, is greatest at an end. What is linear is eliminated.
//! A comparison in a loop leaves the loop to the part that changes, so `∀i ∀j: a[i] - a[j] ≤ c`
//! takes two loops, one after the other.

use core::cmp::Ordering::{Equal, Greater};

use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::codegen::source::applied::{Applied, Fold, Folding};
use crate::codegen::source::minimize::masked;
use crate::codegen::source::oracle::Oracle;
use crate::codegen::source::project::reduce;
use crate::codegen::source::weight::weight;
use crate::formula::{Expr, Features, Formula, Relation, Store, Term, Var};

/// A tenth of a second, for the shape of one term or for one elimination.
const TRIAL_FUEL: u64 = 6_000_000;
/// Copies of a body that are as small as a loop, and leave it open to reasoning.
const FEW_VALUES: i128 = 3;
/// A longer loop is worse than any formula that is found in time.
const MANY_VALUES: i128 = 256;

impl<'a> Terms<'_, 'a> {
    /// `∃ vars. body` within the ranges, with no quantifier. The variables must be linear.
    pub fn eliminate(&mut self, vars: &[Var], body: Formula) -> Res<Formula> {
        let mut hidden = self.store.postorder(&[body.into()], &mut |_| true)?;
        hidden.retain(|&it| Applied::of(self.store, it).is_some());
        for &leaf in &hidden {
            if self.mentions(leaf, vars)? {
                return Err(Stop::Unsupported);
            }
        }
        let (bounds, rules) = (self.bounds(vars)?, self.rules);
        masked(self.store, self.ranges, body, &hidden, &|store: &mut Store<'a>, ranges, body| {
            let body = store.and(&[bounds, body])?;
            let quantifier = store.exists(vars, body)?;
            reduce(store, ranges, quantifier, 0, rules)
        })
    }

    /// Whether no values in the ranges satisfy a linear formula over these variables.
    pub fn is_empty(&mut self, vars: &[Var], formula: Formula) -> Res<bool> {
        if self.store.has(formula, Features::THEORY | Features::BITWISE) {
            return Err(Stop::Unsupported);
        }
        let bounds = self.bounds(vars)?;
        Ok(!Oracle::new(self.store, bounds)?.find(self.store, &[formula])?)
    }

    /// The greatest value over the variable's range, if it is at an end.
    fn greatest_at_end(&mut self, var: Var, term: Term) -> Res<Option<Term>> {
        self.attempt(TRIAL_FUEL, |it| {
            let (low, high) = it.ends(var.term())?;
            let ends = [it.at(term, var, low)?.term(), it.at(term, var, high)?.term()];
            match it.trend(term, var)? {
                Some(trend) => Ok(ends[usize::from(trend == Greater)]),
                None if matches!(it.bend(term, var)?, Some(Greater | Equal)) => {
                    it.extreme(ends, false)
                }
                None => Err(Stop::Unsupported),
            }
        })
    }

    fn is_index(&self, var: Var, root: Expr) -> Res<bool> {
        for &(expr, applied) in &self.applied(&[root])? {
            if matches!(applied, Applied::Element(_)) && self.mentions(expr, &[var])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The greatest value over the variable's range.
    pub fn greatest(&mut self, var: Var, term: Term) -> Res<Term> {
        let [own, rest] = self.separate(term, &[var])?;
        let (low, high) = self.ends(var.term())?;
        let greatest = match self.greatest_at_end(var, own)? {
            Some(greatest) => greatest,
            None if (high - low >= FEW_VALUES || self.is_index(var, own.into())?)
                && self.fits_word(own)? =>
            {
                self.fold(Folding::Max, var, own)?.term()
            }
            None if high - low >= MANY_VALUES => return Err(Stop::Unsupported),
            None => (low..high).try_fold(self.at(own, var, high)?.term(), |greatest, value| {
                let other = self.at(own, var, value)?.term();
                self.extreme([greatest, other], false)
            })?,
        };
        self.add(greatest, rest)
    }

    /// Whether the body holds over the variable's range.
    pub fn for_all(&mut self, var: Var, body: Formula) -> Res<Formula> {
        let cx = self.cx();
        cx.descend()?;
        let (mut parts, mut looped) = (List::new(cx), List::new(cx));
        for &part in &self.conjuncts(body, &[var])? {
            match self.for_all_of_part(var, part)? {
                Some(closed) => parts.push(closed)?,
                None => looped.push(part)?,
            }
        }
        if !looped.is_empty() {
            let body = self.store.and(&looped)?;
            parts.push(!self.fold(Folding::Any, var, !body)?.formula())?;
        }
        self.store.and(&parts)
    }

    /// `None` if the part is best left to a loop.
    fn for_all_of_part(&mut self, var: Var, part: Formula) -> Res<Option<Formula>> {
        if !self.mentions(part, &[var])? {
            return Ok(Some(part));
        }
        let (low, high) = self.ends(var.term())?;
        let (is_index, excess) =
            (self.is_index(var, part.into())?, self.excess(part, Relation::AtMost)?);
        if self.store.is_conjunction(!part) {
            let (mut inside, mut outside) = (List::new(self.cx()), List::new(self.cx()));
            for &other in &self.store.conjuncts(!part)? {
                if self.mentions(other, &[var])? { &mut inside } else { &mut outside }
                    .push(!other)?;
            }
            if !outside.is_empty() {
                let inside = self.store.or(&inside)?;
                outside.push(self.for_all(var, inside)?)?;
                return self.store.or(&outside).map(Some);
            }
        }
        if let Some(excess) = excess
            && let Some(greatest) = self.greatest_at_end(var, excess)?
        {
            return self.at_most(greatest, 0).map(Some);
        }
        if !is_index {
            if let Some(Applied::Fold(fold)) =
                Applied::of(self.store, part).filter(|_| part.is_negated())
            {
                let body = (!self.for_all(var, !fold.body.formula())?).into();
                return Ok(Some(
                    !Applied::Fold(Fold { body, ..fold }).build(self.store)?.formula(),
                ));
            }
            let is_long = high - low >= MANY_VALUES;
            let fuel = if is_long { 10 * TRIAL_FUEL } else { TRIAL_FUEL };
            if let Some(some) = self.attempt(fuel, |it| it.eliminate(&[var], !part))?
                && (is_long || weight(self.store, some)? <= 4 * weight(self.store, part)?)
            {
                return Ok(Some(!some));
            }
            if high - low < FEW_VALUES {
                let cx = self.cx();
                let copies = (low..=high).map(|value| self.at(part, var, value).map(Expr::formula));
                let copies = List::try_collect(cx, copies)?;
                return self.store.and(&copies).map(Some);
            }
        }
        let Some(excess) = excess else { return Ok(None) };
        let [own, rest] = self.separate(excess, &[var])?;
        if self.as_number(rest).is_some() || !self.fits_word(own)? {
            return Ok(None);
        }
        let greatest = self.greatest(var, excess)?;
        self.at_most(greatest, 0).map(Some)
    }
}
