//! The comment at the top of the file, where users' names are only text.

use super::spell::Type;
use super::text::Text;
use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Table};
use crate::codegen::source::job::Input;
use crate::codegen::source::request::Language;
use crate::formula::print::push_symbol;
use crate::formula::{Formula, Store};
use crate::monitor::format::checksum;

const LINE: usize = 92;

/// Appends `\xNN` for each byte that could end a line comment, or join the next line to it. MISRA
/// allows no mark of a comment inside one.
fn push_defused(text: &mut Text<'_>, bytes: &[u8]) -> Res<()> {
    let mut previous = 0;
    for &byte in bytes {
        match byte {
            _ if matches!(&[previous, byte], b"??" | b"//" | b"/*" | b"*/") => {
                write!(text, "\\x{byte:02x}")?;
            }
            b' '..=b'~' if byte != b'\\' => write!(text, "{}", char::from(byte))?,
            _ => write!(text, "\\x{byte:02x}")?,
        }
        previous = byte;
    }
    Ok(())
}

/// `steps` has the name and the worst case of each function.
pub fn summary<'a>(
    cx: Cx<'a>,
    inputs: &[Input<'_>],
    prefix: &str,
    steps: &[(&str, u64)],
) -> Res<Text<'a>> {
    let (mut text, mut printed) = (Text::new(cx), List::new(cx));
    text.push("inputs:")?;
    for input in inputs {
        printed.clear();
        push_symbol(&mut printed, input.name)?;
        text.push(" ")?;
        push_defused(&mut text, &printed)?;
        write!(text, ":{}", Type(Language::Rust, input.kind))?;
    }
    text.push("\nsteps: at most")?;
    for (at, (name, steps)) in steps.iter().enumerate() {
        write!(text, "{} {steps} in {prefix}_{name}", if at > 0 { "," } else { "" })?;
    }
    Ok(text)
}

pub fn preamble<'a>(
    store: &Store<'a>,
    formula: Formula,
    inputs: &[Input<'_>],
    summary: &Text<'a>,
) -> Res<Text<'a>> {
    let cx = store.cx();
    let (mut text, mut printed, mut names) = (Text::new(cx), List::new(cx), Table::new(cx));
    for input in inputs {
        names.add(input.var, input.name)?;
    }
    store.print(formula.into(), &|var| names.get(&var).copied(), &mut printed)?;
    text.push(
        "// A monitor, written by `residua compile`. For all values of its inputs, it decides:\n//",
    )?;
    let (mut line_start, mut is_quoted) = (None, false);
    let is_gap = |&byte: &u8| {
        is_quoted ^= byte == b'|';
        byte == b' ' && !is_quoted
    };
    for word in printed.split(is_gap) {
        if line_start.is_none_or(|start| text.len() - start + word.len() > LINE) {
            text.push("\n//  ")?;
            line_start = Some(text.len());
        }
        text.push(" ")?;
        push_defused(&mut text, word)?;
    }
    text.push("\n//")?;
    summary.as_str().lines().try_for_each(|line| write!(text, "\n// {line}"))?;
    text.push("\n//\n// A step is one operation on integers of at most 64 bits. Nothing overflows or recurses.\n")?;
    Ok(text)
}

/// Appends the code as a C header. The guard's value tells this file, included again, from another
/// with the same prefix.
pub fn push_header(text: &mut Text<'_>, prefix: &str, code: &Text<'_>) -> Res<()> {
    let mark = checksum(code.as_str().as_bytes());
    write!(
        text,
        "\n#ifndef RESIDUA_MONITOR_{prefix}\n#define RESIDUA_MONITOR_{prefix} {mark:#010x}u\n\n\
         #include <stdbool.h>\n#include <stdint.h>\n{code}\n\
         #elif RESIDUA_MONITOR_{prefix} != {mark:#010x}u\n\
         #error \"two different monitors have the prefix {prefix}; give one another name, in ASCII\"\n\
         #endif\n"
    )
}
