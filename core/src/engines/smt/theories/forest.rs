//! Weak equivalence (Christ and Hoenicke, "Weakly equivalent arrays", 2015). Classes of arrays are
//! the vertices of a graph whose edges are the writes, and a *family* is all that these connect.
//! At one index, arrays agree if a path joins them with no write at that index: they lie in one
//! *region* of it.
//!
//! In a spanning tree, the region of a vertex is that of the nearest write above it at that index,
//! or of the root. An edge outside the tree joins regions, but only for the indices on its cycle. So
//! finding a region is a binary search, and nothing spreads.

use core::ops::Range;

use super::egraph::{Id, NONE};
use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, Table, UnionFind, with_new};

/// The number of a vertex. They are in preorder, and that of a root names its family.
pub type Place = u32;
/// The number of a [`Column`].
pub type Slot = u32;
pub type Region = u32;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub class: Id,
    pub family: Place,
    pub depth: u32,
    /// The edge above it, and the column of that write; or `NONE`.
    pub parent: Place,
    pub write: Id,
    pub slot: Slot,
    /// One past the last vertex below it.
    pub end: Place,
    /// Of a root: its latest column, and whether its family has cycles.
    latest: Slot,
    has_cycles: bool,
}

/// One index in one family.
#[derive(Clone, Copy)]
pub struct Column {
    /// A node with this key.
    pub index: Id,
    family: Place,
    key: u32,
    next: Slot,
    /// Its run of [`Forest::changes`].
    changes: (u32, u32),
}

/// A write that is crossed, and whether from the array that it makes to the one that it is over.
pub type Step = (Id, bool);

with_new! {
    pub struct Forest<'a> {
        /// By class, its first arc. Each write is two neighbouring arcs, the one downward first.
        firsts: List<'a, u32>,
        /// The write, the class at the other end, and the next arc of the same class.
        arcs: List<'a, (Id, Id, u32)>,
        /// By class.
        places: List<'a, Place>,
        pub vertices: List<'a, Vertex>,
        pub columns: List<'a, Column>,
        /// By key, its first column. Those of other families are in the table.
        by_key: List<'a, Slot>,
        others: Table<'a, (Place, u32), Slot>,
        /// From each of these vertices on, the region of the tree; ascending for each column.
        changes: List<'a, (Place, Region)>,
        /// The regions of the tree are numbered by vertex and by column in turn. This gives for
        /// each the one that stands for it, if there are cycles.
        joined: List<'a, Region>,
    }
}

impl<'a> Forest<'a> {
    /// Enters the edges.
    pub fn connect(&mut self, round: &Round<'_, 'a>, writes: &[Id]) -> Res<()> {
        let graph = &round.ground.graph;
        if !writes.is_empty() {
            round.cx().burn(2 * writes.len() + graph.nodes.len() / 16)?;
            self.firsts.resize(graph.nodes.len(), NONE)?;
        }
        for &write in writes.iter().rev() {
            let (newer, older) = (graph.root(write), graph.root(graph.args(write)[0]));
            for (from, to) in [(newer, older), (older, newer)] {
                let first = &mut self.firsts[from as usize];
                let next = core::mem::replace(first, self.arcs.len() as u32);
                self.arcs.push((write, to, next))?;
            }
        }
        Ok(())
    }

    fn first_arc(&self, class: Id) -> u32 {
        self.firsts.get(class as usize).copied().unwrap_or(NONE)
    }

    /// The steps from a class, each with the class that it leads to.
    pub fn steps(&self, class: Id) -> impl Iterator<Item = (Step, Id)> {
        let mut at = self.first_arc(class);
        core::iter::from_fn(move || {
            let &(write, other, next) = self.arcs.get(at as usize)?;
            Some(((write, core::mem::replace(&mut at, next) % 2 == 0), other))
        })
    }

