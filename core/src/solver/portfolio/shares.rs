//! The table of shares: how much fuel each engine and method gets in its first turn, and why.

use super::Engine;
use super::shape::Shape;
use super::statistics::Specialist;
use crate::base::budget::Res;
use crate::formula::{Features, Formula, Store};

/// The first turn of an engine that suits the formula: some 5 ms, too short for a person to notice
/// a wrong pick. One that suits it less gets a fraction of that.
const TURN: u64 = 400_000;
/// A loser with an equal share has had at most this many times the winner's fuel. Slower growth
/// would restart the steps that cannot pause more often.
pub const RACE_GROWTH: u64 = 3;
/// For the turns around a race, which hold several of its rounds.
pub const GROWTH: u64 = 4;

/// For each independent part: some 50 ms, in which nearly every one that is easy at all is decided.
pub const PART: u64 = 3_000_000;
/// Before the rules for blocks are tried: some 2 ms, in which most quantified questions end.
pub const BEFORE_BLOCKS: u64 = 150_000;

/// A first check of a store with at most so many nodes gives the lasting engine one turn this
/// long, which spares a small question the setting up of all else.
pub const TINY: (usize, u64) = (64, 5_000);

/// In a later check, the lasting engine and the portfolio get alike. But presolve cannot pause, so
/// the portfolio gets its fuel on top, for each node that is new since the last check.
pub fn lasting_and_afresh(is_later: bool, new_nodes: usize) -> [u64; 2] {
    [if is_later { 500_000 } else { TINY.1 }, 500_000 + 200 * new_nodes as u64]
}

/// Whether terms beyond arithmetic are so few that the other engines are likely to do the real work.
#[cfg(feature = "theories")]
pub fn is_mostly_arithmetic(store: &Store<'_>) -> bool {
    6 * store.application_size() < store.len()
}

/// The kernel and the portfolio on the abstraction in their order of turns, and the place of the
/// kernel. Its first turn ends nine in ten of verifiers' goals many times over. Where it has nothing
/// from earlier checks and few terms of its own, it is only a hedge.
#[cfg(feature = "theories")]
pub fn kernel_and_abstraction(
    store: &Store<'_>,
    is_first: bool,
    has_kernel: bool,
    is_symbolic: bool,
) -> ([u64; 2], usize) {
    let (own, nodes) = (2_000_000, store.len() as u64);
    match is_mostly_arithmetic(store) {
        _ if !has_kernel => ([own, 0], 1),
        // With products alone, propagation ends a small bounded question in its first turn, and the
        // kernel a law of algebra. Setting up either takes some tens of fuel for each node.
        _ if !is_symbolic => ([40_000 + 100 * nodes, 100_000 + 50 * nodes], 1),
        true if is_first => ([2 * rewriting(store.len()), own / 4], 1),
        true => ([own / 4, own / 4 + 200 * nodes], 0),
        false => ([own, own / 8], 0),
    }
}

/// A pass takes some tens for each node, so only rules that blow the formula up run out.
pub fn rewriting(nodes: usize) -> u64 {
    2_000_000 + 2_000 * nodes as u64
}

/// One turn of search on a quantified formula before any rewriting, or none. The rules work on
/// integers, and past 8 Booleans they meet hundreds of cases. The turn is a few times what they may
/// take.
pub fn as_written(store: &Store<'_>, formula: Formula, chosen: Engine) -> Res<Option<u64>> {
    let is_candidate = matches!(chosen, Engine::Auto | Engine::Search)
        && store.has(formula, Features::QUANTIFIER)
        && !store.has(formula, Features::DIVISION | Features::CONGRUENCE | Features::BITWISE);
    Ok((is_candidate && Shape::of(store, formula)?.bools > 8).then(|| 10_000 * store.len() as u64))
}

/// The general engines in their order of turns. The specialists come after them, as these turns end
/// most small questions and circuits.
const GENERAL: [Engine; 3] = [Engine::Search, Engine::Automata, Engine::Unroll];

/// The engine that has this place in a race.
pub fn entrant(chosen: Engine, place: usize) -> Engine {
    let mut all = GENERAL.iter().chain(Engine::SPECIALISTS);
    all.nth(place).copied().filter(|_| chosen == Engine::Auto).unwrap_or(chosen)
}

/// The share of each [`entrant`].
pub fn race(
    store: &Store<'_>,
    formula: Formula,
    chosen: Engine,
    add: &mut dyn FnMut(u64) -> Res<()>,
) -> Res<()> {
    if chosen != Engine::Auto {
        return add(TURN);
    }
    let shape = Shape::of(store, formula)?;
    // A state's transitions test a bit of each variable, so past 16 of a sort one decision diagram
    // alone can have tens of thousands of nodes.
    let few_variables = shape.ints <= 16 && shape.bools <= 16;
    // With coefficients of 12 bits, an atom has at most some thousands of states.
    let small_atoms = shape.bits <= 12 && !store.has(formula, Features::COMPOUND_LEAF);
    let kind = (store.has(formula, Features::BITWISE), store.has(formula, Features::QUANTIFIER));
    let general = match kind {
        // Search reads no bitwise term, and unrolling no quantifier.
        (true, true) => [0, TURN, 0],
        (true, false) => [0, if few_variables { TURN } else { TURN / 8 }, TURN / 2],
        // With no quantifier, automata win only where branching is endless, in few dimensions.
        (false, false) => [TURN, if few_variables { TURN / 8 } else { 0 }, TURN],
        // Automata are sure to be small here, so they get enough to finish.
        (false, true) if few_variables && small_atoms => [1_000_000, 5_000_000, 0],
        // Automata may be huge here, but they are the only hedge against a game that drags on.
        (false, true) => [TURN, if few_variables { TURN / 4 } else { TURN / 16 }, 0],
    };
    for (engine, fuel) in GENERAL.into_iter().zip(general) {
        add(if engine.is_built() { fuel } else { 0 })?;
    }
    // The normal form has neither kind of term. Where it exists, it cuts all shares by `ration`.
    Engine::SPECIALISTS.iter().try_for_each(|_| add(if kind == (false, false) { TURN } else { 0 }))
}

