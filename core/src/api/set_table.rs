//! The sets that a solver holds, and their handles.

use super::error::Error;
use super::term::Term;
use crate::base::mem::{Boxed, List, with_new};
use crate::sets::automata::{self, Workshop};

/// A set of solutions, over named variables in a fixed order. It lives in one solver's memory
/// until [`Solver::set_free`](crate::Solver::set_free), whatever is asserted, popped or reset.
/// Another solver may take the handle for one of its own sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Set(u64);

impl Set {
    /// The handle as a number, for foreign code. Never zero.
    pub fn to_bits(self) -> u64 {
        self.0
    }

    /// The inverse of [`Set::to_bits`]. Calls refuse a handle that names no set.
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}

struct Entry<'a> {
    set: automata::Set<'a>,
    /// The formula that it was made from and then its variables, whose scopes may close. Empty
    /// for a set that was made from others.
    origin: List<'a, Term>,
}

with_new! {
    pub struct Sets<'a> {
        /// By ascending handle. None is used twice.
        entries: List<'a, (u64, Boxed<'a, Entry<'a>>)>,
        last_handle: u64 = 0,
    }
}

impl<'a> Sets<'a> {
    fn position(&self, set: Set) -> Result<usize, Error> {
        self.entries.binary_search_by_key(&set.0, |entry| entry.0).map_err(|_| Error::BadHandle)
    }

    /// A set whose factors may be missing; see [`Sets::complete`].
    pub fn get(&self, set: Set) -> Result<&automata::Set<'a>, Error> {
        Ok(&self.entries[self.position(set)?].1.set)
    }

    /// See [`Entry::origin`].
    pub fn origin(&self, set: Set) -> Result<&[Term], Error> {
        Ok(&self.entries[self.position(set)?].1.origin)
    }

    pub fn get_mut(&mut self, set: Set) -> Result<&mut automata::Set<'a>, Error> {
        let at = self.position(set)?;
        Ok(&mut self.entries[at].1.set)
    }

    pub fn complete(
        &mut self,
        workshop: &mut Workshop<'_, 'a>,
        set: Set,
    ) -> Result<&automata::Set<'a>, Error> {
        let set = self.get_mut(set)?;
        workshop.complete(set)?;
        Ok(set)
    }

    /// Operations on automata alone would give an enumeration values that it does not have.
    pub fn require_unlabelled(&self, set: Set) -> Result<(), Error> {
        if self.get(set)?.variables.has_labels() {
            Err(crate::base::budget::Stop::Unsupported.into())
        } else {
            Ok(())
        }
    }

    /// Complete copies of two sets, over the same variables.
    pub fn align(
        &mut self,
        workshop: &mut Workshop<'_, 'a>,
        [left, right]: [Set; 2],
    ) -> Result<[automata::Set<'a>; 2], Error> {
        self.require_unlabelled(left).and(self.require_unlabelled(right))?;
        self.complete(workshop, left)?;
        self.complete(workshop, right)?;
        self.get(left)?.align(self.get(right)?)?.ok_or(Error::WrongSort)
    }

    pub fn add(&mut self, set: automata::Set<'a>, origin: &[Term]) -> Result<Set, Error> {
        let cx = self.entries.cx();
        let entry = Boxed::new(cx, Entry { set, origin: List::from_slice(cx, origin)? })?;
        self.entries.push((self.last_handle + 1, entry))?;
        self.last_handle += 1;
        Ok(Set(self.last_handle))
    }

    pub fn remove(&mut self, set: Set) -> Result<(), Error> {
        let at = self.position(set)?;
        self.entries[at..].rotate_left(1);
        self.entries.pop();
        self.entries.relax();
        Ok(())
    }
}
