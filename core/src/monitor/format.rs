//! Version 1 of the image format, which never changes: its constants, and how its fields are read.

pub const VERSION: u32 = 1;
pub const MAGIC: [u8; 4] = *b"\x89RSM";
/// The magic number, the version and the length.
pub const HEADER_BYTES: usize = 12;
pub const CHECKSUM_BYTES: usize = 4;
/// The most words in each of the three areas of scratch memory.
pub const MAX_AREA_WORDS: usize = 1 << 24;

pub const INTEGER: u8 = 0;
pub const BOOLEAN: u8 = 1;

/// The upper six bits of an instruction's first byte.
pub mod op {
    pub const BEGIN: u8 = 0x04;
    pub const SAVE: u8 = 0x08;
    pub const KEEP_IF: u8 = 0x0c;
    pub const ADD: u8 = 0x10;
    pub const AND: u8 = 0x14;
    pub const OR: u8 = 0x18;
    pub const XOR: u8 = 0x1c;
    pub const IS_NEGATIVE: u8 = 0x20;
    pub const IS_ZERO: u8 = 0x24;
    pub const IS_SET: u8 = 0x28;
    pub const ACCEPTS: u8 = 0x2c;
}

/// The lower two bits of an instruction's first byte.
pub mod modifier {
    pub const ALL: u8 = 3;
    /// `ADD` subtracts; a test is inverted.
    pub const NEGATE: u8 = 1;
    /// `ADD` has a field for the words to shift by.
    pub const SHIFT: u8 = 2;
    /// A test can only clear its flag.
    pub const CONJOIN: u8 = 2;
}

/// The lower two bits of an edge of a diagram; the rest is a node's number.
pub mod edge {
    pub const SHIFT: u32 = 2;
    /// The symbol is read, and the node is where the next one starts.
    pub const ENDS: usize = 2;
    /// The automaton accepts if the symbol was the last.
    pub const ACCEPTS: usize = 1;
}

/// The sizes of the areas of scratch memory, in words.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub accumulator: usize,
    pub cells: usize,
    pub flags: usize,
}

impl Layout {
    #[inline]
    pub fn words(&self) -> usize {
        self.accumulator + self.cells + self.flags
    }
}

/// A number in two's complement, among the words kept for cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub start: usize,
    pub width: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    One,
    Input(usize),
    Cell(Cell),
}

/// The bytes that are still to be read.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'image>(pub &'image [u8]);

impl<'image> Cursor<'image> {
    #[inline(always)]
    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    #[inline(always)]
    pub fn bytes(&mut self, count: usize) -> Option<&'image [u8]> {
        let taken;
        (taken, self.0) = self.0.split_at_checked(count)?;
        Some(taken)
    }

    /// Unsigned LEB128, below 2³².
    pub fn number(&mut self) -> Option<usize> {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.byte()?;
            if shift == 28 && byte > 0xf {
                return None;
            }
            value |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
            shift += 7;
        }
    }

    #[inline(always)]
    pub fn cell(&mut self) -> Option<Cell> {
        Some(Cell { start: self.number()?, width: self.number()? })
    }

    #[inline(always)]
    pub fn operand(&mut self) -> Option<Operand> {
        Some(match self.number()? {
            0 => Operand::One,
            code if code % 2 == 1 => Operand::Input(code / 2),
            code => Operand::Cell(Cell { start: code / 2 - 1, width: self.number()? }),
        })
    }

    /// The factor and the shift of an `ADD`.
    #[inline(always)]
    pub fn scale(&mut self, opcode: u8) -> Option<(u32, usize)> {
        let factor = self.number()? as u32;
        Some((factor, if opcode & modifier::SHIFT == 0 { 0 } else { self.number()? }))
    }
}

/// CRC-32 as in zlib, without a table.
pub fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = u32::MAX;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ (0xedb8_8320 & (crc & 1).wrapping_neg());
        }
    }
    !crc
}
