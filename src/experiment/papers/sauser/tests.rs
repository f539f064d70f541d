//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_pinned, assert_runs_differ};

#[test]
fn fig3() {
    let pins =
        [("largest error of the amplitude", 0.00186, 0.0008), ("highest rate for a negative h", 0.0, 1e-9)];
    assert_finding("sauser-fig3", "reproduced", &pins);
}

#[test]
fn fig8() {
    let pins = [("largest E_β", 1.19, 0.02), ("largest lag", 0.223, 0.003)];
    let finding = assert_finding("sauser-fig8", "reproduced as corrected, differs as printed", &pins);
    let other_pins = [("largest E_β", 26.1, 0.3)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn fig10() {
    let pins = [
        ("largest E_θ when the head follows", 10.6, 0.2),
        ("largest E_θ when the target moves", 4.02, 0.05),
        ("largest E_θ when the head turns", 6.63, 0.07),
        ("largest E_θ at rest", 0.0773, 0.05),
        ("largest E_β at rest", 0.539, 0.035),
    ];
    let finding = assert_finding("sauser-fig10", "reproduced as corrected, differs as printed", &pins);
    assert_pinned(&finding.alternative.unwrap().1, &[("largest E_β at rest", 25.9, 0.1)]);
}

/// The values are those of an independent NumPy model.
#[test]
fn fig11() {
    let pins = [("ε after 0 samples", 0.08, 0.015), ("ε after 50000 samples", 0.02, 0.005)];
    let finding = assert_finding("sauser-fig11", "reproduced", &pins);
    assert_runs_differ(&finding.control);
}

#[test]
fn fig12() {
    let pins = [
        ("E_β in the plane at η = 0.1", 0.116, 0.02),
        ("E_β in the plane at η = 0.3", 1.07, 0.02),
        ("E_β in the plane at η = 0.5", 3.36, 0.04),
        ("E_β in the plane at η = 0.9", 16.0, 0.2),
        ("E_β in the plane at β_φ = 0.2", 3.71, 0.04),
        ("E_β in the plane at β_φ = 0.5", 5.02, 0.08),
        ("E_β in the plane at β_φ = 1", 5.71, 0.09),
        ("E_β in the plane at β_φ = 2", 6.09, 0.07),
        ("E_β in 3D at η = 0.1", 32.0, 8.0),
        ("E_β in 3D at η = 0.3", 9.55, 2.5),
        ("E_β in 3D at η = 0.5", 7.49, 2.0),
        ("E_β in 3D at η = 0.9", 13.1, 3.0),
    ];
    let finding = assert_finding("sauser-fig12", "differs", &pins);
    let other_pins = [
        ("E_β in the plane at η = 0.1", 12.7, 0.2),
        ("E_β in the plane at η = 0.9", 108.0, 2.0),
        ("E_β in the plane at β_φ = 0.2", 32.8, 0.4),
    ];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn fig13() {
    let pins = [
        ("E_β with 25 neurons", 6.64, 0.98),
        ("E_β with 50 neurons", 6.05, 1.0),
        ("E_β with 100 neurons", 7.36, 1.3),
        ("E_β with 200 neurons", 22.7, 5.7),
        ("E_β with 400 neurons", 24.5, 6.1),
        ("E_θ with 25 neurons", 5.0, 0.39),
        ("E_θ with 50 neurons", 3.6, 0.38),
        ("E_θ with 100 neurons", 4.07, 0.41),
        ("E_θ with 200 neurons", 7.24, 1.3),
        ("E_θ with 400 neurons", 9.03, 1.1),
        ("E_β at η = 0.1", 38.1, 9.5),
        ("E_β at η = 0.3", 8.75, 0.91),
        ("E_β at η = 0.5", 6.32, 0.62),
        ("E_β at η = 0.9", 5.13, 0.49),
        ("E_θ at η = 0.1", 12.7, 0.97),
        ("E_θ at η = 0.3", 5.17, 0.35),
        ("E_θ at η = 0.5", 3.83, 0.25),
        ("E_θ at η = 0.9", 3.13, 0.2),
        ("ε with 50 neurons", 0.0128, 0.0025),
        ("ε with 400 neurons", 0.034, 0.0063),
    ];
    let finding =
        assert_finding("sauser-fig13", "differs on our reading, reproduced on the other reading", &pins);
    assert_runs_differ(&finding.control);
    let other_pins = [
        ("E_β with 25 neurons", 24.8, 6.0),
        ("E_β with 50 neurons", 11.0, 2.0),
        ("E_β with 100 neurons", 7.36, 1.0),
        ("E_β with 200 neurons", 4.82, 0.8),
        ("E_β with 400 neurons", 3.44, 0.6),
        ("E_θ with 25 neurons", 9.64, 1.0),
        ("E_θ with 50 neurons", 5.66, 0.6),
        ("E_θ with 100 neurons", 4.07, 0.4),
        ("E_θ with 200 neurons", 2.54, 0.3),
        ("E_θ with 400 neurons", 1.83, 0.3),
        ("E_β at η = 0.1", 22.9, 4.0),
        ("E_β at η = 0.3", 6.69, 0.5),
        ("E_β at η = 0.5", 4.88, 0.4),
        ("E_β at η = 0.9", 3.97, 0.3),
        ("E_θ at η = 0.1", 9.23, 0.5),
        ("E_θ at η = 0.3", 3.81, 0.2),
        ("E_θ at η = 0.5", 2.83, 0.2),
        ("E_θ at η = 0.9", 2.32, 0.1),
        ("ε with 50 neurons", 0.0225, 0.004),
        ("ε with 400 neurons", 0.00859, 0.001),
    ];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn fig14() {
    let pins = [("bumps that last", 60.0, 0.6), ("places where they end", 3.5, 3.0)];
    assert_finding("sauser-fig14", "reproduced", &pins);
}
