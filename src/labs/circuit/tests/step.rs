//! The warning of a step that is too long.

use super::*;
use crate::scene::presets;

/// The step that a run's warning suggests, if it has one with this `cause`.
fn suggestion(run: &Run, cause: &str) -> Option<String> {
    let warning = run.warnings().into_iter().find(|warning| warning.contains(cause))?;
    Some(warning.split_once("Write ")?.1.split_once(" above")?.0.to_owned())
}

#[test]
fn a_long_step_is_warned_of_and_the_suggested_one_is_not() {
    let ring = "[groups.a]\nspace = 'ring'\nneurons = 64\ninput = 1\n";
    let connection = "[[connections]]\nfrom = 'a'\nto = 'a'\n";
    let pair = "[groups.E]\nspace = 'point'\nrate = 'u'\nstart = 1\ninput = '1.25 * E - I'\n\
                [groups.I]\nspace = 'point'\ntau = 0.03\nrate = 'u'\ninput = 'E'";
    let cases = [
        (format!("{ring}tau = 0.0015"), "the time constant of a, 0.0015 s"),
        // The uniform mode decays at (1 + 19)/τ.
        (
            format!("{ring}rate = 'u'\n{connection}weight = -19"),
            "overshoots a mode whose time scale is 0.00050 s",
        ),
        // The Jacobian has the trace 25 − 33.3 and the determinant 2500. The step's map has the determinant 0.99335.
        (
            pair.to_owned(),
            "oscillation of 7.93 Hz. It changes that mode's rate of growth from −4.17 to −3.34",
        ),
        (format!("{ring}{connection}weight = -1\ndelay = 0.0014"), "which makes it 0.001 s"),
    ];
    for (text, cause) in cases {
        let run = run_for(&text, "", 0.05);
        let step = suggestion(&run, cause).unwrap_or_else(|| panic!("{cause}: {:?}", run.warnings()));
        assert_eq!(run_for(&format!("{step}\n{text}"), "", 0.05).warnings(), [""; 0], "{step}");
    }
}

#[test]
fn the_warning_follows_the_knobs() {
    let text = "[knobs]\nJ = -1\n[groups.a]\nspace = 'point'\nrate = 'u'\ninput = '1 + J * a'";
    let mut run = run_for(text, "", 5.0);
    for (setting, is_warned) in [("J=-1", false), ("J=-15", true), ("J=-2", false)] {
        run.change(parse(setting)).unwrap();
        run.advance(0.25).unwrap();
        assert_eq!(suggestion(&run, "overshoots").is_some(), is_warned, "{setting}");
    }
}

#[test]
fn no_preset_has_a_warning_in_the_window_and_a_rate_that_jumps_feigns_none() {
    for preset in presets::of(&crate::labs::circuit::lab()) {
        let mut run = Run::new(&preset.scene).unwrap();
        for _ in 0..20 {
            run.advance(0.25).unwrap();
            assert_eq!(
                run.marked_up_warnings(crate::param::Spelling::Controls),
                [""; 0],
                "{} at {} s",
                preset.name,
                run.time()
            );
        }
    }
    let at_threshold = "[groups.a]\nspace = 'ring'\nneurons = 64\nrate = 'step(u)'\n[[connections]]\nfrom = 'a'\nto = 'a'\nweight = -1";
    assert_eq!(run_for(at_threshold, "", 0.3).warnings(), [""; 0]);
}
