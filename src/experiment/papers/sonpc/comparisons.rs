//! SONPC beside its alternatives (Figs. 9 to 11), and at two sizes.

use super::trained::{BANDS, TrainedRuns, profiles, ratio};
use crate::experiment::papers::{Check, Measure, Outcome, Variant, series};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::value::{Changes, changes};
use crate::{Result, Task};

pub fn widths(variant: Variant, task: &Task) -> Result<Outcome> {
    let fixed = |place: u64, width: f64| {
        let (used, seeds) = if variant == Variant::Control { (0.045, place) } else { (width, 0) };
        let mut settings = changes!["code" => "fixed", "width" => used];
        if variant == Variant::Alternative {
            settings.extend(changes!["shoulder" => [20.0, 40.0], "elbow" => [60.0, 90.0]]);
        }
        TrainedRuns::on_seeds(seeds, format!("σ = {width}"), settings, task)
    };
    let trained = [fixed(0, 0.03)?, fixed(1, 0.045)?, fixed(2, 0.055)?];
    let centres = trained.each_ref().map(TrainedRuns::centre);
    let borders = trained.each_ref().map(TrainedRuns::border);
    let listed = |errors: &[Measure; 3]| errors.each_ref().map(Measure::summary).join(", ");
    Ok(Outcome {
        figures: vec![profiles(&trained.each_ref())],
        measured: format!(
            "For the three widths the MSE is {} in the centre, and {} at the border.",
            listed(&centres),
            listed(&borders)
        ),
        checks: vec![
            Check::new(
                "The error in the centre falls",
                centres.array_windows().all(|[narrow, wide]| wide.is_clearly_below(narrow)),
            ),
            Check::new(
                "The error at the border rises",
                borders.array_windows().all(|[narrow, wide]| narrow.is_clearly_below(wide)),
            ),
        ],
        measures: [centres, borders].concat(),
        reason: "The best width depends on the robot, as the other reading shows. This is no evidence against the paper."
            .to_owned(),
    })
}

pub fn against_fixed(variant: Variant, task: &Task) -> Result<Outcome> {
    let sonpc = |label: &str, reflection: bool| {
        let mut settings = changes!["reflection" => reflection];
        if variant == Variant::Control {
            settings.extend(changes!["initial_rate" => 0.0, "final_rate" => 0.0]);
        }
        TrainedRuns::of(label, settings, task)
    };
    let fixed = TrainedRuns::of("fixed code", changes!["code" => "fixed"], task)?;
    let with = sonpc("with reflection", true)?;
    let without = sonpc("without reflection", false)?;
    let bands_won = (0..BANDS).filter(|band| with.band(*band).is_clearly_below(&fixed.band(*band))).count();
    let all = [&fixed, &with, &without];
    let centres = all.map(TrainedRuns::centre);
    let borders = all.map(TrainedRuns::border);
    Ok(Outcome {
        figures: vec![profiles(&all)],
        measured: format!(
            "Reflection wins in {bands_won} of {BANDS} bands. Without it the MSE is {} in the centre and {} at the \
             border, against the fixed code's {} and {}.",
            centres[2].summary(),
            borders[2].summary(),
            centres[0].summary(),
            borders[0].summary()
        ),
        checks: vec![
            Check::new("With reflection it is better in every band", bands_won == BANDS),
            Check::new("Without, it is better in the centre", centres[2].is_clearly_below(&centres[0])),
            Check::new("Without, it is worse at the border", borders[0].is_clearly_below(&borders[2])),
        ],
        measures: [centres, borders].concat(),
        reason: String::new(),
    })
}

/// The changes that give the robot the `variant`'s camera.
fn camera(variant: Variant) -> Changes {
    if variant == Variant::Alternative {
        changes!["camera" => [0.2, 0.3], "camera_height" => 0.2]
    } else {
        Vec::new()
    }
}

pub fn shared_variance(variant: Variant, task: &Task) -> Result<Outcome> {
    let train = |label: &str, has_own: bool, reflection: bool| {
        let is_stand_in = has_own && variant == Variant::Control;
        let code = if has_own && !is_stand_in { "sonpc" } else { "homoscedastic" };
        let settings = [changes!["reflection" => reflection, "code" => code], camera(variant)].concat();
        TrainedRuns::on_seeds(is_stand_in.into(), label, settings, task)
    };
    let own = train("own covariances", true, false)?;
    let shared = train("shared variance", false, false)?;
    let reflected = train("own covariances with reflection", true, true)?.overall();
    let shared_reflected = train("shared variance with reflection", false, true)?.overall();
    let bands_won = (0..BANDS).filter(|band| own.band(*band).is_clearly_below(&shared.band(*band))).count();
    let both = [&own, &shared];
    let overall = both.map(TrainedRuns::overall);
    let centres = both.map(TrainedRuns::centre);
    let borders = both.map(TrainedRuns::border);
    Ok(Outcome {
        figures: vec![profiles(&both)],
        measured: format!(
            "The MSE is {} with a covariance for each neuron, and {} with a shared variance.",
            overall[0].summary(),
            overall[1].summary()
        ),
        checks: vec![
            Check::new("Own covariances are better in the centre", centres[0].is_clearly_below(&centres[1])),
            Check::new(
                "They lower the whole MSE by a quarter",
                overall[0].mean() <= 0.75 * overall[1].mean(),
            ),
        ],
        reason: format!(
            "Own covariances win in {bands_won} of {BANDS} bands, but the border decides the whole: there the MSE \
             is {} against {}. When reflection takes the border effect away, they win overall, by {} against {}. The \
             balance depends on the robot, as the other reading shows, so this is weak evidence against the paper.",
            borders[0].summary(),
            borders[1].summary(),
            reflected.summary(),
            shared_reflected.summary()
        ),
        measures: [overall, centres, borders, [reflected, shared_reflected]].concat(),
    })
}

pub fn sizes(variant: Variant, task: &Task) -> Result<Outcome> {
    const PRINTED: [[f64; 2]; 2] = [[10.0, 3.04], [20.0, 1.34]];
    let error = |side: usize| {
        let used = if variant == Variant::Control { 10 } else { side };
        let settings = [changes!["grid" => [used, used]], camera(variant)].concat();
        Ok(TrainedRuns::on_seeds((used != side).into(), format!("{side} × {side}"), settings, task)?
            .overall())
    };
    let errors: [Result<Measure>; 2] = [10, 20].map(error);
    let [small, large] = errors;
    let [small, large] = [small?, large?];
    let fall = ratio("the first over the second", &small, &large);
    let across = Axis::new("neurons along each side", 8.0..=22.0);
    let figure = Figure::chart("Error against size", across, Axis::log("MSE (deg²)", 1.0..=5.0))
        .with_all(series([[10.0, small.mean()], [20.0, large.mean()]], Ink::Network, "our robot"))
        .with(Mark::line(PRINTED, Ink::Exact).labelled("the paper's robot"));
    let printed_fall = PRINTED[0][1] / PRINTED[1][1];
    Ok(Outcome {
        figures: vec![figure],
        measured: format!(
            "The MSE goes from {} to {}, a ratio of {}.",
            small.summary(),
            large.summary(),
            fall.summary()
        ),
        checks: vec![
            Check::new("The error falls with size", large.is_clearly_below(&small)),
            Check::new(
                "It falls by about the paper's ratio",
                (fall.mean() / printed_fall - 1.0).abs() < 0.25,
            ),
        ],
        measures: vec![small, large, fall],
        reason: String::new(),
    })
}
