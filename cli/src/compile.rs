//! `residua compile`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::emit::{self, Language};
use crate::failure::Failure;
use crate::options::Options;
use crate::{activity, check, script};

#[derive(clap::Args)]
pub struct Compile {
    /// The script whose assertions to compile; `-` is standard input
    file: PathBuf,
    /// Where to write the image; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write the bytes, or source code that holds them under the name of OUT
    #[arg(long, value_enum, default_value = "bin")]
    emit: Language,
}

/// Replaces a file whole or not at all. A device or a pipe is written in place.
fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes);
    }
    let mut draft = path.clone().into_os_string();
    draft.push(format!(".{}.tmp", std::process::id()));
    let mut file = std::fs::File::create_new(&draft)?;
    let written = file
        .write_all(bytes)
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.sync_all())
        .and_then(|()| std::fs::rename(&draft, path));
    written.inspect_err(|_| _ = std::fs::remove_file(&draft))
}

impl Compile {
    pub fn run(&self, options: &Options) -> Result<(), Failure> {
        let [script, output] = [&self.file, &self.output].map(|path| path.canonicalize().ok());
        if script.is_some() && script == output {
            return Err(Failure::Usage("the output would replace the script".into()));
        }
        let mut solver = options.solver()?;
        let image = script::load(&mut solver, &self.file)
            .and_then(|()| Ok(solver.compile(<[u8]>::to_vec)?));
        activity::pause();
        options.report(&solver);
        let image = image?;
        let monitor = check::load(&self.output, &image)?;
        let contents = self.emit.render(&image, &monitor, &self.output);
        let summary = emit::summary(&image, &monitor).join("\n");
        if self.output.as_os_str() == "-" {
            _ = writeln!(io::stderr(), "{summary}");
            let mut output = io::stdout();
            return output
                .write_all(&contents)
                .and_then(|()| output.flush())
                .map_err(Failure::Output);
        }
        write_atomically(&self.output, &contents)
            .map_err(|error| Failure::of_file(&self.output, &error))?;
        writeln!(io::stdout(), "{summary}").map_err(Failure::Output)
    }
}
