//! Random specifications, with every construct.

use super::tree::Expr::{self, Apply, Binder, Chain, Literal, Local, Use};
use super::tree::{Field, Spec, Type};
use crate::dice::Dice;

const INT: Type = Type::Int(true, 64);

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// All constructs, over wide and narrow types.
    Any,
    /// Outputs with many values, in the shapes that are solved without trying them all.
    Settings,
    /// A small plant, with `keep`.
    Shield,
    /// Few values, and nothing is guarded on purpose.
    Unguarded,
}

pub fn number(value: i128) -> Expr {
    Literal(INT, value)
}

pub fn apply<const N: usize>(operator: &'static str, operands: [Expr; N]) -> Expr {
    Apply(operator, operands.into())
}

fn compare(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Chain(vec![operator], vec![left, right])
}

fn clamp(value: Expr, (low, high): (i128, i128)) -> Expr {
    apply("max", [number(low), apply("min", [value, number(high)])])
}

struct Maker {
    dice: Dice,
    family: Family,
    spec: Spec,
    /// The roles of the fields that may be read.
    roles: &'static [&'static str],
    /// Indices, from 0 to at most 3, and parameters, with the bits of their values.
    locals: Vec<(usize, u32)>,
    names: usize,
    /// Of each abbreviation: its type, and the bits of its value.
    lets: Vec<(Type, u32)>,
}

const KNOWN: &[&str] = &["input", "state", "output"];
const ALL: &[&str] = &["input", "state", "output", "disturbance"];

impl Maker {
    fn chance(&mut self, in_ten: i128) -> bool {
        self.dice.between(0, 9) < in_ten
    }

    /// `most` bounds the number of values, if there is one.
    fn declare(&mut self, role: &'static str, most: Option<i128>, length: Option<usize>) -> usize {
        let ty = match self.dice.between(0, 9) {
            0 if self.family != Family::Settings => Type::Bool,
            1 if self.family != Family::Settings => Type::Mode,
            _ => Type::Int(self.chance(5), self.dice.pick(&[8, 8, 16, 16, 32, 32, 64])),
        };
        let (least, greatest) = ty.ends();
        let range = match ty {
            Type::Mode => (0, 2),
            Type::Int(..) if most.is_some() || self.chance(6) => {
                let count = match most {
                    Some(most) => most - self.dice.between(0, most / 2),
                    None => self.dice.pick(&[4, 20, 100, 3000]),
                };
                let near = self.dice.pick(&[0, 0, 1, 5, -count / 2, -count]);
                let low = if self.family == Family::Any && self.chance(1) {
                    self.dice.pick(&[least, greatest - count + 1])
                } else {
                    near
                }
                .max(least);
                (low, (low + count - 1).min(greatest))
            }
            _ => (least, greatest),
        };
        let first = if role == "state" { self.dice.pick(&[range.0, range.1]) } else { 0 };
        self.spec.fields.push(Field { role, ty, range, length, first, next: None });
        self.spec.fields.len() - 1
    }

    fn read(&mut self, ty: Type, bits: u32, depth: u32) -> Option<Expr> {
        let is_fit = |it: &Field| {
            let is_same = it.ty == ty || matches!((it.ty, ty), (Type::Int(..), Type::Int(..)));
            is_same
                && self.roles.contains(&it.role)
                && it.range.0.abs().max(it.range.1) >> bits.min(100) == 0
        };
        let fields: Vec<_> =
            (0..self.spec.fields.len()).filter(|&at| is_fit(&self.spec.fields[at])).collect();
        let at = (!fields.is_empty()).then(|| self.dice.pick(&fields))?;
        let Some(length) = self.spec.fields[at].length.map(|it| it as i128) else {
            return Some(Expr::Field(at, None));
        };
        let indices: Vec<_> =
            self.locals.iter().filter(|it| it.1 == 2).map(|it| Local(it.0)).collect();
        let index = match self.dice.between(0, 9) {
            _ if self.family == Family::Unguarded && self.chance(3) => self.int(0, 8),
            0..=7 if !indices.is_empty() && length == 4 => self.dice.pick(&indices),
            0..7 if !indices.is_empty() => apply("%", [self.dice.pick(&indices), number(length)]),
            9 if depth > 0 => clamp(self.int(depth - 1, 64), (0, length - 1)),
            _ => number(self.dice.between(0, length - 1)),
        };
        Some(Expr::Field(at, Some(index.into())))
    }

