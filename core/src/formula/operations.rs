//! Building terms beyond arithmetic, with the simplifications that need no search. Callers have
//! checked the sorts.

use super::{Expr, Features, Formula, Head, Images, Node, Op, Store, Term, Type};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;

/// A quantifier of either kind of node, as `∀`.
pub struct Universal<'a> {
    /// Holds exactly if the body does for all values.
    pub formula: Formula,
    pub vars: List<'a, Expr>,
    pub body: Formula,
    pub patterns: List<'a, Expr>,
}

impl<'a> Store<'a> {
    /// The application, simplified.
    pub fn operate(&mut self, head: Head, args: &[Expr]) -> Res<Expr> {
        let is_long = |it: &Expr| {
            matches!(self.node(*it), Node::Sum { monomials, .. }
            if self.summands(*monomials).iter().any(|it| matches!(self.node(it.leaf), Node::Sum { .. })))
        };
        if args.iter().any(is_long) {
            let mut flat = List::from_slice(self.cx(), args)?;
            for arg in flat.iter_mut() {
                if matches!(self.node(*arg), Node::Sum { .. }) {
                    *arg = self.flat(arg.term())?.into();
                }
            }
            return self.operate(head, &flat);
        }
        match (head.op, args) {
            (Op::Equal, &[left, right]) => self.same(left, right).map(Expr::from),
            (Op::Choose, &[condition, then, otherwise]) => {
                self.choose(condition.formula(), then, otherwise)
            }
            (Op::Select, &[array, index]) => self.read(head, array, index),
            (Op::Multiply, &[left, right]) => {
                self.product(left.term(), right.term()).map(Expr::from)
            }
            (Op::Power, &[base, exponent]) => {
                let is_nonzero = self.as_number(base.term()).is_some_and(|it| !it.is_zero());
                match self.as_number(exponent.term()).cloned() {
                    Some(it) if it.is_positive() || it.is_zero() && is_nonzero => {
                        self.power(base.term(), &it).map(Expr::from)
                    }
                    _ => self.apply(head, args),
                }
            }
            (Op::Divide | Op::Remainder, &[left, right]) => {
                match self.as_number(right.term()).filter(|it| !it.is_zero()).cloned() {
                    Some(divisor) if head.op == Op::Divide => {
                        self.div(left.term(), &divisor).map(Expr::from)
                    }
                    Some(divisor) => self.modulo(left.term(), &divisor).map(Expr::from),
                    None => self.apply(head, args),
                }
            }
            (Op::Test, &[value]) => match self.constructor_of(value) {
                Some(made_by) => Ok(Formula::constant(made_by == head.symbol()).into()),
                None => self.apply(head, args),
            },
            (Op::Field, &[value]) => {
                let selectors = self.constructor_of(value).map_or(&[][..], |it| self.members(it));
                match selectors.iter().position(|&it| it == head.symbol()) {
                    Some(at) => Ok(self.args(value)[at]),
                    None => self.apply(head, args),
                }
            }
            (Op::Forall, [body, rest @ ..]) => {
                let (vars, patterns) = rest.split_at(head.index as usize);
                self.forall(vars, body.formula(), patterns).map(Expr::from)
            }
            _ => self.apply(head, args),
        }
    }

    /// A function, a constructor or a selector at these arguments.
    pub fn call(&mut self, symbol: Expr, args: &[Expr], range: Type) -> Res<Expr> {
        let head = match self.op(symbol) {
            Some(Op::Constructor) => Head::with(Op::Construct, symbol, range),
            Some(Op::Selector) => Head::field(symbol, self.type_of(args[0]), range),
            _ => Head::with(Op::Call, symbol, range),
        };
        self.operate(head, args)
    }

    /// An operator of another theory, as a function that its name and its sorts tell from all others.
    pub fn foreign_call(&mut self, name: &[u8], args: &[Expr], range: Type) -> Res<Expr> {
        let domain = List::collect(self.cx(), args.iter().map(|&arg| self.type_of(arg).0))?;
        let symbol = self.intern_named(Head::new(Op::ForeignFunction, range), &domain, name)?;
        self.operate(Head::with(Op::Call, symbol, range), args)
    }

    fn constructor_of(&self, value: Expr) -> Option<Expr> {
        self.head(value).filter(|head| head.op == Op::Construct).map(Head::symbol)
    }

