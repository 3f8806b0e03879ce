//! Recursive functions, by unfolding under a guard on the depth (Suter, Köksal and Kuncak,
//! "Satisfiability modulo recursive programs", 2011).
//!
//! From each call of the question, the guards that an assignment makes true lead to the calls that it
//! needs. One that is not unfolded is on the *frontier*. Search first guesses that the way there is not
//! taken, and only a refutation of that guess unfolds more, by half as much again. A call whose
//! arguments have values is evaluated instead.

use super::egraph::Id;
use super::recursive::absolute_value;
use super::round::Round;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, sort_long, with_new};
use crate::formula::outline::{Outline, Rank};
use crate::formula::recursion::Standing;
use crate::formula::{Expr, Formula, Head, Node, Op, Store, Type};

/// A goal that needs induction is given up here. The simplex then has a chain of this length.
const DEEPEST: u32 = 1 << 11;
/// Each level costs more than the last, so a check that has burnt a second of fuel stops at 256.
const TIRED: (u64, u32) = (60_000_000, 1 << 8);
const MOST_UNFOLDINGS: usize = 30_000;
/// Beside axioms, models get their turn from this depth on. Under matching only it is the last.
const SHALLOW: u32 = 40;
/// Calls that are sure to be needed are unfolded at once, up to so many below one call.
const SURE_CALLS: u32 = 256;
/// For the first try at a value: some 20,000 calls. Each further one gets four times as much.
const FIRST_FUEL: u64 = 1_000_000;
/// Unless the value is sure to be needed and to be found. Then the second try has no limit.
const MOST_TRIES: u8 = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The calls of the question, and the guesses.
    First,
    /// Past refuted guesses.
    Deeper,
    /// After a model that failed its check.
    Last,
}

#[derive(Clone, Copy)]
struct Call {
    /// Once it is unfolded: a group of its body, then a guard and a call for each site.
    instance: Option<Expr>,
    /// Where this holds, a lemma gives its value.
    point: Formula,
    is_root: bool,
    /// The evaluations that ran out of fuel; all there can be, once one ran out of room.
    tries: u8,
    /// The last pass that reached it.
    pass: u32,
}

impl Call {
    const INNER: Self =
        Self { instance: None, point: Formula::FALSE, is_root: false, tries: 0, pass: 0 };
}

/// A call that is needed, by a site of the one at `parent`.
#[derive(Clone, Copy)]
struct Need {
    call: Expr,
    guard: Formula,
    parent: u32,
    depth: u32,
}

with_new! {
    /// For one check. Its lemmas must end with the check, or the next would take their calls for roots.
    pub struct Unfolding<'a> {
        /// By symbol, the instance at its own parameters.
        templates: Table<'a, Expr, Expr>,
        calls: Table<'a, Expr, Call>,
        unfolded: usize = 0,
        /// The fuel used at the first call.
        start: u64 = 0,
        /// How often inner calls may still be made roots. Each time brings new inner ones.
        promotions: u8 = 2,
        pass: u32 = 0,
        /// In this pass, for the connectives of guards.
        truths: Table<'a, Formula, bool>,
    }
}

fn symbol_of(store: &Store<'_>, call: Expr) -> Res<Expr> {
    store.head(call).map(Head::symbol).ok_or(Stop::Internal)
}

fn site(store: &Store<'_>, instance: Expr, at: usize) -> Option<(Formula, Expr)> {
    store.args(instance)[1..].chunks_exact(2).nth(at).map(|it| (it[0].formula(), it[1]))
}

impl<'a> Unfolding<'a> {
    pub fn has_begun(&self) -> bool {
        self.calls.len() > 0
    }

    pub fn extend(&mut self, round: &mut Round<'_, 'a>, stage: Stage) -> Res<()> {
        if !round.store.has_definitions() || stage > Stage::First && !self.has_begun() {
            return Ok(());
        }
        if !self.has_begun() {
            self.start = round.cx().used();
        }
        let mut relevant = round.relevancy.of_op(round.ground, Op::Call)?;
        let store = &*round.store;
        relevant.retain(|&id| {
            symbol_of(store, round.expr(id)).is_ok_and(|it| store.standing(it).is_some())
        });
        round.cx().burn(4 * relevant.len())?;
        sort_long(round.cx(), &mut relevant)?;
        // Outer calls first, as their values spare those of their arguments.
        for &id in relevant.iter().rev() {
            if !self.calls.contains(&round.expr(id)) {
                self.calls.add(round.expr(id), Call { is_root: true, ..Call::INNER })?;
                if round.store.signature(round.expr(id)) == 0 {
                    self.evaluate(round, id)?;
                }
            }
        }
        self.pass += 1;
        self.truths.truncate(0);
        for &id in &relevant {
            if self.call(round.expr(id))?.is_root {
                self.follow(round, id, stage)?;
            }
        }
        // An instance may have come to rely on a call that was first met inside another.
        let is_stuck = stage == Stage::Last && !round.findings.has_news() && self.promotions > 0;
        self.promotions -= u8::from(is_stuck);
        for &id in relevant.iter().filter(|_| is_stuck) {
            self.call(round.expr(id))?.is_root = true;
            self.follow(round, id, stage)?;
        }
        Ok(())
    }

