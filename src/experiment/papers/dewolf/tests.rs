//! Each verdict, and the numbers behind it.

use crate::experiment::papers::pins::{assert_finding, assert_pinned};

/// Nengo gives up to 0.004, and 0.028 to 0.050 on the other reading.
#[test]
fn fig8() {
    let pins = [("error of the worst component", 0.0031, 0.0009)];
    let finding = assert_finding("dewolf-fig8", "reproduced", &pins);
    let other_pins = [("error of the worst component", 0.0374, 0.006)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

/// Nengo gives up to 0.008, and 0.068 to 0.105 on the other reading.
#[test]
fn fig9() {
    let pins = [("error of the worst component", 0.0047, 0.0012)];
    let finding =
        assert_finding("dewolf-fig9", "reproduced on our reading, differs on the other reading", &pins);
    let other_pins = [("error of the worst component", 0.103, 0.02)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn stages() {
    let pins = [
        ("error in direct mode", 0.0, 1e-9),
        ("error of the reach of 1.7 cm", 94.3, 14.0),
        ("error of the reach of 35 cm", 16.2, 4.0),
    ];
    let finding =
        assert_finding("dewolf-stages", "reproduced on our reading, differs on the other reading", &pins);
    let other_pins =
        [("error of the reach of 1.7 cm", 101.0, 5.0), ("error of the reach of 35 cm", 100.0, 2.0)];
    assert_pinned(&finding.alternative.unwrap().1, &other_pins);
}

#[test]
fn omitted_stages() {
    let pins = [
        ("miss of the move without listing", 1.85, 0.7),
        ("miss of the move without counter-roll", 8.37, 3.0),
        ("miss of the move without eye-offset", 0.574, 0.2),
        ("miss of the move without head-rotation", 0.94, 0.3),
        ("miss of the move without head-offset", 0.208, 0.05),
    ];
    assert_finding("dewolf-omitted-stages", "illustration", &pins);
}
