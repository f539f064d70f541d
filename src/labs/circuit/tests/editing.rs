//! A circuit's text in files, and its edits during a run.

use super::*;
use crate::engine::Session;
use crate::scene::{PlainScene, Revision};
use crate::{Task, Value};

const BODY: &str = "# A comment on top.\ndt = 0.002\n\n[knobs]\nh = { value = 1, max = 9 } # beside a knob\nk = 2\n\n\
                    [groups.a]\nspace = 'line'\nneurons = 4\ntau = 1\ninput = 'h * k'\n\n[groups.b]\nspace = 'point'\ntau = 1\ninput = 't'\n\n\
                    [[connections]]\nfrom = 'b'\nto = 'b'\nweight = 0\nlearn = 1\n# The last word.";

fn edit(body: &str) -> Vec<(String, Value)> {
    vec![("circuit".to_owned(), body.into())]
}

#[test]
fn a_file_keeps_the_circuits_text_wherever_the_scenes_keys_stand() {
    let mixed = BODY.replace("[groups.b]", "[[cue]]\nat = 1\nset.h = 0\n\n[params]\nk = 3\n\n[groups.b]");
    let scene = read(&format!("title = 'Mine'\n\n{mixed}\n")).unwrap();
    assert_eq!(&**scene.lab.definition_text().unwrap(), BODY);
    let saved = scene.to_toml(Path::new("c.toml"));
    // A value that is the knob's own is not repeated, or a later edit of the knob would seem to do nothing.
    assert!(saved.starts_with(HEAD) && saved.contains("[params]\nk = 3.0\n\n[[cue]]"), "{saved}");
    assert_eq!(PlainScene::new(Scene::parse(&saved, Path::new("c.toml")).unwrap()), PlainScene::new(scene));
    assert!(Scene::load("attractor").unwrap().to_toml(Path::new("")).starts_with("format = 1\n"));
}

#[test]
fn a_stored_circuit_of_format_2_opens_whole() {
    let scene =
        Scene::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-2/circuit.toml"))
            .unwrap();
    assert_eq!(
        (scene.title.as_str(), scene.seed, scene.lab.dt, scene.movers.len(), scene.cues.len()),
        ("Every key", 7, 0.0005, 1, 2)
    );
    let mut run = Run::new(&scene).unwrap();
    run.advance(0.1).unwrap();
    assert_eq!((number(&run, "doubled"), run.simulation().pages()[0].title), (8.0, "Mine"));
    run.settle().unwrap();
    assert_eq!((run.time(), number(&run, "tripled")), (0.3, 15.0));
}

#[test]
fn an_edit_keeps_the_time_the_moved_knobs_and_the_state_of_groups_that_keep_their_shape() {
    let mut run = run_for(BODY, "h=5 k=4", 1.0);
    let (a, b, learned) = (rates(&run, "a"), rates(&run, "b"), run.table("learned").unwrap().rows);
    let renamed =
        BODY.replace("groups.a", "groups.c").replace("k = 2", "k = 3") + "\n[readouts]\nclock = 't'";
    run.change(edit(&renamed)).unwrap();
    assert_eq!((rates(&run, "c"), rates(&run, "b"), number(&run, "clock")), (a, b.clone(), 1.0));
    assert_eq!(run.table("learned").unwrap().rows, learned);
    // The text has given k a new value, which wins over the slider's.
    assert_eq!(run.params()[..2], [("h", 5.0.into()), ("k", 3.0.into())]);

    run.change(edit(&renamed.replace("neurons = 4", "neurons = 5").replace("max = 9", "max = 2"))).unwrap();
    assert_eq!(
        (rates(&run, "c"), rates(&run, "b"), run.params()[0].1.clone()),
        (vec![0.0; 5], b, 1.0.into())
    );
    for (wrong, cause) in [
        (BODY.replace("h * k", "h * q"), "circuit, line 12"),
        (BODY.replace("0.002", "0.001"), "dt cannot change"),
    ] {
        let error = run.change(edit(&wrong)).unwrap_err().to_string();
        assert!(error.contains(cause) && rates(&run, "c").len() == 5, "{error}");
    }
}

#[test]
fn an_edit_mends_a_run_that_has_run_away() {
    let mut run = run_for(&BODY.replace("h * k", "1 / 0"), "", 0.1);
    assert!(run.simulation().has_failed());
    run.change(edit(BODY)).unwrap();
    run.advance(1.0).unwrap();
    assert_near(number(&run, "a_mean"), 2.0 * (1.0 - (-1_f64).exp()), 1e-9);
}

