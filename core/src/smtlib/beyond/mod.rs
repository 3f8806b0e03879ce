//! What scripts say beyond linear arithmetic: sorts, functions, arrays, datatypes and patterns.
//!
//! A term of such a sort waits among the operands as a lone integer leaf, and
//! `Reader::operand_type` tells it from a number.

mod apply;
mod arrays;
mod datatypes;
mod declare;
mod foreign;
mod forms;
mod lists;
mod models;
mod operands;
mod overloads;
mod sorts;
