//! Limits, interrupts, and the choice of engines and rules.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::sync::atomic::Ordering;

use residua::{Engine, Solver, Technique};

use self::residua_engine::*;
use self::residua_technique::*;
use crate::call::{command, residua_solver};
use crate::interrupt::residua_interrupt_fn;
use crate::numbered::Numbered;
use crate::pointers::{meaning, required};
use crate::status::residua_status;

/// A method of deciding formulas.
#[derive(Clone, Copy)]
#[repr(u32)]
// A build without an engine refuses its number.
#[allow(dead_code)]
pub enum residua_engine {
    /// The formula's shape orders the engines, and they take turns.
    RESIDUA_ENGINE_AUTO = 0,
    /// Automata whose states are formulas, built only as far as the first model.
    RESIDUA_ENGINE_DERIVATIVES = 1,
    /// Automata built whole from their parts, and minimised.
    RESIDUA_ENGINE_CLASSIC = 2,
    /// Automata, with one of the two constructions chosen for each subformula.
    RESIDUA_ENGINE_AUTOMATA = 3,
    /// Clause learning over simplex, and model-based projection for quantifiers.
    RESIDUA_ENGINE_SEARCH = 4,
    /// Clause learning over the bits of the variables. No quantifiers.
    RESIDUA_ENGINE_UNROLL = 5,
    /// Clause learning over bounds, with constraints as propagators and a linear relaxation.
    RESIDUA_ENGINE_PROPAGATION = 6,
    /// Clause learning over a graph, for atoms that compare a difference with a number.
    RESIDUA_ENGINE_DIFFERENCES = 7,
    /// Local search, which finds models and refutes nothing.
    RESIDUA_ENGINE_LOCAL = 8,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_engine {}

pub(crate) static ENGINES: &[(residua_engine, Engine)] = &[
    (RESIDUA_ENGINE_AUTO, Engine::Auto),
    (RESIDUA_ENGINE_DERIVATIVES, Engine::Derivatives),
    (RESIDUA_ENGINE_CLASSIC, Engine::Classic),
    (RESIDUA_ENGINE_AUTOMATA, Engine::Automata),
    (RESIDUA_ENGINE_SEARCH, Engine::Search),
    (RESIDUA_ENGINE_UNROLL, Engine::Unroll),
    #[cfg(feature = "propagation")]
    (RESIDUA_ENGINE_PROPAGATION, Engine::Propagation),
    #[cfg(feature = "differences")]
    (RESIDUA_ENGINE_DIFFERENCES, Engine::Differences),
    #[cfg(feature = "local")]
    (RESIDUA_ENGINE_LOCAL, Engine::Local),
];

/// A family of rules that can be turned off, to measure what it gains.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum residua_technique {
    /// Rewriting by bounds, equations and the scopes of quantifiers.
    RESIDUA_TECHNIQUE_REWRITE = 0,
    /// Dropping a disjunct that implies another.
    RESIDUA_TECHNIQUE_PRUNE = 1,
    /// Replacing a quantified variable by its best value, or by each of a few.
    RESIDUA_TECHNIQUE_INSTANTIATE = 2,
    /// Replacing a congruence over a small window by equations.
    RESIDUA_TECHNIQUE_LINEARIZE = 3,
}

// SAFETY: it is `repr(u32)`.
unsafe impl Numbered for residua_technique {}

static TECHNIQUES: &[(residua_technique, Technique)] = &[
    (RESIDUA_TECHNIQUE_REWRITE, Technique::Rewrite),
    (RESIDUA_TECHNIQUE_PRUNE, Technique::Prune),
    (RESIDUA_TECHNIQUE_INSTANTIATE, Technique::Instantiate),
    (RESIDUA_TECHNIQUE_LINEARIZE, Technique::Linearize),
];

