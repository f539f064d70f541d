//! Builds the recordings lab, and fits it again after a lesion.

use std::sync::Arc;

use super::analyses::Analyses;
use super::contents::{self, Contents};
use super::params::Settings;
use crate::figure::verbatim;
use crate::import::request::{APPLY, AXES, CLOCK, INTERVALS, LINES, SHEET, SKIP, WINDOW, WITH};
use crate::import::{Outcome, Spiking};
use crate::labs::{
    Deferred, Lesions, OpenChoices, PopulationView, Populations, Prompt, Series, Settling, Simulation, Work,
};
use crate::memory::Memory;
use crate::models::decoding::{Chance, DecoderKind, Fit, Method, Sequence, Study, Unlabelled};
use crate::param::Question;
use crate::{Result, Task};

/// For how many steps the fan shows each row.
const STEPS_PER_ROW: u64 = 900;
/// How many steps a trace takes to scroll by one row.
const STEPS_PER_SCROLLED_ROW: u64 = 100;
/// The suggestions for the parameter `axes`.
const USUAL_AXES: [&str; 10] = [
    "neuron,trial",
    "trial,neuron",
    "trial,neuron,time",
    "neuron,trial,time",
    "neuron,direction,repeat",
    "neuron,repeat,direction",
    "trial,time,neuron",
    "repeat,direction",
    "neuron,time",
    "time,neuron",
];
const CONFOUNDED: &str = "Each direction keeps to about one stretch of the rows. Unless they were sorted after recording, tuning \
                          cannot be told from a drift of the rates, so low errors and tuned shapes prove nothing.";
const MOST_SUGGESTIONS: usize = 500;

/// Which fit of the decoders is shown, given the lesion.
#[derive(Clone)]
enum CurrentFit {
    /// No neuron is silenced, so the study's own fit is shown.
    OfAll,
    /// Some neurons are silenced, and the decoders are fitted again to the others.
    Refitted(Deferred<Arc<Fit>>),
    /// Every neuron is silenced.
    None,
}

#[derive(Clone)]
pub struct RecordingsLab {
    pub settings: Settings,
    /// What the user's file holds. A simulated recording has no file.
    pub contents: Option<Arc<Contents>>,
    /// The recording and its fits. There are none while the file's roles, as given or guessed, give no result.
    study: Option<Arc<Study>>,
    /// The spikes of a recording in trials.
    pub spiking: Option<Arc<Spiking>>,
    /// The activity that the decoders are applied to, or all of it if it has no direction.
    pub unlabelled: Option<Arc<Unlabelled>>,
    pub analyses: Analyses,
    current_fit: CurrentFit,
    /// The latest fit that was finished, which is shown while the next is computed.
    refits: Series<Fit>,
    step: u64,
}

impl RecordingsLab {
    pub fn study(&self) -> Option<&Study> {
        self.study.as_deref()
    }

    pub fn has_study(&self) -> bool {
        self.study.is_some()
    }

    pub fn has_account(&self) -> bool {
        self.contents.as_ref().is_some_and(|contents| contents.account.is_some())
    }

    pub fn has_fano_factors(&self) -> bool {
        self.study().is_some_and(|study| study.traits.iter().any(|own| own.fano_factor.is_some()))
    }

    /// Whether the decoders are applied to activity without directions.
    pub fn is_applied(&self) -> bool {
        self.has_study() && self.unlabelled.is_some()
    }

    /// The numbers of neurons and of rows that are decoded, or without directions of those that are complete.
    pub fn size(&self) -> Option<[usize; 2]> {
        let unlabelled = || self.unlabelled.as_ref().map(|own| [own.neurons(), own.complete_rows().len()]);
        self.study().map(|study| [study.recording.neurons(), study.starts.len()]).or_else(unlabelled)
    }

    pub fn source_name(&self) -> String {
        self.contents.as_ref().map_or("simulated", |contents| &contents.file_name).to_owned()
    }

    /// The decoders' fit to the neurons that are not silenced, if there are any. Until a new fit is done, it is the
    /// last one.
    pub fn fit(&self) -> Option<Arc<Fit>> {
        match &self.current_fit {
            CurrentFit::OfAll => Some(Arc::clone(&self.study()?.fit)),
            CurrentFit::Refitted(refit) => self.refits.best(refit),
            CurrentFit::None => None,
        }
    }

    /// A decoder's mean error, in degrees. The outer `None` means no study, and the inner one no answers.
    pub fn error_degrees(&self, kind: DecoderKind) -> Option<Option<f64>> {
        let study = self.study()?;
        Some(self.fit().and_then(|fit| fit.error(kind)).map(|error| study.degrees(error)))
    }

    /// One `measure` of the error by chance, in degrees. The outer `None` means no study, and the inner one no value.
    pub fn chance_degrees(&self, measure: fn(&Chance) -> Option<f64>) -> Option<Option<f64>> {
        let study = self.study()?;
        Some(self.fit().and_then(|fit| measure(&fit.chance)).map(|error| study.degrees(error)))
    }

    pub fn row_shown(&self, study: &Study) -> usize {
        self.settings.row.unwrap_or((self.step / STEPS_PER_ROW) as usize) % study.starts.len()
    }

    /// How far the shown row has been played, from 0 to 1. It then stands for a moment.
    pub fn row_progress(&self) -> f64 {
        let share = (self.step % STEPS_PER_ROW) as f64 / STEPS_PER_ROW as f64;
        if self.settings.row.is_some() { 1.0 } else { (1.5 * share).min(1.0) }
    }

