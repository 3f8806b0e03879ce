//! The greatest value of a term over the models of a formula.

#[cfg(feature = "search")]
mod search;
#[cfg(all(test, feature = "search"))]
mod tests;

#[cfg(feature = "search")]
pub use search::maximize;
