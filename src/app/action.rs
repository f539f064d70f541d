//! What menus, buttons and keys can ask for, each with its name and shortcut.

use egui::{Button, Context, Key, KeyboardShortcut, Modifiers, Ui};

use super::App;
use super::dialog::Purpose;
use crate::Scene;
use crate::engine::{Command, Speed};
use crate::plot::Theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    PlayPause,
    Step,
    Restart,
    Finish,
    Slower,
    Faster,
    Reset,
    Undo,
    Redo,
    Open,
    SaveScene,
    SaveRun,
    ExportPage,
    ExportFilm,
    CopyCommand,
    NextPage,
    Pin,
    Brush,
    Heal,
    Sweep,
    Present,
    ChoosePresented,
    NextTheme,
    ZoomIn,
    ZoomOut,
    ZoomReset,
    NextStep,
    PreviousStep,
    Help,
}

const fn key(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::NONE, key))
}

const fn command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}

const fn shift_command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

pub const ACTIONS: [(Action, &str, Option<KeyboardShortcut>); 29] = [
    (Action::PlayPause, "Play or pause", key(Key::Space)),
    (Action::Step, "Step", key(Key::S)),
    (Action::Restart, "Restart", key(Key::R)),
    (Action::Finish, "Run to the end", key(Key::E)),
    (Action::Slower, "Slower", key(Key::Comma)),
    (Action::Faster, "Faster", key(Key::Period)),
    (Action::Reset, "Reset to defaults", key(Key::D)),
    (Action::NextPage, "Next page", key(Key::N)),
    (Action::Pin, "Pin as a ghost", key(Key::G)),
    (Action::Brush, "Lesion brush", key(Key::B)),
    (Action::Heal, "Heal all neurons", key(Key::H)),
    (Action::NextStep, "Next step of the lesson", key(Key::PageDown)),
    (Action::PreviousStep, "Previous step of the lesson", key(Key::PageUp)),
    (Action::Present, "Present", key(Key::F5)),
    (Action::NextTheme, "Next theme", key(Key::T)),
    (Action::Undo, "Undo", command(Key::Z)),
    (Action::Redo, "Redo", shift_command(Key::Z)),
    (Action::Open, "Open…", command(Key::O)),
    (Action::SaveScene, "Save scene…", command(Key::S)),
    (Action::SaveRun, "Save run…", shift_command(Key::S)),
    (Action::ExportPage, "Export page…", command(Key::E)),
    (Action::ExportFilm, "Export run as GIF…", shift_command(Key::E)),
    (Action::CopyCommand, "Copy as command", command(Key::L)),
    (Action::Sweep, "Sweep…", key(Key::W)),
    (Action::ChoosePresented, "Choose what to present…", None),
    (Action::ZoomIn, "Zoom in", command(Key::Plus)),
    (Action::ZoomOut, "Zoom out", command(Key::Minus)),
    (Action::ZoomReset, "Actual size", command(Key::Num0)),
    (Action::Help, "Keyboard shortcuts", key(Key::F1)),
];

/// The speeds of the menu and of the keys, in model seconds per real second.
pub const SPEEDS: [Speed; 11] = {
    use Speed::{Fastest, Times};
    [
        Times(0.01),
        Times(0.02),
        Times(0.05),
        Times(0.1),
        Times(0.2),
        Times(0.5),
        Times(1.0),
        Times(2.0),
        Times(5.0),
        Times(20.0),
        Fastest,
    ]
};

impl Action {
    fn entry(self) -> (&'static str, Option<KeyboardShortcut>) {
        ACTIONS
            .iter()
            .find(|(action, ..)| *action == self)
            .map_or(("", None), |(_, name, shortcut)| (name, *shortcut))
    }

    fn keys(self, context: &Context) -> String {
        self.entry().1.map(|shortcut| shortcut_text(context, shortcut)).unwrap_or_default()
    }
}

pub fn shortcut_text(context: &Context, shortcut: KeyboardShortcut) -> String {
    shortcut.format(&egui::ModifierNames::NAMES, context.os().is_mac())
}

impl App {
    pub(super) fn menu_item(&mut self, ui: &mut Ui, action: Action) {
        let button = Button::new(action.entry().0).shortcut_text(action.keys(ui.ctx()));
        if ui.add_enabled(self.can(action), button).clicked() {
            self.perform(ui.ctx(), action);
        }
    }

    /// A button with a text of its own, whose tooltip gives the action's name and keys.
    pub(super) fn button(&mut self, ui: &mut Ui, button: Button<'_>, action: Action) {
        let tooltip = format!("{}  ({})", action.entry().0, action.keys(ui.ctx()));
        if ui.add_enabled(self.can(action), button).on_hover_text(tooltip).clicked() {
            self.perform(ui.ctx(), action);
        }
    }

