//! Every decision that reading needs, and what it rests on.

use std::collections::BTreeSet;

use super::clocks::Clocks;
use super::request::{self, ArrayAxis, Options, Units, Values};
use crate::data::{Curation, Pick, Source, Span, words_of};
use crate::param::Key;

/// What a decision rests on.
#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    /// The user has said it of this very array.
    User,
    /// The user has said it of all arrays at once.
    UserForAll,
    /// The file's format defines it.
    Schema,
    /// The file gives the array a unit.
    Unit,
    Name,
    /// The array's values suggest it.
    Values,
    /// Nothing says otherwise.
    Default,
}

/// A decision with its evidence.
#[derive(Clone, Copy)]
pub struct Stated<T> {
    pub value: T,
    pub basis: Basis,
}

/// The first of some `meanings` whose words are in an array's `unit`, or else in its `name`. Of a path, the last part counts most.
pub fn stated_by_words<T: Copy>(unit: &str, name: &str, meanings: &[(&[&str], T)]) -> Option<Stated<T>> {
    let meaning = |(text, basis): (&str, Basis)| {
        let words = words_of(text);
        let (_, value) =
            meanings.iter().find(|(own, _)| words.iter().any(|word| own.contains(&word.as_str())))?;
        Some(Stated { value: *value, basis })
    };
    [(unit, Basis::Unit)]
        .into_iter()
        .chain(name.rsplit(['/', '.']).map(|part| (part, Basis::Name)))
        .find_map(meaning)
}

/// What a column or an array is used as.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Activity,
    Spikes,
    Direction,
    Origin,
    Duration,
    NeuronId,
    TrialId,
    Onset,
    Offset,
    Times,
}

impl Role {
    /// The parameter that names the items of this role.
    pub fn param(self) -> Key<String> {
        match self {
            Self::Activity => request::ACTIVITY,
            Self::Spikes => request::SPIKES,
            Self::Direction => request::DIRECTION,
            Self::Origin => request::FROM,
            Self::Duration => request::DURATION,
            Self::NeuronId => request::NEURON_ID,
            Self::TrialId => request::TRIAL_ID,
            Self::Onset => request::ONSET,
            Self::Offset => request::OFFSET,
            Self::Times => request::TIMES,
        }
    }

    /// The words for this role in the table of a file's contents.
    pub fn label(self) -> &'static str {
        match self {
            Self::Activity => "activity",
            Self::Spikes => "spike times",
            Self::Direction => "direction",
            Self::Origin => "direction's origin",
            Self::Duration => "duration",
            Self::NeuronId => "neuron ids",
            Self::TrialId => "trial ids",
            Self::Onset => "trial onsets",
            Self::Offset => "trial ends",
            Self::Times => "time stamps",
        }
    }
}

/// Where the length of a row comes from: a number that the user gave, or an item of the file.
#[derive(Clone)]
pub enum RowDuration {
    Seconds(f64),
    Series(Pick),
}

/// When the samples of a trace or of a time axis were taken.
#[derive(Clone, PartialEq)]
pub enum Stamps {
    Series(Pick),
    /// From 0 s on, with this many seconds from one to the next.
    Regular(f64),
}

impl Stamps {
    pub fn pick(&self) -> Option<&Pick> {
        if let Self::Series(pick) = self { Some(pick) } else { None }
    }
}

/// The items that have each role. A role that is empty could not even be guessed, or is not needed.
#[derive(Clone, Default)]
pub struct Roles {
    pub activity: Vec<Pick>,
    pub spikes: Vec<Pick>,
    pub direction: Vec<Pick>,
    /// The directions are spaced evenly along an axis of the activity, and no item holds them.
    pub is_direction_an_axis: bool,
    /// The place that the direction points from.
    pub origin: Vec<Pick>,
    pub duration: Option<RowDuration>,
    pub neuron_id: Option<Pick>,
    pub trial_id: Option<Pick>,
    pub onset: Option<Pick>,
    pub offset: Option<Pick>,
    pub activity_times: Option<Stamps>,
    pub direction_times: Option<Stamps>,
    /// The activity without labels that the decoders are applied to. It may also have another role.
    pub applied: Vec<Pick>,
    pub applied_times: Option<Stamps>,
}

impl Roles {
    pub fn has_direction(&self) -> bool {
        !self.direction.is_empty() || self.is_direction_an_axis
    }

    /// The spike times, or else the activity.
    pub fn neurons(&self) -> &[Pick] {
        if self.spikes.is_empty() { &self.activity } else { &self.spikes }
    }

    pub fn duration_pick(&self) -> Option<&Pick> {
        if let Some(RowDuration::Series(pick)) = &self.duration { Some(pick) } else { None }
    }

