//! Asking for a path. It can always be typed, because the system's dialog needs a desktop portal on Linux.

use std::path::{Path, PathBuf};

use egui::{Context, DragValue, Id, Key, Modal, TextEdit, Ui};

use crate::Error;
use crate::app::action::{Action, Closable};
use crate::app::jobs::JobId;
use crate::app::purpose::{PaperSize, Purpose};
use crate::app::style::{modal_width, named};
use crate::error::excerpt;
use crate::homework::HandIn;
use crate::platform::dialog::{FileAnswer, FileQuestion, HAS_PATHS};
use crate::platform::{clock, desktop, files, folders};
use crate::plot::export::{SIDES_IN_MM, TYPE_SIZES};
use crate::scene::link::is_link;

/// What a student must know about work that is kept in a browser.
pub(super) const BROWSER_CAVEAT: &str = "Your work is kept in this browser alone, and Safari clears a site after seven days without a \
                              visit. A hand-in is also your backup: open it to go on, here or elsewhere.";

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
    /// The field for the student's name.
    Name,
    Field,
    Button,
}

pub struct Dialog {
    purpose: Purpose,
    /// The folder that a bare name is taken to be in, and where the system's dialog starts.
    folder: PathBuf,
    text: String,
    /// The name under which the work was last handed in, if this is a hand-in.
    former_name: String,
    focus: Option<Focus>,
    remark: Option<Remark>,
    /// The jobs that this dialog has started to show the system's file dialog.
    browsers: Vec<JobId>,
}

