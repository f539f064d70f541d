//! What a run looks like at one moment, as plain data.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Run;
use crate::error::excerpt;
use crate::figure::{Figure, Frame, Menu, Page, short_number, split_variant};
use crate::labs::{Lab, Populations, Prompt, Readings, Readout, Work};
use crate::names::interned;
use crate::param::{Kind, Spelling};
use crate::scene::PlainParams;
use crate::scene::lesson::Staging;
use crate::value::Changes;
use crate::{Error, Result, Value};

/// What someone is looking at. Only those figures are computed.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct View {
    /// The title of the page to show. Without one, or if the mode has no such page, the first page is shown.
    pub page: Option<String>,
    /// Figures to show in place of a page, of those that the mode has.
    pub figures: Vec<String>,
    /// By the name of a figure, the variant that the user has chosen in its place.
    pub variants: BTreeMap<String, String>,
    /// The neuron to inspect.
    pub focus: Option<usize>,
    /// The neuron whose spikes are wanted as they happen.
    pub listened: Option<usize>,
    /// Whether the titles of all figures are wanted. Each figure has to be drawn for its title.
    pub lists_titles: bool,
    /// Whether the prompts are wanted. They list every column of a data file.
    pub lists_prompts: bool,
    /// What a lesson's step leaves out or holds fixed.
    pub staging: Staging,
}

impl View {
    fn names_page(&self, page: &Page) -> bool {
        self.page.as_ref().is_some_and(|title| page.title.eq_ignore_ascii_case(title))
    }

    /// The names of the `readings` to show under this `page`.
    fn readouts_among(&self, lab: &Lab, readings: &Readings, page: &str) -> Vec<String> {
        let is_shown = |readout: &&Readout| {
            readings.iter().any(|(name, value)| *name == readout.name && readout.is_shown(value, page))
        };
        let usual = || lab.readouts.iter().filter(is_shown).map(|readout| readout.name.to_owned()).collect();
        let mut names: Vec<String> = self.staging.readouts.clone().unwrap_or_else(usual);
        names.retain(|name| !self.staging.hides(name));
        names
    }

    /// The page that the view chooses, with the view's own figures in its cells if it names any.
    fn page_in(&self, pages: &[Page]) -> Page {
        let page = pages.iter().find(|page| self.names_page(page)).or(pages.first());
        let known = |wanted: &String| {
            let is_known = pages
                .iter()
                .flat_map(Page::names)
                .any(|name| name == wanted || name == split_variant(wanted).0);
            is_known.then(|| interned(wanted))
        };
        let chosen: Vec<_> = self.figures.iter().filter_map(known).collect();
        match page {
            Some(page) if chosen.is_empty() => page.clone(),
            Some(page) => Page::tiled(page.title, &chosen),
            None => Page { title: "", cells: Vec::new() },
        }
    }
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PlacedFigure {
    pub name: String,
    /// The figure's left, top, width and height, as shares of the page.
    pub cell: [f32; 4],
    pub figure: Figure,
}

/// A page's title, and the names of its figures.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PageOutline {
    pub title: String,
    pub figures: Vec<String>,
    /// The title of each figure, if the view [lists titles](View::lists_titles).
    pub figure_titles: Vec<String>,
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Snapshot {
    pub title: String,
    pub step: u64,
    /// The model time, in seconds.
    pub time: f64,
    pub params: PlainParams,
    /// The readouts that apply in the present mode, by name.
    pub readings: Vec<(String, Value)>,
    /// The names of the readouts to show, in order.
    pub shown_readouts: Vec<String>,
    /// Whether the readings wait for slow work, so that nothing should be concluded from them.
    pub readings_are_pending: bool,
    pub pages: Vec<PageOutline>,
    /// The title of the page that the view chose.
    pub page: String,
    pub figures: Vec<PlacedFigure>,
    /// Whether the view has chosen the figures, so that their cells are no page's design.
    pub are_figures_chosen: bool,
    /// The inspected neuron and its tuning.
    pub inspection: Option<(usize, Figure)>,
    /// The inspected neuron's population, its preference and its present activity, in words.
    pub inspected_words: String,
    /// The neurons that the inspected one is joined to, each with a strength from 0 to 1.
    pub partners: Vec<(usize, f32)>,
    /// Whether the inspected neuron spikes, and so can be listened to.
    pub has_spikes: bool,
    /// The latest spikes of the neuron that is listened to, in seconds. Only a playing session has any.
    pub spike_times: Vec<f64>,
    pub neuron_count: usize,
    /// The name of each population, with its number of neurons.
    pub populations: Vec<(String, usize)>,
    /// Whether each neuron is silenced. It is empty if there has been no lesion.
    pub silenced: Vec<bool>,
    pub warnings: Vec<String>,
    /// Whether the run has stopped for good, as after running away.
    pub has_failed: bool,
    /// The changes that would confirm the guesses on which the snapshot rests.
    pub assumed: Changes,
    /// The steps that lead through the user's file, if the lab has any.
    pub prompts: Arc<[Prompt]>,
    /// Whether there are prompts, even if the view does not list them.
    pub has_prompts: bool,
    /// The values to offer for each parameter that holds text or names.
    pub suggestions: Vec<(String, Vec<String>)>,
    pub table_names: Vec<String>,
}

impl Snapshot {
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|placed| placed.name == name).map(|placed| &placed.figure)
    }

    pub fn reading(&self, name: &str) -> Option<&Value> {
        self.readings.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }
}

