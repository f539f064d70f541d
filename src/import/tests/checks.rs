use std::collections::BTreeSet;

use super::*;
use crate::import::checks::{Fitted, OF_OPTIONS, OF_ROWS, OF_STUDY};

/// The names of the checks that object to a `source` as these `settings` read it, before any amendment.
fn objections(mut source: Source, settings: &str) -> BTreeSet<&'static str> {
    let (request, task) = (request(settings), Task::default());
    let (plan, _) = guess::plan(&mut source, &request, &task).unwrap();
    let reading = read::read(&source, &plan, &task).unwrap_or_else(|_| panic!("{settings} cannot be read"));
    let evidence = Evidence { source: &source, request: &request, plan: &plan, reading: &reading };
    let mut names = BTreeSet::from_iter(
        OF_ROWS.iter().filter(|(_, check)| check(&evidence).is_some()).map(|(name, _)| *name),
    );
    names.extend(OF_OPTIONS.iter().filter(|(_, check)| !check(&evidence).is_empty()).map(|(name, _)| *name));
    let is_spread = reading.direction.are_spread;
    let method = Method {
        split: if settings.contains("split=interleaved") { Split::Interleaved } else { Split::Blocks },
        ..METHOD
    };
    if let Ok(Outcome { study: Some(study), .. }) =
        conclude(&source, (&request, &plan), reading, method, &mut Doubts::default(), &task)
    {
        let fitted = Fitted { study: &study, plan: &plan, is_spread };
        names.extend(OF_STUDY.iter().filter(|(_, check)| check(&fitted).is_some()).map(|(name, _)| *name));
    }
    names
}

fn with_file(name: &str) -> Source {
    Source::read(&crate::data::fixtures::path(name), &Default::default(), &Task::default()).unwrap()
}

fn with_text(text: &str, added: Option<&str>) -> Source {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("table.csv"), text).unwrap();
    let mut source =
        Source::read(&folder.path().join("table.csv"), &Default::default(), &Task::default()).unwrap();
    if let Some(added) = added {
        std::fs::write(folder.path().join("added.csv"), added).unwrap();
        source.add("added.csv", &Task::default()).unwrap();
    }
    source
}

