//! The plan for the applied activity, from that of the labelled one.

use std::collections::HashMap;

use super::refusal;
use crate::data::{FileResult, Item, ItemLayout, Pick};
use crate::import::checks::Evidence;
use crate::import::guess::{DURATION_WORDS, named_like};
use crate::import::plan::{Basis, Plan, Roles, RowDuration, Stamps};
use crate::import::read::extent_of;
use crate::import::request::ArrayAxis;
use crate::statistics::median;

/// Spike times are those of one trial if they span no more than this many times what the labelled trials do.
const LONGEST_TRIAL: f64 = 2.0;

/// The labelled activity as a model, and the first item of the applied one.
struct Planner<'a> {
    labelled: &'a Evidence<'a>,
    item: usize,
}

/// The median of some `lengths` in seconds, without the rounding errors of their ends.
fn usual(lengths: &[f64]) -> f64 {
    (median(lengths.iter().copied()).unwrap_or(1.0) * 1e9).round() / 1e9
}

/// The applied picks. If they have a namesake of each of the labelled ones, as the columns of another table do, only those.
fn picks_of(labelled: &Evidence<'_>) -> Vec<Pick> {
    let (items, roles) = (labelled.source.items(), &labelled.plan.roles);
    let by_name: HashMap<&str, usize> =
        roles.applied.iter().map(|pick| (items[pick.item].own_name.as_str(), pick.item)).collect();
    let namesake = |pick: &Pick| {
        by_name
            .get(items[pick.item].own_name.as_str())
            .map(|item| if *item == pick.item { pick.clone() } else { Pick::whole(*item) })
    };
    let namesakes: Option<Vec<Pick>> = roles.neurons().iter().map(namesake).collect();
    let mut picks = namesakes
        .filter(|_| roles.applied.iter().all(|pick| pick.columns.is_none()))
        .unwrap_or_else(|| roles.applied.clone());
    picks.dedup();
    picks
}

pub fn like(labelled: &Evidence<'_>) -> FileResult<Plan> {
    let Evidence { source, plan: model, reading, .. } = *labelled;
    let picks = picks_of(labelled);
    let mut plan = model.clone();
    plan.roles = Roles {
        direction: Vec::new(),
        is_direction_an_axis: false,
        origin: Vec::new(),
        direction_times: None,
        ..plan.roles
    };
    plan.bin_origin =
        reading.facts.spans.first().filter(|_| plan.bin_seconds.is_some()).map_or(0.0, |span| span[0]);
    if plan.roles.onset.is_none() || picks != model.roles.neurons() {
        plan.options.lag_seconds = 0.0;
    }
    if picks == model.roles.neurons() {
        return Ok(Plan { row_axis: Some(usize::from(reading.facts.is_transposed)), ..plan });
    }

    let planner = Planner { labelled, item: picks[0].item };
    let file = planner.own().file;
    if !model.is_of_session(source, planner.item) {
        plan.other_sessions = (0..source.paths().len()).filter(|other| *other != file).collect();
    }
    let counterpart = |pick: &Option<Pick>| planner.counterpart(pick.as_ref()?);
    plan.roles = Roles {
        duration: planner.duration(),
        neuron_id: counterpart(&model.roles.neuron_id),
        trial_id: counterpart(&model.roles.trial_id),
        onset: counterpart(&model.roles.onset),
        offset: counterpart(&model.roles.offset),
        ..Roles::default()
    };
    (plan.curation, plan.row_axis) = (None, None);
    let is_matrix = |item: &Item| {
        item.elements.is_empty() && item.layout == ItemLayout::Matrix && item.lengths.len() == 2
    };
    match (model.roles.spikes.is_empty(), planner.own().layout) {
        (true, ItemLayout::Lists) if planner.model().elements.is_empty() => {
            Ok(planner.of_spikes(plan, picks))
        }
        (true, _) => planner.of_activity(plan, picks),
        // Beside lists of spikes, a plain matrix holds their counts.
        (false, _)
            if is_matrix(planner.own()) && !is_matrix(planner.model()) && plan.roles.neuron_id.is_none() =>
        {
            let duration = Some(RowDuration::Seconds(planner.row_seconds()));
            planner.of_activity(
                Plan {
                    roles: Roles { duration, ..Roles::default() },
                    axes: Vec::new(),
                    window: None,
                    bin_seconds: None,
                    ..plan
                },
                picks,
            )
        }
        (false, _) => Ok(planner.of_spikes(plan, picks)),
    }
}

