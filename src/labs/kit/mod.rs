//! What labs are made from. docs/adding-a-lab.md walks through a small one.

mod blueprint;
mod choices;
mod deferred;
mod definition;
mod dynamics;
mod grip;
mod intervention;
mod lab;
mod page;
mod populations;
mod prompt;
mod readout;
mod running;
mod settling;
mod simulation;
mod stillness;
mod studies;
mod table;
mod workings;

pub use blueprint::Blueprint;
pub use choices::OpenChoices;
pub use deferred::{Deferred, Series, Work};
pub use definition::{Definition, Flaw, inline_definition};
pub use dynamics::{Dynamics, FlowKnob};
pub use grip::Grip;
pub use intervention::{
    Intervention, JUMP, JUMP_GRIP, KICK, KICK_GRIP, POKE, POKE_GRIP, Poke, START_TRACK, START_WAVE,
    grip_of_intervention, is_intervention,
};
pub use lab::{Guide, LESION, LESION_FRACTION, Lab, with_lesions};
pub use page::{FigureEntry, PageEntry};
pub use populations::{Lesions, Neuron, PopulationView, Populations};
pub use prompt::{Candidate, Prompt};
pub use readout::{Readings, Readout, ReadoutEntry};
pub use running::AnySimulation;
pub use settling::Settling;
pub use simulation::{LabSettings, Simulation};
pub use studies::{Finding, Studies};
pub use table::TableEntry;
pub use workings::Workings;
