//! The population as a whole: its geometry and its noise.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use nalgebra::{Vector2, Vector3};

use super::{RecordingsLab, in_hertz, ink_of, on_dial, thinned, titled};
use crate::figure::{Axis, Figure, Frame, Ink, Mark, Scenery, Symbol, round_above};
use crate::models::decoding::Study;
use crate::statistics::mean;

/// Into how many ranges the differences in preference are divided, for their mean correlation.
const RANGES: usize = 9;
/// The view of the components holds this share of the rows, so that a few outliers do not shrink the rest.
const SHARE_IN_VIEW: f64 = 0.99;
const PENDING: &str = "not measured yet";

pub fn components(lab: &RecordingsLab) -> Option<Figure> {
    let geometry = lab.analyses.geometry.as_ref()?.get();
    let labelled = geometry.map_or(&[][..], |geometry| &geometry.labelled);
    let unlabelled = geometry.map_or(&[][..], |geometry| &geometry.unlabelled);
    let mut distances = Vec::from_iter(
        labelled.iter().map(|(place, _)| place).chain(unlabelled).map(|place| Vector3::from(*place).norm()),
    );
    distances.sort_by(f64::total_cmp);
    let radius = distances
        .get((SHARE_IN_VIEW * distances.len() as f64) as usize)
        .map_or(1.0, |radius| radius.max(1e-3));
    let scenery = Scenery {
        axes: ["1", "2", "3"].map(str::to_owned),
        ..Scenery::new([0.0; 3], radius).seen_from(-75.0, 50.0)
    };
    let weight = if distances.len() > 400 { 0.7 } else { 1.1 };
    // A mark for each quarter of the circle makes the legend a key to the colours.
    let quarter = |study: &Study, centre: f64| {
        let own = || {
            labelled
                .iter()
                .filter(|(_, direction)| (direction - centre + FRAC_PI_4 + 1e-6).rem_euclid(TAU) < FRAC_PI_2)
        };
        Mark::dots(own().map(|(place, _)| *place), Ink::Direction(centre))
            .inked(own().map(|(_, direction)| Ink::Direction(*direction)))
            .weight(weight)
            .labelled(format!("near {:.0}°", on_dial(study, centre)).replace('-', "−"))
    };
    let known = lab
        .study()
        .into_iter()
        .flat_map(|study| [0.0, 1.0, 2.0, 3.0].map(|turns| quarter(study, turns * FRAC_PI_2)));
    let unknown = Mark::symbols(
        unlabelled.iter().copied(),
        if lab.has_study() { Symbol::Plus } else { Symbol::Disc },
        Ink::Neutral,
    )
    .weight(weight)
    .labelled(if lab.has_study() { "applied to" } else { "rows" });
    let figure = Figure::new(titled(lab, "Principal components"), Frame::Space(scenery))
        .with_all(known)
        .with_all(Some(unknown).filter(|_| lab.unlabelled.is_some()));
    Some(match geometry {
        Some(geometry) => figure.with_note(format!(
            "They hold {:.0}% of the variance.",
            100.0 * geometry.shares.iter().take(3).sum::<f64>()
        )),
        None => figure.with_note(PENDING),
    })
}

pub fn variance(lab: &RecordingsLab) -> Option<Figure> {
    let shares = lab.analyses.geometry.as_ref()?.get().map_or(&[][..], |geometry| &geometry.shares);
    let names = (1..=shares.len().max(1)).map(|component| component.to_string());
    let top = round_above(shares.first().map_or(100.0, |share| 100.0 * share)).min(100.0);
    let bars = shares.iter().enumerate().map(|(index, share)| {
        Mark::bar(index as f64, 0.7, 100.0 * share, if index < 3 { Ink::Input } else { Ink::Faint })
    });
    let figure = Figure::chart(
        titled(lab, "Variance"),
        Axis::categories("component", names),
        Axis::new("share of the variance (%)", 0.0..=top),
    );
    Some(figure.with_all(bars))
}

pub fn fano_factors(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let place = |neuron: usize| {
        let rate = mean(study.recording.rates(neuron).iter().copied())?;
        Some((neuron, Vector2::new(rate, study.traits[neuron].fano_factor?), ink_of(&study.tuning[neuron])))
    };
    let neurons = Vec::from_iter(thinned(study.tuning.len()).filter_map(place));
    let [right, top] = [(0, 1.0), (1, 1.9)].map(|(axis, least)| {
        round_above(neurons.iter().map(|(_, place, _)| place[axis]).fold(least, f64::max))
    });
    let figure = Figure::chart(
        titled(lab, "Fano factors"),
        Axis::new(in_hertz(study, "mean rate", " (Hz)"), 0.0..=right),
        Axis::new("variance of the count over its mean", 0.0..=top),
    )
    .with(Mark::line([[0.0, 1.0], [right, 1.0]], Ink::Exact).weight(0.6).labelled("Poisson"));
    Some(figure.with(Mark::neurons(neurons, Symbol::Disc).labelled("neurons, coloured by preference")))
}

pub fn correlations(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let measured = lab.analyses.pairs.as_ref()?.get();
    let pairs = measured.map_or(&[][..], Vec::as_slice);
    let mut sums = [(0.0, 0_u32); RANGES];
    for pair in pairs {
        let (sum, count) = &mut sums[((pair.apart / PI * RANGES as f64) as usize).min(RANGES - 1)];
        (*sum, *count) = (*sum + pair.correlation, *count + 1);
    }
    let filled = sums.iter().enumerate().filter(|(_, (_, count))| *count > 0);
    let means = Vec::from_iter(filled.map(|(range, (sum, count))| {
        [study.degrees(PI * (range as f64 + 0.5) / RANGES as f64), sum / f64::from(*count)]
    }));
    let dots = Vec::from_iter(
        thinned(pairs.len()).map(|index| [study.degrees(pairs[index].apart), pairs[index].correlation]),
    );
    let limit =
        round_above(dots.iter().chain(&means).map(|[_, correlation]| correlation.abs()).fold(0.05, f64::max))
            .min(1.0);
    let figure = Figure::chart(
        titled(lab, "Noise correlations"),
        Axis::degrees("difference in preference (°)", 0.0..=study.degrees(PI)),
        Axis::new("correlation", -limit..=limit),
    )
    .with(Mark::dots(dots, Ink::Neutral).weight(0.6).opacity(0.5).labelled("pairs"))
    .with(Mark::line([[0.0, 0.0], [study.degrees(PI), 0.0]], Ink::Exact).weight(0.6).labelled("independent"))
    .with(Mark::line(means, Ink::Input).weight(1.4).labelled("mean"));
    Some(match (measured, mean(pairs.iter().map(|pair| pair.correlation))) {
        (None, _) => figure.with_note(PENDING),
        (Some(_), None) => figure.with_note("no pair of tuned neurons"),
        (Some(_), Some(mean)) => figure.with_note(
            format!("mean of all pairs: {:.3}", (1e3 * mean).round() / 1e3 + 0.0).replace('-', "−"),
        ),
    })
}
