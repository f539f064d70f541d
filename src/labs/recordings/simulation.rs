//! Builds the recordings lab, and fits it again after a lesion.

use std::sync::Arc;

use super::contents::{self, Contents};
use super::figures;
use super::params::{SHEET, Settings};
use super::study::{Fit, Study};
use crate::figure::{Figure, verbatim};
use crate::labs::{Deferred, Memory, OpenChoices, Series, Settling, Simulation, Work};
use crate::models::decoding::Decoder;
use crate::{Result, Task};

/// How long the fan shows each row.
const STEPS_PER_ROW: u64 = 900;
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

    /// If there is a study, the `decoder`'s error if any neuron is left.
    pub fn error_degrees(&self, decoder: Decoder) -> Option<Option<f64>> {
        self.has_study().then(|| Some(self.fit()?.decoded.mean_error(decoder).to_degrees()))
    }

    pub fn row_shown(&self, study: &Study) -> usize {
        self.settings.row.unwrap_or((self.step / STEPS_PER_ROW) as usize) % study.starts.len()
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
            let refit = move |task: &Task| Fit::of(&study.recording, alive.clone(), split, task);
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
        let answers = 24 * rows + 130 * neurons;
        Memory {
            state: size_of::<Self>() + answers,
            shared: 8 * rows * (neurons + 8) + answers + 100 * neurons,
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

    fn suggestions(&self, param: &str) -> Vec<String> {
        match &self.contents {
            Some(contents) if param != SHEET.name() => {
                contents.names.iter().take(MOST_SUGGESTIONS).cloned().collect()
            }
            _ => Vec::new(),
        }
    }
}
