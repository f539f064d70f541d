use std::path::PathBuf;

use super::lesson::{Document, Lesson, Move, Staging};
use super::*;
use crate::param::Key;
use crate::testing::{every_scene, heap, scene};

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
        scene.command(super::Shell::Posix),
        "popscope run frames --set transform=axis --set eta=0.3 --set 'axis=[1.0,0.0,1.0]' --set 'lesion=[3,4]' \
         --wave 'v=[1.0,0.0,0.0]:[0.0,1.0,0.0]:1.5:ramp:arc' --at 0.25:output_rule=published --at 0.25:phi=-30.0 --seed 7 --time 0.75"
    );
    let halfway = scene.movers[0].value_at(0.75, scene.lab.dt).as_numbers().unwrap();
    assert!((halfway[0] - 0.5_f64.sqrt()).abs() < 1e-12 && (halfway[1] - halfway[0]).abs() < 1e-12);
}

#[test]
fn a_lesson_of_format_1_opens_whole() {
    let Ok(Document::Lesson(lesson)) = Document::open(&fixture("lesson.toml")) else {
        panic!("not a lesson")
    };
    let step = &lesson.steps[0];
    assert_eq!((step.scene.seed, step.scene.params.get(Key::<f64>::new("eta"))), (7, 0.4));
    let step = &step.script;
    assert_eq!(
        (step.controls.as_slice(), step.figures.as_slice()),
        (["eta", "phi"].map(String::from).as_slice(), ["field".to_owned()].as_slice())
    );
    let question = step.question.as_ref().unwrap();
    assert_eq!(["This", "That"].map(|option| question.answer.judge(option)), [Some(false), Some(true)]);
    let goal = step.goal.as_ref().unwrap();
    assert!(
        goal.hold == 0.1
            && matches!(&goal.route.moves[..], [Move::Set(set)] if *set == crate::testing::parse("eta=0.1"))
    );
    assert_eq!(step.staged(false), Staging::default());
}

#[test]
fn every_scene_survives_saving() {
    let path = Path::new("saved.toml");
    let odd = Scene { title: "\"Quotes\", a \\ and\na line".to_owned(), ..scene("frames", "") }
        .with_seed(i64::MAX as u64);
    for (name, scene) in every_scene().into_iter().chain([("odd", odd)]) {
        let reopened = Scene::parse(&scene.to_toml(path), path).unwrap();
        assert!(
            reopened.params == scene.params && reopened.cues == scene.cues && reopened.movers == scene.movers,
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
    let data = moved.params.value("data").as_text().unwrap();
    assert_eq!(Path::new(data), Path::new("elsewhere/tables/arm.csv"));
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
        ("[[wave]]\nparam = \"transform\"\nfrom = 8\nto = 9\nperiod = 1", "line 4: a wave can move only"),
        ("speed = nan", "line 3: speed must be from 0.01 to 100"),
    ] {
        let message = refusal(&format!("{START}{rest}"));
        assert!(message.contains(expected), "{message}");
    }
    assert!(refusal("").contains("`format = 1` is missing"));
    assert!(refusal("lab = 'circuit'").contains("`format = 2` is missing"));
    assert!(
        refusal("format = 1\nlab = \"frame\"")
            .contains("line 2: unknown lab \"frame\". Did you mean \"frames\"?")
    );
    assert!(
        refusal("format = 3\nnovelty = true").starts_with("my.toml, line 1: format 3 is newer than format 2")
    );
    assert!(refusal("format = 3\n[[step]]").starts_with("my.toml, line 1: format 3 is newer than format 2"));
}

fn opened(text: &str) -> Result<Scene> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.toml");
    std::fs::write(&path, text).unwrap();
    match Document::open(&path)? {
        Document::Scene(scene) => Ok(*scene),
        Document::Lesson(_) => panic!("not a scene"),
    }
}

