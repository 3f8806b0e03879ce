//! The lasting kernel on a question and the portfolio on its abstraction, in turns.

use super::abstraction::Abstraction;
use super::candidate::Confirmed;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, locals, resumable};
use crate::base::scheduler::{Turn, restarting};
use crate::engines::smt::theories::Model;
use crate::formula::{Expr, Features, Formula, Scheduler, Store, Valuation};
use crate::quantifiers::instances::{Answer, Kernel, Question, Settings};
use crate::solver::Core;
use crate::solver::context::Context;
use crate::solver::portfolio::{Engine, shares};

/// Whether it has arithmetic that the kernel alone may not decide.
fn is_hard(store: &Store<'_>, formula: Formula) -> bool {
    store.has(formula, Features::QUANTIFIER | Features::BITWISE)
}

pub enum Finding<'a> {
    Sat(Boxed<'a, Model<'a>>),
    Unsat {
        core: List<'a, Formula>,
        reduced: bool,
    },
    /// Nothing is left to try. This was the last model, which did not pass its check.
    Open(Boxed<'a, Model<'a>>),
}

struct Contest<'a> {
    scheduler: Scheduler<'a>,
    kernel_place: usize,
    /// Once the kernel has given up.
    open: Option<Boxed<'a, Model<'a>>>,
    /// A candidate that failed, for the kernel to start from.
    hint: Option<Valuation<'a>>,
}

struct Abstracted<'a>(Abstraction<'a>, Option<Valuation<'a>>);

locals!(Contest, Abstracted);

impl<'a> Core<'a> {
    /// The turns of the kernel and of the abstraction, and the place of the former.
    pub(super) fn contestants(
        &mut self,
        is_first: bool,
        more: &[Expr],
    ) -> Res<(Scheduler<'a>, usize)> {
        let mut all =
            self.assertions.iter().map(|it| it.formula.into()).chain(more.iter().copied());
        let is_symbolic = all.any(|it| self.store.has(it, Features::SYMBOLIC));
        let has_kernel = matches!(self.options.engine, Engine::Auto | Engine::Search);
        let (shares, place) =
            shares::kernel_and_abstraction(&self.store, is_first, has_kernel, is_symbolic);
        Ok((Scheduler::with(&mut self.store, shares::GROWTH, &shares)?, place))
    }

