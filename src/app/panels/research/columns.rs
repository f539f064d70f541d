//! Choosing a data file, and columns of it over time.

use std::path::PathBuf;

use egui::{Button, ComboBox, Ui};

use crate::app::action::Action;
use crate::app::purpose::Purpose;
use crate::app::style::named;
use crate::import::course::CourseFile;

const FOUND: &str = "found by its name, or the first";

/// A data file, with the names of its lists of numbers.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct ColumnList {
    pub path: PathBuf,
    pub names: Vec<String>,
}

/// The columns that the user has chosen. A name that the present file lacks counts as not chosen.
#[derive(Default)]
pub struct ColumnChoice {
    values: Vec<String>,
    time: String,
}

fn column_ui(ui: &mut Ui, label: &str, chosen: &mut String, names: &[String], blank: &str) {
    if !names.contains(chosen) {
        chosen.clear();
    }
    ui.label(label);
    let words = if chosen.is_empty() { blank.to_owned() } else { chosen.clone() };
    let menu =
        ComboBox::from_id_salt(label).selected_text(words).width(230.0).height(360.0).truncate().show_ui(
            ui,
            |ui| {
                ui.selectable_value(chosen, String::new(), blank);
                names.iter().for_each(|name| _ = ui.selectable_value(chosen, name.clone(), name));
            },
        );
    named(menu.response, label);
    ui.end_row();
}

impl ColumnChoice {
    /// Draws rows of a grid: the `file`, so many columns as `count` says, and their time.
    pub fn rows_ui(&mut self, ui: &mut Ui, file: Option<&ColumnList>, count: usize) -> Option<Action> {
        ui.label("File");
        let name = file
            .and_then(|file| file.path.file_name())
            .map_or("Choose a file…".into(), |name| name.to_string_lossy());
        let button = ui.add(Button::new(name.as_ref()).truncate().min_size([230.0, 0.0].into()));
        let is_asked = named(button, "Choose the file of the columns").clicked();
        ui.end_row();
        self.values.resize(count, String::new());
        if let Some(ColumnList { names, .. }) = file {
            for (place, chosen) in (1..).zip(&mut self.values) {
                let label = if count == 1 { "Column".to_owned() } else { format!("Component {place}") };
                column_ui(ui, &label, chosen, names, "choose…");
            }
            column_ui(ui, "Time", &mut self.time, names, FOUND);
        }
        is_asked.then_some(Action::AskForPath(Purpose::Columns))
    }

    /// The choice, once it is complete.
    pub fn in_file(&self, file: Option<&ColumnList>) -> Option<CourseFile> {
        let file = file.filter(|file| {
            !self.values.is_empty() && self.values.iter().all(|name| file.names.contains(name))
        })?;
        Some(CourseFile { path: file.path.clone(), value: self.values.join(","), time: self.time.clone() })
    }
}
