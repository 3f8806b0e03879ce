//! `residua compile`, for a specification.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, absolute};

use residua::Language;

use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::spec::{SpecFile, is_spec};

pub struct Request<'r> {
    pub file: &'r Path,
    pub output: &'r Path,
    pub tests: Option<&'r Path>,
    /// If `--emit` gives one.
    pub language: Option<Language>,
}

/// With its folder's links resolved.
fn resolved(path: &Path) -> Result<PathBuf, Failure> {
    let whole = absolute(path).map_err(|it| Failure::of_file(path, &it))?;
    let folder = whole.parent().and_then(|it| it.canonicalize().ok());
    Ok(folder.zip(whole.file_name()).map_or(whole.clone(), |(folder, name)| folder.join(name)))
}

/// How the file `from` includes the file `to`.
fn include_path(from: &Path, to: &Path) -> Result<String, Failure> {
    let (from, target) = (resolved(from)?, resolved(to)?);
    if from == target
        || from.canonicalize().is_ok_and(|it| target.canonicalize().is_ok_and(|other| it == other))
    {
        return Err(Failure::Usage("the tests and the code need two files".into()));
    }
    let shared = from.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared + 1).map(|_| Component::ParentDir);
    let steps: Vec<_> = up
        .chain(target.components().skip(shared))
        .map(|it| it.as_os_str().to_string_lossy())
        .collect();
    let path = steps.join("/");
    if path.contains(|it: char| it.is_control() || "\"\\?".contains(it)) {
        return Err(Failure::Usage(format!(
            "{}: the tests cannot include a file with this name",
            to.display()
        )));
    }
    Ok(path)
}

impl Request<'_> {
    fn language(&self) -> Result<Language, Failure> {
        let extension =
            self.output.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match (self.language, extension.as_str()) {
            (Some(language), _) => Ok(language),
            (None, "h" | "hh" | "hpp" | "c") => Ok(Language::C),
            (None, "rs") => Ok(Language::Rust),
            _ => Err(Failure::Usage(
                "a specification is compiled to source code: end OUT with .h or .rs, or give --emit c-code or --emit rust-code".into(),
            )),
        }
    }

    pub fn run(&self, options: &Options) -> Result<(), Failure> {
        if let Some(path) = self.tests.into_iter().chain([self.output]).find(|it| is_spec(it)) {
            return Err(Failure::Usage(format!(
                "{}: the output would replace a specification",
                path.display()
            )));
        }
        let (language, output) = (self.language()?, Output::new(self.output, self.file)?);
        let tests = self.tests.map(|it| Output::new(it, self.file)).transpose()?;
        if tests.is_some() && output.is_standard() {
            return Err(Failure::Usage("the tests include the code, so OUT must be a file".into()));
        }
        let included = self.tests.map(|it| include_path(it, self.output)).transpose()?;
        // Standard output has no name, so the specification lends its own.
        let named = if self.output.as_os_str() == "-" { self.file } else { self.output };
        let (mut solver, file) = (options.solver()?, SpecFile::read(self.file)?);
        let compiled =
            file.with(&named.file_stem().unwrap_or_default().to_string_lossy(), |spec, report| {
                let spec = included.as_ref().map_or(spec, |path| spec.tests(path));
                solver.compile_spec(&spec, language, report, |code| {
                    [code.text(), code.tests().unwrap_or_default(), code.summary()]
                        .map(str::to_owned)
                })
            });
        options.report(&solver);
        let [code, program, summary] = compiled?;
        let is_busy = output.is_standard() || tests.as_ref().is_some_and(Output::is_standard);
        tests.map_or(Ok(()), |tests| tests.finish(program.as_bytes()))?;
        output.finish(code.as_bytes())?;
        if is_busy {
            _ = writeln!(io::stderr(), "{summary}");
            return Ok(());
        }
        writeln!(io::stdout(), "{summary}").map_err(Failure::Output)
    }
}
