//! The table of inputs: a byte for each sort, then each name after its length.

use super::error::MonitorError;
use super::format::{BOOLEAN, Cursor, INTEGER};

/// One of the constants that a monitor's formula declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct MonitorInput<'image> {
    name: &'image [u8],
    is_boolean: bool,
}

impl<'image> MonitorInput<'image> {
    /// The name, without the bars of a quoted symbol.
    pub fn name(&self) -> &'image [u8] {
        self.name
    }

    /// Whether its value must be 0 or 1.
    pub fn is_boolean(&self) -> bool {
        self.is_boolean
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Inputs<'image> {
    sorts: Cursor<'image>,
    names: Cursor<'image>,
}

impl<'image> Inputs<'image> {
    /// Validates the table, and moves past it.
    #[inline(always)]
    pub fn read(cursor: &mut Cursor<'image>) -> Option<Self> {
        let count = cursor.number()?;
        let inputs = Self { sorts: Cursor(cursor.bytes(count)?), names: *cursor };
        for &sort in inputs.sorts.0 {
            let length = cursor.number()?;
            cursor.bytes(length).filter(|_| matches!(sort, INTEGER | BOOLEAN))?;
        }
        Some(inputs)
    }

    pub fn admit(&self, values: &[i64]) -> Result<(), MonitorError> {
        if values.len() != self.len() {
            return Err(MonitorError::InputCount);
        }
        for (at, &value) in values.iter().enumerate() {
            if self.sorts.0.get(at) == Some(&BOOLEAN) && !matches!(value, 0 | 1) {
                return Err(MonitorError::NotBoolean(at));
            }
        }
        Ok(())
    }
}

impl<'image> Iterator for Inputs<'image> {
    type Item = MonitorInput<'image>;

    fn next(&mut self) -> Option<Self::Item> {
        let (sort, length) = (self.sorts.byte()?, self.names.number()?);
        Some(MonitorInput { name: self.names.bytes(length)?, is_boolean: sort == BOOLEAN })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

impl ExactSizeIterator for Inputs<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.sorts.0.len()
    }
}
