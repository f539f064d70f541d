//! The result of a fit.

use crate::figure::{Axis, Figure, Ink, Mark, short_number};
use crate::labs::Readout;
use crate::statistics::{deviation, mean};
use crate::value::changes;
use crate::{Sheet, Value};

/// What a [`Fit`](super::Fit) has found.
#[derive(Clone, Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Fitted {
    /// The free parameters with their fitted values.
    pub params: Vec<(String, Value)>,
    /// Every readout at the end of a run with those values and the scene's own seed. If every aim is a course, it ends with them.
    pub readouts: Vec<(String, Value)>,
    /// The squared distances from the targets, plus the mean square of each course's residuals, plus what is to be least, minus
    /// what is to be greatest.
    pub loss: f64,
    /// The number of runs that it took.
    pub runs: usize,
    /// Whether the search came to an end, with its targets met and its courses followed.
    pub converged: bool,
    /// What to know before trusting the values, a sentence each.
    pub warnings: Vec<String>,
    /// The 95% interval of each parameter that has one.
    pub intervals: Vec<(String, [f64; 2])>,
    pub(crate) has_used_slopes: bool,
    pub(crate) courses: Vec<MatchedCourse>,
    pub(crate) fresh: Option<FreshCheck>,
}

#[derive(Clone, Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct MatchedCourse {
    pub readout: String,
    /// The time in seconds, the measured value and the model's.
    pub samples: Vec<[f64; 3]>,
}

/// How a noisy model's fit does on seeds that it has not seen.
#[derive(Clone, Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct FreshCheck {
    /// The numbers of seeds that were fitted, and of fresh ones.
    pub seeds: [usize; 2],
    pub loss: f64,
    /// The mean and its standard error, for each aim at the run's end.
    pub readouts: Vec<(String, [f64; 2])>,
}

impl MatchedCourse {
    /// The root mean square of the residuals.
    pub fn rms(&self) -> f64 {
        mean(self.samples.iter().map(|[_, measured, fitted]| (measured - fitted).powi(2)))
            .unwrap_or(f64::NAN)
            .sqrt()
    }

    /// The share of the measured variance that the model explains, if there is any variance.
    pub fn explained(&self) -> Option<f64> {
        let spread = deviation(&Vec::from_iter(self.samples.iter().map(|[_, measured, _]| *measured)))?;
        (spread > 1e-12).then(|| 1.0 - (self.rms() / spread).powi(2))
    }

    /// Charts of both courses and of the residuals, for the `readout` that was matched.
    pub fn figures(&self, readout: &Readout) -> [Figure; 2] {
        let (factor, unit) = readout.shown_unit();
        let points = |pick: fn(f64, f64) -> f64| {
            Vec::from_iter(
                self.samples
                    .iter()
                    .map(|[time, measured, fitted]| [*time, factor * pick(*measured, *fitted)]),
            )
        };
        let [measured, fitted, residuals] = [
            points(|measured, _| measured),
            points(|_, fitted| fitted),
            points(|measured, fitted| measured - fitted),
        ];
        let chart = |title: String, points: &[[f64; 2]]| {
            let ends = |axis: usize| {
                points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| {
                    [low.min(point[axis]), high.max(point[axis])]
                })
            };
            let ([start, end], [low, high]) = (ends(0), ends(1));
            let margin = (0.08 * (high - low)).max(1e-9);
            let quantity = if unit.is_empty() { "value".to_owned() } else { format!("value ({unit})") };
            Figure::chart(
                title,
                Axis::new("time (s)", start..=end),
                Axis::new(quantity, low - margin..=high + margin),
            )
        };
        [
            chart(readout.words_for(&self.readout), &[&measured[..], &fitted].concat())
                .with(Mark::dots(measured, Ink::Neutral).weight(0.6).labelled("measured"))
                .with(Mark::line(fitted, Ink::Network).labelled("fitted")),
            chart("Measured less fitted".to_owned(), &residuals)
                .with(Mark::dots(residuals, Ink::Neutral).weight(0.6)),
        ]
    }
}

