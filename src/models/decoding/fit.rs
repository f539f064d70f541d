//! All five decoders, fitted to some of a recording's neurons.

use super::{
    Applied, Chance, Classified, Decoded, Decoder, Method, Recording, RowOrder, Unlabelled, error_interval,
    mean_error,
};
use crate::memory::{Memory, bytes_of};
use crate::{Result, Task};

/// Any of a study's decoders.
#[derive(Clone, Copy, PartialEq)]
pub enum DecoderKind {
    Vector,
    Linear,
    Likelihood,
    Bayes,
    Discriminant,
}

impl DecoderKind {
    pub const ALL: [Self; 5] =
        [Self::Vector, Self::Linear, Self::Likelihood, Self::Bayes, Self::Discriminant];

    /// Whether it takes the activity for Poisson counts, which signed values are not.
    pub fn is_poisson(self) -> bool {
        matches!(self, Self::Likelihood | Self::Bayes)
    }
}

/// The cross-validated answers and errors of all five decoders, from some of the neurons.
pub struct Fit {
    /// The indices of the neurons that were used.
    pub neurons: Vec<usize>,
    pub decoded: Decoded,
    classified: Classified,
    /// Each decoder's mean absolute error in radians, in the order of [`DecoderKind::ALL`].
    errors: [Option<f64>; 5],
    /// The 95% confidence interval of each of those errors.
    intervals: [Option<[f64; 2]>; 5],
    /// The error by chance of the discriminant's answers. That decoder applies to every recording.
    pub chance: Chance,
    /// The answers for the study's unlabelled rows, if it has any.
    pub applied: Option<Applied>,
}

impl Fit {
    pub(super) fn of(
        (recording, order): (&Recording, &RowOrder),
        unlabelled: Option<&Unlabelled>,
        neurons: Vec<usize>,
        Method { split, seed, .. }: Method,
        task: &Task,
    ) -> Result<Self> {
        let decoded = recording.cross_validate(&neurons, split, task)?;
        let classified = recording.classify(&neurons, split, task)?;
        let chance = Chance::of(&classified.discriminant, recording.directions(), order, split, seed);
        let applied =
            unlabelled.map(|unlabelled| Applied::of(recording, &neurons, unlabelled, task)).transpose()?;
        let fit =
            Self { neurons, decoded, classified, errors: [None; 5], intervals: [None; 5], chance, applied };
        let kinds = DecoderKind::ALL;
        let errors = kinds.map(|kind| Some(mean_error(fit.answers(kind)?, recording.directions())));
        let intervals =
            kinds.map(|kind| Some(error_interval(fit.answers(kind)?, recording.directions(), order)));
        Ok(Self { errors, intervals, ..fit })
    }

    /// A decoder's answer for each row, from 0 to 2π. Signed values have no answers from the Poisson decoders.
    pub fn answers(&self, kind: DecoderKind) -> Option<&[f64]> {
        let bayes = self.classified.bayes.as_deref();
        match kind {
            DecoderKind::Vector => Some(self.decoded.angles(Decoder::Vector)),
            DecoderKind::Linear => Some(self.decoded.angles(Decoder::Linear)),
            DecoderKind::Likelihood => bayes.map(|_| self.decoded.angles(Decoder::Likelihood)),
            DecoderKind::Bayes => bayes,
            DecoderKind::Discriminant => Some(&self.classified.discriminant),
        }
    }

    /// A decoder's mean absolute error in radians, if it has answers.
    pub fn error(&self, kind: DecoderKind) -> Option<f64> {
        self.errors[kind as usize]
    }

    /// The 95% confidence interval of a decoder's [error](Self::error).
    pub fn interval(&self, kind: DecoderKind) -> Option<[f64; 2]> {
        self.intervals[kind as usize]
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(size_of::<Self>() + bytes_of(&self.neurons))
            + self.decoded.memory()
            + self.classified.memory()
            + self.applied.as_ref().map(Applied::memory).unwrap_or_default()
    }
}
