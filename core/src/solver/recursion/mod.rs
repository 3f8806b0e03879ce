//! Admitting recursive definitions. `sat` may rest on one only if it has a model, which
//! `g(x) = g(x) + 1` has not. One that is not shown to have any is asserted as an axiom.

mod abstraction;
mod fixpoint;
mod graph;
mod termination;

use super::Core;
use super::portfolio::{Engine, Portfolio, Statistics};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::formula::outline::{Outline, Rank};
use crate::formula::recursion::{Definition, Standing};
use crate::formula::{Expr, Features, Formula, Op, Store};
use fixpoint::Fixpoint;
use graph::Graph;
use termination::{Descent, descends};

/// For the search of a measure. The usual ones take some thousands; this is about 50 ms.
const MEASURE_FUEL: u64 = 3_000_000;

impl<'a> Core<'a> {
    /// Whether a node was made in the innermost scope.
    pub fn is_innermost(&self, node: Expr) -> bool {
        self.scopes.last().is_none_or(|scope| !scope.mark.keeps(node))
    }

    /// Gives definitions to functions of the innermost scope that have none. Returns the assertion
    /// that this adds, if it adds one. Their groups are worked out here.
    pub fn define_recursive(&mut self, new: List<'a, Definition<'a>>) -> Res<Option<Formula>> {
        let (cx, count) = (self.cx(), new.len());
        let (mut all, graph) = call_graph(&self.store, new)?;
        let (mut records, mut axioms) = (Table::new(cx), List::new(cx));
        for first in 0..count {
            if records.contains(&all[first].symbol) {
                continue;
            }
            let (members, group) = (graph.component(first)?, all[first].symbol);
            members.iter().for_each(|&at| all[at].group = group);
            let members = List::collect(cx, members.iter().map(|&at| &all[at]))?;
            let standing = self.scratch(|core| core.standing_of(&members, &all))?;
            for &it in &members {
                records.add(it.symbol, self.store.record(it, standing)?)?;
                if standing == Standing::Doubtful {
                    axioms.push(self.store.axiom(it)?)?;
                }
            }
        }
        let axiom = (!axioms.is_empty()).then(|| self.store.and(&axioms)).transpose()?;
        axiom.map(|it| self.assert(it, false)).transpose()?;
        self.forget_answer();
        // Assertions may call these functions already.
        self.interpretation.return_to(0, self.store.mark());
        records.entries().iter().for_each(|&(symbol, record)| self.store.define(symbol, record));
        Ok(axiom)
    }

    /// Of functions that call each other, among `all` that are being defined.
    fn standing_of(&mut self, group: &[&Definition<'a>], all: &[Definition<'a>]) -> Res<Standing> {
        let (cx, store) = (self.cx(), &mut self.store);
        // What is only read as uninterpreted must keep a check from saying `sat`, as an assertion does.
        let is_doubtful = |it: &&Definition<'a>| {
            store.has(it.body, Features::FOREIGN)
                || store.standing(it.symbol) == Some(Standing::Doubtful)
        };
        if group.iter().any(is_doubtful) {
            return Ok(Standing::Doubtful);
        }
        let mut ranks = Table::new(cx);
        cx.burn(all.len())?;
        all.iter().try_for_each(|it| ranks.insert(it.symbol, Rank::Other).map(drop))?;
        group.iter().try_for_each(|it| ranks.insert(it.symbol, Rank::Own).map(drop))?;
        let ranking = |store: &Store<'a>, symbol| {
            ranks
                .get(&symbol)
                .copied()
                .or(store.standing(symbol).map(|_| Rank::Other))
                .unwrap_or(Rank::None)
        };
        let outline = |it: &&Definition<'a>| Outline::new(store, &it.parameters, it.body, &ranking);
        let outlines = List::try_collect(cx, group.iter().map(outline))?;
        let fixpoint = Fixpoint::of(store, &outlines)?;
        let (rules, statistics) = (self.options.rules, &mut Statistics::default());
        let mut portfolio = Portfolio { store, engine: Engine::Search, rules, statistics };
        let mut shows = |descent| {
            let work = |it: &mut Portfolio<'_, 'a>| descends(it, group, &outlines, descent);
            match cx.slice(MEASURE_FUEL, || portfolio.atomically(work)) {
                Err(Stop::Unsupported) => Ok(false),
                outcome => Ok(outcome? == Some(true)),
            }
        };
        Ok(match fixpoint {
            _ if shows(Descent::Bounded)? => Standing::Terminating,
            Fixpoint::Always => Standing::Consistent,
            Fixpoint::UnlessCyclic if shows(Descent::Endless)? => Standing::Consistent,
            _ => Standing::Doubtful,
        })
    }
}

/// The definitions, then the earlier ones that they call and that may call them, and who calls whom.
fn call_graph<'a>(
    store: &Store<'a>,
    mut all: List<'a, Definition<'a>>,
) -> Res<(List<'a, Definition<'a>>, Graph<'a>)> {
    let (cx, mut places) = (store.cx(), Table::<Expr, ()>::new(store.cx()));
    all.iter().try_for_each(|it| places.intern(it.symbol).map(drop))?;
    let may_be_called = all.iter().any(|it| store.has_definition_after(it.symbol));
    let (mut calls, mut from) = (List::new(cx), 0);
    while let Some(it) = all.get(from) {
        let outline = Outline::new(store, &it.parameters, it.body, &|_, _| Rank::None)?;
        let heads = outline.steps().iter().filter_map(|it| store.head(it.0));
        for symbol in heads.filter(|it| it.op == Op::Call).map(|it| it.symbol()) {
            if may_be_called && !places.contains(&symbol) && store.standing(symbol).is_some() {
                places.intern(symbol)?;
                all.push(store.definition(symbol)?)?;
            }
            calls.extend(places.position(&symbol).map(|to| (from, to)))?;
        }
        from += 1;
    }
    Ok((all, Graph::new(cx, calls.iter().copied())?))
}
