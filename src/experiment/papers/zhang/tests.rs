//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_pinned};

#[test]
fn tuning() {
    let pins = [
        ("largest error of eq. 4", 0.0, 1e-5),
        ("error of the axis at 1 Hz", 0.265, 0.2),
        ("largest error of the modulation", 0.623, 0.3),
    ];
    assert_finding("zhang-tuning", "reproduced", &pins);
}

#[test]
fn constraints() {
    let pins = [
        ("larger |∮ T·dl| of the sum and the product", 0.0, 1e-9),
        ("|net flux of R| for the sum", 0.0, 1e-9),
        ("|net flux of R| for the product", 0.0613, 0.06),
        ("the product's div R over our formula", 1.0, 0.01),
        ("angle of R′ to T", 0.0, 1e-9),
    ];
    let finding = assert_finding("zhang-constraints", "differs", &pins);
    let other_pins = [("angle of R′ to T", 79.4, 20.0)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn decoding() {
    let pins = [
        ("likelihood over the bound, at most", 1.03, 0.02),
        ("likelihood over eq. 18, at most", 1.0, 0.01),
        ("likelihood over our vector, at most", 1.0, 0.01),
    ];
    let finding =
        assert_finding("zhang-decoding", "differs on our reading, reproduced on the other reading", &pins);
    let other_pins = [
        ("likelihood over eq. 18, at most", 0.711, 0.05),
        ("likelihood over our vector, at most", 1.02, 0.04),
    ];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn conjugate() {
    let pins = [("error of the view", 5.68, 2.0)];
    assert_finding("zhang-conjugate", "reproduced", &pins);
}

#[test]
fn motor_cortex() {
    let pins = [("variance that P·v explains", 99.2, 1.0), ("∮ P·dl over ∮ |P| dl", 0.212, 0.2)];
    assert_finding("zhang-motor-cortex", "illustration", &pins);
}

#[test]
fn place_cells() {
    let pins = [("correlation with speed", 0.998, 0.01), ("variance that G(x) v explains", 99.7, 1.0)];
    assert_finding("zhang-place-cells", "illustration", &pins);
}
