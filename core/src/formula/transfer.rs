//! Copying a formula from one store to another.

use super::{Expr, Features, Formula, Images, Linear, Node, Store, Var};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, sort_long};
use crate::base::num::Int;

impl<'a> Store<'a> {
    /// A formula of `other`, with its variables `from` as this store's `to`, which are distinct.
    /// Its other variables become fresh ones.
    pub fn import(
        &mut self,
        other: &Self,
        formula: Formula,
        [from, to]: [&[Var]; 2],
    ) -> Res<Formula> {
        let mut given = from.iter().map(|&var| Expr::from(var)).chain([formula.into()]);
        if given.any(|it| other.has(it, Features::SYMBOLIC)) {
            return Err(Stop::Unsupported);
        }
        let mut images = Images::new(self.cx());
        from.iter().zip(to).try_for_each(|(&from, &to)| images.set(from, to))?;
        // Engines take hints from the order of nodes, so it is kept.
        let mut order = match other.has_products(formula) {
            true => other.through_products(&[formula.into()], &|it| !images.contains(it))?,
            false => other.postorder(&[formula.into()], &mut |it| !images.contains(it))?,
        };
        sort_long(self.cx(), &mut order)?;
        for &expr in &order {
            let image = self.import_node(other, expr, &images)?;
            images.set(expr, image)?;
        }
        Ok(images.formula(formula))
    }

    fn import_node(&mut self, other: &Self, expr: Expr, images: &Images<'a>) -> Res<Expr> {
        let cx = self.cx();
        Ok(match other.node(expr) {
            Node::True => expr,
            #[cfg(feature = "theories")]
            Node::Var(_) if other.has_products(expr) => {
                let head = other.head(expr).ok_or(Stop::Internal)?;
                self.operate(
                    head,
                    &List::collect(cx, other.args(expr).iter().map(|&it| images.of(it)))?,
                )?
            }
            Node::Var(sort) => self.fresh_var(*sort)?.into(),
            Node::Atom(atom) => {
                let mut linear = self.linear(images.term(atom.form))?;
                linear.add_constant(&atom.constant.neg(cx)?)?;
                self.relate(atom.relation, linear, &atom.modulus)?.into()
            }
            Node::And(parts) => {
                let parts = other.parts(*parts).iter().map(|&part| images.formula(part));
                self.and(&List::collect(cx, parts)?)?.into()
            }
            Node::Exists { vars, body } => {
                let occurring = other.binders(*vars).iter().filter(|&&var| images.contains(var));
                let vars = List::collect(cx, occurring.map(|&var| images.of(var.into()).var()))?;
                self.exists(&vars, images.formula(*body))?.into()
            }
            Node::Sum { monomials, constant } => {
                let mut sum = Linear { monomials: List::new(cx), constant: Int::clone(constant) };
                for it in other.summands(*monomials) {
                    sum.push(images.term(it.leaf), it.coefficient.clone())?;
                }
                self.finish_sum(sum)?.into()
            }
            Node::Ite { condition, then, otherwise } => self
                .ite(images.formula(*condition), images.term(*then), images.term(*otherwise))?
                .into(),
            Node::Div { dividend, divisor } => self.div(images.term(*dividend), divisor)?.into(),
            Node::Mod { dividend, divisor } => self.modulo(images.term(*dividend), divisor)?.into(),
            Node::Bitwise { op, left, right } => {
                self.bitwise(*op, images.term(*left), images.term(*right))?.into()
            }
        })
    }
}
