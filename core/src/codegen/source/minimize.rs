//! Finding a short formula that agrees with a given one wherever the variables are in range.
//!
//! Several ways are tried, each on little fuel, and the lightest result wins. Search knows neither
//! quantifiers nor bitwise terms, so variables stand in for them meanwhile.

use super::cover::{Cover, literals};
use super::lift::lift;
use super::oracle::Oracle;
use super::ranges::Ranges;
use super::settle::settle;
use super::walk::{quantifiers, replace, unquantified};
use super::weight::weight;
use crate::base::budget::Res;
use crate::base::mem::{List, sort_long_by};
use crate::formula::{Expr, Features, Formula, Images, Node, Sort, Store};
use crate::rewrite::{Rules, simplify};

/// Fuel for each way, about a tenth of a second. That reaches formulas of some hundred atoms.
const WAY_FUEL: u64 = 6_000_000;

/// The result is settled, and its quantifiers are those of `formula`.
pub fn minimize<'a>(store: &mut Store<'a>, ranges: &Ranges<'a>, formula: Formula) -> Res<Formula> {
    let cx = store.cx();
    let hidden =
        List::collect(cx, quantifiers(store, formula.into())?.iter().map(|&it| it.into()))?;
    masked(store, &mut ranges.fork()?, formula, &hidden, &|store, ranges, formula| {
        let whole = shorten(store, ranges, formula)?;
        if !store.has(whole, Features::ITE) {
            return Ok(whole);
        }
        let lifted = store.attempt(4 * WAY_FUEL, |store| {
            let lifted = lift(store, whole)?;
            shorten(store, &mut ranges.fork()?, lifted)
        })?;
        let lifted = lifted.unwrap_or(whole);
        Ok(if weight(store, lifted)? < weight(store, whole)? { lifted } else { whole })
    })
}

/// For a formula with no quantifier.
fn shorten<'a>(store: &mut Store<'a>, ranges: &mut Ranges<'a>, formula: Formula) -> Res<Formula> {
    let formula = settle(store, ranges, formula.into())?.formula();
    let formula = simplify(store, formula, Rules::ALL)?;
    let formula = settle(store, ranges, formula.into())?.formula();
    let mut hidden = unquantified(store, &[formula.into()])?;
    hidden.retain(|&expr| matches!(store.node(expr), Node::Bitwise { .. }));
    masked(store, ranges, formula, &hidden, &lightest)
}

type Work<'w, 'a> = &'w dyn Fn(&mut Store<'a>, &mut Ranges<'a>, Formula) -> Res<Formula>;

/// Does the work with a new variable in place of each hidden node.
pub fn masked<'a>(
    store: &mut Store<'a>,
    ranges: &mut Ranges<'a>,
    formula: Formula,
    hidden: &[Expr],
    work: Work<'_, 'a>,
) -> Res<Formula> {
    let (mut masks, mut faces) = (Images::new(store.cx()), Images::new(store.cx()));
    let mut inside = ranges.fork()?;
    for &expr in hidden {
        let mask = store.fresh_var(store.sort(expr))?;
        if store.sort(expr) == Sort::Int {
            inside.bound(mask, &ranges.of(store, expr.term())?)?;
        }
        masks.set(expr, mask)?;
        faces.set(mask, expr)?;
    }
    let formula = replace(store, formula, masks)?;
    let result = work(store, &mut inside, formula)?;
    replace(store, result, faces)
}

fn lightest<'a>(store: &mut Store<'a>, ranges: &mut Ranges<'a>, formula: Formula) -> Res<Formula> {
    if formula.is_constant() {
        return Ok(formula);
    }
    let domain = ranges.domain(store, formula)?;
    let mut best = (weight(store, formula)?, formula);
    for cubes_lie_outside in [false, true] {
        let outcome = store.attempt(WAY_FUEL, |store| {
            let (literals, mut oracle) = (literals(store, formula)?, Oracle::new(store, domain)?);
            let mut cover = Cover { store, target: best.1, cubes_lie_outside, cubes: 0 };
            let (described, cubes) = (cover.describe(&mut oracle, &literals)?, cover.cubes);
            Ok((prune(store, &mut oracle, described)?, cubes))
        })?;
        if let Ok((described, cubes)) = outcome {
            best = best.min((weight(store, described)?, described));
            if cubes == 0 {
                break;
            }
        }
    }
    // The formula's own shape may be the best. If it is far heavier, pruning would only be slow.
    if weight(store, formula)? <= 8 * best.0 {
        let outcome = store
            .attempt(WAY_FUEL, |store| prune(store, &mut Oracle::new(store, domain)?, formula))?;
        if let Ok(pruned) = outcome {
            best = best.min((weight(store, pruned)?, pruned));
        }
    }
    Ok(best.1)
}

/// Replaces each part whose truth follows from its surroundings, after Dillig, Dillig and Aiken.
fn prune<'a>(store: &mut Store<'a>, oracle: &mut Oracle<'a>, formula: Formula) -> Res<Formula> {
    let cx = store.cx();
    cx.descend()?;
    for truth in [true, false] {
        if oracle.is_empty(store, &[formula.negate_if(truth)])? {
            return Ok(Formula::constant(truth));
        }
    }
    if !matches!(store.node(formula), Node::And(_)) {
        return Ok(formula);
    }
    let mut weighed = List::new(cx);
    for &part in &store.conjuncts(formula.positive())? {
        weighed.push((weight(store, part)?, part))?;
    }
    sort_long_by(cx, &mut weighed, |a, b| a > b)?;
    let mut parts = List::collect(cx, weighed.iter().map(|it| it.1))?;
    for at in 0..parts.len() {
        let part = core::mem::replace(&mut parts[at], Formula::TRUE);
        parts[at] = oracle.given(&parts, |oracle| prune(store, oracle, part))?;
    }
    Ok(store.and(&parts)?.negate_if(formula.is_negated()))
}
