//! An automaton as one graph, whose nodes are its states and then the branches of its diagrams.

use crate::automata::{Dfa, Link, Target};
use crate::budget::Res;
use crate::mem::{List, Table};

pub fn node_count(dfa: &Dfa<'_>) -> usize {
    dfa.roots().len() + dfa.branches().len()
}

/// The root of a state, or the two children of a branch.
pub fn links<'d>(dfa: &'d Dfa<'_>, node: usize) -> &'d [Link] {
    match node.checked_sub(dfa.roots().len()) {
        Some(at) => &dfa.branches()[at].children,
        None => &dfa.roots()[node..=node],
    }
}

/// The branch, or the state that follows a leaf.
pub fn node(dfa: &Dfa<'_>, link: Link) -> usize {
    match link.target() {
        Target::Branch(at) => dfa.roots().len() + at,
        Target::Leaf { next, .. } => next as usize,
    }
}

/// The verdict of a link that gives every word the same one.
pub fn verdict(dfa: &Dfa<'_>, link: Link) -> Option<bool> {
    match link.target() {
        Target::Leaf { next, .. } => dfa.sink(next),
        Target::Branch(_) => None,
    }
}

/// Where each bit of `track` leads from a link that tests no earlier track.
pub fn cofactors(dfa: &Dfa<'_>, link: Link, track: u32) -> [Link; 2] {
    match link.target() {
        Target::Branch(at) if dfa.branches()[at].track == track => dfa.branches()[at].children,
        _ => [link; 2],
    }
}

/// The states that accept something.
pub fn live_states<'a>(dfa: &Dfa<'a>) -> Res<List<'a, u32>> {
    dfa.cx().burn(dfa.roots().len())?;
    List::collect(dfa.cx(), (0..dfa.roots().len() as u32).filter(|&it| dfa.sink(it) != Some(false)))
}

/// The states that one symbol leads to, each once.
pub fn successors<'a>(dfa: &Dfa<'a>, state: u32) -> Res<List<'a, u32>> {
    let (mut reached, mut next, mut done) = (Table::new(dfa.cx()), List::new(dfa.cx()), 0);
    reached.intern(node(dfa, dfa.roots()[state as usize]) as u32)?;
    while let Some(&(at, ())) = reached.entries().get(done) {
        dfa.cx().burn(4)?;
        done += 1;
        if (at as usize) < dfa.roots().len() {
            next.push(at)?;
            continue;
        }
        for &child in links(dfa, at as usize) {
            reached.intern(node(dfa, child) as u32)?;
        }
    }
    Ok(next)
}
