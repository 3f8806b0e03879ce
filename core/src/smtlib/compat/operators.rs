//! z3's spellings of terms: more operators, whole decimals, and formulas as numbers.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Linear, Sort, Term, Type};
use crate::smtlib::decimal::read_decimal;
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::operator::{Operator, sort_name};
use crate::smtlib::reader::{Awaited, Reader};
use crate::smtlib::spelling::Spelling::{self, *};

impl<'a> Reader<'_, '_, 'a> {
    /// Pushes the latest token if it is a whole number, such as `3.0`.
    pub fn whole_decimal(&mut self) -> Res<bool> {
        match read_decimal(self.lexer.text(), self.core.cx())? {
            Some([value, below]) if below.is_one() => {
                self.operands.push_number(value).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// Makes each formula among the operands from `base` on one or zero.
    pub fn count_truths(&mut self, base: usize) -> Res<()> {
        let (store, operands) = (&mut self.core.store, &mut self.operands);
        let mut terms = List::new(store.cx());
        for it in base..operands.len() {
            terms.push(match operands.sort(it) {
                Sort::Bool => store.indicator(operands.formula(it))?,
                _ => operands.term(store, it)?,
            })?;
        }
        operands.truncate(base);
        terms.iter().try_for_each(|&term| operands.push(store, term.into()))
    }

    /// What the latest token stands for at the head of an application.
    pub fn foreign_operator(&self) -> Option<Awaited> {
        match self.lexer.text() {
            b"implies" => Some(Awaited::Operands(Operator::Implies)),
            b"if" => Some(Awaited::Operands(Operator::Ite)),
            name => Spelling::named(name)
                .filter(|it| !it.is_indexed())
                .map(|it| Awaited::Foreign(it, 0)),
        }
    }

    /// The rest of `(_ at-most k)` and its like, whose name is the latest token. Pushes the indices.
    pub fn foreign_indexed(&mut self) -> Read<Option<Awaited>> {
        let Some(spelling) = Spelling::named(self.lexer.text()).filter(|it| it.is_indexed()) else {
            return Ok(None);
        };
        let mut count = 0;
        loop {
            self.core.cx().burn(3)?;
            match self.lexer.next()? {
                Token::Close if count > 0 => return Ok(Some(Awaited::Foreign(spelling, count))),
                token if count > 0 && !spelling.is_weighted() => {
                    return Err(self.lexer.unexpected(token, "`)`"));
                }
                Token::Numeral | Token::Symbol | Token::OtherLiteral if self.whole_decimal()? => {
                    count += 1
                }
                token => return Err(self.lexer.unexpected(token, "an integer")),
            }
        }
    }

    /// Replaces the operands from `base` on, which start with the indices, by the result.
    pub fn apply_foreign(
        &mut self,
        spelling: Spelling,
        base: usize,
        indices: usize,
        at: Position,
    ) -> Read<()> {
        let (first, given) = (base + indices, self.operands.len() - base - indices);
        let wanted = match spelling {
            Iff => given.max(2),
            Rem | Power => 2,
            AtMost | AtLeast => given,
            WeightAtMost | WeightAtLeast | WeightEqual => indices - 1,
        };
        if given != wanted {
            return Err(self.wrong_count(at, spelling.name(), (wanted, spelling == Iff), given));
        }
        let sort = if matches!(spelling, Rem | Power) { Sort::Int } else { Sort::Bool };
        if let Some(odd) =
            (first..first + given).find(|&it| self.operand_type(it) != Type::of(sort))
        {
            return Err(self.wrong_type(at, spelling.name(), odd, sort_name(sort)));
        }
        let result: Expr = match spelling {
            Iff => return self.apply(Operator::Equal, base, at),
            Rem => self.remainder(base, at)?.into(),
            Power => self.power(base, at)?.into(),
            _ => self.weigh(spelling, base, first)?.into(),
        };
        Ok(self.operands.replace(&self.core.store, base, result)?)
    }

    /// `mod`, with the sign of the divisor.
    fn remainder(&mut self, base: usize, at: Position) -> Res<Term> {
        let size = self.divide(Operator::Mod, base, at)?;
        let divisor = match self.constant_operand(base + 1)? {
            Some(divisor) => self.core.store.number(&divisor)?,
            None => self.operands.term(&mut self.core.store, base + 1)?,
        };
        let store = &mut self.core.store;
        let is_negative = store.at_most(divisor, &Int::MINUS_ONE)?;
        let negated = store.affine(&Int::MINUS_ONE, size, &Int::ZERO)?;
        store.ite(is_negative, negated, size)
    }

    /// By squaring. z3 leaves zero to the power of zero open.
    fn power(&mut self, base: usize, at: Position) -> Res<Term> {
        let (cx, two, pair) = (self.core.cx(), Int::from(2), [base, base + 1]);
        let exponent = self.constant_operand(base + 1)?;
        #[cfg(feature = "theories")]
        if exponent.is_none() && self.takes_products() {
            use crate::formula::{Head, Op};
            let [left, right] = pair.map(|it| self.operands.expr(&mut self.core.store, it));
            return Ok(self
                .core
                .store
                .operate(Head::new(Op::Power, Type::INT), &[left?, right?])?
                .term());
        }
        let Some(mut exponent) = exponent.filter(|it| !it.is_negative()) else {
            return self.refuse(at, "`(% % %)` needs a constant exponent from 0 on", b"^", pair);
        };
        if exponent.is_zero() && self.constant_operand(base)?.is_none_or(|it| it.is_zero()) {
            return self.refuse(at, "`(% % %)` has no value for a base of zero", b"^", pair);
        }
        let mut square = Some(self.operands.term(&mut self.core.store, base)?);
        let mut result = Some(self.core.store.number(&Int::ONE)?);
        while let (Some(factor), Some(product)) = (square, result) {
            if exponent.is_zero() {
                return Ok(product);
            }
            cx.burn(8)?;
            if exponent.trailing_zeros() == 0 {
                result = self.linear_product(factor, product)?;
            }
            exponent = exponent.div_floor(&two, cx)?;
            if !exponent.is_zero() {
                square = self.linear_product(factor, factor)?;
            }
        }
        self.refuse(at, "`(% % %)` is non-linear: the base must be constant", b"^", pair)
    }

    /// Compares the weight of the true operands, from `first` on, with the bound at `base`.
    fn weigh(&mut self, spelling: Spelling, base: usize, first: usize) -> Res<Formula> {
        let (store, operands) = (&mut self.core.store, &mut self.operands);
        let mut excess = Linear::zero(store.cx());
        excess.constant = operands.take_number(base).neg(store.cx())?;
        for (index, it) in (base + 1..).zip(first..operands.len()) {
            let weight =
                if spelling.is_weighted() { operands.take_number(index) } else { Int::ONE };
            let indicator = store.indicator(operands.formula(it))?;
            store.accumulate(&mut excess, &weight, indicator)?;
        }
        store.flatten(&mut excess)?;
        if matches!(spelling, AtLeast | WeightAtLeast) {
            excess.scale(&Int::MINUS_ONE)?;
        }
        if spelling == WeightEqual { store.vanishes(excess) } else { store.nonpositive(excess) }
    }
}
