//! A lab that is written down as tables.

use std::path::PathBuf;

use super::{
    FigureEntry, Grip, Guide, Lab, LabSettings, Neuron, PageEntry, Readings, ReadoutEntry, Simulation,
    TableEntry, Work, Workings,
};
use crate::Result;
use crate::figure::{Figure, Page, Point, split_variant};
use crate::param::{Param, Params};
use crate::sheet::Sheet;
use crate::value::Changes;

/// All that a lab declares about its simulation `S`.
pub struct Blueprint<S: Simulation> {
    /// The name on the command line and in scene files.
    pub name: &'static str,
    /// A few words, such as "Frames of reference".
    pub title: &'static str,
    /// The authors and the year of the lab's paper.
    pub paper: &'static str,
    /// Seconds of model time in one step.
    pub dt: f64,
    /// The preset that the window shows when the user picks the lab.
    pub opening: &'static str,
    pub guide: Guide,
    /// The parameters, in the order of their controls. Every lab gets `lesion` and `lesion_fraction` besides.
    pub params: Vec<Param>,
    pub readouts: Vec<ReadoutEntry<S>>,
    pub pages: &'static [PageEntry<S>],
    /// Draws a small chart of the tuning of one neuron, with its present activity marked.
    pub inspect: fn(&S, Neuron) -> Option<Figure>,
    /// The grips of all handles in the figures.
    pub grips: &'static [Grip<S::Settings>],
    pub tables: &'static [TableEntry<S>],
}

impl<S: Simulation<Settings: LabSettings>> From<Blueprint<S>> for Lab {
    fn from(mut blueprint: Blueprint<S>) -> Self {
        Self {
            name: blueprint.name,
            title: blueprint.title,
            paper: blueprint.paper,
            dt: blueprint.dt,
            opening: blueprint.opening,
            guide: blueprint.guide.clone(),
            params: super::with_lesions(std::mem::take(&mut blueprint.params)),
            readouts: blueprint.readouts.iter().map(|entry| entry.readout.clone()).collect(),
            grips: blueprint.grips.iter().map(|grip| grip.id).collect(),
            interventions: &[],
            definition: None,
            own_equations: Vec::new(),
            as_circuit: None,
            workings: blueprint.into(),
        }
    }
}

impl<S: Simulation> Blueprint<S> {
    fn present_pages(&self, simulation: &S) -> impl Iterator<Item = &'static PageEntry<S>> {
        self.pages.iter().filter(|page| (page.applies)(simulation))
    }

    fn present_figure(&self, simulation: &S, name: &str) -> Option<&'static FigureEntry<S>> {
        let cells = self.present_pages(simulation).flat_map(|page| page.cells);
        cells.map(|cell| &cell.figure).find(|figure| figure.name == name)
    }

    fn present_tables(&self, simulation: &S) -> impl Iterator<Item = &'static TableEntry<S>> {
        self.tables.iter().filter(|table| (table.applies)(simulation))
    }
}

impl<S: Simulation<Settings: LabSettings>> Workings for Blueprint<S> {
    type Simulation = S;

    fn settings(&self, params: &Params) -> Result<S::Settings> {
        S::Settings::read(params)
    }

    fn files(&self, params: &Params) -> Vec<PathBuf> {
        self.settings(params).map(|settings| settings.files()).unwrap_or_default()
    }

    fn drag(&self, params: &Params, grip: &str, point: Point) -> Option<Changes> {
        let grip = self.grips.iter().find(|known| known.id == grip)?;
        Some((grip.drag)(&self.settings(params).ok()?, point))
    }

    fn readouts(&self, simulation: &S) -> Readings {
        self.readouts.iter().filter_map(|entry| entry.reading(simulation)).collect()
    }

    fn quick_readouts(&self, simulation: &S) -> Readings {
        self.readouts
            .iter()
            .filter(|entry| !entry.readout.is_slow)
            .filter_map(|entry| entry.reading(simulation))
            .collect()
    }

    fn pages(&self, simulation: &S) -> Vec<Page> {
        self.present_pages(simulation).map(PageEntry::laid_out).collect()
    }

    fn figure(&self, simulation: &S, name: &str) -> Option<Figure> {
        let (name, arguments) = split_variant(name);
        self.present_figure(simulation, name)?.draw(simulation, &arguments)
    }

    fn pending_work(&self, simulation: &S, figure: &str) -> Option<Work> {
        let (name, arguments) = split_variant(figure);
        self.present_figure(simulation, name)?.work(simulation, &arguments)
    }

    fn inspect(&self, simulation: &S, neuron: Neuron) -> Option<Figure> {
        (self.inspect)(simulation, neuron)
    }

    fn table_names(&self, simulation: &S) -> Vec<&'static str> {
        self.present_tables(simulation).map(|table| table.name).collect()
    }

    fn table(&self, simulation: &S, name: &str) -> Option<Sheet> {
        (self.present_tables(simulation).find(|table| table.name == name)?.fill)(simulation)
    }
}
