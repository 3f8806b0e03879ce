//! The built-in operators: their sorts and their meaning.

use super::failure::{Failure, Position, Read, digits};
use super::operator::Operator::{self, *};
use super::operator::{Arity, sort_name};
use super::reader::Reader;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::{BitOp, Int};
use crate::formula::{Expr, Formula, Sort, Term};

impl<'a> Reader<'_, '_, 'a> {
    /// Replaces the operands from `base` on by the result of the operator, written at `at`.
    pub fn apply(&mut self, operator: Operator, base: usize, at: Position) -> Read<()> {
        #[cfg(feature = "theories")]
        if self.has_other_sorts(base) {
            return self.apply_at_other_sorts(operator, base, at);
        }
        self.check_operands(operator, base, at)?;
        // Under a binder, arithmetic would no longer be decided.
        #[cfg(feature = "theories")]
        if operator == Distinct
            && crate::formula::Store::keeps_whole(self.operands.len() - base)
            && self.assertion.is_some()
            && self.locals.len() == 0
            && self.takes_products()
        {
            return self.apply_at_other_sorts(operator, base, at);
        }
        let (store, operands) = (&mut self.core.store, &mut self.operands);
        let last = operands.len().wrapping_sub(1);
        let result: Expr = match operator {
            Add => return Ok(operands.add(base)?),
            Subtract => {
                operands.add(last.min(base + 1))?;
                operands.scale(store, &Int::MINUS_ONE)?;
                return Ok(operands.add(base)?);
            }
            Multiply => return self.multiply(base, at),
            Not => (!operands.formula(base)).into(),
            And | Or | Implies => {
                let part =
                    |it: usize| operands.formula(it).negate_if(operator == Implies && it < last);
                let parts = List::collect(store.cx(), (base..operands.len()).map(part))?;
                store.junction(&parts, operator != And)?.into()
            }
            Xor => (base..=last)
                .try_fold(Formula::FALSE, |odd, it| store.iff(!odd, operands.formula(it)))?
                .into(),
            Ite if operands.sort(last) == Sort::Bool => {
                let [condition, then, otherwise] = [0, 1, 2].map(|it| operands.formula(base + it));
                store.select(condition, then, otherwise)?.into()
            }
            Ite => {
                let (then, otherwise) =
                    (operands.term(store, base + 1)?, operands.term(store, last)?);
                store.ite(operands.formula(base), then, otherwise)?.into()
            }
            Equal | Distinct | AtMost | Less | AtLeast | Greater => {
                self.chain(operator, base)?.into()
            }
            Div | Mod => self.divide(operator, base, at)?.into(),
            Divisible => {
                let modulus = operands.take_number(base);
                store.divisible(operands.linear(store, last)?, &modulus)?.into()
            }
            LowBitsAnd => {
                let width = operands.take_number(base).to_i64().unwrap_or(0) as usize;
                let (left, right) = (operands.term(store, base + 1)?, operands.term(store, last)?);
                store.low_bits_and(width, left, right)?.into()
            }
            BitAnd => self.fold_bits(BitOp::And, base)?.into(),
            BitOr => self.fold_bits(BitOp::Or, base)?.into(),
            BitXor => self.fold_bits(BitOp::Xor, base)?.into(),
            Abs | BitNot | IsPowerOfTwo => {
                let term = operands.term(store, base)?;
                match operator {
                    Abs => store.abs(term)?.into(),
                    BitNot => store.bitwise_not(term)?.into(),
                    _ => store.is_power_of_two(term)?.into(),
                }
            }
        };
        Ok(self.operands.replace(&self.core.store, base, result)?)
    }

    /// The first operand that is no index, if the operator has the right number of them.
    #[inline]
    pub fn first_argument(&mut self, operator: Operator, base: usize, at: Position) -> Read<usize> {
        let first = base + usize::from(operator.is_indexed());
        let ((least, more), given) = (operator.arity(), self.operands.len() - first);
        if given < least || given > least && !more {
            return Err(self.wrong_count(at, operator.name(), (least, more), given));
        }
        Ok(first)
    }

