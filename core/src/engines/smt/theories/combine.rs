//! Model-based theory combination (de Moura and Bjørner, 2008): integers with equal values count as
//! equal, which matters only where a function then has two results.
//!
//! A simplex leaves most values at a bound or at zero, so most such clashes are accidents. An
//! argument is first moved to a value of its own, or else a result to the other, within the room that
//! its rows leave it. Only the clashes that remain are split on.

use core::ops::Range;

use super::egraph::{Form, Id, Kind};
use super::ground::Ground;
use super::relevancy::Relevancy;
use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, Pool, Table, mix, sort_long};
use crate::engines::smt::CONSTANT;
use crate::engines::smt::simplex::Room;
use crate::formula::Op;

/// How many variables are tried for moving one argument, and how many steps of more than one.
const TRIES: usize = 8;
/// A leap may land on this many places for each value that is taken.
const SPARSITY: u32 = 32;

/// An application, and the first and the last one before it whose arguments have the same values.
pub struct Clash {
    id: Id,
    others: [Id; 2],
}

/// In the order of their functions. If it `is_thorough`, all the applications at a point with two
/// results count, as splits can otherwise pass a clash from one to the next, a round at a time.
pub fn clashes<'a>(
    ground: &Ground<'a>,
    relevancy: &Relevancy<'a>,
    is_thorough: bool,
) -> Res<List<'a, Clash>> {
    let (cx, graph) = (relevancy.nodes.cx(), &ground.graph);
    let (mut points, mut met, mut point) = (Pool::new(cx), List::<[Id; 2]>::new(cx), List::new(cx));
    let (mut found, mut agreeing) = (List::<Clash>::new(cx), List::new(cx));
    for group in relevancy.applications.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
        points.truncate(0);
        met.clear();
        let start = found.len();
        // Writes at one index need not be equal, but they are best kept apart all the same.
        let is_write = ground.functions.entries()[group[0].0 as usize].0.op == Op::Store;
        for &(_, _, id) in group {
            let args = if is_write { &graph.args(id)[1..2] } else { graph.args(id) };
            cx.burn(1)?;
            if !args.iter().any(|&arg| relevancy.is_shared(arg)) {
                continue;
            }
            cx.burn(4 + args.len())?;
            point.clear();
            point.extend(args.iter().map(|&arg| relevancy.key(arg)))?;
            let Some(others) = met.get_mut(points.intern(&point)? as usize) else {
                met.push([id; 2])?;
                continue;
            };
            let differs = |&other: &Id| match is_write {
                true => graph.root(graph.args(other)[1]) != graph.root(args[0]),
                false => relevancy.key(other) != relevancy.key(id),
            };
            if others.iter().any(differs) {
                found.push(Clash { id, others: *others })?;
            } else if is_thorough && !is_write {
                agreeing.push(Clash { id, others: *others })?;
            }
            others[1] = id;
        }
        let mut firsts = List::collect(
            cx,
            found[start..].iter().map(|it| it.others[0]).filter(|_| is_thorough),
        )?;
        sort_long(cx, &mut firsts)?;
        while let Some(clash) = agreeing.pop() {
            found.extend(Some(clash).filter(|it| firsts.binary_search(&it.others[0]).is_ok()))?;
        }
    }
    Ok(found)
}

/// Against the first, a few rounds make all equal. Against the last, a few put all in order.
pub fn split_on(round: &mut Round<'_, '_>, clashes: &[Clash], is_thorough: bool) -> Res<()> {
    let (graph, relevancy) = (&round.ground.graph, round.relevancy);
    let same_point = |a: Id, b: Id| {
        graph.args(a).iter().zip(graph.args(b)).all(|(&a, &b)| relevancy.key(a) == relevancy.key(b))
    };
    for &Clash { id, others } in clashes {
        for other in others {
            if (is_thorough || relevancy.key(other) != relevancy.key(id)) && same_point(id, other) {
                round.split_arguments(id, other)?;
            }
        }
    }
    Ok(())
}

/// The values that the arguments of a function have, each with a greater one that may be free.
struct Taken<'a>(Table<'a, i64, i64>);

impl Taken<'_> {
    /// The least free value from this one on.
    fn next_free(&mut self, from: i64) -> i64 {
        let mut free = from;
        while let Some(&next) = self.0.get(&free) {
            free = next;
        }
        let mut passed = from;
        while let Some(next) = self.0.get_mut(&passed) {
            passed = core::mem::replace(next, free);
        }
        free
    }

    /// A step within the room after which `value + rate · step` is free. One that `drags` other
    /// unknowns along is long and scattered, so that those seldom land on a value either.
    fn step(&mut self, value: i64, rate: i64, room: Room, drags: bool) -> Option<i64> {
        let fits = |step: &i64| (room.low..=room.high).contains(step);
        let count = self.0.len() as u32;
        let leap = i64::from(mix(0, count) % count.saturating_mul(SPARSITY).max(1));
        let mut leaps =
            [leap, -leap].into_iter().filter(|_| drags && count > SPARSITY).filter(fits);
        if let Some(leap) = leaps.find(|step| !self.0.contains(&(value + rate * step))) {
            return Some(leap);
        }
        if rate.abs() > 1 {
            let spare = self.0.len() as i64;
            let steps = (1..TRIES as i64 / 2).chain([spare]).flat_map(|step| [step, -step]);
            return steps.filter(fits).find(|step| !self.0.contains(&(value + rate * step)));
        }
        // With no room above, it goes down far enough to find some.
        let down = if rate > 0 { room.low.saturating_neg() } else { room.high };
        let lowest = value - down.min(self.0.len() as i64);
        [value, lowest].into_iter().map(|from| (self.next_free(from) - value) * rate).find(fits)
    }
}