impl Planner<'_> {
    fn own(&self) -> &Item {
        &self.labelled.source.items()[self.item]
    }

    /// The first item of the labelled activity.
    fn model(&self) -> &Item {
        &self.labelled.source.items()[self.labelled.plan.roles.neurons()[0].item]
    }

    fn row_seconds(&self) -> f64 {
        usual(&self.labelled.reading.bins.durations)
    }

    /// The item that is to the applied one what a `pick` is to the labelled activity. In another file it has the same name. Otherwise its
    /// name differs as the activities' do, as `sleep_ids` does from `wake_ids`, or it stands in the applied one's struct or group.
    fn counterpart(&self, pick: &Pick) -> Option<Pick> {
        const SEPARATORS: [char; 4] = ['.', '/', '_', ' '];
        let (source, own) = (self.labelled.source, self.own());
        let wanted = &source.items()[pick.item];
        let swaps =
            Vec::from_iter(self.model().own_name.split(SEPARATORS).zip(own.own_name.split(SEPARATORS)));
        let swapped = |piece: &str| {
            let word = piece.trim_end_matches(SEPARATORS);
            format!(
                "{}{}",
                swaps.iter().find(|(labelled, _)| *labelled == word).map_or(word, |(_, own)| own),
                &piece[word.len()..]
            )
        };
        let place = own.own_name.rfind(['.', '/']).map_or("", |end| &own.own_name[..=end]);
        let names = [
            wanted.own_name.split_inclusive(SEPARATORS).map(swapped).collect(),
            format!("{place}{}", wanted.last_name()),
        ];
        let item = names
            .iter()
            .filter_map(|name: &String| source.in_file(own.file, name))
            .find(|item| *item != pick.item)?;
        Some(Pick { item, ..pick.clone() })
    }

    /// The length of a row or of a sample: the applied activity's own column of durations, or else the labelled one's length.
    fn duration(&self) -> Option<RowDuration> {
        let Evidence { source, plan, reading, .. } = *self.labelled;
        let is_own_column = |item: &usize| {
            source.items()[*item].is_column
                && source.items()[*item].file == self.own().file
                && source.items()[*item].shape.is_ok()
        };
        let in_own_table = named_like(source, &DURATION_WORDS)
            .find(is_own_column)
            .filter(|_| self.own().file != self.model().file);
        let own = plan
            .roles
            .duration_pick()
            .and_then(|pick| self.counterpart(pick))
            .or(in_own_table.map(Pick::whole));
        let lengths = if plan.roles.spikes.is_empty() {
            &reading.facts.sample_seconds
        } else {
            &reading.bins.durations
        };
        match (own, &plan.roles.duration) {
            (Some(pick), _) => Some(RowDuration::Series(pick)),
            (None, Some(RowDuration::Series(_))) => Some(RowDuration::Seconds(usual(lengths))),
            (None, other) => other.clone(),
        }
    }

    /// Whether lists of spikes that have no axis of trials span about as long as one of the labelled trials, which have such an axis.
    fn are_one_trial(&self, plan: &Plan) -> bool {
        let source = self.labelled.source;
        let extent = || {
            let lists = source.blocks(self.item).ok()?.blocks;
            let [first, last] = extent_of(&Vec::from_iter(
                lists.iter().filter_map(|list| extent_of(&list.values)).flatten(),
            ))?;
            Some((last - first) / plan.clocks.of(source, self.item).value)
        };
        let trial = self.labelled.reading.facts.trial_extent.filter(|_| plan.roles.neuron_id.is_none());
        trial.is_some_and(|[first, last]| {
            extent().is_some_and(|extent| extent <= LONGEST_TRIAL * (last - first))
        })
    }

    /// Spike times in trials are counted in the same window, and any others in bins as long as a labelled row.
    fn of_spikes(&self, mut plan: Plan, picks: Vec<Pick>) -> Plan {
        let (source, model) = (self.labelled.source, self.labelled.plan);
        if let Some(spikes) =
            model.roles.spikes.first().filter(|_| model.clocks.of(source, self.item).basis == Basis::Default)
        {
            plan.clocks
                .by_item
                .extend(picks.iter().map(|pick| (pick.item, model.clocks.of(source, spikes.item).value)));
        }
        plan.roles.spikes = picks;
        if model.roles.spikes.is_empty()
            || model.roles.neuron_id.is_some()
            || self.model().elements.len() != self.own().elements.len()
        {
            plan.axes = if self.own().elements.is_empty() { Vec::new() } else { vec![ArrayAxis::Neuron] };
        }
        plan.is_one_trial = plan.has_session_spikes() && self.are_one_trial(&plan);
        if plan.has_session_spikes() && plan.roles.onset.is_none() {
            plan.bin_seconds = plan.bin_seconds.or(Some(self.row_seconds()));
        } else if plan.roles.offset.is_none() && plan.roles.duration.is_none() {
            plan.roles.duration = Some(RowDuration::Seconds(self.row_seconds()));
        }
        plan
    }

    fn of_activity(&self, mut plan: Plan, picks: Vec<Pick>) -> FileResult<Plan> {
        let Evidence { plan: model, reading, .. } = *self.labelled;
        let step = usual(&reading.facts.sample_seconds);
        plan.roles.activity = picks;
        if plan.roles.duration.is_none() && plan.roles.offset.is_none() && !reading.facts.is_duration_assumed
        {
            plan.roles.duration = Some(RowDuration::Seconds(step));
        }
        let beside = model.roles.activity_times.as_ref().and_then(|stamps| self.counterpart(stamps.pick()?));
        let stamps = model.roles.applied_times.clone().or(beside.map(Stamps::Series));
        // One trial lacks the axes of trials, directions and repeats.
        let axes = plan
            .axes
            .iter()
            .zip(&self.model().lengths)
            .filter(|(axis, _)| [ArrayAxis::Neuron, ArrayAxis::Time].contains(axis));
        let (of_one_trial, lengths): (Vec<ArrayAxis>, Vec<usize>) = axes.unzip();
        let is_one_trial = model.has_time_axis() && lengths == self.own().lengths;
        if plan.roles.neuron_id.is_some()
            || is_one_trial
            || !plan.axes.is_empty() && self.own().lengths.len() == plan.axes.len()
        {
            plan.axes = if is_one_trial { of_one_trial } else { plan.axes };
            plan.roles.activity_times = stamps.or(model.roles.activity_times.clone());
            return Ok(plan);
        }

        plan.axes = Vec::new();
        plan.row_axis = Some(self.row_axis_of(&plan.roles.activity)?);
        let was_cut = model.roles.activity_times.is_some()
            && (model.bin_seconds.is_some() || model.roles.onset.is_some());
        let was_summed = was_cut || model.has_time_axis();
        if stamps.is_some() {
            plan.roles.duration = None;
        }
        // Onsets of its own can cut it only if it has stamps of its own.
        if was_summed && (stamps.is_none() || plan.roles.onset.is_none()) {
            plan.bin_seconds = plan.bin_seconds.or(Some(self.row_seconds()));
            (plan.window, plan.roles.onset, plan.roles.offset) = (None, None, None);
        } else if was_summed && plan.roles.offset.is_none() && plan.window.is_none() {
            plan.window = Some([0.0, self.row_seconds()]);
        }
        plan.roles.activity_times = stamps.or(was_summed.then_some(Stamps::Regular(step)));
        Ok(plan)
    }

    /// The axis along which the rows of applied `picks` run: the one that is not as long as the neurons are many. A square matrix
    /// has its neurons first if the labelled activity has.
    fn row_axis_of(&self, picks: &[Pick]) -> FileResult<usize> {
        let Evidence { source, plan, reading, .. } = *self.labelled;
        let neurons = reading.neurons.len();
        let fits = |length: usize| length == neurons || length == reading.facts.width && length > 1;
        let has_neurons_first = reading.facts.is_transposed
            || plan.roles.spikes.is_empty() && plan.axes.first() == Some(&ArrayAxis::Neuron);
        match self.own().shape {
            Ok([_, 1]) if picks.len() > 1 || neurons == 1 => Ok(0),
            Ok([height, width]) if fits(height) != fits(width) => Ok(usize::from(fits(height))),
            Ok([height, _]) if fits(height) || picks.len() > 1 || picks[0].columns.is_some() => {
                Ok(usize::from(has_neurons_first))
            }
            _ => Err(refusal(
                source,
                format!(
                    "{} has the size {}, but the decoders know {neurons} neurons",
                    source.quoted(self.item),
                    self.own().size
                ),
            )),
        }
    }
}
