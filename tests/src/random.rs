//! Seeded random formulas that use the whole language.

use crate::tree::Tree::{self, *};
use crate::tree::{BOOLS, INTS};

const LARGE: [i128; 6] = [256, 65_536, 299_993, 1 << 32, (1 << 32) - 1, 1 << 64];

/// The kind of formula to make.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Free integers, from `x0` on. Each quantifier adds one, or hides one.
    pub ints: usize,
    /// Nested quantifiers, which alternate.
    pub quantifiers: usize,
    /// Conjuncts at the top.
    pub conjuncts: usize,
    /// Whether moduli and constants such as 2^64 occur.
    pub large: bool,
    pub bitwise: bool,
    /// If given, each quantified integer is guarded to lie this near to zero.
    pub radius: Option<i128>,
}

impl Shape {
    pub const PLAIN: Self =
        Self { ints: 2, quantifiers: 0, conjuncts: 3, large: false, bitwise: false, radius: None };

    /// By turns with no quantifier and with up to three alternations, and with small and large
    /// numbers.
    pub fn varied(seed: u64) -> Self {
        let (ints, quantifiers, conjuncts) =
            [(2, 0, 4), (2, 1, 2), (1, 2, 1), (6, 0, 9), (1, 3, 1), (0, 4, 1), (0, 2, 1)]
                [seed as usize % 7];
        Self { ints, quantifiers, conjuncts, large: seed.is_multiple_of(3), ..Self::PLAIN }
    }

    pub fn formula(self, seed: u64) -> Tree {
        let mut maker = Maker { shape: self, dice: Dice(seed), ints: self.ints };
        let mut parts: Vec<Tree> = (0..self.conjuncts)
            .map(|_| {
                let universal = maker.chance(2);
                maker.quantified(self.quantifiers, universal)
            })
            .collect();
        if parts.len() == 1 { parts.remove(0) } else { Apply("and", parts) }
    }
}

/// Says that an integer variable lies within `radius` of zero.
pub fn within(radius: i128, var: usize) -> Tree {
    Apply("<=", vec![Number(-radius), Var(var), Number(radius)])
}

/// Numbers from a seed, by SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((word ^ word >> 31) % bound as u64) as usize
    }

    /// Both ends included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }
}

struct Maker {
    shape: Shape,
    dice: Dice,
    /// Integers in scope.
    ints: usize,
}

impl Maker {
    fn below(&mut self, bound: usize) -> usize {
        self.dice.below(bound)
    }

    fn chance(&mut self, one_in: usize) -> bool {
        self.below(one_in) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Mostly two parts.
    fn several(&mut self, part: impl Fn(&mut Self) -> Tree) -> Vec<Tree> {
        (0..self.pick(&[2, 2, 2, 3])).map(|_| part(self)).collect()
    }

    fn modulus(&mut self) -> i128 {
        if self.shape.large && self.chance(2) {
            self.pick(&LARGE)
        } else {
            2 + self.below(7) as i128
        }
    }

    fn constant(&mut self) -> Tree {
        let offset = if self.shape.large && self.chance(4) { self.pick(&LARGE) } else { 0 };
        Number(self.pick(&[1, 1, -1]) * (offset + self.below(11) as i128 - 2))
    }

    /// Inner variables are the likelier.
    fn variable(&mut self) -> Tree {
        match self.ints {
            0 => self.constant(),
            ints if self.shape.quantifiers > 0 => Var(self.below(ints).max(self.below(ints))),
            ints => Var(self.below(ints)),
        }
    }

    fn term(&mut self, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1) else {
            let factor = Number(self.pick(&[2, 3, -2, 5, -1, 7, 4, -6]));
            return if self.chance(3) {
                Apply("*", vec![factor, self.variable()])
            } else {
                self.variable()
            };
        };
        match self.below(if self.shape.bitwise { 24 } else { 18 }) {
            0..4 => self.term(0),
            4..9 => Apply(self.pick(&["+", "+", "-"]), self.several(|it| it.term(depth))),
            9..11 => Apply("+", vec![self.term(depth), self.constant()]),
            11..15 => {
                let divisor = Number(self.modulus() * self.pick(&[1, 1, 1, -1]));
                Apply(self.pick(&["mod", "mod", "div"]), vec![self.term(depth), divisor])
            }
            15 => Apply(self.pick(&["abs", "-"]), vec![self.term(depth)]),
            16 => Apply("ite", vec![self.atom(0), self.term(depth), self.term(0)]),
            17 => {
                let choice =
                    Apply("ite", vec![self.atom(0), Number(2), Number(self.pick(&[0, -1, 3]))]);
                Apply("*", vec![self.term(0), choice])
            }
            18 => Apply("int.not", vec![self.term(depth)]),
            19 => Indexed("iand", 1 + self.below(4) as i128, vec![self.term(depth), self.term(0)]),
            _ => Apply(self.pick(&["int.and", "int.or", "int.xor"]), self.several(|it| it.term(0))),
        }
    }

    fn atom(&mut self, depth: usize) -> Tree {
        let relation = self.pick(&["<=", "<", ">=", ">", "=", "=", "distinct"]);
        match self.below(16) {
            0 => Var(INTS + self.below(BOOLS)),
            1 => Indexed("divisible", self.modulus(), vec![self.term(depth)]),
            2 if self.shape.bitwise => Apply("int.ispow2", vec![self.term(depth)]),
            3 => Apply(relation, vec![self.constant(), self.term(depth), self.term(0)]),
            4..9 => Apply(relation, vec![self.term(depth), self.constant()]),
            _ => Apply(relation, vec![self.term(depth), self.term(depth.min(1))]),
        }
    }

    fn boolean(&mut self, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1) else {
            let depth = self.pick(&[1, 1, 2]);
            return self.atom(depth);
        };
        match self.below(14) {
            0..4 => self.boolean(0),
            4 => Apply("not", vec![self.boolean(depth)]),
            5 => Apply("ite", vec![self.boolean(0), self.boolean(depth), self.boolean(0)]),
            6 if self.ints > 1 => {
                let parts = [self.term(1), self.term(0), self.boolean(depth)];
                Let([self.ints - 1, self.below(self.ints - 1)], Box::new(parts))
            }
            7 => Apply(self.pick(&["xor", "=", "=>"]), self.several(|it| it.boolean(depth))),
            _ => Apply(self.pick(&["and", "or"]), self.several(|it| it.boolean(depth))),
        }
    }

    fn quantified(&mut self, count: usize, universal: bool) -> Tree {
        if count == 0 {
            let depth = self.pick(&[1, 1, 2]);
            return self.boolean(depth);
        }
        let (head, link) = if universal { ("forall", "=>") } else { ("exists", "and") };
        let outer = self.ints;
        let var =
            if outer == INTS || outer > 1 && self.chance(10) { self.below(outer) } else { outer };
        self.ints = outer.max(var + 1);
        let mut body = self.quantified(count - 1, !universal);
        if self.chance(2) {
            body = Apply(self.pick(&[link, link, link, "or", "="]), vec![self.atom(1), body]);
        }
        if let Some(radius) = self.shape.radius {
            body = Apply(link, vec![within(radius, var), body]);
        }
        if self.chance(8) {
            body = Bind(head, INTS + self.below(BOOLS), Box::new(body));
        }
        self.ints = outer;
        Bind(head, var, Box::new(body))
    }
}
