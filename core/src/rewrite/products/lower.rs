//! Products as linear arithmetic: long multiplication by the bits of a bounded factor, and long
//! division. The result has no new variable or quantifier, and is exact for numbers of any size, so
//! every engine and the monitor compiler can take it.
//!
//! A conjunction implies its ranges. So it is equivalent to those ranges, together with what it
//! becomes where they hold.

use super::powers::HIGHEST_EXPONENT;
use super::ranges::{is_nonzero, quotients, ranges};
use super::tabulate::{by_cases, tabulate};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Images, Node, Operation, Sort, Store, Term};
use crate::rewrite::{Range, Ranges};

/// An operand with up to so many values gets a case for each, which is linear with no sum of bits.
const FEW_VALUES: i64 = 8;
/// A divisor of a dividend without bounds has no other way, and gets up to so many cases.
const MOST_DIVISORS: i64 = 1 << 12;

/// Like [`lower`] with tables, where an obstacle is `Stop::Unsupported`.
pub fn linear(store: &mut Store<'_>, formula: Formula) -> Res<Formula> {
    lower(store, formula, true)?.or(Err(Stop::Unsupported))
}

/// Like `open_outermost`, for the quantifiers that hold products.
pub fn open(store: &mut Store<'_>, formula: Formula) -> Res<Formula> {
    let (mut pending, mut parts) = (store.conjuncts(formula)?, List::new(store.cx()));
    while let Some(part) = pending.pop() {
        if part.is_negated() && store.has_products(part) && store.is_quantifier(part.into()) {
            let (_, body) = refresh(store, part)?;
            pending.extend_from_slice(&store.conjuncts(!body)?)?;
        } else {
            parts.push(part)?;
        }
    }
    store.and(&parts)
}

/// Fresh variables for those of `∀`, and its body over them.
fn refresh<'a>(store: &mut Store<'a>, quantifier: Formula) -> Res<(List<'a, Expr>, Formula)> {
    let (mut it, mut pairs) = (store.universal(quantifier.into())?, List::new(store.cx()));
    for var in &mut it.vars {
        let fresh = store.fresh_var(store.sort(*var))?.into();
        pairs.push((core::mem::replace(var, fresh), fresh))?;
    }
    Ok((it.vars, store.instantiate(it.body.into(), &pairs)?.formula()))
}

/// An equivalent formula of linear arithmetic. Or else a term that prevents it: a product with no
/// bounded factor, a quotient with no bounds, or one whose divisor may be zero. Tables suit
/// search, and are too long for code.
pub fn lower(
    store: &mut Store<'_>,
    formula: Formula,
    tabulates: bool,
) -> Res<Result<Formula, Expr>> {
    let mut lowering = Lowering { store, tabulates, obstacle: None };
    match (lowering.conjunction(formula, Formula::TRUE), lowering.obstacle) {
        (Err(Stop::Unsupported), Some(obstacle)) => Ok(Err(obstacle)),
        (lowered, _) => lowered.map(Ok),
    }
}

struct Lowering<'s, 'a> {
    store: &'s mut Store<'a>,
    tabulates: bool,
    obstacle: Option<Expr>,
}

