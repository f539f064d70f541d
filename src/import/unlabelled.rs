//! The activity that the decoders are applied to, which is read as the labelled activity was.

use std::collections::HashMap;

use super::account::timing_in_words;
use super::doubts::listing;
use super::plan::{Basis, Plan, Roles, RowDuration, Stamps};
use super::read::{self, Neuron, ReadResult, Reading};
use super::request::{APPLY, ArrayAxis, Options};
use crate::data::{FileError, Pick, Source};
use crate::error::excerpt;
use crate::models::decoding::Unlabelled;
use crate::statistics::median;
use crate::{Error, Task};

/// The labelled activity, as a model for the other.
struct Model<'a> {
    source: &'a Source,
    plan: &'a Plan,
    reading: &'a Reading,
}

/// Reads the applied activity of a `plan`, with the neurons and the timing of its labelled `reading`. Also says what was read.
pub fn read_like(
    source: &Source,
    plan: &Plan,
    reading: &Reading,
    task: &Task,
) -> ReadResult<(Unlabelled, String)> {
    let model = Model { source, plan, reading };
    let own_plan = model.plan_of_applied()?;
    let mut own = read::read(source, &own_plan, task)?;
    let places = model.places_among(&own_plan, &own)?;
    let rows = own.entries.len();
    let absent = vec![if own.bins.is_signed { f64::NAN } else { 0.0 }; rows];
    let counts =
        |place: &Option<usize>| place.map_or(&absent[..], |place| &own.bins.counts[place * rows..][..rows]);
    own.bins.counts = places.iter().flat_map(counts).copied().collect();

    let absent = places.iter().zip(&reading.neurons).filter(|(place, _)| place.is_none());
    let absent = listing(absent.map(|(_, neuron)| excerpt(&neuron.name)), 4);
    let absent = if absent.is_empty() { absent } else { format!(", in which {absent} never fired") };
    let words = format!("{}{absent}, {}", own.phrases.values, timing_in_words(&own, plan.options.pool));
    let unlabelled = own.into_unlabelled(plan.options.pool).map_err(|error| source.named(error.at(APPLY)))?;
    let missing = match unlabelled.rows() - unlabelled.complete_rows().len() {
        0 => String::new(),
        missing => format!(", {missing} with a missing value"),
    };
    let words = format!("{words}: {} rows{missing}", unlabelled.rows());
    Ok((unlabelled, words))
}

