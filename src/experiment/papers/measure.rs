//! A quantity that an experiment measures once for each seed.

use crate::statistics;

/// The values of one quantity. Each summary is NaN if any value is, and NaN passes no check.
#[derive(Clone, Debug)]
pub struct Measure {
    /// The measure's name, such as "`E_{θ}` at rest". It is unique within its experiment.
    pub name: String,
    /// The unit as it follows a number: "°", "%", " cm" or "".
    pub unit: &'static str,
    /// The value for each seed.
    pub values: Vec<f64>,
}

impl Measure {
    pub fn over_seeds(
        name: impl Into<String>,
        unit: &'static str,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self { name: name.into(), unit, values: values.into_iter().collect() }
    }

    /// A quantity that no seed changes, because nothing in it is random.
    pub fn fixed(name: impl Into<String>, unit: &'static str, value: f64) -> Self {
        Self::over_seeds(name, unit, [value])
    }

    pub fn mean(&self) -> f64 {
        statistics::mean(self.values.iter().copied()).unwrap_or(f64::NAN)
    }

    /// The sample's standard deviation, which a single value does not have.
    pub fn deviation(&self) -> f64 {
        crate::statistics::deviation(&self.values).unwrap_or(f64::NAN)
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        self.deviation() / (self.values.len() as f64).sqrt()
    }

    pub fn least(&self) -> f64 {
        -largest(self.values.iter().map(|value| -value))
    }

    pub fn most(&self) -> f64 {
        largest(self.values.iter().copied())
    }

    /// Whether the mean is below that of `other` by over two standard errors of their difference.
    pub fn is_clearly_below(&self, other: &Self) -> bool {
        other.mean() - self.mean() > 2.0 * self.standard_error().hypot(other.standard_error())
    }

    /// Whether the logarithm of `self` over `other`, seed by seed, exceeds zero by over two standard errors.
    /// It suits errors with long tails, where one bad seed would decide a plain mean.
    pub fn shrinks_clearly_to(&self, other: &Self) -> bool {
        let falls = self.values.iter().zip(&other.values).map(|(from, to)| (from / to).ln());
        let falls = Self::over_seeds("", "", falls);
        falls.mean() > 2.0 * falls.standard_error()
    }

    /// The mean, with the standard deviation where there is one: "2.01 ± 0.13°".
    pub fn summary(&self) -> String {
        let unit = self.unit;
        match self.values.len() {
            _ if !self.mean().is_finite() => rounded(f64::NAN),
            0 | 1 => format!("{}{unit}", rounded(self.mean())),
            _ => format!("{} ± {}{unit}", rounded(self.mean()), rounded_to(self.deviation(), 2)),
        }
    }

    /// "1.80 to 2.31° over 20 seeds"
    pub fn range(&self) -> String {
        match self.values.len() {
            _ if !self.mean().is_finite() => String::new(),
            0 | 1 => "nothing is random".to_owned(),
            seeds => {
                format!(
                    "{} to {}{} over {seeds} seeds",
                    rounded(self.least()),
                    rounded(self.most()),
                    self.unit
                )
            }
        }
    }
}

/// The largest value. It is NaN if any value is, or if there is none.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |most: f64, value: f64| if value > most || value.is_nan() { value } else { most };
    values.into_iter().reduce(larger).unwrap_or(f64::NAN)
}

/// A `value` as text, to three significant digits.
pub fn rounded(value: f64) -> String {
    rounded_to(value, 3)
}

fn rounded_to(value: f64, digits: i32) -> String {
    if !value.is_finite() {
        return "undefined".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-4..6).contains(&magnitude) {
        return format!("{value:.1e}").replace('-', "−");
    }
    let decimals = (digits - 1 - magnitude).max(0) as usize;
    format!("{value:.decimals$}").replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measure_states_its_spread() {
        let measure = Measure::over_seeds("error", "°", [1.0, 2.0, 6.0]);
        assert_eq!(measure.summary(), "3.00 ± 2.6°");
        assert_eq!(measure.range(), "1.00 to 6.00° over 3 seeds");
        assert!((measure.standard_error() - (7.0_f64 / 3.0).sqrt()).abs() < 1e-12);
        assert_eq!(Measure::fixed("gap", "", 2.5e-9).summary(), "2.5e−9");
    }

    #[test]
    fn only_a_gap_beyond_the_noise_is_clear() {
        let near = |mean: f64| Measure::over_seeds("", "", [mean - 1.0, mean + 1.0]);
        assert!(near(0.0).is_clearly_below(&near(2.9)));
        assert!(!near(0.0).is_clearly_below(&near(2.8)));
    }

    #[test]
    fn one_huge_seed_does_not_hide_a_fall_in_all_of_them() {
        let before = Measure::over_seeds("", "", [4.0, 5.0, 6.0, 5.0, 4.0, 200.0]);
        let after = Measure::over_seeds("", "", [1.0; 6]);
        assert!(!after.is_clearly_below(&before));
        assert!(before.shrinks_clearly_to(&after));
        assert!(!after.shrinks_clearly_to(&before));
    }

    #[test]
    fn one_undefined_value_spoils_every_summary() {
        let measure = Measure::over_seeds("", "", [1.0, f64::NAN, 2.0]);
        assert!([measure.mean(), measure.least(), measure.most()].iter().all(|value| value.is_nan()));
        assert_eq!(measure.summary(), "undefined");
    }
}
