//! Lent memory and the containers that live in it. All `unsafe` code of the crate is here.
//!
//! Every allocation can fail, and a container whose growth failed is unchanged.
//!
//! On bare metal some small functions are never inlined, so that the linker can fold their copies.

mod arena;
mod boxed;
mod handle;
#[cfg(feature = "std")]
mod heap;
mod home;
mod hook;
mod index;
mod limbs;
mod list;
mod lists;
mod sort;
mod table;

pub use arena::Arena;
pub use boxed::Boxed;
pub(crate) use handle::negatable;
pub use home::{Home, Resident};
pub use hook::Hook;
pub use index::{Index, Key, mix};
pub use limbs::{Limbs, Word};
pub use list::List;
pub use lists::Lists;
pub use sort::{sort, sort_by, sort_long, sort_long_by};
pub use table::{Pool, Table};

use crate::budget::Budget;

/// What all work shares: where to allocate, and when to stop. It derefs to its [`Budget`].
// An empty list is the context's own address, and the budget is within a short offset.
#[repr(C)]
pub struct Context {
    no_items: list::Header,
    budget: Budget,
    pub arena: Arena,
}

pub type Cx<'a> = &'a Context;

impl core::ops::Deref for Context {
    type Target = Budget;

    #[inline]
    fn deref(&self) -> &Budget {
        &self.budget
    }
}
