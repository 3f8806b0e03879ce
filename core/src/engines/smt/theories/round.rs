//! What the theories see of one assignment, and where they put what it breaks.

use super::egraph::Id;
use super::ground::Ground;
use super::relevancy::Relevancy;
use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Table, with_new};
use crate::formula::{Expr, Formula, Store};

with_new! {
    /// All that has been found in the open scopes. What is past `settled` is still to be added.
    pub struct Findings<'a> {
        /// Valid formulas, each with the generation of its new terms.
        pub lemmas: Table<'a, Formula, u32>,
        /// Pairs of nodes whose equality search is to decide.
        pub splits: Table<'a, (Id, Id), ()>,
        pub settled: (usize, usize) = (0, 0),
        /// The guesses of this check, and whether each is still assumed.
        pub guesses: Table<'a, Formula, bool>,
        pub has_guessed: bool = false,
    }
}

impl Findings<'_> {
    /// Keeps so many lemmas and splits, which are all settled.
    pub fn truncate(&mut self, kept: (usize, usize)) {
        self.lemmas.truncate(kept.0);
        self.splits.truncate(kept.1);
        self.settled = kept;
    }

    pub fn forget_guesses(&mut self) {
        self.guesses.truncate(0);
        self.has_guessed = false;
    }

    pub fn has_news(&self) -> bool {
        (self.lemmas.len(), self.splits.len()) != self.settled || self.has_guessed
    }
}

pub struct Round<'r, 'a> {
    pub store: &'r mut Store<'a>,
    pub ground: &'r Ground<'a>,
    pub relevancy: &'r Relevancy<'a>,
    pub findings: &'r mut Findings<'a>,
}

impl<'a> Round<'_, 'a> {
    pub fn cx(&self) -> Cx<'a> {
        self.store.cx()
    }

    pub fn expr(&self, id: Id) -> Expr {
        self.ground.graph.node(id).expr
    }

    pub fn generation(&self, id: Id) -> u32 {
        self.ground.graph.node(id).generation
    }

    pub fn lemma(&mut self, formula: Formula, generation: u32) -> Res<()> {
        if formula != Formula::TRUE {
            self.findings.lemmas.entry(formula, generation)?;
        }
        Ok(())
    }

    /// The lemma that some part holds.
    pub fn clause(&mut self, parts: &[Formula], generation: u32) -> Res<()> {
        let formula = self.store.or(parts)?;
        self.lemma(formula, generation)
    }

    /// Has search assume the formula, until the check ends or a refutation rests on it.
    pub fn guess(&mut self, formula: Formula) -> Res<()> {
        if !self.findings.guesses.contains(&formula) {
            self.findings.guesses.add(formula, true)?;
            self.findings.has_guessed = true;
        }
        Ok(())
    }

    /// Whether a guess of this check has been given up.
    pub fn is_refuted(&self, guess: Formula) -> bool {
        self.findings.guesses.get(&guess) == Some(&false)
    }

    /// Has search decide whether two nodes are equal, unless they are in one class.
    pub fn split(&mut self, left: Id, right: Id) -> Res<()> {
        if self.ground.graph.root(left) != self.ground.graph.root(right) {
            self.findings.splits.intern((left.min(right), left.max(right)))?;
        }
        Ok(())
    }

    /// The same for the arguments of two applications.
    pub fn split_arguments(&mut self, left: Id, right: Id) -> Res<()> {
        let graph = &self.ground.graph;
        graph.args(left).iter().zip(graph.args(right)).try_for_each(|(&a, &b)| self.split(a, b))
    }

    /// For each class of relevant nodes, its oldest member.
    pub fn classes(&self) -> Res<List<'a, Id>> {
        let (cx, graph) = (self.cx(), &self.ground.graph);
        cx.burn(2 * self.relevancy.nodes.len())?;
        let (mut places, mut found) = (List::filled(cx, graph.nodes.len(), 0u32)?, List::new(cx));
        for &id in &self.relevancy.nodes {
            let place = &mut places[graph.root(id) as usize];
            match found.get_mut((*place as usize).wrapping_sub(1)) {
                Some(known) => *known = id.min(*known),
                None => *place = found.push(id).map(|()| found.len() as u32)?,
            }
        }
        Ok(found)
    }
}
