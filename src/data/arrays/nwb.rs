//! Neurodata Without Borders stores spike times, and decoding needs counts.

use super::{Array, Order};
use crate::Result;
use crate::data::file::damaged;

/// If these are an NWB file's arrays: each unit's spike count in each trial, and the trials' durations.
pub fn trial_arrays(arrays: &[Array]) -> Vec<Array> {
    let find = |name: &str| arrays.iter().find(|array| array.name == name).cloned();
    let (Some(times), Some(ends), Some(starts), Some(stops)) = (
        find("units/spike_times"),
        find("units/spike_times_index"),
        find("intervals/trials/start_time"),
        find("intervals/trials/stop_time"),
    ) else {
        return Vec::new();
    };
    let units = ends.count();
    let trials = starts.count();
    let intervals = move || -> Result<Vec<(f64, f64)>> {
        Ok(starts.stored()?.into_iter().zip(stops.stored()?).collect())
    };
    let durations = intervals.clone();
    let counts = move || {
        let mut times = times.stored()?;
        let intervals = intervals()?;
        let mut counts = Vec::new();
        let mut first = 0;
        for end in ends.stored()? {
            let own =
                times.get_mut(first..end as usize).ok_or_else(|| damaged("spike_times_index is unsound"))?;
            own.sort_unstable_by(f64::total_cmp);
            let before = |moment: f64| own.partition_point(|&time| time < moment) as f64;
            let count = |&(start, stop): &(f64, f64)| {
                if start <= stop { before(stop) - before(start) } else { f64::NAN }
            };
            counts.extend(intervals.iter().map(count));
            first = end as usize;
        }
        Ok(counts)
    };
    vec![
        Array::new("trial_counts".into(), vec![trials, units], Order::ColumnMajor, counts),
        Array::new("trial_duration".into(), vec![trials], Order::RowMajor, move || {
            Ok(durations()?.into_iter().map(|(start, stop)| stop - start).collect())
        }),
    ]
}
