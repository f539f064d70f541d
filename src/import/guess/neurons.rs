//! Which arrays hold the neurons, and what their axes are.

use super::Guesser;
use super::looks::{are_consecutive_lists, looks_like_times, padded_spike_axes};
use crate::data::{Ids, Item, ItemLayout, NoMatrix, Pick, SPIKE_TIMES};
use crate::import::doubts::Doubt;
use crate::import::plan::{Basis, Stated};
use crate::import::request::{ACTIVITY, AXES, ArrayAxis, NEURON_ID, SPIKES, Values};
use crate::models::decoding::FEWEST_ROWS;
use crate::param::Choice;

const ACTIVITY_WORDS: [&str; 7] = ["spikes", "spike", "counts", "rates", "activity", "neural", "dff"];
/// An axis as long as the direction is guessed to hold directions up to this length, and trials beyond it.
const MOST_DIRECTIONS: usize = 24;
/// Ids are said once if fewer than this share of the filled rows have the id of the row just above.
const MOST_REPEATED_IDS: f64 = 0.05;

fn spelled(axes: &[ArrayAxis]) -> String {
    Vec::from_iter(axes.iter().map(|axis| axis.name())).join(",")
}

/// Whether each id stands only on the first of its rows, as a spreadsheet's user leaves it.
fn are_said_once(ids: &Ids) -> bool {
    let filled = (0..ids.rows()).filter(|row| ids.of(*row).is_some()).count();
    let repeated =
        (1..ids.rows()).filter(|row| ids.of(*row).is_some() && ids.of(*row) == ids.of(row - 1)).count();
    filled > 0
        && ids.of(0).is_some()
        && 2 * filled <= ids.rows()
        && (repeated as f64) < MOST_REPEATED_IDS * filled as f64
}

