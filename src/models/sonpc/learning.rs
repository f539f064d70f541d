//! How a population adapts to one sample: eqs. 2, 7 and 18, with Mean Reflection (eqs. 15–17).

use nalgebra::DVector;

use super::code::{Code, FARTHEST, Kind, in_dimensions};
use super::gaussian::{self, matrices_mut, offsets, vectors_mut};
use super::lanes::{LANES, Lanes};
use super::lattice::{AXES, Lattice, Neighbourhood, Place};
use super::response::{Activity, best};
use super::training::ScheduleState;
use crate::arrays::with_simd;

/// The most points that pull in one step: the sample, and a virtual point beyond each face of the lattice.
const MOST_PULLS: usize = 1 + 2 * AXES;

/// Buffers that spare a step of learning every allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    scores: Vec<Lanes>,
    neighbourhood: Neighbourhood,
    /// The response to the last sample, after learning from it.
    pub(super) activity: Activity,
}

impl Scratch {
    /// The bytes that the scores and the activity grow to, when every block of a `lattice` is active.
    pub(super) fn most_bytes(lattice: Lattice) -> usize {
        lattice.blocks() * (size_of::<Lanes>() + size_of::<(usize, Lanes)>())
    }
}

/// A point that draws the neurons around its winner towards it: one term of eq. 15.
#[derive(Clone, Copy)]
struct Pull<const D: usize> {
    point: [f64; D],
    /// The place of the point's winner: on the lattice, or beyond it for a virtual point.
    winner: [isize; AXES],
    rate: f64,
}

/// Which neuron wins a sample, and where Mean Reflection puts its virtual points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Competition {
    pub(crate) winner: usize,
    /// Each virtual point that moves the border noticeably, in the data's units.
    pub(crate) virtual_points: Vec<DVector<f64>>,
}

impl Code {
    /// Adapts to `sample`, and leaves the adapted population's response to it in `scratch`.
    pub(super) fn learn(&mut self, sample: &[f64], schedule: &ScheduleState, scratch: &mut Scratch) {
        if self.adapts() {
            scratch
                .neighbourhood
                .set_width(schedule.neighbourhood(self.lattice.longest_side()), self.lattice);
            if let Some(winner) = self.winner(sample, schedule, &mut scratch.scores) {
                in_dimensions!(self.adapt(
                    sample,
                    self.lattice.place(winner),
                    schedule,
                    &scratch.neighbourhood
                ));
            }
        }
        self.respond(sample, &mut scratch.scores, &mut scratch.activity);
    }

    /// What [`learn`](Self::learn) would do with `sample`, unless every neuron is silenced.
    pub(crate) fn competition(&self, sample: &[f64], schedule: &ScheduleState) -> Option<Competition> {
        let winner = self.winner(sample, schedule, &mut Vec::new())?;
        let reflects = schedule.training.reflection && self.adapts();
        let virtual_points =
            if reflects { in_dimensions!(self.virtual_points(winner, schedule)) } else { Vec::new() };
        Some(Competition { winner, virtual_points })
    }

    fn adapts(&self) -> bool {
        !matches!(self.kind, Kind::Fixed { .. })
    }

    fn winner(&self, sample: &[f64], schedule: &ScheduleState, scores: &mut Vec<Lanes>) -> Option<usize> {
        if schedule.is_ordering {
            self.nearness(sample, scores);
        } else {
            self.score(sample, scores);
        }
        best(scores).map(|slot| self.neuron_in(slot))
    }

    fn virtual_points<const D: usize>(&self, winner: usize, schedule: &ScheduleState) -> Vec<DVector<f64>> {
        /// The distance, in widths of the neighbourhood, beyond which a pull is under a twentieth of its strongest.
        const NOTICEABLE: f64 = 2.5;
        let winner = self.lattice.place(winner);
        let reach = NOTICEABLE * schedule.neighbourhood(self.lattice.longest_side());
        let faces = self.faces().filter(|(axis, border)| winner[*axis].abs_diff(*border) as f64 <= reach);
        let points = faces.filter_map(|(axis, border)| self.mirrored::<D>(winner, axis, border));
        points.map(|point| self.unscaled(&point)).collect()
    }

    /// Each axis that the lattice has, with the position of either end.
    fn faces(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let sides = self.lattice.sides;
        let face = move |index: usize| (index / 2, index % 2 * (sides[index / 2] - 1));
        (0..2 * AXES).filter(move |index| sides[index / 2] > 1).map(face)
    }

