//! Looking for small models of products.
//!
//! Lemmas at single points settle a product only if the points run out. So search takes turns with
//! and without an assumption that keeps the factors small. Each turn is longer, and each fence wider.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Formula, Op};

/// In rounds of such lemmas. Most refutations take fewer.
const FIRST_TURN: u32 = 6;

#[derive(Default)]
pub struct Fence {
    /// What search assumes, unless no model lies inside.
    guess: Option<Formula>,
    /// The fences so far, and the rounds of this turn.
    count: u32,
    rounds: u32,
}

impl Fence {
    /// After each round of such lemmas.
    pub fn update(&mut self, round: &mut Round<'_, '_>) -> Res<()> {
        self.rounds += 1;
        if self.rounds < FIRST_TURN << self.count.min(16) {
            return Ok(());
        }
        self.rounds = 0;
        if let Some(guess) = self.guess.take().filter(|&it| !round.is_refuted(it)) {
            return round.findings.guesses.insert(guess, false).map(drop);
        }
        let (store, ground, relevancy) = (&mut *round.store, round.ground, round.relevancy);
        let (cx, mut bounds) = (store.cx(), List::new(store.cx()));
        let high = Int::power_of_two(2 * self.count as usize + 1, cx)?;
        for &product in &relevancy.of_op(ground, Op::Multiply)? {
            let factors =
                ground.graph.args(product).iter().map(|&it| ground.graph.node(it).expr.term());
            for factor in factors {
                if store.op(factor) != Some(Op::Multiply) {
                    bounds.extend([
                        store.at_most(factor, &high)?,
                        store.at_least(factor, &high.neg(cx)?)?,
                    ])?;
                }
            }
        }
        let inside = store.and(&bounds)?;
        (self.guess, self.count) = (Some(inside), self.count + 1);
        round.guess(inside)
    }
}
