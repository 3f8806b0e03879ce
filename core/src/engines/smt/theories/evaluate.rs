//! Values of expressions in a model, straight from the meaning of each operator. This is the check
//! behind every `sat`, and shares nothing with the lemmas.
//!
//! Terms of any depth are walked without recursion, and each node is worked out once.

use super::calls::Calls;
use super::code::Code;
use super::model::Model;
use super::value::{Background, FALSE, Shape, Sizes, TRUE, Value};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, Table, with_new};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Head, Node, Op, Operation, Store};

/// In place of a value.
const UNSEEN: Value = u32::MAX;
pub(super) const UNDECIDED: Value = u32::MAX - 1;
/// Nodes in a page, so that a question about a few nodes does not pay for the whole store.
const PAGE: usize = 128;

pub trait Oracle<'a> {
    /// A model in which declared sorts have these sizes, or `None` if there is none.
    /// [`Stop::Unsupported`] if it cannot tell.
    fn satisfy(
        &mut self,
        store: &mut Store<'a>,
        formula: Formula,
        sizes: &Sizes<'a>,
    ) -> Res<Option<Boxed<'a, Model<'a>>>>;
}

with_new! {
    /// The values of nodes.
    pub struct Known<'a> {
        /// By page, its start in `values`.
        pages: List<'a, u32>,
        values: List<'a, Value>,
        /// While variables are bound, this stands in for the pages.
        frame: Option<Table<'a, Expr, Value>> = None,
    }
}

impl Known<'_> {
    /// Of the node, whether or not the handle is negated.
    #[inline]
    fn get(&self, expr: Expr) -> Value {
        let found = match (&self.frame, self.pages.get(expr.index() / PAGE)) {
            (Some(frame), _) => frame.get(&expr.node()),
            (None, Some(&start)) if start != UNSEEN => {
                self.values.get(start as usize + expr.index() % PAGE)
            }
            _ => None,
        };
        found.copied().unwrap_or(UNSEEN)
    }

    #[inline]
    pub fn set(&mut self, node: Expr, value: Value) -> Res<()> {
        if let Some(frame) = &mut self.frame {
            return frame.insert(node, value).map(drop);
        }
        let page = node.index() / PAGE;
        if self.pages.get(page).is_none_or(|&start| start == UNSEEN) {
            let start = self.values.len();
            self.pages.cx().burn(2 + page.saturating_sub(self.pages.len()) / 64)?;
            self.pages.resize(self.pages.len().max(page + 1), UNSEEN)?;
            self.values.resize(start + PAGE, UNSEEN)?;
            self.pages[page] = start as u32;
        }
        self.values[self.pages[page] as usize + node.index() % PAGE] = value;
        Ok(())
    }

    /// Of an expression that has been worked out.
    #[inline]
    fn value(&self, expr: impl Into<Expr>) -> Res<Value> {
        let expr = expr.into();
        match self.get(expr) {
            UNDECIDED.. => Err(Stop::Unsupported),
            value => Ok(value ^ u32::from(expr != expr.node())),
        }
    }
}

with_new! {
    pub fn new(store: &'e mut Store<'a>, model: &'e mut Model<'a>, oracle: &'e mut dyn Oracle<'a>)
        in store.cx();
    pub struct Evaluator<'e, 'a> {
        pub store: &'e mut Store<'a> = store,
        pub model: &'e mut Model<'a> = model,
        pub(super) oracle: &'e mut dyn Oracle<'a> = oracle,
        pub(super) known: Known<'a>,
        pub(super) calls: Calls<'a>,
        /// The nodes that wait for an operand, each with the place of its next one.
        path: List<'a, (Expr, u32)>,
        args: List<'a, Value>,
        /// The terms of the model that have been applied, each over the variables of abstractions.
        pub(super) thawed: Table<'a, (Code, Expr), Expr>,
    }
}

