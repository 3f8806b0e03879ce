//! The assertion stack, checks and models.
//!
//! Where a build lacks a feature, a file in `absent/` stands for its module.
//!
//! A `Core` survives every `Stop`: a call that fails changes nothing but the last answer. Callers
//! open each unit of work with [`Core::begin_work`] or [`Core::begin_building`].

#[cfg(all(feature = "theories", feature = "automata"))]
mod boxed;
mod check;
mod constants;
#[cfg(feature = "search")]
mod context;
mod cores;
#[cfg(feature = "search")]
mod eliminate;
#[cfg_attr(not(feature = "compat"), path = "absent/fixed.rs")]
mod fixed;
#[cfg_attr(not(feature = "search"), path = "absent/incremental.rs")]
mod incremental;
mod loss;
mod model;
mod objectives;
mod optimize;
mod options;
#[cfg(feature = "counting")]
pub mod oracle;
pub mod portfolio;
#[cfg_attr(not(feature = "optimize"), path = "absent/preferences.rs")]
mod preferences;
mod reason;
#[cfg(feature = "theories")]
mod recursion;
#[cfg(any(feature = "proof", feature = "interpolate"))]
mod refuted;
mod slices;
#[cfg_attr(not(feature = "theories"), path = "absent/theories.rs")]
mod theories;

#[cfg(all(feature = "theories", feature = "automata"))]
pub use boxed::Refusal;
pub use constants::Constants;
pub use loss::ScopeId;
pub use optimize::{Objective, Optimum};
pub use options::Options;
pub use preferences::{Priority, Progress};
pub use reason::Reason;

use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, Cx, List};
use crate::formula::{Expr, Formula, Mark, Store, Type, Valuation, Var};
use crate::solver::portfolio::{Portfolio, Statistics};

#[derive(Clone, Copy)]
pub struct Assertion {
    pub formula: Formula,
    /// Whether it may appear in a core.
    pub tracked: bool,
}

/// The sizes to go back to at a pop.
#[derive(Clone, Copy)]
struct Scope {
    mark: Mark,
    constants: u32,
    assertions: u32,
    objectives: u32,
    softs: u32,
    /// Never reused, so a handle from a closed scope is told from a new one.
    serial: u32,
}

/// The result of the last check, until the assertions change.
enum Verdict<'a> {
    None,
    /// An optimisation that met a limit leaves its best model here too.
    Sat(Valuation<'a>),
    Unsat {
        core: List<'a, Formula>,
        reduced: bool,
    },
}

pub struct Core<'a> {
    pub store: Store<'a>,
    pub options: Options,
    pub constants: Constants<'a>,
    assertions: List<'a, Assertion>,
    objectives: List<'a, Objective<'a>>,
    /// The scope that no pop closes.
    base: Scope,
    scopes: List<'a, Scope>,
    /// Scopes inside `scopes` that there was no room to record; only ever with a loss.
    unrecorded: usize,
    /// The depth of the outermost scope that lacks part of a script, and the limit to blame.
    loss: Option<(usize, Stop)>,
    last_serial: u32,
    verdict: Verdict<'a>,
    /// The rest of the model of [`Verdict::Sat`].
    interpretation: theories::Interpretation<'a>,
    /// Why the last check, or a later query, said `unknown`.
    reason: Option<Stop>,
    statistics: Statistics,
    preferences: preferences::Preferences<'a>,
    fixed: fixed::Fixed<'a>,
    lasting: incremental::Lasting<'a>,
    slices: Option<Boxed<'a, slices::Slices<'a>>>,
    /// Whether the caller may have been given a term since the last slice.
    may_have_built: bool,
}

impl<'a> AsMut<Store<'a>> for Core<'a> {
    fn as_mut(&mut self) -> &mut Store<'a> {
        &mut self.store
    }
}

