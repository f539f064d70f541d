//! Builds and steps the SONPC lab.

use std::sync::Arc;

use super::learner::Learner;
use super::params::{ArmKind, DATA, MOTOR, PREDICT, Settings, VISION};
use super::source::Origin;
use super::table::PairedColumns;
use super::warnings;
use crate::data::Table;
use crate::error::excerpt;
use crate::labs::{Lesions, Neuron, OpenChoices, Populations, Settling, Simulation, Work};
use crate::memory::{Memory, bytes_of};
use crate::models::sonpc::pairs::Pairs;
use crate::models::sonpc::{Network, SpatialArm};
use crate::param::Question;
use crate::{Error, Result, Task};

/// The running lab. The vision neurons have the indices from 0, and the motor neurons follow.
#[derive(Clone)]
pub struct SonpcLab {
    /// The names of the numeric columns of the user's table.
    pub columns: Arc<[String]>,
    /// The learner, or what is still to choose while the table's columns have no roles.
    learner: std::result::Result<Learner, OpenChoices>,
}

fn unchosen(settings: &Settings, columns: &[String]) -> OpenChoices {
    let roles = [(VISION, &settings.vision), (MOTOR, &settings.motor)];
    let questions = roles.into_iter().filter(|(_, names)| names.is_empty()).map(|(role, _)| Question {
        request: format!("Choose one or more {role} columns"),
        param: role.name(),
        form: "NAME,NAME",
        guess: None,
    });
    OpenChoices {
        questions: questions.collect(),
        offer: format!("The numeric columns are: {}", excerpt(&columns.join(", "))),
        ..OpenChoices::default()
    }
}

impl SonpcLab {
    pub fn learner(&self) -> Option<&Learner> {
        self.learner.as_ref().ok()
    }

    pub fn learns(&self) -> bool {
        self.learner.is_ok()
    }

    pub fn has_robot(&self) -> bool {
        self.learner().is_some_and(|learner| learner.source.table().is_none())
    }

    pub fn has_table(&self) -> bool {
        self.learns() && !self.has_robot()
    }

    pub fn has_new_rows(&self) -> bool {
        self.learner()
            .and_then(|learner| learner.source.table())
            .is_some_and(|table| table.new_rows.is_some())
    }
}

impl Simulation for SonpcLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let network =
            |limits: &Pairs| Network::for_pairs(limits, settings.kind, &settings.sides, settings.start, seed);
        let Some(path) = &settings.data else {
            if !settings.vision.is_empty() || !settings.motor.is_empty() {
                return Err(Error::input(format!(
                    "{VISION} and {MOTOR} name a table's columns, so {DATA} must be set too"
                )));
            }
            if settings.predict.is_some() {
                return Err(Error::input(format!(
                    "{PREDICT} needs a table to learn from, so {DATA} must be set too"
                )));
            }
            let (limits, origin) = match settings.arm {
                ArmKind::Planar => (settings.world.limits(), Origin::Robot(settings.world)),
                ArmKind::Spatial => (SpatialArm::limits(), Origin::SpatialArm),
            };
            let learner = Learner::new(network(&limits)?, origin, settings, seed);
            return Ok(Self { columns: Arc::new([]), learner: Ok(learner) });
        };
        let table = Table::read(path, task)?;
        let numeric = table.columns().iter().filter(|column| column.is_numeric());
        let columns: Arc<[String]> = numeric.map(|column| column.name.clone()).collect();
        if settings.vision.is_empty() || settings.motor.is_empty() {
            return Ok(Self { learner: Err(unchosen(&settings, &columns)), columns });
        }
        let paired = PairedColumns::new(&table, &settings, task)?;
        let learner =
            Learner::new(network(&paired.training)?, Origin::Table(Arc::new(paired)), settings, seed);
        Ok(Self { columns, learner: Ok(learner) })
    }

    fn apply(&mut self, settings: Settings) {
        if let Ok(learner) = &mut self.learner {
            learner.apply(settings);
        }
    }

    fn advance(&mut self, steps: u64) {
        if let Ok(learner) = &mut self.learner {
            learner.learn(steps);
        }
    }

    fn settling(&self) -> Settling {
        self.learner().map_or(Settling::DONE, Learner::settling)
    }

    fn populations(&self) -> Populations<'_> {
        self.learner().map(Learner::populations).unwrap_or_default()
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        if let Ok(learner) = &mut self.learner {
            learner.silence(lesions.all);
        }
    }

    fn pending_work(&self) -> Option<Work> {
        self.learner()?.pending_work()
    }

    /// Whether there are no measures yet. Those that are some samples old will do, or nothing could be judged while
    /// the network learns.
    fn readouts_are_pending(&self) -> bool {
        self.learner().is_some_and(|learner| learner.measures().is_none())
    }

    fn partners(&self, neuron: Neuron) -> Vec<(usize, f32)> {
        self.learner().map(|learner| learner.partners(neuron)).unwrap_or_default()
    }

    fn memory(&self) -> Memory {
        let columns = bytes_of(&self.columns) + self.columns.iter().map(String::len).sum::<usize>();
        let own = Memory { state: size_of::<Self>(), shared: columns };
        own + self.learner().map(Learner::memory).unwrap_or_default()
    }

    fn is_unfinished(&self) -> bool {
        self.learner().is_some_and(Learner::is_improving)
    }

    fn warnings(&self) -> Vec<String> {
        self.learner().map(warnings::of).unwrap_or_default()
    }

    fn open_choices(&self) -> Option<&OpenChoices> {
        self.learner.as_ref().err()
    }

    fn suggestions(&self, _param: &str) -> Vec<String> {
        self.columns.to_vec()
    }
}
