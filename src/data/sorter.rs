//! The folder that Kilosort writes and Phy curates. Its `params.py` is read as text, and never run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::arrays::{self, Array};
use super::curation::{Curation, UnitQuality};
use super::file::Format;
use super::text::read_text;
use crate::platform::files;
use crate::{Error, Result, Task};

/// The name of the array of the spikes' times.
const TIMES: &str = "spike_times";
/// The name of the array of the spikes' clusters.
const CLUSTERS: &str = "spike_clusters";

pub const TIMES_FILE: &str = "spike_times.npy";
/// The files that may hold each spike's cluster, the better first. Before any curation, a spike has only its template.
const CLUSTER_FILES: [&str; 2] = ["spike_clusters.npy", "spike_templates.npy"];
const SETTINGS_FILE: &str = "params.py";
/// The files in which Phy's generations keep a curator's verdicts, the newest first. Only one of them counts.
const CURATED_FILES: [&str; 3] = ["cluster_group.tsv", "cluster_info.tsv", "cluster_groups.csv"];
/// The file of Kilosort's own verdicts, which count for the clusters that the curator has left.
const AUTOMATIC_FILE: &str = "cluster_KSLabel.tsv";
const MOST_TEXT_BYTES: u64 = 1 << 24;

pub struct SorterOutput {
    /// The spikes' times in samples, with the sampling rate if the folder gives it, and their clusters.
    pub arrays: [Array; 2],
    pub curation: Option<Curation>,
}

/// The sorter's folder that `path` stands for: the folder itself, or its file of spike times, since a file dialog picks
/// no folders.
pub fn folder_of(path: &Path) -> Option<&Path> {
    if files::is_folder(path) {
        return Some(path);
    }
    let has_clusters = |folder: &&Path| CLUSTER_FILES.iter().any(|name| files::is_file(&folder.join(name)));
    path.parent().filter(|_| path.ends_with(TIMES_FILE)).filter(has_clusters)
}

/// The files in a sorter's `folder` that may be read.
pub fn parts(folder: &Path) -> Vec<PathBuf> {
    let names =
        [TIMES_FILE, SETTINGS_FILE, AUTOMATIC_FILE].into_iter().chain(CLUSTER_FILES).chain(CURATED_FILES);
    names.map(|name| folder.join(name)).filter(|path| files::is_file(path)).collect()
}

pub fn read(folder: &Path, task: &Task) -> Result<SorterOutput> {
    let is_there = |name: &&str| files::is_file(&folder.join(name));
    let Some(clusters_file) = CLUSTER_FILES.into_iter().find(is_there).filter(|_| is_there(&TIMES_FILE))
    else {
        return Err(Error::input(format!(
            "this is a folder, not a file. A folder from Kilosort or Phy would hold {TIMES_FILE} and {}",
            CLUSTER_FILES[0]
        )));
    };
    let array = |file: &str, name: &str| -> Result<Array> {
        let mut arrays =
            arrays::read(&folder.join(file), Format::Npy, task).map_err(|error| error.at(file))?;
        Ok(arrays.swap_remove(0).renamed(name))
    };
    let text = |file: &str| match is_there(&file) {
        true => read_text(&folder.join(file), MOST_TEXT_BYTES),
        false => Ok(String::new()),
    };
    let mut times = array(TIMES_FILE, TIMES)?.with_unit("samples");
    times.rate_hz = text(SETTINGS_FILE)?.lines().rev().find_map(sampling_rate);

    let mut curation =
        Curation { origin: AUTOMATIC_FILE.to_owned(), verdicts: verdicts(&text(AUTOMATIC_FILE)?) };
    for file in CURATED_FILES {
        let curated = verdicts(&text(file)?);
        if !curated.is_empty() {
            curation.origin = file.to_owned();
            curation.verdicts.extend(curated);
            break;
        }
    }
    let curation = Some(curation).filter(|curation| !curation.verdicts.is_empty());
    Ok(SorterOutput { arrays: [times, array(clusters_file, CLUSTERS)?], curation })
}

/// The sampling rate in Hz, from a line such as `sample_rate = 30000.`
fn sampling_rate(line: &str) -> Option<f64> {
    let (name, value) = line.split('#').next()?.split_once('=')?;
    let rate: f64 = value.trim().replace('_', "").parse().ok()?;
    (name.trim() == "sample_rate" && rate.is_finite() && rate > 0.0).then_some(rate)
}

/// The verdict on each cluster in one of Phy's tables. A wide one has the curator's verdict under
/// `group` and Kilosort's under `KSLabel`.
fn verdicts(table: &str) -> BTreeMap<usize, UnitQuality> {
    fn cells(line: &str) -> Vec<&str> {
        let separator = ['\t', ';'].into_iter().find(|mark| line.contains(*mark)).unwrap_or(',');
        line.split(separator).map(|cell| cell.trim().trim_matches('"')).collect()
    }
    let header = cells(table.lines().next().unwrap_or_default());
    let column = |name: &str| header.iter().position(|own| own.eq_ignore_ascii_case(name));
    let ids = column("cluster_id").or(column("id")).unwrap_or(0);
    let columns = [column("group"), column("KSLabel"), (header.len() == 2).then_some(1)];
    let verdict = |line: &str| {
        let cells = cells(line);
        let verdict = columns.into_iter().find_map(|column| UnitQuality::named(cells.get(column?)?))?;
        Some((cells.get(ids)?.parse().ok()?, verdict))
    };
    table.lines().filter_map(verdict).collect()
}
