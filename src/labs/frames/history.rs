//! The recent past of the frames lab (Figs. 8 and 10).

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Vector3;

use super::FramesLab;
use super::figures::limit;
use crate::figure::{Axis, Figure, Ink, Mark, Scale, round_up};
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::Trace;
use crate::labs::common::code::DT;
use crate::labs::common::profiles::{angle_axis, limit_above};
use crate::models::frames::Chain;
use crate::models::population::{Population, Space, amplitude_error, angle_error_degrees};

const SPAN: f64 = 6.0;
const PROBES: usize = 64;

#[derive(Clone)]
pub struct History {
    /// For the input, the first angle and the output: the neurons nearest to evenly spaced azimuths,
    /// and their rates.
    maps: [(Arc<[usize]>, Trace); 3],
    /// The decoded and then the exact vector.
    vectors: Trace,
}

fn watched(chain: &Chain) -> [&Population; 3] {
    [chain.input(), chain.stages()[1].control(), chain.output()]
}

impl History {
    pub fn new(chain: &Chain) -> Self {
        let probes = |population: &Population| {
            let nearest = |probe: usize| {
                let wanted = direction(TAU * (probe as f64 / PROBES as f64 - 0.5), 0.0);
                let neurons =
                    population.directions().iter().map(|direction| direction.dot(&wanted)).enumerate();
                neurons.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(neuron, _)| neuron)
            };
            ((0..=PROBES).map(nearest).collect(), Trace::new(SPAN, 150, DT))
        };
        Self { maps: watched(chain).map(probes), vectors: Trace::new(SPAN, 300, DT) }
    }

    pub fn record(&mut self, chain: &Chain, exact: &Vector3<f64>) {
        for ((probes, trace), population) in self.maps.iter_mut().zip(watched(chain)) {
            let rate = |neuron: &usize| {
                if population.silenced()[*neuron] { 0.0 } else { population.potentials()[*neuron].max(0.0) }
            };
            trace.record(|| probes.iter().map(rate));
        }
        self.vectors
            .record(|| <[f64; 3]>::from(chain.output().vector()).into_iter().chain(exact.iter().copied()));
    }

    pub fn bytes(&self) -> usize {
        self.vectors.bytes() + self.maps.iter().map(|(_, trace)| trace.bytes()).sum::<usize>()
    }

    /// A quantity of the decoded and the exact vector, over time.
    fn series(&self, quantity: impl Fn(&Vector3<f64>, &Vector3<f64>) -> Option<f64>) -> Vec<[f64; 2]> {
        let vector = |row: &[f32]| Vector3::from_row_slice(row).cast::<f64>();
        let point = |(time, row): (f64, &[f32])| {
            [time, quantity(&vector(&row[..3]), &vector(&row[3..])).unwrap_or(f64::NAN)]
        };
        self.vectors.samples().map(point).collect()
    }
}

pub fn figure(lab: &FramesLab, name: &str) -> Option<Figure> {
    let percent = |decoded: &_, exact: &_| Some(100.0 * amplitude_error(decoded, exact)?);
    Some(match name {
        "v-history" => map(lab, 0, "Activity for v", limit(lab)),
        "phi-history" => map(lab, 1, "Activity for φ", limit_above(lab.settings.beta_phi)),
        "output-history" => map(lab, 2, "Activity for v′", limit(lab)),
        "answer" if lab.space() == Space::Ring => directions(lab),
        "answer" => components(lab),
        "length-error" => error(lab, "Error in length", "E_{β} (%)", lab.history.series(percent)),
        "angle-error" => {
            error(lab, "Error in direction", "E_{θ} (°)", lab.history.series(angle_error_degrees))
        }
        _ => return None,
    })
}

fn map(lab: &FramesLab, which: usize, title: &str, limit: f64) -> Figure {
    let (trace, edge) = (&lab.history.maps[which].1, 180.0 + 180.0 / PROBES as f64);
    let image = trace.image(-edge..=edge, Scale::Sequential { min: 0.0, max: 0.8 * limit }, "rate");
    Figure::chart(title, trace.axis(), angle_axis("preferred")).with(Mark::image(image))
}

fn directions(lab: &FramesLab) -> Figure {
    let line = |pick: for<'a> fn(&'a Vector3<f64>, &'a Vector3<f64>) -> &'a Vector3<f64>, ink: Ink| {
        let angles = lab.history.series(|decoded, exact| {
            Some(pick(decoded, exact))
                .filter(|vector| vector.norm() > 1e-3)
                .map(|vector| azimuth(vector).to_degrees())
        });
        // A gap where the angle wraps round.
        let wraps = |index: usize| index > 0 && (angles[index][1] - angles[index - 1][1]).abs() > 180.0;
        Mark::line(
            (0..angles.len()).map(|index| if wraps(index) { [f64::NAN; 2] } else { angles[index] }),
            ink,
        )
    };
    Figure::chart("Direction of v′ over time", lab.history.vectors.axis(), angle_axis("azimuth"))
        .with(line(|decoded, _| decoded, Ink::Network).weight(1.4).labelled("decoded"))
        .with(line(|_, exact| exact, Ink::Exact).weight(0.7).labelled("exact"))
}

fn components(lab: &FramesLab) -> Figure {
    let (trace, limit) = (&lab.history.vectors, limit(lab));
    let decoded = ["x", "y", "z"]
        .into_iter()
        .enumerate()
        .map(|(axis, name)| trace.line(axis, Ink::Series(axis + 3)).weight(1.4).labelled(name));
    Figure::chart("v′ over time", trace.axis(), Axis::new("component", -limit..=limit))
        .with_all(decoded)
        .with_all((3..6).map(|channel| trace.line(channel, Ink::Exact).weight(0.6).labelled("exact")))
}

fn error(lab: &FramesLab, title: &str, label: &str, errors: Vec<[f64; 2]>) -> Figure {
    // The start is left out, so that the first moments do not flatten the rest.
    let highest = errors.iter().skip(25).map(|[_, error]| *error).fold(2.0, f64::max);
    Figure::chart(title, lab.history.vectors.axis(), Axis::new(label, 0.0..=round_up(highest)))
        .with(Mark::line(errors, Ink::Network))
}
