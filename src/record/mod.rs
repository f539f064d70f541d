//! A run's neurons and readouts over time, in memory or as a NumPy file. `docs/recording.md` describes the arrays.

mod archive;
mod growing;
mod quantities;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

use self::growing::{Beside, GrowingArray};
use self::quantities::Quantities;
use crate::data::recorded::{DIRECTIONS, PREFERRED, RATES, SPIKE_NEURONS, SPIKE_TIMES, TIME};
use crate::engine::{Sampler, Sampling};
use crate::labs::{PopulationView, Populations, Readings};
use crate::platform::files::{self, Draft, Outputs, Spool};
use crate::{DataArray, Error, Result, Run};

/// The most bytes that a recording in memory may have.
const MOST_BYTES_IN_MEMORY: u64 = 8_000_000_000;

/// One population that is being recorded.
struct Recorded {
    name: String,
    rates: GrowingArray,
    /// The times of its spikes and their neurons, if it has spikes.
    spikes: Option<[GrowingArray; 2]>,
}

/// Takes down a run.
pub struct Recorder {
    /// The file to write. The rows wait on its disk, so the memory does not grow. Without one, they stay in memory.
    path: Option<PathBuf>,
    time: GrowingArray,
    quantities: Quantities,
    populations: Vec<Recorded>,
}

impl Recorded {
    /// The population among the `present` ones of a `run`, and its place there.
    fn find<'a>(&self, present: &'a Populations<'a>, run: &Run) -> Result<(usize, &'a PopulationView<'a>)> {
        let is_it = |(_, view): &(_, &PopulationView<'_>)| {
            view.name == self.name && view.shape == self.rates.row_shape
        };
        present.0.iter().enumerate().find(is_it).ok_or_else(|| {
            Error::input(format!(
                "by {} s the population {} has been rebuilt with other neurons, which one array cannot hold. End the run before that",
                run.time(),
                self.name
            ))
        })
    }
}

fn failure(beside: Beside<'_>, error: &io::Error) -> Error {
    match beside {
        Some(path) => files::write_failure(path, error),
        None => Error::Failure(format!("cannot hold the recording: {error}")),
    }
}

impl Recorder {
    /// A recorder of the populations with these `names`, or of all if there are none, for the file at `path`.
    pub fn new(run: &Run, names: &[impl AsRef<str>], path: &Path) -> Result<Self> {
        Self::with_rows(run, names, Some(path))
    }

    fn with_rows(run: &Run, names: &[impl AsRef<str>], path: Beside<'_>) -> Result<Self> {
        let present = run.simulation().populations();
        let known = || present.0.iter().map(|population| population.name.as_str());
        if let Some(name) = names.iter().map(AsRef::as_ref).find(|name| known().all(|known| known != *name)) {
            return Err(Error::unknown("population", name, known()));
        }
        let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted.as_ref() == name);
        let recorded = |(place, PopulationView { name, shape, .. }): (usize, &PopulationView<'_>)| {
            let spikes = || {
                let times = GrowingArray::of_numbers(format!("{SPIKE_TIMES}{name}"), &[], path);
                [times, GrowingArray::of_indices(format!("{SPIKE_NEURONS}{name}"), path)]
            };
            Recorded {
                name: name.clone(),
                rates: GrowingArray::of_numbers(format!("{RATES}{name}"), shape, path),
                spikes: run.simulation().spikes_in(place).map(|_| spikes()),
            }
        };
        Ok(Self {
            path: path.map(Path::to_owned),
            time: GrowingArray::of_numbers(TIME.to_owned(), &[], path),
            quantities: Quantities::of(run),
            populations: present
                .0
                .iter()
                .enumerate()
                .filter(|(_, view)| is_wanted(&view.name))
                .map(recorded)
                .collect(),
        })
    }

    /// The arrays, and the names of those that can serve as the direction. The preferences are those that the `run` has now.
    fn arrays(self, run: &Run) -> Result<(Vec<GrowingArray>, Vec<String>)> {
        let beside = self.path.as_deref();
        let (quantities, directions) =
            self.quantities.finish(self.time.rows(), beside).map_err(|error| failure(beside, &error))?;
        let mut arrays = vec![self.time];
        let present = run.simulation().populations();
        for population in self.populations {
            let (shape, values) = population.find(&present, run)?.1.preferences();
            let preferred = GrowingArray::whole(format!("{PREFERRED}{}", population.name), &shape, values);
            arrays.extend(
                [population.rates, preferred].into_iter().chain(population.spikes.into_iter().flatten()),
            );
        }
        arrays.extend(quantities);
        Ok((arrays, directions))
    }

    /// Writes the file, once the `run` has ended.
    pub fn finish(self, run: &Run, draft: Draft) -> Result<()> {
        let (arrays, directions) = self.arrays(run)?;
        draft.finish_with(|file| archive::write(arrays, &directions, file))
    }

    /// Refuses a recording that has grown too large, or would with so many `further_rows`.
    fn check_size(&self, further_rows: u64) -> Result<()> {
        let arrays = self.populations.iter().flat_map(|own| own.spikes.iter().flatten().chain([&own.rates]));
        let neurons: u64 = self.populations.iter().map(|own| own.rates.row_length() as u64).sum();
        let bytes =
            arrays.map(GrowingArray::bytes).sum::<u64>() + further_rows * neurons * size_of::<f64>() as u64;
        let (most, holder, other_way) = match self.path {
            Some(_) => (Spool::MOST_BYTES, "a browser", ""),
            None => (Some(MOST_BYTES_IN_MEMORY), "the memory", ", or record to a file"),
        };
        most.filter(|most| bytes > *most).map_or(Ok(()), |most| {
            Err(Error::input(format!(
                "{holder} can hold a recording of {} MB. Choose fewer populations or a longer interval{other_way}",
                most / 1_000_000
            )))
        })
    }
}

