//! Making the formulas. Few constants and many repeated terms make their parts bear on each other.

use super::signature::Sort::{self, *};
use super::signature::*;
use super::term::{Head, Term};
use super::world::{RADIUS, World};
use crate::random::Dice;

/// Which theories a formula uses.
#[derive(Clone, Copy, Debug)]
pub struct Mix {
    pub(super) theories: u8,
    pub(super) quantified: bool,
}

impl Mix {
    /// By turns each theory alone and in mixes, without quantifiers and with them.
    pub fn varied(seed: u64) -> Self {
        const MIXES: [u8; 11] = [
            FUNCTIONS,
            ARRAYS,
            DATATYPES,
            PRODUCTS,
            REALS,
            FUNCTIONS | ARRAYS,
            FUNCTIONS | DATATYPES,
            ARRAYS | DATATYPES,
            FUNCTIONS | PRODUCTS,
            FUNCTIONS | ARRAYS | DATATYPES,
            FUNCTIONS | ARRAYS | DATATYPES | PRODUCTS | REALS,
        ];
        Self { theories: MIXES[seed as usize % MIXES.len()], quantified: seed % 2 == 1 }
    }

    /// Whether Residua is to decide every such formula.
    pub fn is_decidable(self) -> bool {
        !self.quantified && self.theories & (PRODUCTS | REALS | RECURSION) == 0
    }
}

/// A conjunction that may or may not have a model.
pub fn random(seed: u64) -> Term {
    let mut maker = Maker::new(seed, Mix::varied(seed), false);
    let count = if maker.mix.quantified { 2 + maker.below(5) } else { 4 + maker.below(9) };
    Term::formula("and", (0..count).map(|_| maker.conjunct()).collect())
}

/// Formulas that all hold in one small world, which they come near to pinning down.
pub fn planted(seed: u64) -> Vec<Term> {
    let mut maker = Maker::new(seed, Mix::varied(seed), true);
    let world = World::new(seed, maker.pick(&[1, 1, 2, 3]));
    let truth = |it: Term| if world.holds(&it) { it } else { it.denied() };
    (0..4 + maker.below(20)).map(|_| truth(maker.conjunct())).collect()
}

pub struct Maker {
    mix: Mix,
    dice: Dice,
    /// Whether quantifiers range only over what a world can list.
    is_finite: bool,
    /// Those that this formula compares and binds.
    sorts: Vec<Sort>,
    made: Vec<Term>,
    bound: Vec<Term>,
}

impl Maker {
    pub fn new(seed: u64, mix: Mix, is_finite: bool) -> Self {
        let (made, bound) = (Vec::new(), Vec::new());
        let mut maker = Self { mix, dice: Dice(seed), is_finite, sorts: vec![Int], made, bound };
        let others: Vec<Sort> =
            SORTS[2..].iter().map(|it| it.0).filter(|it| it.is_in(mix.theories)).collect();
        for _ in 0..others.len().min(2) {
            let sort = maker.pick(&others);
            maker.sorts.extend([sort, sort]);
            maker.sorts.extend(sort.as_array().map(|it| it.0));
        }
        maker
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.dice.below(bound)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn any_sort(&mut self) -> Sort {
        self.sorts[self.dice.below(self.sorts.len())]
    }

    fn value(&mut self, sort: Sort) -> Term {
        match sort.as_array() {
            Some((_, element)) => {
                let mut inside = self.value(element);
                // To cvc5, `(- 1)` is no value.
                if let Head::Number(number) = &mut inside.head {
                    *number = number.abs();
                }
                Term { sort, head: Head::Everywhere, parts: vec![inside] }
            }
            None if sort == Int => Term::leaf(Int, Head::Number(self.pick(&[0, 0, 1, 1, 2, -1]))),
            None => Term::formula(self.pick(&["true", "false"]), Vec::new()),
        }
    }

    pub fn leaf(&mut self, sort: Sort) -> Term {
        let bound: Vec<Term> = self.bound.iter().filter(|it| it.sort == sort).cloned().collect();
        match self.below(8) {
            0..6 if !bound.is_empty() => self.pick(&bound),
            6 if sort == Int => self.value(sort),
            7 if matches!(sort, Int | Bool) || sort.as_array().is_some() => self.value(sort),
            _ => Term::leaf(
                sort,
                Head::Constant(self.below(CONSTANTS).min(self.below(CONSTANTS + 2))),
            ),
        }
    }

    pub fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let made: Vec<Term> = self.made.iter().filter(|it| it.sort == sort).cloned().collect();
        match self.below(12) {
            _ if depth == 0 => self.leaf(sort),
            0..3 => self.leaf(sort),
            3..6 if !made.is_empty() => self.pick(&made),
            6 if self.below(2) == 0 => {
                let parts = [Bool, sort, sort].map(|it| self.term(it, depth - 1));
                Term::apply(sort, "ite", parts.to_vec())
            }
            _ => {
                let term = self.application(sort, depth - 1);
                // Longer ones would grow from reuse to reuse.
                if term.to_string().len() < 60 {
                    self.made.push(term.clone());
                }
                term
            }
        }
    }

