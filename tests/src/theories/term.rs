//! Terms that know their sorts: their text, and their shrinking.

use std::fmt;

use super::signature::Sort;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Head {
    Number(i128),
    Constant(usize),
    Symbol(&'static str),
    /// An array with one element everywhere.
    Everywhere,
    /// `exists` or `forall`, and the constant whose name it takes. A second part is a pattern.
    Bind(&'static str, Sort, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub sort: Sort,
    pub head: Head,
    pub parts: Vec<Term>,
}

impl Term {
    pub fn leaf(sort: Sort, head: Head) -> Self {
        Self { sort, head, parts: Vec::new() }
    }

    pub fn apply(sort: Sort, name: &'static str, parts: Vec<Self>) -> Self {
        Self { sort, head: Head::Symbol(name), parts }
    }

    pub fn formula(name: &'static str, parts: Vec<Self>) -> Self {
        Self::apply(Sort::Bool, name, parts)
    }

    pub fn number(number: i128) -> Self {
        Self::leaf(Sort::Int, Head::Number(number))
    }

    pub fn denied(self) -> Self {
        Self::formula("not", vec![self])
    }

    /// It, and all below it.
    pub fn subterms(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.parts.iter().flat_map(Self::subterms)).collect()
    }

    /// Terms of the same sort that are one step simpler, the boldest first.
    pub fn simpler(&self) -> Vec<Self> {
        if matches!(self.head, Head::Bind(..)) && self.parts.len() > 1 {
            return vec![Self { parts: self.parts[..1].to_vec(), ..*self }];
        }
        let mut simpler: Vec<Self> =
            self.parts.iter().filter(|it| it.sort == self.sort).cloned().collect();
        if self.head == Head::Symbol("and") && self.parts.len() > 2 {
            let without = |at: usize| [&self.parts[..at], &self.parts[at + 1..]].concat();
            simpler.extend((0..self.parts.len()).map(|at| Self::formula("and", without(at))));
        } else if !self.parts.is_empty() {
            simpler.push(Self::leaf(self.sort, Head::Constant(0)));
        }
        // Peers take only values in a constant array.
        for (at, part) in self.parts.iter().enumerate().filter(|_| self.head != Head::Everywhere) {
            for replacement in part.simpler() {
                let mut term = self.clone();
                term.parts[at] = replacement;
                simpler.push(term);
            }
        }
        simpler
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.head {
            Head::Number(number @ 0..) => return write!(out, "{number}"),
            Head::Number(number) => return write!(out, "(- {})", -number),
            Head::Constant(index) => return write!(out, "{}", self.sort.constant(index)),
            Head::Symbol(name) if self.parts.is_empty() => return write!(out, "{name}"),
            Head::Symbol(name) => write!(out, "({name}")?,
            Head::Everywhere => write!(out, "((as const {})", self.sort.text())?,
            Head::Bind(name, sort, index) => {
                write!(out, "({name} (({} {}))", sort.constant(index), sort.text())?;
                if let [body, pattern] = &self.parts[..] {
                    return write!(out, " (! {body} :pattern ({pattern})))");
                }
            }
        }
        self.parts.iter().try_for_each(|part| write!(out, " {part}"))?;
        write!(out, ")")
    }
}
