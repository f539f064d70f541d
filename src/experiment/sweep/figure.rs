//! A sweep over one or two parameters as a curve with error bars, or as a heat map.

use super::{Dimension, Outcome, Sweep};
use crate::figure::{
    Anchor, Axis, Figure, Image, Ink, Mark, Point, Scale, Symbol, Ticks, plain, round_up, short_number,
};
use crate::value::Changes;
use crate::{Error, Result};

/// The values of one readout at one point of the grid.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value;
        self.squares += value * value;
    }

    fn mean(self) -> f64 {
        self.sum / self.count
    }

    fn standard_error(self) -> f64 {
        let Self { count, sum, squares } = self;
        if count < 2.0 {
            0.0
        } else {
            ((squares - sum * sum / count).max(0.0) / (count - 1.0) / count).sqrt()
        }
    }
}

/// The outcomes so far, for every readout, so that the one on show can change afterwards.
pub struct Tally {
    pub sweep: Sweep,
    /// The moments over the seeds: for each point of the grid, an entry for each of the lab's columns.
    points: Vec<Vec<Moments>>,
    /// For each point of the grid, whether any of its runs has warned.
    warned: Vec<bool>,
    pub last_warning: Option<String>,
    /// The number of runs that have ended, with or without a result.
    pub ended: usize,
    pub failures: usize,
    pub last_error: Option<String>,
}

impl Dimension {
    /// Where value `index` lies on the axis of a curve.
    fn place(&self, index: usize) -> f64 {
        self.values[index].as_number().unwrap_or(index as f64)
    }

    fn label(&self) -> String {
        if self.param.unit.is_empty() {
            self.param.caption()
        } else {
            format!("{} ({})", self.param.caption(), self.param.unit)
        }
    }

    /// An axis with the values at 0, 1, 2, …, of which at most eight are named.
    fn cell_axis(&self) -> Axis {
        let name = |value: &crate::Value| match value {
            crate::Value::Number(number) => short_number(*number),
            _ => value.to_string().replace('"', ""),
        };
        let named = Axis::categories(self.label(), self.values.iter().map(name));
        let single = |value: &crate::Value| match value {
            crate::Value::List(_) => name(value).into(),
            _ => value.clone(),
        };
        let mut axis = Axis { categories: self.values.iter().map(single).collect(), ..named };
        if let Ticks::Named(names) = &mut axis.ticks {
            *names = names.iter().step_by(self.values.len().div_ceil(8)).cloned().collect();
        }
        axis
    }

    fn axis(&self) -> Axis {
        let first = self.place(0);
        let last = self.place(self.values.len() - 1);
        let low = first.min(last);
        let high = first.max(last);
        match (self.values[0].as_number(), self.logarithmic) {
            (None, _) => self.cell_axis(),
            (_, true) => {
                Axis::log(self.label(), low * (low / high).powf(0.04)..=high * (high / low).powf(0.04))
            }
            (_, false) => Axis::new(self.label(), low - 0.04 * (high - low)..=high + 0.04 * (high - low)),
        }
    }
}

impl Tally {
    pub fn new(sweep: Sweep) -> Self {
        let points = vec![
            vec![Moments::default(); sweep.scene.lab.columns().count()];
            sweep.run_count() / sweep.seeds
        ];
        Self {
            sweep,
            warned: vec![false; points.len()],
            points,
            last_warning: None,
            ended: 0,
            failures: 0,
            last_error: None,
        }
    }

    pub fn add(&mut self, run: usize, outcome: Outcome) {
        self.ended += 1;
        match outcome {
            Err(error) => {
                self.failures += 1;
                self.last_error = Some(error.to_string());
            }
            Ok(mut measurement) => {
                self.warned[run / self.sweep.seeds] |= !measurement.warnings.is_empty();
                self.last_warning = measurement.warnings.pop().or(self.last_warning.take());
                let point = &mut self.points[run / self.sweep.seeds];
                for (moments, cell) in point.iter_mut().zip(measurement.cells) {
                    if let Some(value) = cell.as_number() {
                        moments.add(value);
                    }
                }
            }
        }
    }

    /// Whether any run has given a number in this one of the lab's columns.
    pub fn has_values(&self, column: &str) -> bool {
        let index = self.sweep.scene.lab.columns().position(|known| known == column);
        index.is_some_and(|index| self.points.iter().any(|point| point[index].count > 0.0))
    }

    /// Says of how many seeds the points of the column with this `index` are. Those without any do not count.
    fn seeds_in_words(&self, index: usize) -> String {
        let counts =
            || self.points.iter().map(|point| point[index].count as usize).filter(|count| *count > 0);
        match [counts().min(), counts().max()].map(|count| count.unwrap_or(self.sweep.seeds)) {
            [1, 1] => "one seed".to_owned(),
            [least, most] if least == most => format!("mean of {most} seeds"),
            [least, most] => format!("mean of {least} to {most} seeds"),
        }
    }

