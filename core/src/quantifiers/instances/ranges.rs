//! Lemmas that let a few points stand for whole ranges of indices: instances at the ends of the
//! ranges (Bradley, Manna and Sipma, "What's decidable about arrays?", 2006), and what follows by
//! induction from a bound on the difference of neighbours.

use super::clauses::{Clause, Level, Openness, clauses, points};
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_long};
use crate::base::num::Int;
use crate::engines::smt::theories::arrays::{Arrays, read_lambda};
use crate::engines::smt::theories::completion::Symbol;
use crate::engines::smt::theories::egraph::Id;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Formula, Linear, Relation, Term, Type};

/// Of one axiom in one round. Their number is a power of that of the ends.
const MOST_INSTANCES: usize = 400;

pub type Ends<'a> = Table<'a, Expr, ()>;

/// The ends of the ranges in the bodies of the `lambda`s.
pub fn ends_of_lambdas<'a>(round: &mut Round<'_, 'a>, arrays: &Arrays<'a>) -> Res<Ends<'a>> {
    let mut ends = Table::new(round.cx());
    for &lambda in &arrays.lambdas {
        let (lambda, store) = (round.expr(lambda), &mut *round.store);
        let Some(head) = store.head(lambda) else { continue };
        let (body, params, captured) = store.abstracted(head.symbol());
        let pairs = captured.iter().copied().zip(store.args(lambda).iter().copied());
        let (pairs, mut openness) =
            (List::collect(store.cx(), pairs)?, Openness::new(store, params)?);
        for &end in &openness.boundaries(store, body)? {
            ends.intern(store.instantiate(end, &pairs)?)?;
        }
    }
    Ok(ends)
}

/// Adds the neighbours of the integers at which these arrays are written.
fn add_writes<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    is_wanted: &dyn Fn(Symbol) -> bool,
    ends: &mut Ends<'a>,
) -> Res<()> {
    let graph = &round.ground.graph;
    for &write in &arrays.writes {
        round.cx().burn(2)?;
        let index = round.expr(graph.args(write)[1]);
        if round.store.type_of(index) == Type::INT
            && is_wanted(Symbol::of_class(arrays, graph.root(write)))
        {
            for step in [Int::ONE, Int::MINUS_ONE] {
                ends.intern(round.store.affine(&Int::ONE, index.term(), &step)?.into())?;
            }
        }
    }
    Ok(())
}

/// The instances of an axiom over the integers at `shared`, at its own ends, and next to writes.
pub fn instantiate_at_ends<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    (axiom, clauses): (Formula, &[Clause<'a>]),
    shared: &Ends<'a>,
) -> Res<()> {
    let (cx, it, mut ends) =
        (round.cx(), round.store.universal(axiom.into())?, Table::new(round.cx()));
    if it.vars.iter().any(|&var| round.store.type_of(var) != Type::INT) {
        return Ok(());
    }
    let own = Openness::new(round.store, &it.vars)?.boundaries(round.store, it.body.into())?;
    let mut all = own.iter().copied().chain(shared.entries().iter().map(|it| it.0));
    all.try_for_each(|end| ends.intern(end).map(drop))?;
    let uses = || clauses.iter().filter(|it| it.axiom == axiom).flat_map(|it| &it.uses);
    add_writes(round, arrays, &|symbol| uses().any(|it| it.symbol == symbol), &mut ends)?;
    let count = |ends: &Ends<'a>| it.vars.iter().fold(1, |all, _| ends.len().saturating_mul(all));
    while count(&ends) > MOST_INSTANCES {
        cx.burn(1)?;
        ends.truncate(ends.len() - 1);
    }
    for mut code in 0..count(&ends) {
        let digit = |&var: &Expr| {
            let end = ends.entries()[code % ends.len()].0;
            code /= ends.len();
            (var, end)
        };
        let pairs = List::collect(cx, it.vars.iter().map(digit))?;
        let instance = round.store.instantiate(it.body.into(), &pairs)?.formula();
        round.clause(&[!axiom, instance], 1)?;
    }
    Ok(())
}

/// Reads a `lambda` at each index that is read anywhere, and at the ends of all ranges.
pub fn reduce_at_ends<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    lambda: Id,
    shared: &Ends<'a>,
) -> Res<()> {
    let ty = round.store.as_array(round.store.type_of(round.expr(lambda))).map(|it| it.0);
    let mut ends = Table::new(round.cx());
    if ty == Some(Type::INT) && shared.len() > 0 {
        shared.entries().iter().try_for_each(|it| ends.intern(it.0).map(drop))?;
        add_writes(round, arrays, &|_| true, &mut ends)?;
    }
    ends.entries().iter().try_for_each(|it| read_lambda(round, lambda, it.0, 1))?;
    for index in arrays.forest.columns.iter().map(|it| it.index) {
        round.cx().burn(1)?;
        if Some(round.store.type_of(round.expr(index))) == ty {
            read_lambda(round, lambda, round.expr(index), round.generation(index) + 1)?;
        }
    }
    Ok(())
}

/// `axiom ⇒ ∀ var (guard ⇒ sign · (u(var + 1) − u(var) − slope) ≤ 0)`, or `= 0`, where `u` is `term`
/// and the guard holds on an interval.
pub struct Stride<'a> {
    axiom: Formula,
    var: Expr,
    guard: Formula,
    term: Term,
    /// The argument of `term`, less the variable.
    offset: Term,
    relation: Relation,
    sign: Int<'a>,
    pub symbol: Symbol,
    pub slope: Int<'a>,
}

