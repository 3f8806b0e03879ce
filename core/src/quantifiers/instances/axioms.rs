//! Instances of quantifiers, cheapest first.
//!
//! An instance costs the generation of the terms that it was matched on, plus the weight of its
//! pattern, plus more as its quantifier gets many. Its new terms are one generation later than its
//! cost. So a matching loop, and an axiom that matches too much, wait for all the others.
//!
//! Under *matching only*, an axiom may be false outside its patterns. So each of its instances
//! comes from a match of a whole pattern: nothing eliminates it, solves its equations, or lets a
//! variable range over a sort.

use super::eliminate::eliminate;
use super::ematching::Machine;
use super::patterns::Shapes;
use super::program::{Program, Source, Step, compile};
use super::solve::solve;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Pool, Table, with_new};
use crate::base::num::Int;
use crate::engines::smt::theories::egraph::Id;
use crate::engines::smt::theories::ground::Ground;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Features, Formula, Store, Universal};
use crate::rewrite::Rules;

/// Instances of one quantifier that cost nothing extra. Each doubling beyond costs one.
const FREE_INSTANCES: u32 = 32;

with_new! {
    pub fn new(it: Universal<'a>, programs: List<'a, Program<'a>>, generation: u32);
    struct Axiom<'a> {
        vars: List<'a, Expr> = it.vars,
        body: Formula = it.body,
        programs: List<'a, Program<'a>> = programs,
        instances: u32 = 0,
        /// How many of them earlier checks made.
        earlier: u32 = 0,
        generation: u32 = generation,
        /// A formula with no quantifier that it implies, and that implies it.
        eliminated: Option<Formula> = None,
    }
}

pub struct Axioms<'a> {
    axioms: Table<'a, Formula, Axiom<'a>>,
    /// The fingerprints of the instances so far.
    instances: Pool<'a, u32>,
    rules: Rules,
    matching_only: bool,
}

fn surcharge(instances: u32) -> u32 {
    (instances / FREE_INSTANCES).checked_ilog2().map_or(0, |doublings| doublings + 1)
}

/// The same for terms of one class.
fn class_of(ground: &Ground<'_>, bits: u32) -> u32 {
    let id = ground.id(Expr::from_bits(bits));
    id.map_or(bits, |id| ground.graph.node(ground.graph.root(id)).expr.to_bits())
}

/// What tells a match from the others: its axiom's place, and the terms that its values come from.
fn fingerprint(
    key: &mut List<'_, u32>,
    place: u32,
    sources: &[Source],
    registers: &[Id],
    bits: &dyn Fn(Id) -> u32,
) -> Res<()> {
    key.clear();
    key.push(place)?;
    sources.iter().try_for_each(|source| match *source {
        Source::None => Ok(()),
        Source::Register(register) => key.push(bits(registers[register as usize])),
        Source::Solved(register, sum) => {
            key.extend([bits(registers[register as usize]), sum.to_bits()])
        }
    })
}

impl<'a> Axioms<'a> {
    pub fn new(cx: Cx<'a>, rules: Rules, matching_only: bool) -> Self {
        Self { axioms: Table::new(cx), instances: Pool::new(cx), rules, matching_only }
    }

    pub fn count(&self) -> usize {
        self.instances.len()
    }

    /// How many quantifiers have been admitted.
    pub fn admitted(&self) -> usize {
        self.axioms.len()
    }

    /// Has hasty matching charge only for the instances from now on.
    pub fn begin_check(&mut self) {
        for at in 0..self.axioms.len() {
            let formula = self.axioms.entries()[at].0;
            self.axioms.get_mut(&formula).into_iter().for_each(|it| it.earlier = it.instances);
        }
    }

    pub fn quantifiers(&self) -> impl Iterator<Item = Formula> {
        self.axioms.entries().iter().map(|it| it.0)
    }

    /// Keeps so many quantifiers, and so many instances.
    pub fn truncate(&mut self, admitted: usize, instances: usize) {
        for at in instances..self.instances.len() {
            let formula = self.axioms.entries()[self.instances.get(at as u32)[0] as usize].0;
            self.axioms.get_mut(&formula).into_iter().for_each(|axiom| axiom.instances -= 1);
        }
        self.instances.truncate(instances);
        self.axioms.truncate(admitted);
    }

    /// Whether the quantifier has been replaced by arithmetic.
    pub fn is_eliminated(&self, formula: Formula) -> bool {
        self.axioms.get(&formula).is_some_and(|it| it.eliminated.is_some())
    }

