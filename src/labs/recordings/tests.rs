use std::fs;
use std::path::{Path, PathBuf};

use crate::data::fixtures;
use crate::sheet::flatten;
use crate::testing::{number, parse, settled};
use crate::{Error, Result, Run, Scene, Task, Value};

fn open(path: &Path, settings: &str) -> Result<Run> {
    let mut changes = parse(settings);
    changes.push(("data".to_owned(), path.to_str().unwrap().into()));
    Run::new(&Scene::load("recordings")?.changed(&changes)?)
}

/// The rows, the errors of the three cosine decoders, and each neuron's cosine.
fn numbers(run: &Run) -> Vec<f64> {
    let parts = ["rows", "errors", "tuning"].map(|name| flatten(name, &run.readout(name).unwrap())).concat();
    let endings = ["rows", "vector", "linear", "likelihood", "baseline", "depth", "preferred"];
    let is_wanted = |name: &str| endings.iter().any(|ending| name.ends_with(ending));
    parts.iter().filter(|(name, _)| is_wanted(name)).filter_map(|(_, value)| value.as_number()).collect()
}

fn assert_alike(found: &[f64], expected: &[f64], case: &str) {
    let are_alike =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(are_alike, "{case}: {found:?}, not {expected:?}");
}

/// Other layouts of the recording in trials.csv, with all that must be said of each.
const LAYOUTS: [(&str, &str); 18] = [
    ("long.csv", "neuron_id=unit trial_id=trial duration=0.5"),
    ("two_headers.csv", "duration=0.5"),
    ("turned.csv", "axes=neuron,trial duration=0.5"),
    ("spike_rows.csv", "spikes=time neuron_id=unit trial_id=trial window=0:0.5"),
    ("sorter", "with=trials.csv onset=onset window=0:0.5"),
    ("sorter/spike_times.npy", "with=trials.csv onset=onset window=0.25:0.75 lag=0.25"),
    ("counts.npy", "with=sorter/trials.csv duration=0.5"),
    ("shapes.mat", "spikes=trains onset=onsets clock=ms duration=0.5 direction=angle"),
    ("shapes.mat", "spikes=own axes=neuron,trial window=0:0.5 direction=angle"),
    ("shapes.mat", "activity=trial.counts direction=trial.angle duration=0.5"),
    (
        "shapes.mat",
        "activity=trial.bins axes=trial,neuron,time window=0:0.5 duration=0.125 direction=trial.angle",
    ),
    ("trials.nwb", "spikes=spike_times direction=target_angle"),
    ("trials.nwb", "spikes=spike_times direction=head"),
    ("trials.nwb", "activity=binned direction=held/data"),
    ("trials.nwb", "activity=binned direction=head"),
    ("trials.nwb", "activity=binned direction=target_angle"),
    ("shapes.mat", "spikes=padded axes=neuron,trial,time window=0:0.5 direction=angle"),
    ("links.h5", "activity=chained direction=angle duration=0.5"),
];

fn edited(name: &str, edit: impl Fn(String) -> String, settings: &str) -> Result<Run> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, edit(fs::read_to_string(fixtures::path(name)).unwrap())).unwrap();
    open(&path, settings)
}

fn with_table(edit: impl Fn(String) -> String, settings: &str) -> Result<Run> {
    edited("trials.csv", edit, settings)
}

