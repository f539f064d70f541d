//! Regularity, preferred attributes, noise and the broadening of tuning curves.

use nalgebra::Vector2;

use super::LinearMapLab;
use super::figures::{probes, rate_chart, rates, sample, vector_figure};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Surface, Symbol, round_up};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::angle_axis;
use crate::models::linear_map::{Profile, pseudo_inverse};
use crate::models::population::{Space, Tuning, angle_error_degrees, regularity};

pub fn figure(lab: &LinearMapLab, name: &str) -> Option<Figure> {
    Some(match name {
        "regularity" => ellipse(lab),
        "bias" => bias(lab),
        "attributes" => attributes(lab),
        "cloud" => cloud(lab),
        "filter" => filter(lab),
        "broadening" => broadening_figure(lab.network.input().tuning()),
        _ => return None,
    })
}

fn ellipse(lab: &LinearMapLab) -> Figure {
    const LABEL: &str = "Q, round if regular";
    let code = lab.network.input();
    let q = 0.6 * code.space().dimensions() as f64 * regularity(code.directions());
    let dot = |neuron: usize| {
        (neuron, code.directions()[neuron], Ink::Direction(azimuth(&code.directions()[neuron])))
    };
    let shape = match code.space() {
        Space::Ring => Mark::area(
            Point::zeros(),
            (0..72)
                .map(|step| f64::from(5 * step).to_radians())
                .map(|t| q * Point::new(t.cos(), t.sin(), 0.0)),
            Ink::Control,
        ),
        Space::Sphere => Mark::surface(Surface::round(12, |direction| q * direction), Ink::Control),
    };
    vector_figure("Preferred attributes and Q", code.space(), 1.25).with(shape.labelled(LABEL)).with(
        Mark::neurons(sample(code, 600).into_iter().map(dot), Symbol::Disc)
            .weight(0.8)
            .labelled("input neurons"),
    )
}

fn bias(lab: &LinearMapLab) -> Figure {
    let error = |probe| {
        [
            azimuth(&probe).to_degrees(),
            angle_error_degrees(&lab.network.respond(&probe).output, &(lab.goal * probe)).unwrap_or(f64::NAN),
        ]
    };
    let errors: Vec<[f64; 2]> = probes(lab, 120).into_iter().map(error).collect();
    let top = round_up(errors.iter().map(|[_, error]| *error).fold(5.0, f64::max));
    Figure::chart("Error without noise", angle_axis("azimuth of X"), Axis::new("error of Y (°)", 0.0..=top))
        .with(Mark::line(errors, Ink::Network))
}

/// Section 3.2.2, with the matrix that the weights stand for. The arrows are scaled to unit length.
fn attributes(lab: &LinearMapLab) -> Figure {
    let (output, matrix) = (lab.network.output(), lab.network.matrix());
    let neuron = (lab.neuron_at * (output.neuron_count() - 1) as f64).round() as usize;
    let own = output.directions()[neuron];
    let arrow = |vector: Point, ink: Ink, label: &str| {
        Mark::vector(vector.try_normalize(1e-12).unwrap_or_default(), ink).labelled(label)
    };
    let space = if output.space() == Space::Ring { lab.network.input().space() } else { Space::Sphere };
    vector_figure(&format!("Attributes of output neuron {neuron}"), space, 1.1)
        .with(arrow(own, Ink::Neutral, "own, F"))
        .with(arrow(matrix.transpose() * own, Ink::Input, "input, M^{T}F"))
        .with(arrow(pseudo_inverse(&matrix) * own, Ink::Network, "output, M^{+}F"))
}

fn cloud(lab: &LinearMapLab) -> Figure {
    let [_, covariance] = lab.network.predicted_covariances(&lab.x, lab.noise);
    let reach = round_up(3.0 * covariance.m11.max(covariance.m22).sqrt()).max(1e-6);
    let deviations = lab.trace.samples().map(|(_, row)| [f64::from(row[0]), f64::from(row[1])]);
    Figure::map(
        "What noise adds to Y",
        Axis::new("first component", -reach..=reach),
        Axis::new("second component", -reach..=reach),
    )
    .with(Mark::dots(deviations, Ink::Network).weight(0.8).opacity(0.6).labelled("decoded, last 10 s"))
    .with(
        Mark::ellipse(Vector2::zeros(), covariance.fixed_view::<2, 2>(0, 0).into(), 2.0, Ink::Exact)
            .labelled("2σ by section 3.3"),
    )
}

fn filter(lab: &LinearMapLab) -> Figure {
    let (code, noisy) = (lab.network.input(), lab.response().input_rates);
    let mut filter = lab.filter.as_ref().clone();
    filter.silence(&[code.silenced(), code.silenced()].concat());
    rate_chart("The lateral filter W", code)
        .with(rates(code, &noisy, 0, &lab.x, Ink::Input).labelled("noisy input"))
        .with(rates(code, &filter.pass(&noisy), 0, &lab.x, Ink::Network).labelled("after one pass"))
}

/// Fig. 1A: the tuning f, the dot product h and the learned tuning g̃, on the ring.
pub fn broadening_figure(tuning: Tuning) -> Figure {
    let curve = |((profile, name), ink): ((Profile, &str), Ink)| {
        Mark::curve(-180.0..=180.0, 120, |degrees| [degrees, profile.at(degrees)], ink)
            .labelled(format!("{name}, {:.0}° wide", profile.width_degrees()))
    };
    let curves = Profile::family(tuning)
        .into_iter()
        .zip(["f", "h", "learned g"])
        .zip([Ink::Input, Ink::Neutral, Ink::Network])
        .map(curve);
    Figure::chart("Learning broadens the tuning", angle_axis("angle"), Axis::new("response", 0.0..=1.05))
        .with_all(curves)
}
