//! The arrays that the schema of Neurodata Without Borders implies.

use std::collections::HashMap;
use std::ops::Range;

use super::{Array, Nesting, Order};
use crate::Result;
use crate::data::schema::{INVALID_TIMES, SPIKE_TIMES, TRIAL_COUNTS, usual_table_among};
use crate::data::trains::{Gaps, Span, Train};

/// Joins each column of lists with its index, and adds the arrays that the schema implies.
pub fn complete(arrays: &mut Vec<Array>) {
    let positions: HashMap<String, usize> = arrays.iter().map(|array| array.name.clone()).zip(0..).collect();
    let mut stamps = Vec::new();
    for position in 0..arrays.len() {
        let name = arrays[position].name.clone();
        if let Some(&ends) = positions.get(&format!("{name}_index")).filter(|_| name.contains('/')) {
            arrays[ends].is_part = true;
            arrays[position].nesting = Nesting::Ragged { ends: Box::new(arrays[ends].clone()) };
        }
        if let Some(series) = name.strip_suffix("starting_time")
            && let Some(&data) = positions.get(&format!("{series}data"))
            && !positions.contains_key(&format!("{series}timestamps"))
        {
            arrays[position].is_part = true;
            stamps.extend(time_stamps(format!("{series}timestamps"), &arrays[position], &arrays[data]));
        }
    }
    arrays.extend(stamps);
    arrays.splice(..0, trial_arrays(arrays).into_iter().flatten());
}

/// The time stamps, in seconds, of a time series that gives only its `start` and a rate.
fn time_stamps(name: String, start: &Array, data: &Array) -> Option<Array> {
    let rate = start.rate_hz.filter(|rate| *rate > 0.0 && start.count() == 1)?;
    let samples = *data.shape.first()?;
    let start = start.clone();
    let load = move || {
        let start = start.stored()?[0];
        Ok((0..samples).map(|sample| start + sample as f64 / rate).collect())
    };
    let stamps = Array::new(name, vec![samples], Order::RowMajor, load).with_unit("s");
    Some(Array { is_part: true, rate_hz: Some(rate), ..stamps })
}

fn find(arrays: &[Array], name: &str) -> Option<Array> {
    arrays.iter().find(|array| array.name == name).cloned()
}

/// The starts and the stops of the table of intervals at this `path`.
fn ends_of(arrays: &[Array], path: &str) -> Option<[Array; 2]> {
    Some([find(arrays, &format!("{path}/start_time"))?, find(arrays, &format!("{path}/stop_time"))?])
}

fn spans([starts, stops]: &[Array; 2]) -> Result<Vec<Span>> {
    Ok(starts.stored()?.into_iter().zip(stops.stored()?).map(Span::from).collect())
}

/// Each unit's spike count in each trial, and the trials' durations.
fn trial_arrays(arrays: &[Array]) -> Option<[Array; 2]> {
    let times = find(arrays, SPIKE_TIMES)?;
    let Nesting::Ragged { ends } = &times.nesting else { return None };
    let units = ends.count();
    let tables = || arrays.iter().filter_map(|array| array.name.strip_suffix("/start_time"));
    let trials = ends_of(arrays, usual_table_among(tables())?)?;
    let invalid: Vec<_> = tables()
        .filter(|path| path.ends_with(INVALID_TIMES))
        .filter_map(|path| ends_of(arrays, path))
        .collect();
    let observed = find(arrays, "units/obs_intervals");
    let rows = trials[0].count();
    let timed = trials.clone();
    let counts = move |units: Range<usize>| {
        let windows = spans(&trials)?;
        let invalid = Gaps::new(invalid.iter().map(spans).collect::<Result<Vec<_>>>()?.concat());
        let observed = observed.as_ref().map_or(Ok(Vec::new()), Array::spans_by_row)?;
        let of_unit = |(unit, list): (usize, super::blocks::Block)| {
            let gaps = invalid.and_all_outside(observed.get(unit).cloned().unwrap_or_default());
            Train::new(list.values, gaps).counts(&windows)
        };
        Ok(units.clone().zip(times.blocks_among(units)?.blocks).flat_map(of_unit).collect())
    };
    let of_all = counts.clone();
    let durations = move || Ok(spans(&timed)?.into_iter().map(|[start, stop]| stop - start).collect());
    let whole =
        Array::new(TRIAL_COUNTS.into(), vec![rows, units], Order::ColumnMajor, move || of_all(0..units));
    let all_trials = whole.clone();
    let slice = move |axis: usize, range: Range<usize>| match axis {
        1 => counts(range),
        _ => Ok(all_trials.stored()?.chunks(rows).flat_map(|unit| &unit[range.clone()]).copied().collect()),
    };
    Some([
        whole.sliced_by(slice),
        Array::new("trial_duration".into(), vec![rows], Order::RowMajor, durations).with_unit("s"),
    ])
}

impl Array {
    /// The spans of each row of a column such as `obs_intervals`, which has a list of pairs or one pair in each.
    pub fn spans_by_row(&self) -> Result<Vec<Vec<Span>>> {
        let pairs = |values: &[f64]| values.as_chunks::<2>().0.to_vec();
        Ok(match self.nesting {
            Nesting::None => pairs(&self.stored()?).into_iter().map(|span| vec![span]).collect(),
            _ => self.blocks()?.blocks.iter().map(|block| pairs(&block.values)).collect(),
        })
    }
}
