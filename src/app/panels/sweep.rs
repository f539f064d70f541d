//! The sweep window: a readout over one or two parameters, filling in beside the live simulation.

use egui::{Button, ComboBox, Context, Grid, ProgressBar, Ui, vec2};

use super::figure_tools::{StandaloneFigure, window};
use super::screen::Screen;
use super::trial_form::{Timing, column_ui, field_ui};
use crate::app::action::{Action, Closable};
use crate::app::jobs::JobId;
use crate::app::style::{marked, named};
use crate::engine::Shown;
use crate::experiment::sweep::{Dimension, Outcome, Sweep, Tally};
use crate::figure::variant_name;
use crate::labs::LESION_FRACTION;
use crate::labs::circuit::{PHASE_DIAGRAM, PHASES_PAGE};
use crate::param::{Kind, Limits, Param, Params};
use crate::plot::{Camera, Theme};
use crate::{Result, Value};

const POINTS: Limits = Limits { min: 2.0, max: 100.0, whole: true };
const SEEDS: Limits = Limits { min: 1.0, max: 100.0, whole: true };

/// One parameter's row in the form.
#[derive(Clone)]
struct Range {
    param: Param,
    ends: [f64; 2],
    points: f64,
}

impl Range {
    fn of(param: &Param) -> Self {
        let span = param.span().unwrap_or(0.0..=1.0);
        Self { param: param.clone(), ends: [*span.start(), *span.end()], points: 10.0 }
    }

    fn dimension(&self) -> Result<Dimension> {
        match &self.param.kind {
            Kind::Choice(choices) => {
                Dimension::list(&self.param, choices.iter().map(|choice| Value::from(*choice)))
            }
            Kind::Flag => Dimension::list(&self.param, [false, true].map(Value::Flag)),
            _ => Dimension::range(
                &self.param,
                self.ends,
                self.points as usize,
                self.param.logarithmic && self.ends.iter().all(|end| *end > 0.0),
            ),
        }
    }
}

pub struct SweepWindow {
    ranges: [Option<Range>; 2],
    column: String,
    seeds: f64,
    timing: Timing,
    camera: Camera,
    /// The last sweep that was started: its job, and its outcomes so far.
    results: Option<(JobId, Tally)>,
}

fn can_be_swept(params: &Params) -> impl Iterator<Item = &Param> {
    let declared = params.iter().map(|(param, _)| param);
    declared.filter(|param| {
        (param.applies)(params) && matches!(param.kind, Kind::Scalar(_) | Kind::Choice(_) | Kind::Flag)
    })
}

fn range_ui(
    ui: &mut Ui,
    name: &str,
    range: &mut Option<Range>,
    is_optional: bool,
    params: &Params,
) -> Result<()> {
    ui.label(name);
    let chosen_name = range.as_ref().map(|range| range.param.name);
    let chosen = range.as_ref().map_or("none".to_owned(), |range| range.param.caption());
    let menu = ComboBox::from_id_salt(name)
        .selected_text(marked(&chosen))
        .width(190.0)
        .height(420.0)
        .show_ui(ui, |ui| {
            if is_optional && ui.selectable_label(range.is_none(), "none").clicked() {
                *range = None;
            }
            for param in can_be_swept(params) {
                let is_chosen = chosen_name == Some(param.name);
                if ui.selectable_label(is_chosen, marked(&param.caption())).clicked() {
                    *range = Some(Range::of(param));
                }
            }
        });
    named(menu.response, name);
    let Some(Range { param: Param { kind: Kind::Scalar(limits), .. }, ends: [from, to], points }) = range
    else {
        return Ok(());
    };
    let fields = [("from", from, *limits), ("to", to, *limits), ("points", points, POINTS)];
    fields.into_iter().try_for_each(|(word, number, limits)| {
        end_row_if_narrow(ui);
        ui.label(word);
        field_ui(ui, &format!("{name}: {word}"), number, limits)
    })
}

/// Gives the form's next field a row of its own, unless the screen is wide.
fn end_row_if_narrow(ui: &mut Ui) {
    if Screen::of(ui.ctx()) != Screen::Wide {
        ui.end_row();
    }
}

impl SweepWindow {
    pub fn new(shown: &Shown) -> Self {
        let first = can_be_swept(&shown.params).find(|param| matches!(param.kind, Kind::Scalar(_)));
        Self {
            ranges: [first.map(Range::of), None],
            column: shown.lab.usual_column().to_owned(),
            seeds: 1.0,
            timing: Timing::default(),
            camera: Camera::default(),
            results: None,
        }
    }

    pub fn job(&self) -> Option<JobId> {
        self.results.as_ref().map(|(job, _)| *job)
    }

    /// Makes room for the outcomes of a `sweep`, which this `job` runs.
    pub fn begin(&mut self, job: JobId, sweep: Sweep) {
        self.results = Some((job, Tally::new(sweep)));
    }

    /// Adds the outcome of one `run` of the window's [`job`](Self::job).
    pub fn add(&mut self, run: usize, outcome: Outcome) {
        if let Some((_, tally)) = &mut self.results {
            tally.add(run, outcome);
        }
    }

