//! `include/residua.h` is what cbindgen writes. With `RESIDUA_RECORD` set, it is written anew.

use std::path::Path;
use std::{env, fs};

fn generate(folder: &Path) -> String {
    let mut config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    config.after_includes = Some(format!(
        "\n#define RESIDUA_VERSION \"{}\"\n#define RESIDUA_VERSION_MAJOR {}\n\
        #define RESIDUA_VERSION_MINOR {}\n#define RESIDUA_VERSION_PATCH {}\n\n\
        // Lifts a limit on fuel or time.\n#define RESIDUA_NO_LIMIT UINT64_MAX\n\n\
        // The count of an infinite set.\n#define RESIDUA_INFINITE UINT64_MAX",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ));
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    // Calls share a solver in Rust's terms, but to C they change it.
    String::from_utf8(header).unwrap().replace("const residua_solver *", "residua_solver *")
}

#[test]
fn the_committed_header_is_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (path, header) = (folder.join("../include/residua.h"), generate(folder));
    if env::var_os("RESIDUA_RECORD").is_some() {
        fs::write(&path, &header).unwrap();
    }
    let is_current = fs::read_to_string(&path).unwrap().lines().eq(header.lines());
    assert!(is_current, "include/residua.h is stale: run `cargo xtask header`");
}
