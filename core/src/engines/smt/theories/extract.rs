//! From an assignment that breaks no lemma to a model.
//!
//! Each class of a declared sort is an element of its own. Two classes of arrays, or of datatypes
//! over them, may turn out to have one value. Where a function or an array then has two results,
//! search is asked to decide their equality, and the model is void.
//!
//! An array is its family's background, and what the reads in its regions say. So each but the
//! first of a family is a few changes to a neighbour.

use super::arrays::Arrays;
use super::completion::{Plan, Symbol};
use super::egraph::{Id, NONE, YES};
use super::evaluate::Oracle;
use super::forest::{Place, Slot};
use super::model::Model;
use super::round::Round;
use super::value::{Background, Sizes, Value, is_loose};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, Table, sort_long, with_new};
use crate::formula::{Expr, Head, Op, Type};

/// In place of a value that is being worked out.
pub(super) const OPEN: Value = NONE - 1;

pub struct Extracted<'a> {
    pub model: Boxed<'a, Model<'a>>,
    /// If instances may be needed: the oldest relevant term that has a value, and its generation.
    pub terms: Table<'a, (Type, Value), (Expr, u32)>,
    /// Each `lambda`, with the value of its class.
    pub lambdas: List<'a, (Id, Value)>,
    /// Whether the sizes of the declared sorts were given.
    pub is_sized: bool,
}

/// A plan, and who decides the questions that its terms raise.
pub type Completion<'e, 'a> = (&'e Plan<'e, 'a>, &'e mut dyn Oracle<'a>);

with_new! {
    fn new(round: &'e mut Round<'r, 'a>, arrays: &'e Arrays<'a>, model: Boxed<'a, Model<'a>>,
        completion: Option<Completion<'e, 'a>>) in round.cx();
    pub(super) struct Extractor<'e, 'r, 'a> {
        pub round: &'e mut Round<'r, 'a> = round,
        pub arrays: &'e Arrays<'a> = arrays,
        pub model: Boxed<'a, Model<'a>> = model,
        pub completion: Option<Completion<'e, 'a>> = completion,
        /// By root.
        values: List<'a, Value>,
        /// The arrays that have no reads, and the functions that have been begun.
        pub backgrounds: Table<'a, Symbol, Value>,
        /// By family, the last vertex that got its value.
        latest: List<'a, Place>,
        /// By family and value, the first index. Those of arithmetic are known to differ.
        indices: Table<'a, (Place, Value), Id>,
        /// For a plan, the keys of the indices at which an array is written.
        pub written: Table<'a, u32, ()>,
    }
}

pub fn extract<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    sizes: Option<&Sizes<'a>>,
) -> Res<Extracted<'a>> {
    extract_with(round, arrays, sizes, None)
}

pub fn extract_with<'e, 'a>(
    round: &'e mut Round<'_, 'a>,
    arrays: &'e Arrays<'a>,
    sizes: Option<&Sizes<'a>>,
    completion: Option<Completion<'e, 'a>>,
) -> Res<Extracted<'a>> {
    let (cx, ground, relevancy) = (round.cx(), round.ground, round.relevancy);
    let mut it = Extractor::new(round, arrays, Model::new(cx)?, completion);
    cx.burn(ground.graph.nodes.len() / 16)?;
    it.values.resize(ground.graph.nodes.len(), NONE)?;
    it.latest.resize(arrays.forest.vertices.len(), NONE)?;
    for &write in arrays.writes.iter().filter(|_| it.completion.is_some()) {
        it.written.intern(relevancy.key(ground.graph.args(write)[1]))?;
    }
    let variables = it.leaves(sizes)?;
    it.all_arrays()?;
    for &id in &variables {
        let value = it.value(id)?;
        it.model.constants.insert(it.round.expr(id), value)?;
    }
    ground.functions.entries().iter().try_for_each(|&(head, ())| it.function(head))?;
    for &(symbol, _) in it.completion.as_ref().map_or(&[][..], |it| it.0.rules.entries()) {
        it.settle(symbol)?;
    }
    let (mut terms, mut lambdas) = (Table::new(cx), List::new(cx));
    arrays.lambdas.iter().try_for_each(|&id| lambdas.push((id, it.value(id)?)))?;
    if !relevancy.quantifiers.is_empty() || !lambdas.is_empty() {
        for &id in &relevancy.nodes {
            let (expr, value, generation) =
                (it.round.expr(id), it.value(id)?, it.round.generation(id));
            let oldest = terms.entry((it.round.store.type_of(expr), value), (expr, generation))?;
            if (generation, expr) < (oldest.1, oldest.0) {
                *oldest = (expr, generation);
            }
        }
    }
    Ok(Extracted { model: it.model, terms, lambdas, is_sized: sizes.is_some() })
}

