//! Compiling the assertions to a monitor's source code.

use crate::api::{Error, Solver, Term};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::write::{Text, Written};
use crate::codegen::source::{Input, IntType, Source, compile};
use crate::formula::{Formula, Sort, Type};
use crate::solver::Core;

/// The bounds that the types of the integer constants give, where those are narrower than `i64`.
fn narrow_types(core: &mut Core<'_>, kinds: &[Option<IntType>]) -> Res<Formula> {
    let (cx, mut parts, store) = (core.cx(), List::new(core.cx()), &mut core.store);
    for (&var, kind) in core.constants.vars().iter().zip(kinds) {
        let is_integer = store.type_of(var) == Type::of(Sort::Int);
        if let Some(values) =
            kind.filter(|&it| is_integer && it != IntType::I64).map(IntType::values)
        {
            parts.push(store.at_least(var.term(), &Int::from_i64(*values.start(), cx)?)?)?;
            parts.push(store.at_most(var.term(), &Int::from_i64(*values.end(), cx)?)?)?;
        }
    }
    store.and(&parts)
}

/// Source code that was written, and what is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Code<'c> {
    text: &'c str,
    summary: &'c str,
    constant: Option<bool>,
    tests: Option<&'c str>,
}

impl<'c> Code<'c> {
    pub(in crate::api) fn new(written: &'c Written<'_>, tests: Option<&'c Text<'_>>) -> Self {
        let (text, summary) = (written.text.as_str(), written.summary.as_str());
        Self { text, summary, constant: written.constant, tests: tests.map(Text::as_str) }
    }

    /// The whole file.
    pub fn text(&self) -> &'c str {
        self.text
    }

    /// Some lines for people, with the worst case of each function.
    pub fn summary(&self) -> &'c str {
        self.summary
    }

    /// The only verdict of a monitor whose check came out as a constant.
    pub fn constant(&self) -> Option<bool> {
        self.constant
    }

    /// The program that tests a specification's code, if one was asked for.
    pub fn tests(&self) -> Option<&'c str> {
        self.tests
    }
}

impl Solver<'_> {
    /// Compiles the assertions to C or Rust that needs no library, and lends the text to `take`.
    /// The functions' arguments are all declared constants, in order, and their results are exact
    /// for every value of the arguments' types. It works under the limits.
    ///
    /// ```
    /// use residua::{IntType, Language, Solver, Source};
    ///
    /// let mut solver = Solver::new()?;
    /// let script = "(declare-const speed Int) (declare-const gap Int)
    ///     (assert (forall ((delay Int)) (=> (<= 1 delay 3) (<= (+ speed (* 5 delay)) gap))))";
    /// solver.run(script, &mut String::new())?;
    ///
    /// let source = Source::new(Language::Rust, "car").default_type(IntType::I16).choose("speed");
    /// let code = solver.compile_source(&source, str::to_owned)?;
    /// assert!(code.contains("pub fn car_check(speed: i16, gap: i16) -> bool"));
    /// assert!(code.contains("pub fn car_choose(speed: i16, gap: i16) -> Option<i16>"));
    /// # Ok::<(), residua::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::UnknownName`] if `source` names no constant, [`Error::WrongSort`] if it gives a
    /// type to a Boolean, and [`Error::RepeatedName`] if two constants have one name.
    pub fn compile_source<T>(
        &mut self,
        source: &Source<'_>,
        take: impl FnOnce(&str) -> T,
    ) -> Result<T, Error> {
        self.compile_code(source, |code| take(code.text()))
    }

    /// Like [`Solver::compile_source`], with what is known about the code.
    pub fn compile_code<T>(
        &mut self,
        source: &Source<'_>,
        take: impl FnOnce(Code<'_>) -> T,
    ) -> Result<T, Error> {
        self.working(|state| {
            let core = &mut state.core;
            if core.constants.has_hidden()? {
                return Err(Error::RepeatedName);
            }
            let default = |&var| (core.store.sort(var) == Sort::Int).then_some(source.default_type);
            let mut kinds = List::collect(core.cx(), core.constants.vars().iter().map(default))?;
            let mut position = |name: &str| {
                let var = core.constants.find(name.as_bytes())?.ok_or(Error::UnknownName)?;
                core.constants.vars().binary_search(&var).map_err(|_| Error::UnknownName)
            };
            for &(name, kind) in source.types {
                *kinds[position(name)?].as_mut().ok_or(Error::WrongSort)? = kind;
            }
            let chosen = source.chosen.map(position).transpose()?;
            let bounds = &|core: &mut Core<'_>| narrow_types(core, &kinds);
            let code = state.on_linear_assertions(bounds, |core, formula, vars| {
                let constants = &core.constants;
                let input = |(at, &var)| Input {
                    var,
                    name: constants.name_at(at),
                    kind: kinds[at].map(Into::into),
                };
                let inputs = List::collect(core.cx(), vars.iter().enumerate().map(input))?;
                compile(&mut core.store, formula, &inputs, chosen, source, core.options.rules)
            })?;
            Ok(take(Code::new(&code, None)))
        })
    }

    /// Calls `each` with the name and the term of each input that a monitor would have: the
    /// declared constants, in order.
    pub fn monitor_inputs(&mut self, mut each: impl FnMut(&[u8], Term)) {
        self.building(|state| {
            for (at, &var) in state.core.constants.vars().iter().enumerate() {
                each(state.core.constants.name_at(at), state.handle(var));
            }
        });
    }
}
