//! Reading sorts and terms, in a script or in a proof.

use foldhash::HashMap;

use crate::lexer::{Lexer, Token, show};
use crate::limits::{Res, deeper, require};
use crate::terms::{BOOL, BUILT_IN, Function, Head, INT, Sort, Term, Terms, UNREADABLE};

/// Names in sight. A later one hides an earlier one, until it is forgotten.
pub struct Names<'t, T> {
    latest: HashMap<&'t [u8], usize>,
    /// Each with the place of the one that it hides.
    stack: Vec<(&'t [u8], T, Option<usize>)>,
}

impl<'t, T> Names<'t, T> {
    pub fn new() -> Self {
        Self { latest: HashMap::default(), stack: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn get(&self, name: &[u8]) -> Option<&T> {
        self.latest.get(name).map(|&at| &self.stack[at].1)
    }

    pub fn bind(&mut self, name: &'t [u8], value: T) {
        let hidden = self.latest.insert(name, self.stack.len());
        self.stack.push((name, value, hidden));
    }

    pub fn truncate(&mut self, len: usize) {
        for (name, _, hidden) in self.stack.drain(len.min(self.stack.len())..).rev() {
            match hidden {
                Some(at) => self.latest.insert(name, at),
                None => self.latest.remove(name),
            };
        }
    }
}

pub struct Reader<'t> {
    pub lexer: Lexer<'t>,
    pub terms: Terms,
    pub sorts: Names<'t, Sort>,
    pub functions: Names<'t, usize>,
    /// From `let`, and bound variables.
    pub locals: Names<'t, Term>,
    /// For each bound variable in sight or hidden, how many outer ones have its name.
    twins: Names<'t, usize>,
    /// Only there does `:named` define its name.
    pub is_script: bool,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        let mut sorts = Names::new();
        sorts.bind(b"Bool", BOOL);
        sorts.bind(b"Int", INT);
        Self {
            lexer: Lexer::new(text),
            terms: Terms::default(),
            sorts,
            functions: Names::new(),
            locals: Names::new(),
            twins: Names::new(),
            is_script: true,
        }
    }

