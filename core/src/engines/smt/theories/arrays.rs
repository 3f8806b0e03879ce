//! Arrays, by lemmas on demand (Brummayer and Biere, "Lemmas on demand for the extensional theory of
//! arrays", 2009).
//!
//! The reads in one region of the [`Forest`] must agree, also with a constant array or a `lambda`
//! that lies there. Where they do not, the path between them becomes lemmas.

use super::egraph::{Id, NONE};
use super::forest::{Forest, Place, Region, Slot};
use super::paths::{Paths, read_over_write};
use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_long};
use crate::formula::{Expr, Formula, Head, Op, Type};

/// A `lambda` that reads itself makes new indices for ever. They are followed for so many
/// generations more than there are `lambda`s, and while there are no more than so many reads.
const SPARE_GENERATIONS: usize = 40;
const MOST_READS: usize = 50_000;
/// Of finite sorts, at which constant arrays are compared. One that is not written is enough.
const MOST_TUPLES: usize = 4096;

/// What gives the arrays of a family their background.
#[derive(Clone, Copy)]
pub struct Sources {
    /// The first of each kind, or `NONE`.
    pub constant: Id,
    pub lambda: Id,
    pub count: u32,
}

pub struct Arrays<'a> {
    pub forest: Forest<'a>,
    pub writes: List<'a, Id>,
    pub reads: List<'a, Id>,
    pub lambdas: List<'a, Id>,
    constants: List<'a, Id>,
    /// By family.
    pub sources: Table<'a, Place, Sources>,
    /// By region, a read in it.
    firsts: List<'a, Id>,
    paths: Paths<'a>,
}

fn read_constant(round: &mut Round<'_, '_>, constant: Id, index: Expr) -> Res<()> {
    let (array, store) = (round.expr(constant), &mut *round.store);
    let read = store.apply(store.select_head(array)?, &[array, index])?;
    let lemma = store.same(read, store.args(array)[0])?;
    round.lemma(lemma, round.generation(constant))
}

/// That a `lambda` has its body at an index.
pub fn read_lambda(round: &mut Round<'_, '_>, lambda: Id, index: Expr, generation: u32) -> Res<()> {
    let (array, store) = (round.expr(lambda), &mut *round.store);
    let (read, body) =
        (store.apply(store.select_head(array)?, &[array, index])?, store.reduct(array, index)?);
    let lemma = store.same(read, body)?;
    round.lemma(lemma, generation.max(round.generation(lambda)))
}

/// The nodes of a sorted list that have this key.
fn with_key(sorted: &[(u32, Id)], key: u32) -> impl Iterator<Item = Id> {
    let rest = sorted[sorted.partition_point(|it| it.0 < key)..].iter();
    rest.take_while(move |it| it.0 == key).map(|it| it.1)
}

impl<'a> Arrays<'a> {
    pub fn new(round: &Round<'_, 'a>) -> Res<Self> {
        let (cx, of) = (round.cx(), |op| round.relevancy.of_op(round.ground, op));
        let (mut forest, writes) = (Forest::new(cx), of(Op::Store)?);
        forest.connect(round, &writes)?;
        Ok(Self {
            forest,
            writes,
            reads: of(Op::Select)?,
            lambdas: of(Op::Lambda)?,
            constants: of(Op::ConstantArray)?,
            sources: Table::new(cx),
            firsts: List::new(cx),
            paths: Paths::new(cx),
        })
    }

