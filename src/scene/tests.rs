use std::path::PathBuf;

use super::lesson::{self, Document, Goal, Lesson};
use super::*;
use crate::Run;
use crate::engine::View;
use crate::param::Key;
use crate::testing::{every_scene, scene};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(name)
}

fn refusal(text: &str) -> String {
    let path = Path::new("my.toml");
    let error =
        if text.contains("step") { Lesson::parse(text, path).err() } else { Scene::parse(text, path).err() };
    let Some(Error::Input(message)) = error else { panic!("not refused: {text}") };
    message
}

#[test]
fn a_scene_of_format_1_opens_whole() {
    let scene = Scene::open(&fixture("scene.toml")).unwrap();
    assert_eq!((scene.title.as_str(), scene.about.as_str()), ("Every key of format 1", "A fixture."));
    assert_eq!((scene.page.as_deref(), scene.speed), (Some("Over time"), 0.5));
    assert_eq!(
        scene.command(),
        "popscope run frames --set transform=axis --set eta=0.3 --set 'axis=[1.0,0.0,1.0]' --set 'lesion=[3,4]' \
         --wave 'v=[1.0,0.0,0.0]:[0.0,1.0,0.0]:1.5:ramp:arc' --at 0.25:output_rule=published --at 0.25:phi=-30.0 --seed 7 --time 0.75"
    );
    let halfway = scene.waves[0].value_at(0.75).as_numbers().unwrap();
    assert!((halfway[0] - 0.5_f64.sqrt()).abs() < 1e-12 && (halfway[1] - halfway[0]).abs() < 1e-12);
}

#[test]
fn a_lesson_of_format_1_opens_whole() {
    let Ok(Document::Lesson(lesson)) = Document::open(&fixture("lesson.toml")) else {
        panic!("not a lesson")
    };
    let step = &lesson.steps[0];
    assert_eq!((step.scene.seed, step.scene.params.get(Key::<f64>::new("eta"))), (7, 0.4));
    assert_eq!(
        (step.controls.as_slice(), step.figures.as_slice()),
        (["eta", "phi"].map(String::from).as_slice(), ["field".to_owned()].as_slice())
    );
    assert_eq!((step.question.as_ref().unwrap().answer, step.goal.as_ref().unwrap().hold), (2, 0.1));
    play(&lesson);
}

#[test]
fn every_scene_survives_saving() {
    let path = Path::new("saved.toml");
    let odd = Scene { title: "\"Quotes\", a \\ and\na line".to_owned(), ..scene("frames", "") }
        .with_seed(i64::MAX as u64);
    for (name, scene) in every_scene().into_iter().chain([("odd", odd)]) {
        let reopened = Scene::parse(&scene.to_toml(path), path).unwrap();
        assert!(
            reopened.params == scene.params && reopened.cues == scene.cues && reopened.waves == scene.waves,
            "{name}"
        );
        assert_eq!(reopened.to_toml(path), scene.to_toml(path), "{name}");
        assert_eq!(reopened.title, scene.title);
    }
}

#[test]
fn a_data_file_beside_its_scene_moves_with_it() {
    let scene = Scene::load("sonpc").unwrap().set([("data", "course/tables/arm.csv".into())]).unwrap();
    let text = scene.to_toml(Path::new("course/scene.toml"));
    assert!(text.contains("data = \"tables/arm.csv\""), "{text}");
    let moved = Scene::parse(&text, Path::new("elsewhere/scene.toml")).unwrap();
    assert_eq!(*moved.params.value("data"), "elsewhere/tables/arm.csv".into());
}

