//! Lateral weights: the filter W within a population (sections 3.3.3 and 4.3), and the completion of a
//! matrix of activities (section 3.2.3).

use nalgebra::{DMatrix, Matrix3, Matrix3xX};
use rand::RngExt;

use super::{Code, Learner, Network, Rule, pseudo_inverse};
use crate::memory::Memory;
use crate::models::population::{Space, regularity};
use crate::random::Generator;
use crate::{Result, Task};

/// The cap on rates, which keeps them finite when repeated passes diverge.
const HIGHEST_RATE: f64 = 1e6;

/// The weights from a population to itself, which stand for the identity.
#[derive(Clone, Debug)]
pub(crate) struct Filter(Network);

impl Filter {
    /// The filter W = EᵀE, or f(E · E′) for a tuning that is no cosine.
    pub fn by_formula(code: &Code) -> Self {
        Self(Network::new(code.clone(), code.clone(), &Matrix3::identity()))
    }

    /// The filter W*, learned by Hebb's rule from so many random `examples`.
    pub fn learned(code: &Code, examples: u64, generator: Generator, task: &Task) -> Result<Self> {
        const BATCH: u64 = 100;
        let mut learner =
            Learner::new(code.clone(), code.clone(), &Matrix3::identity(), Rule::Hebbian, generator);
        task.begin(examples);
        while let batch @ 1.. = BATCH.min(examples - learner.examples()) {
            learner.train(batch);
            task.advance(batch)?;
        }
        Ok(Self(learner.network().clone()))
    }

    /// This filter with every weight multiplied by `gain`.
    pub fn scaled(&self, gain: f64) -> Self {
        Self(Network { gain: gain * self.0.gain, ..self.0.clone() })
    }

    pub fn silence(&mut self, silenced: &[bool]) {
        self.0.input.silence(silenced);
        self.0.output.silence(silenced);
    }

    /// The heap of the weights, which clones share. The code's heap belongs to the population that is filtered.
    pub fn memory(&self) -> Memory {
        Memory::of_shared(self.0.weight_bytes())
    }

    pub fn code(&self) -> &Code {
        &self.0.input
    }

    /// The `rates`, and then what each further pass makes of them.
    pub fn passes(&self, rates: Vec<f64>) -> impl Iterator<Item = Vec<f64>> {
        let mut latest: Option<Vec<f64>> = None;
        let pass =
            |rates: &Vec<f64>| self.0.pass(rates).into_iter().map(|rate| rate.min(HIGHEST_RATE)).collect();
        std::iter::repeat_with(move || {
            let next = latest.as_ref().map_or_else(|| rates.clone(), pass);
            latest.insert(next).clone()
        })
    }
}

/// A layer of units whose activities should be Fᵀ M E, of which only some get that as an input.
///
/// Cosine weights join the units of each row and of each column, and fill in the others.
#[derive(Clone, Debug)]
pub(crate) struct Completion {
    /// The preferred attributes E of the input and F of the output, one in each column.
    directions: [Matrix3xX<f64>; 2],
    /// The matrices that decode activities over E and over F.
    decoders: [Matrix3xX<f64>; 2],
    exact: DMatrix<f64>,
    is_given: DMatrix<bool>,
    /// The units' activities, with a row for each Fᵢ and a column for each Eⱼ.
    activities: DMatrix<f64>,
}

impl Completion {
    /// The number of units along each side of the layer.
    pub const SIDE: usize = 48;

    /// A layer in which a random `share` of the units is given its activity, and the others are at rest.
    pub fn new(spaces: [Space; 2], matrix: &Matrix3<f64>, share: f64, generator: &mut Generator) -> Self {
        let codes = spaces.map(|space| Code::even(space, Self::SIDE));
        let directions = codes.each_ref().map(|code| Matrix3xX::from_columns(code.directions()));
        // So few directions on a sphere are not quite regular, so Q is divided out.
        let decoders = [0, 1].map(|side| {
            pseudo_inverse(&regularity(codes[side].directions())) * &directions[side] / Self::SIDE as f64
        });
        let exact = directions[1].tr_mul(&(matrix * &directions[0]));
        let is_given = DMatrix::from_fn(Self::SIDE, Self::SIDE, |_, _| generator.random::<f64>() < share);
        let activities = exact.zip_map(&is_given, |exact, is_given| if is_given { exact } else { 0.0 });
        Self { directions, decoders, exact, is_given, activities }
    }

    /// Gives each row and each column the lateral weights of another, picked at random.
    pub fn shuffle_weights(&mut self, generator: &mut Generator) {
        for (directions, decoders) in self.directions.iter_mut().zip(&mut self.decoders) {
            for place in 1..Self::SIDE {
                let other = generator.random_range(0..=place);
                directions.swap_columns(place, other);
                decoders.swap_columns(place, other);
            }
        }
    }

    /// One pass through the lateral weights. The given units keep their input.
    pub fn pass(&mut self) {
        let coded: Matrix3<f64> = &self.decoders[1] * &self.activities * self.decoders[0].transpose();
        let lateral = self.directions[1].tr_mul(&(coded * &self.directions[0]));
        let choose = |lateral, exact, is_given| if is_given { exact } else { lateral };
        self.activities = lateral.zip_zip_map(&self.exact, &self.is_given, choose);
    }

    pub fn activities(&self) -> &DMatrix<f64> {
        &self.activities
    }

    pub fn exact(&self) -> &DMatrix<f64> {
        &self.exact
    }

    /// The distance from the exact activities, as a share of their norm. `None` for a matrix of zeros.
    pub fn error(&self) -> Option<f64> {
        let size = self.exact.norm();
        (size > 0.0).then(|| (&self.activities - &self.exact).norm() / size)
    }
}