    /// Each pick with its role, less those of the applied activity.
    pub fn picks(&self) -> impl Iterator<Item = (Role, &Pick)> {
        let single = [
            (Role::Duration, self.duration_pick()),
            (Role::NeuronId, self.neuron_id.as_ref()),
            (Role::TrialId, self.trial_id.as_ref()),
            (Role::Onset, self.onset.as_ref()),
            (Role::Offset, self.offset.as_ref()),
            (Role::Times, self.direction_times.as_ref().and_then(Stamps::pick)),
            (Role::Times, self.activity_times.as_ref().and_then(Stamps::pick)),
        ];
        fn each(role: Role, picks: &[Pick]) -> impl Iterator<Item = (Role, &Pick)> {
            picks.iter().map(move |pick| (role, pick))
        }
        each(Role::Direction, &self.direction)
            .chain(each(Role::Origin, &self.origin))
            .chain(single.into_iter().filter_map(|(role, pick)| Some((role, pick?))))
            .chain(each(Role::Spikes, &self.spikes))
            .chain(each(Role::Activity, &self.activity))
    }

    /// The [role](Self::role_of) of each of so many `items`.
    pub fn by_item(&self, items: usize) -> Vec<Option<Role>> {
        let mut roles = vec![None; items];
        self.picks().for_each(|(role, pick)| roles[pick.item] = roles[pick.item].or(Some(role)));
        roles
    }

    /// The role of an `item`. Of several, the neurons' comes last.
    pub fn role_of(&self, item: usize) -> Option<Role> {
        self.picks().find(|(_, pick)| pick.item == item).map(|(role, _)| role)
    }
}

/// How some arrays are to be read.
#[derive(Clone)]
pub struct Plan {
    pub roles: Roles,
    pub options: Options,
    /// What each axis of the neurons' arrays is. It is empty for a matrix, a table or a list for each neuron in an array of its own.
    pub axes: Vec<ArrayAxis>,
    /// The axis of a matrix along which its rows run, if its shape is not to decide.
    pub row_axis: Option<usize>,
    /// The unit of the angles. It is [`Units::Auto`] if the direction is no angle.
    pub angles: Stated<Units>,
    /// What the activity's values are, which is never [`Values::Auto`].
    pub values: Stated<Values>,
    pub clocks: Clocks,
    /// The counting window, in seconds after the onset.
    pub window: Option<Span>,
    pub bin_seconds: Option<f64>,
    /// A time at which a bin of spikes without a direction starts, in seconds.
    pub bin_origin: f64,
    /// The spike times are those of a single trial, and count from its start.
    pub is_one_trial: bool,
    /// The files that hold another session, so that neither their arrays are guessed nor their invalid times count.
    pub other_sessions: Vec<usize>,
    /// The columns of ids that name each neuron or trial only on its first row.
    pub filled_down: Vec<usize>,
    /// The verdicts on a sorter's clusters, by which some are left out.
    pub curation: Option<Curation>,
    /// How many of the neurons are marked as multi-units.
    pub multi_units: usize,
    /// The names that the user has given beyond the one that a role takes, each with its parameter.
    pub surplus: Vec<(&'static str, usize)>,
    /// The parameters that have had an effect on the plan itself.
    pub honoured: BTreeSet<&'static str>,
    /// What was decided that the user should know, a sentence each.
    pub notes: Vec<String>,
    /// There is enough to try reading.
    pub is_complete: bool,
}

impl Plan {
    /// Whether the activity is a matrix or the columns of a table, with neither named axes nor ids.
    pub fn is_matrix(&self) -> bool {
        !self.roles.activity.is_empty() && self.roles.neuron_id.is_none() && self.axes.is_empty()
    }

    /// Whether the activity is counted along a time axis of each trial.
    pub fn has_time_axis(&self) -> bool {
        !self.roles.activity.is_empty()
            && self.roles.neuron_id.is_none()
            && self.axes.contains(&ArrayAxis::Time)
    }

    /// Whether there are spike times that are on one clock, and not kept trial by trial.
    pub fn has_session_spikes(&self) -> bool {
        let are_by_trial = match self.roles.neuron_id {
            Some(_) => self.roles.trial_id.is_some(),
            None => self.axes.iter().any(|axis| ![ArrayAxis::Neuron, ArrayAxis::Time].contains(axis)),
        };
        !self.roles.spikes.is_empty() && !are_by_trial && !self.is_one_trial
    }

    pub fn is_of_session(&self, source: &Source, item: usize) -> bool {
        !self.other_sessions.contains(&source.items()[item].file)
    }
}
