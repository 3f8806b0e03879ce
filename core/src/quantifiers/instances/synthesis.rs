//! Rules that would make a model obey its axioms.
//!
//! Symbols are taken away one by one, each with the clauses that still mention it, so its rule needs
//! only those that remain. Where a clause gives it a value, the rule says so. Elsewhere it tries the
//! values at which the other clauses change their truth, as virtual substitution does (Loos and
//! Weispfenning, "Applying linear quantifier elimination", 1993).

use super::clauses::{Clause, Level, Openness, Use, witnesses};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::engines::smt::theories::arrays::Arrays;
use crate::engines::smt::theories::completion::{Rule, Symbol};
use crate::formula::{Expr, Formula, Op, Relation, Store, Type};

/// Each is tried in all the clauses of its symbol, so more would make the rule too long to check.
const MOST_CANDIDATES: usize = 12;

/// Which symbol is defined in terms of the others, of several that could be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// That with the fewest clauses, as they are the least likely to clash.
    Freest,
    /// Programs declare what they copy before the copy.
    Newest,
    Oldest,
}

struct Unknown<'a> {
    /// The places of its clauses that remain.
    clauses: List<'a, usize>,
    /// Those of them that cannot be solved for it.
    hard: List<'a, usize>,
    age: Expr,
}

pub fn rules<'a>(
    store: &mut Store<'a>,
    arrays: &Arrays<'a>,
    clauses: &[Clause<'a>],
    order: Order,
) -> Res<Table<'a, Symbol, Rule<'a>>> {
    let (cx, mut rules) = (store.cx(), Table::new(store.cx()));
    let mut unknowns = Table::<Symbol, Unknown<'a>>::new(cx);
    for (at, clause) in clauses.iter().enumerate() {
        for it in &clause.uses {
            let age = match it.symbol {
                Symbol::Function(head) => head.symbol(),
                Symbol::Family(class)
                    if arrays
                        .forest
                        .place(class)
                        .is_some_and(|it| arrays.sources.contains(&it)) =>
                {
                    continue;
                }
                _ => store.args(it.row)[0],
            };
            let new = Unknown { clauses: List::new(cx), hard: List::new(cx), age };
            let unknown = unknowns.entry(it.symbol, new)?;
            if unknown.clauses.last() != Some(&at) {
                unknown.clauses.push(at)?;
                unknown.hard.extend(clause.anchors(store, it.symbol)?.is_none().then_some(at))?;
            }
        }
    }
    loop {
        cx.burn(1 + unknowns.len())?;
        let rank = |(_, it): &&(Symbol, Unknown<'a>)| {
            let age = if order == Order::Oldest { it.age.to_bits() } else { !it.age.to_bits() };
            (!it.hard.is_empty(), if order == Order::Freest { it.clauses.len() } else { 0 }, age)
        };
        let open = unknowns.entries().iter().filter(|it| !it.1.clauses.is_empty());
        let Some((symbol, unknown)) = open.min_by_key(rank) else { return Ok(rules) };
        let (symbol, taken) = (*symbol, unknown.clauses.duplicate()?);
        let own = taken.iter().filter(|at| !unknown.hard.contains(at)).map(|&at| &clauses[at]);
        let own = List::collect(cx, own)?;
        if !own.is_empty() {
            rules.add(symbol, rule(store, symbol, &own)?)?;
        }
        for (at, it) in taken.iter().flat_map(|&at| clauses[at].uses.iter().map(move |it| (at, it)))
        {
            if let Some(unknown) = unknowns.get_mut(&it.symbol) {
                cx.burn(1 + unknown.clauses.len() / 8)?;
                unknown.clauses.retain(|&it| it != at);
                unknown.hard.retain(|&it| it != at);
            }
        }
    }
}

/// The guard and the core of a clause, with `result` for the symbol at `params`.
fn restate<'a>(
    store: &mut Store<'a>,
    clause: &Clause<'a>,
    symbol: Symbol,
    (params, result): (&[Expr], Expr),
) -> Res<(Formula, Formula)> {
    let uses = || clause.uses.iter().filter(|it| it.symbol == symbol);
    let (args, mut pairs) = (&uses().next().ok_or(Stop::Internal)?.args, List::new(store.cx()));
    for (&var, &at) in
        clause.vars.iter().zip(&clause.anchors(store, symbol)?.ok_or(Stop::Internal)?)
    {
        let mut value = params[at];
        if args[at] != var {
            let mut rest = store.linear(args[at].term())?;
            let factor = rest.remove(var.term());
            let rest = store.term(&rest)?;
            let multiple = store.add_scaled(value.term(), &Int::MINUS_ONE, rest)?;
            value = store.div(multiple, &factor)?.into();
        }
        pairs.push((var, value))?;
    }
    let mut guards = List::from_slice(store.cx(), &[clause.guard])?;
    for (&param, &arg) in params.iter().zip(args) {
        guards.push(store.same(param, arg)?)?;
    }
    let guard = store.and(&guards)?;
    let guard = store.instantiate(guard.into(), &pairs)?.formula();
    pairs.extend(uses().map(|it| (it.term, result)))?;
    Ok((guard, store.instantiate(clause.core.into(), &pairs)?.formula()))
}