#[inline]
fn configure(
    solver: Option<&residua_solver>,
    name: &'static str,
    change: impl FnOnce(&mut Solver<'static>),
) -> residua_status {
    command(solver, name, |solver| {
        change(solver);
        Ok(())
    })
}

/// The header calls `u64::MAX` `RESIDUA_NO_LIMIT`.
fn limit(amount: u64) -> Option<u64> {
    (amount != u64::MAX).then_some(amount)
}

/// Limits the work of each check, query and script command. With one version and enough memory,
/// equal calls on equal fuel end alike on every machine. A desktop burns roughly 60 million units
/// a second.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_fuel(
    solver: Option<&residua_solver>,
    fuel: u64,
) -> residua_status {
    configure(solver, "solver_set_fuel", |solver| solver.set_fuel(limit(fuel)))
}

/// Limits the time of each check, query and script command. Needs the feature `std`.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_timeout(
    solver: Option<&residua_solver>,
    microseconds: u64,
) -> residua_status {
    let timeout = limit(microseconds).map(core::time::Duration::from_micros);
    configure(solver, "solver_set_timeout", |solver| solver.set_timeout(timeout))
}

/// Ends every check, query and script command this long from now, whatever the timeout. Needs the
/// feature `std`.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_deadline(
    solver: Option<&residua_solver>,
    microseconds: u64,
) -> residua_status {
    let wait = limit(microseconds).map(core::time::Duration::from_micros);
    let deadline = wait.and_then(|wait| std::time::Instant::now().checked_add(wait));
    configure(solver, "solver_set_deadline", |solver| solver.set_deadline(deadline))
}

/// Limits how deep a call recurses. Leave 4 KiB more for the frames below the last test. The
/// default is 256 KiB, and 12 KiB on bare metal.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_stack(
    solver: Option<&residua_solver>,
    bytes: usize,
) -> residua_status {
    configure(solver, "solver_set_stack", |solver| solver.set_stack(bytes))
}

/// Has `hook` polled as fuel burns, some thousands of times a second on a desktop. The solver keeps
/// `context` until the hook is replaced; a NULL hook removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn residua_solver_set_interrupt(
    solver: Option<&residua_solver>,
    hook: residua_interrupt_fn,
    context: *mut c_void,
) -> residua_status {
    command(solver, "solver_set_interrupt", |_| {
        required(solver)?.interrupt.callback.set((hook, context));
        Ok(())
    })
}

fn raise(solver: Option<&residua_solver>, raised: bool) -> residua_status {
    residua_status::of(
        required(solver).map(|it| it.interrupt.raised.store(raised, Ordering::Relaxed)),
    )
}

/// Stops the work under way, and all later work until residua_solver_resume. It only sets a flag,
/// so any thread, signal handler or interrupt handler may call it while the solver exists.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_interrupt(solver: Option<&residua_solver>) -> residua_status {
    raise(solver, true)
}

/// Clears the flag of residua_solver_interrupt, from any thread.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_resume(solver: Option<&residua_solver>) -> residua_status {
    raise(solver, false)
}

/// Chooses the engine for checks. One that does not apply gives RESIDUA_LIMIT_INCOMPLETE there.
/// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_engine(
    solver: Option<&residua_solver>,
    engine: MaybeUninit<residua_engine>,
) -> residua_status {
    command(solver, "solver_set_engine", |solver| {
        solver.set_engine(meaning(engine, ENGINES)?);
        Ok(())
    })
}

/// Turns a family of rules on or off. All start on; answers stay the same.
/// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_technique(
    solver: Option<&residua_solver>,
    technique: MaybeUninit<residua_technique>,
    on: bool,
) -> residua_status {
    command(solver, "solver_set_technique", |solver| {
        solver.set_technique(meaning(technique, TECHNIQUES)?, on);
        Ok(())
    })
}

/// Has each model checked against quantified assertions too, by solving afresh. It is always
/// checked against the others.
#[unsafe(no_mangle)]
pub extern "C" fn residua_solver_set_validate(
    solver: Option<&residua_solver>,
    validate: bool,
) -> residua_status {
    configure(solver, "solver_set_validate", |solver| solver.set_validate(validate))
}