    /// The nodes, each after the key that its class has; sorted.
    fn keyed(
        round: &Round<'_, 'a>,
        nodes: &[Id],
        key: &dyn Fn(Id) -> u32,
    ) -> Res<List<'a, (u32, Id)>> {
        let (cx, graph) = (round.cx(), &round.ground.graph);
        let mut keyed = List::collect(cx, nodes.iter().map(|&it| (key(graph.root(it)), it)))?;
        cx.burn(2 * keyed.len())?;
        sort_long(cx, &mut keyed).map(|()| keyed)
    }

    /// Makes the reads that patterns may wait for: each one again on the arrays that its own was
    /// written over, and if `upward` on those that were written over it.
    pub fn expose(&self, round: &mut Round<'_, 'a>, upward: bool) -> Res<()> {
        let (cx, graph) = (round.cx(), &round.ground.graph);
        if self.writes.is_empty() && self.constants.is_empty() && self.lambdas.is_empty() {
            return Ok(());
        }
        let constants = Self::keyed(round, &self.constants, &|class| class)?;
        let lambdas = Self::keyed(round, &self.lambdas, &|class| class)?;
        let mut reached: Table<'a, (Id, Id), Id> = Table::new(cx);
        for &read in &self.reads {
            let &[array, index] = graph.args(read) else { continue };
            reached.entry((graph.root(array), graph.root(index)), index)?;
        }
        let mut next = 0;
        while let Some(&((class, root), index)) = reached.entries().get(next) {
            next += 1;
            if let Some(constant) = with_key(&constants, class).next() {
                read_constant(round, constant, round.expr(index))?;
            }
            with_key(&lambdas, class).try_for_each(|it| self.reduce(round, it, index))?;
            for ((write, _), other) in self.forest.steps(class) {
                cx.burn(4)?;
                let is_open = graph.root(graph.args(write)[1]) != root;
                if is_open && (upward || graph.root(write) == class) {
                    read_over_write(round, write, index)?;
                    reached.entry((other, root), index)?;
                }
            }
        }
        Ok(())
    }

    /// Finds the region of each read, and gives lemmas wherever there is a disagreement.
    pub fn check(&mut self, round: &mut Round<'_, 'a>) -> Res<()> {
        let (cx, graph, relevancy) = (round.cx(), &round.ground.graph, round.relevancy);
        self.forest.span(round)?;
        let mut torn = Table::<Region, ()>::new(cx);
        for at in 0..self.reads.len() {
            let read = self.reads[at];
            let (place, slot) = self.locate(round, read)?;
            let region = self.forest.region(place, slot);
            if self.firsts.len() <= region as usize {
                self.firsts.resize(2 * region as usize + 1, NONE)?;
            }
            match self.firsts[region as usize] {
                NONE => self.firsts[region as usize] = read,
                first if relevancy.key(first) != relevancy.key(read) => _ = torn.intern(region)?,
                _ => {}
            }
        }
        if torn.len() > 0 {
            self.mend(round, &torn)?;
        }
        for (at, &source) in self.constants.iter().chain(&self.lambdas).enumerate() {
            let place = self.forest.enter(round, graph.root(source))?;
            let none = Sources { constant: NONE, lambda: NONE, count: 0 };
            let all = self.sources.entry(self.forest.vertex(place).family, none)?;
            let first = if at < self.constants.len() { &mut all.constant } else { &mut all.lambda };
            (*first, all.count) = (source.min(*first), all.count + 1);
        }
        self.check_constants(round)?;
        if self.lambdas.is_empty() { Ok(()) } else { self.check_lambdas(round) }
    }

    #[inline]
    fn locate(&mut self, round: &Round<'_, 'a>, read: Id) -> Res<(Place, Slot)> {
        let graph = &round.ground.graph;
        round.cx().burn(4)?;
        let place = self.forest.enter(round, graph.root(graph.args(read)[0]))?;
        Ok((place, self.forest.slot(round, self.forest.vertex(place).family, graph.args(read)[1])?))
    }

    /// A read that tells what an array has in a column.
    #[inline]
    pub fn read_at(&self, place: Place, slot: Slot) -> Option<Id> {
        self.firsts.get(self.forest.region(place, slot) as usize).copied().filter(|&it| it != NONE)
    }

    /// The vertex of a class that has one, and its family.
    fn home(&self, class: Id) -> (Place, Place) {
        self.forest.place(class).map_or((NONE, NONE), |it| (it, self.forest.vertex(it).family))
    }

    /// Joins the reads of each region to their neighbours in it, so each path is walked about once.
    fn mend(&mut self, round: &mut Round<'_, 'a>, torn: &Table<'a, Region, ()>) -> Res<()> {
        let (cx, graph, relevancy) = (round.cx(), &round.ground.graph, round.relevancy);
        let mut members = List::new(cx);
        for at in 0..self.reads.len() {
            let (place, slot) = self.locate(round, self.reads[at])?;
            let region = self.forest.region(place, slot);
            members.extend(torn.contains(&region).then_some((
                region,
                place,
                self.reads[at],
                slot,
            )))?;
        }
        sort_long(cx, &mut members)?;
        let index = |read: Id| graph.args(read)[1];
        for pair in members.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (a, b) = (pair[0].2, pair[1].2);
            let is_known = graph.root(index(a)) == graph.root(index(b));
            if graph.root(a) == graph.root(b) || relevancy.key(a) == relevancy.key(b) && !is_known {
                continue;
            }
            // The read that a write has of itself stays, so that one index goes to all the writes.
            let rank = |read: Id| {
                let (array, at) = (round.expr(graph.args(read)[0]), round.expr(index(read)));
                let is_own =
                    round.store.op(array) == Some(Op::Store) && round.store.args(array)[1] == at;
                (is_own, round.store.as_number(at.term()).is_some(), index(read))
            };
            let (from, to) =
                if rank(a) <= rank(b) { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            let column = (from.3, index(from.2));
            self.paths.carry(round, &self.forest, (from.1, to.1), column, Some(to.2))?;
        }
        Ok(())
    }

    /// For each column of its family, a read in the region of a source.
    fn visitors(&self, round: &Round<'_, 'a>, source: Id) -> Res<List<'a, (Slot, Id)>> {
        let (place, family) = self.home(round.ground.graph.root(source));
        let mut found = List::new(round.cx());
        for slot in self.forest.slots(family) {
            round.cx().burn(2)?;
            found.extend(self.read_at(place, slot).map(|read| (slot, read)))?;
        }
        Ok(found)
    }

    /// Carries a read to a source, and returns its index.
    fn visit(
        &mut self,
        round: &mut Round<'_, 'a>,
        source: Id,
        (slot, read): (Slot, Id),
    ) -> Res<Id> {
        let graph = &round.ground.graph;
        let [from, to] = [graph.args(read)[0], source].map(|it| self.home(graph.root(it)).0);
        let index = graph.args(read)[1];
        self.paths.carry(round, &self.forest, (from, to), (slot, index), None).map(|()| index)
    }

    fn check_constants(&mut self, round: &mut Round<'_, 'a>) -> Res<()> {
        let (graph, relevancy) = (&round.ground.graph, round.relevancy);
        let content = |constant: Id| relevancy.key(graph.args(constant)[0]);
        let constants = Self::keyed(round, &self.constants, &|class| self.home(class).1)?;
        for all in constants.chunk_by(|a, b| a.0 == b.0) {
            let is_torn = all.iter().any(|it| content(it.1) != content(all[0].1));
            let index = round.store.as_array(round.store.type_of(round.expr(all[0].1)));
            let index = index.map_or(Type::INT, |it| it.0);
            for &(_, constant) in all {
                for &visitor in &self.visitors(round, constant)? {
                    if relevancy.key(visitor.1) != content(constant) {
                        let index = self.visit(round, constant, visitor)?;
                        read_constant(round, constant, round.expr(index))?;
                    }
                }
            }
            // Constant arrays that writes join agree wherever nothing was written.
            if is_torn && round.store.index_types(index)?.contains(&Type::INT) {
                let is_near = |it: &&Id| self.home(graph.root(**it)).1 == all[0].0;
                round.cx().burn(self.writes.len())?;
                let writes = self.writes.iter().filter(is_near).copied();
                writes
                    .chain(all.iter().map(|it| it.1))
                    .try_for_each(|it| share_background(round, it))?;
            } else if is_torn {
                for &index in &known_indices(round, index)? {
                    all.iter().try_for_each(|it| read_constant(round, it.1, index))?;
                }
            }
        }
        Ok(())
    }

    fn reduce(&self, round: &mut Round<'_, 'a>, lambda: Id, index: Id) -> Res<()> {
        let (generation, is_crowded) = (round.generation(index), self.reads.len() > MOST_READS);
        let last = if is_crowded { 0 } else { SPARE_GENERATIONS + self.lambdas.len() };
        if generation as usize > last {
            return Ok(());
        }
        read_lambda(round, lambda, round.expr(index), generation + 1)
    }

    /// Each read that reaches a `lambda` is reduced. A `lambda` that must equal another source is
    /// also read wherever the arrays below it are.
    fn check_lambdas(&mut self, round: &mut Round<'_, 'a>) -> Res<()> {
        let (cx, graph) = (round.cx(), &round.ground.graph);
        let by_place = Self::keyed(round, &self.lambdas, &|class| self.home(class).0)?;
        let by_family = Self::keyed(round, &self.lambdas, &|class| self.home(class).1)?;
        // The vertices of `lambda`s, each with the key of an index at which it is read.
        let mut met = Table::<(Place, u32), ()>::new(cx);
        for &read in &self.reads {
            let (place, index) =
                (self.home(graph.root(graph.args(read)[0])).0, graph.args(read)[1]);
            cx.burn(2)?;
            for lambda in with_key(&by_place, place) {
                met.intern((place, round.relevancy.key(index)))?;
                self.reduce(round, lambda, index)?;
            }
        }
        for &(place, lambda) in &by_place {
            let is_met = |index: Id| met.contains(&(place, round.relevancy.key(index)));
            let mut visitors = self.visitors(round, lambda)?;
            visitors.retain(|it| !is_met(graph.args(it.1)[1]));
            let mut indices = List::new(cx);
            let family = self.forest.vertex(place).family;
            if self.sources.get(&family).is_some_and(|it| it.count > 1) {
                indices = self.indices_below(round, lambda, &by_family)?;
                indices.retain(|&it| !met.contains(&(place, round.relevancy.key(it))));
            }
            for &visitor in &visitors {
                indices.push(self.visit(round, lambda, visitor)?)?;
            }
            indices.iter().try_for_each(|&index| self.reduce(round, lambda, index))?;
        }
        Ok(())
    }

    /// The indices of the arrays that a `lambda` reads at its own index, and so on downward.
    fn indices_below(
        &self,
        round: &mut Round<'_, 'a>,
        lambda: Id,
        by_family: &[(Place, Id)],
    ) -> Res<List<'a, Id>> {
        let (cx, graph) = (round.cx(), &round.ground.graph);
        let (mut families, mut indices) = (Table::<Place, ()>::new(cx), Table::new(cx));
        let mut pending = List::from_slice(cx, &[lambda])?;
        while let Some(lambda) = pending.pop() {
            for &at in &aligned_arguments(round, lambda)? {
                let (_, family) = self.home(graph.root(graph.args(lambda)[at]));
                if family == NONE || !families.insert(family, ())? {
                    continue;
                }
                pending.extend(with_key(by_family, family))?;
                for index in self.forest.slots(family).map(|it| self.forest.column(it).index) {
                    cx.burn(2)?;
                    indices.entry(round.relevancy.key(index), index)?;
                }
            }
        }
        List::collect(cx, indices.entries().iter().map(|it| it.1))
    }
}

