//! Writing the text of a monitor, in either language, and counting what it costs meanwhile.

mod automaton;
mod block;
mod chooser;
mod conditions;
pub mod cost;
mod folds;
mod integers;
pub mod names;
pub mod preamble;
mod predicate;
pub mod spell;
mod statements;
mod text;
mod unit;

pub use block::{Array, Block};
use chooser::Chooser;
pub use chooser::Method;
pub use cost::Cost;
use predicate::write_predicate;
use spell::{Argument, Name};
pub use text::Text;
pub(crate) use text::{lines, text};
use unit::{Head, Unit};

use super::job::{Input, Job};
use super::request::Language;
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::{Formula, Store};

pub struct Written<'a> {
    pub text: Text<'a>,
    /// Some lines about the code, for people.
    pub summary: Text<'a>,
    /// The verdict of a check that has no other.
    pub constant: Option<bool>,
}

impl<'a> Job<'_, 'a> {
    /// The cost of a function that decides the formula.
    pub fn measure(&self, store: &mut Store<'a>, formula: Formula) -> Res<Cost> {
        let (cx, mark) = (store.cx(), store.mark());
        let argument =
            |it: &Input<'_>| Argument { var: it.var, name: Name::Given(""), kind: it.kind };
        let arguments = List::collect(cx, self.inputs.iter().map(argument))?;
        let head = Head { name: &"", purpose: None, arguments: &arguments, gives: None };
        let unit = &mut Unit::new(store, Language::C, "", self.tables);
        let cost = write_predicate(unit, self.ranges, head, formula);
        unit.store.rewind(mark);
        Ok(cost?.0)
    }

    /// The whole file. `original` is as the user gave it, and `choice` has the place of the chosen
    /// input and how its value is found.
    pub fn write(
        &self,
        store: &mut Store<'a>,
        prefix: &str,
        [original, checked]: [Formula; 2],
        choice: Option<(usize, Method<'a>)>,
    ) -> Res<Written<'a>> {
        let cx = store.cx();
        let prefix = names::prefix(cx, prefix)?;
        let names = List::collect(cx, self.inputs.iter().map(|input| input.name))?;
        let identifiers = names::identifiers(cx, &names, prefix.as_str())?;
        let arguments = self.inputs.iter().zip(&identifiers).map(|(input, identifier)| Argument {
            var: input.var,
            name: Name::Given(identifier.as_str()),
            kind: input.kind,
        });
        let arguments = List::collect(cx, arguments)?;

        let mut unit = Unit::new(store, self.language, prefix.as_str(), self.tables);
        let purpose = "Whether the formula holds.";
        let head =
            Head { name: &"check", purpose: Some(&purpose), arguments: &arguments, gives: None };
        let (Cost { steps: check_steps, .. }, constant) =
            write_predicate(&mut unit, self.ranges, head, checked)?;
        let mut steps = List::collect(cx, [("check", check_steps)])?;
        if let Some((at, method)) = &choice {
            let (wish, ranges) = (arguments[*at], &*self.ranges);
            let mut chooser =
                Chooser { unit: &mut unit, arguments: &arguments, wish, ranges, check_steps };
            steps.push(("choose", chooser.write(method)?))?;
        }

        let summary = preamble::summary(cx, self.inputs, prefix.as_str(), &steps)?;
        let mut text = preamble::preamble(unit.store, original, self.inputs, &summary)?;
        match self.language {
            Language::C => preamble::push_header(&mut text, prefix.as_str(), &unit.text)?,
            Language::Rust => text.push(unit.text.as_str())?,
        }
        Ok(Written { text, summary, constant })
    }
}
