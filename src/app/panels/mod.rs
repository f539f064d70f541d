//! The panels, and where each goes. A panel changes only its own state, and returns actions for the rest.

mod banners;
mod canvas;
mod chooser;
mod controls;
mod course;
mod desk;
mod dialog;
mod editor;
mod faults;
mod figure_tools;
mod findings;
mod gallery;
mod ghost;
mod gradebook;
mod guide;
mod help;
mod inspector;
mod menu;
mod notices;
mod quit_dialog;
mod research;
mod screen;
mod shortcuts;
mod sides;
mod student_dialog;
mod sweep;
mod transport;
mod trial_form;
mod walkthrough;
mod welcome;

use std::collections::BTreeMap;
use std::rc::Rc;

use egui::{CentralPanel, Context, Frame, Key, Margin, Panel, Ui};

pub use chooser::presented_controls;
pub use course::Course;
pub use desk::Tool;
pub use dialog::Dialog;
pub use faults::FaultsWindow;
pub use findings::FindingsWindow;
pub use gallery::{Gallery, Pictures};
pub use ghost::{Ghost, changed_settings};
pub use gradebook::GradebookWindow;
pub use quit_dialog::QuitDialog;
pub use research::{ColumnList, FitWindow, Leverage, RecordWindow, Research, TrackWindow, Wish};
pub use student_dialog::StudentDialog;
pub use sweep::SweepWindow;
pub use trial_form::Timing;

use self::chooser::Chooser;
use self::desk::Desk;
use self::help::Help;
use self::menu::Menus;
use self::notices::{BackgroundStatus, Notices};
use self::screen::Screen;
use self::sides::Sides;
use self::transport::Transport;
use self::walkthrough::Walkthrough;
use super::action::Action;
use super::jobs::Jobs;
use super::link::Embedding;
use super::notebook::Notebook;
use super::provenance::Provenance;
use super::storage::{EarlierScene, Preferences};
use super::workbench::Workbench;
use crate::engine::{Shown, View};
use crate::labs::{Lab, POKE_GRIP, Prompt};
use crate::param::{Param, Params};
use crate::platform::clock;
use crate::plot::{GAP, Theme};

const CONTROLS_WIDTH: f32 = 240.0;

/// The panels that have a state.
#[derive(Default)]
pub struct Panels {
    pub desk: Desk,
    pub notices: Notices,
    pub banners: banners::Banners,
    pub ghost: Option<Rc<Ghost>>,
    pub course: Option<Course>,
    pub walkthrough: Option<Walkthrough>,
    pub notebook: Notebook,
    pub dialog: Option<Dialog>,
    pub editor: editor::Editor,
    /// The sweep of each lab that has one, by the lab's name. Only the present lab's is shown.
    pub sweeps: BTreeMap<&'static str, SweepWindow>,
    pub research: Research,
    pub gradebook: Option<GradebookWindow>,
    pub faults: Option<FaultsWindow>,
    pub student_dialog: Option<StudentDialog>,
    pub findings: Option<FindingsWindow>,
    pub quit_dialog: Option<QuitDialog>,
    pub gallery: Option<Gallery>,
    /// The gallery's pictures, or `None` until it is first opened.
    pub pictures: Option<Pictures>,
    pub earlier_scenes: Vec<EarlierScene>,
    /// Whether a control had the keyboard in the last frame. Escape takes that away before any panel sees the key.
    had_focus: bool,
    pub shows_help: bool,
    pub shows_chooser: bool,
    pub shows_welcome: bool,
    pub presenting: bool,
    /// What to show if the window is embedded in another page.
    pub embedding: Option<Embedding>,
    /// Whether the user has folded the left and the right panel away.
    pub folded: [bool; 2],
}

fn paper(theme: Theme, vertical_margin: i8) -> Frame {
    Frame::new().fill(theme.paper()).inner_margin(Margin::symmetric(10, vertical_margin))
}

impl Panels {
    /// What the engine should draw, while it shows this `lab`.
    pub fn view(&self, lab: Option<&Lab>, preferences: &Preferences) -> View {
        let staging = self.course.as_ref().map(|course| course.staging(&self.notebook)).unwrap_or_default();
        View {
            lists_titles: self.shows_chooser,
            lists_prompts: self.walkthrough.is_some(),
            staging,
            ..self.desk.view(self.chosen_figures(lab, preferences))
        }
    }

    /// The only figures to show, in a lesson or a presentation.
    fn chosen_figures<'a>(&'a self, lab: Option<&Lab>, preferences: &'a Preferences) -> &'a [String] {
        if let Some(course) = &self.course {
            return &course.script().figures;
        }
        if let Some(embedding) = &self.embedding {
            return &embedding.figures;
        }
        let presented = lab.filter(|_| self.presenting).and_then(|lab| preferences.presented.get(lab.name));
        presented.map_or(&[], |presented| &presented.figures)
    }

