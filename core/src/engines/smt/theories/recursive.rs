//! Evaluating calls of recursive functions, on a stack in the arena. Each point is worked out once.
//!
//! Evaluation only follows the equations, so every model of them has the values that it finds.

use super::calls::PENDING;
use super::evaluate::{Evaluator, Oracle};
use super::model::Model;
use super::value::{FALSE, Shape, Sizes, TRUE, Value};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, with_new};
use crate::formula::outline::{Edge, Mode, Outline, Rank};
use crate::formula::recursion::Standing;
use crate::formula::{Expr, Formula, Head, Node, Op, Store, Type};

/// Of functions that may not end. They take a second or two, and some hundreds of MiB.
const MOST_UNBOUNDED_CALLS: u32 = 1 << 21;

/// A call under way: its outline and point, and the starts of its values and of its waiting steps.
#[derive(Clone, Copy)]
struct Frame {
    outline: u32,
    point: u32,
    values: u32,
    waiting: u32,
}

with_new! {
    struct Stack<'a> {
        frames: List<'a, Frame>,
        /// For each frame, by step.
        values: List<'a, Value>,
        /// Steps, each with the number of its operands that are known.
        waiting: List<'a, (u32, u32)>,
        args: List<'a, Value>,
    }
}

enum Next {
    Operand(Edge),
    Value(Value),
    /// All operands are known.
    Operate,
}

impl Stack<'_> {
    fn value(&self, frame: Frame, edge: Edge) -> Option<Value> {
        let value = self.values[frame.values as usize + edge.place()];
        (value != PENDING).then(|| value ^ u32::from(edge.is_negated()))
    }

    /// What a step needs, of which the first `known` operands are known.
    fn next(&self, frame: Frame, mode: Mode, edges: &[Edge], known: &mut u32) -> Next {
        while let Some(&edge) = edges.get(*known as usize).filter(|_| mode != Mode::Binder) {
            match (self.value(frame, edge), mode) {
                (None, _) => return Next::Operand(edge),
                (Some(FALSE), Mode::Conjunction) => return Next::Value(FALSE),
                (Some(truth), Mode::Choice) => {
                    let branch = edges[if truth == TRUE { 1 } else { 2 }];
                    return self.value(frame, branch).map_or(Next::Operand(branch), Next::Value);
                }
                _ => *known += 1,
            }
        }
        if mode == Mode::Conjunction { Next::Value(TRUE) } else { Next::Operate }
    }
}

struct NoOracle;

impl<'a> Oracle<'a> for NoOracle {
    fn satisfy(
        &mut self,
        _: &mut Store<'a>,
        _: Formula,
        _: &Sizes<'a>,
    ) -> Res<Option<Boxed<'a, Model<'a>>>> {
        Err(Stop::Unsupported)
    }
}

/// The value of a term, as a term. [`Stop::Unsupported`] unless it is the same in every model.
pub fn absolute_value(store: &mut Store<'_>, term: Expr) -> Res<Expr> {
    let (mut model, oracle) = (Model::new(store.cx())?, &mut NoOracle);
    let outline = Outline::new(store, &[], term, &|_, _| Rank::None)?;
    let mut evaluator = Evaluator::new(store, &mut model, oracle);
    evaluator.calls.is_absolute = true;
    evaluator.calls.outlines.add(term, outline)?;
    let value = evaluator.run_call(term, &[])?;
    drop(evaluator);
    model.values.term(store, value, store.type_of(term), &|_, _| None)
}

