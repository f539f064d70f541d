//! Sauser & Billard 2005.

mod directions;
mod gain;
mod movement;
mod rotation;
#[cfg(test)]
mod tests;

use super::{Alternative, Experiment, Variant};
use crate::models::attractor::OutputRule;
use crate::models::population::{Organizer, Population, Space};
use crate::{Result, Task};

const OUTPUT_RULE: Option<Alternative> = Some(Alternative::AsPrinted(
    "Eq. 17 subtracts h, which makes a silent column fire where h is negative. We subtract f(h).",
));

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "sauser-fig3",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 3",
            title: "A uniform input multiplies",
            claim: "A homogeneous input h scales the bump to the amplitude h/η, and a negative h silences it.",
            criterion: "From 10 random starts on a ring of 256 with η = 0.3, the amplitude is within 1% of h/η \
                        for each h from 0.2 to 1, and no neuron fires for a negative h.",
            alternative: None,
            illustration: None,
            control: "The lateral weights are removed.",
            run: gain::modulation,
        },
        Experiment {
            name: "sauser-fig8",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 8",
            title: "A steadily turning frame",
            claim: "While φ varies constantly, the output codes v rotated by −φ, with the amplitude of v.",
            criterion: "The paper gives neither η nor a speed. With η = 0.2 and 60° a second, for 10 random unit \
                        vectors, after the first second: E_{β} stays under 2%, and the lag under 0.25 s.",
            alternative: OUTPUT_RULE,
            illustration: None,
            control: "The gain field's neurons are dead.",
            run: movement::steady_turn,
        },
        Experiment {
            name: "sauser-fig10",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 10",
            title: "Head and target",
            claim: "Whether the head, the target or both move between −45° and 45°, the target is placed rightly \
                    relative to the body, after a delay.",
            criterion: "For 10 random headings of the scene, in all three scenarios, E_{θ} stays under what a \
                        delay of 0.25 s explains, and falls under 0.6° once the movement stops. The distance is then \
                        right within 2%.",
            alternative: OUTPUT_RULE,
            illustration: None,
            control: "The network is not told that the head turns.",
            run: movement::head_and_target,
        },
        Experiment {
            name: "sauser-fig11",
            lab: "population",
            paper: "Sauser & Billard 2005, Fig. 11",
            title: "Directions even out",
            claim: "Competitive learning takes 100 random directions towards a uniform spread over the sphere, \
                    and the uniformity error ε falls.",
            criterion: "Over 100 populations and 50,000 samples, the mean ε falls to under half of its start.",
            alternative: Some(Alternative::AsPrinted(
                "Eq. 28 takes a direction off the sphere. We renormalise it after each step.",
            )),
            illustration: None,
            control: "Nothing competes: the directions take turns at the samples.",
            run: directions::self_organizing,
        },
        Experiment {
            name: "sauser-fig12",
            lab: "frames",
            paper: "Sauser & Billard 2005, Fig. 12",
            title: "Errors against η and β_{φ}",
            claim: "In the plane, E_{β} grows with η and with β_{φ}. In 3D it is larger for a small η and smaller \
                    for a large one. That is a compromise between this effect and an opposite one: at a small η \
                    the lateral weights magnify the flaws of uneven directions.",
            criterion: "Over 12 seeds, by over two standard errors of the error's logarithm, averaged over the \
                        other parameter: in the plane it grows at every step. In 3D it is larger at η = 0.1 \
                        than at 0.3, 0.5 and 0.9, and does not rise at any step. The spheres are self-organized and recurrent, with 100 neurons, \
                        as in section 5.3.",
            alternative: OUTPUT_RULE,
            illustration: None,
            control: "The spheres have no lateral weights.",
            run: rotation::errors,
        },
        Experiment {
            name: "sauser-fig13",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 13",
            title: "Errors against size",
            claim: "The size of a population on the sphere considerably influences how precisely it represents \
                    its input, and the error falls as η grows.",
            criterion: "Over 48 self-organized layouts of each size, E_{β} and E_{θ} both fall by over two \
                        standard errors with every doubling from 25 to 400 neurons, and with every step of η \
                        from 0.1 to 0.9. Each is a geometric mean over the other parameter.",
            alternative: Some(Alternative::OtherReading(
                "The paper organizes a layout for a fixed number of steps, and we take 50,000 at every size. The other \
                 reading scales that with the square of the size over 100, since evenness spreads by diffusion. That also \
                 leaves the small layouts less even.",
            )),
            illustration: None,
            control: "Every size is another layout of 25 neurons without lateral weights, and every η gets other inputs.",
            run: directions::sizes,
        },
        Experiment {
            name: "sauser-fig14",
            lab: "attractor",
            paper: "Sauser & Billard 2005, Fig. 14",
            title: "Directional attractors",
            claim: "With imperfectly spread directions and only a homogeneous input, the population vector \
                    converges to particular directions.",
            criterion: "On each of 10 self-organized spheres of 100, all of 60 bumps last for 500 τ, and end in \
                        at most 15 places that are 5° or more apart.",
            alternative: None,
            illustration: None,
            control: "The sphere has 1000 evenly spread directions.",
            run: directions::attractors,
        },
    ]
}

fn output_rule(variant: Variant) -> OutputRule {
    if variant == Variant::Alternative { OutputRule::Published } else { OutputRule::Corrected }
}

fn self_organized(neurons: usize, seed: u64, task: &Task) -> Result<Population> {
    let directions = Organizer::as_published(Space::Sphere, neurons, seed).finish(&task.part())?;
    Ok(Population::new(Space::Sphere, directions))
}
