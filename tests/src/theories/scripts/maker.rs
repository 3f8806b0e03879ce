//! Making the scripts. Most assertions hold in one world, so that contradictions come late, and
//! many echo earlier ones, so that they need the theories.

use super::steps::{Priority, Script, Step};
use crate::theories::maker::{Maker, Mix};
use crate::theories::signature::Sort::{Bool, Int};
use crate::theories::signature::*;
use crate::theories::term::{Head, Term};
use crate::theories::world::World;

/// Their number is odd, so that each meets quantifiers in its turn.
const MIXES: [u8; 17] = [
    FUNCTIONS,
    ARRAYS,
    DATATYPES,
    FUNCTIONS | EXTRAS,
    ARRAYS | EXTRAS,
    DATATYPES | EXTRAS,
    FUNCTIONS | ARRAYS,
    FUNCTIONS | DATATYPES,
    ARRAYS | DATATYPES,
    FUNCTIONS | ARRAYS | DATATYPES,
    FUNCTIONS | ARRAYS | DATATYPES | EXTRAS,
    FUNCTIONS | ARRAYS | EXTRAS,
    FUNCTIONS,
    EXTRAS,
    FUNCTIONS | ARRAYS | PRODUCTS,
    FUNCTIONS | RECURSION,
    DATATYPES | RECURSION,
];

struct Author {
    maker: Maker,
    world: Option<World>,
    /// Every formula so far, in force or not.
    said: Vec<Term>,
}

impl Script {
    pub fn random(seed: u64) -> Self {
        let mix = Mix { theories: MIXES[seed as usize % MIXES.len()], quantified: seed % 4 == 3 };
        let is_finite = !mix.quantified || seed % 8 == 3;
        let mut maker = Maker::new(seed, mix, is_finite);
        let things = Some(maker.pick(&[1, 2, 2, 3])).filter(|_| is_finite);
        let world = things.map(|things| World::new(seed, things));
        let mut author = Author { maker, world, said: Vec::new() };
        Self {
            seed,
            mix,
            things,
            is_global: author.one_in(5),
            is_matching_only: mix.quantified && author.one_in(3),
            declares_first: author.one_in(4),
            steps: author.steps(),
        }
    }
}

impl Author {
    fn one_in(&mut self, count: usize) -> bool {
        self.maker.below(count) == 0
    }

    fn steps(&mut self) -> Vec<Step> {
        let (optimizes, names) = (self.one_in(4), self.one_in(2));
        let (mut steps, mut depth) = (Vec::new(), 0);
        if optimizes {
            steps.push(self.priority());
        }
        for _ in 0..self.maker.below(5) {
            steps.push(self.assertion(names, 1));
        }
        for _ in 0..2 + self.maker.below(4) {
            if !self.one_in(4) {
                let count = self.maker.pick(&[1, 1, 1, 2, 3]);
                depth += count;
                steps.push(Step::Push(count));
            }
            for _ in 0..self.maker.below(4) {
                steps.push(self.assertion(names, if depth == 0 { 1 } else { 3 }));
            }
            for _ in 0..if optimizes { self.maker.pick(&[0, 1, 1, 2, 3]) } else { 0 } {
                steps.push(self.preference());
            }
            let check = self.check();
            let repeats = if optimizes { self.maker.pick(&[1, 1, 1, 2, 4]) } else { 1 };
            steps.extend(vec![check; repeats]);
            if self.one_in(40) {
                depth = 0;
                steps.push(Step::ResetAssertions);
            } else if depth > 0 && !self.one_in(3) {
                let count = 1 + self.maker.below(depth);
                depth -= count;
                steps.push(Step::Pop(count));
            }
        }
        steps
    }

    fn priority(&mut self) -> Step {
        Step::Priority(self.maker.pick(&[Priority::Lex, Priority::Box, Priority::Pareto]))
    }

    fn preference(&mut self) -> Step {
        match self.maker.below(12) {
            0 => self.priority(),
            1..6 => Step::Objective {
                term: self.maker.term(Int, 2),
                maximize: self.one_in(2),
                is_bounded: !self.one_in(8),
            },
            _ => Step::Soft {
                formula: if self.one_in(2) { self.echo() } else { self.maker.literal() },
                weight: self.maker.pick(&[1, 1, 1, 2, 3, 10, -2]),
                group: self.maker.pick(&[0, 0, 0, 1]),
            },
        }
    }

