//! The fit's window: an aim, the sliders that may move, and what came of it.

use std::collections::BTreeMap;
use std::rc::Rc;

use egui::{Button, ComboBox, Context, Grid, ProgressBar, Ui, vec2};

use super::Wish;
use super::columns::{ColumnChoice, ColumnList};
use crate::app::action::Action;
use crate::app::jobs::JobId;
use crate::app::panels::figure_tools::{StandaloneFigure, window};
use crate::app::panels::trial_form::{Timing, column_ui, field_ui};
use crate::app::purpose::Purpose;
use crate::app::style::{marked, named};
use crate::engine::Shown;
use crate::figure::{plain, short_number, significant};
use crate::fit::{Aim, Trial};
use crate::param::{Kind, Limits, Param};
use crate::plot::{Camera, Theme};
use crate::value::Changes;
use crate::{Error, Fit, Fitted, Result, Value};

const ANY_NUMBER: Limits = Limits { min: -1e12, max: 1e12, whole: false };

#[derive(Clone, Copy, PartialEq)]
enum AimKind {
    Target,
    Least,
    Greatest,
    Match,
}

const AIM_KINDS: [(AimKind, &str); 4] = [
    (AimKind::Target, "end at"),
    (AimKind::Least, "be least"),
    (AimKind::Greatest, "be greatest"),
    (AimKind::Match, "follow a file"),
];

/// What the window is drawn with.
pub struct Surroundings<'a> {
    pub shown: &'a Shown,
    pub file: Option<&'a ColumnList>,
    /// The progress of the window's job, while it runs.
    pub progress: Option<f64>,
    /// The column whose leverage the sliders show.
    pub levered: Option<&'a str>,
    pub theme: Theme,
}

pub struct FitWindow {
    column: String,
    kind: AimKind,
    /// The target, in the unit that the window shows the readout in.
    target: f64,
    columns: ColumnChoice,
    /// The bounds of each parameter that may move.
    free: BTreeMap<&'static str, [f64; 2]>,
    pub timing: Timing,
    pub job: Option<JobId>,
    /// The [origin](Shown::origin) of the scene that the job fits.
    pub origin: u64,
    /// The best values so far, which the sliders show while the job runs.
    pub trial: Option<Trial>,
    pub fitted: Option<Fitted>,
    /// Whether the result has yet to be scrolled into view.
    pub is_result_new: bool,
    camera: Camera,
}

/// The sliders that can be freed now.
fn sliders(shown: &Shown) -> impl Iterator<Item = (&Param, Limits)> {
    let is_tracked = |param: &Param| shown.setup.tracks().any(|track| track.param.name == param.name);
    let offered = shown
        .lab
        .params
        .iter()
        .filter(move |param| (param.applies)(&shown.params) && !param.is_index && !is_tracked(param));
    offered
        .filter_map(|param| if let Kind::Scalar(limits) = param.kind { Some((param, limits)) } else { None })
}

/// Lists the parameters' `values` to five digits, each with its `remark`.
fn values_ui(ui: &mut Ui, values: &Changes, shown: &Shown, remark: impl Fn(&str) -> String) {
    Grid::new("fitted").spacing([16.0, 3.0]).show(ui, |ui| {
        for (name, value) in values {
            ui.label(marked(&shown.params.declaration(name).map_or(name.clone(), Param::caption)));
            ui.strong(significant(value.as_number().unwrap_or_default(), 5).to_string());
            ui.label(remark(name));
            ui.end_row();
        }
    });
}

impl FitWindow {
    pub fn new(shown: &Shown) -> Self {
        let mut window = Self {
            column: String::new(),
            kind: AimKind::Target,
            target: 0.0,
            columns: ColumnChoice::default(),
            free: BTreeMap::new(),
            timing: Timing::default(),
            job: None,
            origin: shown.origin,
            trial: None,
            fitted: None,
            is_result_new: false,
            camera: Camera::default(),
        };
        let is_number = |name: &&String| shown.snapshot.reading(name).and_then(Value::as_number).is_some();
        let in_view = shown.snapshot.shown_readouts.iter().find(is_number).map(String::as_str);
        window.aim_at(in_view.unwrap_or(shown.lab.usual_column()).to_owned(), shown);
        window
    }