    fn without_disturbances(&mut self, make: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (roles, locals) = (self.roles, self.locals.clone());
        self.roles = &roles[..roles.len().min(KNOWN.len())];
        self.locals.retain(|it| it.1 == 2 || roles != ALL);
        let made = make(self);
        (self.roles, self.locals) = (roles, locals);
        made
    }

    fn binder(&mut self, word: &'static str, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (name, is_inclusive) = (self.names, self.chance(4));
        self.names += 1;
        let end = if self.chance(2) {
            clamp(self.int(0, 64), (0, 3))
        } else {
            number(self.dice.pick(&[0, 2, 3, 3, 3]) + i128::from(!is_inclusive))
        };
        self.locals.push((name, 2));
        let parts = vec![number(self.dice.pick(&[0, 0, 0, 1])), end, body(self)];
        self.locals.pop();
        Binder(word, name, is_inclusive, parts)
    }

    fn abbreviation(&mut self, ty: Type, bits: u32, depth: u32) -> Option<Expr> {
        let at = (0..self.lets.len()).rfind(|&at| {
            self.lets[at].0 == ty && self.lets[at].1 <= bits && self.roles.len() >= KNOWN.len()
        })?;
        let count = self.spec.lets[at].0.len();
        Some(Use(
            at,
            (0..count).map(|_| self.without_disturbances(|it| it.int(depth, 16))).collect(),
        ))
    }

    fn has_past(&self) -> bool {
        self.family == Family::Any
    }

    /// Its absolute value has at most so many bits.
    fn int(&mut self, depth: u32, bits: u32) -> Expr {
        let (below, less) = (depth.saturating_sub(1), bits.saturating_sub(3));
        let choice = if depth == 0 || bits < 8 {
            self.dice.between(-5, 0)
        } else {
            self.dice.between(-1, 17)
        };
        let made = match choice {
            ..-1 => self.read(INT, bits, depth),
            -1 => self
                .locals
                .last()
                .filter(|it| it.1 <= bits)
                .map(|it| Local(it.0))
                .or_else(|| self.read(INT, bits, depth)),
            1..4 => Some(apply(
                self.dice.pick(&["+", "-"]),
                [self.int(below, less), self.int(below, less)],
            )),
            4 | 5 => {
                let share = self.dice.pick(&[bits / 2, bits / 2, 4, bits * 2 / 3]);
                Some(apply("*", [self.int(below, share), self.int(below, bits - share)]))
            }
            6 | 7 => {
                let (operator, dividend, divisor) =
                    (self.dice.pick(&["/", "%"]), self.int(below, bits), self.int(below, bits));
                Some(match self.dice.between(0, 3) {
                    0 | 1 => apply(
                        operator,
                        [dividend, number(self.dice.pick(&[2, 3, 4, 7, 10, -3, -8, 1000]))],
                    ),
                    _ if self.family == Family::Unguarded => apply(operator, [dividend, divisor]),
                    2 => apply(
                        operator,
                        [dividend, apply("+", [apply("abs", [divisor]), number(1)])],
                    ),
                    _ => apply(
                        "?",
                        [
                            compare(divisor.clone(), "==", number(0)),
                            number(1),
                            apply(operator, [dividend, divisor]),
                        ],
                    ),
                })
            }
            8 => Some(apply(self.dice.pick(&["neg", "~", "abs"]), [self.int(below, less)])),
            9 => Some(apply(
                self.dice.pick(&["min", "max"]),
                [self.int(below, bits), self.int(below, bits)],
            )),
            10 => Some(apply(
                self.dice.pick(&["&", "|", "^"]),
                [self.int(below, less), self.int(0, less)],
            )),
            11 => {
                let count = self
                    .locals
                    .last()
                    .filter(|it| it.1 == 2)
                    .map_or(number(self.dice.between(0, 3)), |it| Local(it.0));
                Some(apply(self.dice.pick(&["<<", ">>"]), [self.int(below, less), count]))
            }
            12 => {
                Some(apply("?", [self.bool(below), self.int(below, bits), self.int(below, bits)]))
            }
            13 => Some(self.binder("sum", |it| it.int(below, less))),
            14 if self.has_past() => {
                Some(self.without_disturbances(|it| {
                    apply("prev", [it.int(below, bits), it.int(0, bits)])
                }))
            }
            15 if self.has_past() => Some(self.without_disturbances(|it| {
                apply("total", [it.int(below, less), number(it.dice.between(1, 5))])
            })),
            16 => self.abbreviation(INT, bits, below),
            _ => None,
        };
        let large = [9, 9, 9, 9, 300, 70_000, 1 << 40];
        let most = if self.family == Family::Any { self.dice.pick(&large) } else { 6 }
            .min((1 << bits.min(50)) - 1);
        made.unwrap_or_else(|| {
            number(
                self.dice.between(-(most / 3).min(1 << 29), most.min(1 << 30))
                    << if most > 1 << 39 { 9 } else { 0 },
            )
        })
    }