#[test]
fn every_format_gives_the_result_of_the_table() {
    let table = open(&fixtures::path("trials.csv"), "").unwrap();
    assert_eq!((number(&table, "rows"), number(&table, "neurons")), (24.0, 5.0));
    // The second neuron was made with 6 + 1 spikes in 0.5 s, and prefers 70°.
    let expected = numbers(&table);
    assert!((expected[7] - 14.0).abs() < 0.3 && (expected[9] - 70.0).abs() < 3.0, "{expected:?}");
    for (file, settings) in [
        ("trials.xlsx", ""),
        ("v6.mat", "activity=spikes direction=vel duration=bin"),
        ("v73.mat", "activity=session.spikes direction=vel duration=0.5"),
        ("trials.nwb", "activity=trial_counts direction=target_angle"),
        ("counts.npy", "direction=labels.npy units=index duration=0.5"),
        ("matrix.npy", "activity=matrix:2-6 direction=matrix:1 units=rad duration=0.5"),
        ("matrix.npy", "activity=matrix direction=matrix:1 units=rad duration=0.5"),
        ("records.npy", "duration=0.5"),
    ]
    .into_iter()
    .chain(LAYOUTS)
    {
        let run = open(&fixtures::path(file), settings)
            .unwrap_or_else(|error| panic!("{file} {settings}: {error}"));
        assert_alike(&numbers(&run), &expected, &format!("{file} {settings}"));
        for rule in ["error_bayes", "error_discriminant"] {
            assert_alike(
                &[number(&run, rule)],
                &[number(&table, rule)],
                &format!("{file} {settings}: {rule}"),
            );
        }
    }
    // Its rows come in another order, which changes the folds and not the fits.
    let cube = open(&fixtures::path("shapes.mat"), "activity=cube axes=neuron,direction,repeat duration=0.5")
        .unwrap();
    assert_alike(&numbers(&cube)[4..], &expected[4..], "cube");
    assert!(cube.readout("read").unwrap().to_string().contains("8 directions × 3 repeats"));
}

#[test]
fn a_trace_is_cut_into_bins_and_a_result_says_what_was_read() {
    let run = open(&fixtures::path("trials.nwb"), "spikes=spike_times direction=head bin=1").unwrap();
    let expected = numbers(&with_table(|text| text, "").unwrap());
    // A whole second has a trial's spikes, and one more.
    assert_alike(&numbers(&run)[4..6], &[0.5 * expected[4] + 1.0, 0.5 * expected[5]], "bins");
    let account = run.readout("read").unwrap().to_string();
    for part in ["5: unit 3, unit 13, …, unit 43", "in radians", "duration 1 s, in bins", "rows 24 of 24"] {
        assert!(account.contains(part), "{account}");
    }
    let phy = open(&fixtures::path("sorter"), LAYOUTS[4].1).unwrap();
    assert!(phy.readout("read").unwrap().to_string().contains("cluster 2, cluster 10, …, cluster 100"));
    let unfinished =
        Scene::load("recordings").unwrap().set([("data", fixtures::path("sorter").to_str().unwrap().into())]);
    for run in [phy, Run::start(&unfinished.unwrap(), &Task::default()).unwrap()] {
        assert_eq!(run.warnings().concat().matches("marked as noise: 1").count(), 1);
    }
}

/// The fixture's table, with each row's cells changed.
fn with_cells(edit: impl Fn(usize, &mut Vec<String>), settings: &str) -> Result<Run> {
    let line = |(row, line): (usize, &str)| {
        let mut cells = line.split(',').map(str::to_owned).collect();
        edit(row, &mut cells);
        cells.join(",") + "\n"
    };
    with_table(|text| text.lines().enumerate().map(line).collect(), settings)
}

/// Changes the numbers in some `columns`.
fn mapping(columns: std::ops::Range<usize>, map: impl Fn(f64) -> f64) -> impl Fn(usize, &mut Vec<String>) {
    move |_, cells| {
        for cell in &mut cells[columns.clone()] {
            *cell = cell.parse().map_or(cell.clone(), |number| map(number).to_string());
        }
    }
}

#[test]
fn orientations_and_signed_values_are_decoded_as_what_they_are() {
    let clean = numbers(&with_table(|text| text, "").unwrap());
    let halved = numbers(&with_cells(mapping(1..2, |angle| 0.5 * angle), "period=180").unwrap());
    assert_alike(
        &[halved[1], halved[7], halved[9]],
        &[0.5 * clean[1], clean[7], 0.5 * clean[9]],
        "orientations",
    );
    let signed = with_cells(mapping(3..8, |count| count - 6.5), "values=signed").unwrap();
    assert_alike(&numbers(&signed)[..4], &[24.0, clean[1], clean[2], 0.5 * clean[4] - 6.5], "signed");
    assert_eq!(
        [signed.readout("error_likelihood"), signed.readout("error_bayes")],
        [Ok(Value::Undefined), Ok(Value::Undefined)]
    );
    let blanks = with_table(|text| text + "25,-1,0.5,1,1,1,1,1\n", "skip=-1").unwrap();
    assert_eq!((numbers(&blanks), number(&blanks, "dropped_rows")), (clean, 0.0));
}

