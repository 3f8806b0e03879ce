//! The operators. Arithmetic is exact, and a quotient rounds toward zero.

use core::cmp::Ordering;

use super::scope::{Scope, Value};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::{BitOp, Int};
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::Packed;
use crate::formula::{Formula, Linear, Node, Term};
use crate::spec::diagnostic::{Outcome, fail};
use crate::spec::model::{Harm, Type};
use crate::spec::syntax::Id;

/// Of any value. A product of four of the widest types takes half.
const MOST_BITS: usize = 512;
/// For a shift by an index, whose powers of two come from a table.
const MOST_INDEXED_SHIFT: i128 = 63;

impl<'s> Scope<'_, '_, 's, '_> {
    pub fn prefix(&mut self, operator: &str, operand: Id) -> Outcome<Value<'s>> {
        if operator == "!" {
            return self
                .typed(operand, Type::Bool)
                .map(|it| it.with(!it.expr.formula(), Type::Bool));
        }
        let value = self.typed(operand, Type::Int)?;
        Ok(value.with(
            self.terms.affine(-1, value.expr.term(), -i128::from(operator == "~"))?,
            Type::Int,
        ))
    }

    pub fn chain(&mut self, first: Id, links: &[(&'s str, Id)]) -> Outcome<Value<'s>> {
        match links[0].0 {
            "&&" | "||" => self.junction(first, links),
            "<" | "<=" | ">" | ">=" | "==" | "!=" => self.comparisons(first, links),
            "+" | "-" => self.summands(first, links),
            _ => links.iter().try_fold(self.typed(first, Type::Int)?, |left, &(operator, id)| {
                let right = self.typed(id, Type::Int)?;
                let mut value = self.merge(left, right, None)?;
                let term = self.operate(&mut value, operator, right, self.place(id))?;
                let term = self.terms.store.flat(term)?;
                if self
                    .terms
                    .ranges
                    .of(self.terms.store, term)?
                    .magnitude_bits()
                    .is_none_or(|it| it > MOST_BITS)
                {
                    fail!(
                        self.reporter,
                        operator,
                        "this can be too large: the limit is {MOST_BITS} bits"
                    );
                }
                Ok(value.with(term, Type::Int))
            }),
        }
    }

    fn summands(&mut self, first: Id, links: &[(&'s str, Id)]) -> Outcome<Value<'s>> {
        let (mut value, mut sum) =
            (Value::plain(Formula::TRUE, Type::Int), Linear::zero(self.terms.cx()));
        for &(operator, id) in [("+", first)].iter().chain(links) {
            let summand = self.typed(id, Type::Int)?;
            let sign = if operator == "+" { Int::ONE } else { Int::MINUS_ONE };
            self.terms.store.accumulate(&mut sum, &sign, summand.expr.term())?;
            value = self.merge(value, summand, None)?;
        }
        self.terms.store.flatten(&mut sum)?;
        Ok(value.with(self.terms.store.term(&sum)?, Type::Int))
    }

    fn junction(&mut self, first: Id, links: &[(&'s str, Id)]) -> Outcome<Value<'s>> {
        let (is_or, cx) = (links[0].0 == "||", self.terms.cx());
        let mut operands = List::new(cx);
        for id in [first].into_iter().chain(links.iter().map(|it| it.1)) {
            operands.push(self.typed(id, Type::Bool)?)?;
        }
        // From the right, so that each operand guards all that follow it.
        let mut value = Value::plain(Formula::TRUE, Type::Bool);
        for &operand in operands.iter().rev() {
            let goes_on = operand.with(operand.expr.formula().negate_if(is_or), Type::Bool);
            value = self.merge(operand, value, Some(goes_on))?;
        }
        let parts = List::collect(cx, operands.iter().map(|it| it.expr.formula()))?;
        Ok(value.with(self.terms.store.junction(&parts, is_or)?, Type::Bool))
    }

    fn comparisons(&mut self, first: Id, links: &[(&'s str, Id)]) -> Outcome<Value<'s>> {
        let mut left = self.expression(first)?;
        let (mut value, mut parts) = (left, List::new(self.terms.cx()));
        for &(operator, id) in links {
            let right = self.typed(id, left.ty)?;
            let (a, b, store) = (left.expr.term(), right.expr.term(), &mut *self.terms.store);
            parts.push(match (operator, left.ty) {
                ("==" | "!=", Type::Bool) => store.same(left.expr, right.expr)?.negate_if(operator == "!="),
                (_, Type::Bool) => fail!(self.reporter, operator, "Booleans have no order"; "for implication, write `->`"),
                ("<", _) => store.lt(a, b)?,
                ("<=", _) => store.le(a, b)?,
                (">", _) => store.lt(b, a)?,
                (">=", _) => store.le(b, a)?,
                _ => self.equal(a, b)?.negate_if(operator == "!="),
            })?;
            (value, left) = (self.merge(value, right, None)?, right);
        }
        Ok(value.with(self.terms.store.and(&parts)?, Type::Bool))
    }

    /// Whether a remainder is zero does not depend on its sign, so that stays a plain congruence.
    fn equal(&mut self, left: Term, right: Term) -> Res<Formula> {
        let formula = self.terms.store.equal(left, right)?;
        let store = &*self.terms.store;
        let Some(atom) = store.as_atom(formula).filter(|it| it.constant.is_zero()) else {
            return Ok(formula);
        };
        let form = atom.form;
        let Node::Ite { then, otherwise, .. } = *store.node(form) else { return Ok(formula) };
        for branch in [then, otherwise] {
            let (dividend, divisor) = match (
                self.terms.store.node(branch).clone(),
                Applied::of(self.terms.store, branch),
            ) {
                (Node::Mod { dividend, divisor }, _) => {
                    (dividend, self.terms.store.number(&divisor)?)
                }
                (_, Some(Applied::Division { dividend, divisor, wants_quotient: false })) => {
                    (dividend, divisor)
                }
                _ => continue,
            };
            if self.truncate(dividend, divisor, false)? == form {
                return self.terms.store.has_value(branch, &Int::ZERO);
            }
        }
        Ok(formula)
    }

    /// `value` is the left operand, and takes the faults.
    fn operate(
        &mut self,
        value: &mut Value<'s>,
        operator: &'s str,
        right: Value<'s>,
        place: &'s str,
    ) -> Outcome<Term> {
        let (a, b) = (value.expr.term(), right.expr.term());
        Ok(match operator {
            "*" => self.terms.mul(a, b)?,
            "&" => self.mask(a, b)?,
            "|" => self.terms.store.bitwise(BitOp::Or, a, b)?,
            "^" => self.terms.store.bitwise(BitOp::Xor, a, b)?,
            "<<" => self.power(right, place).and_then(|power| Ok(self.terms.mul(a, power)?))?,
            ">>" => self
                .power(right, place)
                .and_then(|power| Ok(self.terms.divide(a, power, true)?))?,
            _ => {
                let is_zero = self.terms.store.has_value(b, &Int::ZERO)?;
                self.demand(value, !is_zero, place, Harm::ZeroDivisor)?;
                self.truncate(a, b, operator == "/")?
            }
        })
    }

    /// The low bits are a remainder, which the solver knows more about.
    fn mask(&mut self, left: Term, right: Term) -> Res<Term> {
        for (value, mask) in [(left, right), (right, left)] {
            if let Some(mask @ 0..) = self.terms.as_number(mask)
                && (mask + 1).count_ones() == 1
            {
                return self.terms.store.modulo(value, &self.terms.int(mask + 1)?);
            }
        }
        self.terms.store.bitwise(BitOp::And, left, right)
    }

    /// Two to the power of a shift's count.
    fn power(&mut self, count: Value<'s>, place: &'s str) -> Outcome<Term> {
        if let Some(name) = count.uses.field {
            fail!(self.reporter, name, "a shift takes a constant, and `{name}` is not one"; "choose among shifts with `?:`, or multiply");
        }
        let (low, high) = self.terms.ends(count.expr.term()).unwrap_or((-1, -1));
        let most = if low == high { MOST_BITS as i128 } else { MOST_INDEXED_SHIFT };
        if low < 0 || high > most {
            fail!(self.reporter, place, "this shift must be from 0 to {most}");
        }
        if low == high {
            return Ok(self
                .terms
                .store
                .number(&Int::power_of_two(low as usize, self.terms.cx())?)?);
        }
        let powers = List::collect(self.terms.cx(), (0..=high).map(|it| Packed(1 << it)))?;
        Ok(self.terms.table(&powers, count.expr.term())?)
    }

    /// `then` where the term is negative, and otherwise `otherwise`.
    fn if_negative(&mut self, term: Term, then: Term, otherwise: Term) -> Res<Term> {
        // At zero, the callers' branches agree.
        if self.terms.sign(term, false)? == Some(Ordering::Less) {
            return Ok(then);
        }
        let is_negative = self.terms.at_most(term, -1)?;
        self.terms.store.ite(is_negative, then, otherwise)
    }

    /// The quotient or the remainder, as in C. Where the divisor is zero, it is some value.
    fn truncate(&mut self, dividend: Term, divisor: Term, wants_quotient: bool) -> Res<Term> {
        let (size, negated) = (self.terms.abs(divisor)?, self.terms.affine(-1, dividend, 0)?);
        if !wants_quotient {
            let turned = self.terms.divide(negated, size, false)?;
            let (turned, plain) =
                (self.terms.affine(-1, turned, 0)?, self.terms.divide(dividend, size, false)?);
            return self.if_negative(dividend, turned, plain);
        }
        let quotient = match self.terms.as_number(size) {
            Some(number @ 1..) => {
                let raised = self.terms.affine(1, dividend, number - 1)?;
                let raised = self.if_negative(dividend, raised, dividend)?;
                self.terms.divide(raised, size, true)?
            }
            _ => {
                let whole = self.terms.abs(dividend)?;
                let quotient = self.terms.divide(whole, size, true)?;
                let turned = self.terms.affine(-1, quotient, 0)?;
                self.if_negative(dividend, turned, quotient)?
            }
        };
        let turned = self.terms.affine(-1, quotient, 0)?;
        self.if_negative(divisor, turned, quotient)
    }
}
