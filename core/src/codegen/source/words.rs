//! Rewriting a formula so that no value in it needs more than 64 bits.
//!
//! A long value is a sum of *digits* times powers of a base. All digits but the top one lie in
//! `[0, base)`, so the top one has the sign. Digits are ordinary terms: `mod` and `div` by the base
//! split a value and carry between columns. So the writer of the code knows nothing of long values.
//!
//! Invariant: the image of a term is a sum, with coefficients of any size, of leaves that fit. A
//! leaf fits if `i64` or `u64` holds it, and a sum if it can be worked out in `i64`.

use super::applied::{Applied, Element, Fold, Folding};
use super::kind::{Kind, Packed, ends, range_of};
use super::ranges::{Ranges, reach};
use super::walk::unquantified;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Atom, Expr, Formula, Images, Linear, Node, Relation, Sort, Store, Term};

/// The bits of a digit. Whole words are cheapest, but leave a column no room for a large
/// coefficient; with the last size, it has room for 2³⁰ products of two digits.
const DIGIT_BITS: [usize; 3] = [32, 24, 16];

/// The bits of a long quotient that one bisection finds.
const QUOTIENT_BITS: usize = 32;

/// An equivalent formula, or the image of a term. No range settles an atom of the result.
/// Quantifiers stay as they are. With `joins`, a leaf that fits stays one leaf, even if it is worked
/// out from long values.
pub fn narrow<'a>(
    store: &mut Store<'a>,
    ranges: &mut Ranges<'a>,
    root: Expr,
    joins: bool,
) -> Res<Expr> {
    let cx = store.cx();
    for bits in DIGIT_BITS {
        let (base, joins) = (&Int::power_of_two(bits, cx)?, joins && cfg!(feature = "spec"));
        let result = Words { store, ranges, bits, base, joins }.image(root);
        if result != Err(Stop::Unsupported) {
            return result;
        }
    }
    Err(Stop::Unsupported)
}

struct Words<'r, 'a> {
    store: &'r mut Store<'a>,
    ranges: &'r mut Ranges<'a>,
    bits: usize,
    base: &'r Int<'a>,
    joins: bool,
}

type Digits<'a> = List<'a, Term>;