    fn mode(&mut self, depth: u32) -> Expr {
        let made = match self.dice.between(0, 5) {
            0 if depth > 0 => Some(apply("?", [self.bool(depth - 1), self.mode(0), self.mode(0)])),
            1 if depth > 0 && self.has_past() => {
                Some(self.without_disturbances(|it| apply("prev", [it.mode(0), it.mode(0)])))
            }
            2 => None,
            _ => self.read(Type::Mode, 8, depth),
        };
        made.unwrap_or_else(|| Literal(Type::Mode, self.dice.between(0, 2)))
    }

    fn bool(&mut self, depth: u32) -> Expr {
        let below = depth.saturating_sub(1);
        let made = match if depth == 0 {
            self.dice.between(-4, 0)
        } else {
            self.dice.between(-4, 13)
        } {
            0 => self.read(Type::Bool, 1, depth),
            1..4 => Some(apply(
                self.dice.pick(&["&&", "||", "->"]),
                [self.bool(below), self.bool(below)],
            )),
            4 => Some(apply("!", [self.bool(below)])),
            5 => Some(compare(self.bool(below), self.dice.pick(&["==", "!="]), self.bool(below))),
            6 => Some(compare(self.mode(depth), self.dice.pick(&["==", "!="]), self.mode(below))),
            7 => Some(apply("?", [self.bool(below), self.bool(below), self.bool(below)])),
            8 | 9 => {
                let word = self.dice.pick(&["forall", "exists"]);
                Some(self.binder(word, |it| it.bool(below)))
            }
            10 => self.abbreviation(Type::Bool, 1, below),
            11.. if self.has_past() => Some(self.without_disturbances(|it| {
                match it.dice.pick(&["prev", "since", "once", "held", "within"]) {
                    "once" => apply("once", [it.bool(below)]),
                    word @ ("prev" | "since") => apply(word, [it.bool(below), it.bool(0)]),
                    word => apply(word, [it.bool(below), number(it.dice.between(1, 4))]),
                }
            })),
            -4 => Some(Chain(
                vec![self.dice.pick(&["<", "<=", ">="]), "<="],
                (0..3).map(|_| self.int(below, 124)).collect(),
            )),
            _ => None,
        };
        made.unwrap_or_else(|| {
            compare(
                self.int(depth, 124),
                self.dice.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.int(below, 124),
            )
        })
    }

    fn of_type(&mut self, ty: Type, depth: u32) -> Expr {
        match ty {
            Type::Bool => self.bool(depth),
            Type::Mode => self.mode(depth),
            _ => self.int(depth, 124),
        }
    }

    fn add_update(&mut self, at: usize) {
        let Field { ty, range, length, .. } = self.spec.fields[at];
        self.locals = length.iter().map(|_| (0, 2)).collect();
        let next = self.of_type(ty, 2);
        let is_bare =
            !matches!(ty, Type::Int(..)) || self.family == Family::Unguarded && self.chance(3);
        self.spec.fields[at].next = Some(if is_bare { next } else { clamp(next, range) });
        self.locals.clear();
    }

