//! Lines above the figures, for what stays true until the user does something about it.

use egui::{Align, Button, Label, Layout, RichText, Ui, vec2};

use crate::app::action::{Action, Closable};
use crate::app::purpose::Purpose;
use crate::app::style::named;
use crate::platform::{Downloads, desktop};

#[derive(Default)]
pub struct Banners {
    /// Why nothing is being stored, if that is so.
    pub storage_trouble: Option<String>,
    /// The trouble that the user has read and dismissed.
    dismissed_trouble: Option<String>,
    /// The names of the files that a scene waits for.
    pub missing_files: Option<String>,
    /// Whether the user has tried to save or export anything.
    pub has_written: bool,
    is_frame_dismissed: bool,
}

/// Draws one banner. Gives the action of its button if that was clicked, and whether it was dismissed.
fn banner_ui(ui: &mut Ui, text: String, button: &str, action: Action) -> (Option<Action>, bool) {
    let row = ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 0.0),
        Layout::right_to_left(Align::Min),
        |ui| {
            let is_dismissed = named(ui.add(Button::new("×")), "Dismiss the warning").clicked();
            let is_clicked = ui.button(button).clicked();
            let label = Label::new(RichText::new(text).color(ui.visuals().error_fg_color)).wrap();
            ui.with_layout(Layout::top_down(Align::Min), |ui| ui.add(label));
            (is_clicked.then_some(action), is_dismissed)
        },
    );
    row.inner
}

impl Banners {
    fn trouble(&self) -> Option<&String> {
        self.storage_trouble.as_ref().filter(|_| self.storage_trouble != self.dismissed_trouble)
    }

    /// What a frame may do to downloads. That matters once the user wants one, and to a student, who will.
    fn frame_warning(&self, is_in_lesson: bool) -> Option<&'static str> {
        match (is_in_lesson || self.has_written) && !self.is_frame_dismissed {
            true => match desktop::downloads() {
                Downloads::Allowed => None,
                Downloads::Blocked => {
                    Some("This frame blocks downloads, so nothing can be saved or handed in from it.")
                }
                Downloads::Unknown => {
                    Some("This frame may block downloads, and with them saving and handing in.")
                }
            },
            false => None,
        }
    }

    pub fn has_any(&self, is_in_lesson: bool) -> bool {
        self.trouble().is_some() || self.missing_files.is_some() || self.frame_warning(is_in_lesson).is_some()
    }

    pub fn ui(&mut self, ui: &mut Ui, is_in_lesson: bool) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(cause) = self.trouble() {
            let text = format!(
                "Not all your work is being kept: {}. Hand it in or save it before you leave.",
                cause.trim_end_matches('.')
            );
            let (button, purpose) = match is_in_lesson {
                true => ("Hand in…", Purpose::HandIn(String::new())),
                false => ("Save the scene…", Purpose::SaveScene),
            };
            let (action, is_dismissed) = banner_ui(ui, text, button, Action::AskForPath(purpose));
            actions.extend(action);
            if is_dismissed {
                self.dismissed_trouble.clone_from(&self.storage_trouble);
            }
        }
        if let Some(names) = &self.missing_files {
            let text = format!("A scene waits for {names}. All its settings are kept.");
            let (action, is_dismissed) =
                banner_ui(ui, text, "Find the file…", Action::AskForPath(Purpose::MissingFiles));
            actions.extend(action.or(is_dismissed.then_some(Action::Close(Closable::MissingFiles))));
        }
        if let Some(text) = self.frame_warning(is_in_lesson) {
            let (action, is_dismissed) =
                banner_ui(ui, text.to_owned(), "Open in a tab of its own", Action::OpenOwnTab);
            actions.extend(action);
            self.is_frame_dismissed = is_dismissed;
        }
        actions
    }
}
