//! Baraduc & Guigon 2002.

mod broadening;
mod clustering;
mod finite_size;
mod lateral;
mod learning;
mod noise;
#[cfg(test)]
mod tests;

use super::Experiment;

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "baraduc-fig1",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, Fig. 1",
            title: "Learning broadens tuning",
            claim: "The dot product h is broader than a circular-normal f, most of all for a width of about 110°. \
                    The output neurons' tuning after learning is broader still.",
            criterion: "Five networks of 72 neurons learn the identity from 4000 examples, for each width of f \
                        from 40° to 160°. In each, the weights' profile is broader than f and the output's tuning \
                        broader than that. On average, the weights gain most within 10° of 110°.",
            alternative: None,
            illustration: None,
            control: "The weights are written down by eq. 4.4, and not learned.",
            run: broadening::broadening,
        },
        Experiment {
            name: "baraduc-fig2",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, Fig. 2",
            title: "Clustered directions",
            claim: "On 1000 regular directions, the error of the identity map grows with their clustering and \
                    falls as the tuning broadens. For widths above 100° it is always under 5°.",
            criterion: "For 5 sets of 200 random vectors, the mean error against the encoded direction grows with \
                        each step of clustering at a width of 60°, and is under 5° from a width of 100° on.",
            alternative: None,
            illustration: None,
            control: "The directions are pulled towards one axis, so that they are no longer regular.",
            run: clustering::clustering,
        },
        Experiment {
            name: "baraduc-finite-size",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, sections 3.1.1 and 3.2.1",
            title: "Errors of finite populations",
            claim: "For X = (1, 0, 0), the decoded vector's variance is (δ²/σ⁴, 1, 1)/N, with δ²/σ⁴ = 13/5 for \
                    uniform directions on the sphere and 2 for directions on the axes. At N = 1000 the \"angular \
                    variance\" is less than 0.55 and 0.48 \"degree\", and through the identity map 0.84 and 0.74.",
            criterion: "Over 10 sets of 200 populations, the squared error falls as 1/N, and N times the variance \
                        along X is within 10% of δ²/σ⁴. Across X it is within 0.06 of the stated value, and the \
                        map adds to the error. The four angles have no clear unit, and are not judged.",
            alternative: None,
            illustration: None,
            control: "The directions are pulled towards one axis, so that they are no longer regular.",
            run: finite_size::finite_size,
        },
        Experiment {
            name: "baraduc-noise",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.3",
            title: "Noise and correlations",
            claim: "The variance of the decoded vector falls as 1/N, except under correlated Poisson noise, where \
                    a term that is independent of N comes to dominate.",
            criterion: "Over 5 sets of 400 samples, the variances are within 15% of appendix A.2. From 300 to 3000 \
                        neurons they fall as a power within 0.1 of −1, and under correlated Poisson noise as one \
                        within 0.25 of 0.",
            alternative: None,
            illustration: None,
            control: "The correlation is removed.",
            run: noise::noise,
        },
        Experiment {
            name: "baraduc-learning",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.4",
            title: "What each rule learns",
            claim: "Hebbian learning finds M from its examples, and the transpose from those of its inverse. If \
                    only one or a few input neurons learn, and unequal norms are corrected, it finds the inverse.",
            criterion: "For M = [[2, 1], [0, 1]] and each of 8 sets of 20,000 examples, the learned matrix is \
                        within 0.06 of the right one, both at unit norm.",
            alternative: None,
            illustration: None,
            control: "The competition is removed, so that all neurons learn from every example.",
            run: learning::learning,
        },
        Experiment {
            name: "baraduc-filter",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.3.3",
            title: "The lateral filter, applied repeatedly",
            claim: "W is a projection: it extracts the population code in one pass, and cuts the noise in \
                    proportion to 1/N. If W deviates slightly, its iterations diverge or fade, unless a \
                    nonlinearity holds them.",
            criterion: "For 10 sets of noisy inputs to a ring of 240, one pass leaves within 30% of 2/N of the \
                        noise's variance, and 99 more change nothing. At a gain of 0.95 the vector falls, and at \
                        1.05 it grows, by over 100 times. Rates that are cut off at zero keep that growth under 5.",
            alternative: None,
            illustration: None,
            control: "The directions are pulled towards one axis, so that W is no projection.",
            run: lateral::repeated,
        },
        Experiment {
            name: "baraduc-learned-filter",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, sections 4.3 and 4.4",
            title: "The learned filter W*",
            claim: "With other tuning than a cosine, the learned W* changes a code's profile but not the direction \
                    that it codes, and is no projection. After about two to five steps the profile is close to a \
                    cosine.",
            criterion: "Ten rings of 72 neurons, tuned 60° wide, learn W* from 20,000 examples. A pass turns the \
                        vector by under 2°, a second pass broadens the profile by over 10° more, and after five it \
                        is within 10% of 180° wide.",
            alternative: None,
            illustration: None,
            control: "Each neuron is joined only to itself.",
            run: lateral::learned,
        },
        Experiment {
            name: "baraduc-completion",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.2.3",
            title: "Completing a matrix of activities",
            claim: "Cosine lateral connections along rows and columns can help to build an exact matrix of activities \
                    from an underspecified initial state.",
            criterion: "The paper gives no method, so the passes are ours. A random tenth of 48 × 48 units keep their input, for 10 random \
                        matrices. After 100 passes all activities are within 1% of FᵀME, by their norm.",
            alternative: None,
            illustration: None,
            control: "The lateral weights are shuffled among the units.",
            run: lateral::completion,
        },
    ]
}
