//! Builds the recordings lab, and fits it again after a lesion.

use std::sync::Arc;

use super::contents::{self, Contents};
use super::figures;
use super::options::{AXES, CLOCK, INTERVALS, SHEET, SKIP, WINDOW, WITH};
use super::params::Settings;
use super::study::{Fit, Rule, Study};
use crate::figure::{Figure, verbatim};
use crate::labs::{Deferred, Memory, OpenChoices, Prompt, Question, Series, Settling, Simulation, Work};
use crate::models::decoding::Chance;
use crate::{Result, Task};

/// How long the fan shows each row.
const STEPS_PER_ROW: u64 = 900;
const STEPS_PER_SCROLLED_ROW: u64 = 100;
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
const MOST_SUGGESTIONS: usize = 500;

#[derive(Clone)]
enum Answers {
    /// No neuron is silenced, so they are the study's own.
    OfAll,
    Refitted(Deferred<Arc<Fit>>),
    /// Every neuron is silenced.
    None,
}

#[derive(Clone)]
pub struct RecordingsLab {
    pub settings: Settings,
    /// `None` for a simulated recording.
    pub contents: Option<Arc<Contents>>,
    /// `None` for a file whose roles cannot even be guessed.
    study: Option<Arc<Study>>,
    answers: Answers,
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

    pub fn source_name(&self) -> String {
        self.contents.as_ref().map_or("simulated", |contents| &contents.file_name).to_owned()
    }

    /// `None` without neurons. Until a new fit is done, it is the last one.
    pub fn fit(&self) -> Option<Arc<Fit>> {
        match &self.answers {
            Answers::OfAll => Some(Arc::clone(&self.study()?.fit)),
            Answers::Refitted(refit) => self.refits.best(refit),
            Answers::None => None,
        }
    }

    /// If there is a study, this decoder's error if it has answers.
    pub fn error_degrees(&self, rule: Rule) -> Option<Option<f64>> {
        let study = self.study()?;
        Some(self.fit().and_then(|fit| fit.error(rule)).map(|error| study.degrees(error)))
    }

    /// Likewise, a measure of chance.
    pub fn chance_degrees(&self, measure: fn(&Chance) -> f64) -> Option<Option<f64>> {
        let study = self.study()?;
        Some(self.fit().map(|fit| study.degrees(measure(&fit.chance))))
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
        (self.step / STEPS_PER_SCROLLED_ROW) as usize % self.study().map_or(1, |study| study.starts.len())
    }
}

impl Simulation for RecordingsLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let (contents, study) = match &settings.file {
            Some(file) => {
                let (contents, study) = contents::open(file, settings.method, seed, task)?;
                (Some(contents), study)
            }
            None => (None, Some(Study::simulate(settings.simulated, settings.method, seed, task)?)),
        };
        Ok(Self {
            settings,
            contents: contents.map(Arc::new),
            refits: Series::starting_with(study.as_ref().map(|study| Arc::clone(&study.fit))),
            study: study.map(Arc::new),
            answers: Answers::OfAll,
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

    fn neuron_count(&self) -> usize {
        self.study().map_or(0, |study| study.names.len())
    }

    /// The decoders are fitted again without the silenced neurons, as if those had not been recorded.
    fn silence(&mut self, silenced: &[bool]) {
        let Some(study) = self.study.clone() else { return };
        let alive: Vec<usize> = (0..silenced.len()).filter(|neuron| !silenced[*neuron]).collect();
        let split = self.settings.method.split;
        self.answers = if alive.len() == silenced.len() {
            Answers::OfAll
        } else if alive.is_empty() {
            Answers::None
        } else {
            let refit = move |task: &Task| study.refit(alive.clone(), split, task);
            Answers::Refitted(self.refits.next("Fitting the decoders", refit))
        };
    }

    fn pending_work(&self) -> Option<Work> {
        match &self.answers {
            Answers::Refitted(refit) => refit.work(),
            Answers::OfAll | Answers::None => None,
        }
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        figures::tuning(self, neuron)
    }

    fn memory(&self) -> Memory {
        let rows = self.study().map_or(0, |study| study.starts.len());
        let neurons = self.neuron_count();
        let answers = 40 * rows + 130 * neurons;
        let trains = self
            .study()
            .and_then(|study| study.origin.spiking.as_ref())
            .map_or(&[][..], |spiking| &spiking.trains);
        let spikes: usize = trains.iter().map(|train| train.times().len()).sum();
        Memory {
            state: size_of::<Self>() + answers,
            shared: 8 * (rows * (neurons + 8) + spikes) + answers + 180 * neurons,
        }
    }

    fn warnings(&self) -> Vec<String> {
        let notes = self.contents.iter().flat_map(|contents| &contents.notes).map(|note| verbatim(note));
        let missing = self.study().map(|study| study.left_out.missing).filter(|missing| *missing > 0);
        notes.chain(missing.map(|missing| format!("Rows dropped for a missing value: {missing}."))).collect()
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
            _ if param == WITH.name() => first(&contents.neighbours),
            _ if param == SHEET.name() || param == SKIP.name() => Vec::new(),
            _ => first(&contents.names),
        }
    }
}
