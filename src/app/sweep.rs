//! The sweep window: a readout over one or two parameters, filling in beside the live simulation.

use std::sync::mpsc::{self, Receiver};

use egui::{ComboBox, Context, Grid, ProgressBar, Ui, vec2};

use super::App;
use super::controls::number_field;
use super::findings::window;
use super::jobs::{ending, spare_threads};
use super::style::{marked, named};
use crate::engine::Status;
use crate::experiment::sweep::{Dimension, Outcome, Sweep, Tally};
use crate::labs::Lab;
use crate::param::{Kind, Limits, Param, Params};
use crate::plot::Camera;
use crate::{Result, Task, Value};

const POINTS: Limits = Limits { min: 2.0, max: 100.0, whole: true };
const SEEDS: Limits = Limits { min: 1.0, max: 100.0, whole: true };

/// One parameter's row in the form.
#[derive(Clone, Copy)]
struct Range {
    param: &'static Param,
    ends: [f64; 2],
    points: f64,
}

impl Range {
    fn of(param: &'static Param) -> Self {
        let limits = param.kind.limits().map_or(0.0..=1.0, |limits| limits.min..=limits.max);
        let span = param.slider.clone().unwrap_or(limits);
        Self { param, ends: [*span.start(), *span.end()], points: 10.0 }
    }

    fn dimension(self) -> Result<Dimension> {
        match self.param.kind {
            Kind::Choice(choices) => {
                Dimension::list(self.param, choices.iter().map(|choice| Value::from(*choice)))
            }
            Kind::Flag => Dimension::list(self.param, [false, true].map(Value::Flag)),
            _ => Dimension::range(
                self.param,
                self.ends,
                self.points as usize,
                self.param.logarithmic && self.ends.iter().all(|end| *end > 0.0),
            ),
        }
    }
}

struct Progress {
    tally: Tally,
    task: Task,
    outcomes: Receiver<(usize, Outcome)>,
}

impl Progress {
    fn is_running(&self) -> bool {
        self.task.check().is_ok() && self.task.progress() < 1.0
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.task.cancel();
    }
}

pub struct SweepWindow {
    pub lab: &'static Lab,
    ranges: [Option<Range>; 2],
    column: &'static str,
    seeds: f64,
    progress: Option<Progress>,
}

fn can_be_swept(params: &Params) -> impl Iterator<Item = &'static Param> {
    let declared = params.iter().map(|(param, _)| param);
    declared.filter(|param| {
        (param.applies)(params) && matches!(param.kind, Kind::Scalar(_) | Kind::Choice(_) | Kind::Flag)
    })
}

/// Edits a number of the form, and gives the message for one that is not allowed.
fn field_ui(ui: &mut Ui, name: &str, number: &mut f64, limits: Limits) -> Result<()> {
    let per_point = if limits.whole { 0.1 } else { 0.01 * number.abs().max(0.1) };
    if let Some(value) = number_field(ui, name, *number, limits, per_point, "") {
        *number = Kind::Scalar(limits).accept(name, &value)?.as_number().unwrap_or(*number);
    }
    Ok(())
}