#[test]
fn a_scene_that_is_pasted_from_a_page_or_a_chat_opens() {
    const PLAIN: &str =
        "format = 1\nlab = \"frames\"\nabout = \"\"\"\n```\u{a0}kept\"\"\"\n[params]\n  eta = 0.5\n";
    for text in [
        PLAIN.to_owned(),
        PLAIN.replace(' ', "\u{a0}"),
        PLAIN.replace(" = ", "\u{202f}=\u{3000}").replace("[params]", "\u{200b}[params]"),
        format!("```toml\n{PLAIN}```\n"),
        format!("Here's the scene:\n\n  ~~~\n{PLAIN}  ~~~\nEnjoy it!"),
        format!("```\n{PLAIN}"),
        format!("{PLAIN}```"),
    ] {
        let scene = opened(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            (scene.about.as_str(), scene.params.value("eta")),
            ("```\u{a0}kept", &0.5.into()),
            "{text}"
        );
    }
    for (text, expected) in [
        (format!("Try:\n```toml\n{PLAIN}etta = 1\n```"), "line 9: unknown parameter"),
        (PLAIN.replace("\"frames\"", "“frames”"), "line 2: “ is a word processor's quotation mark"),
        (format!("{PLAIN}phi = −45"), "line 7: − is a word processor's dash"),
    ] {
        let message = opened(&text).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// A cue in each step, whose azimuth counts the thousandths.
fn long_recording(cues: u64) -> Scene {
    let cue = |step: u64| Cue {
        step,
        changes: vec![("azimuth".to_owned(), (step as f64 / 1000.0).into())],
        by_user: false,
    };
    Scene { cues: (0..cues).map(cue).collect::<Vec<_>>().into(), ..scene("population", "") }
}

#[test]
fn a_long_run_is_parsed_in_pieces_and_takes_little_more_memory_than_its_cues() {
    let recording = long_recording(40_000);
    let text = recording.to_toml("my.toml".as_ref());
    let (reopened, peak) = heap::peak_of(|| Scene::parse(&text, "my.toml".as_ref()).unwrap());
    assert!(reopened.cues == recording.cues);
    assert!(peak < 3 * recording.cues.bytes(), "{peak} bytes for {}", recording.cues.bytes());

    let line = text.lines().count();
    let broken = refusal(&text.replace("azimuth = 39.999", "azimut = 39.999"));
    assert!(broken.starts_with(&format!("my.toml, line {line}: unknown parameter")), "{broken}");
}

#[test]
fn cues_open_in_any_order_and_among_other_tables() {
    let text = "format = 1\nlab = \"frames\"\n[[cue]]\nat = 2\nset = { phi = 1 }\n[params]\nv = [\n1, 0, 0]\n\
                [[ cue ]]\nat = 1\nset.phi = 2\n[[cue]]\nat = 2\n[cue.set]\nphi = 3\n[[cue]]\nat = 0\nset = { phi = 4 }";
    let scene = opened(text).unwrap();
    let cues = scene.cues.iter().map(|cue| (cue.step, cue.changes[0].1.as_number().unwrap()));
    assert_eq!(cues.collect::<Vec<_>>(), [(0, 4.0), (1000, 2.0), (2000, 1.0), (2000, 3.0)]);
}

#[test]
fn what_is_too_large_to_parse_is_neither_opened_nor_saved() {
    let list =
        format!("format = 1\nlab = \"frames\"\nparams.lesion = [{}]", "0,".repeat(outline::MOST_TOKENS / 2));
    assert!(refusal(&list).contains("more than the limit of 4000000 words and signs"));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.toml");
    let mut recording = long_recording(5000);
    let bulk = Value::Text("x".repeat(toml_text::MOST_BYTES as usize));
    recording.cues.edit()[4999].changes[0].1 = bulk;
    let message = recording.save(&path).unwrap_err().to_string();
    assert!(
        message.contains("too large to open again. Its cues fit until before 4.") && !path.exists(),
        "{message}"
    );
}

#[test]
fn a_broken_lesson_names_its_file_line_and_cause() {
    const START: &str = "format = 1\ntitle = \"t\"\n[[step]]\ntitle = \"s\"\ntext = \"x\"\n";
    for (rest, expected) in [
        ("scene = \"frams\"", "line 6: unknown lab or preset \"frams\""),
        ("scene = 'frames'\nhandles = ['nos']", "line 7: unknown handle \"nos\". Did you mean \"nose\"?"),
        ("scene = 'frames'\nreadouts = ['x']", "line 7: unknown readout"),
        ("scene = 'frames'\nfigure.v = { x = [1, 0] }", "line 7: a range is two finite numbers"),
        (
            "scene = 'frames'\nfile = { name = 'a', link = 'file:///a' }",
            "line 7: link must start with https://",
        ),
        ("scene = 'frames'\nquestion = { text = 'q', why = 'w' }", "line 7: a question has `options`"),
        (
            "scene = 'frames'\nquestion = { text = 'q', why = 'w', number = 1, then = [\n{ wait = 1, press = 'x' }] }",
            "line 8: a move has one of",
        ),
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
