//! Activity without directions, such as sleep, and what decoders make of it that were fitted to all the labelled rows.

use faer::Mat;
use nalgebra::DMatrix;

use super::classifiers::Scores;
use super::decoders::FittedDecoders;
use super::{DecoderKind, Recording, Timeline};
use crate::memory::{Memory, bytes_of};
use crate::models::products::BLOCK;
use crate::{Result, Task};

/// Rows of activity without directions.
pub struct Unlabelled {
    /// A row for each pooled bin and a column for each neuron, in Hz. A row with a missing value is all NaN.
    pub(super) rates: DMatrix<f64>,
    pub timeline: Timeline,
    /// The median length of a row, in seconds.
    pub row_seconds: f64,
    /// The values are no rates, and may be negative.
    pub is_signed: bool,
}

impl Unlabelled {
    pub fn rows(&self) -> usize {
        self.rates.nrows()
    }

    pub fn neurons(&self) -> usize {
        self.rates.ncols()
    }

    /// One neuron's rate in each row, in Hz.
    pub fn rates(&self, neuron: usize) -> &[f64] {
        &self.rates.as_slice()[neuron * self.rows()..][..self.rows()]
    }

    /// The rows that have no missing value.
    pub fn complete_rows(&self) -> Vec<usize> {
        (0..self.rows()).filter(|row| !self.rates[(*row, 0)].is_nan()).collect()
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(bytes_of(self.rates.as_slice()) + self.timeline.starts().map_or(0, bytes_of))
    }
}

/// The decoders' answers for unlabelled rows.
pub struct Applied {
    /// Each decoder's answer for each row, from 0 to 2π, in the order of [`DecoderKind::ALL`]. A row with a missing value has NaN.
    answers: [Option<Vec<f64>>; 5],
    bayes: Option<Scores>,
    discriminant: Scores,
}

/// How probable each of some directions is in each of some rows.
pub struct Posterior {
    /// The directions, in radians.
    pub angles: Vec<f64>,
    /// A row for each direction, and a column that sums to 1 for each row of activity.
    pub probabilities: Mat<f64>,
}

impl Applied {
    /// Fits every decoder to these `neurons` in all the rows of a `recording`, and decodes the `unlabelled` rows.
    pub fn of(
        recording: &Recording,
        neurons: &[usize],
        unlabelled: &Unlabelled,
        task: &Task,
    ) -> Result<Self> {
        let training: Vec<&[f64]> = neurons.iter().map(|neuron| recording.rates(*neuron)).collect();
        let all = Vec::from_iter(0..recording.directions.len());
        let by_cosines = FittedDecoders::new(&training, &all, &recording.design, recording.weighting, task)?;
        let (bayes, discriminant) = recording.classifiers(&training, unlabelled.row_seconds, task)?;

        let rates: Vec<&[f64]> = neurons.iter().map(|neuron| unlabelled.rates(*neuron)).collect();
        let mut answers = [(); 5].map(|()| vec![f64::NAN; unlabelled.rows()]);
        for block in unlabelled.complete_rows().chunks(BLOCK) {
            task.check()?;
            let of_bayes = bayes.as_ref().map(|scores| scores.decode(&rates, block));
            let others = by_cosines.decode(&rates, block).into_iter().zip(discriminant.decode(&rates, block));
            for (index, ([vector, linear, likelihood], of_discriminant)) in others.enumerate() {
                let own = [
                    vector,
                    linear,
                    likelihood,
                    of_bayes.as_ref().map_or(f64::NAN, |own| own[index]),
                    of_discriminant,
                ];
                answers.iter_mut().zip(own).for_each(|(answers, answer)| answers[block[index]] = answer);
            }
        }
        let mut kinds = DecoderKind::ALL.into_iter();
        let answers = answers
            .map(|own| kinds.next().filter(|kind| !(kind.is_poisson() && recording.is_signed)).map(|_| own));
        Ok(Self { answers, bayes, discriminant })
    }

    /// A decoder's answer for each row. Signed values have none from the Poisson decoders.
    pub fn answers(&self, kind: DecoderKind) -> Option<&[f64]> {
        self.answers[kind as usize].as_deref()
    }

    /// The posterior of Bayes or of the discriminant in some `rows`, given the `rates` of the neurons that they were fitted to.
    pub fn posterior(&self, kind: DecoderKind, rates: &[&[f64]], rows: &[usize]) -> Option<Posterior> {
        let scores =
            if kind == DecoderKind::Discriminant { &self.discriminant } else { self.bayes.as_ref()? };
        let mut probabilities = scores.of_rows(rates, rows);
        for row in 0..rows.len() {
            let own = probabilities.col_as_slice_mut(row);
            let highest = own.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            own.iter_mut().for_each(|score| *score = (*score - highest).exp());
            let sum: f64 = own.iter().sum();
            own.iter_mut().for_each(|weight| *weight /= sum);
        }
        Some(Posterior { angles: scores.angles.clone(), probabilities })
    }

    pub fn memory(&self) -> Memory {
        let answers: usize = self.answers.iter().flatten().map(|answers| bytes_of(answers)).sum();
        let weights = self
            .bayes
            .iter()
            .chain([&self.discriminant])
            .map(|scores| scores.weights.nrows() * (scores.weights.ncols() + 2));
        Memory::of_state(answers + size_of::<f64>() * weights.sum::<usize>())
    }
}