/// For each check: its name, a source that it must object to, and the settings.
fn cases() -> Vec<(&'static str, Source, String)> {
    let session = Session::new();
    let changed = |name: &str, map: fn(usize, f64) -> f64| session.clone().mapped(name, map).source();
    let copied =
        |from: &str, to: &str, map: fn(usize, f64) -> f64| session.clone().copied(from, to, map).source();
    let text = |name: &str| std::fs::read_to_string(crate::data::fixtures::path(name)).unwrap();
    let heading = |name: &str| format!("spikes=free direction={name} times=t bin=0.2");
    let counted = |more: &str| format!("activity=counts direction=angle {more}");
    let (in_trials, in_bins) = (|| IN_TRIALS.to_owned(), || IN_BINS.to_owned());
    let mut doubled = session.clone();
    doubled.lists.get_mut("trains").unwrap()[2].extend_from_within(..);
    let unwrapped = session.clone().mapped("head", |at, head| (head + 360.0 * (at / 20) as f64).to_radians());
    let tilts = session.clone().shaped(
        "tilts_deg",
        &[TRIALS, 2],
        (0..2 * TRIALS).map(|at| (at as f64).sin()).collect(),
    );
    let crossed = session
        .clone()
        .shaped("counts", &[6, 8, NEURONS], session.values("counts"))
        .with("angles", (0..8).map(|at| f64::from(45 * at)));
    let means = session
        .clone()
        .shaped("counts", &[12, 24], session.values("counts"))
        .with("angle", (0..12).map(|at| f64::from(30 * at)));
    let long = "spikes=time neuron_id=unit trial_id=trial window=0:0.5";
    let targets = String::from_iter((0..24).map(|trial| format!("{}\n", 45 * trial % 360)));
    vec![
        ("clocks disagree", changed("trains", |_, time| 1000.0 * time), in_trials()),
        ("long rows", copied("onset", "length", |_, _| 500.0), counted("duration=length")),
        (
            "sparse stamps",
            changed("t", |_, time| 1000.0 * time),
            "activity=frames direction=head times=t".to_owned(),
        ),
        ("unlikely spike rate", changed("onset", |_, onset| onset - 100.0), in_trials()),
        ("coarse times", changed("trains", |_, time| (10.0 * time).floor() / 10.0), in_trials()),
        ("coarse times", changed("onset", |_, time| f64::from((time + 3e6) as f32)), in_trials()),
        ("tuned in another unit", unwrapped.source(), in_bins()),
        ("tuned in another unit", copied("head", "head_rad", |_, head| head), heading("head_rad")),
        (
            "degrees like radians",
            copied("head", "head_deg", |_, head| head.to_radians()),
            heading("head_deg"),
        ),
        ("radians like degrees", session.source(), format!("{COUNTED} units=rad")),
        ("length as an angle", copied("head", "track_cm", |_, head| head / 1.8), heading("track_cm")),
        ("narrow span", changed("angle", |_, angle| angle / 2.0), counted("duration=0.5")),
        ("early wrap", changed("head", |_, head| 1.4 * head), in_bins()),
        ("angles as a vector", tilts.source(), "activity=counts direction=tilts_deg".to_owned()),
        (
            "code for blanks",
            changed("angle", |at, angle| if at % 9 == 0 { -1.0 } else { angle }),
            counted(""),
        ),
        ("lost as zero", changed("head", |at, head| if at % 100 < 5 { 0.0 } else { head }), in_bins()),
        ("unused directions", crossed.source(), "activity=counts axes=repeat,direction,neuron".to_owned()),
        (
            "named like rates",
            copied("counts", "rates", |_, count| count),
            "activity=rates direction=angle duration=0.5".to_owned(),
        ),
        ("fractional counts", changed("counts", |_, count| 0.7 * count), counted("duration=0.5")),
        ("no activity", changed("counts", |_, _| 0.0), counted("")),
        ("repeats as neurons", means.source(), counted("")),
        (
            "noiseless columns",
            changed("counts", |at, count| if at % NEURONS == 0 { (at / NEURONS % 8) as f64 } else { count }),
            counted(""),
        ),
        (
            "costly gaps",
            changed("counts", |at, count| if at % 30 == 0 { f64::NAN } else { count }),
            counted(""),
        ),
        ("doubled spikes", doubled.source(), in_trials()),
        ("short index", with_file("epochs.nwb"), "spikes=spike_times direction=head bin=1".to_owned()),
        (
            "second table",
            with_text(&(text("trials.csv") + "\nNotes,,,,,,,\n1,0,1,1,1,1,1,1\n2,0,1,1,1,1,1,1\n"), None),
            String::new(),
        ),
        ("rows without ids", with_text(&(text("spike_rows.csv") + ",,1,0.2\n"), None), long.to_owned()),
        (
            "paired by order",
            with_text(&text("spike_rows.csv"), Some(&format!("target\n{targets}"))),
            format!("{long} direction=target"),
        ),
        ("silent rows", changed("onset", |at, onset| if at < 3 { onset - 3.0 } else { onset }), in_trials()),
        ("repeated onsets", changed("onset", |_, onset| onset.max(4.0)), in_trials()),
        ("long window", session.source(), format!("{IN_TRIALS} window=0:5")),
        (
            "unused stamps of an axis",
            session.clone().with("edges", (0..10).map(|bin| 0.1 * f64::from(bin - 2))).source(),
            "activity=binned axes=trial,neuron,time direction=angle duration=0.1".to_owned(),
        ),
        ("unused time column", session.source(), "activity=frames direction=head".to_owned()),
        (
            "idle options",
            session.source(),
            "activity=binned axes=trial,neuron,time direction=angle duration=0.1 lag=0.1".to_owned(),
        ),
        ("idle options", session.source(), format!("{IN_BINS} window=0:0.1")),
        ("idle options", session.source(), counted("duration=0.5 clock=ms")),
        ("idle options", session.source(), counted("duration=0.5 clock=onset=ms")),
        ("idle options", session.source(), counted("duration=0.5 min_speed=0.1")),
        ("surplus names", session.source(), "spikes=free direction=head,t,t times=t bin=0.2".to_owned()),
        ("surplus names", session.source(), format!("{IN_TRIALS} onset=onset,angle")),
        ("unmatched skips", session.source(), counted("skip=-1")),
        ("idle files", with_text(&text("trials.csv"), Some("a,b\n1,2\n")), String::new()),
        ("directions in one fold", changed("angle", |at, _| (45 * (at / 6)) as f64), counted("")),
        ("unlike applied rates", copied("counts", "long", |_, count| 5.0 * count), counted("apply=long")),
        ("leaking folds", session.source(), format!("{IN_BINS} split=interleaved")),
        ("unlikely mean rate", session.source(), counted("duration=0.001")),
        (
            "open circle of labels",
            changed("angle", |_, angle| angle / 45.0),
            counted("units=index skip=5,6,7"),
        ),
    ]
}