    fn application(&mut self, sort: Sort, depth: usize) -> Term {
        if sort == Int && self.mix.theories & EXTRAS != 0 && self.below(6) == 0 {
            let parts = vec![self.term(Int, depth), Term::number(self.pick(&[2, 2, 3, -2]))];
            return Term::apply(Int, self.pick(&["*", "div", "mod"]), parts);
        }
        let is_used = |it: &Sort| matches!(it, Bool | Int) || self.sorts.contains(it);
        let mut choices: Vec<(&str, Vec<Sort>)> = Vec::new();
        for &(name, domain, range, needs) in DECLARED.iter().chain(&BUILT_IN).chain(&RECURSIVE) {
            let is_allowed = needs & !self.mix.theories == 0 && range == sort;
            if is_allowed && (domain.iter().all(is_used) || sort == Pair) {
                choices.push((name, domain.to_vec()));
            }
        }
        for &array in self.sorts.iter().chain([&sort]) {
            match array.as_array() {
                Some((index, element)) if element == sort => {
                    choices.push(("select", vec![array, index]));
                }
                Some((index, element)) if array == sort => {
                    choices.push(("store", vec![array, index, element]));
                }
                _ => {}
            }
        }
        if choices.is_empty() {
            return self.leaf(sort);
        }
        let (name, domain) = self.pick(&choices);
        Term::apply(sort, name, domain.into_iter().map(|it| self.term(it, depth)).collect())
    }

    pub fn literal(&mut self) -> Term {
        let (sort, depth) = (self.any_sort(), self.pick(&[1, 1, 2]));
        let atom = match self.below(8) {
            0..3 => self.application(Bool, depth),
            3 => Term::formula("distinct", (0..3).map(|_| self.term(sort, 1)).collect()),
            _ => Term::formula("=", vec![self.term(sort, depth), self.term(sort, 2)]),
        };
        if self.below(3) == 0 { atom.denied() } else { atom }
    }

    fn clause(&mut self) -> Term {
        match self.pick(&["or", "or", "=", "", "", "", "", ""]) {
            "" => self.literal(),
            name => Term::formula(name, vec![self.literal(), self.literal()]),
        }
    }

    pub fn conjunct(&mut self) -> Term {
        let binders = if self.mix.quantified { self.pick(&[0, 0, 0, 1, 1, 2]) } else { 0 };
        self.quantified(binders)
    }

    fn quantified(&mut self, binders: usize) -> Term {
        if binders == 0 {
            return self.clause();
        }
        let (mut sort, name) = (self.any_sort(), self.pick(&["forall", "forall", "exists"]));
        if self.is_finite && !matches!(sort, Bool | Thing | Color | Pair | Flags | Bag) {
            sort = Int;
        }
        let index = self.below(CONSTANTS);
        let var = Term::leaf(sort, Head::Constant(index));
        self.bound.push(var.clone());
        let mut body = self.quantified(binders - 1);
        self.bound.pop();
        if sort == Int && (self.is_finite || self.below(2) == 0) {
            let [low, high] = [-RADIUS, RADIUS].map(|it| Term::leaf(Int, Head::Number(it)));
            let (link, test, sides) = match name {
                "forall" => ("or", "<", [vec![var.clone(), low], vec![high, var]]),
                _ => ("and", "<=", [vec![low, var.clone()], vec![var, high]]),
            };
            let [left, right] = sides.map(|it| Term::formula(test, it));
            body = Term::formula(link, vec![left, right, body]);
        }
        Term { sort: Bool, head: Head::Bind(name, sort, index), parts: vec![body] }
    }
}
