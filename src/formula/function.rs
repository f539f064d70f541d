//! The operators and functions, for one value and for arrays.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Poisson, StandardNormal};

use super::Operand;
use crate::random::Generator;

/// An `angle` in radians, wrapped into [−π, π). One that misses π only by rounding counts as π, so that the neuron
/// opposite any other on a ring is always at −π.
#[inline(always)]
pub fn wrap(angle: f64) -> f64 {
    angle - TAU * ((angle + PI) * (1.0 / TAU) + 1e-13).floor()
}

/// Declares the functions of one value. Each gets a loop of its own, which the compiler can vectorise.
macro_rules! unary_functions {
    ($($variant:ident($x:ident) => $value:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Unary { $($variant),+ }

        impl Unary {
            pub fn of(self, value: f64) -> f64 {
                match self { $(Self::$variant => { let $x = value; $value })+ }
            }

            #[inline(always)]
            pub(super) fn of_each(self, values: &[f64], results: &mut [f64]) {
                match self { $(Self::$variant => map(values, results, |$x| $value),)+ }
            }
        }
    };
}

unary_functions! {
    Negate(x) => -x,
    Square(x) => x * x,
    Abs(x) => x.abs(),
    Sqrt(x) => x.sqrt(),
    Exp(x) => x.exp(),
    Ln(x) => x.ln(),
    Sin(x) => x.sin(),
    Cos(x) => x.cos(),
    Tan(x) => x.tan(),
    Asin(x) => x.asin(),
    Acos(x) => x.acos(),
    Atan(x) => x.atan(),
    Tanh(x) => x.tanh(),
    Floor(x) => x.floor(),
    Round(x) => x.round(),
    Sign(x) => if x == 0.0 { 0.0 } else { x.signum() },
    Wrap(x) => wrap(x),
    Step(x) => if x > 0.0 { 1.0 } else { 0.0 },
    Sigmoid(x) => 1.0 / (1.0 + (-x).exp()),
}

impl Unary {
    pub(super) const NAMED: [(&str, Self); 18] = [
        ("abs", Self::Abs),
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log", Self::Ln),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("asin", Self::Asin),
        ("acos", Self::Acos),
        ("atan", Self::Atan),
        ("tanh", Self::Tanh),
        ("floor", Self::Floor),
        ("round", Self::Round),
        ("sign", Self::Sign),
        ("wrap", Self::Wrap),
        ("step", Self::Step),
        ("sigmoid", Self::Sigmoid),
    ];
}

/// Declares the functions of two values. Each gets a loop for every way that one of the two can be the same for all.
macro_rules! binary_functions {
    ($($variant:ident($x:ident, $y:ident) => $value:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Binary { $($variant),+ }

        impl Binary {
            pub fn of(self, left: f64, right: f64) -> f64 {
                match self { $(Self::$variant => { let ($x, $y) = (left, right); $value })+ }
            }

            #[inline(always)]
            pub(super) fn of_each(self, left: Operand<'_>, right: Operand<'_>, results: &mut [f64]) {
                match self { $(Self::$variant => map_pairs(left, right, results, |$x, $y| $value),)+ }
            }
        }
    };
}

binary_functions! {
    Add(x, y) => x + y,
    Subtract(x, y) => x - y,
    Multiply(x, y) => x * y,
    Divide(x, y) => x / y,
    Power(x, y) => x.powf(y),
    // Like `f64::min` and `f64::max`, but without their call in WebAssembly.
    Min(x, y) => if (x < y) | y.is_nan() { x } else { y },
    Max(x, y) => if (x > y) | y.is_nan() { x } else { y },
    Gauss(x, width) => (-x * x / (2.0 * width * width)).exp(),
    Atan2(y, x) => y.atan2(x),
    // The product in a derivative, which users cannot write.
    TimesChange(slope, change) => if change == 0.0 { 0.0 } else { slope * change },
}

impl Binary {
    pub(super) const NAMED: [(&str, Self); 4] =
        [("min", Self::Min), ("max", Self::Max), ("gauss", Self::Gauss), ("atan2", Self::Atan2)];
}

#[inline(always)]
fn map(values: &[f64], results: &mut [f64], function: impl Fn(f64) -> f64) {
    for (result, value) in results.iter_mut().zip(values) {
        *result = function(*value);
    }
}

#[inline(always)]
fn map_pairs(left: Operand<'_>, right: Operand<'_>, results: &mut [f64], function: impl Fn(f64, f64) -> f64) {
    match (left, right) {
        (Operand::One(x), Operand::One(y)) => results.fill(function(x, y)),
        (Operand::One(x), Operand::Each(ys)) => map(ys, results, |y| function(x, y)),
        (Operand::Each(xs), Operand::One(y)) => map(xs, results, |x| function(x, y)),
        (Operand::Each(xs), Operand::Each(ys)) => {
            for ((result, x), y) in results.iter_mut().zip(xs).zip(ys) {
                *result = function(*x, *y);
            }
        }
    }
}

/// A distribution that a formula can draw from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draw {
    Normal,
    Poisson,
}

impl Draw {
    pub(super) fn fill(self, mean: Operand<'_>, generator: &mut Generator, results: &mut [f64]) {
        for (index, result) in results.iter_mut().enumerate() {
            *result = match self {
                Self::Normal => mean.at(index) + generator.sample::<f64, _>(StandardNormal),
                Self::Poisson => poisson(mean.at(index), generator),
            };
        }
    }
}

/// A Poisson count, which is zero for a `mean` below zero. It takes one number from the `generator` whatever the mean is,
/// so that a change of one mean leaves all other draws as they are.
pub fn poisson(mean: f64, generator: &mut Generator) -> f64 {
    /// Up to this mean the distribution is inverted, so that a draw never falls as its mean grows.
    const LARGEST_INVERTED: f64 = 100.0;
    let uniform: f64 = generator.random();
    // exp(−mean) is at least 1 − mean, which settles most of the draws for spikes without an exponential.
    if uniform < 1.0 - mean {
        return 0.0;
    }
    if mean <= LARGEST_INVERTED {
        let mut probability = (-mean).exp();
        let (mut count, mut left) = (0.0, uniform - probability);
        while left >= 0.0 && probability > 0.0 {
            count += 1.0;
            probability *= mean / count;
            left -= probability;
        }
        return count;
    }
    let own = &mut Generator::seed_from_u64(uniform.to_bits());
    Poisson::new(mean).map_or(mean, |distribution| distribution.sample(own))
}
