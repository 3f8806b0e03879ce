//! Counting one independent part: the methods' order and shares, and one turn of each.

use super::context::{Census, GROWTH};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, List, locals, resumable};
use crate::base::num::Int;
use crate::base::scheduler::Turn;
use crate::formula::{Features, Formula, Scheduler, Store, Var};
use crate::rewrite::{Ranges, open_outermost};
use crate::sets::counting::{self, Counter, Extent, Judge, Next, Probe};

/// The fuel of one share in the first round, some 0.4 ms.
const SHARE: u64 = 25_000;
/// A box of at most 2^this points is walked in some milliseconds, whatever is in it.
const SMALL_BOX_BITS: usize = 16;
/// With ranges this short on average, fixing a variable makes few branches.
const NARROW_BITS: usize = 7;
/// In so many dimensions, a polytope seldom has more than some thousands of vertices.
const FEW_DIMENSIONS: usize = 10;
/// An automaton of 2^this states is built in about a second.
const FEW_STATE_BITS: usize = 17;

/// A turn that can resume is cut into pieces, with a report after each, so a limit finds the last
/// report at most a piece old. A piece is a sixteenth of the fuel so far, within these ends: some
/// 0.1 ms, and some 50 ms.
const PIECE: (u64, u64) = (5_000, 3_000_000);

/// `None` is infinite.
pub type Count<'a> = Option<Int<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Finds the box that the next two need, or that the part is infinite.
    Extent,
    Walk,
    Probe,
    Cells,
    Automata,
}

/// Where a part reports how many solutions it has at least, and when the count began.
pub struct Tally<'t, 'a> {
    pub start: u64,
    pub report: &'t mut dyn FnMut(&Int<'a>) -> Res<()>,
}

struct Part<'a> {
    formula: Formula,
    /// The same, as all but the automata read it.
    prepared: Formula,
    /// The same with its products, for the walk, if it has any.
    products: Option<Formula>,
    vars: List<'a, Var>,
    /// There are at least so many solutions.
    found: Int<'a>,
    /// No method falls far behind automata that had a long turn in vain.
    least_fuel: u64,
}

/// A part, and the turns of the methods for it.
struct Planned<'a>(Part<'a>, Option<(List<'a, Method>, Scheduler<'a>)>);

struct Walking<'a>(Boxed<'a, Counter<'a>>);

/// With the number of solutions that it has found.
struct Probing<'a>(Boxed<'a, Probe<'a>>, u64);

locals!(Planned, Walking, Probing);

fn ranges<'a>(store: &mut Store<'a>, formula: Formula) -> Res<Ranges<'a>> {
    let opened = open_outermost(store, formula)?;
    Ranges::infer(store, opened)
}

/// About the logarithm of the number of points in the box; `None` if it has no end.
fn box_bits<'a>(store: &Store<'a>, ranges: &Ranges<'a>, vars: &[Var]) -> Res<Option<usize>> {
    vars.iter().try_fold(Some(0usize), |bits, &var| {
        let width = ranges.of_var(store, var).width(store.cx())?;
        Ok(bits.zip(width).map(|(bits, width)| bits.saturating_add(width.bit_length())))
    })
}

/// About the logarithm of the automaton's size: each sum and each modulus has its own carry.
fn state_bits(store: &Store<'_>, formula: Formula) -> Res<usize> {
    let below = store.postorder(&[formula.into()], &mut |_| true)?;
    Ok(below.iter().map(|&expr| store.coefficient_bits(expr)).sum())
}