#[test]
fn what_could_be_misread_is_asked_about_or_warned_of() {
    let file = |name: &str, settings: &str| open(&fixtures::path(name), settings);
    let added = |name: &'static str, value: fn(usize) -> f64| {
        with_cells(
            move |row, cells| cells.push(if row == 0 { name.to_owned() } else { value(row).to_string() }),
            "",
        )
    };
    let unnamed = |map: fn(f64) -> f64, settings: &str| {
        with_cells(
            |row, cells| {
                if row == 0 { cells[1] = "direction".to_owned() } else { mapping(1..2, map)(row, cells) }
            },
            settings,
        )
    };
    for (outcome, expected) in [
        (file("long.csv", ""), "--set neuron_id=NAME). The guess is \"unit\""),
        (file("long.csv", "activity=count"), "--set trial_id=NAME"),
        (file("spike_rows.csv", ""), "--set spikes=NAME). The guess is \"time\""),
        (file("turned.csv", ""), "--set axes=neuron,trial"),
        (file("sorter", ""), "--set with=FILE"),
        (file("shapes.mat", "activity=trains direction=angle"), "--set spikes=NAME"),
        (file("shapes.mat", "activity=cube direction=angle"), "\"cube\" is 5 × 8 × 3. Say what each axis is"),
        (file("shapes.mat", "spikes=trains onset=onsets window=0.1:0.5 direction=angle"), "--set clock="),
        (file("counts.npy", "direction=labels.npy units=index window=0:1"), "already counted"),
        (added("x1", |row| f64::from(row % 7 > 0)), "may not be neurons: \"x1\""),
        (added("x1", |row| (row % 8 + row % 3) as f64), "may not be neurons: \"x1\""),
        (with_table(|text| text.replace("direction", "reach"), ""), "The guess is \"reach"),
        (
            edited("long.csv", |text| text.replace("trial", "tr").replace("unit", "ch"), ""),
            "The guess is \"ch\"",
        ),
        (file("shapes.mat", "spikes=trains direction=angle clock=ms"), "The guess is \"onsets\""),
        (added("rt", |row| (row * 7 % 5) as f64), "may not be neurons: \"rt\""),
        (added("x1", |row| (row % 8) as f64), "may not be neurons: \"x1\""),
        (added("x1", |row| 0.5 * (row * 7 % 5) as f64), "may not be neurons: \"x1\""),
        (
            with_table(|text| text.replace("duration_s", "duration").replace(",0.5,", ",500,"), ""),
            "--set clock=s or ms",
        ),
        (with_table(|text| text.replace(",n", ",rate_"), ""), "--set values=counts or rates"),
        (with_cells(mapping(3..8, |count| count - 6.5), ""), "--set values=signed"),
        (
            unnamed(
                |degrees| degrees.to_radians() + 44.0 * std::f64::consts::PI * (degrees / 45.0 % 3.0),
                "",
            ),
            "tuned to it as radians",
        ),
    ] {
        let message = outcome.err().unwrap_or_else(|| panic!("no question: {expected}")).to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(with_table(|text| text, "activity=n*").unwrap().warnings(), [""; 0]);
    for (outcome, expected) in [
        (file("sorter", "with=trials.csv onset=onset window=0:500"), "The window lasts 500 s"),
        (file("sorter", "with=trials.csv onset=direction window=0:0.5"), "3 trials have the same onset"),
        (file("sorter", "with=trials.csv onset=onset window=5:5.5"), "5 of the 24 rows have no spike at all"),
        (
            with_table(|text| text.replace("trial", "time").replace("duration_s", "block"), ""),
            "--set times=NAME",
        ),
        (with_cells(mapping(1..2, |angle| 0.5 * angle), ""), "--set period=180"),
        (with_table(|text| text + "25,-1,0.5,1,1,1,1,1\n", ""), "-1 is unlike the other values"),
        (with_cells(|row, cells| cells[7].truncate(if row > 16 { 0 } else { 9 }), ""), "n5 (8 rows)"),
        (unnamed(|degrees| degrees / 45.0, "units=index skip=5,6,7"), "--set targets=K"),
        (
            with_cells(|row, cells| mapping(1..2, |_| 72.0 * row as f64)(row, cells), ""),
            "5 directions lie in one fold each",
        ),
        (
            with_cells(|row, cells| mapping(1..2, |_| 14.0 * row as f64)(row, cells), ""),
            "tuning cannot be told from a drift",
        ),
        (
            with_cells(|row, cells| mapping(1..2, |_| 31.0 * (row % 13) as f64 + row as f64)(row, cells), ""),
            "interleaved folds leak",
        ),
    ] {
        let warnings = outcome.unwrap_or_else(|error| panic!("{expected}: {error}")).warnings().concat();
        assert!(warnings.contains(expected), "{expected}: {warnings}");
    }
}

