//! Quantifiers over search, by model-based projection: deciding, eliminating and optimising.

mod eliminate;
mod game;
mod implicant;
mod optimize;
mod project;
mod region;
mod rows;
#[cfg(test)]
mod tests;

pub use eliminate::eliminate;
pub use game::Player;
pub use optimize::maximize;