/// Says which of the `populations` has this `neuron`, what the neuron prefers, and how active it is.
fn words_for(populations: &Populations<'_>, neuron: usize) -> Option<String> {
    let neuron = populations.locate(neuron)?;
    let population = &populations.0[neuron.population];
    // Rounding noise is shown as zero.
    let number = |value: f64| short_number(if value.abs() < 1e-9 { 0.0 } else { value });
    let preferences = population.quantities.iter().zip(population.preference(neuron.index));
    let facts: String =
        preferences.map(|(quantity, value)| format!("{quantity} {}, ", number(value))).collect();
    Some(format!(
        "In {}: {facts}activity {}",
        population.name,
        number(*population.activity().get(neuron.index)?)
    ))
}

impl Run {
    /// Refuses a view that names a page or a figure which the present mode does not have.
    pub(crate) fn check_view(&self, view: &View) -> Result<()> {
        let pages = self.simulation().pages();
        if let Some(title) = &view.page
            && !pages.iter().any(|page| view.names_page(page))
        {
            return Err(Error::unknown("page", title, pages.iter().map(|page| page.title)));
        }
        let figures = self.figure_names();
        for name in view.figures.iter().filter(|name| !figures.contains(&name.as_str())) {
            let (own, _) = split_variant(name);
            let usual = self.simulation().figure(own).filter(|_| figures.contains(&own));
            let usual = usual.ok_or_else(|| Error::unknown("figure", name, &figures))?;
            if self.simulation().figure(name).is_none() {
                let choices = |menu: &Menu| {
                    format!(
                        " Its {} is one of {}.",
                        menu.label,
                        Vec::from_iter(menu.options.iter().map(|(argument, _)| argument.as_str())).join(", ")
                    )
                };
                let choices: String = usual.menus.iter().map(choices).collect();
                return Err(Error::input(format!(
                    "the figure {own} has no variant \"{}\".{choices}",
                    excerpt(name)
                )));
            }
        }
        Ok(())
    }

    /// A `view` that has been [checked](Self::check_view), with the scene's page unless it names one.
    pub(crate) fn completed(&self, view: &View) -> Result<View> {
        self.check_view(view)?;
        Ok(View { page: view.page.clone().or_else(|| self.scene.page.clone()), ..view.clone() })
    }

    /// The name of what a `view` shows as this `figure`. An edit may have removed what a chosen variant names.
    pub(crate) fn variant_of<'a>(&self, figure: &'a str, view: &'a View) -> &'a str {
        let chosen = view.variants.get(figure).filter(|variant| self.simulation().figure(variant).is_some());
        chosen.map_or(figure, String::as_str)
    }

    /// The slow work that the readouts and the figures in view wait for.
    pub(crate) fn pending_work(&self, view: &View) -> Vec<Work> {
        let page = view.page_in(&self.simulation().pages());
        self.simulation()
            .pending_work(&page.names().map(|name| self.variant_of(name, view)).collect::<Vec<_>>())
    }

