//! An interpretation of the signature, drawn from a seed, and values in it by the letter of SMT-LIB.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::search::Choices;
use super::signature::Sort::{self, *};
use super::term::{Head, Term};
use crate::random::Dice;

/// Quantified integers range from `-RADIUS` to `RADIUS`.
pub const RADIUS: i128 = 2;
/// The values that a search tries for a sort that has too many to list.
const DRAWS: usize = 8;

/// Equal values are spelt alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    /// A numerator, and a positive denominator. Truths, things and colours are numbered.
    Ratio(i128, i128),
    /// The fields of a pair or a chain.
    Fields(Vec<Value>),
    /// Over the integers, what is almost everywhere and the exceptions. Otherwise every entry.
    Array(Option<Box<Value>>, BTreeMap<Value, Value>),
}

use Value::*;

fn whole(number: impl Into<i128>) -> Value {
    Ratio(number.into(), 1)
}

fn ratio(above: i128, below: i128) -> Value {
    let (mut divisor, mut rest) = (above.abs(), below.abs());
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Ratio(above / divisor * below.signum(), below.abs() / divisor)
}

fn stored(array: &Value, index: Value, value: Value) -> Value {
    let Array(usual, mut entries) = array.clone() else { panic!("no array") };
    entries.insert(index, value);
    entries.retain(|_, it| usual.as_deref() != Some(it));
    Array(usual, entries)
}

pub struct World {
    seed: u64,
    things: i128,
    /// Where a search has it depart from its seed.
    pub choices: Option<RefCell<Choices>>,
}

impl World {
    pub fn new(seed: u64, things: i128) -> Self {
        Self { seed, things, choices: None }
    }

    pub fn holds(&self, formula: &Term) -> bool {
        self.value(formula, &mut Vec::new()) == whole(true)
    }

    /// Every value of a finite sort, and the integers near zero.
    fn all(&self, sort: Sort) -> Vec<Value> {
        match (sort, sort.as_array()) {
            (Bool | Color, _) => vec![whole(0), whole(1)],
            (Thing, _) => (0..self.things).map(whole).collect(),
            (Int, _) => (-RADIUS..=RADIUS).map(whole).collect(),
            (Pair, _) => {
                let pairs = |it: i128| Fields(vec![whole(it % 2), whole(it / 2)]);
                (0..2 * self.things).map(pairs).collect()
            }
            (_, Some((index, Bool))) => {
                let mut arrays = vec![self.everywhere(sort, whole(false))];
                for index in self.all(index) {
                    let others = arrays.iter().map(|it| stored(it, index.clone(), whole(true)));
                    arrays.extend(others.collect::<Vec<_>>());
                }
                arrays
            }
            _ => panic!("{sort:?} is infinite"),
        }
    }

    fn everywhere(&self, sort: Sort, value: Value) -> Value {
        match sort.as_array().expect("an array").0 {
            Int => Array(Some(Box::new(value)), BTreeMap::new()),
            index => {
                Array(None, self.all(index).into_iter().map(|it| (it, value.clone())).collect())
            }
        }
    }

    fn draw(&self, sort: Sort, dice: &mut Dice) -> Value {
        match (sort, sort.as_array()) {
            (Real, _) => ratio(dice.between(-2, 3).into(), 2),
            (Chain, _) if dice.below(2) == 0 => Fields(Vec::new()),
            (Chain, _) => Fields(vec![self.draw(Int, dice), self.draw(Chain, dice)]),
            (_, Some((index, element))) => {
                let start = self.everywhere(sort, self.draw(element, dice));
                (0..dice.below(3)).fold(start, |array, _| {
                    stored(&array, self.draw(index, dice), self.draw(element, dice))
                })
            }
            _ => {
                let mut all = self.all(sort);
                all.swap_remove(dice.below(all.len()))
            }
        }
    }

    /// What the standard leaves open: always the same for one key.
    fn open(&self, sort: Sort, key: impl Hash) -> Value {
        let mut hasher = DefaultHasher::new();
        (self.seed, sort, key).hash(&mut hasher);
        let (key, mut all) = (hasher.finish(), Vec::new());
        let Some(choices) = &self.choices else { return self.draw(sort, &mut Dice(key)) };
        let is_listed = matches!(sort, Bool | Color | Thing | Int | Pair | Flags | Bag);
        if is_listed {
            all = self.all(sort);
            let first = self.draw(sort, &mut Dice(key));
            let first = all.iter().position(|it| *it == first);
            all.rotate_left(first.unwrap_or(0));
        }
        match choices.borrow_mut().choose(key, if is_listed { all.len() } else { DRAWS }) {
            choice if is_listed => all.swap_remove(choice),
            choice => self.draw(sort, &mut Dice(key.wrapping_add(choice as u64))),
        }
    }

