//! Writes the manual pages and the shell completions into a folder, for `cargo xtask install`.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use clap_complete::Shell;

const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "residua"),
    (Shell::Zsh, "zsh/site-functions", "_residua"),
    (Shell::Fish, "fish/vendor_completions.d", "residua.fish"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let share = PathBuf::from(std::env::args_os().nth(1).ok_or("expected a folder")?);
    for (shell, folder, name) in COMPLETIONS {
        let mut text = Vec::new();
        clap_complete::generate(shell, &mut residua_cli::command(), "residua", &mut text);
        fs::create_dir_all(share.join(folder))?;
        fs::write(share.join(folder).join(name), text)?;
    }
    fs::create_dir_all(share.join("man/man1"))?;
    Ok(clap_mangen::generate_to(residua_cli::command(), share.join("man/man1"))?)
}
