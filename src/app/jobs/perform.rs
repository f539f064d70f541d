//! What each job does.

use std::path::PathBuf;

use super::export;
use super::message::{Findings, Job, Outcome, RunJob, RunJobRequest};
use super::record::Replay;
use crate::app::documents;
use crate::app::panels::ColumnList;
use crate::engine::{self, PlacedFigure, View};
use crate::experiment::{check, papers};
use crate::figure::{Figure, Frame, plain};
use crate::homework::HandIn;
use crate::homework::grade::Gradebook;
use crate::import::course::CourseFile;
use crate::labs::{self};
use crate::param::Spelling;
use crate::platform::background::{self, JobId};
use crate::platform::{desktop, dialog, files, threads};
use crate::scene::{Cues, PlainScene, Shell, presets};
use crate::{Result, Run, Scene, Task, fit};

impl Job {
    /// The text beside the job's progress bar, if it has one.
    pub(super) fn label(&self) -> Option<String> {
        match self {
            Self::Open(_) | Self::OpenHandIn(_) | Self::Grade(_) | Self::ListColumns(_) => {
                Some("Opening".to_owned())
            }
            Self::Record(_) => Some("Recording".to_owned()),
            Self::Check { .. } => Some("Checking the lesson".to_owned()),
            Self::Pin(_) => Some("Repeating the pinned run".to_owned()),
            Self::SaveScene { .. } | Self::HandIn { .. } | Self::AddStep(_) => Some("Saving".to_owned()),
            Self::ExportFigure(_) | Self::ExportFilm(_) | Self::SaveSheet { .. } => {
                Some("Exporting".to_owned())
            }
            Self::Experiment(name) => papers::find(name).ok().map(|experiment| plain(experiment.title)),
            Self::Try { .. }
            | Self::Reread(_)
            | Self::Remember(..)
            | Self::Sweep(_)
            | Self::Fit(_)
            | Self::Leverages { .. }
            | Self::DrawGallery
            | Self::Browse(_) => None,
        }
    }

    /// The file that the user has asked the job to write.
    pub(super) fn output(&self) -> Option<PathBuf> {
        match self {
            Self::SaveScene { path, .. } | Self::HandIn { path, .. } | Self::SaveSheet { path, .. } => {
                Some(path.clone())
            }
            Self::AddStep(step) => Some(step.path.clone()),
            Self::ExportFigure(export) => Some(export.path.clone()),
            Self::ExportFilm(film) => Some(film.page.path.clone()),
            Self::Record(replay) => Some(replay.path.clone()),
            Self::Open(_)
            | Self::ListColumns(_)
            | Self::OpenHandIn(_)
            | Self::Grade(_)
            | Self::Check { .. }
            | Self::Try { .. }
            | Self::Pin(_)
            | Self::Reread(_)
            | Self::Remember(..)
            | Self::Experiment(_)
            | Self::Sweep(_)
            | Self::Fit(_)
            | Self::Leverages { .. }
            | Self::DrawGallery
            | Self::Browse(_) => None,
        }
    }
}

impl background::Job for Job {
    type Outcome = Outcome;

    fn needs_window(&self) -> bool {
        matches!(self, Self::Remember(..) | Self::Browse(_))
    }

