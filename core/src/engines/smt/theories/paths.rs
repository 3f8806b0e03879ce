//! The lemmas that carry a read along a path of writes.
//!
//! On a short path they are read-over-write, which makes a new read for each write. On a long one,
//! those would be a long chain of equations for the simplex. So each array on it only gets a literal,
//! [`Op::Has`], which says that it has at the index what was read at the start. And a stretch of
//! writes whose indices plainly differ from the read's is passed by one lemma, as in Christ and
//! Hoenicke's procedure.

use super::egraph::Id;
use super::forest::{Forest, Place, Slot, Step};
use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, Table, mix, with_new};
use crate::formula::{Expr, Formula, Head, Op, Type};

/// Fewer writes than these cost little one by one.
const LONG: usize = 12;
/// Stretches share their premises in runs of about so many steps.
const RUN: u32 = 32;

with_new! {
    pub struct Paths<'a> {
        /// By vertex: whether its class might have been another.
        forks: List<'a, Option<bool>>,
        /// By its first and its last step, that the steps of a run in a tree follow one another.
        runs: Table<'a, (Step, Step), Formula>,
    }
}

/// `i = j ∨ store(a, i, v)[j] = a[j]`
pub fn read_over_write(round: &mut Round<'_, '_>, write: Id, index: Id) -> Res<()> {
    let generation = round.generation(write).max(round.generation(index));
    let (write, index, store) = (round.expr(write), round.expr(index), &mut *round.store);
    let (select, older, place) =
        (store.select_head(write)?, store.args(write)[0], store.args(write)[1]);
    let reads = (store.apply(select, &[write, index])?, store.apply(select, &[older, index])?);
    let cases = [store.same(place, index)?, store.same(reads.0, reads.1)?];
    round.clause(&cases, generation)
}

fn read(round: &mut Round<'_, '_>, array: Id, index: Expr) -> Res<Expr> {
    let array = round.expr(array);
    round.store.apply(round.store.select_head(array)?, &[array, index])
}

/// The arrays that a step leaves and reaches.
fn ends(round: &Round<'_, '_>, (write, is_down): Step) -> [Id; 2] {
    let older = round.ground.graph.args(write)[0];
    if is_down { [write, older] } else { [older, write] }
}

/// The arrays outside a class that an equation could put into it.
fn alternatives<'a>(round: &Round<'_, 'a>, class: Id) -> Res<List<'a, Id>> {
    let graph = &round.ground.graph;
    round.cx().burn(1 + graph.parents(class).len() / 2)?;
    let is_equation = |id: &&Id| round.store.op(round.expr(**id)) == Some(Op::Equal);
    let sides = graph.parents(class).iter().filter(is_equation).flat_map(|&it| graph.args(it));
    List::collect(round.cx(), sides.copied().filter(|&it| graph.root(it) != class))
}

/// A read on its way.
#[derive(Clone, Copy)]
struct Traveller {
    index: Expr,
    value: Expr,
    generation: u32,
}

impl Traveller {
    fn is_at(self, round: &mut Round<'_, '_>, array: Id) -> Res<Formula> {
        let args = [round.expr(array), self.index, self.value];
        round.store.apply(Head::new(Op::Has, Type::BOOL), &args).map(Expr::formula)
    }

    /// It passes the write unless their indices are equal, and then it finds what was written.
    fn take(self, round: &mut Round<'_, '_>, step: Step) -> Res<()> {
        let ([from, to], args) = (ends(round, step), round.ground.graph.args(step.0));
        let (from, to) = (self.is_at(round, from)?, self.is_at(round, to)?);
        let (place, value) = (round.expr(args[1]), round.expr(args[2]));
        let hits = round.store.same(place, self.index)?;
        if step.1 && hits != Formula::FALSE {
            let finds = round.store.same(self.value, value)?;
            round.clause(&[!from, !hits, finds], self.generation)?;
        }
        round.clause(&[!from, hits, to], self.generation)
    }

    /// Search would take each other side of a fork in a round of its own.
    fn take_alternatives(self, round: &mut Round<'_, '_>, (write, is_down): Step) -> Res<()> {
        let graph = &round.ground.graph;
        for &(mut array) in &alternatives(round, graph.root(write))? {
            for _ in 0..LONG {
                if round.store.op(round.expr(array)) == Some(Op::Store) {
                    self.take(round, (array, is_down))?;
                    array = graph.args(array)[0];
                }
            }
        }
        Ok(())
    }
}

/// If the read that is met only tells what was written there, goes on through that write. Search
/// would try the writes below it next, so the path is doubled too, and they take few rounds.
fn overshoot<'a>(
    round: &Round<'_, 'a>,
    forest: &Forest<'a>,
    (index, read): (Id, Id),
    steps: &mut List<'a, Step>,
) -> Res<()> {
    let (graph, key) = (&round.ground.graph, |id| round.relevancy.key(id));
    let &[array, place] = graph.args(read) else { return Ok(()) };
    let is_own = |write: Id| {
        graph.root(graph.args(write)[1]) == graph.root(place)
            && key(graph.args(write)[2]) == key(read)
    };
    // A class that is written over many times is not worth the search.
    let down = |class: Id| forest.steps(class).take(LONG).filter(|it| it.0.1);
    let mut next = down(graph.root(array)).find(|it| is_own(it.0.0));
    for _ in 0..if graph.root(place) == graph.root(index) { 1 } else { steps.len().max(LONG) } {
        round.cx().burn(2)?;
        let Some((step, class)) = next else { break };
        steps.push(step)?;
        next = down(class).next();
    }
    Ok(())
}

