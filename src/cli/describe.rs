//! `popscope describe`

use super::options::any_text;
use super::terminal;
use crate::figure::plain;
use crate::labs::{self, Lab};
use crate::{Result, Scene};

#[derive(clap::Args)]
pub struct Arguments {
    /// A lab's name. A preset's name or a path gives its lab, and so a circuit's own knobs and readouts
    #[arg(value_parser = any_text())]
    lab: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let is_scene = arguments.lab.contains(['/', '\\', '.']) || Scene::named(&arguments.lab).is_some();
    let scene = if is_scene { Scene::load(&arguments.lab)? } else { Scene::of(labs::find(&arguments.lab)?) };
    if arguments.json {
        terminal::print_json(&scene.describe().to_json())
    } else {
        terminal::print(&to_text(&scene.lab))
    }
}

fn to_text(lab: &Lab) -> String {
    let unit = |unit: &str| if unit.is_empty() { String::new() } else { format!(" ({unit})") };
    let mut text = format!("{}: {} ({})\n\nParameters\n", lab.name, lab.title, lab.paper);
    for (param, default) in lab.defaults().iter() {
        text += &format!(
            "  {} = {default}{}, {}\n      {}: {}\n",
            param.name,
            unit(&param.unit),
            param.kind.allowed(),
            param.label,
            param.help
        );
    }
    text += "\nReadouts";
    for readout in &lab.readouts {
        text += &format!(
            "\n  {}{}\n      {}: {}",
            readout.name,
            unit(&readout.unit),
            readout.label,
            readout.help
        );
    }
    plain(&text)
}