#[test]
fn a_broken_scene_names_its_file_line_and_cause() {
    const START: &str = "format = 1\nlab = \"frames\"\n";
    for (rest, expected) in [
        ("titel = \"x\"", "my.toml, line 3: unknown key \"titel\". Did you mean \"title\"?"),
        ("[params]\n\netta = 1", "my.toml, line 5: unknown parameter \"etta\". Did you mean \"eta\"?"),
        ("[params]\neta = 7", "my.toml, line 4: eta must be a number from 0.01 to 0.99, not 7"),
        ("[params]\neta = ", "my.toml, line 4: "),
        ("[[cue]]\nat = -1\nset = { eta = 0.5 }", "line 4: the time of a cue must be from 0"),
        (
            "[[cue]]\nat = 1\nset = { transform = \"axis\", axis = [0, 0, 0] }",
            "the cue at 1 s: axis must not be zero",
        ),
        ("[[cue]]\nat = 1", "the key `set` is missing"),
        ("[[wave]]\nparam = \"neurons\"\nfrom = 8\nto = 9\nperiod = 1", "line 4: a wave can move only"),
        ("speed = nan", "line 3: speed must be from 0.01 to 100"),
    ] {
        let message = refusal(&format!("{START}{rest}"));
        assert!(message.contains(expected), "{message}");
    }
    assert!(refusal("").contains("`format = 1` is missing"));
    assert!(
        refusal("format = 1\nlab = \"frame\"")
            .contains("line 2: unknown lab \"frame\". Did you mean \"frames\"?")
    );
    for text in ["format = 2\nnovelty = true", "format = 2\n[[step]]"] {
        assert!(refusal(text).starts_with("my.toml, line 1: format 2 is newer than format 1"));
    }
}

#[test]
fn a_broken_lesson_names_its_file_line_and_cause() {
    const START: &str = "format = 1\ntitle = \"t\"\n[[step]]\ntitle = \"s\"\ntext = \"x\"\n";
    for (rest, expected) in [
        ("scene = \"frams\"", "line 6: unknown lab or preset \"frams\""),
        ("scene = \"frames\"\ncontrols = [\"phy\"]", "line 7: unknown parameter \"phy\""),
        (
            "scene = \"frames\"\nquestion = { text = \"q\", options = [\"a\"], answer = 2, why = \"w\" }",
            "line 7: answer must be from 1 to 1",
        ),
        (
            "scene = \"frames\"\n[step.goal]\ntext = \"g\"\nrequire = [{ readout = \"outpt\", above = 1 }]",
            "line 9: unknown readout \"outpt\"",
        ),
        (
            "scene = \"frames\"\n[step.goal]\ntext = \"g\"\nrequire = [{ readout = \"output_4\", above = 1 }]",
            "line 9: unknown readout \"output_4\"",
        ),
        (
            "scene = \"frames\"\n[step.goal]\ntext = \"g\"\nrequire = [{ param = \"eta\" }]",
            "line 9: a condition needs `above`",
        ),
    ] {
        let message = refusal(&format!("{START}{rest}"));
        assert!(message.starts_with("my.toml, ") && message.contains(expected), "{message}");
    }
}

/// Whether the goal holds for long enough at any time before the run has settled, and a little after.
fn is_met(mut run: Run, goal: &Goal) -> bool {
    let lab = run.lab();
    let mut held_since = None;
    let end = run.state.step + run.steps_to_end() + lab.steps_in(goal.hold + 1.0);
    let interval = ((end - run.state.step) / 100).max(1);
    while run.state.step < end {
        run.advance_steps(interval).unwrap();
        held_since = goal
            .holds(&run.state.params, &run.simulation().readouts())
            .then(|| held_since.unwrap_or(run.time()));
        if held_since.is_some_and(|since| run.time() - since >= goal.hold) {
            return true;
        }
    }
    false
}

fn play(lesson: &Lesson) {
    for step in &lesson.steps {
        let place = format!("{}: {}", lesson.title, step.title);
        let mut run = Run::new(&step.scene).unwrap();
        run.check_view(&View { figures: step.figures.clone(), ..View::default() })
            .unwrap_or_else(|error| panic!("{place}: {error}"));
        let Some(goal) = &step.goal else { continue };
        assert!(!is_met(run.clone(), goal), "{place}: the goal meets itself");
        assert!(
            goal.solution.iter().all(|(name, _)| step.controls.contains(name)),
            "{place}: a control is missing"
        );
        run.advance_steps(100).unwrap();
        run.change(goal.solution.clone()).unwrap();
        assert!(is_met(run, goal), "{place}: the solution fails");
    }
}

#[test]
fn every_goal_of_the_course_is_unmet_at_the_start_and_can_be_met() {
    for lesson in lesson::course() {
        assert!(
            lesson.steps.iter().all(|step| step.goal.is_some() || step.question.is_some()),
            "{}",
            lesson.title
        );
        play(lesson);
    }
}
