//! The meaning of a specification, by its definitions and brute force. The whole past is kept.

use std::collections::HashSet;

use super::tree::{Expr, Field, Spec};

/// The elements of each field.
pub type Values = Vec<Vec<i128>>;

/// An index, or an argument with the locals of its caller.
#[derive(Clone, Copy)]
enum Bound<'e> {
    Index(i128),
    Argument(&'e Expr, Locals<'e>),
}

type Locals<'e> = Option<&'e Local<'e>>;

struct Local<'e>(usize, Bound<'e>, Locals<'e>);

pub struct Machine<'s> {
    spec: &'s Spec,
    /// The ticks that have ended, and this one.
    ticks: Vec<Values>,
    /// With `keep`: the inputs and states that can stay safe.
    pub viable: HashSet<Values>,
}

const GIVEN: [&str; 2] = ["input", "state"];

impl<'s> Machine<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let first = spec.fields.iter().map(|it| vec![it.first; it.length.unwrap_or(1)]).collect();
        Self { spec, ticks: vec![first], viable: HashSet::new() }
    }

    pub fn now(&mut self) -> &mut Values {
        self.ticks.last_mut().unwrap()
    }

    /// `None` after a division by zero, or an index that misses.
    fn value(&self, expr: &Expr, tick: usize, locals: Locals<'_>) -> Option<i128> {
        let of = |it: &Expr| self.value(it, tick, locals);
        Some(match expr {
            Expr::Literal(_, value) => *value,
            Expr::Field(at, index) => *self.ticks[tick][*at]
                .get(usize::try_from(index.as_deref().map_or(Some(0), of)?).ok()?)?,
            Expr::Local(name) => {
                match std::iter::successors(locals, |it| it.2).find(|it| it.0 == *name).unwrap().1 {
                    Bound::Index(value) => value,
                    Bound::Argument(argument, locals) => self.value(argument, tick, locals)?,
                }
            }
            Expr::Use(at, arguments) => {
                let (parameters, body) = &self.spec.lets[*at];
                let bind = |at: usize, outer| {
                    Some(Local(
                        *parameters.get(at)?,
                        Bound::Argument(&arguments[at], locals),
                        outer,
                    ))
                };
                let first = bind(0, None);
                self.value(body, tick, bind(1, first.as_ref()).as_ref().or(first.as_ref()))?
            }
            Expr::Chain(operators, operands) => {
                let values = operands.iter().map(of).collect::<Option<Vec<_>>>()?;
                let holds = |(operator, pair): (&&str, &[i128])| match *operator {
                    "<" => pair[0] < pair[1],
                    "<=" => pair[0] <= pair[1],
                    ">" => pair[0] > pair[1],
                    ">=" => pair[0] >= pair[1],
                    _ => (pair[0] == pair[1]) == (*operator == "=="),
                };
                operators.iter().zip(values.windows(2)).all(holds).into()
            }
            Expr::Binder(word, name, is_inclusive, parts) => {
                let indices = of(&parts[0])?..of(&parts[1])? + i128::from(*is_inclusive);
                let body = |index| {
                    self.value(&parts[2], tick, Some(&Local(*name, Bound::Index(index), locals)))
                };
                let all = indices.map(body).collect::<Option<Vec<_>>>()?;
                match *word {
                    "forall" => (!all.contains(&0)).into(),
                    "exists" => all.contains(&1).into(),
                    _ => all.iter().sum(),
                }
            }
            Expr::Apply(operator, operands) => self.apply(operator, operands, tick, locals)?,
        })
    }

    fn apply(
        &self,
        operator: &str,
        operands: &[Expr],
        tick: usize,
        locals: Locals<'_>,
    ) -> Option<i128> {
        let then = |at: usize, tick: usize| self.value(&operands[at], tick, locals);
        let of = |at| then(at, tick);
        let window = || {
            (0..of(1)? as usize)
                .map(|back| tick.checked_sub(back).map_or(Some(0), |it| then(0, it)))
                .sum::<Option<i128>>()
        };
        Some(match operator {
            "prev" if tick == 0 => of(1)?,
            "prev" => then(0, tick - 1)?,
            "once" => (0..=tick).any(|it| then(0, it) == Some(1)).into(),
            "since" => (0..=tick)
                .any(|it| {
                    then(1, it) == Some(1) && (it + 1..=tick).all(|it| then(0, it) == Some(1))
                })
                .into(),
            "held" => (window()? == of(1)?).into(),
            "within" => (window()? > 0).into(),
            "total" => window()?,
            "!" => 1 - of(0)?,
            "~" => !of(0)?,
            "neg" => -of(0)?,
            "abs" => of(0)?.abs(),
            "&&" => (of(0)? == 1 && of(1)? == 1).into(),
            "||" => (of(0)? == 1 || of(1)? == 1).into(),
            "->" => (of(0)? == 0 || of(1)? == 1).into(),
            "?" => of(if of(0)? == 1 { 1 } else { 2 })?,
            "+" => of(0)? + of(1)?,
            "-" => of(0)? - of(1)?,
            "*" => of(0)? * of(1)?,
            "/" => of(0)?.checked_div(of(1)?)?,
            "%" => of(0)?.checked_rem(of(1)?)?,
            "<<" => of(0)? * (1 << of(1)?),
            ">>" => of(0)? >> of(1)?,
            "&" => of(0)? & of(1)?,
            "|" => of(0)? | of(1)?,
            "^" => of(0)? ^ of(1)?,
            "min" => of(0)?.min(of(1)?),
            "max" => of(0)?.max(of(1)?),
            _ => unreachable!("{operator}"),
        })
    }

    fn present(&self, expr: &Expr, index: usize) -> Option<i128> {
        self.value(expr, self.ticks.len() - 1, Some(&Local(0, Bound::Index(index as i128), None)))
    }

    /// Whether the test holds for all values of the chosen fields, which it meets in ascending order.
    pub fn for_all(
        &mut self,
        is_chosen: impl Fn(&Field) -> bool,
        mut test: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        let fields = self.spec.fields.iter().enumerate().filter(|it| is_chosen(it.1));
        let cells: Vec<_> = fields
            .flat_map(|(at, it)| (0..it.length.unwrap_or(1)).map(move |nth| (at, nth, it.range)))
            .collect();
        let before: Vec<_> = cells
            .iter()
            .map(|&(at, nth, range)| std::mem::replace(&mut self.now()[at][nth], range.0))
            .collect();
        let holds = loop {
            if !test(self) {
                break false;
            }
            let now = self.now();
            let steps = |&(at, nth, (low, high)): &(usize, usize, (i128, i128))| {
                now[at][nth] = if now[at][nth] == high { low } else { now[at][nth] + 1 };
                now[at][nth] != low
            };
            if !cells.iter().rev().any(steps) {
                break true;
            }
        };
        cells.iter().zip(before).for_each(|(&(at, nth, _), value)| self.now()[at][nth] = value);
        holds
    }

    /// Whether something can go wrong in the first tick, from any state.
    pub fn has_fault(&mut self) -> bool {
        let spec = self.spec;
        !self.for_all(
            |_| true,
            |it| {
                let stays = |field: &Field| {
                    let is_fine = |value| {
                        field.role != "state" || (field.range.0..=field.range.1).contains(&value)
                    };
                    field.next.iter().all(|next| {
                        (0..field.length.unwrap_or(1))
                            .all(|at| it.present(next, at).is_some_and(is_fine))
                    })
                };
                spec.rules
                    .iter()
                    .chain(&spec.objectives)
                    .all(|rule| it.present(&rule.1, 0).is_some())
                    && spec.fields.iter().all(stays)
            },
        )
    }

    fn holds(&mut self, condition: &Expr) -> bool {
        self.for_all(|it| it.role == "disturbance", |it| it.present(condition, 0).unwrap() == 1)
    }

    fn all_hold(&mut self, word: &str) -> bool {
        self.spec.rules.iter().filter(|it| it.0 == word).all(|it| self.holds(&it.1))
    }

    fn given(&mut self) -> Values {
        self.spec
            .fields
            .iter()
            .zip(self.now().iter())
            .filter(|it| GIVEN.contains(&it.0.role))
            .map(|it| it.1.clone())
            .collect()
    }

    /// The values after the updates of the fields with these roles.
    fn updated(&mut self, roles: &[&str]) -> Values {
        let mut values = self.now().clone();
        for (field, values) in
            self.spec.fields.iter().zip(&mut values).filter(|it| roles.contains(&it.0.role))
        {
            for (at, value) in values.iter_mut().enumerate() {
                *value = field.next.as_ref().map_or(*value, |next| self.present(next, at).unwrap());
            }
        }
        values
    }

    fn stays_viable(&mut self) -> bool {
        self.for_all(
            |it| it.role == "disturbance",
            |it| {
                let next = it.updated(&GIVEN);
                it.ticks.push(next);
                let stays = it.for_all(
                    |it| it.role == "input" && it.next.is_none(),
                    |it| {
                        let given = it.given();
                        it.viable.contains(&given)
                    },
                );
                it.ticks.pop();
                stays
            },
        )
    }

    /// Finds the largest set from which every `keep` can hold for ever.
    pub fn find_viable(&mut self) {
        for round in 0.. {
            let mut kept = HashSet::new();
            self.for_all(
                |it| GIVEN.contains(&it.role),
                |it| {
                    let is_stuck = |it: &mut Self| !(it.all_hold("require") && it.stays_viable());
                    if it.all_hold("keep")
                        && (round == 0 || !it.for_all(|it| it.role == "output", is_stuck))
                    {
                        kept.insert(it.given());
                    }
                    true
                },
            );
            if std::mem::replace(&mut self.viable, kept) == self.viable {
                break;
            }
        }
    }

    fn is_in_range(&mut self, roles: &[&str]) -> bool {
        let mut fields =
            self.spec.fields.iter().zip(self.now().iter()).filter(|it| roles.contains(&it.0.role));
        fields.all(|(field, values)| {
            values.iter().all(|it| (field.range.0..=field.range.1).contains(it))
        })
    }

    pub fn check(&mut self) -> u32 {
        if !self.is_in_range(&["input", "state", "output"]) {
            return 1 << 31;
        }
        let spec = self.spec;
        let is_broken = |(word, condition): &(&str, Expr)| {
            !self.holds(condition) || *word == "keep" && !self.stays_viable()
        };
        spec.rules.iter().map(is_broken).enumerate().map(|(at, it)| u32::from(it) << at).sum()
    }

    pub fn solve(&mut self) -> bool {
        let (spec, mut best) = (self.spec, None::<(Vec<i128>, Values)>);
        self.for_all(
            |it| it.role == "output",
            |it| {
                if it.check() == 0 {
                    let mut worst = vec![i128::MIN; spec.objectives.len()];
                    it.for_all(
                        |it| it.role == "disturbance",
                        |it| {
                            for (worst, (word, value)) in worst.iter_mut().zip(&spec.objectives) {
                                *worst = (*worst).max(
                                    it.present(value, 0).unwrap()
                                        * if *word == "minimize" { 1 } else { -1 },
                                );
                            }
                            true
                        },
                    );
                    if best.as_ref().is_none_or(|best| worst < best.0) {
                        best = Some((worst, it.now().clone()));
                    }
                }
                true
            },
        );
        best.map(|best| *self.now() = best.1).is_some()
    }

    pub fn advance(&mut self) {
        if self.is_in_range(&["input", "state", "output"]) {
            let next = self.updated(&["state"]);
            self.ticks.push(next);
        }
    }
}
