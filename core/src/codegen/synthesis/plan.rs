//! Making the steps that solve a problem, in several ways, and taking the cheapest.

use super::problem::Problem;
use super::search::{Step, deciding_keys, write_steps};
use super::terms::{MOST_TURNS, Terms};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, sort};
use crate::codegen::source::Language;
use crate::codegen::source::kind::Packed;
use crate::codegen::source::write::spell::Name;
use crate::codegen::source::write::{Block, Cost};
use crate::formula::{Formula, Sort, Term, Var};

/// For one way, a quarter of a second. Elimination gets more, as it is only tried in need.
const WAY_FUEL: u64 = 16_000_000;
const PROJECTION_FUEL: u64 = 30_000_000;
/// Projection makes long code, which pays only against this many steps.
const MANY_STEPS: u64 = 4096;
/// How many steps at worst a byte of code is worth.
const STEPS_PER_BYTE: u64 = 2;
/// An unknown with no more values than this is simply looped over.
const FEW_VALUES: i128 = 4;
/// The most unknowns in one table.
const MOST_COLUMNS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Equations, and loops over all values.
    Loops,
    /// Those, and candidates for the last unknown.
    Candidates,
    /// The same, after a table of so many of the unknowns with the fewest values.
    Table(usize),
    /// The same, after a loop over the lesser of the two with the most values.
    Lesser,
    Projection,
}

type Steps<'a> = List<'a, Step<'a>>;

struct Planner<'t, 's, 'a> {
    terms: &'t mut Terms<'s, 'a>,
    way: Way,
}

/// Steps that give the unknowns their best values, or fail if they have none, and their worst case.
/// The ranges are narrowed to suit them. `None` if no way is short enough to be written.
pub fn plan<'a>(
    terms: &mut Terms<'_, 'a>,
    mut problem: Problem<'a>,
) -> Res<Option<(Steps<'a>, u64)>> {
    let cx = terms.cx();
    let mut steps = List::collect(cx, [Step::Require(problem.take_known(terms)?)])?;
    if !problem.shave(terms)? {
        // The code that follows is never reached, but reads the unknowns.
        steps.push(Step::Require(Formula::FALSE))?;
        for &var in &problem.unknowns {
            let (low, _) = terms.ends(var.term())?;
            steps.push(Step::Let(var, terms.number(low)?))?;
        }
        return Ok(Some((steps, 0)));
    }
    steps.push(Step::Require(problem.take_known(terms)?))?;
    let mut worst = 0_u64;
    for part in &problem.split(terms)? {
        let tables = (1..=part.unknowns.len().min(MOST_COLUMNS)).map(Way::Table);
        let mut best = None;
        for way in [Way::Candidates, Way::Loops]
            .into_iter()
            .chain(tables)
            .chain([Way::Lesser, Way::Projection])
        {
            let fuel = if way == Way::Projection { PROJECTION_FUEL } else { WAY_FUEL };
            if way == Way::Projection
                && best.as_ref().is_some_and(|it: &(Cost, _, _)| it.0.steps <= MANY_STEPS)
            {
                break;
            }
            let mut ranges = terms.ranges.fork()?;
            let own = &mut Terms {
                store: terms.store,
                ranges: &mut ranges,
                arrays: terms.arrays,
                ..*terms
            };
            let found = own.attempt(fuel, |terms| {
                let steps = Planner { terms, way }.whole(part.duplicate()?)?;
                Ok((measure(terms, part, &steps)?, steps))
            })?;
            let price = |cost: Cost| cost.steps.saturating_add(cost.bytes * STEPS_PER_BYTE);
            if let Some((cost, steps)) =
                found.filter(|new| best.as_ref().is_none_or(|old| price(new.0) < price(old.0)))
            {
                best = Some((cost, steps, ranges));
            }
        }
        let Some((cost, mut found, ranges)) = best else { return Ok(None) };
        worst = worst.saturating_add(cost.steps);
        *terms.ranges = ranges;
        Step::append(&mut steps, &mut found)?;
    }
    Ok(Some((steps, worst)))
}

