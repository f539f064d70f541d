//! The heat map of a decoder's confusions.

use std::f64::consts::{PI, TAU};

use super::{RecordingsLab, on_dial, titled};
use crate::figure::{Axis, Figure, Image, Mark, Scale};
use crate::param::Choice;

pub fn confusion(lab: &RecordingsLab) -> Option<Figure> {
    const CELLS: usize = 144;
    let study = lab.study()?;
    let kind = lab.settings.decoder;
    // The circle is cut between two directions, so that none shows at both ends.
    let last = study.sectors.angles.iter().map(|angle| on_dial(study, *angle)).fold(f64::MIN, f64::max);
    let end = last + study.degrees(PI) / study.sectors.angles.len() as f64;
    let range = end - study.degrees(TAU)..=end;
    let axis = |label: &str| Axis::degrees(format!("{label} (°)"), range.clone());
    let figure = Figure::chart(titled(lab, "Confusion"), axis("true"), axis(kind.name()));
    let fit = lab.fit();
    let Some(answers) = fit.as_ref().and_then(|fit| fit.answers(kind)) else {
        return Some(figure.with_note("no answers"));
    };
    let counts = study.sectors.confusion(answers);
    // The directions need not be evenly spaced, so each of many cells shows the nearest.
    let groups: Vec<usize> = (0..CELLS)
        .map(|cell| {
            study.sectors.nearest(TAU * (cell as f64 + 0.5) / CELLS as f64 + end / study.degrees(1.0))
        })
        .collect();
    let share = |truth: usize, answer: usize| {
        100.0 * counts[truth][answer] as f32 / study.sectors.rows[truth].len() as f32
    };
    Some(figure.with(Mark::image(Image {
        columns: CELLS,
        values: groups.iter().flat_map(|answer| groups.iter().map(|truth| share(*truth, *answer))).collect(),
        x: range.clone(),
        y: range,
        scale: Scale::Sequential { min: 0.0, max: 100.0 },
        quantity: "share of rows (%)".to_owned(),
        neurons: None,
    })))
}