    fn perform(self, task: &Task, report: &(impl Fn(Outcome) + Sync)) -> Result<Outcome> {
        match self {
            Self::Open(paths) => {
                let (document, path) = documents::read_main(paths, task)?;
                Ok(Outcome::Opened { document: document.convert(|scene| Ok(PlainScene::new(scene)))?, path })
            }
            Self::Reread(path) => Ok(Outcome::Reread { scene: PlainScene::new(Scene::open(&path)?), path }),
            Self::SaveScene { scene, path } => save(&scene.resolve()?, path),
            Self::ExportFigure(export) => export.write(),
            Self::ExportFilm(film) => film.write(task).map(Outcome::Saved),
            Self::SaveSheet { sheet, path } => {
                files::save(&path, &sheet.to_csv()).map(|()| Outcome::Saved(path))
            }
            Self::Remember(storage, deposit) => Ok(Outcome::Remembered(Box::new(storage.store(&deposit)))),
            Self::HandIn { hand_in, path } => {
                files::save(&path, hand_in.to_html().as_bytes()).map(|()| Outcome::Saved(path))
            }
            Self::OpenHandIn(path) => Ok(Outcome::HandInRead(Box::new(HandIn::open(&path)?))),
            Self::Grade(paths) => Gradebook::read(&paths, task).map(Outcome::Graded),
            Self::Check { path, is_asked_for } => {
                Ok(Outcome::Checked { report: check::file(&path, task)?, is_asked_for })
            }
            Self::Try { scene, trials } => {
                let scene = scene.resolve()?;
                Ok(Outcome::Tried {
                    basis: check::trials::basis_of(&scene),
                    failure: check::trials::first_failure(&scene, &trials, task)?,
                })
            }
            Self::Pin(run) => {
                let mut run = Run::start(&run.resolve()?, &task.part())?;
                run.settle_watched(1000, task, |_| Ok(()))?;
                pin(&run)
            }
            Self::AddStep(step) => Ok(Outcome::StepAdded { path: step.path.clone(), steps: step.write()? }),
            Self::Experiment(name) => run_experiment(&name, task).map(Outcome::Found),
            Self::Sweep(sweep) => {
                let sweep = sweep.resolve()?;
                let runs: Vec<usize> = (0..sweep.run_count()).collect();
                sweep.execute(&runs, threads::count(), task, |run, outcome| {
                    report(Outcome::SweepRun { run, outcome });
                    Ok(())
                })?;
                Ok(Outcome::Done)
            }
            Self::Fit(fit) => {
                Ok(Outcome::Fitted(Box::new(fit.run_watched(task, &|trial| report(Outcome::Trial(trial)))?)))
            }
            Self::Leverages { scene, column } => {
                fit::leverages(scene.resolve()?, &column, task).map(Outcome::Leverages)
            }
            Self::ListColumns(path) => {
                Ok(Outcome::Columns(ColumnList { names: CourseFile::columns_in(&path, task)?, path }))
            }
            Self::Record(replay) => replay.write(task),
            Self::DrawGallery => {
                for preset in labs::all().iter().flat_map(|lab| presets::of(lab)) {
                    let picture = |figure| Outcome::Picture {
                        preset: preset.name.to_owned(),
                        figure: Box::new(figure),
                    };
                    picture_of(&preset.scene, task)?.map(picture).into_iter().for_each(report);
                }
                Ok(Outcome::Done)
            }
            Self::Browse(question) => Ok(Outcome::Browsed(dialog::ask(question))),
        }
    }
}

impl RunJob {
    pub(super) fn label(&self) -> Option<String> {
        let label = match self {
            Self::SaveRun { .. } => "Saving",
            Self::ExportTable { .. } | Self::ExportPage(_) => "Exporting",
            Self::Record { .. } => "Recording",
            Self::Pin => "Pinning",
            Self::Attach { .. } => "Drawing",
            Self::SpellCommand => return None,
        };
        Some(label.to_owned())
    }

    pub(super) fn output(&self) -> Option<PathBuf> {
        match self {
            Self::SaveRun { path, .. } | Self::ExportTable { path, .. } | Self::Record { path, .. } => {
                Some(path.clone())
            }
            Self::ExportPage(export) => Some(export.path.clone()),
            Self::Pin | Self::Attach { .. } | Self::SpellCommand => None,
        }
    }

    pub fn perform(self, mut run: Run, task: &Task) -> Result<Outcome> {
        // Cancelling a build of the live run must not cancel the copy.
        run.task = task.clone();
        match self {
            Self::SaveRun { page, path } => save(&Scene { page, ..run.whole_recording() }, path),
            Self::ExportTable { name, path } => {
                files::save(&path, &run.table(&name)?.to_csv())?;
                Ok(Outcome::Saved(path))
            }
            Self::ExportPage(export) => export.write(&run, task),
            Self::Record { choice, path, is_for_analysis } => {
                Ok(Outcome::Recordable(Box::new(Replay::of(&run, choice, path, is_for_analysis))))
            }
            Self::Pin => pin(&run),
            Self::Attach { view, cameras } => {
                let (scene, _) = scene_for_command(&run)?;
                export::picture(&run, &view, &cameras, &scene.command_line("render", shell().0))
                    .map(Outcome::Attached)
            }
            Self::SpellCommand => {
                let (scene, remark) = scene_for_command(&run)?;
                Ok(Outcome::Command { line: scene.command(shell().0), remark: remark.to_owned() })
            }
        }
    }
}

impl engine::JobOnRun for RunJobRequest {
    type Outcome = Outcome;

    fn id(&self) -> JobId {
        self.id
    }

    fn perform(self, run: Run, task: &Task) -> Result<Outcome> {
        self.job.perform(run, task)
    }
}

