//! Term handles, and poison.
//!
//! The core's handles are never below 2³², so a smaller number is free to hold a status.

use core::mem::MaybeUninit;

use residua::{Solver, Sort, Term};

use self::residua_sort::*;
use crate::call::{Failure, Outcome, attempt, query, residua_solver};
use crate::numbered::Numbered;
use crate::pointers::array;
use crate::status::residua_status::{self, *};

/// An integer term, a formula, or the poison that a failed call returns. It is copied freely and
/// never freed. Terms that are built alike have equal bits; zero bits are poison.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct residua_term {
    pub bits: u64,
}

/// The type of a term.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_sort {
    /// True or false.
    RESIDUA_SORT_BOOL = 0,
    /// An integer of any size.
    RESIDUA_SORT_INT = 1,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_sort {}

pub(crate) static SORTS: &[(residua_sort, Sort)] =
    &[(RESIDUA_SORT_BOOL, Sort::Bool), (RESIDUA_SORT_INT, Sort::Int)];

impl From<Sort> for residua_sort {
    fn from(sort: Sort) -> Self {
        if sort == Sort::Bool { RESIDUA_SORT_BOOL } else { RESIDUA_SORT_INT }
    }
}

/// The failure that a poisoned handle holds.
#[cold]
fn poison(number: u32) -> Failure {
    match residua_status::numbered(number) {
        None | Some(RESIDUA_OK) => RESIDUA_ERROR_BAD_HANDLE.into(),
        Some(status) => Failure::inherited(status),
    }
}

impl residua_term {
    #[inline]
    pub(crate) fn get(self) -> Outcome<Term> {
        u32::try_from(self.bits).map_or(Ok(Term::from_bits(self.bits)), |low| Err(poison(low)))
    }
}

impl From<Term> for residua_term {
    fn from(term: Term) -> Self {
        Self { bits: term.to_bits() }
    }
}

/// The terms of an array, none of which is poisoned.
///
/// # Safety
/// As for [`array`].
pub(crate) unsafe fn terms<'a>(start: *const residua_term, count: usize) -> Outcome<&'a [Term]> {
    // SAFETY: the caller's promise; both types have the layout of their bits.
    let terms = unsafe { array(start.cast::<Term>(), count) }?;
    terms.iter().try_for_each(|&term| residua_term::from(term).get().map(drop))?;
    Ok(terms)
}

/// Runs the body of a call that returns a term.
#[inline]
pub(crate) fn build(
    solver: Option<&residua_solver>,
    name: &'static str,
    make: impl FnOnce(&mut Solver<'static>) -> Outcome<Term>,
) -> residua_term {
    attempt(solver, name, make)
        .map_or_else(|status| residua_term { bits: status as u64 }, Into::into)
}

/// Why the term is poisoned, or RESIDUA_OK. It does not know whether the term's scope is open.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_status(term: residua_term) -> residua_status {
    term.get().map_or_else(Failure::status, |_| RESIDUA_OK)
}

/// The sort of a term.
#[unsafe(no_mangle)]
pub extern "C" fn residua_term_sort(
    solver: Option<&residua_solver>,
    term: residua_term,
    sort: Option<&mut MaybeUninit<residua_sort>>,
) -> residua_status {
    query(solver, "term_sort", sort, |solver| Ok(solver.sort(term.get()?)?.into()))
}
