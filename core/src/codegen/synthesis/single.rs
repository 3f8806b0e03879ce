//! The few values of a single unknown among which its best one is.
//!
//! A *turn* is a value after which a literal, or the slope of a key, may change. Between two turns
//! the parts hold everywhere or nowhere, and each key moves one way, so an end is best. A part that
//! is a plain bound moves the ends of the range instead.
//!
//! A key that may stand still and then move again is least at an end, but perhaps not only there.
//! Its least value is found first, and is then one more part for the later keys.

use core::cmp::Ordering::{Equal, Greater, Less};

use super::problem::Problem;
use super::search::Step;
use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::codegen::source::kind::Kind;
use crate::formula::{Formula, Node, Relation, Term, Var};

/// Past this many turns, trying all values is rarely slower, and is far smaller.
const MOST_TURNS: usize = 48;

struct Turns<'t, 's, 'a> {
    terms: &'t mut Terms<'s, 'a>,
    var: Var,
    turns: Table<'a, Term, ()>,
    /// The formulas whose turns are wanted.
    tests: Table<'a, Formula, ()>,
}

/// How the keys move between two turns, if the first of them that moves does so.
#[derive(Clone, Copy, PartialEq)]
enum Course {
    Rising,
    Falling,
    /// Falling up to the only turn, and rising after it.
    Valley,
    Any,
}

impl<'a> Turns<'_, '_, 'a> {
    /// The turn of `excess ≤ 0`, if it has at most one, and whether the literal holds up to it.
    /// That is not known if it depends on other variables.
    fn crossing(&mut self, excess: Term) -> Res<Option<(Term, Option<bool>)>> {
        let (terms, var) = (&mut *self.terms, self.var);
        if let Some(line) = terms.line(excess, var)? {
            let is_falling = match terms.sign(line.slope, false)? {
                Some(sign) => Formula::constant(sign == Less),
                None => terms.at_most(line.slope, -1)?,
            };
            let (below, negated) =
                (terms.affine(1, line.rest, -1)?, terms.affine(-1, line.rest, 0)?);
            let (room, size) =
                (terms.store.ite(is_falling, below, negated)?, terms.abs(line.slope)?);
            let turn = terms.divide(room, size, true)?;
            return Ok(Some((turn, terms.sign(line.slope, true)?.map(|it| it == Greater))));
        }
        let Some(trend) = terms.trend(excess, var)? else { return Ok(None) };
        let holds = terms.at_most(excess, 0)?;
        Ok(Some((terms.last(var, holds.negate_if(trend == Less))?, Some(trend != Less))))
    }

    /// Says that a convex term is smaller one step on.
    fn is_falling(&mut self, term: Term) -> Res<Formula> {
        let next = self.terms.affine(1, self.var.term(), 1)?;
        let later = self.terms.put(term, self.var, next)?.term();
        self.terms.store.lt(later, term)
    }

    fn add(&mut self, turn: Term) -> Res<()> {
        if self.turns.intern(turn)? < MOST_TURNS { Ok(()) } else { Err(Stop::Unsupported) }
    }

    fn add_last(&mut self, formula: Formula) -> Res<()> {
        let turn = self.terms.last(self.var, formula)?;
        self.add(turn)
    }

    /// The turns of `excess ≤ 0`, for a term with no test of the variable.
    fn add_crossings(&mut self, excess: Term) -> Res<()> {
        if !self.terms.mentions(excess, &[self.var])? {
            return Ok(());
        }
        if let Some((turn, _)) = self.crossing(excess)? {
            return self.add(turn);
        }
        let is_convex = self.terms.bend(excess, self.var)?.ok_or(Stop::Unsupported)? == Greater;
        let convex = if is_convex { excess } else { self.terms.affine(-1, excess, 1)? };
        let (is_falling, is_low) = (self.is_falling(convex)?, self.terms.at_most(convex, 0)?);
        let sides = [
            self.terms.store.and(&[is_falling, !is_low])?,
            self.terms.store.or(&[is_falling, is_low])?,
        ];
        sides.into_iter().try_for_each(|it| self.add_last(it))
    }

    /// Adds the turns of all tests, which may lead to more tests.
    fn add_tests(&mut self) -> Res<()> {
        let mut next = 0;
        while let Some(&(test, ())) = self.tests.entries().get(next) {
            next += 1;
            match self.terms.store.node(test).clone() {
                _ if !self.terms.mentions(test, &[self.var])? => {}
                Node::And(parts) => {
                    self.terms
                        .store
                        .parts(parts)
                        .iter()
                        .try_for_each(|it| self.tests.intern(it.positive()).map(drop))?;
                }
                Node::Atom(atom) if atom.relation != Relation::Congruent => {
                    let excess =
                        self.terms.excess(test.positive(), atom.relation)?.ok_or(Stop::Internal)?;
                    for &piece in &self.terms.pieces(excess, self.var, &mut self.tests)? {
                        self.add_crossings(piece)?;
                        if atom.relation == Relation::Equal {
                            let below = self.terms.affine(1, piece, 1)?;
                            self.add_crossings(below)?;
                        }
                    }
                }
                _ => return Err(Stop::Unsupported),
            }
        }
        Ok(())
    }

