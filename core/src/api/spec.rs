//! Specifications: compiling one, replaying a trace, and taking its solutions.

use core::fmt::{self, Write};

use super::{Code, Error, Language, Solver};
use crate::base::mem::{Boxed, List};
use crate::codegen::source::write::text;
use crate::formula::{Expr, Formula, Type};
use crate::solver::{Core, Options};
use crate::spec::{self, Diagnostic, Failure, Role, Session};

/// The text of a specification, in the language of `.rsd` files.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Spec<'s> {
    name: &'s str,
    text: &'s str,
    tested: Option<&'s str>,
}

impl<'s> Spec<'s> {
    /// The names in its code start with `name`. What cannot be part of an identifier is replaced.
    pub const fn new(name: &'s str, text: &'s str) -> Self {
        Self { name, text, tested: None }
    }

    /// Asks for [`Code::tests`], a program that includes the code by this path.
    pub const fn tests(self, path: &'s str) -> Self {
        Self { tested: Some(path), ..self }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Reported => Self::Spec,
            Failure::Stop(stop) => stop.into(),
        }
    }
}

/// A solver with the same settings and limits, and nothing else.
fn beside<'a>(core: &Core<'a>) -> Result<Boxed<'a, Core<'a>>, Error> {
    let mut other = Boxed::new(core.cx(), Core::new(core.cx())?)?;
    other.options = Options { priority: other.options.priority, ..core.options };
    Ok(other)
}

impl Solver<'_> {
    /// Compiles a specification to C or Rust that needs no library, and lends the code to `take`.
    /// `report` gets each warning, and the error behind an [`Error::Spec`]. It works under the
    /// limits, and the assertions play no part.
    ///
    /// ```
    /// use residua::{Language, Solver, Spec};
    ///
    /// let text = "input u32 baud in 1_200..=115_200;
    ///     output u16 divisor;
    ///     minimize abs(baud * divisor - 8_000_000);";
    /// let (spec, report) = (Spec::new("uart", text), |it: &residua::Diagnostic| eprintln!("{it}"));
    /// let code = Solver::new()?.compile_spec(&spec, Language::Rust, report, |it| it.text().to_owned())?;
    /// assert!(code.contains("pub struct Uart") && code.contains("pub fn solve(&mut self) -> bool"));
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn compile_spec<T>(
        &mut self,
        spec: &Spec<'_>,
        language: Language,
        mut report: impl FnMut(&Diagnostic<'_>),
        take: impl FnOnce(Code<'_>) -> T,
    ) -> Result<T, Error> {
        self.working(|state| {
            let mut core = beside(&state.core)?;
            let (code, tests) = spec::open(&mut core, spec.text, &mut report)?.compile(
                language,
                spec.name,
                spec.tested,
            )?;
            Ok(take(Code::new(&code, tests.as_ref())))
        })
    }

    /// Lends `run` a specification in its first state, to take it through some ticks. Nothing is
    /// compiled. The limits hold for reading the specification, and then for each call.
    ///
    /// ```
    /// use residua::{Error, Solver, Spec};
    ///
    /// let spec = Spec::new("", "input bool hot; require cools: !held(hot, 2);");
    /// let broken = Solver::new()?.replay_spec(&spec, |it| eprintln!("{it}"), |replay| {
    ///     let mut broken = Vec::new();
    ///     for tick in 0..3 {
    ///         replay.set(0, "true")?;
    ///         replay.check(|id| broken.push(format!("{tick}: {id}")))?;
    ///         replay.advance()?;
    ///     }
    ///     Ok::<_, Error>(broken)
    /// })??;
    /// assert_eq!(broken, ["1: cools", "2: cools"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn replay_spec<T>(
        &mut self,
        spec: &Spec<'_>,
        mut report: impl FnMut(&Diagnostic<'_>),
        run: impl FnOnce(&mut Replay<'_>) -> T,
    ) -> Result<T, Error> {
        self.working(|state| {
            let mut core = beside(&state.core)?;
            let session = spec::open(&mut core, spec.text, &mut report)?;
            let fields = session
                .model
                .fields
                .iter()
                .enumerate()
                .filter(|it| matches!(it.1.role, Role::Input | Role::Output));
            let columns = List::collect(
                session.cx(),
                fields.flat_map(|(number, it)| (0..it.len()).map(move |at| (number, at))),
            )?;
            Ok(run(&mut Replay { trace: &mut Running { session, columns } }))
        })
    }

    /// Declares the inputs and outputs of a specification with no state, and asserts that they are in
    /// range and break no requirement. An element is named as in `cell[3]`, and the values of an
    /// enumeration are numbered from 0.
    pub fn assert_spec(
        &mut self,
        spec: &Spec<'_>,
        mut report: impl FnMut(&Diagnostic<'_>),
    ) -> Result<(), Error> {
        self.working(|state| {
            let (cx, core) = (state.core.cx(), &mut state.core);
            let mut other = beside(core)?;
            core.assert(Formula::TRUE, false)?;
            // The formula is made in this solver's store, while the other answers the questions.
            core::mem::swap(&mut core.store, &mut other.store);
            let read =
                spec::open(&mut other, spec.text, &mut report).and_then(|mut it| it.solutions());
            core::mem::swap(&mut core.store, &mut other.store);
            let ((formula, cells), mut pairs) = (read?, List::new(cx));
            for (cell, name) in &cells {
                let sort = core.store.sort(*cell);
                pairs.push((
                    *cell,
                    Expr::from(core.declare(name.as_str().as_bytes(), Type::of(sort))?),
                ))?;
            }
            let formula = core.store.substitute(formula.into(), &pairs)?.formula();
            Ok(core.assert(formula, false)?)
        })
    }
}

/// A specification that is being run. Its calls do what the compiled functions do.
///
/// A *column* is an input or an output, or an element of one. They are numbered from 0, in order of
/// declaration, and any other number is [`Error::BadHandle`].
pub struct Replay<'r> {
    trace: &'r mut dyn Trace,
}

impl Replay<'_> {
    /// Calls `each` with the name of each column, as in `cell[3]`, and whether it is an output.
    pub fn columns(&self, mut each: impl FnMut(&str, bool)) -> Result<(), Error> {
        self.trace.columns(&mut each)
    }

    /// Takes a number as a specification spells it, `true` or `false`, or the name of an
    /// enumeration's value. What the column's type lacks is [`Error::BadValue`].
    pub fn set(&mut self, column: usize, text: &str) -> Result<(), Error> {
        self.trace.set(column, text)
    }

    /// Writes a column's value as [`Replay::set`] takes it.
    pub fn value(&mut self, column: usize, out: &mut dyn Write) -> Result<(), Error> {
        self.trace.value(column, out)
    }

    /// Writes what a column's type holds, for people.
    pub fn describe(&self, column: usize, out: &mut dyn Write) -> Result<(), Error> {
        self.trace.describe(column, out)
    }

    /// Calls `each` with the ID of each broken requirement. If a value is outside its range, it
    /// returns false instead.
    pub fn check(&mut self, mut each: impl FnMut(&str)) -> Result<bool, Error> {
        self.trace.check(&mut each)
    }

    /// Sets the outputs to the best ones. If there are none, it returns false and changes nothing.
    pub fn solve(&mut self) -> Result<bool, Error> {
        self.trace.solve()
    }

    /// Ends the tick.
    pub fn advance(&mut self) -> Result<(), Error> {
        self.trace.advance()
    }
}

impl fmt::Debug for Replay<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Replay").finish_non_exhaustive()
    }
}