    /// A complete snapshot: any slow work is finished first.
    pub(crate) fn snapshot(&self, view: &View) -> Result<Snapshot> {
        // Work for an earlier state may have to end before that for this one begins.
        while let pending @ [_, ..] = &self.pending_work(view)[..] {
            self.finish(pending.to_vec())?;
        }
        Ok(self.glance(view))
    }

    /// A snapshot that does not wait: what slow work has not yet delivered is missing from it.
    pub(crate) fn glance(&self, view: &View) -> Snapshot {
        let simulation = self.simulation();
        let pages = simulation.pages();
        let page = view.page_in(&pages);
        // Asked first, so that work which ends during the glance does not pass as shown.
        let readings_are_pending = simulation.readouts_are_pending();

        let place = |(name, cell): (&str, _)| {
            Some(PlacedFigure {
                name: name.to_owned(),
                cell,
                figure: simulation.figure(self.variant_of(name, view))?,
            })
        };
        let title =
            |name: &str| simulation.figure(name).map_or_else(|| name.to_owned(), |figure| figure.title);
        let outline = |page: &Page| PageOutline {
            title: page.title.to_owned(),
            figures: page.names().map(str::to_owned).collect(),
            figure_titles: page.names().filter(|_| view.lists_titles).map(title).collect(),
        };
        let mut figures: Vec<PlacedFigure> = page.cells.iter().copied().filter_map(place).collect();
        // Two chosen charts side by side would be tall and thin.
        if let [first, second] = &mut figures[..]
            && view.figures.len() == 2
            && [&first, &second]
                .iter()
                .all(|placed| matches!(placed.figure.frame, Frame::Chart { equal: false, .. }))
        {
            first.cell = [0.0, 0.0, 1.0, 0.5];
            second.cell = [0.0, 0.5, 1.0, 0.5];
        }
        let stage = |placed: PlacedFigure| PlacedFigure {
            figure: Figure { now: self.time(), ..view.staging.figure(&placed.name, placed.figure) },
            ..placed
        };
        let readings = simulation.readouts();
        let focus = view.focus.filter(|neuron| *neuron < simulation.neuron_count());
        Snapshot {
            title: self.scene.title.clone(),
            step: self.state.step,
            time: self.time(),
            params: PlainParams::new(self.lab(), &self.state.params),
            shown_readouts: view.readouts_among(self.lab(), &readings, page.title),
            readings: readings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect(),
            readings_are_pending,
            pages: pages.iter().map(outline).collect(),
            page: page.title.to_owned(),
            figures: figures.into_iter().map(stage).collect(),
            are_figures_chosen: !view.figures.is_empty(),
            inspection: focus.and_then(|neuron| Some((neuron, simulation.inspect(neuron)?))),
            inspected_words: focus
                .and_then(|neuron| words_for(&simulation.populations(), neuron))
                .unwrap_or_default(),
            partners: focus.map(|neuron| simulation.partners(neuron)).unwrap_or_default(),
            has_spikes: focus.is_some_and(|neuron| simulation.has_spiked(neuron).is_some()),
            spike_times: Vec::new(),
            neuron_count: simulation.neuron_count(),
            silenced: self.state.silenced.to_vec(),
            warnings: if view.staging.is_quiet {
                Vec::new()
            } else {
                self.marked_up_warnings(Spelling::Controls)
            },
            populations: simulation
                .populations()
                .0
                .iter()
                .map(|view| (view.name.clone(), view.neuron_count()))
                .collect(),
            has_failed: simulation.has_failed(),
            assumed: self.assumed(),
            has_prompts: !simulation.prompts().is_empty(),
            prompts: if view.lists_prompts { simulation.prompts() } else { Arc::default() },
            suggestions: self.suggestions(),
            table_names: simulation.table_names().into_iter().map(str::to_owned).collect(),
        }
    }

    fn suggestions(&self) -> Vec<(String, Vec<String>)> {
        let open_ended =
            self.lab().params.iter().filter(|param| matches!(param.kind, Kind::Text | Kind::Names));
        open_ended.map(|param| (param.name.to_owned(), self.simulation().suggestions(param.name))).collect()
    }
}
