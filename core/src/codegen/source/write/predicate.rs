//! Writing a function that says whether a formula holds.
//!
//! Bounds on single variables are tested first, so the rest is worked out for narrower ranges. Each
//! quantifier gets a function of its own: a table if it has one, and otherwise a loop.

use super::automaton::write_automaton;
use super::block::{Block, Call};
use super::cost::{self, Cost};
use super::spell::{Argument, Name};
use super::text::{Text, text};
use super::unit::{Head, Unit};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::codegen::source::kind::Kind;
use crate::codegen::source::loops::Loop;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::settle::settle;
use crate::codegen::source::walk::quantifiers;
use crate::codegen::source::words::narrow;
use crate::formula::{Expr, Formula, Store};
use crate::rewrite::Range;

/// Also gives the verdict, if there is only one.
pub fn write_predicate<'a>(
    unit: &mut Unit<'_, 'a>,
    ranges: &Ranges<'a>,
    head: Head<'_>,
    formula: Formula,
) -> Res<(Cost, Option<bool>)> {
    let mut block = Block::over(unit, ranges, head.arguments)?;
    let (rest, verdict) = decide(unit, &mut block, formula, "return false")?;
    open(unit, &block, head)?;
    unit.text.push(block.text.as_str())?;
    unit.close(&verdict)?;
    block.cost.add(cost::FUNCTION);
    let is_constant = rest == Formula::FALSE || rest == Formula::TRUE && block.cost.steps == 0;
    Ok((block.cost, is_constant.then_some(rest == Formula::TRUE)))
}

/// Opens the function whose body is the block.
pub fn open(unit: &mut Unit<'_, '_>, block: &Block<'_, '_>, head: Head<'_>) -> Res<()> {
    unit.open(head)?;
    head.arguments.iter().filter(|it| !block.is_read(it.var)).try_for_each(|it| unit.ignore(it, 0))
}

/// Makes the expression ready for the block, and writes the functions that it calls.
pub fn prepare<'a>(unit: &mut Unit<'_, 'a>, block: &mut Block<'_, 'a>, root: Expr) -> Res<Expr> {
    let root = settle(unit.store, &mut block.ranges, root)?;
    let root = narrow(unit.store, &mut block.ranges, root, false)?;
    for &quantifier in &quantifiers(unit.store, root)? {
        if !block.calls.contains(&quantifier) {
            let call = write_part(unit, block, quantifier)?;
            block.calls.add(quantifier, call)?;
        }
    }
    Ok(root)
}

/// Writes a test of those conjuncts that bound a variable of the others, which runs `leave` if
/// they fail, and narrows the block's ranges by them. Returns the other conjuncts.
pub fn guard<'a>(
    store: &mut Store<'a>,
    block: &mut Block<'_, 'a>,
    formula: Formula,
    is_guarded: &dyn Fn(Expr) -> bool,
    leave: &str,
) -> Res<Formula> {
    let cx = store.cx();
    let (mut guards, mut rest, mut bounded) = (List::new(cx), List::new(cx), Table::new(cx));
    for &part in &store.conjuncts(formula)? {
        match Range::of_literal(store, part)? {
            Some((form, range)) if store.is_var(form) && is_guarded(form.into()) => {
                bounded.entry(form, block.ranges.of(store, form)?)?.meet(&range);
                guards.push(part)?;
            }
            _ => rest.push(part)?,
        }
    }
    if bounded.entries().iter().any(|(_, range)| range.is_empty()) {
        return Ok(Formula::FALSE);
    }
    if guards.is_empty() || rest.is_empty() {
        return Ok(formula);
    }
    let guards = store.and(&guards)?;
    let fails = block.condition(store, !guards)?;
    block.when(&fails, leave)?;
    for (var, range) in bounded.entries() {
        block.ranges.bound(var.var(), range)?;
    }
    store.and(&rest)
}

/// Writes statements, and returns the condition under which the formula holds after them.
fn decide<'a>(
    unit: &mut Unit<'_, 'a>,
    block: &mut Block<'_, 'a>,
    formula: Formula,
    leave: &str,
) -> Res<(Formula, Text<'a>)> {
    let formula = settle(unit.store, &mut block.ranges, formula.into())?.formula();
    let rest = guard(unit.store, block, formula, &|_| true, leave)?;
    let rest = prepare(unit, block, rest.into())?;
    block.survey(unit.store, &[rest])?;
    Ok((rest.formula(), block.condition(unit.store, rest.formula())?))
}

fn write_part<'a>(
    unit: &mut Unit<'_, 'a>,
    caller: &mut Block<'_, 'a>,
    quantifier: Formula,
) -> Res<Call<'a>> {
    let cx = unit.store.cx();
    cx.descend()?;
    unit.parts += 1;
    let (number, table) = (unit.parts, unit.tables.get(&quantifier));
    let name = text!(cx, "part{number}")?;
    let vars =
        table.map_or_else(|| unit.store.free_vars(quantifier), |it| it.tracks.duplicate())?;
    let arguments = List::try_collect(cx, vars.iter().map(|&var| caller.argument(var)))?;
    let head = Head { name: &name, purpose: None, arguments: &arguments, gives: None };
    let cost = match table {
        Some(table) => write_automaton(unit, &mut caller.ranges, head, table)?,
        None => {
            let counted =
                Loop::of(unit.store, &caller.ranges, quantifier)?.ok_or(Stop::Unsupported)?;
            write_loop(unit, &caller.ranges, head, &counted, number)?
        }
    };
    caller.cost.add(Cost::new(cost.bytes, 0));
    let text = unit.call(&name, &mut arguments.iter().copied())?;
    Ok(Call { text, arguments: vars, steps: cost.steps })
}

/// A block that sees the function's arguments, and the counter with this number.
pub fn loop_block<'n, 'a>(
    unit: &Unit<'_, 'a>,
    ranges: &Ranges<'a>,
    head: Head<'n>,
    counted: &Loop,
    number: usize,
) -> Res<Block<'n, 'a>> {
    let (var, name) = (counted.counter, Name::Counter(number));
    let scope =
        head.arguments.iter().copied().chain([Argument { var, name, kind: Some(Kind::I32) }]);
    let mut block = Block::over(unit, ranges, &List::collect(unit.cx(), scope)?)?;
    block.ranges.bound(var, &counted.range(unit.cx())?).map(|()| block)
}

pub fn open_loop(unit: &mut Unit<'_, '_>, block: &Block<'_, '_>, counted: &Loop) -> Res<()> {
    let counter = block.argument(counted.counter)?;
    unit.count(&counter.name, counted.low, counted.high)?;
    if block.is_read(counter.var) { Ok(()) } else { unit.ignore(&counter, 1) }
}

fn write_loop<'a>(
    unit: &mut Unit<'_, 'a>,
    ranges: &Ranges<'a>,
    head: Head<'_>,
    counted: &Loop,
    number: usize,
) -> Res<Cost> {
    let mut block = loop_block(unit, ranges, head, counted, number)?;
    block.depth = 1;
    let (_, holds) = decide(unit, &mut block, counted.body, "continue")?;
    block.when(&holds, "return true")?;
    open(unit, &block, head)?;
    open_loop(unit, &block, counted)?;
    writeln!(unit.text, "{}    }}", block.text)?;
    unit.close(&false)?;
    block.cost.add(cost::LOOP);
    let mut cost = block.cost.repeated(counted.turns());
    cost.add(Cost::new(0, 1));
    Ok(cost)
}
