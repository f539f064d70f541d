//! Lists the presets, the tips and the lessons, so that a new file is compiled in without an entry in the code. It also
//! hashes the sources, by which a sweep knows the program that began it, and prepares for the platform.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rustc-env=POPSCOPE_SOURCES={:016x}", hash(Path::new("src"), 0xcbf2_9ce4_8422_2325)?);
    prepare_for_platform()?;
    list("presets", &out.join("presets.rs"))?;
    list("assets/tips", &out.join("tips.rs"))?;
    list("assets/lessons", &out.join("lessons.rs"))
}

/// Sets `cfg(web)` for the window in a browser, and gives the program for Windows its icon.
fn prepare_for_platform() -> io::Result<()> {
    let targets =
        |key: &str, value: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|set| set == value);
    println!("cargo::rustc-check-cfg=cfg(web)");
    if cfg!(feature = "window") && targets("FAMILY", "wasm") && targets("OS", "unknown") {
        println!("cargo::rustc-cfg=web");
    }
    // Another program that uses the library keeps its own icon.
    #[cfg(feature = "window")]
    if targets("OS", "windows") && env::var_os("POPSCOPE_ICON").is_some() {
        winresource::WindowsResource::new().set_icon("assets/popscope.ico").compile()?;
    }
    println!("cargo::rerun-if-env-changed=POPSCOPE_ICON");
    Ok(())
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

/// Goes on from the FNV-1a `state` over the program's Rust files below `path`, whatever their line ends.
///
/// Cargo watches only the files that are hashed, so editing a test does not build the library again. A new file is
/// noticed through the `mod` line that it needs.
fn hash(path: &Path, state: u64) -> io::Result<u64> {
    if path.is_dir() {
        let root =
            fs::read_to_string(path.join("mod.rs")).or_else(|_| fs::read_to_string(path.join("lib.rs")));
        let root = root.unwrap_or_default();
        let mut paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|module| !is_only_for_tests(module, &root));
        paths.sort();
        return paths.iter().try_fold(state, |state, path| hash(path, state));
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Ok(state);
    }
    println!("cargo::rerun-if-changed={}", path.display());
    let bytes = fs::read(path)?.into_iter().filter(|byte| *byte != b'\r');
    Ok(bytes.fold(state, |state, byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
}

/// Whether the code of its `parent` declares the file or folder of a `module` under `#[cfg(test)]`.
fn is_only_for_tests(module: &Path, parent: &str) -> bool {
    let declaration = format!("mod {};", module.file_stem().unwrap_or_default().display());
    let mut pairs = parent.lines().zip(parent.lines().skip(1));
    pairs.any(|(above, line)| above == "#[cfg(test)]" && line.ends_with(&declaration))
}
