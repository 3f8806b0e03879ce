//! Writing integers: each sum and leaf once, in a type that cannot overflow.
//!
//! The C leaves nothing to the implementation: bits are only ever those of unsigned types, and no
//! value is converted to a signed type that does not hold it.

use super::block::Block;
use super::cost::{self, Cost};
use super::spell::{Converted, Name, Number, Type};
use super::text::{Text, text};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::{BitOp, Int};
use crate::codegen::source::applied::Applied;
use crate::codegen::source::extremes::as_extreme;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::request::Language;
use crate::formula::{Formula, Linear, Monomial, Node, Store, Term};

/// An integer expression, and its type.
type Value<'a> = (Text<'a>, Kind);

fn short(number: &Int<'_>) -> Res<i128> {
    number.to_primitive().ok_or(Stop::Internal)
}

fn as_short(store: &Store<'_>, term: Term) -> Option<i128> {
    store.as_number(term)?.to_primitive()
}

impl<'n, 'a> Block<'n, 'a> {
    /// The term's value in a type that holds it, or modulo the size of an unsigned one.
    fn converted(&mut self, store: &Store<'a>, term: Term, to: Kind) -> Res<Converted<'n>> {
        let (name, from) = self.value(store, term)?;
        Ok(Converted { language: self.language, name, from, to })
    }

    /// Like [`Block::operand`], for any sum of leaves that fit, and modulo the size of any type.
    pub fn wrapped(&mut self, store: &Store<'a>, term: Term, to: Kind) -> Res<Text<'a>> {
        let (cx, sum) = (store.cx(), store.linear(term)?);
        let is_leaf = !matches!(store.node(term), Node::Sum { .. });
        let name = if let Some(number) = store.as_number(term) {
            let size = Int::power_of_two(to.bits as usize, cx)?;
            let pattern = short(&number.mod_floor(&size, cx)?)?;
            let value = if pattern > to.highest() { pattern - short(&size)? } else { pattern };
            // MISRA lets a small constant be given to an unsigned variable as it is.
            let kind = if Kind::I32.values().contains(&value) { Kind::I32 } else { to };
            return text!(cx, "{}", Number(self.language, kind, value));
        } else if is_leaf || self.ranges.fits(store, &sum)? {
            if self.language == Language::Rust || to.holds(&self.ranges.of(store, term)?) {
                return self.operand(store, term, to);
            }
            self.value(store, term)?
        } else {
            let name = self.modulo_word(store, &sum)?;
            let value = self.reinterpret((name, Kind::U64), to)?;
            return text!(cx, "{}", self.define(Some(to), format_args!("{value}"))?);
        };
        self.reinterpret(name, to)
    }

    /// A long sum modulo 2⁶⁴.
    fn modulo_word(&mut self, store: &Store<'a>, sum: &Linear<'a>) -> Res<Name<'n>> {
        let cx = store.cx();
        let (modulus, is_c) = (Int::power_of_two(64, cx)?, self.language == Language::C);
        let word = |it: &Int<'a>| short(&it.mod_floor(&modulus, cx)?);
        let suffix = if is_c { "u" } else { "_u64" };
        let mut text = text!(cx, "{}{suffix}", word(&sum.constant)?)?;
        for monomial in &sum.monomials {
            let factor = word(&monomial.coefficient)?;
            if factor == 0 {
                continue;
            }
            let leaf = self.converted(store, monomial.leaf, Kind::U64)?;
            self.cost.add(Cost::summand(Kind::I64, i64::MAX.into(), false));
            match is_c {
                true if factor == 1 => write!(text, " + {leaf}"),
                true => write!(text, " + {factor}u * {leaf}"),
                false => write!(text, ".wrapping_add(u64::wrapping_mul({factor}, {leaf}))"),
            }?;
        }
        self.define(Some(Kind::U64), format_args!("{text}"))
    }

    /// The value of another type that has the same low bits. Compilers see through the C.
    fn reinterpret(&mut self, (name, from): (Name<'n>, Kind), to: Kind) -> Res<Text<'a>> {
        let (cx, language, word) = (self.text.cx(), self.language, to.pattern());
        if language == Language::Rust || !to.is_signed {
            return text!(cx, "{}", Converted { language, name, from, to });
        }
        let (bits, own) = (Converted { language, name, from, to: word }, Type(language, Some(to)));
        let half = -to.lowest();
        let name = if to.bits < 32 {
            let mask = 2 * half - 1;
            let raised = self.define(Some(word), format_args!("({bits} + {half}u) & {mask}u"))?;
            let value = self.define(Some(Kind::I32), format_args!("(int32_t){raised} - {half}"))?;
            return text!(cx, "({own}){value}");
        } else if from == word {
            name
        } else {
            self.define(Some(word), format_args!("{bits}"))?
        };
        let flipped = self.define(Some(word), format_args!("~{name}"))?;
        let value = format_args!("({name} < {half}u) ? ({own}){name} : (-1 - ({own}){flipped})");
        text!(cx, "{}", self.define(Some(to), value)?)
    }

    /// Like [`Block::converted`], but a number is written as it is.
    pub fn operand(&mut self, store: &Store<'a>, term: Term, to: Kind) -> Res<Text<'a>> {
        let (cx, language) = (store.cx(), self.language);
        match as_short(store, term).filter(|it| to.values().contains(it)) {
            Some(number) => text!(cx, "{}", Number(language, to, number)),
            None => text!(cx, "{}", self.converted(store, term, to)?),
        }
    }

    /// A name for the term's value in a type that holds it.
    pub(super) fn exactly(&mut self, store: &Store<'a>, term: Term, to: Kind) -> Res<Name<'n>> {
        if as_short(store, term).is_some_and(|it| to.values().contains(&it)) {
            let number = self.operand(store, term, to)?;
            return self.define(Some(to), format_args!("{number}"));
        }
        let value = self.converted(store, term, to)?;
        if value.from == to {
            Ok(value.name)
        } else {
            self.define(Some(to), format_args!("{value}"))
        }
    }

    /// The narrowest type that holds all the terms, and the number.
    pub(super) fn holder(&mut self, store: &Store<'a>, terms: &[Term], number: i128) -> Res<Kind> {
        let mut kinds = List::from_slice(store.cx(), &Kind::WORDS)?;
        for &term in terms {
            let range = self.ranges.of(store, term)?;
            kinds.retain(|&kind| kind.holds(&range) && kind.values().contains(&number));
        }
        kinds.first().copied().ok_or(Stop::Internal)
    }

    pub(super) fn value(&mut self, store: &Store<'a>, term: Term) -> Res<(Name<'n>, Kind)> {
        store.cx().descend()?;
        if let Some(&known) = self.values.get(&term) {
            return Ok(known);
        }
        let (text, kind) = match *store.node(term) {
            Node::Var(_) => match Applied::of(store, term) {
                None => {
                    let argument = self.read(term.var())?;
                    return Ok((argument.name, argument.kind.ok_or(Stop::Internal)?));
                }
                Some(Applied::Product(factors)) => self.product(store, term, factors)?,
                Some(Applied::Division { dividend, divisor, wants_quotient }) => {
                    let kind = self.holder(store, &[dividend, divisor], 0)?;
                    self.divide_by(store, (dividend, kind), Ok(divisor), wants_quotient)?
                }
                Some(Applied::Word(sum, _)) => {
                    let kind = self.holder(store, &[term], 0)?;
                    let name = self.modulo_word(store, &store.linear(sum)?)?;
                    (self.reinterpret((name, Kind::U64), kind)?, kind)
                }
                Some(Applied::Element(element)) => {
                    let (text, kind) = self.element(store, element)?;
                    (text, kind.ok_or(Stop::Internal)?)
                }
                Some(Applied::Fold(fold)) => {
                    let kind = self.holder(store, &[term], 0)?;
                    let known = self.fold(store, fold, kind)?;
                    return self.values.add(term, known).map(|_| known);
                }
            },
            Node::Sum { .. } => self.sum(store, term)?,
            Node::Div { dividend, ref divisor } | Node::Mod { dividend, ref divisor } => {
                let wants_quotient = matches!(store.node(term), Node::Div { .. });
                self.divide(store, dividend, short(divisor)?, wants_quotient)?
            }
            Node::Ite { condition, then, otherwise } => {
                self.select(store, term, condition, [then, otherwise])?
            }
            Node::Bitwise { op, left, right } => self.bitwise(store, term, op, [left, right])?,
            _ => return Err(Stop::Unsupported),
        };
        let name = self.define(Some(kind), format_args!("{text}"))?;
        self.values.add(term, (name, kind))?;
        Ok((name, kind))
    }

    /// The sum, with a multiple of the longest other sum that it holds as one summand.
    fn shortened(&mut self, store: &Store<'a>, term: Term) -> Res<Linear<'a>> {
        let (cx, whole) = (store.cx(), store.linear(term)?);
        let mut best = whole.duplicate()?;
        for at in 0..self.sums.len() {
            let (other, part) = (self.sums[at], store.linear(self.sums[at])?);
            let Some(own) = whole.coefficient(part.monomials[0].leaf) else { continue };
            // Between multiples of each other, only the older is a part.
            if part.monomials.len() == whole.monomials.len()
                && whole.constant.is_zero()
                && other >= term
            {
                continue;
            }
            let factor = own.div_floor(&part.monomials[0].coefficient, cx)?;
            let mut rest = whole.duplicate()?;
            rest.add_scaled(&factor.neg(cx)?, &part)?;
            if rest.monomials.len() + part.monomials.len() == whole.monomials.len()
                && rest.monomials.len() + 1 < best.monomials.len()
            {
                rest.monomials.insert(0, Monomial { leaf: other, coefficient: factor })?;
                if self.ranges.fits(store, &part)? && self.ranges.fits(store, &rest)? {
                    best = rest;
                }
            }
        }
        Ok(best)
    }

    fn sum(&mut self, store: &Store<'a>, term: Term) -> Res<Value<'a>> {
        let (cx, mut sum) = (store.cx(), self.shortened(store, term)?);
        let (mut text, mut constant) = (Text::new(cx), short(&sum.constant)?);
        if sum.monomials.is_empty() {
            let kind = self.holder(store, &[term], 0)?;
            return Ok((self.operand(store, term, kind)?, kind));
        }
        let kind = self.ranges.type_of_sum(store, &sum)?.ok_or(Stop::Internal)?;
        // Starting with something positive saves a negation.
        match sum.monomials.iter().position(|it| it.coefficient.is_positive()) {
            Some(at) => sum.monomials[..=at].rotate_right(1),
            None if constant != 0 => {
                self.cost.add(Cost::new(Cost::addition(kind, constant).bytes, 0));
                write!(text, "{}", core::mem::take(&mut constant))?;
            }
            None => self.cost.add(Cost::addition(kind, 0)),
        }
        for monomial in &sum.monomials {
            let (factor, is_first) = (short(&monomial.coefficient)?, text.len() == 0);
            self.cost.add(Cost::summand(kind, factor.abs(), is_first));
            text.push(match (is_first, factor < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            })?;
            if factor.abs() != 1 {
                write!(text, "{} * ", factor.abs())?;
            }
            let leaf = self.converted(store, monomial.leaf, kind)?;
            // Rust's minus binds tighter than its `as`.
            match is_first && factor == -1 && leaf.is_rust_cast() {
                true => write!(text, "({leaf})"),
                false => write!(text, "{leaf}"),
            }?;
        }
        if constant != 0 {
            self.cost.add(Cost::addition(kind, constant.abs()));
            write!(text, " {} {}", if constant < 0 { '-' } else { '+' }, constant.abs())?;
        }
        Ok((text, kind))
    }

    fn product(
        &mut self,
        store: &Store<'a>,
        term: Term,
        [left, right]: [Term; 2],
    ) -> Res<Value<'a>> {
        let kind = self.holder(store, &[term, left, right], 0)?;
        self.cost.add(Cost::product(kind));
        let (left, right) = (self.operand(store, left, kind)?, self.operand(store, right, kind)?);
        Ok((text!(store.cx(), "{left} * {right}")?, kind))
    }

    fn divide(
        &mut self,
        store: &Store<'a>,
        dividend: Term,
        divisor: i128,
        wants_quotient: bool,
    ) -> Res<Value<'a>> {
        let (cx, language, own) =
            (store.cx(), self.language, self.holder(store, &[dividend], divisor)?);
        if divisor.count_ones() != 1 {
            return self.divide_by(store, (dividend, own), Err(divisor), wants_quotient);
        }
        self.cost.add(Cost::operation(own));
        let kind = if language == Language::C { own.pattern() } else { own };
        let (x, shift) = (self.exactly(store, dividend, kind)?, divisor.trailing_zeros());
        if !wants_quotient {
            return Ok((text!(cx, "{x} & {}", Number(language, kind, divisor - 1))?, kind));
        }
        if language == Language::Rust || self.ranges.of(store, dividend)?.is_natural() {
            return Ok((text!(cx, "{x} >> {shift}")?, kind));
        }
        // Half the type's size makes the dividend natural.
        let half = -own.lowest();
        let raised = self.define(Some(kind), format_args!("({x} + {half}u) >> {shift}"))?;
        self.cost.add(Cost::addition(own, half >> shift));
        Ok((text!(cx, "({}){raised} - {}", Type(language, Some(own)), half >> shift)?, own))
    }

    /// By a positive term or number. Both languages round a quotient towards zero, and the formula
    /// rounds it down.
    fn divide_by(
        &mut self,
        store: &Store<'a>,
        (dividend, mut kind): (Term, Kind),
        divisor: Result<Term, i128>,
        wants_quotient: bool,
    ) -> Res<Value<'a>> {
        let (cx, is_signed) = (store.cx(), !self.ranges.of(store, dividend)?.is_natural());
        // The compiler's helper for signed values is the one for unsigned ones, and more.
        if !is_signed && divisor.is_ok() {
            kind = kind.pattern();
        }
        let x = self.exactly(store, dividend, kind)?;
        let d = match divisor {
            Ok(term) => text!(cx, "{}", self.exactly(store, term, kind)?)?,
            Err(number) => text!(cx, "{}", Number(self.language, kind, number))?,
        };
        self.cost.add(Cost::division(kind, divisor.err().unwrap_or(0), is_signed));
        let text = match (self.language, wants_quotient) {
            (_, true) if !is_signed => text!(cx, "{x} / {d}"),
            (_, false) if !is_signed => text!(cx, "{x} % {d}"),
            (Language::C, _) => {
                let rest = self.define(Some(kind), format_args!("{x} % {d}"))?;
                match wants_quotient {
                    true => text!(cx, "({rest} < 0) ? ({x} / {d} - 1) : ({x} / {d})"),
                    false => text!(cx, "({rest} < 0) ? ({rest} + {d}) : {rest}"),
                }
            }
            (Language::Rust, true) => text!(cx, "{x}.div_euclid({d})"),
            (Language::Rust, false) => text!(cx, "{x}.rem_euclid({d})"),
        };
        Ok((text?, kind))
    }

    fn select(
        &mut self,
        store: &Store<'a>,
        term: Term,
        condition: Formula,
        branches: [Term; 2],
    ) -> Res<Value<'a>> {
        let (cx, kind) = (store.cx(), self.holder(store, &branches, 0)?);
        let extreme = as_extreme(store, term)?.map(|it| it.1);
        // Where the branches' ranges only touch, compilers warn of a comparison that is foregone.
        for [lower, upper] in [branches, [branches[1], branches[0]]] {
            let ends = self.ranges.of(store, lower)?.high.zip(self.ranges.of(store, upper)?.low);
            if let Some(is_least) = extreme.filter(|_| ends.is_some_and(|(high, low)| high <= low))
            {
                return Ok((
                    self.operand(store, if is_least { lower } else { upper }, kind)?,
                    kind,
                ));
            }
        }
        let (then, otherwise) =
            (self.operand(store, branches[0], kind)?, self.operand(store, branches[1], kind)?);
        self.cost.add(Cost::operation(kind));
        if let Some(is_least) = extreme {
            self.cost.add(cost::FLAG);
            let (relation, name) = if is_least { ('<', "min") } else { ('>', "max") };
            let kind_name = Type(self.language, Some(kind));
            let text = match self.language {
                Language::C => text!(cx, "({then} {relation} {otherwise}) ? {then} : {otherwise}"),
                Language::Rust => {
                    text!(cx, "{kind_name}::{name}({then}, {otherwise})")
                }
            };
            return Ok((text?, kind));
        }
        let condition = self.condition(store, condition)?;
        let own = Type(self.language, Some(kind));
        let text = match self.language {
            // To MISRA, a choice of two numbers has the least type that holds them.
            Language::C if branches.iter().all(|&it| store.as_number(it).is_some()) => {
                text!(cx, "({condition}) ? ({own}){then} : ({own}){otherwise}")
            }
            Language::C => text!(cx, "({condition}) ? {then} : {otherwise}"),
            Language::Rust => {
                text!(cx, "if {condition} {{ {then} }} else {{ {otherwise} }}")
            }
        };
        Ok((text?, kind))
    }

    fn bitwise(
        &mut self,
        store: &Store<'a>,
        term: Term,
        op: BitOp,
        sides: [Term; 2],
    ) -> Res<Value<'a>> {
        let (own, mut text) = (self.holder(store, &sides, 0)?, Text::new(store.cx()));
        let kind = if self.language == Language::C { own.pattern() } else { own };
        self.cost.add(Cost::operation(kind));
        for side in sides {
            text.separate(match op {
                BitOp::And => " & ",
                BitOp::Or => " | ",
                BitOp::Xor => " ^ ",
            })?;
            // Linters object to a mask that has no bit or all.
            match as_short(store, side).filter(|mask| !matches!(mask, 0 | -1 | 0xffff_ffff)) {
                Some(mask) => {
                    let mask = if kind.is_signed { mask } else { mask & kind.highest() };
                    write!(text, "{}", Number(self.language, kind, mask))?;
                }
                None => write!(text, "{}", self.exactly(store, side, kind)?)?,
            }
        }
        if kind == own || self.ranges.of(store, term)?.is_natural() {
            return Ok((text, kind));
        }
        let bits = self.define(Some(kind), format_args!("{text}"))?;
        Ok((self.reinterpret((bits, kind), own)?, own))
    }
}
