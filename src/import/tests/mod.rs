//! Tests on a simulated session whose arrays are in memory.

mod applied;
mod checks;
mod files;
mod timing;

use std::collections::BTreeMap;

use rand::RngExt;

use super::*;
use crate::Scene;
use crate::data::{DataArray, HeldFile};
use crate::models::decoding::{DecoderKind, Split};
use crate::models::population::{Weighting, poisson_count};
use crate::param::Spelling;

const NEURONS: usize = 6;
const TRIALS: usize = 48;
/// The trace has this many samples in each second.
const SAMPLES: usize = 20;
const METHOD: Method = Method { split: Split::Blocks, weighting: Weighting::Equal, seed: 1 };

const COUNTED: &str = "activity=counts direction=angle duration=0.5";
const IN_TRIALS: &str = "spikes=trains direction=angle onset=onset window=0:0.5";
const IN_BINS: &str = "spikes=free direction=head times=t bin=0.2";

/// Named arrays, as shapes with values whose last axis runs fastest, or as lists.
#[derive(Clone)]
struct Session {
    arrays: BTreeMap<String, (Vec<usize>, Vec<f64>)>,
    lists: BTreeMap<String, Vec<Vec<f64>>>,
}

fn rate(neuron: usize, degrees: f64) -> f64 {
    20.0 + 18.0 * (degrees - 60.0 * neuron as f64).to_radians().cos()
}

impl Session {
    /// Trial k starts at k + 2 s. `counts` has the spikes of `trains` in its first half second, and `binned` those from −0.2 to 0.8 s
    /// in ten bins. `free` follows the heading `head`, whose stamps are `t`, and `frames` has its spikes at those stamps.
    fn new() -> Self {
        let mut generator = crate::random::stream(1, "import test");
        let mut spikes = |rate: f64, start: f64, length: f64| {
            let count = poisson_count(rate * length, &mut generator) as usize;
            Vec::from_iter((0..count).map(|_| start + length * generator.random::<f64>()))
        };
        let angle = Vec::from_iter((0..TRIALS).map(|trial| (135 * trial % 360) as f64));
        let onset = Vec::from_iter((0..TRIALS).map(|trial| trial as f64 + 2.0));
        let t = Vec::from_iter((0..TRIALS * SAMPLES).map(|sample| sample as f64 / SAMPLES as f64));
        let head = Vec::from_iter(
            t.iter().map(|time| (97.3 * time + 200.0 * (0.9 * time).sin() + 1.7).rem_euclid(360.0)),
        );
        let (mut trains, mut free) = (vec![Vec::new(); NEURONS], vec![Vec::new(); NEURONS]);
        for neuron in 0..NEURONS {
            for (angle, onset) in angle.iter().zip(&onset) {
                trains[neuron].extend(spikes(rate(neuron, *angle), *onset, 0.5));
                trains[neuron].extend(spikes(8.0, onset + 0.5, 0.5));
            }
            free[neuron] = head
                .iter()
                .zip(&t)
                .flat_map(|(head, time)| spikes(rate(neuron, *head), *time, 0.05))
                .collect();
        }
        let count = |train: &Vec<f64>, start: f64, length: f64| {
            train.iter().filter(|time| (start..start + length).contains(time)).count() as f64
        };
        let counts =
            onset.iter().flat_map(|onset| trains.iter().map(|train| count(train, *onset, 0.5))).collect();
        let edges = Vec::from_iter((0..10).map(|bin| 0.1 * f64::from(bin - 2)));
        let bins_of = |train: &Vec<f64>, onset: f64| {
            Vec::from_iter(edges.iter().map(|edge| count(train, onset + edge, 0.1)))
        };
        let binned =
            onset.iter().flat_map(|onset| trains.iter().flat_map(|train| bins_of(train, *onset))).collect();
        let frames = t.iter().flat_map(|time| free.iter().map(|train| count(train, *time, 0.05))).collect();
        let lists = BTreeMap::from([("trains".to_owned(), trains), ("free".to_owned(), free)]);
        Self { arrays: BTreeMap::new(), lists }
            .shaped("counts", &[TRIALS, NEURONS], counts)
            .shaped("binned", &[TRIALS, NEURONS, 10], binned)
            .shaped("frames", &[TRIALS * SAMPLES, NEURONS], frames)
            .with("angle", angle)
            .with("onset", onset)
            .with("head", head)
            .with("t", t)
    }

