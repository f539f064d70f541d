//! Writing a run's neurons and readouts over time to a NumPy file. `docs/recording.md` describes it.

mod archive;
mod quantities;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

use self::archive::GrowingArray;
use self::quantities::Quantities;
use crate::data::recorded::{PREFERRED, RATES, SPIKE_NEURONS, SPIKE_TIMES, TIME};
use crate::engine::{Sampler, Sampling};
use crate::labs::{PopulationView, Populations, Readings};
use crate::platform::files::{self, Draft, Outputs, Spool};
use crate::{Error, Result, Run};

/// One population that is being recorded.
struct Recorded {
    name: String,
    rates: GrowingArray,
    /// The times of its spikes and their neurons, if it has spikes.
    spikes: Option<[GrowingArray; 2]>,
}

/// Takes down a run. What it has taken waits on the disk, so the memory does not grow.
pub struct Recorder {
    path: PathBuf,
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

/// What each neuron of a `population` prefers. One number for each neuron needs no axis of its own.
fn preferences(population: &PopulationView<'_>, beside: &Path) -> io::Result<GrowingArray> {
    let mut lists = Vec::from_iter((0..population.neuron_count()).map(|index| population.preference(index)));
    let width = lists.iter().map(Vec::len).max().unwrap_or(0);
    lists.iter_mut().for_each(|list| list.resize(width, f64::NAN));
    let inner = Vec::from_iter(population.shape[1..].iter().copied().chain((width != 1).then_some(width)));
    let mut array = GrowingArray::of_numbers(format!("{PREFERRED}{}", population.name), &inner, beside);
    let per_row = population.shape[1..].iter().product();
    lists.chunks(per_row).try_for_each(|row| array.push(&row.concat()))?;
    Ok(array)
}

impl Recorder {
    /// A recorder of the populations with these `names`, or of all if there are none, for the file at `path`.
    pub fn new(run: &Run, names: &[impl AsRef<str>], path: &Path) -> Result<Self> {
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
            path: path.to_owned(),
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

    /// Writes the file. The preferences are those that the `run` has at its end.
    pub fn finish(self, run: &Run, draft: Draft) -> Result<()> {
        let failure = |error: io::Error| files::write_failure(&self.path, &error);
        let rows = self.time.rows();
        let mut arrays = vec![self.time];
        let present = run.simulation().populations();
        for population in self.populations {
            let preferred = preferences(population.find(&present, run)?.1, &self.path).map_err(failure)?;
            arrays.extend(
                [population.rates, preferred].into_iter().chain(population.spikes.into_iter().flatten()),
            );
        }
        arrays.extend(self.quantities.finish(rows, &self.path).map_err(failure)?);
        draft.finish_with(|file| archive::write(arrays, file))
    }
}

impl Sampler for Recorder {
    fn row(&mut self, run: &Run, readings: &Readings) -> Result<()> {
        let failure = |error: io::Error| files::write_failure(&self.path, &error);
        self.quantities.add(self.time.rows(), run, readings, &self.path).map_err(failure)?;
        self.time.push(&[run.time()]).map_err(failure)?;
        let present = run.simulation().populations();
        for population in &mut self.populations {
            let rates = population.find(&present, run)?.1.activity();
            population.rates.push(&rates).map_err(failure)?;
        }
        let arrays = self.populations.iter().flat_map(|own| own.spikes.iter().flatten().chain([&own.rates]));
        match Spool::MOST_BYTES.filter(|most| arrays.map(GrowingArray::bytes).sum::<u64>() > *most) {
            Some(most) => Err(Error::input(format!(
                "a browser can hold a recording of {} MB. Choose fewer populations or a longer interval",
                most / 1_000_000
            ))),
            None => Ok(()),
        }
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
                let added = times.push(&[run.time()]).and_then(|()| neurons.push_index(neuron));
                added.map_err(|error| files::write_failure(&self.path, &error))?;
            }
        }
        Ok(())
    }
}

impl Run {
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
        self.record(Recorder::new(self, populations, path)?, Sampling::every(self, Some(every))?, draft)
    }

    pub(crate) fn record(&mut self, mut recorder: Recorder, sampling: Sampling, draft: Draft) -> Result<()> {
        self.settle_sampled(sampling, &self.task.clone(), &mut [&mut recorder])?;
        recorder.finish(self, draft)
    }
}