impl<'a> Extractor<'_, '_, 'a> {
    /// Gives values to the classes of declared sorts and to the constants of arithmetic. Returns the
    /// other constants.
    fn leaves(&mut self, given: Option<&Sizes<'a>>) -> Res<List<'a, Id>> {
        let (store, ground, relevancy) =
            (&*self.round.store, self.round.ground, self.round.relevancy);
        let (graph, mut variables) = (&ground.graph, List::new(store.cx()));
        for &(ty, size) in given.map_or(&[][..], |sizes| sizes.0.entries()) {
            self.model.values.sizes.0.add(ty, size)?;
        }
        store.cx().burn(relevancy.nodes.len() + 2 * relevancy.constants.len())?;
        for &id in relevancy.nodes.iter().filter(|&&id| relevancy.number(id).is_none()) {
            let Some(Head { op, ty, .. }) = store.head(self.round.expr(id)) else { continue };
            variables.extend((op == Op::Variable).then_some(id))?;
            let is_declared = store.type_name(ty).is_some() && store.constructors(ty).is_empty();
            if !is_declared || self.values[graph.root(id) as usize] != NONE {
                continue;
            }
            let index =
                match given.and(graph.rigid(id)).and_then(|it| store.head(self.round.expr(it))) {
                    Some(element) => element.index,
                    None if given.is_some() => return Err(Stop::Unsupported),
                    None => {
                        let size = self.model.values.sizes.0.entry(ty, 0)?;
                        core::mem::replace(size, *size + 1)
                    }
                };
            self.values[graph.root(id) as usize] = self.model.values.element(index)?;
        }
        for &constant in &relevancy.constants {
            let value = match store.type_of(constant) {
                Type::BOOL => ground.holds(constant.formula()).into(),
                _ => self.model.values.number(ground.value(constant.term())?)?,
            };
            self.model.constants.add(constant, value)?;
        }
        Ok(variables)
    }

    /// In the order of the forest, and each sort after those that it is made of.
    fn all_arrays(&mut self) -> Res<()> {
        let (cx, forest) = (self.round.cx(), &self.arrays.forest);
        let mut families = List::new(cx);
        for root in forest.vertices.iter().filter(|it| it.parent == NONE) {
            let expr = self.round.expr(root.class);
            families.push((self.round.store.type_of(expr), expr, root.family))?;
        }
        sort_long(cx, &mut families)?;
        for &(.., family) in &families {
            for place in family..forest.vertex(family).end {
                self.value(forest.vertex(place).class)?;
            }
        }
        Ok(())
    }

    /// The value, or else [`NONE`] or [`OPEN`]. A root need not be relevant, unless it is an integer.
    #[inline]
    fn at_hand(&mut self, id: Id) -> Res<Value> {
        let (graph, ty) = (&self.round.ground.graph, self.round.store.type_of(self.round.expr(id)));
        match ty {
            Type::BOOL => Ok((graph.root(id) == graph.root(YES)).into()),
            Type::INT => {
                let number = self.round.relevancy.number(id).ok_or(Stop::Internal)?;
                self.model.values.number(number.clone())
            }
            _ => Ok(self.values[graph.root(id) as usize]),
        }
    }

    #[inline]
    pub(super) fn value(&mut self, id: Id) -> Res<Value> {
        self.round.cx().burn(1)?;
        match self.at_hand(id)? {
            NONE => self.work_out(id),
            OPEN => Err(Stop::Unsupported),
            known => Ok(known),
        }
    }

    /// Fields wait on a list, as a value may be as deep as the input is long.
    #[inline(never)]
    fn work_out(&mut self, id: Id) -> Res<Value> {
        let (cx, graph) = (self.round.cx(), &self.round.ground.graph);
        cx.descend()?;
        let mut path = List::from_slice(cx, &[(id, 0)])?;
        let outcome = self.follow(&mut path);
        path.iter().for_each(|it| self.values[graph.root(it.0) as usize] = NONE);
        outcome.map(|()| self.values[graph.root(id) as usize])
    }

    fn follow(&mut self, path: &mut List<'a, (Id, usize)>) -> Res<()> {
        let (cx, graph) = (self.round.cx(), &self.round.ground.graph);
        while let Some((id, at)) = path.last_mut() {
            cx.burn(3)?;
            let (root, rigid) = (graph.root(*id), graph.rigid(*id));
            self.values[root as usize] = OPEN;
            if let Some(&field) = rigid.and_then(|it| graph.args(it).get(*at)) {
                *at += 1;
                if self.at_hand(field)? == NONE {
                    path.push((field, 0))?;
                }
                continue;
            }
            self.values[root as usize] = match rigid {
                None => self.array(root)?,
                Some(rigid) => {
                    let head =
                        self.round.store.head(self.round.expr(rigid)).ok_or(Stop::Internal)?;
                    let fields = self.point(rigid)?;
                    self.model.values.constructed(cx, head.symbol(), &fields)?
                }
            };
            path.pop();
        }
        Ok(())
    }

    /// The values of a node's arguments.
    pub(super) fn point(&mut self, id: Id) -> Res<List<'a, Value>> {
        let args = self.round.ground.graph.args(id);
        List::try_collect(self.round.cx(), args.iter().map(|&arg| self.value(arg)))
    }