    fn shaped(mut self, name: &str, shape: &[usize], values: Vec<f64>) -> Self {
        self.arrays.insert(name.to_owned(), (shape.to_vec(), values));
        self
    }

    fn with(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        self.shaped(name, &[values.len()], values)
    }

    fn values(&self, name: &str) -> Vec<f64> {
        self.arrays[name].1.clone()
    }

    /// Adds `from` as `to`, with each value mapped from its position and itself.
    fn copied(mut self, from: &str, to: &str, map: impl Fn(usize, f64) -> f64) -> Self {
        let mapped =
            |values: &Vec<f64>| Vec::from_iter(values.iter().enumerate().map(|(at, value)| map(at, *value)));
        if let Some(lists) = self.lists.get(from) {
            self.lists.insert(to.to_owned(), lists.iter().map(mapped).collect());
            return self;
        }
        let (shape, values) = self.arrays[from].clone();
        self.shaped(to, &shape, mapped(&values))
    }

    fn mapped(self, name: &str, map: impl Fn(usize, f64) -> f64) -> Self {
        self.copied(name, name, map)
    }

    fn source(&self) -> Source {
        let numbers = |(shape, values): (Vec<usize>, Vec<f64>)| DataArray::Numbers { shape, values };
        let lists = |lists: Vec<Vec<f64>>| DataArray::Lists(lists.into_iter().map(DataArray::from).collect());
        let arrays = self.arrays.clone().into_iter().map(|(name, array)| (name, numbers(array)));
        let arrays = arrays.chain(self.lists.clone().into_iter().map(|(name, own)| (name, lists(own))));
        Source::of_held(&HeldFile::new("arrays", arrays.collect()).unwrap())
    }

    fn import(&self, settings: &str) -> Result<Imported> {
        import(&mut self.source(), &request(settings), METHOD, &Task::default())
    }

    /// The outcome, which must come without any doubt.
    fn outcome(&self, settings: &str) -> Outcome {
        let imported = self.import(settings).unwrap_or_else(|error| panic!("{settings}: {error}"));
        assert_eq!(messages(&imported), "", "{settings}");
        imported.outcome.unwrap()
    }

    fn rates(&self, settings: &str) -> Vec<f64> {
        rates_of(&self.outcome(settings))
    }
}

fn request(settings: &str) -> Request {
    let scene = Scene::load("recordings")
        .unwrap()
        .changed(&crate::testing::parse(&format!("data=arrays {settings}")))
        .unwrap();
    Request::read(&scene.params).unwrap()
}

fn messages(imported: &Imported) -> String {
    let doubts = imported.doubts.questions().chain(imported.doubts.advice());
    Vec::from_iter(doubts.map(|question| question.message(Spelling::Options))).join(" ")
}

/// Every neuron's rate in every row, and then the rows' directions.
fn rates_of(outcome: &Outcome) -> Vec<f64> {
    let recording = &outcome.study.as_ref().unwrap().recording;
    (0..recording.neurons())
        .flat_map(|neuron| recording.rates(neuron))
        .chain(recording.directions())
        .copied()
        .collect()
}

#[track_caller]
fn assert_alike(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let apart = found
        .iter()
        .zip(expected)
        .find(|(found, expected)| !(0.0..1e-6).contains(&(*found - *expected).abs()));
    assert_eq!(apart, None);
}

#[test]
fn arrays_in_memory_are_studied_as_a_file_is() {
    let session = Session::new();
    let study = session.outcome(COUNTED).study.unwrap();
    assert!(study.fit.error(DecoderKind::Linear).unwrap().to_degrees() < 15.0);
    assert!((study.degrees(study.tuning[2].preferred().unwrap()) - 120.0).abs() < 10.0);
    assert_alike(&session.rates(IN_TRIALS), &session.rates(COUNTED));
}

