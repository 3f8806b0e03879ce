//! Writing the constants, the struct, its first value and the tables.

use super::layout::Layout;
use crate::base::budget::{Res, Stop};
use crate::codegen::source::Language;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::write::spell::{Number, Type as Spelt};
use crate::codegen::source::write::{Array, Text, lines};
use crate::spec::diagnostic::offset;
use crate::spec::model::{Model, Place, Role, Type};
use crate::spec::syntax::tokens;

const LINE: usize = 92;

/// For Rust items. The conditions are as the specification has them, and a program may use one
/// function only.
pub const LINTS: &str = "#[allow(unused, unused_comparisons, clippy::all, clippy::pedantic)]";

/// Appends some of the specification as a comment, without its own comments.
pub fn quote(text: &mut Text<'_>, mark: &str, source: &str) -> Res<()> {
    let (mut start, mut end) = (text.len(), 0);
    write!(text, "{mark} ")?;
    for token in tokens(source) {
        if offset(source, token) > end && text.len() - start + token.len() > LINE {
            start = text.len();
            write!(text, "\n{mark}     ")?;
        } else if offset(source, token) > end {
            text.push(" ")?;
        }
        text.push(token)?;
        end = offset(source, token) + token.len();
    }
    text.push("\n")
}

impl Layout<'_, '_> {
    fn write_constant(
        &self,
        text: &mut Text<'_>,
        name: &Text<'_>,
        kind: Kind,
        value: core::fmt::Arguments<'_>,
    ) -> Res<()> {
        let kind = Spelt(self.language, Some(kind));
        match self.language {
            Language::C => writeln!(text, "#define {name} (({kind}){value}u)"),
            Language::Rust => {
                writeln!(text, "#[allow(dead_code)]\npub const {name}: {kind} = {value};")
            }
        }
    }

