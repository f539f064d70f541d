//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_pinned, assert_runs_differ};

#[test]
fn codes() {
    let pins = [
        ("innermost row's distance inside its limit, with reflection", 1.63, 0.2),
        ("outermost row's distance inside its limit, with reflection", 1.32, 0.2),
        ("innermost row's distance inside its limit, without reflection", 7.02, 0.3),
    ];
    assert_finding("sonpc-codes", "reproduced", &pins);
}

#[test]
fn mapping() {
    let pins = [
        ("MSE at the border, with reflection", 11.4, 0.3),
        ("MSE at the border, without reflection", 42.1, 0.5),
        ("the first over the second", 0.271, 0.006),
    ];
    let finding = assert_finding("sonpc-mapping", "reproduced", &pins);
    assert_runs_differ(&finding.control);
}

#[test]
fn fig9() {
    let pins = [
        ("MSE in the centre, σ = 0.03", 11.6, 0.3),
        ("MSE in the centre, σ = 0.045", 7.05, 0.3),
        ("MSE in the centre, σ = 0.055", 9.89, 0.3),
        ("MSE at the border, σ = 0.03", 14.9, 0.4),
        ("MSE at the border, σ = 0.045", 20.4, 0.3),
        ("MSE at the border, σ = 0.055", 31.7, 0.4),
    ];
    let finding =
        assert_finding("sonpc-fig9", "differs on our reading, reproduced on the other reading", &pins);
    assert_runs_differ(&finding.control);
    let other_pins = [
        ("MSE in the centre, σ = 0.03", 0.807, 0.02),
        ("MSE in the centre, σ = 0.045", 0.129, 0.007),
        ("MSE in the centre, σ = 0.055", 0.0921, 0.009),
    ];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn fig10() {
    let pins = [
        ("MSE in the centre, fixed code", 7.05, 0.3),
        ("MSE in the centre, with reflection", 1.1, 0.4),
        ("MSE in the centre, without reflection", 0.773, 0.4),
        ("MSE at the border, fixed code", 20.4, 0.3),
        ("MSE at the border, with reflection", 11.4, 0.3),
        ("MSE at the border, without reflection", 42.1, 0.5),
    ];
    assert_finding("sonpc-fig10", "reproduced", &pins);
}

#[test]
fn fig11() {
    let pins = [
        ("MSE, own covariances", 10.6, 0.2),
        ("MSE, shared variance", 8.06, 0.3),
        ("MSE in the centre, own covariances", 0.773, 0.4),
        ("MSE in the centre, shared variance", 2.5, 0.7),
        ("MSE at the border, own covariances", 42.1, 0.5),
        ("MSE at the border, shared variance", 28.6, 0.7),
        ("MSE, own covariances with reflection", 3.24, 0.2),
        ("MSE, shared variance with reflection", 4.72, 0.7),
    ];
    let finding = assert_finding("sonpc-fig11", "differs", &pins);
    assert_runs_differ(&finding.control);
    let other_pins = [("MSE, own covariances", 17.0, 1.5), ("MSE, shared variance", 21.6, 1.5)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn size() {
    let pins =
        [("MSE, 10 × 10", 3.24, 0.2), ("MSE, 20 × 20", 1.51, 0.2), ("the first over the second", 2.16, 0.3)];
    let finding =
        assert_finding("sonpc-size", "reproduced on our reading, differs on the other reading", &pins);
    assert_runs_differ(&finding.control);
    assert_pinned(&finding.alternative.unwrap().1, &[("the first over the second", 4.28, 0.43)]);
}