    /// Turns to another `column`. Its present value is the first target.
    pub fn aim_at(&mut self, column: String, shown: &Shown) {
        let readings =
            shown.snapshot.readings.iter().flat_map(|(name, value)| crate::sheet::flatten(name, value));
        let now = readings
            .filter(|(own, _)| *own == column)
            .find_map(|(_, value)| value.as_number())
            .unwrap_or(0.0);
        self.column = column;
        self.target = significant(self.factor(shown) * now, 3);
    }

    fn factor(&self, shown: &Shown) -> f64 {
        shown.lab.readout_of(&self.column).map_or(1.0, |readout| readout.shown_unit().0)
    }

    pub fn ui(&mut self, context: &Context, surroundings: &Surroundings<'_>) -> Vec<Action> {
        let Surroundings { shown, progress, .. } = *surroundings;
        let mut actions = Vec::new();
        let mut is_open = true;
        self.free.retain(|name, _| sliders(shown).any(|(param, _)| param.name == *name));
        window(context, "Fit", vec2(500.0, 440.0)).open(&mut is_open).show(context, |ui| {
            ui.add_enabled_ui(progress.is_none(), |ui| {
                let edits = [self.aim_ui(ui, surroundings, &mut actions), self.sliders_ui(ui, shown)];
                actions.extend(edits.into_iter().filter_map(Result::err).map(Action::ShowError));
                self.timing.ui(ui, shown);
            });
            actions.extend(ui.horizontal(|ui| self.run_ui(ui, surroundings)).inner);
            match self.trial.as_ref().filter(|_| progress.is_some()) {
                Some(Trial { changes, loss, runs }) => {
                    ui.label(format!("The loss is {} after {runs} runs.", short_number(*loss)));
                    values_ui(ui, changes, shown, |_| String::new());
                }
                None => _ = ui.weak(self.timing.words(shown)),
            }
            actions.extend(self.result_ui(ui, surroundings));
        });
        actions.extend((!is_open).then(|| Wish::CloseFit.into()));
        actions
    }

    fn aim_ui(
        &mut self,
        ui: &mut Ui,
        surroundings: &Surroundings<'_>,
        actions: &mut Vec<Action>,
    ) -> Result<()> {
        let Surroundings { shown, file, levered, .. } = *surroundings;
        let row = ui.horizontal(|ui| {
            let mut column = self.column.clone();
            column_ui(ui, "Readout to fit", &mut column, &shown.lab);
            if column != self.column {
                self.aim_at(column, shown);
            }
            ui.label("is to");
            let words = AIM_KINDS.iter().find(|(kind, _)| *kind == self.kind).map_or("", |(_, words)| words);
            let menu = ComboBox::from_id_salt("aim").selected_text(words).show_ui(ui, |ui| {
                AIM_KINDS
                    .iter()
                    .for_each(|(kind, words)| _ = ui.selectable_value(&mut self.kind, *kind, *words));
            });
            named(menu.response, "Aim");
            if self.kind != AimKind::Target {
                return Ok(());
            }
            let edit = field_ui(ui, "target", &mut self.target, ANY_NUMBER);
            ui.label(marked(shown.lab.readout_of(&self.column).map_or("", |readout| readout.shown_unit().1)));
            edit
        });
        if self.kind == AimKind::Match {
            actions.extend(Grid::new("course").show(ui, |ui| self.columns.rows_ui(ui, file, 1)).inner);
        }
        let mut is_levered = levered == Some(&self.column);
        if ui.checkbox(&mut is_levered, "Show how each slider moves it").changed() {
            actions.push(Wish::ShowLeverage(is_levered.then(|| self.column.clone())).into());
        }
        row.inner
    }

