//! Equivalences on formulas, one file for each family of rules. Most are the rewriting of
//! Habermehl, Havlena, Hečko, Holík and Lengál.

#[cfg_attr(not(feature = "blocks"), path = "no_blocks.rs")]
pub mod blocks;
mod bounds;
#[cfg(feature = "theories")]
pub mod enumerations;
mod equations;
mod extreme;
mod instantiate;
mod intervals;
mod linearize;
mod lower;
mod merge;
mod occurrences;
mod presolve;
#[cfg_attr(not(feature = "theories"), path = "no_products.rs")]
pub mod products;
mod prune;
mod quantified;
mod range;
mod rename;
mod rows;
mod rules;
mod scope;
mod shadow;
mod simplify;
mod split;
#[cfg(feature = "compat")]
mod terms;
#[cfg(test)]
mod tests;
mod trend;
mod wrap;

pub use bounds::merge as merge_bounds;
pub use extreme::{Conditions, Extremum};
pub use intervals::Ranges;
pub use lower::{lower, name_leaves};
pub use occurrences::{mentions_any, partition};
pub use presolve::{Definitions, presolve};
pub use quantified::{map_nodes, map_outermost, map_quantifiers};
pub use range::Range;
pub use rows::{Row, name_unknowns};
pub use rules::{Rules, Technique};
pub use simplify::simplify;
pub use split::{independent_parts, open_into, open_outermost};
#[cfg(feature = "compat")]
pub use terms::shorten_terms;
pub use wrap::{fold_quotient, quotient, unwrap_atom};
