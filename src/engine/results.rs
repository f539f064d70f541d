//! What can be read from a run: values, warnings and tables.

use super::Run;
use super::run::State;
use crate::figure::{Page, plain, verbatim};
use crate::labs::{LESION, LESION_FRACTION, PopulationView, Readings, Work};
use crate::param::Spelling;
use crate::scene::{Mover, Track};
use crate::sheet::flatten;
use crate::{DataArray, Error, Result, Sheet, Value};

/// Some of a run's neurons at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Population {
    /// The name that `--populations` takes.
    pub name: String,
    /// Each neuron's rate in the lab's own unit, in the shape of the population.
    pub rates: DataArray,
    /// What each neuron prefers, such as an angle in degrees. Several numbers take a last axis.
    pub preferred: DataArray,
    /// What each number of a preference is, such as "azimuth (°)".
    pub quantities: Vec<String>,
}

impl Run {
    /// Every parameter with its present value, in the order of `popscope describe`.
    pub fn params(&self) -> Vec<(&'static str, Value)> {
        self.state.params.iter().map(|(param, value)| (param.name, value.clone())).collect()
    }

    /// The run's neurons as they are now. Lesions count through the populations in this order.
    pub fn populations(&self) -> Result<Vec<Population>> {
        self.finish(self.simulation().pending_work(&[]))?;
        let population = |view: &PopulationView<'_>| {
            let (shape, values) = view.preferences();
            Population {
                name: view.name.clone(),
                rates: DataArray::Numbers { shape: view.shape.clone(), values: view.activity() },
                preferred: DataArray::Numbers { shape, values },
                quantities: view.quantities.iter().map(|quantity| plain(quantity)).collect(),
            }
        };
        Ok(self.simulation().populations().0.iter().map(population).collect())
    }

    /// The title of each page that the window would offer now, with the names of its figures.
    pub fn pages(&self) -> Vec<(&'static str, Vec<&'static str>)> {
        self.simulation().pages().iter().map(|page| (page.title, page.names().collect())).collect()
    }

    /// The present value of a readout. `popscope describe` lists their names.
    pub fn readout(&self, name: &str) -> Result<Value> {
        let found = self.readouts()?.into_iter().find(|(known, _)| *known == name);
        let names = self.lab().readouts.iter().map(|readout| readout.name);
        found.map(|(_, value)| value).ok_or_else(|| Error::unknown("readout", name, names))
    }

    /// Every readout of the lab, in the order of `popscope describe`. One that does not apply is undefined.
    ///
    /// Some take work that can fail or be cancelled, such as fitting a recording again after a lesion.
    pub fn readouts(&self) -> Result<Vec<(&'static str, Value)>> {
        let mut present = self.present_readouts()?;
        let mut take = |name: &str| match present.iter().position(|(known, _)| *known == name) {
            Some(index) => present.swap_remove(index).1,
            None => Value::Undefined,
        };
        Ok(self.lab().readouts.iter().map(|readout| (readout.name, take(readout.name))).collect())
    }

    /// The number in one of the lab's columns, or NaN if there is none.
    pub(crate) fn number_in(&self, column: &str) -> Result<f64> {
        let readings = self.present_readouts()?;
        let owners = readings.iter().filter(|(name, _)| column.starts_with(name));
        let cell = owners.flat_map(|(name, value)| flatten(name, value)).find(|(own, _)| own == column);
        Ok(cell.and_then(|(_, value)| value.as_number()).unwrap_or(f64::NAN))
    }

    /// The readouts that apply in the present mode.
    pub(crate) fn present_readouts(&self) -> Result<Readings> {
        self.finish(self.simulation().pending_work(&[]))?;
        Ok(self.simulation().readouts())
    }

    /// What to know before trusting the readouts, a sentence each, as the command line prints it.
    pub fn warnings(&self) -> Vec<String> {
        self.spelled_warnings(Spelling::Set)
    }

    pub(crate) fn spelled_warnings(&self, spelling: Spelling) -> Vec<String> {
        self.marked_up_warnings(spelling).iter().map(|warning| plain(warning)).collect()
    }

    /// The warnings with their subscripts, for the window.
    pub(crate) fn marked_up_warnings(&self, spelling: Spelling) -> Vec<String> {
        let open_choices = self.simulation().open_choices().map(|open| verbatim(&open.message(spelling)));
        let advice = self.simulation().advice().iter().map(|advice| verbatim(&advice.message(spelling)));
        let own = self.simulation().warnings();
        let mut warnings: Vec<String> = open_choices.into_iter().chain(advice).chain(own).collect();
        let tracks = self.state.movers.iter().filter_map(Mover::as_track);
        warnings.extend(tracks.flat_map(Track::notes).map(|note| verbatim(&note)));
        let is_in_window = matches!(spelling, Spelling::Controls);
        if self.simulation().keeps_moving() && !(is_in_window && self.simulation().may_never_rest()) {
            warnings.push(
                "The network has not settled: it is still changing, and so are its readouts.".to_owned(),
            );
        }
        if is_in_window && self.simulation().has_failed() {
            warnings.last_mut().into_iter().for_each(|last| *last += " Restart begins anew.");
        }
        // The window hides a control that does not apply, and plays on beyond a scene's end.
        if !is_in_window {
            warnings.extend(self.ignored());
        }
        let count = self.simulation().neuron_count();
        if count == 0 && self.state.params.get(LESION_FRACTION) > 0.0 {
            warnings.push("The lesioned share has no effect, since there are no neurons.".to_owned());
        }
        if self.state.params.get(LESION).last().is_some_and(|last| *last >= count) {
            warnings.push(format!(
                "The lesion lists neurons that do not exist: there are {count}, counted from 0."
            ));
        }
        warnings
    }

    /// A sentence on each thing that was asked for, and has come to nothing.
    fn ignored(&self) -> Vec<String> {
        let State { step, cues_played, idle, movers, params, .. } = &self.state;
        let later_cues = &self.scene.cues[*cues_played..];
        let has_ended = self.scene.time.is_some_and(|time| self.lab().steps_in(time) == *step);
        // A cue or a mover may yet make a parameter apply.
        let is_final =
            (has_ended || later_cues.is_empty()) && movers.iter().all(|mover| idle.contains(&mover.param()));
        let is_idle =
            |name: &&&str| is_final && params.declaration(name).is_ok_and(|param| !(param.applies)(params));
        let idle = idle
            .iter()
            .filter(is_idle)
            .map(|name| verbatim(&format!("{name} has no effect with these settings.")));
        let unplayed = later_cues.first().filter(|_| has_ended).map(|cue| {
            let others = if later_cues.len() > 1 { ", nor is any later one" } else { "" };
            format!(
                "The cue at {} s comes after the run's end, so it is not played{others}.",
                self.lab().seconds_in(cue.step)
            )
        });
        idle.chain(unplayed).collect()
    }

    /// The names of the tables that [`table`](Self::table) gives now. Most labs have none.
    pub fn table_names(&self) -> Vec<&'static str> {
        self.simulation().table_names()
    }

    /// One of the lab's tables, such as what it has learned, as `--export` writes it.
    ///
    /// ```
    /// use popscope::{Run, Scene};
    ///
    /// let run = Run::new(&Scene::load("recordings")?.set([("cells", 12.into())])?)?;
    /// assert_eq!(run.table_names(), ["fits", "decoded"]);
    /// let fits = run.table("fits")?;
    /// assert_eq!(fits.rows.len(), 12);
    /// assert!(fits.to_csv().starts_with(b"name,baseline_hz,"));
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn table(&self, name: &str) -> Result<Sheet> {
        self.finish(self.simulation().pending_work(&[]))?;
        self.simulation().table(name).ok_or_else(|| Error::unknown("table", name, self.table_names()))
    }

    /// The names of the figures on all pages, each once.
    pub(crate) fn figure_names(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for name in self.simulation().pages().iter().flat_map(Page::names) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// Does slow work here and now. The run's task shows its progress.
    pub(crate) fn finish(&self, pending: Vec<Work>) -> Result<()> {
        pending.iter().try_for_each(|work| work.run(&self.task))
    }
}
