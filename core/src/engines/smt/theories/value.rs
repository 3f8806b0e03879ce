//! Values of every sort. They carry no sort, and hold no node but the symbols of datatypes, so they
//! outlive a check.
//!
//! Each is stored once, so equal values are equal handles, unless one is *loose*: it is or holds an
//! array that a term gives. Of loose indices that turn out equal, the last in an array counts.

use super::code::{Code, Codes};
use super::trie::{EMPTY, LOOSE, Map, Maps};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Pool, Table, sort_long};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Head, Heights, Op, Store, Type};

pub use super::trie::is_loose;

/// A place in the pool, which may be marked as loose, or a small integer. No value has both of the
/// top bits.
pub type Value = u32;
pub const FALSE: Value = 0;
pub const TRUE: Value = 1;
/// Integers of less than this size are in their handles, around that of zero.
const SMALL: i64 = 1 << 29;
const ZERO: i64 = 5 << 29;

const BOOLEAN: u32 = 0;
const NUMBER: u32 = 1;
const ELEMENT: u32 = 2;
const CONSTRUCTED: u32 = 3;
const ARRAY: u32 = 4;
const LAMBDA: u32 = 5;

/// A sort has more values than were asked for.
const TOO_MANY: Stop = Stop::Unsupported;

/// What an array or a function has where it has no entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Background {
    /// Of an array that is not loose, its commonest element.
    Constant(Value),
    /// Over the indices or the arguments.
    Term(Code),
}

pub enum Shape<'v> {
    Boolean(bool),
    Number,
    Element(u32),
    Constructed(Expr, &'v [Value]),
    Array(Background, Map),
}

/// Indices with their elements.
pub type Entries<'a> = List<'a, [Value; 2]>;
type Known<'f> = &'f dyn Fn(Type, Value) -> Option<Expr>;

/// How many elements each declared sort has.
pub struct Sizes<'a>(pub Table<'a, Type, u32>);

impl Sizes<'_> {
    pub fn of(&self, ty: Type) -> u32 {
        self.0.get(&ty).copied().unwrap_or(1)
    }
}

pub struct Values<'a> {
    cx: Cx<'a>,
    pool: Pool<'a, u32>,
    numbers: Table<'a, Int<'a>, ()>,
    maps: Maps<'a>,
    words: List<'a, u32>,
    pub codes: Codes<'a>,
    pub sizes: Sizes<'a>,
}

