//! Seeded random formulas in the fragments for which an engine of its own is complete.

use crate::random::{Dice, Shape, within};
use crate::tree::Tree::{self, *};
use crate::tree::{BOOLS, INTS};

struct Maker(Dice);

impl Maker {
    fn number(&mut self, radius: i64) -> Tree {
        Number(self.0.between(-radius, radius).into())
    }

    fn int(&mut self) -> Tree {
        Var(self.0.below(INTS))
    }

    fn compare(&mut self, left: Tree, right: Tree) -> Tree {
        let relations = ["<=", "<=", "<", ">=", ">=", ">", "=", "distinct"];
        Apply(relations[self.0.below(relations.len())], vec![left, right])
    }

    fn difference(&mut self) -> Tree {
        let (left, right) = match self.0.below(8) {
            0 => return Var(INTS + self.0.below(BOOLS)),
            1 => (self.int(), self.number(9)),
            2 => (self.int(), self.int()),
            _ => (Apply("-", vec![self.int(), self.int()]), self.number(6)),
        };
        self.compare(left, right)
    }

    fn clause(&mut self) -> Tree {
        match self.0.below(10) {
            0 | 1 => self.difference(),
            2 => Apply("=", vec![self.difference(), self.difference()]),
            3 => Apply("ite", [0; 3].map(|_| self.difference()).into()),
            4 => Apply(
                "=>",
                vec![self.difference(), Apply("and", vec![self.clause(), self.difference()])],
            ),
            _ => Apply("or", vec![self.difference(), self.difference()]),
        }
    }

    fn sum(&mut self, summand: impl Fn(&mut Self) -> Tree) -> Tree {
        let sum = Apply("+", (0..2 + self.0.below(6)).map(|_| summand(self)).collect());
        let limit = self.number(25);
        self.compare(sum, limit)
    }

    fn constraint(&mut self) -> Tree {
        match self.0.below(12) {
            0 => {
                let shifted = |var| Apply("+", vec![Var(var), Number((var % 2 * var) as i128)]);
                Apply("distinct", (self.0.below(6)..INTS).map(shifted).collect())
            }
            1 => Apply(
                "distinct",
                (0..6).map(|_| Apply("-", vec![self.int(), self.int()])).collect(),
            ),
            2 => {
                let var = self.int();
                Apply("or", (0..3).map(|_| Apply("=", vec![var.clone(), self.number(5)])).collect())
            }
            3 | 4 => self.sum(|it| Apply("ite", vec![it.difference(), it.number(12), Number(0)])),
            5..=7 => self.sum(|it| Apply("*", vec![it.number(9), it.int()])),
            8 => Apply("or", vec![self.constraint(), self.constraint()]),
            _ => self.clause(),
        }
    }
}

/// Each atom compares a variable, or a difference of two, with a number.
pub fn differences(seed: u64) -> Tree {
    let mut maker = Maker(Dice(seed));
    Apply("and", (0..15 + maker.0.below(45)).map(|_| maker.clause()).collect())
}

/// Each integer lies in a range.
pub fn bounded(seed: u64) -> Tree {
    let mut maker = Maker(Dice(seed));
    let mut parts: Vec<Tree> = match seed % 4 {
        0 => vec![Shape { ints: 6, conjuncts: 7, ..Shape::PLAIN }.formula(seed)],
        _ => (0..5 + maker.0.below(16)).map(|_| maker.constraint()).collect(),
    };
    parts.extend((0..INTS).map(|var| within([1, 2, 3, 5, 9, 300][maker.0.below(6)], var)));
    Apply("and", parts)
}
