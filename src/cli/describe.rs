//! `popscope describe`

use serde_json::json;

use super::options::any_text;
use super::terminal;
use crate::figure::plain;
use crate::labs::{self, Lab, Readout};
use crate::param::{Kind, Param};
use crate::{Result, Scene, Value};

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
    let lab = &if is_scene { Scene::load(&arguments.lab)?.lab } else { labs::find(&arguments.lab)?.clone() };
    if arguments.json { terminal::print_json(&to_json(lab)) } else { terminal::print(&to_text(lab)) }
}

fn to_json(lab: &Lab) -> serde_json::Value {
    let param = |(param, default): (&Param, &Value)| {
        let mut entry =
            json!({ "name": param.name, "kind": param.kind.name(), "default": default.to_json() });
        if let Some(limits) = param.kind.limits() {
            for (key, end) in ["min", "max"].into_iter().zip(limits.ends()) {
                end.into_iter().for_each(|end| entry[key] = limits.nearest(end).to_json());
            }
        }
        if let Kind::Choice(choices) | Kind::Choices(choices) = &param.kind {
            entry["choices"] = choices.clone().into();
        }
        entry["unit"] = plain(&param.unit).into();
        entry["help"] = plain(&param.help).into();
        entry["structural"] = param.structural.into();
        entry
    };
    let readout = |readout: &Readout| json!({ "name": readout.name, "unit": plain(&readout.unit), "help": plain(&readout.help) });
    json!({
        "params": lab.defaults().iter().map(param).collect::<Vec<_>>(),
        "readouts": lab.readouts.iter().map(readout).collect::<Vec<_>>(),
    })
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
