//! How a population adapts to one sample: eqs. 2, 7 and 18, with Mean Reflection (eqs. 15–17).

use nalgebra::DVector;

use super::code::{Activity, Code, FARTHEST, Kind, best, in_dimensions};
use super::gaussian::{self, difference, matrices_mut, points, points_mut, squared_length};
use super::lattice::Neighbourhood;
use super::training::Training;

/// Buffers that spare a step of learning every allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    scores: Vec<f64>,
    neighbourhood: Neighbourhood,
    /// The response to the last sample, after learning from it.
    pub(super) activity: Activity,
}

/// The winner's mean, mirrored in the border neuron at one end of its row or column.
#[derive(Clone, Copy)]
struct Mirror<const D: usize> {
    axis: usize,
    /// The border neuron's position on `axis`.
    border: usize,
    point: [f64; D],
}

/// Who takes a sample, and where Mean Reflection puts its virtual points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contest {
    pub(crate) winner: usize,
    /// Each virtual point in the data's units.
    pub(crate) virtual_points: Vec<DVector<f64>>,
}

impl Code {
    /// Adapts to `sample`, and leaves the adapted population's response to it in `scratch`.
    pub(super) fn learn(
        &mut self,
        sample: &[f64],
        training: &Training,
        iteration: u64,
        scratch: &mut Scratch,
    ) {
        if !matches!(self.kind, Kind::Fixed { .. }) {
            let width = training.neighbourhood(iteration, self.lattice.longer_side());
            scratch.neighbourhood.set_width(width, self.lattice);
            if let Some(winner) = self.winner(sample, training, iteration, &mut scratch.scores) {
                let rate = training.rate(iteration);
                in_dimensions!(self.adapt(sample, winner, rate, training, &scratch.neighbourhood));
            }
        }
        self.score(sample, &mut scratch.scores);
        self.normalize(&scratch.scores, &mut scratch.activity);
    }

    /// What [`learn`](Self::learn) would do with `sample`, unless every neuron is silenced.
    pub(crate) fn contest(&self, sample: &[f64], training: &Training, iteration: u64) -> Option<Contest> {
        let winner = self.winner(sample, training, iteration, &mut Vec::new())?;
        let reflects = training.reflection && !matches!(self.kind, Kind::Fixed { .. });
        let virtual_points = if reflects { in_dimensions!(self.virtual_points(winner)) } else { Vec::new() };
        Some(Contest { winner, virtual_points })
    }

    fn winner(
        &self,
        sample: &[f64],
        training: &Training,
        iteration: u64,
        scores: &mut Vec<f64>,
    ) -> Option<usize> {
        if training.is_ordering(iteration) {
            self.nearness(sample, scores);
        } else {
            self.score(sample, scores);
        }
        best(scores)
    }

    fn virtual_points<const D: usize>(&self, winner: usize) -> Vec<DVector<f64>> {
        self.mirrors::<D>(winner).iter().flatten().map(|mirror| self.unscaled(&mirror.point)).collect()
    }

    /// Eqs. 16 and 17, for both ends of both axes. A chain has two, and a silenced border none.
    fn mirrors<const D: usize>(&self, winner: usize) -> [Option<Mirror<D>>; 4] {
        let means = points::<D>(&self.means);
        let place = self.lattice.place(winner);
        let mut mirrors = [None; 4];
        for axis in 0..2 {
            let last = self.lattice.sides[axis] - 1;
            if last == 0 {
                continue;
            }
            let at = |position: usize| {
                let mut place = place;
                place[axis] = position;
                self.lattice.neuron(place)
            };
            // A winner on the border would be its own image, so a point a quarter step inside stands in.
            let inner = match place[axis] {
                0 => at(1),
                position if position == last => at(last - 1),
                _ => winner,
            };
            let source: [f64; D] = std::array::from_fn(|k| 0.75 * means[winner][k] + 0.25 * means[inner][k]);
            for (end, border) in [0, last].into_iter().enumerate() {
                if !self.silenced[at(border)] {
                    let point = std::array::from_fn(|k| 2.0 * means[at(border)][k] - source[k]);
                    mirrors[2 * axis + end] = Some(Mirror { axis, border, point });
                }
            }
        }
        mirrors
    }

    fn adapt<const D: usize>(
        &mut self,
        sample: &[f64],
        winner: usize,
        rate: f64,
        training: &Training,
        neighbourhood: &Neighbourhood,
    ) {
        let sample = self.scaled::<D>(sample);
        let centre = self.lattice.place(winner);
        let mut mirrors = if training.reflection { self.mirrors::<D>(winner) } else { [None; 4] };
        for slot in &mut mirrors {
            slot.take_if(|mirror| neighbourhood.along(centre[mirror.axis].abs_diff(mirror.border)) == 0.0);
        }
        let means = points_mut::<D>(&mut self.means);
        let covariances = matrices_mut::<D>(&mut self.covariances);
        let factors = matrices_mut::<D>(&mut self.factors);
        // Eq. 18, whose ½ is one over the number of dimensions.
        let miss = squared_length(&difference(&sample, &means[winner])) / D as f64;
        self.shared_variance += rate * (miss - self.shared_variance);

        // A virtual winner is farther from every neuron than the real one, so this span holds its reach.
        for j in neighbourhood.span(centre[1], self.lattice.sides[1]) {
            for i in neighbourhood.span(centre[0], self.lattice.sides[0]) {
                let place = [i, j];
                let neuron = self.lattice.neuron([i, j]);
                if self.silenced[neuron] {
                    continue;
                }
                let along =
                    [neighbourhood.along(i.abs_diff(centre[0])), neighbourhood.along(j.abs_diff(centre[1]))];
                let gain = rate * along[0] * along[1];
                let before = means[neuron];
                let offset = difference(&sample, &before);
                let mut after = before;
                shift(&mut after, &offset, gain);
                for &Mirror { axis, border, ref point } in mirrors.iter().flatten() {
                    let steps = place[axis].abs_diff(border) + centre[axis].abs_diff(border);
                    let pull = training.final_rate * neighbourhood.along(steps) * along[1 - axis];
                    shift(&mut after, &difference(point, &before), pull);
                }
                // Reflection feeds on the means themselves, and at extreme rates would run away.
                means[neuron] = after.map(|coordinate| coordinate.clamp(-FARTHEST, FARTHEST));
                if self.kind == Kind::Sonpc {
                    gaussian::stretch(&mut covariances[neuron], &offset, gain);
                    self.log_peaks[neuron] = gaussian::factorize(&covariances[neuron], &mut factors[neuron]);
                }
            }
        }
    }
}

#[inline(always)]
fn shift<const D: usize>(point: &mut [f64; D], direction: &[f64; D], gain: f64) {
    for k in 0..D {
        point[k] += gain * direction[k];
    }
}