    /// Whether the window has no menus and at most one side panel, as in a presentation or an embedded view.
    fn is_bare(&self) -> bool {
        self.presenting || self.embedding.is_some()
    }

    /// Starts the walkthrough of a data file, unless that would interrupt a lesson, a presentation or an embedded view.
    pub fn begin_walkthrough(&mut self) {
        if self.course.is_none() && !self.is_bare() {
            self.walkthrough = Some(Walkthrough::default());
            self.folded = [false; 2];
            self.desk.page = None;
        }
    }

    fn prompt<'a>(&self, shown: &'a Shown) -> Option<&'a Prompt> {
        self.walkthrough.as_ref().filter(|_| !self.presenting)?.prompt(&shown.snapshot.prompts)
    }

    /// The only controls to show, in a lesson, a walkthrough or a presentation.
    fn chosen_controls<'a>(
        &self,
        shown: &Shown,
        params: &'a Params,
        preferences: &Preferences,
    ) -> Option<Vec<&'a Param>> {
        if let Some(course) = &self.course {
            return Some(course.step().controls_among(params));
        }
        let names = self.prompt(shown).map(|prompt| &prompt.params);
        if let Some(names) =
            names.or(self.embedding.as_ref().and_then(|embedding| embedding.controls.as_ref()))
        {
            return Some(names.iter().filter_map(|name| params.declaration(name).ok()).collect());
        }
        self.is_bare().then(|| {
            presented_controls(params, preferences.presented.get(shown.lab.name), &shown.snapshot.page)
        })
    }

    /// Whether a circuit may be edited. In a lesson that is for the step to say.
    pub fn may_edit(&self) -> bool {
        self.course
            .as_ref()
            .is_none_or(|course| course.script().is_editable && !course.is_locked(&self.notebook))
    }

    fn may_poke(&self, lab: &Lab) -> bool {
        let is_allowed = |course: &Course| course.staging(&self.notebook).allows(POKE_GRIP);
        lab.grips.contains(&POKE_GRIP) && self.course.as_ref().is_none_or(is_allowed)
    }

    fn shows_editor(&self) -> bool {
        self.editor.is_open && !self.is_bare()
    }

    /// Keeps up with what is `shown`, which is still the last scene while the next one `is_loading`.
    pub fn follow(&mut self, shown: &Shown, is_loading: bool, is_pressing: bool) {
        self.desk.selected.take_if(|neuron| *neuron >= shown.snapshot.neuron_count);
        if is_loading {
            return;
        }
        self.ghost.take_if(|ghost| ghost.lab.name != shown.lab.name);
        self.desk.record(shown);
        // A goal is not checked in the middle of a stroke of the brush.
        let is_painting = self.desk.tool == Some(Tool::Brush) && is_pressing;
        if let Some(course) = self.course.as_mut().filter(|_| !is_painting) {
            course.watch(shown, &mut self.notebook);
        }
    }

    /// The actions of the keys that no panel is waiting for.
    pub fn read_keys(&self, context: &Context) -> Vec<Action> {
        let is_asking = self.dialog.is_some() || self.quit_dialog.is_some() || self.student_dialog.is_some();
        if is_asking || self.gallery.is_some() {
            return Vec::new();
        }
        let mut actions = shortcuts::pressed(context);
        if self.embedding.is_some() {
            actions
                .retain(|action| matches!(action, Action::Shortcut(shortcut) if shortcut.keeps_the_view()));
        }
        let is_covered =
            self.had_focus || self.shows_help || self.shows_chooser || egui::Popup::is_any_open(context);
        if !is_covered && context.input(|input| input.key_pressed(Key::Escape)) {
            actions.push(Action::BackOut);
        }
        actions
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        bench: &Workbench,
        jobs: &Jobs,
        preferences: &Preferences,
        provenance: &Provenance,
    ) -> Vec<Action> {
        let desk = Frame::new().fill(preferences.theme.desk()).inner_margin(GAP);
        let central = CentralPanel::default().frame(desk);
        let background = BackgroundStatus::of(&bench.engine, jobs);
        let Some((shown, params)) = bench.engine.shown().zip(bench.engine.params()) else {
            return central.show(ui, |ui| self.notices.ui(ui, &background)).inner;
        };
        let trial = self.research.fit.as_ref().and_then(|fit| fit.trial.as_ref());
        let params = trial.and_then(|trial| params.with(&trial.changes).ok()).unwrap_or(params);
        let mut actions = Vec::new();
        let bar = paper(preferences.theme, 5);
        let screen = Screen::of(ui.ctx());
        if !self.is_bare() {
            let menus = Menus {
                shown: &shown,
                preferences,
                earlier_scenes: &self.earlier_scenes,
                notebook: &self.notebook,
                provenance,
                screen,
            };
            actions.extend(Panel::top("menu").frame(bar).show(ui, |ui| menus.ui(ui)).inner);
        }
        let sides = Sides::of(self, ui.ctx(), &shown, &params, preferences);
        let transport =
            Transport { shown: &shown, presenting: self.presenting, screen, sides: sides.openness() };
        actions.extend(Panel::bottom("transport").frame(bar).show(ui, |ui| transport.ui(ui)).inner);
        let layout = sides.layout;
        if self.shows_editor() {
            let room = ui.available_size();
            let panel = match screen {
                Screen::Upright => Panel::bottom("editor under").resizable(false).exact_size(0.5 * room.y),
                _ => Panel::right("editor")
                    .size_range(180.0..=(0.6 * room.x).max(180.0))
                    .default_size((0.33 * room.x).clamp(340.0, 560.0)),
            };
            let text = |ui: &mut Ui| self.editor.ui(ui, &shown.setup, preferences.theme, clock::now());
            actions.extend(panel.frame(paper(preferences.theme, 8)).show(ui, text).inner);
        }
        actions.extend(sides.ui(ui, self));
        if self.shows_welcome && !self.is_bare() {
            actions.extend(Panel::top("welcome").frame(bar).show(ui, welcome::ui).inner);
        }
        let is_in_lesson = self.course.is_some();
        if self.banners.has_any(is_in_lesson) && !self.is_bare() {
            actions.extend(
                Panel::top("banners").frame(bar).show(ui, |ui| self.banners.ui(ui, is_in_lesson)).inner,
            );
        }
        let ghost = self.ghost.as_deref().filter(|ghost| ghost.lab.name == shown.lab.name);
        let circuit =
            bench.latest().filter(|(lab, _)| lab.definition.is_some()).map(|(lab, params)| canvas::Subject {
                lab,
                params,
                scene: &shown.setup,
                may_edit: self.may_edit() && self.embedding.is_none(),
                may_poke: layout.may_poke,
            });
        let middle = central.show(ui, |ui| self.desk.ui(ui, &shown, ghost, layout, circuit.as_ref()));
        actions.extend(middle.inner);
        actions.extend(self.notices.float_over(ui.ctx(), middle.response.rect, &background));
        actions.extend(self.windows_ui(ui.ctx(), &shown, jobs, preferences));
        // egui lets a text field keep the arrow keys only from its second frame on. Before, one would move the focus out, and
        // the letters that follow would be taken as shortcuts.
        let arrows = [Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];
        if ui.ctx().text_edit_focused()
            && arrows.into_iter().any(|key| ui.input(|input| input.key_pressed(key)))
        {
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        self.had_focus = ui.memory(|memory| memory.focused().is_some());
        actions
    }

    /// Draws the windows and dialogs that float over the panels.
    fn windows_ui(
        &mut self,
        context: &Context,
        shown: &Shown,
        jobs: &Jobs,
        preferences: &Preferences,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(sweep) = self.sweeps.get_mut(shown.lab.name) {
            let progress = sweep.job().and_then(|id| jobs.progress(id));
            actions.extend(sweep.ui(context, shown, progress, preferences.theme));
        }
        actions.extend(self.research.ui(context, shown, jobs, preferences.theme));
        if let Some(findings) = &mut self.findings {
            actions.extend(findings.ui(context, preferences.theme));
        }
        actions.extend(self.gradebook.iter().flat_map(|gradebook| gradebook.ui(context, preferences.theme)));
        actions.extend(self.faults.as_ref().and_then(|faults| faults.ui(context)));
        // It waits behind the dialog for the hand-in that it has offered.
        if let Some(dialog) = self.student_dialog.as_ref().filter(|_| self.dialog.is_none()) {
            actions.extend(dialog.ui(context, self.notebook.portfolio(), !jobs.outputs().is_empty()));
        }
        actions.extend(self.dialog.as_mut().and_then(|dialog| dialog.ui(context)));
        actions.extend(self.quit_dialog.as_ref().and_then(|quit_dialog| quit_dialog.ui(context)));
        if let Some((gallery, pictures)) = self.gallery.as_mut().zip(self.pictures.as_ref()) {
            actions.extend(gallery.ui(context, pictures, preferences.theme));
        }
        if self.shows_help {
            actions.extend(Help.ui(context));
        }
        if self.shows_chooser {
            let presented = preferences.presented.get(shown.lab.name);
            actions.extend(Chooser { shown, presented, presenting: self.presenting }.ui(context));
        }
        actions
    }
}
