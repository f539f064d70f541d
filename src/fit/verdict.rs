//! What is to be said about the point at which a search has ended.

use nalgebra::{DMatrix, DVector};

use super::aim::{Aim, Part};
use super::intervals::{self, Scatter};
use super::landscape::{Landscape, mean_of, shifted};
use super::report::{Fitted, FreshCheck, MatchedCourse};
use super::search::Search;
use crate::figure::{short_number, significant};
use crate::statistics::{deviation, mean};
use crate::{Error, Result};

/// The fewest fresh seeds on which a noisy fit is checked.
const FEWEST_FRESH: usize = 8;

/// A parameter that ends within this share of its range from a bound is at that bound.
const NEAR_BOUND: f64 = 2e-3;

/// Parameters trade off if some mixture of their effects, each scaled to 1, is smaller than this.
const LEAST_MIXTURE: f64 = 0.02;

/// A target is missed from this share of its size on, or of its distance from the scene's own result.
const MISSED: f64 = 1e-4;

/// A course is not matched if less than this share of its variance is explained.
const LEAST_EXPLAINED: f64 = 0.5;

struct Judge<'a> {
    landscape: &'a Landscape<'a>,
    point: Vec<f64>,
    outputs: DVector<f64>,
    /// The outputs on each fresh seed. A model without noise has none.
    fresh: Vec<DVector<f64>>,
    warnings: Vec<String>,
}