    /// Draws the window. `progress` is that of the window's [`job`](Self::job), while it runs.
    pub fn ui(
        &mut self,
        context: &Context,
        shown: &Shown,
        progress: Option<f64>,
        theme: Theme,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        let mut is_open = true;
        self.keep_up_with(shown);
        window(context, "Sweep", vec2(620.0, 480.0)).open(&mut is_open).show(context, |ui| {
            let form = Grid::new("sweep form").show(ui, |ui| self.form_ui(ui, shown));
            actions.extend(form.inner.err().map(Action::ShowError));
            self.timing.ui(ui, shown);
            actions.extend(ui.horizontal_wrapped(|ui| self.run_ui(ui, shown, progress)).inner);
            actions.extend(self.figure_ui(ui, &shown.params, progress.is_some(), theme));
        });
        actions.extend((!is_open).then_some(Action::Close(Closable::Sweep)));
        actions
    }

    /// Drops from the form what no longer applies, or what the lab has lost by an edit of its definition.
    fn keep_up_with(&mut self, shown: &Shown) {
        let is_outdated = |range: &mut Range| {
            !can_be_swept(&shown.params)
                .any(|param| param.name == range.param.name && param.kind == range.param.kind)
        };
        if self.ranges[0].take_if(is_outdated).is_some() {
            self.ranges[0] = Self::new(shown).ranges[0].take();
        }
        self.ranges[1].take_if(is_outdated);
        if shown.lab.columns().all(|column| column != self.column) {
            self.column = Self::new(shown).column;
        }
    }

    fn form_ui(&mut self, ui: &mut Ui, shown: &Shown) -> Result<()> {
        let Shown { lab, params, .. } = shown;
        for (index, name) in ["Vary", "And vary"].into_iter().enumerate() {
            range_ui(ui, name, &mut self.ranges[index], index > 0, params)?;
            ui.end_row();
        }
        ui.label("Measure");
        column_ui(ui, "Measure", &mut self.column, lab);
        end_row_if_narrow(ui);
        ui.label("seeds");
        field_ui(ui, "number of seeds", &mut self.seeds, SEEDS)
    }

    fn run_ui(&self, ui: &mut Ui, shown: &Shown, progress: Option<f64>) -> Option<Action> {
        // Cancel has a place of its own, so that a double click does not reach it.
        let is_started = ui.add_enabled(progress.is_none(), Button::new("Run the sweep")).clicked();
        if let Some(progress) = progress {
            let is_cancelled = ui.button("Cancel the sweep").clicked();
            named(ui.add(ProgressBar::new(progress as f32).show_percentage()), "Progress of the sweep");
            return self.job().filter(|_| is_cancelled).map(Action::CancelJob);
        }
        let phases =
            self.phase_diagram(shown).filter(|_| ui.button("Colour by what each run ends as").clicked());
        ui.weak(format!("{} Click a point to load it.", self.timing.words(shown)));
        is_started
            .then(|| self.sweep(shown).map(Box::new).map_or_else(Action::ShowError, Action::RunSweep))
            .or(phases.map(Action::ShowPhases))
    }

    /// The name of the phase diagram over the form's two ranges, if they are of a circuit's knobs.
    fn phase_diagram(&self, shown: &Shown) -> Option<String> {
        let argument = |range: &Option<Range>| {
            let Range { param, ends: [from, to], .. } =
                range.as_ref().filter(|range| range.param.name != LESION_FRACTION.name())?;
            (from != to).then(|| (param.name, format!("{}={from}..{to}", param.name)))
        };
        let [(x_name, x), (y_name, y)] = [argument(&self.ranges[0])?, argument(&self.ranges[1])?];
        let has_page = shown.snapshot.pages.iter().any(|page| page.title == PHASES_PAGE);
        (has_page && x_name != y_name).then(|| variant_name(PHASE_DIAGRAM, [x.as_str(), y.as_str()]))
    }

    /// The sweep that the form describes.
    pub fn sweep(&self, shown: &Shown) -> Result<Sweep> {
        let dimensions = self.ranges.iter().flatten().map(Range::dimension).collect::<Result<_>>()?;
        Sweep::new(self.timing.scene(shown)?, dimensions, self.seeds as usize)
    }

    fn figure_ui(&mut self, ui: &mut Ui, params: &Params, is_running: bool, theme: Theme) -> Option<Action> {
        let (_, tally) = self.results.as_ref()?;
        if !is_running && tally.ended < tally.sweep.run_count() {
            ui.label(format!("Stopped after {} of {} runs.", tally.ended, tally.sweep.run_count()));
        }
        if let Some(warning) = &tally.last_warning {
            ui.colored_label(ui.visuals().warn_fg_color, format!("The last warning: {warning}"));
        }
        if let Some(error) = &tally.last_error {
            let text = format!("{} runs failed. The last: {error}", tally.failures);
            ui.colored_label(ui.visuals().error_fg_color, text);
        }
        let (_, rect) = ui.allocate_space(ui.available_size().max(vec2(300.0, 320.0)));
        let figure = &tally.figure(&self.column).ok()?;
        let standalone = StandaloneFigure { name: "sweep", figure, camera: &mut self.camera, theme };
        let (clicked, export) = standalone.ui(ui, rect);
        let load = |place| match tally.sweep.scene.params.with(&tally.changes_near(place)) {
            // The other values of such a sweep are only those that it started with.
            Ok(_) if !tally.sweep.scene.cues.is_empty() || !tally.sweep.scene.movers.is_empty() => {
                Action::Change(tally.changes_near(place))
            }
            Ok(point) => Action::Change(point.changes_from(params)),
            Err(error) => Action::ShowError(error),
        };
        export.or(clicked.map(load))
    }
}