impl<'a> Census<'_, 'a> {
    /// This is a task.
    pub(super) fn count_part(
        &mut self,
        formula: Formula,
        tally: &mut Tally<'_, 'a>,
    ) -> Res<Count<'a>> {
        let start = |census: &mut Self| {
            let (vars, prepared) = (census.store.free_vars(formula)?, census.prepare(formula)?);
            let products = census.store.has_products(formula).then_some(formula);
            let formula = products.map_or(formula, |_| prepared);
            Ok(Planned(
                Part { formula, prepared, products, vars, found: Int::ZERO, least_fuel: 0 },
                None,
            ))
        };
        resumable!(self.store, Planned, start(self)?, |Planned(part, plan)| loop {
            let (methods, scheduler) = match &mut *plan {
                Some(plan) => plan,
                absent => absent.insert(part.plan(self.store)?),
            };
            match scheduler.run(self, |census, turn| {
                part.turn(census, turn, methods[turn.task], tally).map(Some)
            })? {
                Some(Some(count)) => return Ok(count),
                _ => *plan = None,
            }
        })
    }
}

impl<'a> Part<'a> {
    fn plan(&self, store: &mut Store<'a>) -> Res<(List<'a, Method>, Scheduler<'a>)> {
        use Method::*;
        let (formula, ranges) = (self.prepared, ranges(store, self.prepared)?);
        let bits = if ranges.is_empty { Some(0) } else { box_bits(store, &ranges, &self.vars)? };
        let is_narrow = bits.is_some_and(|bits| bits <= NARROW_BITS * self.vars.len());
        let is_polytope = (!is_narrow || self.vars.len() <= FEW_DIMENSIONS)
            && counting::is_convex(store, formula)?;
        let is_quantified = store.has(formula, Features::QUANTIFIER);
        let suits_automata = store.has(formula, Features::BITWISE)
            || state_bits(store, self.formula)? <= FEW_STATE_BITS;
        let automata = if is_quantified { 64 } else { 4 };
        let shares: &[(Method, u64)] = match bits {
            // With no variable, the extent is all there is to know.
            _ if self.vars.is_empty() => &[(Extent, 32)],
            Some(..=SMALL_BOX_BITS) if !is_quantified => {
                &[(Walk, u64::MAX), (Cells, 4), (Automata, 4), (Probe, 1)]
            }
            // A product has a case for each value of a factor, and automata grow with its square.
            Some(_) if self.products.is_some() => {
                &[(Walk, 64), (Cells, 16), (Automata, 4), (Probe, 1)]
            }
            None if is_polytope => &[(Cells, 256), (Extent, 4), (Automata, 8)],
            _ if is_polytope => {
                &[(Cells, 256), (Walk, if is_narrow { 64 } else { 4 }), (Automata, 8)]
            }
            // Automata lose their work when cut short. Where they are likely to end, the others
            // get a brief try, and they get about a second.
            None if suits_automata => &[(Extent, 4), (Cells, 4), (Automata, 2048)],
            _ if suits_automata && !is_narrow => {
                &[(Cells, 8), (Walk, 4), (Automata, 2048), (Probe, 1)]
            }
            None => &[(Extent, 8), (Cells, 4), (Automata, automata)],
            _ if is_narrow => &[(Walk, 64), (Automata, automata), (Cells, 1), (Probe, 2)],
            _ => &[(Cells, 16), (Walk, 16), (Automata, 2 * automata), (Probe, 1)],
        };
        let mut scheduler = Scheduler::new(store, GROWTH);
        shares.iter().try_for_each(|it| scheduler.add(SHARE.saturating_mul(it.1)))?;
        Ok((List::collect(store.cx(), shares.iter().map(|it| it.0))?, scheduler))
    }

