//! Trigger selection (Detlefs, Nelson and Saxe, "Simplify", 2005). The patterns of a quantifier are
//! those that it was given, or else the smallest terms that hold all its variables, or else
//! multi-patterns: sets of terms that hold them together.

use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_by};
use crate::formula::{Expr, Node, Op, Store, Universal};

/// A set of the quantifier's variables.
pub type Mask = u64;
/// The most sets of several terms that are inferred.
const MOST_SETS: usize = 3;

/// How well a term can be matched; the best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    /// Functions over variables and ground terms.
    Plain,
    /// Also products and quotients.
    Product,
    /// Also other arithmetic over variables, which is solved for or passed over.
    Arithmetic,
    /// It has a variable of an inner quantifier.
    Useless,
}

#[derive(Clone, Copy)]
struct Shape {
    occurs: Mask,
    /// The variables that a match gives values to.
    binds: Mask,
    grade: Grade,
}

const GROUND: Shape = Shape { occurs: 0, binds: 0, grade: Grade::Plain };

pub struct Pattern<'a> {
    /// Variables that none of them binds range over all known terms.
    pub terms: List<'a, Expr>,
    /// What it adds to the cost of an instance.
    pub weight: u32,
}

pub struct Shapes<'a> {
    shapes: Table<'a, Expr, Shape>,
    /// The applications that hold variables, each after its arguments.
    candidates: List<'a, Expr>,
    /// Whether all that holds a variable is arithmetic.
    pub is_arithmetic: bool,
}

pub fn is_matchable(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Call | Construct
            | Field
            | Select
            | Store
            | ConstantArray
            | Lambda
            | Multiply
            | Divide
            | Remainder
    )
}

/// The variable of `±x + t`, if `t` is ground or holds only other variables.
pub fn solvable_leaves(store: &Store<'_>, sum: Expr) -> impl Iterator<Item = Expr> {
    let is_sum = matches!(store.node(sum), Node::Sum { .. });
    let leaves = store.monomials(sum.term()).filter(move |it| is_sum && it.coefficient.is_unit());
    leaves.map(|it| Expr::from(it.leaf)).filter(|&leaf| store.is_variable(leaf))
}

impl<'a> Shapes<'a> {
    /// The quantifier has at most 64 variables.
    pub fn new(store: &Store<'a>, it: &Universal<'a>) -> Res<Self> {
        let cx = store.cx();
        let mut shapes =
            Self { shapes: Table::new(cx), candidates: List::new(cx), is_arithmetic: true };
        let mut signature = 0;
        for (at, &var) in it.vars.iter().enumerate() {
            shapes.shapes.insert(var, Shape { occurs: 1 << at, binds: 1 << at, ..GROUND })?;
            signature |= store.signature(var);
        }
        shapes.visit(store, it.body.into(), signature)?;
        let count = shapes.candidates.len();
        for &pattern in &it.patterns {
            shapes.visit(store, pattern, signature)?;
        }
        shapes.candidates.truncate(count);
        Ok(shapes)
    }

    fn of(&self, expr: Expr) -> Shape {
        self.shapes.get(&expr.node()).copied().unwrap_or(GROUND)
    }

    pub fn occurs(&self, expr: Expr) -> Mask {
        self.of(expr).occurs
    }

    /// The variables that some term of the body gives a value to when it is matched.
    pub fn bindable(&self) -> Mask {
        self.candidates.iter().fold(0, |mask, &term| mask | self.of(term).binds)
    }

