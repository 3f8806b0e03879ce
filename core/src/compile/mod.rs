//! Compiling a formula to a monitor: an image for the reader, or source code that needs none.

mod image;
#[cfg(feature = "codegen")]
#[allow(dead_code, unused_imports)]
pub mod source;

pub use image::compile;