    fn add_abbreviation(&mut self) {
        let (ty, parameters) = (
            self.dice.pick(&[Type::Bool, INT]),
            self.names..self.names + self.dice.between(0, 2) as usize,
        );
        (self.names, self.locals) =
            (parameters.end, parameters.clone().map(|it| (it, 16)).collect());
        let body = if ty == INT { self.int(2, 40) } else { self.bool(2) };
        self.locals.clear();
        self.lets.push((ty, if ty == INT { 40 } else { 1 }));
        self.spec.lets.push((parameters.collect(), body));
    }

    fn general(&mut self) {
        let most = (self.family == Family::Unguarded).then_some(5);
        for _ in 0..self.dice.between(1, if most.is_some() { 2 } else { 4 }) {
            let length = self
                .chance(4)
                .then(|| if most.is_some() { 2 } else { self.dice.pick(&[1, 3, 4, 4]) });
            self.declare("input", most, length);
        }
        for (role, most, longest) in [
            ("output", Some(6), 2),
            ("output", Some(5), 1),
            ("disturbance", Some(5), 2),
            ("state", most, 4),
        ] {
            if self.chance(5) && (self.family == Family::Any || self.spec.fields.len() < 3) {
                let length = (self.family == Family::Any && self.chance(2)).then_some(longest);
                self.declare(role, most, length);
            }
        }
        (0..self.dice.between(0, 2)).for_each(|_| self.add_abbreviation());
        if let Some(at) = self.spec.fields.iter().position(|it| it.role == "state") {
            self.add_update(at);
        }
        self.roles = ALL;
        for _ in 0..self.dice.between(1, 3) {
            let condition = self.bool(3);
            self.spec.rules.push(("require", condition));
        }
        while self.spec.fields.iter().any(|it| it.role == "output") && self.chance(5) {
            let objective = (self.dice.pick(&["minimize", "maximize"]), self.int(2, 124));
            self.spec.objectives.push(objective);
        }
    }