    fn visit(&mut self, store: &Store<'a>, expr: Expr, mut signature: u32) -> Res<Shape> {
        let expr = expr.node();
        if store.signature(expr) & signature == 0 {
            return Ok(GROUND);
        }
        if let Some(&known) = self.shapes.get(&expr) {
            return Ok(known);
        }
        store.cx().descend()?;
        store.cx().burn(4)?;
        let mut shape = GROUND;
        if store.is_quantifier(expr) {
            let inner = store.universal(expr)?;
            for &var in &inner.vars {
                self.shapes.entry(var, Shape { grade: Grade::Useless, ..GROUND })?;
                signature |= store.signature(var);
            }
            shape.occurs = self.visit(store, inner.body.into(), signature)?.occurs;
            shape.grade = Grade::Useless;
            return self.shapes.add(expr, shape).map(|_| shape);
        }
        for operand in (0..).map_while(|at| store.operand(expr, at)) {
            let below = self.visit(store, operand, signature)?;
            shape.occurs |= below.occurs;
            shape.binds |= if operand == operand.node() { below.binds } else { 0 };
            shape.grade = shape.grade.max(below.grade);
        }
        let op = store.op(expr);
        if op.is_some() && (shape.occurs != 0 || shape.grade == Grade::Useless) {
            self.is_arithmetic = false;
        }
        match op.filter(|&op| is_matchable(op)) {
            _ if shape.occurs == 0 => {}
            Some(op) => {
                if matches!(op, Op::Multiply | Op::Divide | Op::Remainder) {
                    shape.grade = shape.grade.max(Grade::Product);
                }
                if shape.grade != Grade::Useless && shape.binds != 0 && !store.makes_tuple(expr) {
                    self.candidates.push(expr)?;
                }
            }
            None => {
                let alone = solvable_leaves(store, expr).map(|leaf| self.of(leaf).occurs);
                shape.binds = alone.filter(|&mask| mask != 0).last().unwrap_or(0);
                shape.grade = shape.grade.max(Grade::Arithmetic);
            }
        }
        self.shapes.add(expr, shape).map(|_| shape)
    }

    /// If it `is_strict`, no inferred pattern stands in for given ones that cannot serve.
    pub fn patterns(
        &self,
        store: &Store<'a>,
        it: &Universal<'a>,
        is_strict: bool,
    ) -> Res<List<'a, Pattern<'a>>> {
        let (cx, all) = (store.cx(), self.occurs(it.body.into()));
        let mut patterns = List::new(cx);
        for &given in &it.patterns {
            let is_usable = |&term: &Expr| store.op(term).is_some_and(is_matchable);
            let mut terms =
                List::collect(cx, store.args(given).iter().map(|it| it.node()).filter(is_usable))?;
            // Without a term that no step can match, the pattern would ask for less than it says.
            let is_lost = |&term: &Expr| self.occurs(term) != 0 && !is_usable(&term);
            let is_weaker = is_strict && store.args(given).iter().any(is_lost);
            if !terms.is_empty()
                && !is_weaker
                && self.complete(&mut terms, &self.candidates, all)?
            {
                patterns.push(Pattern { terms, weight: 0 })?;
            }
        }
        for (grade, weight) in [(Grade::Plain, 0), (Grade::Product, 1), (Grade::Arithmetic, 2)] {
            if !patterns.is_empty() || is_strict && !it.patterns.is_empty() {
                return Ok(patterns);
            }
            let usable = self.candidates.iter().copied().filter(|&it| self.of(it).grade <= grade);
            let usable = List::collect(cx, usable)?;
            for &term in &self.single_terms(store, &usable, all)? {
                patterns.push(Pattern { terms: List::from_slice(cx, &[term])?, weight })?;
            }
            if patterns.is_empty() {
                self.sets(store, &usable, all, weight + 1, &mut patterns)?;
            }
        }
        if patterns.is_empty() {
            let mut terms = List::new(cx);
            self.complete(&mut terms, &self.candidates, all)?;
            let bound = terms.iter().fold(0, |mask, &term| mask | self.of(term).binds);
            patterns.push(Pattern { terms, weight: 1 + 2 * (all & !bound).count_ones() })?;
        }
        Ok(patterns)
    }

