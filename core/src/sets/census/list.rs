//! Listing. In order, the solutions of each width are a *shell* of their own; in any order, all are.
//!
//! The methods take turns on a shell, each from its start, and what has been given is remembered so
//! that it is not given again. Once that is much, the method in hand finishes the shell alone. The
//! automata get turns too, and list all that is left if they are built.

use super::context::{Census, GROWTH, retires};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, Pool, locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::Turn;
use crate::formula::{Features, Formula, Scheduler, Sort, Store, Var};
use crate::rewrite::products;
use crate::sets::automata::{Set, Variables};
use crate::sets::counting::{Lister, Next, Probe, fits};

/// The fuel of one share in the first round, some 1.5 ms.
const SHARE: u64 = 100_000;
/// How many values are remembered, 2 MiB of them. A method that has got so far is doing well.
const MOST_REMEMBERED: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    NarrowestFirst,
    Any,
}

/// Takes a solution, with Booleans as 0 and 1, and says whether to go on.
pub type Visitor<'v, 'a> = &'v mut dyn FnMut(&Variables<'a>, &[Int<'a>]) -> bool;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Walk,
    /// A probe by search, which keeps what it learns.
    Search,
    /// A probe by the whole solver, which has the best chance at a first solution.
    Solver,
}

enum Stream<'a> {
    Walk(Lister<'a>),
    Probe(Boxed<'a, Probe<'a>>),
}

locals!(Stream);

/// How the race on a shell ended.
#[derive(PartialEq, Eq)]
enum End {
    Exhausted,
    /// The visitor wants no more.
    Stopped,
    /// The set has its automata.
    Built,
}

struct Listing<'l, 's, 'a> {
    census: &'l mut Census<'s, 'a>,
    set: &'l mut Set<'a>,
    vars: List<'a, Var>,
    /// What has been given of the shell in hand.
    given: Pool<'a, Int<'a>>,
    /// The fuel for the automata's next turn, and the fuel used at which it is due.
    automata: Option<(u64, u64)>,
}

impl<'a> AsMut<Store<'a>> for Listing<'_, '_, 'a> {
    fn as_mut(&mut self) -> &mut Store<'a> {
        self.census.store
    }
}

impl<'a> Census<'_, 'a> {
    /// Of a set with a formula.
    pub fn list(&mut self, set: &mut Set<'a>, order: Order, visit: Visitor<'_, 'a>) -> Res<()> {
        let (cx, vars) = (self.store.cx(), set.variables.declare(self.store)?);
        let formula = set.formula_in(self.store, &vars)?;
        let formula =
            if self.store.has_products(formula) { formula } else { self.prepare(formula)? };
        let automata = Some((GROWTH * SHARE, cx.used() + GROWTH * SHARE));
        let mut listing = Listing { census: self, set, vars, given: Pool::new(cx), automata };
        let (end, narrowest) = match order {
            Order::Any => (listing.race(formula, visit)?, 1),
            Order::NarrowestFirst => listing.shells(formula, visit)?,
        };
        if end != End::Built {
            return Ok(());
        }
        let (Listing { given, .. }, mut outcome) = (listing, Ok(()));
        self.workshop().list(set, &mut |values| match widest(&set.variables, values) {
            Ok(own) => {
                own < narrowest || given.find(values).is_some() || visit(&set.variables, values)
            }
            Err(stop) => {
                outcome = Err(stop);
                false
            }
        })?;
        outcome
    }
}

fn widest<'a>(variables: &Variables<'a>, values: &[Int<'a>]) -> Res<usize> {
    let mut integers = (0..values.len()).filter(|&at| variables.sort(at) == Sort::Int);
    integers.try_fold(1, |widest, at| Ok(values[at].width().max(widest)))
}

impl<'a> Listing<'_, '_, 'a> {
    /// Also gives a width: all narrower solutions have been given.
    fn shells(&mut self, formula: Formula, visit: Visitor<'_, 'a>) -> Res<(End, usize)> {
        let mut width = 1;
        loop {
            let (mark, mut is_empty) = (self.census.store.mark(), true);
            let shell = self.between(formula, width, Some(width))?;
            let end = self.race(shell, &mut |variables, values| {
                is_empty = false;
                visit(variables, values)
            })?;
            if end != End::Exhausted {
                return Ok((end, width));
            }
            self.given = Pool::new(self.vars.cx());
            width += 1;
            if is_empty && let Some(end) = self.skip(formula, &mut width)? {
                return Ok((end, width));
            }
            self.census.store.rewind(mark);
        }
    }

