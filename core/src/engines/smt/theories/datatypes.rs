//! Datatypes, by splitting and the occurs check (Barrett, Shikanian and Tinelli, "An abstract
//! decision procedure for a theory of inductive data types", 2007): every value has a constructor,
//! and none holds itself. That constructors are disjoint and injective is known to the e-graph.
//!
//! A split has a case for each constructor. Where those are many, search first gets a guess at one.
//! Splits give every free value the base constructor, and then part them a pair at a time. So where
//! such values are many, it gets guesses that differ from the start.

use super::definitions::is_made_by;
use super::egraph::Id;
use super::round::Round;
use super::value::Sizes;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, with_new};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Head, Heights, Op, Type};

/// With more constructors than this, a split costs more than a guess that turns out wrong.
const WIDE: usize = 32;
/// So many free values of one datatype are quickly parted by splits.
const FEW: u32 = 12;

/// The constructors of a wide datatype that are worth a guess, and how many have been taken.
struct Stock<'a> {
    /// Those that nothing uses come first. None has a field that needs a split, but for the base.
    constructors: List<'a, Expr>,
    taken: usize,
}

with_new! {
    /// For one round.
    struct Splitter<'a> {
        done: Table<'a, Id, ()>,
        heights: Heights<'a>,
        stocks: Table<'a, Type, Stock<'a>>,
        /// By datatype, the free values so far, and the last guess at one.
        free: Table<'a, Type, (u32, Option<Expr>)>,
    }
}

/// Splits on the constructor of each class that has none and whose fields are read.
pub fn split_inspected(round: &mut Round<'_, '_>) -> Res<()> {
    let mut splitter = Splitter::new(round.cx());
    for &field in &round.relevancy.of_op(round.ground, Op::Field)? {
        let selector =
            round.store.head(round.expr(field)).and_then(|it| round.store.head(it.symbol()));
        splitter.split(round, round.ground.graph.args(field)[0], selector.map(Head::symbol))?;
    }
    Ok(())
}

/// The same for every class. If declared sorts have known `sizes`, they are split like enumerations.
pub fn split_all(round: &mut Round<'_, '_>, sizes: Option<&Sizes<'_>>) -> Res<()> {
    let mut splitter = Splitter::new(round.cx());
    for &id in &round.classes()? {
        let (value, ty) = (round.expr(id), round.store.type_of(round.expr(id)));
        if !round.store.constructors(ty).is_empty() {
            match splitter.guess_apart(round, id)? {
                Some(guess) => round.guess(guess)?,
                None => splitter.split(round, id, None)?,
            }
        } else if let Some(sizes) = sizes
            && round.store.type_name(ty).is_some()
            && round.ground.graph.rigid(id).is_none()
        {
            let mut cases = List::new(round.cx());
            for index in 0..sizes.of(ty) {
                let element = round.store.apply(Head::indexed(Op::Element, index, ty), &[])?;
                cases.push(round.store.same(value, element)?)?;
            }
            round.clause(&cases, round.generation(id))?;
        }
    }
    Ok(())
}

impl<'a> Splitter<'a> {
    /// A field of the constructor `read` is read, if there is one.
    fn split(&mut self, round: &mut Round<'_, 'a>, id: Id, read: Option<Expr>) -> Res<()> {
        if round.ground.graph.rigid(id).is_some() {
            return Ok(());
        }
        let (cx, value) = (round.cx(), round.expr(id));
        let ty = round.store.type_of(value);
        let is_wide = round.store.constructors(ty).len() > WIDE;
        if !self.done.insert(if is_wide { round.ground.graph.root(id) } else { id }, ())? {
            return Ok(());
        }
        if is_wide && let Some(guess) = self.guess(round, value, read)? {
            return round.guess(guess);
        }
        let base = round.store.base_constructor(ty, &mut self.heights)?;
        let mut constructors = List::from_slice(cx, round.store.constructors(ty))?;
        // Search tries new literals false, in order. So the one that ends the splitting comes last.
        constructors.retain(|&it| Some(it) != base);
        constructors.extend(base)?;
        let cases = List::try_collect(
            cx,
            constructors.iter().map(|&it| is_made_by(round.store, value, it)),
        )?;
        round.clause(&cases, round.generation(id) + u32::from(cases.len() > 1))
    }

