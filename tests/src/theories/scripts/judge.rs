//! Running a script on a solver, beside a model of its assertion stack.

use std::collections::HashSet;
use std::ops::AddAssign;

use super::claims::{Claim, Goal, Point, gains, optimality};
use super::replies::{items, number, values};
use super::steps::{Priority, Script, Step};
use crate::theories::declared::Declared;
use crate::theories::term::Term;

/// For the search of a world that refutes a claim.
const EVALUATIONS: usize = 100;
/// Residua may leave a constant array undecided if its indices are arrays.
const NESTED_CONSTANT: &str = "(as const (Array (Array";
const BOUNDS: [i128; 2] = [-3, 5];

/// The solver under test.
pub trait Subject {
    /// The replies to commands, without the last newline.
    fn run(&mut self, commands: &str) -> String;

    /// The same for one command, which it may hinder: by a failed allocation, by little fuel, or by
    /// leaving a check in slices unfinished. If it did, it says how.
    fn run_hindered(&mut self, command: &str) -> (String, Option<String>);

    /// The same on a new solver.
    fn run_afresh(&mut self, commands: &str) -> String;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub sat: u64,
    pub unsat: u64,
    /// Of checks with no objectives, with some, and of those that were hindered.
    pub unknown: [u64; 3],
    pub optima: u64,
    pub cores: u64,
    /// Claims that a fresh solver confirmed.
    pub confirmed: u64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.sat += other.sat;
        self.unsat += other.unsat;
        self.unknown.iter_mut().zip(other.unknown).for_each(|(own, more)| *own += more);
        self.optima += other.optima;
        self.cores += other.cores;
        self.confirmed += other.confirmed;
    }
}

/// What came of a script.
#[derive(Default)]
pub struct Trial {
    /// The commands that were run, with the replies as comments.
    pub transcript: String,
    pub counts: Counts,
    /// For peers. Neither a fresh solver nor a small world has refuted any.
    pub claims: Vec<Claim>,
    /// The first thing that was wrong. What is before a colon is its kind.
    pub fault: Option<String>,
}

/// What a pop restores.
#[derive(Clone, Default)]
struct Scope {
    declared: Declared,
    /// Each with its name, if it has one.
    assertions: Vec<(Term, Option<String>)>,
    goals: Vec<Goal>,
    /// Whether a limit may have kept an assertion from being read.
    has_loss: bool,
}

struct Judge<'j> {
    script: &'j Script,
    subject: &'j mut dyn Subject,
    trial: &'j mut Trial,
    now: Scope,
    outer: Vec<Scope>,
    priority: Priority,
    /// At least the Pareto points that were given since the problem last changed.
    front: Vec<Point>,
    /// The claims so far, as scripts.
    tested: HashSet<(bool, String)>,
}

type Verdict<T = ()> = Result<T, String>;

impl Script {
    /// The trial is the caller's, so that its transcript outlives a panic.
    pub fn try_on(&self, subject: &mut dyn Subject, trial: &mut Trial) {
        let (now, outer, front) = (Scope::default(), Vec::new(), Vec::new());
        let (priority, tested) = (Priority::Lex, HashSet::new());
        trial.fault =
            Judge { script: self, subject, trial, now, outer, priority, front, tested }.run().err();
        let mut seen = HashSet::new();
        trial.claims.retain(|it| seen.insert((it.is_sat, it.assertions())));
    }

    fn options(&self) -> &'static str {
        if self.is_matching_only { "(set-option :smt.mbqi false)" } else { "" }
    }
}

