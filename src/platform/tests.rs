use std::fs;
use std::path::{Path, PathBuf};

/// What only this module may write.
const RESERVED: [&str; 21] = [
    "thread::",
    "ThreadPool",
    "rayon::spawn",
    "current_num_threads",
    "recv_timeout",
    "Instant",
    "SystemTime",
    "fs::",
    "tempfile",
    ".exists()",
    ".is_file()",
    ".is_dir()",
    ".canonicalize()",
    ".metadata()",
    "path::absolute",
    "current_dir",
    "dirs::",
    "rfd::",
    "fontdb::",
    "env::var",
    "js_namespace",
];

/// The source files below `path`, except this module's and those that only tests use.
fn sources(path: &Path) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap();
    if ["platform", "tests", "testing", "fixtures"].iter().any(|exempt| name == *exempt) {
        return Vec::new();
    }
    if path.is_file() {
        return vec![path.to_owned()];
    }
    fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
}

#[test]
fn no_other_module_touches_threads_the_clock_files_or_dialogs() {
    let files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(files.len() > 100);
    let mut offences = Vec::new();
    for path in files {
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().take_while(|line| *line != "mod tests {");
        for (number, line) in (1..).zip(code).filter(|(_, line)| !line.trim_start().starts_with("//")) {
            if let Some(word) = RESERVED.iter().find(|word| line.contains(**word)) {
                offences.push(format!("{}:{number}: {word}", path.display()));
            }
        }
    }
    assert!(offences.is_empty(), "these belong in src/platform:\n{}", offences.join("\n"));
}
