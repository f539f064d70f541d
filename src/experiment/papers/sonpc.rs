//! Zhou, Dudek & Shi.

use nalgebra::Vector2;
use rayon::prelude::*;

use super::{Experiment, Finding, figures_of, mean_or_nan, number, series};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::param::Key;
use crate::value::{Changes, changes};
use crate::{Result, Run, Scene, Task};

const SEEDS: u64 = 5;

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "sonpc-codes",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Figs. 3–6",
            title: "Codes with and without reflection",
            claim: "Mean Reflection pushes the outer neurons out to the border of the data, and not beyond it.",
            criterion: "With reflection the outermost motor means are within 3% of the range from its limits, and nearer to them than without.",
            run: codes,
        },
        Experiment {
            name: "sonpc-mapping",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Figs. 7–8",
            title: "Commanded and true postures",
            claim: "With Mean Reflection the commanded postures are far better near the border.",
            criterion: "The median MSE at the border is less than half of that without reflection.",
            run: mapping,
        },
        Experiment {
            name: "sonpc-fig9",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 9",
            title: "Width of the fixed code",
            claim: "As the fixed code's σ grows from 0.03 to 0.055, the error falls in the centre and rises at the border.",
            criterion: "Both hold between those two widths, for the median over five seeds.",
            run: widths,
        },
        Experiment {
            name: "sonpc-fig10",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 10",
            title: "SONPC against the fixed code",
            claim: "SONPC with reflection beats the fixed code everywhere. Without reflection it is better in the centre and worse at the border.",
            criterion: "With reflection the median MSE is lower in all ten bands. Without, it is lower in the centre and higher at the border.",
            run: against_fixed,
        },
        Experiment {
            name: "sonpc-fig11",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, Fig. 11",
            title: "Own against shared covariances",
            claim: "Without reflection, the error is much smaller with a covariance for each neuron than with one shared variance.",
            criterion: "The median MSE is lower by a quarter or more.",
            run: shared_variance,
        },
        Experiment {
            name: "sonpc-size",
            lab: "sonpc",
            paper: "Zhou, Dudek & Shi, section VI",
            title: "Error against size",
            claim: "From 10 × 10 to 20 × 20 neurons the MSE falls from 3.04 to 1.34.",
            criterion: "The median MSE is at most those values, and falls with size.",
            run: sizes,
        },
    ]
}

/// One setting, learned to the end under several seeds.
struct Trials(Vec<Run>);

impl Trials {
    fn of(settings: Changes, task: &Task) -> Result<Self> {
        // The papers are judged at their own settings, whatever the lab's defaults are.
        let printed = Scene::load("sonpc")?.changed(&changes!["final_neighbourhood" => 0.5])?;
        let scene = printed.changed(&settings)?;
        let learn = |seed: u64| {
            let mut run = Run::start(&scene.clone().with_seed(seed), &task.part())?;
            run.settle().map(|()| run)
        };
        (1..=SEEDS).into_par_iter().map(learn).collect::<Result<_>>().map(Self)
    }

    fn median_of(&self, measure: impl Fn(&Run) -> Option<f64>) -> f64 {
        super::median_or_nan(self.0.iter().map(|run| measure(run).unwrap_or(f64::NAN)))
    }

    fn median(&self, readout: &str) -> f64 {
        self.median_of(|run| number(run, readout).ok())
    }

    /// The median MSE in ten bands from the centre to the border.
    fn profile(&self) -> Vec<[f64; 2]> {
        let band = |band: usize| {
            self.median_of(|run| run.readout("mse_by_distance").ok()?.as_list()?.get(band)?.as_number())
        };
        (0..10).map(|index| [0.1 * (index as f64 + 0.5), band(index)]).collect()
    }

    fn figure(&self, name: &str, title: &str) -> Result<Vec<Figure>> {
        let retitled = |figure| Figure { title: title.to_owned(), ..figure };
        Ok(figures_of(&self.0[0], &[name])?.into_iter().map(retitled).collect())
    }

    fn summary(&self) -> String {
        format!(
            "{:.2} ({:.2} in the centre, {:.1} at the border)",
            self.median("mse"),
            self.median("mse_centre"),
            self.median("mse_border")
        )
    }
}

fn with_and_without(task: &Task) -> Result<[Trials; 2]> {
    Ok([Trials::of(Vec::new(), task)?, Trials::of(changes!["reflection" => false], task)?])
}

fn profiles<'a>(curves: impl IntoIterator<Item = (String, &'a Trials)>) -> Vec<Figure> {
    let marks = curves
        .into_iter()
        .enumerate()
        .flat_map(|(index, (label, trials))| series(trials.profile(), Ink::Series(index), label));
    let axes = (
        Axis::new("distance from the centre (1 is the border)", 0.0..=1.0),
        Axis::log("MSE (degrees²)", 0.1..=100.0),
    );
    vec![Figure::chart("Error from the centre to the border", axes.0, axes.1).with_all(marks)]
}

/// How far, as a share of the joints' ranges, the outermost motor means stay inside the limits.
fn margin(run: &Run) -> Option<f64> {
    let figure = run.simulation().figure("motor")?;
    let means = figure.marks.iter().find_map(|mark| match &mark.shape {
        crate::figure::Shape::Dots { points, neurons, .. } if !neurons.is_empty() => Some(points),
        _ => None,
    })?;
    let sides = [(0, "shoulder"), (1, "elbow")].into_iter().flat_map(|(axis, joint)| {
        let limits: Vector2<f64> = run.state.params.get(Key::new(joint));
        let mut places: Vec<f64> = means.iter().map(|mean| mean[axis]).collect();
        places.sort_by(f64::total_cmp);
        let edge = |neurons: &[f64]| mean_or_nan(neurons.iter().copied());
        [edge(&places[..10]) - limits.x, limits.y - edge(&places[places.len() - 10..])]
            .map(|gap| gap / (limits.y - limits.x))
    });
    Some(mean_or_nan(sides))
}