impl<'a> Evaluator<'_, 'a> {
    #[inline]
    pub fn value(&mut self, expr: Expr) -> Res<Value> {
        if self.known.get(expr) == UNSEEN {
            self.work_out(expr.node())?;
        }
        self.known.value(expr)
    }

    /// Of an integer term, or of a formula as 0 or 1.
    pub fn number(&mut self, term: impl Into<Expr>) -> Res<Int<'a>> {
        let value = self.value(term.into())?;
        self.model.values.as_number(value)
    }

    /// Does some work while these nodes have these values. It sees no other binding.
    pub(super) fn under<T>(
        &mut self,
        bindings: &[(Expr, Value)],
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<T> {
        let mut frame = Table::new(self.store.cx());
        self.store.cx().burn(8 + bindings.len())?;
        bindings.iter().try_for_each(|&(node, value)| frame.insert(node, value).map(drop))?;
        let outer = self.known.frame.replace(frame);
        let result = work(self);
        self.known.frame = outer;
        result
    }

    fn work_out(&mut self, root: Expr) -> Res<()> {
        let (cx, base, mut top) = (self.store.cx(), self.path.len(), (root, 0));
        cx.descend()?;
        loop {
            if let Some(operand) = self.awaited(top.0, &mut top.1) {
                self.path.push(core::mem::replace(&mut top, (operand.node(), 0)))?;
                continue;
            }
            cx.burn(3 + top.1 as usize / 4)?;
            let value = match self.compute(top.0) {
                Err(Stop::Unsupported) => UNDECIDED,
                value => value?,
            };
            self.known.set(top.0, value)?;
            if self.path.len() == base {
                return Ok(());
            }
            top = self.path.pop().ok_or(Stop::Internal)?;
        }
    }

    /// The next operand from place `at` on that the node needs, and that has no value yet.
    #[inline]
    fn awaited(&self, expr: Expr, at: &mut u32) -> Option<Expr> {
        let (store, known) = (&*self.store, &self.known);
        let is_new = |it: &Expr| known.get(*it) == UNSEEN;
        let choice = |[condition, then, otherwise]: [Expr; 3]| {
            let branch = known.value(condition).map(|it| if it == TRUE { then } else { otherwise });
            Some(branch.unwrap_or(condition)).filter(is_new)
        };
        let mut first = |operand: &dyn Fn(usize) -> Option<Expr>| loop {
            match operand(*at as usize) {
                Some(it) if !is_new(&it) => *at += 1,
                found => return found,
            }
        };
        match *store.node(expr) {
            Node::Var(_) => match (store.op(expr)?, store.args(expr)) {
                (Op::Forall, _) => None,
                (Op::Choose, &[condition, then, otherwise]) => choice([condition, then, otherwise]),
                (_, args) => first(&|at| args.get(at).copied()),
            },
            Node::Atom(ref atom) => Some(atom.form.into()).filter(is_new),
            Node::Sum { monomials, .. } if monomials.len() == 0 => None,
            // A false part settles it. Quantifiers are left for a second pass.
            Node::And(parts) => loop {
                let (parts, place) = (store.parts(parts), *at as usize);
                let is_late = place >= parts.len();
                let part = Expr::from(*parts.get(place - if is_late { parts.len() } else { 0 })?);
                if is_new(&part) && (is_late || !store.is_quantifier(part)) {
                    return Some(part);
                }
                if known.value(part) == Ok(FALSE) {
                    return None;
                }
                *at += 1;
            },
            Node::Exists { .. } => None,
            Node::Ite { condition, then, otherwise } => {
                choice([condition.into(), then.into(), otherwise.into()])
            }
            _ => first(&|at| store.child(expr, at)),
        }
    }

    /// Once nothing is awaited.
    #[inline]
    fn compute(&mut self, expr: Expr) -> Res<Value> {
        let (cx, known, values) = (self.store.cx(), &self.known, &self.model.values);
        let number = |term: crate::formula::Term| values.as_number(known.value(term)?);
        let number = match self.store.node(expr) {
            Node::True => return Ok(TRUE),
            Node::And(parts) => {
                let parts = || self.store.parts(*parts).iter().map(|&part| known.value(part));
                // A false part settles it, even if another cannot be decided.
                let settling = parts().find(|it| *it == Ok(FALSE));
                return settling.or_else(|| parts().find(Result::is_err)).unwrap_or(Ok(TRUE));
            }
            Node::Atom(atom) => return Ok(atom.holds_at(&number(atom.form)?, cx)?.into()),
            Node::Exists { .. } => return Ok(self.counterexample(expr)?.is_some().into()),
            Node::Ite { condition, then, otherwise } => {
                return known.value(*if known.value(*condition)? == TRUE {
                    then
                } else {
                    otherwise
                });
            }
            Node::Sum { monomials, constant } => {
                let mut summands = self.store.summands(*monomials).iter();
                summands.try_fold(constant.clone(), |sum, it| {
                    sum.add_mul(&it.coefficient, &number(it.leaf)?, cx)
                })?
            }
            Node::Div { dividend, divisor } => number(*dividend)?.div_floor(divisor, cx)?,
            Node::Mod { dividend, divisor } => number(*dividend)?.mod_floor(divisor, cx)?,
            Node::Bitwise { op, left, right } => {
                number(*left)?.bitwise(*op, &number(*right)?, cx)?
            }
            Node::Var(_) => {
                return match self.store.head(expr).filter(|head| head.op != Op::Variable) {
                    Some(head) => self.application(expr, head),
                    None => self.model.constant(self.store, expr),
                };
            }
        };
        self.model.values.number(number)
    }

    fn application(&mut self, expr: Expr, head: Head) -> Res<Value> {
        match (head.op, self.store.args(expr)) {
            (Op::Forall, _) => Ok(self.counterexample(expr)?.is_none().into()),
            (Op::Choose, &[condition, then, otherwise]) => {
                let holds = self.known.value(condition)? == TRUE;
                self.known.value(if holds { then } else { otherwise })
            }
            (Op::Select, &[array, index]) => {
                let ty = self.store.type_of(array);
                self.select((ty, self.known.value(array)?), self.known.value(index)?)
            }
            (_, operands) => {
                let mut args = self.args.take();
                args.clear();
                operands.iter().try_for_each(|&it| args.push(self.known.value(it)?))?;
                let value = self.operate(expr, head, &args);
                self.args = args;
                value
            }
        }
    }

    /// The application `expr`, whose arguments have these values.
    #[inline(never)]
    pub(super) fn operate(&mut self, expr: Expr, head: Head, args: &[Value]) -> Res<Value> {
        let (cx, values) = (self.store.cx(), &mut self.model.values);
        match (head.op, args) {
            (Op::Equal, &[left, right]) => {
                let ty = self.store.type_of(self.store.args(expr)[0]);
                return self.are_equal(ty, left, right).map(Value::from);
            }
            (Op::Distinct, _) => {
                let ty = self.store.type_of(self.store.args(expr)[0]);
                return self.are_distinct(ty, args).map(Value::from);
            }
            (Op::Element, _) => return values.element(head.index),
            (Op::Construct, _) => return values.constructed(cx, head.symbol(), args),
            (Op::Test | Op::Field, &[value]) => {
                let Shape::Constructed(constructor, fields) = values.shape(value) else {
                    return Err(Stop::Internal);
                };
                if head.op == Op::Test {
                    return Ok((constructor == head.symbol()).into());
                }
                if let Some(at) =
                    self.store.members(constructor).iter().position(|&it| it == head.symbol())
                {
                    return Ok(fields[at]);
                }
            }
            (Op::ConstantArray, &[value]) => {
                let background = Background::Constant(value);
                return values.array(self.store, head.ty, background, List::new(cx));
            }
            (Op::Store, &[array, index, value]) => {
                return self.overwrite((head.ty, array), index, value);
            }
            (Op::Lambda, _) => return self.closure(head.ty, head.symbol(), args),
            (Op::Multiply | Op::Divide | Op::Remainder | Op::Power, &[left, right]) => {
                let operation = Operation::of(head.op).ok_or(Stop::Internal)?;
                let (left, right) = (values.as_number(left)?, values.as_number(right)?);
                if let Some(result) = operation.apply(&left, &right, cx)? {
                    return values.number(result);
                }
            }
            (Op::Call, _) if self.store.is_computed(head) => {
                return self.run_call(head.symbol(), args);
            }
            (Op::Call, _) => {}
            _ => return Err(Stop::Unsupported),
        }
        self.call(expr, head, args)
    }
}