/// The values of `result` that the literals of a core ask for.
fn candidates<'a>(store: &mut Store<'a>, core: Formula, result: Expr) -> Res<List<'a, Expr>> {
    let (cx, mut openness) = (store.cx(), Openness::new(store, &[result])?);
    let (mut found, mut literals) = (List::new(cx), Table::<Formula, ()>::new(cx));
    let mut next = literals.intern(core)?;
    while let Some(&(literal, ())) = literals.entries().get(next) {
        cx.burn(2)?;
        next += 1;
        let expr = Expr::from(literal).node();
        match (store.op(expr), store.args(expr)) {
            _ if openness.level(store, expr)? == Level::Ground => {}
            _ if expr == result => found.push(Formula::constant(!literal.is_negated()).into())?,
            (Some(Op::Equal), &[side, other] | &[other, side]) if side == result => {
                found.extend((!literal.is_negated()).then_some(other))?;
            }
            _ if store.is_conjunction(literal.positive()) => {
                let mut parts =
                    store.children(expr).map(|it| it.formula().negate_if(literal.is_negated()));
                parts.try_for_each(|it| literals.intern(it).map(drop))?;
            }
            _ => found.extend_from_slice(&witnesses(store, literal, result)?)?,
        }
    }
    let mut closed = List::new(cx);
    for &value in &found {
        closed.extend((openness.level(store, value)? == Level::Ground).then_some(value))?;
    }
    Ok(closed)
}

/// The one value of `result` that a core allows, if it plainly says so.
fn solution(store: &mut Store<'_>, core: Formula, result: Expr) -> Res<Option<Expr>> {
    if store.type_of(result) == Type::BOOL {
        let mut at = |truth: Formula| store.instantiate(core.into(), &[(result, truth.into())]);
        let (if_true, if_false) = (at(Formula::TRUE)?, at(Formula::FALSE)?);
        return Ok((if_true.formula() == !if_false.formula()).then_some(if_true));
    }
    let is_equation = store.op(core) == Some(Op::Equal)
        || store.as_atom(core).is_some_and(|it| it.relation == Relation::Equal);
    if core.is_negated() || !is_equation {
        return Ok(None);
    }
    Ok(candidates(store, core, result)?.first().copied())
}

fn rule<'a>(store: &mut Store<'a>, symbol: Symbol, clauses: &[&Clause<'a>]) -> Res<Rule<'a>> {
    let first = clauses[0].uses.iter().find(|it| it.symbol == symbol).ok_or(Stop::Internal)?;
    let (cx, range) = (store.cx(), store.type_of(first.term));
    let params = first.args.iter().map(|&it| store.fresh_variable(store.type_of(it)));
    let mut params = List::try_collect(cx, params)?;
    let (result, otherwise) =
        (store.fresh_variable(range)?, store.fresh_variable(store.type_of(first.row))?);
    // The parameters of each read of a row, from the last one back.
    let (mut reads, mut term, all) = (List::new(cx), first.term, params.duplicate()?);
    while term != first.row {
        let start = params.len() - store.indices(store.args(term)[1])?.len();
        reads.push(start..params.len())?;
        params.truncate(start);
        term = store.args(term)[0];
    }
    let fallback = reads.iter().rev().try_fold(otherwise, |row, own| {
        let index = store.index_of(&all[own.clone()])?;
        store.operate(store.select_head(row)?, &[row, index])
    })?;
    let (mut pieces, mut demands, mut tried) = (List::new(cx), List::new(cx), Table::new(cx));
    tried.intern(fallback)?;
    let is_alike = |it: &Use<'a>| it.symbol != symbol || it.args.len() == all.len();
    for clause in clauses.iter().filter(|it| it.uses.iter().all(is_alike)) {
        let (guard, core) = restate(store, clause, symbol, (&all, result))?;
        if let Some(value) = solution(store, core, result)? {
            pieces.push((guard, value))?;
            continue;
        }
        demands.push(store.implies(guard, core)?)?;
        candidates(store, core, result)?.iter().try_for_each(|&it| tried.intern(it).map(drop))?;
    }
    tried.truncate(MOST_CANDIDATES);
    let (demands, mut body) = (store.and(&demands)?, tried.entries()[tried.len() - 1].0);
    for &(value, ()) in tried.entries().iter().rev().skip(1) {
        let suits = store.instantiate(demands.into(), &[(result, value)])?;
        body = store.choose(suits.formula(), value, body)?;
    }
    for &(guard, value) in pieces.iter().rev() {
        body = store.choose(guard, value, body)?;
    }
    let body = reads.iter().try_fold(body, |body, own| store.lambda(&all[own.clone()], body))?;
    Ok(Rule { params, otherwise, body })
}