    fn field(&mut self, roles: &'static [&'static str]) -> Expr {
        let before = std::mem::replace(&mut self.roles, roles);
        let field = self.read(INT, 40, 0).unwrap_or(number(3));
        self.roles = before;
        field
    }

    /// A sum of outputs, some times an input or each other, against an input.
    fn imbalance(&mut self) -> Expr {
        let mut sum = apply("neg", [self.field(&["input"])]);
        for _ in 0..self.dice.between(1, 3) {
            let (output, factor) =
                (self.field(&["output"]), number(self.dice.pick(&[1, 1, 1, -1, 2, 3, -5, 7])));
            let summand = match self.dice.between(0, 15) {
                0 | 1 => apply("*", [output, self.field(&["input", "disturbance"])]),
                2 => apply("*", [output, self.field(&["output"])]),
                3 => {
                    apply(self.dice.pick(&["/", "%"]), [output, number(self.dice.pick(&[2, 3, 8]))])
                }
                4 => apply("/", [number(900), apply("max", [output, number(1)])]),
                5 => apply(self.dice.pick(&["min", "max"]), [output, self.field(&["input"])]),
                6 => self.field(&["disturbance"]),
                _ => output,
            };
            sum = apply("+", [sum, apply("*", [factor, summand])]);
        }
        sum
    }

    fn settings(&mut self) {
        (0..self.dice.between(1, 3)).for_each(|_| _ = self.declare("input", Some(120), None));
        let sizes: &[i128] =
            self.dice.pick(&[&[900][..], &[200], &[12, 120], &[40, 40], &[5, 6, 40], &[7]]);
        let length = (sizes == [7]).then_some(3);
        sizes.iter().for_each(|&most| _ = self.declare("output", Some(most), length));
        if self.chance(3) {
            self.declare("disturbance", Some(6), None);
        }
        let over_all = |it: &mut Self, word, make: &dyn Fn(&mut Self) -> Expr| {
            it.locals = length.iter().map(|_| (1, 2)).collect();
            let body = make(it);
            if length.is_some() {
                Binder(word, 1, false, vec![number(0), number(3), body])
            } else {
                body
            }
        };
        for _ in 0..self.dice.between(1, 3) {
            let condition = over_all(self, "forall", &|it| match (
                it.dice.between(0, 9),
                number(it.dice.between(0, 30)),
            ) {
                (0, _) => compare(it.imbalance(), "==", number(0)),
                (1, _) => compare(
                    apply("%", [it.imbalance(), number(it.dice.pick(&[2, 4, 6]))]),
                    "==",
                    number(0),
                ),
                (2, slack) => {
                    compare(apply("abs", [it.imbalance()]), it.dice.pick(&["<=", "<=", ">"]), slack)
                }
                (3, slack) => apply(
                    "||",
                    [compare(it.imbalance(), "<", slack), compare(it.imbalance(), "==", number(1))],
                ),
                (4, _) => compare(
                    apply(
                        "%",
                        [it.field(&["output"]), apply("max", [it.field(&["input"]), number(1)])],
                    ),
                    "==",
                    number(0),
                ),
                (_, slack) => {
                    compare(it.imbalance(), it.dice.pick(&["<=", ">=", "<", "!="]), slack)
                }
            });
            self.spec.rules.push(("require", condition));
        }
        for _ in 0..self.dice.between(0, 2) {
            let value =
                over_all(self, "sum", &|it| match (it.dice.between(0, 5), it.imbalance()) {
                    (0 | 1, sum) => apply("abs", [sum]),
                    (2, sum) => apply("*", [sum.clone(), sum]),
                    (3, sum) => apply("+", [apply("abs", [sum]), apply("abs", [it.imbalance()])]),
                    (_, sum) => sum,
                });
            self.spec
                .objectives
                .push((self.dice.pick(&["minimize", "minimize", "maximize"]), value));
        }
    }

    fn shield(&mut self) {
        let mut add = |role, range| {
            self.spec.fields.push(Field {
                role,
                ty: Type::Int(true, 16),
                range,
                length: None,
                first: 0,
                next: None,
            });
            Expr::Field(self.spec.fields.len() - 1, None)
        };
        let (length, reach, noise) =
            (self.dice.between(15, 40), self.dice.between(1, 3), self.dice.between(0, 1));
        let (place, speed) =
            (add("input", (0, length)), add("input", (-3, self.dice.between(2, 4))));
        let (push, slope, wish) =
            (add("output", (-reach, reach)), add("disturbance", (-noise, 0)), add("input", (0, 1)));
        let (pull, gap) = (
            self.dice.pick(&[wish.clone(), number(0), number(0)]),
            number(self.dice.between(3, 12)),
        );
        let step = self.dice.pick(&[
            push.clone(),
            number(0),
            apply("*", [push.clone(), wish.clone()]),
            slope.clone(),
        ]);
        let speed_or =
            self.dice.pick(&[speed.clone(), speed.clone(), apply("/", [speed.clone(), number(2)])]);
        self.spec.fields[0].next =
            Some(apply("+", [apply("+", [place.clone(), speed.clone()]), step]));
        self.spec.fields[1].next =
            Some(apply("+", [apply("+", [speed_or, push.clone()]), apply("-", [slope, pull])]));
        self.spec.rules.push((
            "keep",
            Chain(vec!["<=", "<"], vec![number(2), place.clone(), number(length - 1)]),
        ));
        match self.dice.between(0, 4) {
            0 => self.spec.rules.push(("keep", compare(place, "!=", gap))),
            1 => self.spec.rules.push((
                "require",
                apply("->", [compare(place, "<", gap), compare(push.clone(), "<", number(2))]),
            )),
            2 => {
                let is_hard = compare(apply("abs", [push.clone()]), "==", number(reach));
                self.spec.fields.push(Field {
                    role: "state",
                    ty: Type::Bool,
                    range: (0, 1),
                    length: None,
                    first: 0,
                    next: Some(is_hard.clone()),
                });
                self.spec
                    .rules
                    .push(("require", apply("!", [apply("&&", [Expr::Field(5, None), is_hard])])));
            }
            _ => {}
        }
        self.spec.objectives.push(("minimize", apply("abs", [apply("-", [push, wish])])));
    }
}

pub fn generate(family: Family, seed: u64) -> Spec {
    let (dice, spec) = (Dice::new(seed), Spec::default());
    let mut maker =
        Maker { dice, family, spec, roles: KNOWN, locals: vec![], names: 1, lets: vec![] };
    match family {
        Family::Any | Family::Unguarded => maker.general(),
        Family::Settings => maker.settings(),
        Family::Shield => maker.shield(),
    }
    maker.spec
}
