//! Whose time stamps are which, and along which axis a trace runs.

use super::Guesser;
use super::given::GivenStamps;
use crate::data::Pick;
use crate::import::doubts::Doubt;
use crate::import::plan::Stamps;
use crate::import::read::extent_of;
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
        let (bare, named): (Vec<_>, Vec<_>) = given.into_iter().partition(|stamps| stamps.owner.is_none());
        let is_activity_named =
            named.iter().any(|stamps| stamps.owner.is_some_and(|item| includes(&roles.activity, item)));
        for GivenStamps { pick, .. } in bare {
            let stamps = if !is_activity_named && self.belong_to_activity(&pick) {
                &mut of_activity
            } else {
                &mut of_direction
            };
            *stamps = Some(Stamps::Series(pick));
        }
        for (owner, pick) in named.into_iter().filter_map(|stamps| Some((stamps.owner?, stamps.pick))) {
            let owners = [
                (&roles.activity, &mut of_activity),
                (&roles.direction, &mut of_direction),
                (&roles.applied, &mut of_applied),
            ];
            let mut owners = owners.into_iter().filter(|(picks, _)| includes(picks, owner)).peekable();
            if owners.peek().is_none() {
                let cause = format!(
                    "{} has time stamps, but is neither the activity nor the direction",
                    self.source.quoted(owner)
                );
                return Err(self.source.named(Error::Input(cause).at(TIMES)).into());
            }
            owners.for_each(|(_, stamps)| *stamps = Some(Stamps::Series(pick.clone())));
        }
        let picks = [&roles.activity, &roles.direction, &roles.applied]
            .map(|picks| picks.first().map(|pick| pick.item));
        let is_applied_sampled = roles.spikes.is_empty();
        self.plan.roles.activity_times = self.with_clock_of(picks[0], of_activity);
        self.plan.roles.direction_times = self.with_clock_of(picks[1], of_direction);
        self.plan.roles.applied_times =
            self.with_clock_of(picks[2].filter(|_| is_applied_sampled), of_applied);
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
