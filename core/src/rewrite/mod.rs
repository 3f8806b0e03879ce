//! Equivalences on formulas, one file for each family of rules.

#[cfg(feature = "blocks")]
pub mod blocks;
mod bounds;
mod equations;
mod instantiate;
mod linearize;
mod lower;
mod merge;
mod occurrences;
#[cfg(feature = "search")]
mod presolve;
mod prune;
#[cfg(any(feature = "automata", feature = "blocks"))]
mod quantified;
mod range;
mod rename;
mod rules;
mod scope;
mod shadow;
mod simplify;
mod split;
#[cfg(test)]
mod tests;
mod trend;
mod wrap;

#[cfg(feature = "compat")]
pub use bounds::merge as merge_bounds;
pub use lower::{lower, name_leaves};
#[cfg(feature = "search")]
pub use presolve::presolve;
#[cfg(feature = "automata")]
pub use quantified::map_quantifiers;
#[cfg(any(feature = "search", feature = "optimize"))]
pub use range::Range;
pub use rules::{Rules, Technique};
pub use simplify::simplify;
pub use split::{independent_parts, open_outermost};
pub use wrap::{quotient, unwrap_atom};
