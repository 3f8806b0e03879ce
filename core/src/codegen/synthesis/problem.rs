//! What is to be picked, and its parts that do not affect each other.

use super::terms::Terms;
use crate::base::budget::Res;
use crate::base::mem::{List, with_new};
use crate::codegen::source::kind::range_of;
use crate::codegen::source::walk::postorder;
use crate::formula::{Expr, Formula, Term, Var};

/// Propagation nearly always ends sooner.
const SHAVING_ROUNDS: usize = 4;

with_new! {
    /// Values for the unknowns, in their ranges, such that the parts hold and the keys are least, in
    /// order. The keys tell any two solutions apart.
    pub struct Problem<'a> {
        pub unknowns: List<'a, Var>,
        pub parts: List<'a, Formula>,
        pub keys: List<'a, Term>,
    }
}

impl<'a> Problem<'a> {
    pub fn duplicate(&self) -> Res<Self> {
        let (unknowns, parts) = (self.unknowns.duplicate()?, self.parts.duplicate()?);
        Ok(Self { unknowns, parts, keys: self.keys.duplicate()? })
    }

    /// The variable has a value by now.
    pub fn know(&mut self, var: Var) {
        self.unknowns.retain(|&it| it != var);
    }

    /// The unknowns that an expression holds.
    pub fn unknowns_in(&self, terms: &Terms<'_, 'a>, root: impl Into<Expr>) -> Res<List<'a, Var>> {
        let below = postorder(terms.store, &[root.into()], &mut |_| true)?;
        let vars = below.iter().filter(|&&it| terms.store.is_var(it)).map(|it| it.var());
        terms.cx().burn(below.len() * self.unknowns.len() / 32)?;
        List::collect(terms.cx(), vars.filter(|var| self.unknowns.contains(var)))
    }

    /// Tidies the parts, and takes out those that hold no unknown. Of the keys, only what depends on
    /// an unknown stays.
    pub fn take_known(&mut self, terms: &mut Terms<'_, 'a>) -> Res<Formula> {
        let (whole, mut known) = (terms.store.and(&self.parts.take())?, List::new(terms.cx()));
        for &part in &terms.conjuncts(whole, &self.unknowns)? {
            if terms.mentions(part, &self.unknowns)? { &mut self.parts } else { &mut known }
                .push(part)?;
        }
        for &key in &self.keys.take() {
            let [own, _] = terms.separate(key, &self.unknowns)?;
            if terms.as_number(own).is_none() && !self.keys.contains(&own) {
                self.keys.push(own)?;
            }
        }
        terms.store.and(&known)
    }

    /// Problems that share no unknown, and whose best solutions together are the best of this one.
    pub fn split(&self, terms: &mut Terms<'_, 'a>) -> Res<List<'a, Self>> {
        let cx = terms.cx();
        let mut ties = List::collect(cx, self.parts.iter().map(|&it| Expr::from(it)))?;
        for &key in &self.keys {
            ties.extend(terms.store.linear(key)?.monomials.iter().map(|it| it.leaf.into()))?;
        }
        // Each unknown's group goes by the least unknown in it.
        let mut groups = List::collect(cx, self.unknowns.iter().map(|&var| (var, var)))?;
        for &tie in &ties {
            let tied = self.unknowns_in(terms, tie)?;
            let merged =
                List::collect(cx, groups.iter().filter(|it| tied.contains(&it.0)).map(|it| it.1))?;
            cx.burn(groups.len() * (1 + tied.len() / 8))?;
            if let Some(&least) = merged.iter().min() {
                groups.iter_mut().filter(|it| merged.contains(&it.1)).for_each(|it| it.1 = least);
            }
        }
        let mut problems = List::new(cx);
        for &(group, _) in groups.iter().filter(|it| it.0 == it.1) {
            let unknowns =
                List::collect(cx, groups.iter().filter(|it| it.1 == group).map(|it| it.0))?;
            let mut problem = Self { unknowns, ..self.duplicate()? };
            problem.take_known(terms)?;
            problems.push(problem)?;
        }
        Ok(problems)
    }

    /// Narrows the unknowns' ranges, by the values at their ends for which the ranges alone refute a
    /// part. False if that leaves none.
    pub fn shave(&self, terms: &mut Terms<'_, 'a>) -> Res<bool> {
        let cx = terms.cx();
        for _ in 0..SHAVING_ROUNDS {
            let mut has_changed = false;
            for &var in &self.unknowns {
                let mut own = List::new(cx);
                for &part in &self.parts {
                    own.extend(terms.mentions(part, &[var])?.then_some(part))?;
                }
                let (own, (low, high)) = (terms.store.and(&own)?, terms.ends(var.term())?);
                // How many values at one end can go.
                let mut cut = |from_top: bool| -> Res<i128> {
                    let (mut refuted, mut open) = (0, high - low + 2);
                    while open - refuted > 1 {
                        let count = if refuted == 0 { 1 } else { refuted.midpoint(open) };
                        let end =
                            if from_top { high - count + 1..=high } else { low..=low + count - 1 };
                        terms.ranges.assume(var, range_of(end, cx)?)?;
                        *(if terms.settle(own)? == Formula::FALSE {
                            &mut refuted
                        } else {
                            &mut open
                        }) = count;
                    }
                    Ok(refuted)
                };
                let kept = (low + cut(false)?, high - cut(true)?);
                let is_empty = kept.0 > kept.1;
                terms.ranges.assume(
                    var,
                    range_of(if is_empty { low..=high } else { kept.0..=kept.1 }, cx)?,
                )?;
                if is_empty {
                    return Ok(false);
                }
                has_changed |= kept != (low, high);
            }
            if !has_changed {
                break;
            }
        }
        Ok(true)
    }
}
