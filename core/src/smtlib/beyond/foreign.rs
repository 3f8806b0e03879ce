//! Reals, bit-vectors, floats and strings, read as uninterpreted. All that is known here of an
//! operator is the sort of its result. Every model of the real thing is then a model of what was
//! read, so `unsat` holds.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::{Expr, Type};
use crate::smtlib::failure::{Position, Read, digits};
use crate::smtlib::lexer::Token;
use crate::smtlib::operator::Operator;
use crate::smtlib::reader::{Callee, Reader};
use crate::smtlib::unknown::is_decimal;
use crate::smtlib::words::is_among;

use super::sorts::WIDEST;

/// How the sort of a result is found.
#[derive(Clone, Copy)]
enum Rule {
    Bool,
    Int,
    Named(&'static [u8]),
    /// That of the first argument, or of the last.
    First,
    Last,
    /// A bit-vector.
    Bit,
    Concat,
    Extract,
    Extend,
    Repeat,
    /// As wide as the index.
    Sized,
    /// A float, with the sizes of the indices or of the arguments.
    Float,
    Triple,
    /// The sort with this name, over that of the one argument.
    Over(&'static [u8]),
    Nth,
}

const RULES: [(Rule, &str); 18] = [
    (
        Rule::Bool,
        "is_int bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvnego bvuaddo bvsaddo bvumulo \
        bvsmulo bvusubo bvssubo bvsdivo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl fp.leq fp.lt \
        fp.geq fp.gt fp.eq fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN \
        fp.isNegative fp.isPositive str.< str.<= str.contains str.prefixof str.suffixof str.in_re \
        str.in.re str.is_digit seq.contains seq.prefixof seq.suffixof seq.in.re seq.in_re \
        char.<= char.is_digit",
    ),
    (
        Rule::Int,
        "to_int bv2int bv2nat ubv_to_int sbv_to_int str.len str.indexof str.to_int str.to.int \
        str.to_code seq.len seq.indexof seq.last_indexof str.indexof_re char.to_int",
    ),
    (Rule::Named(b"Real"), "/ to_real fp.to_real"),
    (Rule::Named(b"String"), "str.from_int int.to.str str.from_code"),
    (Rule::Named(b"RegLan"), "re.range"),
    (Rule::Named(b"Unicode"), "char.from_bv"),
    (Rule::Over(b"RegEx"), "str.to_re str.to.re seq.to.re seq.to_re"),
    (
        Rule::First,
        "bvnot bvneg bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem bvsdiv \
        bvsrem bvsmod bvshl bvlshr bvashr rotate_left rotate_right ext_rotate_left \
        ext_rotate_right str.++ str.at str.substr str.replace str.replace_all str.replace_re \
        str.replace_re_all seq.++ seq.at seq.extract seq.replace seq.replace_all seq.update seq.rev \
        str.update str.rev str.to_lower str.to_upper re.++ re.union re.inter re.* re.+ re.opt \
        re.comp re.complement re.diff re.reverse re.loop re.^",
    ),
    (
        Rule::Last,
        "fp.abs fp.neg fp.add fp.sub fp.mul fp.div fp.fma fp.sqrt fp.rem fp.roundToIntegral \
        fp.min fp.max",
    ),
    (Rule::Bit, "bvcomp bvredor bvredand"),
    (Rule::Concat, "concat"),
    (Rule::Extract, "extract"),
    (Rule::Extend, "zero_extend sign_extend"),
    (Rule::Repeat, "repeat"),
    (Rule::Sized, "int2bv nat2bv int_to_bv fp.to_ubv fp.to_sbv"),
    (Rule::Float, "to_fp to_fp_unsigned +oo -oo +zero -zero NaN"),
    (Rule::Triple, "fp"),
    (Rule::Over(b"Seq"), "seq.unit"),
];

const ROUNDING_MODES: &str = "RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway \
    roundTowardPositive roundTowardNegative roundTowardZero";

/// Whether `(as name sort)` is a constant of some sequences or regular expressions.
pub fn is_sorted_constant(name: &[u8]) -> bool {
    is_among("seq.empty re.none re.empty re.nostr re.all re.full re.allchar", name)
}

fn rule_of(name: &[u8]) -> Option<Rule> {
    match name {
        b"seq.nth" => Some(Rule::Nth),
        [b'b', b'v', value @ ..] if !value.is_empty() && value.iter().all(u8::is_ascii_digit) => {
            Some(Rule::Sized)
        }
        _ => RULES.iter().find(|it| is_among(it.1, name)).map(|it| it.0),
    }
}

impl<'a> Reader<'_, '_, 'a> {
    /// The operator that the latest token names, with its indices if it is `indexed`.
    pub fn abstracted_operator(&mut self, indexed: bool) -> Read<Option<Callee<'a>>> {
        if !self.abstracts() || rule_of(self.lexer.text()).is_none() {
            return Ok(None);
        }
        let (name, mut indices) = (self.lexer.copy_text()?, List::new(self.core.cx()));
        while indexed && let Some(token) = self.lexer.item()? {
            indices.push(self.lexer.count(token, WIDEST)?.into())?;
        }
        Ok(Some(Callee::Abstracted { name, indices }))
    }

    /// Reads the rest of a constant such as `(_ bv5 32)` after its name, and pushes it.
    pub fn abstracted_constant(&mut self, at: Position) -> Read<()> {
        let Some(Callee::Abstracted { name, indices }) = self.abstracted_operator(true)? else {
            return Err(self.lexer.fail("unknown indexed constant `$`"));
        };
        let constant = self.apply_abstracted(&name, &indices, self.operands.len(), at)?;
        Ok(self.operands.push(&self.core.store, constant)?)
    }

    /// The result on the operands from `base` on.
    pub fn apply_abstracted(
        &mut self,
        name: &[u8],
        indices: &[i64],
        base: usize,
        at: Position,
    ) -> Read<Expr> {
        let (cx, mut args) = (self.core.cx(), List::new(self.core.cx()));
        for operand in base..self.operands.len() {
            args.push(if matches!(name, b"/" | b"to_int" | b"is_int") {
                let real = self.foreign_type(b"Real", &[])?;
                self.argument(operand, real, name, at)?
            } else {
                self.operands.expr(&mut self.core.store, operand)?
            })?;
        }
        let types = List::collect(cx, args.iter().map(|&arg| self.core.store.type_of(arg)))?;
        let Some(range) = self.range(rule_of(name), indices, &types)? else {
            return Err(self.lexer.fail_at(at, "`%` does not apply to these arguments", &[name]));
        };
        if indices.is_empty() {
            return Ok(self.core.store.foreign_call(name, &args, range)?);
        }
        let mut full = List::from_slice(cx, b"(_ ")?;
        full.extend_from_slice(name)?;
        for &index in indices {
            full.push(b' ')?;
            full.extend_from_slice(&digits(index as u64))?;
        }
        full.push(b')')?;
        Ok(self.core.store.foreign_call(&full, &args, range)?)
    }

    fn width(&self, ty: Type) -> Option<i64> {
        let store = &self.core.store;
        let size = store.args(ty.0).first().filter(|_| self.foreign_name(ty) == b"BitVec")?;
        store.as_number(size.term())?.to_i64()
    }

    fn range(&mut self, rule: Option<Rule>, indices: &[i64], types: &[Type]) -> Res<Option<Type>> {
        let Some(rule) = rule else { return Ok(None) };
        let first = types.first().and_then(|&ty| self.width(ty));
        let width = match (rule, indices, types) {
            (Rule::Bool, _, [_, ..]) => return Ok(Some(Type::BOOL)),
            (Rule::Int, _, [_, ..]) => return Ok(Some(Type::INT)),
            (Rule::Named(name), _, [_, ..]) => return self.foreign_type(name, &[]).map(Some),
            (Rule::First, _, &[ty, ..]) | (Rule::Last, _, &[.., ty]) => {
                return Ok(Some(ty).filter(|ty| ty.plain().is_none()));
            }
            (Rule::Over(name), _, &[ty]) => {
                let ty = self.foreign_type(name, &[ty.0])?;
                return self.usual_name(ty).map(Some);
            }
            (Rule::Nth, _, &[ty, _]) => match self.foreign_name(ty) {
                b"String" => return self.foreign_type(b"Unicode", &[]).map(Some),
                b"Seq" => return Ok(self.core.store.args(ty.0).first().map(|&it| Type(it))),
                _ => None,
            },
            (Rule::Float, [_, _], _) => {
                return self.sized_type(b"FloatingPoint", indices).map(Some);
            }
            (Rule::Triple, _, &[_, exponent, rest]) => {
                let Some((exponent, rest)) = self.width(exponent).zip(self.width(rest)) else {
                    return Ok(None);
                };
                return self.sized_type(b"FloatingPoint", &[exponent, rest + 1]).map(Some);
            }
            (Rule::Bit, _, [_, ..]) => Some(1),
            (Rule::Concat, [], _) => {
                types.iter().try_fold(0i64, |sum, &ty| sum.checked_add(self.width(ty)?))
            }
            (Rule::Extract, [high, low], [_]) => {
                first.filter(|width| high < width).map(|_| high - low + 1)
            }
            (Rule::Extend, [more], [_]) => first.and_then(|width| width.checked_add(*more)),
            (Rule::Repeat, [times], [_]) => first.and_then(|width| width.checked_mul(*times)),
            (Rule::Sized, [width], _) => Some(*width),
            _ => None,
        };
        let width = width.filter(|width| (1..=WIDEST.into()).contains(width));
        width.map(|width| self.sized_type(b"BitVec", &[width])).transpose()
    }

    /// Pushes the latest token if it is a constant of another theory.
    pub fn abstracted_literal(&mut self, token: Token) -> Res<bool> {
        if !self.abstracts() {
            return Ok(false);
        }
        let mut text = self.lexer.copy_text()?;
        let ty = match (token, &text[..]) {
            (Token::String, _) => {
                text.insert(0, b'"')?;
                text.push(b'"')?;
                self.foreign_type(b"String", &[])?
            }
            (Token::OtherLiteral, [b'#', b'b', bits @ ..])
                if bits.iter().all(|it| b"01".contains(it)) =>
            {
                self.sized_type(b"BitVec", &[bits.len() as i64])?
            }
            (Token::OtherLiteral, [b'#', b'x', nibbles @ ..])
                if nibbles.iter().all(u8::is_ascii_hexdigit) =>
            {
                self.sized_type(b"BitVec", &[4 * nibbles.len() as i64])?
            }
            (Token::OtherLiteral | Token::Symbol, text) if is_decimal(text) => {
                self.foreign_type(b"Real", &[])?
            }
            (Token::Symbol, name) if is_among(ROUNDING_MODES, name) => {
                self.foreign_type(b"RoundingMode", &[])?
            }
            (Token::Symbol, b"re.none" | b"re.all" | b"re.allchar" | b"re.nostr") => {
                self.foreign_type(b"RegLan", &[])?
            }
            _ => return Ok(false),
        };
        let constant = self.core.store.foreign_call(&text, &[], ty)?;
        self.operands.push(&self.core.store, constant).map(|()| true)
    }

    /// An operator of arithmetic on reals. There, as on integers, one order gives the other three.
    pub fn on_reals(&mut self, operator: Operator, args: &[Expr], real: Type) -> Res<Expr> {
        use Operator::*;
        if !matches!(operator, Less | AtMost | Greater | AtLeast) {
            return self.core.store.foreign_call(operator.name(), args, real);
        }
        let mut parts = List::new(self.core.cx());
        for pair in args.windows(2) {
            let first = usize::from(matches!(operator, Greater | AtMost));
            let sides = [pair[first], pair[1 - first]];
            let less = self.core.store.foreign_call(b"<", &sides, Type::BOOL)?.formula();
            parts.push(less.negate_if(matches!(operator, AtMost | AtLeast)))?;
        }
        self.core.store.and(&parts).map(Expr::from)
    }
}