    /// Marks the points that have warned, and gives the number of seeds at those that lack some. `place` gives a point's place.
    fn remarks(&self, index: usize, place: impl Fn(usize) -> [f64; 2]) -> Vec<Mark> {
        /// More numbers than these would cover each other.
        const MOST_NUMBERS: usize = 12;
        let count = |point: usize| self.points[point][index].count as usize;
        let measured = || (0..self.points.len()).filter(|point| count(*point) > 0);
        let warned = Vec::from_iter(measured().filter(|point| self.warned[*point]).map(&place));
        let ring = (!warned.is_empty())
            .then(|| Mark::symbols(warned, Symbol::Ring, Ink::Warning).weight(2.6).labelled("warned"));
        let most = measured().map(count).max().unwrap_or(0);
        let short = Vec::from_iter(measured().filter(|point| count(*point) < most));
        let numbers: Vec<Mark> = match short.len() {
            ..=MOST_NUMBERS => short
                .iter()
                .map(|point| {
                    Mark::text(
                        place(*point),
                        format!("{} of {most}", count(*point)),
                        Anchor::Above,
                        Ink::Warning,
                    )
                })
                .collect(),
            _ => vec![
                Mark::symbols(short.into_iter().map(&place), Symbol::Plus, Ink::Warning)
                    .labelled("fewer seeds"),
            ],
        };
        ring.into_iter().chain(numbers).collect()
    }

    /// The figure for one of the lab's columns.
    pub fn figure(&self, column: &str) -> Result<Figure> {
        let lab = &self.sweep.scene.lab;
        let readout = lab.readout_of(column)?;
        let index = lab.columns().position(|known| known == column).unwrap_or_default();
        let (factor, unit) = readout.shown_unit();
        let name = readout.words_for(column);
        let quantity = if unit.is_empty() { name.clone() } else { format!("{name} ({unit})") };
        let bars: Vec<[f64; 2]> = self
            .points
            .iter()
            .map(|point| [factor * point[index].mean(), factor * point[index].standard_error()])
            .collect();
        let (low, high) = bars.iter().fold((0.0, 0.0), |(low, high), [mean, error]| {
            ((mean - error).min(low), (mean + error).max(high))
        });
        let margin = 0.05 * round_up(high - low);
        let seeds = self.seeds_in_words(index);
        let title = format!(
            "{name} over {}",
            self.sweep
                .dimensions
                .iter()
                .map(|dimension| plain(&dimension.param.label))
                .collect::<Vec<_>>()
                .join(" and ")
        );
        Ok(match self.sweep.dimensions.as_slice() {
            [x] => {
                let means = || bars.iter().enumerate().map(|(point, [mean, _])| [x.place(point), *mean]);
                let ends = |(point, [mean, error]): (usize, &[f64; 2])| {
                    [[x.place(point), mean - error], [x.place(point), mean + error]]
                };
                Figure::chart(title, x.axis(), Axis::new(quantity, low - margin..=high + margin))
                    .with(Mark::line(means(), Ink::Network))
                    .with(Mark::dots(means(), Ink::Network).weight(1.4).labelled(seeds))
                    .with_all((self.sweep.seeds > 1).then(|| {
                        Mark::segments(bars.iter().enumerate().map(ends), Ink::Neutral)
                            .labelled("± standard error")
                    }))
                    .with_all(self.remarks(index, |point| [x.place(point), bars[point][0]]))
            }
            [x, y] => {
                let columns = x.values.len();
                let rows = y.values.len();
                let image = Image {
                    columns,
                    values: (0..rows * columns)
                        .map(|cell| bars[cell % columns * rows + cell / columns][0] as f32)
                        .collect(),
                    x: -0.5..=columns as f64 - 0.5,
                    y: -0.5..=rows as f64 - 0.5,
                    scale: Scale::Sequential { min: low, max: high.max(low + 1e-12) },
                    quantity,
                    neurons: None,
                };
                Figure::chart(format!("{title}, {seeds}"), x.cell_axis(), y.cell_axis())
                    .with(Mark::image(image))
                    .with_all(
                        self.remarks(index, |point| [point / rows, point % rows].map(|cell| cell as f64)),
                    )
            }
            others => {
                return Err(Error::input(format!(
                    "a sweep is plotted over one or two parameters, not {}",
                    others.len()
                )));
            }
        })
    }

    /// The parameters of the point of the grid nearest to a place in the figure.
    pub fn changes_near(&self, place: Point) -> Changes {
        let is_curve = self.sweep.dimensions.len() == 1;
        let nearest = |(dimension, place): (&Dimension, &f64)| {
            let distance = |index: &usize| {
                (if is_curve { dimension.place(*index) } else { *index as f64 } - place).abs()
            };
            let index =
                (0..dimension.values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            (dimension.param.name.to_owned(), dimension.values[index].clone())
        };
        self.sweep.dimensions.iter().zip(place.iter()).map(nearest).collect()
    }
}
