//! What a fit is to achieve, and how a run is measured against that.

use std::ops::Range;

use nalgebra::DVector;

use crate::import::course::{Course, count_turns};
use crate::import::samples::CourseOrigin;
use crate::scene::{LATEST_TIME, Track};
use crate::{Error, Result, Run, Scene, Task};

/// The most samples of a time course that are compared. Of more, every k-th is.
const MOST_SAMPLES: usize = 2000;

/// A run may lack so large a share of a time course, as it does before a bump has formed.
const MOST_UNDEFINED: f64 = 0.1;

/// Each aim has the name of one of the lab's columns.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Aim {
    Target(String, f64),
    Least(String),
    Greatest(String),
    Match(String, CourseOrigin),
}

impl Aim {
    pub fn column(&self) -> &str {
        let (Self::Target(column, _) | Self::Least(column) | Self::Greatest(column) | Self::Match(column, _)) =
            self;
        column
    }

    /// The factor with which the readout itself adds to the loss. It is zero where a distance counts.
    fn sign(&self) -> f64 {
        match self {
            Self::Least(_) => 1.0,
            Self::Greatest(_) => -1.0,
            Self::Target(..) | Self::Match(..) => 0.0,
        }
    }
}

/// An aim with its place among the outputs, which are all the numbers that are taken from a run.
pub struct Part {
    pub aim: Aim,
    pub rows: Range<usize>,
    /// The model times of a time course's samples, in seconds.
    pub seconds: Vec<f64>,
    is_angle: bool,
}

pub struct Aims {
    pub parts: Vec<Part>,
    /// The value that is asked of each output.
    pub wanted: DVector<f64>,
    /// The factor of each output's residual. With it a time course counts by its mean square, and a least or greatest value not at all.
    pub weights: DVector<f64>,
    /// What the user should know about the files, a sentence each.
    pub notes: Vec<String>,
}

struct Samples {
    seconds: Vec<f64>,
    values: Vec<f64>,
    notes: Vec<String>,
}

/// The times and values from an `origin` that fall into a run of the `scene`.
fn samples(scene: &Scene, origin: &CourseOrigin, unit: &str, task: &Task) -> Result<Samples> {
    let course = origin.read(unit.starts_with('°'), task)?.course;
    let delay = course.delay_among(scene.tracks().map(Track::course));
    let mut notes = Vec::from_iter(course.notes_after(delay, 0.0));
    let Course { mut seconds, mut columns, .. } = course;
    seconds.iter_mut().for_each(|time| *time += delay);
    let [values] = &mut columns[..] else {
        return Err(Error::input(format!("one column can be matched, but {} are named", columns.len())));
    };
    if unit == "°" {
        count_turns(values);
    }
    let end = scene.time.unwrap_or(LATEST_TIME);
    let inside = seconds.partition_point(|time| *time < 0.0)..seconds.partition_point(|time| *time <= end);
    if inside.len() < 2 {
        return Err(Error::input(format!("fewer than two samples are from 0 to {end} s")));
    }
    let stride = inside.len().div_ceil(MOST_SAMPLES);
    notes.extend(
        (stride > 1).then(|| format!("One in {stride} of its {} samples is compared.", inside.len())),
    );
    let kept = |numbers: &[f64]| Vec::from_iter(numbers[inside.clone()].iter().copied().step_by(stride));
    Ok(Samples { seconds: kept(&seconds), values: kept(values), notes })
}

