//! Compiling a formula to a monitor: an image for the reader, or source code that needs none.

mod image;
mod nodes;
#[cfg(feature = "codegen")]
pub mod source;
#[cfg(feature = "spec")]
pub mod synthesis;

pub use image::compile;
