//! Sauser & Billard 2005.

mod directions;
mod gain;
mod rotation;

use super::{Experiment, figures_of, mean_or_nan, median_or_nan, number, series};

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "sauser-fig3",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 3",
            title: "A uniform input multiplies",
            claim: "A homogeneous input h scales the bump to the amplitude h/η, and a negative h silences it.",
            criterion: "The amplitude is within 1% of h/η for every positive h, and no neuron fires for a negative h.",
            run: gain::modulation,
        },
        Experiment {
            name: "sauser-fig8",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 8",
            title: "A steadily turning frame",
            claim: "While φ turns steadily, the output follows the rotated vector and keeps its length.",
            criterion: "At 60° a second, after the first second: E_{β} stays under 2%, and the output lags by a steady time under 0.25 s.",
            run: rotation::steady_turn,
        },
        Experiment {
            name: "sauser-fig10",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 10",
            title: "Head and target",
            claim: "Whether the head, the target or both move, the target is placed rightly relative to the body, after a delay.",
            criterion: "In all three scenarios E_{θ} stays under what a delay of 0.25 s explains, and falls under 0.6° once the movement stops.",
            run: rotation::head_and_target,
        },
        Experiment {
            name: "sauser-fig11",
            lab: "population",
            paper: "Sauser & Billard 2005, Fig. 11",
            title: "Directions even out",
            claim: "Competitive learning spreads 100 random directions nearly evenly over the sphere, and ε falls.",
            criterion: "Over 100 populations, the mean ε falls to less than half of its starting value.",
            run: directions::self_organizing,
        },
        Experiment {
            name: "sauser-fig12",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 12",
            title: "Errors against η and β_{φ}",
            claim: "In the plane, E_{β} grows with η and with β_{φ}. In 3D it falls as η grows.",
            criterion: "Under at least one output rule all three trends hold, between the smallest and the largest value, averaged over the other parameter.",
            run: rotation::errors,
        },
        Experiment {
            name: "sauser-fig13",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 13",
            title: "Errors against size",
            claim: "A recurrent population on the sphere represents its input better with more neurons, and with a larger η.",
            criterion: "E_{β} and E_{θ} are both lower at 400 neurons than at 25 for every η, and lower at η = 0.9 than at 0.1 for every size.",
            run: directions::sizes,
        },
        Experiment {
            name: "sauser-fig14",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 14",
            title: "Directional attractors",
            claim: "With imperfectly spread directions and no vectorial input, bumps drift to a few preferred places.",
            criterion: "60 random starts end in at most 15 places that are 5° or more apart.",
            run: directions::attractors,
        },
    ]
}

/// The largest value, or NaN if there is one.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::MIN, |most, value| if value > most || value.is_nan() { value } else { most })
}
