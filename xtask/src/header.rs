//! Writing `include/residua.h`. A test of `residua-ffi` does the work, so that other tasks need not
//! build cbindgen.

use crate::{Result, commands};

#[derive(clap::Args)]
pub struct Header {
    /// Write nothing, and fail if the header is stale
    #[arg(long)]
    check: bool,
}

impl Header {
    pub fn run(self) -> Result {
        let mut cargo = commands::cargo();
        cargo.args(["test", "--quiet", "--package", "residua-ffi", "--test", "header"]);
        if self.check {
            cargo.env_remove("RESIDUA_RECORD");
        } else {
            cargo.env("RESIDUA_RECORD", "1");
        }
        commands::run(&mut cargo)
    }
}