/// With this many nodes or variables, presolve takes longer than a descent of a specialist.
pub const LARGE: usize = 1_000;
/// For each literal: a specialist's turn before presolve, which is enough for some descents.
pub const EARLY_FUEL: u64 = 100;
/// A specialist passes until its turn is a few times as long as its setting up, which takes this
/// for each node that is normalised, and for each literal that is loaded.
pub const SETUP_FUEL: [u64; 2] = [100, 30];

/// What the normal form shows.
#[derive(Clone, Copy)]
pub struct Profile {
    pub is_finite: bool,
    pub is_differences: bool,
    /// At least a quarter of its variables are not finite, and it is more than a system of rows.
    pub is_numeric: bool,
    pub variables: usize,
}

impl Profile {
    /// The engine that is complete for the problem and suits it best.
    pub fn favourite(self) -> Option<Specialist> {
        let differences = self.is_differences.then_some(Specialist::Differences);
        self.is_finite.then_some(Specialist::Propagation).or(differences)
    }

    /// What an engine gets of its turn's fuel.
    pub fn ration(self, engine: Engine, fuel: u64) -> u64 {
        let (own, favourite) = (engine.specialist(), self.favourite());
        let is_walker = own == Some(Specialist::Local);
        let sixteenths = match engine {
            _ if own.is_some() && own == favourite => 16,
            // A tableau, or a trail of bounds, can be quadratic in the length of a chain.
            _ if favourite == Some(Specialist::Differences)
                && self.variables > LARGE
                && !is_walker =>
            {
                return 0;
            }
            // Only simplex and lattices see why some rows have no solution.
            Engine::Search if self.is_finite && !self.is_differences => 8,
            // Schedules often have many solutions, and local search finds one without a graph.
            _ if self.is_differences && is_walker => 4,
            // Simplex is slow where many variables have no bounds, and small solutions are common.
            _ if own == Some(Specialist::Propagation) && favourite.is_none() && self.is_numeric => {
                16
            }
            // Bounded sums may be circuits, which clauses over bits prove and bounds do not.
            Engine::Unroll if self.is_finite && !self.is_differences => 4,
            // No specialist is complete here.
            _ if own.is_none() && favourite.is_none() => 16,
            // The rest are hedges.
            _ => 1,
        };
        // A first turn is never cut, as it is too short to be noticed.
        (fuel / 16 * sixteenths).max(if own.is_some() { 0 } else { fuel.min(TURN) })
    }
}

/// The ways to a greatest value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Propagation, where the better models lie in a box.
    Steady,
    /// The rules for blocks, on the set of values that can be reached.
    ReadOff,
    /// One game of search, with each bound as an assumption.
    Ascent,
    /// The automaton of all values.
    Automata,
    /// Separate checks of whether a value can be reached, by whichever engine is best at that.
    Probing,
}

/// In their order of turns.
pub const METHODS: [Method; 5] =
    [Method::Steady, Method::ReadOff, Method::Ascent, Method::Automata, Method::Probing];

/// Some 15 ms: a method makes several checks, so this is a few of an engine's first turns.
const CLIMB: u64 = 1_000_000;

impl Method {
    pub fn share(self, chosen: Engine, is_quantified: bool, is_bitwise: bool) -> u64 {
        let (is_auto, is_plain) = (chosen == Engine::Auto, !is_quantified && !is_bitwise);
        let is_propagation = chosen.specialist() == Some(Specialist::Propagation);
        match self {
            Self::Steady
                if !Engine::SPECIALISTS.is_empty() && is_plain && (is_auto || is_propagation) =>
            {
                CLIMB
            }
            // An engine that was chosen, and can optimise, has no help.
            _ if is_plain && is_propagation => 0,
            // It ends the work if it succeeds, so it gets about as much as all that follows.
            Self::ReadOff if is_quantified => 4 * CLIMB,
            // Under quantifiers it works on the formula, and on what the rules make of that.
            Self::Ascent if Engine::Search.is_built() && (is_auto || chosen == Engine::Search) => {
                CLIMB << u32::from(is_quantified)
            }
            // Automata alone see that a bitwise term has no bound. Search does all else better.
            Self::Automata if chosen != Engine::Search => CLIMB / if is_plain { 8 } else { 1 },
            // It serves the engines that only decide, and mixes all of them on what search lacks.
            Self::Probing if is_quantified || is_auto && is_bitwise => CLIMB,
            Self::Probing if chosen == Engine::Unroll || chosen.specialist().is_some() => CLIMB,
            _ => 0,
        }
    }

    /// What it gets of its turn's fuel while [`Method::Steady`] runs. Within a box, exact simplex
    /// wins only where its lattice reasoning is needed, and then quickly.
    pub fn beside_steady(self, fuel: u64) -> u64 {
        if self == Self::Ascent { fuel / 8 } else { 0 }
    }
}
