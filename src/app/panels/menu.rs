//! The bar along the top: labs, presets and menus.

use egui::{Align, Button, ComboBox, Layout, MenuBar, ScrollArea, Ui, vec2};

use super::screen::Screen;
use super::{CONTROLS_WIDTH, transport};
use crate::app::action::Action;
use crate::app::notebook::Notebook;
use crate::app::provenance::Provenance;
use crate::app::purpose::Purpose;
use crate::app::shortcut::Shortcut;
use crate::app::storage::{EarlierScene, Preferences};
use crate::app::style::{marked, named, subheading};
use crate::engine::Shown;
use crate::experiment::papers;
use crate::platform::desktop;
use crate::plot::Theme;
use crate::scene::{lesson, presets};
use crate::{Scene, labs};

const THEMES: [(Theme, &str); 3] =
    [(Theme::Light, "Light"), (Theme::Dark, "Dark"), (Theme::HighContrast, "High contrast")];

/// The width of the menus and the two buttons beside them, in points.
const MENUS_WIDTH: f32 = 440.0;
const GALLERY_WIDTH: f32 = 68.0;

/// The width of the bar below which the menus get a row of their own, in points.
const ONE_ROW_WIDTH: f32 = CONTROLS_WIDTH + 90.0 + GALLERY_WIDTH + MENUS_WIDTH;

pub struct Menus<'a> {
    pub shown: &'a Shown,
    pub preferences: &'a Preferences,
    pub earlier_scenes: &'a [EarlierScene],
    pub notebook: &'a Notebook,
    pub provenance: &'a Provenance,
    pub screen: Screen,
}