impl<'a> Core<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let store = Store::new(cx)?;
        Ok(Self {
            base: Scope {
                mark: store.mark(),
                constants: 0,
                assertions: 0,
                objectives: 0,
                softs: 0,
                serial: 1,
            },
            store,
            options: Options::DEFAULT,
            constants: Constants::new(cx),
            assertions: List::new(cx),
            objectives: List::new(cx),
            scopes: List::new(cx),
            unrecorded: 0,
            loss: None,
            last_serial: 1,
            verdict: Verdict::None,
            interpretation: Default::default(),
            reason: None,
            preferences: preferences::Preferences::new(cx),
            fixed: fixed::Fixed::new(cx),
            statistics: Statistics::default(),
            lasting: Default::default(),
            slices: None,
            may_have_built: false,
        })
    }

    #[inline]
    pub fn cx(&self) -> Cx<'a> {
        self.store.cx()
    }

    /// A new constant. An equal name is shadowed.
    pub fn declare(&mut self, name: &[u8], sort: Type) -> Res<Var> {
        let var = self.store.fresh_variable(sort)?.var();
        self.constants.add(name, var)?;
        Ok(var)
    }

    pub fn assert(&mut self, formula: Formula, tracked: bool) -> Res<()> {
        self.assertions.push(Assertion { formula, tracked })?;
        self.forget_answer();
        Ok(())
    }

    /// The problem has changed.
    fn forget_answer(&mut self) {
        (self.verdict, self.reason) = (Verdict::None, None);
        self.preferences.start_over();
        self.abandon_slices();
    }

    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// Fails with the limit that kept part of the problem from being read, if one did.
    pub fn require_whole(&self) -> Res<()> {
        self.loss.map_or(Ok(()), |(_, stop)| Err(stop))
    }

    /// All assertions in force, as one formula of arithmetic.
    pub fn conjunction(&mut self) -> Res<Formula> {
        self.constants.vars().iter().try_for_each(|&it| self.require_arithmetic(it))?;
        let whole = self.whole()?;
        self.as_arithmetic(whole)
    }

    /// The same, of any theory.
    fn whole(&mut self) -> Res<Formula> {
        self.require_whole()?;
        let parts = List::collect(self.cx(), self.assertions.iter().map(|it| it.formula))?;
        self.store.and(&parts)
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.scopes.len().saturating_add(self.unrecorded)
    }

    pub fn push(&mut self) -> Res<()> {
        if self.unrecorded > 0 {
            return Err(Stop::Memory);
        }
        self.abandon_slices();
        let scope = Scope {
            mark: self.store.mark(),
            constants: self.constants.vars().len() as u32,
            assertions: self.assertions.len() as u32,
            objectives: self.objectives.len() as u32,
            softs: self.preferences.soft_count() as u32,
            serial: self.next_serial(),
        };
        self.scopes.push(scope)
    }

    /// Closes `count` scopes, which forgets the terms made in them. False, with no change, if
    /// fewer are open.
    pub fn pop(&mut self, count: usize) -> bool {
        let Some(depth) = self.depth().checked_sub(count) else { return false };
        self.unrecorded = depth.saturating_sub(self.scopes.len());
        self.loss = self.loss.filter(|&(lost_at, _)| lost_at <= depth);
        if let Some(&scope) = self.scopes.get(depth) {
            self.scopes.truncate(depth);
            self.return_to(scope);
        }
        true
    }

    /// Closes every scope and drops every assertion, and the constants unless they are global.
    pub fn reset_assertions(&mut self) {
        self.scopes.clear();
        self.lasting = Default::default();
        self.unrecorded = 0;
        // A lost declaration is as global as the others.
        self.loss = self.loss.filter(|&(depth, _)| depth == 0 && self.options.global_declarations);
        self.base.serial = self.next_serial();
        self.return_to(self.base);
    }

    /// Also forgets the constants, and what the last check cost.
    pub fn reset(&mut self) {
        self.options.global_declarations = false;
        self.statistics = Statistics::default();
        self.reset_assertions();
    }

    fn next_serial(&mut self) -> u32 {
        self.last_serial = self.last_serial.wrapping_add(1).max(1);
        self.last_serial
    }

    fn return_to(&mut self, scope: Scope) {
        self.forget_answer();
        self.assertions.truncate(scope.assertions as usize);
        self.objectives.truncate(scope.objectives as usize);
        self.preferences.return_to(scope.softs as usize, scope.objectives as usize);
        self.fixed.return_to(self.assertions.len(), self.scopes.len());
        self.interpretation.return_to(self.assertions.len(), scope.mark);
        self.keep_nodes();
        if !self.options.global_declarations {
            self.constants.truncate(scope.constants as usize);
            self.store.rewind(scope.mark);
        }
        self.pop_incremental();
    }

    /// The serial number of the scope that the expression was made in. Never zero.
    #[inline]
    pub fn scope_of(&self, expr: Expr) -> u32 {
        match &self.scopes[..] {
            [.., newest] if !newest.mark.keeps(expr) => newest.serial,
            [] | [_] => self.base.serial,
            scopes => {
                let inner = scopes.partition_point(|scope| !scope.mark.keeps(expr));
                scopes.get(inner.wrapping_sub(1)).unwrap_or(&self.base).serial
            }
        }
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        statistics.memory = self.cx().arena.live();
        statistics.peak_memory = self.cx().arena.peak();
        statistics
    }

    #[inline(never)]
    fn portfolio(&mut self) -> Portfolio<'_, 'a> {
        let Options { engine, rules, .. } = self.options;
        Portfolio { store: &mut self.store, engine, rules, statistics: &mut self.statistics }
    }

    /// Runs `work`, and then forgets the nodes that it made. Its result must not hold any.
    pub fn scratch<T>(&mut self, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        let mark = self.store.mark();
        let result = work(self);
        self.store.rewind(mark);
        result
    }
}