    /// Spans the writes with trees, each from the array below its oldest write.
    pub fn span(&mut self, round: &Round<'_, 'a>) -> Res<()> {
        let (cx, graph) = (round.cx(), &round.ground.graph);
        let (mut path, mut closing) = (List::new(cx), List::new(cx));
        for at in (0..self.arcs.len()).step_by(2).rev() {
            let start = self.arcs[at].1;
            if self.place(start).is_none() {
                path.push((self.enter(round, start)?, self.first_arc(start)))?;
            }
            while let Some((place, arc)) = path.last_mut() {
                cx.burn(2)?;
                let (place, vertex) = (*place, self.vertices[*place as usize]);
                let Some(&(write, other, next)) = self.arcs.get(*arc as usize) else {
                    self.vertices[place as usize].end = self.vertices.len() as Place;
                    path.pop();
                    continue;
                };
                *arc = next;
                match self.place(other) {
                    Some(above) if above < place && write != vertex.write => {
                        self.vertices[vertex.family as usize].has_cycles = true;
                        closing.push((place, above, write))?;
                    }
                    Some(_) => {}
                    None => {
                        let slot = self.slot(round, vertex.family, graph.args(write)[1])?;
                        let (child, depth) = (self.enter(round, other)?, vertex.depth + 1);
                        self.vertices[child as usize] =
                            Vertex { class: other, depth, parent: place, write, slot, ..vertex };
                        path.push((child, self.first_arc(other)))?;
                    }
                }
            }
        }
        self.list_changes()?;
        self.close_cycles(round, &closing)
    }

    fn list_changes(&mut self) -> Res<()> {
        let cx = self.changes.cx();
        let mut ends = List::filled(cx, self.columns.len(), 0u32)?;
        for vertex in self.vertices.iter().filter(|it| it.slot != NONE) {
            ends[vertex.slot as usize] += 2;
        }
        for (column, end) in self.columns.iter_mut().zip(&mut ends) {
            let start = self.changes.len() as u32;
            let run = (start, start + core::mem::replace(end, start));
            self.changes.resize(run.1 as usize, (0, 0))?;
            column.changes = run;
        }
        // The writes above the present vertex: where each ends, its column, and the region outside.
        let mut open: List<'a, (Place, Slot, Region)> = List::new(cx);
        for place in 0..=self.vertices.len() as Place {
            cx.burn(2)?;
            while let Some(&(end, slot, outer)) = open.last().filter(|it| it.0 <= place) {
                self.changes[ends[slot as usize] as usize] = (end, outer);
                ends[slot as usize] += 1;
                open.pop();
            }
            let Some(&Vertex { slot, end, .. }) =
                self.vertices.get(place as usize).filter(|it| it.slot != NONE)
            else {
                continue;
            };
            let at = ends[slot as usize] as usize;
            let outer = self.changes[self.changes_of(slot).start..at].last();
            open.push((end, slot, outer.map_or(2 * slot + 1, |it| it.1)))?;
            self.changes[at] = (place, 2 * place);
            ends[slot as usize] += 1;
        }
        Ok(())
    }

    /// Each edge leads from a vertex to one above it.
    fn close_cycles(&mut self, round: &Round<'_, 'a>, edges: &[(Place, Place, Id)]) -> Res<()> {
        let (cx, count) = (round.cx(), if edges.is_empty() { 0 } else { 2 * self.vertices.len() });
        let mut regions = UnionFind::new(cx, count)?;
        for &(below, above, write) in edges {
            let (key, mut place) = (round.relevancy.key(round.ground.graph.args(write)[1]), below);
            while place != above {
                cx.burn(3)?;
                let Vertex { slot, parent, .. } = self.vertices[place as usize];
                if self.column(slot).key != key {
                    regions.union(self.in_tree(below, slot), self.in_tree(above, slot));
                }
                place = parent;
            }
        }
        self.joined.extend((0..count as Region).map(|it| regions.find(it)))
    }

    #[inline]
    pub fn place(&self, class: Id) -> Option<Place> {
        self.places.get(class as usize).copied().filter(|&it| it != NONE)
    }

    #[inline]
    pub fn vertex(&self, place: Place) -> &Vertex {
        &self.vertices[place as usize]
    }

    /// The vertex of a class. A new one is a family of its own.
    #[inline]
    pub fn enter(&mut self, round: &Round<'_, 'a>, class: Id) -> Res<Place> {
        if let Some(place) = self.place(class) {
            return Ok(place);
        }
        if self.places.len() <= class as usize {
            round.cx().burn((class as usize - self.places.len()) / 16)?;
            self.places.resize(class as usize + 1, NONE)?;
        }
        let family = self.vertices.len() as Place;
        self.places[class as usize] = family;
        let (parent, write, slot, latest, end) = (NONE, NONE, NONE, NONE, family + 1);
        let vertex =
            Vertex { class, family, depth: 0, parent, write, slot, end, latest, has_cycles: false };
        self.vertices.push(vertex).map(|()| family)
    }

