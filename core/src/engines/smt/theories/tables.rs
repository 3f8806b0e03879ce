//! The tables of a model's functions, from their relevant applications.

use super::backgrounds::possible;
use super::completion::Symbol;
use super::egraph::{Id, NONE};
use super::extract::{Completion, Extractor, OPEN};
use super::model::Function;
use super::value::{Background, Shape, Value, commonest, is_loose};
use crate::base::budget::Res;
use crate::base::mem::{List, Pool};
use crate::formula::{Head, Op, Type};

impl<'a> Extractor<'_, '_, 'a> {
    /// Puts a function into the model. A plan may ask for it again, or while it is begun.
    pub(super) fn function(&mut self, head: Head) -> Res<()> {
        let symbol = Symbol::Function(head);
        if !matches!(head.op, Op::Call | Op::Field | Op::Divide | Op::Remainder | Op::Construct)
            || core::mem::replace(self.backgrounds.entry(symbol, NONE)?, OPEN) == OPEN
        {
            return Ok(());
        }
        self.tabulate(head).or_else(|stop| self.backgrounds.insert(symbol, NONE).and(Err(stop)))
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
            false => commonest(cx, &results)?,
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

/// One of the values, and the commonest if most are the same (Boyer and Moore).
fn majority(values: &[Value]) -> Option<Value> {
    let vote = |(leader, lead): (Option<Value>, usize), &value: &Value| match lead {
        _ if leader == Some(value) => (leader, lead + 1),
        0 => (Some(value), 1),
        _ => (leader, lead - 1),
    };
    values.iter().fold((None, 0), vote).0
}
