//! Writing a program that runs the code on test vectors. It needs no library, so it runs on a target.

use super::declarations::LINTS;
use super::layout::Layout;
use crate::base::budget::Res;
use crate::codegen::source::Language;
use crate::codegen::source::kind::Packed;
use crate::codegen::source::write::spell::{Number, Type};
use crate::codegen::source::write::{Text, lines, text};
use crate::spec::model::{Place, Role};
use crate::spec::vectors::Vector;

impl<'a> Layout<'_, 'a> {
    /// A value of the struct.
    fn write_value(&self, text: &mut Text<'_>, values: &[Packed]) -> Res<()> {
        let (is_c, mut values) = (self.language == Language::C, values.iter());
        let [open, close] = if is_c { ["{", "}"] } else { ["[", "]"] };
        write!(text, "        {}{{", if is_c { "" } else { self.own.as_str() })?;
        text.push(if is_c && self.fields.is_empty() { "false" } else { "" })?;
        for (field, name) in self.fields.iter().zip(&self.identifiers) {
            let is_array = matches!(field.place, Place::Array(..));
            if !is_c {
                write!(text, " {name}:")?;
            }
            write!(text, " {}", if is_array { open } else { "" })?;
            for (at, &Packed(value)) in values.by_ref().take(field.len()).enumerate() {
                let gap = if at % 16 == 0 { ",\n            " } else { ", " };
                write!(text, "{}{}", if at > 0 { gap } else { "" }, self.literal(field, value)?)?;
            }
            write!(text, "{},", if is_array { close } else { "" })?;
        }
        text.push(" },\n")
    }

    fn write_vectors(&self, text: &mut Text<'_>, vectors: &[Vector<'_>]) -> Res<()> {
        let [open, close] = if self.language == Language::C { ["{", "}"] } else { ["(", ")"] };
        for (at, vector) in vectors.iter().enumerate() {
            let broken = Number(
                self.language,
                self.mask,
                vector.broken.unwrap_or(1 << (self.mask.bits - 1)).into(),
            );
            writeln!(
                text,
                "    // {}: {}\n    {open}{broken}, {},",
                at + 1,
                vector.purpose,
                vector.is_solved
            )?;
            vector.values.iter().try_for_each(|values| self.write_value(text, values))?;
            writeln!(text, "    {close},")?;
        }
        Ok(())
    }

    /// `file` is how the program names the code's file.
    pub fn write_tests(&self, file: &str, vectors: &[Vector<'_>]) -> Res<Text<'a>> {
        let (prefix, own, mask, count) =
            (&self.prefix, &self.own, Type(self.language, Some(self.mask)), vectors.len());
        let (solves, advances, table) =
            (self.has(Role::Output), self.has_state(), self.constant_name("vectors")?);
        let mut text = text!(
            own.cx(),
            "// Tests, written by `residua compile`. Each vector has the results of `check` and `solve`, values to\n\
             // start from, and the values after `solve` and `advance`. `{prefix}_test` gives the number of the\n\
             // first vector that fails, or 0.\n"
        )?;
        if self.language == Language::Rust {
            lines! { text,
                "\ninclude!({file:?});\n\n{LINTS}\n#[rustfmt::skip]\nstatic {table}: [({mask}, bool, {own}, {own}); {count}] = ["
            }
            self.write_vectors(&mut text, vectors)?;
            let solve = if solves { "it.solve() != *is_solved" } else { "*is_solved" };
            let advance = if advances { "        it.advance();\n" } else { "" };
            lines! { text,
                "];\n\n/// The number of the first vector that fails, or 0.\n{LINTS}\n#[allow(non_snake_case)]"
                "pub fn {prefix}_test() -> usize {{\n    if {own}::new() != {table}[0].2 {{\n        return 1;\n    }}"
                "    for (at, (broken, is_solved, before, after)) in {table}.iter().enumerate() {{"
                "        let mut it = before.clone();\n        let is_wrong = it.check() != *broken || {solve};"
                "{advance}        if is_wrong || it != *after {{\n            return at + 1;\n        }}\n    }}\n    0\n}}"
                "\n#[allow(dead_code)]\nfn main() {{\n    assert_eq!({prefix}_test(), 0, \"this vector fails\");\n}}"
            }
            return Ok(text);
        }
        let no_main = self.constant_name("test_no_main")?;
        lines! { text,
            "\n#include \"{file}\"\n\nint32_t {prefix}_test(void);\n\nstatic const struct {{\n    {mask} broken;\n    bool is_solved;"
            "    struct {own} before;\n    struct {own} after;\n}} {table}[{count}] = {{"
        }
        self.write_vectors(&mut text, vectors)?;
        lines! { text, "}};\n\nstatic bool {prefix}_same(const struct {own} *a, const struct {own} *b) {{\n    bool same = true;" }
        for (field, name) in self.fields.iter().zip(&self.identifiers) {
            match field.place {
                Place::Scalar(_) => writeln!(text, "    same = same && (a->{name} == b->{name});"),
                Place::Array(_, length) => {
                    writeln!(
                        text,
                        "    for (int32_t k = 0; k < {length}; k++) {{ same = same && (a->{name}[k] == b->{name}[k]); }}"
                    )
                }
            }?;
        }
        text.push(if self.fields.is_empty() {
            "    same = a->unused == b->unused;\n"
        } else {
            ""
        })?;
        lines! { text,
            "    return same;\n}}\n\nint32_t {prefix}_test(void) {{\n    struct {own} it;\n    {prefix}_init(&it);"
            "    if (!{prefix}_same(&it, &{table}[0].before)) {{ return 1; }}"
            "    for (int32_t at = 0; at < {count}; at++) {{\n        it = {table}[at].before;"
            "        if ({prefix}_check(&it) != {table}[at].broken) {{ return at + 1; }}"
        }
        if solves {
            writeln!(
                text,
                "        if ({prefix}_solve(&it) != {table}[at].is_solved) {{ return at + 1; }}"
            )?;
        }
        if advances {
            writeln!(text, "        {prefix}_advance(&it);")?;
        }
        lines! { text,
            "        if (!{prefix}_same(&it, &{table}[at].after)) {{ return at + 1; }}\n    }}\n    return 0;\n}}"
            "\n#ifndef {no_main}\nint main(void) {{\n    return ({prefix}_test() == 0) ? 0 : 1;\n}}\n#endif"
        }
        Ok(text)
    }
}
