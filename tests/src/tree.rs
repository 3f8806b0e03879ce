//! Formulas as plain trees: their text, their value by the letter of SMT-LIB, and their shrinking.
//!
//! Integers are named `x0`, `x1`, ... and Booleans `b0`, `b1`, ... All are declared as constants,
//! and binders reuse the names, so every subtree is a term of its own.

use std::fmt;

/// How many variables there are of each sort.
pub const INTS: usize = 8;
pub const BOOLS: usize = 3;

/// Values of the integers, then of the Booleans as 0 or 1.
pub type Point = [i128; INTS + BOOLS];

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Number(i128),
    /// A place in a [`Point`].
    Var(usize),
    Apply(&'static str, Vec<Tree>),
    /// `(_ divisible k)` or `(_ iand k)`.
    Indexed(&'static str, i128, Vec<Tree>),
    /// `exists` or `forall`.
    Bind(&'static str, usize, Box<Tree>),
    /// Both bindings take effect at once.
    Let([usize; 2], Box<[Tree; 3]>),
}

use Tree::*;

fn sort_of(var: usize) -> &'static str {
    if var < INTS { "Int" } else { "Bool" }
}

/// Declares every variable.
pub fn declarations() -> String {
    (0..INTS + BOOLS).map(|var| format!("(declare-const {} {})", Var(var), sort_of(var))).collect()
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number(number @ 0..) => return write!(out, "{number}"),
            Number(number) => write!(out, "(- {}", -number)?,
            Var(var @ 0..INTS) => return write!(out, "x{var}"),
            Var(var) => return write!(out, "b{}", var - INTS),
            Apply(head, parts) if parts.is_empty() => return write!(out, "{head}"),
            Apply(head, _) => write!(out, "({head}")?,
            Indexed(head, index, _) => write!(out, "((_ {head} {index})")?,
            Bind(head, var, _) => write!(out, "({head} (({} {}))", Var(*var), sort_of(*var))?,
            Let([a, b], parts) => {
                let [first, second, body] = &**parts;
                return write!(out, "(let (({} {first}) ({} {second})) {body})", Var(*a), Var(*b));
            }
        }
        self.parts().iter().try_for_each(|part| write!(out, " {part}"))?;
        write!(out, ")")
    }
}

impl Tree {
    pub fn parts(&self) -> &[Self] {
        match self {
            Number(_) | Var(_) => &[],
            Apply(_, parts) | Indexed(_, _, parts) => parts,
            Bind(_, _, body) => std::slice::from_ref(body),
            Let(_, parts) => &parts[..],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Number(_) | Var(_) => &mut [],
            Apply(_, parts) | Indexed(_, _, parts) => parts,
            Bind(_, _, body) => std::slice::from_mut(body),
            Let(_, parts) => &mut parts[..],
        }
    }

    pub fn is_formula(&self) -> bool {
        match self {
            Number(_) => false,
            Var(var) => *var >= INTS,
            Apply("ite", _) | Let(..) => self.parts()[2].is_formula(),
            Apply(head, _) | Indexed(head, ..) => !matches!(
                *head,
                "+" | "-"
                    | "*"
                    | "div"
                    | "mod"
                    | "abs"
                    | "iand"
                    | "int.and"
                    | "int.or"
                    | "int.xor"
                    | "int.not"
            ),
            Bind(..) => true,
        }
    }

    /// The value at a point, if quantified integers range from `-radius` to `radius`.
    pub fn value(&self, point: &Point, radius: i128) -> i128 {
        let values =
            || self.parts().iter().map(|part| part.value(point, radius)).collect::<Vec<_>>();
        match self {
            Number(number) => *number,
            Var(var) => point[*var],
            Apply(head, _) => apply(head, &values()),
            Indexed("divisible", index, _) => (values()[0] % index == 0).into(),
            Indexed(_, index, _) => apply("int.and", &values()).rem_euclid(1 << index),
            Bind(head, var, body) => {
                let mut inner = *point;
                let mut truths =
                    (if *var < INTS { -radius..=radius } else { 0..=1 }).map(|value| {
                        inner[*var] = value;
                        body.value(&inner, radius) == 1
                    });
                (if *head == "exists" { truths.any(|it| it) } else { truths.all(|it| it) }).into()
            }
            Let(vars, parts) => {
                let mut inner = *point;
                for (var, part) in vars.iter().zip(&parts[..]) {
                    inner[*var] = part.value(point, radius);
                }
                parts[2].value(&inner, radius)
            }
        }
    }

    /// Trees of the same sort that are one step simpler, the boldest first.
    pub fn simpler(&self) -> Vec<Self> {
        let alike = self.parts().iter().filter(|part| part.is_formula() == self.is_formula());
        let mut simpler: Vec<Self> = alike.cloned().collect();
        match self {
            Number(number) if number.abs() > 1 => simpler.extend([1, number / 2].map(Number)),
            Apply(head @ ("and" | "or" | "+"), parts) if parts.len() > 2 => {
                let without = |at: usize| Apply(head, [&parts[..at], &parts[at + 1..]].concat());
                simpler.extend((0..parts.len()).map(without));
            }
            _ if self.parts().is_empty() => {}
            _ if self.is_formula() => simpler.extend(["true", "false"].map(|it| Apply(it, vec![]))),
            _ => simpler.push(Number(1)),
        }
        for (at, part) in self.parts().iter().enumerate() {
            for replacement in part.simpler() {
                let mut tree = self.clone();
                tree.parts_mut()[at] = replacement;
                simpler.push(tree);
            }
        }
        simpler
    }
}

fn apply(head: &str, values: &[i128]) -> i128 {
    let fold = |step: fn(i128, i128) -> i128| values[1..].iter().copied().fold(values[0], step);
    let chain = |holds: fn(&i128, &i128) -> bool| values.is_sorted_by(holds).into();
    match (head, values) {
        ("true", _) => 1,
        ("false", _) => 0,
        ("not", [only]) => 1 - only,
        ("and" | "int.and", _) => fold(|a, b| a & b),
        ("or" | "int.or", _) => fold(|a, b| a | b),
        ("xor" | "int.xor", _) => fold(|a, b| a ^ b),
        ("=>", [premises @ .., last]) => premises.iter().rfold(*last, |rest, it| rest | (1 - it)),
        ("ite", &[condition, then, otherwise]) => [otherwise, then][condition as usize],
        ("=", _) => chain(i128::eq),
        ("<", _) => chain(i128::lt),
        ("<=", _) => chain(i128::le),
        (">", _) => chain(i128::gt),
        (">=", _) => chain(i128::ge),
        ("distinct", _) => (0..values.len()).all(|at| !values[..at].contains(&values[at])).into(),
        ("+", _) => fold(|a, b| a + b),
        ("-", [only]) => -only,
        ("-", _) => fold(|a, b| a - b),
        ("*", _) => fold(|a, b| a * b),
        ("div", _) => fold(i128::div_euclid),
        ("mod", _) => fold(i128::rem_euclid),
        ("abs", [only]) => only.abs(),
        ("int.not", [only]) => !only,
        ("int.ispow2", &[only]) => (only > 0 && only.count_ones() == 1).into(),
        _ => panic!("no such operator: {head}"),
    }
}
