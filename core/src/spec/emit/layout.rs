//! The struct, and the names of all that the file defines.

use core::cmp::Reverse;

use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Pool, sort};
use crate::codegen::source::Language;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::write::spell::Number;
use crate::codegen::source::write::{Text, names, text};
use crate::spec::diagnostic::{Outcome, fail};
use crate::spec::model::{Field, Place, Role, Type};
use crate::spec::session::Session;

pub struct Layout<'s, 'a> {
    pub language: Language,
    pub prefix: Text<'a>,
    /// The struct's name.
    pub own: Text<'a>,
    /// The members: the declared ones in order, and then the past.
    pub fields: List<'a, Field<'s>>,
    pub identifiers: List<'a, Text<'a>>,
    /// How a function reaches each.
    pub paths: List<'a, Text<'a>>,
    /// The type of `check`'s result.
    pub mask: Kind,
    /// The names of the constants: for each rule, for each value of each enumeration, and for a
    /// value out of range.
    pub bits: List<'a, Text<'a>>,
    pub values: List<'a, Text<'a>>,
    pub out_of_range: Text<'a>,
}

fn upper<'a>(cx: Cx<'a>, words: &[&str]) -> Res<Text<'a>> {
    let mut name = Text::new(cx);
    for word in words {
        name.separate("_")?;
        word.chars().try_for_each(|it| write!(name, "{}", it.to_ascii_uppercase()))?;
    }
    Ok(name)
}

impl<'s, 'a> Layout<'s, 'a> {
    /// Also names the session's arrays.
    pub fn of(session: &mut Session<'_, 's, 'a>, language: Language, name: &str) -> Outcome<Self> {
        let (cx, prefix) = (session.cx(), names::prefix(session.cx(), name)?);
        let mut fields = session.fields(&[Role::Input, Role::Output, Role::State])?;
        let past = session.fields(&[Role::Past])?;
        // This order needs the least padding, and keeps single values within short offsets.
        let ranks = past
            .iter()
            .enumerate()
            .map(|(at, it)| (it.len() > 1, Reverse(it.kind.map(|it| it.bits)), at));
        let mut ranks = List::collect(cx, ranks)?;
        sort(&mut ranks);
        let (declared, hidden) = (
            fields.len(),
            List::try_collect(cx, (1..=past.len()).map(|it| text!(cx, "past{it}")))?,
        );
        fields.extend(ranks.iter().map(|it| past[it.2]))?;
        let given =
            fields[..declared].iter().map(|it| it.name).chain(hidden.iter().map(Text::as_str));
        let identifiers =
            names::identifiers(cx, &List::collect(cx, given.map(str::as_bytes))?, prefix.as_str())?;
        let receiver = if language == Language::C { "it->" } else { "self." };
        let paths =
            List::try_collect(cx, identifiers.iter().map(|it| text!(cx, "{receiver}{it}")))?;
        for (field, path) in fields.iter().zip(&paths) {
            if let Place::Array(array, _) = field.place {
                session.arrays[array].name = text!(cx, "{path}")?;
            }
        }

        let (mut taken, reporter) = (Pool::new(cx), &mut session.reporter);
        let mut constant = |[first, second]: [&str; 2]| -> Outcome<Text<'a>> {
            let name = upper(cx, &[prefix.as_str(), first, second])?;
            if taken.len() != taken.intern(name.as_str().as_bytes())? as usize {
                fail!(reporter, second, "the constant for this would be `{name}`, as that for another name is"; "rename one of them");
            }
            Ok(name)
        };
        let out_of_range = constant(["out_of", "range"])?;
        let bits =
            List::try_collect(cx, session.model.rules.iter().map(|it| constant(["broke", it.id])))?;
        let values = session
            .model
            .enums
            .iter()
            .flat_map(|(owner, values)| values.iter().map(move |it| [*owner, *it]));
        let values = List::try_collect(cx, values.map(constant))?;
        let (own, mask) = (
            names::type_name(&prefix, language)?,
            if bits.len() < 32 { Kind::U32 } else { Kind::U64 },
        );
        Ok(Self {
            language,
            prefix,
            own,
            fields,
            identifiers,
            paths,
            mask,
            bits,
            values,
            out_of_range,
        })
    }

    /// The size of the struct, where each type is aligned to its size.
    pub fn bytes(&self) -> usize {
        let size = |it: &Field<'_>| it.kind.map_or(1, |it| it.bits as usize / 8);
        let end = self
            .fields
            .iter()
            .fold(0_usize, |end, it| end.next_multiple_of(size(it)) + size(it) * it.len());
        end.next_multiple_of(self.fields.iter().map(size).max().unwrap_or(1)).max(1)
    }

    pub fn has(&self, role: Role) -> bool {
        self.fields.iter().any(|it| it.role == role)
    }

    pub fn has_state(&self) -> bool {
        self.fields.iter().any(Field::is_kept)
    }

    /// The prefix and a word, in upper case.
    pub fn constant_name(&self, word: &str) -> Res<Text<'a>> {
        upper(self.own.cx(), &[self.prefix.as_str(), word])
    }

    /// It has one word after the prefix, and the constants of the specification have more.
    pub fn table_name(&self, number: usize) -> Res<Text<'a>> {
        self.constant_name(text!(self.own.cx(), "table{number}")?.as_str())
    }

    /// A value of a field's type.
    pub fn literal(&self, field: &Field<'_>, value: i128) -> Res<Text<'a>> {
        match (field.ty, field.kind) {
            (Type::Bool, _) | (_, None) => text!(self.own.cx(), "{}", value != 0),
            (_, Some(kind)) => text!(self.own.cx(), "{}", Number(self.language, kind, value)),
        }
    }
}
