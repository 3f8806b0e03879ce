//! Closed terms over parameters, kept outside the store, so that a model can hold them once the
//! nodes of its check are gone. They mention no symbol but those of sorts and datatypes.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Pool, Table, with_new};
use crate::base::num::{BitOp, Int};
use crate::formula::{Expr, Formula, Head, Linear, Node, Op, Relation, Store, Type};

/// Twice the number of a node, plus one if it is negated.
pub type Code = u32;

/// A node is its kind, a word whose meaning the kind gives, and its parts.
const TRUE: u32 = 0;
const PARAMETER: u32 = 1;
/// Of a quantifier. Its part is its sort.
const VARIABLE: u32 = 2;
const NUMBER: u32 = 3;
const AND: u32 = 4;
/// The body, and then the variables.
const EXISTS: u32 = 5;
/// The constant, the modulus and the form.
const ATOM: u32 = 6;
/// The constant, the coefficients and the leaves.
const SUM: u32 = 7;
const ITE: u32 = 8;
const DIV: u32 = 9;
const MOD: u32 = 10;
const BITWISE: u32 = 11;
/// The two sorts of the head, the abstraction of a `lambda`, and the arguments.
const APPLICATION: u32 = 12;

const RELATIONS: [Relation; 3] = [Relation::AtMost, Relation::Equal, Relation::Congruent];
const BIT_OPS: [BitOp; 3] = [BitOp::And, BitOp::Or, BitOp::Xor];

with_new! {
    pub struct Codes<'a> {
        nodes: Pool<'a, u32>,
        numbers: Table<'a, Int<'a>, ()>,
        /// Without their sorts.
        heads: Table<'a, Head, ()>,
    }
}

fn place<T: PartialEq>(all: [T; 3], one: T) -> u32 {
    all.iter().position(|it| *it == one).unwrap_or(0) as u32
}

/// The expressions that a node is made of.
fn parts<'a>(store: &Store<'a>, expr: Expr, parts: &mut List<'a, Expr>) -> Res<()> {
    parts.clear();
    match (store.head(expr), store.node(expr)) {
        _ if store.is_variable(expr) && !store.is_formal(expr) => parts.push(store.type_of(expr).0),
        (Some(head), _) => {
            let abstraction = (head.op == Op::Lambda).then(|| head.symbol());
            parts.extend([head.ty.0, head.owner.0].into_iter().chain(abstraction))?;
            parts.extend_from_slice(store.args(expr))
        }
        (_, &Node::Exists { vars, body }) => {
            parts.push(body.into())?;
            parts.extend(store.binders(vars).iter().map(|&it| it.into()))
        }
        _ => parts.extend(store.children(expr)),
    }
}

impl<'a> Codes<'a> {
    fn number(&mut self, number: &Int<'a>) -> Res<Code> {
        let at = self.numbers.intern(number.clone())?;
        Ok(2 * self.nodes.intern(&[NUMBER, at as u32])?)
    }

