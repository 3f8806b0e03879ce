//! The products and enumerations that sets and monitors take, and the naming of what they refuse.

use super::state::State;
use super::{Error, Solver};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::{Formula, Var};
use crate::solver::Core;

impl<'a> State<'a> {
    /// The assertions as one formula, whatever it holds, and the constants.
    pub(super) fn question(&mut self) -> Res<(Formula, List<'a, Var>)> {
        let core = &mut self.core;
        core.require_whole()?;
        let parts = List::collect(core.cx(), core.assertions().iter().map(|it| it.formula))?;
        Ok((core.store.and(&parts)?, List::from_slice(core.cx(), core.constants.vars())?))
    }

    /// Runs `work` on the assertions as linear arithmetic, with a variable for each constant, and
    /// then forgets its nodes. `bounds` gives a formula that may be assumed where products need it.
    pub(super) fn on_linear_assertions<T>(
        &mut self,
        _bounds: &dyn Fn(&mut Core<'a>) -> Res<Formula>,
        work: impl FnOnce(&mut Core<'a>, Formula, &[Var]) -> Res<T>,
    ) -> Result<T, Error> {
        let mark = self.core.store.mark();
        let result = self.question().map_err(Error::from).and_then(|(formula, vars)| {
            #[cfg(feature = "theories")]
            let (formula, vars) = {
                let (mut own, mut vars) = (formula, vars);
                if self.core.require_arithmetic(formula).is_err() {
                    let parts = [formula, _bounds(&mut self.core)?];
                    own = self.core.store.and(&parts)?;
                }
                own = self.fit(own, &mut vars)?;
                let lowered = crate::rewrite::products::lower(&mut self.core.store, own, false)?;
                (lowered.or(Err(Error::Unbounded))?, vars)
            };
            Ok(work(&mut self.core, formula, &vars)?)
        });
        self.core.store.rewind(mark);
        result
    }

    /// Like [`Core::fit`]. A refusal leaves the text of its term for [`Solver::refused_term`].
    #[cfg(feature = "theories")]
    pub(super) fn fit(&mut self, formula: Formula, vars: &mut [Var]) -> Result<Formula, Error> {
        use crate::solver::Refusal;
        self.refused.clear();
        let core = &mut self.core;
        if vars.iter().all(|&var| core.require_arithmetic(var).is_ok())
            && core.require_arithmetic(formula).is_ok()
        {
            return Ok(formula);
        }
        let given = List::from_slice(core.cx(), vars)?;
        let (error, term) = match core.fit(formula, vars)? {
            Ok(formula) => return Ok(formula),
            Err(Refusal::Beyond(term)) => (crate::base::budget::Stop::Unsupported.into(), term),
            Err(Refusal::Unbounded(term)) => (Error::Unbounded, term),
            Err(Refusal::Undefined(term)) => (Error::NotLinear, term),
            Err(Refusal::Zero(term)) => (Error::DivisionByZero, term.into()),
        };
        let original = |var| vars.iter().position(|&it| it == var).map_or(var, |at| given[at]);
        core.store.print(term, &|var| core.constants.name(original(var)), &mut self.refused)?;
        Err(error)
    }
}

#[cfg(feature = "theories")]
impl Solver<'_> {
    /// Writes, as SMT-LIB, the term for which a set or a monitor was last refused: the variable
    /// after [`Error::Unbounded`], the divisor after [`Error::DivisionByZero`], a power that can have
    /// no value after [`Error::NotLinear`], or a term of another theory after
    /// [`Reason::Incomplete`](crate::Reason::Incomplete). Otherwise it writes nothing.
    ///
    /// ```
    /// use residua::{Error, Solver};
    ///
    /// let (mut solver, mut text) = (Solver::new()?, String::new());
    /// let script = "(declare-const n Int) (assert (and (<= 0 n 9) (> (div 50 (- n 4)) 7)))";
    /// solver.run(script, &mut text)?;
    /// assert_eq!(solver.solutions(), Err(Error::DivisionByZero));
    /// solver.refused_term(&mut text)?;
    /// assert_eq!(text, "(- n 4)");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn refused_term(&self, out: &mut dyn core::fmt::Write) -> Result<(), Error> {
        self.home.with(|state| {
            let mut chunks = state.refused.utf8_chunks();
            chunks.try_for_each(|chunk| out.write_str(chunk.valid())).map_err(|_| Error::Write)
        })
    }
}
