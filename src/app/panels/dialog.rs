//! Asking for a path. It can always be typed, because the system's dialog needs a desktop portal on Linux.

use std::path::{Path, PathBuf};

use egui::{Context, Id, Key, Modal, TextEdit, Ui};

use crate::Error;
use crate::app::action::{Action, Closable};
use crate::app::jobs::JobId;
use crate::app::link::is_link;
use crate::app::purpose::Purpose;
use crate::app::style::{modal_width, named};
use crate::platform::dialog::{FileAnswer, FileQuestion, HAS_PATHS};
use crate::platform::{desktop, files, folders};

/// What stands under the field until its text changes.
enum Remark {
    NoSystemDialog,
    /// The user has entered the name of an existing file, and is asked whether to replace it.
    Replace,
    Refusal(Error),
}

/// Where the keyboard goes in the next frame.
#[derive(Clone, Copy, PartialEq)]
enum Focus {
    Field,
    Button,
}

pub struct Dialog {
    purpose: Purpose,
    /// The folder that a bare name is taken to be in, and where the system's dialog starts.
    folder: PathBuf,
    text: String,
    focus: Option<Focus>,
    remark: Option<Remark>,
    /// The jobs that this dialog has started to show the system's file dialog.
    browsers: Vec<JobId>,
}

impl Dialog {
    /// A dialog for this `purpose`. A file that is to be written is suggested in `folder`, and named after the
    /// `scene_file` or else the `lab`.
    pub fn new(purpose: Purpose, lab: &str, scene_file: Option<PathBuf>, folder: PathBuf) -> Self {
        let scene = scene_file.as_deref().and_then(Path::file_stem).map_or(lab.to_owned(), files::text_of);
        let stem = match &purpose {
            Purpose::Figure(captured, _) => format!("{scene}-{}", captured.name),
            Purpose::Table(name) => format!("{scene}-{name}"),
            Purpose::SaveRun => format!("{}-run", scene.trim_end_matches("-run")),
            Purpose::HandIn(_) => "popscope-work".to_owned(),
            Purpose::AddStep if scene_file.is_none() => "my-lesson".to_owned(),
            Purpose::Open | Purpose::Data(..) | Purpose::SaveScene | Purpose::Page(_) | Purpose::AddStep => {
                scene
            }
        };
        let own_file = scene_file.filter(|_| matches!(purpose, Purpose::SaveScene | Purpose::AddStep));
        let own_folder = own_file.as_deref().and_then(Path::parent).filter(|_| HAS_PATHS);
        let folder = own_folder.map_or(folder, Path::to_owned);
        let text = purpose.extension().map(|extension| format!("{stem}.{extension}")).unwrap_or_default();
        Self { purpose, folder, text, focus: Some(Focus::Field), remark: None, browsers: Vec::new() }
    }

