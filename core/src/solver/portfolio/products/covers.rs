//! Models of products without bounds, where some numbers must be large (Borralleras, Larraz, Oliveras,
//! Rodríguez-Carbonell and Rubio). One factor of each product is kept small, which makes the formula
//! linear, and leaves all else free.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::{Turn, restarting};
use crate::formula::{Formula, Scheduler, Store};
use crate::rewrite::Range;
use crate::rewrite::products::{linear, ranges};
use crate::solver::portfolio::{Decision, Portfolio};

/// The bound on the small factors, and whether those are the ones in more products. In Farkas' lemma
/// either the multipliers or the coefficients may be the small ones.
const COVERS: [(i16, bool); 4] = [(1, false), (1, true), (3, false), (3, true)];
const TURN: u64 = 400_000;

struct Covers<'a>(Scheduler<'a>, u64);

struct Covered<'a>(Formula, core::marker::PhantomData<&'a ()>);

locals!(Covers, Covered);

fn cover(
    store: &mut Store<'_>,
    formula: Formula,
    (radius, is_common): (i16, bool),
) -> Res<Formula> {
    let (cx, ranges) = (store.cx(), ranges(store, formula)?);
    let (mut open, mut uses) = (List::new(cx), Table::new(cx));
    for &node in &store.through_products(&[formula.into()], &|it| store.has_products(it))? {
        if let Some((_, operands)) = store.as_product(node)
            && operands.iter().all(|&it| ranges.get(it).ends().is_none())
        {
            operands.iter().try_for_each(|&it| uses.entry(it, 0u32).map(|count| *count += 1))?;
            open.push(operands)?;
        }
    }
    if open.is_empty() {
        return Err(Stop::Unsupported);
    }
    let mut parts = List::from_slice(cx, &[formula])?;
    for &[left, right] in &open {
        let small = if (uses.get(&left) > uses.get(&right)) == is_common { left } else { right };
        parts.extend(
            Range::between(Int::from(-radius), Int::from(radius)).constrain(store, small)?,
        )?;
    }
    let bounded = store.and(&parts)?;
    linear(store, bounded)
}

/// This is a task. It finds a model within `fuel`, or else ends in `Stop::Unsupported`.
pub fn decide<'a>(
    portfolio: &mut Portfolio<'_, 'a>,
    formula: Formula,
    fuel: u64,
) -> Res<Decision<'a>> {
    let cx = portfolio.store.cx();
    let start = |store: &mut _| Ok(Covers(Scheduler::with(store, 2, &[TURN; COVERS.len()])?, fuel));
    let model =
        resumable!(portfolio.store, Covers, start(portfolio.store)?, |Covers(scheduler, left)| {
            scheduler.run(portfolio, |it, turn| {
                let (own, before) = (COVERS[turn.task], cx.used());
                if *left == 0 {
                    return Ok(None);
                }
                let model = within(it, turn, formula, own);
                *left = left.saturating_sub(cx.used() - before);
                model
            })
        });
    model?.ok_or(Stop::Unsupported).map(Some)
}

fn within<'a>(
    portfolio: &mut Portfolio<'_, 'a>,
    turn: &Turn,
    formula: Formula,
    own: (i16, bool),
) -> Res<Decision<'a>> {
    let cx = portfolio.store.cx();
    let start = |store: &mut _| restarting(cx, || cover(store, formula, own));
    resumable!(
        portfolio.store,
        Covered,
        Covered(start(portfolio.store)?, core::marker::PhantomData),
        |it| { turn.bounded(cx, || portfolio.decide_task(it.0)) }
    )
}
