//! Jobs and their outcomes are plain data.

use std::sync::Mutex;

use super::*;
use crate::app::jobs::{CapturedFigure, FigureExport, Job, Outcome, PageExport, RunJob};
use crate::app::storage::{Deposit, Visit};
use crate::engine::View;
use crate::engine::tests::round_trip;
use crate::experiment::sweep::{Dimension, PlainSweep, Sweep};
use crate::homework::tests::hand_in_of;
use crate::platform::background::Job as _;
use crate::platform::dialog::{FileAnswer, FileQuestion};
use crate::plot::Camera;
use crate::plot::export::Medium;
use crate::scene::lesson;
use crate::{Run, Task};

/// The outcomes of a job, when both they and the job have been through bytes.
fn outcomes_of(job: Job) -> Vec<Outcome> {
    let reported = Mutex::new(Vec::new());
    let last = round_trip(&job).perform(&Task::default(), &|outcome| reported.lock().unwrap().push(outcome));
    let mut outcomes = reported.into_inner().unwrap();
    outcomes.push(last.unwrap());
    round_trip(&outcomes)
}

#[test]
fn every_kind_of_job_works_from_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let scene = scene("frames-rotation", "eta=0.3");
    let plain = PlainScene::new(scene.clone());
    let path = folder.path().join("scene.toml");
    let saved = outcomes_of(Job::SaveScene { scene: plain.clone(), path: path.clone() });
    assert!(matches!(&saved[..], [Outcome::Saved(written)] if *written == path));
    let opened = outcomes_of(Job::Open(vec![path]));
    assert!(
        matches!(&opened[..], [Outcome::Opened { document: Document::Scene(opened), .. }] if **opened == plain)
    );

    let storage = Storage(Some(folder.path().to_owned()));
    let preferences = Preferences { theme: Theme::Dark, ..Preferences::default() };
    let work = hand_in_of("A", &["None"]).portfolio;
    let deposit = Deposit {
        visits: vec![(Default::default(), Visit::of(plain))],
        preferences: [Preferences::default(), preferences.clone()],
        work: [Default::default(), work.clone()],
    };
    let remembered = outcomes_of(Job::Remember(storage.clone(), Box::new(deposit)));
    let [Outcome::Remembered(receipt)] = &remembered[..] else { panic!("nothing was remembered") };
    assert!(receipt.scenes.len() == 1 && receipt.work.as_ref().unwrap().merged == work);
    assert_eq!(storage.preferences(), preferences);

    let figure = Run::new(&scene).unwrap().glance(&View::default()).figures.remove(0).figure;
    let path = folder.path().join("figure.svg");
    outcomes_of(Job::ExportFigure(Box::new(FigureExport {
        ghost: Some(figure.clone()),
        captured: CapturedFigure { name: "first".to_owned(), figure, camera: Camera::default() },
        silenced: vec![true],
        medium: Medium::screen([640, 480], Theme::Dark),
        path: path.clone(),
    })));
    assert!(std::fs::read(path).unwrap().starts_with(b"<svg"));

    let found = outcomes_of(Job::Experiment("sauser-fig3".to_owned()));
    assert!(matches!(&found[..], [Outcome::Found(findings)] if findings.reproduced));

    let scene = Scene::load("population").unwrap();
    let dimension = Dimension::parse(&scene.params, "amplitude=1,2").unwrap();
    let swept = outcomes_of(Job::Sweep(PlainSweep::new(Sweep::new(scene, vec![dimension], 1).unwrap())));
    let is_measured = |outcome: &&Outcome| matches!(outcome, Outcome::SweepRun { outcome: Ok(_), .. });
    assert_eq!(swept.iter().filter(is_measured).count(), 2);

    // Performing this one would wait for a person.
    let question = FileQuestion {
        title: "Save".to_owned(),
        folder: "a".into(),
        extensions: Vec::new(),
        wants_folder: false,
        save_as: None,
    };
    round_trip(&Job::Browse(question));
    round_trip(&Outcome::Browsed(FileAnswer::Chosen("a/b.toml".into())));
}

#[test]
fn every_kind_of_job_on_a_run_works_from_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let run = Run::new(&scene("recordings", "")).unwrap();
    let outcome_of =
        |job: RunJob| round_trip(&round_trip(&job).perform(run.clone(), &Task::default()).unwrap());
    let path = |name: &str| folder.path().join(name);
    let cameras = [("fan".to_owned(), Camera { azimuth: 5.0, ..Camera::default() })].into();
    let page = PageExport {
        view: View::default(),
        cameras,
        ghosts: Default::default(),
        plotted: Vec::new(),
        speed: None,
        medium: Medium::screen([1280, 720], Theme::Light),
        path: path("page.svg"),
    };
    for (job, start) in [
        (RunJob::SaveRun { page: None, path: path("run.toml") }, "format = 1"),
        (RunJob::ExportTable { name: "fits".to_owned(), path: path("fits.csv") }, "name,"),
        (RunJob::ExportPage(Box::new(page)), "<svg"),
    ] {
        let Outcome::Saved(path) = outcome_of(job) else { panic!("nothing was saved") };
        assert!(std::fs::read_to_string(path).unwrap().starts_with(start), "{start}");
    }
    let Outcome::Pinned { snapshot, .. } = outcome_of(RunJob::Pin) else { panic!("nothing was pinned") };
    assert_eq!(snapshot.figures.len(), run.figure_names().len());
    let Outcome::Command { line, .. } = outcome_of(RunJob::SpellCommand) else { panic!("no command") };
    assert_eq!(line, "popscope run recordings --seed 1 --time 0");
    round_trip(&Command::Job(Jobs::new(|| {}).request(RunJob::Pin)));
}

#[test]
fn every_lesson_comes_back_from_its_plain_form() {
    for lesson in lesson::course() {
        let plain = Document::Lesson(lesson.clone()).convert(|scene| Ok(PlainScene::new(scene))).unwrap();
        let Ok(Document::Lesson(copy)) = round_trip(&plain).convert(PlainScene::resolve) else {
            panic!("{} is lost", lesson.cover.title)
        };
        assert_eq!(copy.steps.len(), lesson.steps.len());
        for (copy, step) in copy.steps.iter().zip(&lesson.steps) {
            assert!(copy.scene.params == step.scene.params && copy.script.controls == step.script.controls);
        }
    }
}

#[test]
fn a_job_that_waits_for_a_failed_simulation_ends_with_a_message() {
    let mut window = Window::on("population", "");
    window.send(Command::Fail);
    window.press(Key::G);
    assert!(window.shows("Restart it first") && window.app().jobs.is_empty());
}
