//! Linear discriminant analysis. Each class's correlations are shrunk by the rule of Ledoit & Wolf (2004), and the
//! classes' covariances are then pooled.

use faer::{Mat, MatRef};

use super::Sectors;
use super::classifiers::Scores;
use crate::models::products::{is_tall, product, smaller_gram, solve};
use crate::{Result, Task};

/// The shrinkage's least share of a neuron's variance, which keeps the covariance invertible.
const LEAST_SHRINKAGE: f64 = 1e-6;

/// The rows of one direction.
struct Class {
    means: Vec<f64>,
    /// Each neuron's standard deviation in this class. A neuron that is constant here takes its deviation over all
    /// classes.
    scales: Vec<f64>,
    /// The rates less their means, over the `scales`.
    standardised: Mat<f64>,
    /// The [`smaller_gram`] of the standardised rates.
    gram: Mat<f64>,
    /// The share of the covariance that is replaced by a diagonal one.
    shrinkage: f64,
    /// The mean of the standardised variances.
    level: f64,
}

/// The mean and the standard deviation, which is `None` if it is only rounding.
fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, Option<f64>) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let deviation = (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
    (mean, (deviation > 1e-12 * mean.abs() + 1e-100).then_some(deviation))
}

impl Class {
    fn new(rates: &[&[f64]], rows: &[usize], overall_scales: &[f64], task: &Task) -> Result<Self> {
        let mut standardised = Mat::from_fn(rows.len(), rates.len(), |row, neuron| rates[neuron][rows[row]]);
        let mut means = Vec::new();
        let mut scales = Vec::new();
        let mut squared_lengths = vec![0.0; rows.len()];
        for (neuron, overall_scale) in overall_scales.iter().enumerate() {
            let own = standardised.col_as_slice_mut(neuron);
            let (mean, deviation) = moments(own.iter().copied());
            let scale = deviation.unwrap_or(*overall_scale);
            for (value, squared_length) in own.iter_mut().zip(&mut squared_lengths) {
                *value = (*value - mean) / scale;
                *squared_length += *value * *value;
            }
            means.push(mean);
            scales.push(scale);
        }

        let gram = smaller_gram(standardised.as_ref(), task)?;
        let count = rows.len() as f64;
        let level = squared_lengths.iter().sum::<f64>() / (count * rates.len() as f64);
        // The squared norm of the correlation matrix, of which the Gram matrix holds one triangle.
        let diagonal = gram.diagonal().column_vector().squared_norm_l2();
        let norm = (2.0 * gram.squared_norm_l2() - diagonal) / (count * count);
        let distance = norm - rates.len() as f64 * level * level;
        let uncertainty =
            (squared_lengths.iter().map(|length| length * length).sum::<f64>() / count - norm) / count;
        let shrinkage = if distance > 0.0 { (uncertainty / distance).clamp(0.0, 1.0) } else { 0.0 };
        Ok(Self { means, scales, standardised, gram, shrinkage, level })
    }

    fn rows(&self) -> usize {
        self.standardised.nrows()
    }
}

pub(super) fn discriminant(rates: &[&[f64]], training: &Sectors, task: &Task) -> Result<Scores> {
    let mut rows = training.rows.concat();
    rows.sort_unstable();
    let overall: Vec<_> = rates.iter().map(|rates| moments(rows.iter().map(|&row| rates[row]))).collect();
    let overall_scales: Vec<f64> = overall.iter().map(|(_, deviation)| deviation.unwrap_or(1.0)).collect();
    let classes = training.rows.iter().map(|rows| Class::new(rates, rows, &overall_scales, task));
    let classes: Vec<Class> = classes.collect::<Result<_>>()?;
    let prior = |class: &Class| class.rows() as f64 / rows.len() as f64;

    // The pooled covariance is D + XᵀX, with D diagonal. In units of √D it is 1 + ZᵀZ.
    let diagonal = |neuron: usize| {
        let part =
            |class: &Class| prior(class) * class.shrinkage * class.level * class.scales[neuron].powi(2);
        classes.iter().map(part).sum::<f64>().max(LEAST_SHRINKAGE * overall_scales[neuron].powi(2))
    };
    let units: Vec<f64> = (0..rates.len()).map(|neuron| diagonal(neuron).sqrt()).collect();
    let to_z = |class: &Class| -> Vec<f64> {
        let weight = ((1.0 - class.shrinkage) / rows.len() as f64).sqrt();
        class.scales.iter().zip(&units).map(|(scale, unit)| weight * scale / unit).collect()
    };
    let factors: Vec<Vec<f64>> = classes.iter().map(to_z).collect();
    let centres = Mat::from_fn(rates.len(), classes.len(), |neuron, class| {
        (classes[class].means[neuron] - overall[neuron].0) / units[neuron]
    });
    let solved = match rows.len() >= rates.len() {
        true => solve(pooled_gram(&classes, &factors), 1.0, centres.as_ref())?,
        false => solve_among_rows(&classes, &factors, centres.as_ref(), task)?,
    };

    let weights =
        Mat::from_fn(classes.len(), rates.len(), |class, neuron| solved[(neuron, class)] / units[neuron]);
    let offset = |(index, class): (usize, &Class)| {
        let midpoint =
            |neuron: usize| weights[(index, neuron)] * 0.5 * (class.means[neuron] + overall[neuron].0);
        prior(class).ln() - (0..rates.len()).map(midpoint).sum::<f64>()
    };
    let offsets = classes.iter().enumerate().map(offset).collect();
    Ok(Scores { angles: training.angles.clone(), weights, offsets, interpolates: !training.are_targets })
}

/// The lower triangle of ZᵀZ, where Z is each class's standardised rates times its `factors`.
fn pooled_gram(classes: &[Class], factors: &[Vec<f64>]) -> Mat<f64> {
    let neurons = factors[0].len();
    let mut pooled = Mat::zeros(neurons, neurons);
    for (class, factors) in classes.iter().zip(factors) {
        let x = class.standardised.as_ref();
        let widened = (!is_tall(x)).then(|| product(x.transpose(), x));
        let gram = widened.as_ref().unwrap_or(&class.gram);
        for column in 0..neurons {
            let entries =
                pooled.col_as_slice_mut(column).iter_mut().zip(gram.col_as_slice(column)).zip(factors);
            entries.skip(column).for_each(|((sum, entry), factor)| *sum += entry * factor * factors[column]);
        }
    }
    pooled
}

/// (1 + ZᵀZ)⁻¹ M as M − Zᵀ (1 + ZZᵀ)⁻¹ Z M, which is smaller with more neurons than rows.
fn solve_among_rows(
    classes: &[Class],
    factors: &[Vec<f64>],
    right: MatRef<f64>,
    task: &Task,
) -> Result<Mat<f64>> {
    let rows: Vec<(usize, usize)> = classes
        .iter()
        .enumerate()
        .flat_map(|(index, class)| (0..class.rows()).map(move |row| (index, row)))
        .collect();
    let z = Mat::from_fn(rows.len(), right.nrows(), |row, neuron| {
        let (class, row) = rows[row];
        classes[class].standardised[(row, neuron)] * factors[class][neuron]
    });
    let solved = solve(smaller_gram(z.as_ref(), task)?, 1.0, product(z.as_ref(), right).as_ref())?;
    Ok(right - product(z.transpose(), solved.as_ref()))
}