    /// The column of an index in a family.
    #[inline]
    pub fn slot(&mut self, round: &Round<'_, 'a>, family: Place, index: Id) -> Res<Slot> {
        let (key, new) = (round.relevancy.key(index), self.columns.len() as Slot);
        // Keys are small numbers, and their top bit tells two kinds apart.
        let at = key.rotate_left(1) as usize;
        if self.by_key.len() <= at {
            round.cx().burn(at / 16)?;
            self.by_key.resize(2 * at + 1, NONE)?;
        }
        let slot = match self.by_key[at] {
            NONE => {
                self.by_key[at] = new;
                new
            }
            first if self.column(first).family == family => first,
            _ => *self.others.entry((family, key), new)?,
        };
        if slot == new {
            let next = core::mem::replace(&mut self.vertices[family as usize].latest, new);
            self.columns.push(Column { index, family, key, next, changes: (0, 0) })?;
        }
        Ok(slot)
    }

    #[inline]
    pub fn column(&self, slot: Slot) -> &Column {
        &self.columns[slot as usize]
    }

    /// The columns of a family, the latest first.
    pub fn slots(&self, family: Place) -> impl Iterator<Item = Slot> {
        let first = Some(self.vertex(family).latest).filter(|&it| it != NONE);
        core::iter::successors(first, |&it| Some(self.column(it).next).filter(|&it| it != NONE))
    }

    #[inline]
    fn changes_of(&self, slot: Slot) -> Range<usize> {
        let (start, end) = self.column(slot).changes;
        start as usize..end as usize
    }

    #[inline]
    fn in_tree(&self, place: Place, slot: Slot) -> Region {
        let changes = &self.changes[self.changes_of(slot)];
        changes[..changes.partition_point(|it| it.0 <= place)]
            .last()
            .map_or(2 * slot + 1, |it| it.1)
    }

    #[inline]
    pub fn region(&self, place: Place, slot: Slot) -> Region {
        let region = self.in_tree(place, slot);
        self.joined.get(region as usize).copied().unwrap_or(region)
    }

    /// The vertices whose edges make the path in the tree: those passed upward, then those downward.
    pub fn climb(&self, mut from: Place, mut to: Place) -> Res<[List<'a, Place>; 2]> {
        let cx = self.arcs.cx();
        let (mut up, mut down) = (List::new(cx), List::new(cx));
        while from != to {
            cx.burn(1)?;
            let (side, end) = if from > to { (&mut up, &mut from) } else { (&mut down, &mut to) };
            side.push(*end)?;
            *end = self.vertex(*end).parent;
        }
        down.reverse();
        Ok([up, down])
    }

    pub fn has_cycles(&self, place: Place) -> bool {
        self.vertex(self.vertex(place).family).has_cycles
    }

    /// A shortest path between two vertices in one region of a column.
    pub fn path(
        &self,
        round: &Round<'_, 'a>,
        (from, to): (Place, Place),
        slot: Slot,
    ) -> Res<List<'a, Step>> {
        let (cx, graph, mut steps) = (round.cx(), &round.ground.graph, List::new(round.cx()));
        if !self.has_cycles(from) || from == to {
            for (side, is_up) in self.climb(from, to)?.iter().zip([true, false]) {
                let vertices = side.iter().map(|&it| self.vertex(it));
                steps.extend(
                    vertices.map(|it| (it.write, (graph.root(it.write) == it.class) == is_up)),
                )?;
            }
            return Ok(steps);
        }
        let (key, goal) = (self.column(slot).key, self.vertex(from).class);
        // Searching from the far end, each class with the step back and where that leads.
        let (mut reached, mut next) = (Table::<Id, (Step, usize)>::new(cx), 0);
        reached.add(self.vertex(to).class, ((NONE, false), 0))?;
        while let Some(&(class, _)) = reached.entries().get(next).filter(|it| it.0 != goal) {
            for ((write, is_down), other) in self.steps(class) {
                cx.burn(3)?;
                if round.relevancy.key(graph.args(write)[1]) != key {
                    reached.entry(other, ((write, !is_down), next))?;
                }
            }
            next += 1;
        }
        while let Some(&(_, (step, before))) = reached.entries().get(next).filter(|_| next > 0) {
            steps.push(step)?;
            next = before;
        }
        Ok(steps)
    }
}
