//! The kernel with all its plug-ins: one CDCL(T) search that lasts across checks and scopes.
//!
//! A complete assignment goes to the final check of `lemmas`. What that finds joins the search at
//! the level where it stands, and stays until its scope is closed.
//!
//! A later check first looks only at what is new, where the few instances that refute a goal mostly
//! are. Only then does it look at everything.
//!
//! Lemmas that might never run out would burden every later check. They go into a *trial* scope,
//! which ends with the check.

use super::axioms::Axioms;
use super::lemmas::{Effort, Fault, FinalCheck, Question};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, Key, List, sort_long_by, with_new};
use crate::engines::sat::Outcome;
use crate::engines::smt::theories::egraph::Kind;
use crate::engines::smt::theories::evaluate::Oracle;
use crate::engines::smt::theories::ground::Ground;
use crate::engines::smt::theories::model::Model;
use crate::engines::smt::theories::relevancy::Relevancy;
use crate::engines::smt::theories::round::Findings;
use crate::formula::{Formula, Store};
use crate::rewrite::Rules;

/// Looking at so few costs less than looking twice.
const FEW_NODES: usize = 200;

/// How long instances take to end a check depends wildly on their order. So a trial that has had this
/// much fuel, some 0.15 s, starts again in another order, with twice as much, a few times.
const TRIALS: (u64, u32) = (8_000_000, 3);

