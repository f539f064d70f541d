//! Asking for a path. It can always be typed, because the system's dialog needs a desktop portal on Linux.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Context, Id, Key, Modal, TextEdit};

use super::App;
use super::jobs::ending;
use super::style::named;
use crate::figure::Figure;
use crate::param::{Kind, Param};
use crate::plot::Camera;

/// A figure to export, as it looked when the user asked.
#[derive(Clone)]
pub struct Exhibit {
    pub name: String,
    pub figure: Figure,
    pub camera: Camera,
}

#[derive(Clone)]
pub enum Purpose {
    Open,
    /// A data file for this parameter.
    Data(&'static Param),
    SaveScene,
    SaveRun,
    /// One figure or else the page, with the extension to suggest.
    Picture(Option<Box<Exhibit>>, &'static str),
    Table(&'static str),
}

impl Purpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scene, a lesson or a data file",
            Self::Data(_) => "Open a data file",
            Self::SaveScene => "Save the scene",
            Self::SaveRun => "Save the run, with every change as a cue",
            Self::Picture(Some(_), _) => "Export the figure as SVG, PNG or CSV",
            Self::Picture(None, _) => "Export the page as SVG or PNG, or the run as GIF",
            Self::Table(_) => "Export the table as CSV",
        }
    }

    /// The extension of the file that is written, or `None` if one is read.
    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Data(_) => None,
            Self::SaveScene | Self::SaveRun => Some("toml"),
            Self::Picture(_, extension) => Some(extension),
            Self::Table(_) => Some("csv"),
        }
    }
}

pub struct Dialog {
    purpose: Purpose,
    text: String,
    is_new: bool,
    hint: &'static str,
}

impl Dialog {
    /// The path as people paste it: in quotes, from `~`, or without an extension.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let in_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
        self.completed(in_home.unwrap_or_else(|| text.into()))
    }

    fn completed(&self, path: PathBuf) -> PathBuf {
        match self.purpose.extension() {
            Some(extension) if path.extension().is_none() && !path.is_dir() => path.with_extension(extension),
            _ => path,
        }
    }
}

impl App {
    pub(super) fn ask_for_path(&mut self, purpose: Purpose) {
        let lab = self.engine.status().map_or("scene", |status| status.snapshot.lab.name);
        let stem = match &purpose {
            Purpose::Picture(Some(exhibit), _) => format!("{lab}-{}", exhibit.name),
            Purpose::Table(name) => format!("{lab}-{name}"),
            Purpose::SaveRun => format!("{lab}-run"),
            _ => lab.to_owned(),
        };
        let suggestion = purpose.extension().map(|extension| self.folder.join(format!("{stem}.{extension}")));
        let text = suggestion.unwrap_or_default().display().to_string();
        self.dialog = Some(Dialog { purpose, text, is_new: true, hint: "" });
    }

    pub(super) fn dialog_ui(&mut self, context: &Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let (mut is_confirmed, mut is_cancelled) = (false, false);
        let modal = Modal::new(Id::unique("path dialog")).show(context, |ui| {
            ui.set_width(480.0);
            ui.heading(dialog.purpose.title());
            ui.add_space(4.0);
            let hint = if dialog.purpose.extension().is_some() {
                "Type a path"
            } else {
                "Type a path, or drop a file on the window"
            };
            let field = named(
                ui.add(TextEdit::singleline(&mut dialog.text).hint_text(hint).desired_width(f32::INFINITY)),
                "Path",
            );
            if std::mem::take(&mut dialog.is_new) {
                field.request_focus();
            }
            let replaces = dialog.purpose.extension().is_some() && dialog.path().is_file();
            ui.weak(if replaces { "A file of this name exists, and will be replaced." } else { dialog.hint });
            ui.horizontal(|ui| {
                let verb = match dialog.purpose.extension() {
                    None => "Open",
                    Some(_) if replaces => "Replace",
                    Some(_) => "Save",
                };
                let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                is_confirmed = (ui.button(verb).clicked() || is_entered) && !dialog.text.trim().is_empty();
                if ui.button("Browse…").clicked() {
                    self.browse(&dialog);
                }
                is_cancelled = ui.button("Cancel").clicked();
            });
        });
        if is_confirmed {
            self.use_path(dialog.purpose.clone(), dialog.path());
        } else if !is_cancelled && !modal.should_close() {
            self.dialog = Some(dialog);
        }
    }

    fn browse(&mut self, dialog: &Dialog) {
        let mut picker = rfd::FileDialog::new().set_title(dialog.purpose.title()).set_directory(&self.folder);
        if let Purpose::Data(Param { kind: Kind::Path(extensions), .. }) = dialog.purpose {
            picker = picker.add_filter("Data", extensions).add_filter("All files", &["*"]);
        }
        let name = dialog
            .purpose
            .extension()
            .map(|_| dialog.path().file_name().unwrap_or_default().to_string_lossy().into_owned());
        self.start_job("", move |_| {
            let start = Instant::now();
            let path = match name {
                Some(name) => picker.set_file_name(name).save_file(),
                None => picker.pick_file(),
            };
            // rfd answers alike to a cancelled dialog and to none at all, but nobody cancels this fast.
            let never_showed = start.elapsed() < Duration::from_millis(500);
            ending(move |app, _| match (path, app.dialog.take()) {
                (Some(path), Some(dialog)) => app.use_path(dialog.purpose.clone(), dialog.completed(path)),
                (_, dialog) => {
                    let hint =
                        if never_showed { "This desktop offers no file dialog. Type the path." } else { "" };
                    app.dialog = dialog.map(|dialog| Dialog { hint, ..dialog });
                }
            })
        });
    }

    pub(super) fn remember_folder_of(&mut self, path: &Path) {
        if let Some(folder) = path.parent().filter(|folder| folder.is_dir()) {
            self.folder = folder.to_owned();
        }
    }
}
