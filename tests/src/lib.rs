//! Problems with known answers, for tests and benchmarks. Nothing here uses the solver.

pub mod coins;
pub mod corpus;
pub mod random;
pub mod tree;