    /// The solutions with a width from `least` to `most`.
    fn between(&mut self, formula: Formula, least: usize, most: Option<usize>) -> Res<Formula> {
        let (store, vars) = (&mut *self.census.store, &self.vars);
        let narrower = if least > 1 { fits(store, vars, least - 1)? } else { Formula::FALSE };
        let within = most.map_or(Ok(Formula::TRUE), |most| fits(store, vars, most))?;
        store.and(&[formula, !narrower, within])
    }

    /// Raises `width` to that of the next solution by bisection, unless the listing ends first.
    fn skip(&mut self, formula: Formula, width: &mut usize) -> Res<Option<End>> {
        // The least width that a solution is known to have.
        let mut known: Option<usize> = None;
        while known != Some(*width) {
            let most = known.map(|known| (*width + known - 1) / 2);
            let (question, mut found) = (self.between(formula, *width, most)?, Ok(0));
            let end = self.race(question, &mut |variables, values| {
                found = widest(variables, values);
                false
            })?;
            self.given = Pool::new(self.vars.cx());
            match (end, most) {
                (End::Stopped, _) => known = Some(found?),
                (End::Exhausted, Some(most)) => *width = most + 1,
                (end, _) => return Ok(Some(end)),
            }
        }
        Ok(None)
    }

    fn race(&mut self, shell: Formula, visit: Visitor<'_, 'a>) -> Res<End> {
        let methods = [Method::Walk, Method::Search, Method::Solver];
        let scheduler =
            Scheduler::with(self.census.store, 2, &[8 * SHARE, SHARE, 2 * SHARE, SHARE])?;
        let end = scheduler.finish(self, |listing, turn| {
            let Some(&method) = methods.get(turn.task) else { return listing.build(turn) };
            let mut is_alone = false;
            match listing.turn(turn, method, shell, &mut is_alone, visit) {
                // No other method can go on from here.
                Err(stop) if is_alone => Ok(Some(Err(stop))),
                end => end.map(|end| Some(Ok(end))),
            }
        });
        end?.ok_or(Stop::Unsupported)?
    }

    /// The automata's turns are due by the fuel of the whole listing, and not by that of a shell.
    fn build(&mut self, turn: &mut Turn) -> Res<Option<Res<End>>> {
        let (cx, Some((fuel, due))) = (self.vars.cx(), self.automata) else { return Ok(None) };
        if !turn.is_alone {
            turn.cut(cx, if due <= cx.used() { fuel } else { 0 })?;
        }
        let built = self.census.restarting(|it| it.workshop().complete(self.set));
        let next = fuel.saturating_mul(GROWTH);
        let is_spent = built.is_err_and(|stop| retires(stop) && !turn.has_company);
        self.automata = (!is_spent).then_some((next, cx.used().saturating_add(next)));
        built.map(|()| Some(Ok(End::Built)))
    }

    /// Sets `is_alone` once it gives a solution that is not remembered.
    fn turn(
        &mut self,
        turn: &mut Turn,
        method: Method,
        shell: Formula,
        is_alone: &mut bool,
        visit: Visitor<'_, 'a>,
    ) -> Res<End> {
        let (cx, vars) = (self.vars.cx(), &self.vars);
        let start = |census: &mut Census<'_, 'a>| match method {
            Method::Walk => Lister::new(census.store, shell, vars).map(Stream::Walk),
            Method::Search if census.store.has(shell, Features::BITWISE) => Err(Stop::Unsupported),
            _ => {
                let is_search = method == Method::Search;
                let lowers = is_search || census.store.quantifies_products(shell.into())?;
                let shell = if lowers { products::linear(census.store, shell)? } else { shell };
                Probe::new(census.store, shell, vars, is_search).map(Stream::Probe)
            }
        };
        resumable!(self.census.store, Stream, self.census.restarting(start)?, |stream| loop {
            let (next, values) = match stream {
                Stream::Walk(walk) => (walk.next(self.census, cx.turn_end())?, &walk.values),
                Stream::Probe(probe) => (probe.next(self.census, cx.turn_end())?, &probe.values),
            };
            match next {
                Next::Paused => return turn.pass(cx),
                Next::Exhausted => return Ok(End::Exhausted),
                Next::Solution => cx.burn(2 + values.len())?,
            }
            if self.given.find(values).is_some() {
                continue;
            }
            // A walk that makes headway is the fastest there is, so it is not interrupted.
            if method == Method::Walk && cx.turn_left() < SHARE / 16 {
                turn.reset(cx, SHARE / 16);
            }
            let is_full =
                method == Method::Walk && self.given.len() * values.len() > MOST_REMEMBERED;
            if !*is_alone && (is_full || self.given.intern(values).is_err()) {
                *is_alone = true;
                turn.reset(cx, u64::MAX);
            }
            if !visit(&self.set.variables, values) {
                return Ok(End::Stopped);
            }
        })
    }
}
