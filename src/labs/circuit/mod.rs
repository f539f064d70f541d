//! Networks that users write. Each text makes a lab of its own, whose parameters are the circuit's knobs.

mod design;
pub mod drawing;
mod equations;
mod figures;
mod handles;
mod pages;
mod params;
mod past;
mod paths;
mod phases;
mod readouts;
mod simulation;
mod stability;
mod tables;
#[cfg(test)]
mod tests;
mod warnings;

use std::sync::Arc;

pub use self::figures::PHASES_GRIP;
pub use self::pages::{DRAWING, PHASE_DIAGRAM, PHASES_PAGE};

use self::design::Design;
use self::handles::Placer;
use self::pages::{Layout, Subject};
use self::params::Settings;
use self::simulation::CircuitLab;
use super::{
    Definition, Dynamics, Flaw, Guide, JUMP, JUMP_GRIP, KICK, KICK_GRIP, Lab, Neuron, POKE, POKE_GRIP,
    Readings, Work, Workings, with_lesions,
};
use crate::Result;
use crate::figure::{Figure, Page, Point, split_variant};
use crate::names::interned;
use crate::param::Params;
use crate::sheet::Sheet;
use crate::value::Changes;

const NAME: &str = "circuit";

const GUIDE: Guide = Guide {
    about: "Each neuron has a potential u and a rate. ⟨…⟩ is the mean over a connection's source neurons.",
    equations: &[],
};

/// The lab of the circuit that its name alone gives.
pub fn lab() -> Lab {
    read(include_str!("default.toml").replace('\r', "").trim()).expect("the default circuit is sound")
}

fn read(text: &str) -> std::result::Result<Lab, Flaw> {
    let design = Design::read(text)?;
    let placers = handles::find(&design);
    let layout = Layout::of(&design)?;
    let populations =
        design.circuit.groups.iter().map(|group| (interned(&group.name), group.grid.sides)).collect();
    Ok(Lab {
        name: NAME,
        title: "Circuits",
        paper: "Networks that you write",
        dt: design.circuit.dt,
        opening: "circuit-ring-model",
        guide: GUIDE,
        params: with_lesions(design.knobs.iter().map(|knob| knob.param.clone()).collect()),
        readouts: design.measures.iter().map(|measure| measure.readout.clone()).collect(),
        grips: placers
            .iter()
            .map(|placer| placer.grip)
            .chain([POKE_GRIP, KICK_GRIP, JUMP_GRIP, PHASES_GRIP])
            .collect(),
        interventions: &[POKE, KICK, JUMP],
        definition: Some(Definition { text: text.into(), keys: design::KEYS, populations, read }),
        own_equations: design.equations.clone(),
        as_circuit: None,
        workings: CircuitWorkings { design: Arc::new(design), placers, layout }.into(),
    })
}

struct CircuitWorkings {
    design: Arc<Design>,
    placers: Vec<Placer>,
    layout: Layout,
}

impl Workings for CircuitWorkings {
    type Simulation = CircuitLab;

    fn settings(&self, params: &Params) -> Result<Settings> {
        Settings::read(&self.design, params)
    }

    fn drag(&self, params: &Params, grip: &str, point: Point) -> Option<Changes> {
        if let (PHASES_GRIP, knobs) = split_variant(grip) {
            return Some(
                knobs
                    .into_iter()
                    .zip([point.x, point.y])
                    .map(|(knob, value)| (knob.to_owned(), value.into()))
                    .collect(),
            );
        }
        let placer = self.placers.iter().find(|placer| placer.grip == grip)?;
        Some(placer.drag(&self.design, &params::knob_values(&self.design, params), point))
    }

    fn readouts(&self, lab: &CircuitLab) -> Readings {
        lab.readings()
    }

    fn pages(&self, _: &CircuitLab) -> Vec<Page> {
        self.layout.pages.clone()
    }

    fn figure(&self, lab: &CircuitLab, name: &str) -> Option<Figure> {
        let (name, arguments) = split_variant(name);
        figures::draw(lab, self.layout.subject_of(name)?, &arguments, &self.placers)
    }

    fn pending_work(&self, lab: &CircuitLab, figure: &str) -> Option<Work> {
        let (name, arguments) = split_variant(figure);
        match self.layout.subject_of(name)? {
            Subject::Spectrum | Subject::Modes(_) | Subject::UnitsModes => lab.stability.spectrum_work(lab),
            Subject::Branch => lab.stability.branch_work(lab, &arguments),
            Subject::PhasePlane => lab.phase_plane().work,
            Subject::PhaseDiagram => phases::Choice::read(&lab.knobs(), &arguments)?.map(lab).work,
            _ => None,
        }
    }

    fn inspect(&self, lab: &CircuitLab, neuron: Neuron) -> Option<Figure> {
        Some(figures::inspect(lab, neuron))
    }

    fn table_names(&self, lab: &CircuitLab) -> Vec<&'static str> {
        tables::names(lab)
    }

    fn table(&self, lab: &CircuitLab, name: &str) -> Option<Sheet> {
        tables::table(lab, name)
    }
}
