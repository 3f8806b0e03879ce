//! Planning and writing `solve`.

use super::elementwise::Elementwise;
use super::functions::{Head, Writer, remark};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::write::Cost;
use crate::codegen::source::write::spell::Name;
use crate::codegen::synthesis::{Cells, Problem, Step, Terms, plan, write_steps};
use crate::formula::{Expr, Formula, Term, Var};
use crate::spec::model::{Field, Model, Place, Role};
use crate::spec::session::Session;

pub struct Plan<'a> {
    pub ranges: Ranges<'a>,
    pub steps: List<'a, Step<'a>>,
    /// If the arrays are picked in a loop: its counter, and the steps of each turn.
    pub each: Option<(Var, List<'a, Step<'a>>)>,
    /// For each output, the value of each element, or just of that at the counter.
    pub values: List<'a, List<'a, Expr>>,
    /// Of the search, which is nearly all of `solve`.
    pub most_steps: u64,
}

/// Adds an unknown that comes last in ties, and gives its value as the field has it.
fn unknown<'a>(
    terms: &mut Terms<'_, 'a>,
    problem: &mut Problem<'a>,
    field: &Field<'_>,
) -> Res<Expr> {
    let var = terms.fresh(field.range.0, field.range.1)?;
    problem.unknowns.push(var)?;
    problem.keys.push(var.term())?;
    Ok(if field.kind.is_some() { var.into() } else { (!terms.at_most(var.term(), 0)?).into() })
}

/// Moves all that concerns the arrays to a problem for one element, if that can be done. Returns it,
/// with its index and the value of each array there.
fn take_elements<'a>(
    terms: &mut Terms<'_, 'a>,
    whole: &mut Problem<'a>,
    outputs: &[Field<'_>],
) -> Res<Option<(Problem<'a>, Var, List<'a, Expr>)>> {
    let (cx, length) = (terms.cx(), outputs.iter().map(Field::len).max().unwrap_or(1));
    let (mut each, mut rest) = (Problem::new(cx), Problem::new(cx));
    let (mut arrays, mut others) = (List::new(cx), List::new(cx));
    each.keys.resize(whole.keys.len(), terms.number(0)?)?;
    for field in outputs {
        match field.place {
            Place::Scalar(var) => others.push(var)?,
            Place::Array(array, own) if own == length && own > 1 => {
                arrays.push((array, unknown(terms, &mut each, field)?))?
            }
            Place::Array(..) => return Ok(None),
        }
    }
    let index = terms.fresh(0, length as i128 - 1)?;
    let mut it = Elementwise { terms, arrays: &arrays, index, length, others: &others };
    for &part in &whole.parts {
        match it.part(part)? {
            _ if !it.reads(part)? => rest.parts.push(part)?,
            Some(part) => each.parts.push(part)?,
            None => return Ok(None),
        }
    }
    for (at, &key) in whole.keys.iter().enumerate() {
        let Some([own, others]) = it.key(key)? else { return Ok(None) };
        each.keys[at] = own;
        rest.keys.push(others)?;
    }
    if arrays.is_empty() {
        return Ok(None);
    }
    *whole = rest;
    Ok(Some((each, index, List::collect(cx, arrays.iter().map(|it| it.1))?)))
}

impl<'a> Session<'_, '_, 'a> {
    /// `None` if no way was found.
    pub fn plan(&mut self) -> Res<Option<Plan<'a>>> {
        let (cx, outputs, all) = (self.cx(), self.fields(&[Role::Output])?, self.all_rules()?);
        let mut whole = Problem::new(cx);
        whole.keys.extend(self.model.objectives.iter().map(|it| it.0))?;
        let mut ranges = self.ranges.fork()?;
        let terms = &mut Terms { ranges: &mut ranges, ..self.terms() };
        whole.parts = terms.store.conjuncts(all)?;
        let elements = take_elements(terms, &mut whole, &outputs)?;
        let mut looped = elements.iter().flat_map(|it| &it.2);

