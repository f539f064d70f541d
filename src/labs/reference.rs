//! Keeps the tables of docs/parameters.md equal to the declarations.

use std::path::Path;

use super::all;
use crate::experiment::report::html;
use crate::scene::presets;

fn page() -> String {
    let cell = |text: &str| html(text).replace('|', "\\|");
    let mut page = String::from(
        "# Parameters, readouts and presets\n\nMade from the labs' declarations by `POPSCOPE_UPDATE=1 cargo test reference`. \
         `popscope describe LAB` prints the same.\nA change of a parameter marked ⟳ rebuilds the network. Any other keeps its state.\n",
    );
    for lab in all() {
        page += &format!(
            "\n## {}\n\n| parameter | default | allowed | unit | meaning |\n|---|---|---|---|---|\n",
            lab.name
        );
        for (param, default) in lab.defaults().iter() {
            let mark = if param.structural { " ⟳" } else { "" };
            page += &format!(
                "| `{}`{mark} | `{default}` | {} | {} | {} |\n",
                param.name,
                param.kind.allowed(),
                cell(param.unit),
                cell(param.help)
            );
        }
        page += "\n| readout | unit | meaning |\n|---|---|---|\n";
        page.extend(lab.readouts.iter().map(|readout| {
            format!("| `{}` | {} | {} |\n", readout.name, cell(readout.unit), cell(readout.help))
        }));
        page += "\n| preset | shows |\n|---|---|\n";
        page.extend(
            presets::of(lab).map(|preset| format!("| `{}` | {} |\n", preset.name, cell(&preset.scene.title))),
        );
    }
    page
}

#[test]
fn the_reference_page_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/parameters.md");
    if std::env::var_os("POPSCOPE_UPDATE").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(
        written == page(),
        "docs/parameters.md is out of date: run POPSCOPE_UPDATE=1 cargo test reference"
    );
}
