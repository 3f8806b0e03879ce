//! Sorts: built in, declared, defined, and those of other theories when they are abstracted.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Pool};
use crate::base::num::Int;
use crate::formula::{Expr, Head, Op, Type};
use crate::smtlib::environment::Meaning;
use crate::smtlib::failure::{Failure, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::reader::Reader;

/// The widest bit-vector, and the most parameters of a sort.
pub const WIDEST: u32 = 1 << 30;
pub const MOST_PARAMETERS: u32 = 1 << 10;

impl<'a> Reader<'_, '_, 'a> {
    pub fn sort(&mut self) -> Read<Type> {
        let token = self.lexer.next()?;
        self.sort_term(token, None)
    }

    pub fn sort_term(&mut self, token: Token, parameters: Option<&Pool<'a, u8>>) -> Read<Type> {
        let cx = self.core.cx();
        cx.descend()?;
        let (at, is_applied) = (self.lexer.at, self.lexer.head(token, "a sort")?);
        let is_array = self.lexer.text() == b"Array" && self.named_sort().is_none();
        let (arity, generic) = match parameters.and_then(|it| it.find(self.lexer.text())) {
            Some(parameter) => (0, self.core.store.parameter_type(parameter)?),
            None if self.lexer.text() == b"_" && is_applied && self.abstracts() => {
                return self.indexed_sort();
            }
            None => self.named_sort().map_or_else(|| self.built_in_sort(), Ok)?,
        };
        let mut args = List::new(cx);
        while is_applied && let Some(token) = self.lexer.item()? {
            args.push(self.sort_term(token, parameters)?.0)?;
        }
        if is_array && arity == 2 && args.len() > 2 {
            let element = args.pop().ok_or(Stop::Internal)?;
            let index = self.core.store.index_type(&args)?;
            return Ok(self.core.store.array_type(index, Type(element))?);
        }
        if args.len() != arity as usize || is_applied && args.is_empty() {
            // The older form of `declare-datatypes` leaves out the parameters of its own sorts.
            if !is_applied
                && parameters.is_some_and(|it| it.len() == arity as usize)
                && self.is_being_declared(generic)
            {
                return Ok(generic);
            }
            return Err(self.lexer.fail_at(at, "this sort has the wrong number of arguments", &[]));
        }
        let ty = self.core.store.specialize(generic, &args)?;
        self.core.store.note_sort(ty)?;
        Ok(self.usual_name(ty)?)
    }

    /// Sequences of characters are strings, and regular expressions over those are `RegLan`.
    pub fn usual_name(&mut self, ty: Type) -> Res<Type> {
        let first = self.core.store.args(ty.0).first();
        match (self.foreign_name(ty), first.map(|&it| self.foreign_name(Type(it)))) {
            (b"Seq", Some(b"Unicode")) => self.foreign_type(b"String", &[]),
            (b"RegEx", Some(b"String")) => self.foreign_type(b"RegLan", &[]),
            _ => Ok(ty),
        }
    }

    fn is_being_declared(&self, ty: Type) -> bool {
        let name = self.core.store.type_name(ty);
        name.is_some_and(|name| {
            self.core.store.op(name) == Some(Op::DatatypeName) && name.index() >= self.first_new
        })
    }

    /// Whether the sorts and operators of other theories are read as uninterpreted.
    pub fn abstracts(&self) -> bool {
        self.core.options.abstracts && !self.environment.is_linear
    }

    /// The arity of the sort that the latest token names, and that sort over parameters.
    fn built_in_sort(&mut self) -> Read<(u32, Type)> {
        let is_abstract = self.abstracts();
        Ok(match self.lexer.text() {
            b"Array" if !self.environment.is_linear => {
                let store = &mut self.core.store;
                let (index, element) = (store.parameter_type(0)?, store.parameter_type(1)?);
                (2, store.array_type(index, element)?)
            }
            b"List" if !self.environment.is_linear => (1, self.core.store.generic_list()?),
            name @ (b"Real" | b"String" | b"RegLan" | b"RoundingMode" | b"Unicode" | b"Seq"
            | b"RegEx" | b"FiniteSet")
                if is_abstract =>
            {
                let name = heapless::Vec::<u8, 12>::from_slice(name).unwrap_or_default();
                if !matches!(&name[..], b"Seq" | b"RegEx" | b"FiniteSet") {
                    return Ok((0, self.foreign_type(&name, &[])?));
                }
                let element = self.core.store.parameter_type(0)?;
                (1, self.foreign_type(&name, &[element.0])?)
            }
            b"StringSequence" if is_abstract => (0, self.foreign_type(b"String", &[])?),
            // As z3 has it.
            b"Set" if !self.environment.is_linear => {
                let element = self.core.store.parameter_type(0)?;
                (1, self.core.store.array_type(element, Type::BOOL)?)
            }
            b"Float16" if is_abstract => (0, self.sized_type(b"FloatingPoint", &[5, 11])?),
            b"Float32" if is_abstract => (0, self.sized_type(b"FloatingPoint", &[8, 24])?),
            b"Float64" if is_abstract => (0, self.sized_type(b"FloatingPoint", &[11, 53])?),
            b"Float128" if is_abstract => (0, self.sized_type(b"FloatingPoint", &[15, 113])?),
            _ => return Err(self.unknown_sort()),
        })
    }

    /// The rest of `(_ BitVec n)` or `(_ FloatingPoint e s)`.
    fn indexed_sort(&mut self) -> Read<Type> {
        self.lexer.name()?;
        let (name, count): (&[u8], usize) = match self.lexer.text() {
            b"BitVec" | b"bv" => (b"BitVec", 1),
            b"FiniteField" => (b"FiniteField", 1),
            b"FloatingPoint" => (b"FloatingPoint", 2),
            _ => return Err(self.lexer.fail("unknown indexed sort `$`")),
        };
        let mut sizes = [0; 2];
        for size in &mut sizes[..count] {
            let token = self.lexer.next()?;
            *size = self.lexer.count(token, WIDEST)?.into();
        }
        self.lexer.close()?;
        Ok(self.sized_type(name, &sizes[..count])?)
    }

    pub fn foreign_type(&mut self, name: &[u8], args: &[Expr]) -> Res<Type> {
        let name =
            self.core.store.intern_named(Head::new(Op::ForeignName, Type::INT), &[], name)?;
        self.core.store.named_type(name, args)
    }

    pub fn sized_type(&mut self, name: &[u8], sizes: &[i64]) -> Res<Type> {
        let (cx, mut args) = (self.core.cx(), List::new(self.core.cx()));
        for &size in sizes {
            args.push(self.core.store.number(&Int::from_i64(size, cx)?)?.into())?;
        }
        self.foreign_type(name, &args)
    }

    #[cold]
    fn unknown_sort(&mut self) -> Failure {
        let kind: &[u8] = match self.lexer.text() {
            b"Real" => b"the sort `Real` is not supported: no reals",
            b"Array" | b"Set" => b"arrays are not supported here",
            b"_" => b"bit-vectors and other indexed sorts are not supported",
            b"String" | b"RegLan" | b"RegEx" | b"Seq" | b"Unicode" => {
                b"strings and sequences are not supported"
            }
            b"Float16" | b"Float32" | b"Float64" | b"Float128" | b"RoundingMode" => {
                b"floating point is not supported"
            }
            _ => return self.misspelt_sort(&[b"Int", b"Bool", b"Array"]),
        };
        let template = match self.environment.is_linear {
            true => "%, only Int and Bool",
            false => "%; the option :abstract reads it as uninterpreted",
        };
        self.lexer.fail_at(self.lexer.at, template, &[kind])
    }

    /// Reads the rest of `declare-sort`.
    pub fn declare_sort(&mut self) -> Read<()> {
        self.lexer.name()?;
        let name = self.new_sort_name()?;
        let arity = self.lexer.item()?.map(|it| self.lexer.last_count(it, MOST_PARAMETERS));
        let arity = arity.transpose()?.unwrap_or(0);
        Ok(self.name_sort(name, Op::SortName, arity).map(drop)?)
    }

    /// Makes a new sort, and returns it over its parameters.
    pub fn name_sort(&mut self, name: List<'a, u8>, op: Op, arity: u32) -> Res<Type> {
        let (store, mut args) = (&mut self.core.store, List::new(name.cx()));
        let symbol = store.fresh_symbol(Head::indexed(op, arity, Type::INT), &[], &name)?;
        for index in 0..arity {
            args.push(store.parameter_type(index)?.0)?;
        }
        let result = store.named_type(symbol, &args)?;
        self.define(name, Meaning::Sort { arity, result }).map(|()| result)
    }
}
