//! Residua decides linear integer arithmetic with quantifiers, inside memory that its caller lends.
//!
//! The crate is `no_std`, and needs no allocator. Start at `Solver`: build terms or run SMT-LIB,
//! check, and read the model. A limit on memory, fuel, stack or time ends in an answer of
//! `Unknown`, and the solver stays usable. Firmware that only checks a compiled condition needs
//! just [`Monitor`].
//!
//! ```
//! use core::mem::MaybeUninit;
//! use residua::{Answer, Solver, Sort};
//!
//! let mut memory = [MaybeUninit::uninit(); 64 * 1024];
//! let mut solver = Solver::new_in(&mut memory)?;
//!
//! // Which x between 0 and 2 is not twice any y?
//! let (x, y) = (solver.declare("x", Sort::Int)?, solver.variable(Sort::Int)?);
//! let (zero, two, twice) = (solver.int(0)?, solver.int(2)?, solver.scale(2, y)?);
//! let differs = solver.ne(x, twice)?;
//! for formula in [solver.ge(x, zero)?, solver.le(x, two)?, solver.forall(&[y], differs)?] {
//!     solver.assert(formula)?;
//! }
//! assert_eq!(solver.check(), Answer::Sat);
//! assert_eq!(solver.value_int(x)?, 1);
//! # Ok::<(), residua::Error>(())
//! ```
//!
//! | Feature | Adds | Default |
//! |---|---|---|
//! | `std` | solvers on the heap, and timeouts | yes |
//! | `solver` | terms, limits and `Solver`, with no engine; all below but `defmt` imply it | yes |
//! | `smtlib` | the SMT-LIB reader and printer | yes |
//! | `rewrite` | rewriting and presolve, which make most questions easier | yes |
//! | `automata` | the automata engines, solution sets and the monitor compiler; implies `rewrite` | yes |
//! | `search` | the search engine, and quantifier elimination | yes |
//! | `unroll` | the unrolling engine; implies `search` | yes |
//! | `propagation`, `differences`, `local` | engines for bounded variables, difference logic and local search | yes |
//! | `blocks` | rules for hard blocks of quantified variables | yes |
//! | `optimize` | soft assertions, `box`, `pareto`, and the bounds of an unfinished optimisation | yes |
//! | `compat` | z3's spellings, options and commands | yes |
//! | `theories` | sorts, functions, arrays, datatypes and products | yes |
//! | `counting` | counting and listing by search and by Barvinok's method | yes |
//! | `slices` | automata that can pause; `Solver::check_slice` needs this or `search` | yes |
//! | `codegen` | monitors as C or Rust source | yes |
//! | `spec` | specifications: requirements, settings and shields as C or Rust source | yes |
//! | `proof`, `interpolate` | certificates for `unsat`; interpolants | yes |
//! | `defmt` | `defmt::Format` on public types | no |
//!
//! With no feature, the crate is the monitor reader alone.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]
// The lower layers serve every feature. What none of them uses shows in the full build.
#![cfg_attr(
    not(all(
        feature = "unroll",
        feature = "spec",
        feature = "blocks",
        feature = "theories",
        feature = "counting",
        feature = "proof",
        feature = "interpolate",
        feature = "differences",
        feature = "local"
    )),
    allow(dead_code, unused_imports)
)]

#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "solver")]
mod api;
#[cfg(feature = "solver")]
mod base;
#[cfg(feature = "automata")]
mod codegen;
#[cfg(feature = "solver")]
mod engines;
#[cfg(feature = "solver")]
mod formula;
mod monitor;
#[cfg(feature = "smtlib")]
mod proof;
#[cfg(feature = "search")]
mod quantifiers;
#[cfg(feature = "solver")]
mod rewrite;
#[cfg(feature = "solver")]
mod sets;
#[cfg(feature = "smtlib")]
mod smtlib;
#[cfg(feature = "solver")]
mod solver;
#[cfg(feature = "spec")]
mod spec;
#[cfg(all(test, feature = "solver"))]
mod testing;

#[cfg(feature = "solver")]
pub use api::*;
pub use monitor::{Monitor, MonitorError, MonitorInput};
