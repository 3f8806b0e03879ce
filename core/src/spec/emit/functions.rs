//! Writing a function, and the bodies of the range test, `check` and `advance`.

use core::fmt::{Arguments, Display};

use super::declarations::quote;
use super::layout::Layout;
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::codegen::source::Language;
use crate::codegen::source::applied::Folding;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::write::spell::{Name, Number, Type};
use crate::codegen::source::write::{Array, Block, Cost, Text, text};
use crate::codegen::synthesis::Terms;
use crate::formula::{Formula, Store};
use crate::spec::model::{Field, Model, Place, Role};

/// What a function looks like from outside.
pub struct Head<'h> {
    pub name: &'h str,
    /// Only the functions that users call have one.
    pub purpose: Option<&'h str>,
    pub changes: bool,
    /// Its result's type.
    pub gives: Option<Option<Kind>>,
}

pub struct Writer<'w, 's, 'a> {
    pub layout: &'w Layout<'s, 'a>,
    pub store: &'w mut Store<'a>,
    pub arrays: &'w [Array<'a>],
    pub text: Text<'a>,
    pub read_arrays: Table<'a, u32, ()>,
}

/// Says that the fields with these roles are in their ranges. `terms` comes to have the types' ranges.
pub fn in_range<'a>(
    terms: &mut Terms<'_, 'a>,
    fields: &[Field<'_>],
    roles: &[Role],
) -> Res<Formula> {
    let mut parts = List::new(terms.cx());
    // The values in a ring are the code's own, and are too many to test in each tick.
    for field in fields.iter().filter(|it| roles.contains(&it.role) && !it.is_ring) {
        let Some(kind) = field.kind else { continue };
        if let Place::Scalar(var) = field.place {
            terms.ranges.assume(var, kind.range(terms.store.cx())?)?;
        }
        let index = terms.fresh(0, field.len() as i128 - 1)?;
        let value = Field { range: (kind.lowest(), kind.highest()), ..*field }
            .read(terms.store, index.term())?;
        let is_inside = terms.between(value.term(), field.range)?;
        let is_loop = terms.mentions(is_inside, &[index])?;
        parts.push(if is_loop {
            !terms.fold(Folding::Any, index, !is_inside)?.formula()
        } else {
            is_inside
        })?;
    }
    terms.store.and(&parts)
}

/// Appends some of the specification to a body, as a comment.
pub fn remark(block: &mut Block<'_, '_>, source: &str) -> Res<()> {
    let mark = text!(block.text.cx(), "{:1$}//", "", 4 + 4 * block.depth)?;
    quote(&mut block.text, mark.as_str(), source)
}

