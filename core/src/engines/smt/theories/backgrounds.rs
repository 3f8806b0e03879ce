//! What a family of arrays has where it is not read: its constant or its `lambda`, or what a plan
//! says, or else one element.
//!
//! A background may need the values of other symbols, which are then worked out first. One that
//! would wait for itself gives way to the next choice.

use super::completion::{Fallback, Point, Projection, Symbol};
use super::egraph::{Id, NONE};
use super::evaluate::Evaluator;
use super::extract::{Extractor, OPEN};
use super::value::{Background, Value, commonest};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::formula::{Expr, Op, Type};

impl<'a> Extractor<'_, '_, 'a> {
    /// Over the part of the model that is made.
    pub(super) fn evaluator(&mut self) -> Res<Evaluator<'_, 'a>> {
        let (_, oracle) = self.completion.as_mut().ok_or(Stop::Internal)?;
        Ok(Evaluator::new(self.round.store, &mut self.model, *oracle))
    }

    pub(super) fn background(&mut self, symbol: Symbol, ty: Type) -> Res<Value> {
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
            for read in arrays.forest.slots(family).filter_map(|it| arrays.read_at(family, it)) {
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
        let common = commonest(cx, &seen)?.filter(|_| !self.round.relevancy.quantifiers.is_empty());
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
    pub(super) fn is_sample(&self, args: &[Id]) -> bool {
        self.completion.as_ref().is_some_and(|it| it.0.fallback != Fallback::Common)
            && !args.iter().any(|&it| self.written.contains(&self.round.relevancy.key(it)))
    }

    /// The abstraction that the plan has for a symbol, with the values of what it captures.
    pub(super) fn complete(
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
    pub(super) fn settle(&mut self, symbol: Symbol) -> Res<()> {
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
}

/// `None` for what cannot be decided, or waits for itself.
pub(super) fn possible<T>(outcome: Res<T>) -> Res<Option<T>> {
    match outcome {
        Err(Stop::Unsupported) => Ok(None),
        outcome => outcome.map(Some),
    }
}