fn range_ui(
    ui: &mut Ui,
    name: &str,
    range: &mut Option<Range>,
    is_optional: bool,
    params: &Params,
) -> Result<()> {
    ui.label(name);
    let chosen = range.map_or("none".to_owned(), |range| range.param.caption());
    let menu = ComboBox::from_id_salt(name)
        .selected_text(marked(&chosen))
        .width(190.0)
        .height(420.0)
        .show_ui(ui, |ui| {
            if is_optional && ui.selectable_label(range.is_none(), "none").clicked() {
                *range = None;
            }
            for param in can_be_swept(params) {
                if ui.selectable_label(param.caption() == chosen, marked(&param.caption())).clicked() {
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
        ui.label(word);
        field_ui(ui, &format!("{name}: {word}"), number, limits)
    })
}

impl App {
    pub(super) fn open_sweep(&mut self) {
        let (Some(status), None) = (self.engine.status(), &self.sweep) else { return };
        let (lab, params) = (status.snapshot.lab, &status.snapshot.params);
        let first = can_be_swept(params).find(|param| matches!(param.kind, Kind::Scalar(_)));
        let is_error = |column: &&str| ["error", "mse"].iter().any(|word| column.contains(word));
        let column = lab.columns().find(is_error).or(lab.columns().next()).unwrap_or_default();
        self.sweep = Some(SweepWindow {
            lab,
            ranges: [first.map(Range::of), None],
            column,
            seeds: 1.0,
            progress: None,
        });
    }

    /// Each run has the present values, held still, and goes on until it has settled.
    fn start_sweep(&mut self, form: &SweepWindow, status: &Status) -> Result<Progress> {
        let scene = crate::Scene { params: status.snapshot.params.clone(), ..crate::Scene::of(form.lab) }
            .with_seed(status.setup.seed);
        let dimensions =
            form.ranges.iter().flatten().map(|range| range.dimension()).collect::<Result<_>>()?;
        let sweep = Sweep::new(scene, dimensions, form.seeds as usize)?;
        let ((sender, outcomes), tally, threads) =
            (mpsc::channel(), Tally::new(sweep.clone()), spare_threads());
        let task = self.start_job("", move |task| {
            let runs: Vec<usize> = (0..sweep.run_count()).collect();
            sweep.execute(&runs, threads, task, |run, outcome| {
                sender.send((run, outcome)).map_err(|_| crate::Error::Cancelled)
            })?;
            ending(|_, _| {})
        });
        Ok(Progress { tally, task, outcomes })
    }

    fn sweep_form_ui(&mut self, ui: &mut Ui, form: &mut SweepWindow, status: &Status) -> Result<()> {
        let grid = Grid::new("sweep form").show(ui, |ui| {
            for (index, (name, range)) in ["Vary", "And vary"].into_iter().zip(&mut form.ranges).enumerate() {
                range_ui(ui, name, range, index > 0, &status.snapshot.params)?;
                ui.end_row();
            }
            ui.label("Measure");
            let menu = ComboBox::from_id_salt("readout")
                .selected_text(form.column)
                .width(190.0)
                .height(420.0)
                .show_ui(ui, |ui| {
                    for readout in &form.lab.readouts {
                        for column in &readout.columns {
                            ui.selectable_value(&mut form.column, column, column)
                                .on_hover_text(marked(readout.help));
                        }
                    }
                });
            named(menu.response, "Measure");
            ui.label("seeds");
            field_ui(ui, "number of seeds", &mut form.seeds, SEEDS)
        });
        let row = ui.horizontal(|ui| {
            match form.progress.as_ref().filter(|progress| progress.is_running()) {
                Some(progress) => {
                    if ui.button("Cancel the sweep").clicked() {
                        progress.task.cancel();
                    }
                    named(
                        ui.add(ProgressBar::new(progress.task.progress() as f32).show_percentage()),
                        "Progress of the sweep",
                    );
                }
                None if ui.button("Run the sweep").clicked() => {
                    form.progress = Some(self.start_sweep(form, status)?)
                }
                None => drop(
                    ui.weak("Each run holds the other values as they are now. Click a point to load it."),
                ),
            }
            Ok(())
        });
        grid.inner.and(row.inner)
    }

    pub(super) fn sweep_ui(&mut self, context: &Context, status: &Status) {
        let Some(mut form) = self.sweep.take() else { return };
        let mut is_open = true;
        window(context, "Sweep", vec2(620.0, 480.0)).open(&mut is_open).show(context, |ui| {
            if let Err(error) = self.sweep_form_ui(ui, &mut form, status) {
                self.complain(&error);
            }
            let Some(Progress { tally, outcomes, .. }) = &mut form.progress else { return };
            outcomes.try_iter().for_each(|(run, outcome)| tally.add(run, outcome));
            if let Some(error) = &tally.last_error {
                ui.colored_label(
                    ui.visuals().error_fg_color,
                    format!("{} runs failed. The last: {error}", tally.failures),
                );
            }
            let (_, rect) = ui.allocate_space(ui.available_size().max(vec2(300.0, 320.0)));
            let Some(figure) = tally.figure(form.column) else { return };
            if let Some(place) =
                self.exhibit_ui(ui, rect, "sweep".to_owned(), &figure, &mut Camera::default()).clicked
            {
                match tally.sweep.scene.params.with(&tally.changes_near(place)) {
                    Ok(params) => self.change(params.changes_from(&status.snapshot.params)),
                    Err(error) => self.complain(&error),
                }
            }
        });
        self.sweep = is_open.then_some(form);
    }
}
