//! Arrays of outputs whose elements can each be picked alone, in one loop.
//!
//! That is so if each rule that reads them says the same of every index, and each objective adds up
//! the same for every index, and none of that reads another element or output.

use crate::base::budget::Res;
use crate::base::mem::List;
use crate::codegen::source::applied::{Applied, Fold, Folding};
use crate::codegen::source::walk::transform;
use crate::codegen::synthesis::Terms;
use crate::formula::{Expr, Formula, Images, Relation, Term, Var};

pub struct Elementwise<'e, 't, 'a> {
    pub terms: &'e mut Terms<'t, 'a>,
    /// Each array, with what stands for its element at `index`.
    pub arrays: &'e [(usize, Expr)],
    pub index: Var,
    pub length: usize,
    /// The outputs that are no arrays.
    pub others: &'e [Var],
}

impl Elementwise<'_, '_, '_> {
    pub fn reads(&self, root: impl Into<Expr>) -> Res<bool> {
        let is_own = |it: &(Expr, Applied)| matches!(it.1, Applied::Element(it) if self.arrays.iter().any(|own| own.0 == it.array));
        Ok(self.terms.applied(&[root.into()])?.iter().any(is_own))
    }

    /// The body of a loop of this kind over all indices, for the element at `index`.
    fn body(&mut self, expr: Expr, how: Folding) -> Res<Option<Expr>> {
        let Some(Applied::Fold(fold @ Fold { low: 0, .. })) = Applied::of(self.terms.store, expr)
        else {
            return Ok(None);
        };
        if fold.how != how || fold.high + 1 != self.length as i128 {
            return Ok(None);
        }
        let (body, mut images) =
            (self.terms.put(fold.body, fold.counter, self.index)?, Images::new(self.terms.cx()));
        for &(expr, applied) in &self.terms.applied(&[body])? {
            if let Applied::Element(it) = applied
                && let Some(own) = self
                    .arrays
                    .iter()
                    .find(|own| own.0 == it.array && it.index == self.index.term())
            {
                images.set(expr, own.1)?;
            }
        }
        transform(self.terms.store, body, images, &mut |_, it| Ok(it)).map(Some)
    }

    /// What a formula that reads the arrays says of one element, if it says that of all and no more.
    fn each(&mut self, formula: Formula) -> Res<Option<Formula>> {
        let cx = self.terms.cx();
        cx.descend()?;
        if !self.reads(formula)? {
            return Ok(Some(formula));
        }
        let is_or = self.terms.store.is_conjunction(!formula);
        if is_or || self.terms.store.is_conjunction(formula) {
            let (mut parts, mut reading) = (List::new(cx), 0);
            for &part in &self.terms.store.conjuncts(formula.positive())? {
                let Some(each) = self.each(part.negate_if(is_or))? else { return Ok(None) };
                reading += usize::from(self.reads(part)?);
                parts.push(each)?;
            }
            return (!is_or || reading == 1)
                .then(|| self.terms.store.junction(&parts, is_or))
                .transpose();
        }
        if let Some(excess) = self.terms.excess(formula, Relation::AtMost)? {
            let Some(each) = self.summands(excess, Folding::Max)? else { return Ok(None) };
            return self.terms.at_most(each, 0).map(Some);
        }
        Ok(self
            .body(formula.into(), Folding::Any)?
            .filter(|_| formula.is_negated())
            .map(|it| !it.formula()))
    }

    /// The sum, with each loop over the arrays cut down to its body. There is at most one `max`, and
    /// that is added.
    fn summands(&mut self, term: Term, how: Folding) -> Res<Option<Term>> {
        let (mut each, mut loops) = (term, 0);
        for monomial in &self.terms.store.linear(term)?.monomials {
            if self.reads(monomial.leaf)? {
                loops += 1;
                let is_fit =
                    how == Folding::Sum || loops == 1 && monomial.coefficient.is_positive();
                let Some(body) = self.body(monomial.leaf.into(), how)?.filter(|_| is_fit) else {
                    return Ok(None);
                };
                let change = self.terms.sub(body.term(), monomial.leaf)?;
                each = self.terms.store.add_scaled(each, &monomial.coefficient, change)?;
            }
        }
        Ok(Some(each))
    }

    fn alone<T: Into<Expr> + Copy>(&self, each: Option<T>) -> Res<Option<T>> {
        let Some(each) = each else { return Ok(None) };
        Ok((!self.reads(each)? && !self.terms.mentions(each, self.others)?).then_some(each))
    }

    /// For a conjunct that reads the arrays.
    pub fn part(&mut self, formula: Formula) -> Res<Option<Formula>> {
        self.each(formula).and_then(|it| self.alone(it))
    }

    /// The share of one element in a key, and the share of the other outputs.
    pub fn key(&mut self, key: Term) -> Res<Option<[Term; 2]>> {
        let [others, own] = self.terms.separate(key, self.others)?;
        let each = self.summands(own, Folding::Sum).and_then(|it| self.alone(it))?;
        Ok(each.zip((!self.reads(others)?).then_some(others)).map(Into::into))
    }
}
