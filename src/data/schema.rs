//! What the schema of Neurodata Without Borders says about the items of a source, in whichever of its files they stand.

use super::{Item, Source};

pub const SPIKE_TIMES: &str = "units/spike_times";
/// The array that popscope adds to a file with units and trials, with a column for each unit.
pub const TRIAL_COUNTS: &str = "trial_counts";
pub const INVALID_TIMES: &str = "invalid_times";
const INTERVALS: &str = "intervals/";

/// A table with a start and a stop in each row, such as the trials.
#[derive(Clone)]
pub struct IntervalTable {
    /// The name by which a user chooses it.
    pub name: String,
    /// The item of the starts.
    pub start: usize,
    pub stop: Option<usize>,
}

/// Of the `paths` of a file's tables, the one that is used by default: the trials, or else the only one under `intervals`.
pub(super) fn usual_table_among<'a>(paths: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let paths =
        Vec::from_iter(paths.filter(|path| path.starts_with(INTERVALS) && !path.ends_with(INVALID_TIMES)));
    let only = paths.first().filter(|_| paths.len() == 1);
    paths.iter().find(|path| **path == "intervals/trials").or(only).copied()
}

impl Item {
    /// The path of the HDF5 group that holds the item, within its own file.
    pub fn group(&self) -> Option<&str> {
        Some(self.own_name.rsplit_once('/')?.0)
    }

    /// Whether the item is a column of NWB's units or of a table of intervals.
    pub fn is_in_nwb_table(&self) -> bool {
        self.own_name.starts_with("units/") || self.own_name.starts_with(INTERVALS)
    }

    /// Whether NWB defines an array of this name and place as times in seconds.
    pub fn is_nwb_seconds(&self) -> bool {
        const PLACES: [&str; 6] =
            ["units/", INTERVALS, "acquisition/", "processing/", "stimulus/", "analysis/"];
        ["spike_times", "obs_intervals", "start_time", "stop_time", "timestamps"].contains(&self.last_name())
            && PLACES.iter().any(|place| self.own_name.starts_with(place))
    }
}

impl Source {
    /// The item of this `name` in the same HDF5 group as another.
    pub fn beside(&self, item: usize, name: &str) -> Option<usize> {
        let own = &self.items()[item];
        self.in_file(own.file, &format!("{}/{name}", own.group()?))
    }

    /// The item that a `file` itself calls by this `name`.
    pub fn in_file(&self, file: usize, name: &str) -> Option<usize> {
        self.items().iter().position(|item| item.file == file && item.own_name == name)
    }

    /// The table of intervals of which an `item` is a column.
    pub fn table_of(&self, item: usize) -> Option<IntervalTable> {
        let start = self.beside(item, "start_time")?;
        let (path, _) = self.items()[start].name.rsplit_once('/')?;
        let name = path.strip_prefix(INTERVALS).unwrap_or(path).to_owned();
        Some(IntervalTable { name, start, stop: self.beside(item, "stop_time") })
    }

    fn tables(&self) -> impl Iterator<Item = IntervalTable> {
        let starts =
            (0..self.items().len()).filter(|item| self.items()[*item].own_name.ends_with("/start_time"));
        starts.filter_map(|start| self.table_of(start))
    }

    /// The tables whose rows could be trials.
    pub fn interval_tables(&self) -> Vec<IntervalTable> {
        self.tables().filter(|table| !table.name.ends_with(INVALID_TIMES)).collect()
    }

    /// The tables of the times that are marked as invalid, which holds for every signal of every file.
    pub fn invalid_tables(&self) -> Vec<IntervalTable> {
        self.tables().filter(|table| table.name.ends_with(INVALID_TIMES)).collect()
    }

    /// The table of intervals that is used by default, from the first file that has one.
    pub fn usual_table(&self) -> Option<IntervalTable> {
        let tables = self.interval_tables();
        let usual_in = |file: usize| {
            let starts =
                tables.iter().map(|table| &self.items()[table.start]).filter(|start| start.file == file);
            let path = usual_table_among(starts.filter_map(Item::group))?;
            self.table_of(self.in_file(file, &format!("{path}/start_time"))?)
        };
        tables.iter().find_map(|table| usual_in(self.items()[table.start].file))
    }

    /// The spike times whose units are the neurons of an `item`: the item itself, or those behind the counts by trial.
    pub fn units_of(&self, item: usize) -> Option<usize> {
        let Item { own_name, file, elements, .. } = &self.items()[item];
        match own_name.as_str() {
            TRIAL_COUNTS => self.in_file(*file, SPIKE_TIMES),
            name => (name.contains('/') && elements.len() == 1).then_some(item),
        }
    }
}