/// The cost of the steps' code and tables.
fn measure<'a>(terms: &mut Terms<'_, 'a>, problem: &Problem<'a>, steps: &[Step<'a>]) -> Res<Cost> {
    let (cx, store) = (terms.cx(), &mut *terms.store);
    let mut block = Block::new(cx, Language::C, terms.ranges.fork()?);
    block.arrays = terms.arrays;
    let roots =
        problem.parts.iter().map(|&it| it.into()).chain(problem.keys.iter().map(|&it| it.into()));
    for var in store.variables(&List::collect(cx, roots)?)?.iter().map(|it| it.var()) {
        let kind =
            if store.sort(var) == Sort::Int { block.kind_of(store, var.term())? } else { None };
        block.bind(var, Name::Given(""), kind)?;
    }
    write_steps(&mut block, store, steps, "")?;
    for array in block
        .read_arrays
        .entries()
        .iter()
        .map(|it| &terms.arrays[it.0 as usize])
        .filter(|it| it.is_table)
    {
        block.cost.add(Cost::new(
            array.values.len() as u64 * array.kind.map_or(1, |it| u64::from(it.bits / 8)),
            0,
        ));
    }
    Ok(block.cost)
}

impl<'a> Planner<'_, '_, 'a> {
    /// The unknowns with their numbers of values, the fewest first.
    fn by_size(&mut self, problem: &Problem<'a>) -> Res<List<'a, (Packed, Var)>> {
        let cx = self.terms.cx();
        let mut sizes = List::try_collect(
            cx,
            problem.unknowns.iter().map(|&var| Ok::<_, Stop>((Packed(self.terms.size(var)?), var))),
        )?;
        sort(&mut sizes);
        Ok(sizes)
    }

    fn whole(&mut self, mut problem: Problem<'a>) -> Res<Steps<'a>> {
        let cx = self.terms.cx();
        let (mut steps, mut inner) = (List::new(cx), List::new(cx));
        if let Way::Table(count) = self.way {
            let (sizes, results) = (self.by_size(&problem)?, problem.unknowns.duplicate()?);
            let vars = List::collect(cx, sizes.iter().take(count).map(|it| it.1))?;
            problem.tabulate(self.terms, &vars, &mut inner)?;
            let keys = problem.keys.duplicate()?;
            self.enumerate(problem, &mut inner)?;
            return self.keep_best(inner, &keys, results, &mut steps).map(|()| steps);
        }
        if self.way == Way::Lesser {
            let [.., (_, first), (_, second)] = self.by_size(&problem)?[..] else {
                return Err(Stop::Unsupported);
            };
            let (keys, results) = (problem.keys.duplicate()?, problem.unknowns.duplicate()?);
            let last = problem.loop_over_lesser(self.terms, [first, second], &mut inner)?;
            self.enumerate(problem, &mut inner)?;
            inner.extend(last)?;
            return self.keep_best(inner, &keys, results, &mut steps).map(|()| steps);
        }
        if self.way == Way::Projection {
            // At least once, or this would be another way.
            problem.project(self.terms, &mut steps)?;
            while problem.unknowns.len() > 1 {
                steps.push(Step::Require(problem.take_known(self.terms)?))?;
                problem.project(self.terms, &mut steps)?;
            }
        }
        self.best(problem, &mut steps).map(|()| steps)
    }

    /// Adds steps that give just the best solution.
    fn best(&mut self, problem: Problem<'a>, steps: &mut Steps<'a>) -> Res<()> {
        let (keys, results, mut inner) =
            (problem.keys.duplicate()?, problem.unknowns.duplicate()?, List::new(self.terms.cx()));
        self.enumerate(problem, &mut inner)?;
        self.keep_best(inner, &keys, results, steps)
    }

    fn keep_best(
        &mut self,
        mut inner: Steps<'a>,
        keys: &[Term],
        mut results: List<'a, Var>,
        steps: &mut Steps<'a>,
    ) -> Res<()> {
        let start = inner.iter().position(Step::is_loop).unwrap_or(inner.len());
        let ((before, after), mut looped) = (inner.split_at_mut(start), List::new(self.terms.cx()));
        for step in &*before {
            match step {
                Step::Let(var, _) => results.retain(|it| it != var),
                Step::Best { results: known, .. } => results.retain(|it| !known.contains(it)),
                _ => {}
            }
        }
        Step::append(steps, before)?;
        Step::append(&mut looped, after)?;
        if looped.is_empty() {
            return Ok(());
        }
        let mut open = List::new(self.terms.cx());
        for &key in keys {
            open.extend(self.terms.mentions(key, &results)?.then_some(key))?;
        }
        let keys = deciding_keys(self.terms.store, &looped, &open)?;
        steps.push(Step::Best { steps: looped, keys, results })
    }

    /// Adds steps that go through some solutions, with the best one among them.
    fn enumerate(&mut self, mut problem: Problem<'a>, steps: &mut Steps<'a>) -> Res<()> {
        self.terms.cx().descend()?;
        loop {
            steps.push(Step::Require(problem.take_known(self.terms)?))?;
            if problem.unknowns.is_empty() {
                return Ok(());
            }
            let mut parts = problem.split(self.terms)?;
            if parts.len() > 1 {
                parts.reverse();
                return core::iter::from_fn(|| parts.pop())
                    .try_for_each(|part| self.best(part, steps));
            }
            let sizes = self.by_size(&problem)?;
            let given = match sizes[0] {
                (Packed(1), var) => {
                    Some((var, self.terms.ends(var.term()).and_then(|it| self.terms.number(it.0))?))
                }
                _ => problem.quotient(self.terms)?,
            };
            if let Some((var, value)) = given {
                let range = self.terms.ends(var.term())?;
                steps.extend([
                    Step::Require(self.terms.between(value, range)?),
                    Step::Let(var, value),
                ])?;
                problem.know(var);
                continue;
            }
            let mut replaced = problem.solve_equation(self.terms)?;
            if replaced.is_none() {
                replaced = problem.solve_congruence(self.terms)?;
            }
            let is_last =
                sizes.len() == 1 && sizes[0].0 > Packed(FEW_VALUES) && self.way != Way::Loops;
            if replaced.is_none() && is_last {
                if let Some((found, settled)) =
                    self.terms.attempt(WAY_FUEL / 4, |it| problem.candidates(it))?
                {
                    return self.try_candidates(problem, found, settled, steps);
                }
                if let Some((var, value, rest)) = problem.split_period(self.terms)? {
                    self.count(rest, steps)?;
                    replaced = Some((var, value));
                }
            }
            if replaced.is_none() {
                replaced = problem.enter_window(self.terms)?;
            }
            if let Some((var, value)) = replaced {
                self.enumerate(problem, steps)?;
                return steps.push(Step::Let(var, value));
            }
            let var = self.looped(&problem, &sizes)?;
            self.count(var, steps)?;
            problem.know(var);
        }
    }

    /// The unknown with the fewest values, unless only that one could do without a loop.
    fn looped(&mut self, problem: &Problem<'a>, sizes: &[(Packed, Var)]) -> Res<Var> {
        if let [(Packed(count), narrow), (_, wide)] = *sizes
            && count > 4 * FEW_VALUES
            && self.way != Way::Loops
        {
            let mut has_candidates = |var| -> Res<bool> {
                let mut alone = Problem {
                    unknowns: List::collect(self.terms.cx(), [var])?,
                    ..problem.duplicate()?
                };
                alone.take_known(self.terms)?;
                Ok(self.terms.attempt(WAY_FUEL / 8, |it| alone.candidates(it))?.is_some()
                    || alone.quotient(self.terms)?.is_some())
            };
            if !has_candidates(wide)? && has_candidates(narrow)? {
                return Ok(wide);
            }
        }
        Ok(sizes[0].1)
    }

    fn count(&mut self, var: Var, steps: &mut Steps<'a>) -> Res<()> {
        let (low, high) = self.terms.ends(var.term())?;
        if high - low >= MOST_TURNS {
            return Err(Stop::Unsupported);
        }
        if low.abs() <= MOST_TURNS {
            return steps.push(Step::Count(var));
        }
        let counter = self.terms.fresh(0, high - low)?;
        steps.extend([
            Step::Count(counter),
            Step::Let(var, self.terms.affine(1, counter.term(), low)?),
        ])
    }

    /// `found` is right for the first `settled` keys. The others are left to a second round.
    fn try_candidates(
        &mut self,
        mut problem: Problem<'a>,
        mut found: Steps<'a>,
        settled: usize,
        steps: &mut Steps<'a>,
    ) -> Res<()> {
        if settled == problem.keys.len() {
            return Step::append(steps, &mut found);
        }
        let (cx, var) = (self.terms.cx(), problem.unknowns[0]);
        let (low, high) = self.terms.ends(var.term())?;
        let first = self.terms.fresh(low, high)?;
        found.push(Step::Let(first, var.term()))?;
        let mut keys = List::new(cx);
        for &key in &problem.keys[..settled] {
            let least = self.terms.put(key, var, first)?.term();
            problem.parts.push(self.terms.store.le(key, least)?)?;
            keys.push(least)?;
        }
        self.keep_best(found, &keys, List::collect(cx, [first])?, steps)?;
        // The second round has a variable of its own, as code may still hold the first's values.
        let second = self.terms.fresh(low, high)?;
        problem.keys = List::from_slice(cx, &problem.keys[settled..])?;
        problem.replace(self.terms, var, second.term(), &[second])?;
        self.enumerate(problem, steps)?;
        steps.push(Step::Let(var, second.term()))
    }
}
