//! A random formula of either kind, and the script that asks about it.

use residua_tests::theories::{self, Term};
use residua_tests::tree::{self, Tree};

#[derive(Clone)]
pub enum Formula {
    Arithmetic(Tree),
    Theories(Term),
}

/// `(_ divisible k)` is spelt out for peers, as not all read it, or not for every k. So is a
/// negative modulus, on which z3 is wrong under quantifiers.
fn portable(formula: &Tree) -> Tree {
    let mut formula = formula.clone();
    formula.parts_mut().iter_mut().for_each(|part| *part = portable(part));
    match formula {
        Tree::Indexed("divisible", modulus, mut parts) => {
            parts.push(Tree::Number(modulus));
            Tree::Apply("=", vec![Tree::Apply("mod", parts), Tree::Number(0)])
        }
        Tree::Apply("mod", mut parts) => {
            if let Some(Tree::Number(modulus)) = parts.last_mut() {
                *modulus = modulus.abs();
            }
            Tree::Apply("mod", parts)
        }
        formula => formula,
    }
}

impl Formula {
    /// The declarations and the assertion.
    pub fn script(&self, for_peer: bool) -> String {
        let (declarations, text) = match self {
            Self::Arithmetic(it) if for_peer => (tree::declarations(), portable(it).to_string()),
            Self::Arithmetic(it) => (tree::declarations(), it.to_string()),
            Self::Theories(it) => (theories::declarations(&it.to_string()), it.to_string()),
        };
        format!("{declarations}(assert {text})")
    }

    pub fn simpler(&self) -> Vec<Self> {
        match self {
            Self::Arithmetic(it) => it.simpler().into_iter().map(Self::Arithmetic).collect(),
            Self::Theories(it) => it.simpler().into_iter().map(Self::Theories).collect(),
        }
    }
}
