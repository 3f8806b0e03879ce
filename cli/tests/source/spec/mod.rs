//! Specifications: compiled by real compilers, replayed, and compared with brute force.

mod boards;
mod command;
mod errors;
mod generate;
mod interpret;
mod manual;
mod programs;
mod random;
mod shapes;
mod traces;
mod tree;
