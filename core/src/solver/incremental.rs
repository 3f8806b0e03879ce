//! The context lives between checks, so that what it has learnt is kept.
//!
//! Invariant: the engine holds a prefix of the assertions, each in the scope that it was made in,
//! and never has more scopes open than the solver. It is a cache: dropping it is always safe.

use super::context::Context;
use super::portfolio::{Engine, shares};
use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, locals, resumable};
use crate::base::scheduler::Turn;
use crate::engines::smt::{Outcome, Search};
use crate::formula::{Features, Formula, Scheduler, Valuation};

/// Without presolve to spare, a tiny first check is no different from a later one.
const PRESOLVES: bool = cfg!(feature = "rewrite");

#[derive(Default)]
pub struct Lasting<'a> {
    pub engine: Option<Incremental<'a>>,
    /// Whether there was a check since the last reset.
    pub checked: bool,
}

impl Lasting<'_> {
    /// Drops the engine if it may know a node from this number on. With plug-ins it keeps its nodes.
    pub fn keep_below(&mut self, nodes: usize) {
        self.engine.take_if(|it| it.nodes > nodes && (nodes == 0 || it.context.is_plain()));
    }
}

/// The turns of the lasting engine and the portfolio, if the former has a part in the check.
struct Rivals<'a>(Option<Scheduler<'a>>);

locals!(Rivals);

pub struct Incremental<'a> {
    pub context: Context<'a>,
    pub depth: usize,
    /// How many assertions it has seen.
    seen: usize,
    /// It knows no node from this number on.
    pub nodes: usize,
}

impl<'a> Core<'a> {
    /// Decides the untracked assertions together with `assumed`. This is a task.
    pub(super) fn decide_arithmetic(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        resumable!(self.store, Rivals, Rivals(self.rivals(assumed)?), |Rivals(rivals)| match rivals
        {
            Some(it) =>
                it.run(self, |core, turn| core.rival_turn(turn, assumed))?.ok_or(Stop::Internal),
            None => self.decide_afresh(assumed),
        })
    }

    /// Whether the engine can decide a question of arithmetic.
    fn search_applies(&self, assumed: &[Formula]) -> bool {
        let plain = self.lasting.engine.as_ref().filter(|it| it.context.is_plain());
        let unseen = self.assertions[plain.map_or(0, |it| it.seen)..].iter().map(|it| &it.formula);
        matches!(self.options.engine, Engine::Auto | Engine::Search)
            && !unseen
                .chain(assumed)
                .any(|&it| self.store.has(it, Features::QUANTIFIER | Features::BITWISE))
    }

