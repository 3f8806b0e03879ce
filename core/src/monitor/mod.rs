//! Monitors: compiled formulas that are checked in place, with no arena and no solver.
//!
//! An image holds a program without jumps, whose only arithmetic is multiply-and-add on numbers
//! of stated widths. `docs/monitors.md` defines the format.
//!
//! Invariant: the program of a [`Monitor`] passed `validate`, so running it cannot fail. It is
//! still read through checked slices, and nothing here can panic.

mod diagram;
mod error;
pub(crate) mod format;
mod inputs;
mod run;
#[cfg(test)]
mod tests;
mod validate;

pub use error::MonitorError;
pub use inputs::MonitorInput;
use validate::Contents;

/// A validated monitor image, which says whether values satisfy a formula.
///
/// The verdict is exact for all `i64` values, and takes at most [`Monitor::max_steps`] steps.
///
/// ```
/// use residua::{Monitor, MonitorError};
///
/// // What `residua compile` makes of `(assert (< x y))`.
/// static IMAGE: [u8; 36] = [
///     0x89, 0x52, 0x53, 0x4d, 0x01, 0x00, 0x00, 0x00, 0x24, 0x00, 0x00, 0x00,
///     0x03, 0x00, 0x01, 0x02, 0x00, 0x00, 0x01, 0x78, 0x01, 0x79, 0x04, 0x03,
///     0x10, 0x01, 0x01, 0x11, 0x03, 0x01, 0x20, 0x00, 0x26, 0x6a, 0x3b, 0x46,
/// ];
///
/// let monitor = Monitor::from_bytes(&IMAGE)?;
/// assert!(monitor.check(&[i64::MIN, i64::MAX])?);
///
/// let mut values = [0; 2];
/// monitor.arrange(&[("y", 3), ("x", 4)], &mut values)?;
/// assert!(!monitor.check(&values)?);
/// # Ok::<(), MonitorError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Monitor<'image>(Contents<'image>);

impl<'image> Monitor<'image> {
    /// The newest format that this reader knows. It reads all earlier ones too.
    pub const FORMAT_VERSION: u32 = format::VERSION;

    /// The words of working memory that [`Monitor::check`] keeps on the stack.
    pub const STACK_SCRATCH_WORDS: usize = 20;

    /// Validates an image, in time linear in its length. It may have any alignment.
    ///
    /// # Errors
    /// The bytes are not exactly one whole, undamaged image of a known version.
    pub fn from_bytes(image: &'image [u8]) -> Result<Self, MonitorError> {
        validate::contents(validate::envelope(image)?).map(Self).ok_or(MonitorError::Malformed)
    }

    /// The inputs, in the order in which [`Monitor::check`] takes their values.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = MonitorInput<'image>> + use<'image> {
        self.0.inputs
    }

    /// The place of the input with this name.
    pub fn position(&self, name: impl AsRef<[u8]>) -> Option<usize> {
        self.inputs().position(|input| input.name() == name.as_ref())
    }

    /// The most steps that a check takes. A step handles one word or one decision.
    pub fn max_steps(&self) -> u64 {
        self.0.max_steps
    }

    /// The words of working memory that a check needs.
    pub fn scratch_words(&self) -> usize {
        self.0.layout.words()
    }

    /// Puts named values into `values`, in the order of the inputs.
    ///
    /// # Errors
    /// A name is unknown, repeated or missing, or `values` does not have one place per input.
    /// Some of `values` may have been written by then.
    pub fn arrange<Name: AsRef<[u8]>>(
        &self,
        named: &[(Name, i64)],
        values: &mut [i64],
    ) -> Result<(), MonitorError> {
        if values.len() != self.0.inputs.len() {
            return Err(MonitorError::InputCount);
        }
        if let Some(at) = named.iter().position(|(name, _)| self.position(name).is_none()) {
            return Err(MonitorError::UnknownInput(at));
        }
        for (at, (input, value)) in self.inputs().zip(values).enumerate() {
            let mut given = named.iter().filter(|(name, _)| name.as_ref() == input.name());
            *value = given.next().ok_or(MonitorError::MissingInput(at))?.1;
            if given.next().is_some() {
                return Err(MonitorError::RepeatedInput(at));
            }
        }
        Ok(())
    }

    /// Whether the values, one per input, satisfy the formula. Booleans are 0 and 1.
    ///
    /// # Errors
    /// As for [`Monitor::check_in`], with [`Monitor::STACK_SCRATCH_WORDS`] words of scratch.
    pub fn check(&self, values: &[i64]) -> Result<bool, MonitorError> {
        self.check_in(values, &mut [0; Self::STACK_SCRATCH_WORDS])
    }

    /// Like [`Monitor::check`], in the caller's working memory, whose contents do not matter.
    ///
    /// # Errors
    /// There is not one value per input, a Boolean is neither 0 nor 1, or `scratch` is shorter
    /// than [`Monitor::scratch_words`].
    #[inline]
    pub fn check_in(&self, values: &[i64], scratch: &mut [u32]) -> Result<bool, MonitorError> {
        self.0.inputs.admit(values)?;
        let scratch = scratch.get_mut(..self.0.layout.words()).ok_or(MonitorError::Scratch)?;
        run::verdict(&self.0, values, scratch).ok_or(MonitorError::Malformed)
    }
}
