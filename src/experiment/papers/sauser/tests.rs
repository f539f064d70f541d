//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_pinned};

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
    ];
    assert_finding("sauser-fig10", "reproduced", &pins);
}

/// The values are those of an independent NumPy model.
#[test]
fn fig11() {
    let pins = [("ε after 0 samples", 0.08, 0.015), ("ε after 50000 samples", 0.02, 0.005)];
    assert_finding("sauser-fig11", "reproduced", &pins);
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
    let finding = assert_finding("sauser-fig12", "reproduced as corrected, differs as printed", &pins);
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
    let finding =
        assert_finding("sauser-fig13", "reproduced on our reading, differs on the other reading", &pins);
    let other_pins = [
        ("E_β with 400 neurons", 10.6, 2.0),
        ("E_θ with 400 neurons", 4.67, 0.7),
        ("ε with 400 neurons", 0.0232, 0.004),
    ];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn fig14() {
    let pins = [("bumps that last", 60.0, 0.6), ("places where they end", 3.5, 3.0)];
    assert_finding("sauser-fig14", "reproduced", &pins);
}