impl<'a> Evaluator<'_, 'a> {
    /// The value of a function that has a definition.
    #[inline(never)]
    pub(super) fn run_call(&mut self, symbol: Expr, args: &[Value]) -> Res<Value> {
        let (cx, stack) = (self.store.cx(), &mut Stack::new(self.store.cx()));
        cx.descend()?;
        stack.args.extend_from_slice(args)?;
        let mut result = self.enter(stack, symbol)?;
        while let Some(&frame) = stack.frames.last() {
            cx.burn(2)?;
            let outline = &self.calls.outlines.entries()[frame.outline as usize].1;
            let Some(&(place, mut known)) = stack.waiting[frame.waiting as usize..].last() else {
                result = stack.value(frame, outline.root);
                self.calls.results[frame.point as usize] = result.ok_or(Stop::Internal)?;
                stack.values.truncate(frame.values as usize);
                stack.frames.pop();
                continue;
            };
            let (top, (node, step)) = (stack.waiting.len() - 1, outline.steps()[place as usize]);
            let next = stack.next(frame, step.mode, outline.edges(step), &mut known);
            stack.waiting[top].1 = known;
            let value = match next {
                Next::Operand(edge) => {
                    stack.waiting.push((edge.place() as u32, 0)).map(|()| None)?
                }
                Next::Value(value) => Some(value),
                Next::Operate if step.mode == Mode::Binder => Some(self.bound(stack, frame, node)?),
                Next::Operate => {
                    stack.args.clear();
                    for &edge in outline.edges(step) {
                        stack.args.push(stack.value(frame, edge).ok_or(Stop::Internal)?)?;
                    }
                    self.step(stack, node)?
                }
            };
            if let Some(value) = value {
                stack.values[(frame.values + place) as usize] = value;
                stack.waiting.pop();
            }
        }
        result.ok_or(Stop::Internal)
    }

    /// The value at `stack.args`, if it is known. Otherwise the call gets a frame.
    fn enter(&mut self, stack: &mut Stack<'a>, symbol: Expr) -> Res<Option<Value>> {
        let calls = &mut self.calls;
        let place = match calls.outlines.position(&symbol) {
            Some(place) => place,
            None => calls.outlines.add(symbol, Outline::of(self.store, symbol)?)?,
        };
        stack.args.push(place as u32)?;
        let (point, is_new) = calls.enter(&stack.args)?;
        stack.args.pop();
        calls.unbounded +=
            u32::from(is_new && self.store.standing(symbol) != Some(Standing::Terminating));
        match calls.results[point] {
            // It calls itself.
            PENDING if !is_new || calls.unbounded > MOST_UNBOUNDED_CALLS => {
                return Err(Stop::Unsupported);
            }
            PENDING => {}
            known => return Ok(Some(known)),
        }
        let (outline, start) = (&calls.outlines.entries()[place].1, stack.values.len());
        self.store.cx().burn(8 + outline.steps().len() / 8)?;
        let (values, waiting) =
            (u32::try_from(start).map_err(|_| Stop::Memory)?, stack.waiting.len() as u32);
        let frame = Frame { outline: place as u32, point: point as u32, values, waiting };
        stack.frames.push(frame)?;
        stack.values.extend_from_slice(&stack.args)?;
        stack.values.resize(start + outline.steps().len(), PENDING)?;
        let root = stack.value(frame, outline.root).is_none().then_some(outline.root);
        stack.waiting.extend(root.map(|it| (it.place() as u32, 0))).map(|()| None)
    }

    /// A quantifier or a `lambda`, with the frame's arguments for the parameters.
    #[inline(never)]
    fn bound(&mut self, stack: &Stack<'a>, frame: Frame, node: Expr) -> Res<Value> {
        if self.calls.is_absolute {
            return Err(Stop::Unsupported);
        }
        let it = self.store.definition(self.calls.outlines.entries()[frame.outline as usize].0)?;
        let pairs = it
            .parameters
            .iter()
            .copied()
            .zip(stack.values[frame.values as usize..].iter().copied());
        self.under(&List::collect(self.store.cx(), pairs)?, |it| it.value(node))
    }

    /// A node whose operands have the values `stack.args`. `None` if it has to wait for a call.
    fn step(&mut self, stack: &mut Stack<'a>, node: Expr) -> Res<Option<Value>> {
        let Some(head) = self.store.head(node) else {
            return self.arithmetic(node, &stack.args).map(Some);
        };
        let is_absolute = self.calls.is_absolute;
        match (head.op, &stack.args[..]) {
            (Op::Call, _) if self.store.is_computed(head) => self.enter(stack, head.symbol()),
            (Op::Call, _) if is_absolute && self.store.standing(head.symbol()).is_some() => {
                self.enter(stack, head.symbol())
            }
            (_, args) if is_absolute && !self.is_absolute(head, args)? => Err(Stop::Unsupported),
            (Op::Variable, _) => self.model.constant(self.store, node).map(Some),
            (Op::Select, &[array, index]) => {
                self.select((self.store.type_of(self.store.args(node)[0]), array), index).map(Some)
            }
            (_, args) => self.operate(node, head, args).map(Some),
        }
    }

    /// Whether an operator has the same value at these arguments in every model.
    fn is_absolute(&self, head: Head, args: &[Value]) -> Res<bool> {
        let values = &self.model.values;
        Ok(match (head.op, args) {
            (
                Op::Construct | Op::Test | Op::Equal | Op::Distinct | Op::Multiply | Op::Select,
                _,
            ) => true,
            // How other arrays are stored may depend on the size of a declared sort.
            (Op::ConstantArray | Op::Store, _) => {
                self.store.as_array(head.ty).is_some_and(|it| it.0 == Type::INT)
            }
            (Op::Divide | Op::Remainder, &[_, divisor]) => !values.as_number(divisor)?.is_zero(),
            (Op::Field, &[whole]) => matches!(values.shape(whole), Shape::Constructed(made_by, _)
                if self.store.members(made_by).contains(&head.symbol())),
            _ => false,
        })
    }

    fn arithmetic(&mut self, node: Expr, args: &[Value]) -> Res<Value> {
        let (cx, number) = (self.store.cx(), |at: usize| self.model.values.as_number(args[at]));
        cx.burn(2 + args.len())?;
        let number = match self.store.node(node) {
            Node::True => return Ok(TRUE),
            Node::Atom(atom) => return Ok(atom.holds_at(&number(0)?, cx)?.into()),
            Node::Sum { monomials, constant } => {
                let mut summands = self.store.summands(*monomials).iter().enumerate();
                summands.try_fold(constant.clone(), |sum, (at, it)| {
                    sum.add_mul(&it.coefficient, &number(at)?, cx)
                })?
            }
            Node::Div { divisor, .. } => number(0)?.div_floor(divisor, cx)?,
            Node::Mod { divisor, .. } => number(0)?.mod_floor(divisor, cx)?,
            Node::Bitwise { op, .. } => number(0)?.bitwise(*op, &number(1)?, cx)?,
            _ if self.calls.is_absolute => return Err(Stop::Unsupported),
            _ => return self.model.constant(self.store, node),
        };
        self.model.values.number(number)
    }
}