    /// `None` unless the function is one of those that are defined by recursion.
    fn recursive(&self, name: &str, args: &[Value]) -> Option<Value> {
        let number = |value: &Value| if let Ratio(it, _) = value { *it } else { 0 };
        let items = |mut chain: &Value| {
            let mut items = Vec::new();
            while let Fields(fields) = chain
                && let [front, rest] = &fields[..]
            {
                items.push(front.clone());
                chain = rest;
            }
            items
        };
        let step = |at| number(&self.open(Int, ("step", vec![whole(at)])));
        Some(match (name, args) {
            ("total", [last]) => whole((0..=number(last)).sum::<i128>()),
            ("climb", [first]) => whole((number(first)..2).map(step).sum::<i128>()),
            ("even", [only]) => whole(number(only).max(0) % 2 == 0),
            ("count", [chain]) => whole(items(chain).len() as i128),
            ("holds", [chain, item]) => whole(items(chain).contains(item)),
            ("glue", [front, back]) => {
                items(front).into_iter().rfold(back.clone(), |rest, it| Fields(vec![it, rest]))
            }
            _ => return None,
        })
    }

    fn value(&self, term: &Term, bound: &mut Vec<(Sort, usize, Value)>) -> Value {
        match term.head {
            Head::Number(number) => whole(number),
            Head::Constant(index) => {
                let found = bound.iter().rfind(|it| (it.0, it.1) == (term.sort, index));
                found.map_or_else(|| self.open(term.sort, index), |it| it.2.clone())
            }
            Head::Everywhere => self.everywhere(term.sort, self.value(&term.parts[0], bound)),
            Head::Bind(name, sort, index) => {
                let is_witness = |value| {
                    bound.push((sort, index, value));
                    let truth = self.value(&term.parts[0], bound);
                    bound.pop();
                    truth == whole(name == "exists")
                };
                whole(self.all(sort).into_iter().any(is_witness) == (name == "exists"))
            }
            Head::Symbol(name) => {
                let args: Vec<Value> = term.parts.iter().map(|it| self.value(it, bound)).collect();
                let defined = built_in(name, &args).or_else(|| self.recursive(name, &args));
                defined.unwrap_or_else(|| self.open(term.sort, (name, args)))
            }
        }
    }
}

/// `None` for a declared function, a division by zero, or a selector of another constructor.
fn built_in(name: &str, args: &[Value]) -> Option<Value> {
    let truth = whole(true);
    Some(match (name, args) {
        ("false" | "red" | "0.0", _) => whole(0),
        ("true" | "green" | "1.0", _) => whole(1),
        ("0.5" | "0.50", _) => Ratio(1, 2),
        ("not" | "(_ is red)", [only]) => whole(*only != truth),
        ("and", _) => whole(args.iter().all(|it| *it == truth)),
        ("or", _) => whole(args.contains(&truth)),
        ("=", [left, right]) => whole(left == right),
        ("distinct", _) => whole((0..args.len()).all(|at| !args[..at].contains(&args[at]))),
        ("ite", [test, then, otherwise]) => if *test == truth { then } else { otherwise }.clone(),
        ("select", [Array(usual, entries), at]) => entries.get(at).or(usual.as_deref())?.clone(),
        ("store", [array, index, value]) => stored(array, index.clone(), value.clone()),
        ("pair" | "link" | "end", _) => Fields(args.to_vec()),
        ("first" | "front", [Fields(fields)]) => fields.first()?.clone(),
        ("second" | "rest", [Fields(fields)]) => fields.get(1)?.clone(),
        ("(_ is link)", [Fields(fields)]) => whole(!fields.is_empty()),
        (_, [Fields(fields), field]) if name.starts_with("(_ update-field") => {
            let mut fields = fields.clone();
            fields
                .iter_mut()
                .skip(name.contains("rest").into())
                .take(1)
                .for_each(|it| *it = field.clone());
            Fields(fields)
        }
        ("to_real", [only]) => only.clone(),
        ("to_int", &[Ratio(above, below)]) => whole(above.div_euclid(below)),
        ("is_int", &[Ratio(_, below)]) => whole(below == 1),
        (_, &[Ratio(a, b), Ratio(c, d)]) => match name {
            "+" => ratio(a * d + c * b, b * d),
            "-" => ratio(a * d - c * b, b * d),
            "*" => ratio(a * c, b * d),
            "/" if c != 0 => ratio(a * d, b * c),
            "div" => whole(a.checked_div_euclid(c)?),
            "mod" => whole(a.checked_rem_euclid(c)?),
            "<" => whole(a * d < c * b),
            "<=" => whole(a * d <= c * b),
            ">" => whole(a * d > c * b),
            ">=" => whole(a * d >= c * b),
            _ => return None,
        },
        _ => return None,
    })
}