/// What a clause says of neighbours. One of two variables is tried at neighbours, in both orders.
pub fn strides<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    clause: &Clause<'a>,
    found: &mut List<'a, Stride<'a>>,
) -> Res<()> {
    let are_integers = clause.vars.iter().all(|&it| round.store.type_of(it) == Type::INT);
    match clause.vars[..] {
        _ if clause.uses.len() != 2 || !are_integers => Ok(()),
        [_] => found.extend(stride(round, clause)?),
        [first, second] => {
            [(first, second), (second, first)].into_iter().try_for_each(|(low, high)| {
                let next = round.store.affine(&Int::ONE, low.term(), &Int::ONE)?;
                let body = round.store.implies(clause.guard, clause.core)?;
                let body = round.store.instantiate(body.into(), &[(high, next.into())])?.formula();
                for near in clauses(round, arrays, clause.axiom, (&[low], body))?.iter().flatten() {
                    found.extend(stride(round, near)?.filter(|it| !it.slope.is_zero()))?;
                }
                Ok(())
            })
        }
        _ => Ok(()),
    }
}

fn stride<'a>(round: &mut Round<'_, 'a>, clause: &Clause<'a>) -> Res<Option<Stride<'a>>> {
    let (cx, store) = (round.cx(), &mut *round.store);
    let (Some(atom), [one, other], &[var]) =
        (store.as_atom(clause.core).cloned(), &clause.uses[..], &clause.vars[..])
    else {
        return Ok(None);
    };
    let mut openness = Openness::new(store, &[var])?;
    let is_convex = |literal: Formula, relation: Relation| {
        relation == Relation::AtMost || relation == Relation::Equal && !literal.is_negated()
    };
    let mut fits = is_convex(clause.core, atom.relation) && one.args.len() == 1;
    for &part in &store.conjuncts(clause.guard)? {
        fits &= match store.as_atom(part) {
            _ if openness.level(store, part)? == Level::Ground => true,
            Some(atom) if is_convex(part, atom.relation) => {
                openness.lone_leaf(store, atom.form)?.is_some_and(|it| it.0 == var)
            }
            _ => false,
        };
    }
    let next = store.affine(&Int::ONE, var.term(), &Int::ONE)?;
    for (low, high) in [(one, other), (other, one)].into_iter().filter(|_| fits) {
        if store.type_of(low.args[0]) != Type::INT
            || openness.lone_leaf(store, low.args[0].term())? != Some((var, Int::ONE))
            || store.instantiate(low.term, &[(var, next.into())])? != high.term
        {
            continue;
        }
        let mut rest = store.literal_linear(&atom, clause.core.is_negated())?;
        let (sign, opposite) = (rest.remove(high.term.term()), rest.remove(low.term.term()));
        if sign.is_unit() && opposite == sign.neg(cx)? && rest.monomials.is_empty() {
            let offset = store.add_scaled(low.args[0].term(), &Int::MINUS_ONE, var.term())?;
            let (&Clause { axiom, guard, .. }, slope) = (clause, rest.constant.mul(&opposite, cx)?);
            let (term, symbol, relation) = (low.term.term(), low.symbol, atom.relation);
            return Ok(Some(Stride {
                axiom,
                var,
                guard,
                term,
                offset,
                relation,
                sign,
                symbol,
                slope,
            }));
        }
    }
    Ok(None)
}

impl<'a> Stride<'a> {
    /// The sum of the steps between each two neighbouring points of the symbol.
    pub fn bridge(&self, round: &mut Round<'_, 'a>, arrays: &Arrays<'a>) -> Res<()> {
        let (cx, relevancy) = (round.cx(), round.relevancy);
        let points = points(round, arrays, self.symbol)?;
        let mut points =
            List::collect(cx, points.iter().map(|it| (relevancy.number(it[0]), it[0])))?;
        cx.burn(4 * points.len())?;
        sort_long(cx, &mut points)?;
        for pair in points.windows(2) {
            let [low, high] = [pair[0].1, pair[1].1];
            let generation = round.generation(low).max(round.generation(high));
            let (low, high, store) = (round.expr(low), round.expr(high), &mut *round.store);
            let first = store.add_scaled(low.term(), &Int::MINUS_ONE, self.offset)?;
            let end = store.add_scaled(high.term(), &Int::MINUS_ONE, self.offset)?;
            let last = store.affine(&Int::ONE, end, &Int::MINUS_ONE)?;
            let mut at =
                |expr: Expr, value: Term| store.instantiate(expr, &[(self.var, value.into())]);
            let (from, to) = (at(self.term.into(), first)?, at(self.term.into(), end)?);
            let (starts, ends) = (at(self.guard.into(), first)?, at(self.guard.into(), last)?);
            let mut excess: Linear<'a> = store.difference(to.term(), from.term())?;
            excess.add_scaled(&self.slope, &store.difference(first, end)?)?;
            excess.scale(&self.sign)?;
            let sum = store.relate(self.relation, excess, &Int::ZERO)?;
            let premises = [self.axiom, starts.formula(), ends.formula(), store.lt(first, end)?];
            let premise = store.and(&premises)?;
            round.clause(&[!premise, sum], generation)?;
        }
        Ok(())
    }
}
