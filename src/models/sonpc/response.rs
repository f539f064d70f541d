//! A population's response to a stimulus (eqs. 4 to 6).

use super::code::{Code, Kind, in_dimensions};
use super::gaussian::{mahalanobis, matrices, offsets, squared_length, vectors};
use super::lanes::{LANES, Lanes};
use super::lattice::Slot;
use crate::arrays::with_simd;

/// How far a neuron's log-likelihood may lie below the winner's before it is taken as silent. It then has less than
/// a millionth of the winner's activity.
const FAINTEST: f64 = 14.0;

/// The blocks that have an active neuron, with each neuron's share of the population's activity.
pub(super) type Activity = Vec<(usize, Lanes)>;

impl Code {
    /// Each neuron's response to `stimulus` (eq. 4). They sum to 1 unless every neuron is silenced.
    ///
    /// # Panics
    /// If `stimulus` has fewer than [`dimensions`](Self::dimensions) coordinates.
    pub fn activity(&self, stimulus: &[f64]) -> Vec<f64> {
        let mut active = Activity::new();
        self.respond(stimulus, &mut Vec::new(), &mut active);
        let mut activity = vec![0.0; self.neurons()];
        for (block, shares) in active {
            self.lattice.neurons_in(block).zip(shares.0).for_each(|(neuron, share)| activity[neuron] = share);
        }
        activity
    }

    /// Fills `activity` with the response to `stimulus` (eq. 4). It works with logarithms, so that a stimulus far
    /// from every neuron still has a winner.
    pub(super) fn respond(&self, stimulus: &[f64], scores: &mut Vec<Lanes>, activity: &mut Activity) {
        self.score(stimulus, scores);
        activity.clear();
        if self.kind == Kind::Som {
            let alone = |winner: Slot| (winner.block, Lanes::from_fn(|lane| f64::from(lane == winner.lane)));
            return activity.extend(best(scores).map(alone));
        }
        with_simd(
            #[inline(always)]
            || normalize(scores, activity),
        );
    }

    /// Fills `scores` with each neuron's log-likelihood of `stimulus` (eq. 5), up to a constant.
    pub(super) fn score(&self, stimulus: &[f64], scores: &mut Vec<Lanes>) {
        if self.kind == Kind::Sonpc {
            in_dimensions!(self.likelihoods(stimulus, scores));
        } else {
            in_dimensions!(self.distances(stimulus, 0.5 / self.round_variance(), scores));
        }
    }

    /// Fills `scores` with minus each mean's squared distance from `stimulus`, in scaled units.
    pub(super) fn nearness(&self, stimulus: &[f64], scores: &mut Vec<Lanes>) {
        in_dimensions!(self.distances(stimulus, 1.0, scores));
    }

    fn likelihoods<const D: usize>(&self, stimulus: &[f64], scores: &mut Vec<Lanes>) {
        let stimulus = self.scaled::<D>(stimulus);
        scores.resize(self.penalties.len(), Lanes::default());
        with_simd(
            #[inline(always)]
            || {
                let means = &vectors::<D>(&self.means)[..scores.len()];
                let factors = &matrices::<D>(&self.factors)[..scores.len()];
                for (block, score) in scores.iter_mut().enumerate() {
                    let square = mahalanobis(&factors[block], offsets(&stimulus, &means[block]));
                    *score = self.log_peaks[block] - square * 0.5 + self.penalties[block];
                }
            },
        );
    }

    fn distances<const D: usize>(&self, stimulus: &[f64], gain: f64, scores: &mut Vec<Lanes>) {
        let stimulus = self.scaled::<D>(stimulus);
        scores.clone_from(&self.penalties);
        with_simd(
            #[inline(always)]
            || {
                for (score, means) in scores.iter_mut().zip(vectors::<D>(&self.means)) {
                    *score = *score - squared_length(&offsets(&stimulus, means)) * gain;
                }
            },
        );
    }
}

#[inline(always)]
fn highest(scores: &[Lanes]) -> f64 {
    let mut highest = Lanes::all(f64::NEG_INFINITY);
    for score in scores {
        highest = highest.max(*score);
    }
    highest.largest()
}

#[inline(always)]
fn normalize(scores: &[Lanes], activity: &mut Activity) {
    let top = highest(scores);
    let floor = Lanes::all(-FAINTEST);
    let mut total = Lanes::all(0.0);
    for (block, score) in scores.iter().enumerate() {
        // If every neuron is silenced the gap is NaN, which fails every comparison below.
        let gap = *score - top;
        let [a, b, c, d] = gap.0;
        if (a > -FAINTEST) | (b > -FAINTEST) | (c > -FAINTEST) | (d > -FAINTEST) {
            let response = gap.if_above(floor, gap.max(floor).exp(), Lanes::all(0.0));
            total = total + response;
            activity.push((block, response));
        }
    }
    let scale = 1.0 / total.sum();
    for (_, response) in activity {
        *response = *response * scale;
    }
}

/// The first neuron with the highest score, unless all are silenced.
pub(super) fn best(scores: &[Lanes]) -> Option<Slot> {
    let top = highest(scores);
    let block = scores.iter().position(|score| score.0.contains(&top)).filter(|_| top > f64::NEG_INFINITY)?;
    Some(Slot { block, lane: (0..LANES).find(|lane| scores[block].0[*lane] == top)? })
}