    /// The smallest terms that bind all variables, less those that their own instances would match.
    fn single_terms(&self, store: &Store<'a>, usable: &[Expr], all: Mask) -> Res<List<'a, Expr>> {
        let cx = store.cx();
        let whole =
            List::collect(cx, usable.iter().copied().filter(|&it| self.of(it).binds == all))?;
        let mut calm = List::new(cx);
        for &term in &whole {
            let mut loops = false;
            for &other in whole.iter().filter(|&&other| other != term) {
                let mut pairs = List::new(cx);
                loops = loops
                    || self.subsumes(store, term, other, &mut pairs)?
                        && pairs
                            .iter()
                            .any(|it| !store.is_variable(it.1) && self.occurs(it.1) != 0);
            }
            if !loops {
                calm.push(term)?;
            }
        }
        let (mut smallest, mut covered) = (List::new(cx), Table::<Expr, ()>::new(cx));
        for &term in &whole {
            cx.burn(2 + calm.len() / 8)?;
            let holds_one = store.args(term).iter().any(|arg| covered.contains(arg));
            if !holds_one && calm.contains(&term) {
                smallest.push(term)?;
            }
            if holds_one || calm.contains(&term) {
                covered.intern(term)?;
            }
        }
        Ok(smallest)
    }

    /// Whether `term` is an instance of `pattern`.
    fn subsumes(
        &self,
        store: &Store<'a>,
        pattern: Expr,
        term: Expr,
        pairs: &mut List<'a, (Expr, Expr)>,
    ) -> Res<bool> {
        store.cx().descend()?;
        if self.occurs(pattern) != 0 && store.is_variable(pattern) {
            return match pairs.iter().find(|pair| pair.0 == pattern) {
                Some(pair) => Ok(pair.1 == term),
                None => pairs.push((pattern, term)).map(|()| true),
            };
        }
        let head = store.head(pattern).filter(|_| self.occurs(pattern) != 0);
        if head.is_none() || head != store.head(term) {
            return Ok(pattern == term);
        }
        let mut args = store.args(pattern).iter().zip(store.args(term));
        args.try_fold(true, |fits, (&a, &b)| Ok(fits && self.subsumes(store, a, b, pairs)?))
    }

    fn sets(
        &self,
        store: &Store<'a>,
        usable: &[Expr],
        all: Mask,
        weight: u32,
        patterns: &mut List<'a, Pattern<'a>>,
    ) -> Res<()> {
        let cx = store.cx();
        let is_smallest = |&term: &Expr| {
            let covers = |&arg: &Expr| {
                !store.is_variable(arg)
                    && self.of(arg).binds == self.of(term).binds
                    && store.op(arg).is_some()
                    && !store.makes_tuple(arg)
            };
            !store.args(term).iter().any(covers)
        };
        let usable = List::collect(cx, usable.iter().copied().filter(is_smallest))?;
        let mut starts = usable.duplicate()?;
        let rank = |it: &Expr| (self.of(*it).binds.count_zeros(), *it);
        sort_by(&mut starts, |a, b| rank(a) < rank(b));
        for &start in &starts {
            if patterns.len() == MOST_SETS {
                break;
            }
            if patterns.iter().any(|known| known.terms.contains(&start)) {
                continue;
            }
            let mut terms = List::from_slice(cx, &[start])?;
            if !self.complete(&mut terms, &usable, all)? {
                break;
            }
            let extra = u32::from(!patterns.is_empty());
            patterns.push(Pattern { terms, weight: weight + extra })?;
        }
        Ok(())
    }

    /// Adds the terms that bind most new variables, and of those one that shares most of the others.
    /// Returns whether all are bound.
    fn complete(&self, terms: &mut List<'a, Expr>, usable: &[Expr], all: Mask) -> Res<bool> {
        let mut bound = terms.iter().fold(0, |mask, &term| mask | self.of(term).binds);
        while all & !bound != 0 {
            terms.cx().burn(2 * usable.len())?;
            let gain = |it: &&Expr| {
                let binds = self.of(**it).binds;
                ((binds & all & !bound).count_ones(), (binds & bound).count_ones())
            };
            let Some(&best) = usable.iter().rev().max_by_key(gain).filter(|it| gain(it).0 > 0)
            else {
                return Ok(false);
            };
            terms.push(best)?;
            bound |= self.of(best).binds;
        }
        Ok(true)
    }
}