    /// The path that the text stands for. People paste a bare name, one in quotes, one from `~`, or one without an
    /// extension.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let in_home =
            text.strip_prefix("~/").and_then(|rest| Some(folders::home()?.join(files::path_of(rest))));
        self.purpose.completed(in_home.unwrap_or_else(|| self.folder.join(files::path_of(text))))
    }

    fn replaces(&self) -> bool {
        self.purpose.replaces() && files::is_file(&self.path())
    }

    pub fn ui(&mut self, context: &Context) -> Option<Action> {
        let modal = Modal::new(Id::unique("path dialog")).show(context, |ui| self.form_ui(ui));
        let close = modal.should_close().then_some(Action::Close(Closable::Dialog));
        modal.inner.or(close)
    }

    fn form_ui(&mut self, ui: &mut Ui) -> Option<Action> {
        ui.set_width(modal_width(ui.ctx()));
        ui.heading(self.purpose.title());
        ui.add_space(4.0);
        if let Purpose::HandIn(name) = &mut self.purpose {
            let field = TextEdit::singleline(name)
                .char_limit(200)
                .hint_text("Your name")
                .desired_width(f32::INFINITY);
            named(ui.add(field), "Your name");
        }
        let focus = self.focus.take();
        let is_entered = self.field_ui(ui, focus == Some(Focus::Field));
        self.remark_ui(ui);
        let replaces = self.replaces();
        let verb = match (self.purpose.writes(), replaces) {
            (false, _) => "Open",
            (true, true) => "Replace",
            (true, false) if matches!(self.purpose, Purpose::AddStep) => "Add",
            (true, false) if HAS_PATHS => "Save",
            (true, false) => "Download",
        };
        let buttons = ui.horizontal(|ui| {
            let button = ui.button(verb);
            if focus == Some(Focus::Button) {
                button.request_focus();
            }
            let confirm = match self.text.trim() {
                "" => None,
                // A click on "Replace" is itself the confirmation.
                _ if button.clicked() && replaces => Some(Action::UsePath(self.purpose.clone(), self.path())),
                _ => (button.clicked() || is_entered).then(|| self.proposal()),
            };
            let browse =
                (HAS_PATHS && ui.button("Browse…").clicked()).then(|| Action::Browse(self.question()));
            let cancel = ui.button("Cancel").clicked().then_some(Action::Close(Closable::Dialog));
            confirm.or(browse).or(cancel)
        });
        if self.focus.is_some() {
            ui.ctx().request_repaint();
        }
        buttons.inner
    }

    /// Draws the field for the path, and tells whether Enter was pressed in it.
    fn field_ui(&mut self, ui: &mut Ui, takes_focus: bool) -> bool {
        let offers_drop = !self.purpose.writes() && desktop::takes_drops();
        let hint = if offers_drop {
            "Type a name or a path, or drop a file on the window"
        } else if !HAS_PATHS {
            "Type a name"
        } else {
            "Type a name or a path"
        };
        let field = TextEdit::singleline(&mut self.text).hint_text(hint).desired_width(f32::INFINITY);
        let mut field = field.show(ui);
        let response = named(field.response.response.clone(), "Path");
        if takes_focus {
            response.request_focus();
            // All the text is selected, so that typing replaces the suggestion.
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), response.id);
        }
        if response.changed() {
            self.remark = None;
        }
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    /// Draws the whole path, so that it is plain where a bare name leads, and the remark about it.
    fn remark_ui(&self, ui: &mut Ui) {
        let path = if self.text.trim().is_empty() { self.folder.join("") } else { self.path() };
        if HAS_PATHS {
            ui.weak(files::text_of(path));
        }
        let warning = ui.visuals().error_fg_color;
        match &self.remark {
            Some(Remark::Refusal(error)) => ui.colored_label(warning, error.to_string()),
            Some(Remark::Replace) => ui.colored_label(warning, "A file of this name exists. Replace it?"),
            Some(Remark::NoSystemDialog) => ui.label("This desktop offers no file dialog. Type the path."),
            None if self.replaces() => ui.label("A file of this name exists."),
            None => ui.label(""),
        };
    }

    fn proposal(&self) -> Action {
        if matches!(self.purpose, Purpose::Open) && is_link(&self.text) && !files::exists(&self.path()) {
            return Action::OpenLink(self.text.clone());
        }
        Action::ProposePath(self.purpose.clone(), self.path())
    }

    pub fn ask_to_replace(&mut self) {
        self.remark = Some(Remark::Replace);
        self.focus = Some(Focus::Button);
    }

    /// Says why the path cannot be used, and waits for another.
    pub fn refuse(&mut self, error: Error) {
        self.remark = Some(Remark::Refusal(error));
        self.focus = Some(Focus::Field);
    }

    pub fn question(&self) -> FileQuestion {
        let extensions = match self.purpose {
            Purpose::Data(_, extensions) => extensions,
            _ => &[],
        };
        let name = || self.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        FileQuestion {
            title: self.purpose.title().to_owned(),
            folder: self.folder.clone(),
            extensions: extensions.iter().map(|extension| (*extension).to_owned()).collect(),
            save_as: self.purpose.writes().then(name),
        }
    }

    pub fn await_answer(&mut self, browser: JobId) {
        self.browsers.push(browser);
    }

    /// Takes the answer of the system's dialog, if this dialog asked for it.
    pub fn take_answer(&mut self, browser: JobId, answer: FileAnswer) -> Option<Action> {
        if !self.browsers.contains(&browser) {
            return None;
        }
        self.focus = Some(Focus::Field);
        self.remark = matches!(answer, FileAnswer::Unavailable).then_some(Remark::NoSystemDialog);
        let FileAnswer::Chosen(path) = answer else { return None };
        self.text = files::text_of(&path);
        // The system's dialog has asked about the name that it gave, and about no other.
        Some(if self.path() == path { Action::UsePath(self.purpose.clone(), path) } else { self.proposal() })
    }
}
