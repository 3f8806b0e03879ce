//! What is said of a term as soon as it is met. Each formula here is valid, or only constrains
//! constants that are fresh.

use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::{BitOp, Int};
use crate::formula::{Expr, Formula, Head, Linear, Node, Op, Store, Term, Type};
use crate::rewrite::products::expand;

/// The definition of a leaf or an application; `true` if it has none.
pub fn of_term(store: &mut Store<'_>, expr: Expr) -> Res<Formula> {
    let cx = store.cx();
    if let Node::Bitwise { op, left, right } = *store.node(expr) {
        return bits(store, expr.term(), op, [left, right]);
    }
    let Some(head) = store.head(expr) else { return Ok(Formula::TRUE) };
    match (head.op, store.args(expr)) {
        (Op::Choose, &[condition, then, otherwise]) => {
            choice(store, expr, condition.formula(), [then, otherwise])
        }
        (Op::Test, &[value]) => {
            let equation = is_made_by(store, value, head.symbol())?;
            store.iff(expr.formula(), equation)
        }
        (Op::Distinct, _) => injection(store, expr),
        (Op::Store, &[_, index, value]) => {
            let read = store.apply(store.select_head(expr)?, &[expr, index])?;
            store.same(read, value)
        }
        (Op::Construct, _) => {
            let mut parts = List::new(cx);
            for at in 0..store.args(expr).len() {
                let (selector, value) = (store.members(head.symbol())[at], store.args(expr)[at]);
                let field = Head::field(selector, head.ty, store.type_of(value));
                let field = store.apply(field, &[expr])?;
                parts.push(store.same(field, value)?)?;
            }
            store.and(&parts)
        }
        (Op::Multiply, _) => match expand(store, expr.term())? {
            Some(expanded) => store.same(expr, expanded.into()),
            None => Ok(Formula::TRUE),
        },
        (Op::Divide | Op::Remainder, &[dividend, divisor]) => division(store, dividend, divisor),
        (Op::Call, _) => super::reals::law(store, expr),
        _ => Ok(Formula::TRUE),
    }
}

fn choice(store: &mut Store<'_>, expr: Expr, condition: Formula, arms: [Expr; 2]) -> Res<Formula> {
    let (then, otherwise) = (store.same(expr, arms[0])?, store.same(expr, arms[1])?);
    let parts = [store.implies(condition, then)?, store.implies(!condition, otherwise)?];
    store.and(&parts)
}

/// Terms that differ have a function that numbers them.
fn injection(store: &mut Store<'_>, distinct: Expr) -> Res<Formula> {
    let (cx, members) = (store.cx(), List::from_slice(store.cx(), store.args(distinct))?);
    let ty = store.type_of(members[0]);
    let rank = store.fresh_symbol(Head::new(Op::Function, Type::INT), &[ty.0], &[])?;
    let mut ranks = List::new(cx);
    for (at, &member) in (0..).zip(&members) {
        let own = store.call(rank, &[member], Type::INT)?.term();
        ranks.push(store.has_value(own, &Int::from_i64(at, cx)?)?)?;
    }
    let ranks = store.and(&ranks)?;
    store.implies(distinct.formula(), ranks)
}

/// The laws hold only if the divisor is not zero.
fn division(store: &mut Store<'_>, dividend: Expr, divisor: Expr) -> Res<Formula> {
    let quotient = store.apply(Head::new(Op::Divide, Type::INT), &[dividend, divisor])?.term();
    let rest = store.apply(Head::new(Op::Remainder, Type::INT), &[dividend, divisor])?.term();
    let (dividend, divisor) = (dividend.term(), divisor.term());
    let whole = store.product(divisor, quotient)?;
    let total = store.add_scaled(whole, &Int::ONE, rest)?;
    let negated = store.affine(&Int::MINUS_ONE, divisor, &Int::ZERO)?;
    let laws = [store.equal(dividend, total)?, store.at_least(rest, &Int::ZERO)?];
    let mut parts = [Formula::TRUE; 2];
    for (part, size) in parts.iter_mut().zip([divisor, negated]) {
        let laws = [laws[0], laws[1], store.lt(rest, size)?];
        let (is_size, laws) = (store.at_least(size, &Int::ONE)?, store.and(&laws)?);
        *part = store.implies(is_size, laws)?;
    }
    let [quotients, remainders] =
        [Op::Divide, Op::Remainder].map(|op| unnest(store, op, [dividend, divisor]));
    store.and(&[parts[0], parts[1], quotients?, remainders?])
}

/// `x`, `a` and `y`, if the term is `(op x a) + y`.
fn outermost(store: &mut Store<'_>, term: Term, op: Op) -> Res<Option<[Term; 3]>> {
    let mut rest = store.linear(term)?;
    let units = rest.monomials.iter().filter(|it| it.coefficient.is_one()).map(|it| it.leaf);
    let Some(inner) = units.rev().find(|&it| store.op(it) == Some(op)) else { return Ok(None) };
    let (_, [x, a]) = store.as_product(inner).ok_or(Stop::Internal)?;
    rest.remove(inner);
    Ok(Some([x, a, store.term(&rest)?]))
}