impl<'a> Lowering<'_, 'a> {
    /// The result is equivalent wherever the bounds in `context` hold.
    fn conjunction(&mut self, formula: Formula, context: Formula) -> Res<Formula> {
        if !self.store.has_products(formula) {
            return Ok(formula);
        }
        let (cx, store) = (self.store.cx(), &mut *self.store);
        cx.descend()?;
        let whole = store.and(&[formula, context])?;
        let ranges = ranges(store, whole)?;
        if ranges.is_empty {
            return Ok(Formula::FALSE);
        }
        let (mut images, mut parts) = (Images::new(cx), List::new(cx));
        let enter = &|it| store.has_products(it) && !store.is_quantifier(it);
        let nodes = store.through_products(&[formula.into()], enter)?;
        for &var in &store.variables(&[whole.into()])? {
            if store.sort(var) == Sort::Int {
                parts.extend(ranges.get(var.term()).constrain(store, var.term())?)?;
            }
        }
        let (bounds, mut left) = (store.and(&parts)?, None);
        for &node in &nodes {
            let mut image = None;
            if let Some((operation, operands)) = store.as_product(node) {
                let mut site = Site {
                    store,
                    tabulates: self.tabulates,
                    ranges: &ranges,
                    images: &images,
                    needs: &mut parts,
                };
                image = site.lower(node.term(), operation, operands)?.map(Expr::from);
                left = left.or(image.is_none().then_some(node));
            }
            images.set(node, image.map_or_else(|| store.reapply(node, &images), Ok)?)?;
        }
        for &part in &store.conjuncts(images.formula(formula))? {
            let is_stuck = part == formula && !part.is_negated() && !self.is_compound(part);
            if is_stuck && self.store.has_products(part) {
                self.obstacle = self.obstacle.or(left).or(Some(part.into()));
                return Err(Stop::Unsupported);
            }
            parts.push(self.part(part, bounds)?)?;
        }
        self.store.and(&parts)
    }

    fn is_compound(&self, formula: Formula) -> bool {
        matches!(self.store.node(formula), Node::And(_)) || self.store.is_quantifier(formula.into())
    }

    /// What is left of a conjunct may have ranges of its own inside.
    fn part(&mut self, part: Formula, context: Formula) -> Res<Formula> {
        if !self.store.has_products(part) {
            return Ok(part);
        } else if !self.store.is_quantifier(part.into()) {
            return Ok(self.conjunction(part.positive(), context)?.negate_if(part.is_negated()));
        }
        // The context may bound the same variables where they are free.
        let (vars, body) = refresh(self.store, part)?;
        let exception = self.conjunction(!body, context)?;
        Ok(self.store.forall(&vars, !exception, &[])?.negate_if(part.is_negated()))
    }
}

/// One product, whose operands have their images.
struct Site<'s, 'a> {
    store: &'s mut Store<'a>,
    tabulates: bool,
    ranges: &'s Ranges<'a>,
    images: &'s Images<'a>,
    /// The bounds that have been relied on.
    needs: &'s mut List<'a, Formula>,
}

