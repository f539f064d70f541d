//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_runs_differ};

/// The widths are those of an independent NumPy model.
#[test]
fn fig1() {
    let pins = [
        ("width of the weights, for f of 60°", 86.5, 0.5),
        ("width of the output's tuning, for f of 60°", 107.0, 0.5),
        ("least gain of the weights over f", 17.1, 0.2),
        ("least gain of the tuning over them", 1.62, 0.02),
        ("width of f with the largest gain", 106.0, 1.0),
    ];
    assert_finding("baraduc-fig1", "reproduced", &pins);
}

/// The errors are those of an independent NumPy model.
#[test]
fn fig2() {
    let pins = [
        ("error at 60° for V = 3", 0.8, 0.05),
        ("error at 60° for V = 0.3", 6.4, 0.3),
        ("error at 60° for V = 0.03", 13.1, 0.4),
        ("error at 60° for V = 10^−12", 13.6, 0.4),
        ("largest error from 100° on", 4.3, 0.15),
    ];
    assert_finding("baraduc-fig2", "reproduced", &pins);
}

/// The powers and variances are closed forms, and the angles those of an independent NumPy model.
#[test]
fn finite_size() {
    let pins = [
        ("power of N in the squared error, uniform", -1.0, 0.03),
        ("power of N in the squared error, on the axes", -1.0, 0.03),
        ("N times the variance along X, uniform", 0.8, 0.09),
        ("N times the variance along X, on the axes", 2.0, 0.2),
        ("N times the variance across X, uniform", 0.6, 0.04),
        ("N times the variance across X, on the axes", 0.0, 1e-9),
        ("RMS angle of decoding, uniform", 2.0, 0.1),
        ("RMS angle of decoding, on the axes", 0.0, 1e-9),
        ("RMS angle through the map, uniform", 2.8, 0.1),
        ("RMS angle through the map, on the axes", 0.0, 1e-9),
    ];
    assert_finding("baraduc-finite-size", "differs", &pins);
}

#[test]
fn noise() {
    let pins = [
        ("power of N, Gaussian", -1.01, 0.03),
        ("power of N, Poisson", -1.02, 0.04),
        ("power of N, correlated Gaussian", -1.01, 0.06),
        ("power of N, correlated Poisson", -0.077, 0.06),
        ("sampled over predicted, Gaussian", 0.988, 0.03),
        ("sampled over predicted, Poisson", 1.0, 0.05),
        ("sampled over predicted, correlated Gaussian", 0.99, 0.04),
        ("sampled over predicted, correlated Poisson", 1.02, 0.04),
    ];
    assert_finding("baraduc-noise", "reproduced", &pins);
}

#[test]
fn learning() {
    let pins = [
        ("Hebbian", 0.00642, 0.006),
        ("Hebbian, backwards", 0.00642, 0.006),
        ("one winner", 8.4e-5, 3e-5),
        ("5% winners", 0.00967, 0.0001),
        ("one winner, uncorrected", 0.18, 0.005),
    ];
    assert_finding("baraduc-learning", "reproduced", &pins);
}

#[test]
fn filter() {
    let pins = [
        ("noise left by one pass, over 2/N", 1.0, 0.05),
        ("growth in 100 passes, gain 1", 1.0, 0.02),
        ("growth in 100 passes, gain 0.95", 0.00592, 6e-5),
        ("growth in 100 passes, gain 1.05", 132.0, 2.0),
        ("growth in 100 passes, gain 1.05, cut off at zero", 1.75, 0.04),
    ];
    assert_finding("baraduc-filter", "reproduced", &pins);
}

#[test]
fn learned_filter() {
    let pins = [
        ("turn of the vector in one pass", 0.34, 0.2),
        ("width after pass 1", 107.0, 2.0),
        ("width after pass 2", 137.0, 2.0),
        ("width after pass 5", 173.0, 4.0),
    ];
    assert_finding("baraduc-learned-filter", "reproduced", &pins);
}

#[test]
fn completion() {
    let pins = [("error at the start", 94.8, 1.0), ("error at the end", 0.00523, 0.007)];
    let finding = assert_finding("baraduc-completion", "reproduced", &pins);
    assert_runs_differ(&finding.control);
}
