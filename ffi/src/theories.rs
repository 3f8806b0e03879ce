//! Sorts, functions, arrays, datatypes and products.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use residua::{Function, Part, Term, Type};

use self::residua_part_kind::*;
use crate::call::{Outcome, attempt, command, residua_solver};
use crate::numbered::Numbered;
use crate::pointers::{array, array_mut, meaning, utf8};
use crate::status::residua_status::{self, *};
use crate::term::{build, residua_term, terms};

/// A sort of any theory, or poison. It lives and fails as a term does.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct residua_type {
    pub bits: u64,
}

/// A declared function, a constructor or a selector, or poison. It lives and fails as a term does.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct residua_function {
    pub bits: u64,
}

/// What a line in the description of datatypes starts.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_part_kind {
    RESIDUA_PART_DATATYPE = 0,
    RESIDUA_PART_CONSTRUCTOR = 1,
    RESIDUA_PART_FIELD = 2,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_part_kind {}

/// One line in the description of datatypes. Each belongs to the last one of the kind above it.
#[repr(C)]
pub struct residua_part {
    pub kind: MaybeUninit<residua_part_kind>,
    pub name: *const c_char,
    /// Read only for a field.
    pub sort: residua_type,
}

/// Terms whose instances together call for an instance of a quantifier.
#[repr(C)]
pub struct residua_pattern {
    pub terms: *const residua_term,
    pub count: usize,
}

fn unpoisoned(bits: u64) -> Outcome<u64> {
    residua_term { bits }.get().map(Term::to_bits)
}

/// # Safety
/// As for [`array`].
unsafe fn types<'t>(first: *const residua_type, count: usize) -> Outcome<&'t [Type]> {
    // SAFETY: the caller's promise; both types have the layout of their bits.
    let all = unsafe { array(first.cast::<Type>(), count) }?;
    all.iter().try_for_each(|ty| unpoisoned(ty.to_bits()).map(drop)).map(|()| all)
}

impl residua_type {
    fn get(self) -> Outcome<Type> {
        unpoisoned(self.bits).map(Type::from_bits)
    }

    fn of(made: Result<Type, residua_status>) -> Self {
        Self { bits: made.map_or_else(|status| status as u64, Type::to_bits) }
    }
}

impl residua_function {
    fn get(self) -> Outcome<Function> {
        unpoisoned(self.bits).map(Function::from_bits)
    }

    fn of(made: Result<Function, residua_status>) -> Self {
        Self { bits: made.map_or_else(|status| status as u64, Function::to_bits) }
    }
}

impl residua_part {
    /// # Safety
    /// As for [`utf8`], of the name.
    unsafe fn get<'n>(&self) -> Outcome<Part<'n>> {
        let kinds = [RESIDUA_PART_DATATYPE, RESIDUA_PART_CONSTRUCTOR, RESIDUA_PART_FIELD];
        // SAFETY: the caller's promise.
        let name = unsafe { utf8(self.name) }?;
        Ok(match meaning(self.kind, &kinds.map(|kind| (kind, kind)))? {
            RESIDUA_PART_DATATYPE => Part::Datatype(name),
            RESIDUA_PART_CONSTRUCTOR => Part::Constructor(name),
            RESIDUA_PART_FIELD => Part::Field(name, self.sort.get()?),
        })
    }
}

/// Has scripts read the sorts and operators of reals, bit-vectors, floats and strings as
/// uninterpreted. RESIDUA_UNSAT then still holds, and RESIDUA_SAT becomes RESIDUA_UNKNOWN if an
/// assertion uses one.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_abstract(
    solver: Option<&residua_solver>,
    on: bool,
) -> residua_status {
    command(solver, "solver_set_abstract", |solver| {
        solver.set_abstract(on);
        Ok(())
    })
}

/// Has a quantifier that has a pattern, or holds anything but arithmetic, get its instances by
/// matching alone, for axioms that may be false outside their patterns. Call it before making
/// quantifiers, as one of pure arithmetic otherwise loses its patterns.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_matching_only(
    solver: Option<&residua_solver>,
    on: bool,
) -> residua_status {
    command(solver, "solver_set_matching_only", |solver| {
        solver.set_matching_only(on);
        Ok(())
    })
}

