//! Laying out the C libraries, their headers, and the files by which build systems find them.

use std::env::consts;
use std::fs;
use std::path::{Path, PathBuf};

use crate::commands::{cargo, run, target_folder};
use crate::{Result, root};

/// The files of `ffi/package`, and their folders under the prefix.
const PACKAGE: [(&str, &str); 3] = [
    ("residua.pc", "lib/pkgconfig"),
    ("residua-config.cmake", "lib/cmake/residua"),
    ("residua-config-version.cmake", "lib/cmake/residua"),
];

#[derive(clap::Args)]
pub struct Install {
    /// The folder that gets `include` and `lib`
    #[arg(long, value_name = "DIR")]
    pub prefix: PathBuf,
    /// The Cargo profile to build with
    #[arg(long, default_value = "library")]
    pub profile: String,
}

pub fn shared_library() -> String {
    format!("libresidua{}", consts::DLL_SUFFIX)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

impl Install {
    pub fn run(&self) -> Result {
        if !cfg!(unix) {
            return Err("this task knows only the layout of Unix systems".into());
        }
        let target = target_folder();
        let mut build = cargo();
        build.args(["build", "--package", "residua-ffi", "--profile", &self.profile]);
        run(build.arg("--target-dir").arg(&target))?;
        let built = target.join(if self.profile == "dev" { "debug" } else { &self.profile });
        for library in ["libresidua.a", &shared_library()] {
            self.place("lib", library, &read(&built.join(library))?)?;
        }
        for header in ["residua.h", "residua.hpp"] {
            self.place("include", header, &read(&root().join("include").join(header))?)?;
        }
        for (name, folder) in PACKAGE {
            let text = String::from_utf8(read(&root().join("ffi/package").join(name))?)?
                .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
                .replace("@SHARED@", &shared_library());
            self.place(folder, name, text.as_bytes())?;
        }
        Ok(())
    }

    /// Replaces a file by a new one, since a running program may have the old one mapped.
    fn place(&self, folder: &str, name: &str, contents: &[u8]) -> Result {
        let folder = self.prefix.join(folder);
        let (draft, path) = (folder.join(format!(".{name}.new")), folder.join(name));
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(&draft, contents))
            .and_then(|()| fs::rename(&draft, &path))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        eprintln!("   Installed {}", path.display());
        Ok(())
    }
}