/// Names as a sentence lists them.
fn listed(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

impl Judge<'_> {
    fn name(&self, index: usize) -> &'static str {
        self.landscape.free[index].param.name
    }

    /// Moves a parameter to this `share`, if the `outputs` there pass a test.
    fn move_if(
        &mut self,
        index: usize,
        share: f64,
        is_fine: impl Fn(&Self, &DVector<f64>) -> bool,
    ) -> Result<bool> {
        let point = shifted(&self.point, index, share);
        let outputs = self.landscape.look(std::slice::from_ref(&point))?.swap_remove(0).ok();
        let Some(outputs) = outputs.filter(|outputs| is_fine(self, outputs)) else { return Ok(false) };
        (self.point, self.outputs) = (point, outputs);
        Ok(true)
    }

    /// Whether a parameter with these `slopes` moves no output. One that moves none anywhere goes back to its own value.
    fn is_idle(&mut self, index: usize, slopes: &DVector<f64>) -> Result<bool> {
        let landscape = self.landscape;
        let is_alike = |judge: &Self, outputs: &DVector<f64>| landscape.are_alike(&judge.outputs, outputs);
        if !is_alike(self, &(&self.outputs + 0.01 * slopes)) {
            return Ok(false);
        }
        let others = landscape.look(&[0.0, 0.3, 0.7, 1.0].map(|share| shifted(&self.point, index, share)))?;
        let readouts = listed(&Vec::from_iter(landscape.aims.parts.iter().map(|part| part.aim.column())));
        let name = self.name(index);
        if others.iter().flatten().all(|outputs| is_alike(self, outputs))
            && others.iter().flatten().count() > 1
        {
            self.move_if(index, landscape.start()[index], is_alike)?;
            self.warnings.push(format!(
                "{name} has no effect on {readouts} between its bounds, so it was not fitted."
            ));
            return Ok(true);
        }
        // At a least or greatest value the slope is meant to vanish.
        let is_flat = landscape.aims.are_squares() && is_alike(self, &(&self.outputs + slopes));
        self.warnings.extend(is_flat.then(|| {
            format!(
                "{name} has no effect on {readouts} near its fitted value, so that value is not determined."
            )
        }));
        Ok(is_flat)
    }

    /// Whether a parameter has ended at a bound. Least squares only comes near one, so it is put there.
    fn is_at_bound(&mut self, index: usize) -> Result<bool> {
        let (free, share) = (&self.landscape.free[index], self.point[index]);
        let bound = share.round();
        let is_no_worse = |judge: &Self, outputs: &DVector<f64>| {
            judge.landscape.aims.loss(outputs) <= judge.landscape.aims.loss(&judge.outputs)
        };
        let is_near = (share - bound).abs() < NEAR_BOUND || free.value_at(share) == free.value_at(bound);
        if is_near {
            self.move_if(index, bound, is_no_worse)?;
            let side = if bound == 0.0 { "lower" } else { "upper" };
            self.warnings.push(format!(
                "{} ended at its {side} bound, {}. A better value may lie beyond it.",
                free.param.name,
                free.value_at(bound)
            ));
        }
        Ok(is_near)
    }

    /// Those of the `active` parameters whose weighted `slopes` can make up for each other.
    fn trading_off(&mut self, active: &[usize], slopes: &DMatrix<f64>) -> Vec<usize> {
        if active.len() < 2 || !self.landscape.aims.are_squares() {
            return Vec::new();
        }
        let unit = |index: &usize| {
            slopes.column(*index).try_normalize(0.0).unwrap_or_else(|| DVector::zeros(slopes.nrows()))
        };
        let effects = DMatrix::from_columns(&Vec::from_iter(active.iter().map(unit)));
        let mixtures = effects.tr_mul(&effects).symmetric_eigen();
        let weak =
            || (0..active.len()).filter(|mixture| mixtures.eigenvalues[*mixture] < LEAST_MIXTURE.powi(2));
        let share =
            |place: usize| weak().map(|mixture| mixtures.eigenvectors[(place, mixture)].powi(2)).sum::<f64>();
        let trading =
            Vec::from_iter((0..active.len()).filter(|place| share(*place) > 0.01).map(|place| active[place]));
        if trading.len() > 1 {
            let names = listed(&Vec::from_iter(trading.iter().map(|index| self.name(*index))));
            self.warnings.push(format!(
                "{names} trade off: other combinations fit as well, so the aim cannot tell them apart."
            ));
        }
        trading
    }

    /// Warns of a parameter whose bounds do no worse than its fitted value on the fresh seeds, as far as those can tell.
    fn check_above_noise(&mut self, index: usize) -> Result<()> {
        let (landscape, first) = (self.landscape, self.landscape.seeds());
        let mut is_clear = self.fresh.is_empty();
        for bound in [0.0, 1.0].into_iter().filter(|_| !self.fresh.is_empty()) {
            let there =
                landscape.by_seed(&shifted(&self.point, index, bound), first..first + self.fresh.len());
            landscape.task.check()?;
            is_clear |= there.ok().is_none_or(|there| {
                let rise = |(there, here)| landscape.aims.loss(there) - landscape.aims.loss(here);
                let rises = Vec::from_iter(there.iter().zip(&self.fresh).map(rise));
                mean(rises.iter().copied())
                    > deviation(&rises).map(|spread| 3.0 * spread / (rises.len() as f64).sqrt())
            });
        }
        let name = self.name(index);
        self.warnings.extend((!is_clear).then(|| {
            format!("The effect of {name} is lost in the noise: its bounds do as well on fresh seeds.")
        }));
        Ok(())
    }

    /// The standard deviation of one output between seeds.
    fn scatter_of(&self, row: usize) -> f64 {
        deviation(&Vec::from_iter(self.fresh.iter().map(|outputs| outputs[row]))).unwrap_or(0.0)
    }

    /// Whether each target is met and each course is followed, also on the fresh seeds.
    fn are_aims_reached(&mut self, courses: &[MatchedCourse]) -> Result<bool> {
        let landscape = self.landscape;
        let start = landscape.look(&[landscape.start()])?.swap_remove(0).ok();
        let known = self.warnings.len();
        for part in landscape.aims.parts.iter().filter(|part| part.seconds.is_empty()) {
            let (row, column) = (part.rows.start, part.aim.column());
            let (reached, scatter) = (self.outputs[row], self.scatter_of(row));
            let error = scatter / (landscape.seeds() as f64).sqrt();
            if let Aim::Target(_, target) = part.aim {
                let size = start
                    .iter()
                    .fold(target.abs().max(1e-3), |size, start| size.max((start[row] - target).abs()));
                if (reached - target).abs() > MISSED * size + 2.0 * error {
                    let nearest = significant(reached, 6);
                    self.warnings.push(format!("The target {column} = {target} is out of reach: the nearest that was found is {nearest}."));
                }
            }
            if let Some(fresh) = mean(self.fresh.iter().map(|outputs| outputs[row]))
                && (fresh - reached).abs() > 3.0 * error.hypot(scatter / (self.fresh.len() as f64).sqrt())
            {
                let [reached, fresh] = [reached, fresh].map(short_number);
                self.warnings.push(format!("The fit does not hold on fresh seeds: {column} is {fresh} on those, and {reached} on its own. Use more seeds."));
            }
        }
        for course in
            courses.iter().filter(|course| course.explained().is_some_and(|share| share < LEAST_EXPLAINED))
        {
            self.warnings.push(format!(
                "The course of {} is out of reach: the best fit explains less than half of its variance.",
                course.readout
            ));
        }
        Ok(self.warnings.len() == known)
    }

    fn courses(&self) -> Vec<MatchedCourse> {
        let aims = self.landscape.aims;
        let matched = aims.parts.iter().filter(|part| !part.seconds.is_empty());
        let course = |part: &Part| {
            let samples = part
                .rows
                .clone()
                .zip(&part.seconds)
                .map(|(row, time)| [*time, aims.wanted[row], self.outputs[row]]);
            MatchedCourse {
                readout: part.aim.column().to_owned(),
                samples: samples.filter(|[.., fitted]| fitted.is_finite()).collect(),
            }
        };
        matched.map(course).collect()
    }

    /// The 95% interval of each of the `determined` parameters. Only a course or noise gives any.
    fn intervals(&mut self, determined: &[usize], slopes: &DMatrix<f64>) -> Vec<(String, [f64; 2])> {
        let aims = self.landscape.aims;
        if determined.is_empty() || !aims.are_squares() || aims.are_targets() && self.fresh.is_empty() {
            return Vec::new();
        }
        let scatter =
            Scatter { aims, outputs: &self.outputs, fresh: &self.fresh, fixed_seeds: self.landscape.seeds() };
        let Some(widths) = intervals::half_widths(&slopes.select_columns(determined), &scatter) else {
            return Vec::new();
        };
        self.warnings.extend(widths.systematic.iter().map(|column| {
            format!("The residuals of {column} change slowly, so the model misses part of the course, and the intervals are rough.")
        }));
        let interval = |(index, width): (&usize, &f64)| {
            let ends = [-width, *width]
                .map(|offset| self.landscape.free[*index].number_at(self.point[*index] + offset));
            (self.name(*index).to_owned(), ends)
        };
        determined.iter().zip(&widths.shares).map(interval).collect()
    }
}