    /// Draws a check box for each slider, and then the bounds of those that are ticked.
    fn sliders_ui(&mut self, ui: &mut Ui, shown: &Shown) -> Result<()> {
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 14.0;
            ui.label("These may move:");
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for (param, _) in sliders(shown) {
                let bounds = self.free.remove(param.name);
                let mut is_free = bounds.is_some();
                named(
                    ui.checkbox(&mut is_free, marked(&param.caption())),
                    &format!("free {}", param.caption()),
                );
                let usual = param.span().map(|span| [*span.start(), *span.end()]);
                self.free.extend(bounds.or(usual).filter(|_| is_free).map(|bounds| (param.name, bounds)));
            }
        });
        let rows = |ui: &mut Ui| {
            let mut edit = Ok(());
            for (param, limits) in sliders(shown) {
                let Some(bounds) = self.free.get_mut(param.name) else { continue };
                ui.label(marked(&param.caption()));
                for (word, bound) in ["from", "to"].into_iter().zip(bounds) {
                    ui.label(word);
                    edit = edit.and(field_ui(ui, &format!("{}: {word}", plain(&param.label)), bound, limits));
                }
                ui.end_row();
            }
            edit
        };
        Grid::new("bounds").show(ui, rows).inner
    }

    fn run_ui(&self, ui: &mut Ui, surroundings: &Surroundings<'_>) -> Option<Action> {
        let Surroundings { shown, file, progress, .. } = *surroundings;
        // Cancel has a place of its own, so that a double click does not reach it.
        let is_started = ui.add_enabled(progress.is_none(), Button::new("Run the fit")).clicked();
        let Some(progress) = progress else {
            return is_started.then(|| {
                self.fit(shown, file).map_or_else(Action::ShowError, |fit| Wish::RunFit(Box::new(fit)).into())
            });
        };
        let is_cancelled = ui.button("Cancel the fit").clicked();
        named(ui.add(ProgressBar::new(progress as f32)), "Progress of the fit");
        self.job.filter(|_| is_cancelled).map(Action::CancelJob)
    }

    fn fit(&self, shown: &Shown, file: Option<&ColumnList>) -> Result<Fit> {
        if self.free.is_empty() {
            return Err(Error::input("Tick the sliders that may move."));
        }
        let column = self.column.clone();
        let aim = match self.kind {
            AimKind::Target => Aim::Target(column, self.target / self.factor(shown)),
            AimKind::Least => Aim::Least(column),
            AimKind::Greatest => Aim::Greatest(column),
            AimKind::Match => Aim::Match(
                column,
                self.columns
                    .in_file(file)
                    .ok_or_else(|| Error::input("Choose a file and its column."))?
                    .into(),
            ),
        };
        let fit = Fit::new(self.timing.scene(shown)?).aim(aim);
        Ok(self.free.iter().fold(fit, |fit, (name, [from, to])| fit.free(name, *from, *to)))
    }

    fn result_ui(&mut self, ui: &mut Ui, surroundings: &Surroundings<'_>) -> Option<Action> {
        let Surroundings { shown, theme, .. } = *surroundings;
        let fitted = self.fitted.as_ref()?;
        let start = ui.separator().rect;
        values_ui(ui, &fitted.params, shown, |name| fitted.interval_words(name));
        fitted.warnings.iter().for_each(|warning| _ = ui.colored_label(ui.visuals().warn_fg_color, warning));
        ui.label(fitted.account().join(" "));
        if std::mem::take(&mut self.is_result_new) {
            // The values and their warnings come into view, and a course's chart below them.
            let words = start.with_max_y(ui.cursor().top());
            ui.scroll_to_rect(words, fitted.courses.first().map(|_| egui::Align::TOP));
        }
        let course = fitted.courses.first()?;
        let mut action = ui
            .button("Export the residuals…")
            .clicked()
            .then(|| Action::AskForPath(Purpose::Sheet("residuals", Rc::new(fitted.residuals()))));
        let (_, room) = ui.allocate_space(vec2(ui.available_width(), 340.0));
        let (upper, lower) = room.split_top_bottom_at_fraction(0.56);
        let [both, residuals] = course.figures(shown.lab.readout_of(&course.readout).ok()?);
        for (name, figure, rect) in
            [("fit", &both, upper), ("residuals", &residuals, lower.with_min_y(lower.top() + 4.0))]
        {
            let camera = if name == "fit" { &mut self.camera } else { &mut Camera::default() };
            action = action.or(StandaloneFigure { name, figure, camera, theme }.ui(ui, rect).1);
        }
        action
    }
}
