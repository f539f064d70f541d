//! The actions of editing a running scene's text, in the window or in another program.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::App;
use super::jobs::Job;
use super::provenance::Provenance;
use super::workbench::Command;
use crate::engine::Shown;
use crate::param::Params;
use crate::platform::dialog;
use crate::platform::files::{self, Stamp};
use crate::scene::Revision;
use crate::{Error, Result, Scene};

/// How often the scene's file is looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(400);

/// The scene's file, as it was when it was last looked at. It is no part of what Undo brings back, or an edit that was
/// undone would be taken up again.
pub struct WatchedFile {
    path: PathBuf,
    stamp: Stamp,
    /// The scene that the file held when it was last read or written.
    scene: Scene,
    /// The time on the clock at which it is looked at again.
    pub due: Duration,
}

impl App {
    /// Brings the running scene in line with an `edited` one, as one step to undo. `former` has the values that its text
    /// gave before, unless that is the editor's text, which gives only the defaults.
    pub(super) fn revise(&mut self, edited: Scene, former: Option<Params>) {
        let Some(present) = self.bench.present_scene().filter(|_| !self.bench.engine.is_loading()) else {
            return;
        };
        let (title, about) = (edited.title.clone(), edited.about.clone());
        self.bench.end_step();
        match present.revision_to(edited, &former.unwrap_or_else(|| present.lab.defaults())) {
            Revision::Anew(scene) => {
                self.load(
                    Scene { page: present.page, speed: present.speed, ..*scene },
                    self.panels.course.clone(),
                    self.provenance.clone(),
                );
            }
            Revision::Live(changes) => {
                if !changes.is_empty() {
                    self.bench.act(Command::Change(changes));
                }
                if (&title, &about) != (&present.title, &present.about) {
                    self.bench.act(Command::Describe { title, about });
                }
                self.panels.notices.dismiss_error();
            }
        }
        self.bench.end_step();
    }

    /// Puts what has been typed into effect, without waiting for a pause.
    pub(super) fn take_edit(&mut self) {
        let edit = self.panels.editor.take_edit();
        self.apply_all(Vec::from_iter(edit));
    }

    /// Keeps the editor, the scene that is `shown` and its file in step. `now` is the time on the clock.
    pub(super) fn follow_edits(&mut self, shown: &Shown, now: Duration) {
        if !self.bench.engine.is_current() {
            return;
        }
        let may_edit = shown.lab.definition.is_some() && self.panels.may_edit();
        let editor = &mut self.panels.editor;
        editor.is_open &= may_edit;
        if !editor.is_open {
            // It was typed for a scene that has gone.
            editor.take_edit();
        } else {
            editor.follow(&shown.setup);
            if editor.due().is_some_and(|due| due <= now) {
                self.take_edit();
            }
        }
        self.watch_file(shown, now);
    }

    /// Reads the scene's file again if another program has saved it.
    fn watch_file(&mut self, shown: &Shown, now: Duration) {
        let Provenance { scene_file, stamp, .. } = &self.provenance;
        let own = scene_file
            .clone()
            .zip(stamp.clone())
            .filter(|_| dialog::HAS_PATHS && shown.lab.definition.is_some());
        let Some((path, stamp)) = own else { return self.watched_file = None };
        self.watched_file.take_if(|watched| watched.path != path);
        let watched = self.watched_file.get_or_insert_with(|| WatchedFile {
            path,
            stamp,
            scene: shown.setup.clone(),
            due: now,
        });
        if now < watched.due {
            return;
        }
        watched.due = now + WATCH_INTERVAL;
        // Some editors remove a file for a moment as they save it.
        if self.jobs.outputs().is_empty() && files::is_file(&watched.path) {
            let stamp = files::stamp(&watched.path);
            if std::mem::replace(&mut watched.stamp, stamp) != watched.stamp {
                self.jobs.start(Job::Reread(watched.path.clone()));
            }
        }
    }

    /// Notes that this program has written the file at `path`, which is then no news.
    pub(super) fn note_own_save(&mut self, path: &Path) {
        if let Some(watched) =
            self.watched_file.as_mut().filter(|watched| files::is_same_file(&watched.path, path))
        {
            watched.stamp = files::stamp(path);
            watched.scene = self.bench.present_scene().unwrap_or_else(|| watched.scene.clone());
        }
    }

    /// Takes up the `scene` that the file at `path` now holds, unless the user has moved on to another.
    pub(super) fn take_up(&mut self, scene: Scene, path: &Path) {
        let Some(watched) = self.watched_file.as_mut().filter(|watched| watched.path == path) else { return };
        self.provenance.stamp = Some(watched.stamp.clone());
        let former = std::mem::replace(&mut watched.scene, scene.clone());
        let is_edited_here = self.bench.engine.shown().is_some_and(|shown| {
            [&former, &scene].iter().all(|file| file.lab.definition_text() != shown.lab.definition_text())
        });
        self.revise(scene, Some(former.params));
        let name = path.file_name().unwrap_or_default().display();
        self.panels.notices.inform(match is_edited_here {
            true => format!("Took up {name} in place of the text that was here. Undo brings that back"),
            false => format!("Took up the changes in {name}"),
        });
    }

    pub(super) fn toggle_editor(&mut self, shown: &Shown) {
        self.take_edit();
        let editor = &mut self.panels.editor;
        editor.is_open = !editor.is_open && shown.lab.definition.is_some();
        self.panels.shows_welcome &= !editor.is_open;
    }

    /// Opens the present settings as a circuit, with its text.
    pub(super) fn open_as_circuit(&mut self, shown: &Shown) -> Result<()> {
        let write =
            shown.lab.as_circuit.ok_or_else(|| Error::input("This lab cannot be opened as a circuit."))?;
        let scene = Scene::parse(&write(&shown.params, shown.setup.seed)?, Path::new(""))?;
        self.open(scene.into());
        self.panels.editor.is_open = true;
        Ok(())
    }
}
