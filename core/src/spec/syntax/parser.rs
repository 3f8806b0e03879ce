//! The grammar. A word is a keyword only where one can stand, so `state` or `sum` can be a name.

use super::hints;
use super::lexer::{parse_number, tokens};
use super::tree::{Declared, File, Id, Interval, Shape, Statement};
use crate::base::mem::{Cx, List};
use crate::spec::diagnostic::{Outcome, Reporter, fail};

/// Of parentheses, calls and the operators that group to the right.
const DEEPEST: usize = 100;

/// The operators that group to the left, loosest first.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

struct Parser<'p, 'r, 's, 'a> {
    reporter: &'p mut Reporter<'r, 's, 'a>,
    tokens: List<'a, &'s str>,
    next: usize,
    depth: usize,
    nodes: List<'a, (&'s str, Shape<'s, 'a>)>,
}

pub fn parse<'s, 'a>(cx: Cx<'a>, reporter: &mut Reporter<'_, 's, 'a>) -> Outcome<File<'s, 'a>> {
    let mut all = List::new(cx);
    for token in tokens(reporter.text) {
        cx.burn(8)?;
        all.push(token)?;
        if token == "/*" {
            break;
        }
    }
    if all.is_empty() {
        fail!(reporter, &reporter.text[..0], "the specification is empty");
    }
    let mut parser = Parser { reporter, tokens: all, next: 0, depth: 0, nodes: List::new(cx) };
    let mut statements = List::new(cx);
    while parser.next < parser.tokens.len() {
        statements.push(parser.statement()?)?;
    }
    Ok(File { statements, nodes: parser.nodes })
}

fn is_name(token: &str) -> bool {
    token.is_ascii()
        && token.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && !matches!(token, "true" | "false")
}

