//! What the last check cost. Figures are asked for one by one, so that more can be added.

use core::mem::MaybeUninit;

use residua::Statistics;

use self::residua_statistic::*;
use crate::call::{query, residua_solver};
use crate::numbered::Numbered;
use crate::pointers::meaning;
use crate::settings::{ENGINES, residua_engine};
use crate::status::residua_status;

/// A figure about the last check. All but those of memory are the same on every machine.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_statistic {
    /// All fuel burnt, by rewriting too.
    RESIDUA_STATISTIC_FUEL = 0,
    /// The residua_engine that had the last word; RESIDUA_ENGINE_AUTO if none did.
    RESIDUA_STATISTIC_ANSWERED_BY = 1,
    /// Conflicts met by clause learning.
    RESIDUA_STATISTIC_CONFLICTS = 2,
    /// Simplex pivots.
    RESIDUA_STATISTIC_PIVOTS = 3,
    /// States of automata.
    RESIDUA_STATISTIC_STATES = 4,
    /// Bytes now in use.
    RESIDUA_STATISTIC_MEMORY = 5,
    /// The most bytes that were ever in use.
    RESIDUA_STATISTIC_PEAK_MEMORY = 6,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_statistic {}

fn figures(statistics: &Statistics) -> [(residua_statistic, u64); 7] {
    let engine = ENGINES.iter().find(|row| Some(row.1) == statistics.answered_by);
    [
        (RESIDUA_STATISTIC_FUEL, statistics.fuel),
        (RESIDUA_STATISTIC_ANSWERED_BY, engine.map_or(0, |row| row.0 as u64)),
        (RESIDUA_STATISTIC_CONFLICTS, statistics.conflicts),
        (RESIDUA_STATISTIC_PIVOTS, statistics.pivots),
        (RESIDUA_STATISTIC_STATES, statistics.states),
        (RESIDUA_STATISTIC_MEMORY, statistics.memory as u64),
        (RESIDUA_STATISTIC_PEAK_MEMORY, statistics.peak_memory as u64),
    ]
}

/// One figure about the last check. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_statistic(
    solver: Option<&residua_solver>,
    statistic: MaybeUninit<residua_statistic>,
    value: Option<&mut MaybeUninit<u64>>,
) -> residua_status {
    query(solver, "solver_statistic", value, |solver| {
        Ok(meaning(statistic, &figures(&solver.statistics()))?)
    })
}

/// The fuel that one engine burnt in the last check. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_fuel_of(
    solver: Option<&residua_solver>,
    engine: MaybeUninit<residua_engine>,
    fuel: Option<&mut MaybeUninit<u64>>,
) -> residua_status {
    query(solver, "solver_fuel_of", fuel, |solver| {
        Ok(solver.statistics().fuel_of(meaning(engine, ENGINES)?))
    })
}
