//! Termination, by lexicographic ranking (Bradley, Manna and Sipma, "Linear ranking with
//! reachability", 2005). Each function gets a measure that no call raises. The calls that lower it,
//! while it is above a bound, cannot recur for ever, and the rest are judged anew.
//!
//! A measure is the size of a datatype, a sum that the body compares, or a parameter.

use super::abstraction::{Abstraction, is_datatype};
use super::graph::Graph;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::formula::outline::{Mode, Outline, Rank};
use crate::formula::recursion::Definition;
use crate::formula::{Expr, Formula, Linear, Node, Store, Term, Type};
use crate::solver::portfolio::Portfolio;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Descent {
    /// Calls end.
    Bounded,
    /// They may go on for ever, but never in a circle.
    Endless,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    /// Over the parameters.
    Sum(Term),
    /// Of the parameter at this place, or of all together.
    Size(Option<usize>),
}

struct Call {
    from: usize,
    to: usize,
    guard: Formula,
    call: Expr,
}

struct Prover<'p, 's, 'a> {
    portfolio: &'p mut Portfolio<'s, 'a>,
    group: &'p [&'p Definition<'a>],
    /// By function, the measures to try, and the one in hand.
    measures: List<'a, (List<'a, Measure>, Option<Measure>)>,
    /// Lower than any guard lets a measure go; `None` if it need not be bounded.
    floor: Option<Int<'a>>,
    /// Those that may still recur for ever.
    calls: List<'a, Call>,
}

