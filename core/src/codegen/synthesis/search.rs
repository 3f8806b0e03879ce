//! A search as a list of steps, and its code.

use core::fmt::Display;

use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::codegen::source::Language;
use crate::codegen::source::kind::{Kind, ends};
use crate::codegen::source::write::spell::{Number, Type};
use crate::codegen::source::write::{Block, Cost, Text, text};
use crate::formula::{Expr, Formula, Sort, Store, Term, Var};

/// Each step governs all that follow it. A variable only gets values in its range.
pub enum Step<'a> {
    Require(Formula),
    Let(Var, Term),
    /// For each value in the range, from the least. That fits 32 bits with room to spare.
    Count(Var),
    Among(Var, List<'a, Term>),
    /// Of all ways through some steps, which start with a loop, the first with the least keys. It
    /// gives values to the results, and fails if there is no way.
    Best {
        steps: List<'a, Step<'a>>,
        keys: List<'a, Term>,
        results: List<'a, Var>,
    },
}

impl<'a> Step<'a> {
    pub fn is_loop(&self) -> bool {
        matches!(self, Self::Count(_) | Self::Among(..))
    }

    /// Moves all of `more` to the end of `steps`.
    pub fn append(steps: &mut List<'a, Self>, more: &mut [Self]) -> Res<()> {
        steps.extend(more.iter_mut().map(|it| core::mem::replace(it, Self::Require(Formula::TRUE))))
    }
}

/// What comes after the last step.
type Finish<'f, 'n, 'a> = &'f mut dyn FnMut(&mut Block<'n, 'a>, &mut Store<'a>) -> Res<()>;

/// Writes steps that have no loop outside a [`Step::Best`]. Where they fail, the code runs `leave`.
pub fn write_steps<'a>(
    block: &mut Block<'_, 'a>,
    store: &mut Store<'a>,
    steps: &[Step<'a>],
    leave: &str,
) -> Res<()> {
    write(block, store, steps, (leave, None), &mut |_, _| Ok(()))
}

fn kind_of<'a>(block: &mut Block<'_, 'a>, store: &Store<'a>, term: Term) -> Res<Kind> {
    block.kind_of(store, term)?.ok_or(Stop::Unsupported)
}

/// Loops end once `done` is true.
fn write<'n, 'a>(
    block: &mut Block<'n, 'a>,
    store: &mut Store<'a>,
    steps: &[Step<'a>],
    (leave, done): (&str, Option<&Text<'a>>),
    finish: Finish<'_, 'n, 'a>,
) -> Res<()> {
    let cx = store.cx();
    cx.descend()?;
    for (at, step) in steps.iter().enumerate() {
        match *step {
            Step::Require(Formula::TRUE) => {}
            Step::Require(formula) => {
                let fails = block.test(store, !formula)?;
                block.when(&fails, leave)?;
            }
            Step::Let(var, term) => {
                let kind = Some(kind_of(block, store, var.term())?);
                let value = block.expression_as(store, term.into(), kind)?;
                let name = block.define(kind, format_args!("{value}"))?;
                block.may_go_unread(name)?;
                block.bind(var, name, kind)?;
            }
            Step::Best { ref steps, ref keys, ref results } => {
                best(block, store, steps, keys, results, leave)?
            }
            Step::Count(var) | Step::Among(var, _) => {
                let (mut roots, mut changing) = (List::new(cx), List::collect(cx, [var])?);
                survey(&steps[at + 1..], &mut roots, &mut changing)?;
                for root in &mut roots {
                    *root = block.prepare(store, *root)?;
                }
                block.hoist(store, &roots, &changing)?;
                let open = match step {
                    Step::Among(_, terms) => {
                        let kind = kind_of(block, store, var.term())?;
                        let list = list(block, store, terms, kind)?;
                        let (open, nth) = block.open_count(0, terms.len() as i128 - 1)?;
                        let value = block.indexed(&list, &nth)?;
                        let name = block.define(Some(kind), format_args!("{value}"))?;
                        block.bind(var, name, Some(kind)).map(|()| open)?
                    }
                    _ => {
                        let (low, high) =
                            ends(&block.ranges.of(store, var.term())?).ok_or(Stop::Internal)?;
                        let (open, counter) = block.open_count(low, high)?;
                        block.bind(var, counter, Some(Kind::I32)).map(|()| open)?
                    }
                };
                done.map_or(Ok(()), |done| block.when(done, "break"))?;
                write(block, store, &steps[at + 1..], ("continue", done), finish)?;
                return block.close(open);
            }
        }
    }
    finish(block, store)
}

/// Adds the expressions of the steps, and the variables that they give values.
fn survey<'a>(steps: &[Step<'a>], roots: &mut List<'a, Expr>, vars: &mut List<'a, Var>) -> Res<()> {
    roots.cx().descend()?;
    steps.iter().try_for_each(|step| match step {
        &Step::Require(formula) => roots.push(formula.into()),
        &Step::Let(var, term) => roots.push(term.into()).and_then(|()| vars.push(var)),
        &Step::Count(var) => vars.push(var),
        Step::Among(var, terms) => {
            roots.extend(terms.iter().map(|&it| it.into())).and_then(|()| vars.push(*var))
        }
        Step::Best { steps, .. } => survey(steps, roots, vars),
    })
}

