//! A quantified part as a minimal automaton, in the form that the reader walks.
//!
//! The image has no table of states: an edge that ends a symbol leads straight to the root of the
//! next state's diagram. A state that tests nothing gets a node with two equal edges.

use super::assemble::push_numbers;
use super::parts::{Choice, Positions};
use crate::automata::{Branch, Dfa, Link, Target, minimal};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Store};
use crate::mem::List;
use crate::monitor::format::edge;
use crate::rewrite::{Rules, lower};

pub fn build<'a>(
    store: &mut Store<'a>,
    quantifier: Formula,
    positions: &Positions<'a>,
    rules: Rules,
) -> Res<Choice<'a>> {
    let lowered = lower(store, quantifier, rules)?;
    let tracks = store.free_vars(lowered)?;
    let dfa = minimal(store, lowered, &tracks, rules)?;
    if let Some(verdict) = dfa.sink(0) {
        return Ok(Choice::Formula(Formula::constant(verdict)));
    }
    let mut inputs = List::new(store.cx());
    for &track in dfa.order() {
        inputs.push(*positions.get(&tracks[track as usize]).ok_or(Stop::Internal)?)?;
    }
    encode(&dfa, &inputs).map(Choice::Diagram)
}

/// `inputs` has the input of each track, in the order in which tracks are tested.
fn encode<'a>(dfa: &Dfa<'a>, inputs: &[usize]) -> Res<List<'a, u8>> {
    let cx = dfa.cx();
    let mut ranks = List::filled(cx, inputs.len(), 0)?;
    for (rank, &track) in dfa.order().iter().enumerate() {
        ranks[track as usize] = rank;
    }
    let (mut nodes, mut roots) = (List::from_slice(cx, dfa.branches())?, List::new(cx));
    for &root in dfa.roots() {
        roots.push(match root.target() {
            Target::Branch(at) => at,
            Target::Leaf { .. } => {
                nodes.push(Branch { track: 0, children: [root; 2] })?;
                nodes.len() - 1
            }
        })?;
    }
    // The start trades places with the first node.
    let start = roots[0];
    nodes.swap(0, start);
    let place = |node: usize| if node == 0 || node == start { start - node } else { node };
    let edge_of = |link: Link| match link.target() {
        Target::Branch(at) => place(at) << edge::SHIFT,
        Target::Leaf { next, accepts } => {
            let verdict = if accepts { edge::ACCEPTS } else { 0 };
            place(roots[next as usize]) << edge::SHIFT | edge::ENDS | verdict
        }
    };
    let mut fields = List::from_slice(cx, inputs)?;
    for node in &nodes {
        cx.burn(4)?;
        let [low, high] = node.children.map(edge_of);
        fields.extend_from_slice(&[ranks[node.track as usize], low, high])?;
    }
    let largest = fields.iter().copied().max().unwrap_or(0);
    let field_bytes =
        u32::try_from(largest | 1).map_err(|_| Stop::Memory)?.ilog2() as usize / 8 + 1;
    let mut bytes = List::new(cx);
    push_numbers(&mut bytes, &[field_bytes, inputs.len(), nodes.len()])?;
    for field in &fields {
        bytes.extend_from_slice(&field.to_le_bytes()[..field_bytes])?;
    }
    Ok(bytes)
}