/// Whether the functions of a group are shown to descend.
pub fn descends<'a>(
    portfolio: &mut Portfolio<'_, 'a>,
    group: &[&Definition<'a>],
    outlines: &[Outline<'a>],
    descent: Descent,
) -> Res<bool> {
    let (store, cx) = (&mut *portfolio.store, group[0].parameters.cx());
    let (mut calls, mut places) = (List::new(cx), Table::<Expr, ()>::new(cx));
    group.iter().try_for_each(|it| places.intern(it.symbol).map(drop))?;
    for (from, outline) in outlines.iter().enumerate() {
        if outline.steps().iter().any(|it| it.1.mode == Mode::Binder && it.1.rank == Rank::Own) {
            return Ok(false);
        }
        for site in &outline.sites(store, &|_, symbol| places.contains(&symbol))? {
            let to = store.head(site.call).and_then(|it| places.position(&it.symbol()));
            calls.push(Call {
                from,
                to: to.ok_or(Stop::Internal)?,
                guard: site.guard,
                call: site.call,
            })?;
        }
    }
    let (mut measures, mut floor) = (List::new(cx), Int::MINUS_ONE);
    for &it in group.iter().filter(|_| !calls.is_empty()) {
        measures.push((measures_of(store, it, group, outlines, &mut floor)?, None))?;
    }
    let floor = Some(floor).filter(|_| descent == Descent::Bounded);
    Prover { portfolio, group, measures, floor, calls }.run()
}

/// A function also tries the sums of those in its group that have the same sorts.
fn measures_of<'a>(
    store: &mut Store<'a>,
    it: &Definition<'a>,
    group: &[&Definition<'a>],
    outlines: &[Outline<'a>],
    floor: &mut Int<'a>,
) -> Res<List<'a, Measure>> {
    let (cx, mut sums) = (store.cx(), Table::<Term, ()>::new(store.cx()));
    let sizes = (0..it.parameters.len()).filter(|&at| is_datatype(store, it.parameters[at]));
    let mut measures = List::collect(cx, sizes.map(|at| Measure::Size(Some(at))))?;
    measures.extend((measures.len() > 1).then_some(Measure::Size(None)))?;
    for (other, outline) in group.iter().zip(outlines) {
        if store.args(other.symbol) != store.args(it.symbol) {
            continue;
        }
        let pairs =
            List::collect(cx, other.parameters.iter().copied().zip(it.parameters.iter().copied()))?;
        cx.burn(outline.steps().len())?;
        for &(node, _) in outline.steps().iter().filter(|it| it.1.rank != Rank::Own) {
            if let Node::Atom(atom) = store.node(node).clone() {
                *floor = floor.sub(&atom.constant.abs(cx)?, cx)?;
                sums.intern(store.instantiate(atom.form.into(), &pairs)?.term())?;
            }
        }
    }
    for &parameter in it.parameters.iter().filter(|&&it| store.type_of(it) == Type::INT) {
        sums.intern(parameter.term())?;
    }
    for &(sum, ()) in sums.entries() {
        measures
            .extend([sum, store.affine(&Int::MINUS_ONE, sum, &Int::ZERO)?].map(Measure::Sum))?;
    }
    Ok(measures)
}

impl<'a> Prover<'_, '_, 'a> {
    fn run(&mut self) -> Res<bool> {
        while let Some(&Call { from, to, .. }) = self.calls.last() {
            let graph = Graph::new(self.calls.cx(), self.calls.iter().map(|it| (it.from, it.to)))?;
            let members = graph.component(from)?;
            self.measures.iter_mut().for_each(|it| it.1 = None);
            if !members.contains(&to) {
                self.calls.pop();
            } else if !self.rank(&members)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives measures to these functions too, and drops some call if that can be done.
    fn rank(&mut self, functions: &[usize]) -> Res<bool> {
        self.calls.cx().descend()?;
        let Some((&next, rest)) = functions.split_first() else {
            let before = self.calls.len();
            for at in (0..before).rev() {
                if self.lowers(at, true)? == Some(true) {
                    self.calls.swap_remove(at);
                }
            }
            return Ok(self.calls.len() < before);
        };
        'measures: for place in 0..self.measures[next].0.len() {
            self.measures[next].1 = Some(self.measures[next].0[place]);
            self.calls.cx().burn(self.calls.len())?;
            for at in 0..self.calls.len() {
                let Call { from, to, .. } = self.calls[at];
                if [from, to].contains(&next) && self.lowers(at, false)? == Some(false) {
                    continue 'measures;
                }
            }
            if self.rank(rest)? {
                return Ok(true);
            }
        }
        self.measures[next].1 = None;
        Ok(false)
    }

    /// Whether a call lowers the measure, or unless `strictly` keeps it. `None` if one end has none.
    fn lowers(&mut self, at: usize, strictly: bool) -> Res<Option<bool>> {
        let Call { from, to, guard, call } = self.calls[at];
        let (Some(outer), Some(inner)) = (self.measures[from].1, self.measures[to].1) else {
            return Ok(None);
        };
        let (store, cx) = (&mut *self.portfolio.store, self.calls.cx());
        let (mark, mut seen) = (store.mark(), Abstraction::new(cx));
        let (own, args) = (&self.group[from].parameters, List::from_slice(cx, store.args(call))?);
        let before = value(store, &mut seen, outer, own, own)?;
        let after = value(store, &mut seen, inner, &self.group[to].parameters, &args)?;
        let mut claim =
            if strictly { store.lt(after, before)? } else { store.le(after, before)? };
        if let Some(floor) = self.floor.as_ref().filter(|_| strictly) {
            let is_bounded = store.at_least(before, floor)?;
            claim = store.and(&[claim, is_bounded])?;
        }
        let guard = seen.image(store, guard.into())?.formula();
        seen.facts.extend([guard, !claim])?;
        let question = store.and(&seen.facts)?;
        let holds = self.portfolio.decide_task(question)?.is_none();
        self.portfolio.store.rewind(mark);
        Ok(Some(holds))
    }
}

fn value<'a>(
    store: &mut Store<'a>,
    seen: &mut Abstraction<'a>,
    measure: Measure,
    parameters: &[Expr],
    args: &[Expr],
) -> Res<Term> {
    match measure {
        Measure::Sum(sum) => {
            let pairs =
                List::collect(store.cx(), parameters.iter().copied().zip(args.iter().copied()))?;
            let sum = store.instantiate(sum.into(), &pairs)?;
            Ok(seen.image(store, sum)?.term())
        }
        Measure::Size(place) => {
            let mut sum = Linear::zero(store.cx());
            for (at, &arg) in args.iter().enumerate() {
                if place.is_none_or(|place| place == at) && is_datatype(store, arg) {
                    sum.push(seen.size(store, arg)?, Int::ONE)?;
                }
            }
            store.finish_sum(sum)
        }
    }
}
