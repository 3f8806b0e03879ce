//! Well-sorted terms, each made once, so that equal terms have equal numbers. `let` is gone.

use std::rc::Rc;

use foldhash::HashMap;
use num_bigint::BigInt;
use num_traits::Signed;

use crate::limits::{Meter, Res, deeper, require};

pub type Term = u32;
pub type Sort = u32;
pub const BOOL: Sort = 0;
pub const INT: Sort = 1;
pub const UNREADABLE: Sort = Sort::MAX;

pub const BUILT_IN: [&str; 20] = [
    "true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite", "+", "-", "*", "div",
    "mod", "abs", "<=", "<", ">=", ">",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Number(BigInt),
    BuiltIn(&'static str),
    Divisible(BigInt),
    /// By its place among the functions.
    Function(usize),
    /// `twin` tells it from an outer variable of the same name that is in use.
    Variable {
        name: Rc<[u8]>,
        sort: Sort,
        twin: usize,
    },
    /// `forall`, `exists` or `choose`. The arguments are the variables, and then the body.
    Binder(&'static str),
    /// With the text of the attributes.
    Annotated(Rc<[u8]>),
}

pub struct Function {
    pub domain: Vec<Sort>,
    pub range: Sort,
    /// The parameters and the body.
    pub definition: Option<(Vec<Term>, Term)>,
}

struct Node {
    head: Head,
    args: Rc<[Term]>,
    sort: Sort,
    /// Sorted.
    free: Rc<[Term]>,
}

#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    known: HashMap<(Head, Rc<[Term]>), Term>,
    pub functions: Vec<Function>,
    pub meter: Meter,
}

impl Terms {
    pub fn head(&self, term: Term) -> &Head {
        &self.nodes[term as usize].head
    }

    pub fn args(&self, term: Term) -> Rc<[Term]> {
        self.nodes[term as usize].args.clone()
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term as usize].sort
    }

    pub fn free(&self, term: Term) -> &[Term] {
        &self.nodes[term as usize].free
    }

    /// The arguments, if the term applies this built-in function.
    pub fn args_of(&self, name: &'static str, term: Term) -> Option<Rc<[Term]>> {
        (*self.head(term) == Head::BuiltIn(name)).then(|| self.args(term))
    }

    pub fn number(&mut self, value: impl Into<BigInt>) -> Res<Term> {
        self.make(Head::Number(value.into()), &[])
    }

    pub fn apply(&mut self, name: &'static str, args: &[Term]) -> Res<Term> {
        self.make(Head::BuiltIn(name), args)
    }

    pub fn make(&mut self, head: Head, args: &[Term]) -> Res<Term> {
        // `(- 5)` is how a negative number is spelt.
        if let (Head::BuiltIn("-"), &[only]) = (&head, args)
            && let Head::Number(value) = self.head(only)
            && value.is_positive()
        {
            return self.number(-value);
        }
        let key = (head, Rc::<[Term]>::from(args));
        if let Some(&term) = self.known.get(&key) {
            return Ok(term);
        }
        let sort = self.result_sort(&key.0, args).ok_or("the term is not well sorted")?;
        let term = self.nodes.len() as Term;
        let mut free: Vec<Term> = Vec::new();
        for &arg in args {
            self.meter.charge(4 + 4 * self.free(arg).len())?;
            free.extend(self.free(arg));
        }
        match &key.0 {
            Head::Variable { .. } => free.push(term),
            Head::Binder(_) => free.retain(|var| !args[..args.len() - 1].contains(var)),
            Head::Number(value) => self.meter.charge(value.bits() as usize / 4)?,
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        self.meter.charge(256)?;
        self.nodes.push(Node { head: key.0.clone(), args: key.1.clone(), sort, free: free.into() });
        self.known.insert(key, term);
        Ok(term)
    }

    fn result_sort(&self, head: &Head, args: &[Term]) -> Option<Sort> {
        let sorts: Vec<Sort> = args.iter().map(|&arg| self.sort(arg)).collect();
        let all = |sort: Sort| sorts.iter().all(|&it| it == sort);
        match (head, &sorts[..]) {
            (Head::Number(_), []) => Some(INT),
            (Head::Variable { sort, .. }, []) | (Head::Annotated(_), [sort]) => Some(*sort),
            (Head::Divisible(divisor), [INT]) if divisor.is_positive() => Some(BOOL),
            (Head::Binder("choose"), [sort, BOOL]) => Some(*sort),
            (Head::Binder("forall" | "exists"), [_, .., BOOL]) => Some(BOOL),
            (Head::Function(at), _) => {
                self.functions.get(*at).filter(|it| it.domain == sorts).map(|it| it.range)
            }
            (Head::BuiltIn(name), _) => match (*name, &sorts[..]) {
                ("true" | "false", []) | ("not", [BOOL]) => Some(BOOL),
                ("and" | "or", _) | ("=>" | "xor", [_, _, ..]) if all(BOOL) => Some(BOOL),
                ("=" | "distinct", [sort, _, ..]) if all(*sort) => Some(BOOL),
                ("ite", [BOOL, then, otherwise]) if then == otherwise => Some(*then),
                ("+" | "-" | "*", [_, ..]) | ("div", [_, _, ..]) if all(INT) => Some(INT),
                ("mod", [INT, INT]) | ("abs", [INT]) => Some(INT),
                ("<=" | "<" | ">=" | ">", [_, _, ..]) if all(INT) => Some(BOOL),
                _ => None,
            },
            _ => None,
        }
    }

    /// Replaces free variables, all at once. No binder in `term` may capture a value.
    pub fn substitute(&mut self, term: Term, vars: &[Term], values: &[Term]) -> Res<Term> {
        require(vars.len() == values.len(), "the number of terms is wrong")?;
        let mut pairs: HashMap<Term, Term> = HashMap::default();
        for (&var, &value) in vars.iter().zip(values) {
            require(self.sort(var) == self.sort(value), "a term has the wrong sort")?;
            pairs.insert(var, value);
        }
        self.replace(term, &pairs, &mut pairs.clone())
    }

    fn replace(
        &mut self,
        term: Term,
        pairs: &HashMap<Term, Term>,
        done: &mut HashMap<Term, Term>,
    ) -> Res<Term> {
        if let Some(&image) = done.get(&term) {
            return Ok(image);
        }
        if !self.free(term).iter().any(|var| pairs.contains_key(var)) {
            return Ok(term);
        }
        self.meter.charge(16)?;
        let (head, mut args) = (self.head(term).clone(), self.args(term).to_vec());
        if let (Head::Binder(_), [bound @ .., body]) = (&head, &mut args[..])
            && bound.iter().any(|var| pairs.contains_key(var))
        {
            let mut visible = pairs.clone();
            visible.retain(|var, _| !bound.contains(var));
            self.meter.charge(32 * visible.len())?;
            *body = deeper(|| self.replace(*body, &visible, &mut visible.clone()))?;
        } else {
            for arg in &mut args {
                *arg = deeper(|| self.replace(*arg, pairs, done))?;
            }
        }
        if let (Head::Binder(_), [bound @ .., body]) = (&head, &mut args[..]) {
            self.lower_twins(bound, body)?;
        }
        let image = self.make(head, &args)?;
        done.insert(term, image);
        Ok(image)
    }

    /// Gives each bound variable the first twin after those of its namesakes that are free in the
    /// body, so that terms which are written alike are equal. Nothing is captured: a twin only
    /// falls, and an inner binder in which the variable is free has a later one.
    pub fn lower_twins(&mut self, bound: &mut [Term], body: &mut Term) -> Res<()> {
        for var in bound {
            let Head::Variable { name, sort, twin: own @ 1.. } = self.head(*var).clone() else {
                continue;
            };
            let after = |&other: &Term| match self.head(other) {
                Head::Variable { name: its, twin, .. } if other != *var && *its == name => twin + 1,
                _ => 0,
            };
            let twin = self.free(*body).iter().map(after).max().unwrap_or(0);
            if twin < own {
                let lower = self.make(Head::Variable { name, sort, twin }, &[])?;
                *body = self.substitute(*body, &[*var], &[lower])?;
                *var = lower;
            }
        }
        Ok(())
    }

    /// For messages: the outer levels of a term.
    pub fn sketch(&self, term: Term, depth: usize) -> String {
        let head = match self.head(term) {
            Head::Number(value) if value.bits() < 256 => value.to_string(),
            Head::BuiltIn(name) | Head::Binder(name) => (*name).to_owned(),
            _ => "_".to_owned(),
        };
        let args = self.args(term);
        match (args.len(), depth) {
            (0, _) => head,
            (1..=4, 1..) => {
                let args: Vec<String> = args.iter().map(|&it| self.sketch(it, depth - 1)).collect();
                format!("({head} {})", args.join(" "))
            }
            _ => format!("({head} ...)"),
        }
    }
}
