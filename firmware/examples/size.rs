//! Links every public call of the chosen features, and nothing else. What it takes beyond the same
//! program with no feature is Residua's share of flash and of static RAM.

#![no_std]
#![no_main]

#[cfg(target_arch = "arm")]
use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
use riscv_rt::entry;

/// Keeps functions in the program, by letting their addresses escape.
#[cfg(any(feature = "monitor", feature = "solver"))]
macro_rules! keep {
    ($($function:expr),* $(,)?) => {
        core::hint::black_box(&[$($function as *const ()),*]);
    };
}

#[cfg(feature = "monitor")]
fn keep_monitor() {
    use residua::Monitor;
    keep![
        Monitor::from_bytes,
        Monitor::check,
        Monitor::check_in,
        Monitor::arrange::<&str>,
        (|monitor, name| monitor.position(name)) as fn(&Monitor<'_>, &str) -> Option<usize>,
    ];
}

/// Building, scopes, checks, models, cores, objectives and settings.
#[cfg(feature = "solver")]
fn keep_builder() {
    use residua::{Solver as S, Term};
    keep![S::new_in, core::ptr::drop_in_place::<S<'_>>, S::push, S::pop, S::reset];
    keep![S::declare, S::variable, S::sort, S::bool, S::int, S::decimal, S::linear];
    keep![S::add, S::sub, S::neg, S::scale, S::mul, S::div, S::modulo, S::divisible, S::abs];
    keep![S::ite, S::eq, S::ne, S::le, S::lt, S::ge, S::gt];
    keep![S::not, S::and, S::or, S::implies, S::exists, S::forall];
    keep![S::bit_and, S::bit_or, S::bit_xor, S::bit_not, S::iand, S::is_power_of_two];
    keep![S::assert, S::assert_tracked, S::check, S::check_assuming, S::statistics];
    keep![S::value_bool, S::value_int, S::value_decimal, S::minimize, S::maximize, S::optimum];
    keep![S::set_fuel, S::set_stack, S::set_engine, S::set_technique, S::set_validate];
    keep![
        (|solver, each| solver.unsat_core(each)) as fn(&mut S<'_>, fn(Term)) -> _,
        (|solver, hook| solver.set_interrupt(hook)) as fn(&mut S<'_>, fn() -> bool) -> _,
    ];
}

/// Scripts, quantifier elimination, solution sets and the monitor compiler.
#[cfg(all(feature = "smtlib", feature = "automata", feature = "search"))]
fn keep_the_rest() {
    use residua::{Set, Solution, Solver as S};
    keep![S::run_script, S::constant, S::print, S::eliminate_quantifiers];
    keep![(|solver, take| solver.compile(take)) as fn(&mut S<'_>, fn(&[u8])) -> _];
    keep![S::solutions, S::set_of, S::set_free, S::set_dimension, S::set_variable];
    keep![S::set_count, S::set_count_decimal, S::set_contains, S::set_states, S::set_draw];
    keep![S::set_union, S::set_intersection, S::set_complement, S::set_project];
    keep![S::set_minimize, S::set_maximize];
    keep![
        (|solver, set, each| solver.set_list(set, each))
            as fn(&mut S<'_>, Set, fn(&Solution<'_>) -> bool) -> _,
        (|solver, a, b, see| solver.set_subset(a, b, see))
            as fn(&mut S<'_>, Set, Set, fn(&Solution<'_>)) -> _,
        (|solver, a, b, see| solver.set_equiv(a, b, see))
            as fn(&mut S<'_>, Set, Set, fn(&Solution<'_>)) -> _,
    ];
    keep![Solution::variable, Solution::value_int, Solution::value_decimal, Solution::print];
}

/// The calls that further features add.
#[cfg(feature = "solver")]
fn keep_additions() {
    #[allow(unused_imports)]
    use residua::{Solver as S, Term};
    #[cfg(feature = "optimize")]
    keep![S::assert_soft, S::set_priority, S::objective_bounds];
    #[cfg(feature = "codegen")]
    keep![
        (|solver, source, take| solver.compile_source(source, take))
            as fn(&mut S<'_>, &residua::Source<'_>, fn(&str)) -> _
    ];
    #[cfg(feature = "theories")]
    keep![
        S::declare_type,
        S::array_type,
        S::declare_function,
        S::apply,
        S::select,
        S::store,
        S::product,
        S::quotient,
        S::value_term
    ];
    #[cfg(feature = "counting")]
    keep![
        (|solver, set, each| solver.set_list_any_order(set, each))
            as fn(&mut S<'_>, residua::Set, fn(&residua::Solution<'_>) -> bool) -> _
    ];
    #[cfg(feature = "proof")]
    keep![S::set_proofs, S::write_proof];
    #[cfg(feature = "interpolate")]
    keep![
        (|solver, parts, each| solver.interpolants(parts, each))
            as fn(&mut S<'_>, &[Term], fn(Term)) -> _
    ];
}

#[entry]
fn main() -> ! {
    #[cfg(feature = "monitor")]
    keep_monitor();
    #[cfg(feature = "solver")]
    keep_builder();
    #[cfg(feature = "solver")]
    keep_additions();
    #[cfg(all(feature = "smtlib", feature = "automata", feature = "search"))]
    keep_the_rest();
    loop {
        core::hint::spin_loop();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
