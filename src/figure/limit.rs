//! Limits for axes. They move in jumps, so that a range holds still while the data moves.

use std::ops::RangeInclusive;

/// The smallest of 1, 2 or 5 times a power of ten that is at least `value`.
pub fn round_up(value: f64) -> f64 {
    if !value.is_normal() || value < 0.0 {
        return 1.0;
    }
    let decade = 10_f64.powf(value.log10().floor());
    decade * [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= value * (1.0 - 1e-9)).unwrap_or(10.0)
}

/// A round number that is a little above `value`: a whole number of fifths of [`round_up`].
pub fn round_above(value: f64) -> f64 {
    let step = round_up(value) / 5.0;
    step * (1.04 * value / step).ceil().max(1.0)
}

/// The smallest of 1.25, 2.5, 5, … that is at least `peak`. It leaves room above an activity of 1, 2 or 4.
pub fn limit_above(peak: f64) -> f64 {
    1.25 * power_above((peak / 1.25).max(1.0), 1.0)
}

/// The share of an [`activity_limit`] that the highest activity may reach. The neurons lie beyond it.
pub const FULL: f64 = 0.88;

/// The radius of a ring or a globe whose activity reaches `peak`. A peak of 1 or more fills over 60% of it.
pub fn activity_limit(peak: f64) -> f64 {
    // A peak that a network only just overshoots keeps its rung.
    snug_limit((0.97 * peak).max(1.0)) / FULL
}

/// The smallest power of √2 that is at least `value`. It moves more often than the others, and wastes less room.
pub fn snug_limit(value: f64) -> f64 {
    power_above(value.max(1e-9), 2.0).sqrt()
}

/// The smallest power of two that is at least `value` to the power of `exponent`.
fn power_above(value: f64, exponent: f64) -> f64 {
    (exponent * value.log2()).ceil().exp2()
}

/// The whole decades that hold `lowest` and `highest`, for a logarithmic axis.
pub fn decades(lowest: f64, highest: f64) -> RangeInclusive<f64> {
    let exponent = |value: f64| value.max(1e-9).log10();
    10_f64.powf(exponent(lowest).floor())..=10_f64.powf(exponent(highest).ceil())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_the_next_rung_of_their_ladder() {
        assert_eq!([0.0, 0.3, 2.0, 5.1].map(round_up), [1.0, 0.5, 2.0, 10.0]);
        assert_eq!([0.0, 1.25, 1.3, 4.0].map(limit_above), [1.25, 1.25, 2.5, 5.0]);
        assert_eq!([1.0, 1.2, 1.5].map(snug_limit), [1.0, std::f64::consts::SQRT_2, 2.0]);
        assert_eq!([0.2, 1.02, 3.6].map(|peak| FULL * activity_limit(peak)), [1.0, 1.0, 4.0]);
        assert_eq!([3.5, 49.0].map(round_above), [4.0, 60.0]);
        assert_eq!(decades(3.0, 200.0), 1.0..=1000.0);
    }
}
