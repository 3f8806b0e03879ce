//! MBQI, model-based quantifier instantiation (Ge and de Moura, "Complete instantiation for
//! quantified formulas in satisfiability modulo theories", 2009): the last word on a model, and the
//! instances that it falsifies.
//!
//! The first model has finitely many points. If it has `lambda`s, or if all that it falsifies only
//! bounds or defines symbols, then a few ways to complete it are tried too.

use super::clauses::{Clause, clauses, hints};
use super::ranges::{ends_of_lambdas, instantiate_at_ends, reduce_at_ends, strides};
use super::synthesis::{Order, rules};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::engines::smt::theories::arrays::{Arrays, read_lambda};
use crate::engines::smt::theories::completion::{Fallback, Plan};
use crate::engines::smt::theories::egraph::Id;
use crate::engines::smt::theories::evaluate::{Evaluator, Oracle};
use crate::engines::smt::theories::extract::{Extracted, extract_with};
use crate::engines::smt::theories::round::Round;
use crate::engines::smt::theories::value::{TRUE, Value};
use crate::formula::{Expr, Features, Formula, Type};

/// For one way to complete a model: so much, and so much for each relevant node and each clause.
/// A way that takes more gives way to the next.
const COMPLETION_FUEL: (u64, u64) = (2_000_000, 20_000);

/// For the second question about a false quantifier, which may as well go unanswered.
const MOST_CHOICES: usize = 32;
const CHOICE_FUEL: u64 = 200_000;

/// What is false in a model.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    Axiom(Formula),
    /// That its class has its value.
    Lambda(Id),
}

/// Where it is false, as terms, and their latest generation.
type Fault<'a> = (Claim, List<'a, Expr>, u32);

struct Judge<'j, 'a> {
    given: [&'j [Formula]; 2],
    fuel: u64,
    quantifiers: &'j [Formula],
    stubborn: &'j mut Table<'a, Formula, ()>,
    oracle: &'j mut dyn Oracle<'a>,
    faults: List<'a, Fault<'a>>,
}

/// Whether `fuel` shows every `given` formula to be true in the model, or in a completion that then
/// replaces it. If not, each of the `quantifiers` that is false there gets an instance that shows it.
/// Those that are `stubborn`, having been undecided in some model, are tried only while no other is
/// false.
pub fn check<'a>(
    round: &mut Round<'_, 'a>,
    extracted: &mut Extracted<'a>,
    (given, fuel): ([&[Formula]; 2], u64),
    quantifiers: &[Formula],
    stubborn: &mut Table<'a, Formula, ()>,
    oracle: &mut dyn Oracle<'a>,
) -> Res<bool> {
    let mut judge =
        Judge { given, fuel, quantifiers, stubborn, oracle, faults: List::new(round.cx()) };
    if judge.approves(round, extracted, false)? {
        return Ok(true);
    }
    let has_lambdas = !extracted.lambdas.is_empty();
    if (has_lambdas || !judge.faults.is_empty() && !judge.is_foreign(round))
        && let Some(completed) = judge.complete(round, extracted)?
    {
        *extracted = completed;
        return Ok(true);
    }
    for (claim, terms, generation) in &judge.faults {
        match *claim {
            Claim::Axiom(axiom) => {
                let it = round.store.universal(axiom.into())?;
                let pairs = it.vars.iter().copied().zip(terms.iter().copied());
                let pairs = List::collect(round.cx(), pairs)?;
                let instance = round.store.instantiate(it.body.into(), &pairs)?.formula();
                round.clause(&[!axiom, instance], generation + 1)?;
            }
            Claim::Lambda(lambda) => {
                let index = round.store.index_of(terms)?;
                read_lambda(round, lambda, index, generation + 1)?;
            }
        }
    }
    Ok(false)
}

