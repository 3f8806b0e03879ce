//! Picking the keys one at a time, each as the least value that leaves room for the unknowns.

use super::problem::Problem;
use super::search::Step;
use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;

impl<'a> Problem<'a> {
    /// Adds steps that fix the first key, and takes it off. The unknowns must be linear.
    pub fn project(
        &mut self,
        terms: &mut Terms<'_, 'a>,
        steps: &mut List<'a, Step<'a>>,
    ) -> Res<()> {
        let cx = terms.cx();
        let key = *self.keys.first().ok_or(Stop::Internal)?;
        self.keys = List::from_slice(cx, &self.keys[1..])?;
        let (low, high) = terms.ends(key)?;
        let limit = terms.fresh(low, high)?;
        if !terms.fits_word(limit.term())? {
            return Err(Stop::Unsupported);
        }
        let is_within = terms.store.le(key, limit.term())?;
        let whole = terms.store.and(&self.parts)?;
        let whole = terms.store.and(&[whole, is_within])?;
        let has_room = terms.eliminate(&self.unknowns, whole)?;

        // Where there is room under a limit, there is under any higher one.
        let (unknowns, keys) = (List::collect(cx, [limit])?, List::collect(cx, [limit.term()])?);
        let mut least = Problem { unknowns, parts: List::collect(cx, [has_room])?, keys };
        steps.push(Step::Require(least.take_known(terms)?))?;
        let is_short =
            |it: &(List<'a, Step<'a>>, usize)| !it.0.iter().any(|it| matches!(it, Step::Among(..)));
        match terms.attempt(u64::MAX, |terms| least.candidates(terms))?.filter(is_short) {
            Some((mut found, _)) => Step::append(steps, &mut found)?,
            None => {
                let has_room = terms.store.and(&least.parts)?;
                let below = terms.last(limit, !has_room)?;
                steps.extend([
                    Step::Require(terms.at_most(below, high - 1)?),
                    Step::Let(limit, terms.affine(1, below, 1)?),
                ])?;
            }
        }
        if terms.store.is_var(key) && self.unknowns.contains(&key.var()) {
            self.know(key.var());
            steps.push(Step::Let(key.var(), limit.term()))
        } else {
            self.parts.push(is_within)
        }
    }
}
