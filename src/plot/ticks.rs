//! Where an axis has its ticks. egui_plot fades labels that crowd, so the spacing is chosen here.

use crate::figure::{Axis, Ticks, round_up};

pub type Tick = (f64, String);

/// An axis's range in the units that it is drawn in, made finite and not empty.
pub fn drawn_range(axis: &Axis) -> [f64; 2] {
    let (min, max) = match axis.ticks {
        Ticks::Logarithmic => (axis.min.log10(), axis.max.log10()),
        _ => (axis.min, axis.max),
    };
    if !(max - min).is_finite() {
        return [0.0, 1.0];
    }
    let least = 1e-9 * min.abs().max(1e-21);
    if max - min > least {
        [min, max]
    } else {
        [min - 0.5 * min.abs().max(1.0), min + 0.5 * min.abs().max(1.0)]
    }
}

/// Ticks from `min` to `max`, in drawn units, with at most `intervals` gaps between them.
pub fn ticks(kind: &Ticks, [min, max]: [f64; 2], intervals: f32) -> Vec<Tick> {
    let intervals = f64::from(intervals).clamp(2.0, 10.0);
    let least_step = (max - min) / intervals;
    match kind {
        Ticks::Named(names) => names.iter().filter(|(at, _)| (min..=max).contains(at)).cloned().collect(),
        Ticks::Degrees if max - min >= 60.0 => {
            let step = [15.0, 30.0, 45.0, 90.0, 180.0].into_iter().find(|step| *step >= least_step);
            linear([min, max], step.unwrap_or(360.0 * round_up(least_step / 360.0)))
        }
        Ticks::Logarithmic if max - min >= 0.5 => {
            let digits: &[f64] = match least_step {
                ..0.3 => &[1.0, 2.0, 5.0],
                ..0.47 => &[1.0, 3.0],
                _ => &[1.0],
            };
            let decades = multiples([min.floor(), max], least_step.ceil());
            let values =
                decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10_f64.powf(decade)));
            let label = |value: f64| (value.log10(), number(value, value));
            values.map(label).filter(|(at, _)| (min - 1e-9..=max + 1e-9).contains(at)).collect()
        }
        Ticks::Logarithmic => {
            let plain = ticks(&Ticks::Linear, [min, max].map(|end| 10_f64.powf(end)), 0.6 * intervals as f32);
            plain.into_iter().map(|(at, label)| (at.log10(), label)).collect()
        }
        Ticks::Linear | Ticks::Degrees => {
            let ticks = linear([min, max], round_up(least_step));
            // One tick gives no scale.
            if ticks.len() >= 2 { ticks } else { linear([min, max], round_up(least_step / 2.5)) }
        }
    }
}

fn multiples([min, max]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let first = (min / step - 1e-6).ceil() as i64;
    let last = (max / step + 1e-6).floor() as i64;
    (first..=last).take(100).map(move |index| index as f64 * step)
}

fn linear(range: [f64; 2], step: f64) -> Vec<Tick> {
    multiples(range, step).map(|at| (at, number(at, step))).collect()
}

/// `value`, with the digits that tell it from its neighbours at a distance of `step`.
fn number(value: f64, step: f64) -> String {
    let decade = (step.log10() + 1e-9).floor();
    let text = if value == 0.0 {
        "0".to_owned()
    } else if (-4.0..6.0).contains(&decade) {
        format!("{value:.*}", (-decade).max(0.0) as usize)
    } else {
        format!("{value:.*e}", ((value.abs().log10() + 1e-9).floor() - decade).max(0.0) as usize)
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(kind: Ticks, range: [f64; 2], intervals: f32) -> String {
        ticks(&kind, range, intervals).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_fall_on_round_numbers() {
        assert_eq!(labels(Ticks::Linear, [-0.3, 0.6], 5.0), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(labels(Ticks::Degrees, [-180.0, 180.0], 5.0), "−180 −90 0 90 180");
        assert_eq!(labels(Ticks::Logarithmic, [-3.0, 1.0], 5.0), "0.001 0.01 0.1 1 10");
        assert_eq!(labels(Ticks::Linear, [0.0, 2e-6], 2.0), "0 1e−6 2e−6");
    }

    #[test]
    fn a_degenerate_axis_still_has_a_range() {
        for axis in [Axis::new("", 3.0..=3.0), Axis::new("", 0.0..=f64::NAN), Axis::log("", 0.0..=1.0)] {
            let [min, max] = drawn_range(&axis);
            assert!(min < max && (max - min).is_finite());
        }
    }
}
