//! The one pass over an image that refuses it, or bounds its steps and every access it makes.

use super::diagram::Diagram;
use super::error::MonitorError;
use super::format::{self, Cell, Cursor, Layout, Operand, modifier, op};
use super::inputs::Inputs;

/// What lies between a sound header and a matching checksum.
pub fn envelope(image: &[u8]) -> Result<Cursor<'_>, MonitorError> {
    if image.iter().zip(&format::MAGIC).any(|(found, expected)| found != expected) {
        return Err(MonitorError::NotAnImage);
    }
    let word = |at: usize| {
        let bytes = image.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map(|&bytes| u32::from_le_bytes(bytes)).ok_or(MonitorError::Truncated)
    };
    let version = word(4)?;
    if version != format::VERSION {
        return Err(MonitorError::Version(version));
    }
    let length = word(8)? as usize;
    if length != image.len() {
        let is_short = image.len() < length;
        return Err(if is_short { MonitorError::Truncated } else { MonitorError::TrailingBytes });
    }
    let (covered, &stated) =
        image.split_last_chunk::<{ format::CHECKSUM_BYTES }>().ok_or(MonitorError::Truncated)?;
    if format::checksum(covered) != u32::from_le_bytes(stated) {
        return Err(MonitorError::Checksum);
    }
    covered.get(format::HEADER_BYTES..).map(Cursor).ok_or(MonitorError::Malformed)
}

/// The parts of an image that passed.
#[derive(Clone, Copy, Debug)]
pub struct Contents<'image> {
    pub inputs: Inputs<'image>,
    pub program: &'image [u8],
    pub layout: Layout,
    pub max_steps: u64,
}

#[inline(always)]
pub fn contents(mut cursor: Cursor<'_>) -> Option<Contents<'_>> {
    let mut area = || cursor.number().filter(|&words| words <= format::MAX_AREA_WORDS);
    let layout = Layout { accumulator: area()?, cells: area()?, flags: area()? };
    let inputs = Inputs::read(&mut cursor)?;
    let max_steps = Limits { layout: &layout, inputs: inputs.len() }.program(cursor)?;
    Some(Contents { inputs, program: cursor.0, layout, max_steps })
}

struct Limits<'a> {
    layout: &'a Layout,
    inputs: usize,
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Limits<'_> {
    /// The most steps that it takes.
    fn program(&self, mut code: Cursor<'_>) -> Option<u64> {
        self.flag(0)?;
        let (mut width, mut steps) = (0, (self.inputs + self.layout.words()) as u64);
        while let Some(opcode) = code.byte() {
            let operation = opcode & !modifier::ALL;
            require(opcode == operation || operation == op::ADD || operation >= op::IS_NEGATIVE)?;
            match operation {
                op::BEGIN => {
                    width = code.number()?;
                    require(width <= self.layout.accumulator)?;
                }
                op::SAVE => {
                    let (from, cell) = (code.number()?, code.cell()?);
                    self.cell(cell)?;
                    require(from.checked_add(cell.width)? <= width)?;
                }
                op::KEEP_IF | op::IS_SET => self.flag(code.number()?)?,
                op::ADD => {
                    self.operand(code.operand()?)?;
                    require(code.scale(opcode)?.1 < width)?;
                }
                op::AND | op::OR | op::XOR => self.operand(code.operand()?)?,
                op::IS_NEGATIVE | op::IS_ZERO => {}
                op::ACCEPTS => steps += Diagram::read(&mut code)?.validate(self.inputs)?,
                _ => return None,
            }
            if operation >= op::IS_NEGATIVE {
                self.flag(code.number()?)?;
            }
            let reads_words = !matches!(operation, op::IS_NEGATIVE | op::IS_SET | op::ACCEPTS);
            steps += 1 + if reads_words { width as u64 } else { 0 };
        }
        Some(steps)
    }

    fn flag(&self, flag: usize) -> Option<()> {
        require(flag / 32 < self.layout.flags)
    }

    fn cell(&self, cell: Cell) -> Option<()> {
        require(cell.width > 0 && cell.start.checked_add(cell.width)? <= self.layout.cells)
    }

    fn operand(&self, operand: Operand) -> Option<()> {
        match operand {
            Operand::One => Some(()),
            Operand::Input(at) => require(at < self.inputs),
            Operand::Cell(cell) => self.cell(cell),
        }
    }
}