impl<'w, 'a> Writer<'w, '_, 'a> {
    /// `body` writes the statements, and gives the result.
    pub fn function(
        &mut self,
        head: Head<'_>,
        ranges: &Ranges<'a>,
        body: impl FnOnce(&mut Block<'w, 'a>, &mut Store<'a>) -> Res<Option<Name<'w>>>,
    ) -> Res<Cost> {
        let (layout, name) = (self.layout, head.name);
        let (language, prefix, own, is_c) =
            (layout.language, &layout.prefix, &layout.own, layout.language == Language::C);
        let mut block = Block::new(self.store.cx(), language, ranges.fork()?);
        (block.arrays, block.depth) = (self.arrays, usize::from(!is_c));
        for (field, path) in layout.fields.iter().zip(&layout.paths) {
            if let Place::Scalar(var) = field.place {
                block.bind(var, Name::Given(path.as_str()), field.kind)?;
            }
        }
        if is_c {
            block.may_go_unread(Name::Given("it"))?;
        }
        let result = body(&mut block, self.store)?;
        block.ignore_unread(0)?;
        let (text, doc) = (&mut self.text, if is_c { "//" } else { "    ///" });
        text.push("\n")?;
        head.purpose
            .iter()
            .flat_map(|it| it.lines())
            .try_for_each(|line| writeln!(text, "{doc} {line}"))?;
        let gives = head.gives.map(|kind| Type(language, kind));
        if is_c {
            let (gives, access): (&dyn Display, _) =
                (gives.as_ref().map_or(&"void", |it| it), if head.changes { "" } else { "const " });
            writeln!(text, "static inline {gives} {prefix}_{name}({access}struct {own} *it) {{")?;
        } else {
            let access = match (head.purpose, head.changes) {
                (None, _) => "",
                (Some(_), true) => "pub ",
                (Some(_), false) => "#[must_use]\n    pub ",
            };
            write!(text, "    {access}fn {name}(&{}self)", if head.changes { "mut " } else { "" })?;
            gives.map_or(Ok(()), |gives| write!(text, " -> {gives}"))?;
            text.push(" {\n")?;
        }
        match (result, is_c) {
            (Some(result), true) => block.line(format_args!("return {result};"))?,
            (Some(result), false) => block.line(format_args!("{result}"))?,
            (None, _) => {}
        }
        writeln!(text, "{}{}}}", block.text, if is_c { "" } else { "    " })?;
        block
            .read_arrays
            .entries()
            .iter()
            .try_for_each(|it| self.read_arrays.intern(it.0).map(drop))?;
        Ok(block.cost)
    }

    /// The function `name`, which says that the formula holds, and that the function `first` does.
    pub fn range_test(
        &mut self,
        name: &str,
        ranges: &Ranges<'a>,
        formula: Formula,
        first: Option<(&str, Cost)>,
    ) -> Res<Cost> {
        let (layout, head) =
            (self.layout, Head { name, purpose: None, changes: false, gives: Some(None) });
        self.function(head, ranges, |block, store| {
            first.map_or(Ok(()), |first| {
                layout.require(block, first, format_args!("return false"))
            })?;
            let holds = block.test(store, formula)?;
            Ok(Some(block.define(None, format_args!("{holds}"))?))
        })
    }

    pub fn check(
        &mut self,
        model: &Model<'_, 'a>,
        ranges: &Ranges<'a>,
        in_range: (&str, Cost),
    ) -> Res<Cost> {
        let (layout, purpose) =
            (self.layout, Some("Zero, or a bit for each requirement that is broken."));
        let head = Head { name: "check", purpose, changes: false, gives: Some(Some(layout.mask)) };
        self.function(head, ranges, |block, store| {
            layout.require(block, in_range, format_args!("return {}", layout.out_of_range))?;
            let broken =
                block.variable(Some(layout.mask), &Number(layout.language, layout.mask, 0))?;
            for (rule, bit) in model.rules.iter().zip(&layout.bits) {
                remark(block, rule.text)?;
                let fails = block.test(store, !rule.formula)?;
                block.when(&fails, text!(store.cx(), "{broken} |= {bit}")?.as_str())?;
                block.cost.add(Cost::new(4, 1));
            }
            Ok(Some(broken))
        })
    }

    /// All next values are worked out before any is stored.
    pub fn advance(&mut self, ranges: &Ranges<'a>, in_range: (&str, Cost)) -> Res<Cost> {
        let (layout, purpose) =
            (self.layout, Some("Ends the tick. If a value is outside its range, nothing changes."));
        self.function(
            Head { name: "advance", purpose, changes: true, gives: None },
            ranges,
            |block, store| {
                layout.require(block, in_range, format_args!("return"))?;
                let (mut changes, zero) = (List::new(store.cx()), store.number(&Int::ZERO)?.into());
                for (field, path) in layout.fields.iter().zip(&layout.paths) {
                    let Some(update) = field.update.filter(|_| field.is_kept()) else { continue };
                    if field.role == Role::Past {
                        remark(block, field.name)?;
                    }
                    let name = if update.count == 1 {
                        let value = store.substitute(update.value, &[(update.counter, zero)])?;
                        let value = block.expression_as(store, value, field.kind)?;
                        block.define(field.kind, format_args!("{value}"))?
                    } else {
                        let (name, value) = (
                            block.scratch_array(field.kind, update.count)?,
                            block.prepare(store, update.value)?,
                        );
                        block.hoist(store, &[value], &[update.counter])?;
                        let (open, counter) = block.open_count(0, update.count as i128 - 1)?;
                        block.bind(update.counter, counter, Some(Kind::I32))?;
                        let value = block.expression_as(store, update.value, field.kind)?;
                        block.assign(&block.indexed(&name, &counter)?, &value)?;
                        block.close(open).map(|()| name)?
                    };
                    changes.push((field, path, update, name))?;
                }
                // The index of a ring is a single value, so those are stored last.
                for &(_, path, update, name) in
                    changes.iter().filter(|it| matches!(it.0.place, Place::Array(..)))
                {
                    if update.count == 1 {
                        let index =
                            store.substitute(update.index.into(), &[(update.counter, zero)])?;
                        let index = block.expression_as(store, index, Some(Kind::I32))?;
                        block.assign(&block.indexed(path, &index)?, &name)?;
                        continue;
                    }
                    let (open, counter) = block.open_count(0, update.count as i128 - 1)?;
                    block.bind(update.counter, counter, Some(Kind::I32))?;
                    let index = block.expression_as(store, update.index.into(), Some(Kind::I32))?;
                    block
                        .assign(&block.indexed(path, &index)?, &block.indexed(&name, &counter)?)?;
                    block.close(open)?;
                }
                changes
                    .iter()
                    .filter(|it| matches!(it.0.place, Place::Scalar(_)))
                    .try_for_each(|it| block.assign(it.1, &it.3))?;
                Ok(None)
            },
        )
    }
}

impl Layout<'_, '_> {
    /// Writes a call of a test, with its cost, and what to do if that fails.
    pub fn require(
        &self,
        block: &mut Block<'_, '_>,
        (name, cost): (&str, Cost),
        leave: Arguments<'_>,
    ) -> Res<()> {
        let (cx, prefix) = (block.text.cx(), &self.prefix);
        let fails = match self.language {
            Language::C => text!(cx, "!{prefix}_{name}(it)")?,
            Language::Rust => text!(cx, "!self.{name}()")?,
        };
        block.cost.add(cost);
        block.when(&fails, Text::of(cx, leave)?.as_str())
    }
}