    /// Decides the untracked assertions together with `assumed`. This is a task.
    pub(super) fn find(&mut self, assumed: &[Formula]) -> Res<Finding<'a>> {
        let start = |core: &mut Self| {
            let is_first = !core::mem::replace(&mut core.lasting.checked, true);
            let (scheduler, kernel_place) = core.contestants(
                is_first,
                &List::collect(core.cx(), assumed.iter().map(|&it| it.into()))?,
            )?;
            Ok(Contest { scheduler, kernel_place, open: None, hint: None })
        };
        resumable!(
            self.store,
            Contest,
            start(self)?,
            |Contest { scheduler, kernel_place, open, hint }| {
                let finding = scheduler.run(self, |core, turn| {
                    if turn.task != *kernel_place {
                        return core.abstraction_turn(turn, assumed, open.is_some(), hint);
                    }
                    let has_hope = |core: &Self| {
                        let mut given = core.assertions.iter().map(|it| &it.formula).chain(assumed);
                        given.any(|&it| is_hard(&core.store, it)) || !core.has_axioms()
                    };
                    Ok(match core.kernel_turn(turn, assumed, hint.take())? {
                        Answer::Sat(model) => Some(Finding::Sat(model)),
                        Answer::Unsat(core) => Some(Finding::Unsat { core, reduced: true }),
                        Answer::Open(model) if has_hope(core) => {
                            *open = Some(model);
                            None
                        }
                        Answer::Open(model) => Some(Finding::Open(model)),
                    })
                });
                match finding {
                    Ok(None) | Err(Stop::Memory | Stop::Stack) if open.is_some() => {
                        open.take().map(Finding::Open).ok_or(Stop::Internal)
                    }
                    finding => finding?.ok_or(Stop::Unsupported),
                }
            }
        )
    }

    fn has_axioms(&self) -> bool {
        let context = self.lasting.engine.as_ref().map(|it| &it.context);
        matches!(context, Some(Context::Full(kernel)) if kernel.ground.births.len() > 0)
    }

    pub(super) fn kernel_turn(
        &mut self,
        turn: &mut Turn,
        assumptions: &[Formula],
        hint: Option<Valuation<'a>>,
    ) -> Res<Answer<'a>> {
        let (cx, rules, matching_only) = (self.cx(), self.options.rules, self.store.matching_only);
        let settings = Settings { rules, matching_only, lasts: true };
        self.lasting
            .engine
            .take_if(|it| !matches!(&it.context, Context::Full(it) if it.settings == settings));
        let start = || Kernel::new(cx, settings).map(Context::Full);
        self.in_context(turn, start, |core, context| {
            let Context::Full(kernel) = context else { return Err(Stop::Internal) };
            hint.iter().try_for_each(|hint| kernel.ground.suggest(hint))?;
            if let Some(model) = core.extend_former(kernel, assumptions)? {
                return Ok(Answer::Sat(model));
            }
            let question = Question { assumptions, sizes: None };
            core.with_oracle(|store, oracle| kernel.check(store, question, oracle))
        })
    }

    /// Tells the scheduler of the kernel's memory, and frees that once the arena is too small for both.
    pub(super) fn make_room(&mut self, turn: &mut Turn) {
        self.lasting.engine.take_if(|_| turn.is_crowded);
        self.keep_nodes();
        turn.has_company |= self.lasting.engine.is_some();
    }

    /// Once the kernel `has_ended`, this is of use only if it has arithmetic that the kernel lacks.
    fn abstraction_turn(
        &mut self,
        turn: &mut Turn,
        assumed: &[Formula],
        has_ended: bool,
        hint: &mut Option<Valuation<'a>>,
    ) -> Res<Option<Finding<'a>>> {
        let (cx, is_thin) = (self.cx(), shares::is_mostly_arithmetic(&self.store));
        self.make_room(turn);
        let start = |core: &mut Self| {
            let untracked = core.assertions.iter().filter(|it| !it.tracked).map(|it| it.formula);
            let question =
                core.store.and(&List::collect(cx, untracked.chain(assumed.iter().copied()))?)?;
            Ok(Abstracted(Abstraction::new(&mut core.store, question, None)?, None))
        };
        let refuted =
            || Ok(Some(Finding::Unsat { core: List::from_slice(cx, assumed)?, reduced: false }));
        let work = || {
            resumable!(self.store, Abstracted, start(self)?, |Abstracted(abstraction, found)| {
                let whole = abstraction.finer.unwrap_or(abstraction.formula);
                let is_hard = is_hard(&self.store, whole)
                    || abstraction.opaque.is_empty() && self.store.has_products(whole);
                if has_ended && !is_hard {
                    return Ok(None);
                }
                while found.is_none() {
                    let Some(mut candidate) = self.portfolio().decide_task(abstraction.formula)?
                    else {
                        return refuted();
                    };
                    if abstraction.finer.is_none() {
                        *found = Some(candidate);
                        break;
                    }
                    match self.confirm_briefly(abstraction, &mut candidate, Formula::TRUE)? {
                        Confirmed::Model(model) => return Ok(Some(Finding::Sat(model))),
                        Confirmed::Refuted => return refuted(),
                        Confirmed::No => _ = abstraction.refine(),
                    }
                }
                let candidate = found.as_mut().ok_or(Stop::Internal)?;
                match restarting(cx, || self.confirm(abstraction, candidate, Formula::TRUE)) {
                    Ok(Confirmed::Model(model)) => return Ok(Some(Finding::Sat(model))),
                    Ok(Confirmed::Refuted) => return refuted(),
                    Ok(Confirmed::No) => {}
                    // It would be the kernel's work over again.
                    Err(Stop::Pause) if !is_hard && !is_thin => {}
                    Err(stop) => return Err(stop),
                }
                if is_thin {
                    hint.insert(Valuation::new(cx)).adopt(candidate, abstraction.mark)?;
                }
                Ok(None)
            })
        };
        match turn.bounded(cx, work) {
            Err(Stop::Unsupported) => Ok(None),
            finding => finding,
        }
    }
}
