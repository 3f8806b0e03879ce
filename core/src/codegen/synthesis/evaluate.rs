//! Values of expressions with loops and arrays, at a point or along a ray.
//!
//! One variable may have a slope. Each value then has one too, and holds for the next `horizon`
//! steps of that variable: whatever would turn out otherwise sooner brings the horizon nearer.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, with_new};
use crate::base::num::Int;
use crate::codegen::source::applied::{Applied, Fold, Folding};
use crate::codegen::source::write::Array;
use crate::formula::{Expr, Formula, Node, Relation, Store, Term, Var};

#[derive(Clone)]
pub struct Ray<'a> {
    pub value: Int<'a>,
    pub slope: Int<'a>,
}

impl<'a> From<Int<'a>> for Ray<'a> {
    fn from(value: Int<'a>) -> Self {
        Self { value, slope: Int::ZERO }
    }
}

/// What expressions are made of.
type World<'w, 'a> = (&'w Store<'a>, &'w [Array<'a>]);

with_new! {
    pub struct Evaluator<'a> {
        /// By node: its value, and the `time` of that. A variable's holds until it is set again.
        known: List<'a, (u64, Ray<'a>)>,
        time: u64 = 1,
        pub horizon: u64 = u64::MAX,
    }
}

impl<'a> Evaluator<'a> {
    fn cx(&self) -> Cx<'a> {
        self.known.cx()
    }

    fn note(&mut self, expr: Expr, time: u64, ray: Ray<'a>) -> Res<()> {
        if self.known.len() <= expr.index() {
            self.known.resize(expr.index() + 1, (0, Int::ZERO.into()))?;
        }
        self.known[expr.index()] = (time, ray);
        Ok(())
    }

    /// A Boolean is 0 or 1. A variable that was never set is 0.
    pub fn set(&mut self, var: Var, value: impl Into<Ray<'a>>) -> Res<()> {
        self.forget();
        self.note(var.into(), u64::MAX, value.into())
    }

    /// To be called when an array has changed, or the horizon has been moved away.
    pub fn forget(&mut self) {
        self.time += 1;
    }

    pub fn value(&mut self, world: World<'_, 'a>, expr: impl Into<Expr>) -> Res<Int<'a>> {
        Ok(self.ray(world, expr.into())?.value)
    }

    pub fn holds(&mut self, world: World<'_, 'a>, formula: Formula) -> Res<bool> {
        Ok(!self.value(world, formula)?.is_zero())
    }

    pub fn ray(&mut self, world: World<'_, 'a>, root: Expr) -> Res<Ray<'a>> {
        let (expr, time) = (root.node(), self.time);
        let ray = match self.known.get(expr.index()).filter(|it| it.0 >= time) {
            Some(known) => known.1.clone(),
            None => {
                self.cx().descend()?;
                self.cx().burn(2)?;
                let ray = self.work_out(world, expr)?;
                self.note(expr, self.time, ray.clone()).map(|()| ray)?
            }
        };
        Ok(if root == expr { ray } else { Int::from(ray.value.is_zero()).into() })
    }

    /// Whether the ray is at most the limit.
    pub fn at_most(&mut self, ray: &Ray<'a>, limit: &Int<'a>) -> Res<bool> {
        let (cx, holds) = (self.cx(), ray.value <= *limit);
        if !ray.slope.is_zero() && ray.slope.is_positive() == holds {
            let gap = limit.sub(&ray.value, cx)?.abs(cx)?.sub(&Int::from(!holds), cx)?;
            let steps = gap.div_floor(&ray.slope.abs(cx)?, cx)?;
            self.horizon = self.horizon.min(steps.to_primitive().unwrap_or(u64::MAX));
        }
        Ok(holds)
    }

    /// The value of a term that must stay as it is.
    pub fn still(&mut self, world: World<'_, 'a>, term: Term) -> Res<Int<'a>> {
        let ray = self.ray(world, term.into())?;
        if !ray.slope.is_zero() {
            self.horizon = 0;
        }
        Ok(ray.value)
    }

    /// By a positive number.
    fn divide(&mut self, ray: Ray<'a>, divisor: &Int<'a>, wants_quotient: bool) -> Res<Ray<'a>> {
        let cx = self.cx();
        let ((value, rest), (slope, drift)) =
            (ray.value.div_mod(divisor, cx)?, ray.slope.div_mod(divisor, cx)?);
        let (quotient, rest) = match drift.is_zero() {
            true => (Ray { value, slope }, rest.into()),
            false => (value.into(), Ray { value: rest, ..ray }),
        };
        self.at_most(&rest, &Int::MINUS_ONE)?;
        self.at_most(&rest, &divisor.sub(&Int::ONE, cx)?)?;
        Ok(if wants_quotient { quotient } else { rest })
    }

    fn work_out(&mut self, world: World<'_, 'a>, expr: Expr) -> Res<Ray<'a>> {
        let (cx, store) = (self.cx(), world.0);
        let truth = |holds: bool| Ok(Int::from(holds).into());
        match store.node(expr) {
            Node::True => truth(true),
            Node::And(parts) => {
                for &part in store.parts(*parts) {
                    if !self.holds(world, part)? {
                        return truth(false);
                    }
                }
                truth(true)
            }
            Node::Atom(atom) if atom.relation == Relation::Congruent => {
                truth(atom.holds_at(&self.still(world, atom.form)?, cx)?)
            }
            Node::Atom(atom) => {
                let form = self.ray(world, atom.form.into())?;
                let below = atom.constant.sub(&Int::ONE, cx)?;
                truth(
                    self.at_most(&form, &atom.constant)?
                        && (atom.relation == Relation::AtMost || !self.at_most(&form, &below)?),
                )
            }
            Node::Sum { monomials, constant } => {
                let mut sum = Ray::from(constant.clone());
                for monomial in store.summands(*monomials) {
                    let leaf = self.ray(world, monomial.leaf.into())?;
                    sum.value = sum.value.add_mul(&monomial.coefficient, &leaf.value, cx)?;
                    sum.slope = sum.slope.add_mul(&monomial.coefficient, &leaf.slope, cx)?;
                }
                Ok(sum)
            }
            &Node::Ite { condition, then, otherwise } => {
                let branch = if self.holds(world, condition)? { then } else { otherwise };
                self.ray(world, branch.into())
            }
            node @ (Node::Div { dividend, divisor } | Node::Mod { dividend, divisor }) => {
                let dividend = self.ray(world, (*dividend).into())?;
                self.divide(dividend, divisor, matches!(node, Node::Div { .. }))
            }
            &Node::Bitwise { op, left, right } => {
                Ok(self.still(world, left)?.bitwise(op, &self.still(world, right)?, cx)?.into())
            }
            Node::Var(_) => match Applied::of(store, expr) {
                Some(applied) => self.apply(world, applied),
                None => truth(false),
            },
            Node::Exists { .. } => Err(Stop::Unsupported),
        }
    }

    fn apply(&mut self, world: World<'_, 'a>, applied: Applied) -> Res<Ray<'a>> {
        let cx = self.cx();
        match applied {
            Applied::Product([mut left, mut right]) => {
                if self.ray(world, left.into())?.slope.is_zero() {
                    (left, right) = (right, left);
                }
                let (ray, factor) = (self.ray(world, left.into())?, self.still(world, right)?);
                Ok(Ray { value: ray.value.mul(&factor, cx)?, slope: ray.slope.mul(&factor, cx)? })
            }
            Applied::Division { dividend, divisor, wants_quotient } => {
                let (dividend, divisor) =
                    (self.ray(world, dividend.into())?, self.still(world, divisor)?);
                let ray = self.divide(dividend, &divisor.abs(cx)?.max(Int::ONE), wants_quotient)?;
                let is_turned = wants_quotient && divisor.is_negative();
                Ok(if is_turned {
                    Ray { value: ray.value.neg(cx)?, slope: ray.slope.neg(cx)? }
                } else {
                    ray
                })
            }
            Applied::Element(element) => {
                let index = self.still(world, element.index)?.max(Int::ZERO);
                let at = index.to_primitive().unwrap_or(usize::MAX).min(element.length - 1);
                Ok(world.1[element.array].values.get(at).cloned().unwrap_or(Int::ZERO).into())
            }
            Applied::Word(sum, _) => self.ray(world, sum.into()),
            Applied::Fold(fold) => self.fold(world, fold),
        }
    }

    fn fold(&mut self, world: World<'_, 'a>, fold: Fold) -> Res<Ray<'a>> {
        let (cx, mut result) = (self.cx(), Ray::from(Int::ZERO));
        for value in fold.low..=fold.high {
            self.set(fold.counter, Int::from_i128(value, cx)?)?;
            let body = self.ray(world, fold.body)?;
            result = match fold.how {
                Folding::Any if body.value.is_zero() => result,
                Folding::Any => return Ok(body),
                Folding::Sum => Ray {
                    value: result.value.add(&body.value, cx)?,
                    slope: result.slope.add(&body.slope, cx)?,
                },
                Folding::Max => {
                    let lead = Ray {
                        value: body.value.sub(&result.value, cx)?,
                        slope: body.slope.sub(&result.slope, cx)?,
                    };
                    if value > fold.low && self.at_most(&lead, &Int::ZERO)? { result } else { body }
                }
                Folding::Last => return Err(Stop::Unsupported),
            };
        }
        Ok(result)
    }
}