impl<'s, 'a> Parser<'_, '_, 's, 'a> {
    /// The token so far ahead. Past the last one it is empty.
    fn ahead(&self, steps: usize) -> &'s str {
        let last = self.tokens.last().map_or(self.reporter.text, |it| *it);
        self.tokens.get(self.next + steps).copied().unwrap_or(&last[last.len()..])
    }

    fn take(&mut self) -> &'s str {
        let token = self.ahead(0);
        self.next += 1;
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.ahead(0) == token;
        self.next += usize::from(is_there);
        is_there
    }

    /// From a token to the last one that was taken.
    fn since(&self, first: &str) -> &'s str {
        self.reporter.join(first, self.tokens[self.next - 1])
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Outcome<T> {
        let (token, before) = (self.ahead(0), self.tokens[self.next.saturating_sub(1)]);
        let help = [token, before].map(hints::for_token);
        let help = if help[0].is_empty() && is_name(before) { help[1] } else { help[0] };
        if token.is_empty() {
            fail!(self.reporter, before, "expected {wanted} after this, but the file ends");
        }
        let shown = token.escape_debug();
        // What a line lacks at its end is best shown there.
        if wanted == "`;`" && help.is_empty() && self.reporter.join(before, token).contains('\n') {
            fail!(self.reporter, before, "expected {wanted} after this, but found `{shown}`");
        }
        fail!(self.reporter, token, "expected {wanted}, but found `{shown}`"; help)
    }

    /// `wanted` is the token in backticks, and perhaps some words.
    fn expect(&mut self, wanted: &str) -> Outcome<()> {
        if self.eat(wanted.split('`').nth(1).unwrap_or(wanted)) {
            Ok(())
        } else {
            self.unexpected(wanted)
        }
    }

    fn name(&mut self, wanted: &str) -> Outcome<&'s str> {
        if is_name(self.ahead(0)) { Ok(self.take()) } else { self.unexpected(wanted) }
    }

    /// Items between commas, up to a closing mark.
    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Outcome<T>) -> Outcome<List<'a, T>> {
        let mut items = List::new(self.nodes.cx());
        loop {
            items.push(item(self)?)?;
            if !self.eat(",") || close.contains(self.ahead(0)) {
                return self.expect(close).map(|()| items);
            }
        }
    }

    fn statement(&mut self) -> Outcome<(&'s str, Statement<'s, 'a>)> {
        let word = self.take();
        let statement = match word {
            "input" | "output" | "state" | "disturbance" => self.field(word)?,
            "const" => {
                let name = self.name("a name")?;
                if is_name(self.ahead(0)) {
                    fail!(self.reporter, name, "a constant has no type"; "write it as in `const N = 12;`");
                }
                self.expect("`=`")?;
                (name, Statement::Const(self.expression()?))
            }
            "enum" => {
                let name = self.name("a name")?;
                self.expect("`{`")?;
                let values = self.list("`}`", |it| it.name("a name"))?;
                self.eat(";");
                return Ok((name, Statement::Enum(values)));
            }
            "let" => {
                let (name, none) = (self.name("a name")?, List::new(self.nodes.cx()));
                let parameters =
                    if self.eat("(") { self.list("`)`", |it| it.name("a name"))? } else { none };
                self.expect("`=`")?;
                (name, Statement::Let(parameters, self.expression()?))
            }
            "next" => {
                let (name, index) = (self.name("the name of a state or an input")?, self.index()?);
                self.expect("`=`")?;
                (name, Statement::Next { index, value: self.expression()? })
            }
            "require" | "keep" => {
                if self.ahead(1) != ":" {
                    fail!(self.reporter, word, "a `{word}` needs an ID and a colon"; "write it as in `require limit: x <= 10;`");
                }
                let name = self.name("an ID")?;
                self.next += 1;
                let condition = self.expression()?;
                (
                    name,
                    Statement::Rule { is_keep: word == "keep", condition, text: self.since(word) },
                )
            }
            "minimize" | "maximize" => (word, Statement::Objective(self.expression()?)),
            _ => {
                self.next -= 1;
                return self.unexpected("a statement, such as `input` or `require`");
            }
        };
        self.expect("`;`").map(|()| statement)
    }

    fn field(&mut self, word: &'s str) -> Outcome<(&'s str, Statement<'s, 'a>)> {
        let (ty, name) = (self.name("a type")?, self.ahead(0));
        if matches!(name, ":" | ";" | "[")
            || name == "in" && !matches!(self.ahead(1), "in" | ";" | "[" | "=")
        {
            fail!(self.reporter, ty, "expected a type and then a name"; "write it as in `input u8 level in 0..=100;`");
        }
        let (name, length) = (self.name("a name")?, self.index()?);
        if self.ahead(0) == "[" {
            fail!(self.reporter, self.ahead(0), "an array has one index"; "use one long array, as in `grid[row * COLUMNS + column]`");
        }
        let range = self.eat("in").then(|| self.interval()).transpose()?;
        let mut first = None;
        if word == "state" {
            self.expect("`=` and the first value")?;
            first = Some(self.expression()?);
        } else if self.ahead(0) == "=" {
            fail!(self.reporter, self.ahead(0), "only a state has a first value");
        }
        Ok((name, Statement::Field(Declared { word, ty, length, range, first })))
    }

    fn index(&mut self) -> Outcome<Option<Id>> {
        let index = self.eat("[").then(|| self.expression()).transpose()?;
        index.map_or(Ok(None), |index| self.expect("`]`").map(|()| Some(index)))
    }

    fn interval(&mut self) -> Outcome<Interval> {
        let low = self.nested(|it| it.chain(0))?;
        let is_inclusive = self.ahead(0) != "..";
        if !self.eat("..") {
            self.expect("`..=` or `..`")?;
        }
        Ok(Interval { low, high: self.nested(|it| it.chain(0))?, is_inclusive })
    }

    fn node(&mut self, first: &str, shape: Shape<'s, 'a>) -> Outcome<Id> {
        self.nodes.push((self.since(first), shape))?;
        Ok(self.nodes.len() - 1)
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<Id>) -> Outcome<Id> {
        if self.depth == DEEPEST {
            fail!(
                self.reporter,
                self.ahead(0),
                "this is nested too deeply: the limit is {DEEPEST} levels"
            );
        }
        self.nodes.cx().descend()?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn expression(&mut self) -> Outcome<Id> {
        self.nested(|it| {
            let (first, condition) = (it.ahead(0), it.implication()?);
            if !it.eat("?") {
                return Ok(condition);
            }
            let then = it.expression()?;
            it.expect("`:`")?;
            let otherwise = it.expression()?;
            it.node(first, Shape::Choice([condition, then, otherwise]))
        })
    }

    fn implication(&mut self) -> Outcome<Id> {
        let (first, premise) = (self.ahead(0), self.chain(0)?);
        if !self.eat("->") {
            return Ok(premise);
        }
        let conclusion = self.nested(Self::implication)?;
        self.node(first, Shape::Implies(premise, conclusion))
    }

    /// An expression whose operators are of this level or tighter.
    fn chain(&mut self, loosest: usize) -> Outcome<Id> {
        let (first, mut left) = (self.ahead(0), self.operand()?);
        while let Some(level) =
            (loosest..LEVELS.len()).find(|&it| LEVELS[it].contains(&self.ahead(0)))
        {
            let mut links = List::new(self.nodes.cx());
            while LEVELS[level].contains(&self.ahead(0)) {
                links.push((self.take(), self.chain(level + 1)?))?;
            }
            if let Some(link) = links.iter().find(|it| it.0 == "!=" && links.len() > 1) {
                fail!(self.reporter, link.0, "`!=` does not chain"; "compare each pair, and join them with `&&`");
            }
            left = self.node(first, Shape::Chain(left, links))?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Outcome<Id> {
        let first = self.take();
        let shape = match first {
            "!" | "~" | "-" => Shape::Prefix(first, self.nested(Self::operand)?),
            "(" => {
                let inner = self.expression()?;
                return self.expect("`)`").map(|()| inner);
            }
            "true" | "false" => Shape::Truth(first == "true"),
            "forall" | "exists" | "sum" if is_name(self.ahead(0)) => {
                let name = self.take();
                self.expect("`in` and a range")?;
                let range = self.interval()?;
                self.expect("`:`")?;
                Shape::Binder { word: first, name, range, body: self.expression()? }
            }
            _ if first.starts_with(|it: char| it.is_ascii_digit()) => {
                let is_octal = matches!(first.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]);
                match parse_number(first).filter(|_| !is_octal) {
                    Some(_) => Shape::Number,
                    None => {
                        fail!(self.reporter, first, "this is not a whole number that the language has"; hints::for_number(first))
                    }
                }
            }
            "." if self.ahead(0).starts_with(|it: char| it.is_ascii_digit()) => {
                fail!(self.reporter, first, "this is not a whole number"; hints::for_number(first))
            }
            _ if !is_name(first) => {
                self.next -= 1;
                return self.unexpected("a value");
            }
            _ if self.eat(".") => Shape::Member(first, self.name("a value of the enumeration")?),
            _ if self.eat("(") => Shape::Call(first, self.list("`)`", Self::expression)?),
            _ => self.index()?.map_or(Shape::Name, |index| Shape::Index(first, index)),
        };
        self.node(first, shape)
    }
}
