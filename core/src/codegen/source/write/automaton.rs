//! Writing an automaton's table, and the loop that feeds it the inputs from their lowest bits up.

use super::cost::Cost;
use super::spell::{Argument, Converted, Name, Type};
use super::text::{Text, lines, text};
use super::unit::{Head, Unit};
use crate::base::budget::{Res, Stop};
use crate::codegen::source::kind::Kind;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::request::Language;
use crate::codegen::source::table::Transitions;

/// The arguments of `head` are the tracks, in order.
pub fn write_automaton<'a>(
    unit: &mut Unit<'_, 'a>,

    ranges: &mut Ranges<'a>,
    head: Head<'_>,
    table: &Transitions<'a>,
) -> Res<Cost> {
    let (cx, language, tracks) = (unit.cx(), unit.language, head.arguments.len());
    unit.open(head)?;
    let table_bytes = write_table(unit, table)?;
    // A word may go on past its sign, so all inputs take as many symbols as the longest.
    let (mut symbols, mut symbol, mut shifts) = (2, Text::new(cx), Text::new(cx));
    let word = if tracks > 32 { 64 } else { 32 };
    for (track, &Argument { var, name, kind }) in head.arguments.iter().enumerate() {
        let (bits, own) =
            (Name::Temporary(track + 1), kind.filter(|it| it.bits >= 32).unwrap_or(Kind::I32));
        let to = if language == Language::C { own.pattern() } else { own };
        let value = match (kind, language) {
            (Some(from), _) => {
                let size = ranges.of(unit.store, var.term())?.magnitude_bits();
                symbols = symbols.max(size.ok_or(Stop::Internal)? + 1);
                text!(cx, "{}", Converted { language, name, from, to })?
            }
            (None, Language::C) => text!(cx, "{name} ? (uint32_t)1u : (uint32_t)0u")?,
            (None, Language::Rust) => text!(cx, "i32::from({name})")?,
        };
        symbol.separate(" | ")?;
        symbol.push(if track > 0 { "(" } else { "" })?;
        match language {
            Language::C => {
                writeln!(unit.text, "    {} {bits} = {value};", Type(language, Some(to)))?;
                let low =
                    Converted { language, name: bits, from: to, to: Kind { bits: word, ..to } };
                write!(symbol, "({low} & 1u)")?;
            }
            Language::Rust => {
                writeln!(unit.text, "    let mut {bits} = {value};")?;
                write!(symbol, "u{word}::from({bits} & 1 == 1)")?;
            }
        }
        if track > 0 {
            write!(symbol, " << {track})")?;
        }
        // C does not say what the shift of a negative number gives.
        if language == Language::C && kind.is_some_and(|it| it.is_signed) {
            writeln!(shifts, "        {bits} = ({bits} >> 1) | ({bits} & {:#x}u);", -own.lowest())?;
        } else {
            writeln!(shifts, "        {bits} >>= 1;")?;
        }
    }
    match (language, table.is_dense) {
        (Language::C, is_dense) => {
            lines! { unit.text,
                "    uint32_t edge = 0;\n    for (int32_t nth = 0; nth < {symbols}; nth++) {{"
                "        const uint{word}_t symbol = {symbol};"
            }
            if is_dense {
                writeln!(unit.text, "        edge = edges[edge >> 1][symbol];")?;
            } else {
                let last = word - 1;
                lines! { unit.text,
                    "        for (int32_t tries = 0; tries < {tracks}; tries++) {{"
                    "            const uint32_t row = edges[edge >> 2][0];"
                    "            edge = edges[edge >> 2][1u + ((symbol >> (row & {last}u)) & 1u)];"
                    "            if ((edge & 2u) != 0u) {{ break; }}\n        }}"
                }
            }
        }
        // `get` and the wrapping shift never fail, but leave no way to a panic in the code.
        (Language::Rust, is_dense) => {
            writeln!(unit.text, "    let mut edge = 0;\n    for _ in 0..{symbols} {{")?;
            writeln!(unit.text, "        let symbol = {symbol};")?;
            if is_dense {
                lines! { unit.text,
                    "        edge = EDGES.get(edge as usize >> 1).map_or(0, |row| row[symbol as usize]);"
                }
            } else {
                lines! { unit.text,
                    "        for _ in 0..{tracks} {{"
                    "            let row = EDGES.get(edge as usize >> 2).unwrap_or(&EDGES[0]);"
                }
                let track = if table.fields.iter().any(|&it| it > 0xffff) {
                    "row[0]"
                } else {
                    "u32::from(row[0])"
                };
                lines! { unit.text,
                    "            edge = if symbol.wrapping_shr({track}) & 1 == 0 {{ row[1] }} else {{ row[2] }};"
                    "            if edge & 2 != 0 {{ break; }}\n        }}"
                }
            }
        }
    }
    writeln!(unit.text, "{shifts}    }}")?;
    unit.close(&if language == Language::C { "(edge & 1u) != 0u" } else { "(edge & 1) != 0" })?;
    let tracks = tracks as u64;
    let (bytes, steps) = if table.is_dense { (36, 4) } else { (68, 2 + 11 * tracks) };
    Ok(Cost::new(table_bytes + bytes + 10 * tracks, symbols as u64 * (steps + 5 * tracks) + 2))
}

/// Returns its bytes.
fn write_table(unit: &mut Unit<'_, '_>, table: &Transitions<'_>) -> Res<u64> {
    let largest = table.fields.iter().copied().max().unwrap_or(0) as i128;
    let holder = Kind::narrowest(0, largest).filter(|it| it.bits <= 32).ok_or(Stop::Memory)?;
    let (kind, length) = (Type(unit.language, Some(holder)), table.row_length());
    let rows = table.fields.len() / length;
    let [open, close] = match unit.language {
        Language::C => {
            write!(unit.text, "    static const {kind} edges[{rows}][{length}] = {{")?;
            ["{", "}"]
        }
        Language::Rust => {
            write!(unit.text, "    static EDGES: [[{kind}; {length}]; {rows}] = [")?;
            ["[", "]"]
        }
    };
    for (at, field) in table.fields.iter().enumerate() {
        let gap =
            if at % length.max(12 / length * length).min(16) == 0 { "\n        " } else { " " };
        let before = if at % length == 0 { open } else { "" };
        let after = if (at + 1) % length == 0 { close } else { "" };
        write!(unit.text, "{gap}{before}{field}{after},")?;
    }
    writeln!(unit.text, "\n    {close};")?;
    Ok(table.fields.len() as u64 * u64::from(holder.bits / 8))
}