fn codes(task: &Task) -> Result<Finding> {
    let [with, without] = with_and_without(task)?;
    let [near, far] = [&with, &without].map(|trials| trials.median_of(margin));
    let figures = [
        without.figure("motor", "Motor code, no reflection")?,
        with.figure("motor", "Motor code, with reflection")?,
        without.figure("vision", "Vision code, no reflection")?,
        with.figure("vision", "Vision code, with reflection")?,
    ];
    Ok(Finding {
        figures: figures.concat(),
        measured: format!(
            "The outermost motor means lie {:.1}% of the range inside its limits with reflection, and {:.1}% without.",
            100.0 * near,
            100.0 * far
        ),
        reproduced: near.abs() < 0.03 && near.abs() < far,
        reason: "The virtual points pull with the final rate alone (eq. 15), which only partly balances the pull of the data.",
    })
}

fn mapping(task: &Task) -> Result<Finding> {
    let [with, without] = with_and_without(task)?;
    Ok(Finding {
        figures: [
            without.figure("mapping", "Postures, no reflection")?,
            with.figure("mapping", "Postures, with reflection")?,
        ]
        .concat(),
        measured: format!(
            "The MSE is {} with reflection, and {} without.",
            with.summary(),
            without.summary()
        ),
        reproduced: with.median("mse_border") < 0.5 * without.median("mse_border"),
        reason: "Eq. 13 averages means, so it cannot command a posture beyond the outer neurons.",
    })
}

fn widths(task: &Task) -> Result<Finding> {
    let fixed = |width: f64| {
        Ok((format!("σ = {width}"), Trials::of(changes!["code" => "fixed", "width" => width], task)?))
    };
    let trials: Vec<(String, Trials)> =
        [0.03, 0.035, 0.045, 0.055].into_iter().map(fixed).collect::<Result<_>>()?;
    let narrow = &trials[0].1;
    let wide = &trials[3].1;
    Ok(Finding {
        figures: profiles(trials.iter().map(|(label, trials)| (label.clone(), trials))),
        measured: format!("The MSE is {} at σ = 0.03, and {} at 0.055.", narrow.summary(), wide.summary()),
        reproduced: wide.median("mse_centre") < narrow.median("mse_centre")
            && wide.median("mse_border") > narrow.median("mse_border"),
        reason: "The paper's robot had another geometry, and the best width depends on it.",
    })
}

fn against_fixed(task: &Task) -> Result<Finding> {
    let [with, without] = with_and_without(task)?;
    let fixed = Trials::of(changes!["code" => "fixed"], task)?;
    let bands_won =
        with.profile().iter().zip(fixed.profile()).filter(|(ours, theirs)| ours[1] < theirs[1]).count();
    Ok(Finding {
        figures: profiles(
            [("fixed, σ = 0.045", &fixed), ("with reflection", &with), ("without", &without)]
                .map(|(label, trials)| (label.to_owned(), trials)),
        ),
        measured: format!(
            "The MSE is {} with reflection, {} without, and {} for the fixed code. Reflection wins in {bands_won} of 10 bands.",
            with.summary(),
            without.summary(),
            fixed.summary()
        ),
        reproduced: bands_won == 10
            && without.median("mse_centre") < fixed.median("mse_centre")
            && without.median("mse_border") > fixed.median("mse_border"),
        reason: "The paper's robot had another geometry, which decides how many of the fixed code's neurons are wasted.",
    })
}

fn shared_variance(task: &Task) -> Result<Finding> {
    let own = Trials::of(changes!["reflection" => false], task)?;
    let shared = Trials::of(changes!["reflection" => false, "code" => "homoscedastic"], task)?;
    Ok(Finding {
        figures: profiles([("own covariances".to_owned(), &own), ("shared variance".to_owned(), &shared)]),
        measured: format!(
            "The MSE is {} with a covariance for each neuron, and {} with a shared variance.",
            own.summary(),
            shared.summary()
        ),
        reproduced: own.median("mse") <= 0.75 * shared.median("mse"),
        reason: "Without reflection the border dominates the error of both codes, and own covariances do not help there.",
    })
}

fn sizes(task: &Task) -> Result<Finding> {
    let error =
        |side: usize| Ok([side as f64, Trials::of(changes!["grid" => [side, side]], task)?.median("mse")]);
    let errors: Vec<[f64; 2]> = [5, 10, 15, 20].into_iter().map(error).collect::<Result<_>>()?;
    let small = errors[1][1];
    let large = errors[3][1];
    let figure = Figure::chart(
        "Error against size",
        Axis::new("neurons along each side", 4.0..=21.0),
        Axis::log("MSE (degrees²)", 0.3..=30.0),
    )
    .with_all(series(errors, Ink::Network, "median of five seeds"))
    .with(Mark::dots([[10.0, 3.04], [20.0, 1.34]], Ink::Exact).weight(1.5).labelled("the paper's robot"));
    Ok(Finding {
        figures: vec![figure],
        measured: format!("The MSE is {small:.2} at 10 × 10 and {large:.2} at 20 × 20."),
        reproduced: small <= 3.04 && large <= 1.34 && large < small,
        reason: "The paper gives no geometry for its robot, so its errors are only a guide. This runs its final neighbourhood of 0.5. The lab's default of 0.4 does better.",
    })
}