    fn can(&self, action: Action) -> bool {
        match action {
            Action::Undo => self.history.can_undo(),
            Action::Redo => self.history.can_redo(),
            Action::Heal => {
                self.engine.status().is_some_and(|status| status.snapshot.silenced.contains(&true))
            }
            _ => true,
        }
    }

    pub(super) fn read_keys(&mut self, context: &Context) {
        if context.text_edit_focused() || self.dialog.is_some() {
            return;
        }
        // Space presses the button that has the focus, as everywhere else.
        let has_focus = context.memory(|memory| memory.focused().is_some());
        let others = [(Action::ZoomIn, "", command(Key::Equals)), (Action::Redo, "", command(Key::Y))];
        // Backwards, because egui lets Ctrl+Shift+Z count as Ctrl+Z.
        for (action, _, shortcut) in ACTIONS.into_iter().chain(others).rev() {
            let is_pressed = |shortcut| context.input_mut(|input| input.consume_shortcut(&shortcut));
            if !(action == Action::PlayPause && has_focus) && shortcut.is_some_and(is_pressed) {
                self.perform(context, action);
            }
        }
        let is_covered =
            has_focus || self.shows_help || self.shows_chooser || egui::Popup::is_any_open(context);
        if !is_covered
            && context.input(|input| input.key_pressed(Key::Escape))
            && !self.stage.back_out()
            && self.presenting
        {
            self.perform(context, Action::Present);
        }
    }

    pub(super) fn perform(&mut self, context: &Context, action: Action) {
        let Some(status) = self.engine.status() else { return };
        let pace = |speed: &Speed| if let Speed::Times(times) = speed { *times } else { f64::INFINITY };
        let mut change_speed =
            |speed: Option<Speed>| self.engine.send(Command::Speed(speed.unwrap_or(status.speed)));
        match action {
            Action::Slower => {
                change_speed(SPEEDS.into_iter().rfind(|speed| pace(speed) < pace(&status.speed)))
            }
            Action::Faster => {
                change_speed(SPEEDS.into_iter().find(|speed| pace(speed) > pace(&status.speed)))
            }
            Action::PlayPause => self.engine.send(Command::Play(!status.playing)),
            Action::Step => self.engine.send(Command::Step),
            Action::Restart if self.engine.failure().is_some() => self.revive(),
            Action::Restart => self.engine.send(Command::Restart),
            Action::Finish => self.engine.send(Command::Finish),
            Action::Reset => match self.course.as_ref().map(|course| course.index) {
                Some(index) => self.go_to_step(index),
                None => self.load(Scene::of(status.snapshot.lab)),
            },
            Action::Undo | Action::Redo => self.travel(action == Action::Undo),
            Action::Open => self.ask_for_path(Purpose::Open),
            Action::SaveScene => self.ask_for_path(Purpose::SaveScene),
            Action::SaveRun => self.ask_for_path(Purpose::SaveRun),
            Action::ExportPage => self.ask_for_path(Purpose::Picture(None, "png")),
            Action::ExportFilm => self.ask_for_path(Purpose::Picture(None, "gif")),
            Action::CopyCommand => self.copy_command(),
            Action::NextPage => self.stage.turn_page(&status.snapshot),
            Action::Pin => self.toggle_ghost(),
            Action::Brush => self.stage.brush = !self.stage.brush,
            Action::Heal => self.heal(),
            Action::Sweep => self.open_sweep(),
            Action::Present => {
                self.presenting = !self.presenting;
                context.send_viewport_cmd(egui::ViewportCommand::Fullscreen(self.presenting));
            }
            Action::ChoosePresented => self.shows_chooser = true,
            Action::NextTheme => {
                self.preferences.theme = match self.preferences.theme {
                    Theme::Light => Theme::Dark,
                    Theme::Dark => Theme::HighContrast,
                    Theme::HighContrast => Theme::Light,
                }
            }
            Action::ZoomIn => {
                self.preferences.zoom_percent = self.preferences.zoom_percent().saturating_add(10)
            }
            Action::ZoomOut => {
                self.preferences.zoom_percent = self.preferences.zoom_percent().saturating_sub(10)
            }
            Action::ZoomReset => self.preferences.zoom_percent = 100,
            Action::NextStep | Action::PreviousStep => self.walk_lesson(action == Action::NextStep),
            Action::Help => self.shows_help = !self.shows_help,
        }
    }
}