#[test]
fn an_edit_is_a_cue_that_rewinding_and_a_saved_run_repeat() {
    let scene = read(&format!("{BODY}\n[[wave]]\nparam = 'h'\nfrom = 0\nto = 2\nperiod = 0.3")).unwrap();
    let mut session = Session::start(&scene, 0, &Task::default()).unwrap();
    for changes in [edit(&BODY.replace("h * k", "h * fresh").replace("k = 2", "fresh = 2")), parse("fresh=7")]
    {
        session.advance(50).unwrap();
        session.change(changes).unwrap();
    }
    session.advance(50).unwrap();
    let end = session.run.readouts().unwrap();
    assert_eq!(
        (session.setup().params.value("fresh").clone(), session.run.state.movers.len()),
        (7.0.into(), 1)
    );

    let mut replay =
        Run::new(&Scene::parse(&session.run.recording().to_toml(Path::new("")), Path::new("")).unwrap())
            .unwrap();
    replay.settle().unwrap();
    assert_eq!(replay.readouts().unwrap(), end);
    session.approach(0).unwrap();
    assert_eq!(&**session.setup().lab.definition_text().unwrap(), BODY);
    session.advance(150).unwrap();
    assert_eq!(session.run.readouts().unwrap(), end);
}

#[test]
fn only_a_change_of_what_happens_over_time_starts_the_run_again() {
    let scene = read(&format!("{BODY}\n[[cue]]\nat = 1\nset.h = 0")).unwrap().changed(&parse("k=6")).unwrap();
    let revision = |old: &str, new: &str| {
        scene.revision_to(
            scene.edited(&scene.editable_text().replace(old, new)).unwrap(),
            &scene.lab.defaults(),
        )
    };
    assert!(matches!(revision("Circuits", "Mine"), Revision::Live(changes) if changes.is_empty()));
    assert!(
        matches!(revision("h * k", "h + k"), Revision::Live(changes) if changes == edit(&BODY.replace("h * k", "h + k")))
    );
    for (old, new) in [("at = 1", "at = 2"), ("dt = 0.002", "dt = 0.001"), ("seed = 1", "seed = 2")] {
        assert!(
            matches!(revision(old, new), Revision::Anew(scene) if *scene.params.value("k") == 6.0.into()),
            "{new}"
        );
    }
    let text = scene.editable_text().replace("h * k", "h * kk");
    assert_eq!(&text[scene.edited(&text).err().unwrap().1.unwrap()], "kk");
}

#[test]
fn a_file_that_is_saved_again_moves_only_the_values_that_it_has_changed() {
    let file = |params: &str| read(&format!("{BODY}\n[params]\n{params}")).unwrap();
    let running = file("h = 3").changed(&parse("h=7 k=8")).unwrap();
    for (params, expected) in [("h = 3", ""), ("h = 3\nk = 4", "k=4.0"), ("", "h=1.0")] {
        let revision = running.revision_to(file(params), &file("h = 3").params);
        assert!(matches!(revision, Revision::Live(changes) if changes == parse(expected)), "{params}");
    }
}

#[test]
fn a_lesion_stays_on_its_neurons_while_other_groups_change() {
    let lesion_after = |old: &str, new: &str| {
        let mut run = run_for(BODY, "lesion=[1,4]", 0.1);
        run.change(edit(&BODY.replace(old, new))).unwrap();
        assert_eq!(rates(&run, "b"), [0.0]);
        run.state.params.get(crate::labs::LESION)
    };
    assert_eq!(lesion_after("neurons = 4", "neurons = 9"), [9]);
    assert_eq!(lesion_after("groups.a", "groups.c"), [1, 4]);
    assert_eq!(lesion_after("[groups.a]", "[groups.z]\nspace = 'point'\n[groups.a]"), [2, 5]);
}

#[test]
fn in_a_saved_run_the_text_to_edit_is_the_one_that_runs_and_no_later_one_undoes_an_edit() {
    let version = |input: &str| BODY.replace("h * k", input);
    let mut saved = read(BODY).unwrap();
    saved.add_cue(0.1, edit(&version("2"))).unwrap();
    saved.add_cue(0.3, edit(&version("3"))).unwrap();
    let mut session = Session::start(&saved, 0, &Task::default()).unwrap();
    session.advance(100).unwrap();
    assert_eq!(&**session.setup().lab.definition_text().unwrap(), version("2"));
    session.change(edit(&version("4"))).unwrap();
    session.advance(100).unwrap();
    assert!(session.setup().cues.is_empty());
    assert_eq!(&**session.run.lab().definition_text().unwrap(), version("4"));
}
