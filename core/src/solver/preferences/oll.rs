//! Core-guided MaxSMT by OLL (Morgado, Dodaro and Marques-Silva, "Core-guided MaxSAT with soft
//! cardinality constraints", 2014), with weights in strata.
//!
//! Invariant: in every model, the score is at most `ceiling` less the weights of the wishes that fail,
//! and exactly `ceiling` if none does. A core costs its least weight, which is taken from its members
//! and from the ceiling. In its place comes the wish that at most one member fails. That wish waits
//! until the stratum has no more cores, as disjoint cores are the cheapest to find.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Pool, Table, sort_long, with_new};
use crate::base::num::Int;
use crate::formula::{Formula, Node, Store, Term};

struct Wish<'a> {
    formula: Formula,
    weight: Int<'a>,
    /// If it says that at most so many members of this core fail.
    bound: Option<(u32, u32)>,
}

with_new! {
    fn over(store: &Store<'a>, ceiling: Int<'a>) in store.cx();
    pub struct Oll<'a> {
        pub ceiling: Int<'a> = ceiling,
        wishes: List<'a, Wish<'a>>,
        /// The bounds that wait, with their weights.
        waiting: Table<'a, (u32, u32), Int<'a>>,
        cores: Pool<'a, Formula>,
        /// By core and the ends of a run of its members, and by count: that so many of them fail.
        totalizers: Table<'a, ((u32, u32, u32), u32), Formula>,
        /// Lighter wishes are not yet assumed.
        threshold: Int<'a> = Int::ZERO,
        /// Questions start with this wish, as the next core is likeliest to be near the last.
        cursor: usize = 0,
        /// What to assume in the next check, and whether that is a core being trimmed.
        pub question: List<'a, Formula>,
        is_trimming: bool = false,
    }
}

impl<'a> Oll<'a> {
    /// `None` unless each summand of the score is one number or another.
    pub fn new(store: &mut Store<'a>, score: Term) -> Res<Option<Self>> {
        let (cx, linear) = (store.cx(), store.linear(score)?);
        let mut it = Self::over(store, linear.constant);
        for summand in &linear.monomials {
            let Node::Ite { condition, then, otherwise } = *store.node(summand.leaf) else {
                return Ok(None);
            };
            let (Some(then), Some(otherwise)) = (store.as_number(then), store.as_number(otherwise))
            else {
                return Ok(None);
            };
            let (then, otherwise) =
                (then.mul(&summand.coefficient, cx)?, otherwise.mul(&summand.coefficient, cx)?);
            let (formula, weight) =
                (condition.negate_if(then < otherwise), then.sub(&otherwise, cx)?.abs(cx)?);
            it.ceiling = it.ceiling.add(&then.max(otherwise), cx)?;
            it.wishes.push(Wish { formula, weight, bound: None })?;
        }
        it.lower_threshold(true)?;
        it.ask().map(|()| Some(it))
    }

    /// Takes in the next stratum: the heaviest wish that is left, and those of over half its weight.
    fn lower_threshold(&mut self, is_first: bool) -> Res<bool> {
        let weights = self.wishes.iter().map(|it| &it.weight);
        let Some(heaviest) = weights.filter(|it| is_first || **it <= self.threshold).max() else {
            return Ok(false);
        };
        self.threshold = heaviest.div_floor(&Int::from(2), self.wishes.cx())?;
        Ok(true)
    }

    fn ask(&mut self) -> Res<()> {
        self.wishes.cx().burn(1 + self.wishes.len() / 4)?;
        let (before, after) = self.wishes.split_at(self.cursor.min(self.wishes.len()));
        let heavy = after.iter().chain(before).filter(|it| it.weight > self.threshold);
        self.question.clear();
        self.is_trimming = false;
        self.question.extend(heavy.map(|it| it.formula))
    }

    /// After a model of the question that is short of the ceiling.
    pub fn after_model(&mut self, store: &mut Store<'a>) -> Res<()> {
        self.wishes.retain(|it| it.weight.is_positive());
        if !self.release(store)? && !self.lower_threshold(false)? {
            return Err(Stop::Internal);
        }
        self.ask()
    }

