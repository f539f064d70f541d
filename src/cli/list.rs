//! `popscope list`

use serde_json::json;

use super::terminal;
use crate::scene::presets;
use crate::{Result, labs};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let entries = labs::all().iter().flat_map(|lab| {
        let presets =
            presets::of(lab).map(|preset| (preset.name, "preset", lab.name, preset.scene.title.as_str()));
        [(lab.name, "lab", lab.name, lab.title)].into_iter().chain(presets)
    });
    if arguments.json {
        let entry =
            |(name, kind, lab, title)| json!({ "name": name, "kind": kind, "lab": lab, "title": title });
        return terminal::print_json(&entries.map(entry).collect());
    }
    let row = |(name, kind, _, title): (&str, &str, &str, &str)| {
        vec![format!("{}{name}", if kind == "lab" { "" } else { "  " }), title.to_owned()]
    };
    terminal::print(&terminal::aligned(&entries.map(row).collect::<Vec<_>>()))
}
