//! Interpolants.

use super::{Answer, Error, Solver, Term};

impl Solver<'_> {
    /// Whether the parts have a model together. If not, calls `each` on one formula for each cut
    /// between two parts. It follows from the parts before the cut, contradicts those after it,
    /// holds only variables of both sides and no quantifier, and with the next part implies the
    /// next formula. The assertions play no part.
    ///
    /// Anything beyond linear arithmetic gives [`Reason::Incomplete`](crate::Reason::Incomplete).
    ///
    /// ```
    /// use residua::{Answer, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, y) = (solver.declare("x", Sort::Int)?, solver.declare("y", Sort::Int)?);
    /// let (double, seven) = (solver.scale(2, y)?, solver.int(7)?);
    /// let parts = [solver.eq(x, double)?, solver.eq(x, seven)?];
    /// let (mut found, mut text) = (Vec::new(), String::new());
    /// assert_eq!(solver.interpolants(&parts, |it| found.push(it))?, Answer::Unsat);
    /// solver.print(found[0], &mut text)?;
    /// assert_eq!(text, "(= (mod x 2) 0)");
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn interpolants(
        &mut self,
        parts: &[Term],
        mut each: impl FnMut(Term),
    ) -> Result<Answer, Error> {
        self.working(|state| {
            let parts = state.formulas(parts)?;
            let found = state.core.interpolants(&parts);
            found.iter().flatten().flatten().for_each(|&it| each(state.handle(it)));
            Ok(Answer::of(found.map(|found| found.is_none())))
        })
    }
}
