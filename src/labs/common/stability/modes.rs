//! The leading modes, or the one that was kicked, on some of the neurons.

use std::ops::Range;

use super::Stability;
use crate::arrays;
use crate::figure::{Axis, Figure, Ink, Mark, short_number};
use crate::labs::Dynamics;
use crate::models::stability::{Mode, Spectrum};

/// The most modes in a chart along one axis.
const MOST_CURVES: usize = 3;
/// The most neurons that are drawn. Of more, every k-th is.
const MOST_POINTS: usize = 800;
const DEVIATION: &str = "deviation of u";

/// One mode on some neurons.
pub struct ShownMode {
    pub deviations: Vec<f64>,
    pub label: String,
    ink: Ink,
}

/// The modes to show on some neurons, the most important first.
pub struct ModeView {
    pub modes: Vec<ShownMode>,
    is_kicked: bool,
}

/// Whether many modes share the eigenvalue of a `mode`, so that the solver has picked any mixture of those.
fn is_crowded(spectrum: &Spectrum, mode: &Mode) -> bool {
    let is_alike = |other: &&Mode| (other.eigenvalue - mode.eigenvalue).norm() < 1e-4 * spectrum.fastest_rate;
    spectrum.modes.iter().filter(is_alike).count() > 2
}

fn label_of(mode: &Mode) -> String {
    let [growth, frequency] = [mode.eigenvalue.re, mode.eigenvalue.im.abs()].map(short_number);
    match mode {
        Mode { slides: true, .. } => "slides the bump".to_owned(),
        _ if mode.eigenvalue.im.abs() > 1e-3 * mode.eigenvalue.norm() => {
            format!("{growth} ± {frequency}i /s")
        }
        _ => format!("{growth} /s"),
    }
}

impl Stability {
    /// The modes on these `neurons`: the one that was kicked, or else the leading ones.
    pub fn modes_on(&self, dynamics: &dyn Dynamics, neurons: Range<usize>) -> ModeView {
        if let Some(mode) = &self.kicked {
            let shown = ShownMode {
                deviations: mode.shape[neurons].to_vec(),
                label: label_of(mode),
                ink: Ink::Series(3),
            };
            return ModeView { modes: vec![shown], is_kicked: true };
        }
        let latest = self.latest(dynamics);
        let Some(Ok(spectrum)) = latest.as_deref() else {
            return ModeView { modes: Vec::new(), is_kicked: false };
        };
        let is_shown = |mode: &&Mode| {
            mode.shape.len() >= neurons.end
                && !is_crowded(spectrum, mode)
                && (mode.eigenvalue.im >= 0.0 || !spectrum.oscillates(mode))
        };
        let mut modes: Vec<ShownMode> = Vec::new();
        for mode in spectrum.modes.iter().filter(is_shown).take(MOST_CURVES) {
            // The sign is arbitrary, and must not flip from one frame to the next: the first lobe points up.
            let sign = mode.shape.iter().find(|value| value.abs() > 0.5).map_or(1.0, |value| value.signum());
            let deviations = mode.shape[neurons.clone()].iter().map(|value| sign * value).collect();
            let (label, own_ink) = (
                label_of(mode),
                if mode.slides { Ink::Control } else { Ink::Series([0, 3, 5][modes.len()]) },
            );
            let ink = modes.iter().find(|other| other.label == label).map_or(own_ink, |twin| twin.ink);
            modes.push(ShownMode { deviations, label, ink });
        }
        ModeView { modes, is_kicked: false }
    }
}

impl ModeView {
    /// The title of a figure of the neurons with this `name`, which has room for one mode or for `several`.
    pub fn title(&self, name: &str, several: bool) -> String {
        match (self.is_kicked, several) {
            (true, _) => format!("The kicked mode in {name}"),
            (false, true) => format!("Leading modes in {name}"),
            (false, false) => format!("Leading mode in {name}"),
        }
    }

    /// A curve for each mode, over neurons that have these `places` along an axis `x`, and these `rates`.
    pub fn curves(&self, name: &str, x: Axis, places: &[f64], rates: &[f64]) -> Figure {
        let mut order = Vec::from_iter((0..places.len()).step_by(places.len().div_ceil(MOST_POINTS)));
        order.sort_by(|a, b| places[*a].total_cmp(&places[*b]));
        let curve = |values: &[f64], scale: f64| {
            Vec::from_iter(order.iter().map(|neuron| [places[*neuron], scale * values[*neuron]]))
        };
        let line = |mode: &ShownMode| {
            Mark::line(curve(&mode.deviations, 1.0), mode.ink).weight(1.3).labelled(&mode.label)
        };
        let peak = arrays::largest(rates).max(1e-6);
        Figure::chart(self.title(name, true), x, Axis::new(DEVIATION, -1.1..=1.1))
            .with(Mark::line(curve(rates, 1.0 / peak), Ink::Faint).weight(2.0).labelled("rate over its peak"))
            .with_all(self.modes.iter().map(line))
    }

    /// The first mode on a flat map of a sphere, whose neurons have these azimuths and elevations in radians.
    pub fn on_sphere(&self, name: &str, places: &[[f64; 2]]) -> Figure {
        let [x, y] = [("azimuth (°)", 180.0), ("elevation (°)", 90.0)]
            .map(|(label, end)| Axis::degrees(label, -end..=end));
        let figure = Figure::map(self.title(name, false), x, y);
        let Some(mode) = self.modes.first() else { return figure };
        let dots = |(sign, ink, label): (f64, Ink, &str)| {
            let neurons = (0..places.len())
                .step_by(places.len().div_ceil(MOST_POINTS))
                .filter(|neuron| sign * mode.deviations[*neuron] > 0.02);
            let radii = neurons.clone().map(|neuron| 4.5 * mode.deviations[neuron].abs().sqrt());
            Mark::dots(neurons.map(|neuron| places[neuron].map(f64::to_degrees)), ink)
                .sized(radii)
                .labelled(label)
        };
        figure
            .with_all([(1.0, Ink::Series(7), "u rises"), (-1.0, Ink::Series(0), "u falls")].map(dots))
            .with_note(&mode.label)
    }

    /// A bar for each mode at each of some single `units`, given by their names and their neurons.
    pub fn bars(&self, units: &[(&str, usize)]) -> Figure {
        let width = 0.8 / self.modes.len().max(1) as f64;
        let bars = self.modes.iter().enumerate().flat_map(|(index, mode)| {
            let middle = move |unit: usize| unit as f64 - 0.4 + (index as f64 + 0.5) * width;
            units.iter().enumerate().map(move |(unit, (_, neuron))| {
                Mark::bar(middle(unit), 0.85 * width, mode.deviations[*neuron], mode.ink)
                    .labelled(&mode.label)
            })
        });
        let x = Axis::categories("", units.iter().map(|(name, _)| *name));
        Figure::chart(self.title("the units", true), x, Axis::new(DEVIATION, -1.1..=1.1)).with_all(bars)
    }
}