impl<'a> Paths<'a> {
    /// Whether the class of a write might have had another in its place.
    fn forks(&mut self, round: &Round<'_, 'a>, forest: &Forest<'a>, write: Id) -> Res<bool> {
        let class = round.ground.graph.root(write);
        let place = forest.place(class).unwrap_or(0) as usize;
        if self.forks.len() <= place {
            self.forks.resize(forest.vertices.len(), None)?;
        }
        match self.forks[place] {
            Some(known) => Ok(known),
            None => Ok(*self.forks[place].insert(!alternatives(round, class)?.is_empty())),
        }
    }

    /// Carries an index from one vertex to another in its region, where it may `meet` a read.
    pub fn carry(
        &mut self,
        round: &mut Round<'_, 'a>,
        forest: &Forest<'a>,
        between: (Place, Place),
        (slot, index): (Slot, Id),
        meet: Option<Id>,
    ) -> Res<()> {
        let (graph, mut steps) = (&round.ground.graph, forest.path(round, between, slot)?);
        let length = steps.len();
        meet.map_or(Ok(()), |read| overshoot(round, forest, (index, read), &mut steps))?;
        if steps.len() < LONG {
            steps[..length].iter().try_for_each(|step| read_over_write(round, step.0, index))?;
        } else {
            let traveller = self.travel(round, forest, &steps, index)?;
            if steps.len() > length {
                return Ok(());
            }
            let end = ends(round, steps[length - 1])[1];
            let (arrives, read) =
                (traveller.is_at(round, end)?, read(round, end, traveller.index)?);
            let agree = round.store.same(read, traveller.value)?;
            round.clause(&[!arrives, agree], traveller.generation)?;
        }
        meet.map_or(Ok(()), |read| round.split(index, graph.args(read)[1]))
    }

    fn travel(
        &mut self,
        round: &mut Round<'_, 'a>,
        forest: &Forest<'a>,
        mut steps: &[Step],
        index: Id,
    ) -> Res<Traveller> {
        let (graph, start) = (&round.ground.graph, ends(round, steps[0])[0]);
        let generation = round.generation(index).max(round.generation(start));
        let is_tree = !forest.has_cycles(forest.place(graph.root(start)).unwrap_or(0));
        let index = round.expr(index);
        let traveller = Traveller { index, value: read(round, start, index)?, generation };
        let starts = traveller.is_at(round, start)?;
        round.lemma(starts, generation)?;
        while let Some(&first) = steps.first() {
            let mut count = 0;
            while let Some(&(write, _)) = steps.get(count)
                && round.store.differ(round.expr(graph.args(write)[1]), index)?
                && !self.forks(round, forest, write)?
            {
                count += 1;
            }
            round.cx().burn(1 + count)?;
            if count > 1 {
                let mut premises = List::new(round.cx());
                premises.push(traveller.is_at(round, ends(round, first)[0])?)?;
                self.link(round, &steps[..count], is_tree, &mut premises)?;
                let arrives = traveller.is_at(round, ends(round, steps[count - 1])[1])?;
                let premise = round.store.and(&premises)?;
                round.clause(&[!premise, arrives], generation)?;
            } else {
                traveller.take(round, first)?;
                if self.forks(round, forest, first.0)? {
                    traveller.take_alternatives(round, first)?;
                }
            }
            steps = &steps[count.max(1)..];
        }
        Ok(traveller)
    }

    /// Adds to the premises that each of these steps starts where the one before it ends.
    fn link(
        &mut self,
        round: &mut Round<'_, 'a>,
        steps: &[Step],
        is_tree: bool,
        premises: &mut List<'a, Formula>,
    ) -> Res<()> {
        let (mut start, mut links, last) = (0, List::new(round.cx()), steps.len() - 1);
        for end in (1..=last).filter(|&at| at == last || mix(0, steps[at].0).is_multiple_of(RUN)) {
            let key = (steps[start], steps[end]);
            premises.push(match self.runs.get(&key).filter(|_| is_tree) {
                Some(&known) => known,
                None => {
                    links.clear();
                    for pair in steps[start..=end].windows(2) {
                        let sides = [ends(round, pair[0])[1], ends(round, pair[1])[0]];
                        let [reached, left] = sides.map(|it| round.expr(it));
                        links.push(round.store.same(reached, left)?)?;
                    }
                    let holds = round.store.and(&links)?;
                    self.runs.insert(key, holds).map(|_| holds)?
                }
            })?;
            start = end;
        }
        Ok(())
    }
}
