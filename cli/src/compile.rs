//! `residua compile`.

use std::io::{self, Write};
use std::path::PathBuf;

use residua::{Language, Solver, Source};

use crate::compile_spec::Request;
use crate::emit::{self, Wrapper};
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::types::Types;
use crate::values::Inputs;
use crate::{activity, check, constant, script, spec};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    /// An image for the monitor reader
    Bin,
    /// That image, as an array in C
    C,
    /// That image, as an array in Rust
    Rust,
    /// A C header with the check as a function, which needs no library
    CCode,
    /// The same in Rust
    RustCode,
}

#[derive(clap::Args)]
pub struct Compile {
    /// A specification, which ends in .rsd, or a script; `-` is standard input
    file: PathBuf,
    /// Where to write the result; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to write; names in source code start with that of OUT [default: bin, or for a
    /// specification by the ending of OUT]
    #[arg(long, value_enum)]
    emit: Option<Emit>,
    /// For a specification: also write a program that tests the code on its target
    #[arg(long, value_name = "FILE")]
    tests: Option<PathBuf>,
    #[command(flatten)]
    types: Types,
    /// With c-code or rust-code: add a function that finds this input's nearest allowed value
    #[arg(long, value_name = "NAME")]
    choose: Option<String>,
}

struct Compiled {
    contents: Vec<u8>,
    summary: String,
    /// The only verdict, if the compiler has found that.
    constant: Option<bool>,
}

impl Compile {
    fn image(&self, solver: &mut Solver<'_>, wrapper: Wrapper) -> Result<Compiled, Failure> {
        let image = solver.compile(<[u8]>::to_vec).map_err(|it| Failure::of_refusal(solver, it))?;
        let monitor = check::load(&self.output, &image)?;
        let contents = wrapper.render(&image, &monitor, &self.output);
        Ok(Compiled {
            contents,
            summary: emit::summary(&image, &monitor).join("\n"),
            constant: None,
        })
    }

    fn code(&self, solver: &mut Solver<'_>, language: Language) -> Result<Compiled, Failure> {
        let inputs = Inputs::of(solver)?.0;
        let names: Vec<_> = (0..inputs.len()).map(|at| inputs.bare_name(at)).collect();
        let typed = names.iter().zip(self.types.of(&inputs)?);
        let types: Vec<_> = typed.filter_map(|(name, kind)| Some((&**name, kind?))).collect();
        // Standard output has no name, so the script lends its own.
        let named = if self.output.as_os_str() == "-" { &self.file } else { &self.output };
        let prefix = named.file_stem().unwrap_or_default().to_string_lossy();
        let mut source = Source::new(language, &prefix).types(&types);
        if let Some(name) = &self.choose {
            source = source.choose(&names[inputs.position(name).map_err(Failure::Input)?]);
        }
        let compiled = solver.compile_code(&source, |code| Compiled {
            contents: code.text().into(),
            summary: code.summary().into(),
            constant: code.constant(),
        });
        compiled.map_err(|it| Failure::of_refusal(solver, it))
    }

    fn specification(&self, options: &Options) -> Result<(), Failure> {
        let language = match self.emit {
            _ if self.choose.is_some() || !self.types.is_empty() => {
                let cause = "--type and --choose are for scripts; a specification has its own types and outputs";
                return Err(Failure::Usage(cause.into()));
            }
            None => None,
            Some(Emit::CCode) => Some(Language::C),
            Some(Emit::RustCode) => Some(Language::Rust),
            Some(_) => {
                let cause = "a specification has no image; give --emit c-code or --emit rust-code";
                return Err(Failure::Usage(cause.into()));
            }
        };
        Request { file: &self.file, output: &self.output, tests: self.tests.as_deref(), language }
            .run(options)
    }

    pub fn run(&self, options: &Options) -> Result<(), Failure> {
        if spec::is_spec(&self.file) {
            return self.specification(options);
        }
        if self.tests.is_some() {
            return Err(Failure::Usage("--tests needs a specification, which ends in .rsd".into()));
        }
        let (output, emit) =
            (Output::new(&self.output, &self.file)?, self.emit.unwrap_or(Emit::Bin));
        let is_code = matches!(emit, Emit::CCode | Emit::RustCode);
        if !is_code && (self.choose.is_some() || !self.types.is_empty()) {
            let cause = "--type and --choose need --emit c-code or --emit rust-code";
            return Err(Failure::Usage(cause.into()));
        }
        let mut solver = options.solver()?;
        let compiled = script::load_monitor(&mut solver, &self.file).and_then(|()| match emit {
            Emit::Bin => self.image(&mut solver, Wrapper::Bin),
            Emit::C => self.image(&mut solver, Wrapper::C),
            Emit::Rust => self.image(&mut solver, Wrapper::Rust),
            Emit::CCode => self.code(&mut solver, Language::C),
            Emit::RustCode => self.code(&mut solver, Language::Rust),
        });
        activity::pause();
        options.report(&solver);
        let Compiled { contents, summary, constant } = compiled?;
        constant::warn(&mut solver, &self.types, constant, options)?;
        if output.is_standard() {
            _ = writeln!(io::stderr(), "{summary}");
            return output.finish(&contents);
        }
        output.finish(&contents)?;
        writeln!(io::stdout(), "{summary}").map_err(Failure::Output)
    }
}