impl<'a> Judge<'_, 'a> {
    /// What is only read as uninterpreted may have no such model.
    fn is_foreign(&self, round: &Round<'_, 'a>) -> bool {
        self.given.into_iter().flatten().any(|&it| round.store.has(it, Features::FOREIGN))
    }

    /// Whether it is a model. If not, adds to the faults what it can.
    fn approves(
        &mut self,
        round: &mut Round<'_, 'a>,
        Extracted { model, terms, lambdas, .. }: &mut Extracted<'a>,
        is_completed: bool,
    ) -> Res<bool> {
        let (cx, mark, is_foreign) = (round.cx(), round.store.mark(), self.is_foreign(round));
        let (graph, stubborn) = (&round.ground.graph, &mut *self.stubborn);
        let (mut evaluator, mut faults) =
            (Evaluator::new(round.store, model, self.oracle), List::new(cx));
        let quantifiers = || self.quantifiers.iter().copied();
        let mut order = List::collect(cx, quantifiers().filter(|it| !stubborn.contains(it)))?;
        order.extend(quantifiers().filter(|it| stubborn.contains(it)))?;
        for &formula in &order {
            if stubborn.contains(&formula) && !faults.is_empty() {
                break;
            }
            match evaluator.counterexample(formula.into()) {
                Ok(Some(values)) => {
                    let values = prefer_known(&mut evaluator, formula, values, terms)?;
                    faults.push((Claim::Axiom(formula), values))?
                }
                Ok(None) => {}
                Err(Stop::Unsupported) => _ = stubborn.intern(formula)?,
                Err(stop) => return Err(stop),
            }
        }
        let mut given = self.given.into_iter().flatten();
        let is_model = faults.is_empty()
            && !is_foreign
            && match cx.slice(self.fuel, || {
                given.try_fold(true, |all, &it| Ok(all && evaluator.value(it.into())? == TRUE))
            }) {
                Err(Stop::Unsupported) => false,
                holds => holds? == Some(true),
            };
        for &(lambda, value) in lambdas.iter().filter(|_| is_completed && !is_model) {
            let expr = graph.node(lambda).expr;
            let ty = evaluator.store.type_of(expr);
            match evaluator.value(expr).and_then(|own| evaluator.difference(ty, own, value)) {
                Ok(values) => faults.extend(values.map(|it| (Claim::Lambda(lambda), it)))?,
                Err(Stop::Unsupported) => {}
                Err(stop) => return Err(stop),
            }
        }
        drop(evaluator);
        round.store.rewind(mark);
        for (claim, values) in &faults {
            let (mut generation, mut place) = (0, List::new(cx));
            for (&ty, &value) in domain(round, *claim)?.iter().zip(values) {
                // A term says more than its value, which the next model may change.
                let known = |ty, value: Value| terms.get(&(ty, value));
                generation = generation.max(known(ty, value).map_or(0, |it| it.1));
                let known = &|ty, value| known(ty, value).map(|it| it.0);
                place.push(model.values.term(round.store, value, ty, known)?)?;
            }
            self.faults.push((*claim, place, generation))?;
        }
        Ok(is_model)
    }

    /// The clauses of the quantifiers, unless one that is false has some that no completion heeds.
    fn clauses(
        &self,
        round: &mut Round<'_, 'a>,
        arrays: &Arrays<'a>,
    ) -> Res<Option<List<'a, Clause<'a>>>> {
        let (cx, mut all) = (round.cx(), List::new(round.cx()));
        cx.burn(self.faults.len() * self.quantifiers.len() / 8)?;
        let is_false = |axiom: Formula| self.faults.iter().any(|it| it.0 == Claim::Axiom(axiom));
        for wanted in [true, false] {
            for &axiom in self.quantifiers.iter().filter(|&&it| is_false(it) == wanted) {
                let it = round.store.universal(axiom.into())?;
                let mut own = clauses(round, arrays, axiom, (&it.vars, it.body))?;
                let mut is_heeded = own.as_ref().is_some_and(|it| !it.is_empty());
                for clause in own.iter().flatten().filter(|_| wanted) {
                    is_heeded = is_heeded && heeds(round, arrays, clause)?;
                }
                if wanted && !is_heeded && arrays.lambdas.is_empty() {
                    return Ok(None);
                }
                all.extend(core::iter::from_fn(|| own.as_mut()?.pop()))?;
            }
        }
        Ok(Some(all))
    }

    /// A completion that is a model. If there is none, gives the lemmas that the next ones may need.
    fn complete(
        &mut self,
        round: &mut Round<'_, 'a>,
        first: &Extracted<'a>,
    ) -> Res<Option<Extracted<'a>>> {
        let (cx, mut arrays) = (round.cx(), Arrays::new(round)?);
        arrays.check(round)?;
        let Some(mut clauses) = self.clauses(round, &arrays)? else { return Ok(None) };
        let (mut steps, mut slopes) = (List::new(cx), Table::new(cx));
        clauses.iter().try_for_each(|it| strides(round, &arrays, it, &mut steps))?;
        for step in &steps {
            slopes.entry(step.symbol, step.slope.clone())?;
        }
        let ends = ends_of_lambdas(round, &arrays)?;
        let near =
            if clauses.is_empty() && ends.len() == 0 { Fallback::Last } else { Fallback::Nearest };
        let (own, plain_faults) = (clauses.len(), self.faults.len());
        hints(round, &arrays, &mut clauses)?;
        let has_choice =
            clauses.iter().any(|it| it.uses.iter().any(|u| u.symbol != it.uses[0].symbol));
        // The ways that give the plainest models come first. Each heeds so many clauses.
        let ways = [
            (own, Order::Freest, Fallback::Common),
            (0, Order::Freest, near),
            (clauses.len(), Order::Freest, near),
            (clauses.len(), Order::Newest, near),
            (clauses.len(), Order::Oldest, near),
        ];
        let size = (round.relevancy.nodes.len() + clauses.len()) as u64;
        for (at, &(count, order, fallback)) in
            ways[..if has_choice { 5 } else { 3 }].iter().enumerate()
        {
            let rules = rules(round.store, &arrays, &clauses[..count], order)?;
            if rules.len() == 0 && (at > 1 || at == 0 && arrays.lambdas.is_empty()) {
                continue;
            }
            let plan = Plan { rules: &rules, fallback, slopes: &slopes };
            let sizes = first.is_sized.then_some(&first.model.values.sizes);
            let outcome = cx.slice(COMPLETION_FUEL.0 + size * COMPLETION_FUEL.1, || {
                let mut completed =
                    extract_with(round, &arrays, sizes, Some((&plan, self.oracle)))?;
                Ok(self.approves(round, &mut completed, true)?.then_some(completed))
            });
            match outcome {
                Ok(Some(Some(completed))) => return Ok(Some(completed)),
                Ok(_) | Err(Stop::Unsupported) => {}
                Err(stop) => return Err(stop),
            }
        }
        let mut served = List::new(cx);
        for &(claim, ..) in &self.faults[plain_faults..] {
            cx.burn(1 + served.len() / 8)?;
            if served.contains(&claim) {
                continue;
            }
            served.push(claim)?;
            match claim {
                Claim::Axiom(axiom) => {
                    instantiate_at_ends(round, &arrays, (axiom, &clauses), &ends)
                }
                Claim::Lambda(lambda) => reduce_at_ends(round, &arrays, lambda, &ends),
            }?;
        }
        steps.iter().try_for_each(|it| it.bridge(round, &arrays))?;
        // An instance at a number would add a point that those lemmas do not cover yet.
        if round.findings.has_news() {
            self.faults.retain(|it| matches!(it.0, Claim::Lambda(_)));
        }
        Ok(None)
    }
}

