//! From an assignment that breaks no lemma to a model.
//!
//! Each class of a declared sort is an element of its own. Two classes of arrays, or of datatypes
//! over them, may turn out to have one value. Where a function or an array then has two results,
//! search is asked to decide their equality, and the model is void.
//!
//! An array is its family's background, and what the reads in its regions say. So each but the
//! first of a family is a few changes to a neighbour.

use super::arrays::Arrays;
use super::completion::{Fallback, Plan, Point, Projection, Symbol};
use super::egraph::{Id, NONE, YES};
use super::evaluate::{Evaluator, Oracle};
use super::forest::{Place, Slot};
use super::model::{Function, Model};
use super::round::Round;
use super::value::{Background, Shape, Sizes, Value, is_loose};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, List, Pool, Table, with_new};
use crate::formula::{Expr, Head, Op, Type};

/// In place of a value that is being worked out.
const OPEN: Value = NONE - 1;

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
    struct Extractor<'e, 'r, 'a> {
        round: &'e mut Round<'r, 'a> = round,
        arrays: &'e Arrays<'a> = arrays,
        model: Boxed<'a, Model<'a>> = model,
        completion: Option<Completion<'e, 'a>> = completion,
        /// By root.
        values: List<'a, Value>,
        /// The arrays that have no reads, and the functions that have been begun.
        backgrounds: Table<'a, Symbol, Value>,
        /// By family, the last vertex that got its value.
        latest: List<'a, Place>,
        /// By family and value, the first index. Those of arithmetic are known to differ.
        indices: Table<'a, (Place, Value), Id>,
        /// For a plan, the keys of the indices at which an array is written.
        written: Table<'a, u32, ()>,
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
        crate::base::mem::sort_long(cx, &mut families)?;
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
    fn value(&mut self, id: Id) -> Res<Value> {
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
    fn point(&mut self, id: Id) -> Res<List<'a, Value>> {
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

    /// Over the part of the model that is made.
    fn evaluator(&mut self) -> Res<Evaluator<'_, 'a>> {
        let (_, oracle) = self.completion.as_mut().ok_or(Stop::Internal)?;
        Ok(Evaluator::new(self.round.store, &mut self.model, *oracle))
    }

    fn background(&mut self, symbol: Symbol, ty: Type) -> Res<Value> {
        match *self.backgrounds.entry(symbol, NONE)? {
            NONE => self.backgrounds.insert(symbol, OPEN)?,
            OPEN => return Err(Stop::Unsupported),
            known => return Ok(known),
        };
        let value = self.choose_background(symbol, ty);
        self.backgrounds.insert(symbol, value.unwrap_or(NONE)).and(value)
    }

    fn choose_background(&mut self, symbol: Symbol, ty: Type) -> Res<Value> {
        let (cx, arrays, graph) = (self.round.cx(), self.arrays, &self.round.ground.graph);
        let (index, element) = self.round.store.as_array(ty).ok_or(Stop::Unsupported)?;
        let family =
            if let Symbol::Family(class) = symbol { arrays.forest.place(class) } else { None };
        let sources = family.and_then(|it| arrays.sources.get(&it));
        if let Some(sources) = sources.filter(|it| it.constant != NONE) {
            let background = Background::Constant(self.value(graph.args(sources.constant)[0])?);
            return self.model.values.array(self.round.store, ty, background, List::new(cx));
        }
        if let Some(sources) = sources.filter(|_| self.completion.is_some())
            && let Some(head) = self.round.store.head(self.round.expr(sources.lambda))
            && let Some(array) = possible(self.point(sources.lambda).and_then(|args| {
                self.prepare(head.symbol())?;
                self.evaluator()?.closure(ty, head.symbol(), &args)
            }))?
        {
            return Ok(array);
        }
        // Under a quantifier, the commonest element is the likeliest to do.
        let (mut seen, mut points) = (List::new(cx), List::new(cx));
        let is_wanted = !self.round.relevancy.quantifiers.is_empty() || self.completion.is_some();
        if let Some(family) = family.filter(|_| is_wanted) {
            let below = (family + 1..arrays.forest.vertex(family).end)
                .map(|place| (place, arrays.forest.vertex(place).slot));
            let regions = arrays.forest.slots(family).map(|slot| (family, slot)).chain(below);
            for read in regions.filter_map(|(place, slot)| arrays.read_at(place, slot)) {
                let (at, result) = (graph.args(read)[1], self.value(read)?);
                seen.push(result)?;
                if self.is_sample(&[at]) {
                    let at = self.value(at)?;
                    let mut point = self.model.values.indices(self.round.store, at, index)?;
                    point.push(result)?;
                    points.push(point)?;
                }
            }
        }
        let common = likeliest(cx, &seen)?.filter(|_| !self.round.relevancy.quantifiers.is_empty());
        let common =
            common.map_or_else(|| self.model.values.default(self.round.store, element), Ok)?;
        let types = self.round.store.index_types(index)?;
        if let Some((abstraction, args)) =
            self.complete(symbol, (&types, element), common, points)?
            && let Some(array) = possible(self.evaluator()?.closure(ty, abstraction, &args))?
        {
            return Ok(array);
        }
        self.model.values.array(self.round.store, ty, Background::Constant(common), List::new(cx))
    }

    /// Whether the fallback may go by a point with these arguments.
    fn is_sample(&self, args: &[Id]) -> bool {
        self.completion.as_ref().is_some_and(|it| it.0.fallback != Fallback::Common)
            && !args.iter().any(|&it| self.written.contains(&self.round.relevancy.key(it)))
    }

    /// The abstraction that the plan has for a symbol, with the values of what it captures.
    fn complete(
        &mut self,
        symbol: Symbol,
        (domain, range): (&[Type], Type),
        common: Value,
        mut points: List<'a, Point<'a>>,
    ) -> Res<Option<(Expr, List<'a, Value>)>> {
        let Some((plan, _)) = self.completion else { return Ok(None) };
        let (cx, rule, store) = (self.round.cx(), plan.rules.get(&symbol), &mut *self.round.store);
        let params = match rule {
            Some(rule) => rule.params.duplicate()?,
            None if points.is_empty() => return Ok(None),
            None => List::try_collect(cx, domain.iter().map(|&ty| store.fresh_variable(ty)))?,
        };
        let (values, slope) = (&self.model.values, plan.slopes.get(&symbol));
        let projection = Projection { values, params: &params, range, slope };
        let mut body = match projection.term(store, &mut points, plan.fallback)? {
            Some(term) => term,
            None => values.term(store, common, range, &|_, _| None)?,
        };
        if let Some(rule) = rule {
            body = store.instantiate(rule.body, &[(rule.otherwise, body)])?;
        }
        let (abstraction, captured) = store.abstraction(&params, body)?;
        self.prepare(abstraction)?;
        let args = List::try_collect(cx, captured.iter().map(|&it| self.ground_value(it)));
        Ok(possible(args)?.map(|args| (abstraction, args)))
    }

    fn relevant(&self, expr: Expr) -> Option<Id> {
        self.round.ground.id(expr).filter(|&id| self.round.relevancy.key(id) != NONE)
    }

    fn ground_value(&mut self, expr: Expr) -> Res<Value> {
        match self.relevant(expr) {
            Some(id) => self.value(id),
            None => self.prepare(expr).and_then(|()| self.evaluator()?.value(expr)),
        }
    }

    /// Puts the symbols of a term into the model, apart from those that wait for the term.
    fn prepare(&mut self, root: Expr) -> Res<()> {
        let (cx, mut seen, mut next) =
            (self.round.cx(), Table::<Expr, ()>::new(self.round.cx()), 0);
        cx.descend()?;
        seen.intern(root.node())?;
        while let Some(&(expr, ())) = seen.entries().get(next) {
            cx.burn(2)?;
            next += 1;
            let store = &*self.round.store;
            let mut operands = (0..).map_while(|at| store.operand(expr, at));
            operands.try_for_each(|it| seen.intern(it.node()).map(drop))?;
            let outcome = match (store.head(expr), self.relevant(expr)) {
                (None, _) => continue,
                (Some(head), _) if head.op == Op::Lambda => seen.intern(head.symbol()).map(drop),
                (Some(head), _) if head.op != Op::Variable => self.function(head),
                (_, None) => self.settle(Symbol::Constant(expr)),
                (_, Some(id)) => {
                    self.value(id).and_then(|it| self.model.constants.insert(expr, it).map(drop))
                }
            };
            possible(outcome)?;
        }
        Ok(())
    }

    /// Puts a symbol that the assignment does not mention into the model, if it has a rule.
    fn settle(&mut self, symbol: Symbol) -> Res<()> {
        match symbol {
            _ if self.completion.as_ref().is_none_or(|it| !it.0.rules.contains(&symbol)) => Ok(()),
            Symbol::Function(head) => self.function(head),
            Symbol::Family(_) => Ok(()),
            Symbol::Constant(expr) => {
                let value = self.background(symbol, self.round.store.type_of(expr))?;
                self.model.constants.insert(expr, value).map(drop)
            }
        }
    }

    fn function(&mut self, head: Head) -> Res<()> {
        let symbol = Symbol::Function(head);
        if !matches!(head.op, Op::Call | Op::Field | Op::Divide | Op::Remainder | Op::Construct)
            || self.completion.is_some() && *self.backgrounds.entry(symbol, NONE)? == OPEN
        {
            return Ok(());
        }
        if self.completion.is_none() {
            return self.tabulate(head);
        }
        self.backgrounds.insert(symbol, OPEN)?;
        let outcome = self.tabulate(head);
        self.backgrounds.insert(symbol, if outcome.is_ok() { OPEN } else { NONE }).and(outcome)
    }

    fn tabulate(&mut self, head: Head) -> Res<()> {
        let (cx, ground, relevancy) = (self.round.cx(), self.round.ground, self.round.relevancy);
        let applications =
            ground.functions.position(&head).map_or(&[][..], |it| relevancy.of_function(it as u32));
        let (mut points, mut results, mut firsts) = (Pool::new(cx), List::new(cx), List::new(cx));
        let (mut point, mut has_loose) = (List::new(cx), false);
        for &(_, _, id) in applications {
            cx.burn(2)?;
            point.clear();
            ground.graph.args(id).iter().try_for_each(|&arg| point.push(self.value(arg)?))?;
            let (result, values) = (self.value(id)?, &self.model.values);
            let is_free = match (head.op, &point[..]) {
                (Op::Field, &[value]) => !matches!(values.shape(value), Shape::Constructed(by, _)
                    if self.round.store.members(by).contains(&head.symbol())),
                (Op::Divide | Op::Remainder, &[_, divisor]) => values.as_number(divisor)?.is_zero(),
                _ => true,
            };
            if !is_free {
                continue;
            }
            // A loose point may be any other.
            let is_loose = point.iter().any(|&it| is_loose(it));
            has_loose |= is_loose;
            let at = points.intern(&point)? as usize;
            let is_new = at == results.len();
            for other in if has_loose { 0..results.len() } else { at..at + usize::from(!is_new) } {
                cx.burn(1)?;
                if results[other] != result || head.op == Op::Construct {
                    self.round.split_arguments(id, firsts[other])?;
                }
            }
            if is_new {
                results.push(result)?;
                firsts.push(id)?;
            }
        }
        let common = match relevancy.quantifiers.is_empty() {
            _ if head.op == Op::Construct => return Ok(()),
            true => majority(&results),
            false => likeliest(cx, &results)?,
        };
        let has_rule = |it: &Completion<'_, 'a>| it.0.rules.contains(&Symbol::Function(head));
        let common = match common {
            Some(common) => common,
            None if !self.completion.as_ref().is_some_and(has_rule) => return Ok(()),
            None => self.model.values.default(self.round.store, head.ty)?,
        };
        let otherwise = Background::Constant(common);
        let mut function = Function { points, results, otherwise, is_loose: has_loose };
        if self.completion.is_some() && head.op == Op::Call {
            self.complete_function(head, &mut function, &firsts, common)?;
        }
        self.model.functions.add(head, function).map(drop)
    }

    /// `firsts` has an application for each point.
    fn complete_function(
        &mut self,
        head: Head,
        function: &mut Function<'a>,
        firsts: &[Id],
        common: Value,
    ) -> Res<()> {
        let (cx, graph) = (self.round.cx(), &self.round.ground.graph);
        let types =
            List::collect(cx, self.round.store.args(head.symbol()).iter().map(|&it| Type(it)))?;
        let mut samples = List::new(cx);
        for (at, _) in (0..).zip(firsts).filter(|it| self.is_sample(graph.args(*it.1))) {
            let result = [function.results[at as usize]];
            samples
                .push(List::collect(cx, function.points.get(at).iter().copied().chain(result))?)?;
        }
        let Some((abstraction, args)) =
            self.complete(Symbol::Function(head), (&types, head.ty), common, samples)?
        else {
            return Ok(());
        };
        let mut evaluator = self.evaluator()?;
        let Some(otherwise) = possible(evaluator.close(abstraction, &args))? else { return Ok(()) };
        let (mut points, mut results) = (Pool::new(cx), List::new(cx));
        for (at, &result) in (0..).zip(&function.results) {
            let point = function.points.get(at);
            if possible(evaluator.fall_back(otherwise, &types, point))? != Some(result) {
                points.intern(point)?;
                results.push(result)?;
            }
        }
        *function = Function { points, results, otherwise, ..*function };
        Ok(())
    }
}

/// `None` for what cannot be decided, or waits for itself.
fn possible<T>(outcome: Res<T>) -> Res<Option<T>> {
    match outcome {
        Err(Stop::Unsupported) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Of the commonest values, the first.
fn likeliest(cx: Cx<'_>, values: &[Value]) -> Res<Option<Value>> {
    let mut counts = Table::new(cx);
    cx.burn(2 * values.len())?;
    values.iter().try_for_each(|&it| counts.entry(it, 0u32).map(|count| *count += 1))?;
    Ok(counts.entries().iter().rev().max_by_key(|it| it.1).map(|it| it.0))
}

/// One of the values, and the commonest if most are the same (Boyer and Moore).
fn majority(values: &[Value]) -> Option<Value> {
    let vote = |(leader, lead): (Option<Value>, usize), &value: &Value| match lead {
        _ if leader == Some(value) => (leader, lead + 1),
        0 => (Some(value), 1),
        _ => (leader, lead - 1),
    };
    values.iter().fold((None, 0), vote).0
}
