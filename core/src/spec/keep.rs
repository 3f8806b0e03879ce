//! Making each `keep` say that the outputs lead only to states that can stay safe.

use super::diagnostic::{Outcome, fail};
use super::model::{Place, Role};
use super::session::Session;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::codegen::synthesis::Game;
use crate::formula::{Expr, Formula, Sort, Var};

/// Pairs to substitute: a number for each Boolean cell, and the way back to the fields.
type Pairs<'a> = List<'a, (Var, Expr)>;

impl<'a> Session<'_, '_, 'a> {
    pub fn make_viable(&mut self) -> Outcome<()> {
        let Some(first) = self.model.rules.iter().find(|it| it.is_keep).map(|it| it.id) else {
            return Ok(());
        };
        let (game, back) = self.game()?;
        let stays = game
            .viable(&mut self.terms())
            .and_then(|set| set.map(|it| game.leads_into(&mut self.terms(), it)).transpose());
        let stays = match stays {
            Ok(Some(stays)) => self.core.store.substitute(stays.into(), &back)?.formula(),
            Ok(None) => {
                fail!(self.reporter, first, "no state can keep `{first}` for ever: from each, some inputs or disturbances force it to break";
                "an input with no `next` may take any value in its range, and one whose `next` leaves its range breaks every `keep`")
            }
            Err(Stop::Unsupported) => {
                fail!(self.reporter, first, "the states that can keep `{first}` were not found within the limit on work";
                "use narrower ranges or coarser units")
            }
            Err(stop) => return Err(stop.into()),
        };
        for rule in self.model.rules.iter_mut().filter(|it| it.is_keep) {
            rule.formula = self.core.store.and(&[rule.formula, stays])?;
        }
        Ok(())
    }

    /// Has only the cells that the rules depend on, now or later.
    fn game(&mut self) -> Res<(Game<'a>, Pairs<'a>)> {
        let cx = self.cx();
        let mut conditions = [Formula::TRUE; 2];
        for rule in &self.model.rules.duplicate()? {
            let (formula, own) = (
                self.unrolled(rule.formula)?.formula(),
                &mut conditions[usize::from(rule.is_keep)],
            );
            *own = self.core.store.and(&[*own, formula])?;
        }
        // Each cell, with its field, its place in that, and its next value if it has one.
        let mut cells = List::new(cx);
        for field in &self.model.fields.duplicate()? {
            for at in 0..field.len() {
                let cell = self.cell(field, at)?;
                let next = field
                    .update
                    .map(|it| self.terms().at(it.value, it.counter, at as i128))
                    .transpose()?;
                let next = next.map(|it| self.unrolled(it)).transpose()?;
                cells.push((cell, *field, at, next.or(field.is_kept().then_some(cell.into()))))?;
            }
        }
        // An input that leaves its range leaves the set, whether or not a rule reads it.
        let mut roots = List::collect(cx, conditions.map(Expr::from))?;
        for &(cell, field, _, next) in
            cells.iter().filter(|it| it.1.role == Role::Input && it.1.kind.is_some())
        {
            if let Some(next) = next
                && self.terms().between(next.term(), field.range)? != Formula::TRUE
            {
                roots.push(cell.into())?;
            }
        }
        let used = loop {
            let (used, count) = (self.core.store.variables(&roots)?, roots.len());
            cx.burn(cells.len() * (used.len() + count) / 16)?;
            for next in cells.iter().filter(|it| used.contains(&it.0.into())).filter_map(|it| it.3)
            {
                roots.extend((!roots.contains(&next)).then_some(next))?;
            }
            if roots.len() == count {
                break used;
            }
        };
        cells.retain(|it| used.contains(&it.0.into()));

        let (mut terms, mut there, mut back) = (self.terms(), Pairs::new(cx), Pairs::new(cx));
        let mut numbers = List::new(cx);
        for &(cell, field, at, _) in &cells {
            let index = terms.number(at as i128)?;
            let (mut number, mut read) = (cell, field.read(terms.store, index)?);
            if terms.store.sort(cell) == Sort::Bool {
                (number, read) =
                    (terms.fresh(0, 1)?, terms.store.indicator(read.formula())?.into());
                there.push((cell, (!terms.at_most(number.term(), 0)?).into()))?;
            }
            if number != cell
                || matches!(field.place, Place::Array(..)) && field.role != Role::Disturbance
            {
                back.push((number, read))?;
            }
            numbers.push(number)?;
        }
        let [allowed, safe] =
            conditions.map(|it| terms.store.substitute(it.into(), &there).map(Expr::formula));
        let [inputs, outputs, disturbances] = [(); 3].map(|()| List::new(cx));
        let mut game = Game {
            state: List::new(cx),
            inputs,
            outputs,
            disturbances,
            safe: safe?,
            allowed: allowed?,
        };
        for (&number, &(_, field, _, next)) in numbers.iter().zip(&cells) {
            match (next, field.role) {
                (Some(next), _) => {
                    let next = terms.store.substitute(next, &there)?;
                    let next = if field.kind.is_some() {
                        next.term()
                    } else {
                        terms.store.indicator(next.formula())?
                    };
                    game.state.push((number, next))
                }
                (None, Role::Output) => game.outputs.push(number),
                (None, Role::Disturbance) => game.disturbances.push(number),
                (None, _) => game.inputs.push(number),
            }?;
        }
        Ok((game, back))
    }
}