impl Judge<'_> {
    fn run(&mut self) -> Verdict {
        let mut start = self.script.options().to_owned();
        if self.script.is_global {
            start += "(set-option :global-declarations true)";
        }
        if self.script.declares_first {
            self.now.declared.cover_all(self.script.mix.theories, &mut start);
        }
        self.tell(&start)?;
        self.script.steps.iter().enumerate().try_for_each(|(at, step)| self.step(at, step))
    }

    fn note(&mut self, comment: &str) {
        if !comment.is_empty() {
            self.trial.transcript.extend(["; ", &comment.replace('\n', " "), "\n"]);
        }
    }

    fn ask(&mut self, commands: &str) -> String {
        self.trial.transcript.extend([commands, "\n"]);
        let reply = self.subject.run(commands);
        self.note(&reply);
        reply
    }

    fn ask_hindered(&mut self, command: &str) -> (String, bool) {
        self.trial.transcript.extend([command, "\n"]);
        let (reply, hindrance) = self.subject.run_hindered(command);
        self.note(&format!("{reply}{}", hindrance.as_deref().unwrap_or("")));
        (reply, hindrance.is_some())
    }

    fn tell(&mut self, commands: &str) -> Verdict {
        match if commands.is_empty() { String::new() } else { self.ask(commands) } {
            reply if reply.is_empty() => Ok(()),
            reply => Err(format!("a command was refused: {reply}")),
        }
    }

    /// A query that is repeated if it was hindered.
    fn query(&mut self, command: &str) -> String {
        match self.ask_hindered(command) {
            (reply, true) if reply.contains("(error ") => self.ask(command),
            (reply, _) => reply,
        }
    }

    fn declare<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Verdict {
        let mut commands = String::new();
        // A solver that has lost part of a scope reads no more of it.
        if !self.now.has_loss {
            terms.into_iter().for_each(|it| self.now.declared.cover(it, &mut commands));
        }
        self.tell(&commands)
    }

    /// Runs a command that adds the term to the problem.
    fn add(&mut self, term: &Term, command: &str) -> Verdict {
        self.declare([term])?;
        self.front.clear();
        match self.ask_hindered(command) {
            (reply, true) if !reply.is_empty() => self.tell(command),
            (reply, _) if !reply.is_empty() => Err(format!("a command was refused: {reply}")),
            (_, true) => {
                self.now.has_loss = self.ask("(get-assertions)").contains("limit was reached");
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn assert(&mut self, formula: Term, name: Option<String>) -> Verdict {
        let command = match &name {
            Some(name) => format!("(assert (! {formula} :named {name}))"),
            None => format!("(assert {formula})"),
        };
        self.add(&formula, &command).map(|()| self.now.assertions.push((formula, name)))
    }

    fn return_to(&mut self, mut scope: Scope) {
        if self.script.is_global {
            scope.declared = std::mem::take(&mut self.now.declared);
        }
        self.now = scope;
        self.front.clear();
    }

    fn step(&mut self, at: usize, step: &Step) -> Verdict {
        match *step {
            Step::Assert { .. } | Step::Soft { .. } | Step::Objective { .. }
                if self.now.has_loss => {}
            Step::Assert { ref formula, is_named } => {
                self.assert(formula.clone(), is_named.then(|| format!("N{at}")))?;
            }
            Step::Soft { ref formula, weight, group } => {
                let price = Term::number(weight);
                self.add(
                    formula,
                    &format!("(assert-soft {formula} :weight {price} :id G{group})"),
                )?;
                let (goals, group) = (&mut self.now.goals, Some(group));
                let place = goals.iter().position(|it| it.group == group).unwrap_or(goals.len());
                if place == goals.len() {
                    let term = Term::number(0);
                    goals.push(Goal { term, maximize: false, is_bounded: true, group });
                }
                goals[place].penalize(formula, weight);
            }
            Step::Objective { ref term, maximize, is_bounded } => {
                self.add(term, &format!("({}imize {term})", if maximize { "max" } else { "min" }))?;
                self.now.goals.push(Goal { term: term.clone(), maximize, is_bounded, group: None });
                if is_bounded {
                    let [low, high] = BOUNDS.map(Term::number);
                    let sides = [vec![low, term.clone()], vec![term.clone(), high]];
                    let sides = sides.map(|it| Term::formula("<=", it));
                    self.assert(Term::formula("and", sides.to_vec()), None)?;
                }
            }
            Step::Priority(priority) => {
                let name = ["lex", "box", "pareto"][priority as usize];
                self.tell(&format!("(set-option :opt.priority {name})"))?;
                self.priority = priority;
            }
            Step::Push(count) => {
                self.tell(&format!("(push {count})"))?;
                self.outer.extend(vec![self.now.clone(); count]);
            }
            Step::Pop(_) if self.outer.is_empty() => {}
            Step::Pop(count) => {
                let count = count.min(self.outer.len());
                self.tell(&format!("(pop {count})"))?;
                let scope = self.outer.split_off(self.outer.len() - count).swap_remove(0);
                self.return_to(scope);
            }
            Step::ResetAssertions if self.now.has_loss => {}
            Step::ResetAssertions => {
                self.tell("(reset-assertions)")?;
                self.outer.clear();
                self.return_to(Scope::default());
            }
            Step::Check { ref assumed, ref asked } => {
                self.declare(assumed.iter().chain(asked))?;
                let texts: Vec<String> = assumed.iter().map(Term::to_string).collect();
                let command = match &texts[..] {
                    [] => "(check-sat)".to_owned(),
                    _ => format!("(check-sat-assuming ({}))", texts.join(" ")),
                };
                let (mut answer, is_hindered) = self.ask_hindered(&command);
                if is_hindered && !matches!(&answer[..], "sat" | "unsat") {
                    self.unknown(assumed, true)?;
                    answer = self.ask(&command);
                }
                match &answer[..] {
                    "unknown" => self.unknown(assumed, self.now.has_loss)?,
                    _ if self.now.has_loss => return Err("a lost assertion was ignored".into()),
                    "sat" => self.sat(assumed, asked)?,
                    "unsat" => self.unsat(assumed)?,
                    _ => return Err(format!("a check was refused: {answer}")),
                }
            }
        }
        Ok(())
    }

    fn in_force(&self, more: &[&[Term]]) -> Vec<Term> {
        self.now.assertions.iter().map(|it| it.0.clone()).chain(more.concat()).collect()
    }

    fn is_pareto(&self) -> bool {
        self.priority == Priority::Pareto && self.now.goals.len() > 1
    }

    /// Tests a claim, and keeps it for the peers.
    fn claim(&mut self, what: &str, is_sat: bool, formulas: Vec<Term>) -> Verdict {
        let source = format!("{what} before line {}", self.trial.transcript.lines().count() + 1);
        let claim = Claim { source, is_sat, formulas, values: Vec::new() };
        let text = format!("{}{}(check-sat)", self.script.options(), claim.script());
        if self.tested.insert((is_sat, text.clone())) {
            if !is_sat && claim.has_world(self.script, EVALUATIONS) {
                return Err(format!("a small world refutes the {what}: {text}"));
            }
            match &self.subject.run_afresh(&text)[..] {
                "unknown" if !self.script.is_decidable() || text.contains(NESTED_CONSTANT) => {}
                answer if answer == if is_sat { "sat" } else { "unsat" } => {
                    self.trial.counts.confirmed += 1
                }
                answer => {
                    return Err(format!("a fresh solver says {answer} on the {what}: {text}"));
                }
            }
        }
        self.trial.claims.push(claim);
        Ok(())
    }

    fn unknown(&mut self, assumed: &[Term], is_hindered: bool) -> Verdict {
        let has_goals = !self.now.goals.is_empty();
        self.trial.counts.unknown[if is_hindered { 2 } else { has_goals.into() }] += 1;
        let reason = self.ask("(get-info :reason-unknown)");
        if reason.contains("internal") {
            return Err("an internal error".into());
        }
        let is_excused = self.trial.transcript.contains(NESTED_CONSTANT);
        let is_easy = self.script.is_decidable() && self.now.goals.iter().all(|it| it.is_bounded);
        if is_easy && !is_hindered && !(is_excused && reason.contains("incomplete")) {
            return Err(format!("a check was left undecided: {reason}"));
        }
        // The best model so far is a model.
        if has_goals && !self.now.has_loss && self.ask("(get-objectives)").starts_with("(obj") {
            self.model(assumed, &[])?;
        }
        Ok(())
    }

    /// Claims that there is a model with the values that are printed. Returns those of the goals.
    fn model(&mut self, assumed: &[Term], asked: &[Term]) -> Verdict<Vec<Option<i128>>> {
        let goals = self.now.goals.iter().map(|it| &it.term);
        let terms: Vec<Term> = goals.chain(asked).cloned().collect();
        let texts: Vec<String> = terms.iter().map(Term::to_string).collect();
        let command = format!("(get-value ({}))", texts.join(" "));
        let reply = if terms.is_empty() { String::new() } else { self.query(&command) };
        self.claim("model", true, self.in_force(&[assumed]))?;
        let found = values(&reply);
        if reply.contains("(error ") || found.len() != terms.len() {
            return match !self.script.is_decidable() {
                true => Ok(Vec::new()),
                false => Err(format!("values were refused: {reply}")),
            };
        }
        // No script can write an element of a declared sort, and peers differ on `lambda`.
        let pairs = terms.into_iter().zip(found.iter().map(|&it| it.to_owned()));
        let pairs = pairs.filter(|it| !it.1.contains('@') && !it.1.contains("lambda"));
        self.trial.claims.last_mut().expect("just made").values = pairs.collect();
        Ok(found[..self.now.goals.len()].iter().map(|it| number(it)).collect())
    }

    fn sat(&mut self, assumed: &[Term], asked: &[Term]) -> Verdict {
        self.trial.counts.sat += 1;
        let (reached, goals) = (self.model(assumed, asked)?, self.now.goals.clone());
        if goals.is_empty() {
            return Ok(());
        }
        self.trial.counts.optima += 1;
        let reply = self.query("(get-objectives)");
        let point: Point = values(&reply).into_iter().map(number).collect();
        if point.len() != goals.len() || reply.contains("interval") {
            return Err(format!("optima are missing: {reply}"));
        }
        let priority = if goals.len() == 1 { Priority::Lex } else { self.priority };
        let is_off =
            |(best, reached): (&Option<i128>, &Option<i128>)| best.is_some() && best != reached;
        let misses = point.iter().zip(&reached).filter(|&it| is_off(it)).count();
        if misses >= if priority == Priority::Box { goals.len() } else { 1 } {
            return Err(format!("the model is not the optimal one: {reply}"));
        }
        for (is_sat, more) in optimality(&goals, &point, priority) {
            self.claim("optimum", is_sat, self.in_force(&[assumed, &more]))?;
        }
        self.front.extend(self.is_pareto().then_some(point));
        Ok(())
    }

    fn unsat(&mut self, assumed: &[Term]) -> Verdict {
        self.trial.counts.unsat += 1;
        if self.is_pareto() && !self.front.is_empty() {
            let news: Vec<Term> = self.front.iter().map(|it| gains(&self.now.goals, it)).collect();
            return self.claim("end of the front", false, self.in_force(&[assumed, &news]));
        }
        let all = self.in_force(&[assumed]);
        self.claim("answer", false, all.clone())?;
        if assumed.is_empty() && self.now.assertions.iter().all(|it| it.1.is_none()) {
            return Ok(());
        }
        self.trial.counts.cores += 1;
        let reply = self.query("(get-unsat-core)");
        let named = self.now.assertions.iter().cloned();
        let members: Vec<_> =
            named.chain(assumed.iter().map(|it| (it.clone(), Some(it.to_string())))).collect();
        let core = items(&reply);
        if !core.iter().all(|&name| members.iter().any(|it| it.1.as_deref() == Some(name))) {
            return Err(format!("a core has a stranger: {reply}"));
        }
        let kept =
            members.into_iter().filter(|it| it.1.as_ref().is_none_or(|it| core.contains(&&it[..])));
        let kept: Vec<Term> = kept.map(|it| it.0).collect();
        if kept.len() < all.len() {
            // Peers need only the stronger claim.
            self.trial.claims.pop();
            self.claim("core", false, kept)?;
        }
        Ok(())
    }
}