    /// The code of a term whose only free variables are `params`.
    pub fn freeze(&mut self, store: &Store<'a>, root: Expr, params: &[Expr]) -> Res<Code> {
        let cx = store.cx();
        let (mut made, mut below, mut words) = (Table::new(cx), List::new(cx), List::new(cx));
        for (at, &param) in (0..).zip(params) {
            made.add(param, 2 * self.nodes.intern(&[PARAMETER, at])?)?;
        }
        let code = |made: &Table<'a, Expr, Code>, expr: Expr| {
            made.get(&expr.node()).map(|code| code ^ u32::from(expr != expr.node()))
        };
        let mut pending = List::from_slice(cx, &[root.node()])?;
        while let Some(&expr) = pending.last() {
            let count = pending.len();
            parts(store, expr, &mut below)?;
            cx.burn(4 + below.len())?;
            if !made.contains(&expr) {
                pending.extend(below.iter().map(|it| it.node()).filter(|it| !made.contains(it)))?;
                if pending.len() > count {
                    continue;
                }
                words.clear();
                self.describe(store, expr, made.len() as u32, &mut words)?;
                words.extend(below.iter().filter_map(|&it| code(&made, it)))?;
                made.add(expr, 2 * self.nodes.intern(&words)?)?;
            }
            pending.pop();
        }
        code(&made, root).ok_or(Stop::Internal)
    }

    /// All of a node but the codes of its [`parts`]. A variable is told from others by `serial`.
    fn describe(
        &mut self,
        store: &Store<'a>,
        expr: Expr,
        serial: u32,
        words: &mut List<'a, u32>,
    ) -> Res<()> {
        match (store.head(expr), store.node(expr)) {
            // The copy of a recursive function goes with its check.
            (Some(head), _) if head.op == Op::Call => Err(Stop::Unsupported),
            (Some(head), _) if head.op != Op::Variable || store.is_formal(expr) => {
                let index = if head.op == Op::Lambda { 0 } else { head.index };
                let at = self.heads.intern(Head::indexed(head.op, index, Type::BOOL))?;
                words.extend([APPLICATION, at as u32])
            }
            (_, Node::Var(_)) => words.extend([VARIABLE, serial]),
            (_, Node::True) => words.extend([TRUE, 0]),
            (_, Node::And(_)) => words.extend([AND, 0]),
            (_, Node::Exists { .. }) => words.extend([EXISTS, 0]),
            (_, Node::Ite { .. }) => words.extend([ITE, 0]),
            (_, Node::Atom(atom)) => {
                let numbers = [self.number(&atom.constant)?, self.number(&atom.modulus)?];
                words.extend([ATOM, place(RELATIONS, atom.relation)].into_iter().chain(numbers))
            }
            (_, Node::Sum { monomials, constant }) => {
                words.extend([SUM, monomials.len() as u32, self.number(constant)?])?;
                let mut summands = store.summands(*monomials).iter();
                summands.try_for_each(|it| words.push(self.number(&it.coefficient)?))
            }
            (_, Node::Div { divisor, .. }) => words.extend([DIV, 0, self.number(divisor)?]),
            (_, Node::Mod { divisor, .. }) => words.extend([MOD, 0, self.number(divisor)?]),
            (_, Node::Bitwise { op, .. }) => words.extend([BITWISE, place(BIT_OPS, *op)]),
        }
    }

    /// The term again, with `args` for its parameters.
    pub fn thaw(&self, store: &mut Store<'a>, root: Code, args: &[Expr]) -> Res<Expr> {
        let cx = store.cx();
        let (mut made, mut below) = (Table::new(cx), List::new(cx));
        let expr = |made: &Table<'a, u32, Expr>, code: Code| {
            made.get(&(code / 2)).map(|it| Expr::from_bits(it.to_bits() ^ code & 1))
        };
        let mut pending = List::from_slice(cx, &[root / 2])?;
        while let Some(&node) = pending.last() {
            let (count, &[kind, word, ref parts @ ..]) = (pending.len(), self.nodes.get(node))
            else {
                return Err(Stop::Internal);
            };
            cx.burn(2 + parts.len())?;
            if !made.contains(&node) {
                pending.extend(parts.iter().map(|it| it / 2).filter(|it| !made.contains(it)))?;
                if pending.len() > count {
                    continue;
                }
                below.clear();
                below.extend(parts.iter().filter_map(|&it| expr(&made, it)))?;
                let built = match kind {
                    PARAMETER => *args.get(word as usize).ok_or(Stop::Internal)?,
                    _ => self.build(store, kind, word as usize, &below)?,
                };
                made.add(node, built)?;
            }
            pending.pop();
        }
        expr(&made, root).ok_or(Stop::Internal)
    }

    fn build(&self, store: &mut Store<'a>, kind: u32, word: usize, parts: &[Expr]) -> Res<Expr> {
        let cx = store.cx();
        let number = |at: usize| store.as_number(parts[at].term()).cloned().ok_or(Stop::Internal);
        Ok(match (kind, parts) {
            (TRUE, _) => Formula::TRUE.into(),
            (VARIABLE, &[ty]) => store.fresh_variable(Type(ty))?,
            (NUMBER, _) => store.number(&self.numbers.entries()[word].0)?.into(),
            (AND, _) => store.and(&List::collect(cx, parts.iter().map(|it| it.formula()))?)?.into(),
            (EXISTS, [body, vars @ ..]) => (!store.forall(vars, !body.formula(), &[])?).into(),
            (ATOM, &[_, _, form]) => {
                let (mut linear, modulus) = (store.linear(form.term())?, number(1)?);
                linear.add_constant(&number(0)?.neg(cx)?)?;
                store.relate(RELATIONS[word], linear, &modulus)?.into()
            }
            (SUM, _) => {
                let mut sum = Linear { monomials: List::new(cx), constant: number(0)? };
                for at in 1..=word {
                    store.accumulate(&mut sum, &number(at)?, parts[word + at].term())?;
                }
                store.finish_sum(sum)?.into()
            }
            (ITE, &[condition, then, otherwise]) => {
                store.ite(condition.formula(), then.term(), otherwise.term())?.into()
            }
            (DIV, &[_, dividend]) => store.div(dividend.term(), &number(0)?)?.into(),
            (MOD, &[_, dividend]) => store.modulo(dividend.term(), &number(0)?)?.into(),
            (BITWISE, &[left, right]) => {
                store.bitwise(BIT_OPS[word], left.term(), right.term())?.into()
            }
            (APPLICATION, &[ty, owner, ref args @ ..]) => {
                let head =
                    Head { ty: Type(ty), owner: Type(owner), ..self.heads.entries()[word].0 };
                match (head.op, args) {
                    (Op::Lambda, [abstraction, args @ ..]) => {
                        store.operate(Head::with(Op::Lambda, *abstraction, head.ty), args)?
                    }
                    _ => store.operate(head, args)?,
                }
            }
            _ => return Err(Stop::Internal),
        })
    }
}