    fn call(&mut self, call: Expr) -> Res<&mut Call> {
        self.calls.entry(call, Call::INNER)
    }

    /// A formula that search has not seen counts as true, whether or not it is negated.
    fn holds(&mut self, round: &Round<'_, 'a>, formula: Formula) -> Res<bool> {
        let (Node::And(parts), None) = (round.store.node(formula), round.ground.lit(formula))
        else {
            return Ok(!round.ground.holds(!formula));
        };
        if let Some(&known) = self.truths.get(&formula) {
            return Ok(known);
        }
        round.cx().descend()?;
        let (is_any, mut holds) = (formula.is_negated(), !formula.is_negated());
        for &part in round.store.parts(*parts) {
            round.cx().burn(2)?;
            if self.holds(round, part.negate_if(is_any))? == is_any {
                holds = is_any;
                break;
            }
        }
        self.truths.add(formula, holds).map(|_| holds)
    }

    /// Goes to the calls that a root needs, the nearest first.
    fn follow(&mut self, round: &mut Round<'_, 'a>, root: Id, stage: Stage) -> Res<()> {
        let first = Need { call: round.expr(root), guard: Formula::TRUE, parent: 0, depth: 0 };
        let (mut needs, mut next) = (List::from_slice(round.cx(), &[first])?, 0);
        while let Some(&need) = needs.get(next) {
            round.cx().burn(8)?;
            let (pass, parent) = (self.pass, next as u32);
            let call = *self.call(need.call)?;
            self.call(need.call)?.pass = pass;
            next += 1;
            let is_computed =
                round.store.head(need.call).is_some_and(|it| round.store.is_computed(it));
            if call.pass == pass || !is_computed || self.holds(round, call.point)? {
                continue;
            }
            let Some(instance) = call.instance else {
                self.advance(round, root, &needs[..next], stage)?;
                continue;
            };
            for at in 0..round.store.args(instance).len() / 2 {
                let (guard, call) = site(round.store, instance, at).ok_or(Stop::Internal)?;
                if self.holds(round, guard)? {
                    needs.push(Need { call, guard, parent, depth: need.depth + 1 })?;
                }
            }
        }
        Ok(())
    }

    /// The last of the needs is on the frontier.
    fn advance(
        &mut self,
        round: &mut Round<'_, 'a>,
        root: Id,
        needs: &[Need],
        stage: Stage,
    ) -> Res<()> {
        let (need, mut way) = (needs[needs.len() - 1], List::new(round.cx()));
        let generation = round.generation(root) + 1 + (need.depth + 1).ilog2();
        let mut step = need;
        while step.depth > 0 {
            round.cx().burn(1)?;
            way.push(step.guard)?;
            step = needs[step.parent as usize];
        }
        let avoided = !round.store.and(&way)?;
        let deepest = match stage {
            _ if round.store.matching_only && avoided != Formula::FALSE => SHALLOW,
            Stage::Deeper if !round.relevancy.quantifiers.is_empty() => SHALLOW,
            _ if avoided != Formula::FALSE && round.cx().used() > self.start + TIRED.0 => TIRED.1,
            _ => DEEPEST,
        };
        if need.depth == 0 {
            return self.unfold(round, need.call, 1, generation);
        } else if avoided != Formula::FALSE && !round.is_refuted(avoided) {
            return round.guess(avoided);
        } else if stage == Stage::First || self.evaluate(round, root)? && avoided == Formula::FALSE
        {
            return Ok(());
        }
        if need.depth < deepest {
            return self.unfold(round, need.call, 1 + need.depth / 2, generation);
        } else if stage == Stage::Last {
            self.promotions = 0;
        }
        Ok(())
    }