    /// Whether only a match may give the quantifier an instance.
    pub fn is_strict(&self, store: &Store<'a>, formula: Formula) -> bool {
        self.matching_only && store.has(formula, Features::SYMBOLIC)
    }

    /// Prepares the quantifiers that hold for the first time.
    pub fn admit(
        &mut self,
        store: &mut Store<'a>,
        ground: &mut Ground<'a>,
        active: &[Formula],
    ) -> Res<()> {
        let cx = store.cx();
        cx.burn(active.len())?;
        for &formula in active {
            if self.axioms.contains(&formula) {
                continue;
            }
            ground.hold_nodes();
            let mut it = store.universal(formula.into())?;
            let (mut programs, mut eliminated) = (List::new(cx), None);
            if it.vars.len() <= 64 {
                let (mut shapes, is_strict) =
                    (Shapes::new(store, &it)?, self.is_strict(store, formula));
                if shapes.is_arithmetic && !is_strict {
                    eliminated = eliminate(store, formula, self.rules)?;
                }
                while eliminated.is_none()
                    && it.patterns.is_empty()
                    && !is_strict
                    && solve(store, &mut it, &shapes)?
                {
                    shapes = Shapes::new(store, &it)?;
                }
                let vars = (&it.vars[..], shapes.occurs(it.body.into()));
                if eliminated.is_none() {
                    for pattern in &shapes.patterns(store, &it, is_strict)? {
                        programs
                            .extend(compile(store, ground, &shapes, vars, pattern, is_strict)?)?;
                    }
                }
            }
            let generation = ground.births.get(&Expr::from(formula).node()).copied().unwrap_or(0);
            self.axioms
                .add(formula, Axiom { eliminated, ..Axiom::new(it, programs, generation) })?;
        }
        Ok(())
    }

    /// Gives the new instances that cost at most `level`. Returns the least cost of those that were
    /// left, if any may be. If it `is_hasty`, an instance is new unless its very terms are old.
    pub fn instantiate(
        &mut self,
        round: &mut Round<'_, 'a>,
        level: u32,
        is_hasty: bool,
    ) -> Res<Option<u32>> {
        let (cx, ground) = (round.cx(), round.ground);
        let (mut known, mut key) = (Pool::new(cx), List::new(cx));
        for at in 0..if is_hasty { 0 } else { self.instances.len() as u32 } {
            let [axiom, values @ ..] = self.instances.get(at) else { continue };
            cx.burn(4 + values.len())?;
            key.clear();
            key.extend([*axiom].into_iter().chain(values.iter().map(|&it| class_of(ground, it))))?;
            known.intern(&key)?;
        }
        let mut search = Search { known, key, classes: List::new(cx), level, left: u32::MAX };
        for &formula in &round.relevancy.quantifiers {
            let place = self.axioms.position(&formula).ok_or(Stop::Internal)? as u32;
            let axiom = self.axioms.get_mut(&formula).ok_or(Stop::Internal)?;
            if let Some(equivalent) = axiom.eliminated {
                round.clause(&[!formula, equivalent], axiom.generation)?;
            }
            for at in 0..axiom.programs.len() {
                let earlier = is_hasty.then_some(&self.instances);
                let matches = search.matches(round, axiom, at, place, earlier)?;
                for found in matches.chunks(1 + axiom.programs[at].registers.len()) {
                    let [cost, registers @ ..] = found else { continue };
                    let values = values(round, axiom, at, registers)?;
                    let bits = |id: Id| round.expr(id).to_bits();
                    fingerprint(
                        &mut search.key,
                        place,
                        &axiom.programs[at].sources,
                        registers,
                        &bits,
                    )?;
                    let count = self.instances.len() as u32;
                    axiom.instances -= u32::from(self.instances.intern(&search.key)? < count);
                    let instance = round.store.instantiate(axiom.body.into(), &values)?;
                    let mut is_due = formula;
                    for &guard in &axiom.programs[at].sources[axiom.vars.len()..] {
                        let Source::Solved(register, term) = guard else { continue };
                        let (known, store) =
                            (round.expr(registers[register as usize]), &mut *round.store);
                        let term = store.instantiate(term, &values)?;
                        let fits = store.type_of(term) == store.type_of(known);
                        let same = if fits { store.same(term, known)? } else { Formula::FALSE };
                        is_due = store.and(&[is_due, same])?;
                    }
                    round.clause(&[!is_due, instance.formula()], cost + 1)?;
                }
            }
        }
        Ok(Some(search.left).filter(|&left| left != u32::MAX))
    }
}