    /// After a refutation of the question. The core may hold other formulas too.
    pub fn after_core(&mut self, core: &[Formula]) -> Res<()> {
        let (cx, mut core) = (self.wishes.cx(), List::from_slice(self.wishes.cx(), core)?);
        sort_long(cx, &mut core)?;
        let is_member = |it: &Formula| core.binary_search(it).is_ok();
        cx.burn(self.wishes.len() / 2)?;
        let before = self.question.len();
        self.question.retain(is_member);
        // In the other order, search often needs fewer of them.
        if self.question.len() > 2 && (!self.is_trimming || self.question.len() < before) {
            self.question.reverse();
            self.is_trimming = true;
            return Ok(());
        }
        let is_blamed = |it: &Wish<'a>| it.weight > self.threshold && is_member(&it.formula);
        let places =
            List::collect(cx, (0..self.wishes.len()).filter(|&at| is_blamed(&self.wishes[at])))?;
        let cost =
            places.iter().map(|&at| &self.wishes[at].weight).min().ok_or(Stop::Internal)?.clone();
        let members = List::collect(cx, places.iter().map(|&at| self.wishes[at].formula))?;
        let mut bounds = List::from_slice(cx, &[(self.cores.intern(&members)?, 1)])?;
        for &at in &places {
            let wish = &mut self.wishes[at];
            wish.weight = wish.weight.sub(&cost, cx)?;
            bounds.extend(wish.bound.map(|(core, most)| (core, most + 1)))?;
        }
        for &bound in bounds.iter().filter(|it| (it.1 as usize) < self.cores.get(it.0).len()) {
            let weight = self.waiting.entry(bound, Int::ZERO)?;
            *weight = weight.add(&cost, cx)?;
        }
        let start = places.partition_point(|&at| at < self.cursor);
        (self.ceiling, self.cursor) =
            (self.ceiling.sub(&cost, cx)?, *places.get(start).unwrap_or(&places[0]));
        self.ask()
    }

    /// Makes wishes of the bounds that wait. Returns whether there were any.
    fn release(&mut self, store: &mut Store<'a>) -> Res<bool> {
        let waiting = core::mem::replace(&mut self.waiting, Table::new(store.cx()));
        for &((core, most), ref weight) in waiting.entries() {
            let run = (core, 0, self.cores.get(core).len() as u32);
            let formula = !self.at_least(store, run, most + 1)?;
            self.wishes.push(Wish {
                formula,
                weight: weight.clone(),
                bound: Some((core, most)),
            })?;
        }
        Ok(waiting.len() > 0)
    }

    /// That `count` of a run of a core's members fail, by a totalizer that grows as it is asked.
    fn at_least(
        &mut self,
        store: &mut Store<'a>,
        run: (u32, u32, u32),
        count: u32,
    ) -> Res<Formula> {
        let (core, start, end) = run;
        if count == 0 || count > end - start {
            return Ok(Formula::constant(count == 0));
        } else if end - start == 1 {
            return Ok(!self.cores.get(core)[start as usize]);
        } else if let Some(&known) = self.totalizers.get(&(run, count)) {
            return Ok(known);
        }
        store.cx().descend()?;
        let (middle, mut cases) = (start.midpoint(end), List::new(store.cx()));
        for left in count.saturating_sub(end - middle)..=count.min(middle - start) {
            store.cx().burn(4)?;
            let first = self.at_least(store, (core, start, middle), left)?;
            let second = self.at_least(store, (core, middle, end), count - left)?;
            cases.push(store.and(&[first, second])?)?;
        }
        let formula = store.or(&cases)?;
        self.totalizers.add((run, count), formula).map(|_| formula)
    }

    /// What holds exactly in the models that reach the ceiling.
    pub fn optimality(&mut self, store: &mut Store<'a>) -> Res<Formula> {
        self.release(store)?;
        let kept = self.wishes.iter().filter(|it| it.weight.is_positive());
        store.and(&List::collect(store.cx(), kept.map(|it| it.formula))?)
    }
}