    /// Unfolds `count` calls from this one on, the nearest first, and more where no guard is in the way.
    fn unfold(
        &mut self,
        round: &mut Round<'_, 'a>,
        call: Expr,
        mut count: u32,
        generation: u32,
    ) -> Res<()> {
        let (mut queue, mut next, mut sure) =
            (List::from_slice(round.cx(), &[(call, false)])?, 0, SURE_CALLS);
        while let Some(&(call, is_sure)) =
            queue.get(next).filter(|_| self.unfolded < MOST_UNFOLDINGS)
        {
            next += 1;
            let left = if is_sure && sure > 0 { &mut sure } else { &mut count };
            let is_computed = round.store.head(call).is_some_and(|it| round.store.is_computed(it));
            if self.call(call)?.instance.is_some() || *left == 0 || !is_computed {
                continue;
            }
            *left -= 1;
            let instance = self.instance(round.store, call)?;
            let equation = round.store.same(call, round.store.args(instance)[0])?;
            round.lemma(equation, generation)?;
            (self.call(call)?.instance, self.unfolded) = (Some(instance), self.unfolded + 1);
            let sites = (0..).map_while(|at| site(round.store, instance, at));
            let is_needed = is_sure || next == 1;
            queue.extend(
                sites
                    .filter(|it| it.0 != Formula::FALSE)
                    .map(|it| (it.1, is_needed && it.0 == Formula::TRUE)),
            )?;
        }
        Ok(())
    }

    fn instance(&mut self, store: &mut Store<'a>, call: Expr) -> Res<Expr> {
        let (cx, it) = (store.cx(), store.definition(symbol_of(store, call)?)?);
        let template = match self.templates.get(&it.symbol) {
            Some(&known) => known,
            None => {
                let is_defined = |store: &Store<'a>, symbol| store.standing(symbol).is_some();
                let sites = Outline::of(store, it.symbol)?.sites(store, &is_defined)?;
                let sites = sites.iter().flat_map(|it| [it.guard.into(), it.call]);
                let parts = List::collect(cx, [it.body].into_iter().chain(sites))?;
                let template = store.apply(Head::new(Op::Group, Type::INT), &parts)?;
                self.templates.add(it.symbol, template).map(|_| template)?
            }
        };
        let pairs =
            List::collect(cx, it.parameters.iter().copied().zip(store.args(call).iter().copied()))?;
        store.instantiate(template, &pairs)
    }

    /// Gives a root its value at the present numbers and truths, if that is quickly found.
    fn evaluate(&mut self, round: &mut Round<'_, 'a>, root: Id) -> Res<bool> {
        let (cx, call) = (round.cx(), round.expr(root));
        let (mut args, mut premises) =
            (List::from_slice(cx, round.store.args(call))?, List::new(cx));
        for (arg, &id) in args.iter_mut().zip(round.ground.graph.args(root)) {
            let value = match round.relevancy.number(id) {
                _ if round.store.signature(*arg) == 0 => continue,
                Some(number) => round.store.number(number)?.into(),
                None if round.store.type_of(*arg) != Type::BOOL => return Ok(false),
                None => Formula::constant(round.ground.holds(arg.formula())).into(),
            };
            premises.push(round.store.same(core::mem::replace(arg, value), value)?)?;
        }
        let (head, tries) = (round.store.head(call).ok_or(Stop::Internal)?, self.call(call)?.tries);
        let is_due = premises.is_empty()
            && round.store.standing(head.symbol()) == Some(Standing::Terminating);
        let fuel = match tries {
            1.. if is_due => u64::MAX,
            0..MOST_TRIES => FIRST_FUEL << (2 * tries),
            _ => FIRST_FUEL,
        };
        if tries == u8::MAX {
            return Ok(false);
        }
        let closed = round.store.apply(head, &args)?;
        let value = match round.store.attempt(fuel, |store| absolute_value(store, closed))? {
            Ok(value) => value,
            Err(stop) => {
                let is_hopeless = matches!(stop, Stop::Memory | Stop::Stack);
                let more = if is_hopeless { u8::MAX } else { (stop == Stop::Slice).into() };
                self.call(call)?.tries = tries.saturating_add(more);
                return Ok(false);
            }
        };
        let (point, equation) = (round.store.and(&premises)?, round.store.same(call, value)?);
        round.clause(&[!point, equation], round.generation(root) + 1)?;
        self.call(call)?.point = point;
        if point == Formula::TRUE {
            for &(below, _) in Outline::new(round.store, &[], call, &|_, _| Rank::None)?.steps() {
                if round.store.op(below) == Some(Op::Call) {
                    self.call(below)?;
                }
            }
        }
        Ok(true)
    }
}