/// The places of the arguments that a `lambda` reads at its own index, unless it reads any elsewhere.
fn aligned_arguments<'a>(round: &mut Round<'_, 'a>, lambda: Id) -> Res<List<'a, usize>> {
    let (cx, lambda, store) = (round.cx(), round.expr(lambda), &mut *round.store);
    let Some(abstraction) = store.head(lambda).map(Head::symbol) else { return Ok(List::new(cx)) };
    let index = store.index_of(&List::from_slice(cx, store.abstracted(abstraction).1)?)?;
    let (body, _, captured) = store.abstracted(abstraction);
    let (mut seen, mut next, mut places) = (Table::<Expr, ()>::new(cx), 0, List::new(cx));
    seen.intern(body.node())?;
    while let Some(&(expr, ())) = seen.entries().get(next) {
        cx.burn(3)?;
        next += 1;
        match (store.op(expr), store.args(expr)) {
            (Some(Op::Select), &[_, at]) if at != index => return Ok(List::new(cx)),
            (Some(Op::Select), [array, _]) => {
                places.extend(captured.iter().position(|it| it == array))?
            }
            _ => {}
        }
        let mut operands = (0..).map_while(|at| store.operand(expr, at));
        operands.try_for_each(|it| seen.intern(it.node()).map(drop))?;
    }
    Ok(places)
}