impl Guesser<'_> {
    pub(super) fn find_neurons(&mut self) {
        let source = self.source;
        let roles = &mut self.plan.roles;
        if roles.neurons().is_empty() {
            roles.spikes.extend(source.sorters().first().map(|sorter| Pick::whole(sorter.times)));
        }
        let times = roles.spikes.first().map(|pick| pick.item);
        if let Some(sorter) = source.sorters().iter().find(|sorter| Some(sorter.times) == times) {
            roles.neuron_id.get_or_insert(Pick::whole(sorter.clusters));
        }
        if source.is_table() {
            self.find_in_table();
        } else if roles.neurons().is_empty() {
            self.guess_array();
        }
        self.find_sparse_ids();
        let Some(first) = self.plan.roles.activity.first().map(|pick| pick.item) else { return };
        if self.request.values == Values::Auto
            && ["hz", "spikes/s"].contains(&source.items()[first].unit.to_lowercase().as_str())
        {
            self.plan.values = Stated { value: Values::Rates, basis: Basis::Unit };
        }
        if self.plan.axes.is_empty() {
            self.doubt_shape(first);
        }
    }

    /// Asks about activity that is no matrix. Its `first` item is given.
    fn doubt_shape(&mut self, first: usize) {
        let items = self.source.items();
        let shapes = || self.plan.roles.activity.iter().map(|pick| items[pick.item].shape);
        let are_unequal_lists = shapes().all(|shape| matches!(shape, Ok([_, 1]) | Err(NoMatrix::Empty)))
            && shapes().flatten().min() != shapes().flatten().max();
        if items[first].layout == ItemLayout::Lists || are_unequal_lists {
            let name = if are_unequal_lists { &self.request.names.activity } else { &items[first].name };
            let request =
                "The activity is lists of different lengths. If those are spike times, name them as such";
            let mut question = Doubt::question((SPIKES, "NAME"), request).guessing(name.as_str());
            question.changes.push(ACTIVITY.to(String::new()));
            self.doubts.push(question);
            self.plan.roles.spikes = std::mem::take(&mut self.plan.roles.activity);
        } else if items[first].layout == ItemLayout::Deep {
            self.guess_axes(first);
        }
    }

    fn guess_array(&mut self) {
        let source = self.source;
        let items = source.items();
        let roles = &self.plan.roles;
        if source.is_single() && roles.role_of(0).is_none() {
            return self.plan.roles.activity.push(Pick::whole(0));
        }
        let is_free = |item: &usize| {
            roles.role_of(*item).is_none()
                && !items[*item].is_part
                && items[*item].layout != ItemLayout::Other
        };
        let rank = |item: &usize| {
            let Item { lengths, own_name, layout, .. } = &items[*item];
            let size = lengths.iter().fold(1, |size: usize, length| size.saturating_mul(*length));
            (
                self.plan.is_of_session(source, *item),
                own_name == SPIKE_TIMES,
                lengths.len() > 1 || *layout == ItemLayout::Lists,
                roles.applied.iter().all(|pick| pick.item != *item),
                items[*item].has_word(&ACTIVITY_WORDS),
                size,
            )
        };
        let guess = (0..items.len()).filter(is_free).max_by_key(rank);
        let padded =
            guess.filter(|_| self.plan.axes.is_empty()).and_then(|item| padded_spike_axes(source, item));
        if let Some(axes) = padded {
            let request = "The spike times seem to be padded to one length. Say what each axis is";
            self.doubts.push(Doubt::question((AXES, "A,B"), request).guessing(spelled(&axes).as_str()));
            self.plan.axes = axes.into();
        }
        if padded.is_some() || guess.is_some_and(|item| items[item].layout == ItemLayout::Lists) {
            self.plan.roles.spikes.extend(guess.map(Pick::whole));
            return self.ask_for((SPIKES, "spike times"), guess);
        }
        self.plan.roles.activity.extend(guess.map(Pick::whole));
        self.ask_for((ACTIVITY, "activity"), guess);
    }

    /// Asks what the axes of an array are. Of three, the one as long as the direction is guessed to hold the trials, or
    /// the directions if it is short.
    fn guess_axes(&mut self, item: usize) {
        let Item { lengths, size, .. } = &self.source.items()[item];
        let rows = self.direction_length();
        let is_clear =
            lengths.len() == 3 && lengths.iter().filter(|length| Some(**length) == rows).count() == 1;
        let matching = lengths.iter().position(|length| Some(*length) == rows).filter(|_| is_clear);
        if let Some(axis) = matching {
            let is_short = lengths[axis] <= MOST_DIRECTIONS;
            self.plan.axes =
                vec![ArrayAxis::Neuron, if is_short { ArrayAxis::Repeat } else { ArrayAxis::Time }];
            self.plan.axes.insert(axis, if is_short { ArrayAxis::Direction } else { ArrayAxis::Trial });
        }
        let request = format!(
            "{} is {size}. Say what each axis is: neuron, trial, direction, repeat or time",
            self.source.quoted(item)
        );
        let guess = matching.map(|_| spelled(&self.plan.axes));
        self.doubts.push(Doubt::question((AXES, "A,B,C"), request).guessing(guess.as_deref()));
    }

    /// The number of entries in the direction.
    pub(super) fn direction_length(&self) -> Option<usize> {
        self.length_of(self.plan.roles.direction.first()?)
    }

    /// The length of the longest axis of a `pick`.
    pub(super) fn length_of(&self, pick: &Pick) -> Option<usize> {
        self.source.items()[pick.item].lengths.iter().max().copied()
    }

    fn find_sparse_ids(&mut self) {
        let roles = &self.plan.roles;
        let picks =
            roles.neuron_id.iter().flat_map(|neurons| [Some(neurons), roles.trial_id.as_ref()]).flatten();
        for item in picks.map(|pick| pick.item).filter(|item| self.source.items()[*item].is_column) {
            if self.source.ids(item).is_ok_and(|ids| are_said_once(&ids)) {
                let name = self.source.quoted(item);
                self.plan.notes.push(format!(
                    "{name} is mostly empty, so each of its ids was taken to hold down to the next."
                ));
                self.plan.filled_down.push(item);
            }
        }
    }

    /// Finds the axes of spike times for which the user gave none. Only a list for each neuron is understood without asking.
    pub(super) fn find_lists(&mut self) {
        let picks = &self.plan.roles.spikes;
        if picks.is_empty() || self.plan.roles.neuron_id.is_some() || !self.plan.axes.is_empty() {
            return;
        }
        let index = picks[0].item;
        let item = &self.source.items()[index];
        let name = self.source.quoted(index);
        match (&item.elements[..], item.lengths.len()) {
            (&[lists], ..=2) if self.may_be_trials(index, lists) => {
                let request = format!(
                    "{name} has as many lists as there are trials. If they are one neuron's trials and not {lists} neurons, say so"
                );
                self.doubts.push(Doubt::question((AXES, "trial or neuron"), request).guessing("trial"));
                self.plan.axes = vec![ArrayAxis::Trial];
                if self.plan.roles.onset.is_none() && are_consecutive_lists(self.source, index) {
                    self.guess_onset();
                }
            }
            (&[_], ..=2) => self.plan.axes = vec![ArrayAxis::Neuron],
            // The reader says what such an item holds.
            _ if item.layout == ItemLayout::Other => {}
            (&[], ..=1) if picks.len() > 1 => {}
            (&[], ..=1) => {
                let request = format!("{name} is one list of times. Choose the neuron ids that go with it");
                self.need(Doubt::question((NEURON_ID, "NAME"), request));
            }
            _ => {
                let request = format!(
                    "{name} is {}. Say what each axis is: neuron, trial, direction, repeat, or time for the spikes",
                    item.size
                );
                self.need(Doubt::question((AXES, "A,B"), request));
            }
        }
    }

    /// Whether the `lists` of an `item` seem to be trials: they are as many, and either follow each other or have no onsets that do.
    fn may_be_trials(&self, item: usize, lists: usize) -> bool {
        let roles = &self.plan.roles;
        let is_as_long = lists >= FEWEST_ROWS && self.direction_length() == Some(lists);
        let is_plain = roles.spikes.iter().all(|pick| pick.columns.is_none())
            && !self.source.items()[item].is_in_nwb_table();
        if !is_as_long || !is_plain || roles.direction_times.is_some() || self.plan.bin_seconds.is_some() {
            return false;
        }
        let onset = roles.onset.as_ref().map(|pick| pick.item).or_else(|| self.likely_onset());
        !onset.is_some_and(|onset| looks_like_times(self.source, onset))
            || are_consecutive_lists(self.source, item)
    }
}
