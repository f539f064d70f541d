//! Whose time stamps are which, and along which axis a trace runs.

use super::given::GivenStamps;
use super::looks::MOST_SEARCHED;
use super::{Guesser, ONSET_WORDS};
use crate::data::Pick;
use crate::import::doubts::Doubt;
use crate::import::plan::Stamps;
use crate::import::read::{extent_of, usual_step};
use crate::import::request::{AXES, ArrayAxis, TIMES};
use crate::{Error, Result};

fn includes(picks: &[Pick], item: usize) -> bool {
    picks.iter().any(|pick| pick.item == item)
}

impl Guesser<'_> {
    /// Gives the activity, the direction and the applied activity their stamps: those `given`, or else their own.
    pub(super) fn find_stamps(&mut self, given: Vec<GivenStamps>) -> Result<()> {
        let own = |picks: &[Pick]| {
            Some(Stamps::Series(Pick::whole(self.source.beside(picks.first()?.item, "timestamps")?)))
        };
        let roles = &self.plan.roles;
        let [mut of_activity, mut of_direction, mut of_applied] =
            [&roles.activity, &roles.direction, &roles.applied].map(|picks| own(picks));
        let is_activity_named =
            given.iter().any(|stamps| stamps.owner.is_some_and(|item| includes(&roles.activity, item)));
        let mut are_given = [false; 3];
        let mut surplus = Vec::new();
        for GivenStamps { owner, pick } in given {
            let are_owners = match owner {
                Some(item) => {
                    [&roles.activity, &roles.direction, &roles.applied].map(|picks| includes(picks, item))
                }
                None if !is_activity_named && self.belong_to_activity(&pick) => [true, false, false],
                None => [false, true, false],
            };
            // In the window, the direction may not have been chosen yet.
            if let Some(item) = owner.filter(|_| !are_owners.contains(&true) && self.doubts.count() == 0) {
                let cause = format!(
                    "{} has time stamps, but is neither the activity nor the direction",
                    self.source.quoted(item)
                );
                return Err(self.source.named(Error::Input(cause).at(TIMES)).into());
            }
            let slots = [&mut of_activity, &mut of_direction, &mut of_applied]
                .into_iter()
                .zip(&mut are_given)
                .zip(are_owners);
            for ((stamps, is_given), _) in slots.filter(|(_, is_owner)| *is_owner) {
                match std::mem::replace(is_given, true) {
                    true => surplus.push((TIMES.name(), pick.item)),
                    false => *stamps = Some(Stamps::Series(pick.clone())),
                }
            }
        }
        let picks = [&roles.activity, &roles.direction, &roles.applied]
            .map(|picks| picks.first().map(|pick| pick.item));
        let is_applied_sampled = roles.spikes.is_empty();
        self.plan.roles.activity_times = self.with_clock_of(picks[0], of_activity);
        self.plan.roles.direction_times = self.with_clock_of(picks[1], of_direction);
        self.plan.roles.applied_times =
            self.with_clock_of(picks[2].filter(|_| is_applied_sampled), of_applied);
        self.plan.surplus.extend(surplus);
        self.take_axes_as_orientation();
        Ok(())
    }

    /// Whether time stamps that were named without an owner are the activity's, and not the direction's.
    fn belong_to_activity(&self, stamps: &Pick) -> bool {
        let length = self.length_of(stamps);
        let fits = |pick: &Pick| {
            length.is_some_and(|length| self.source.items()[pick.item].lengths.contains(&length))
        };
        self.plan.has_time_axis()
            || length != self.direction_length() && self.plan.roles.activity.first().is_some_and(fits)
    }

    /// Passes a clock that the user gave to a series, the `owner`, on to its `stamps`. Without any, it is the series' sampling rate.
    fn with_clock_of(&mut self, owner: Option<usize>, stamps: Option<Stamps>) -> Option<Stamps> {
        // One array may hold both the stamps and the values.
        let is_timed =
            |item: &usize| stamps.as_ref().and_then(Stamps::pick).is_some_and(|pick| pick.item == *item);
        let clock =
            owner.filter(|item| !is_timed(item)).and_then(|item| self.plan.clocks.by_item.remove(&item));
        let Some(clock) = clock else { return stamps };
        self.plan
            .clocks
            .by_item
            .extend(stamps.as_ref().and_then(Stamps::pick).map(|pick| (pick.item, clock)));
        stamps.or(Some(Stamps::Regular(1.0 / clock)))
    }

    /// Axes such as `neuron,trial` say only which way round a table or a trace is stored.
    fn take_axes_as_orientation(&mut self) {
        let roles = &self.plan.roles;
        let (row_axis, rows) = match self.plan.axes[..] {
            [ArrayAxis::Neuron, rows] => (1, rows),
            [rows, ArrayAxis::Neuron] => (0, rows),
            _ => return,
        };
        let are_matrices = roles.activity.iter().all(|pick| self.source.items()[pick.item].shape.is_ok());
        let is_timed = roles.activity_times.is_some()
            || roles.direction_times.is_some()
            || self.plan.bin_seconds.is_some();
        let is_trace = rows == ArrayAxis::Time || rows == ArrayAxis::Trial && is_timed;
        if is_trace && are_matrices && !roles.activity.is_empty() && roles.neuron_id.is_none() {
            self.plan.row_axis = Some(row_axis);
            self.plan.axes.clear();
            self.plan.honoured.insert(AXES.name());
        }
    }

    /// An item without a role that has this `length`, and rises as the stamps of a trace do. Onsets lie further apart, or are named so.
    fn likely_stamps(&self, length: usize) -> Option<usize> {
        /// Samples lie closer than this many seconds, and trials do not.
        const LONGEST_STEP: f64 = 0.25;
        let source = self.source;
        let fits = |item: &usize| {
            let own = &source.items()[*item];
            let is_free =
                own.shape == Ok([length, 1]) && !own.is_part && self.plan.roles.role_of(*item).is_none();
            let are_stamps = |times: Vec<f64>| {
                let is_dense = usual_step(&times)
                    .is_some_and(|step| step / self.plan.clocks.of(source, *item).value < LONGEST_STEP);
                times.is_sorted() && (is_dense || own.has_word(&["t", "ts", "timestamps", "stamps", "frame"]))
            };
            is_free
                && self.plan.is_of_session(source, *item)
                && !own.has_word(&ONSET_WORDS)
                && source.series(*item, false).is_ok_and(are_stamps)
        };
        (0..source.items().len().min(MOST_SEARCHED)).find(fits)
    }

    /// Asks for the stamps of a matrix that is not as long as the direction, and of a direction that needs some and seems to have them.
    pub(super) fn guess_stamps(&mut self) {
        let roles = &self.plan.roles;
        let Some(length) = self.direction_length().filter(|_| self.request.names.duration.trim().is_empty())
        else {
            return;
        };
        let lengths = &self.source.items()[roles.neurons()[0].item].lengths;
        let is_apart = self.plan.is_matrix() && !lengths.contains(&length);
        let lacks_own = is_apart && roles.activity_times.is_none();
        let of_activity = lengths.iter().filter(|_| lacks_own).find_map(|length| self.likely_stamps(*length));
        let is_timed = self.plan.has_session_spikes() || is_apart && (of_activity.is_some() || !lacks_own);
        let of_direction = (is_timed && roles.direction_times.is_none() && roles.onset.is_none())
            .then(|| self.likely_stamps(length))
            .flatten();
        if of_activity.or(of_direction).is_some() {
            let given = Some(self.request.names.times.trim()).filter(|given| !given.is_empty());
            let names = of_direction
                .into_iter()
                .chain(of_activity)
                .map(|item| self.source.items()[item].name.as_str());
            let guess = Vec::from_iter(given.into_iter().chain(names)).join(",");
            self.doubts
                .push(Doubt::question((TIMES, "NAME"), "Choose the time stamps").guessing(guess.as_str()));
        }
        let roles = &mut self.plan.roles;
        for (stamps, guess) in
            [(&mut roles.activity_times, of_activity), (&mut roles.direction_times, of_direction)]
        {
            *stamps = guess.map(|item| Stamps::Series(Pick::whole(item))).or(stamps.take());
        }
        if is_apart
            && is_timed
            && roles.direction_times.is_none()
            && roles.onset.is_none()
            && self.likely_onset().is_some()
        {
            self.guess_onset();
        }
    }

    /// NWB has time on a series' first axis. Asks if one that gives only a rate seems to be stored the other way round.
    pub(super) fn find_row_axis(&mut self) {
        let source = self.source;
        let roles = &self.plan.roles;
        let Some(item) = roles.activity.first().map(|pick| pick.item).filter(|_| self.plan.is_matrix())
        else {
            return;
        };
        let own = source
            .beside(item, "timestamps")
            .filter(|own| roles.activity_times == Some(Stamps::Series(Pick::whole(*own))));
        let (Some(stamps), Ok([first, second]), None) = (own, source.items()[item].shape, self.plan.row_axis)
        else {
            return;
        };
        let Some(rate) = source.items()[stamps].rate_hz else {
            self.plan.row_axis = (first == second).then_some(0);
            return;
        };
        let rois = source.beside(item, "rois").and_then(|rois| self.length_of(&Pick::whole(rois)));
        let labelled = roles.onset.as_ref().or(roles.direction_times.as_ref().and_then(Stamps::pick));
        let labelled_samples = labelled.and_then(|pick| {
            let [start, end] = extent_of(&source.series(pick.item, false).ok()?)?;
            Some(rate * (end - start) / self.plan.clocks.of(source, pick.item).value)
        });
        let misfit = |length: usize, samples: f64| (length as f64 / samples).ln().abs();
        let is_transposed = first < second
            && match (rois, labelled_samples.or(self.direction_length().map(|length| length as f64))) {
                (Some(rois), _) => rois == first,
                (None, Some(samples)) => misfit(second, samples) < misfit(first, samples),
                (None, None) => first < crate::models::decoding::FEWEST_ROWS,
            };
        self.plan.row_axis = Some(usize::from(is_transposed));
        if is_transposed {
            let request = format!(
                "{} is {first} × {second}, and seems to have its neurons first, although NWB has time first. Say what each axis is",
                source.quoted(item)
            );
            self.doubts
                .push(Doubt::question((AXES, "neuron,time or time,neuron"), request).guessing("neuron,time"));
        }
    }
}
