//! The interpreter. Arithmetic wraps at the accumulator's width, which the compiler chose so that
//! every value that is tested or saved is exact.

use super::diagram::Diagram;
use super::format::{Cell, Cursor, Operand, modifier, op};
use super::validate::Contents;

/// The value of flag 0 after the last instruction. `scratch` has exactly the words of the layout.
pub fn verdict(image: &Contents<'_>, values: &[i64], scratch: &mut [u32]) -> Option<bool> {
    clear(scratch);
    let (area, rest) = scratch.split_at_mut_checked(image.layout.accumulator)?;
    let (cells, flags) = rest.split_at_mut_checked(image.layout.cells)?;
    let (mut code, mut width) = (Cursor(image.program), 0);
    while let Some(opcode) = code.byte() {
        let accumulator = area.get_mut(..width)?;
        let outcome = match opcode & !modifier::ALL {
            op::BEGIN => {
                width = code.number()?;
                clear(area.get_mut(..width)?);
                continue;
            }
            op::SAVE => {
                let source = accumulator.get(code.number()?..)?;
                for (word, &saved) in words_of(cells, code.cell()?)?.iter_mut().zip(source) {
                    *word = saved;
                }
                continue;
            }
            op::KEEP_IF => {
                if !is_set(flags, code.number()?)? {
                    clear(accumulator);
                }
                continue;
            }
            op::IS_NEGATIVE => sign_fill(accumulator) != 0,
            op::IS_ZERO => is_zero(accumulator),
            op::IS_SET => is_set(flags, code.number()?)?,
            op::ACCEPTS => accepts(&mut code, values)?,
            _ => {
                combine(&mut code, opcode, accumulator, cells, values)?;
                continue;
            }
        };
        let flag = code.number()?;
        let (word, bit) = (flags.get_mut(flag / 32)?, 1 << (flag % 32));
        if outcome == (opcode & modifier::NEGATE != 0) {
            *word &= !bit;
        } else if opcode & modifier::CONJOIN == 0 {
            *word |= bit;
        }
    }
    is_set(flags, 0)
}

/// Runs `ADD`, `AND`, `OR` or `XOR`.
#[inline(always)]
fn combine(
    code: &mut Cursor<'_>,
    opcode: u8,
    accumulator: &mut [u32],
    cells: &mut [u32],
    values: &[i64],
) -> Option<()> {
    let halves;
    let mut operand: &[u32] = match code.operand()? {
        Operand::One => &[1],
        Operand::Input(at) => {
            let value = *values.get(at)?;
            halves = [value as u32, (value >> 32) as u32];
            &halves
        }
        Operand::Cell(cell) => words_of(cells, cell)?,
    };
    let fill = sign_fill(operand);
    if opcode & !modifier::ALL == op::ADD {
        let (factor, shift) = code.scale(opcode)?;
        // -x is !x + 1, so subtracting starts with a carry of one factor.
        let flip = u32::from(opcode & modifier::NEGATE).wrapping_neg();
        let mut carry = factor & flip;
        for word in accumulator.get_mut(shift..)? {
            let product = u64::from(next_word(&mut operand, fill) ^ flip) * u64::from(factor);
            let sum = product + u64::from(*word) + u64::from(carry);
            (*word, carry) = (sum as u32, (sum >> 32) as u32);
        }
        return Some(());
    }
    for word in accumulator {
        let other = next_word(&mut operand, fill);
        *word = match opcode {
            op::AND => *word & other,
            op::OR => *word | other,
            _ => *word ^ other,
        };
    }
    Some(())
}

#[inline(always)]
fn accepts(code: &mut Cursor<'_>, values: &[i64]) -> Option<bool> {
    Diagram::read(code)?.accepts(values)
}

#[inline(always)]
fn next_word(words: &mut &[u32], fill: u32) -> u32 {
    match **words {
        [first, ref rest @ ..] => {
            *words = rest;
            first
        }
        [] => fill,
    }
}

/// The word that extends a number upwards.
#[inline(always)]
fn sign_fill(words: &[u32]) -> u32 {
    words.last().map_or(0, |&top| (top as i32 >> 31) as u32)
}

#[inline(always)]
fn is_zero(words: &[u32]) -> bool {
    words.iter().fold(0, |all, word| all | word) == 0
}

#[inline(always)]
fn clear(words: &mut [u32]) {
    words.fill(0);
}

#[inline(always)]
fn words_of(cells: &mut [u32], cell: Cell) -> Option<&mut [u32]> {
    cells.get_mut(cell.start..)?.get_mut(..cell.width)
}

#[inline(always)]
fn is_set(flags: &[u32], flag: usize) -> Option<bool> {
    Some(flags.get(flag / 32)? >> (flag % 32) & 1 == 1)
}