    #[inline]
    pub fn check_operands(&mut self, operator: Operator, base: usize, at: Position) -> Read<()> {
        let first = self.first_argument(operator, base, at)?;
        for it in first..self.operands.len() {
            let wanted = match operator {
                And | Or | Not | Implies | Xor => Sort::Bool,
                Ite if it == first => Sort::Bool,
                Ite => self.operands.sort(first + 1),
                Equal | Distinct => self.operands.sort(first),
                _ => Sort::Int,
            };
            if self.operands.sort(it) != wanted {
                #[cfg(feature = "compat")]
                if matches!(operator, Add | Subtract | Multiply | AtMost | Less | AtLeast | Greater)
                {
                    return Ok(self.count_truths(base)?);
                }
                return Err(self.wrong_type(at, operator.name(), it, sort_name(wanted)));
            }
        }
        Ok(())
    }

    #[cold]
    pub fn wrong_count(
        &mut self,
        at: Position,
        name: &[u8],
        arity: Arity,
        given: usize,
    ) -> Failure {
        let (least, more) = arity;
        let bound: &[u8] = if more { b"at least " } else { b"" };
        let plural: &[u8] = if least == 1 { b"" } else { b"s" };
        let parts = [name, bound, &digits(least as u64), plural, &digits(given as u64)];
        self.lexer.fail_at(at, "`%` takes %% argument%, but has %", &parts)
    }

