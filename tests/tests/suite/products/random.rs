//! Seeded terms over `x`, `y` and `z`, with an evaluator of their own.

use std::fmt;

use residua_tests::random::Dice;

use crate::numeral;

pub type Point = [i128; 3];

/// Formulas are 0 and 1.
#[derive(Clone)]
pub enum Tree {
    Var(usize),
    Number(i128),
    Apply(&'static str, Vec<Tree>),
}

use Tree::*;

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var(at) => out.write_str(["x", "y", "z"][*at]),
            Number(value) => out.write_str(&numeral(*value)),
            Apply(name, args) => {
                write!(out, "({name}")?;
                args.iter().try_for_each(|arg| write!(out, " {arg}"))?;
                out.write_str(")")
            }
        }
    }
}

impl Tree {
    /// `None` past 128 bits.
    pub fn value(&self, point: Point) -> Option<i128> {
        let (name, args) = match self {
            Var(at) => return Some(point[*at]),
            Number(value) => return Some(*value),
            Apply(name, args) => (*name, args),
        };
        let first = args[0].value(point)?;
        let second = || args[1].value(point);
        match name {
            "ite" => args[if first == 1 { 1 } else { 2 }].value(point),
            "abs" => first.checked_abs(),
            "+" => first.checked_add(second()?),
            "-" => first.checked_sub(second()?),
            "*" => first.checked_mul(second()?),
            "div" => first.checked_div_euclid(second()?),
            "mod" => first.checked_rem_euclid(second()?),
            "<=" => Some((first <= second()?).into()),
            "=" => Some((first == second()?).into()),
            "distinct" => Some((first != second()?).into()),
            "or" => Some(first | second()?),
            _ => Some(first & second()?),
        }
    }
}

/// How a division keeps clear of zero.
#[derive(Clone, Copy)]
pub enum Guard {
    /// Its divisor can be zero, but then its result is not used.
    Around,
    Inside,
}

pub struct Problem {
    pub ranges: [(i128, i128); 3],
    pub formula: Tree,
    pub objective: Tree,
}

struct Maker {
    dice: Dice,
    guard: Guard,
    scale: i128,
}

impl Maker {
    fn term(&mut self, depth: u32) -> Tree {
        if depth == 0 || self.dice.below(7) == 0 {
            let scale = if self.dice.below(3) == 0 { self.scale } else { 1 };
            let number = Number(i128::from(self.dice.between(-5, 9)) * scale);
            return if self.dice.below(5) == 0 { number } else { Var(self.dice.below(3)) };
        }
        let name = ["*", "*", "*", "+", "-", "div", "mod", "ite", "abs"][self.dice.below(9)];
        let (left, right) = (self.term(depth - 1), self.term(depth - 1));
        let unless_zero = |other| {
            Apply("ite", vec![Apply("=", vec![right.clone(), Number(0)]), Number(-2), other])
        };
        match (name, self.guard) {
            ("abs", _) => Apply(name, vec![left]),
            ("ite", _) => Apply(name, vec![self.atom(depth - 1), left, right]),
            ("div" | "mod", Guard::Around) => unless_zero(Apply(name, vec![left, right.clone()])),
            ("div" | "mod", Guard::Inside) => Apply(name, vec![left, unless_zero(right.clone())]),
            _ => Apply(name, vec![left, right]),
        }
    }

    fn atom(&mut self, depth: u32) -> Tree {
        let name = ["<=", "<=", "=", "distinct"][self.dice.below(4)];
        Apply(name, vec![self.term(depth), self.term(depth.saturating_sub(1))])
    }
}

impl Problem {
    /// Some have ranges so far out that their products pass 32, 64 or 96 bits.
    pub fn new(seed: u64, guard: Guard) -> Self {
        let mut dice = Dice(seed);
        let scale = [1, 1, 1000, 1 << 20, 1 << 36][dice.below(5)];
        let ranges = [(); 3].map(|()| {
            let low = i128::from(dice.between(-9, 3)) + [0, 0, scale, -scale][dice.below(4)];
            (low, low + i128::from(dice.between(0, 10)))
        });
        let (connective, mut maker) = (["and", "or"][dice.below(2)], Maker { dice, guard, scale });
        let formula = Apply(connective, vec![maker.atom(2), maker.atom(2)]);
        Self { ranges, formula, objective: maker.term(3) }
    }

    pub fn script(&self) -> String {
        let bounds = ["x", "y", "z"].iter().zip(self.ranges).map(|(name, (low, high))| {
            format!("(assert (<= {} {name} {}))", numeral(low), numeral(high))
        });
        format!(
            "{}{}(assert {})",
            super::integers("x y z"),
            bounds.collect::<String>(),
            self.formula
        )
    }

    /// The points of the box, and a margin around it.
    pub fn points(&self, margin: i128) -> Vec<Point> {
        let axis = |at: usize| self.ranges[at].0 - margin..=self.ranges[at].1 + margin;
        axis(0).flat_map(|x| axis(1).flat_map(move |y| axis(2).map(move |z| [x, y, z]))).collect()
    }

    /// In ascending order; `None` if a value is too long to be worked out here.
    pub fn solutions(&self) -> Option<Vec<Point>> {
        let truths = self.points(0).into_iter().map(|it| Some((it, self.formula.value(it)?)));
        let truths: Vec<_> = truths.collect::<Option<_>>()?;
        Some(truths.into_iter().filter(|it| it.1 == 1).map(|it| it.0).collect())
    }
}
