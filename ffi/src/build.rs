//! Building terms.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use residua::{Error, Solver, Term};

use crate::call::{Outcome, residua_solver};
use crate::pointers::{array, bytes, meaning, utf8};
use crate::term::{SORTS, build, residua_sort, residua_term, terms};

/// A coefficient times a term.
#[repr(C)]
pub struct residua_monomial {
    pub coefficient: i64,
    pub term: residua_term,
}

/// The monomials of an array, none of which is poisoned.
///
/// # Safety
/// As for [`array`].
unsafe fn pairs<'a>(
    start: *const residua_monomial,
    count: usize,
) -> Outcome<impl Iterator<Item = (i64, Term)> + 'a> {
    // SAFETY: the caller's promise.
    let monomials = unsafe { array(start, count) }?;
    monomials.iter().try_for_each(|it| it.term.get().map(drop))?;
    Ok(monomials.iter().map(|it| (it.coefficient, Term::from_bits(it.term.bits))))
}

fn unary(
    solver: Option<&residua_solver>,
    name: &'static str,
    term: residua_term,
    make: fn(&mut Solver<'static>, Term) -> Result<Term, Error>,
) -> residua_term {
    build(solver, name, |solver| Ok(make(solver, term.get()?)?))
}

fn binary(
    solver: Option<&residua_solver>,
    name: &'static str,
    left: residua_term,
    right: residua_term,
    make: fn(&mut Solver<'static>, Term, Term) -> Result<Term, Error>,
) -> residua_term {
    build(solver, name, |solver| Ok(make(solver, left.get()?, right.get()?)?))
}

/// A new constant. Scripts see it by its name, which is copied and hides an older equal one.
/// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_declare(
    solver: Option<&residua_solver>,
    name: *const c_char,
    sort: MaybeUninit<residua_sort>,
) -> residua_term {
    build(solver, "term_declare", |solver| {
        // SAFETY: the caller's promise.
        let name = unsafe { utf8(name) }?;
        Ok(solver.declare(name, meaning(sort, SORTS)?)?)
    })
}

/// A new variable with no name, for a quantifier to bind. Left unbound, it acts as a constant.
/// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_variable(
    solver: Option<&residua_solver>,
    sort: MaybeUninit<residua_sort>,
) -> residua_term {
    build(solver, "term_variable", |solver| Ok(solver.variable(meaning(sort, SORTS)?)?))
}

/// `true` or `false`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_bool(solver: Option<&residua_solver>, value: bool) -> residua_term {
    build(solver, "term_bool", |solver| Ok(solver.bool(value)?))
}

/// A number.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_int(solver: Option<&residua_solver>, value: i64) -> residua_term {
    build(solver, "term_int", |solver| Ok(solver.int(value)?))
}

/// A number of any size, from digits with an optional `-`. Fails with RESIDUA_ERROR_BAD_NUMERAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_decimal(
    solver: Option<&residua_solver>,
    text: *const c_char,
) -> residua_term {
    build(solver, "term_decimal", |solver| {
        // SAFETY: the caller's promise.
        let text = unsafe { bytes(text) }?;
        Ok(solver.decimal(str::from_utf8(text).map_err(|_| Error::BadNumeral)?)?)
    })
}

/// `constant` plus the sum of the monomials.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_linear(
    solver: Option<&residua_solver>,
    monomials: *const residua_monomial,
    count: usize,
    constant: i64,
) -> residua_term {
    build(solver, "term_linear", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.linear_from(unsafe { pairs(monomials, count) }?, constant)?)
    })
}

/// The sum of the coefficients of those monomials whose term, a formula, holds. Compare it with a
/// number for a cardinality or a weighted constraint. Needs the feature `optimize`.
#[cfg(feature = "optimize")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_tally(
    solver: Option<&residua_solver>,
    monomials: *const residua_monomial,
    count: usize,
) -> residua_term {
    // SAFETY: the caller's promise.
    build(solver, "term_tally", |solver| Ok(solver.tally(unsafe { pairs(monomials, count) }?)?))
}

/// An equal term for people to read, under the limits. In a formula, no part follows from the
/// rest; in an integer term, div and mod are cancelled and combined. Needs the feature `compat`.
#[cfg(feature = "compat")]
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_simplify(
    solver: Option<&residua_solver>,
    formula: residua_term,
) -> residua_term {
    unary(solver, "term_simplify", formula, Solver::simplify)
}

/// `left + right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_add(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_add", left, right, Solver::add)
}

/// `left - right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_sub(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_sub", left, right, Solver::sub)
}

/// `-term`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_neg(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_term {
    unary(solver, "term_neg", term, Solver::neg)
}

/// `factor * term`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_scale(
    solver: Option<&residua_solver>,
    factor: i64,
    term: residua_term,
) -> residua_term {
    build(solver, "term_scale", |solver| Ok(solver.scale(factor, term.get()?)?))
}

/// `left * right`. One must fold to a constant, or to an `ite` of constants.
/// Fails with RESIDUA_ERROR_NOT_LINEAR.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_mul(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_mul", left, right, Solver::mul)
}

/// Euclidean division, as in SMT-LIB and unlike C's `/`. The divisor must fold to a constant.
/// Fails with RESIDUA_ERROR_NOT_LINEAR or RESIDUA_ERROR_DIVISION_BY_ZERO.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_div(
    solver: Option<&residua_solver>,
    dividend: residua_term,
    by: residua_term,
) -> residua_term {
    binary(solver, "term_div", dividend, by, Solver::div)
}

