use super::*;
use crate::Value;

const LEAKY: &str = "[groups.a]\nspace = 'ring'\nneurons = 72\n[groups.b]\nspace = 'point'\nrate = 'u'\ninput = 2\nstart = 2\ntau = 0.05";

fn act(run: &mut Run, name: &str, value: &str) -> Result<()> {
    run.set([(name, Value::parse(value))])
}

#[test]
fn a_poke_is_a_gaussian_input_that_ends_by_itself_and_replays() {
    let mut run = run_for(LEAKY, "", 0.1);
    act(&mut run, "poke-at", "{ group = 'a', x = 170, strength = 3, width = 20, duration = 0.3 }").unwrap();
    run.advance(0.3).unwrap();
    // Neurons are 5° apart from −180°, so these two are at 170° and, across the seam, at −170°.
    assert_near(rates(&run, "a")[70], 3.0, 1e-9);
    assert_near(rates(&run, "a")[2], 3.0 * (-0.5_f64).exp(), 1e-9);
    run.advance(0.02).unwrap();
    assert_near(number(&run, "a_peak"), 3.0 * (-2.0_f64).exp(), 1e-9);

    let saved = Scene::parse(&run.recording().to_toml(Path::new("")), Path::new("")).unwrap();
    assert_eq!(rates(&advanced(&saved, run.time()), "a"), rates(&run, "a"));
}

#[test]
fn a_long_drag_does_not_grow_with_what_it_has_raised() {
    let mut run = run_for(LEAKY, "", 0.0);
    for _ in 0..20 {
        act(&mut run, "poke-at", "{ group = 'a' }").unwrap();
        run.advance(0.1).unwrap();
    }
    assert_near(number(&run, "a_peak"), 1.0, 1e-9);
    run.settle().unwrap();
    assert!(number(&run, "a_peak") < 1e-4);
}

#[test]
fn a_kick_dies_away_at_the_rate_of_its_eigenvalue() {
    let mut run = run_for(LEAKY, "", 0.1);
    act(&mut run, "kick-along", "[-18, 0]").unwrap();
    assert_near(number(&run, "b_mean"), 2.5, 1e-9);
    run.advance(0.05).unwrap();
    assert_near(number(&run, "b_mean"), 2.0 + 0.5 / std::f64::consts::E, 1e-9);
    assert!(run.simulation().figure("point-modes").unwrap().title.contains("kicked"));
}

#[test]
fn a_bad_intervention_is_refused_and_changes_nothing() {
    let mut run = run_for(&format!("knobs.k = 1\n{LEAKY}"), "", 0.1);
    for (name, value, reason) in [
        ("poke-at", "{ group = 'c' }", "unknown group"),
        ("poke-at", "{ group = 'a', width = 0 }", "positive width"),
        ("poke-at", "{ group = 'a', z = 1 }", "must be a table"),
        ("kick-along", "3", "real and imaginary"),
        ("jump-to", "[1, 2]", "each of the 73 neurons"),
    ] {
        let error = run.set([("k", 5.0.into()), (name, Value::parse(value))]).unwrap_err().to_string();
        assert!(
            error.contains(reason) && run.params()[0].1 == 1.0.into() && run.recording().cues.is_empty(),
            "{error}"
        );
    }
    let set =
        |lab: &str| Scene::load(lab).unwrap().set([("jump-to", [0.0].into())]).err().unwrap().to_string();
    assert!(set("circuit").contains("belongs in a cue"));
    assert!(
        act(&mut Run::new(&Scene::load("frames").unwrap()).unwrap(), "jump-to", "[0]")
            .unwrap_err()
            .to_string()
            .contains("has no jump-to")
    );
}
