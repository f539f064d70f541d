//! Lists the presets and the lessons, so that a new file is compiled in without an entry in the code.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    list("presets", &out.join("presets.rs"))?;
    list("assets/lessons", &out.join("lessons.rs"))
}

/// Writes an expression of the type `&[(name, text)]` for the TOML files in `folder`, sorted by name.
fn list(folder: &str, target: &Path) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name();
        if let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".toml")) {
            let path = format!("/{folder}/{name}.toml");
            entries
                .push(format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?})))"));
        }
    }
    entries.sort();
    fs::write(target, format!("&[{}]", entries.join(",\n")))
}
