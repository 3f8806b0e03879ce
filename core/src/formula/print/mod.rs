//! Expressions as SMT-LIB text, on one line.
//!
//! A compound that is used twice is named by a `let` at the start of the innermost quantifier
//! around its uses, so no variable escapes its binder. Made-up names start with more question
//! marks than any given name does.

#[cfg(feature = "theories")]
mod applied;
mod pieces;
mod spell;
mod tokens;

use pieces::Piece;
pub use tokens::{is_symbol_byte, push_number, push_symbol};

use super::{Expr, Node, Sort, Store, Var};
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort, with_new};
use crate::base::num::Int;

/// The name of each variable that has one.
pub type Names<'f, 'n> = &'f dyn Fn(Var) -> Option<&'n [u8]>;

/// A node's `let` name, and the node with the polarity that the name stands for.
type Labels<'a> = Table<'a, Expr, (u32, Expr)>;

with_new! {
    pub fn new(store: &'p Store<'a>, names: Names<'p, 'n>, text: &'p mut List<'a, u8>) in store.cx();
    struct Printer<'p, 'n, 'a> {
        store: &'p Store<'a> = store,
        names: Names<'p, 'n> = names,
        text: &'p mut List<'a, u8> = text,
        question_marks: usize = 0,
        /// More than any given name so far starts with.
        enough_marks: usize = 1,
        /// What is still to be written, last piece first.
        pending: List<'a, Piece<'a>>,
        /// One table for each open quantifier, and one outside them all.
        labels: List<'a, Labels<'a>>,
        label_count: u32 = 0,
        /// Variables with no name, in order of appearance.
        unnamed: Table<'a, Var, ()>,
    }
}

impl<'a> Store<'a> {
    /// Appends the expression to `text`.
    pub fn print(&self, expr: Expr, names: Names<'_, '_>, text: &mut List<'a, u8>) -> Res<()> {
        self.print_piece(Piece::Scope(expr), names, text)
    }

    #[cfg(feature = "theories")]
    pub fn print_type(&self, ty: super::Type, text: &mut List<'a, u8>) -> Res<()> {
        self.print_piece(Piece::Type(ty), &|_| None, text)
    }

    fn print_piece(
        &self,
        whole: Piece<'a>,
        names: Names<'_, '_>,
        text: &mut List<'a, u8>,
    ) -> Res<()> {
        let (cx, length) = (self.cx(), text.len());
        let mut printer = Printer::new(self, names, text);
        // If a given name turns out to start as the made-up ones do, all is written once more.
        while printer.question_marks < printer.enough_marks {
            (printer.question_marks, printer.label_count) = (printer.enough_marks, 0);
            printer.text.truncate(length);
            printer.pending.push(whole.clone())?;
            while let Some(piece) = printer.pending.pop() {
                cx.burn(2)?;
                let start = printer.pending.len();
                printer.write(piece)?;
                printer.pending[start..].reverse();
            }
        }
        Ok(())
    }
}

impl<'a> Printer<'_, '_, 'a> {
    /// Writes the piece, or pushes its parts in reading order.
    fn write(&mut self, piece: Piece<'a>) -> Res<()> {
        match piece {
            Piece::Text(text) => self.text.extend_from_slice(text.as_bytes()),
            Piece::Number(number) => push_number(self.text, &number),
            Piece::Var(var) => self.write_var(var),
            Piece::Label(number) => self.write_made_up(b't', number as usize),
            Piece::Spelt(expr) => self.store.spell(expr, &mut self.pending),
            Piece::Expr(expr) => match self.labels.last().and_then(|it| it.get(&expr.node())) {
                None => self.store.spell(expr, &mut self.pending),
                Some(&(number, named)) if named == expr => self.pending.push(Piece::Label(number)),
                Some(&(number, _)) => spell::negation(Piece::Label(number), &mut self.pending),
            },
            Piece::Scope(body) => self.open_scope(body),
            #[cfg(feature = "theories")]
            Piece::Bare(expr) => {
                self.labels.push(Table::new(self.store.cx()))?;
                self.pending.extend([Piece::Expr(expr), Piece::EndOfScope])
            }
            #[cfg(feature = "theories")]
            Piece::Name(symbol) => match self.store.op(symbol) {
                Some(super::Op::ForeignFunction) => {
                    self.text.extend_from_slice(self.store.name(symbol))
                }
                _ => self.write_given(self.store.name(symbol)),
            },
            #[cfg(feature = "theories")]
            Piece::Type(ty) => self.store.spell_type(ty, &mut self.pending),
            Piece::EndOfScope => {
                let lets = self.labels.pop().map_or(0, |labels| labels.len());
                self.text.resize(self.text.len() + lets, b')')
            }
        }
    }