/// A value so small that no step from it overflows.
fn small(value: &crate::base::num::Int<'_>, bits: u32) -> Option<i64> {
    value.to_i64().filter(|it| it.unsigned_abs() < 1 << bits)
}

/// Moves arguments apart where it can, which changes no literal. Returns whether any has moved.
pub fn spread<'a>(
    ground: &mut Ground<'a>,
    relevancy: &Relevancy<'a>,
    clashes: &[Clash],
) -> Res<bool> {
    let (cx, mut has_moved) = (relevancy.nodes.cx(), false);
    let mut rest = clashes;
    while let Some(first) = rest.first() {
        let function = ground.graph.node(first.id).function;
        let count =
            rest.iter().take_while(|it| ground.graph.node(it.id).function == function).count();
        let is_write = ground.functions.entries()[function as usize].0.op == Op::Store;
        let places = if is_write { 1..2 } else { 0..ground.graph.args(first.id).len() };
        let mut taken = Taken(Table::new(cx));
        for &(_, _, id) in relevancy.of_function(function) {
            cx.burn(2 * places.len())?;
            for &arg in &ground.graph.args(id)[places.clone()] {
                if let Some(value) = relevancy.number(arg).and_then(|it| small(it, 61)) {
                    taken.0.insert(value, value + 1)?;
                }
            }
        }
        for &Clash { id, others } in &rest[..count] {
            has_moved |= part(ground, [id, others[0]], places.clone(), &mut taken)?
                || align(ground, [id, others[0]])?;
        }
        rest = &rest[count..];
    }
    Ok(has_moved)
}

fn forms(ground: &Ground<'_>, nodes: [Id; 2]) -> Option<[Form; 2]> {
    let graph = &ground.graph;
    match nodes.map(|it| graph.node(it).kind) {
        [Kind::Integer(a), Kind::Integer(b)] if graph.root(nodes[0]) != graph.root(nodes[1]) => {
            Some([a, b])
        }
        _ => None,
    }
}

/// Gives an argument of one of two applications a free value, if it can.
fn part<'a>(
    ground: &mut Ground<'a>,
    pair: [Id; 2],
    places: Range<usize>,
    taken: &mut Taken<'a>,
) -> Res<bool> {
    for is_first in [false, true] {
        for at in places.clone() {
            let Some([own, first]) = forms(ground, pair.map(|it| ground.graph.args(it)[at])) else {
                continue;
            };
            // The first may have left already, but then this one is still with the others.
            let (value, other) = (ground.value_of_form(own)?, ground.value_of_form(first)?);
            let Some(value) = small(&value, 61).filter(|_| !is_first || value == other) else {
                continue;
            };
            let choose = &mut |rate, room: Room| taken.step(value, rate, room, room.unknowns > 1);
            if let Some(change) =
                shift(ground, if is_first { [first, own] } else { [own, first] }, choose)?
            {
                return taken.0.insert(value + change, value + change + 1).map(|_| true);
            }
        }
    }
    Ok(false)
}

/// Gives one of two applications the result of the other, if it can.
fn align(ground: &mut Ground<'_>, pair: [Id; 2]) -> Res<bool> {
    let Some([own, first]) = forms(ground, pair) else { return Ok(false) };
    let gap =
        ground.value_of_form(first)?.sub(&ground.value_of_form(own)?, ground.graph.forms.cx())?;
    let Some(gap) = small(&gap, 61) else { return Ok(false) };
    let choose = &mut |rate: i64, room: Room| {
        Some(gap / rate).filter(|step| gap % rate == 0 && (room.low..=room.high).contains(step))
    };
    Ok(shift(ground, [own, first], choose)?.is_some())
}

/// Changes a form by a step that does not take the other along, and returns the change. The step is
/// chosen from the form's rate and the room.
fn shift(
    ground: &mut Ground<'_>,
    [form, other]: [Form; 2],
    choose: &mut dyn FnMut(i64, Room) -> Option<i64>,
) -> Res<Option<i64>> {
    let (forms, simplex) = (&ground.graph.forms, &mut ground.search.encoder.arithmetic.simplex);
    let (form, other) = (&forms[form.range()], &forms[other.range()]);
    let mut levers = heapless::Vec::<u32, TRIES>::new();
    let unknowns = form.iter().filter(|it| it.var != CONSTANT);
    levers.extend(unknowns.flat_map(|it| simplex.levers(it.var)).map(|it| it.var).take(TRIES));
    for lever in levers {
        forms.cx().burn(8)?;
        let Some(room) = simplex.room(lever)?.filter(|it| it.low < it.high) else { continue };
        let own = simplex.rate(form, lever)?;
        if own != simplex.rate(other, lever)?
            && let Some(rate) = small(&own, 28).filter(|&rate| rate != 0)
            && let Some(step) = choose(rate, room).filter(|&step| step != 0)
        {
            return simplex.step(lever, step).map(|()| Some(rate * step));
        }
    }
    Ok(None)
}