/// The sort of formulas, in every solver.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_bool() -> residua_type {
    residua_type::of(Ok(Type::BOOL))
}

/// The sort of integers, in every solver.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_int() -> residua_type {
    residua_type::of(Ok(Type::INT))
}

/// In a field of residua_type_declare_datatypes, the datatype at this place among those that are
/// being declared.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_declared_at(place: u8) -> residua_type {
    residua_type::of(Ok(Type::declared_at(place)))
}

/// Why the sort is poisoned, or RESIDUA_OK.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_status(sort: residua_type) -> residua_status {
    sort.get().map_or_else(|failure| failure.status(), |_| RESIDUA_OK)
}

/// A new sort, of which nothing is known but that it has a value. Scripts see it by its name, as
/// they do functions and datatypes, unless the name is taken. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_type_declare(
    solver: Option<&residua_solver>,
    name: *const c_char,
) -> residua_type {
    residua_type::of(attempt(solver, "type_declare", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.declare_type(unsafe { utf8(name) }?)?)
    }))
}

/// The sort of arrays from `index` to `element`.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_array(
    solver: Option<&residua_solver>,
    index: residua_type,
    element: residua_type,
) -> residua_type {
    residua_type::of(attempt(solver, "type_array", |solver| {
        Ok(solver.array_type(index.get()?, element.get()?)?)
    }))
}

/// The sort of arrays with one or more indices. None is RESIDUA_ERROR_WRONG_SORT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_type_array_over(
    solver: Option<&residua_solver>,
    indices: *const residua_type,
    count: usize,
    element: residua_type,
) -> residua_type {
    residua_type::of(attempt(solver, "type_array_over", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.array_type_over(unsafe { types(indices, count) }?, element.get()?)?)
    }))
}

/// Declares datatypes that may hold each other, and writes their sorts, one for each
/// RESIDUA_PART_DATATYPE. Fails with RESIDUA_ERROR_BAD_ARGUMENT, or with RESIDUA_ERROR_BAD_DATATYPE
/// if a part is out of place or one of them has no value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_type_declare_datatypes(
    solver: Option<&residua_solver>,
    parts: *const residua_part,
    count: usize,
    sorts: *mut residua_type,
) -> residua_status {
    command(solver, "type_declare_datatypes", |solver| {
        // SAFETY: the caller's promise, for the array and for each name in it.
        let parts = unsafe { array(parts, count) }?.iter().map(|part| unsafe { part.get() });
        let mut datatypes = 0;
        for part in parts.clone() {
            datatypes += usize::from(matches!(part?, Part::Datatype(_)));
        }
        // SAFETY: the caller's promise.
        let mut sorts =
            unsafe { array_mut(sorts.cast::<MaybeUninit<residua_type>>(), datatypes) }?.iter_mut();
        let write = |ty| _ = sorts.next().map(|sort| sort.write(residua_type::of(Ok(ty))));
        Ok(solver.declare_datatypes(parts.flatten(), write)?)
    })
}

/// The sort of any term. residua_term_sort fails for one that is no integer and no formula.
#[unsafe(no_mangle)]
pub extern "C" fn residua_type_of(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_type {
    residua_type::of(attempt(solver, "type_of", |solver| Ok(solver.type_of(term.get()?)?)))
}

/// Why the function is poisoned, or RESIDUA_OK.
#[unsafe(no_mangle)]
pub extern "C" fn residua_function_status(function: residua_function) -> residua_status {
    function.get().map_or_else(|failure| failure.status(), |_| RESIDUA_OK)
}

/// A new function, of which nothing is known but its sorts. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_function_declare(
    solver: Option<&residua_solver>,
    name: *const c_char,
    domain: *const residua_type,
    count: usize,
    range: residua_type,
) -> residua_function {
    residua_function::of(attempt(solver, "function_declare", |solver| {
        // SAFETY: the caller's promise.
        let (name, domain) = unsafe { (utf8(name)?, types(domain, count)?) };
        Ok(solver.declare_function(name, domain, range.get()?)?)
    }))
}