    /// The value of a column's index, unless another column has it.
    #[inline]
    fn index(&mut self, family: Place, slot: Slot) -> Res<Option<Value>> {
        let (forest, relevancy) = (&self.arrays.forest, self.round.relevancy);
        let index = forest.column(slot).index;
        let value = self.value(index)?;
        if relevancy.number(index).is_some() {
            return Ok(Some(value));
        }
        for other in forest.slots(family).take_while(|_| is_loose(value)) {
            self.round.cx().burn(2)?;
            self.round.split(index, forest.column(other).index)?;
        }
        let first = *self.indices.entry((family, value), index)?;
        self.round.split(first, index).map(|()| (first == index).then_some(value))
    }

    fn array(&mut self, class: Id) -> Res<Value> {
        let (arrays, ty) = (self.arrays, self.round.store.type_of(self.round.expr(class)));
        let (forest, base) =
            (&arrays.forest, self.background(Symbol::of_class(arrays, class), ty)?);
        let Some(place) = forest.place(class) else { return Ok(base) };
        let (family, value_of) =
            (forest.vertex(place).family, |it| self.values[forest.vertex(it).class as usize]);
        let near = [forest.vertex(place).parent, self.latest[family as usize]];
        let near = near.into_iter().find(|&it| it != NONE && value_of(it) < OPEN);
        let mut array = near.map_or(base, value_of);
        let Some(near) = near else {
            let array = self.first_array(place, (ty, base))?;
            self.latest[family as usize] = place;
            return Ok(array);
        };
        for &passed in forest.climb(near, place)?.iter().flatten() {
            let slot = forest.vertex(passed).slot;
            let Some(index) = self.index(family, slot)? else { continue };
            let element = match (arrays.read_at(place, slot), self.model.values.entry(base, index)?)
            {
                (Some(read), _) => Some(self.value(read)?),
                (None, Background::Constant(element)) => Some(element),
                (None, Background::Term(_)) => None,
            };
            array = self.model.values.with(self.round.store, ty, array, (index, element))?;
        }
        self.latest[family as usize] = place;
        Ok(array)
    }

    fn first_array(&mut self, place: Place, (ty, base): (Type, Value)) -> Res<Value> {
        let (arrays, mut entries) = (self.arrays, List::new(self.round.cx()));
        let family = arrays.forest.vertex(place).family;
        for slot in arrays.forest.slots(family) {
            if let Some(read) = arrays.read_at(place, slot)
                && let Some(index) = self.index(family, slot)?
            {
                entries.push([index, self.value(read)?])?;
            }
        }
        entries.reverse();
        if let (background @ Background::Constant(_), own) = self.model.values.entries(base)?
            && own.is_empty()
        {
            return self.model.values.array(self.round.store, ty, background, entries);
        }
        let (mut evaluator, mut array) = (self.evaluator()?, base);
        for &[index, element] in &entries {
            if evaluator.select((ty, base), index)? != element {
                array = evaluator.model.values.with(
                    evaluator.store,
                    ty,
                    array,
                    (index, Some(element)),
                )?;
            }
        }
        Ok(array)
    }
}
