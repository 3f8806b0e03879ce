//! Building terms whose variables have ranges.

use core::cmp::Ordering;

use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List};
use crate::base::num::Int;
use crate::codegen::source::applied::{Applied, Element, Fold, Folding};
use crate::codegen::source::kind::{Kind, Packed, ends, range_of};
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::settle::{settle, settled_extreme};
use crate::codegen::source::walk::postorder;
use crate::codegen::source::write::{Array, Text};
use crate::formula::{Expr, Formula, Store, Term, Var};
use crate::rewrite::Rules;

/// The most turns of a loop, which keeps its counter within 32 bits.
pub const MOST_TURNS: i128 = 1 << 24;

pub struct Terms<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub ranges: &'s mut Ranges<'a>,
    pub arrays: &'s mut List<'a, Array<'a>>,
    pub rules: Rules,
}

impl<'a> Terms<'_, 'a> {
    pub fn cx(&self) -> Cx<'a> {
        self.store.cx()
    }

    /// Like [`Store::attempt`]; `None` if the work failed.
    pub fn attempt<T>(
        &mut self,
        fuel: u64,
        work: impl FnOnce(&mut Terms<'_, 'a>) -> Res<T>,
    ) -> Res<Option<T>> {
        let (mark, arrays, rules) = (self.store.mark(), self.arrays.len(), self.rules);
        let outcome = self.store.attempt(fuel, |store| {
            work(&mut Terms { store, ranges: self.ranges, arrays: self.arrays, rules })
        })?;
        if outcome.is_err() {
            self.ranges.rewind(mark);
            self.arrays.truncate(arrays);
        }
        Ok(outcome.ok())
    }

    pub fn int(&self, value: i128) -> Res<Int<'a>> {
        Int::from_i128(value, self.cx())
    }

    pub fn number(&mut self, value: i128) -> Res<Term> {
        self.store.number(&self.int(value)?)
    }

    pub fn as_number(&self, term: Term) -> Option<i128> {
        self.store.as_number(term).filter(|it| it.bit_length() < 126)?.to_primitive()
    }

    pub fn fresh(&mut self, low: i128, high: i128) -> Res<Var> {
        self.ranges.fresh(self.store, range_of(low..=high, self.store.cx())?)
    }

    pub fn ends(&mut self, term: Term) -> Res<(i128, i128)> {
        ends(&self.ranges.of(self.store, term)?).ok_or(Stop::Unsupported)
    }

    /// How many values a variable has.
    pub fn size(&mut self, var: Var) -> Res<i128> {
        self.ends(var.term()).map(|(low, high)| high - low + 1)
    }

    pub fn fits_word(&mut self, term: Term) -> Res<bool> {
        Ok(Kind::word(&self.ranges.of(self.store, term)?).is_some())
    }

    /// The side of zero that the term keeps to. With `is_strict`, it never is zero.
    pub fn sign(&mut self, term: Term, is_strict: bool) -> Res<Option<Ordering>> {
        let range = self.ranges.of(self.store, term)?;
        let side = |end: Option<Int<'a>>, side| {
            end.is_some_and(|it| it.cmp(&Int::ZERO) == side || !is_strict && it.is_zero())
        };
        Ok(match (side(range.low, Ordering::Greater), side(range.high, Ordering::Less)) {
            (true, true) => Some(Ordering::Equal),
            (true, false) => Some(Ordering::Greater),
            (false, true) => Some(Ordering::Less),
            (false, false) => None,
        })
    }

    pub fn add(&mut self, left: Term, right: Term) -> Res<Term> {
        self.store.add_scaled(left, &Int::ONE, right)
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Res<Term> {
        self.store.add_scaled(left, &Int::MINUS_ONE, right)
    }

    /// `factor · term + offset`.
    pub fn affine(&mut self, factor: i128, term: Term, offset: i128) -> Res<Term> {
        self.store.affine(&self.int(factor)?, term, &self.int(offset)?)
    }

    pub fn mul(&mut self, left: Term, right: Term) -> Res<Term> {
        Applied::Product([left, right]).term(self.store)
    }

    /// The quotient rounded down, or the remainder, where the divisor is positive.
    pub fn divide(&mut self, dividend: Term, divisor: Term, wants_quotient: bool) -> Res<Term> {
        let one = self.number(1)?;
        let divisor = self.extreme([divisor, one], false)?;
        Applied::Division { dividend, divisor, wants_quotient }.term(self.store)
    }

    pub fn extreme(&mut self, terms: [Term; 2], is_least: bool) -> Res<Term> {
        settled_extreme(self.store, self.ranges, terms, is_least)
    }

    pub fn abs(&mut self, term: Term) -> Res<Term> {
        let negated = self.affine(-1, term, 0)?;
        self.extreme([term, negated], false)
    }

    /// `term ≤ limit`, or its truth if the ranges settle that.
    pub fn at_most(&mut self, term: Term, limit: i128) -> Res<Formula> {
        let literal = self.store.at_most(term, &self.int(limit)?)?;
        self.ranges.decide(self.store, literal)
    }

    pub fn between(&mut self, term: Term, (low, high): (i128, i128)) -> Res<Formula> {
        let bounds = [!self.at_most(term, low - 1)?, self.at_most(term, high)?];
        self.store.and(&bounds)
    }

    /// Says that the variables are in their ranges, to whatever does not know those.
    pub fn bounds(&mut self, vars: &[Var]) -> Res<Formula> {
        let mut parts = List::new(self.cx());
        for var in vars {
            parts.extend(
                self.ranges.of(self.store, var.term())?.constrain(self.store, var.term())?,
            )?;
        }
        self.store.and(&parts)
    }

    pub fn settle(&mut self, formula: Formula) -> Res<Formula> {
        Ok(settle(self.store, self.ranges, formula.into())?.formula())
    }

    pub fn put(&mut self, root: impl Into<Expr>, var: Var, value: impl Into<Expr>) -> Res<Expr> {
        self.store.substitute(root.into(), &[(var, value.into())])
    }

    pub fn at(&mut self, root: impl Into<Expr>, var: Var, value: i128) -> Res<Expr> {
        let value = self.number(value)?;
        self.put(root, var, value)
    }

    /// A counter is mentioned by its own loop too.
    pub fn mentions(&self, root: impl Into<Expr>, vars: &[Var]) -> Res<bool> {
        let signature = vars.iter().fold(0, |all, &var| all | self.store.signature(var));
        let (root, mut found) = (root.into(), false);
        self.cx().burn(1 + vars.len() / 8)?;
        if self.store.signature(root) & signature != 0 {
            postorder(self.store, &[root], &mut |expr| {
                found = found || self.store.is_var(expr) && vars.contains(&expr.var());
                !found && self.store.signature(expr) & signature != 0
            })?;
        }
        Ok(found)
    }

    /// The products, elements and loops below these.
    pub fn applied(&self, roots: &[Expr]) -> Res<List<'a, (Expr, Applied)>> {
        let all = postorder(self.store, roots, &mut |_| true)?;
        List::collect(
            self.cx(),
            all.iter().filter_map(|&it| Some((it, Applied::of(self.store, it)?))),
        )
    }

    /// A loop over the variable's range, with a counter of its own.
    pub fn fold(&mut self, how: Folding, var: Var, body: impl Into<Expr>) -> Res<Expr> {
        let (low, high) = self.ends(var.term())?;
        if high - low >= MOST_TURNS {
            return Err(Stop::Unsupported);
        }
        let shift = if low.abs() <= MOST_TURNS { 0 } else { low };
        let (low, high) = (low - shift, high - shift);
        let counter = self.fresh(low, high)?;
        let value = self.affine(1, counter.term(), shift)?;
        let body = self.put(body, var, value)?;
        Applied::Fold(Fold { how, counter, low, high, body }).build(self.store)
    }

    /// The greatest value of the variable for which the formula holds, or one below its range.
    /// Where it holds, it must hold for all smaller values.
    pub fn last(&mut self, var: Var, formula: Formula) -> Res<Term> {
        let (low, high) = self.ends(var.term())?;
        if high - low >= u64::MAX.into() {
            let last = self.fresh(low + 1, high)?;
            let (first, later) = (self.at(formula, var, low)?, self.put(formula, var, last)?);
            let (later, none) = (self.last(last, later.formula())?, self.number(low - 1)?);
            return self.store.ite(first.formula(), later, none);
        }
        let (high, counter) = (high - low + 1, self.fresh(1, high - low + 1)?);
        let value = self.affine(1, counter.term(), low - 1)?;
        let body = self.put(formula, var, value)?;
        let count = Applied::Fold(Fold { how: Folding::Last, counter, low: 1, high, body });
        let count = count.term(self.store)?;
        self.affine(1, count, low - 1)
    }

    /// The entry at `index` of a new table, which is not empty.
    pub fn table(&mut self, entries: &[Packed], index: Term) -> Res<Term> {
        let (cx, array) = (self.cx(), self.arrays.len());
        let ends = entries.iter().min().zip(entries.iter().max());
        let (&Packed(low), &Packed(high)) = ends.ok_or(Stop::Internal)?;
        if low == high {
            return self.number(low);
        }
        let kind = Some(Kind::narrowest(low, high).ok_or(Stop::Unsupported)?);
        let values = List::try_collect(cx, entries.iter().map(|it| self.int(it.0)))?;
        self.arrays.push(Array { kind, name: Text::new(cx), values, is_table: true })?;
        let element = Element { array, length: entries.len(), index, values: Some([low, high]) };
        Applied::Element(element).term(self.store)
    }
}
