//! `residua compile`.

use std::io::{self, Write};
use std::path::PathBuf;

use residua::{Language, Solver, Source};

use crate::emit::{self, Wrapper};
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::types::Types;
use crate::values::Inputs;
use crate::{activity, check, constant, script};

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
    /// The script whose assertions to compile; `-` is standard input
    file: PathBuf,
    /// Where to write the monitor; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to write; names in source code start with that of OUT
    #[arg(long, value_enum, default_value = "bin")]
    emit: Emit,
    #[command(flatten)]
    types: Types,
    /// With c-code or rust-code: add a function that finds this input's nearest allowed value
    #[arg(long, value_name = "NAME")]
    choose: Option<String>,
}

struct Compiled {
    contents: Vec<u8>,
    summary: String,
}

impl Compile {
    fn image(&self, solver: &mut Solver<'_>, wrapper: Wrapper) -> Result<Compiled, Failure> {
        let image = solver.compile(<[u8]>::to_vec).map_err(|it| Failure::of_refusal(solver, it))?;
        let monitor = check::load(&self.output, &image)?;
        let contents = wrapper.render(&image, &monitor, &self.output);
        Ok(Compiled { contents, summary: emit::summary(&image, &monitor).join("\n") })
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
        let code = solver
            .compile_source(&source, str::to_owned)
            .map_err(|it| Failure::of_refusal(solver, it))?;
        let comment =
            code.lines().map_while(|line| line.strip_prefix("//")).map(|line| line.get(1..));
        let facts =
            comment.flatten().filter(|it| it.starts_with("inputs:") || it.starts_with("steps:"));
        Ok(Compiled { summary: facts.collect::<Vec<_>>().join("\n"), contents: code.into_bytes() })
    }

    pub fn run(&self, options: &Options) -> Result<(), Failure> {
        let output = Output::new(&self.output, &self.file)?;
        let is_code = matches!(self.emit, Emit::CCode | Emit::RustCode);
        if !is_code && (self.choose.is_some() || !self.types.is_empty()) {
            let cause = "--type and --choose need --emit c-code or --emit rust-code";
            return Err(Failure::Usage(cause.into()));
        }
        let mut solver = options.solver()?;
        let compiled =
            script::load_monitor(&mut solver, &self.file).and_then(|()| match self.emit {
                Emit::Bin => self.image(&mut solver, Wrapper::Bin),
                Emit::C => self.image(&mut solver, Wrapper::C),
                Emit::Rust => self.image(&mut solver, Wrapper::Rust),
                Emit::CCode => self.code(&mut solver, Language::C),
                Emit::RustCode => self.code(&mut solver, Language::Rust),
            });
        activity::pause();
        options.report(&solver);
        let Compiled { contents, summary } = compiled?;
        constant::warn(&mut solver, &self.types, is_code.then_some(&contents[..]), options)?;
        if output.is_standard() {
            _ = writeln!(io::stderr(), "{summary}");
            return output.finish(&contents);
        }
        output.finish(&contents)?;
        writeln!(io::stdout(), "{summary}").map_err(Failure::Output)
    }
}
