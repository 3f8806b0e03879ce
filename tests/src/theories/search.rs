//! Brute force over small worlds. Whatever is left open gets a value when evaluation first asks for
//! it, and a false formula takes the search back to the latest value that it read.

use std::cell::RefCell;

use super::term::Term;
use super::world::World;

/// A set of places among the choices. Those past the last bit share it.
type Places = u128;

struct Choice {
    key: u64,
    taken: usize,
    count: usize,
    /// The formula that asked first.
    formula: usize,
    /// The earlier choices that had a part in refuting those taken so far.
    blamed: Places,
}

#[derive(Default)]
pub struct Choices {
    made: Vec<Choice>,
    formula: usize,
    read: Places,
}

impl Choices {
    /// Which of `count` values the key has.
    pub fn choose(&mut self, key: u64, count: usize) -> usize {
        let place = self.made.iter().position(|it| it.key == key).unwrap_or(self.made.len());
        if place == self.made.len() {
            self.made.push(Choice { key, taken: 0, count, formula: self.formula, blamed: 0 });
        }
        self.read |= 1 << place.min(Places::BITS as usize - 1);
        self.made[place].taken
    }

    /// Goes on to the next formula, or else to the next world. False if none is left.
    fn advance(&mut self, holds: bool) -> bool {
        let mut blamed = std::mem::take(&mut self.read);
        if holds {
            self.formula += 1;
            return true;
        }
        while let Some(place) = blamed.checked_ilog2() {
            self.made.truncate(place as usize + 1);
            let last = &mut self.made[place as usize];
            last.blamed |= blamed ^ 1 << place;
            (last.taken, self.formula, blamed) = (last.taken + 1, last.formula, last.blamed);
            if last.taken < last.count {
                return true;
            }
        }
        false
    }
}

/// Whether so many evaluations find a world for all formulas. The first one tried is `world`.
pub fn has_world(mut world: World, formulas: &[&Term], evaluations: usize) -> bool {
    world.choices = Some(RefCell::default());
    let choices = world.choices.as_ref().expect("just set");
    for _ in 0..evaluations + formulas.len() {
        let Some(formula) = formulas.get(choices.borrow().formula) else { return true };
        let holds = world.holds(formula);
        if !choices.borrow_mut().advance(holds) {
            break;
        }
    }
    false
}