/// Writes an array of the terms' values, and gives its name.
fn list<'n, 'a>(
    block: &mut Block<'n, 'a>,
    store: &mut Store<'a>,
    terms: &[Term],
    kind: Kind,
) -> Res<impl Display + use<'n>> {
    let mut values = Text::new(store.cx());
    for &term in terms {
        values.separate(", ")?;
        write!(values, "{}", block.expression_as(store, term.into(), Some(kind))?)?;
        block.cost.add(Cost::new(4, 1));
    }
    let (name, kind, count) = (block.fresh_name(), Type(block.language, Some(kind)), terms.len());
    match block.language {
        Language::C => block.line(format_args!("const {kind} {name}[{count}] = {{{values}}};"))?,
        Language::Rust => {
            block.line(format_args!("let {name}: [{kind}; {count}] = [{values}];"))?
        }
    }
    Ok(name)
}

fn best<'a>(
    block: &mut Block<'_, 'a>,
    store: &mut Store<'a>,
    steps: &[Step<'a>],
    keys: &[Term],
    results: &[Var],
    leave: &str,
) -> Res<()> {
    let cx = store.cx();
    let (flag, found) = (block.variable(None, &false)?, store.fresh_var(Sort::Bool)?);
    block.bind(found, flag, None)?;
    // What is kept of the best way so far: the results, and the other keys that fit a word.
    let mut kept = List::new(cx);
    for term in results.iter().map(|it| it.term()).chain(keys.iter().copied()) {
        let range = block.ranges.of(store, term)?;
        let Some(kind) =
            Kind::word(&range).filter(|_| !kept.iter().any(|&(it, _, _, _)| it == term))
        else {
            continue;
        };
        let (low, high) = ends(&range).ok_or(Stop::Internal)?;
        let name = block.variable(Some(kind), &Number(block.language, kind, 0.clamp(low, high)))?;
        let twin = block.ranges.fresh(store, range)?;
        block.bind(twin, name, Some(kind))?;
        kept.push((term, twin, name, kind))?;
    }
    let twins = List::collect(cx, results.iter().zip(&kept).map(|(&var, it)| (var, it.1.into())))?;
    let mut is_less = Formula::FALSE;
    for &key in keys.iter().rev() {
        let least = match kept.iter().find(|it| it.0 == key) {
            Some(it) => it.1.term(),
            None => store.substitute(key.into(), &twins)?.term(),
        };
        let (is_below, is_level) = (store.lt(key, least)?, store.equal(key, least)?);
        is_less = store.and(&[is_level, is_less]).and_then(|it| store.or(&[is_below, it]))?;
    }
    let done = if keys.is_empty() { Some(text!(cx, "{flag}")?) } else { None };
    write(block, store, steps, (leave, done.as_ref()), &mut |block, store| {
        let values = kept.iter().map(|it| block.expression_as(store, it.0.into(), Some(it.3)));
        let values = List::try_collect(cx, values)?;
        let mut open = None;
        if !keys.is_empty() {
            let is_better = store.or(&[!found.formula(), is_less])?;
            let is_better = block.test(store, is_better)?;
            open = Some(block.open_if(&is_better)?);
        }
        block.assign(&flag, &true)?;
        kept.iter().zip(&values).try_for_each(|(it, value)| block.assign(&it.2, value))?;
        open.map_or(Ok(()), |open| block.close(open))
    })?;
    block.when(&text!(cx, "!{flag}")?, leave)?;
    kept.iter().take(results.len()).try_for_each(|it| {
        block.may_go_unread(it.2)?;
        block.bind(it.0.var(), it.2, Some(it.3))
    })
}

/// The keys that are left to compare, as the loops of the steps see to the others: where all loops
/// are fixed, or count up through the remaining keys, the first way found is the best.
pub fn deciding_keys<'a>(
    store: &Store<'a>,
    steps: &[Step<'a>],
    keys: &[Term],
) -> Res<List<'a, Term>> {
    let cx = store.cx();
    let loops = steps.iter().filter_map(|step| match *step {
        Step::Count(var) => Some((var.term(), true)),
        Step::Among(var, _) => Some((var.term(), false)),
        _ => None,
    });
    let mut open = List::collect(cx, loops)?;
    for (at, &key) in keys.iter().enumerate() {
        let ahead = keys[at..].iter().map(|&it| (it, true));
        if ahead.take(open.len()).eq(open.iter().copied()) {
            return List::from_slice(cx, &keys[..at]);
        }
        if let [only] = &store.linear(key)?.monomials[..] {
            open.retain(|it| it.0 != only.leaf);
        }
    }
    List::from_slice(cx, keys)
}
