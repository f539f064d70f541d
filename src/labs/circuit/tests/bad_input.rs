use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::engine::{Session, View};
use crate::scene::presets;
use crate::testing::heap;
use crate::{Error, Task, Value};

/// Lines 3 to 7 of a file.
const RING: &str = "[knobs]\nbias = 1\n[groups.ring]\nspace = 'ring'\nneurons = 8\n";
/// Three more lines.
const LOOP: &str = "[[connections]]\nfrom = 'ring'\nto = 'ring'\n";

#[track_caller]
fn assert_refused(body: &str, parts: &[&str]) {
    let Err(Error::Input(message)) = read(body) else { panic!("accepted:\n{body}") };
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_misspelt_name_or_key_gets_its_line_its_place_and_the_nearest_name() {
    let cases: [(&str, &[&str]); 13] = [
        (
            "input = '1 + bais * x'",
            &["c.toml, line 8: input of ring", "character 5: 1 + ▶bais", "mean \"bias\"?"],
        ),
        ("input = 'rnig'", &["line 8", "mean \"ring\"?"]),
        ("input = 'ring.v'", &["line 8", "mean \"ring.u\"?"]),
        ("rate = 'sigmod(u)'", &["line 8: rate of ring", "mean \"sigmoid\"?"]),
        ("input = \"\"\"\n1 +\nbais\"\"\"", &["line 10"]),
        ("inptu = 1", &["line 8", "mean \"input\"?"]),
        ("[groups.b]\nspace = 'rign'", &["line 9", "mean \"ring\"?"]),
        ("[[connection]]\nfrom = 'ring'", &["line 8", "mean \"connections\"?"]),
        ("[[connections]]\nfrom = 'rin'", &["line 9", "mean \"ring\"?"]),
        (&format!("{LOOP}wieght = 1"), &["line 11", "mean \"weight\"?"]),
        ("[readouts]\nr = 'mena(ring)'", &["line 9: the readout r", "mean \"mean\"?"]),
        ("[[cue]]\nat = 1\nset.bais = 0", &["line 10", "mean \"bias\"?"]),
        ("[pages]\nMine = ['rnig']", &["line 9", "mean \"ring\"?"]),
    ];
    cases.iter().for_each(|(rest, parts)| assert_refused(&format!("{RING}{rest}"), parts));
    // The lines of the scene's own keys count too.
    assert_refused(
        &format!("title = 'a'\n[[cue]]\nat = 1\nset.bias = 0\n\n\n{RING}input = 'bais'"),
        &["line 14"],
    );
}

#[test]
fn a_name_out_of_its_place_and_a_value_of_the_wrong_kind_are_explained() {
    let cases: [(&str, &[&str]); 14] = [
        ("rate = 'ring'", &["line 8", "only in an input, a readout or a learning rule"]),
        ("input = 'dx'", &["dx has no meaning here", "x, y, t, u, N"]),
        ("start = 'u'", &["u has no meaning here"]),
        ("rate = 'normal()'", &["only start, input and weight"]),
        ("input = 'bias(x)'", &["an operator such as * is missing at character 5"]),
        ("input = true", &["input must be a finite number, or a formula"]),
        ("tau = nan", &["tau must be a finite number"]),
        ("extent = [0, 1]", &["only a line or a plane"]),
        ("[groups.b]\nspace = 'ring'", &["line 8", "the group b needs the key `neurons`"]),
        ("[groups.b]\nspace = 'torus'\nneurons = [4, 0.5]", &["line 10", "two whole numbers"]),
        (&format!("{LOOP}weight = 't'"), &["line 11: weight of ring → ring", "t has no meaning here"]),
        (LOOP, &["line 8", "needs the key `weight`"]),
        ("[connections]\nfrom = 'ring'", &["[[connections]]"]),
        ("[readouts]\nr = 'x'", &["x is of no group"]),
    ];
    cases.iter().for_each(|(rest, parts)| assert_refused(&format!("{RING}{rest}"), parts));
    assert_refused("", &["needs a group"]);
    assert_refused(&format!("dt = 0\n{RING}"), &["line 3", "dt must be from"]);
    assert_refused(
        &RING.replace("bias = 1", "bias = { value = 3, max = 2 }"),
        &["line 4", "2 or less, not 3"],
    );
    let old = Scene::parse(&format!("format = 1\nlab = 'circuit'\n{RING}"), Path::new("c.toml"));
    assert!(old.err().unwrap().to_string().contains("line 1: a circuit needs `format = 2`"));
}

#[test]
fn shapes_that_disagree_and_unequal_grids_are_refused() {
    let other = format!("{RING}[groups.b]\nspace = 'torus'\nneurons = [4, 2]\n");
    assert_refused(
        &format!("{other}input = '2 * ring'"),
        &["line 11", "ring (8) and b (4 × 2) disagree at character 5", "ring(x)"],
    );
    assert_refused(&format!("{other}[readouts]\nr = 'ring * b'"), &["line 12", "disagree at character 8"]);
    assert_refused(&format!("{other}input = 'b(x)'"), &["line 11", "b is no ring"]);
    for axis in ["x", "y"] {
        let connection = format!("[[connections]]\nfrom = 'ring'\nto = 'b'\nweight = 1\nsame = '{axis}'");
        assert_refused(&format!("{other}{connection}"), &["line 15", "needs equal grids"]);
    }
}

#[test]
fn a_time_constant_must_be_positive_and_a_delay_not_negative_also_after_a_knob_moves() {
    for tau in ["0", "-1", "'bias - 1'", "'0.01 * cos(x)'"] {
        assert_refused(&format!("{RING}tau = {tau}"), &["line 8", "tau of ring must be positive"]);
    }
    assert_refused(
        &format!("{RING}{LOOP}weight = 1\ndelay = -0.01"),
        &["line 12", "ring → ring must be 0 or more, not -0.01"],
    );
    for rest in ["tau = 'bias'".to_owned(), format!("{LOOP}weight = 1\ndelay = 'bias'")] {
        let mut run = run_for(&format!("{RING}{rest}"), "", 0.01);
        assert!(
            matches!(run.change(parse("bias=-1")), Err(Error::Input(message)) if message.contains("not -1"))
        );
        assert_eq!((run.advance(0.01), run.params()[0].1.clone()), (Ok(()), 1.0.into()));
    }
    let run = run_for(&format!("{RING}tau = '0.0205 - t'"), "", 0.1);
    assert!(
        run.warnings()[0].contains("time constant of ring was not positive at 0.021 s"),
        "{:?}",
        run.warnings()
    );
}

#[test]
fn a_name_that_is_taken_says_by_what_and_may_be_greek() {
    let owners = [
        ("x", "a neuron's place"),
        ("d", "the distance"),
        ("e", "a constant"),
        ("mean", "a function"),
        ("gauss", "a function"),
    ];
    for (name, owner) in
        owners.into_iter().chain([("lesion", "a parameter of every lab"), ("seed", "the scene's seed")])
    {
        let taken = format!("\"{name}\" is taken by {owner}");
        assert_refused(&RING.replace("bias", name), &["line 4", &taken]);
        assert_refused(&format!("{RING}[groups.{name}]\nspace = 'point'"), &["line 8", &taken]);
        assert_refused(&format!("{RING}[readouts]\n{name} = 1"), &["line 9", &taken]);
    }
    assert_refused(&format!("{RING}[readouts]\nring_mean = 1"), &["taken by a readout of the group ring"]);
    assert_refused(&format!("{RING}[groups.bias]\nspace = 'point'"), &["taken by the knob bias"]);
    assert_refused(
        &format!("{RING}{LOOP}weight = 1\nlearn = 'w'").replace("bias", "w"),
        &["taken by the learning rule"],
    );
    assert_refused(&RING.replace("bias", "my-knob"), &["cannot name a knob"]);
    let greek = format!("{RING}input = 'β_φ'").replace("bias", "\"β_φ\"");
    assert_near(number(&run_for(&greek, "β_φ=3", 0.5), "ring_mean"), 3.0, 1e-9);
}

#[test]
fn a_state_that_runs_away_stops_with_a_warning_and_can_be_rewound_and_swept() {
    let text = format!(
        "{RING}input = 1\n[groups.calm]\nspace = 'point'\n{LOOP}weight = 'bias'\n[readouts]\nclock = 't'"
    );
    let scene = read(&text).unwrap().changed(&parse("bias=2")).unwrap();
    let mut session = Session::start(&scene, 1 << 20, &Task::default()).unwrap();
    session.advance(1000).unwrap();
    // u = (1 + s)ⁿ − 1 with s = 1 − exp(−0.1), which passes 10⁹ in step 228.
    assert_eq!(
        session.run.warnings(),
        ["The activity of ring ran away at 0.228 s, and the run has stopped."]
    );
    assert!(
        session.run.readouts().unwrap().iter().all(|(_, value)| *value == Value::Undefined)
            && !session.run.is_settled()
    );
    let stopped = rates(&session.run, "ring");
    session.advance(10).unwrap();
    assert_eq!(rates(&session.run, "ring"), stopped);
    session.approach(50).unwrap();
    session.advance(50 - session.step()).unwrap();
    assert!(session.run.warnings().is_empty() && number(&session.run, "ring_mean") < 100.0);

    let dimension = crate::experiment::sweep::Dimension::parse(&scene.params, "bias=2,0.5").unwrap();
    let sweep = crate::experiment::sweep::Sweep::new(scene, vec![dimension], 1).unwrap();
    let means = std::sync::Mutex::new(Vec::new());
    let note = |_, outcome: crate::experiment::sweep::Outcome| {
        outcome.map(|measured| means.lock().unwrap().push(measured.cells[1].as_number()))
    };
    sweep.execute(&[0, 1], 1, &Task::default(), note).unwrap();
    assert!(matches!(means.into_inner().unwrap()[..], [None, Some(mean)] if (mean - 2.0).abs() < 1e-3));

    for (rest, time) in [("input = 'sqrt(0.0105 - t)'", "0.012"), ("rate = '1 / u'", "0")] {
        let run = run_for(&format!("{RING}{rest}"), "", 0.1);
        assert!(
            run.warnings()[0].contains(&format!("ring was not finite at {time} s")),
            "{:?}",
            run.warnings()
        );
    }
}

#[test]
fn what_is_beyond_a_limit_is_refused_by_name_before_memory_is_taken() {
    let many = |count: usize, each: &dyn Fn(usize) -> String| (0..count).map(each).collect::<String>();
    let large = RING.replace('8', "1000000");
    let cases = [
        (
            RING.to_owned() + &many(200, &|index| format!("[groups.g{index}]\nspace = 'point'\n")),
            "may have 200 groups",
        ),
        (RING.replace("bias = 1\n", &many(501, &|index| format!("k{index} = 1\n"))), "may have 500 knobs"),
        (RING.to_owned() + &many(2001, &|_| format!("{LOOP}weight = 1\n")), "may have 2000 connections"),
        (RING.replace('8', "9000000000000000000"), "neurons, and the limit is 4200000"),
        (
            format!("{RING}[groups.b]\nspace = 'torus'\nneurons = [4e9, 1e300]"),
            "neurons, and the limit is 4200000",
        ),
        (format!("{large}{LOOP}weight = 'normal()'"), "ring → ring, 1000000000000 weights would be stored"),
        (format!("{large}{LOOP}weight = 1\nlearn = 'pre'"), "weights would be stored"),
        (format!("{large}{LOOP}weight = 1\ndelay = 1"), "rates would be kept"),
        (format!("{RING}{LOOP}weight = 1\ndelay = 1e300"), "limit of 100000 steps"),
        (format!("{RING}input = '{}1'", "1+".repeat(600)), "may have 500 operators"),
        (format!("{RING}input = '{}1'", "(".repeat(5000)), "brackets may be 40 deep"),
        (format!("{RING}#{}", "-".repeat(300_000)), "longer than the limit"),
    ];
    for (text, cause) in cases {
        let ((), bytes) = heap::peak_of(|| assert_refused(&text, &[cause]));
        assert!(bytes < 20_000_000, "{cause}: {bytes} bytes");
    }
    read(&format!("{large}{LOOP}weight = 'gauss(d, 1) - cos(dx)'")).unwrap();
}

/// `POPSCOPE_ROUNDS` makes the search longer.
#[test]
fn damaged_text_is_refused_or_runs_and_is_drawn() {
    let rounds: usize = std::env::var("POPSCOPE_ROUNDS").map_or(3, |rounds| rounds.parse().unwrap());
    let pieces = [
        "",
        "",
        "0",
        "-",
        "1e308",
        "1e-320",
        "/0",
        "*x0",
        "*normal()",
        "\"",
        "[",
        "]",
        "\n",
        "(",
        "é",
        "point",
        "sphere",
        "plane",
        "nan",
        "u",
        "\nspikes = true\n",
        "\nsame = 'x'\n",
        "\nlearn = 'w'\n",
        "\ndelay = 0.002\n",
        "\nneurons = 1\n",
        "#",
    ];
    let texts: Vec<String> =
        presets::of(&crate::labs::circuit::lab()).map(|preset| preset.scene.editable_text()).collect();
    let generator = &mut crate::random::stream(1, "damage");
    let mut ran = 0;
    for text in texts.iter().cycle().take(400 * rounds) {
        let mut text = text.clone();
        // The keys from the groups on are damaged most, since the prose before them takes anything.
        let earliest = if generator.random_bool(0.7) { text.find("[groups").unwrap() } else { 0 };
        let start = generator.random_range(earliest..text.len());
        let bytes =
            text.floor_char_boundary(start)..text.floor_char_boundary(start + generator.random_range(0..3));
        text.replace_range(bytes, pieces.choose(generator).unwrap());
        let outcome = crate::error::catch_panic(|| {
            let mut run = Run::new(&Scene::parse(&text, Path::new("c.toml"))?)?;
            run.advance_steps(4)?;
            let figures = run.figure_names().into_iter().map(str::to_owned).collect();
            crate::testing::brisk_snapshot(&run, &View { figures, focus: Some(0), ..View::default() })
        });
        assert!(matches!(outcome, Ok(_) | Err(Error::Input(_))), "{:?} in\n{text}", outcome.err());
        ran += usize::from(outcome.is_ok());
    }
    assert!(ran > 30 * rounds, "{ran}");
}

#[test]
fn a_newcomers_slips_are_named() {
    for table in ["", "[[cue]]\nat = 1\nset.bias = 0\n"] {
        assert_refused(&format!("{RING}{table}dt = 0.0001"), &["`dt` belongs above the first table"]);
    }
    let without_lab = Scene::parse(&format!("format = 2\n{RING}"), Path::new("c.toml"));
    assert!(without_lab.err().unwrap().to_string().contains("lab = \"circuit\""));
    let with_step = read(RING).unwrap().changed(&parse("dt=0.0001"));
    assert!(with_step.err().unwrap().to_string().contains("Change it in the circuit's text"));
    let warnings = |text: &str| run_for(text, "", 0.01).warnings().concat();
    assert!(warnings(&format!("{RING}{LOOP}weight = '1 / d'")).contains("connection 1, ring → ring"));
    let in_degrees = RING.replace("bias = 1", "bias = { value = 60, unit = 'deg' }");
    assert!(
        warnings(&format!("{in_degrees}input = 'cos(x - bias)'"))
            .contains("bias is used as an angle in radians")
    );
    assert_eq!(warnings(&format!("{in_degrees}input = 'cos(x - bias * pi / 180)'")), "");
}