    /// That a value which is no field is like no other that was guessed, if enough have come before.
    fn guess_apart(&mut self, round: &mut Round<'_, 'a>, id: Id) -> Res<Option<Formula>> {
        let (value, store) = (round.expr(id), &mut *round.store);
        let (ty, is_field) = (store.type_of(value), store.op(value) == Some(Op::Field));
        let is_free = round.ground.graph.rigid(id).is_none()
            && !is_field
            && round.relevancy.quantifiers.is_empty();
        if !is_free || store.constructors(ty).len() > WIDE {
            return Ok(None);
        }
        let (count, last) = self.free.entry(ty, (0, None))?;
        *count += 1;
        if *count <= FEW {
            return Ok(None);
        }
        let (mut guess, all) = (None, List::from_slice(store.cx(), store.constructors(ty))?);
        for &constructor in &all {
            let types = store.field_types(constructor, ty)?;
            if let Some(at) = types.iter().position(|&it| it == Type::INT) {
                let field = store.call(store.members(constructor)[at], &[value], Type::INT)?;
                let number = Int::from_i64((*count).into(), store.cx())?;
                let parts = [
                    is_made_by(store, value, constructor)?,
                    store.has_value(field.term(), &number)?,
                ];
                guess = Some(store.and(&parts)?);
                break;
            } else if let Some(&base) = all.iter().find(|&&it| store.args(it).is_empty())
                && guess.is_none()
                && types.iter().all(|&it| it == ty)
                && !types.is_empty()
            {
                // The first few values take at most as many levels.
                let mut made = last.map_or_else(|| store.call(base, &[], ty), Ok)?;
                for _ in 0..if last.is_none() { FEW } else { 1 } {
                    made = store.call(
                        constructor,
                        &List::filled(store.cx(), types.len(), made)?,
                        ty,
                    )?;
                }
                (*last, guess) = (Some(made), Some(store.same(value, made)?));
            }
        }
        Ok(guess.filter(|&it| !round.is_refuted(it) && !round.ground.holds(!it)))
    }

    /// A case that the assignment does not deny. `None` once a guess at the value has failed.
    fn guess(
        &mut self,
        round: &mut Round<'_, 'a>,
        value: Expr,
        read: Option<Expr>,
    ) -> Res<Option<Formula>> {
        let ty = round.store.type_of(value);
        if !self.stocks.contains(&ty) {
            let constructors = self.stock(round, ty)?;
            self.stocks.add(ty, Stock { constructors, taken: 0 })?;
        }
        let Stock { constructors, taken } = self.stocks.get_mut(&ty).ok_or(Stop::Internal)?;
        let next = |_| {
            *taken += 1;
            constructors[(*taken - 1) % constructors.len()]
        };
        for constructor in read.into_iter().chain((0..constructors.len()).map(next)) {
            let case = is_made_by(round.store, value, constructor)?;
            if round.is_refuted(case) {
                break;
            } else if !round.ground.holds(!case) {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    fn stock(&mut self, round: &mut Round<'_, 'a>, ty: Type) -> Res<List<'a, Expr>> {
        let (cx, base) = (round.cx(), round.store.base_constructor(ty, &mut self.heights)?);
        let (mut unused, mut used, store) = (List::new(cx), List::new(cx), &*round.store);
        for &constructor in store.constructors(ty) {
            cx.burn(4)?;
            let function =
                round.ground.functions.position(&Head::with(Op::Construct, constructor, ty));
            let is_used =
                function.is_some_and(|it| !round.relevancy.of_function(it as u32).is_empty());
            if Some(constructor) == base
                || store.args(constructor).iter().all(|&it| Type(it).plain().is_some())
            {
                if is_used { &mut used } else { &mut unused }.push(constructor)?;
            }
        }
        unused.extend_from_slice(&used).map(|()| unused)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

/// Refutes a cycle of constructors, if there is one.
pub fn refute_cycle(round: &mut Round<'_, '_>) -> Res<()> {
    let (cx, graph) = (round.cx(), &round.ground.graph);
    let starts = round.relevancy.of_op(round.ground, Op::Construct)?;
    let mut visits =
        List::filled(cx, if starts.is_empty() { 0 } else { graph.nodes.len() }, Visit::New)?;
    // Rigid nodes, each with the number of its arguments that have been followed.
    let mut path: List<'_, (Id, usize)> = List::new(cx);
    for start in starts.iter().filter_map(|&id| graph.rigid(id)) {
        if visits[start as usize] == Visit::New {
            visits[start as usize] = Visit::Open;
            path.push((start, 0))?;
        }
        while let Some((id, followed)) = path.last_mut() {
            cx.burn(2)?;
            let Some(&arg) = graph.args(*id).get(*followed) else {
                visits[*id as usize] = Visit::Done;
                path.pop();
                continue;
            };
            *followed += 1;
            let Some(next) = graph.rigid(arg) else { continue };
            match visits[next as usize] {
                Visit::New => {
                    visits[next as usize] = Visit::Open;
                    path.push((next, 0))?;
                }
                Visit::Open => {
                    let first = path.iter().position(|it| it.0 == next).unwrap_or(0);
                    let (cycle, mut broken) = (&path[first..], List::new(cx));
                    for (at, &(id, followed)) in cycle.iter().enumerate() {
                        let sides = [graph.args(id)[followed - 1], cycle[(at + 1) % cycle.len()].0];
                        let [field, made] = sides.map(|it| round.expr(it));
                        broken.push(!round.store.same(field, made)?)?;
                    }
                    return round.clause(&broken, 0);
                }
                Visit::Done => {}
            }
        }
    }
    Ok(())
}
