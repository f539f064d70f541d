//! Asking for a path. It can always be typed, because the system's dialog needs a desktop portal on Linux.

use std::path::PathBuf;

use egui::{Context, Id, Key, Modal, TextEdit, Ui};

use crate::app::action::{Action, Closable};
use crate::app::jobs::Exhibit;
use crate::app::style::named;
use crate::param::{Kind, Param};
use crate::platform::dialog::{FileAnswer, FileQuestion};
use crate::platform::{files, folders};

#[derive(Clone)]
pub enum Purpose {
    Open,
    /// A data file for this parameter.
    Data(&'static Param),
    SaveScene,
    SaveRun,
    /// With the extension to suggest.
    Figure(Box<Exhibit>, &'static str),
    /// With the extension to suggest.
    Page(&'static str),
    Table(String),
}

impl Purpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scene, a lesson or a data file",
            Self::Data(_) => "Open a data file",
            Self::SaveScene => "Save the scene",
            Self::SaveRun => "Save the run, with every change as a cue",
            Self::Figure(..) => "Export the figure as SVG, PNG or CSV",
            Self::Page(_) => "Export the page as SVG or PNG, or the run as GIF",
            Self::Table(_) => "Export the table as CSV",
        }
    }

    /// The extension of the file that is written, or `None` if one is read.
    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Data(_) => None,
            Self::SaveScene | Self::SaveRun => Some("toml"),
            Self::Figure(_, extension) | Self::Page(extension) => Some(extension),
            Self::Table(_) => Some("csv"),
        }
    }
}

pub struct Dialog {
    purpose: Purpose,
    /// Where the system's dialog starts.
    folder: PathBuf,
    text: String,
    is_new: bool,
    hint: &'static str,
}

impl Dialog {
    /// A file that is to be written is suggested in `folder`, under the name of the `lab`.
    pub fn new(purpose: Purpose, lab: &str, folder: PathBuf) -> Self {
        let stem = match &purpose {
            Purpose::Figure(exhibit, _) => format!("{lab}-{}", exhibit.name),
            Purpose::Table(name) => format!("{lab}-{name}"),
            Purpose::SaveRun => format!("{lab}-run"),
            _ => lab.to_owned(),
        };
        let suggestion = purpose.extension().map(|extension| folder.join(format!("{stem}.{extension}")));
        let text = suggestion.unwrap_or_default().display().to_string();
        Self { purpose, folder, text, is_new: true, hint: "" }
    }

    /// The path as people paste it: in quotes, from `~`, or without an extension.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let in_home = text.strip_prefix("~/").and_then(|rest| Some(folders::home()?.join(rest)));
        self.completed(in_home.unwrap_or_else(|| text.into()))
    }

    fn completed(&self, path: PathBuf) -> PathBuf {
        match self.purpose.extension() {
            Some(extension) if path.extension().is_none() && !files::is_folder(&path) => {
                path.with_extension(extension)
            }
            _ => path,
        }
    }

    fn writes(&self) -> bool {
        self.purpose.extension().is_some()
    }

    pub fn ui(&mut self, context: &Context) -> Option<Action> {
        let modal = Modal::new(Id::unique("path dialog")).show(context, |ui| self.form_ui(ui));
        let close = modal.should_close().then_some(Action::Close(Closable::Dialog));
        modal.inner.or(close)
    }

    fn form_ui(&mut self, ui: &mut Ui) -> Option<Action> {
        ui.set_width(480.0);
        ui.heading(self.purpose.title());
        ui.add_space(4.0);
        let hint = if self.writes() { "Type a path" } else { "Type a path, or drop a file on the window" };
        let field = TextEdit::singleline(&mut self.text).hint_text(hint).desired_width(f32::INFINITY);
        let field = named(ui.add(field), "Path");
        if std::mem::take(&mut self.is_new) {
            field.request_focus();
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let replaces = self.writes() && files::is_file(&self.path());
        ui.weak(if replaces { "A file of this name exists, and will be replaced." } else { self.hint });
        let verb = match (self.writes(), replaces) {
            (false, _) => "Open",
            (true, true) => "Replace",
            (true, false) => "Save",
        };
        let buttons = ui.horizontal(|ui| {
            let is_confirmed = (ui.button(verb).clicked() || is_entered) && !self.text.trim().is_empty();
            let confirm = is_confirmed.then(|| Action::UsePath(self.purpose.clone(), self.path()));
            let browse = ui.button("Browse…").clicked().then(|| Action::Browse(self.question()));
            let cancel = ui.button("Cancel").clicked().then_some(Action::Close(Closable::Dialog));
            confirm.or(browse).or(cancel)
        });
        buttons.inner
    }

    fn question(&self) -> FileQuestion {
        let extensions = match self.purpose {
            Purpose::Data(Param { kind: Kind::Path(extensions), .. }) => *extensions,
            _ => &[],
        };
        let name = || self.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        FileQuestion {
            title: self.purpose.title().to_owned(),
            folder: self.folder.clone(),
            extensions: extensions.iter().map(|extension| (*extension).to_owned()).collect(),
            save_as: self.writes().then(name),
        }
    }

    /// Takes the answer of the system's dialog.
    pub fn take_answer(&mut self, answer: FileAnswer) -> Option<Action> {
        self.hint = match answer {
            FileAnswer::Chosen(path) => {
                return Some(Action::UsePath(self.purpose.clone(), self.completed(path)));
            }
            FileAnswer::Cancelled => "",
            FileAnswer::Unavailable => "This desktop offers no file dialog. Type the path.",
        };
        None
    }
}
