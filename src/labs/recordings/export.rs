//! The results as records and as tables.

use super::DECODERS;
use super::simulation::RecordingsLab;
use crate::models::decoding::Decoder;
use crate::{Sheet, Value};

fn record<const N: usize>(parts: [(&str, Value); N]) -> Value {
    Value::Record(parts.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

/// Each decoder's error, by its name.
pub fn errors(lab: &RecordingsLab) -> Option<Value> {
    let errors = DECODERS.map(|shown| (shown.name, lab.error_degrees(shown.decoder).flatten().into()));
    lab.has_study().then(|| record(errors))
}

/// A record for each neuron.
pub fn tuning(lab: &RecordingsLab) -> Option<Value> {
    let study = lab.study()?;
    let records = study.names.iter().zip(&study.tuning).map(|(name, cosine)| {
        record([
            ("name", name.as_str().into()),
            ("baseline", cosine.baseline.into()),
            ("depth", cosine.depth().into()),
            ("preferred", cosine.preferred().map(f64::to_degrees).into()),
        ])
    });
    Some(records.collect())
}

pub fn fits(lab: &RecordingsLab) -> Option<Sheet> {
    let study = lab.study()?;
    let mut sheet = Sheet::new(["name", "baseline_hz", "depth_hz", "preferred_deg", "r_squared", "shape"]);
    for ((name, cosine), quality) in study.names.iter().zip(&study.tuning).zip(&study.qualities) {
        sheet.push(vec![
            name.as_str().into(),
            cosine.baseline.into(),
            cosine.depth().into(),
            cosine.preferred().map(f64::to_degrees).into(),
            quality.r_squared.into(),
            quality.shape.name().into(),
        ]);
    }
    Some(sheet)
}

pub fn decoded(lab: &RecordingsLab) -> Option<Sheet> {
    let study = lab.study()?;
    let fit = lab.fit();
    let mut sheet = Sheet::new(["row", "true_deg", "vector_deg", "linear_deg", "likelihood_deg"]);
    for (row, (start, truth)) in study.starts.iter().zip(study.recording.directions()).enumerate() {
        let answer =
            |decoder| Value::from(fit.as_ref().map(|fit| fit.decoded.angles(decoder)[row].to_degrees()));
        let mut cells = vec![(start + 1).into(), truth.to_degrees().into()];
        cells.extend(Decoder::ALL.map(answer));
        sheet.push(cells);
    }
    Some(sheet)
}