/// For positive divisors, `(x div a + y) div b` is `(x + y·a) div (a·b)`, and `(x mod a + y) mod b`
/// is `(x + y) mod b` if `b` divides `a`. Lemmas find these too, but slowly.
fn unnest(store: &mut Store<'_>, op: Op, [dividend, b]: [Term; 2]) -> Res<Formula> {
    let Some([x, a, y]) = outermost(store, dividend, op)? else { return Ok(Formula::TRUE) };
    let apply = |store: &mut Store<'_>, operands: [Term; 2]| {
        store.operate(Head::new(op, Type::INT), &operands.map(Expr::from)).map(Expr::term)
    };
    let (shift, below, holds) = if op == Op::Divide {
        (store.product(y, a)?, store.product(a, b)?, Formula::TRUE)
    } else {
        let rest = apply(store, [a, b])?;
        (y, b, store.has_value(rest, &Int::ZERO)?)
    };
    let above = store.add_scaled(x, &Int::ONE, shift)?;
    let Some((above, below)) = expand(store, above)?.zip(expand(store, below)?) else {
        return Ok(Formula::TRUE);
    };
    let (nested, flat) = (apply(store, [dividend, b])?, apply(store, [above, below])?);
    let [a, b] = [a, b].map(|it| store.at_least(it, &Int::ONE));
    let same = store.equal(nested, flat)?;
    store.or(&[!a?, !b?, !holds, same])
}

/// Bounds where an operand is not negative. Values are settled point by point.
fn bits(store: &mut Store<'_>, result: Term, op: BitOp, sides: [Term; 2]) -> Res<Formula> {
    let natural = [store.at_least(sides[0], &Int::ZERO)?, store.at_least(sides[1], &Int::ZERO)?];
    let is_natural = store.at_least(result, &Int::ZERO)?;
    if op == BitOp::And {
        let mut parts = natural;
        for (part, side) in parts.iter_mut().zip(sides) {
            let within = [is_natural, store.le(result, side)?];
            let within = store.and(&within)?;
            *part = store.implies(*part, within)?;
        }
        return store.and(&parts);
    }
    let sum = store.add_scaled(sides[0], &Int::ONE, sides[1])?;
    let within = [is_natural, store.le(result, sum)?];
    let within = store.and(&within)?;
    store.or(&[!natural[0], !natural[1], within])
}

/// What follows if a `∀`, a `distinct` or an equation of arrays is false: fresh constants show it.
pub fn of_denial(store: &mut Store<'_>, universal: Formula) -> Res<Formula> {
    if store.is_quantifier(universal.into()) {
        let (it, mut pairs) = (store.universal(universal.into())?, List::new(store.cx()));
        for &var in &it.vars {
            pairs.push((var, store.fresh_variable(store.type_of(var))?))?;
        }
        let instance = store.instantiate(it.body.into(), &pairs)?.formula();
        return store.or(&[universal, !instance]);
    }
    if store.op(universal) == Some(Op::Distinct) {
        let members = List::from_slice(store.cx(), store.args(universal))?;
        let (witness, mut count) =
            (store.fresh_variable(store.type_of(members[0]))?, Linear::zero(store.cx()));
        for &member in &members {
            let meets = store.same(member, witness)?;
            let meets = store.indicator(meets)?;
            store.accumulate(&mut count, &Int::ONE, meets)?;
        }
        let count = store.finish_sum(count)?;
        let collide = !store.at_most(count, &Int::ONE)?;
        return store.or(&[universal, collide]);
    }
    let &[left, right] = store.args(universal) else { return Err(Stop::Internal) };
    let (index, _) = store.as_array(store.type_of(left)).ok_or(Stop::Internal)?;
    let (index, select) = (store.fresh_variable(index)?, store.select_head(left)?);
    let reads = (store.apply(select, &[left, index])?, store.apply(select, &[right, index])?);
    let agree = store.same(reads.0, reads.1)?;
    store.or(&[universal, !agree])
}

/// That a constructor makes the value, from the value's own fields.
pub fn is_made_by(store: &mut Store<'_>, value: Expr, constructor: Expr) -> Res<Formula> {
    let (ty, mut fields) = (store.type_of(value), List::new(store.cx()));
    for (at, &field) in store.field_types(constructor, ty)?.iter().enumerate() {
        let head = Head::field(store.members(constructor)[at], ty, field);
        fields.push(store.operate(head, &[value])?)?;
    }
    let made = store.apply(Head::with(Op::Construct, constructor, ty), &fields)?;
    store.same(value, made)
}
