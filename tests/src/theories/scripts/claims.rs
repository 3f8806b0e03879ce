//! What replies claim, in a form that any solver can test.

use super::steps::{Priority, Script};
use crate::theories::declared::Declared;
use crate::theories::search::has_world;
use crate::theories::signature::Sort::Int;
use crate::theories::term::Term;
use crate::theories::world::World;

/// An objective that has no bound passes this.
const FAR: i128 = 1000;

/// That some formulas have a model, or that they have none.
pub struct Claim {
    /// What was said, and after which line of the transcript.
    pub source: String,
    pub is_sat: bool,
    pub(super) formulas: Vec<Term>,
    /// Terms, and their values in the model as they were printed.
    pub(super) values: Vec<(Term, String)>,
}

impl Claim {
    /// The assertions, with the values, for a solver that has the whole signature.
    pub fn assertions(&self) -> String {
        let values = self.values.iter().map(|(term, value)| format!("(assert (= {term} {value}))"));
        self.formulas.iter().map(|it| format!("(assert {it})")).chain(values).collect()
    }

    /// All that a fresh solver needs. It is not told the values.
    pub fn script(&self) -> String {
        let (mut declared, mut text) = (Declared::default(), String::new());
        self.formulas.iter().for_each(|it| declared.cover(it, &mut text));
        text.extend(self.formulas.iter().map(|it| format!("(assert {it})")));
        text
    }

    /// Whether so many evaluations find a small world in which the formulas hold.
    pub fn has_world(&self, script: &Script, evaluations: usize) -> bool {
        let Some(planted) = script.things else { return false };
        // The latest formulas are the likeliest to be false.
        let formulas: Vec<&Term> = self.formulas.iter().rev().collect();
        let sizes = [planted, if planted == 1 { 3 } else { 1 }];
        sizes.iter().any(|&it| has_world(World::new(script.seed, it), &formulas, evaluations / 2))
    }
}

/// An objective. A group of soft assertions is the sum of its penalties.
#[derive(Clone)]
pub struct Goal {
    pub term: Term,
    pub maximize: bool,
    pub is_bounded: bool,
    pub group: Option<usize>,
}

/// The best value of each objective; `None` for no bound.
pub type Point = Vec<Option<i128>>;

impl Goal {
    pub fn penalize(&mut self, formula: &Term, weight: i128) {
        let cost = vec![formula.clone(), Term::number(0), Term::number(weight)];
        self.term = Term::apply(Int, "+", vec![self.term.clone(), Term::apply(Int, "ite", cost)]);
    }

    fn compared(&self, test: &'static str, value: i128) -> Term {
        Term::formula(test, vec![self.term.clone(), Term::number(value)])
    }

    fn beats(&self, value: i128) -> Term {
        self.compared(if self.maximize { ">" } else { "<" }, value)
    }

    /// That it has this best value, or goes far if there is none.
    fn reaches(&self, best: Option<i128>) -> Term {
        match best {
            Some(best) => self.compared("=", best),
            None => self.beats(if self.maximize { FAR } else { -FAR }),
        }
    }
}

/// That some objective is better than at the point.
pub fn gains(goals: &[Goal], point: &Point) -> Term {
    let gains = goals.iter().zip(point).filter_map(|(goal, best)| best.map(|it| goal.beats(it)));
    Term::formula("or", [Term::formula("false", vec![])].into_iter().chain(gains).collect())
}

/// What it means for the point to be optimal: formulas that have a model beside the assertions, or
/// that have none.
pub fn optimality(goals: &[Goal], point: &Point, priority: Priority) -> Vec<(bool, Vec<Term>)> {
    let (mut claims, mut kept) = (Vec::new(), Vec::new());
    if priority == Priority::Pareto {
        let reached = goals.iter().zip(point).map(|(goal, &best)| goal.reaches(best));
        claims.push((true, reached.collect()));
        if !point.contains(&None) {
            let no_worse = goals.iter().zip(point.iter().flatten());
            let no_worse =
                no_worse.map(|(goal, &it)| goal.beats(it + if goal.maximize { -1 } else { 1 }));
            claims.push((false, no_worse.chain([gains(goals, point)]).collect()));
        }
        return claims;
    }
    for (goal, &best) in goals.iter().zip(point) {
        let with = |formula| [&kept[..], &[formula]].concat();
        claims.extend(best.map(|best| (false, with(goal.beats(best)))));
        // Otherwise the model shows that the value is reached.
        if best.is_none() || priority == Priority::Box {
            claims.push((true, with(goal.reaches(best))));
        } else {
            kept.push(goal.reaches(best));
        }
    }
    claims
}
