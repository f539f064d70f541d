//! The spectrum of the present state, and its leading modes.

use super::CircuitLab;
use crate::figure::{Axis, Figure, Frame, Ink, Mark, Symbol, round_above, short_number, verbatim};
use crate::models::circuit::stability::{Caveat, Mode, Spectrum};
use crate::models::circuit::{self, Space};

/// How many modes are drawn on the neurons.
const MODES_SHOWN: usize = 3;
/// The most neurons that a mode's curve passes through. Of more, it takes every k-th.
const MOST_POINTS: usize = 512;
const PENDING: &str = "not worked out yet";

/// What a spectrum says, or else why it cannot be taken at its word.
fn verdict(spectrum: &Spectrum) -> String {
    let caveat = spectrum.caveats.first().map(|caveat| match caveat {
        Caveat::Jumps => "A jump has no slope: its feedback is missing.",
        Caveat::Delays => "The delays are left out.",
        Caveat::Learning => "The learning is left out.",
        Caveat::Noise => "The noise is left out.",
        Caveat::Driven => "What changes with time is held still.",
        Caveat::NotAtRest => "Not at rest: this holds only for the moment.",
        Caveat::Corner => "At a corner: these are the modes of one side.",
        Caveat::FewNeurons => "So few neurons let the bump drift.",
        Caveat::NotConverged => "The search did not converge.",
        Caveat::CoarseSteps => "Near this edge, the run's steps matter too.",
    });
    caveat.map_or_else(
        || match spectrum.growing().count() {
            0 => "Stable: no mode grows.".to_owned(),
            1 => "Unstable: one mode grows.".to_owned(),
            count if count == spectrum.modes.len() => format!("Unstable: at least {count} modes grow."),
            count => format!("Unstable: {count} modes grow."),
        },
        str::to_owned,
    )
}

pub fn spectrum(lab: &CircuitLab) -> Figure {
    let latest = lab.spectrum.latest(&lab.network);
    let spectrum = latest.as_deref().and_then(|result| result.as_ref().ok());
    let modes = spectrum.map_or(&[][..], |spectrum| &spectrum.modes);
    // The time constant sets the ranges, so that they hold still unless an eigenvalue leaves them.
    let rate = spectrum.map_or(100.0, |spectrum| spectrum.fastest_rate);
    let reach = |part: fn(&Mode) -> f64, least: f64| {
        round_above(modes.iter().map(part).fold(least * rate, f64::max) * 1.05)
    };
    let [left, right, top] = [
        reach(|mode| -mode.eigenvalue.re, 1.0),
        reach(|mode| mode.eigenvalue.re, 0.4),
        reach(|mode| mode.eigenvalue.im, 0.7),
    ];
    let places = |is_meant: &dyn Fn(&Mode) -> bool| {
        Vec::from_iter(
            modes.iter().filter(|mode| is_meant(mode)).map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im]),
        )
    };
    let grows = |mode: &Mode| spectrum.is_some_and(|spectrum| spectrum.grows(mode));
    let kinds = [
        (places(&|mode| !mode.slides && !grows(mode)), Symbol::Disc, Ink::Input, "does not grow"),
        (places(&grows), Symbol::Disc, Ink::Warning, "grows"),
        (places(&|mode| mode.slides), Symbol::Ring, Ink::Control, "slides the bump"),
    ];
    let marks = kinds.into_iter().filter(|(places, ..)| !places.is_empty());
    let title =
        if modes.len() == lab.design.circuit.neuron_count() { "Eigenvalues" } else { "Leading eigenvalues" };
    let figure =
        Figure::chart(
            title,
            Axis::new("rate of growth (1/s)", -left..=right),
            Axis::new("angular frequency (1/s)", -top..=top),
        )
        .with(Mark::line([[0.0, -top], [0.0, top]], Ink::Exact).weight(0.6).labelled("edge of stability"))
        .with_all(marks.map(|(places, symbol, ink, label)| {
            Mark::symbols(places, symbol, ink).weight(1.7).labelled(label)
        }));
    figure.with_note(match latest.as_deref() {
        None => PENDING.to_owned(),
        Some(Ok(spectrum)) => verdict(spectrum),
        Some(Err(error)) => verbatim(&error.to_string()),
    })
}

/// The leading modes on the neurons of a `group`, which is a ring or a line.
pub fn modes(lab: &CircuitLab, group: usize) -> Figure {
    let grid = lab.grid(group);
    let factor = if grid.space == Space::Ring { 1_f64.to_degrees() } else { 1.0 };
    let [low, high] = grid.extents[0].map(|end| factor * end);
    let x = if grid.space == Space::Ring {
        Axis::degrees("x (°)", low..=high)
    } else {
        Axis::new("x", low..=high)
    };
    let frame = Frame::Chart { x, y: Axis::new("deviation of u", -1.1..=1.1), equal: false };
    let figure = Figure::new(format!("Leading modes in {}", verbatim(lab.name(group))), frame);
    let (first, places) = (lab.first_neuron(group), lab.network.layers()[group].places(circuit::Axis::X));
    let curve = |values: &[f64], scale: f64| {
        let neurons = (0..values.len()).step_by(values.len().div_ceil(MOST_POINTS));
        Vec::from_iter(neurons.map(|neuron| [factor * places[neuron], scale * values[neuron]]))
    };
    let rates = lab.network.layers()[group].rates();
    let peak = rates.iter().map(|rate| rate.abs()).fold(super::FAINTEST, f64::max);
    let figure = figure
        .with(Mark::line(curve(rates, 1.0 / peak), Ink::Faint).weight(2.0).labelled("rate over its peak"));
    let latest = lab.spectrum.latest(&lab.network);
    let Some(Ok(spectrum)) = latest.as_deref() else { return figure };

    // Of an eigenvalue that many modes share, the solver picks any mixture of those.
    let is_crowded = |mode: &Mode| {
        spectrum
            .modes
            .iter()
            .filter(|other| (other.eigenvalue - mode.eigenvalue).norm() < 1e-4 * spectrum.fastest_rate)
            .count()
            > 2
    };
    let shown = spectrum.modes.iter().filter(|mode| {
        !mode.shape.is_empty()
            && !is_crowded(mode)
            && (mode.eigenvalue.im >= 0.0 || !spectrum.oscillates(mode))
    });
    let line = |(index, mode): (usize, &Mode)| {
        let own = &mode.shape[first..][..grid.count()];
        // The sign is arbitrary, and must not flip from one frame to the next: the first lobe points up.
        let height = own.iter().map(|value| value.abs()).fold(0.0, f64::max);
        let sign = own.iter().find(|value| value.abs() > height / 2.0).map_or(1.0, |value| value.signum());
        let label = if mode.slides {
            "slides the bump".to_owned()
        } else {
            format!("{} /s", short_number(mode.eigenvalue.re))
        };
        let ink = if mode.slides { Ink::Control } else { Ink::Series([0, 3, 5][index]) };
        Mark::line(curve(own, sign), ink).weight(1.3).labelled(label)
    };
    figure.with_all(shown.take(MODES_SHOWN).enumerate().map(line))
}
