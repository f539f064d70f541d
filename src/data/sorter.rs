//! The folder that Kilosort writes and Phy curates. Its `params.py` is read as text, and never run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::arrays::{self, Array};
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
const GROUPS_FILE: &str = "cluster_group.tsv";
const MOST_TEXT_BYTES: u64 = 1 << 24;

pub struct SorterOutput {
    /// The spikes' times and their clusters.
    pub arrays: [Array; 2],
    /// The times were converted to seconds. Without a sampling rate, they stay in samples.
    pub is_in_seconds: bool,
    pub note: Option<String>,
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
    let names = [TIMES_FILE, SETTINGS_FILE, GROUPS_FILE].into_iter().chain(CLUSTER_FILES);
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
    let rate = text(SETTINGS_FILE)?.lines().rev().find_map(sampling_rate);
    let noise: BTreeSet<u64> = text(GROUPS_FILE)?.lines().filter_map(noise_cluster).collect();
    let note = (!noise.is_empty())
        .then(|| format!("Clusters left out because they are marked as noise: {}.", noise.len()));
    let times = array(TIMES_FILE, TIMES)?;
    let times = match rate {
        Some(rate) => times.mapped(move |sample| sample / rate).with_unit("s"),
        None => times.with_unit("samples"),
    };
    let unless_noise = move |cluster: f64| if noise.contains(&(cluster as u64)) { f64::NAN } else { cluster };
    let clusters = array(clusters_file, CLUSTERS)?.mapped(unless_noise);
    Ok(SorterOutput { arrays: [times, clusters], is_in_seconds: rate.is_some(), note })
}

/// The sampling rate in Hz, from a line such as `sample_rate = 30000.`
fn sampling_rate(line: &str) -> Option<f64> {
    let (name, value) = line.split('#').next()?.split_once('=')?;
    let rate: f64 = value.trim().replace('_', "").parse().ok()?;
    (name.trim() == "sample_rate" && rate.is_finite() && rate > 0.0).then_some(rate)
}

fn noise_cluster(line: &str) -> Option<u64> {
    let (cluster, group) = line.split_once('\t')?;
    cluster.trim().parse().ok().filter(|_| group.trim() == "noise")
}
