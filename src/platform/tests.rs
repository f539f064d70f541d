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

/// The lines outside tests and comments that have one of these `words`, each as `path:line: word`.
fn uses_of(words: &[&str]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = sources(&root);
    assert!(files.len() > 100);
    let mut uses = Vec::new();
    for path in files {
        let text = fs::read_to_string(&path).unwrap();
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        let code = text.lines().take_while(|line| *line != "mod tests {");
        for (number, line) in (1..).zip(code).filter(|(_, line)| !line.trim_start().starts_with("//")) {
            if let Some(word) = words.iter().find(|word| line.contains(**word)) {
                uses.push(format!("{name}:{number}: {word}"));
            }
        }
    }
    uses
}

#[test]
fn no_other_module_touches_threads_the_clock_files_or_dialogs() {
    let offences = uses_of(&RESERVED);
    assert!(offences.is_empty(), "these belong in src/platform:\n{}", offences.join("\n"));
}

#[test]
fn only_the_way_in_has_code_of_its_own_for_the_browser() {
    let mut offences = uses_of(&["cfg(web)", "cfg!(web)", "wasm_bindgen", "web_sys"]);
    offences.retain(|place| !place.starts_with("app/launch/"));
    assert!(offences.is_empty(), "these belong in src/platform:\n{}", offences.join("\n"));
}

#[test]
fn a_path_that_windows_has_resolved_is_shown_without_its_mark() {
    let shown = |path: &str| super::files::shown(Path::new(path)).to_string();
    assert_eq!(shown(r"\\?\C:\data\a.csv"), r"C:\data\a.csv");
    assert_eq!(shown(r"\\?\UNC\server\a.csv"), r"\\?\UNC\server\a.csv");
}