impl Menus<'_> {
    pub fn ui(&self, ui: &mut Ui) -> Vec<Action> {
        if self.screen == Screen::Upright {
            return self.phone_ui(ui);
        }
        let is_narrow = ui.available_width() < ONE_ROW_WIDTH;
        let mut actions = if is_narrow { self.menus_ui(ui) } else { Vec::new() };
        ui.horizontal(|ui| {
            let opening = self.labs_ui(ui, CONTROLS_WIDTH - 20.0);
            ui.add_space(10.0);
            let preset = self.presets_ui(ui, GALLERY_WIDTH + if is_narrow { 0.0 } else { MENUS_WIDTH });
            actions.extend(preset.or(opening).map(|scene| Action::Load(Box::new(scene))));
            actions.extend(Shortcut::Gallery.button(ui, Button::new("Gallery")));
            if !is_narrow {
                ui.add_space(10.0);
                actions.extend(self.menus_ui(ui));
            }
        });
        actions
    }

    /// Draws one row, with all the menus behind one button.
    fn phone_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            actions = menu_ui(ui, "Menu", |ui| {
                let mut actions = self.lists_ui(ui);
                actions.extend(self.items_ui(ui, &[Shortcut::Gallery, Shortcut::Present, Shortcut::Help]));
                actions
                    .extend(menu_ui(ui, "Speed", |ui| Vec::from_iter(transport::speeds_ui(ui, self.shown))));
                actions
            });
            let opening = self.labs_ui(ui, 0.45 * ui.available_width());
            actions.extend(self.presets_ui(ui, 0.0).or(opening).map(|scene| Action::Load(Box::new(scene))));
        });
        actions
    }

    /// Draws the buttons that each open a list.
    fn lists_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = menu_ui(ui, "File", |ui| self.file_ui(ui));
        actions.extend(menu_ui(ui, "Edit", |ui| self.edit_ui(ui)));
        actions.extend(menu_ui(ui, "View", |ui| self.view_ui(ui)));
        actions.extend(menu_ui(ui, "Experiments", |ui| self.experiments_ui(ui)));
        actions.extend(menu_ui(ui, "Lessons", |ui| {
            lessons_ui(ui, self.notebook, self.provenance.lesson_file.is_some())
        }));
        actions
    }

    fn menus_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = Vec::new();
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            actions = self.lists_ui(ui);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.extend(Shortcut::Help.button(ui, Button::new("Help")));
                actions.extend(Shortcut::Present.button(ui, Button::new("Present")));
            });
        });
        actions
    }

    /// Draws the list of labs. Choosing one gives its first preset, so that something is moving.
    fn labs_ui(&self, ui: &mut Ui, width: f32) -> Option<Scene> {
        let present = &self.shown.lab;
        let mut chosen = None;
        short_list_ui(ui, "Lab", present.title, width, |ui| {
            for lab in labs::all() {
                if ui.selectable_label(lab.name == present.name, lab.title).on_hover_text(lab.paper).clicked()
                {
                    chosen = Some(presets::opening(lab));
                }
            }
        });
        chosen
    }

    /// Draws the list of presets, leaves `spared` points free on its right, and gives the scene that was chosen.
    fn presets_ui(&self, ui: &mut Ui, spared: f32) -> Option<Scene> {
        let title = &self.shown.snapshot.title;
        let mut chosen = None;
        let entries = |ui: &mut Ui| {
            for scene in presets::of(&self.shown.lab).map(|preset| &preset.scene) {
                let entry = ui.selectable_label(scene.title == *title, marked(&scene.title));
                if entry.on_hover_text(marked(&scene.about)).clicked() {
                    chosen = Some(scene.clone());
                }
            }
            ui.separator();
            if ui.selectable_label(false, "The lab's defaults").clicked() {
                chosen = Some(Scene::of(&self.shown.lab));
            }
        };
        let width = (ui.available_width() - spared).clamp(90.0, 330.0);
        short_list_ui(ui, "Preset", title, width, entries);
        chosen
    }

    fn is_available(&self, shortcut: Shortcut) -> bool {
        match shortcut {
            Shortcut::Undo => self.shown.undo.can_undo,
            Shortcut::Redo => self.shown.undo.can_redo,
            Shortcut::Heal => self.shown.snapshot.silenced.contains(&true),
            Shortcut::EditText | Shortcut::Poke => self.shown.lab.definition.is_some(),
            Shortcut::OpenAsCircuit => self.shown.lab.as_circuit.is_some(),
            _ => true,
        }
    }

    fn items_ui(&self, ui: &mut Ui, shortcuts: &[Shortcut]) -> Vec<Action> {
        shortcuts.iter().filter_map(|shortcut| shortcut.menu_item(ui, self.is_available(*shortcut))).collect()
    }

    fn file_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = self.items_ui(
            ui,
            &[
                Shortcut::NewCircuit,
                Shortcut::Open,
                Shortcut::OpenAsCircuit,
                Shortcut::SaveScene,
                Shortcut::SaveRun,
            ],
        );
        if self.earlier().next().is_some() {
            actions.extend(menu_ui(ui, "Earlier scenes", |ui| Vec::from_iter(self.earlier_ui(ui))));
        }
        ui.separator();
        actions.extend(
            self.items_ui(ui, &[Shortcut::ExportPage, Shortcut::ExportForJournal, Shortcut::ExportFilm]),
        );
        for name in &self.shown.snapshot.table_names {
            if ui.button(format!("Export {name} as CSV…")).clicked() {
                actions.push(Action::AskForPath(Purpose::Table(name.clone())));
            }
        }
        ui.separator();
        actions.extend(
            self.items_ui(ui, &[Shortcut::CopyLink, Shortcut::CopyEmbeddedView, Shortcut::CopyCommand]),
        );
        if desktop::HAS_OWN_WINDOW {
            ui.separator();
            actions.extend(ui.button("Quit").clicked().then_some(Action::Quit));
        }
        actions
    }

    fn earlier(&self) -> impl Iterator<Item = &EarlierScene> {
        self.earlier_scenes.iter().filter(|scene| !scene.is_of(self.provenance.visit))
    }

    fn earlier_ui(&self, ui: &mut Ui) -> Option<Action> {
        let mut chosen = None;
        for (age, scene) in (1..).zip(self.earlier()) {
            if ui.button(format!("{age}. {}", scene.label)).clicked() {
                chosen = Some(Action::OpenEarlier(scene.file.clone()));
            }
        }
        chosen
    }

    fn edit_ui(&self, ui: &mut Ui) -> Vec<Action> {
        self.items_ui(
            ui,
            &[
                Shortcut::Undo,
                Shortcut::Redo,
                Shortcut::EditText,
                Shortcut::Reset,
                Shortcut::Poke,
                Shortcut::Brush,
                Shortcut::Heal,
            ],
        )
    }

    fn view_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = Vec::new();
        for (theme, name) in THEMES {
            if ui.radio(self.preferences.theme == theme, name).clicked() {
                actions.push(Action::SetTheme(theme));
            }
        }
        ui.separator();
        actions.extend(self.items_ui(ui, &[Shortcut::ZoomIn, Shortcut::ZoomOut, Shortcut::ZoomReset]));
        ui.separator();
        let mut shows_guide = self.preferences.shows_guide;
        if ui.checkbox(&mut shows_guide, "The panel about the model").changed() {
            actions.push(Action::ShowGuide(shows_guide));
        }
        actions.extend(self.items_ui(ui, &[Shortcut::FoldLeft, Shortcut::FoldRight]));
        actions.extend(ui.button("Inspect a neuron").clicked().then_some(Action::Inspect(Some(0))));
        actions.extend(self.items_ui(ui, &[Shortcut::Pin, Shortcut::ChoosePresented]));
        actions
    }

    fn experiments_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = self.items_ui(
            ui,
            &[Shortcut::Sweep, Shortcut::Fit, Shortcut::Track, Shortcut::Record, Shortcut::Analyse],
        );
        let experiments = papers::all().iter().filter(|experiment| experiment.lab == self.shown.lab.name);
        for (index, experiment) in experiments.enumerate() {
            if index == 0 {
                ui.separator();
            }
            let button = Button::new(marked(experiment.title)).shortcut_text(experiment.name);
            if ui.add(button).on_hover_text(experiment.paper).clicked() {
                actions.push(Action::RunExperiment(experiment));
            }
        }
        actions
    }
}