    fn check(&mut self) -> Step {
        let assumed = (0..self.maker.pick(&[0, 0, 0, 1, 2, 3])).map(|_| self.formula(2)).collect();
        let mut asked = Vec::new();
        for _ in 0..self.maker.pick(&[0, 1, 2, 4]) {
            let sort = self.maker.any_sort();
            asked.push(self.maker.term(sort, 2));
        }
        Step::Check { assumed, asked }
    }

    fn assertion(&mut self, names: bool, daring: usize) -> Step {
        Step::Assert { formula: self.formula(daring), is_named: names && !self.one_in(3) }
    }

    /// With `daring` in four, it need not hold in the world.
    fn formula(&mut self, daring: usize) -> Term {
        let formula = match self.maker.below(10) {
            0..2 => self.tie(),
            2..4 if daring > 1 => self.echo(),
            4 if !self.said.is_empty() => self.maker.pick(&self.said),
            _ => {
                let formula = self.maker.conjunct();
                self.with_patterns(formula)
            }
        };
        let is_false = self.world.as_ref().is_some_and(|world| !world.holds(&formula));
        let formula =
            if is_false && self.maker.below(4) >= daring { formula.denied() } else { formula };
        self.said.push(formula.clone());
        formula
    }

    /// Two constants that are equal, or an integer with few values. Arithmetic may have to see it.
    fn tie(&mut self) -> Term {
        let sort = self.maker.any_sort();
        let [left, right] = [(); 2].map(|()| self.maker.leaf(sort));
        let at_most =
            |low: &Term, high: &Term| Term::formula("<=", vec![low.clone(), high.clone()]);
        let parts = match self.maker.below(3) {
            0 if sort == Int => [at_most(&left, &right), at_most(&right, &left)],
            1 if sort == Int => {
                [at_most(&Term::number(0), &left), at_most(&left, &Term::number(1))]
            }
            _ => return Term::formula("=", vec![left, right]),
        };
        Term::formula("and", parts.to_vec())
    }

    /// The denial of an earlier formula, or of its body, with one constant in place of another.
    fn echo(&mut self) -> Term {
        if self.said.is_empty() {
            return self.maker.literal();
        }
        let mut formula = self.maker.pick(&self.said);
        while matches!(formula.head, Head::Bind(..)) {
            formula = formula.parts.swap_remove(0);
        }
        let all = formula.subterms();
        let all: Vec<&Term> =
            all.into_iter().filter(|it| matches!(it.head, Head::Constant(_))).collect();
        if !all.is_empty() && !formula.subterms().iter().any(|it| matches!(it.head, Head::Bind(..)))
        {
            let old = self.maker.pick(&all).clone();
            let new = self.maker.leaf(old.sort);
            replace(&mut formula, &old, &new);
        }
        formula.denied()
    }

    /// Gives about half of the universal quantifiers an application of their variable as a pattern.
    fn with_patterns(&mut self, mut formula: Term) -> Term {
        let Head::Bind(name, sort, index) = formula.head else { return formula };
        let (var, body) = (Term::leaf(sort, Head::Constant(index)), formula.parts.remove(0));
        let body = self.with_patterns(body);
        let is_matched = |name| name == "select" || DECLARED.iter().any(|it| it.0 == name);
        let is_plain = |it: &Term| it.parts.is_empty() && it.sort != Bool;
        let mut choices = body.subterms();
        let is_flat = !choices.iter().any(|it| matches!(it.head, Head::Bind(..)));
        choices.retain(|it| matches!(it.head, Head::Symbol(name) if is_matched(name)));
        choices.retain(|it| it.parts.contains(&var) && it.parts.iter().all(is_plain));
        if name == "forall" && is_flat && !choices.is_empty() && !self.one_in(3) {
            formula.parts.push(self.maker.pick(&choices).clone());
        }
        formula.parts.insert(0, body);
        formula
    }
}

fn replace(term: &mut Term, old: &Term, new: &Term) {
    if term == old {
        *term = new.clone();
    } else {
        term.parts.iter_mut().for_each(|part| replace(part, old, new));
    }
}