impl<'a> Site<'_, 'a> {
    fn rely_on(&mut self, operand: Term) -> Res<Range<'a>> {
        let range = self.ranges.get(operand);
        self.needs.extend(range.constrain(self.store, self.images.term(operand))?)?;
        Ok(range)
    }

    /// What is left of powers stands under a quantifier, where only a number will do as the base.
    fn power(&mut self, base: Term, exponent: Term) -> Res<Option<Term>> {
        let (cx, range) = (self.store.cx(), self.ranges.get(exponent));
        let is_small = range.is_natural()
            && range.high.as_ref().is_some_and(|it| *it <= Int::from(HIGHEST_EXPONENT));
        if !is_small || self.store.as_number(base).is_none_or(Int::is_zero) {
            return Ok(None);
        }
        let values = self.rely_on(exponent)?.values(i64::MAX, cx)?.ok_or(Stop::Internal)?;
        by_cases(self.store, self.images.term(exponent), &values, &mut |store, it| {
            store.power(base, it)
        })
        .map(Some)
    }

    fn lower(
        &mut self,
        whole: Term,
        operation: Operation,
        [left, right]: [Term; 2],
    ) -> Res<Option<Term>> {
        let (cx, [a, b]) = (self.store.cx(), [left, right].map(|it| self.images.term(it)));
        let widths = [self.ranges.get(left).width(cx)?, self.ranges.get(right).width(cx)?];
        if self.store.has_products(a) || self.store.has_products(b) {
            return Ok(None);
        } else if operation == Operation::Power {
            return self.power(a, right);
        }
        let is_long = |width: &Option<Int<'a>>| {
            width.as_ref().and_then(Int::to_i64).is_none_or(|it| it >= FEW_VALUES)
        };
        let is_long =
            is_long(&widths[1]) && (operation != Operation::Multiply || is_long(&widths[0]));
        let is_defined =
            operation == Operation::Multiply || is_nonzero(self.store, self.ranges, right)?;
        if !is_defined {
            return Ok(None);
        } else if is_long
            && self.tabulates
            && let Some(table) = tabulate(self.store, whole, self.ranges)?
        {
            // The table is right where no divisor is zero.
            (operation != Operation::Multiply).then(|| self.rely_on(right)).transpose()?;
            return Ok(Some(table));
        } else if operation == Operation::Multiply {
            let (narrow, other) = match widths {
                [None, None] => return Ok(None),
                [Some(own), other] if other.as_ref().is_none_or(|it| own <= *it) => (left, b),
                _ => (right, a),
            };
            let range = self.rely_on(narrow)?;
            return multiply(self.store, self.images.term(narrow), &range, other).map(Some);
        }
        let most = if widths[0].is_some() { FEW_VALUES } else { MOST_DIVISORS };
        let divisors = self.ranges.get(right).values(most, cx)?;
        if divisors.is_none() && widths[0].is_none() {
            return Ok(None);
        }
        let range = self.rely_on(right)?;
        if let Some(mut divisors) = divisors {
            divisors.retain(|it| !it.is_zero());
            let case = &mut |store: &mut Store<'a>, divisor: &Int<'a>| match operation {
                Operation::Divide => store.div(a, divisor),
                _ => store.modulo(a, divisor),
            };
            return by_cases(self.store, b, &divisors, case).map(Some);
        }
        let (quotients, store) = (quotients(self.rely_on(left)?, &range, cx)?, &mut *self.store);
        let size = if range.is_natural() { b } else { store.abs(b)? };
        let [quotient, remainder] = long_division(store, a, size, &quotients)?;
        if operation == Operation::Remainder || range.is_natural() {
            return Ok(Some(if operation == Operation::Divide { quotient } else { remainder }));
        }
        let (is_negative, negated) = (
            store.at_most(b, &Int::MINUS_ONE)?,
            store.affine(&Int::MINUS_ONE, quotient, &Int::ZERO)?,
        );
        store.ite(is_negative, negated, quotient).map(Some)
    }
}

fn multiply<'a>(store: &mut Store<'a>, factor: Term, range: &Range<'a>, other: Term) -> Res<Term> {
    if let Some(values) = range.values(FEW_VALUES, store.cx())? {
        return by_cases(store, factor, &values, &mut |store, it| {
            store.affine(it, other, &Int::ZERO)
        });
    }
    let one = store.number(&Int::ONE)?;
    Ok(by_bits(store, [factor, one], range, other)?[0])
}

/// The quotient, which is in the range, and the remainder, for a positive divisor.
fn long_division<'a>(
    store: &mut Store<'a>,
    dividend: Term,
    divisor: Term,
    range: &Range<'a>,
) -> Res<[Term; 2]> {
    let one = store.number(&Int::ONE)?;
    by_bits(store, [dividend, divisor], range, one)
}

/// Takes `unit` from `rest` as often as it goes, a number in the range, by its bits from the highest
/// down. Gives as many times `step`, and what is left.
fn by_bits<'a>(
    store: &mut Store<'a>,
    [mut rest, unit]: [Term; 2],
    range: &Range<'a>,
    step: Term,
) -> Res<[Term; 2]> {
    let (cx, (low, high)) = (store.cx(), range.ends().ok_or(Stop::Internal)?);
    let mut total = store.affine(low, step, &Int::ZERO)?;
    rest = store.add_scaled(rest, &low.neg(cx)?, unit)?;
    for bit in (0..high.sub(low, cx)?.bit_length()).rev() {
        let weight = Int::power_of_two(bit, cx)?;
        let share = store.affine(&weight, unit, &Int::ZERO)?;
        let is_set = store.le(share, rest)?;
        // Each step reads only the last, so a monitor keeps few values at a time.
        let more = store.add_scaled(total, &weight, step)?;
        let less = store.add_scaled(rest, &Int::MINUS_ONE, share)?;
        (total, rest) = (store.ite(is_set, more, total)?, store.ite(is_set, less, rest)?);
    }
    Ok([total, rest])
}