    /// The operand as text for a message; nothing past a limit.
    #[cold]
    pub fn describe(&mut self, operand: usize) -> List<'a, u8> {
        let mut text = List::new(self.core.cx());
        if let Ok(expr) = self.operands.expr(&mut self.core.store, operand) {
            let names = |var| self.core.constants.name(var).or_else(|| self.locals.name_of(var));
            _ = self.core.store.print(expr, &names, &mut text);
        }
        text
    }

    /// A gap, whose template starts with the operator and two of its operands.
    #[cold]
    pub fn refuse(
        &mut self,
        at: Position,
        template: &str,
        name: &[u8],
        pair: [usize; 2],
    ) -> Res<Term> {
        let gap = self.gap(crate::formula::Type::of(Sort::Int), at, &|reader| {
            let [left, right] = pair.map(|operand| reader.describe(operand));
            reader.lexer.fail_at(at, template, &[name, &left, &right]);
        });
        Ok(gap?.term())
    }

    /// The product, if a factor folds to constants, the assertions fix it, or any product will do.
    pub fn linear_product(&mut self, left: Term, right: Term) -> Res<Option<Term>> {
        let product = self.core.store.multiply(left, right)?;
        #[cfg(feature = "compat")]
        for (factor, other) in [(left, right), (right, left)] {
            if product.is_none()
                && let Some(value) = self.fixed_value(factor)?
            {
                return self.core.store.affine(&value, other, &Int::ZERO).map(Some);
            }
        }
        #[cfg(feature = "theories")]
        if product.is_none() && self.takes_products() {
            return self.core.store.product(left, right).map(Some);
        }
        Ok(product)
    }

    /// The value of an operand that folds to a constant, or that the assertions fix.
    pub fn constant_operand(&mut self, operand: usize) -> Res<Option<Int<'a>>> {
        let linear = self.operands.linear(&self.core.store, operand)?;
        #[cfg(feature = "compat")]
        if !linear.monomials.is_empty() {
            let term = self.core.store.term(&linear)?;
            return self.fixed_value(term);
        }
        Ok(linear.monomials.is_empty().then_some(linear.constant))
    }

    fn multiply(&mut self, base: usize, at: Position) -> Read<()> {
        let (store, operands) = (&mut self.core.store, &mut self.operands);
        let (mut factor, mut unknowns) = (Int::ONE, 0);
        for it in base..operands.len() {
            match operands.number(it) {
                Some(number) => factor = factor.mul(number, store.cx())?,
                None => unknowns += 1,
            }
        }
        if unknowns == 0 || factor.is_zero() {
            operands.truncate(base);
            return Ok(operands.push_number(factor)?);
        }
        if unknowns > 1 {
            let product = self.multiply_unknowns(base, at)?;
            self.operands.replace(&self.core.store, base, product.into())?;
        } else {
            for it in base..operands.len() {
                if operands.number(it).is_some() {
                    operands.take_number(it);
                }
            }
            operands.add(base)?;
        }
        Ok(self.operands.scale(&mut self.core.store, &factor)?)
    }

    /// The product of the operands that are not plainly numbers.
    fn multiply_unknowns(&mut self, base: usize, at: Position) -> Res<Term> {
        let (mut product, mut unknown) = (self.core.store.number(&Int::ONE)?, base);
        for it in base..self.operands.len() {
            if self.operands.number(it).is_some() {
                continue;
            }
            let factor = self.operands.term(&mut self.core.store, it)?;
            let Some(next) = self.linear_product(product, factor)? else {
                let template = "`(% % %)` is non-linear: all factors but one must be constant";
                return self.refuse(at, template, b"*", [unknown, it]);
            };
            if self.core.store.as_number(product).is_some() {
                unknown = it;
            }
            product = next;
        }
        Ok(product)
    }

    /// `div` or `mod` of the operands from `base` on.
    pub fn divide(&mut self, operator: Operator, base: usize, at: Position) -> Res<Term> {
        let mut result = self.operands.term(&mut self.core.store, base)?;
        for it in base + 1..self.operands.len() {
            let divisor = self.constant_operand(it)?;
            let Some(divisor) = divisor.as_ref().filter(|divisor| !divisor.is_zero()) else {
                #[cfg(feature = "theories")]
                if self.takes_products() {
                    use crate::formula::{Head, Op, Type};
                    let op = if operator == Div { Op::Divide } else { Op::Remainder };
                    let args = [result.into(), self.operands.expr(&mut self.core.store, it)?];
                    result = self.core.store.operate(Head::new(op, Type::INT), &args)?.term();
                    continue;
                }
                let template = match divisor {
                    Some(_) => "`(% % %)` is a division by zero",
                    None => "`(% % %)` is non-linear: the divisor must be constant",
                };
                return self.refuse(at, template, operator.name(), [base, it]);
            };
            result = match operator {
                Div => self.core.store.div(result, divisor)?,
                _ => self.core.store.modulo(result, divisor)?,
            };
        }
        Ok(result)
    }

    fn fold_bits(&mut self, op: BitOp, base: usize) -> Res<Term> {
        let (store, operands) = (&mut self.core.store, &self.operands);
        (base + 1..operands.len()).try_fold(operands.term(store, base)?, |left, it| {
            let right = operands.term(store, it)?;
            store.bitwise(op, left, right)
        })
    }

    /// Relates each operand to the one before it, or for `distinct` to all before it.
    fn chain(&mut self, operator: Operator, base: usize) -> Res<Formula> {
        if self.operands.len() == base + 2 {
            return self.relate(operator, base, base + 1);
        }
        let mut parts = List::new(self.core.cx());
        for right in base + 1..self.operands.len() {
            for left in if operator == Distinct { base } else { right - 1 }..right {
                parts.push(self.relate(operator, left, right)?)?;
            }
        }
        self.core.store.and(&parts)
    }

    fn relate(&mut self, operator: Operator, left: usize, right: usize) -> Res<Formula> {
        let (store, operands) = (&mut self.core.store, &self.operands);
        store.cx().burn(1)?;
        let holds = match operator {
            AtMost | Greater => store.nonpositive(operands.difference(store, left, right)?),
            AtLeast | Less => store.nonpositive(operands.difference(store, right, left)?),
            _ if operands.sort(left) == Sort::Bool => {
                store.iff(operands.formula(left), operands.formula(right))
            }
            _ => store.vanishes(operands.difference(store, left, right)?),
        };
        Ok(holds?.negate_if(matches!(operator, Greater | Less | Distinct)))
    }
}
