//! Compiling the assertions to a monitor.

#[cfg(feature = "codegen")]
mod source;

#[cfg(feature = "codegen")]
pub use source::Code;

use super::{Error, Solver};
use crate::base::mem::List;
use crate::codegen::compile;
use crate::formula::Formula;

impl Solver<'_> {
    /// Compiles the assertions to an image for [`Monitor::from_bytes`](crate::Monitor::from_bytes),
    /// and lends it to `take`. The monitor's inputs are all declared constants, in order, so two
    /// with one name are [`Error::RepeatedName`]. It works under the limits.
    ///
    /// ```
    /// use residua::{Monitor, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, half) = (solver.declare("x", Sort::Int)?, solver.variable(Sort::Int)?);
    /// let double = solver.scale(2, half)?;
    /// let equation = solver.eq(x, double)?;
    /// let is_even = solver.exists(&[half], equation)?;
    /// solver.assert(is_even)?;
    /// let image = solver.compile(<[u8]>::to_vec)?;
    ///
    /// let monitor = Monitor::from_bytes(&image)?;
    /// assert_eq!((monitor.check(&[i64::MIN])?, monitor.check(&[7])?), (true, false));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compile<T>(&mut self, take: impl FnOnce(&[u8]) -> T) -> Result<T, Error> {
        self.working(|state| {
            if state.core.constants.has_hidden()? {
                return Err(Error::RepeatedName);
            }
            let image =
                state.on_linear_assertions(&|_| Ok(Formula::TRUE), |core, formula, vars| {
                    let names = (0..vars.len()).map(|at| core.constants.name_at(at));
                    let inputs = List::collect(core.cx(), vars.iter().copied().zip(names))?;
                    compile(&mut core.store, formula, &inputs, core.options.rules)
                })?;
            Ok(take(&image))
        })
    }
}
