//! Names and values as one line of printable text.

use super::variables::Variables;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::print::push_symbol;

/// Appends `5` or `-5`.
pub fn push_decimal(text: &mut List<'_, u8>, value: &Int<'_>) -> Res<()> {
    text.extend(value.is_negative().then_some(b'-'))?;
    value.push_digits(text)
}

/// Appends the bytes, with those of control characters and of broken UTF-8 spelt as `%0A`.
pub fn push_printable(text: &mut List<'_, u8>, bytes: &[u8]) -> Res<()> {
    let push_codes = |text: &mut List<'_, u8>, bytes: &[u8]| {
        let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
        text.extend(bytes.iter().flat_map(|&byte| [b'%', digit(byte >> 4), digit(byte & 15)]))
    };
    text.cx().burn(1 + bytes.len() / 2)?;
    for chunk in bytes.utf8_chunks() {
        for (at, letter) in chunk.valid().char_indices() {
            let spelling = &chunk.valid().as_bytes()[at..at + letter.len_utf8()];
            match letter.is_control() {
                true => push_codes(text, spelling)?,
                false => text.extend_from_slice(spelling)?,
            }
        }
        push_codes(text, chunk.invalid())?;
    }
    Ok(())
}

/// Appends the names as SMT-LIB symbols with spaces between them, each followed by `suffix(place)`.
pub fn push_names<'a>(
    text: &mut List<'a, u8>,
    variables: &Variables<'_>,
    suffix: &dyn Fn(&mut List<'a, u8>, usize) -> Res<()>,
) -> Res<()> {
    let mut symbol = List::new(text.cx());
    for place in 0..variables.len() {
        symbol.clear();
        push_symbol(&mut symbol, variables.name(place))?;
        text.extend((place > 0).then_some(b' '))?;
        push_printable(text, &symbol)?;
        suffix(text, place)?;
    }
    Ok(())
}

/// Appends `x=3 y=-1 b=true`.
pub fn push_assignment(
    text: &mut List<'_, u8>,
    variables: &Variables<'_>,
    values: &[Int<'_>],
) -> Res<()> {
    push_names(text, variables, &|text, place| {
        text.push(b'=')?;
        let label =
            values[place].to_primitive::<usize>().and_then(|it| variables.labels(place).get(it));
        if let Some((_, label)) = label {
            let mut symbol = List::new(text.cx());
            return push_symbol(&mut symbol, label).and_then(|()| push_printable(text, &symbol));
        }
        match &values[place] {
            value if variables.is_integer(place as u32) => push_decimal(text, value),
            value => text.extend_from_slice(if value.is_zero() { b"false" } else { b"true" }),
        }
    })
}
