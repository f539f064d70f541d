use std::path::Path;

use crate::Task;
use crate::figure::plain;
use crate::scene::lesson::{self, Answer, Document, Lesson, Move};
use crate::testing::is_chosen;

fn faults_of(lesson: &Lesson) -> Vec<String> {
    super::lesson(lesson, &Task::default()).unwrap().faults.iter().map(ToString::to_string).collect()
}

/// The lessons of the course that have a step in a [chosen](is_chosen) lab.
fn chosen_lessons() -> impl Iterator<Item = &'static Lesson> {
    lesson::course().iter().filter(|lesson| lesson.steps.iter().any(|step| is_chosen(&step.scene.lab)))
}

fn scripts() -> impl Iterator<Item = &'static lesson::Script> {
    lesson::course().iter().flat_map(|lesson| &lesson.steps).map(|step| &step.script)
}

#[test]
fn the_core_of_the_course_has_no_fault() {
    let faults: Vec<_> =
        chosen_lessons().filter(|lesson| !lesson.cover.is_advanced).flat_map(faults_of).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_advanced_lessons_have_no_fault() {
    let faults: Vec<_> =
        chosen_lessons().filter(|lesson| lesson.cover.is_advanced).flat_map(faults_of).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_lesson_of_format_1_has_no_fault() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1/lesson.toml");
    let Ok(Document::Lesson(lesson)) = Document::open(&path) else { panic!("not a lesson") };
    assert_eq!(faults_of(&lesson), [""; 0]);
}

#[test]
fn the_course_explains_its_wrong_options_gives_hints_and_balances_its_answers() {
    for lesson::Cover { title, teaches, summary, reading, .. } in
        lesson::course().iter().map(|lesson| &lesson.cover)
    {
        assert!(!teaches.is_empty() && !summary.is_empty() && !reading.is_empty(), "{title}");
    }
    let mut places_of_answers = [0_usize; 3];
    for script in scripts() {
        let title = &script.title;
        // Where the student draws, the readouts come with the groups.
        let is_staged = script.staging.readouts.is_some() && script.staging.handles.is_some();
        assert!(is_staged || script.is_editable, "{title}");
        assert!(script.question.is_some() || script.goal.is_some(), "{title}");
        match script.question.as_ref().map(|question| &question.answer) {
            Some(Answer::Choice { right, replies, .. }) => {
                assert_eq!(replies.iter().filter(|reply| reply.is_empty()).count(), 1, "{title}");
                places_of_answers[*right] += 1;
            }
            Some(Answer::Number { hint, .. }) => assert!(!hint.is_empty(), "{title}"),
            None => {}
        }
        if let Some(goal) = &script.goal {
            assert!(
                !goal.hints.is_empty() && !goal.wrong_routes.is_empty() && !goal.why.is_empty(),
                "{title}"
            );
            let is_a_click = |next: &Move| matches!(next, Move::Set(set) if set.iter().all(|(_, value)| value.as_text().is_some()));
            assert!(script.is_editable || !goal.route.moves.iter().all(is_a_click), "{title}");
        }
    }
    let spread = places_of_answers.iter().max().unwrap() - places_of_answers.iter().min().unwrap();
    assert!(spread <= 2, "{places_of_answers:?}");
}

#[test]
fn no_step_shows_the_number_of_an_equation_or_of_a_figure() {
    for step in lesson::course().iter().flat_map(|lesson| &lesson.steps) {
        let script = &step.script;
        let view = crate::engine::View {
            figures: script.figures.clone(),
            staging: script.staged(true),
            ..Default::default()
        };
        let snapshot = crate::Run::new(&step.scene).unwrap().glance(&view);
        let mut words = vec![script.text.clone()];
        words.extend(snapshot.warnings);
        for figure in snapshot.figures.into_iter().map(|placed| placed.figure) {
            words.extend(
                figure
                    .marks
                    .into_iter()
                    .filter_map(|mark| mark.label)
                    .chain(figure.note)
                    .chain([figure.title]),
            );
        }
        let is_cited = |text: &&String| {
            ["eq.", "eqs.", "fig.", "--"].iter().any(|sign| plain(text).to_lowercase().contains(sign))
        };
        assert_eq!(words.iter().find(is_cited), None, "{}", script.title);
    }
}

#[test]
fn each_kind_of_fault_is_found_with_its_line() {
    const START: &str = "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'attractor'\n\
                         set = { h = 0, tau = 0.2 }\ncontrols = ['h', 'beta_v']\nfigures = ['profile']\n";
    const GOAL: &str = "[step.goal]\ntext = 'g'\nrequire = [{ param = 'beta_v', below = 0.01 }, { readout = 'beta', above = 0.5 }]\n";
    const ROUTE: &str = "route = [{ set = { h = 0.5 } }, { set = { beta_v = 0 } }]";
    let cases = [
        (format!("{GOAL}{ROUTE}"), ""),
        (
            format!("{GOAL}route = [{{ set = {{ h = 0.5 }} }}]"),
            "line 13: the route does not meet the goal with a second between the moves. In the end beta_v is 0.4",
        ),
        (
            format!(
                "{GOAL}{ROUTE}\nwrong = [\n[{{ set = {{ h = 0.5 }} }}],\n[{{ set = {{ h = 1, beta_v = 0 }} }}]]"
            ),
            "line 16: this wrong route meets the goal",
        ),
        (GOAL.to_owned(), "line 11: the goal has no route"),
        (
            format!("{GOAL}route = [{{ set = {{ eta = 0.5 }} }}]"),
            "line 13: the step shows no control for eta",
        ),
        (
            format!("handles = []\n{GOAL}route = [{{ drag = 'input', to = [0, 0] }}]"),
            "line 14: no figure of the step shows the handle input",
        ),
        (
            format!("[step.goal]\ntext = 'g'\nrequire = [{{ readout = 'beta', above = 1 }}]\n{ROUTE}"),
            "line 11: the goal is met without a move",
        ),
        (
            "expect = [{ readout = 'beta', above = 2 }]".to_owned(),
            "line 4: the scene is not as expected: beta is 1.46",
        ),
        (
            "question = { text = 'q', options = ['a', 'b', 'a '], answer = 1, why = 'w' }".to_owned(),
            "line 10: the option \"a \" stands twice",
        ),
        ("readouts = ['beta', 'attractors']".to_owned(), "line 4: the readout attractors applies neither"),
        ("figure.profile = { x = [0, 1] }".to_owned(), "line 9: only a chart has an x"),
        ("figure.profile = { without = ['bmp'] }".to_owned(), "Did you mean \"bump\"?"),
        (
            "question = { text = 'q', number = 1, why = 'w', hides = ['betta'] }".to_owned(),
            "line 10: unknown figure or readout to hide",
        ),
    ];
    for (rest, expected) in cases {
        let faults = faults_of(&Lesson::parse(&format!("{START}{rest}"), Path::new("my.toml")).unwrap());
        assert!(
            faults.concat().contains(expected) && faults.len() == usize::from(!expected.is_empty()),
            "{rest}: {faults:?}"
        );
    }
}

#[test]
fn a_route_that_works_only_in_haste_or_from_a_fresh_start_is_found() {
    let lesson = |step: &str| {
        Lesson::parse(
            &format!("format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\n{step}"),
            Path::new("my.toml"),
        )
    };
    let fading = "scene = 'attractor'\nset = { h = 0, tau = 0.1, noise = 0.001 }\ncontrols = ['h', 'beta_v']\n[step.goal]\ntext = 'g'\n\
                  require = [{ param = 'h', above = 0.4 }, { readout = 'heading', above = 40, below = 50 }]\n\
                  route = [{ set = { beta_v = 0 } }, { set = { h = 0.5 } }]";
    assert!(faults_of(&lesson(fading).unwrap())[0].contains("when the scene settles between the moves"));
    let late = "scene = 'sonpc'\nset = { reflection = false }\ncontrols = ['reflection', 'learning']\n[step.goal]\ntext = 'g'\n\
                require = [{ readout = 'mse', below = 3 }]\n\
                route = [{ press = 'To end' }, { set = { reflection = true, learning = false } }]";
    assert!(faults_of(&lesson(late).unwrap())[0].contains("does not meet the goal"));
}

#[test]
fn a_lesson_can_be_set_on_a_circuits_file() {
    let folder = tempfile::tempdir().unwrap();
    let circuit = "format = 2\nlab = 'circuit'\n[knobs]\naim = { value = 0, unit = '°' }\n\
                   [groups.a]\nspace = 'ring'\nneurons = 32\ninput = 'cos(x - aim)'";
    std::fs::write(folder.path().join("mine.toml"), circuit).unwrap();
    let faults = |aim: u32| {
        let text = format!(
            "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'mine.toml'\ncontrols = ['aim']\n[step.goal]\n\
             text = 'g'\nrequire = [{{ readout = 'a_angle', above = 80, below = 100 }}]\nroute = [{{ set = {{ aim = {aim} }} }}]"
        );
        faults_of(&Lesson::parse(&text, &folder.path().join("my.toml")).unwrap())
    };
    assert_eq!(faults(90), [""; 0]);
    assert!(faults(40)[0].contains("does not meet the goal"));
}

#[test]
fn a_goal_that_restart_meets_is_found() {
    let faults = |key: &str| {
        let text = format!(
            "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'attractor'\nset.beta_v = 0\n{key}\n\
             controls = ['azimuth', 'beta_v']\n[step.goal]\ntext = 'g'\nrequire = [{{ readout = 'heading', above = 110, below = 130 }}]\n\
             route = [{{ set = {{ azimuth = 120, beta_v = 0.4 }} }}]\nwrong = [[{{ set.azimuth = 120 }}]]"
        );
        faults_of(&Lesson::parse(&text, Path::new("my.toml")).unwrap())
    };
    assert!(faults("")[0].contains("line 14: Restart after this wrong route meets the goal"));
    assert_eq!(faults("resets_on_restart = true"), [""; 0]);
}

#[test]
fn a_cue_after_the_end_and_a_scene_that_waits_for_a_choice_are_faults() {
    let fault = |rest: &str| {
        let path = crate::data::fixtures::path("my.toml");
        let scene = crate::Scene::parse(&format!("format = 1\n{rest}"), &path).unwrap();
        super::scene(&scene, &path, &Task::default()).err().map(|error| error.to_string()).unwrap_or_default()
    };
    let cue_at = |time: f64| format!("lab = 'attractor'\ntime = 0.1\n[[cue]]\nat = {time}\nset.h = 1");
    assert_eq!(fault(&cue_at(0.1)), "");
    assert!(fault(&cue_at(0.2)).contains("after the scene's time of 0.1 s"));
    assert!(fault("lab = 'recordings'\nparams.data = 'v6.mat'").contains("Choose the activity"));
}

#[test]
fn a_teachers_slips_are_named_in_plain_words() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |rest: &str| {
        let path = folder.path().join("my.toml");
        std::fs::write(&path, format!("format = 2\ntitle = 't'\n{rest}")).unwrap();
        Document::open(&path).err().unwrap().to_string()
    };
    let step = "title = 's'\ntext = 'x'\nscene = 'attractor'\n";
    let question = |answer: &str| {
        format!(
            "[[step]]\n{step}question = {{ text = 'q', options = ['a', 'b'], answer = {answer}, why = 'w' }}"
        )
    };
    let cases = [
        (format!("[[steps]]\n{step}"), "line 3: unknown key \"steps\". Did you mean \"step\"?"),
        (question("'b'"), "line 7: this must be a whole number of 0 or more, not 'b'"),
        (question("-1"), "this must be a whole number of 0 or more, not -1"),
        (format!("[[step]]\n{step}controls = 'h'"), "this must be a list in [ ], not 'h'"),
        (format!("[[step]]\n{step}goal = 3"), "this must be a table, not 3"),
    ];
    for (rest, expected) in cases {
        assert!(refusal(&rest).contains(expected), "{}", refusal(&rest));
    }
}

#[test]
fn a_goal_that_an_end_of_a_slider_meets_is_a_fault_unless_the_route_goes_that_way_or_it_is_called_fair() {
    let report_with = |more: &str| {
        let text = format!(
            "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'attractor'\ncontrols = ['h', 'eta']\n\
             [step.goal]\ntext = 'g'\nrequire = [{{ readout = 'beta', above = 6 }}]\nsolution = {{ h = 1.45 }}\n{more}"
        );
        super::lesson(&Lesson::parse(&text, Path::new("my.toml")).unwrap(), &Task::default()).unwrap()
    };
    let super::Report { faults, remarks } = report_with("");
    assert!(
        matches!(&faults[..], [fault] if fault.to_string().contains("line 9: the goal is also met with eta at its lowest")),
        "{faults:?}"
    );
    assert!(matches!(&remarks[..], [remark] if remark.contains("h at its highest")), "{remarks:?}");
    let fair = report_with("fair_ends = ['h', 'eta']");
    assert!(fair.faults.is_empty() && fair.remarks.is_empty());
}