/// The remainder of residua_term_div, which is never negative. It fails in the same ways.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_modulo(
    solver: Option<&residua_solver>,
    dividend: residua_term,
    by: residua_term,
) -> residua_term {
    binary(solver, "term_modulo", dividend, by, Solver::modulo)
}

/// Whether residua_term_modulo is zero. It fails in the same ways.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_divisible(
    solver: Option<&residua_solver>,
    dividend: residua_term,
    by: residua_term,
) -> residua_term {
    binary(solver, "term_divisible", dividend, by, Solver::divisible)
}

/// The absolute value.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_abs(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_term {
    unary(solver, "term_abs", term, Solver::abs)
}

/// `then` if `condition` holds, else `otherwise`. The two have one sort, either.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_ite(
    solver: Option<&residua_solver>,
    condition: residua_term,
    then: residua_term,
    otherwise: residua_term,
) -> residua_term {
    build(solver, "term_ite", |solver| {
        Ok(solver.ite(condition.get()?, then.get()?, otherwise.get()?)?)
    })
}

/// `left == right`, for two integers or two formulas.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_eq(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_eq", left, right, Solver::eq)
}

/// `left != right`, for two integers or two formulas.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_ne(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_ne", left, right, Solver::ne)
}

/// `left <= right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_le(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_le", left, right, Solver::le)
}

/// `left < right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_lt(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_lt", left, right, Solver::lt)
}

/// `left >= right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_ge(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_ge", left, right, Solver::ge)
}

/// `left > right`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_gt(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_gt", left, right, Solver::gt)
}

/// The negation.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_not(
    solver: Option<&residua_solver>,
    formula: residua_term,
) -> residua_term {
    unary(solver, "term_not", formula, Solver::not)
}

/// The conjunction; `true` if there are no parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_and(
    solver: Option<&residua_solver>,
    parts: *const residua_term,
    count: usize,
) -> residua_term {
    // SAFETY: the caller's promise.
    build(solver, "term_and", |solver| Ok(solver.and(unsafe { terms(parts, count) }?)?))
}

/// The disjunction; `false` if there are no parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_or(
    solver: Option<&residua_solver>,
    parts: *const residua_term,
    count: usize,
) -> residua_term {
    // SAFETY: the caller's promise.
    build(solver, "term_or", |solver| Ok(solver.or(unsafe { terms(parts, count) }?)?))
}

/// Whether `conclusion` holds if `premise` does.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_implies(
    solver: Option<&residua_solver>,
    premise: residua_term,
    conclusion: residua_term,
) -> residua_term {
    binary(solver, "term_implies", premise, conclusion, Solver::implies)
}

/// Whether `body` holds for some values of the variables, which come from residua_term_variable
/// or residua_term_declare. Fails with RESIDUA_ERROR_NOT_VARIABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_exists(
    solver: Option<&residua_solver>,
    variables: *const residua_term,
    count: usize,
    body: residua_term,
) -> residua_term {
    build(solver, "term_exists", |solver| {
        // SAFETY: the caller's promise.
        let variables = unsafe { terms(variables, count) }?;
        Ok(solver.exists(variables, body.get()?)?)
    })
}

/// Whether `body` holds for all values of the variables, as for residua_term_exists.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_forall(
    solver: Option<&residua_solver>,
    variables: *const residua_term,
    count: usize,
    body: residua_term,
) -> residua_term {
    build(solver, "term_forall", |solver| {
        // SAFETY: the caller's promise.
        let variables = unsafe { terms(variables, count) }?;
        Ok(solver.forall(variables, body.get()?)?)
    })
}

/// Bitwise and, of integers in two's complement with endless sign bits.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_bit_and(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_bit_and", left, right, Solver::bit_and)
}

/// Bitwise or, as for residua_term_bit_and.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_bit_or(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_bit_or", left, right, Solver::bit_or)
}

/// Bitwise exclusive or, as for residua_term_bit_and.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_bit_xor(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    binary(solver, "term_bit_xor", left, right, Solver::bit_xor)
}

/// Every bit flipped: `-1 - term`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_bit_not(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_term {
    unary(solver, "term_bit_not", term, Solver::bit_not)
}

/// `(_ iand width)`: bitwise and, of the lowest `width` bits only.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_iand(
    solver: Option<&residua_solver>,
    width: u32,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    build(solver, "term_iand", |solver| Ok(solver.iand(width, left.get()?, right.get()?)?))
}

/// Whether the term is one of 1, 2, 4, 8 and so on.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_is_power_of_two(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_term {
    unary(solver, "term_is_power_of_two", term, Solver::is_power_of_two)
}

/// An equivalent formula with no quantifier, found under the limits. The assertions play no part.
/// A bitwise operator on a quantified variable gives RESIDUA_LIMIT_INCOMPLETE. Needs the feature
/// `search`.
#[cfg(feature = "search")]
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_eliminate_quantifiers(
    solver: Option<&residua_solver>,
    formula: residua_term,
) -> residua_term {
    unary(solver, "term_eliminate_quantifiers", formula, Solver::eliminate_quantifiers)
}