    /// `None` if the part has changed, and needs a new plan.
    fn turn(
        &mut self,
        census: &mut Census<'_, 'a>,
        turn: &mut Turn,
        method: Method,
        tally: &mut Tally<'_, 'a>,
    ) -> Res<Option<Count<'a>>> {
        let (cx, formula, vars, found) =
            (self.vars.cx(), self.prepared, &self.vars, &mut self.found);
        let is_bitwise = census.store.has(formula, Features::BITWISE);
        if turn.is_fresh && !turn.is_alone {
            turn.reset(cx, turn.fuel.max(self.least_fuel));
        }
        match method {
            Method::Extent => return self.measure(census, tally),
            Method::Automata => {
                self.least_fuel = turn.fuel.saturating_mul(GROWTH) / 8;
                census.restarting(|it| it.workshop().count(self.formula, vars))
            }
            Method::Cells if is_bitwise => Err(Stop::Unsupported),
            Method::Cells => census.restarting(|Census { store, rules, .. }| {
                let is_free = !store.has(formula, Features::QUANTIFIER);
                let free =
                    if is_free { formula } else { counting::eliminate(store, formula, *rules)? };
                counting::count_cells(store, free, vars)
            }),
            Method::Walk => {
                let formula = self.products.unwrap_or(formula);
                let start =
                    |it: &mut Census<'_, 'a>| Counter::new(it.store, formula, vars).map(Walking);
                resumable!(census.store, Walking, census.restarting(start)?, |Walking(counter)| {
                    tally.in_pieces(cx, found, |until| match counter.run(census, until)? {
                        Some(count) => Ok((count, true)),
                        None => Ok((counter.found()?, false)),
                    })
                })
            }
            Method::Probe => {
                let start =
                    |it: &mut Census<'_, 'a>| Probe::new(it.store, formula, vars, !is_bitwise);
                resumable!(
                    census.store,
                    Probing,
                    Probing(census.restarting(start)?, 0),
                    |Probing(probe, count)| {
                        tally.in_pieces(cx, found, |until| {
                            loop {
                                match probe.next(census, until)? {
                                    Next::Solution => *count += 1,
                                    end => {
                                        return Ok((
                                            Int::from_primitive(*count, cx)?,
                                            end == Next::Exhausted,
                                        ));
                                    }
                                }
                            }
                        })
                    }
                )
            }
        }
        .map(Some)
    }

    fn measure(
        &mut self,
        census: &mut Census<'_, 'a>,
        tally: &mut Tally<'_, 'a>,
    ) -> Res<Option<Count<'a>>> {
        let (formula, mut open) = (self.prepared, self.vars.duplicate()?);
        let extent = census.restarting(|census| {
            let ranges = ranges(census.store, formula)?;
            open.retain(|&var| ranges.of_var(census.store, var).ends().is_none());
            counting::extent(census, formula, &open)
        });
        let width = match extent? {
            Extent::Empty => return Ok(Some(Some(Int::ZERO))),
            Extent::Infinite => return Ok(Some(None)),
            Extent::Within(_) if self.vars.is_empty() => return Ok(Some(Some(Int::ONE))),
            Extent::Within(width) => width,
        };
        let parts = [formula, counting::fits(census.store(), &open, width)?];
        (tally.report)(&Int::ONE)?;
        self.products = self.products.map(|it| census.store.and(&[it, parts[1]])).transpose()?;
        (self.prepared, self.found, self.least_fuel) = (census.store.and(&parts)?, Int::ONE, 0);
        Ok(None)
    }
}

impl<'a> Tally<'_, 'a> {
    /// Fills the turn with pieces of `work`, which runs until a time, and gives a number of solutions
    /// and whether those are all.
    fn in_pieces(
        &mut self,
        cx: Cx<'a>,
        found: &mut Int<'a>,
        mut work: impl FnMut(u64) -> Res<(Int<'a>, bool)>,
    ) -> Res<Count<'a>> {
        // A piece doubles while it finds nothing, as one step may be longer than any fixed piece.
        let mut stretch = 1u64;
        loop {
            cx.pause_point()?;
            let piece =
                ((cx.used() - self.start) / 16).clamp(PIECE.0, PIECE.1).saturating_mul(stretch);
            let (count, is_all) = work(cx.used() + piece.min(cx.turn_left()))?;
            if is_all {
                return Ok(Some(count));
            }
            stretch = if count > *found { 1 } else { stretch.saturating_mul(2) };
            *found = count.max(found.clone());
            (self.report)(found)?;
        }
    }
}
