//! What the lateral weights do: filter a population again and again, and complete a matrix of activities.

use super::{LinearMapLab, rate_chart, rate_dots};
use crate::figure::{Axis, Figure, Image, Ink, Mark, Scale, decades, round_up};
use crate::models::linear_map::Completion;

fn passes_text(count: usize) -> String {
    if count == 1 { "one pass".to_owned() } else { format!("{count} passes") }
}

pub fn filter(lab: &LinearMapLab) -> Figure {
    let code = lab.network.input();
    let passes = lab.settings.lateral.passes;
    let before = lab.response().input_rates;
    let after = lab.filter().passes(before.clone()).nth(passes).unwrap_or_default();
    let dots = |rates: &[f64], ink| rate_dots(code, rates, 0, &lab.settings.x, ink);
    rate_chart("The lateral filter W", code)
        .with(dots(&before, Ink::Input).labelled("input"))
        .with(dots(&after, Ink::Network).labelled(format!("after {}", passes_text(passes))))
}

/// The vector's length and the largest swing of a rate, pass by pass.
pub fn stability(lab: &LinearMapLab) -> Figure {
    let filter = lab.filter();
    let code = filter.code();
    let passes = lab.settings.lateral.passes;
    let mut lengths = Vec::new();
    let mut swings = Vec::new();
    for (pass, rates) in filter.passes(lab.response().input_rates).take(passes + 1).enumerate() {
        let swing = rates.iter().zip(code.baselines()).map(|(rate, baseline)| rate - baseline);
        lengths.push([pass as f64, code.decode(&rates).norm()]);
        swings.push([pass as f64, swing.fold(0.0, f64::max)]);
    }
    let sizes = || lengths.iter().chain(&swings).map(|[_, size]| *size);
    let range = decades(sizes().fold(0.5, f64::min).max(1e-3), sizes().fold(2.0, f64::max));
    Figure::chart("Pass after pass", Axis::new("passes", 0.0..=passes as f64), Axis::log("size", range))
        .with(Mark::line(swings, Ink::Neutral).labelled("highest rate above baseline"))
        .with(Mark::line(lengths, Ink::Network).weight(1.3).labelled("length of the vector"))
}

pub fn given(lab: &LinearMapLab) -> Figure {
    activities("A few activities are given", &lab.completion(0))
}

pub fn completed(lab: &LinearMapLab) -> Figure {
    let passes = lab.settings.lateral.passes;
    activities(&format!("Completed by {}", passes_text(passes)), &lab.completion(passes))
}

fn activities(title: &str, completion: &Completion) -> Figure {
    let span = 0.0..=Completion::SIDE as f64;
    let image = Image {
        columns: Completion::SIDE,
        values: completion.activities().transpose().iter().map(|activity| *activity as f32).collect(),
        x: span.clone(),
        y: span.clone(),
        scale: Scale::Diverging { limit: round_up(0.9 * completion.exact().amax()) },
        quantity: "activity".to_owned(),
        neurons: None,
    };
    let figure =
        Figure::chart(title, Axis::new("input attribute", span.clone()), Axis::new("output attribute", span));
    let note =
        |error: f64| format!("{:.1}% away from F^{{T}} M E. No lesion reaches this layer.", 100.0 * error);
    let error = completion.error().map(note);
    Figure { note: error, ..figure.with(Mark::image(image)) }
}