fn pin(run: &Run) -> Result<Outcome> {
    // A figure with variants gets no ghost, which could have other quantities on its axes.
    let is_fixed = |name: &&str| run.simulation().figure(name).is_some_and(|figure| figure.menus.is_empty());
    let figures = run.figure_names().into_iter().filter(is_fixed).map(str::to_owned).collect();
    let snapshot = run.snapshot(&View { figures, ..View::default() })?;
    Ok(Outcome::Pinned { snapshot: Box::new(snapshot), run: PlainScene::new(run.recording()) })
}

fn save(scene: &Scene, path: PathBuf) -> Result<Outcome> {
    scene.save(&path)?;
    Ok(Outcome::Saved(path))
}

/// The largest figure of the scene's page, once the scene is under way.
fn picture_of(scene: &Scene, task: &Task) -> Result<Option<Figure>> {
    /// The most neurons × steps to simulate for one picture, so that a large network's is quick too.
    const NEURON_STEPS: u64 = 20_000_000;
    let mut run = Run::start(scene, &task.part())?;
    let most = NEURON_STEPS / run.simulation().neuron_count().max(1) as u64;
    let view = View { page: scene.page.clone(), ..View::default() };
    let seconds_shown = |placed: &PlacedFigure| match &placed.figure.frame {
        Frame::Chart { x, .. } if x.is_time => x.max - x.min,
        _ => 0.0,
    };
    let wanted = match scene.cues.first() {
        // A defined lab has fitted its figures over time to what it is to show, so they are filled.
        _ if scene.lab.definition.is_some() => {
            let longest = run.glance(&view).figures.iter().map(seconds_shown).fold(0.0, f64::max);
            scene.lab.steps_in(longest).max(run.steps_to_end())
        }
        Some(first) => first.step.saturating_sub(1),
        None => run.steps_to_end(),
    };
    run.advance_steps(wanted.clamp(100, 40_000).min(most.max(100)))?;
    let figures = run.glance(&view).figures;
    // A heat map says more at this size than a slightly larger chart of lines.
    let weight = |placed: &PlacedFigure| if placed.figure.images().next().is_some() { 1.5 } else { 1.0 };
    let area = |placed: &PlacedFigure| weight(placed) * placed.cell[2] * placed.cell[3];
    let largest = figures.into_iter().min_by(|a, b| area(b).total_cmp(&area(a)));
    let Some(largest) = largest else { return Ok(None) };
    // A figure that waits for slow work is empty at a glance. A circuit's phase diagram would take too long, and has its theory.
    if scene.lab.definition.is_some() {
        return Ok(Some(largest.figure));
    }
    let whole = run.snapshot(&View { figures: vec![largest.name], ..view })?;
    Ok(whole.figures.into_iter().next().map(|placed| placed.figure))
}

fn run_experiment(name: &str, task: &Task) -> Result<Findings> {
    let experiment = papers::find(name)?;
    let finding = experiment.judge(task)?;
    let statements = finding.statements(experiment).into_iter().map(|(term, text)| format!("{term}: {text}"));
    Ok(Findings {
        name: name.to_owned(),
        title: plain(experiment.title),
        verdict: format!("{}: {}", experiment.paper, finding.qualified_verdict()),
        reproduced: finding.main.is_reproduced(),
        statements: statements.collect(),
        figures: finding.main.figures,
    })
}

/// The user's kind of shell, and the longest command line to offer it, in bytes. Shells refuse much longer lines.
fn shell() -> (Shell, usize) {
    if desktop::is_windows() { (Shell::Windows, 8000) } else { (Shell::Posix, 30_000) }
}

/// The scene to write as a command line, and what to tell the user about it. It is the whole `run` if that fits on
/// a line, and otherwise only the present values.
fn scene_for_command(run: &Run) -> Result<(Scene, &'static str)> {
    // Without so much as a guess there is no result for a command to repeat.
    if run.assumed().is_empty() {
        run.require_complete(Spelling::Controls)?;
    }
    let (shell, longest) = shell();
    let recording = run.recording();
    if recording.command(shell).len() <= longest {
        return Ok((recording, "Copied the command that repeats this run."));
    }
    let present = Scene {
        params: run.state.params.with(&run.assumed())?,
        movers: run.state.movers.clone(),
        cues: Cues::default(),
        ..run.recording()
    };
    let remark = "Copied the command for the present values. \
                  The moves are too many for one line: Save run keeps them.";
    Ok((present, remark))
}

#[test]
fn a_presets_picture_has_what_its_slow_work_delivers() {
    for name in ["decoding-correlations", "decoding-jitter"] {
        let picture = picture_of(&Scene::load(name).unwrap(), &Task::default()).unwrap().unwrap();
        assert!(picture.to_sheet().rows.len() > 10, "{name}");
    }
}
