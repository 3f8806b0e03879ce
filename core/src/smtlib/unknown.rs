//! Messages for what cannot stand in a term: other theories, and misspelt names.

use super::command::Command;
use super::environment::Meaning;
use super::failure::Failure;
use super::lexer::Token;
use super::near::suggest;
use super::operator::Operator;
use super::reader::Reader;
use super::words::is_among;

const REAL: &str = "`$` is a real number; reals are not supported, only Int and Bool";

/// How other languages spell an operator, and what that is here.
const SPELLINGS: &str = "!= <> /= ~= =/= !== neq ne:distinct,== === <=> <==> <-> eq xnor:=,\
    =<:<=,-> ==> -->:=>,&&:and,%:mod,//:div,&:int.and,~:int.not,>>:(div a 2^k),<<:(* a 2^k),\
    nand:(not (and a b)),nor:(not (or a b))";

pub fn is_decimal(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    digits.first().is_some_and(u8::is_ascii_digit)
        && digits.iter().filter(|byte| !byte.is_ascii_digit()).eq(b".")
}

impl Reader<'_, '_, '_> {
    #[cold]
    pub fn unknown_literal(&mut self, token: Token) -> Failure {
        match (token, self.lexer.text()) {
            (Token::String, _) => self.lexer.fail("strings are not supported"),
            (Token::OtherLiteral, text) if is_decimal(text) => self.lexer.fail(REAL),
            (Token::OtherLiteral, [b'#', b'x' | b'b', ..]) => {
                self.lexer.fail("`$` is a bit-vector; bit-vectors are not supported")
            }
            (Token::OtherLiteral, _) => self.lexer.fail("`$` is neither a numeral nor a name"),
            _ => self.lexer.unexpected(token, "a term"),
        }
    }

    #[cold]
    pub fn unknown_constant(&mut self) -> Failure {
        if self.is_callable() || Operator::named(self.lexer.text()).is_some() {
            return self.lexer.fail("`$` needs arguments");
        }
        if is_decimal(self.lexer.text()) {
            return self.lexer.fail(REAL);
        }
        self.lexer.fail("unknown constant `$`");
        let constants = &self.core.constants;
        let declared = (0..constants.vars().len()).map(|at| constants.name_at(at));
        let defined = self.environment.definitions.iter().filter(|it| !it.is_sort());
        let mut names = (self.locals.visible_names().chain(declared))
            .chain(defined.map(|it| &it.name[..]))
            .chain([&b"true"[..], b"false"]);
        suggest(self.lexer, &mut names)
    }

    #[cold]
    pub fn unknown_function(&mut self, token: Token) -> Failure {
        let name = self.lexer.text();
        let is_constant = self.locals.find(name).is_some()
            || self.definition().is_some()
            || matches!(self.core.constants.find(name), Ok(Some(_)))
            || matches!(name, b"true" | b"false");
        let template = match name {
            _ if is_constant => "`$` is a constant, and takes no arguments",
            _ if token == Token::Symbol && Command::named(name).is_some() => {
                return self.lexer.overrun();
            }
            b"/" => "`/` divides reals, which are not supported; `div` divides integers",
            b"to_real" | b"to_int" | b"is_int" => "`$` works on reals, which are not supported",
            b"select" | b"store" | b"lambda" => "`$` works on arrays, which are not supported",
            #[cfg(feature = "compat")]
            b"**" => "`$` is not supported; `^` takes a constant exponent",
            #[cfg(not(feature = "compat"))]
            b"^" | b"**" => "`$` is non-linear, and not supported",
            b"_" => "indexed constants, such as bit-vectors, are not supported",
            b"divisible" | b"iand" => "`$` needs an index, as in `((_ $ 8) ...)`",
            [b'b', b'v', ..] => "`$` works on bit-vectors, which are not supported",
            _ => {
                let mut rows = SPELLINGS.split(',').filter_map(|row| row.split_once(':'));
                let row = rows.find(|row| is_among(row.0, name));
                if let Some((_, meant)) = row {
                    let template = "unknown function `$`; did you mean `%`?";
                    return self.lexer.fail_at(self.lexer.at, template, &[meant.as_bytes()]);
                }
                self.lexer.fail("unknown function `$`");
                let definitions = self.environment.definitions.iter();
                let functions = definitions.filter(|it| {
                    !matches!(
                        it.meaning,
                        Meaning::Term(_) | Meaning::Label { .. } | Meaning::Sort { .. }
                    )
                });
                let mut names = (functions.map(|it| &it.name[..]))
                    .chain(Operator::WORDS.iter().copied())
                    .chain([&b"let"[..], b"forall", b"exists"]);
                return suggest(self.lexer, &mut names);
            }
        };
        self.lexer.fail(template)
    }
}