#[test]
fn a_named_column_without_noise_is_warned_of_among_noisy_ones() {
    let target = |row: usize, cells: &mut Vec<String>| mapping(3..4, |_| (row % 8) as f64)(row, cells);
    let warnings = with_cells(target, "activity=n*").unwrap().warnings().concat();
    assert!(warnings.contains("may not be neurons: n1."), "{warnings}");
}

#[test]
fn no_damaged_layout_gives_a_panic_in_reading_or_drawing() {
    for (file, settings) in LAYOUTS {
        let folder = tempfile::tempdir().unwrap();
        let originals = [fixtures::path("sorter"), fixtures::path(file)];
        let originals = if file.starts_with("sorter") {
            crate::platform::files::names_in(&originals[0])
                .iter()
                .map(|name| originals[0].join(name))
                .collect()
        } else {
            originals[1..].to_vec()
        };
        let path = if file == "sorter" {
            folder.path().to_owned()
        } else {
            folder.path().join(Path::new(file).file_name().unwrap())
        };
        fixtures::assert_no_damage_panics("", 40, |damages| {
            for (index, original) in originals.iter().enumerate() {
                let mut bytes = fs::read(original).unwrap();
                if index == damages[0].0.index(originals.len()) {
                    fixtures::damage(&mut bytes, damages);
                }
                fs::write(folder.path().join(original.file_name().unwrap()), bytes).unwrap();
            }
            let view = crate::engine::View { page: Some("Spikes".to_owned()), ..Default::default() };
            open(&path, settings).map(|run| drop(run.glance(&view)))
        });
    }
}

#[test]
fn a_second_table_is_matched_by_its_ids_in_any_order_and_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("targets.csv");
    let rows: String = (0..25).rev().map(|trial| format!("{},{}\n", trial + 1, 45 * trial % 360)).collect();
    let spikes = fixtures::path("spike_rows.csv");
    let settings = format!("{} direction=target with={}", LAYOUTS[3].1, path.display());
    fs::write(&path, format!("number,target\n{}", rows.split_once('\n').unwrap().1)).unwrap();
    assert_alike(
        &numbers(&open(&spikes, &settings).unwrap()),
        &numbers(&with_table(|text| text, "").unwrap()),
        "joined",
    );
    fs::write(&path, format!("number,target\n{rows}")).unwrap();
    assert_eq!(number(&open(&spikes, &settings).unwrap(), "rows"), 25.0);
}

#[test]
fn dragging_the_window_moves_one_end() {
    let run = open(&fixtures::path("spike_rows.csv"), LAYOUTS[3].1).unwrap();
    let dragged =
        |grip: &str, seconds: f64| run.lab().drag(&run.state.params, grip, [seconds, 0.0, 0.0].into());
    assert_eq!(dragged("window-start", -0.1234), parse("window=-0.123:0.5"));
    assert_eq!(dragged("window-end", -3.0), parse("window=0:0.01"));
}

#[test]
fn milliseconds_an_index_column_and_a_missing_value_are_understood() {
    let clean = numbers(&with_table(|text| text, "").unwrap());
    let in_milliseconds =
        with_table(|text| text.replace("duration_s", "Duration (ms)").replace(",0.5,", ",500,"), "");
    assert_eq!(numbers(&in_milliseconds.unwrap()), clean);
    assert_eq!(numbers(&with_table(|text| text.replace("trial,", "Unnamed: 0,"), "").unwrap()), clean);
    let gapped = with_table(|text| text + "25,0,0.5,1,NA,1,1,1\n", "").unwrap();
    assert_eq!((numbers(&gapped), number(&gapped, "dropped_rows")), (clean, 1.0));
}