    /// Equality of two terms of one sort.
    pub fn same(&mut self, left: Expr, right: Expr) -> Res<Formula> {
        match self.type_of(left) {
            _ if left == right => Ok(Formula::TRUE),
            Type::BOOL => self.iff(left.formula(), right.formula()),
            Type::INT => self.equal(left.term(), right.term()),
            _ if self.differ(left, right)? => Ok(Formula::FALSE),
            _ if self.makes_tuple(left) && self.makes_tuple(right) => {
                let (cx, places) = (self.cx(), 0..self.args(left).len());
                let each = places.map(|at| self.same(self.args(left)[at], self.args(right)[at]));
                let parts = List::try_collect(cx, each)?;
                self.and(&parts)
            }
            _ => {
                let sides = [left.min(right), left.max(right)];
                Ok(self.apply(Head::new(Op::Equal, Type::BOOL), &sides)?.formula())
            }
        }
    }

    /// That no two of these terms of one sort are equal, pair by pair.
    pub fn pairwise_distinct(&mut self, members: &[Expr]) -> Res<Formula> {
        let mut parts = List::new(self.cx());
        for (right, &member) in members.iter().enumerate() {
            for &left in &members[..right] {
                self.cx().burn(1)?;
                parts.push(!self.same(left, member)?)?;
            }
        }
        self.and(&parts)
    }

    /// Whether a `distinct` of so many integers stays whole. It is no longer linear arithmetic then,
    /// so only where its pairs would take longer to write than a puzzle takes to solve.
    pub fn keeps_whole(integers: usize) -> bool {
        integers > 128
    }

    /// Like [`Store::pairwise_distinct`], but one node if the pairs would be many.
    pub fn distinct(&mut self, members: &[Expr]) -> Res<Formula> {
        let is_whole = match members.first().map_or(Type::BOOL, |&it| self.type_of(it)) {
            Type::INT => Self::keeps_whole(members.len()),
            ty => ty != Type::BOOL && members.len() > 32,
        };
        if !is_whole {
            return self.pairwise_distinct(members);
        }
        self.operate(Head::new(Op::Distinct, Type::BOOL), members).map(Expr::formula)
    }

    /// The formula, with each `distinct` of integers that no application holds written out in pairs.
    pub fn with_pairs(&mut self, formula: Formula) -> Res<Formula> {
        let mut images = Images::new(self.cx());
        for &expr in
            &self.postorder(&[formula.into()], &mut |it| self.has(it, Features::SYMBOLIC))?
        {
            let image = match (self.op(expr), self.args(expr)) {
                (Some(Op::Distinct), members) if self.type_of(members[0]) == Type::INT => {
                    self.pairwise_distinct(&List::from_slice(self.cx(), members)?)?.into()
                }
                _ => self.rebuild(expr, &images)?,
            };
            images.set(expr, image)?;
        }
        Ok(images.formula(formula))
    }

    /// Whether two terms of one sort plainly differ.
    pub fn differ(&self, left: Expr, right: Expr) -> Res<bool> {
        if self.type_of(left) == Type::INT {
            // The arguments of applications are flat, so the same monomials are spelt alike.
            return Ok(
                left != right && self.monomials(left.term()).eq(self.monomials(right.term()))
            );
        }
        if self.makes_tuple(left) && self.makes_tuple(right) {
            let mut pairs = self.args(left).iter().zip(self.args(right));
            return pairs.try_fold(false, |any, (&a, &b)| Ok(any || self.differ(a, b)?));
        }
        Ok(match (self.head(left), self.head(right)) {
            (Some(left), Some(right)) if left.op == right.op => {
                matches!(left.op, Op::Construct | Op::Element) && left.index != right.index
            }
            _ => false,
        })
    }

    /// `ite`, for branches of any one sort.
    pub fn choose(&mut self, condition: Formula, then: Expr, otherwise: Expr) -> Res<Expr> {
        match self.type_of(then) {
            _ if condition.is_negated() => self.choose(!condition, otherwise, then),
            _ if condition == Formula::TRUE || then == otherwise => Ok(then),
            Type::BOOL => {
                self.select(condition, then.formula(), otherwise.formula()).map(Expr::from)
            }
            Type::INT => self.ite(condition, then.term(), otherwise.term()).map(Expr::from),
            ty => self.apply(Head::new(Op::Choose, ty), &[condition.into(), then, otherwise]),
        }
    }

    /// What `select` is on this array.
    pub fn select_head(&self, array: Expr) -> Res<Head> {
        let (_, element) = self.as_array(self.type_of(array)).ok_or(Stop::Internal)?;
        Ok(Head::new(Op::Select, element))
    }

    fn read(&mut self, head: Head, mut array: Expr, index: Expr) -> Res<Expr> {
        loop {
            self.cx().burn(1)?;
            match (self.op(array), self.args(array)) {
                (Some(Op::ConstantArray), &[value]) => return Ok(value),
                (Some(Op::Lambda), _) => return self.read_lambda(head, array, index),
                (Some(Op::Store), &[_, place, value]) if place == index => return Ok(value),
                (Some(Op::Store), &[older, place, _]) if self.differ(place, index)? => {
                    array = older
                }
                _ => return self.apply(head, &[array, index]),
            }
        }
    }

