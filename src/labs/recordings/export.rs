//! The results as records and as tables.

use super::DECODERS;
use super::simulation::RecordingsLab;
use crate::models::decoding::Study;
use crate::{Sheet, Value};

/// The column of the time at which each row starts.
const TIME: &str = "time_s";

fn record<'a>(parts: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    Value::Record(parts.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

/// What was read of a file, as one line.
pub fn account(lab: &RecordingsLab) -> Option<String> {
    let account = lab.contents.as_ref()?.account.as_ref()?;
    let parts = account.iter().map(|(topic, words)| format!("{} {words}", topic.heading()));
    Some(parts.collect::<Vec<_>>().join("; "))
}

/// Each decoder's error, by its name.
pub fn errors(lab: &RecordingsLab) -> Option<Value> {
    let errors = DECODERS.map(|style| (style.name, lab.error_degrees(style.kind).flatten().into()));
    lab.has_study().then(|| record(errors))
}

/// The two ends of each decoder's interval, by its name.
pub fn intervals(lab: &RecordingsLab) -> Option<Value> {
    let (study, fit) = (lab.study()?, lab.fit());
    let ends = |kind| Some(fit.as_ref()?.interval(kind)?.map(|end| study.degrees(end)));
    Some(record(DECODERS.map(|style| (style.name, ends(style.kind).into()))))
}

/// The names of the values of [`trait_values`]: each one's name in JSON, and its column in a table.
const TRAIT_NAMES: [[&str; 2]; 6] = [
    ["peaks", "peaks"],
    ["peak", "peak_deg"],
    ["width", "width_deg"],
    ["selectivity", "selectivity"],
    ["axis_selectivity", "axis_selectivity"],
    ["fano_factor", "fano_factor"],
];

fn trait_values(study: &Study, neuron: usize) -> [Value; 6] {
    let curve = study.traits[neuron].curve;
    let selectivity = study.traits[neuron].selectivity;
    [
        curve.map(|curve| curve.peaks()).into(),
        curve.map(|curve| study.degrees(curve.preferred)).into(),
        curve.map(|curve| study.degrees(curve.width())).into(),
        selectivity.map(|selectivity| selectivity.direction).into(),
        selectivity.map(|selectivity| selectivity.axis).into(),
        study.traits[neuron].fano_factor.into(),
    ]
}

fn cosine_values(study: &Study, neuron: usize) -> [Value; 4] {
    let cosine = study.tuning[neuron];
    let preferred = cosine.preferred().map(|angle| study.degrees(angle));
    [
        study.origin.names[neuron].as_str().into(),
        cosine.baseline.into(),
        cosine.depth().into(),
        preferred.into(),
    ]
}

/// A record of each neuron's tuning.
pub fn tuning(lab: &RecordingsLab) -> Option<Value> {
    let study = lab.study()?;
    let of_neuron = |neuron: usize| {
        let names =
            ["name", "baseline", "depth", "preferred"].into_iter().chain(TRAIT_NAMES.map(|[name, _]| name));
        record(names.zip(cosine_values(study, neuron).into_iter().chain(trait_values(study, neuron))))
    };
    Some((0..study.origin.names.len()).map(of_neuron).collect())
}

pub fn fits(lab: &RecordingsLab) -> Option<Sheet> {
    let study = lab.study()?;
    let columns = ["name", "baseline_hz", "depth_hz", "preferred_deg", "r_squared", "shape"];
    let mut sheet = Sheet::new(columns.into_iter().chain(TRAIT_NAMES.map(|[_, column]| column)));
    for (neuron, quality) in study.qualities.iter().enumerate() {
        let judged = [quality.r_squared.into(), quality.shape.name().into()];
        sheet.push([&cosine_values(study, neuron)[..], &judged, &trait_values(study, neuron)].concat());
    }
    Some(sheet)
}

pub fn decoded(lab: &RecordingsLab) -> Option<Sheet> {
    let study = lab.study()?;
    let fit = lab.fit();
    let times = study.start_times();
    let columns = DECODERS.map(|style| format!("{}_deg", style.name));
    let mut sheet = Sheet::new(
        ["row", "true_deg"]
            .into_iter()
            .chain(columns.iter().map(String::as_str))
            .chain(times.as_ref().map(|_| TIME)),
    );
    for (row, (start, truth)) in study.starts.iter().zip(study.recording.directions()).enumerate() {
        let answer =
            |kind| Value::from(fit.as_ref().and_then(|fit| Some(study.degrees(fit.answers(kind)?[row]))));
        let mut cells = vec![(start + 1).into(), study.degrees(*truth).into()];
        cells.extend(DECODERS.map(|style| answer(style.kind)));
        cells.extend(times.as_ref().map(|times| time_value(times[row])));
        sheet.push(cells);
    }
    Some(sheet)
}

/// Each decoder's answer in degrees for each row that it is applied to.
pub fn applied(lab: &RecordingsLab) -> Option<Sheet> {
    let (study, unlabelled, fit) = (lab.study()?, lab.unlabelled.as_ref()?, lab.fit());
    let times = study.times_on(&unlabelled.timeline);
    let mut sheet =
        Sheet::new(["row"].into_iter().chain(times.map(|_| TIME)).chain(DECODERS.map(|style| style.name)));
    for row in 0..unlabelled.rows() {
        let answer = |kind| {
            Some(study.degrees(fit.as_ref()?.applied.as_ref()?.answers(kind)?[row]))
                .filter(|angle| !angle.is_nan())
        };
        let place = [(row * study.origin.pool + 1).into()]
            .into_iter()
            .chain(times.map(|times| time_value(times[row])));
        sheet.push(place.chain(DECODERS.map(|style| answer(style.kind).into())).collect());
    }
    Some(sheet)
}

/// A time to the nanosecond, without the rounding errors that adding up bins leaves.
fn time_value(seconds: f64) -> Value {
    Some((seconds * 1e9).round() / 1e9).filter(|seconds| seconds.is_finite()).into()
}

/// How often each decoder took each direction for each other.
pub fn confusion(lab: &RecordingsLab) -> Option<Sheet> {
    let study = lab.study()?;
    let fit = lab.fit();
    let mut sheet = Sheet::new(["decoder", "true_deg", "decoded_deg", "rows"]);
    let degrees = |group: usize| {
        Value::from(
            (study.degrees(study.sectors.angles[group]) * 1e6).round() / 1e6
                % (360.0 / study.origin.period.factor()),
        )
    };
    for style in &DECODERS {
        let counts = fit
            .as_ref()
            .and_then(|fit| fit.answers(style.kind))
            .map(|answers| study.sectors.confusion(answers));
        for (truth, counts) in counts.iter().flatten().enumerate() {
            for (answer, count) in counts.iter().enumerate() {
                sheet.push(vec![style.name.into(), degrees(truth), degrees(answer), (*count).into()]);
            }
        }
    }
    Some(sheet)
}