    /// Adds the turns of the keys. Gives their course, and how many of them are least at an end.
    fn add_keys(&mut self, keys: &[Term]) -> Res<(Course, usize)> {
        for (at, &key) in keys.iter().enumerate() {
            let (mut slopes, mut is_straight) = (List::new(self.terms.cx()), true);
            for &piece in &self.terms.pieces(key, self.var, &mut self.tests)? {
                if let Some(line) = self.terms.line(piece, self.var)? {
                    slopes.push(self.terms.sign(line.slope, true)?)?;
                    continue;
                }
                is_straight = false;
                if self.terms.trend(piece, self.var)?.is_none() {
                    match self.terms.bend(piece, self.var)?.ok_or(Stop::Unsupported)? {
                        Greater => self.is_falling(piece).and_then(|it| self.add_last(it))?,
                        Equal | Less => {}
                    }
                }
            }
            if !is_straight {
                return Ok((Course::Any, at + 1));
            }
            let course = match slopes[..] {
                _ if slopes.contains(&None) => continue,
                _ if at > 0 => Course::Any,
                [Some(Greater)] => Course::Rising,
                [Some(Less)] => Course::Falling,
                [first, second]
                    if first != second && self.terms.bend(key, self.var)? == Some(Greater) =>
                {
                    Course::Valley
                }
                _ => Course::Any,
            };
            return Ok((course, keys.len()));
        }
        Ok((Course::Any, keys.len()))
    }
}

impl<'a> Problem<'a> {
    /// Steps that give the only unknown some values, and how many keys are least at one of those.
    pub fn candidates(&self, terms: &mut Terms<'_, 'a>) -> Res<(List<'a, Step<'a>>, usize)> {
        let (cx, var) = (terms.cx(), self.unknowns[0]);
        let range = terms.ends(var.term())?;
        let mut ends = [terms.number(range.0)?, terms.number(range.1)?];
        let mut it = Turns { terms, var, turns: Table::new(cx), tests: Table::new(cx) };
        // The parts that move each end, and the others.
        let (mut bounds, mut others) = ([List::new(cx), List::new(cx)], List::new(cx));
        for &part in &self.parts {
            let excess = it.terms.excess(part, Relation::AtMost)?;
            let crossing = excess.map(|excess| it.crossing(excess)).transpose()?.flatten();
            if let Some((turn, Some(is_upper))) = crossing {
                let (side, end) =
                    (usize::from(is_upper), it.terms.affine(1, turn, i128::from(!is_upper))?);
                ends[side] = it.terms.extreme([ends[side], end], is_upper)?;
                bounds[side].push(part)?;
            } else {
                it.tests.intern(part.positive())?;
                others.push(part)?;
            }
        }
        let (course, settled) = it.add_keys(&self.keys)?;
        it.add_tests()?;
        let (Turns { terms, turns, .. }, mut steps) = (it, List::new(cx));
        let course = if others.is_empty() { course } else { Course::Any };

        if let Course::Rising | Course::Falling = course {
            // Testing the far bounds is cheaper than working out where they are.
            let side = usize::from(course == Course::Falling);
            others = bounds[1 - side].take();
            steps.extend([
                Step::Require(terms.between(ends[side], range)?),
                Step::Let(var, ends[side]),
            ])?;
        } else {
            let mut values = List::new(cx);
            values.extend(ends.into_iter().filter(|_| course != Course::Valley))?;
            for &(turn, ()) in turns.entries() {
                for value in [turn, terms.affine(1, turn, 1)?] {
                    values.extend((!values.contains(&value)).then_some(value))?;
                }
            }
            steps.push(Step::Require(terms.store.le(ends[0], ends[1])?))?;
            let clamp = |terms: &mut Terms<'_, 'a>, value| {
                terms
                    .extreme([value, ends[0]], false)
                    .and_then(|it| terms.extreme([it, ends[1]], true))
            };
            let tried = match values[..] {
                [turn, _] if course == Course::Valley => {
                    let side = terms.fresh(0, 1)?;
                    steps.push(Step::Count(side))?;
                    terms.add(turn, side.term())?
                }
                _ => {
                    let mut hull = terms.ranges.of(terms.store, ends[0])?;
                    for &value in &values {
                        hull = hull.hull(terms.ranges.of(terms.store, value)?);
                    }
                    if Kind::word(&hull).is_none() {
                        hull = terms.ranges.of(terms.store, var.term())?;
                        values
                            .iter_mut()
                            .try_for_each(|it| clamp(terms, *it).map(|value| *it = value))?;
                    }
                    let tried = terms.ranges.fresh(terms.store, hull)?;
                    steps.push(Step::Among(tried, values)).map(|()| tried.term())?
                }
            };
            steps.push(Step::Let(var, clamp(terms, tried)?))?;
        }
        steps.push(Step::Require(terms.store.and(&others)?))?;
        Ok((steps, settled))
    }
}