fn names() -> Vec<&'static str> {
    [&OF_ROWS.map(|(name, _)| name)[..], &OF_OPTIONS.map(|(name, _)| name), &OF_STUDY.map(|(name, _)| name)]
        .concat()
}

#[test]
fn each_check_objects_to_its_own_case() {
    let mut tried = BTreeSet::new();
    let mut missed = Vec::new();
    for (name, source, settings) in cases() {
        let objections = objections(source, &settings);
        missed.extend(
            (!objections.contains(name)).then(|| format!("{name} ({settings}): only {objections:?}")),
        );
        tried.insert(name);
    }
    assert_eq!(missed, [""; 0]);
    assert_eq!(tried, BTreeSet::from_iter(names()));
}

#[test]
fn no_check_objects_to_a_sound_recording() {
    let session = Session::new();
    let rounded = session
        .clone()
        .mapped("free", |_, time| (1000.0 * time).round() / 1000.0)
        .mapped("head", |_, head| head.round() % 360.0);
    // Most rows have no heading, and the neurons are sparse.
    let untracked = session.clone().mapped("head", |at, head| if at < 100 { head } else { f64::NAN });
    for (session, settings) in [
        (&session, COUNTED),
        (&session, IN_TRIALS),
        (&session, IN_BINS),
        (&session, "activity=frames direction=head times=t lag=0.1"),
        (&session, "activity=binned axes=trial,neuron,time direction=angle duration=0.1 window=0.2:0.7"),
        (&rounded, IN_BINS),
        (&untracked, "activity=frames direction=head duration=0.05"),
    ] {
        assert_eq!(objections(session.source(), settings), BTreeSet::new(), "{settings}");
    }
}

#[test]
fn the_manual_lists_every_check() {
    let manual = include_str!("../../../docs/labs/recordings-checks.md").to_lowercase();
    assert_eq!(
        Vec::from_iter(names().into_iter().filter(|name| !manual.contains(&format!("| {name} |")))),
        [""; 0]
    );
}

#[test]
fn a_question_that_the_user_has_answered_is_only_a_warning() {
    let session = Session::new().copied("head", "head_deg", |_, head| head.to_radians());
    let asked = session.import("spikes=free direction=head_deg times=t bin=0.2").unwrap();
    assert_eq!(asked.doubts.guesses(), [("units".to_owned(), "rad".into())]);
    assert_alike(&rates_of(&asked.outcome.unwrap()), &session.rates(IN_BINS));
    let told = session.import("spikes=free direction=head_deg times=t bin=0.2 units=deg").unwrap();
    assert!(told.doubts.questions().next().is_none() && messages(&told).contains("little for degrees"));
}