/// Makes a declared function equal `body`, for all values of the distinct variables `parameters`. The
/// body may call it, and functions that are defined later. Fails with RESIDUA_ERROR_BAD_HANDLE if the
/// function has a definition, or was not declared in the innermost scope.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_function_define(
    solver: Option<&residua_solver>,
    function: residua_function,
    parameters: *const residua_term,
    count: usize,
    body: residua_term,
) -> residua_status {
    command(solver, "function_define", |solver| {
        // SAFETY: the caller's promise.
        let parameters = unsafe { terms(parameters, count) }?;
        Ok(solver.define_function(function.get()?, parameters, body.get()?)?)
    })
}

/// The constructor at this place in a datatype.
#[unsafe(no_mangle)]
pub extern "C" fn residua_function_constructor(
    solver: Option<&residua_solver>,
    datatype: residua_type,
    place: usize,
) -> residua_function {
    residua_function::of(attempt(solver, "function_constructor", |solver| {
        Ok(solver.constructor(datatype.get()?, place)?)
    }))
}

/// The selector of the field at this place in a constructor.
#[unsafe(no_mangle)]
pub extern "C" fn residua_function_selector(
    solver: Option<&residua_solver>,
    constructor: residua_function,
    place: usize,
) -> residua_function {
    residua_function::of(attempt(solver, "function_selector", |solver| {
        Ok(solver.selector(constructor.get()?, place)?)
    }))
}

/// Like residua_term_declare, for any sort.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_declare_typed(
    solver: Option<&residua_solver>,
    name: *const c_char,
    sort: residua_type,
) -> residua_term {
    build(solver, "term_declare_typed", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.declare_typed(unsafe { utf8(name) }?, sort.get()?)?)
    })
}

/// Like residua_term_variable, for any sort.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_variable_typed(
    solver: Option<&residua_solver>,
    sort: residua_type,
) -> residua_term {
    build(solver, "term_variable_typed", |solver| Ok(solver.variable_typed(sort.get()?)?))
}

/// A function, a constructor or a selector at these arguments. A wrong number of them is
/// RESIDUA_ERROR_WRONG_SORT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_apply(
    solver: Option<&residua_solver>,
    function: residua_function,
    arguments: *const residua_term,
    count: usize,
) -> residua_term {
    build(solver, "term_apply", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.apply(function.get()?, unsafe { terms(arguments, count) }?)?)
    })
}

/// The value with `field` in the place that the selector reads. What another constructor made stays
/// as it is.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_update_field(
    solver: Option<&residua_solver>,
    value: residua_term,
    selector: residua_function,
    field: residua_term,
) -> residua_term {
    build(solver, "term_update_field", |solver| {
        Ok(solver.update_field(value.get()?, selector.get()?, field.get()?)?)
    })
}

/// Whether this constructor made the value.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_is_made_by(
    solver: Option<&residua_solver>,
    value: residua_term,
    constructor: residua_function,
) -> residua_term {
    build(solver, "term_is_made_by", |solver| {
        Ok(solver.is_made_by(value.get()?, constructor.get()?)?)
    })
}

/// The element of an array at an index.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_select(
    solver: Option<&residua_solver>,
    array: residua_term,
    index: residua_term,
) -> residua_term {
    build(solver, "term_select", |solver| Ok(solver.select(array.get()?, index.get()?)?))
}

/// The array that has `value` at `index`, and is `array` elsewhere.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_store(
    solver: Option<&residua_solver>,
    array: residua_term,
    index: residua_term,
    value: residua_term,
) -> residua_term {
    build(solver, "term_store", |solver| {
        Ok(solver.store(array.get()?, index.get()?, value.get()?)?)
    })
}