/// Examines the end of a `search`, and reports on it.
pub fn judge(landscape: &Landscape<'_>, search: Search) -> Result<Fitted> {
    let Search { best, is_noisy, has_used_slopes, has_ended } = search;
    let (aims, count) = (landscape.aims, best.point.len());
    let step =
        |index: usize| landscape.free[index].grain(best.point[index]).max(if is_noisy { 0.03 } else { 1e-3 });
    let slopes = landscape.slopes(&best.point, |index| [-step(index), step(index)])?;
    let mut judge = Judge {
        landscape,
        point: best.point.clone(),
        outputs: best.outputs.clone(),
        fresh: Vec::new(),
        warnings: Vec::new(),
    };
    let (mut active, mut bounded) = (Vec::new(), Vec::new());
    for index in 0..count {
        if !judge.is_idle(index, &slopes.column(index).into())? {
            active.push(index);
            bounded.extend(judge.is_at_bound(index)?.then_some(index));
        }
    }
    let slopes =
        DMatrix::from_fn(slopes.nrows(), count, |row, index| aims.weights[row] * slopes[(row, index)]);
    let trading = judge.trading_off(&active, &slopes);

    let seeds = landscape.seeds();
    match landscape.by_seed(&judge.point, seeds..seeds + if is_noisy { seeds.max(FEWEST_FRESH) } else { 0 }) {
        Ok(fresh) => judge.fresh = fresh,
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(error) => judge.warnings.push(format!("The fit does not hold on fresh seeds: {error}.")),
    }
    let courses = judge.courses();
    let is_reached = judge.are_aims_reached(&courses)? && (!is_noisy || !judge.fresh.is_empty());
    active.iter().try_for_each(|index| judge.check_above_noise(*index))?;
    active.retain(|index| !bounded.contains(index));
    // What trades off has no interval, and makes those of the others too narrow.
    let intervals =
        if trading.is_empty() && is_reached { judge.intervals(&active, &slopes) } else { Vec::new() };
    judge
        .warnings
        .extend((!has_ended).then(|| "The search ran out of tries while it was still improving.".to_owned()));

    let mut run = landscape.run_at(&judge.point, 0)?;
    match aims.parts.iter().map(|part| part.seconds.last()).collect::<Option<Vec<_>>>() {
        Some(ends) => run.advance(ends.into_iter().fold(0.0, |latest, end| end.max(latest)))?,
        None => run.settle()?,
    }
    let fresh = (!judge.fresh.is_empty()).then(|| {
        let outputs = mean_of(&judge.fresh);
        let finals = aims.parts.iter().filter(|part| part.seconds.is_empty()).map(|part| {
            let error = judge.scatter_of(part.rows.start) / (judge.fresh.len() as f64).sqrt();
            (part.aim.column().to_owned(), [outputs[part.rows.start], error])
        });
        FreshCheck {
            seeds: [seeds, judge.fresh.len()],
            loss: aims.loss(&outputs),
            readouts: finals.collect(),
        }
    });
    Ok(Fitted {
        params: landscape.changes_at(&judge.point),
        readouts: run.readouts()?.into_iter().map(|(name, value)| (name.to_owned(), value)).collect(),
        loss: aims.loss(&judge.outputs),
        runs: landscape.run_count() + 1,
        converged: has_ended && is_reached,
        warnings: [judge.warnings, aims.notes.clone(), run.warnings()].concat(),
        intervals,
        has_used_slopes,
        courses,
        fresh,
    })
}