#[test]
fn two_markers_give_the_direction_from_one_to_the_other() {
    let place = |axis: usize, sign: f64| {
        move |at: usize, degrees: f64| {
            (0.01 * at as f64 + axis as f64).sin() * 40.0
                + sign * crate::geometry::sphere::unit(degrees.to_radians())[axis]
        }
    };
    let session = Session::new().copied("head", "x", place(0, 3.0)).copied("head", "y", place(1, 3.0));
    let session = session.copied("head", "u", place(0, -3.0)).copied("head", "v", place(1, -3.0));
    assert_alike(
        &session.rates("spikes=free direction=x,y from=u,v times=t bin=0.2"),
        &session.rates(IN_BINS),
    );
    assert!(
        messages(&session.import("spikes=free direction=head from=u,v times=t bin=0.2").unwrap())
            .contains("an x and a y for each")
    );

    let lost = |at: usize, value: f64| if at < 40 { 0.0 } else { value };
    let session = session.mapped("u", lost).mapped("v", lost);
    assert!(
        messages(&session.import("spikes=free direction=x,y from=u,v times=t bin=0.2").unwrap())
            .contains("--skip 0")
    );
    let outcome = session.outcome("spikes=free direction=x,y from=u,v times=t bin=0.2 skip=0");
    assert_eq!(outcome.study.unwrap().starts.len(), 230);
}

#[test]
fn lists_as_many_as_the_trials_are_asked_about_unless_the_onsets_rise() {
    let mut session = Session::new();
    let (train, onsets) = (session.lists["trains"][0].clone(), session.values("onset"));
    let of_trial = |onset: &f64| {
        Vec::from_iter(train.iter().copied().filter(|time| (*onset..onset + 1.0).contains(time)))
    };
    session.lists.insert("own".to_owned(), onsets.iter().map(of_trial).collect());
    session.lists.insert(
        "many".to_owned(),
        (0..TRIALS).map(|neuron| session.lists["trains"][neuron % NEURONS].clone()).collect(),
    );
    let imported = session.import("spikes=own direction=angle onset=onset window=0:0.5").unwrap();
    assert!(messages(&imported).contains("The guess is \"trial\""));
    assert_alike(
        &rates_of(&imported.outcome.unwrap()),
        &session.rates("activity=counts:1 direction=angle duration=0.5"),
    );
    assert_eq!(
        session.outcome("spikes=many direction=angle onset=onset window=0:0.5").study.unwrap().tuning.len(),
        TRIALS
    );
}

#[test]
fn a_name_keeps_its_commas_and_can_be_taken_out_of_a_list() {
    let counts = Session::new().values("counts");
    let column = |neuron: usize| counts[neuron..].iter().step_by(NEURONS).copied();
    let session = Session::new().with("n1,left", column(0)).with("n2,left", column(1)).with("n3", column(2));
    let expected = session.rates("activity=counts:1-2 direction=angle duration=0.5");
    for names in ["n1,left,n2,left", "n*,-n3"] {
        assert_alike(&session.rates(&format!("activity={names} direction=angle duration=0.5")), &expected);
    }
    let in_ms = session.copied("onset", "on,set", |_, onset| 1000.0 * onset);
    assert_alike(
        &in_ms.rates("spikes=trains direction=angle onset=on,set window=0:0.5 clock=on,set=ms"),
        &in_ms.rates(COUNTED),
    );
}

#[test]
fn activity_without_a_direction_is_read_for_its_geometry() {
    for (settings, rows) in
        [("activity=frames direction=none times=t pool=4", 240), ("spikes=free direction=none bin=0.2", 240)]
    {
        let outcome = Session::new().outcome(settings);
        let unlabelled = outcome.unlabelled.unwrap();
        assert!(outcome.study.is_none());
        assert_eq!((unlabelled.rows(), unlabelled.neurons()), (rows, NEURONS), "{settings}");
    }
}
