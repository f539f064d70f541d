//! The actions of recording a run, and of giving it tracks and fits.

use std::path::PathBuf;

use super::App;
use super::documents::DATA_LAB;
use super::jobs::{Job, JobId, RecordChoice, RunJob};
use super::panels::{FitWindow, Leverage, Research, Timing, TrackWindow, Wish};
use crate::engine::Shown;
use crate::fit::Trial;
use crate::import::request::DATA;
use crate::platform::{files, folders};
use crate::scene::PlainScene;
use crate::{Error, Fitted, Result, Scene, labs};

/// So many recordings that were made for an analysis are kept.
const KEPT_RECORDINGS: usize = 5;

impl App {
    pub(super) fn grant(&mut self, wish: Wish) -> Result<()> {
        let Some(shown) = self.bench.engine.shown() else { return Ok(()) };
        let is_tuning = matches!(wish, Wish::OpenFit(_) | Wish::OpenTrack(_) | Wish::ShowLeverage(Some(_)));
        if is_tuning && self.panels.course.is_some() {
            return Err(Error::input(
                "In a lesson the sliders are yours to move. Leave it to fit them, or to follow a file.",
            ));
        }
        let research = &mut self.panels.research;
        match wish {
            Wish::OpenFit(column) => {
                let window = research.fit.get_or_insert_with(|| FitWindow::new(&shown));
                column
                    .filter(|_| window.job.is_none())
                    .into_iter()
                    .for_each(|column| window.aim_at(column, &shown));
            }
            Wish::CloseFit => research
                .fit
                .take()
                .and_then(|window| window.job)
                .into_iter()
                .for_each(|job| self.jobs.cancel(job)),
            Wish::RunFit(fit) => {
                self.panels.notices.dismiss_error();
                if let Some(window) = &mut research.fit {
                    (window.origin, window.trial, window.fitted) = (shown.origin, None, None);
                    window.job = Some(self.jobs.start(Job::Fit(fit)));
                }
            }
            Wish::ShowLeverage(column) => {
                let earlier = std::mem::replace(&mut research.leverage, column.map(Leverage::of));
                earlier.and_then(|leverage| leverage.job).into_iter().for_each(|job| self.jobs.cancel(job));
            }
            Wish::OpenTrack(param) => {
                let window = research.track.get_or_insert_with(TrackWindow::default);
                window.param = param.or(window.param);
            }
            Wish::Follow(track) => {
                if let Some(mut scene) = self.bench.latest_scene() {
                    scene.add_track(*track);
                    self.load(Scene { time: None, ..scene }, None, self.provenance.clone());
                }
            }
            Wish::Analyse(choice) => self.analyse(choice, &shown)?,
        }
        Ok(())
    }

    /// Starts the recording for an analysis, in a file of its own, so that Undo and the earlier scenes find theirs unchanged.
    fn analyse(&mut self, choice: RecordChoice, shown: &Shown) -> Result<()> {
        if shown.snapshot.neuron_count == 0 {
            return Err(Error::input("There are no neurons to analyse."));
        }
        let folder = folders::own_files(self.autosave.storage.0.as_deref());
        files::create_folder(&folder).map_err(|error| files::write_failure(&folder, &error))?;
        let number_of = |path: &PathBuf| path.file_stem()?.to_str()?.rsplit_once('-')?.1.parse::<u64>().ok();
        let mut made = Vec::from_iter(
            files::names_in(&folder).into_iter().filter_map(|name| Some((number_of(&name)?, name))),
        );
        made.sort();
        made.iter()
            .rev()
            .skip(KEPT_RECORDINGS - 1)
            .for_each(|(_, name)| _ = files::remove(&folder.join(name)));
        let taken = made
            .iter()
            .map(|(number, _)| *number)
            .chain(self.jobs.outputs().iter().filter_map(number_of))
            .max();
        let path = folder.join(format!("{}-{}.npz", shown.lab.name, taken.unwrap_or(0).saturating_add(1)));
        self.start_on_run(RunJob::Record { choice, path, is_for_analysis: true });
        Ok(())
    }

    /// Opens a run's recording in the lab for recordings.
    pub(super) fn open_recording(&mut self, path: PathBuf) -> Result<()> {
        let scene = Scene::of(labs::find(DATA_LAB)?).changed(&[DATA.to(Some(path))])?;
        self.open(scene.into());
        Ok(())
    }

    /// The fit's window, if the job `id` is its own and fits the scene that is still shown.
    fn fit_of(&mut self, id: JobId) -> Option<&mut FitWindow> {
        let origin = self.bench.engine.shown().filter(|_| !self.bench.engine.is_loading())?.origin;
        self.panels.research.fit.as_mut().filter(|window| window.job == Some(id) && window.origin == origin)
    }

    pub(super) fn take_trial(&mut self, id: JobId, trial: Trial) {
        self.fit_of(id).into_iter().for_each(|window| window.trial = Some(trial.clone()));
    }

    /// Gives the run its fitted values, as one change.
    pub(super) fn take_fitted(&mut self, id: JobId, fitted: Fitted) {
        let Some(window) = self.fit_of(id) else { return self.give_up_research(id) };
        let changes = fitted.params.clone();
        (window.job, window.trial, window.fitted) = (None, None, Some(fitted));
        window.is_result_new = true;
        self.bench.end_step();
        self.change(changes);
        self.bench.end_step();
    }

    pub(super) fn take_leverages(&mut self, id: JobId, changes: Vec<(String, f64)>) {
        if let Some(leverage) =
            self.panels.research.leverage.as_mut().filter(|leverage| leverage.job == Some(id))
        {
            (leverage.job, leverage.changes) = (None, changes);
        }
    }

    /// Forgets a job that has failed or was cancelled.
    pub(super) fn give_up_research(&mut self, id: JobId) {
        let research = &mut self.panels.research;
        research.leverage.take_if(|leverage| leverage.job == Some(id));
        if let Some(window) = research.fit.as_mut().filter(|window| window.job == Some(id)) {
            (window.job, window.trial) = (None, None);
        }
    }

    /// Drops what was about another scene, and measures the leverages again if they are out of date.
    pub(super) fn follow_research(&mut self, shown: &Shown) {
        let research = &mut self.panels.research;
        if research.lab != shown.lab.name || self.panels.course.is_some() {
            research.jobs().for_each(|job| self.jobs.cancel(job));
            let record = research.record.take().filter(|_| research.lab == shown.lab.name);
            *research =
                Research { lab: shown.lab.name, file: research.file.take(), record, ..Research::default() };
        }
        let outdated = research.fit.as_ref().filter(|window| window.origin != shown.origin);
        outdated.and_then(|window| window.job).into_iter().for_each(|job| self.jobs.cancel(job));
        research
            .leverage
            .take_if(|leverage| leverage.job.is_none() && shown.lab.readout_of(&leverage.column).is_err());
        let Some(leverage) = research.leverage.as_mut().filter(|leverage| leverage.job.is_none()) else {
            return;
        };
        let usual = Timing::default();
        let scene =
            research.fit.as_ref().map_or(&usual, |window| &window.timing).scene(shown).map(PlainScene::new);
        if let Some(scene) = scene.ok().filter(|scene| leverage.scene.as_deref() != Some(scene)) {
            leverage.scene = Some(scene.clone().into());
            leverage.job = Some(self.jobs.start(Job::Leverages { scene, column: leverage.column.clone() }));
        }
    }
}
