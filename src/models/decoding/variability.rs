//! The noise that is left after tuning: each neuron's Fano factor, and the correlations between neurons.

use faer::Mat;

use super::{Recording, Sectors};
use crate::geometry::sphere::unit;
use crate::models::products::{BLOCK, add_product};
use crate::{Result, Task};

/// The numbers of sectors into which continuous directions can be divided.
const SECTORS: std::ops::RangeInclusive<usize> = 8..=36;
/// Within those limits, a sector has about this many rows.
const ROWS_PER_SECTOR: usize = 10;
/// A rate times a duration is a count if it misses a whole number by no more than this.
const COUNT_ROUNDING: f64 = 1e-3;

/// The rows of one target or sector, to which a mean rate is fitted, and in a sector a slope too.
struct Group {
    rows: Vec<usize>,
    /// Each row's angle from the group's mean, scaled so that the squares times the durations sum to 1. It is all zero for a target.
    offsets: Vec<f64>,
    seconds: f64,
    /// The number of rows less that of fitted values.
    freedom: usize,
}

/// The part of a recording's noise model that all neurons share.
pub struct NoiseModel<'a> {
    recording: &'a Recording,
    groups: Vec<Group>,
}

impl<'a> NoiseModel<'a> {
    pub fn of(recording: &'a Recording) -> Self {
        let count = (recording.directions.len() / ROWS_PER_SECTOR).clamp(*SECTORS.start(), *SECTORS.end());
        let sectors = Sectors::new(&recording.directions, count);
        let durations = &recording.durations;
        let group = |(rows, centre): (Vec<usize>, f64)| {
            let seconds: f64 = rows.iter().map(|row| durations[*row]).sum();
            let mut offsets =
                Vec::from_iter(rows.iter().map(|row| unit(recording.directions[*row] - centre).y));
            let weighted = |values: &mut dyn Iterator<Item = f64>| {
                values.zip(&rows).map(|(value, row)| value * durations[*row]).sum::<f64>()
            };
            let middle = weighted(&mut offsets.iter().copied()) / seconds;
            let spread = weighted(&mut offsets.iter().map(|offset| (offset - middle).powi(2))).sqrt();
            // The slope of tuning within a sector is no noise, and neurons of like preference would share it.
            let has_slope = !sectors.are_targets && spread > 1e-9;
            offsets
                .iter_mut()
                .for_each(|offset| *offset = if has_slope { (*offset - middle) / spread } else { 0.0 });
            Group { freedom: rows.len().saturating_sub(1 + usize::from(has_slope)), rows, offsets, seconds }
        };
        let groups = sectors.rows.iter().cloned().zip(sectors.angles.iter().copied()).map(group);
        Self { recording, groups: groups.filter(|group| group.freedom > 0).collect() }
    }

    /// A neuron's mean rate in a `group`, and each row's residual rate times the root of its duration. For Poisson counts, the variance
    /// of that is the rate.
    fn residuals(&self, neuron: usize, group: &Group) -> (f64, Vec<f64>) {
        let (rates, durations) = (self.recording.rates(neuron), &self.recording.durations);
        let rows = || {
            group.rows.iter().zip(&group.offsets).map(|(row, offset)| (rates[*row], durations[*row], offset))
        };
        let level = rows().map(|(rate, seconds, _)| rate * seconds).sum::<f64>() / group.seconds;
        let slope: f64 = rows().map(|(rate, seconds, offset)| rate * seconds * offset).sum();
        (
            level,
            rows().map(|(rate, seconds, offset)| (rate - level - slope * offset) * seconds.sqrt()).collect(),
        )
    }

    /// The variance of a neuron's count over its mean, averaged over the directions at which it fires. Values that are no counts have none.
    pub fn fano_factor(&self, neuron: usize) -> Option<f64> {
        let counts = self
            .recording
            .rates(neuron)
            .iter()
            .zip(&self.recording.durations)
            .map(|(rate, seconds)| rate * seconds);
        if self.recording.is_signed
            || counts.into_iter().any(|count| (count - count.round()).abs() > COUNT_ROUNDING)
        {
            return None;
        }
        let (mut sum, mut freedom) = (0.0, 0);
        for group in &self.groups {
            let (level, residuals) = self.residuals(neuron, group);
            if level > 0.0 {
                sum += residuals.iter().map(|residual| residual * residual).sum::<f64>() / level;
                freedom += group.freedom;
            }
        }
        (freedom > 0).then(|| sum / freedom as f64)
    }

    /// The correlation of each pair of the `neurons`, after each one's residuals have been scaled to the same variance at every direction.
    /// One that never varies has NaN.
    pub fn correlations(&self, neurons: &[usize], task: &Task) -> Result<Mat<f64>> {
        let mut sums = Mat::zeros(neurons.len(), neurons.len());
        for group in &self.groups {
            let mut scores = Mat::zeros(group.rows.len(), neurons.len());
            for (column, neuron) in neurons.iter().enumerate() {
                let (level, residuals) = self.residuals(*neuron, group);
                let deviation = (residuals.iter().map(|residual| residual * residual).sum::<f64>()
                    / group.freedom as f64)
                    .sqrt();
                let scale = if deviation > 1e-9 * level.abs() + 1e-100 { 1.0 / deviation } else { 0.0 };
                scores
                    .col_as_slice_mut(column)
                    .iter_mut()
                    .zip(residuals)
                    .for_each(|(score, residual)| *score = residual * scale);
            }
            for start in (0..group.rows.len()).step_by(BLOCK) {
                task.check()?;
                let block = scores.subrows(start, BLOCK.min(group.rows.len() - start));
                add_product(&mut sums, block.transpose(), block);
            }
        }
        Ok(Mat::from_fn(neurons.len(), neurons.len(), |one, other| {
            sums[(one, other)] / (sums[(one, one)] * sums[(other, other)]).sqrt()
        }))
    }
}