    pub fn doc(&self) -> &'static str {
        if self.language == Language::C { "//" } else { "///" }
    }

    pub fn write_constants(&self, text: &mut Text<'_>, model: &Model<'_, '_>) -> Res<()> {
        let (doc, is_rust) = (self.doc(), self.language == Language::Rust);
        text.push("\n")?;
        for (at, (rule, name)) in model.rules.iter().zip(&self.bits).enumerate() {
            text.push(if is_rust { "/// ```text\n" } else { "" })?;
            quote(text, doc, rule.text)?;
            text.push(if is_rust { "/// ```\n" } else { "" })?;
            self.write_constant(text, name, self.mask, format_args!("{:#x}", 1_u64 << at))?;
        }
        writeln!(text, "{doc} A value is outside its range.")?;
        self.write_constant(
            text,
            &self.out_of_range,
            self.mask,
            format_args!("{:#x}", 1_u64 << (self.mask.bits - 1)),
        )?;
        let mut names = self.values.iter();
        for (owner, values) in &model.enums {
            let kind = Kind::narrowest(0, values.len() as i128 - 1).ok_or(Stop::Internal)?;
            text.push("\n")?;
            for (at, (value, name)) in values.iter().zip(&mut names).enumerate() {
                if is_rust {
                    writeln!(text, "/// `{owner}.{value}`")?;
                }
                self.write_constant(text, name, kind, format_args!("{at}"))?;
            }
        }
        Ok(())
    }

    pub fn write_struct(&self, text: &mut Text<'_>, model: &Model<'_, '_>) -> Res<()> {
        let (doc, own, is_c) = (self.doc(), &self.own, self.language == Language::C);
        writeln!(text, "\n{doc} The values of one tick, and what is kept for the next.")?;
        match is_c {
            true => writeln!(text, "struct {own} {{")?,
            false => writeln!(
                text,
                "{LINTS}\n#[derive(Clone, Debug, PartialEq, Eq)]\n#[repr(C)]\npub struct {own} {{"
            )?,
        }
        for (field, name) in self.fields.iter().zip(&self.identifiers) {
            let (kind, (low, high)) = (Spelt(self.language, field.kind), field.range);
            if field.role == Role::Past {
                quote(text, "    // Private, for", field.name)?;
            } else {
                let role = [(Role::Input, "An input"), (Role::Output, "An output")]
                    .iter()
                    .find(|it| it.0 == field.role)
                    .map_or("A state", |it| it.1);
                match field.ty {
                    Type::Bool => writeln!(text, "    {doc} {role}.")?,
                    Type::Int => writeln!(text, "    {doc} {role}, from {low} to {high}.")?,
                    Type::Enum(at) => {
                        writeln!(text, "    {doc} {role}: a `{}`.", model.enums[at].0)?
                    }
                }
            }
            let access = if field.role == Role::Past { "" } else { "pub " };
            match (field.place, is_c) {
                (Place::Scalar(_), true) => writeln!(text, "    {kind} {name};"),
                (Place::Array(_, length), true) => writeln!(text, "    {kind} {name}[{length}];"),
                (Place::Scalar(_), false) => writeln!(text, "    {access}{name}: {kind},"),
                (Place::Array(_, length), false) => {
                    writeln!(text, "    {access}{name}: [{kind}; {length}],")
                }
            }?;
        }
        if self.fields.is_empty() && is_c {
            text.push("    // C has no empty struct.\n    bool unused;\n")?;
        }
        text.push(if is_c { "};\n" } else { "}\n" })
    }

    /// The function that gives the first state. In Rust it opens the `impl`.
    pub fn write_start(&self, text: &mut Text<'_>) -> Res<()> {
        let (prefix, own, purpose) =
            (&self.prefix, &self.own, "The first state, and all else zero.");
        match self.language {
            Language::C => writeln!(
                text,
                "\n// {purpose}\nstatic inline void {prefix}_init(struct {own} *it) {{"
            )?,
            Language::Rust => lines! { text,
                "\nimpl core::default::Default for {own} {{\n    fn default() -> Self {{\n        Self::new()\n    }}\n}}"
                "\n{LINTS}\n#[rustfmt::skip]\nimpl {own} {{"
                "    /// {purpose}\n    #[must_use]\n    pub const fn new() -> Self {{\n        Self {{"
            },
        }
        for (field, name) in self.fields.iter().zip(&self.identifiers) {
            let first = self.literal(field, field.first)?;
            match (field.place, self.language) {
                (Place::Scalar(_), Language::C) => writeln!(text, "    it->{name} = {first};"),
                (Place::Array(_, length), Language::C) => {
                    writeln!(
                        text,
                        "    for (int32_t k = 0; k < {length}; k++) {{ it->{name}[k] = {first}; }}"
                    )
                }
                (Place::Scalar(_), Language::Rust) => {
                    writeln!(text, "            {name}: {first},")
                }
                (Place::Array(_, length), Language::Rust) => {
                    writeln!(text, "            {name}: [{first}; {length}],")
                }
            }?;
        }
        text.push(match self.language {
            Language::C if self.fields.is_empty() => "    it->unused = false;\n}\n",
            Language::C => "}\n",
            Language::Rust => "        }\n    }\n",
        })
    }

    pub fn write_table(&self, text: &mut Text<'_>, table: &Array<'_>) -> Res<()> {
        let (name, length, kind) =
            (&table.name, table.values.len(), table.kind.ok_or(Stop::Internal)?);
        let own = Spelt(self.language, Some(kind));
        match self.language {
            Language::C => write!(text, "\nstatic const {own} {name}[{length}] = {{"),
            Language::Rust => {
                write!(text, "\n{LINTS}\n#[rustfmt::skip]\nstatic {name}: [{own}; {length}] = [")
            }
        }?;
        for (at, value) in table.values.iter().enumerate() {
            let value = Number(self.language, kind, value.to_primitive().ok_or(Stop::Internal)?);
            write!(text, "{}{value},", if at % 12 == 0 { "\n    " } else { " " })?;
        }
        text.push(if self.language == Language::C { "\n};\n" } else { "\n];\n" })
    }
}