impl Model<'_> {
    fn refusal(&self, cause: String) -> FileError {
        self.source.named(Error::Input(cause).at(APPLY))
    }

    /// The applied picks. If they have a namesake of each of the labelled ones, as the columns of another table do, only those.
    fn picks(&self) -> Vec<Pick> {
        let items = self.source.items();
        let applied = &self.plan.roles.applied;
        let by_name: HashMap<&str, usize> =
            applied.iter().map(|pick| (items[pick.item].own_name.as_str(), pick.item)).collect();
        let namesake = |pick: &Pick| {
            Some(Pick { item: *by_name.get(items[pick.item].own_name.as_str())?, ..pick.clone() })
        };
        let namesakes: Option<Vec<Pick>> = self.plan.roles.neurons().iter().map(namesake).collect();
        namesakes
            .filter(|_| applied.iter().all(|pick| pick.columns.is_none()))
            .unwrap_or_else(|| applied.clone())
    }

    /// The item that is to the `applied` one what a `pick` is to the labelled activity: it has the same last name, and stands beside it.
    fn counterpart(&self, pick: &Pick, applied: usize) -> Option<Pick> {
        let items = self.source.items();
        let own = &items[applied];
        let place = own.own_name.rfind(['.', '/']).map_or("", |end| &own.own_name[..=end]);
        let beside = self.source.in_file(own.file, &format!("{place}{}", items[pick.item].last_name()));
        Some(Pick { item: beside.filter(|item| *item != pick.item)?, ..pick.clone() })
    }

    fn usual(lengths: &[f64]) -> f64 {
        median(lengths.iter().copied()).unwrap_or(1.0)
    }

    fn plan_of_applied(&self) -> ReadResult<Plan> {
        let labelled = &self.plan.roles;
        let picks = self.picks();
        let item = picks[0].item;
        let mut plan = self.plan.clone();
        plan.options = Options { lag_seconds: 0.0, ..plan.options };
        plan.roles = Roles {
            direction: Vec::new(),
            is_direction_an_axis: false,
            origin: Vec::new(),
            direction_times: None,
            ..plan.roles
        };
        plan.bin_origin = if plan.bin_seconds.is_some() {
            self.reading.facts.spans.first().map_or(0.0, |span| span[0])
        } else {
            0.0
        };
        if picks == labelled.neurons() {
            // Its trials without a direction are timed as the others.
            plan.options.lag_seconds =
                if plan.roles.onset.is_some() { self.plan.options.lag_seconds } else { 0.0 };
            plan.row_axis = Some(usize::from(self.reading.facts.is_transposed));
            return Ok(plan);
        }
        if self.plan.clocks.of(self.source, item).basis == Basis::Default && !labelled.spikes.is_empty() {
            plan.clocks.by_item.insert(item, self.plan.clocks.of(self.source, labelled.spikes[0].item).value);
        }
        let counterpart = |pick: &Option<Pick>| self.counterpart(pick.as_ref()?, item);
        let duration = match &labelled.duration {
            Some(RowDuration::Series(pick)) => {
                let lengths = if labelled.spikes.is_empty() {
                    &self.reading.facts.sample_seconds
                } else {
                    &self.reading.bins.durations
                };
                Some(
                    self.counterpart(pick, item)
                        .map_or(RowDuration::Seconds(Self::usual(lengths)), RowDuration::Series),
                )
            }
            other => other.clone(),
        };
        plan.roles = Roles {
            duration,
            neuron_id: counterpart(&labelled.neuron_id),
            trial_id: counterpart(&labelled.trial_id),
            onset: counterpart(&labelled.onset),
            offset: counterpart(&labelled.offset),
            ..Roles::default()
        };
        (plan.curation, plan.row_axis) = (None, None);
        match labelled.spikes.is_empty() {
            true => self.time_activity(Plan { roles: Roles { activity: picks, ..plan.roles }, ..plan }),
            false => Ok(self.time_spikes(Plan { roles: Roles { spikes: picks, ..plan.roles }, ..plan })),
        }
    }

    /// Spike times in trials are counted in the same window, and any others in bins as long as a labelled row.
    fn time_spikes(&self, mut plan: Plan) -> Plan {
        let items = self.source.items();
        let [labelled, own] = [self.plan, &plan].map(|plan| &items[plan.roles.spikes[0].item]);
        if self.plan.roles.neuron_id.is_some() || labelled.elements.len() != own.elements.len() {
            plan.axes = if own.elements.is_empty() { Vec::new() } else { vec![ArrayAxis::Neuron] };
        }
        let seconds = Self::usual(&self.reading.bins.durations);
        if plan.has_session_spikes() && plan.roles.onset.is_none() {
            plan.bin_seconds = plan.bin_seconds.or(Some((seconds * 1e9).round() / 1e9));
            if !self.plan.has_session_spikes() {
                plan.bin_origin = self.plan.window.map_or(0.0, |window| window[0]);
            }
        } else if plan.roles.offset.is_none() && plan.roles.duration.is_none() {
            plan.roles.duration = Some(RowDuration::Seconds(seconds));
        }
        plan
    }

    fn time_activity(&self, mut plan: Plan) -> ReadResult<Plan> {
        let labelled = &self.plan.roles;
        let items = self.source.items();
        let [model, own] = [labelled, &plan.roles].map(|roles| &items[roles.activity[0].item]);
        let step = Self::usual(&self.reading.facts.sample_seconds);
        if plan.roles.duration.is_none()
            && plan.roles.offset.is_none()
            && !self.reading.facts.is_duration_assumed
        {
            plan.roles.duration = Some(RowDuration::Seconds(step));
        }
        // One trial lacks the axes of trials, directions and repeats.
        let is_kept = |axis: &ArrayAxis| [ArrayAxis::Neuron, ArrayAxis::Time].contains(axis);
        let (of_one_trial, lengths): (Vec<ArrayAxis>, Vec<usize>) =
            plan.axes.iter().zip(&model.lengths).filter(|(axis, _)| is_kept(axis)).unzip();
        let is_one_trial = self.plan.has_time_axis() && lengths == own.lengths;
        if plan.roles.neuron_id.is_some()
            || is_one_trial
            || !plan.axes.is_empty() && own.lengths.len() == plan.axes.len()
        {
            plan.axes = if is_one_trial { of_one_trial } else { plan.axes };
            plan.roles.activity_times = labelled.applied_times.clone().or(labelled.activity_times.clone());
            return Ok(plan);
        }

        plan.axes = Vec::new();
        plan.row_axis = Some(self.row_axis_of(&plan.roles.activity)?);
        let was_summed = self.plan.has_time_axis()
            || labelled.activity_times.is_some() && (plan.bin_seconds.is_some() || labelled.onset.is_some());
        if labelled.applied_times.is_some() {
            plan.roles.duration = None;
        }
        plan.roles.activity_times =
            labelled.applied_times.clone().or(was_summed.then_some(Stamps::Regular(step)));
        if was_summed {
            let seconds = Self::usual(&self.reading.bins.durations);
            plan.bin_seconds = plan.bin_seconds.or(Some((seconds * 1e9).round() / 1e9));
            (plan.window, plan.roles.onset, plan.roles.offset) = (None, None, None);
        }
        Ok(plan)
    }

    /// The axis along which the rows of applied `picks` run: the one that is not as long as the neurons are many.
    fn row_axis_of(&self, picks: &[Pick]) -> ReadResult<usize> {
        let item = &self.source.items()[picks[0].item];
        let neurons = self.reading.neurons.len();
        let fits = |length: usize| length == neurons || length == self.reading.facts.width && length > 1;
        let as_labelled = usize::from(self.reading.facts.is_transposed);
        match item.shape {
            Ok([_, 1]) if picks.len() > 1 || neurons == 1 => Ok(0),
            Ok([height, width]) if fits(height) != fits(width) => Ok(usize::from(fits(height))),
            Ok([height, _]) if fits(height) || picks.len() > 1 || picks[0].columns.is_some() => {
                Ok(as_labelled)
            }
            _ => Err(self
                .refusal(format!(
                    "{} is {}, but the decoders know {neurons} neurons",
                    self.source.quoted(picks[0].item),
                    item.size
                ))
                .into()),
        }
    }

    /// For each labelled neuron, its position among those of the `own` reading. A long table has none for a neuron that never fired.
    fn places_among(&self, own_plan: &Plan, own: &Reading) -> ReadResult<Vec<Option<usize>>> {
        let (labelled, found) = (&self.reading.neurons, &own.neurons);
        let find = |key: fn(&Neuron) -> Option<String>| {
            let positions: HashMap<String, usize> =
                found.iter().enumerate().filter_map(|(at, neuron)| Some((key(neuron)?, at))).collect();
            Vec::from_iter(labelled.iter().map(|neuron| positions.get(&key(neuron)?).copied()))
        };
        let is_one_array = |picks: &[Pick]| picks.iter().all(|pick| pick.item == picks[0].item);
        let has_ids = labelled[0].id.is_some() && found.first().is_some_and(|neuron| neuron.id.is_some());
        let is_as_wide = own.facts.width == self.reading.facts.width
            && is_one_array(self.plan.roles.neurons())
            && is_one_array(own_plan.roles.neurons());
        let by_place = Some(find(|neuron| Some(neuron.place.to_string())))
            .filter(|places| is_as_wide && !places.contains(&None));
        let places = match by_place {
            _ if has_ids => find(|neuron| neuron.id.clone()),
            Some(places) => places,
            None if found.len() == labelled.len() => (0..found.len()).map(Some).collect(),
            None => {
                let cause =
                    format!("it has {} neurons, but the decoders know {}", found.len(), labelled.len());
                return Err(self.refusal(cause).into());
            }
        };
        let lacking = Vec::from_iter(
            places
                .iter()
                .zip(labelled)
                .filter(|(place, _)| place.is_none())
                .map(|(_, neuron)| excerpt(&neuron.name)),
        );
        if !lacking.is_empty() && (own_plan.roles.neuron_id.is_none() || 2 * lacking.len() > labelled.len()) {
            return Err(self.refusal(format!("it lacks {}", listing(lacking.into_iter(), 4))).into());
        }
        Ok(places)
    }
}
