//! Compiling a formula to C or Rust that needs no library.
//!
//! 1. Each quantifier is eliminated (`project`), or becomes a loop (`loops`) or a table (`table`),
//!    whichever makes the best code (`select`).
//! 2. What is left is made short, within the ranges of the inputs' types (`minimize`).
//! 3. Values of more than 64 bits are split into several (`words`), and the code is written
//!    (`write`).
//!
//! To choose a value, the code tries the few places where the nearest can be (`nearest`), or
//! bisects (`plan`).

pub mod applied;
mod cover;
pub mod extremes;
mod job;
pub mod kind;
mod lift;
mod loops;
pub mod minimize;
mod nearest;
pub mod oracle;
mod plan;
pub mod project;
pub mod ranges;
mod request;
mod select;
pub mod settle;
mod table;
pub mod walk;
pub mod weight;
mod words;
pub mod write;

pub use job::Input;
use job::Job;
use ranges::Ranges;
pub use request::{IntType, Language, Source};
use table::Tables;
use write::Written;

use crate::base::budget::Res;
use crate::base::mem::{List, sort};
use crate::formula::{Formula, Store};
use crate::rewrite::Rules;

/// The code of a monitor over `inputs`. Other free variables are read as bound by `∃`. `chosen` is
/// a place among the inputs.
pub fn compile<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    inputs: &[Input<'_>],
    chosen: Option<usize>,
    source: &Source<'_>,
    rules: Rules,
) -> Res<Written<'a>> {
    let (cx, Source { language, prefix, .. }) = (store.cx(), *source);
    let (mut ranges, mut tables) = (Ranges::new(cx), Tables::new(cx));
    for input in inputs {
        if let Some(kind) = input.kind {
            ranges.bound(input.var, &kind.range(cx)?)?;
        }
    }
    let mut declared = List::collect(cx, inputs.iter().map(|input| input.var))?;
    sort(&mut declared);
    let mut hidden = store.free_vars(formula)?;
    hidden.retain(|var| declared.binary_search(var).is_err());
    let original = store.exists(&hidden, formula)?;

    let mut job = Job { language, inputs, ranges: &mut ranges, tables: &mut tables, rules };
    let selected = job.select(store, original)?;
    let method = chosen.map(|at| job.method(store, inputs[at], selected.plain)).transpose()?;
    job.write(store, prefix, [original, selected.best], chosen.zip(method))
}
