//! Objectives of equal rank: each on its own, or along their Pareto front.

use super::{Preferences, Priority, Watch};
use crate::base::budget::Res;
use crate::base::mem::{List, locals, resumable};
use crate::base::num::Int;
use crate::formula::{Formula, Sort, Term};
use crate::rewrite::Range;
use crate::solver::optimize::{Bracket, Limit, Maximum, Order};
use crate::solver::{Core, Optimum};

/// The way to the next point of the front.
struct Front<'a> {
    scores: List<'a, Term>,
    /// Until a model of it is found: the formula of the models that no earlier point dominates.
    undominated: Option<Formula>,
    /// The scores in the first model, and the coordinates of the point so far.
    first: List<'a, Int<'a>>,
    point: List<'a, Maximum<'a>>,
    /// For the objective in hand.
    limit: Option<Limit>,
}

locals!(Front);

impl<'a> Core<'a> {
    /// As [`Core::optimize`]; `None` if the objectives have an order.
    pub fn optimize_apart(
        &mut self,
        assumptions: &[Formula],
        order: &mut Order<'a>,
        bracket: &mut Bracket<'a>,
        watch: &mut Watch<'_>,
    ) -> Res<Option<bool>> {
        let count = self.objectives.len();
        if self.options.priority == Priority::Lex || count == 1 {
            return Ok(None);
        } else if self.preferences.assumed[..] != *assumptions {
            self.preferences.start_over();
            self.preferences.assumed = List::from_slice(self.cx(), assumptions)?;
        }
        if self.options.priority == Priority::Box {
            // The objective whose turn it is to have the model comes last.
            while order.done < count {
                self.pursue(
                    (self.preferences.given + order.done + 1) % count,
                    order,
                    None,
                    bracket,
                    watch,
                )?;
                order.parts.truncate(assumptions.len() + 1);
            }
        } else {
            let is_found = resumable!(self.store, Front, self.front(order)?, |it| self
                .next_on_front(it, order, bracket, watch));
            if is_found != Ok(true) {
                // What was found holds only among the models that dominate the first.
                self.objectives.iter_mut().for_each(|it| it.optimum = Optimum::Within(Range::ALL));
            }
            if !is_found? {
                self.preferences.start_over();
                return Ok(Some(false));
            }
        }
        self.preferences.given += 1;
        Ok(Some(true))
    }

    /// The model of this check could not be given, so the next check is to give it.
    pub fn take_back_optimum(&mut self) {
        let Preferences { given, front, .. } = &mut self.preferences;
        *given = given.saturating_sub(1);
        front.truncate(*given * self.objectives.len());
    }

    fn front(&mut self, order: &Order<'a>) -> Res<Front<'a>> {
        let (cx, count) = (self.cx(), self.objectives.len());
        let (mut scores, mut question) = (List::new(cx), order.parts.duplicate()?);
        (0..count).try_for_each(|at| scores.push(self.score(at)?))?;
        for point in self.preferences.front.chunks(count) {
            let mut nowhere_better = List::new(cx);
            for (&score, value) in scores.iter().zip(point) {
                nowhere_better
                    .extend(value.as_ref().map(|it| self.store.at_most(score, it)).transpose()?)?;
            }
            question.push(!self.store.and(&nowhere_better)?)?;
        }
        let undominated =
            (question.len() > order.parts.len()).then(|| self.store.and(&question)).transpose()?;
        Ok(Front { scores, undominated, first: List::new(cx), point: List::new(cx), limit: None })
    }

    /// Takes a model that no earlier point dominates, and optimises in order among those that are
    /// nowhere worse. Whatever dominated the result would be among those, and better in that order.
    fn next_on_front(
        &mut self,
        front: &mut Front<'a>,
        order: &mut Order<'a>,
        bracket: &mut Bracket<'a>,
        watch: &mut Watch<'_>,
    ) -> Res<bool> {
        if let Some(question) = front.undominated {
            let Some(found) = self.find_model(question)? else { return Ok(false) };
            (bracket.model, front.undominated) = (found, None);
        }
        for &score in &front.scores[front.first.len()..] {
            let value = self.score_in(score, &mut bracket.model)?;
            order.parts.push(self.store.at_least(score, &value)?)?;
            front.first.push(value)?;
        }
        while order.done < front.scores.len() {
            if front.limit.is_none() && front.point.contains(&None) {
                front.limit = Some(self.in_the_limit(front, &order.parts, bracket)?);
            }
            front.point.push(self.pursue(order.done, order, front.limit, bracket, watch)?)?;
            front.limit = None;
        }
        for (objective, best) in self.objectives.iter_mut().zip(&front.point) {
            objective.settle(best.as_ref(), self.store.cx())?;
        }
        self.preferences.front.extend_from_slice(&front.point).map(|()| true)
    }

    /// Once some scores grow without bound, the next may have only values that leave them so: those
    /// `v` for which, for every `n`, some model has at least `v` there and at least `n` in those.
    fn in_the_limit(
        &mut self,
        front: &Front<'a>,
        parts: &[Formula],
        bracket: &mut Bracket<'a>,
    ) -> Res<Limit> {
        // Functions would have to be quantified over.
        front.scores.iter().try_for_each(|&it| self.require_arithmetic(it))?;
        parts.iter().try_for_each(|&it| self.require_arithmetic(it))?;
        let (at, store) = (front.point.len(), &mut self.store);
        let [value, far] = [store.fresh_var(Sort::Int)?, store.fresh_var(Sort::Int)?];
        let (reaches, mut body) =
            (store.le(value.term(), front.scores[at])?, List::from_slice(store.cx(), parts)?);
        body.push(reaches)?;
        for (&score, _) in front.scores.iter().zip(&front.point).filter(|it| it.1.is_none()) {
            body.push(store.le(far.term(), score)?)?;
        }
        let body = store.and(&body)?;
        let mut others = store.free_vars(body)?;
        others.retain(|&var| var != value && var != far);
        let some = store.exists(&others, body)?;
        let both = [reaches, !store.exists(&[far], !some)?];
        // The parts hold that the score is at least its first value, and leave the others unbounded.
        bracket.model.set(value, front.first[at].clone())?;
        Ok(Limit { value, condition: store.and(&both)? })
    }
}
