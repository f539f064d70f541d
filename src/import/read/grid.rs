//! Arrays whose axes the user has named: where each of their values belongs.

use super::columns::{Columns, RowsBy};
use super::error::ReadResult;
use super::timing::TrialLayout;
use super::{Neuron, Reader, check_size};
use crate::Error;
use crate::data::{Blocks, Ids, Pick};
use crate::import::request::{AXES, ArrayAxis, TRIAL_ID};

/// The picked arrays, side by side.
pub struct Grid {
    pub neurons: Vec<Neuron>,
    pub trials: TrialLayout,
    /// The greatest length of the time axis, or 0 without one.
    pub bins: usize,
    pub parts: Vec<Part>,
    axes: Vec<ArrayAxis>,
}

/// One of the picked arrays.
pub struct Part {
    pub item: usize,
    pub blocks: Blocks,
    /// The indices that were picked on the array's own axis of neurons.
    wanted: std::ops::Range<usize>,
    /// The index among all neurons of the first one that was picked here.
    first_neuron: usize,
}

/// Where a value belongs.
pub struct Place {
    pub neuron: usize,
    pub row: usize,
    pub time: usize,
}

impl Grid {
    /// Where the value at an `index` belongs, or `None` if its neuron was not picked. An axis that the `index` does not
    /// reach counts as 0.
    pub fn place(&self, part: &Part, index: &[usize]) -> Option<Place> {
        let repeats = if let TrialLayout::Crossed { repeats, .. } = self.trials { repeats } else { 1 };
        let mut place = Place { neuron: 0, row: 0, time: 0 };
        for (kind, &index) in self.axes.iter().zip(index) {
            match kind {
                ArrayAxis::Neuron => place.neuron = index,
                ArrayAxis::Trial | ArrayAxis::Repeat => place.row += index,
                ArrayAxis::Direction => place.row += index * repeats,
                ArrayAxis::Time => place.time = index,
            }
        }
        part.wanted
            .contains(&place.neuron)
            .then(|| Place { neuron: part.first_neuron + place.neuron - part.wanted.start, ..place })
    }
}