/// Draws a list with this `name`, whose `chosen` entry is shortened to fit a `width`.
pub(super) fn short_list_ui(
    ui: &mut Ui,
    name: &str,
    chosen: &str,
    width: f32,
    entries: impl FnOnce(&mut Ui),
) {
    ui.allocate_ui(vec2(width, ui.spacing().interact_size.y), |ui| {
        let list = ComboBox::from_id_salt(name).selected_text(marked(chosen));
        named(list.width(width).height(room_below_bar(ui)).truncate().show_ui(ui, entries).response, name);
    });
}

fn room_below_bar(ui: &Ui) -> f32 {
    ui.ctx().content_rect().height() - 80.0
}

/// A menu that scrolls if the window is too low for it.
fn menu_ui(ui: &mut Ui, title: &str, items: impl FnOnce(&mut Ui) -> Vec<Action>) -> Vec<Action> {
    let room = room_below_bar(ui);
    let scrolled =
        |ui: &mut Ui| ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, items).inner;
    ui.menu_button(title, scrolled).inner.unwrap_or_default()
}

fn lessons_ui(ui: &mut Ui, notebook: &Notebook, has_lesson_file: bool) -> Vec<Action> {
    let mut actions = Vec::new();
    // The whole menu is to fit a laptop's screen.
    ui.spacing_mut().item_spacing.y = 1.0;
    let first_advanced = lesson::course().iter().position(|lesson| lesson.cover.is_advanced);
    let first_of_circuits =
        lesson::course().iter().position(|lesson| lesson.steps[0].scene.lab.definition.is_some());
    for (index, lesson) in lesson::course().iter().enumerate() {
        if Some(index) == first_advanced {
            subheading(ui, "Advanced");
        } else if Some(index) == first_of_circuits {
            subheading(ui, "Circuits of your own");
        }
        let work = notebook.work(&lesson.cover.title).filter(|work| work.is_begun());
        let progress = work.map(|work| match (work.tally().done, work.steps.len()) {
            (done, all) if done == all => "✓ done".to_owned(),
            (done, all) => format!("{done} of {all}"),
        });
        let title = marked(&format!("{}. {}", index + 1, lesson.cover.title));
        let button = ui.add(Button::new(title).shortcut_text(progress.unwrap_or_default()));
        if button.on_hover_text(marked(lesson.cover.teaches.trim())).clicked() {
            actions.push(Action::BeginLesson(lesson.clone()));
        }
    }
    ui.separator();
    let mut item =
        |ui: &mut Ui, text: &str, action: Action| actions.extend(ui.button(text).clicked().then_some(action));
    item(ui, "Hand in your work…", Action::AskForPath(Purpose::HandIn(String::new())));
    item(ui, "Go on from a hand-in…", Action::AskForPath(Purpose::Open));
    item(ui, "Start as someone else…", Action::AskToChangeStudent);
    ui.separator();
    item(ui, "Grade hand-ins…", Action::AskForPath(Purpose::Grade));
    item(ui, "Open a lesson of your own…", Action::AskForPath(Purpose::Open));
    item(ui, "Add this scene as a step…", Action::AskForPath(Purpose::AddStep));
    if has_lesson_file {
        item(ui, "Check this lesson", Action::CheckLesson);
    }
    actions
}
