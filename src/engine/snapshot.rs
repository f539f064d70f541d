//! What a run looks like at one moment, as plain data.

use std::sync::Arc;

use super::Run;
use crate::figure::{Figure, Page};
use crate::labs::{Lab, Readings};
use crate::param::{Kind, Params};
use crate::{Error, Result};

/// What someone is looking at. Only those figures are computed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// A page's title. Without one, or if the mode has no such page, the first page.
    pub page: Option<String>,
    /// Figures to show in place of a page, of those that the mode has.
    pub figures: Vec<String>,
    /// The neuron to inspect.
    pub focus: Option<usize>,
}

#[derive(Clone)]
pub struct PlacedFigure {
    pub name: &'static str,
    /// Left, top, width and height, as shares of the page.
    pub cell: [f32; 4],
    pub figure: Figure,
}

#[derive(Clone)]
pub struct Snapshot {
    pub lab: &'static Lab,
    pub title: String,
    pub step: u64,
    pub params: Params,
    pub readings: Readings,
    pub pages: Vec<Page>,
    /// The title of the page that the view chose.
    pub page: &'static str,
    pub figures: Vec<PlacedFigure>,
    /// The inspected neuron and its tuning.
    pub inspection: Option<(usize, Figure)>,
    pub neuron_count: usize,
    pub silenced: Arc<[bool]>,
    pub warnings: Vec<String>,
    pub suggestions: Vec<(&'static str, Vec<String>)>,
    pub table_names: Vec<&'static str>,
}

impl Snapshot {
    pub fn time(&self) -> f64 {
        self.lab.seconds_in(self.step)
    }

    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|placed| placed.name == name).map(|placed| &placed.figure)
    }
}

impl Run {
    /// Refuses a view that names a page or a figure which the present mode does not have.
    pub(crate) fn check_view(&self, view: &View) -> Result<()> {
        let (pages, figures) = (self.simulation().pages(), self.figure_names());
        if let Some(title) = view
            .page
            .as_ref()
            .filter(|title| !pages.iter().any(|page| page.title.eq_ignore_ascii_case(title)))
        {
            return Err(Error::unknown("page", title, pages.iter().map(|page| page.title)));
        }
        let unknown = view.figures.iter().find(|name| !figures.contains(&name.as_str()));
        unknown.map_or(Ok(()), |name| Err(Error::unknown("figure", name, &figures)))
    }

    pub(crate) fn snapshot(&self, view: &View) -> Snapshot {
        let (simulation, params) = (self.simulation(), &self.state.params);
        let (pages, names) = (simulation.pages(), self.figure_names());
        let is_wanted =
            |page: &&Page| view.page.as_ref().is_some_and(|title| page.title.eq_ignore_ascii_case(title));
        let page =
            pages.iter().find(is_wanted).or(pages.first()).cloned().unwrap_or_else(|| Page::new("", &[]));
        let chosen: Vec<_> = view
            .figures
            .iter()
            .filter_map(|wanted| names.iter().copied().find(|name| name == wanted))
            .collect();
        let cells = if chosen.is_empty() { page.cells } else { Page::tiled("", &chosen).cells };
        let place = |(name, cell)| Some(PlacedFigure { name, cell, figure: simulation.figure(name)? });
        let focus = view.focus.filter(|neuron| *neuron < simulation.neuron_count());
        let open_ended = params
            .iter()
            .map(|(param, _)| param)
            .filter(|param| matches!(param.kind, Kind::Text | Kind::Names));
        Snapshot {
            lab: self.lab(),
            title: self.scene.title.clone(),
            step: self.state.step,
            params: params.clone(),
            readings: simulation.readouts(),
            page: page.title,
            figures: cells.into_iter().filter_map(place).collect(),
            pages,
            inspection: focus.and_then(|neuron| Some((neuron, simulation.inspect(neuron)?))),
            neuron_count: simulation.neuron_count(),
            silenced: Arc::clone(&self.state.silenced),
            warnings: simulation
                .missing_choice()
                .iter()
                .map(|message| crate::figure::verbatim(message))
                .chain(self.warnings())
                .collect(),
            suggestions: open_ended.map(|param| (param.name, simulation.suggestions(param.name))).collect(),
            table_names: simulation.table_names(),
        }
    }
}