impl Dialog {
    /// A dialog for this `purpose`. A file that is to be written is suggested in `folder`, and named after the
    /// scene's `data`, its `scene_file`, or else the `lab`.
    pub fn new(
        purpose: Purpose,
        lab: &str,
        data: Option<String>,
        scene_file: Option<PathBuf>,
        folder: PathBuf,
    ) -> Self {
        let saved = scene_file.as_deref().and_then(Path::file_stem).map(files::text_of);
        let is_scene = matches!(purpose, Purpose::SaveScene | Purpose::SaveRun | Purpose::AddStep);
        let data = data.filter(|_| !is_scene || saved.is_none());
        // The data's bare name could be that of the data file itself.
        let scene =
            data.as_ref().map(|data| format!("{data}-{lab}")).or(saved).unwrap_or_else(|| lab.to_owned());
        let subject = data.as_ref().unwrap_or(&scene);
        let stem = match &purpose {
            Purpose::Figure(captured, _) => format!("{subject}-{}", captured.name),
            Purpose::Table(name) => format!("{subject}-{name}"),
            Purpose::SaveRun => format!("{}-run", scene.trim_end_matches("-run")),
            Purpose::Sheet(name, _) => (*name).to_owned(),
            Purpose::HandIn(name) => HandIn::file_stem(name, &clock::date()),
            Purpose::AddStep if scene_file.is_none() => "my-lesson".to_owned(),
            _ => scene,
        };
        let own_file = scene_file.filter(|_| matches!(purpose, Purpose::SaveScene | Purpose::AddStep));
        let own_folder = own_file.as_deref().and_then(Path::parent).filter(|folder| {
            // In a browser only a lesson is written where it was read, so that its steps find their scenes.
            files::is_folder(folder) && (HAS_PATHS || matches!(purpose, Purpose::AddStep))
        });
        let folder = own_folder.map_or(folder, Path::to_owned);
        let text = purpose.extension().map(|extension| format!("{stem}.{extension}")).unwrap_or_default();
        let former_name = if let Purpose::HandIn(name) = &purpose { name.clone() } else { String::new() };
        let is_nameless = matches!(&purpose, Purpose::HandIn(name) if name.is_empty());
        let focus = Some(if is_nameless { Focus::Name } else { Focus::Field });
        Self { purpose, folder, text, former_name, focus, remark: None, browsers: Vec::new() }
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
        let focus = self.focus.take();
        if let Some(size) = self.purpose.paper_size() {
            paper_size_ui(ui, size);
        }
        let is_name_entered = self.name_ui(ui, focus == Some(Focus::Name));
        let is_entered = self.field_ui(ui, focus == Some(Focus::Field)) || is_name_entered;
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
                _ if (button.clicked() || is_entered) && self.lacks_name() => {
                    self.ask_for_name();
                    None
                }
                // A click on "Replace" is itself the confirmation.
                _ if button.clicked() && replaces => Some(Action::UsePath(self.purpose.clone(), self.path())),
                _ => (button.clicked() || is_entered).then(|| self.proposal()),
            };
            let mut browse =
                (HAS_PATHS && ui.button("Browse…").clicked()).then(|| Action::Browse(self.question()));
            if browse.take_if(|_| self.lacks_name()).is_some() {
                self.ask_for_name();
            }
            let cancel = ui.button("Cancel").clicked().then_some(Action::Close(Closable::Dialog));
            confirm.or(browse).or(cancel)
        });
        if matches!(self.purpose, Purpose::HandIn(_)) && !HAS_PATHS {
            ui.add_space(4.0);
            ui.weak(BROWSER_CAVEAT);
        }
        if self.focus.is_some() {
            ui.ctx().request_repaint();
        }
        buttons.inner
    }

    fn lacks_name(&self) -> bool {
        matches!(&self.purpose, Purpose::HandIn(name) if name.trim().is_empty())
    }

    fn ask_for_name(&mut self) {
        self.remark = Some(Remark::Refusal(Error::input("Give your name first.")));
        self.focus = Some(Focus::Name);
    }

    /// Draws a hand-in's field for the student's name, and tells whether Enter was pressed in it.
    fn name_ui(&mut self, ui: &mut Ui, takes_focus: bool) -> bool {
        let Purpose::HandIn(name) = &mut self.purpose else { return false };
        let before = name.clone();
        let field =
            TextEdit::singleline(name).char_limit(200).hint_text("Your name").desired_width(f32::INFINITY);
        let response = named(ui.add(field), "Your name");
        if takes_focus {
            response.request_focus();
        }
        if response.changed() {
            self.remark = None;
            // The file is named after the student, unless they have named it themselves.
            let [old, new] =
                [&before, name].map(|name| format!("{}.html", HandIn::file_stem(name, &clock::date())));
            if self.text == old {
                self.text = new;
            }
        }
        if !self.former_name.is_empty() && name.trim() != self.former_name {
            let former = excerpt(&self.former_name);
            let warning = format!(
                "This is the work of {former}. If that is not you, choose Lessons, Start as someone else."
            );
            ui.colored_label(ui.visuals().error_fg_color, warning);
        }
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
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
        let mut field = field.id_salt("path").show(ui);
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
            None if matches!(self.purpose, Purpose::AddStep) => {
                ui.label(match files::is_file(&self.path()) {
                    true => "The step goes to the end of this lesson.",
                    false if HAS_PATHS => "This begins a new lesson.",
                    false => "This begins a new lesson. To add to one, first open it with its scenes.",
                })
            }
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
            Purpose::Data(_, extensions) | Purpose::FurtherFiles(_, extensions) => extensions,
            _ => &[],
        };
        let name = || self.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        FileQuestion {
            title: self.purpose.title().to_owned(),
            folder: self.folder.clone(),
            extensions: extensions.iter().map(|extension| (*extension).to_owned()).collect(),
            wants_folder: matches!(self.purpose, Purpose::Grade),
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

fn paper_size_ui(ui: &mut Ui, PaperSize { sides: [width, height], type_size }: &mut PaperSize) {
    ui.horizontal_wrapped(|ui| {
        for (name, value, range, unit) in [
            ("width", width, SIDES_IN_MM, " mm"),
            ("height", height, SIDES_IN_MM, " mm"),
            ("type", type_size, TYPE_SIZES, " pt"),
        ] {
            ui.label(name);
            named(
                ui.add(DragValue::new(value).range(range).max_decimals(1).speed(0.2).suffix(unit)),
                &format!("{name} in{unit}"),
            );
        }
    });
}
