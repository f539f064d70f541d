//! How far fitted values could be from the true ones, by linearising the model at the fit.

use nalgebra::{DMatrix, DVector};

use super::aim::Aims;
use super::landscape::mean_of;
use crate::statistics::{deviation, student_quantile};

/// Student's quantile is taken at no fewer degrees of freedom than these.
const FEWEST_FREEDOM: f64 = 4.0;

/// Residuals that hold fewer independent values than this are a pattern, and not noise.
const FEWEST_INDEPENDENT: f64 = 10.0;

/// Residuals below this share of the course's own deviation are only rounding.
const ROUNDING: f64 = 1e-3;

/// What shows the scatter of a fit.
pub struct Scatter<'a> {
    pub aims: &'a Aims,
    pub outputs: &'a DVector<f64>,
    /// The outputs on each fresh seed, if the model is noisy.
    pub fresh: &'a [DVector<f64>],
    pub fixed_seeds: usize,
}

pub struct HalfWidths {
    /// Half of each parameter's 95% interval, as a share of its range.
    pub shares: Vec<f64>,
    /// The readouts whose residuals are no noise.
    pub systematic: Vec<String>,
}

/// How many successive `residuals` count as one: 1 + 2 Σ ρ(k), up to the first lag k at which the autocorrelation ρ is not positive.
fn correlation_length(residuals: &[f64]) -> f64 {
    let product =
        |lag: usize| residuals.iter().zip(&residuals[lag..]).map(|(early, late)| early * late).sum::<f64>();
    let power = product(0);
    1.0 + 2.0 * (1..residuals.len()).map(|lag| product(lag) / power).take_while(|rho| *rho > 0.0).sum::<f64>()
}

/// The intervals of the parameters that have these weighted `slopes`, unless there are too few samples for any.
pub fn half_widths(slopes: &DMatrix<f64>, scatter: &Scatter<'_>) -> Option<HalfWidths> {
    let Scatter { aims, outputs, fresh, fixed_seeds } = *scatter;
    let count = slopes.ncols();
    // How each residual moves each estimate.
    let influence = slopes.tr_mul(slopes).try_inverse()? * slopes.transpose();
    let residuals = aims.residuals(outputs);
    let mut variances = DVector::<f64>::zeros(count);
    let mut freedom = f64::INFINITY;
    let mut systematic = Vec::new();
    for part in aims.parts.iter().filter(|part| !part.seconds.is_empty()) {
        let own = &residuals.as_slice()[part.rows.clone()];
        let (length, squares) = (correlation_length(own), own.iter().map(|value| value * value).sum::<f64>());
        let independent = own.len() as f64 / length;
        let spare = (own.len() > count).then_some((independent - count as f64).max(1.0))?;
        let weights = influence.columns_range(part.rows.clone()).map(|value| value * value).column_sum();
        variances += weights * (squares / spare);
        freedom = freedom.min(spare);
        let is_visible = squares.sqrt() > ROUNDING * deviation(&aims.wanted.as_slice()[part.rows.clone()])?;
        let is_pattern = independent < FEWEST_INDEPENDENT && length > 3.0;
        systematic
            .extend((is_pattern && is_visible && fresh.is_empty()).then(|| part.aim.column().to_owned()));
    }
    if !fresh.is_empty() {
        // Each fresh seed is fitted as if it were the measurement. A target is exact, so only the seeds' mean errs.
        let centre = mean_of(fresh);
        let shifts = fresh
            .iter()
            .map(|outputs| (&influence * aims.weighted(&(outputs - &centre))).map(|shift| shift * shift));
        let share = 1.0 / fixed_seeds as f64 + if aims.are_targets() { 0.0 } else { 1.0 };
        variances += shifts.sum::<DVector<f64>>() * (share / (fresh.len() - 1) as f64);
        freedom = freedom.min((fresh.len() - 1) as f64);
    }
    let quantile = student_quantile(freedom.max(FEWEST_FREEDOM));
    Some(HalfWidths {
        shares: variances.iter().map(|variance| quantile * variance.sqrt()).collect(),
        systematic,
    })
}
