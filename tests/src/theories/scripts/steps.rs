//! A script as a list of steps, any of which may be left out.

use crate::theories::maker::Mix;
use crate::theories::term::Term;

#[derive(Clone, Copy, PartialEq)]
pub enum Priority {
    Lex,
    Box,
    Pareto,
}

#[derive(Clone)]
pub enum Step {
    Assert {
        formula: Term,
        is_named: bool,
    },
    Soft {
        formula: Term,
        weight: i128,
        group: usize,
    },
    /// One that is bounded comes with an assertion of its bounds.
    Objective {
        term: Term,
        maximize: bool,
        is_bounded: bool,
    },
    Priority(Priority),
    Push(usize),
    /// At most so many scopes.
    Pop(usize),
    ResetAssertions,
    /// With the terms whose values are asked for.
    Check {
        assumed: Vec<Term>,
        asked: Vec<Term>,
    },
}

#[derive(Clone)]
pub struct Script {
    pub(super) seed: u64,
    pub(super) mix: Mix,
    /// The size of the declared sort in the world where most assertions hold. `None` if quantifiers
    /// range over more than a world can list.
    pub(super) things: Option<i128>,
    pub(super) is_global: bool,
    pub(super) is_matching_only: bool,
    /// Otherwise each name is declared in the scope that first needs it.
    pub(super) declares_first: bool,
    pub(super) steps: Vec<Step>,
}

impl Step {
    fn terms(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Assert { formula: term, .. }
            | Self::Soft { formula: term, .. }
            | Self::Objective { term, .. } => vec![term],
            Self::Check { assumed, asked } => assumed.iter_mut().chain(asked).collect(),
            _ => Vec::new(),
        }
    }

    fn simpler(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        match self.clone() {
            Self::Assert { formula, is_named: true } => {
                simpler.push(Self::Assert { formula, is_named: false });
            }
            Self::Check { assumed, asked } => {
                let fewer = |it: &[Term], at: usize| [&it[..at], &it[at + 1..]].concat();
                for at in 0..assumed.len() {
                    simpler
                        .push(Self::Check { assumed: fewer(&assumed, at), asked: asked.clone() });
                }
                for at in 0..asked.len() {
                    simpler
                        .push(Self::Check { assumed: assumed.clone(), asked: fewer(&asked, at) });
                }
            }
            _ => {}
        }
        for (at, term) in self.clone().terms().into_iter().enumerate() {
            for replacement in term.simpler() {
                let mut step = self.clone();
                *step.terms()[at] = replacement;
                simpler.push(step);
            }
        }
        simpler
    }
}

impl Script {
    /// Whether Residua is to decide every check, given that the objectives are bounded.
    pub fn is_decidable(&self) -> bool {
        self.mix.is_decidable()
    }

    /// Scripts that are one step simpler, the boldest first.
    fn simpler(&self) -> impl Iterator<Item = Self> {
        let with = |at: usize, step: Option<Step>| {
            let mut script = self.clone();
            script.steps.splice(at..=at, step);
            script
        };
        let plain = Self { is_global: false, declares_first: false, ..self.clone() };
        let changed = self.steps.iter().enumerate().flat_map(move |(at, step)| {
            step.simpler().into_iter().map(move |step| with(at, Some(step)))
        });
        ((self.is_global || self.declares_first).then_some(plain).into_iter())
            .chain((0..self.steps.len()).rev().map(move |at| with(at, None)))
            .chain(changed)
    }

    /// A script that still `fails`, and that no step makes simpler.
    pub fn shrunk(mut self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        // What was tried in vain is tried again only after all else.
        let mut tried = 0;
        loop {
            let found = self.simpler().enumerate().skip(tried).find(|it| fails(&it.1));
            match found {
                Some(found) => (tried, self) = found,
                None if tried == 0 => return self,
                None => tried = 0,
            }
        }
    }
}