#[test]
fn a_column_that_describes_the_row_is_no_neuron() {
    let clean = numbers(&with_table(|text| text, "").unwrap());
    // Steps of 7 shuffle the column, so that only its name tells. Steps of 1 make it rise.
    for (name, step) in
        [("Unnamed: 0", 7), ("start", 7), ("onset_ms", 7), ("trialnum", 7), ("t0", 1), ("x", 1)]
    {
        let cells = std::iter::once(name.to_owned()).chain((0..).map(|row| (row * step % 24).to_string()));
        let add = |text: String| {
            text.lines().zip(cells.clone()).map(|(line, cell)| format!("{line},{cell}\n")).collect()
        };
        assert_eq!(numbers(&with_table(add, "").unwrap()), clean, "{name}");
    }
    assert_eq!(numbers(&with_table(|text| text, "activity=d*,n*").unwrap()), clean);
}

#[test]
fn what_is_unclear_or_wrong_is_named() {
    let message = |outcome: Result<Run>| outcome.err().unwrap().to_string();
    let unchosen = message(open(&fixtures::path("v6.mat"), ""));
    assert!(
        unchosen.contains("(--set activity=NAME). The guess is \"spikes\"")
            && unchosen.contains("vel (3 × 24)"),
        "{unchosen}"
    );
    for (outcome, expected) in [
        (open(&fixtures::path("counts.npy"), "direction=labels.npy"), "--set units=deg, rad or index"),
        (open(&fixtures::path("v6.mat"), "activity=bin direction=vel"), "but the direction has 24 rows"),
        (open(&fixtures::path("v6.mat"), "activity=spkes direction=vel"), "Did you mean \"spikes\"?"),
        (open(&fixtures::path("v6.mat"), "activity=spikes direction=vel:4"), "has no column 4"),
        (
            with_table(|text| text.replace("2,45,0.5,11", "2,45,0.5,-1"), ""),
            "line 3, column \"n1\": a count or a rate must be zero or more",
        ),
        (with_table(|text| text.replace("2,45,0.5,11", "2,45,0.5,many"), ""), "line 3, column \"n1\""),
        (
            with_table(|text| text.replace("2,45,0.5", "2,45,0"), ""),
            "line 3, column \"duration_s\": a duration must be above zero",
        ),
        (with_table(|text| text.replace("n5", "angle"), ""), "--set direction=NAME"),
        (with_table(|text| text.replace(",0.5,", ",0.5 s,"), ""), "line 2, column \"duration_s\""),
        (with_table(|text| text, "activity=direction_deg"), "only the columns of the direction"),
        (with_table(|text| text, "pool=4"), "too few rows"),
    ] {
        let message = message(outcome);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_columns_name_stays_text_in_the_exported_fits() {
    let fits = with_table(|text| text.replace("n1", "=cmd(1)"), "").unwrap().table("fits").unwrap();
    assert!(String::from_utf8(fits.to_csv()).unwrap().contains("\n'=cmd(1),"));
}

#[test]
fn simulated_recordings_say_so_and_two_peaked_cells_are_marked() {
    let shapes = |settings: &str| {
        let run = settled("recordings", settings);
        assert_eq!(run.readout("source"), Ok("simulated".into()));
        run.table("fits").unwrap().rows.iter().filter(|row| row[5] == "two-peaked".into()).count()
    };
    assert!(shapes("two_peaked=0 trials=400") <= 1 && shapes("two_peaked=1 trials=400") >= 54);
}

#[test]
fn a_lesion_and_the_dropping_curve_leave_their_work_to_whoever_looks() {
    let mut run = settled("recordings", "cells=8");
    let healthy = number(&run, "error_linear");
    let pending = |run: &Run, figures: &[&str]| run.simulation().pending_work(figures).len();
    assert_eq!([pending(&run, &["fan"]), pending(&run, &["dropping"])], [0, 1]);

    run.change(parse("lesion=[0,1,2,3,4]")).unwrap();
    assert_eq!([pending(&run, &["fan"]), pending(&run, &["dropping"])], [1, 2]);
    let meanwhile = run.glance(&crate::engine::View::default());
    assert!(meanwhile.readings_are_pending && meanwhile.reading("error_linear") == Some(&healthy.into()));
    let mut cancelled = run.clone();
    cancelled.task = Task::default();
    cancelled.task.cancel();
    assert_eq!(cancelled.readout("error_linear"), Err(Error::Cancelled));
    assert!(number(&run, "error_linear") > healthy);
    assert_eq!(pending(&run, &["fan"]), 0);

    run.change(parse("lesion_fraction=1")).unwrap();
    assert_eq!(run.readout("error_linear"), Ok(Value::Undefined));
}

#[test]
#[ignore = "needs the real recordings in POPSCOPE_DATA"]
fn real_recordings_match_numpy() {
    let folder = PathBuf::from(std::env::var_os("POPSCOPE_DATA").unwrap());
    let m1 = "activity=spikes direction=handVel duration=0.05 pool=4 min_speed=0.1";
    for (file, settings, expected) in [
        ("m1_trials.csv", "", &[267.0, 12.603, 8.970, 11.195, 15.067, 6.977, 114.40][..]),
        ("m1_stevenson_2011.mat", m1, &[568.0, 17.743, 13.394, 16.493]),
        ("m1_stevenson_2011.mat", &format!("{m1} split=blocks"), &[568.0, 17.785, 13.623, 16.868]),
        (
            "s1_data.mat",
            "activity=spikes direction=vel duration=0.05 pool=4 min_speed=5",
            &[4139.0, 26.530, 18.707, 22.061],
        ),
    ] {
        let found = numbers(&open(&folder.join(file), settings).unwrap());
        assert!(
            found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.05),
            "{file} {settings}: {:?}",
            &found[..7]
        );
    }
}

/// The references are NumPy's Bayes and scikit-learn's discriminant, from `benches/decoders.py`.
#[test]
#[ignore = "needs the real recordings in POPSCOPE_DATA"]
fn bayes_and_the_discriminant_do_as_well_as_numpy_and_scikit_learn() {
    let folder = PathBuf::from(std::env::var_os("POPSCOPE_DATA").unwrap());
    for (file, settings, references) in [
        ("m1_trials.csv", "", [8.779, 8.218]),
        (
            "m1_stevenson_2011.mat",
            "activity=spikes direction=handVel duration=0.05 pool=4 min_speed=0.1",
            [14.948, 13.601],
        ),
        ("s1_data.mat", "activity=spikes direction=vel duration=0.05 pool=4 min_speed=5", [20.684, 20.784]),
    ] {
        let run = open(&folder.join(file), settings).unwrap();
        let errors = ["error_bayes", "error_discriminant"].map(|name| number(&run, name));
        assert!(
            errors.iter().zip(references).all(|(ours, theirs)| *ours < 1.05 * theirs),
            "{file}: {errors:?}"
        );
    }
}

#[test]
fn weighting_by_density_takes_the_bias_out_of_a_lopsided_population_vector() {
    let error = |weighting: &str| {
        let run =
            crate::testing::settled("recordings-lopsided", &format!("two_peaked=0 weighting={weighting}"));
        run.readout("errors").unwrap().to_json()["vector"].as_f64().unwrap()
    };
    assert!(error("density") < 0.7 * error("equal"), "{} {}", error("density"), error("equal"));
}

#[test]
fn a_trace_is_drawn_and_exported_against_seconds_across_its_gaps() {
    let turning = |_: String| {
        let row = |row: usize| {
            let heading =
                if (50..80).contains(&row) { String::new() } else { (7.3 * row as f64 % 360.0).to_string() };
            format!("{heading},{},{},{}\n", row % 3, row * row % 5, row % 7)
        };
        format!("heading,n1,n2,n3\n{}", String::from_iter((0..400).map(row)))
    };
    let run = with_table(turning, "duration=0.1 row=1 apply=n*").unwrap();
    let decoded = run.table("decoded").unwrap();
    assert_eq!(
        (decoded.columns.last().unwrap().as_str(), decoded.rows[50].last().unwrap()),
        ("time_s", &8.0.into())
    );
    let times =
        Vec::from_iter(crate::testing::line(&run, "population", "discriminant").iter().map(|point| point.x));
    assert_alike(&[times[49], times[50], times.len() as f64], &[4.95, 8.05, 170.0], "dots");

    // The rows without a heading are decoded too, and the posterior's dots are the table's answers.
    let applied = run.table("applied").unwrap();
    assert_eq!(applied.columns, ["row", "time_s", "vector", "linear", "likelihood", "bayes", "discriminant"]);
    let drawn = crate::testing::line(&run, "posterior", "answer")[60];
    assert_alike(
        &[drawn.x, drawn.y.rem_euclid(360.0)],
        &[6.05, applied.rows[60][5].as_number().unwrap()],
        "posterior",
    );
}