impl Fitted {
    /// A row for each sample of each matched course. A residual is the measured value less the fitted one.
    pub fn residuals(&self) -> Sheet {
        let mut sheet = Sheet::new(["readout", "time", "measured", "fitted", "residual"]);
        for MatchedCourse { readout, samples } in &self.courses {
            for [time, measured, fitted] in samples {
                let numbers = [*time, *measured, *fitted, measured - fitted].map(Value::from);
                sheet.push([readout.as_str().into()].into_iter().chain(numbers).collect());
            }
        }
        sheet
    }

    /// Everything but the residuals, in the form of `popscope fit --json`.
    pub fn summary(&self) -> Value {
        let course = |course: &MatchedCourse| {
            let parts = changes!["samples" => course.samples.len(), "rms" => course.rms(), "explained" => course.explained()];
            (course.readout.clone(), Value::Record(parts))
        };
        let fresh = |FreshCheck { seeds: [_, seeds], loss, readouts }: &FreshCheck| {
            let readouts = readouts.iter().map(|(name, [mean, error])| {
                (name.clone(), Value::Record(changes!["mean" => *mean, "standard_error" => *error]))
            });
            Value::Record(
                changes!["seeds" => *seeds, "loss" => *loss, "readouts" => Value::Record(readouts.collect())],
            )
        };
        let intervals = self.intervals.iter().map(|(name, ends)| (name.clone(), Value::from(*ends)));
        Value::Record(changes![
            "params" => Value::Record(self.params.clone()),
            "readouts" => Value::Record(self.readouts.clone()),
            "loss" => self.loss,
            "runs" => self.runs,
            "converged" => self.converged,
            "warnings" => self.warnings.clone(),
            "method" => self.method(),
            "intervals" => Value::Record(intervals.collect()),
            "residuals" => Value::Record(self.courses.iter().map(course).collect()),
            "fresh" => self.fresh.as_ref().map(fresh),
        ])
    }

    pub(crate) fn method(&self) -> &'static str {
        if self.has_used_slopes { "least squares" } else { "BOBYQA" }
    }

    /// The words for the interval of the parameter of this `name`, or none. Its ends have the digits that tell them apart.
    pub(crate) fn interval_words(&self, name: &str) -> String {
        let words = |(_, [low, high]): &(String, [f64; 2])| {
            let decimals = (1.0 - (high - low).log10().floor()).clamp(0.0, 9.0) as usize;
            if high - low < 1e-8 {
                "95%: within 1e-8".to_owned()
            } else {
                format!("95%: {low:.decimals$} to {high:.decimals$}")
            }
        };
        self.intervals.iter().find(|(own, _)| own == name).map(words).unwrap_or_default()
    }

    /// How the search went, a sentence each.
    pub(crate) fn account(&self) -> Vec<String> {
        let ending = if self.converged { "Converged" } else { "Did not converge" };
        let mut sentences = vec![format!(
            "{ending} after {} runs by {}, with a loss of {}.",
            self.runs,
            self.method(),
            short_number(self.loss)
        )];
        for course in &self.courses {
            let (count, rms) = (course.samples.len(), short_number(course.rms()));
            sentences.push(format!(
                "The {count} residuals of {} have a root mean square of {rms}.",
                course.readout
            ));
        }
        if let Some(FreshCheck { seeds: [fixed, fresh], loss, readouts }) = &self.fresh {
            let words = |(name, [mean, error]): &(String, [f64; 2])| {
                format!(", and {name} is {} ± {}", short_number(*mean), short_number(*error))
            };
            let readouts: String = readouts.iter().map(words).collect();
            let fitted =
                if *fixed == 1 { "one seed".to_owned() } else { format!("the mean of {fixed} seeds") };
            sentences.push(format!(
                "The model is noisy, so {fitted} was fitted. On {fresh} fresh ones the loss is {}{readouts}.",
                short_number(*loss)
            ));
        }
        sentences
    }
}