/// A counterexample whose arrays are values of the input's terms, if there is one; else the given one.
/// An instance at any other array tends to exclude this model alone.
fn prefer_known<'a>(
    evaluator: &mut Evaluator<'_, 'a>,
    axiom: Formula,
    given: List<'a, Value>,
    terms: &Table<'a, (Type, Value), (Expr, u32)>,
) -> Res<List<'a, Value>> {
    let (cx, store) = (given.cx(), &*evaluator.store);
    let vars = store.universal(axiom.into())?.vars;
    let mut types = List::collect(cx, vars.iter().map(|&it| store.type_of(it)))?;
    let is_wanted = |ty: Type| store.as_array(ty).is_some();
    if types.iter().zip(&given).all(|(&ty, &it)| !is_wanted(ty) || terms.contains(&(ty, it))) {
        return Ok(given);
    }
    types.retain(|&ty| is_wanted(ty));
    cx.burn(terms.len())?;
    let known = terms.entries().iter().filter(|it| it.1.1 == 0 && types.contains(&it.0.0));
    let choices = List::collect(cx, known.map(|it| it.0).take(MOST_CHOICES))?;
    match cx.slice(CHOICE_FUEL, || evaluator.counterexample_among(axiom.into(), &choices)) {
        Err(Stop::Unsupported) => Ok(given),
        found => Ok(found?.flatten().unwrap_or(given)),
    }
}

/// The sorts of the variables of a claim.
fn domain<'a>(round: &Round<'_, 'a>, claim: Claim) -> Res<List<'a, Type>> {
    let store = &*round.store;
    match claim {
        Claim::Axiom(axiom) => {
            let vars = store.universal(axiom.into())?.vars;
            List::collect(store.cx(), vars.iter().map(|&it| store.type_of(it)))
        }
        Claim::Lambda(lambda) => {
            let array = store.as_array(store.type_of(round.expr(lambda)));
            store.index_types(array.ok_or(Stop::Internal)?.0)
        }
    }
}

/// Whether a clause can be solved for a symbol, has symbols at integer variables alone, or bounds
/// the difference of neighbours.
fn heeds<'a>(round: &mut Round<'_, 'a>, arrays: &Arrays<'a>, clause: &Clause<'a>) -> Res<bool> {
    let (store, mut steps) = (&*round.store, List::new(round.cx()));
    let mut args = clause.uses.iter().flat_map(|it| &it.args);
    let mut is_heeded = args.all(|&it| store.type_of(it) == Type::INT && store.is_variable(it));
    for it in &clause.uses {
        is_heeded = is_heeded || clause.anchors(store, it.symbol)?.is_some();
    }
    Ok(is_heeded || strides(round, arrays, clause, &mut steps).map(|()| !steps.is_empty())?)
}