    /// The engine's core for a question of arithmetic that has no model, if it can decide that.
    pub(super) fn core_by_search(&mut self, assumed: &[Formula]) -> Res<Option<List<'a, Formula>>> {
        if !self.search_applies(assumed) {
            return Ok(None);
        }
        match self.resume(&mut Turn::endless(), assumed)? {
            Verdict::Unsat { core, .. } => Ok(Some(core)),
            _ => Err(Stop::Internal),
        }
    }

    fn rivals(&mut self, assumed: &[Formula]) -> Res<Option<Scheduler<'a>>> {
        let repeated = core::mem::replace(&mut self.lasting.checked, true)
            || !self.scopes.is_empty()
            || !assumed.is_empty();
        let known = self.lasting.engine.as_ref().map_or(0, |it| it.nodes);
        if !repeated && self.store.len() > shares::TINY.0 || !self.search_applies(assumed) {
            return Ok(None);
        }
        let shares = shares::lasting_and_afresh(
            repeated || !PRESOLVES,
            self.store.len().saturating_sub(known),
        );
        Scheduler::with(&mut self.store, shares::GROWTH, &shares).map(Some)
    }

    fn rival_turn(&mut self, turn: &mut Turn, assumed: &[Formula]) -> Res<Option<Verdict<'a>>> {
        if turn.task == 0 && !turn.is_crowded {
            let verdict = self.resume(turn, assumed);
            let is_last = PRESOLVES && turn.fuel == shares::TINY.1 && self.cx().turn_left() == 0;
            if !is_last || !matches!(verdict, Err(Stop::Pause)) {
                return verdict.map(Some);
            }
        }
        self.lasting.engine.take_if(|_| turn.task == 0 || turn.is_crowded);
        if turn.task == 0 {
            return Ok(None);
        }
        turn.has_company |= self.lasting.engine.is_some();
        let verdict = turn.bounded(self.cx(), || self.decide_afresh(assumed));
        // The lasting engine alone may never end, so it leaves when the portfolio meets a limit.
        turn.is_crowded |= matches!(verdict, Err(Stop::Stack));
        verdict.map(Some)
    }

    /// Gives the engine one turn on arithmetic.
    #[inline(never)]
    fn resume(&mut self, turn: &mut Turn, assumed: &[Formula]) -> Res<Verdict<'a>> {
        let cx = self.cx();
        let start = || Search::new(cx).map(Context::Plain);
        self.in_context(turn, start, |core, context| {
            match context.check_arithmetic(&mut core.store, assumed)? {
                Outcome::Paused => Err(Stop::Pause),
                Outcome::Unsat => Ok(Verdict::Unsat {
                    core: List::from_slice(cx, context.search().core())?,
                    reduced: true,
                }),
                Outcome::Sat => {
                    let mut model = Valuation::new(cx);
                    context.search().model(&mut model).map(|()| Verdict::Sat(model))
                }
            }
        })
    }

    /// Brings the context up to date, or a new one from `start`, and gives it the turn. It is dropped
    /// if that fails.
    #[inline]
    pub(super) fn in_context<T>(
        &mut self,
        turn: &mut Turn,
        start: impl FnOnce() -> Res<Context<'a>>,
        check: impl FnOnce(&mut Self, &mut Context<'a>) -> Res<T>,
    ) -> Res<T> {
        let (cx, used) = (self.cx(), self.cx().used());
        let mut incremental = match self.lasting.engine.take() {
            Some(incremental) => incremental,
            None => Incremental { context: start()?, depth: 0, seen: 0, nodes: 0 },
        };
        (incremental.nodes, *incremental.context.search().pauses()) = (self.store.len(), true);
        let before = incremental.context.search().counters();
        let outcome = self.catch_up(&mut incremental).and_then(|()| {
            // Reading the assertions does not count as part of the turn.
            if turn.is_fresh && !turn.is_alone {
                turn.reset(cx, turn.fuel);
            }
            check(self, &mut incremental.context)
        });
        self.statistics.charge(Engine::Search, cx.used() - used);
        self.statistics.count_search(before, incremental.context.search().counters());
        if matches!(outcome, Ok(_) | Err(Stop::Pause)) {
            self.lasting.engine = Some(incremental);
        }
        self.keep_nodes();
        outcome.inspect(|_| self.statistics.answered_by = Some(Engine::Search))
    }

    fn catch_up(&mut self, incremental: &mut Incremental<'a>) -> Res<()> {
        loop {
            let next_scope = self.scopes.get(incremental.depth);
            let end = next_scope.map_or(self.assertions.len(), |scope| scope.assertions as usize);
            for it in &self.assertions[incremental.seen..end] {
                incremental.context.add(&mut self.store, it.formula, it.tracked)?;
            }
            incremental.seen = end;
            if next_scope.is_none() {
                return Ok(());
            }
            incremental.context.push(&mut self.store)?;
            incremental.depth += 1;
        }
    }

    /// Closes the engine's scopes that the solver has closed. A limit drops the engine instead.
    pub(super) fn pop_incremental(&mut self) {
        while let Some(incremental) =
            self.lasting.engine.as_mut().filter(|it| it.depth > self.scopes.len())
        {
            incremental.depth -= 1;
            incremental.nodes = incremental.nodes.min(self.store.len());
            incremental.seen = incremental.seen.min(self.assertions.len());
            if incremental.context.pop().is_err() {
                self.lasting.engine = None;
            }
        }
    }
}
