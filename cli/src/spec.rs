//! Reading a specification, and drawing what the solver has to say about it.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use residua::{Diagnostic, Error, Solver, Spec};

use crate::activity;
use crate::decode::Decoder;
use crate::failure::Failure;

pub fn is_spec(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rsd"))
}

pub struct SpecFile {
    name: String,
    text: String,
}

impl SpecFile {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        // There is no check for Ctrl-C to end, and a read may be waiting.
        activity::catch_interrupt(false);
        let text = File::open(path).and_then(|file| io::read_to_string(Decoder::new(file)));
        activity::catch_interrupt(true);
        Ok(Self {
            name: path.display().to_string(),
            text: text.map_err(|it| Failure::of_file(path, &it))?,
        })
    }

    /// Runs a call that takes the specification, whose code has this prefix, and a reporter.
    pub fn with<T>(
        &self,
        prefix: &str,
        call: impl FnOnce(Spec<'_>, &dyn Fn(&Diagnostic<'_>)) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let outcome = call(Spec::new(prefix, &self.text), &|it| self.draw(it));
        activity::pause();
        outcome.map_err(|error| if error == Error::Spec { Failure::Reported } else { error.into() })
    }

    fn draw(&self, diagnostic: &Diagnostic<'_>) {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let marked = Snippet::source(&self.text)
            .path(&self.name)
            .annotation(AnnotationKind::Primary.span(diagnostic.span()));
        let example = diagnostic.example().map(|it| Level::NOTE.with_name("example").message(it));
        let help = diagnostic.help().map(|it| Level::HELP.message(it));
        let group = level
            .primary_title(diagnostic.message())
            .element(marked)
            .elements(example.into_iter().chain(help));
        let has_colours = io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
        let renderer = if has_colours { Renderer::styled() } else { Renderer::plain() };
        activity::pause();
        _ = writeln!(io::stderr(), "{}", renderer.render(&[group]));
    }
}

/// Gives the solver the inputs and outputs of a specification, and its requirements as assertions.
pub fn load(solver: &mut Solver<'_>, path: &Path) -> Result<(), Failure> {
    SpecFile::read(path)?.with("", |spec, report| solver.assert_spec(&spec, report))
}
