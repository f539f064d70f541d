//! Keeps the docs equal to the code: the tables in docs/parameters/, and the lab in docs/adding-a-lab.md.

use std::fs;
use std::path::{Path, PathBuf};

use crate::labs::{self, Lab};
use crate::scene::presets;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap_or_default().replace("\r\n", "\n")
}

/// One row of a Markdown table.
fn row(cells: &[&str]) -> String {
    let escaped = |cell: &&str| crate::experiment::report::html(cell).replace('|', "\\|");
    let is_code = |cell: &&str| cell.starts_with('`');
    let cells: Vec<_> =
        cells.iter().map(|cell| if is_code(cell) { (*cell).to_owned() } else { escaped(cell) }).collect();
    format!("| {} |\n", cells.join(" | "))
}

fn page(lab: &Lab) -> String {
    let name = lab.name;
    let mut page = format!(
        "# {name}: parameters, readouts and presets\n\n\
         Files and commands use the names, and the window shows the labels. A change of a parameter marked ⟳ rebuilds the network,\n\
         and any other change keeps the network's state. Equations and sections are those of [the lab's paper](../labs/{name}.md).\n\n\
         `popscope describe {name}` prints the parameters and readouts, and `POPSCOPE_UPDATE=1 cargo test reference` writes this page.\n\n\
         | parameter | label | default | allowed | unit | meaning |\n|---|---|---|---|---|---|\n"
    );
    for (param, default) in lab.defaults().iter() {
        let name = format!("`{}`{}", param.name, if param.structural { " ⟳" } else { "" });
        page += &row(&[
            &name,
            &param.label,
            &format!("`{default}`"),
            &param.kind.allowed(),
            &param.unit,
            &param.help,
        ]);
    }
    page += "\n| readout | label | unit | meaning |\n|---|---|---|---|\n";
    for readout in &lab.readouts {
        page += &row(&[&format!("`{}`", readout.name), &readout.label, &readout.unit, &readout.help]);
    }
    page += "\n| preset | shows |\n|---|---|\n";
    for preset in presets::of(lab) {
        page += &row(&[&format!("`{}`", preset.name), &preset.scene.title]);
    }
    page
}

#[test]
fn the_reference_pages_are_current() {
    for lab in labs::all() {
        let path = format!("docs/parameters/{}.md", lab.name);
        if std::env::var_os("POPSCOPE_UPDATE").is_some() {
            fs::write(in_project(&path), page(lab)).unwrap();
        }
        assert!(
            read(&path) == page(lab),
            "{path} is out of date: run POPSCOPE_UPDATE=1 cargo test reference"
        );
    }
}

#[test]
fn the_walk_through_shows_the_whole_example_lab() {
    let guide = read("docs/adding-a-lab.md");
    for file in ["mod.rs", "params.rs", "simulation.rs", "figures.rs", "tests.rs"] {
        let code = read(&format!("src/labs/example/{file}"));
        assert!(guide.contains(&format!("```rust\n{code}```")), "docs/adding-a-lab.md differs from {file}");
    }
}
