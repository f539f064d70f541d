//! The eigenvalues of the present state.

use super::Stability;
use crate::figure::{Axis, Figure, Ink, Mark, Point, Symbol, round_above, verbatim};
use crate::labs::{Dynamics, KICK_GRIP};
use crate::models::stability::{Caveat, Mode, Spectrum};

pub const PENDING: &str = "not worked out yet";

/// A `caveat` in a few words, for a figure's note.
pub fn brief(caveat: Caveat) -> &'static str {
    match caveat {
        Caveat::Jumps => "A jump has no slope: its feedback is missing.",
        Caveat::Delays => "The delays are left out.",
        Caveat::Learning => "The learning is left out.",
        Caveat::Noise => "The noise is left out.",
        Caveat::Driven => "What changes with time is held still.",
        Caveat::Turning => "The turn is left out.",
        Caveat::NotAtRest => "Not at rest: this holds only for the moment.",
        Caveat::Corner => "At a corner: these are the modes of one side.",
        Caveat::FewNeurons => "So few neurons let the bump drift.",
        Caveat::NotConverged => "The search did not converge.",
        Caveat::CoarseSteps => "Where an oscillation starts, the run's steps matter too.",
    }
}

/// What a spectrum says, or else why it cannot be taken at its word.
fn verdict(spectrum: &Spectrum) -> String {
    spectrum.caveats.first().copied().map(brief).map_or_else(
        || match spectrum.growing().count() {
            0 => "Stable: no mode grows.".to_owned(),
            1 => "Unstable: one mode grows.".to_owned(),
            count if count == spectrum.modes.len() => format!("Unstable: at least {count} modes grow."),
            count => format!("Unstable: {count} modes grow."),
        },
        str::to_owned,
    )
}

impl Stability {
    pub fn spectrum(&self, dynamics: &dyn Dynamics) -> Figure {
        let latest = self.latest(dynamics);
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
                modes
                    .iter()
                    .filter(|mode| is_meant(mode))
                    .map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im]),
            )
        };
        let grows = |mode: &Mode| spectrum.is_some_and(|spectrum| spectrum.grows(mode));
        let kinds = [
            (places(&|mode| !mode.slides && !grows(mode)), Symbol::Disc, Ink::Input, "does not grow"),
            (places(&grows), Symbol::Disc, Ink::Warning, "grows"),
            (places(&|mode| mode.slides), Symbol::Ring, Ink::Control, "slides the bump"),
        ];
        let marks = kinds.into_iter().filter(|(places, ..)| !places.is_empty());
        let title = if modes.first().is_some_and(|mode| mode.shape.len() == modes.len()) {
            "Eigenvalues"
        } else {
            "Leading eigenvalues"
        };
        let figure = Figure::chart(
            title,
            Axis::new("rate of growth (1/s)", -left..=right),
            Axis::new("angular frequency (1/s)", -top..=top),
        )
        .with(Mark::line([[0.0, -top], [0.0, top]], Ink::Exact).weight(0.6).labelled("edge of stability"))
        .with_all(marks.map(|(places, symbol, ink, label)| {
            Mark::symbols(places, symbol, ink).weight(1.7).labelled(label)
        }));
        let place = |mode: &Mode| Point::new(mode.eigenvalue.re, mode.eigenvalue.im, 0.0);
        let kicked = self.kicked.as_deref().map(|mode| {
            Mark::symbols([place(mode)], Symbol::Plus, Ink::Series(3)).weight(3.0).labelled("kicked")
        });
        let targets = modes.iter().map(place).collect();
        figure.with_all(kicked).with_targets(KICK_GRIP, Some(targets)).with_note(match latest.as_deref() {
            None => PENDING.to_owned(),
            Some(Ok(spectrum)) => verdict(spectrum),
            Some(Err(error)) => verbatim(&error.to_string()),
        })
    }
}