pub enum Answer<'a> {
    Sat(Boxed<'a, Model<'a>>),
    /// With the assumptions that it took.
    Unsat(List<'a, Formula>),
    /// Nothing is left to try. This was the last model, which did not pass its check.
    Open(Boxed<'a, Model<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub rules: Rules,
    pub matching_only: bool,
    /// Whether more checks may follow.
    pub lasts: bool,
}

/// The sizes at a `push`.
#[derive(Clone, Copy)]
struct Scope {
    assertions: usize,
    observed: usize,
    findings: (usize, usize),
    axioms: usize,
    instances: usize,
    nodes: usize,
    is_cold: bool,
}

with_new! {
    fn over(cx: Cx<'a>, ground: Boxed<'a, Ground<'a>>, settings: Settings) in cx;
    pub struct Kernel<'a> {
        pub settings: Settings = settings,
        pub ground: Boxed<'a, Ground<'a>> = ground,
        relevancy: Relevancy<'a>,
        findings: Findings<'a>,
        axioms: Axioms<'a> = Axioms::new(cx, settings.rules, settings.matching_only),
        assertions: List<'a, Formula>,
        /// Equations that are relevant whether they hold or not.
        observed: List<'a, Formula>,
        /// How many instances have had their lemmas added.
        instances: usize = 0,
        scopes: List<'a, Scope>,
        /// The assumptions of the check, then its guesses.
        assumed: List<'a, Formula>,
        /// Of the check that is under way, with the number of its assumptions.
        check: Option<(Effort<'a>, usize)> = None,
        is_on_trial: bool = false,
        /// How many assertions and lemmas an earlier check has looked at.
        old: (usize, usize) = (0, 0),
        /// Since the last warm-up: whether a formula was asserted, how many scopes took axioms or
        /// instances with them, and the fuel of the checks.
        is_cold: bool = false,
        losses: u32 = 0,
        spent: u64 = 0,
        /// Of the check: the trials that it has given up, and the fuel of the present one.
        retrials: (u32, u64) = (0, 0),
    }
}

impl<'a> Kernel<'a> {
    pub fn new(cx: Cx<'a>, settings: Settings) -> Res<Boxed<'a, Self>> {
        Boxed::new(cx, Self::over(cx, Ground::start(cx)?, settings))
    }

    pub fn assert(&mut self, store: &mut Store<'a>, formula: Formula) -> Res<()> {
        self.end_check()?;
        (self.ground.generation, self.is_cold) = (0, true);
        self.assertions.push(formula)?;
        self.ground.assert(store, formula)
    }

    /// Makes ready for a formula that checks will assume until this scope is closed.
    pub fn admit(&mut self, store: &mut Store<'a>, formula: Formula) -> Res<()> {
        self.end_check()?;
        self.ground.generation = 0;
        self.ground.admit(store, formula)
    }

    pub fn push(&mut self, store: &mut Store<'a>) -> Res<()> {
        self.end_check()?;
        if self.is_cold && self.losses > 1 {
            store.cx().without_pauses(|| self.warm_up(store))?;
        }
        self.open_scope(store)
    }

    pub fn pop(&mut self) -> Res<()> {
        self.end_check()?;
        self.close_scope()
    }

    fn open_scope(&mut self, store: &mut Store<'a>) -> Res<()> {
        self.ground.push(store)?;
        self.scopes.push(Scope {
            assertions: self.assertions.len(),
            observed: self.observed.len(),
            findings: self.findings.settled,
            axioms: self.axioms.admitted(),
            instances: self.instances,
            nodes: self.ground.graph.nodes.len(),
            is_cold: self.is_cold,
        })
    }

    fn close_scope(&mut self) -> Res<()> {
        let scope = self.scopes.pop().ok_or(Stop::Internal)?;
        self.losses +=
            u32::from(self.instances > scope.instances || self.axioms.admitted() > scope.axioms);
        self.assertions.truncate(scope.assertions);
        self.observed.truncate(scope.observed);
        self.findings.truncate(scope.findings);
        self.axioms.truncate(scope.axioms, scope.instances);
        (self.instances, self.is_cold) = (scope.instances, scope.is_cold);
        self.old = (self.old.0.min(scope.assertions), self.old.1.min(scope.findings.0));
        self.ground.pop()
    }

    /// Gives this scope the instances that every check inside it would make again. It takes no more
    /// fuel than such checks have taken.
    fn warm_up(&mut self, store: &mut Store<'a>) -> Res<()> {
        let (cx, end) = (store.cx(), store.cx().used() + core::mem::take(&mut self.spent));
        (self.is_cold, self.losses) = (false, 0);
        while self.ground.solve(store, &[], end.saturating_sub(cx.used()))? == Outcome::Sat {
            self.look(store, &[], false)?.find_first_faults(store, &mut Effort::new(cx))?;
            self.findings.forget_guesses();
            if !self.findings.has_news() {
                break;
            }
            self.add_findings(store)?;
        }
        Ok(())
    }

    fn open_trial(&mut self, store: &mut Store<'a>) -> Res<()> {
        if self.settings.lasts && !self.is_on_trial {
            self.open_scope(store)?;
            self.is_on_trial = true;
        }
        Ok(())
    }

    /// Whether a new kernel would cost less than closing this one's trial scope.
    pub fn is_spent(&self) -> bool {
        let is_outgrown = |scope: &Scope| self.ground.graph.nodes.len() > 4 * scope.nodes + 1000;
        self.is_on_trial && self.scopes.last().is_some_and(is_outgrown)
    }

    /// Gives up what served only the last check, finished or not.
    pub fn end_check(&mut self) -> Res<()> {
        self.check = None;
        self.findings.forget_guesses();
        if core::mem::take(&mut self.is_on_trial) { self.close_scope() } else { Ok(()) }
    }

    fn begin_check(&mut self, store: &mut Store<'a>, given: &[Formula]) -> Res<Effort<'a>> {
        self.end_check()?;
        if given.iter().any(|&it| self.ground.lit(it).is_none()) {
            // Their terms would go on matching patterns.
            if self.ground.births.len() > 0 {
                self.open_trial(store)?;
            }
            self.ground.hold_nodes();
        }
        (self.ground.generation, self.retrials) = (0, (0, 0));
        given.iter().try_for_each(|&it| self.ground.admit(store, it))?;
        self.assumed.clear();
        self.assumed.extend_from_slice(given)?;
        self.axioms.begin_check();
        let mut effort = Effort::new(store.cx());
        effort.is_local = self.old.0 > 0
            && self.axioms.admitted() > 0
            && self.ground.graph.nodes.len() > FEW_NODES;
        Ok(effort)
    }

    pub fn is_paused(&self) -> bool {
        self.check.is_some()
    }

    /// Looks for a complete assignment for the rest of the turn, and gives it no final check.
    pub fn assign(&mut self, store: &mut Store<'a>, assumptions: &[Formula]) -> Res<Outcome> {
        self.end_check()?;
        if assumptions.iter().any(|&it| self.ground.lit(it).is_none()) {
            self.ground.hold_nodes();
        }
        assumptions.iter().try_for_each(|&it| self.admit(store, it))?;
        self.ground.solve(store, assumptions, store.cx().turn_left())
    }

    /// After [`Stop::Pause`], a call with the same assumptions goes on. Any other error leaves the
    /// kernel unfit for use.
    pub fn check(
        &mut self,
        store: &mut Store<'a>,
        question: Question<'_, 'a>,
        oracle: &mut dyn Oracle<'a>,
    ) -> Res<Answer<'a>> {
        let (start, given) = (store.cx().used(), question.assumptions);
        let mut effort = match self.check.take().filter(|it| self.assumed[..it.1] == *given) {
            Some((effort, _)) => effort,
            None => self.begin_check(store, given)?,
        };
        let answer = self.search(store, question, &mut effort, oracle);
        self.spent += store.cx().used().saturating_sub(start);
        if matches!(answer, Err(Stop::Pause)) {
            self.check = Some((effort, given.len()));
        } else {
            self.old = (self.assertions.len(), self.findings.settled.0);
        }
        answer
    }

    fn search(
        &mut self,
        store: &mut Store<'a>,
        question: Question<'_, 'a>,
        effort: &mut Effort<'a>,
        oracle: &mut dyn Oracle<'a>,
    ) -> Res<Answer<'a>> {
        let cx = store.cx();
        let mut since = cx.used();
        loop {
            self.retrials.1 += cx.used().saturating_sub(core::mem::replace(&mut since, cx.used()));
            self.retry(store, question.assumptions, effort)?;
            self.assumed.truncate(question.assumptions.len());
            self.assumed
                .extend(self.findings.guesses.entries().iter().filter(|it| it.1).map(|it| it.0))?;
            match self.ground.solve(store, &self.assumed, cx.turn_left())? {
                Outcome::Paused => return Err(Stop::Pause),
                Outcome::Unsat if self.drop_guesses(question.assumptions.len())? => continue,
                Outcome::Unsat => {
                    return List::from_slice(cx, self.ground.search.core()).map(Answer::Unsat);
                }
                Outcome::Sat => {}
            }
            let time = cx.next_pause().saturating_sub(cx.used());
            let fault = cx.without_pauses(|| {
                self.look(store, question.assumptions, effort.is_local)?.find_fault(
                    store,
                    question,
                    (effort, time),
                    oracle,
                )
            })?;
            match fault {
                Fault::None(model) => return Ok(Answer::Sat(model)),
                Fault::Hidden(model) => return Ok(Answer::Open(model)),
                Fault::Mended => self.ground.hold_nodes(),
                Fault::Found { is_endless } => {
                    if is_endless || self.findings.has_guessed {
                        self.open_trial(store)?;
                    }
                    self.add_findings(store)?;
                }
            }
            cx.pause_point()?;
        }
    }

    /// Starts the trial again, if it has had its fuel.
    fn retry(
        &mut self,
        store: &mut Store<'a>,
        given: &[Formula],
        effort: &mut Effort<'a>,
    ) -> Res<()> {
        let (count, fuel) = self.retrials;
        let has_instances = self.is_on_trial && self.instances > 0 && !self.settings.matching_only;
        if has_instances && count < TRIALS.1 && fuel > TRIALS.0 << count {
            // The assumptions may be terms of the trial, and must outlive it.
            *effort = self.begin_check(store, given)?;
            self.ground.hold_nodes();
            self.retrials = (count + 1, 0);
        }
        Ok(())
    }

    /// After `Unsat`: gives up the guesses that it rests on. Returns whether there were any.
    fn drop_guesses(&mut self, given: usize) -> Res<bool> {
        let (core, mut any) = (self.ground.search.core(), false);
        for guess in &self.assumed[given..] {
            self.assumed.cx().burn(core.len() / 8)?;
            if core.contains(guess) {
                any = self.findings.guesses.insert(*guess, false).map(|_| true)?;
            }
        }
        Ok(any)
    }

    /// Finds what is relevant in a complete assignment, or if it `is_local` in what is new.
    fn look(
        &mut self,
        store: &mut Store<'a>,
        assumptions: &[Formula],
        is_local: bool,
    ) -> Res<FinalCheck<'_, 'a>> {
        self.relevancy.begin(store, &self.ground)?;
        let (assertions, lemmas) = if is_local { self.old } else { (0, 0) };
        let axioms = self.axioms.quantifiers().filter(|&it| is_local && self.ground.holds(it));
        let given =
            self.assertions[assertions..].iter().chain(assumptions).chain(&self.observed).copied();
        let lemmas = self.findings.lemmas.entries()[lemmas..].iter().map(|it| it.0);
        for root in axioms.chain(given).chain(lemmas) {
            self.relevancy.add(store, &self.ground, root.into())?;
        }
        self.relevancy.finish(&self.ground.graph)?;
        let quantifiers = &mut self.relevancy.quantifiers;
        if self.retrials.0 > 0 {
            let rank = |it: &Formula| (it.fold(self.retrials.0), *it);
            sort_long_by(store.cx(), quantifiers, |a, b| rank(a) < rank(b))?;
        }
        self.axioms.admit(store, &mut self.ground, &self.relevancy.quantifiers)?;
        let Self { ground, relevancy, findings, axioms, assertions, .. } = self;
        Ok(FinalCheck { ground, relevancy, findings, axioms, assertions })
    }

    fn add_findings(&mut self, store: &mut Store<'a>) -> Res<()> {
        let (ground, Findings { lemmas, splits, settled, guesses, has_guessed }) =
            (&mut *self.ground, &mut self.findings);
        ground.hold_nodes();
        for &(lemma, generation) in &lemmas.entries()[settled.0..] {
            ground.generation = generation;
            // An axiom may be false outside its patterns, so nothing may outlast the terms of a match.
            if self.settings.matching_only {
                ground.assert(store, lemma)?;
            } else {
                ground.add_lemma(store, lemma)?;
            }
        }
        for &((left, right), ()) in &splits.entries()[settled.1..] {
            let (a, b) = (*ground.graph.node(left), *ground.graph.node(right));
            if let Kind::Integer(_) = a.kind {
                ground.split(left, right)?;
                continue;
            }
            let equation = store.same(a.expr, b.expr)?;
            ground.generation = a.generation.max(b.generation) + 1;
            ground.admit(store, equation)?;
            ground.admit(store, !equation)?;
            self.observed.push(equation)?;
        }
        if core::mem::take(has_guessed) {
            guesses.entries().iter().try_for_each(|it| ground.admit(store, it.0))?;
        }
        (*settled, self.instances) = ((lemmas.len(), splits.len()), self.axioms.count());
        Ok(())
    }
}
