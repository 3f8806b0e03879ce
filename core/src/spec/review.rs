//! What the solver has to say about a specification: errors that it must rule out, and warnings that
//! it gives if it finds them soon.

use super::diagnostic::{Outcome, fail};
use super::model::{Harm, Role, Site};
use super::session::Session;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, mix};
use crate::base::num::Int;
use crate::codegen::source::write::{Text, text};
use crate::formula::{Expr, Features, Formula, Sort, Var};

/// To rule out the errors of one statement, some ten seconds.
const PROOF_FUEL: u64 = 600_000_000;
/// For one question behind a warning, a tenth of a second, and for all of one kind.
const QUESTION_FUEL: u64 = 6_000_000;
const WARNINGS_FUEL: u64 = 60_000_000;
/// Inputs that are tried for one that has no solution.
const PROBES: u32 = 48;
/// The most values in an example.
const MOST_SHOWN: usize = 12;

type Found<'a> = List<'a, (Var, Int<'a>)>;

impl<'s, 'a> Session<'_, 's, 'a> {
    /// The present values of these cells and indices.
    pub fn example(&mut self, vars: &[Var]) -> Res<Text<'a>> {
        let (mut text, mut shown) = (Text::new(self.cx()), 0);
        let mut wanted = Table::new(self.cx());
        vars.iter().try_for_each(|&var| wanted.insert(var, ()).map(drop))?;
        for &(var, name) in self
            .model
            .indices
            .duplicate()?
            .iter()
            .filter(|it| wanted.contains(&it.0) && !it.1.is_empty())
        {
            text.separate(", ")?;
            write!(text, "{name} = {:?}", self.value(var)?)?;
        }
        for field in &self.model.fields.duplicate()? {
            for at in 0..field.len() {
                if wanted.contains(&self.cell(field, at)?) && shown <= MOST_SHOWN {
                    let value = self.get(field, at)?;
                    text.separate(", ")?;
                    shown += 1;
                    match field.role {
                        _ if shown > MOST_SHOWN => text.push("and more")?,
                        Role::Past => write!(
                            text,
                            "the state of `{}` = {}",
                            field.name,
                            self.model.spell(field.ty, value)
                        )?,
                        _ => write!(
                            text,
                            "{} = {}",
                            field.label(at),
                            self.model.spell(field.ty, value)
                        )?,
                    }
                }
            }
        }
        Ok(text)
    }

    fn example_of(&mut self, found: &Found<'a>) -> Res<Text<'a>> {
        self.example(&List::collect(self.cx(), found.iter().map(|it| it.0))?)
    }

    /// Says that the past is as it starts, or as some tick can leave it.
    fn has_history(&mut self) -> Res<Formula> {
        let cx = self.cx();
        let (mut starts, mut follows) = (List::new(cx), List::new(cx));
        for field in self.fields(&[Role::Past])?.iter().filter(|it| !it.is_ring) {
            let update = field.update.ok_or(Stop::Internal)?;
            for at in 0..field.len() {
                let (cell, mut terms) = (self.cell(field, at)?, self.terms());
                let first = terms.constant(terms.store.sort(cell), &terms.int(field.first)?)?;
                starts.push(terms.store.same(cell.into(), first)?)?;
                let next = terms.at(update.value, update.counter, at as i128)?;
                follows.push((cell, self.unrolled(next)?))?;
            }
        }
        let (mut terms, mut earlier) = (self.terms(), List::new(cx));
        for &var in &terms.store.variables(&List::collect(cx, follows.iter().map(|it| it.1))?)? {
            let copy = match terms.store.sort(var) {
                Sort::Bool => terms.store.fresh_var(Sort::Bool)?,
                _ => terms.ends(var.term()).and_then(|(low, high)| terms.fresh(low, high))?,
            };
            earlier.push((var.var(), Expr::from(copy)))?;
        }
        let follows = follows.iter().map(|&(cell, next)| {
            terms.store.substitute(next, &earlier).and_then(|it| terms.store.same(cell.into(), it))
        });
        let follows = List::try_collect(cx, follows)?;
        let cases = [terms.store.and(&starts)?, terms.store.and(&follows)?];
        terms.store.or(&cases)
    }

    /// Fails if a divisor can be zero, an index can miss its array, or a state can leave its range.
    pub fn review_faults(&mut self) -> Outcome<()> {
        let mut history = None;
        for &fault in self.model.faults.duplicate()?.iter().filter(|&&it| it != Formula::FALSE) {
            let vars = self.core.store.variables(&[fault.into()])?;
            let sites = List::collect(
                self.cx(),
                self.model.sites.iter().copied().filter(|it| vars.contains(&it.marker.into())),
            )?;
            let mut found = self.attempt(PROOF_FUEL, |it| it.find(fault))?;
            if matches!(found, Some(Some(_))) && self.model.has(Role::Past) {
                if history.is_none() {
                    history = Some(
                        self.attempt(PROOF_FUEL / 8, Self::has_history)?.unwrap_or(Formula::TRUE),
                    );
                }
                let both = self.core.store.and(&[fault, history.unwrap_or(Formula::TRUE)])?;
                found = self.attempt(PROOF_FUEL, |it| it.find(both))?;
            }
            match found {
                Some(None) => {}
                Some(Some(found)) => return self.report_fault(fault, &sites, &found),
                None => {
                    let place = sites.first().ok_or(Stop::Internal)?.place;
                    fail!(self.reporter, place, "the solver cannot show that this stays in range"; "guard it plainly, or bound it with `min` and `max`")
                }
            }
        }
        Ok(())
    }

    fn report_fault(
        &mut self,
        fault: Formula,
        sites: &[Site<'s>],
        found: &Found<'a>,
    ) -> Outcome<()> {
        let cx = self.cx();
        let mut indices = List::new(cx);
        for (var, value) in
            found.iter().filter(|it| self.model.indices.iter().any(|index| index.0 == it.0))
        {
            self.evaluator.set(*var, value.clone())?;
            indices.push((*var, self.core.store.number(value)?.into()))?;
        }
        for site in sites {
            self.evaluator.set(site.marker, Int::ONE)?;
            if self.value(fault)?.is_zero() {
                continue;
            }
            let markers = sites
                .iter()
                .map(|it| (it.marker, Formula::constant(it.marker == site.marker).into()));
            let own = self.core.store.substitute(fault.into(), &List::collect(cx, markers)?)?;
            let mut vars = self.core.store.variables(&[own])?;
            vars.retain(|var| indices.iter().any(|it| it.0 == var.var()));
            let own = self.core.store.substitute(own, &indices).and_then(|it| self.unrolled(it))?;
            vars.extend_from_slice(&self.core.store.variables(&[own])?)?;
            let example = self.example(&List::collect(cx, vars.iter().map(|it| it.var()))?)?;
            let (message, help) = match site.harm {
                Harm::ZeroDivisor => (
                    text!(cx, "this divisor can be zero")?,
                    "narrow a range, or guard it, as in `d != 0 && x / d > 1`",
                ),
                Harm::Miss(index, name, length) => {
                    let (index, last) = (self.value(index)?, length - 1);
                    (
                        text!(
                            cx,
                            "this index can be {index:?}, but those of `{name}` are 0..={last}"
                        )?,
                        "narrow a range, or guard it, as in `i < N && x[i] > 1`",
                    )
                }
                Harm::Escape(value, at) => {
                    let (value, field) = (self.value(value)?, self.model.fields[at]);
                    let (name, (low, high)) = (field.name, field.range);
                    (
                        text!(
                            cx,
                            "this can be {value:?}, outside the range of `{name}`, {low}..={high}"
                        )?,
                        "bound it with `min` and `max`, or wrap it with `%`",
                    )
                }
            };
            return Err(self.reporter.error(
                site.place,
                format_args!("{message}"),
                [example.as_str(), help],
            ));
        }
        Err(Stop::Internal.into())
    }

    /// Warns of rules that never break or never hold, and of inputs that have no solution.
    pub fn review(&mut self) -> Res<()> {
        let (start, mut can_hold) = (self.cx().used(), true);
        for rule in &self.model.rules.duplicate()? {
            for (holds, verdict) in [(false, "break"), (true, "hold")] {
                if self.cx().used() - start < WARNINGS_FUEL
                    && let Some(None) =
                        self.attempt(QUESTION_FUEL, |it| it.find(rule.formula.negate_if(!holds)))?
                {
                    let found = self
                        .attempt(QUESTION_FUEL, |it| it.find(rule.formula.negate_if(holds)))?
                        .flatten();
                    let example = found.map(|it| self.example_of(&it)).transpose()?;
                    let (id, example) = (rule.id, example.as_ref().map_or("", Text::as_str));
                    self.reporter.say(
                        false,
                        id,
                        format_args!("`{id}` can never {verdict} within the ranges"),
                        [example, ""],
                    )?;
                    can_hold &= !holds;
                }
            }
        }
        if let Some(first) =
            self.model.fields.iter().find(|it| it.role == Role::Output).map(|it| it.name)
            && let Some(Some(vars)) = self.attempt(WARNINGS_FUEL, Self::find_unsolved)?
        {
            let example = self.example(&vars)?;
            let which = if vars.is_empty() || !can_hold { "all" } else { "some" };
            self.reporter.say(
                false,
                first,
                format_args!("`solve` fails for {which} inputs"),
                [example.as_str(), ""],
            )?;
        }
        self.restart()
    }

    /// Gives the fields values for which there are no outputs, and returns the cells that matter.
    fn find_unsolved(&mut self) -> Res<Option<List<'a, Var>>> {
        let (cx, outputs) = (self.cx(), self.cells_of(&[Role::Output])?);
        let all = self.all_rules().and_then(|it| self.unrolled(it))?.formula();
        let mut given =
            List::collect(cx, self.core.store.variables(&[all.into()])?.iter().map(|it| it.var()))?;
        given.retain(|it| !outputs.contains(it));
        let mut unsolved = self.has_history()?;
        if !self.core.store.has(all, Features::THEORY) {
            let numbers = List::collect(
                cx,
                outputs.iter().copied().filter(|&it| self.core.store.sort(it) == Sort::Int),
            )?;
            let parts = [self.terms().bounds(&numbers)?, all];
            let body = self.core.store.and(&parts)?;
            let parts = [unsolved, !self.core.store.exists(&outputs, body)?];
            let question = self.core.store.and(&parts)?;
            if let Some(found) = self.attempt(2 * QUESTION_FUEL, |it| it.find(question))? {
                return Ok(found.map(|_| given));
            }
        }
        // By turns, inputs from anywhere, and inputs that no outputs so far would do for.
        for probe in 0..PROBES {
            if probe % 2 == 0 && !self.model.has(Role::Past) {
                let mut seed = probe;
                self.fill(|field| {
                    seed = mix(seed, u32::MAX);
                    let (low, high) = field.range;
                    [low, high]
                        .get(probe as usize / 2)
                        .copied()
                        .unwrap_or(low + (high - low) * i128::from(seed) / i128::from(u32::MAX))
                })?;
            } else if self.find(unsolved)?.is_none() {
                return Ok(None);
            }
            if !self.solve(false)? {
                return Ok(Some(given));
            }
            let mut pairs = List::new(cx);
            for field in &self.fields(&[Role::Output])? {
                for at in 0..field.len() {
                    let (cell, value, mut terms) =
                        (self.cell(field, at)?, self.get(field, at)?, self.terms());
                    pairs.push((
                        cell,
                        terms.constant(terms.store.sort(cell), &terms.int(value)?)?,
                    ))?;
                }
            }
            let would_do = self.core.store.substitute(all.into(), &pairs)?.formula();
            unsolved = self.core.store.and(&[unsolved, !would_do])?;
        }
        Ok(None)
    }
}