        let (mut values, mut pairs, mut cells) = (List::new(cx), List::new(cx), Cells::new(cx));
        for field in &outputs {
            let is_array = matches!(field.place, Place::Array(..));
            if let Some(&value) = is_array.then(|| looped.next()).flatten() {
                values.push(List::collect(cx, [value])?)?;
                continue;
            }
            let own =
                List::try_collect(cx, (0..field.len()).map(|_| unknown(terms, &mut whole, field)))?;
            match field.place {
                Place::Scalar(var) => pairs.push((var, own[0]))?,
                Place::Array(array, _) => cells.add(array as u32, own.duplicate()?).map(drop)?,
            }
            values.push(own)?;
        }
        let mut over_unknowns = |root: Expr| {
            terms.store.substitute(root, &pairs).and_then(|it| terms.unroll(it, &cells, false))
        };
        whole.parts.iter_mut().try_for_each(|it: &mut Formula| {
            over_unknowns((*it).into()).map(|new| *it = new.formula())
        })?;
        whole.keys.iter_mut().try_for_each(|it: &mut Term| {
            over_unknowns((*it).into()).map(|new| *it = new.term())
        })?;

        let Some((steps, mut most_steps)) = plan(terms, whole)? else { return Ok(None) };
        let mut each = None;
        if let Some((problem, index, _)) = elements {
            let Some((steps, more)) = plan(terms, problem)? else { return Ok(None) };
            most_steps = most_steps.saturating_add(more.saturating_mul(terms.size(index)? as u64));
            each = Some((index, steps));
        }
        Ok(Some(Plan { ranges, steps, each, values, most_steps }))
    }
}

impl<'a> Writer<'_, '_, 'a> {
    pub fn solve(
        &mut self,
        model: &Model<'_, 'a>,
        plan: &Plan<'a>,
        in_range: (&str, Cost),
    ) -> Res<Cost> {
        let purpose = "Sets the outputs to the best ones that break no requirement. If there are none, returns\nfalse and changes nothing.";
        let (layout, head) = (
            self.layout,
            Head { name: "solve", purpose: Some(purpose), changes: true, gives: Some(None) },
        );
        self.function(head, &plan.ranges, |block, store| {
            let (cx, leave) = (store.cx(), "return false");
            layout.require(block, in_range, format_args!("{leave}"))?;
            let texts =
                model.rules.iter().map(|it| it.text).chain(model.objectives.iter().map(|it| it.1));
            texts.into_iter().try_for_each(|text| remark(block, text))?;
            write_steps(block, store, &plan.steps, leave)?;
            let outputs =
                layout.fields.iter().zip(&layout.paths).filter(|it| it.0.role == Role::Output);
            let outputs = List::collect(cx, outputs.zip(&plan.values))?;
            let is_looped =
                |field: &Field<'_>| plan.each.is_some() && matches!(field.place, Place::Array(..));
            if let Some((index, steps)) = &plan.each {
                let mut arrays = List::new(cx);
                for &((field, path), values) in outputs.iter().filter(|it| is_looped(it.0.0)) {
                    arrays.push((
                        field,
                        path,
                        values[0],
                        block.scratch_array(field.kind, field.len())?,
                    ))?;
                }
                let last = arrays[0].0.len() as i128 - 1;
                let (open, counter) = block.open_count(0, last)?;
                block.bind(*index, counter, Some(Kind::I32))?;
                write_steps(block, store, steps, leave)?;
                for &(field, _, value, name) in &arrays {
                    let value = block.expression_as(store, value, field.kind)?;
                    block.assign(&block.indexed(&name, &counter)?, &value)?;
                }
                block.close(open)?;
                let (open, counter) = block.open_count(0, last)?;
                arrays.iter().try_for_each(|it| {
                    block.assign(&block.indexed(it.1, &counter)?, &block.indexed(&it.3, &counter)?)
                })?;
                block.close(open)?;
            }
            for &((field, path), values) in outputs.iter().filter(|it| !is_looped(it.0.0)) {
                for (at, &value) in values.iter().enumerate() {
                    let value = block.expression_as(store, value, field.kind)?;
                    match field.place {
                        Place::Scalar(_) => block.assign(path, &value)?,
                        Place::Array(..) => block.assign(&format_args!("{path}[{at}]"), &value)?,
                    }
                }
            }
            Ok(Some(Name::Given("true")))
        })
    }
}