struct Search<'a> {
    /// The instances so far, by the classes of their values.
    known: Pool<'a, u32>,
    key: List<'a, u32>,
    classes: List<'a, Id>,
    level: u32,
    left: u32,
}

impl<'a> Search<'a> {
    /// For each new match, its cost and then its registers.
    fn matches(
        &mut self,
        round: &Round<'_, 'a>,
        axiom: &mut Axiom<'a>,
        at: usize,
        place: u32,
        earlier: Option<&Pool<'a, u32>>,
    ) -> Res<List<'a, u32>> {
        let (cx, ground, relevancy) = (round.cx(), round.ground, round.relevancy);
        let (mut matches, Program { steps, sources, registers, weight }) =
            (List::new(cx), &mut axiom.programs[at]);
        cx.burn(2)?;
        if matches!(steps.first(), Some(&Step::Choose { function, .. }) if relevancy.of_function(function).is_empty())
        {
            return Ok(matches);
        }
        let vars = &axiom.vars;
        let free = if earlier.is_some() { axiom.earlier } else { 0 };
        let surcharge = |instances: u32| surcharge(instances.saturating_sub(free));
        let (base, instances) = (*weight + surcharge(axiom.instances), &mut axiom.instances);
        let Some(limit) = self.level.checked_sub(base) else {
            self.left = self.left.min(base);
            return Ok(matches);
        };
        if self.classes.is_empty() && matches!(steps.last(), Some(Step::Any { .. })) {
            self.classes = round.classes()?;
        }
        let found = &mut |registers: &[Id], generation: u32| {
            cx.burn(4 + sources.len())?;
            // One function may serve several sorts, as `select` does for arrays of one element.
            let fits = |(&var, source): (&Expr, &Source)| match *source {
                Source::Register(register) | Source::Solved(register, _) => {
                    let value = round.expr(registers[register as usize]);
                    round.store.type_of(value) == round.store.type_of(var)
                }
                _ => true,
            };
            if !vars.iter().zip(sources.iter()).all(fits) {
                return Ok(true);
            }
            if let Some(earlier) = earlier {
                fingerprint(&mut self.key, place, sources, registers, &|id| {
                    round.expr(id).to_bits()
                })?;
                if earlier.find(&self.key).is_some() {
                    return Ok(true);
                }
            }
            let class = |id: Id| ground.graph.node(ground.graph.root(id)).expr.to_bits();
            fingerprint(&mut self.key, place, sources, registers, &class)?;
            if self.known.find(&self.key).is_some() {
                return Ok(true);
            }
            let cost = generation + *weight + surcharge(*instances);
            if cost > self.level {
                self.left = self.left.min(cost);
                return Ok(*weight + surcharge(*instances) + axiom.generation <= self.level);
            }
            self.known.intern(&self.key)?;
            *instances += 1;
            matches.push(generation + *weight)?;
            matches.extend_from_slice(registers).map(|()| true)
        };
        let (store, classes, passed) = (&*round.store, &self.classes[..], u32::MAX);
        let mut machine =
            Machine { store, ground, relevancy, classes, limit, passed, registers, found };
        machine.run(steps, axiom.generation)?;
        self.left = machine.passed.saturating_add(base).min(self.left);
        Ok(matches)
    }
}

/// The variables that occur, with their values in a match.
fn values<'a>(
    round: &mut Round<'_, 'a>,
    axiom: &Axiom<'a>,
    at: usize,
    registers: &[Id],
) -> Res<List<'a, (Expr, Expr)>> {
    let (sources, mut pairs) = (&axiom.programs[at].sources, List::new(round.cx()));
    for (&var, source) in axiom.vars.iter().zip(sources) {
        if let Source::Register(register) | Source::Solved(register, _) = *source {
            pairs.push((var, round.expr(registers[register as usize])))?;
        }
    }
    for (&var, source) in axiom.vars.iter().zip(sources) {
        let Source::Solved(_, sum) = *source else { continue };
        let (store, place) =
            (&mut *round.store, pairs.iter().position(|it| it.0 == var).ok_or(Stop::Internal)?);
        let mut rest = store.linear(sum.term())?;
        let sign = rest.remove(var.term());
        let rest = store.term(&rest)?;
        let rest = store.instantiate(rest.into(), &pairs)?.term();
        let excess = store.add_scaled(pairs[place].1.term(), &Int::MINUS_ONE, rest)?;
        pairs[place].1 = store.affine(&sign, excess, &Int::ZERO)?.into();
    }
    Ok(pairs)
}
