//! The bar along the top: labs, presets and menus.

use egui::{Align, Button, ComboBox, Layout, MenuBar, Ui};

use super::App;
use super::action::Action;
use super::dialog::Purpose;
use super::style::{marked, named};
use crate::engine::Status;
use crate::experiment::papers;
use crate::plot::Theme;
use crate::scene::{lesson, presets};
use crate::{Scene, labs};

impl App {
    pub(super) fn menu_ui(&mut self, ui: &mut Ui, status: &Status) {
        ui.horizontal(|ui| {
            self.scene_choosers_ui(ui, status);
            ui.add_space(10.0);
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 6.0;
                ui.menu_button("File", |ui| self.file_menu_ui(ui, status));
                ui.menu_button("Edit", |ui| {
                    self.menu_items(
                        ui,
                        &[Action::Undo, Action::Redo, Action::Reset, Action::Brush, Action::Heal],
                    )
                });
                ui.menu_button("View", |ui| self.view_menu_ui(ui));
                ui.menu_button("Experiments", |ui| self.experiments_menu_ui(ui, status));
                ui.menu_button("Lessons", |ui| self.lessons_menu_ui(ui));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    self.button(ui, Button::new("Help"), Action::Help);
                    self.button(ui, Button::new("Present"), Action::Present);
                });
            });
        });
    }

    /// Choosing a lab opens its first preset, so that something is moving.
    fn scene_choosers_ui(&mut self, ui: &mut Ui, status: &Status) {
        let (lab, mut chosen) = (status.snapshot.lab, None);
        let labs = ComboBox::from_id_salt("lab")
            .selected_text(lab.title)
            .width(super::CONTROLS_WIDTH - 20.0)
            .height(500.0)
            .show_ui(ui, |ui| {
                for other in labs::all() {
                    if ui
                        .selectable_label(other.name == lab.name, other.title)
                        .on_hover_text(other.paper)
                        .clicked()
                    {
                        chosen = Some(presets::opening(other));
                    }
                }
            });
        named(labs.response, "Lab");
        ui.add_space(10.0);
        let width = (ui.available_width() - 440.0).clamp(90.0, 330.0);
        ui.allocate_ui(egui::vec2(width, ui.spacing().interact_size.y), |ui| {
            let menu = ComboBox::from_id_salt("preset")
                .selected_text(marked(&status.snapshot.title))
                .width(width)
                .height(500.0)
                .truncate();
            let menu = menu.show_ui(ui, |ui| {
                for scene in presets::of(lab).map(|preset| &preset.scene) {
                    let entry =
                        ui.selectable_label(scene.title == status.snapshot.title, marked(&scene.title));
                    if entry.on_hover_text(marked(&scene.about)).clicked() {
                        chosen = Some(scene.clone());
                    }
                }
                ui.separator();
                if ui.selectable_label(false, "The lab's defaults").clicked() {
                    chosen = Some(Scene::of(lab));
                }
            });
            named(menu.response, "Preset");
        });
        if let Some(scene) = chosen {
            self.load(scene);
        }
    }

    fn menu_items(&mut self, ui: &mut Ui, actions: &[Action]) {
        actions.iter().for_each(|action| self.menu_item(ui, *action));
    }

    fn file_menu_ui(&mut self, ui: &mut Ui, status: &Status) {
        self.menu_items(ui, &[Action::Open, Action::SaveScene, Action::SaveRun]);
        ui.separator();
        self.menu_items(ui, &[Action::ExportPage, Action::ExportFilm]);
        for name in &status.snapshot.table_names {
            if ui.button(format!("Export {name} as CSV…")).clicked() {
                self.ask_for_path(Purpose::Table(name));
            }
        }
        self.menu_item(ui, Action::CopyCommand);
        ui.separator();
        if ui.button("Quit").clicked() {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }

    fn view_menu_ui(&mut self, ui: &mut Ui) {
        for (theme, name) in
            [(Theme::Light, "Light"), (Theme::Dark, "Dark"), (Theme::HighContrast, "High contrast")]
        {
            ui.radio_value(&mut self.preferences.theme, theme, name);
        }
        ui.separator();
        self.menu_items(ui, &[Action::ZoomIn, Action::ZoomOut, Action::ZoomReset]);
        ui.separator();
        ui.checkbox(&mut self.preferences.shows_guide, "The panel about the model");
        if ui.button("Inspect a neuron").clicked() {
            self.stage.selected = Some(0);
        }
        self.menu_items(ui, &[Action::Pin, Action::ChoosePresented]);
    }

    fn experiments_menu_ui(&mut self, ui: &mut Ui, status: &Status) {
        self.menu_item(ui, Action::Sweep);
        let mut experiments =
            papers::all().iter().filter(|experiment| experiment.lab == status.snapshot.lab.name).peekable();
        if experiments.peek().is_some() {
            ui.separator();
        }
        for experiment in experiments {
            if ui
                .add(Button::new(marked(experiment.title)).shortcut_text(experiment.name))
                .on_hover_text(experiment.paper)
                .clicked()
            {
                self.run_experiment(experiment);
            }
        }
    }

    fn lessons_menu_ui(&mut self, ui: &mut Ui) {
        for (number, lesson) in (1..).zip(lesson::course()) {
            if ui.button(marked(&format!("{number}. {}", lesson.title))).clicked() {
                self.begin_lesson(lesson.clone());
            }
        }
        ui.separator();
        if ui.button("Open a lesson of your own…").clicked() {
            self.ask_for_path(Purpose::Open);
        }
    }
}
