//! Substituting the variables that the outermost conjuncts define.
//!
//! Each equation proposes a value for one variable. One walk then rebuilds the formula, going from
//! a variable to its value as to a child, and withdraws a proposal that closes a cycle or grows too
//! long. An equation that was used rebuilds to `true`.

use super::Definitions;
use crate::budget::{Res, Stop};
use crate::formula::{Expr, Features, Formula, Images, Node, Relation, Sort, Store, Term, Var};
use crate::mem::{List, Table};
use crate::num::Int;
use crate::rewrite::range::Range;
use crate::rewrite::wrap;

/// A longer value would fill the rows that it is put in.
const LONGEST_VALUE: usize = if cfg!(test) { 2 } else { 16 };

type Proposals<'a> = Table<'a, Var, Option<Expr>>;

/// With `unwrap`, also simplifies each `div` and `mod`.
pub fn substitute<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    unwrap: bool,
    definitions: &mut Definitions<'a>,
) -> Res<Formula> {
    let cx = store.cx();
    let mut proposals = propose(store, &store.conjuncts(formula)?)?;
    if proposals.len() == 0 && !(unwrap && store.has(formula, Features::DIVISION)) {
        return Ok(formula);
    }
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        OnPath,
        Done,
    }
    cx.burn(formula.index() / 64)?;
    let (mut states, mut images) = (List::filled(cx, store.len(), State::New)?, Images::new(cx));
    let mut path = List::from_slice(cx, &[(Expr::from(formula).node(), 0u32)])?;
    while let Some((expr, at)) = path.last_mut() {
        cx.burn(1)?;
        let (expr, place) = (*expr, *at as usize);
        *at += 1;
        states[expr.index()] = State::OnPath;
        let value = if store.is_var(expr) { proposals.get(&expr.var()).copied() } else { None };
        let value = value.flatten();
        if let Some(child) = value.filter(|_| place == 0).or_else(|| store.child(expr, place)) {
            match states[child.index()] {
                State::New => path.push((child.node(), 0))?,
                State::Done => {}
                State::OnPath => {
                    let last = path.iter().rposition(|step| store.is_var(step.0));
                    let last = last.ok_or(Stop::Internal)?;
                    path[last + 1..].iter().for_each(|step| states[step.0.index()] = State::New);
                    path.truncate(last + 1);
                    proposals.insert(path[last].0.var(), None)?;
                }
            }
            continue;
        }
        path.pop();
        states[expr.index()] = State::Done;
        let mut image = store.rebuild(expr, &images)?;
        if store.has(image, Features::DIVISION) {
            image = wrap::unwrap(store, image)?;
        }
        if let Some(mut value) = value.map(|value| images.of(value)) {
            if store.sort(expr) == Sort::Int {
                value = store.flat(value.term())?.into();
            }
            if store.sort(expr) == Sort::Bool || store.child(value, LONGEST_VALUE).is_none() {
                image = value;
                definitions.0.push((expr.var(), value))?;
            }
        }
        if image != expr {
            images.set(expr, image)?;
        }
    }
    Ok(images.formula(formula))
}

fn propose<'a>(store: &mut Store<'a>, parts: &[Formula]) -> Res<Proposals<'a>> {
    let cx = store.cx();
    let (mut proposals, mut equations) = (Table::new(cx), List::new(cx));
    for &part in parts {
        cx.burn(2)?;
        if store.as_atom(part).is_some_and(|atom| atom.relation == Relation::Equal) {
            equations.extend((!part.is_negated()).then_some(part))?;
        } else if let Some((literal, value)) = as_equivalence(store, part) {
            let value = value.negate_if(literal.is_negated());
            proposals.entry(Expr::from(literal).var(), Some(value.into()))?;
        }
    }
    if equations.is_empty() {
        return Ok(proposals);
    }
    let mut ranges = Table::new(cx);
    for &part in parts {
        if let Some((form, bound)) = Range::of_literal(store, part)?.filter(|it| store.is_var(it.0))
        {
            ranges.entry(form, Range::ALL)?.meet(&bound);
        }
    }
    // The shortest equations choose first.
    crate::mem::sort_by(&mut equations, |&a, &b| length(store, a) < length(store, b));
    for &equation in &equations {
        let atom = store.as_atom(equation).ok_or(Stop::Internal)?;
        let (mut linear, mut best) = (store.atom_linear(atom)?, None::<(usize, Term)>);
        for monomial in &linear.monomials {
            let leaf = monomial.leaf;
            if monomial.coefficient.is_unit()
                && store.is_var(leaf)
                && !proposals.contains(&leaf.var())
            {
                // Narrow variables are the ones worth branching on, so the widest goes.
                let width = match ranges.get(&leaf).map(|range| range.ends()) {
                    Some(Some((low, high))) => high.sub(low, cx)?.bit_length(),
                    Some(None) => usize::MAX - 1,
                    None => usize::MAX,
                };
                best = best.max(Some((width, leaf)));
            }
        }
        if let Some((_, leaf)) = best {
            let factor: Int<'a> = linear.remove(leaf).neg(cx)?;
            linear.scale(&factor)?;
            proposals.add(leaf.var(), Some(store.term(&linear)?.into()))?;
        }
    }
    Ok(proposals)
}

fn length(store: &Store<'_>, equation: Formula) -> usize {
    match store.as_atom(equation).map(|atom| store.node(atom.form)) {
        Some(Node::Sum { monomials, .. }) => monomials.len(),
        _ => 1,
    }
}

/// The literal of a variable, and the formula that `part` says it equals.
fn as_equivalence(store: &Store<'_>, part: Formula) -> Option<(Formula, Formula)> {
    if store.is_var(part) {
        return Some((part, Formula::TRUE));
    }
    let pair = |formula: Formula| match *store.node(formula) {
        Node::And(parts) if formula.is_negated() => {
            <[Formula; 2]>::try_from(store.parts(parts)).ok()
        }
        _ => None,
    };
    let [left, right] = pair(part)?;
    let [older, newer] = pair(left).filter(|&[a, b]| pair(right) == Some([!a, !b]))?;
    [(newer, older), (older, newer)].into_iter().find(|it| store.is_var(it.0))
}
