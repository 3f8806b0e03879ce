//! Quantifiers over search, by model-based projection: deciding and eliminating.

mod eliminate;
mod game;
mod implicant;
#[cfg(feature = "blocks")]
mod lattice;
mod project;
mod ray;
mod region;
mod rows;
#[cfg(feature = "compat")]
mod shorten;
#[cfg(test)]
mod tests;

pub use eliminate::eliminate;
pub use game::Player;
pub use ray::has_ray;
#[cfg(feature = "compat")]
pub use shorten::shorten;
