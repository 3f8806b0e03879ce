//! What imitates z3. A script's own declaration wins over any name here.

mod operators;
mod parameters;
mod premises;
mod remarks;
mod tactics;