/// Hides the lifetime of the arena.
trait Trace {
    fn columns(&self, each: &mut dyn FnMut(&str, bool)) -> Result<(), Error>;
    fn set(&mut self, column: usize, text: &str) -> Result<(), Error>;
    fn value(&mut self, column: usize, out: &mut dyn Write) -> Result<(), Error>;
    fn describe(&self, column: usize, out: &mut dyn Write) -> Result<(), Error>;
    fn check(&mut self, each: &mut dyn FnMut(&str)) -> Result<bool, Error>;
    fn solve(&mut self) -> Result<bool, Error>;
    fn advance(&mut self) -> Result<(), Error>;
}

struct Running<'c, 's, 'a> {
    session: Session<'c, 's, 'a>,
    /// The number of each one's field, and its place in that.
    columns: List<'a, (usize, usize)>,
}

impl Running<'_, '_, '_> {
    fn column(&self, column: usize) -> Result<(usize, usize), Error> {
        self.session.core.begin_building();
        self.columns.get(column).copied().ok_or(Error::BadHandle)
    }
}

impl Trace for Running<'_, '_, '_> {
    fn columns(&self, each: &mut dyn FnMut(&str, bool)) -> Result<(), Error> {
        self.session.core.begin_building();
        for &(number, at) in &self.columns {
            let field = &self.session.model.fields[number];
            each(
                text!(self.session.cx(), "{}", field.label(at))?.as_str(),
                field.role == Role::Output,
            );
        }
        Ok(())
    }

    fn set(&mut self, column: usize, text: &str) -> Result<(), Error> {
        let (number, at) = self.column(column)?;
        self.session.read(number, at, text)?.then_some(()).ok_or(Error::BadValue)
    }

    fn value(&mut self, column: usize, out: &mut dyn Write) -> Result<(), Error> {
        let (number, at) = self.column(column)?;
        let field = self.session.model.fields[number];
        let value = self.session.get(&field, at)?;
        write!(out, "{}", self.session.model.spell(field.ty, value)).map_err(|_| Error::Write)
    }

    fn describe(&self, column: usize, out: &mut dyn Write) -> Result<(), Error> {
        self.session.model.describe(self.column(column)?.0, out).map_err(|_| Error::Write)
    }

    fn check(&mut self, each: &mut dyn FnMut(&str)) -> Result<bool, Error> {
        self.session.core.begin_work();
        let Some(broken) = self.session.check()? else { return Ok(false) };
        let rules = self.session.model.rules.iter().enumerate();
        rules.filter(|it| broken >> it.0 & 1 == 1).for_each(|it| each(it.1.id));
        Ok(true)
    }

    fn solve(&mut self) -> Result<bool, Error> {
        self.session.core.begin_work();
        Ok(self.session.solve(true)?)
    }

    fn advance(&mut self) -> Result<(), Error> {
        self.session.core.begin_work();
        Ok(self.session.advance()?)
    }
}