/// For a write or a constant array. Sound as there are more integers than writes: the background is
/// read at one that none has.
fn share_background(round: &mut Round<'_, '_>, array: Id) -> Res<()> {
    let (array, store) = (round.expr(array), &mut *round.store);
    let (head, below) =
        (Head::new(Op::Background, store.select_head(array)?.ty), store.args(array)[0]);
    let own = store.apply(head, &[array])?;
    let other =
        if store.op(array) == Some(Op::Store) { store.apply(head, &[below])? } else { below };
    let lemma = store.same(own, other)?;
    round.lemma(lemma, 0)
}

/// The values of a sort that are known, or else some one. There may be no others.
fn known_indices<'a>(round: &mut Round<'_, 'a>, ty: Type) -> Res<List<'a, Expr>> {
    let (cx, mut indices) = (round.cx(), List::new(round.cx()));
    if ty == Type::BOOL {
        return List::from_slice(cx, &[Formula::TRUE.into(), Formula::FALSE.into()]);
    }
    let known = round.classes()?;
    indices.extend(
        known.iter().map(|&id| round.expr(id)).filter(|&it| round.store.type_of(it) == ty),
    )?;
    for at in 0..round.store.constructors(ty).len() {
        let constructor = round.store.constructors(ty)[at];
        if round.store.members(constructor).is_empty() {
            indices.push(round.store.apply(Head::with(Op::Construct, constructor, ty), &[])?)?;
        }
    }
    if round.store.is_tuple(ty) {
        let types = round.store.index_types(ty)?;
        let choices = List::try_collect(cx, types.iter().map(|&it| known_indices(round, it)))?;
        let count = choices.iter().fold(1usize, |count, it| count.saturating_mul(it.len()));
        for mut code in 0..count.min(MOST_TUPLES) {
            let digit = |choice: &List<'a, Expr>| {
                let index = choice[code % choice.len()];
                code /= choice.len();
                index
            };
            indices.push(round.store.index_of(&List::collect(cx, choices.iter().map(digit))?)?)?;
        }
    }
    if indices.is_empty() {
        indices.push(round.store.apply(Head::new(Op::Background, ty), &[])?)?;
    }
    Ok(indices)
}
