//! The phase plane of a circuit of two units.

use nalgebra::Vector2;

use super::{CircuitLab, steady_range};
use crate::figure::{Axis, Figure, Ink, Mark, Symbol};
use crate::labs::circuit::past::{HIGHEST_POTENTIAL, LOWEST_POTENTIAL};
use crate::labs::common::stability::brief;
use crate::labs::{Dynamics, Finding, JUMP_GRIP};
use crate::models::circuit::CircuitFlow;
use crate::models::stability::{FixedKind, PhasePlane};

/// An arrow's length, as a share of the figure's side.
const ARROW: f64 = 0.036;

impl CircuitLab {
    /// The potentials that each axis covers. Unless a unit has its own `u_range`, that is all that either has had lately.
    pub fn plane_ranges(&self) -> [[f64; 2]; 2] {
        let recent = |unit: usize| {
            self.pasts[unit]
                .extremes([LOWEST_POTENTIAL, HIGHEST_POTENTIAL], self.network.layers()[unit].potentials())
        };
        let ends = [recent(0), recent(1)];
        let [low, high] = steady_range([ends[0][0].min(ends[1][0]), ends[0][1].max(ends[1][1])]);
        let shared = [low - 0.2 * (high - low), high + 0.2 * (high - low)];
        [0, 1].map(|unit| {
            self.design.ranges[unit]
                .potentials
                .or(self.clicked_paths.ranges.map(|held| held[unit]))
                .unwrap_or(shared)
        })
    }

    pub fn phase_plane(&self) -> Finding<PhasePlane> {
        let ranges = self.plane_ranges();
        let basis = [self.network.knobs(), ranges.as_flattened()].concat();
        self.planes.ask(
            "plane",
            basis,
            "Finding the nullclines",
            |_| false,
            |_| {
                let network = self.network.clone();
                Box::new(move |task, show| {
                    PhasePlane::of(&mut CircuitFlow::new(&network), ranges, task).map(show)
                })
            },
        )
    }
}

pub fn plane(lab: &CircuitLab) -> Figure {
    let ranges = lab.plane_ranges();
    let [x, y] = [0, 1]
        .map(|unit| Axis::new(format!("potential of {}", lab.name(unit)), ranges[unit][0]..=ranges[unit][1]));
    let mut figure = if ranges[0] == ranges[1] {
        Figure::map("Phase plane", x, y)
    } else {
        Figure::chart("Phase plane", x, y)
    };
    let sides = Vector2::from(ranges.map(|[low, high]| high - low));
    let found = lab.phase_plane().result;
    if let Some(plane) = &found {
        let arrow = |[place, velocity]: &[Vector2<f64>; 2]| {
            let half =
                0.5 * ARROW * velocity.component_div(&sides).try_normalize(1e-12)?.component_mul(&sides);
            Some([place - half, place + half])
        };
        let nullcline = |unit: usize| {
            Mark::segments(plane.nullclines[unit].iter().copied(), Ink::Series(unit))
                .weight(1.3)
                .labelled(format!("{} holds still", lab.name(unit)))
        };
        figure = figure
            .with(
                Mark::arrows(plane.velocities.iter().filter_map(arrow), Ink::Faint)
                    .weight(0.5)
                    .labelled("flow"),
            )
            .with_all([0, 1].map(nullcline));
    }
    let clicked = lab
        .clicked_paths
        .paths
        .iter()
        .map(|path| Mark::line(path.iter().copied(), Ink::Neutral).weight(0.8).labelled("from a click"));
    let [first, second] = [0, 1].map(|unit| &lab.pasts[unit].summary);
    // A click moves the state at once, and its path is drawn from there.
    let since = lab.clicked_paths.time.map_or(f64::INFINITY, |time| lab.network.time() - time);
    let now = lab.network.potentials();
    let trail = first
        .ages()
        .filter(|age| *age < since)
        .map(|age| [first, second].map(|past| past.value_at(age, HIGHEST_POTENTIAL)));
    figure = figure.with_all(clicked).with(Mark::line(trail.chain([[now[0], now[1]]]), Ink::Network));
    let kinds = [
        (FixedKind::Stable, Symbol::Disc, "stable"),
        (FixedKind::Saddle, Symbol::Plus, "saddle"),
        (FixedKind::Unstable, Symbol::Ring, "unstable"),
    ];
    for (kind, symbol, words) in kinds {
        let points = found.iter().flat_map(|plane| &plane.fixed_points).filter(|(_, own)| *own == kind);
        let points = Vec::from_iter(points.map(|(place, _)| *place));
        figure = figure.with_all(
            (!points.is_empty())
                .then(|| Mark::symbols(points, symbol, Ink::Exact).weight(2.2).labelled(words)),
        );
    }
    let caveat = lab.flow().ok().and_then(|flow| flow.caveats().first().copied());
    Figure { note: caveat.map(|caveat| brief(caveat).to_owned()), ..figure }
        .with(Mark::dots([[now[0], now[1]]], Ink::Network).weight(1.5).labelled("the network now"))
        .with_targets(JUMP_GRIP, None)
        .with_hint("Click to start from there.")
}