    /// Eqs. 16 and 17: the `winner`'s mean, mirrored in the neuron at the position `border` of its line along an
    /// `axis`. `None` if that neuron is silenced.
    fn mirrored<const D: usize>(&self, winner: Place, axis: usize, border: usize) -> Option<[f64; D]> {
        let at = |position: usize| {
            let mut place = winner;
            place[axis] = position;
            place
        };
        if self.silenced[self.lattice.neuron(at(border))] {
            return None;
        }
        // A winner on the border would be its own image, so a point a quarter step inside stands in.
        let last = self.lattice.sides[axis] - 1;
        let inner = match winner[axis] {
            0 => at(1),
            position if position == last => at(last - 1),
            _ => winner,
        };
        let mirror = self.scaled_mean::<D>(at(border));
        let own = self.scaled_mean::<D>(winner);
        let inner = self.scaled_mean::<D>(inner);
        Some(std::array::from_fn(|k| 2.0 * mirror[k] - (0.75 * own[k] + 0.25 * inner[k])))
    }

    fn adapt<const D: usize>(
        &mut self,
        sample: &[f64],
        winner: Place,
        schedule: &ScheduleState,
        neighbourhood: &Neighbourhood,
    ) {
        let real = Pull {
            point: self.scaled::<D>(sample),
            winner: winner.map(|at| at as isize),
            rate: schedule.rate,
        };
        let mut pulls = [real; MOST_PULLS];
        let mut count = 1;
        for (axis, border) in self.faces().filter(|_| schedule.training.reflection) {
            let reaches = neighbourhood.along(border, real.winner[axis]) > 0.0;
            if reaches && let Some(point) = self.mirrored(winner, axis, border) {
                let mut beyond = real.winner;
                beyond[axis] = 2 * border as isize - real.winner[axis];
                pulls[count] = Pull { point, winner: beyond, rate: schedule.training.final_rate };
                count += 1;
            }
        }

        // Eq. 18, whose ½ is one over the number of dimensions.
        let mean = self.scaled_mean::<D>(winner);
        let miss: f64 = (0..D).map(|k| (real.point[k] - mean[k]).powi(2)).sum();
        self.shared_variance += schedule.rate * (miss / D as f64 - self.shared_variance);

        with_simd(
            #[inline(always)]
            || self.follow(&pulls[..count], winner, neighbourhood),
        );
    }

    /// Eqs. 15 and 7 for every block within the reach of the real `winner`, whose pull comes first. A virtual
    /// winner is farther from every neuron, so it reaches no others.
    #[inline(always)]
    fn follow<const D: usize>(&mut self, pulls: &[Pull<D>], winner: Place, neighbourhood: &Neighbourhood) {
        let sides = self.lattice.sides;
        let columns = neighbourhood.span(winner[0], sides[0]);
        let mut across = [Lanes::default(); MOST_PULLS];
        for column in columns.start / LANES..columns.end.div_ceil(LANES) {
            let i = column * LANES;
            for (weights, pull) in across.iter_mut().zip(pulls) {
                *weights = Lanes::from_fn(|lane| neighbourhood.along(i + lane, pull.winner[0])) * pull.rate;
            }
            for k in neighbourhood.span(winner[2], sides[2]) {
                for j in neighbourhood.span(winner[1], sides[1]) {
                    let block = self.lattice.slot_at([i, j, k]).block;
                    let zero = Lanes::all(0.0);
                    let alive = self.penalties[block].if_above(Lanes::all(-1.0), Lanes::all(1.0), zero);
                    let before = vectors_mut::<D>(&mut self.means)[block];
                    let mut after = before;
                    let mut real_gain = zero;
                    for (index, pull) in pulls.iter().enumerate() {
                        let row =
                            neighbourhood.along(j, pull.winner[1]) * neighbourhood.along(k, pull.winner[2]);
                        let gain = across[index] * alive * row;
                        let offset = offsets(&pull.point, &before);
                        for axis in 0..D {
                            after[axis] = after[axis] + gain * offset[axis];
                        }
                        if index == 0 {
                            real_gain = gain;
                        }
                    }
                    // Reflection feeds on the means themselves, and at extreme rates would run away.
                    for coordinate in &mut after {
                        *coordinate = coordinate.max(Lanes::all(-FARTHEST)).min(Lanes::all(FARTHEST));
                    }
                    vectors_mut::<D>(&mut self.means)[block] = after;
                    if self.kind == Kind::Sonpc {
                        self.reshape(block, &offsets(&pulls[0].point, &before), real_gain);
                    }
                }
            }
        }
    }

    /// Adapts the covariances of one `block` (eq. 7), and factors them again.
    #[inline(always)]
    fn reshape<const D: usize>(&mut self, block: usize, offset: &[Lanes; D], gain: Lanes) {
        let covariance = &mut matrices_mut::<D>(&mut self.covariances)[block];
        gaussian::stretch(covariance, offset, gain);
        self.log_peaks[block] =
            gaussian::factorize(covariance, &mut matrices_mut::<D>(&mut self.factors)[block]);
    }
}
