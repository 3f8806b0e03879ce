//! Writing `include/residua.h`. A test of `residua-ffi` does the work, so that other tasks need not
//! build cbindgen.

use crate::{Result, install};

#[derive(clap::Args)]
pub struct Header {
    /// Write nothing, and fail if the header is stale
    #[arg(long)]
    check: bool,
}

impl Header {
    pub fn run(self) -> Result {
        let mut cargo = install::cargo();
        cargo.args(["test", "--quiet", "--package", "residua-ffi", "--test", "header"]);
        if self.check {
            cargo.env_remove("RESIDUA_RECORD");
        } else {
            cargo.env("RESIDUA_RECORD", "1");
        }
        install::complete(&mut cargo)
    }
}
