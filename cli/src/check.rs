//! `residua check`.

use std::path::{Path, PathBuf};

use residua::Monitor;

use crate::failure::Failure;
use crate::values::Inputs;

#[derive(clap::Args)]
pub struct Check {
    /// An image from `residua compile`
    image: PathBuf,
    /// The inputs, as in `x=3 on=true`; if absent, each line of standard input has a set of them
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
}

/// Validates an image that belongs at `path`.
pub fn load<'image>(path: &Path, image: &'image [u8]) -> Result<Monitor<'image>, Failure> {
    Monitor::from_bytes(image)
        .map_err(|error| Failure::Input(format!("{}: {error}", path.display())))
}

impl Check {
    pub fn run(&self) -> Result<(), Failure> {
        let image =
            std::fs::read(&self.image).map_err(|error| Failure::of_file(&self.image, &error))?;
        let monitor = load(&self.image, &image)?;
        let inputs = Inputs::new(monitor.inputs().map(|it| (it.name().to_vec(), it.is_boolean())));
        let mut scratch = vec![0; monitor.scratch_words()];
        inputs.answer_each(&self.values, |values| {
            let holds = monitor.check_in(values, &mut scratch);
            holds.map(|holds| holds.to_string()).map_err(|error| Failure::Input(error.to_string()))
        })
    }
}
