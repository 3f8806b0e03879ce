//! What every step from a formula to its code works with.

use super::kind::Kind;
use super::ranges::Ranges;
use super::request::Language;
use super::table::Tables;
use crate::formula::Var;
use crate::rewrite::Rules;

/// A declared constant.
#[derive(Clone, Copy)]
pub struct Input<'n> {
    pub var: Var,
    pub name: &'n [u8],
    /// `None` for a Boolean.
    pub kind: Option<Kind>,
}

pub struct Job<'s, 'a> {
    pub language: Language,
    pub inputs: &'s [Input<'s>],
    pub ranges: &'s mut Ranges<'a>,
    pub tables: &'s mut Tables<'a>,
    pub rules: Rules,
}
