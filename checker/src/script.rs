//! What a script asserts at its last check.
//!
//! An assertion, a declaration or a definition that cannot be read is left out. That leaves a proof
//! less to assume, so it is sound.

use foldhash::HashSet;
use num_traits::ToPrimitive;

use crate::lexer::{Lexer, Token, show};
use crate::limits::{Res, require};
use crate::reader::Reader;
use crate::terms::{BOOL, INT, Sort, Term, UNREADABLE};

/// Commands that change no assertion. Those that start with `get-` are such too.
const IGNORED: &str =
    "set-logic set-info set-option echo minimize maximize assert-soft eval simplify apply";

pub struct Problem {
    pub assertions: HashSet<Term>,
    /// The place of the first command that was left out, and why.
    pub omission: Option<String>,
}

/// The numbers of assertions, functions and sorts outside some scopes that were opened together.
#[derive(Clone, Copy)]
struct Scopes {
    count: u64,
    sizes: [usize; 3],
}

const OUTERMOST: [usize; 3] = [0, 0, 2];

struct Script {
    assertions: Vec<Term>,
    scopes: Vec<Scopes>,
    has_global_names: bool,
    latest_sort: Sort,
}

/// How many commands there are up to the last check, or in all if there is none.
fn count_commands(lexer: &mut Lexer<'_>) -> Res<usize> {
    let (mut count, mut last_check) = (0, None);
    while !lexer.eat(Token::End) {
        lexer.open()?;
        match lexer.next()?.symbol()? {
            b"exit" => break,
            name if name.starts_with(b"check-sat") => last_check = Some(count + 1),
            _ => {}
        }
        lexer.finish_list(drop)?;
        count += 1;
    }
    Ok(last_check.unwrap_or(count))
}

/// Leaves the reader with the names that are in sight at that check.
pub fn read(reader: &mut Reader<'_>) -> Res<Problem> {
    let start = reader.lexer;
    let count = count_commands(&mut reader.lexer)?;
    reader.lexer = start;
    let (assertions, scopes) = (Vec::new(), Vec::new());
    let mut script = Script { assertions, scopes, has_global_names: false, latest_sort: INT };
    let mut omission = None;
    for at in 1..=count {
        reader.lexer.open()?;
        let (name, start) = (reader.symbol()?, reader.lexer);
        let Err(cause) = script.run(reader, name, at == count) else { continue };
        if name != b"assert" && !name.starts_with(b"declare-") && !name.starts_with(b"define-") {
            return Err(cause);
        }
        omission.get_or_insert_with(|| format!("{}: {cause}", reader.lexer.place()));
        reader.forget_locals();
        reader.lexer = start;
        // Whatever the name meant before, nothing may use it now.
        if let (false, Ok(own)) = (name == b"assert", start.clone().next()?.symbol()) {
            match name.ends_with(b"-sort") {
                true => reader.sorts.bind(own, UNREADABLE),
                false => reader.functions.bind(own, usize::MAX),
            }
        }
        reader.lexer.finish_list(drop)?;
    }
    reader.is_script = false;
    Ok(Problem { assertions: script.assertions.into_iter().collect(), omission })
}

fn formula(reader: &mut Reader<'_>) -> Res<Term> {
    let term = reader.term()?;
    require(reader.terms.sort(term) == BOOL, "expected a formula").map(|()| term)
}

fn scope_count(reader: &mut Reader<'_>) -> Res<u64> {
    if reader.lexer.eat(Token::Close) {
        return Ok(1);
    }
    let count = reader.lexer.next()?.numeral()?.to_u64().ok_or("too many scopes")?;
    reader.lexer.close().map(|()| count)
}

impl Script {
    fn return_to(&mut self, reader: &mut Reader<'_>, [assertions, functions, sorts]: [usize; 3]) {
        self.assertions.truncate(assertions);
        if !self.has_global_names {
            reader.functions.truncate(functions);
            reader.sorts.truncate(sorts);
        }
    }

    fn run(&mut self, reader: &mut Reader<'_>, name: &[u8], is_last: bool) -> Res<()> {
        match name {
            b"assert" => {
                let asserted = formula(reader)?;
                return reader.lexer.close().map(|()| self.assertions.push(asserted));
            }
            b"declare-fun" | b"declare-const" => return reader.declare(name == b"declare-fun"),
            b"define-fun" | b"define-const" => return reader.define(name == b"define-fun"),
            b"declare-sort" => {
                self.latest_sort += 1;
                let name = reader.symbol()?;
                reader.sorts.bind(name, self.latest_sort);
                reader.lexer.eat(Token::Word(b"0"));
            }
            b"define-sort" => {
                let name = reader.symbol()?;
                let is_plain = reader.list(Reader::symbol)?.is_empty();
                require(is_plain, "refused: sorts with parameters are not supported")?;
                let sort = reader.sort()?;
                reader.sorts.bind(name, sort);
            }
            b"push" => {
                let sizes = [self.assertions.len(), reader.functions.len(), reader.sorts.len()];
                return scope_count(reader).map(|count| self.scopes.push(Scopes { count, sizes }));
            }
            b"pop" => {
                let mut left = scope_count(reader)?;
                while left > 0 {
                    let Scopes { count, sizes } = self.scopes.pop().ok_or("no scope is open")?;
                    self.return_to(reader, sizes);
                    self.scopes
                        .extend((count > left).then(|| Scopes { count: count - left, sizes }));
                    left = left.saturating_sub(count);
                }
                return Ok(());
            }
            b"reset" | b"reset-assertions" => {
                self.has_global_names &= name != b"reset";
                self.scopes.clear();
                self.return_to(reader, OUTERMOST);
            }
            b"set-option" if reader.lexer.eat(Token::Word(b":global-declarations")) => {
                self.has_global_names = reader.symbol()? == b"true";
            }
            b"check-sat-assuming" if is_last => self.assertions.extend(reader.list(formula)?),
            b"check-sat" if is_last => {
                return reader.rest(formula).map(|assumed| self.assertions.extend(assumed));
            }
            _ if name.starts_with(b"get-")
                || name.starts_with(b"check-sat")
                || IGNORED.split(' ').any(|it| it.as_bytes() == name) =>
            {
                return reader.lexer.finish_list(drop);
            }
            _ => return Err(format!("refused: the command `{}` is not supported", show(name))),
        }
        reader.lexer.close()
    }
}