    pub fn symbol(&mut self) -> Res<&'t [u8]> {
        self.lexer.next()?.symbol()
    }

    pub fn sort(&mut self) -> Res<Sort> {
        let name = self.symbol().map_err(|_| "refused: this sort is not supported")?;
        let sort = self.sorts.get(name).copied().filter(|&sort| sort != UNREADABLE);
        sort.ok_or_else(|| format!("refused: the sort `{}` is not supported", show(name)))
    }

    /// Items up to a closing parenthesis, which is taken too.
    pub fn rest<T>(&mut self, mut item: impl FnMut(&mut Self) -> Res<T>) -> Res<Vec<T>> {
        let mut items = Vec::new();
        while !self.lexer.eat(Token::Close) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Res<T>) -> Res<Vec<T>> {
        self.lexer.open()?;
        self.rest(item)
    }

    /// `(name item)`.
    pub fn pair<T>(&mut self, item: impl FnOnce(&mut Self) -> Res<T>) -> Res<(&'t [u8], T)> {
        self.lexer.open()?;
        let pair = (self.symbol()?, item(self)?);
        self.lexer.close().map(|()| pair)
    }

    /// The bindings of a `let`. The caller forgets them.
    pub fn bind_terms(&mut self) -> Res<()> {
        for (name, term) in self.list(|it| it.pair(Self::term))? {
            self.terms.meter.charge(96)?;
            self.locals.bind(name, term);
        }
        Ok(())
    }

    pub fn add_function(&mut self, name: &'t [u8], function: Function) -> Res<()> {
        if self.functions.get(name).is_some() {
            return Err(format!("`{}` is declared twice", show(name)));
        }
        self.functions.bind(name, self.terms.functions.len());
        self.terms.functions.push(function);
        Ok(())
    }

    /// What follows `declare-fun`, or `declare-const` if it `has_domain` not.
    pub fn declare(&mut self, has_domain: bool) -> Res<()> {
        let name = self.symbol()?;
        let domain = if has_domain { self.list(Self::sort)? } else { Vec::new() };
        let range = self.sort()?;
        self.add_function(name, Function { domain, range, definition: None })?;
        self.lexer.close()
    }

    /// What follows `define-fun` or `define-const`. A proof may leave out the sort.
    pub fn define(&mut self, has_domain: bool) -> Res<()> {
        let name = self.symbol()?;
        let vars = if has_domain { self.list(|it| it.pair(Self::sort))? } else { Vec::new() };
        let before = self.lexer;
        let stated = self.sort().inspect_err(|_| self.lexer = before).ok();
        let (parameters, body) = self.under(&vars)?;
        let range = self.terms.sort(body);
        require(stated.is_none_or(|sort| sort == range), "the body has the wrong sort")?;
        let domain = vars.iter().map(|var| var.1).collect();
        self.add_function(name, Function { domain, range, definition: Some((parameters, body)) })?;
        self.lexer.close()
    }

    /// A term in the scope of new variables. One that hides another of its name is a twin of it,
    /// so that a `let` from outside cannot be captured.
    fn under(&mut self, vars: &[(&'t [u8], Sort)]) -> Res<(Vec<Term>, Term)> {
        let (locals, twins) = (self.locals.len(), self.twins.len());
        let mut bound = Vec::new();
        for (at, &(name, sort)) in vars.iter().enumerate() {
            require(vars[..at].iter().all(|it| it.0 != name), "a variable is bound twice")?;
            let twin = self.twins.get(name).map_or(0, |outer| outer + 1);
            bound.push(self.terms.make(Head::Variable { name: name.into(), sort, twin }, &[])?);
            self.twins.bind(name, twin);
            self.locals.bind(name, bound[at]);
        }
        let mut body = self.term()?;
        self.locals.truncate(locals);
        self.twins.truncate(twins);
        self.terms.lower_twins(&mut bound, &mut body)?;
        Ok((bound, body))
    }

    fn head(&self, name: &[u8]) -> Res<Head> {
        let declared = self.functions.get(name).map(|&at| Head::Function(at));
        let built_in =
            || BUILT_IN.iter().find(|it| it.as_bytes() == name).map(|it| Head::BuiltIn(it));
        declared.or_else(built_in).ok_or_else(|| format!("`{}` is not known", show(name)))
    }

    pub fn term(&mut self) -> Res<Term> {
        match self.lexer.next()? {
            Token::Open => deeper(|| self.compound()),
            token @ Token::Word([b'0'..=b'9', ..]) => self.terms.number(token.numeral()?),
            token => {
                let name = token.symbol().map_err(|_| "expected a term")?;
                match self.locals.get(name) {
                    Some(&term) => Ok(term),
                    None => self.terms.make(self.head(name)?, &[]),
                }
            }
        }
    }

    fn compound(&mut self) -> Res<Term> {
        let head = match self.lexer.next()? {
            Token::Word(b"let") => {
                let outer = self.locals.len();
                self.bind_terms()?;
                let body = self.term()?;
                self.locals.truncate(outer);
                return self.lexer.close().map(|()| body);
            }
            Token::Word(b"forall") => return self.binder("forall"),
            Token::Word(b"exists") => return self.binder("exists"),
            Token::Word(b"choose") if self.is_choice() => return self.binder("choose"),
            Token::Word(b"!") => {
                let term = self.term()?;
                return self.annotate(term);
            }
            Token::Open => {
                let is_known = (self.symbol()?, self.symbol()?) == (b"_", b"divisible");
                require(is_known, "refused: this indexed function is not supported")?;
                let divisor = self.lexer.next()?.numeral()?;
                self.lexer.close().map(|()| Head::Divisible(divisor))?
            }
            token => {
                require(self.locals.get(token.symbol()?).is_none(), "a variable is applied")?;
                self.head(token.symbol()?)?
            }
        };
        let args = self.rest(Self::term)?;
        self.terms.make(head, &args)
    }

    /// Whether a sorted variable comes next, in a proof. A script may have a function `choose`.
    fn is_choice(&self) -> bool {
        let mut ahead = self.lexer;
        let [open, _, sort] = [(); 3].map(|()| ahead.next().unwrap_or(Token::End));
        let is_sort = sort.symbol().is_ok_and(|name| self.sorts.get(name).is_some());
        !self.is_script && open == Token::Open && is_sort
    }

    /// After a failure inside a term.
    pub fn forget_locals(&mut self) {
        self.locals.truncate(0);
        self.twins.truncate(0);
    }

    fn binder(&mut self, kind: &'static str) -> Res<Term> {
        let vars = match kind {
            "choose" => vec![self.pair(Self::sort)?],
            _ => self.list(|it| it.pair(Self::sort))?,
        };
        let (mut args, body) = self.under(&vars)?;
        args.push(body);
        self.lexer.close()?;
        self.terms.make(Head::Binder(kind), &args)
    }

    /// Reads attributes, and the parenthesis after them.
    pub fn annotate(&mut self, term: Term) -> Res<Term> {
        let mut tokens = Vec::new();
        self.lexer.finish_list(|token| tokens.push(token))?;
        let mut text: Vec<u8> = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            text.extend(match token {
                Token::Word(word) | Token::Quoted(word) | Token::String(word) => *word,
                Token::Open => b"(",
                Token::Close | Token::End => b")",
            });
            text.push(b' ');
            let is_label = at > 0 && tokens[at - 1] == Token::Word(b":named");
            if is_label && self.is_script && self.terms.free(term).is_empty() {
                let (range, definition) = (self.terms.sort(term), Some((Vec::new(), term)));
                let function = Function { domain: Vec::new(), range, definition };
                self.add_function(token.symbol()?, function)?;
            }
        }
        self.terms.make(Head::Annotated(text.into()), &[term])
    }
}