    /// The product of any two integer terms. What is not linear has factors with no content.
    pub fn product(&mut self, left: Term, right: Term) -> Res<Term> {
        if let Some(linear) = self.multiply(left, right)? {
            return Ok(linear);
        }
        let (cx, mut scale, mut factors) = (self.cx(), Int::ONE, [left, right]);
        for factor in &mut factors {
            let mut linear = self.linear(*factor)?;
            let mut content = linear.content()?.gcd(&linear.constant, cx)?;
            if linear.monomials.first().is_some_and(|first| first.coefficient.is_negative()) {
                content = content.neg(cx)?;
            }
            if !content.is_zero() {
                linear.divide(&content)?;
            }
            (*factor, scale) = (self.term(&linear)?, scale.mul(&content, cx)?);
        }
        let sorted = [factors[0].min(factors[1]).into(), factors[0].max(factors[1]).into()];
        let product = self.apply(Head::new(Op::Multiply, Type::INT), &sorted)?;
        self.affine(&scale, product.term(), &Int::ZERO)
    }

    /// By squaring, for an exponent that is not negative. Here 0⁰ is one.
    pub fn power(&mut self, base: Term, exponent: &Int<'a>) -> Res<Term> {
        (0..exponent.bit_length()).rev().try_fold(self.number(&Int::ONE)?, |result, bit| {
            let square = self.product(result, result)?;
            if exponent.bit(bit) { self.product(square, base) } else { Ok(square) }
        })
    }

    /// `∀`, over variables of any sort. Each pattern is an [`Op::Group`].
    pub fn forall(&mut self, vars: &[Expr], body: Formula, patterns: &[Expr]) -> Res<Formula> {
        let cx = self.cx();
        let keeps_patterns = self.matching_only && !patterns.is_empty() && body != Formula::TRUE;
        if !self.has(body, Features::THEORY) && !keeps_patterns {
            let plain = vars.iter().filter(|&&var| self.head(var).is_none()).map(|var| var.var());
            return Ok(!self.exists(&List::collect(cx, plain)?, !body)?);
        }
        let mut args = List::from_slice(cx, &[body.into()])?;
        let (mut inner, mut patterns): (&[Expr], _) = (&[], patterns);
        if let Some(head) = self.head(body)
            && head.op == Op::Forall
            && !body.is_negated()
            && patterns.is_empty()
        {
            args[0] = self.args(body)[0];
            (inner, patterns) = self.args(body)[1..].split_at(head.index as usize);
        }
        // A pattern may hold a variable that the body has lost.
        let signature = patterns.iter().chain(&args).fold(0, |all, &it| all | self.signature(it));
        for &var in vars.iter().chain(inner) {
            cx.burn(1 + args.len() / 8)?;
            if self.signature(var) & signature != 0 && !args[1..].contains(&var) {
                args.push(var)?;
            }
        }
        let index = args.len() as u32 - 1;
        if index == 0 {
            return Ok(args[0].formula());
        }
        args.extend_from_slice(patterns)?;
        Ok(self.apply(Head::indexed(Op::Forall, index, Type::BOOL), &args)?.formula())
    }

    /// Whether an operator's meaning rests on nothing but the values of its arguments and a table.
    pub fn is_transparent(&self, head: Head) -> bool {
        use Op::*;
        match head.op {
            Call => !self.is_computed(head),
            Variable | Construct | Field | Test | Select | Store | ConstantArray | Equal
            | Choose => true,
            Distinct | Multiply | Divide | Remainder | Element => true,
            _ => false,
        }
    }

    pub fn is_quantifier(&self, expr: Expr) -> bool {
        matches!(self.node(expr), Node::Exists { .. }) || self.op(expr) == Some(Op::Forall)
    }

    /// The quantifier behind a handle, whether or not that is negated.
    pub fn universal(&self, expr: Expr) -> Res<Universal<'a>> {
        let (cx, formula) = (self.cx(), expr.node().formula());
        if let Node::Exists { vars, body } = *self.node(expr) {
            let vars = List::collect(cx, self.binders(vars).iter().map(|&var| var.into()))?;
            return Ok(Universal { formula: !formula, vars, body: !body, patterns: List::new(cx) });
        }
        let (Some(head), [body, rest @ ..]) = (self.head(expr), self.args(expr)) else {
            return Err(Stop::Internal);
        };
        let (vars, patterns) = rest.split_at(head.index as usize);
        let (vars, patterns) = (List::from_slice(cx, vars)?, List::from_slice(cx, patterns)?);
        Ok(Universal { formula, vars, body: body.formula(), patterns })
    }
}