impl<'a> Words<'_, 'a> {
    fn image(&mut self, root: Expr) -> Res<Expr> {
        let mut images = Images::new(self.store.cx());
        for &expr in &unquantified(self.store, &[root])? {
            let mut image = match Applied::of(self.store, expr) {
                Some(applied) => self.apply(applied, &images)?,
                None => {
                    let rebuilt = self.store.rebuild(expr, &images)?;
                    self.step(rebuilt)?
                }
            };
            if image != expr {
                if self.store.sort(expr) == Sort::Int && !self.is_sum(expr.term()) {
                    image = self.word(expr.term(), image.term())?.into();
                }
                images.set(expr, image)?;
            }
        }
        let image = images.of(root);
        match self.store.sort(image) {
            Sort::Int => self.store.flat(image.term()).map(Expr::from),
            _ => Ok(image),
        }
    }

    fn is_sum(&self, term: Term) -> bool {
        matches!(self.store.node(term), Node::Sum { .. })
    }

    fn fits(&mut self, term: Term) -> Res<bool> {
        self.ranges.fits(self.store, &self.store.linear(term)?)
    }

    /// The image as one leaf, if it does not fit as a sum and the values of the term do.
    fn word(&mut self, term: Term, image: Term) -> Res<Term> {
        if !self.joins || !self.is_sum(image) || self.fits(image)? {
            return Ok(image);
        }
        let range = self.ranges.of(self.store, term)?;
        match Kind::word(&range).and(ends(&range)) {
            Some(values) => Applied::Word(image, Packed(values.into())).term(self.store),
            None => Ok(image),
        }
    }

    /// The image of an operand, if code can hold it in one value.
    fn operand(&mut self, term: Term, images: &Images<'a>) -> Res<Option<Term>> {
        let image = self.store.flat(images.term(term))?;
        let image = self.word(term, image)?;
        Ok((!self.is_sum(image) || self.fits(image)?).then_some(image))
    }

    fn apply(&mut self, applied: Applied, images: &Images<'a>) -> Res<Expr> {
        match applied {
            Applied::Product(factors) => {
                self.product(factors.map(|it| images.term(it))).map(Expr::from)
            }
            Applied::Division { dividend, divisor, wants_quotient } => {
                self.division([dividend, divisor], wants_quotient, images).map(Expr::from)
            }
            Applied::Element(element) => {
                let index = self.operand(element.index, images)?.ok_or(Stop::Unsupported)?;
                Applied::Element(Element { index, ..element }).build(self.store)
            }
            Applied::Word(..) => applied.build(self.store),
            Applied::Fold(fold) => {
                let with = |body: Expr| Applied::Fold(Fold { body, ..fold });
                match fold.how {
                    Folding::Any | Folding::Last => with(images.of(fold.body)).build(self.store),
                    Folding::Max => {
                        let body = self.operand(fold.body.term(), images)?;
                        with(body.ok_or(Stop::Unsupported)?.into()).build(self.store)
                    }
                    Folding::Sum => {
                        let body = self.store.flat(images.term(fold.body.term()))?;
                        let whole = with(body.into()).term(self.store)?;
                        if self.fits(body)? && self.fits(whole)? {
                            return Ok(whole.into());
                        }
                        let mut digits = self.digits(body, 1)?;
                        for digit in &mut digits {
                            *digit = with((*digit).into()).term(self.store)?;
                        }
                        self.join(&digits).map(Expr::from)
                    }
                }
            }
        }
    }

    /// The product as one leaf, if that fits however its factors are turned.
    fn short_product(&mut self, factors: [Term; 2]) -> Res<Option<Term>> {
        let (cx, mut size, mut is_plain) = (self.store.cx(), Int::ONE, true);
        for factor in factors {
            let sum = self.store.linear(factor)?;
            let mut own = sum.constant.abs(cx)?;
            for monomial in &sum.monomials {
                let most = reach(&self.ranges.of(self.store, monomial.leaf)?, cx)?;
                let most = most.ok_or(Stop::Internal)?.max(Int::ONE);
                own = own.add_mul(&monomial.coefficient.abs(cx)?, &most, cx)?;
            }
            size = size.mul(&own.max(Int::ONE), cx)?;
            is_plain &= !self.is_sum(factor)
                && !matches!(self.store.node(factor), Node::Ite { .. })
                && self.ranges.of(self.store, factor)?.is_natural();
        }
        let is_number = factors.iter().any(|&it| self.store.as_number(it).is_some());
        let fits = is_number || size.bit_length() <= 63 + usize::from(is_plain);
        fits.then(|| Applied::Product(factors).term(self.store)).transpose()
    }

    /// As on paper.
    fn product(&mut self, [left, right]: [Term; 2]) -> Res<Term> {
        if let Some(product) = self.short_product([left, right])? {
            return Ok(product);
        }
        let cx = self.store.cx();
        let (left, right, mut sum) =
            (self.digits(left, 1)?, self.digits(right, 1)?, Linear::zero(cx));
        for (i, &left) in left.iter().enumerate() {
            for (j, &right) in right.iter().enumerate() {
                let product = self.short_product([left, right])?.ok_or(Stop::Unsupported)?;
                sum.push(product, Int::power_of_two((i + j) * self.bits, cx)?)?;
            }
        }
        self.store.flatten(&mut sum)?;
        self.store.term(&sum)
    }

    /// By an unknown, which is positive.
    fn division(
        &mut self,
        sides: [Term; 2],
        wants_quotient: bool,
        images: &Images<'a>,
    ) -> Res<Term> {
        let cx = self.store.cx();
        let (top, bottom) = (self.operand(sides[0], images)?, self.operand(sides[1], images)?);
        let divide = |store: &mut Store<'a>, dividend, divisor, wants_quotient| {
            Applied::Division { dividend, divisor, wants_quotient }.term(store)
        };
        if let Some(divisor) = bottom {
            let mut room = self.ranges.of(self.store, divisor)?;
            let size = room.magnitude_bits().ok_or(Stop::Internal)?;
            if let Some(dividend) = top {
                room = room.hull(self.ranges.of(self.store, dividend)?);
                if Kind::word(&room).is_some() {
                    return divide(self.store, dividend, divisor, wants_quotient);
                }
            }
            if size + self.bits <= 62 {
                let (mut digits, mut rest) =
                    (self.digits(images.term(sides[0]), 1)?, self.store.number(&Int::ZERO)?);
                for digit in digits.iter_mut().rev() {
                    let part = self.store.add_scaled(*digit, self.base, rest)?;
                    let part = self.fitting(part)?;
                    *digit = divide(self.store, part, divisor, true)?;
                    rest = divide(self.store, part, divisor, false)?;
                }
                return if wants_quotient { self.join(&digits) } else { Ok(rest) };
            }
        }
        if !self.joins {
            return Err(Stop::Unsupported);
        }
        // Some bits of the quotient at a time, from the top: the most that the rest has room for.
        let [dividend, divisor] = sides;
        let whole = divide(self.store, dividend, divisor, true)?;
        let range = self.ranges.of(self.store, whole)?;
        let spread = range.width(cx)?.ok_or(Stop::Internal)?.bit_length();
        let mut quotient = self.store.number(&range.low.ok_or(Stop::Internal)?)?;
        for shift in (0..spread).step_by(QUOTIENT_BITS).rev() {
            let high = (1 << (spread - shift).min(QUOTIENT_BITS)) - 1;
            let counter = self.ranges.fresh(self.store, range_of(1..=high, cx)?)?;
            let place = Int::power_of_two(shift, cx)?;
            let tried = self.store.add_scaled(quotient, &place, counter.term())?;
            let taken = Applied::Product([tried, divisor]).term(self.store)?;
            let body = self.store.le(taken, dividend)?.into();
            let digit = Applied::Fold(Fold { how: Folding::Last, counter, low: 1, high, body });
            let digit = digit.term(self.store)?;
            quotient = self.store.add_scaled(quotient, &place, digit)?;
        }
        if !wants_quotient {
            let taken = Applied::Product([quotient, divisor]).term(self.store)?;
            quotient = self.store.add_scaled(dividend, &Int::MINUS_ONE, taken)?;
        }
        cx.descend()?;
        self.image(quotient.into()).map(Expr::term)
    }

    fn fitting(&mut self, term: Term) -> Res<Term> {
        if self.fits(term)? { self.store.flat(term) } else { Err(Stop::Unsupported) }
    }

    fn step(&mut self, expr: Expr) -> Res<Expr> {
        let expr = match self.store.node(expr) {
            Node::Sum { .. } => return Ok(expr),
            Node::Atom(_) => self.ranges.decide(self.store, expr.formula())?.into(),
            _ => expr,
        };
        let mut is_short = match self.store.node(expr) {
            Node::Div { divisor, .. } | Node::Mod { divisor, .. } => divisor.to_i64().is_some(),
            Node::Exists { .. } => return Ok(expr),
            _ => true,
        };
        let store = &*self.store;
        for child in store.children(expr).filter(|&child| store.sort(child) == Sort::Int) {
            is_short = is_short && self.ranges.fits(store, &store.linear(child.term())?)?;
        }
        Ok(match self.store.node(expr).clone() {
            _ if is_short => expr,
            Node::Atom(atom) => self.compare(&atom)?.negate_if(expr.formula().is_negated()).into(),
            Node::Div { dividend, divisor } => self.divide(dividend, &divisor)?.0.into(),
            Node::Mod { dividend, divisor } => self.remainder(dividend, &divisor)?.into(),
            Node::Ite { condition, then, otherwise } => {
                self.digitwise([then, otherwise], &|store, a, b| store.ite(condition, a, b))?.into()
            }
            Node::Bitwise { op, left, right } => {
                self.digitwise([left, right], &|store, a, b| store.bitwise(op, a, b))?.into()
            }
            _ => return Err(Stop::Unsupported),
        })
    }

    /// Whether the term is no larger than the base.
    fn is_digit(&mut self, term: Term) -> Res<bool> {
        let range = self.ranges.of(self.store, term)?;
        let (low, high) = range.ends().ok_or(Stop::Internal)?;
        Ok([low, high].iter().all(|end| end.cmp_abs(self.base).is_le()))
    }

    /// The lowest digit of a term that fits, and the rest.
    fn split(&mut self, term: Term) -> Res<(Term, Term)> {
        let range = self.ranges.of(self.store, term)?;
        let is_leaf = !matches!(self.store.node(term), Node::Sum { .. });
        if is_leaf && range.is_natural() && range.high.is_some_and(|high| high < *self.base) {
            return Ok((term, self.store.number(&Int::ZERO)?));
        }
        Ok((self.store.modulo(term, self.base)?, self.store.div(term, self.base)?))
    }

    /// Adds `factor · piece` to the columns from `first` on. No piece is the number 1.
    fn distribute(
        &self,
        columns: &mut List<'a, Linear<'a>>,
        first: usize,
        factor: &Int<'a>,
        piece: Option<Term>,
    ) -> Res<()> {
        let cx = columns.cx();
        let (mut rest, mut at) = (factor.abs(cx)?, first);
        while !rest.is_zero() {
            cx.burn(4)?;
            let size;
            (rest, size) = rest.div_mod(self.base, cx)?;
            let digit = if factor.is_negative() { size.neg(cx)? } else { size };
            while columns.len() <= at {
                columns.push(Linear::zero(cx))?;
            }
            match piece {
                Some(piece) => columns[at].push(piece, digit)?,
                None => columns[at].add_constant(&digit)?,
            }
            at += 1;
        }
        Ok(())
    }

    /// At least `count` digits, lowest first. The top one fits, but may exceed the base.
    fn columns(&mut self, sum: &Linear<'a>, count: usize) -> Res<Digits<'a>> {
        let cx = self.store.cx();
        let mut columns = List::new(cx);
        self.distribute(&mut columns, 0, &sum.constant, None)?;
        for monomial in &sum.monomials {
            let mut pieces = List::collect(cx, [monomial.leaf])?;
            self.carry_on(&mut pieces)?;
            for (at, &piece) in pieces.iter().enumerate() {
                self.distribute(&mut columns, at, &monomial.coefficient, Some(piece))?;
            }
        }
        while columns.len() < count.max(1) {
            columns.push(Linear::zero(cx))?;
        }
        let mut digits = List::new(cx);
        for column in &mut columns {
            if let Some(below) = digits.pop() {
                let (digit, carry) = self.split(below)?;
                digits.push(digit)?;
                column.push(carry, Int::ONE)?;
            }
            self.store.flatten(column)?;
            let column = self.store.term(column)?;
            digits.push(self.fitting(column)?)?;
        }
        Ok(digits)
    }

    /// Splits the top digit until it is no larger than the base.
    fn carry_on(&mut self, digits: &mut Digits<'a>) -> Res<()> {
        while let Some(&top) = digits.last()
            && !self.is_digit(top)?
        {
            let (digit, rest) = self.split(top)?;
            digits.pop();
            digits.extend([digit, rest])?;
        }
        Ok(())
    }

    fn digits(&mut self, term: Term, count: usize) -> Res<Digits<'a>> {
        let mut digits = self.columns(&self.store.linear(term)?, count)?;
        self.carry_on(&mut digits)?;
        Ok(digits)
    }

    fn join(&mut self, digits: &[Term]) -> Res<Term> {
        let cx = self.store.cx();
        let mut sum = Linear::zero(cx);
        for (at, &digit) in digits.iter().enumerate() {
            sum.push(digit, Int::power_of_two(at * self.bits, cx)?)?;
        }
        self.store.flatten(&mut sum)?;
        self.store.term(&sum)
    }

    fn compare(&mut self, atom: &Atom<'a>) -> Res<Formula> {
        let mut excess = self.store.atom_linear(atom)?;
        if atom.relation == Relation::AtMost {
            excess.add_constant(&Int::MINUS_ONE)?;
            let top = self.columns(&excess, 1)?.pop().ok_or(Stop::Internal)?;
            let is_negative = self.store.at_most(top, &Int::MINUS_ONE)?;
            return self.test(is_negative);
        }
        let mut parts = List::new(self.store.cx());
        for &digit in &self.columns(&excess, 1)? {
            let is_zero = self.store.has_value(digit, &Int::ZERO)?;
            parts.push(self.test(is_zero)?)?;
        }
        self.store.and(&parts)
    }

    /// A literal over a digit. Its form may be the digit's negation, which need not fit.
    fn test(&mut self, literal: Formula) -> Res<Formula> {
        if let Some(form) = self.store.as_atom(literal).map(|atom| atom.form) {
            self.fitting(form)?;
        }
        self.ranges.decide(self.store, literal)
    }

    fn digitwise(
        &mut self,
        [left, right]: [Term; 2],
        combine: &dyn Fn(&mut Store<'a>, Term, Term) -> Res<Term>,
    ) -> Res<Term> {
        let count = self.digits(left, 1)?.len().max(self.digits(right, 1)?.len());
        let (mut left, right) = (self.digits(left, count)?, self.digits(right, count)?);
        if left.len() != right.len() {
            return Err(Stop::Internal);
        }
        for (digit, &other) in left.iter_mut().zip(&right) {
            *digit = combine(self.store, *digit, other)?;
        }
        self.join(&left)
    }

    /// The quotient, and the remainder if that comes with it.
    fn divide(&mut self, dividend: Term, divisor: &Int<'a>) -> Res<(Term, Option<Term>)> {
        let cx = self.store.cx();
        if divisor.bit_length() + self.bits <= 62 {
            // As on paper: a remainder and the next digit fit together.
            let (mut digits, mut rest) =
                (self.digits(dividend, 1)?, self.store.number(&Int::ZERO)?);
            for digit in digits.iter_mut().rev() {
                let part = self.store.add_scaled(*digit, self.base, rest)?;
                let part = self.fitting(part)?;
                (*digit, rest) =
                    (self.store.div(part, divisor)?, self.store.modulo(part, divisor)?);
            }
            return Ok((self.join(&digits)?, Some(rest)));
        }
        // By the reciprocal, as `image::arithmetic` explains.
        let range = self.ranges.of(self.store, dividend)?;
        let (low, high) = range.ends().ok_or(Stop::Internal)?;
        let size = low.bit_length().max(high.bit_length());
        let fraction = (size + 1 + divisor.bit_length()).div_ceil(self.bits);
        let reciprocal = Int::power_of_two(fraction * self.bits, cx)?.div_ceil(divisor, cx)?;
        let scaled = self.store.affine(&reciprocal, dividend, &Int::power_of_two(size, cx)?)?;
        let digits = self.digits(scaled, fraction + 1)?;
        Ok((self.join(&digits[fraction..])?, None))
    }

    fn remainder(&mut self, dividend: Term, divisor: &Int<'a>) -> Res<Term> {
        let cx = self.store.cx();
        let bits = divisor.sub(&Int::ONE, cx)?.bit_length();
        if divisor.trailing_zeros() == bits {
            let digits = self.low_bits(dividend, bits)?;
            return self.join(&digits);
        }
        match self.divide(dividend, divisor)? {
            (_, Some(rest)) => Ok(rest),
            (quotient, None) => {
                let rest = self.store.add_scaled(dividend, &divisor.neg(cx)?, quotient)?;
                let digits = self.low_bits(rest, bits)?;
                self.join(&digits)
            }
        }
    }

    /// The digits of the term modulo `2^bits`.
    fn low_bits(&mut self, term: Term, bits: usize) -> Res<Digits<'a>> {
        let count = bits.div_ceil(self.bits);
        let mut digits = self.columns(&self.store.linear(term)?, count + 1)?;
        digits.truncate(count);
        if let (Some(top), rest @ 1..) = (digits.last_mut(), bits % self.bits) {
            *top = self.store.modulo(*top, &Int::power_of_two(rest, self.store.cx())?)?;
        }
        Ok(digits)
    }
}
