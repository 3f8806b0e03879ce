//! Specifications as the tests know them, and their text. This shares nothing with the product.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Bool,
    /// Whether it is signed, and its bits.
    Int(bool, u32),
    Mode,
}

pub const MODES: [&str; 3] = ["idle", "run", "fault"];

impl Type {
    /// All that the code can store.
    pub fn ends(self) -> (i128, i128) {
        match self {
            Self::Bool => (0, 1),
            Self::Mode => (0, 255),
            Self::Int(true, bits) => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            Self::Int(false, bits) => (0, (1 << bits) - 1),
        }
    }

    pub fn in_rust(self) -> String {
        match self {
            Self::Bool => "bool".into(),
            Self::Mode => "u8".into(),
            Self::Int(is_signed, bits) => format!("{}{bits}", if is_signed { 'i' } else { 'u' }),
        }
    }

    pub fn in_c(self) -> String {
        match self {
            Self::Bool => "bool".into(),
            _ => self.in_rust().replace('i', "int").replace('u', "uint") + "_t",
        }
    }

    pub fn spell(self, value: i128) -> String {
        match self {
            Self::Bool => (value != 0).to_string(),
            Self::Mode if value < 3 => MODES[value as usize].into(),
            _ => value.to_string(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Expr {
    Literal(Type, i128),
    /// A field by its number, perhaps with an index.
    Field(usize, Option<Box<Expr>>),
    /// An index or a parameter.
    Local(usize),
    /// An operator or a function that the language has.
    Apply(&'static str, Vec<Expr>),
    /// Comparisons in a row.
    Chain(Vec<&'static str>, Vec<Expr>),
    /// The word, the index, whether the end is included, and the two ends and the body.
    Binder(&'static str, usize, bool, Vec<Expr>),
    /// An abbreviation, with its arguments.
    Use(usize, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub role: &'static str,
    pub ty: Type,
    pub range: (i128, i128),
    pub length: Option<usize>,
    pub first: i128,
    /// For an array, it is over `Local(0)`.
    pub next: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub fields: Vec<Field>,
    /// Each with its parameters.
    pub lets: Vec<(Vec<usize>, Expr)>,
    /// `require` or `keep`.
    pub rules: Vec<(&'static str, Expr)>,
    /// `minimize` or `maximize`.
    pub objectives: Vec<(&'static str, Expr)>,
}

/// Loosest first.
const LEVELS: [&str; 13] =
    ["binder", "?", "->", "||", "&&", "chain", "|", "^", "&", "<< >>", "+ -", "* / %", "! ~ neg"];

fn level(operator: &str) -> usize {
    LEVELS.iter().position(|it| it.split(' ').any(|it| it == operator)).unwrap_or(LEVELS.len())
}

impl Expr {
    /// With only the parentheses that it needs where nothing looser than `least` may stand.
    fn at(&self, least: usize) -> String {
        let list = |all: &[Self]| all.iter().map(|it| it.at(0)).collect::<Vec<_>>().join(", ");
        let (operator, text) = match self {
            Self::Literal(Type::Mode, value) => ("", format!("Mode.{}", MODES[*value as usize])),
            Self::Literal(Type::Bool, value) => ("", (*value != 0).to_string()),
            Self::Literal(_, value @ ..0) => ("neg", value.to_string()),
            Self::Literal(_, 4) => ("", "FOUR".into()),
            Self::Literal(_, value @ (5 | 6)) => ("", format!("{value:#b}")),
            Self::Literal(_, value @ 200..) => ("", format!("0x_{value:x}")),
            Self::Literal(_, value) => ("", value.to_string()),
            Self::Field(at, None) => ("", format!("f{at}")),
            Self::Field(at, Some(index)) => ("", format!("f{at}[{}]", index.at(0))),
            Self::Local(at) => ("", format!("v{at}")),
            Self::Use(at, arguments) if arguments.is_empty() => ("", format!("a{at}")),
            Self::Use(at, arguments) => ("", format!("a{at}({})", list(arguments))),
            Self::Binder(word, index, is_inclusive, parts) => {
                let dots = if *is_inclusive { "..=" } else { ".." };
                (
                    "binder",
                    format!(
                        "{word} v{index} in {}{dots}{}: {}",
                        parts[0].at(6),
                        parts[1].at(6),
                        parts[2].at(0)
                    ),
                )
            }
            Self::Chain(operators, operands) => {
                let links = operators
                    .iter()
                    .zip(&operands[1..])
                    .map(|(it, right)| format!(" {it} {}", right.at(6)));
                ("chain", operands[0].at(6) + &links.collect::<String>())
            }
            Self::Apply(operator, operands) => {
                let own = level(operator);
                let text = match (*operator, &operands[..]) {
                    _ if own == LEVELS.len() => format!("{operator}({})", list(operands)),
                    ("?", [a, b, c]) => format!("{} ? {} : {}", a.at(2), b.at(0), c.at(1)),
                    ("->", [a, b]) => format!("{} -> {}", a.at(3), b.at(2)),
                    (_, [a, b]) => format!("{} {operator} {}", a.at(own), b.at(own + 1)),
                    _ => operator.replace("neg", "-") + &operands[0].at(own),
                };
                (*operator, text)
            }
        };
        if level(operator) < least { format!("({text})") } else { text }
    }
}

impl Display for Spec {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "enum Mode {{ {} }} /* and */ const FOUR = 2 * 2;", MODES.join(", "))?;
        for (at, Field { role, ty, range, length, first, next }) in self.fields.iter().enumerate() {
            write!(
                out,
                "{role} {} f{at}",
                if *ty == Type::Mode { "Mode".into() } else { ty.in_rust() }
            )?;
            length.map_or(Ok(()), |length| write!(out, "[{length}]"))?;
            if matches!(ty, Type::Int(..)) && *range != ty.ends() {
                write!(
                    out,
                    " in {}{}",
                    range.0,
                    if at % 2 == 0 {
                        format!("..={}", range.1)
                    } else {
                        format!("..{}", range.1 + 1)
                    }
                )?;
            }
            if *role == "state" {
                write!(out, " = {}", Expr::Literal(*ty, *first).at(0))?;
            }
            writeln!(out, ";")?;
            if let Some(next) = next {
                writeln!(
                    out,
                    "next f{at}{} = {};",
                    if length.is_some() { "[v0]" } else { "" },
                    next.at(0)
                )?;
            }
        }
        for (at, (parameters, body)) in self.lets.iter().enumerate() {
            let parameters = parameters.iter().map(|&it| Expr::Local(it)).collect();
            writeln!(out, "let {} = {}; // why", Expr::Use(at, parameters).at(0), body.at(0))?;
        }
        for (at, (word, condition)) in self.rules.iter().enumerate() {
            writeln!(out, "{word} r{at}: {};", condition.at(0))?;
        }
        self.objectives
            .iter()
            .try_for_each(|(word, value)| writeln!(out, "{word} {};", value.at(0)))
    }
}