impl Sampler for Recorder {
    fn row(&mut self, run: &Run, readings: &Readings) -> Result<()> {
        let beside = self.path.as_deref();
        let failure = |error: io::Error| failure(beside, &error);
        self.quantities.add(self.time.rows(), run, readings, beside).map_err(failure)?;
        self.time.push(&[run.time()]).map_err(failure)?;
        let present = run.simulation().populations();
        for population in &mut self.populations {
            let rates = population.find(&present, run)?.1.activity();
            population.rates.push(&rates).map_err(failure)?;
        }
        self.check_size(0)
    }

    fn watches_steps(&self) -> bool {
        self.populations.iter().any(|population| population.spikes.is_some())
    }

    fn step(&mut self, run: &Run) -> Result<()> {
        let present = run.simulation().populations();
        for population in &mut self.populations {
            let (place, _) = population.find(&present, run)?;
            let Some([times, neurons]) = &mut population.spikes else { continue };
            for neuron in run.simulation().spikes_in(place).unwrap_or_default() {
                let added = times.push(&[run.time()]).and_then(|()| neurons.push(&[neuron as f64]));
                added.map_err(|error| failure(self.path.as_deref(), &error))?;
            }
        }
        Ok(())
    }
}

impl Run {
    /// Advances by so many `seconds`, or else to the end like [`settle`](Self::settle), and gives the arrays that `--record` writes,
    /// by their names. There is a row `every` so many seconds, or else every 0.01 s, of the `populations` with these names, or of all.
    ///
    /// ```
    /// use popscope::{Run, Scene};
    ///
    /// let arrays = Run::new(&Scene::load("attractor")?)?.record(Some(0.2), Some(0.1), &["bump"])?;
    /// assert_eq!(arrays[0], ("time".to_owned(), vec![0.0, 0.1, 0.2].into()));
    /// assert_eq!(arrays[1].0, "rates_bump");
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn record(
        &mut self,
        seconds: Option<f64>,
        every: Option<f64>,
        populations: &[&str],
    ) -> Result<Vec<(String, DataArray)>> {
        let (mut recorder, sampling) =
            (Recorder::with_rows(self, populations, None)?, Sampling::every(self, every)?);
        let end = seconds.map(|seconds| self.step_after(seconds)).transpose()?;
        let own_end = self.scene.time;
        self.scene.time = end.map(|step| self.lab().seconds_in(step)).or(own_end);
        let outcome = recorder
            .check_size(self.steps_to_end() / sampling.steps_per_row)
            .and_then(|()| self.settle_sampled(sampling, &self.task.clone(), &mut [&mut recorder]));
        self.scene.time = own_end;
        let (arrays, directions) = outcome.and_then(|()| recorder.arrays(self))?;
        let arrays = arrays.into_iter().filter_map(GrowingArray::into_named);
        Ok(arrays.chain([(DIRECTIONS.to_owned(), DataArray::Texts(directions))]).collect())
    }

    /// Advances to the end like [`settle`](Self::settle), and writes what `--record` does to the .npz file at `path`: a row
    /// `every` so many seconds, of the `populations` with these names, or of all if none is named.
    ///
    /// ```no_run
    /// use popscope::{Run, Scene};
    ///
    /// Run::new(&Scene::load("attractor")?)?.record_to("bump.npz".as_ref(), 0.01, &["bump"])?;
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn record_to(&mut self, path: &Path, every: f64, populations: &[&str]) -> Result<()> {
        let draft = Outputs::sparing(self.scene.data_files()).draft(path)?;
        self.record_with(Recorder::new(self, populations, path)?, Sampling::every(self, Some(every))?, draft)
    }

    pub(crate) fn record_with(
        &mut self,
        mut recorder: Recorder,
        sampling: Sampling,
        draft: Draft,
    ) -> Result<()> {
        self.settle_sampled(sampling, &self.task.clone(), &mut [&mut recorder])?;
        recorder.finish(self, draft)
    }
}