/// Like residua_term_select, with a term for each of the array's indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_select_at(
    solver: Option<&residua_solver>,
    array: residua_term,
    indices: *const residua_term,
    count: usize,
) -> residua_term {
    build(solver, "term_select_at", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.select_at(array.get()?, unsafe { terms(indices, count) }?)?)
    })
}

/// Like residua_term_store, with a term for each of the array's indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_store_at(
    solver: Option<&residua_solver>,
    array: residua_term,
    indices: *const residua_term,
    count: usize,
    value: residua_term,
) -> residua_term {
    build(solver, "term_store_at", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.store_at(array.get()?, unsafe { terms(indices, count) }?, value.get()?)?)
    })
}

/// The array that has `body` at the indices `variables`, which are as for residua_term_exists. None,
/// or one twice, is RESIDUA_ERROR_WRONG_SORT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_lambda(
    solver: Option<&residua_solver>,
    variables: *const residua_term,
    count: usize,
    body: residua_term,
) -> residua_term {
    build(solver, "term_lambda", |solver| {
        // SAFETY: the caller's promise.
        Ok(solver.lambda(unsafe { terms(variables, count) }?, body.get()?)?)
    })
}

/// The array over `index` that has `value` everywhere.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_constant_array(
    solver: Option<&residua_solver>,
    index: residua_type,
    value: residua_term,
) -> residua_term {
    build(solver, "term_constant_array", |solver| {
        Ok(solver.constant_array(index.get()?, value.get()?)?)
    })
}

/// Like residua_term_mul, for any two integer terms.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_product(
    solver: Option<&residua_solver>,
    left: residua_term,
    right: residua_term,
) -> residua_term {
    build(solver, "term_product", |solver| Ok(solver.product(left.get()?, right.get()?)?))
}

/// `base` to the power of `exponent`, which the assertions are to bound. It has no value if that is
/// negative, or for zero to the power of zero; a check whose answer would rest on one is unknown.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_power(
    solver: Option<&residua_solver>,
    base: residua_term,
    exponent: residua_term,
) -> residua_term {
    build(solver, "term_power", |solver| Ok(solver.power(base.get()?, exponent.get()?)?))
}

/// Like residua_term_div, for any divisor. By zero, it is some function of the dividend.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_quotient(
    solver: Option<&residua_solver>,
    dividend: residua_term,
    by: residua_term,
) -> residua_term {
    build(solver, "term_quotient", |solver| Ok(solver.quotient(dividend.get()?, by.get()?)?))
}

/// Like residua_term_modulo, for any divisor. By zero, it is some function of the dividend, and
/// unrelated to residua_term_quotient.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_remainder(
    solver: Option<&residua_solver>,
    dividend: residua_term,
    by: residua_term,
) -> residua_term {
    build(solver, "term_remainder", |solver| Ok(solver.remainder(dividend.get()?, by.get()?)?))
}

/// Like residua_term_forall, with patterns. Each is a set of applications that together hold every
/// variable of the body; else RESIDUA_ERROR_BAD_PATTERN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_term_forall_matching(
    solver: Option<&residua_solver>,
    variables: *const residua_term,
    count: usize,
    body: residua_term,
    patterns: *const residua_pattern,
    pattern_count: usize,
) -> residua_term {
    build(solver, "term_forall_matching", |solver| {
        // SAFETY: the caller's promise.
        let (variables, patterns) =
            unsafe { (terms(variables, count)?, array(patterns, pattern_count)?) };
        // SAFETY: the caller's promise, for each array in that one.
        let patterns = patterns.iter().map(|it| unsafe { terms(it.terms, it.count) });
        patterns.clone().try_for_each(|pattern| pattern.map(drop))?;
        Ok(solver.forall_matching(variables, body.get()?, patterns.flatten())?)
    })
}

/// The value of a term of any sort in the model, as a term. Equal values have equal bits, unless
/// one holds a lambda. It works under the limits, and fails with RESIDUA_ERROR_NO_MODEL.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_value(
    solver: Option<&residua_solver>,
    term: residua_term,
) -> residua_term {
    build(solver, "term_value", |solver| Ok(solver.value_term(term.get()?)?))
}