    fn write_var(&mut self, var: Var) -> Res<()> {
        if let Some(name) = (self.names)(var) {
            #[cfg(feature = "theories")]
            if self.store.is_ambiguous(name)? {
                self.text.extend_from_slice(b"(as ")?;
                let ty = Piece::Type(self.store.type_of(var));
                self.pending.extend([pieces::SPACE, ty, Piece::Text(")")])?;
            }
            return self.write_given(name);
        }
        let at = self.unnamed.intern(var)?;
        self.write_made_up(if self.store.sort(var) == Sort::Bool { b'b' } else { b'x' }, at + 1)
    }

    fn write_given(&mut self, name: &[u8]) -> Res<()> {
        let marks = name.iter().take_while(|&&byte| byte == b'?').count();
        self.enough_marks = self.enough_marks.max(marks + 1);
        push_symbol(self.text, name)
    }

    fn write_made_up(&mut self, letter: u8, number: usize) -> Res<()> {
        self.text.resize(self.text.len() + self.question_marks, b'?')?;
        self.text.push(letter)?;
        push_number(self.text, &Int::from_i64(number as i64, self.text.cx())?)
    }

    fn open_scope(&mut self, body: Expr) -> Res<()> {
        let mut labels = Table::new(self.store.cx());
        for &shared in &self.shared_in(body)? {
            self.label_count += 1;
            labels.add(shared.node(), (self.label_count, shared))?;
            self.pending.extend_from_slice(&[
                Piece::Text("(let (("),
                Piece::Label(self.label_count),
                Piece::Text(" "),
                Piece::Spelt(shared),
                Piece::Text(")) "),
            ])?;
        }
        self.labels.push(labels)?;
        self.pending.extend_from_slice(&[Piece::Expr(body), Piece::EndOfScope])
    }

    /// What would be written twice outside the quantifiers of `body`, children first.
    fn shared_in(&self, body: Expr) -> Res<List<'a, Expr>> {
        let cx = self.store.cx();
        let (mut uses, mut shared) = (Table::new(cx), List::new(cx));
        let mut pieces = List::collect(cx, [Piece::Expr(body)])?;
        while let Some(piece) = pieces.pop() {
            cx.burn(1)?;
            let Piece::Expr(expr) = piece else { continue };
            if self.is_short(expr) {
                #[cfg(feature = "theories")]
                if self.store.has(expr, super::Features::THEORY) && !self.store.is_var(expr)
                    || self.store.makes_tuple(expr)
                {
                    // Its leaves may be long.
                    self.store.spell(expr, &mut pieces)?;
                }
                continue;
            }
            #[cfg(feature = "theories")]
            if expr != expr.node() && self.store.head(expr).is_some() {
                pieces.push(Piece::Expr(expr.node()))?;
                continue;
            }
            let count = uses.entry(expr.node(), 0u32)?;
            *count += 1;
            match *count {
                1 => self.store.spell(expr, &mut pieces)?,
                2 => shared.push(expr)?,
                _ => {}
            }
        }
        sort(&mut shared);
        Ok(shared)
    }

    /// Whether it reads better repeated than named.
    fn is_short(&self, expr: Expr) -> bool {
        let store = self.store;
        let term = match *store.node(expr) {
            #[cfg(feature = "theories")]
            Node::Var(_) if !store.args(expr).is_empty() => return store.makes_tuple(expr),
            Node::True | Node::Var(_) => return true,
            Node::Atom(ref atom) => atom.form,
            Node::Div { dividend, .. } | Node::Mod { dividend, .. } => dividend,
            Node::Sum { .. } => expr.term(),
            _ => return false,
        };
        store.monomials(term).enumerate().all(|(at, it)| at < 3 && store.is_var(it.leaf))
    }
}