impl<'a> Values<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let mut pool = Pool::new(cx);
        pool.intern(&[BOOLEAN, FALSE])?;
        pool.intern(&[BOOLEAN, TRUE])?;
        let (numbers, maps, words) = (Table::new(cx), Maps::new(cx)?, List::new(cx));
        let (codes, sizes) = (Codes::new(cx), Sizes(Table::new(cx)));
        Ok(Self { cx, pool, numbers, maps, words, codes, sizes })
    }

    #[inline]
    pub fn shape(&self, value: Value) -> Shape<'_> {
        if value >> 31 == 1 {
            return Shape::Number;
        }
        match *self.pool.get(value & !LOOSE) {
            [NUMBER, _] => Shape::Number,
            [ELEMENT, index] => Shape::Element(index),
            [CONSTRUCTED, symbol, ref fields @ ..] => {
                Shape::Constructed(Expr::from_bits(symbol), fields)
            }
            [ARRAY, element, map] => Shape::Array(Background::Constant(element), map),
            [LAMBDA, code, map] => Shape::Array(Background::Term(code), map),
            _ => Shape::Boolean(value == TRUE),
        }
    }

    /// Of an integer, or of a Boolean as 0 or 1.
    #[inline]
    pub fn as_number(&self, value: Value) -> Res<Int<'a>> {
        if value >> 31 == 1 {
            return Int::from_i64(i64::from(value) - ZERO, self.cx);
        }
        match *self.pool.get(value & !LOOSE) {
            [NUMBER, at] => Ok(self.numbers.entries()[at as usize].0.clone()),
            [BOOLEAN, truth] => Ok(Int::from(truth == TRUE)),
            _ => Err(Stop::Internal),
        }
    }

    #[inline]
    pub fn number(&mut self, number: Int<'a>) -> Res<Value> {
        if let Some(small) = number.short().filter(|it| (-SMALL..SMALL).contains(it)) {
            return Ok((small + ZERO) as Value);
        }
        let at = self.numbers.intern(number)?;
        self.pool.intern(&[NUMBER, at as u32])
    }

    pub fn element(&mut self, index: u32) -> Res<Value> {
        self.pool.intern(&[ELEMENT, index])
    }

    pub fn constructed(&mut self, cx: Cx<'a>, constructor: Expr, fields: &[Value]) -> Res<Value> {
        cx.burn(fields.len() / 4)?;
        self.words.clear();
        self.words.extend([CONSTRUCTED, constructor.to_bits()])?;
        self.words.extend_from_slice(fields)?;
        let mark = if fields.iter().any(|&it| is_loose(it)) { LOOSE } else { 0 };
        Ok(self.pool.intern(&self.words)? | mark)
    }

    /// The indices that a value of this sort stands for.
    pub fn indices(&self, store: &Store<'a>, index: Value, ty: Type) -> Res<List<'a, Value>> {
        match self.shape(index) {
            Shape::Constructed(_, fields) if store.is_tuple(ty) => {
                List::from_slice(self.cx, fields)
            }
            _ => List::from_slice(self.cx, &[index]),
        }
    }

    fn intern_array(&mut self, background: Background, map: Map) -> Res<Value> {
        Ok(match background {
            Background::Term(code) => self.pool.intern(&[LAMBDA, code, map])? | LOOSE,
            Background::Constant(element) => {
                let mark = if is_loose(element) { LOOSE } else { map & LOOSE };
                self.pool.intern(&[ARRAY, element, map])? | mark
            }
        })
    }

    /// The array with these elements at these distinct indices, and `background` at all others.
    pub fn array(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        background: Background,
        mut entries: Entries<'a>,
    ) -> Res<Value> {
        self.cx.burn(4 + entries.len())?;
        entries.retain(|it| Background::Constant(it[1]) != background);
        sort_long(self.cx, &mut entries)?;
        let map = self.maps.build(&entries)?;
        self.normalize(store, ty, background, map)
    }

    /// With few enough indices, another element may be as common as the background.
    fn normalize(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        background: Background,
        map: Map,
    ) -> Res<Value> {
        let (cx, array) = (self.cx, self.intern_array(background, map)?);
        let (index, _) = store.as_array(ty).ok_or(Stop::Internal)?;
        let (Background::Constant(old), false) = (background, is_loose(array)) else {
            return Ok(array);
        };
        let all = match self.all(store, index, 2 * self.maps.len(map))? {
            Some(all) => all,
            None => return Ok(array),
        };
        let elements = all.iter().map(|&index| self.maps.get(map, index).unwrap_or(old));
        let elements = List::collect(cx, elements)?;
        let common = commonest(cx, &elements)?.unwrap_or(old);
        if common == old {
            return Ok(array);
        }
        let entries = all.iter().zip(&elements).map(|(&index, &element)| [index, element]);
        let mut entries = List::collect(cx, entries.filter(|it| it[1] != common))?;
        sort_long(cx, &mut entries)?;
        let map = self.maps.build(&entries)?;
        self.intern_array(Background::Constant(common), map)
    }

    #[inline]
    fn as_array(&self, array: Value) -> Res<(Background, Map)> {
        let Shape::Array(background, map) = self.shape(array) else { return Err(Stop::Internal) };
        Ok((background, map))
    }

    /// The entry of an array for this very handle, or else its background.
    #[inline]
    pub fn entry(&self, array: Value, index: Value) -> Res<Background> {
        let (background, map) = self.as_array(array)?;
        Ok(self.maps.get(map, index).map_or(background, Background::Constant))
    }

    /// The array with an entry for this very handle, or with none.
    pub fn with(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        array: Value,
        (index, element): (Value, Option<Value>),
    ) -> Res<Value> {
        let (background, map) = self.as_array(array)?;
        let element = element.filter(|&it| Background::Constant(it) != background);
        if self.maps.get(map, index) == element {
            return Ok(array);
        }
        let map = self.maps.with(map, index, element)?;
        self.normalize(store, ty, background, map)
    }

    /// The background of an array, and its entries by index.
    pub fn entries(&self, array: Value) -> Res<(Background, Entries<'a>)> {
        let ((background, map), mut entries) = (self.as_array(array)?, List::new(self.cx));
        self.cx.burn(self.maps.len(map) / 2)?;
        self.maps.list(map, &mut entries).map(|()| (background, entries))
    }

    /// All values of a sort, unless there are more than `most`.
    pub fn all(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        most: usize,
    ) -> Res<Option<List<'a, Value>>> {
        match self.enumerate(store, ty, most, &mut List::new(self.cx)) {
            Err(TOO_MANY) => Ok(None),
            all => all.map(Some),
        }
    }

    /// A sort of `open` holds itself.
    fn enumerate(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        most: usize,
        open: &mut List<'a, Type>,
    ) -> Res<List<'a, Value>> {
        let (cx, mut all) = (store.cx(), List::new(store.cx()));
        if ty == Type::INT
            || (self.sizes.of(ty) as usize).max(store.constructors(ty).len()) > most
            || open.contains(&ty)
        {
            return Err(TOO_MANY);
        }
        cx.descend()?;
        if ty == Type::BOOL {
            all.extend([FALSE, TRUE])?;
        } else if let Some((index, element)) = store.as_array(ty) {
            let elements = self.enumerate(store, element, most, open)?;
            let indices = match elements.len() {
                1 => List::new(cx),
                _ => self.enumerate(store, index, most, open)?,
            };
            let choices = List::collect(cx, indices.iter().map(|_| &elements[..]))?;
            for tuple in &tuples(cx, &choices, most)? {
                let entries =
                    List::collect(cx, indices.iter().zip(tuple).map(|it| [*it.0, *it.1]))?;
                all.push(self.array(store, ty, Background::Constant(elements[0]), entries)?)?;
            }
        } else if store.constructors(ty).is_empty() {
            for index in 0..self.sizes.of(ty) {
                cx.burn(1)?;
                all.push(self.element(index)?)?;
            }
        } else {
            open.push(ty)?;
            for at in 0..store.constructors(ty).len() {
                let (constructor, mut fields) = (store.constructors(ty)[at], List::new(cx));
                for &field in &store.field_types(constructor, ty)? {
                    fields.push(self.enumerate(store, field, most, open)?)?;
                }
                let choices = List::collect(cx, fields.iter().map(|it| &it[..]))?;
                for tuple in &tuples(cx, &choices, most)? {
                    all.push(self.constructed(cx, constructor, tuple)?)?;
                }
            }
            open.pop();
        }
        if all.len() <= most { Ok(all) } else { Err(TOO_MANY) }
    }

    /// The value of whatever nothing constrains.
    pub fn default(&mut self, store: &mut Store<'a>, ty: Type) -> Res<Value> {
        self.lowest(store, ty, &mut (Table::new(store.cx()), Table::new(store.cx())))
    }

    fn lowest(
        &mut self,
        store: &mut Store<'a>,
        ty: Type,
        known: &mut (Table<'a, Type, Value>, Heights<'a>),
    ) -> Res<Value> {
        let cx = store.cx();
        cx.descend()?;
        match (ty, store.as_array(ty), known.0.get(&ty)) {
            (.., Some(&value)) => Ok(value),
            (Type::BOOL, ..) => Ok(FALSE),
            (Type::INT, ..) => self.number(Int::ZERO),
            (_, Some((_, element)), _) => {
                let background = self.lowest(store, element, known)?;
                self.pool.intern(&[ARRAY, background, EMPTY])
            }
            _ if store.constructors(ty).is_empty() => self.element(0),
            _ => {
                let constructor =
                    store.base_constructor(ty, &mut known.1)?.ok_or(Stop::Internal)?;
                let types = store.field_types(constructor, ty)?;
                let fields = types.iter().map(|&it| self.lowest(store, it, known));
                let fields = List::try_collect(cx, fields)?;
                let value = self.constructed(cx, constructor, &fields)?;
                known.0.insert(ty, value).map(|_| value)
            }
        }
    }

    /// The term that denotes a value, or the one that is `known` to.
    pub fn term(
        &self,
        store: &mut Store<'a>,
        value: Value,
        ty: Type,
        known: Known<'_>,
    ) -> Res<Expr> {
        self.shared_term(store, (ty, value), known, &mut Table::new(store.cx()))
    }

    /// Fields wait on a list, as a value may be as deep as the input is long.
    fn constructed_term(
        &self,
        store: &mut Store<'a>,
        root: (Type, Value),
        known: Known<'_>,
        made: &mut Table<'a, (Type, Value), Expr>,
    ) -> Res<Expr> {
        // The values under way, each with the start of the fields that it has so far.
        let (mut path, mut args) =
            (List::from_slice(store.cx(), &[(root, 0)])?, List::new(store.cx()));
        while let Some(&((ty, value), start)) = path.last() {
            store.cx().burn(1)?;
            let Shape::Constructed(constructor, fields) = self.shape(value) else {
                return Err(Stop::Internal);
            };
            let Some(&field) = fields.get(args.len() - start) else {
                let term =
                    store.apply(Head::with(Op::Construct, constructor, ty), &args[start..])?;
                made.insert((ty, value), term)?;
                path.pop();
                args.truncate(start);
                args.push(term)?;
                continue;
            };
            let ty = store.field_type(store.members(constructor)[args.len() - start], ty)?;
            let is_new = known(ty, field).is_none() && !made.contains(&(ty, field));
            match self.shape(field) {
                Shape::Constructed(..) if is_new => path.push(((ty, field), args.len()))?,
                _ => args.push(self.shared_term(store, (ty, field), known, made)?)?,
            }
        }
        args.pop().ok_or(Stop::Internal)
    }

    fn shared_term(
        &self,
        store: &mut Store<'a>,
        (ty, value): (Type, Value),
        known: Known<'_>,
        made: &mut Table<'a, (Type, Value), Expr>,
    ) -> Res<Expr> {
        let cx = store.cx();
        cx.descend()?;
        if let Some(term) = known(ty, value).or_else(|| made.get(&(ty, value)).copied()) {
            return Ok(term);
        }
        let term = match self.shape(value) {
            Shape::Boolean(truth) => return Ok(Formula::constant(truth).into()),
            Shape::Number => return store.number(&self.as_number(value)?).map(Expr::from),
            Shape::Element(index) => {
                return store.apply(Head::indexed(Op::Element, index, ty), &[]);
            }
            Shape::Constructed(..) => {
                return self.constructed_term(store, (ty, value), known, made);
            }
            Shape::Array(Background::Term(_), _) => {
                let params = store.fresh_indices(ty)?;
                let body = self.read(store, (ty, value), &params)?;
                store.lambda(&params, body)?
            }
            Shape::Array(Background::Constant(background), _) => {
                let (index, element) = store.as_array(ty).ok_or(Stop::Internal)?;
                let background = self.shared_term(store, (element, background), known, made)?;
                let mut array = store.apply(Head::new(Op::ConstantArray, ty), &[background])?;
                for pair in &self.entries(value)?.1 {
                    let place = self.shared_term(store, (index, pair[0]), known, made)?;
                    let content = self.shared_term(store, (element, pair[1]), known, made)?;
                    array = store.apply(Head::new(Op::Store, ty), &[array, place, content])?;
                }
                array
            }
        };
        made.insert((ty, value), term).map(|_| term)
    }

    /// The term that a background is at these indices or arguments.
    pub fn background(
        &self,
        store: &mut Store<'a>,
        (ty, background): (Type, Background),
        args: &[Expr],
    ) -> Res<Expr> {
        match background {
            Background::Constant(value) => self.term(store, value, ty, &|_, _| None),
            Background::Term(code) => self.codes.thaw(store, code, args),
        }
    }

    /// What an array has at these indices, as a chain of `ite`.
    pub fn read(
        &self,
        store: &mut Store<'a>,
        (ty, array): (Type, Value),
        indices: &[Expr],
    ) -> Res<Expr> {
        let (index_type, element) = store.as_array(ty).ok_or(Stop::Internal)?;
        let ((background, entries), index) = (self.entries(array)?, store.index_of(indices)?);
        let mut chain = self.background(store, (element, background), indices)?;
        let made = &mut Table::new(self.cx);
        for &[place, content] in &entries {
            let place = self.shared_term(store, (index_type, place), &|_, _| None, made)?;
            let content = self.shared_term(store, (element, content), &|_, _| None, made)?;
            let condition = store.same(index, place)?;
            chain = store.choose(condition, content, chain)?;
        }
        Ok(chain)
    }

    /// A value of another table, in which declared sorts have the same sizes.
    pub fn import(
        &mut self,
        store: &mut Store<'a>,
        from: &Self,
        value: Value,
        ty: Type,
    ) -> Res<Value> {
        let cx = store.cx();
        cx.descend()?;
        match from.shape(value) {
            Shape::Boolean(_) => Ok(value),
            Shape::Number => self.number(from.as_number(value)?),
            Shape::Element(index) => self.element(index),
            Shape::Constructed(constructor, fields) => {
                let mut own = List::new(cx);
                for (&field, &ty) in fields.iter().zip(&store.field_types(constructor, ty)?) {
                    own.push(self.import(store, from, field, ty)?)?;
                }
                self.constructed(cx, constructor, &own)
            }
            Shape::Array(..) => {
                let (index, element) = store.as_array(ty).ok_or(Stop::Internal)?;
                let (background, mut entries) = from.entries(value)?;
                for [place, content] in entries.iter_mut() {
                    *place = self.import(store, from, *place, index)?;
                    *content = self.import(store, from, *content, element)?;
                }
                let background = match background {
                    Background::Constant(it) => {
                        Background::Constant(self.import(store, from, it, element)?)
                    }
                    Background::Term(code) => {
                        let params = store.fresh_indices(ty)?;
                        let body = from.codes.thaw(store, code, &params)?;
                        Background::Term(self.codes.freeze(store, body, &params)?)
                    }
                };
                self.array(store, ty, background, entries)
            }
        }
    }
}

/// Every way to take one value from each list, unless there are more than `most`.
fn tuples<'a>(cx: Cx<'a>, choices: &[&[Value]], most: usize) -> Res<List<'a, List<'a, Value>>> {
    let count = choices.iter().fold(1usize, |count, it| count.saturating_mul(it.len()));
    if count > most {
        return Err(TOO_MANY);
    }
    let mut all = List::new(cx);
    for mut code in 0..count {
        cx.burn(1 + choices.len())?;
        let digit = |choice: &&[Value]| {
            let value = choice[code % choice.len()];
            code /= choice.len();
            value
        };
        all.push(List::collect(cx, choices.iter().map(digit))?)?;
    }
    Ok(all)
}

/// Of equally common ones, the least.
pub fn commonest(cx: Cx<'_>, values: &[Value]) -> Res<Option<Value>> {
    let mut values = List::from_slice(cx, values)?;
    cx.burn(values.len())?;
    sort_long(cx, &mut values)?;
    Ok(values.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map(|run| run[0]))
}