impl Aims {
    pub fn read(scene: &Scene, aims: &[Aim], task: &Task) -> Result<Self> {
        let (mut parts, mut wanted, mut weights, mut notes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for aim in aims {
            let (column, first) = (aim.column(), wanted.len());
            let unit = &scene.lab.readout_of(column)?.unit;
            let mut seconds = Vec::new();
            match aim {
                Aim::Target(_, value) if value.abs() < 1e100 => wanted.push(*value),
                Aim::Target(_, value) => {
                    return Err(Error::input(format!("the target of {column} cannot be {value:e}")));
                }
                Aim::Least(_) | Aim::Greatest(_) => wanted.push(0.0),
                Aim::Match(_, origin) => {
                    let course = samples(scene, origin, unit, task)
                        .map_err(|error| error.at(format!("the course of {column}")))?;
                    notes.extend(course.notes.iter().map(|note| format!("The course of {column}: {note}")));
                    wanted.extend(course.values);
                    seconds = course.seconds;
                }
            }
            let rows = first..wanted.len();
            weights
                .resize(rows.end, if aim.sign() == 0.0 { (rows.len() as f64).sqrt().recip() } else { 0.0 });
            parts.push(Part { aim: aim.clone(), rows, seconds, is_angle: unit == "°" });
        }
        Ok(Self { parts, wanted: wanted.into(), weights: weights.into(), notes })
    }

    /// Whether the loss is a sum of squares.
    pub fn are_squares(&self) -> bool {
        self.parts.iter().all(|part| part.aim.sign() == 0.0)
    }

    pub fn are_targets(&self) -> bool {
        self.parts.iter().all(|part| matches!(part.aim, Aim::Target(..)))
    }

    /// Plays a `run`, and gives its outputs. A time course may have some that are NaN.
    pub fn outputs(&self, mut run: Run) -> Result<DVector<f64>> {
        // A sample between two steps takes its share of each.
        let mut shares = Vec::new();
        for part in &self.parts {
            for (row, time) in part.rows.clone().zip(&part.seconds) {
                let steps = (time / run.lab().dt * 1e6).round() / 1e6;
                let both = [(steps as u64, 1.0 - steps.fract()), (steps as u64 + 1, steps.fract())];
                shares.extend(
                    both.into_iter()
                        .filter(|(_, share)| *share > 0.0)
                        .map(|(step, share)| (step, share, row, part)),
                );
            }
        }
        shares.sort_by_key(|(step, ..)| *step);
        let mut outputs = DVector::zeros(self.wanted.len());
        let finals = || self.parts.iter().filter(|part| part.seconds.is_empty());
        // The run's own end may come before the last sample.
        if finals().next().is_some() {
            let mut ended = run.clone();
            ended.settle()?;
            check_running(&ended)?;
            finals().try_for_each(|part| {
                ended.number_in(part.aim.column()).map(|value| outputs[part.rows.start] = value)
            })?;
        }
        // For each row, the value at the first of its steps. An angle at the second is brought next to it.
        let mut before = vec![f64::NAN; outputs.len()];
        for (step, share, row, part) in shares {
            run.advance_steps(step - run.state.step)?;
            let mut pair = [before[row], run.number_in(part.aim.column())?];
            if part.is_angle {
                count_turns(&mut pair);
            }
            before[row] = pair[1];
            outputs[row] += share * pair[1];
        }
        check_running(&run)?;
        self.parts
            .iter()
            .try_for_each(|part| self.tidy(part, &mut outputs.as_mut_slice()[part.rows.clone()]))?;
        Ok(outputs)
    }

    /// Refuses `values` of which too many are undefined, and gives a course of angles the measured one's count of turns.
    fn tidy(&self, part: &Part, values: &mut [f64]) -> Result<()> {
        let undefined = values.iter().filter(|value| !value.is_finite()).count();
        let first = values.iter().position(|value| value.is_finite());
        let first = first.filter(|_| undefined as f64 <= MOST_UNDEFINED * values.len() as f64);
        let first =
            first.ok_or_else(|| Error::input(format!("the readout {} is undefined", part.aim.column())))?;
        if part.is_angle && !part.seconds.is_empty() {
            count_turns(values);
            let turns = ((self.wanted[part.rows.start + first] - values[first]) / 360.0).round();
            values.iter_mut().for_each(|value| *value += 360.0 * turns);
        }
        Ok(())
    }

    /// A `difference` of outputs as it counts in the loss. One that is undefined does not.
    pub fn weighted(&self, difference: &DVector<f64>) -> DVector<f64> {
        difference
            .zip_map(&self.weights, |value, weight| if value.is_finite() { weight * value } else { 0.0 })
    }

    pub fn residuals(&self, outputs: &DVector<f64>) -> DVector<f64> {
        self.weighted(&(outputs - &self.wanted))
    }

    pub fn loss(&self, outputs: &DVector<f64>) -> f64 {
        let extremes = self.parts.iter().filter(|part| part.aim.sign() != 0.0);
        let own: f64 = extremes.map(|part| part.aim.sign() * outputs[part.rows.start]).sum();
        self.residuals(outputs).norm_squared() + own
    }
}

fn check_running(run: &Run) -> Result<()> {
    match run.simulation().has_failed() {
        true => Err(Error::input(run.warnings().join(" ").trim_end_matches('.'))),
        false => Ok(()),
    }
}