    /// How many rows of a trace have scrolled by.
    pub fn rows_played(&self) -> usize {
        (self.step / STEPS_PER_SCROLLED_ROW) as usize
    }
}

impl Simulation for RecordingsLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let method = Method { split: settings.split, weighting: settings.weighting, seed };
        let (contents, outcome) = match &settings.file {
            Some(file) => {
                contents::open(file, method, task).map(|(contents, outcome)| (Some(contents), outcome))?
            }
            None => {
                let study = Some(Study::simulate(settings.simulated, method, task)?);
                (None, Some(Outcome { study, ..Outcome::default() }))
            }
        };
        let Outcome { study, spiking, unlabelled, .. } = outcome.unwrap_or_default();
        let study = study.map(Arc::new);
        Ok(Self {
            settings,
            contents: contents.map(Arc::new),
            refits: Series::starting_with(study.as_ref().map(|study| Arc::clone(&study.fit))),
            analyses: Analyses::of(study.as_ref(), unlabelled.as_ref()),
            study,
            spiking: spiking.map(Arc::new),
            unlabelled,
            current_fit: CurrentFit::OfAll,
            step: 0,
        })
    }

    fn apply(&mut self, settings: Settings) {
        self.settings = settings;
    }

    fn advance(&mut self, steps: u64) {
        self.step += steps;
    }

    fn settling(&self) -> Settling {
        Settling::DONE
    }

    fn populations(&self) -> Populations<'_> {
        let Some(study) = self.study() else { return Populations::default() };
        let rates = move || {
            let (row, mut rates) = (self.row_shown(study), vec![0.0; study.origin.names.len()]);
            // The fit knows which neurons are not silenced.
            self.fit()
                .iter()
                .flat_map(|fit| &fit.neurons)
                .for_each(|neuron| rates[*neuron] = study.recording.rates(*neuron)[row]);
            rates
        };
        let preferred = |index: usize| {
            study.tuning[index].preferred().map(|angle| study.degrees(angle)).into_iter().collect()
        };
        Populations(vec![
            PopulationView::new("recorded", &[study.origin.names.len()], rates)
                .preferring(["direction (°)"], preferred),
        ])
    }

    /// The decoders are fitted again without the silenced neurons, as if those had not been recorded.
    fn silence(&mut self, lesions: &Lesions<'_>) {
        let Some(study) = self.study.clone() else { return };
        let alive: Vec<usize> = (0..lesions.all.len()).filter(|neuron| !lesions.all[*neuron]).collect();
        self.current_fit = if alive.len() == lesions.all.len() {
            CurrentFit::OfAll
        } else if alive.is_empty() {
            CurrentFit::None
        } else {
            let refit = move |task: &Task| study.refit(alive.clone(), task);
            CurrentFit::Refitted(self.refits.next("Fitting the decoders", refit))
        };
    }

    fn pending_work(&self) -> Option<Work> {
        match &self.current_fit {
            CurrentFit::Refitted(refit) => refit.work(),
            CurrentFit::OfAll | CurrentFit::None => None,
        }
    }

    fn memory(&self) -> Memory {
        let contents = self.contents.as_deref().map(Contents::memory).unwrap_or_default();
        let study = self.study().map(Study::memory).unwrap_or_default()
            + self.spiking.as_deref().map(Spiking::memory).unwrap_or_default()
            + self.unlabelled.as_deref().map(Unlabelled::memory).unwrap_or_default();
        // Each lesion has a fit of its own, which is at most as large as that of all the neurons.
        let refit = self.study().filter(|_| matches!(self.current_fit, CurrentFit::Refitted(_)));
        Memory::of_state(size_of::<Self>())
            + Memory::of_shared((contents + study).total())
            + refit.map(|study| study.fit.memory()).unwrap_or_default()
    }

    fn warnings(&self) -> Vec<String> {
        let notes = self.contents.iter().flat_map(|contents| &contents.notes).map(|note| verbatim(note));
        let missing = self.study().map(|study| study.left_out.missing).filter(|missing| *missing > 0);
        let missing = missing.map(|missing| format!("Rows dropped for a missing value: {missing}."));
        let is_confounded = self.study().is_some_and(|study| study.order.sequence == Sequence::Confounded);
        notes.chain(missing).chain(is_confounded.then(|| CONFOUNDED.to_owned())).collect()
    }

    fn open_choices(&self) -> Option<&OpenChoices> {
        self.contents.as_ref()?.open_choices.as_ref()
    }

    fn advice(&self) -> &[Question] {
        self.contents.as_ref().map_or(&[], |contents| &contents.advice)
    }

    fn prompts(&self) -> Arc<[Prompt]> {
        self.contents.as_ref().map(|contents| Arc::clone(&contents.prompts)).unwrap_or_default()
    }

    fn suggestions(&self, param: &str) -> Vec<String> {
        let Some(contents) = &self.contents else { return Vec::new() };
        let owned = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect();
        let first = |names: &[String]| names.iter().take(MOST_SUGGESTIONS).cloned().collect();
        match param {
            _ if param == AXES.name() => owned(&USUAL_AXES),
            _ if param == CLOCK.name() => owned(&["s", "ms", "30000"]),
            _ if param == WINDOW.name() => owned(&["0:0.25", "0:0.5", "0:1", "0:2"]),
            _ if param == INTERVALS.name() => first(&contents.interval_tables),
            _ if param == APPLY.name() => first(&[&contents.arrays[..], &contents.neighbours].concat()),
            _ if param == WITH.name() => first(&contents.neighbours),
            _ if [SHEET, LINES, SKIP].iter().any(|key| param == key.name()) => Vec::new(),
            _ => first(&contents.names),
        }
    }
}
