//! Zhou, Dudek & Shi. Their robot was real and ours is simulated, so only comparisons are judged.

mod border;
mod comparisons;
#[cfg(test)]
mod tests;
mod trained;

use super::{Alternative, Experiment};

const CAMERA: Option<Alternative> = Some(Alternative::OtherReading(
    "The paper gives no geometry. On the other reading the camera hangs 0.2 m over the middle of the \
                 workspace, where it sees the hand's places far less evenly.",
));

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "sonpc-codes",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Figs. 3–6",
            title: "Codes with and without reflection",
            claim: "Mean Reflection pushes the neurons' means out to, but not beyond, the border of the data.",
            criterion: "For each of 5 seeds, each of the motor lattice's four outer rows lies within 3% of the range \
                        from its limit, which is a quarter of a lattice step. None lies over 1% beyond it.",
            alternative: None,
            illustration: None,
            control: "Mean Reflection is off, with other seeds.",
            run: border::codes,
        },
        Experiment {
            name: "sonpc-mapping",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Figs. 7–8",
            title: "Commanded and true postures",
            claim: "With Mean Reflection, the performance near the border is greatly improved.",
            criterion: "For each of 5 seeds, the MSE at the border is under half of that without reflection.",
            alternative: None,
            illustration: None,
            control: "Mean Reflection is off in both, and each has seeds of its own.",
            run: border::mapping,
        },
        Experiment {
            name: "sonpc-fig9",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 9",
            title: "Width of the fixed code",
            claim: "As the fixed code's σ grows from 0.03 to 0.055, the error near the border rises and the error in \
                    the centre falls.",
            criterion: "Over 5 seeds, both hold by over two standard errors from 0.03 to 0.045, and from there to 0.055.",
            alternative: Some(Alternative::OtherReading(
                "The paper gives no geometry. Our joints sweep 60° and 90°. On the other reading they sweep the \
                 middle third of that, where the map from gaze to posture is nearly linear.",
            )),
            illustration: None,
            control: "σ stays at 0.045, with other seeds each time.",
            run: comparisons::widths,
        },
        Experiment {
            name: "sonpc-fig10",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 10",
            title: "SONPC against the fixed code",
            claim: "SONPC with reflection beats the fixed code in all regions. Without reflection it is better in \
                    the centre, and worse near the border.",
            criterion: "Over 5 seeds, by over two standard errors: with reflection the MSE is lower in all ten bands. \
                        Without, it is lower in the centre and higher at the border.",
            alternative: None,
            illustration: None,
            control: "SONPC's tuning curves do not adapt.",
            run: comparisons::against_fixed,
        },
        Experiment {
            name: "sonpc-fig11",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 11",
            title: "Own against shared covariances",
            claim: "Without reflection, the MSE is much smaller with a covariance for each neuron than with one \
                    shared variance.",
            criterion: "Over 5 seeds, the MSE is lower by over two standard errors in the centre, and by a quarter or \
                        more overall.",
            alternative: CAMERA,
            illustration: None,
            control: "Both codes share one variance, and each has seeds of its own.",
            run: comparisons::shared_variance,
        },
        Experiment {
            name: "sonpc-size",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, section VI",
            title: "Error against size",
            claim: "More neurons make the mapping more accurate: from 10 × 10 to 20 × 20, their robot's MSE drops \
                    from 3.04 to 1.34, which is by 2.3 times.",
            criterion: "The paper gives no geometry, so only the ratio is judged. Over 5 seeds the MSE falls by over \
                        two standard errors, and by a ratio within a quarter of the paper's.",
            alternative: CAMERA,
            illustration: None,
            control: "Both lattices have 10 × 10 neurons, and each has seeds of its own.",
            run: comparisons::sizes,
        },
    ]
}