impl Reader<'_> {
    /// Reads the `picks` as arrays with the plan's axes. Lists of spikes need no name for their last axis.
    pub(super) fn grid(&mut self, picks: &[Pick], are_spikes: bool) -> ReadResult<Grid> {
        self.honours(AXES);
        let axes = &self.plan.axes;
        if axes.contains(&ArrayAxis::Trial) && axes.contains(&ArrayAxis::Repeat) {
            return Err(Error::input("the axes can have trial or repeat, and not both").into());
        }
        let mut all: Vec<Neuron> = Vec::new();
        let mut bins = 0;
        let mut parts = Vec::new();
        let mut directions = 1;
        let mut repeats = 1;
        for pick in picks {
            self.task.check()?;
            let item = &self.source.items()[pick.item];
            let leading = pick.columns.clone().filter(|_| axes.first() == Some(&ArrayAxis::Neuron));
            let blocks = self.source.blocks_among(pick.item, leading.unwrap_or(0..usize::MAX))?;
            let lengths = [blocks.outer.as_slice(), &blocks.inner].concat();
            let is_listed = are_spikes && axes.len() == blocks.outer.len() && blocks.inner.len() <= 1;
            if axes.len() != lengths.len() && !is_listed {
                let cause = format!(
                    "is {}, so it has {} axes, and {} are named",
                    item.size,
                    lengths.len(),
                    axes.len()
                );
                return Err(self.source.refusal(pick.item, cause).into());
            }
            let length =
                |wanted: ArrayAxis| axes.iter().position(|kind| *kind == wanted).map(|axis| lengths[axis]);
            directions = directions.max(length(ArrayAxis::Direction).unwrap_or(1));
            repeats = repeats.max(length(ArrayAxis::Trial).or(length(ArrayAxis::Repeat)).unwrap_or(1));
            bins = bins.max(length(ArrayAxis::Time).unwrap_or(0));
            let neurons = length(ArrayAxis::Neuron);
            let wanted = pick.columns.clone().unwrap_or(0..neurons.unwrap_or(1));
            if wanted.end > neurons.unwrap_or(1) {
                return Err(self.source.refusal(pick.item, format!("has no neuron {}", wanted.end)).into());
            }
            check_size(all.len() + wanted.len(), directions.saturating_mul(repeats))?;
            if all.is_empty() {
                self.facts.width = neurons.unwrap_or(1);
            }
            parts.push(Part { item: pick.item, blocks, wanted: wanted.clone(), first_neuron: all.len() });
            let name =
                |place: usize| neurons.map_or(item.name.clone(), |_| format!("{}:{}", item.name, place + 1));
            all.extend(wanted.map(|place| Neuron { name: name(place), item: pick.item, place, id: None }));
        }
        let trials = if axes.contains(&ArrayAxis::Direction) {
            self.facts.crossing = Some([directions, repeats]);
            self.phrases.axes = format!(", as {directions} directions × {repeats} repeats");
            TrialLayout::Crossed { directions, repeats }
        } else {
            TrialLayout::Counted(repeats)
        };
        Ok(Grid { neurons: all, trials, bins, parts, axes: axes.clone() })
    }

    /// The neurons, and the neuron and the trial of each row, for a long table with these `values`.
    pub(super) fn long_ids(
        &mut self,
        values: &Columns,
    ) -> ReadResult<(Vec<Neuron>, Ids, Option<TrialLayout>)> {
        let neuron_id = self
            .roles
            .neuron_id
            .as_ref()
            .ok_or_else(|| Error::input("a long table needs the neurons' ids"))?;
        let mut ids = self.ids_beside(neuron_id, values)?;
        if let Some(curation) = &self.plan.curation {
            let verdict = |name: &str| curation.verdicts.get(&name.parse().ok()?).copied();
            ids = ids.only(|name| self.plan.options.quality.include(verdict(name)));
        }
        let trials = self.roles.trial_id.as_ref().map(|pick| self.named_trials(pick, values)).transpose()?;
        check_size(ids.names.len(), trials.as_ref().map_or(0, TrialLayout::count))?;
        let kind = self.source.items()[neuron_id.item]
            .last_name()
            .trim_start_matches("spike_")
            .trim_end_matches('s');
        let neuron = |(place, id): (usize, &String)| {
            let name = if id.parse::<f64>().is_ok() { format!("{kind} {id}") } else { id.clone() };
            Neuron { name, item: values.item, place, id: Some(id.clone()) }
        };
        Ok((ids.names.iter().enumerate().map(neuron).collect(), ids, trials))
    }

    /// Reads a `pick` as an id for each of the `values`, and notes how many of those have none.
    fn ids_beside(&mut self, pick: &Pick, values: &Columns) -> ReadResult<Ids> {
        let rows = values.rows;
        let ids = match pick.columns {
            None => self.ids(pick.item)?,
            Some(_) => Ids::of_numbers(
                &Columns::read(self.source, pick, RowsBy::Count(rows, "the long table"))?.values,
            ),
        };
        if ids.rows() != rows {
            let cause =
                format!("has {} values, but {} has {rows}", ids.rows(), self.source.quoted(values.item));
            return Err(self.source.refusal(pick.item, cause).into());
        }
        let lacking = (0..rows).filter(|row| ids.of(*row).is_none() && !values.values[*row].is_nan()).count();
        self.facts.rows_without_id.push((pick.item, lacking));
        Ok(ids)
    }

    /// The trials of a long table. A second table with the directions may add trials in which no neuron fired.
    fn named_trials(&mut self, pick: &Pick, values: &Columns) -> ReadResult<TrialLayout> {
        self.honours(TRIAL_ID);
        let mut ids = self.ids_beside(pick, values)?.in_order_of_appearance();
        let items = self.source.items();
        let apart = self
            .roles
            .direction
            .first()
            .filter(|other| items[other.item].lengths != items[pick.item].lengths);
        match apart.map(|direction| self.own_ids(pick.item, &ids, direction.item)).transpose()? {
            Some(Some(listed)) if !self.roles.spikes.is_empty() => ids.include(&listed),
            Some(None) => self.facts.is_paired_by_order = true,
            _ => {}
        }
        Ok(TrialLayout::Named(pick.item, ids))
    }
}
