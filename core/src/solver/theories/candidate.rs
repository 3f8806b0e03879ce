//! From a model of the abstraction to a model of the question. The values settle the conjuncts of
//! arithmetic, and a kernel of its own decides the rest with those values in place.

use super::abstraction::Abstraction;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, sort_long};
use crate::engines::smt::theories::Model;
use crate::formula::{Expr, Features, Formula, Sort, Valuation};
use crate::quantifiers::instances::Answer;
use crate::solver::Core;

/// For a candidate that is worth no long search: some fuel, and more for each node.
const FUEL: (u64, u64) = (100_000, 200);

pub enum Confirmed<'a> {
    Model(Boxed<'a, Model<'a>>),
    /// The conjuncts beyond arithmetic have no model, whatever the candidate.
    Refuted,
    No,
}

impl<'a> Core<'a> {
    /// Like [`Core::confirm`], but it soon gives up.
    pub(super) fn confirm_briefly(
        &mut self,
        abstraction: &Abstraction<'a>,
        candidate: &mut Valuation<'a>,
        demand: Formula,
    ) -> Res<Confirmed<'a>> {
        let (cx, fuel) = (self.cx(), FUEL.0 + FUEL.1 * self.store.len() as u64);
        match cx.slice(fuel, || self.confirm(abstraction, candidate, demand)) {
            Ok(None) | Err(Stop::Memory | Stop::Stack) => Ok(Confirmed::No),
            confirmed => confirmed?.ok_or(Stop::Internal),
        }
    }

    /// The model also meets `demand`. The store is left as it was.
    pub(super) fn confirm(
        &mut self,
        abstraction: &Abstraction<'a>,
        candidate: &mut Valuation<'a>,
        demand: Formula,
    ) -> Res<Confirmed<'a>> {
        let confirmed =
            self.scratch(|core| match core.complete(abstraction, candidate, demand, true)? {
                Confirmed::Model(model) => Ok(Confirmed::Model(model)),
                _ => core.complete(abstraction, candidate, demand, false),
            });
        candidate.forget();
        confirmed
    }

    /// If it `takes_all`, every constant and application keeps its value. Otherwise only the
    /// constants that arithmetic shares do.
    fn complete(
        &mut self,
        abstraction: &Abstraction<'a>,
        candidate: &mut Valuation<'a>,
        demand: Formula,
        takes_all: bool,
    ) -> Res<Confirmed<'a>> {
        let (cx, store, mut parts) = (self.cx(), &mut self.store, abstraction.rest.duplicate()?);
        parts.push(demand)?;
        for &application in
            abstraction.applications.iter().filter(|_| takes_all && abstraction.finer.is_none())
        {
            let image = abstraction.images.of(application);
            if image != application {
                let value = candidate.constant(store, image.var())?;
                parts.push(store.same(application, value)?)?;
            }
        }
        let rest = store.and(&parts)?;
        let pure = if takes_all { Formula::TRUE } else { store.and(&abstraction.pure)? };
        let shared = store.free_vars(pure)?;
        let (mut pairs, mut free) = (List::new(cx), List::new(cx));
        for &constant in &store.variables(&[rest.into()])? {
            if store.head(constant).is_none()
                && (takes_all || shared.binary_search(&constant.var()).is_ok())
            {
                pairs.push((constant, candidate.constant(store, constant.var())?))?;
            } else {
                free.push(constant)?;
            }
        }
        let mut parts = List::from_slice(cx, &[store.instantiate(rest.into(), &pairs)?.formula()])?;
        // No substitution reaches the body of a recursive function.
        for &constant in &store.hidden_constants()? {
            if store.head(constant).is_none() {
                let value = candidate.constant(store, constant.var())?;
                parts.push(store.same(constant, value)?)?;
                pairs.push((constant, value))?;
            }
        }
        let rest = store.and(&parts)?;
        let mut model = match self.with_oracle(|store, oracle| oracle.ask(store, rest, None)) {
            Ok(Answer::Sat(model)) => model,
            Ok(Answer::Unsat(_)) if pairs.is_empty() && !takes_all => {
                return Ok(Confirmed::Refuted);
            }
            Ok(_) | Err(Stop::Unsupported) => return Ok(Confirmed::No),
            Err(stop) => return Err(stop),
        };
        // These are checked as a model of arithmetic is.
        for &conjunct in
            abstraction.pure.iter().filter(|&&it| !self.store.has(it, Features::QUANTIFIER))
        {
            if !candidate.holds(&self.store, conjunct)? {
                return Err(Stop::Internal);
            }
        }
        sort_long(cx, &mut free)?;
        for (var, number) in candidate.assigned().iter().filter(|it| abstraction.mark.keeps(it.0)) {
            if free.binary_search(&Expr::from(*var)).is_err() {
                let value = match self.store.sort(*var) {
                    Sort::Bool => (!number.is_zero()).into(),
                    Sort::Int => model.values.number(number.clone())?,
                };
                model.constants.insert((*var).into(), value)?;
            }
        }
        Ok(Confirmed::Model(model))
    }
}
