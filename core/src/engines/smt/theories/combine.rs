//! Model-based theory combination (de Moura and Bjørner, 2008): integers with equal values count as
//! equal, which matters only where a function then has two results.
//!
//! A simplex leaves most values at a bound or at zero, so most such clashes are accidents. An
//! argument is first moved to a value of its own, within the room that its rows leave it. Only the
//! clashes that remain are split on.

use super::egraph::{Form, Id, Kind};
use super::ground::Ground;
use super::relevancy::Relevancy;
use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, Pool, Table, mix};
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

/// In the order of their functions.
pub fn clashes<'a>(ground: &Ground<'a>, relevancy: &Relevancy<'a>) -> Res<List<'a, Clash>> {
    let (cx, graph) = (relevancy.nodes.cx(), &ground.graph);
    let (mut points, mut met, mut point) = (Pool::new(cx), List::<[Id; 2]>::new(cx), List::new(cx));
    let mut found = List::new(cx);
    for group in relevancy.applications.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
        points.truncate(0);
        met.clear();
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
            }
            others[1] = id;
        }
    }
    Ok(found)
}

/// Against the first, a few rounds make all equal. Against the last, a few put all in order.
pub fn split_on(round: &mut Round<'_, '_>, clashes: &[Clash]) -> Res<()> {
    let (graph, relevancy) = (&round.ground.graph, round.relevancy);
    let same_point = |a: Id, b: Id| {
        graph.args(a).iter().zip(graph.args(b)).all(|(&a, &b)| relevancy.key(a) == relevancy.key(b))
    };
    for &Clash { id, others } in clashes {
        for other in others {
            if relevancy.key(other) != relevancy.key(id) && same_point(id, other) {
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
            'clash: for mover in [id, others[0]] {
                for at in places.clone() {
                    let [own, other] = [id, others[0]].map(|it| ground.graph.args(it)[at]);
                    let graph = &ground.graph;
                    let forms = (graph.node(own).kind, graph.node(other).kind);
                    let (Kind::Integer(a), Kind::Integer(b)) = forms else { continue };
                    // The first may have left already, but then this one is still with the others.
                    if graph.root(own) != graph.root(other)
                        && (mover == id || ground.value_of_form(a)? == ground.value_of_form(b)?)
                        && move_away(ground, if mover == id { [a, b] } else { [b, a] }, &mut taken)?
                    {
                        has_moved = true;
                        break 'clash;
                    }
                }
            }
        }
        rest = &rest[count..];
    }
    Ok(has_moved)
}

/// Gives a form a free value, by a step that does not take the other along.
fn move_away<'a>(
    ground: &mut Ground<'a>,
    [form, other]: [Form; 2],
    taken: &mut Taken<'a>,
) -> Res<bool> {
    let Some(value) = small(&ground.value_of_form(form)?, 61) else { return Ok(false) };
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
            && let Some(step) =
                taken.step(value, rate, room, room.unknowns > 1).filter(|&step| step != 0)
        {
            taken.0.insert(value + rate * step, value + rate * step + 1)?;
            return simplex.step(lever, step).map(|()| true);
        }
    }
    Ok(false)
}
